//! A conclusion, then its premises indented under it.

use super::plain::{Plain, heading, is_blank, is_broken, is_dots, join};
use super::{Dialect, Written};

const TAB_STOP: usize = 8;

pub(super) fn read(plain: &Plain, dialect: &dyn Dialect, into: &mut Written) {
    let (mut open, mut lines) = (Vec::<(usize, usize)>::new(), plain.lines());
    let (mut name, mut has_dots) = (None, false);
    while let Some(mut line) = lines.next() {
        let blanks =
            plain.text[line.clone()].chars().take_while(|&it| is_blank(it)).filter(|it| it.is_whitespace());
        let indent = blanks
            .fold(0, |column, it| if it == '\t' { (column / TAB_STOP + 1) * TAB_STOP } else { column + 1 });
        let mut by = plain.last_by(line.clone());
        let mut text = plain.snippet(line.start..by.unwrap_or(line.end));
        while by.is_none()
            && is_broken(&text.text)
            && let Some(next) = lines.next()
        {
            (by, line) = (plain.last_by(next.clone()), next);
            join(&mut text, &plain.text[line.start..by.unwrap_or(line.end)]);
        }
        if text.text.is_empty() && by.is_none() {
            continue;
        }
        open.truncate(open.partition_point(|step| step.0 < indent));
        if open.is_empty()
            && by.is_none()
            && let Some(heading) = heading(&text)
        {
            name = Some(heading);
            continue;
        }
        if open.is_empty() && is_dots(&text.text) {
            has_dots = true;
            continue;
        }
        // `judgment ?` is a hole, as in braces, unless the `?` is the judgment's own last place.
        let shorter =
            text.text.strip_suffix('?').filter(|it| by.is_none() && dialect.is_judgment(it)).map(str::len);
        let text = shorter.map_or_else(|| text.clone(), |length| text.slice(0..length));
        let step = into.add(text, by.map(|by| plain.snippet(by + 2..line.end)));
        into.steps[step].has_bar = by.is_some();
        into.steps[step].is_hole |= shorter.is_some() || std::mem::take(&mut has_dots);
        match open.last() {
            Some(&(_, parent)) => into.attach(step, parent),
            None => {
                into.steps[step].name = name.take().or(into.steps[step].name.take());
                into.roots.push(step);
            }
        }
        open.push((indent, step));
    }
}
