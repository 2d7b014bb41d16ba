//! Taking the header and the definitions out of plain text.

use super::{Plain, header_value};
use crate::base::span::Snippet;
use crate::proof::blocks::paragraphs;
use crate::proof::chains::starts_with_link;
use crate::proof::definitions::{after_where, definition, is_like_abbreviation, loose, several};
use crate::proof::marks::{CONTINUATION_INDENT, is_broken, join, trim_start};
use crate::proof::picture::has_bar;
use crate::proof::{Definition, DefinitionKind, Forest};
use crate::syntax::is_environment_name;

const WHERE: &str = "where ";

impl Plain<'_> {
    /// Puts the mark of a break after each line of a legend or a chain that goes on with none. It
    /// takes the place of the next line's first space, so no byte moves.
    fn mark_wrapped_lines(&mut self) {
        let mut ends = Vec::new();
        for paragraph in paragraphs(&self.shape) {
            let lines: Vec<_> = self.lines_of(paragraph).collect();
            let texts = || lines.iter().map(|it| &self.shape[it.clone()]);
            let Some(column) = column_of_bodies(texts()).filter(|_| !texts().any(has_bar)) else { continue };
            for (line, next) in lines.iter().zip(texts().skip(1)) {
                let indent = next.len() - next.trim_start_matches(' ').len();
                let is_next_row = starts_with_link(next) || indent == WHERE.len() && next.contains(" = ");
                if indent == column + CONTINUATION_INDENT && !next.contains(" by ") {
                    ends.extend((!is_broken(&self.text[line.clone()])).then_some(line.end));
                } else if !is_next_row {
                    break;
                }
            }
        }
        for end in ends {
            self.replace(end..end + 2, "\\\n");
        }
    }

    /// Moves the lines of definitions out of the text, and drops the header.
    pub fn take_definitions(&mut self, forest: &mut Forest) {
        self.mark_wrapped_lines();
        let mut is_open = false;
        let mut legend_column = None;
        let mut follows_text = false;
        let mut follows_definition = false;
        let mut has_bar_above = false;

        let lines: Vec<_> = self.lines().collect();
        for (index, line) in lines.iter().cloned().enumerate() {
            let text = trim_start(&self.text[line.clone()]);
            let is_under_step = text.len() < line.len() && follows_text;
            let near = [index.wrapping_sub(1), index + 1]
                .map(|it| lines.get(it).map_or("", |it| &self.shape[it.clone()]));
            has_bar_above =
                self.has_bars && !text.is_empty() && (has_bar_above || has_bar(&self.shape[line.clone()]));
            let was_definition = std::mem::replace(&mut follows_definition, true);
            if let (true, Some(last)) = (is_open, forest.definitions.last_mut()) {
                join(&mut last.body, &self.snippet(line.clone()));
                is_open = is_broken(text);
            } else if text.starts_with(['w', 'W'])
                && let Some(found) = declared(&self.snippet(line.clone()), is_under_step)
            {
                legend_column = Some(line.len() - text.len() + WHERE.len()).filter(|_| !is_under_step);
                forest.definitions.extend(found);
                is_open = is_broken(text);
            } else if was_definition
                && legend_column == Some(line.len() - text.len())
                && let Some(found) = definition(&self.snippet(line.clone()), DefinitionKind::Declared)
                && is_like_abbreviation(&found.name.text)
            {
                forest.definitions.push(found);
                is_open = is_broken(text);
            } else if (was_definition || !is_under_step)
                && text.starts_with(char::is_alphabetic)
                && !has_bar_above
                && (text.contains(['=', '≡', '≜']) || text.contains(" be "))
                && let Some(found) = loose(&self.snippet(line.clone()), forest.dialect)
                && is_apart(&found, near)
            {
                forest.definitions.extend(found);
            } else if !is_header(text, forest) {
                legend_column = None;
                follows_definition = false;
                follows_text = !text.is_empty();
                continue;
            }
            self.blank(line);
        }
    }
}

/// Where the terms start, if the lines are a legend, or a chain whose links are numbered in its margin.
fn column_of_bodies<'t>(mut lines: impl Iterator<Item = &'t str> + Clone) -> Option<usize> {
    let first = lines.clone().next()?;
    let start = if first.starts_with(WHERE) {
        &first[..first.find(" = ")? + " = ".len()]
    } else if first.starts_with(' ') && lines.clone().any(|it| it.contains("  (1) ")) {
        lines.find(|it| starts_with_link(it))?.split_inclusive(' ').next()?
    } else {
        return None;
    };
    Some(start.chars().count())
}

/// The definitions of a line that starts with `where`.
fn declared(line: &Snippet, is_under_step: bool) -> Option<Vec<Definition>> {
    let kind = if is_under_step { DefinitionKind::BesideStep } else { DefinitionKind::Declared };
    several(&after_where(line)?).iter().map(|it| definition(it, kind)).collect()
}

/// Whether a line of equations is no side condition, nor the start of a judgment of several lines.
fn is_apart(found: &[Definition], [before, after]: [&str; 2]) -> bool {
    let names_environment =
        found.iter().all(|it| it.kind != DefinitionKind::Fact && is_environment_name(&it.name.text));
    let goes_on = ["in ", "|-", "⊢", "→", "->"].iter().any(|it| after.trim_start().starts_with(it))
        || found.iter().any(|it| it.body.text.ends_with(" in") || it.body.text.contains(" by "));
    let is_in_braces = before.trim_end().ends_with(['{', ';', ','])
        && !found.iter().all(|it| is_like_abbreviation(&it.name.text));
    !goes_on && !is_in_braces && (names_environment || !has_bar(after))
}

fn is_header(line: &str, forest: &Forest) -> bool {
    let value = header_value(line, "language").or(header_value(line, "semantics"));
    value.is_some_and(|value| !forest.dialect.has_sign(value))
}
