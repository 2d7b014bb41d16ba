//! What grading writes: tables for the instructor and the gradebook, reports for students, and assignments.

mod assignment;
mod feedback;
mod gradebook;
mod page;
mod summary;
mod tables;

use std::io::Write;

pub(crate) use assignment::{Goals, write_assignment};
pub use gradebook::Gradebook;

use crate::base::error::Result;
use crate::base::inert::inert_lines;

/// A spreadsheet takes a cell that starts with an apostrophe as text. A lone dash is no formula.
fn cell(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@']) && text != "-";
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

fn write_rows(rows: impl IntoIterator<Item = Vec<String>>, out: &mut dyn Write) -> Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in rows {
        table.write_record(row.iter().map(|it| inert_lines(&cell(it)))).map_err(std::io::Error::from)?;
    }
    table.flush()?;
    Ok(out.write_all(table.get_ref())?)
}
