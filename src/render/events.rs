//! A tree as a flat list of events, so that a template needs no recursion.

use super::layout::{BoxId, Label, Layout, Line, Top};

const DEEPEST_INDENT: usize = 20;

/// Its texts are in the template's own language.
pub(super) enum Event {
    /// A step with nothing over its bar.
    Axiom(Bar),
    /// Before a step's premises, between them, and after them.
    Open(Bar),
    Between,
    Close(Bar),
    /// A premise with no bar.
    Leaf(String),
    /// A part's name over its conclusion.
    Cited {
        name: String,
        conclusion: String,
    },
}

#[derive(Clone)]
pub(super) struct Bar {
    pub conclusion: String,
    /// Empty if there is none.
    pub label: String,
    pub premises: usize,
}

pub(super) struct Indented {
    pub indent: String,
    pub event: Event,
}

/// How a format writes the parts of a tree.
pub(super) trait Spelling {
    fn lines(&self, lines: &[Line]) -> String;
    fn label(&self, label: &Label) -> String;
    /// Several rows of boxes, as one premise.
    fn rows(&self, rows: &[Vec<BoxId>]) -> String;
}

enum Pending {
    Box(BoxId),
    Event(Event),
}

/// A step with more premises than the format takes has them as one row.
pub(super) fn events(
    layout: &Layout,
    root: BoxId,
    most_premises: usize,
    spelling: &impl Spelling,
) -> Vec<Indented> {
    let mut all = Vec::new();
    let mut pending = vec![(0, Pending::Box(root))];
    while let Some((depth, next)) = pending.pop() {
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        let tree = match next {
            Pending::Box(id) => &layout.boxes[id],
            Pending::Event(event) => {
                all.push(Indented { indent, event });
                continue;
            }
        };
        let conclusion = spelling.lines(&tree.lines);
        let event = match &tree.top {
            Top::Nothing => Event::Leaf(conclusion),
            Top::Name(part) => {
                let name = spelling.lines(std::slice::from_ref(&layout.part_names[part]));
                if tree.lines.is_empty() { Event::Leaf(name) } else { Event::Cited { name, conclusion } }
            }
            Top::Rows(rows) => {
                let rows: Vec<_> = rows.iter().map(|row| row.iter().map(|it| it.id).collect()).collect();
                Event::Leaf(spelling.rows(&rows))
            }
            Top::Bar { label, premises, .. } if premises.is_empty() => {
                Event::Axiom(Bar { conclusion, label: spelling.label(label), premises: 0 })
            }
            Top::Bar { label, premises, .. } => {
                let inside: Vec<_> = if premises.len() > most_premises {
                    vec![Pending::Event(Event::Leaf(spelling.rows(&[tree.above()])))]
                } else {
                    premises.iter().map(|it| Pending::Box(it.id)).collect()
                };
                let bar = Bar { conclusion, label: spelling.label(label), premises: inside.len() };
                pending.push((depth, Pending::Event(Event::Close(bar.clone()))));
                for (index, premise) in inside.into_iter().enumerate().rev() {
                    pending.push((depth + 1, premise));
                    pending.extend((index > 0).then_some((depth + 1, Pending::Event(Event::Between))));
                }
                Event::Open(bar)
            }
        };
        all.push(Indented { indent, event });
    }
    all
}
