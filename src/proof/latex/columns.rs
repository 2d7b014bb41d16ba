//! What a table's preamble puts after each cell of a column, as `r@{\;=\;}l` does.

use std::ops::Range;

use super::Reader;
use super::flat::{Flat, FlatKind};
use super::tokens::Kind;
use crate::base::error::Result;

/// A longer one would be copied into every row.
const LONGEST_INSERT: usize = 40;

impl Reader<'_, '_, '_> {
    /// The flats of a table's body, with those inserts that show.
    pub(super) fn cells(&mut self, preamble: Range<usize>, body: Range<usize>) -> Result<Vec<Flat>> {
        let inserts = self.inserts(preamble)?;
        let flats = self.flats(body.clone())?;
        if inserts.iter().all(Vec::is_empty) {
            return Ok(flats);
        }
        let own: Vec<_> = self.tokens.outermost(body.clone()).collect();
        let mut filled = Vec::with_capacity(flats.len());
        let mut column = 0;
        let mut is_begun = false;
        let end = Flat { kind: FlatKind::NewRow, token: body.end };
        for flat in flats.into_iter().chain([end]) {
            let is_own = flat.token == body.end || own.binary_search(&flat.token).is_ok();
            let ends_row = is_own && flat.kind == FlatKind::NewRow;
            let ends_cell = is_own && flat.kind == FlatKind::Gap && self.tokens.all[flat.token].is('&');
            let insert =
                inserts.get(column).filter(|it| !it.is_empty() && (ends_cell || ends_row && is_begun));
            // It is placed where the cell ends, so that spans stay in their row.
            let placed = |it: &Flat| {
                if matches!(it.kind, FlatKind::Refused(_)) { *it } else { Flat { token: flat.token, ..*it } }
            };
            filled.extend(insert.into_iter().flatten().map(placed));
            // It stands in place of the space between the columns.
            filled.extend((flat.token != body.end && !(ends_cell && insert.is_some())).then_some(flat));
            is_begun = !ends_row && (is_begun || ends_cell || flat.is_ink() && flat.kind != FlatKind::Bar);
            column = if ends_row { 0 } else { column + usize::from(ends_cell) };
        }
        Ok(filled)
    }

    /// By column. One that is only space is empty.
    fn inserts(&mut self, mut preamble: Range<usize>) -> Result<Vec<Vec<Flat>>> {
        let tokens = self.tokens;
        let mut inserts = Vec::<Vec<Flat>>::new();
        while let Some(at) = preamble.next() {
            match tokens.all[at].kind {
                Kind::Character('@' | '!') => {
                    let text = tokens.argument(&mut preamble);
                    let flats = if text.len() > LONGEST_INSERT { Vec::new() } else { self.flats(text)? };
                    let has_text =
                        flats.iter().any(|it| it.is_ink() && matches!(it.kind, FlatKind::Character(_)));
                    if let (Some(insert), true) = (inserts.last_mut(), has_text) {
                        let space = Flat { kind: FlatKind::Space, token: at };
                        let shown = flats.into_iter().filter(|it| it.is_ink() && !it.is_tree());
                        insert.extend([space].into_iter().chain(shown).chain([space]));
                    }
                }
                // Repeated columns are not counted, so nothing after them is placed.
                Kind::Character('*') => break,
                Kind::Character(letter) if letter.is_ascii_alphabetic() => inserts.push(Vec::new()),
                Kind::Open => preamble.start = tokens.closer(at) + 1,
                _ => {}
            }
        }
        Ok(inserts)
    }
}
