//! HTML in Markdown. Its tags and entities hide no work, and the trees that it draws are refused.

use std::ops::Range;

use crate::proof::Dialect;
use crate::proof::plain::lines;

/// Tags that part the text before them from the text after them.
const LAYOUT: &str = "table thead tbody tfoot tr td th caption u ins br hr p div center pre blockquote ul ol li \
    details summary";
const FORMATTING: &str = "span font code tt kbd samp var b strong i em mark small big";
/// Dropping one could change a term, so what is left of it does not parse.
const SCRIPTS: &str = "sub sup";
/// Styles that draw a line which could be a bar.
const LINES: [&str; 4] = ["border-top", "border-bottom", "overline", "underline"];

#[rustfmt::skip]
const ENTITIES: [(&str, char); 15] = [
    ("nbsp", ' '), ("ensp", ' '), ("emsp", ' '), ("thinsp", ' '), ("dArr", '⇓'), ("Downarrow", '⇓'), ("rarr", '→'),
    ("rArr", '⇒'), ("vdash", '⊢'), ("mapsto", '↦'), ("lambda", 'λ'), ("Gamma", 'Γ'), ("lt", '<'), ("gt", '>'), ("amp", '&'),
];
const LONGEST_TAG: usize = 300;
const LONGEST_ENTITY: usize = 12;

/// What a tag does to the text after it.
#[derive(Clone, Copy)]
enum Effect {
    OpensTable,
    ClosesTable,
    /// It ends an underline, which is a bar if premises or nothing stand on it.
    Underlines,
    DrawsLine,
    Parts,
}

#[derive(Default)]
pub(super) struct Html {
    /// Each tag and entity, and the character that it comes to.
    pub edits: Vec<(Range<usize>, char)>,
    /// Where each tag of layout starts.
    layout: Vec<(usize, Effect)>,
}

impl Html {
    pub fn of(prose: &str) -> Html {
        let mut html = Html::default();
        for (at, _) in prose.match_indices('<') {
            html.tag(at, &prose[at..prose.floor_char_boundary(at + LONGEST_TAG)]);
        }
        for (at, _) in prose.match_indices('&') {
            let rest = &prose[at + 1..prose.floor_char_boundary(at + LONGEST_ENTITY)];
            if let Some((name, _)) = rest.split_once(';') {
                html.edits.extend(entity(name).map(|it| (at..at + name.len() + "&;".len(), it)));
            }
        }
        // An entity inside a tag goes with the tag.
        html.edits.sort_by_key(|(bytes, _)| bytes.start);
        html.edits.dedup_by(|(inner, _), (outer, _)| inner.start < outer.end);
        html
    }

    /// Takes the tag at the start of the text, if it is one. `a <b && c> d` has none.
    fn tag(&mut self, at: usize, text: &str) {
        let Some((inside, _)) = text[1..].split_once('>') else { return };
        let is_closing = inside.starts_with('/');
        let unslashed = inside.trim_matches('/').trim_end();
        let (name, attributes) = unslashed.split_once(char::is_whitespace).unwrap_or((unslashed, ""));
        let key = attributes.trim_start().split_once('=').map(|(key, _)| key);
        if !attributes.is_empty()
            && !key.is_some_and(|it| it.chars().all(|it| it.is_alphabetic() || it == '-'))
        {
            return;
        }
        let is_in = |list: &str| list.split_whitespace().any(|it| it.eq_ignore_ascii_case(name));
        let end = at + inside.len() + "<>".len();
        if is_in(SCRIPTS) {
            return self.edits.push((at + 1..end - 1, '/'));
        } else if !is_in(LAYOUT) && !is_in(FORMATTING) {
            return;
        }
        self.edits.push((at..end, ' '));
        let effect = match is_closing {
            false if is_in("table") => Effect::OpensTable,
            true if is_in("table") => Effect::ClosesTable,
            true if is_in("u ins") => Effect::Underlines,
            _ if LINES.iter().any(|style| attributes.contains(style)) => Effect::DrawsLine,
            _ if is_in(LAYOUT) => Effect::Parts,
            _ => return,
        };
        self.layout.push((at, effect));
    }

    /// Each text that stands in a table or under a line, in order. The prose has had its edits.
    pub fn drawn(&self, prose: &str, dialect: &Dialect) -> Vec<Range<usize>> {
        let mut drawn = Vec::new();
        let mut tables = 0_usize;
        let mut is_under_line = false;
        let mut previous = "";
        for (index, &(start, effect)) in self.layout.iter().enumerate() {
            match effect {
                Effect::OpensTable => tables += 1,
                Effect::ClosesTable => tables = tables.saturating_sub(1),
                Effect::Underlines => {
                    is_under_line |= previous.trim().is_empty()
                        || previous.contains('$')
                        || dialect.has_mark_or_sign(previous)
                }
                Effect::DrawsLine => is_under_line = true,
                Effect::Parts => {}
            }
            let end = self.layout.get(index + 1).map_or(prose.len(), |next| next.0);
            previous = &prose[start..end];
            for line in lines(prose, start..end) {
                is_under_line &= !line.is_empty() || line.end == end;
                let text = prose[line.clone()].trim_start();
                if (tables > 0 || is_under_line) && !text.is_empty() {
                    let first = line.end - text.len();
                    drawn.push(first..first + text.trim_end().len());
                }
            }
        }
        drawn
    }
}

/// The character of `&name;`.
fn entity(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return ENTITIES.iter().find(|it| it.0 == name).map(|it| it.1);
    };
    let code = match number.strip_prefix(['x', 'X']) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?).filter(|it| !it.is_control())
}
