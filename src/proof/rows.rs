//! A reduction with a term on each row, and no arrows between them.

use super::arrows::closer;
use super::chains::starts_with_redex;
use super::labels::is_number;
use super::marks::trim;
use super::picture::has_bar;
use super::{Dialect, Forest};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::span::Snippet;

/// Each row of a list of problems looks at those after it.
const MOST_ROWS: usize = 200;
const MOST_BRACKETS: usize = 8;

/// The row without a remark such as `{β}` at its end. Braces with a sign in them are a substitution.
fn term_of(row: &str) -> &str {
    match row.strip_suffix('}').and_then(|it| it.rsplit_once(" {")) {
        Some((term, remark)) if !remark.contains(['=', '/', '↦', '→', ':', '{', '}']) => trim(term),
        _ => row,
    }
}

/// Whether a λ at its start is applied, where `(λx. x)` is only in brackets.
fn is_redex(mut row: &str) -> bool {
    for _ in 0..MOST_BRACKETS {
        if !row.starts_with('(') || closer(row) != Some(row.len() - 1) || !row.ends_with(')') {
            break;
        }
        row = trim(&row[1..row.len() - 1]);
    }
    starts_with_redex(row)
}

/// How many of these rows, which follow one another, are a reduction. A list of problems is none,
/// and is told by its last row, which is still to be reduced.
pub(super) fn length<'t>(mut rows: impl Iterator<Item = &'t str>, dialect: &Dialect) -> usize {
    let Some(first) = rows.next() else { return 0 };
    let has_redex = is_redex(first) || first.starts_with('λ') && first.contains("(λ");
    if !(has_redex || term_of(first) != first)
        || first.contains(" =")
        || dialect.has_sign(first) && !dialect.is_stepped(term_of(first))
    {
        return 0;
    }
    let is_formula = |row: &&str| {
        let is_numbered = row
            .split_once(' ')
            .is_some_and(|(it, _)| it.ends_with([')', '.']) && it.len() > 1 && is_number(it));
        let is_title = row.ends_with(':')
            || row.starts_with(char::is_uppercase) && dialect.foreign_words(row) > 0 && !row.contains('(');
        let is_words = !row.contains(['λ', '\\', '(', '{']) && dialect.foreign_words(row) > 1;
        row.contains(char::is_alphanumeric) && !is_numbered && !is_title && !is_words && !has_bar(row)
    };
    let later: Vec<_> = rows.map(term_of).take_while(is_formula).take(MOST_ROWS).collect();
    let (Some(second), Some(last)) = (later.first(), later.last()) else { return 0 };
    let is_reduction = later.len() < MOST_ROWS
        && (has_redex || dialect.is_stepped(term_of(first)) && dialect.is_stepped(second))
        && later.iter().any(|it| dialect.is_stepped(it))
        && !is_redex(last)
        && later.iter().all(|it| !dialect.has_sign(it) || dialect.is_stepped(it));
    if is_reduction { later.len() + 1 } else { 0 }
}

impl Forest<'_, '_> {
    /// Adds the rows as a chain. A row may only work out a substitution, so each link is `→*`.
    pub fn rows<'t>(&mut self, rows: impl Iterator<Item = &'t Snippet>) -> Option<()> {
        let mut pieces = Vec::new();
        for row in rows {
            let mut piece = row.slice(0..0);
            if !pieces.is_empty() {
                piece.push("→* ", row.span.bytes.clone());
            }
            piece.append(&row.narrowed(term_of));
            pieces.push(piece);
        }
        self.chain(&pieces, true)?;
        let note =
            Diagnostic::note(Code::Assumed, "these rows have no arrows, and are taken for a reduction");
        self.notes.push(
            note.at(pieces[0].span.clone())
                .with_label("each must lead to the next; remarks beside them are not judged"),
        );
        Some(())
    }
}
