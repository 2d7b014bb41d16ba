//! Judgments that are said not to hold, as in `t ↛` and `e ⇓̸ 4`.

use super::arrows::{Arrow, Stride, outside_brackets, with_scripts};
use super::marks::trim;
use super::stops::unstopped;
use super::{Forest, Qualifier, RootKind, StepId};
use crate::base::span::Snippet;

/// Each sign that is struck through, and that sign as it is otherwise.
#[rustfmt::skip]
const STRUCK: [(&str, &str); 7] = [
    ("↛", "→"), ("-/->", "→"), ("⇏", "⇒"), ("⊬", "⊢"), ("⇓\u{338}", "⇓"), ("→\u{338}", "→"), ("↦\u{338}", "↦"),
];

pub(super) fn signs<'a>() -> impl Iterator<Item = &'a str> {
    STRUCK.iter().map(|it| it.0)
}

/// The sign, struck through.
pub(super) fn struck(sign: &str) -> Option<&'static str> {
    STRUCK.iter().find(|it| it.1 == sign).map(|it| it.0)
}

/// The struck sign at this byte, which is given as if it were not struck.
pub(super) fn denial_at(text: &str, at: usize) -> Option<Arrow> {
    let &(struck, sign) = STRUCK.iter().find(|it| text[at..].starts_with(it.0))?;
    Some(Arrow { sign, ..with_scripts(text, at, struck, Stride::Small) })
}

pub(super) fn first_denial(text: &str) -> Option<Arrow> {
    outside_brackets(text).find_map(|at| denial_at(text, at))
}

impl Forest<'_, '_> {
    /// The judgment that is denied, if the text from `start` on is one. With no result, any is meant.
    pub fn denied(&self, text: &Snippet, start: usize, arrow: &Arrow) -> Option<Snippet> {
        let mut judgment = text.slice(start..arrow.bytes.start).narrowed(trim);
        let result = text.slice(arrow.bytes.end..text.text.len()).narrowed(|it| unstopped(trim(it)));
        let star = if arrow.stride == Stride::Many { "*" } else { "" };
        judgment.push(&format!(" {}{star} ", arrow.sign), text.locate(arrow.bytes.clone()).bytes);
        judgment.append(&result);
        if result.text.is_empty() {
            judgment.push_unwritten("?");
        }
        Some(judgment.narrowed(trim)).filter(|it| arrow.count.is_none() && self.dialect.is_step(&it.text))
    }

    pub fn deny(&mut self, judgment: Snippet) -> StepId {
        let step = self.add_as_it_is(judgment);
        self.steps[step].qualifier = Some(Qualifier::Denied);
        self.add_root(step, RootKind::Claim);
        step
    }
}
