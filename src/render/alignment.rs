//! A table as the rows of an aligned formula. LaTeX and Typst put `&` in the same places, where the
//! readers of proofs look for it.

use super::layout::{Line, Note, Row, Table, TableKind, WHERE};

/// How a format writes the parts of a row.
pub(super) trait Alignment {
    /// A space of one em.
    const QUAD: &str;
    /// The space before a note, if the column needs one.
    const BEFORE_NOTE: &str;
    /// The space that the first row of a chain needs, to line up with those that have an arrow.
    const BEFORE_CHAIN: &str;

    fn line(&self, line: &Line) -> String;
    /// The lines of one phrase. The reader knows a line that goes on by how it starts.
    fn continued(&self, lines: &[Line], indent: &str) -> String;
    fn words(&self, words: &str) -> String;
    fn rule_name(&self, name: &str) -> String;
    /// A blank as wide as this relation.
    fn blank(&self, relation: &str) -> String;
    /// A row whose body starts the second column.
    fn plain_row(&self, lead: &str, sign: &str, body: &str) -> String;

    /// Some rows of a table, which make one display.
    fn aligned_rows(&self, rows: &[Row], table: &Table) -> Vec<String> {
        let quad = Self::QUAD;
        let indent = match table.rows.last() {
            Some(last) if table.kind == TableKind::Chain => self.blank(&self.line(&last.sign)),
            _ => String::new(),
        };
        let written = |(index, row): (usize, &Row)| {
            let [lead, sign] = [&row.lead, &row.sign].map(|it| self.line(it));
            let body = self.continued(&row.body, &indent);
            let start = match table.kind {
                TableKind::Legend if index == 0 => {
                    format!("{} {quad} {lead} &{sign} {body}", self.words(WHERE))
                }
                TableKind::Legend => format!("{lead} &{sign} {body}"),
                TableKind::Chain if sign.is_empty() => format!("&{}{indent}{body}", Self::BEFORE_CHAIN),
                TableKind::Chain => format!("&{sign} {body}"),
                TableKind::Plain => self.plain_row(&lead, &sign, &body),
            };
            let note = match &row.note {
                Some(Note::Rule { number: Some(number), name }) => {
                    format!("({number}) {quad} {}", self.rule_name(name))
                }
                Some(Note::Rule { number: None, name }) => self.rule_name(name),
                Some(Note::Words(words)) => self.words(words),
                None => return start,
            };
            format!("{start} && {}{note}", Self::BEFORE_NOTE)
        };
        rows.iter().enumerate().map(written).collect()
    }
}
