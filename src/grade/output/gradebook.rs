//! Files that Canvas and Moodle import.

use std::collections::HashMap;
use std::io::Write;

use unicode_normalization::UnicodeNormalization;

use super::write_rows;
use crate::base::error::{Error, Result};
use crate::grade::marks::hundredths;
use crate::grade::roster::{Row, Site, Table, is_points_row, plain, unformatted};
use crate::grade::{Assignment, Marks, Roster};

/// As Canvas spells them, in the order that its importer needs.
const CANVAS_COLUMNS: [&str; 9] = [
    "Student",
    "LastName",
    "FirstName",
    "ID",
    "SIS User ID",
    "SIS Login ID",
    "Integration ID",
    "Root Account",
    "Section",
];
/// Canvas passes over a column whose name holds one of these and then `Score`, `Points` or `Grade`.
const CANVAS_TOTALS: [&str; 3] = ["Current", "Final", "Override"];
/// Moodle finds its columns by exactly these names. It refuses a file that lacks one of the first three.
const MOODLE_COLUMNS: [&str; 4] = ["Identifier", "Grade", "Last modified (grade)", "Feedback comments"];

/// A roster that is seen to be a site's own, ready to take an assignment's marks.
#[derive(Debug)]
pub struct Gradebook<'a> {
    assignment: &'a Assignment,
    roster: &'a Roster,
    table: &'a Table,
    site: Site,
    /// The roster's column for this assignment's marks, if it has one.
    column: Option<usize>,
    out_of: f64,
}

/// With a point or a comma before its decimals.
fn full_marks(row: &Row, column: usize) -> Result<Option<f64>> {
    let cell = &row.cells[column];
    let (whole, decimals) = cell.rsplit_once(['.', ',']).unwrap_or((cell, ""));
    let number = format!("{}.{decimals}", unformatted(whole)).parse::<f64>();
    match number {
        _ if cell.is_empty() => Ok(None),
        Ok(points) if points.is_finite() && points >= 0.0 => Ok(Some(points).filter(|&it| it > 0.0)),
        _ => Err(Error::input(format!("`{cell}` is no number of points")).at(row.span.clone())),
    }
}

/// With no case, and with the plain character for each wide or no-break one.
fn folded(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).collect()
}

/// `Homework 3` for `Homework 3 (77)`.
fn without_number(header: &str) -> &str {
    let parts = header.strip_suffix(')').and_then(|it| it.rsplit_once(" ("));
    parts.filter(|(_, number)| number.parse::<u64>().is_ok()).map_or(header, |(title, _)| title.trim())
}

impl<'a> Gradebook<'a> {
    /// For the export of a Canvas gradebook.
    pub fn canvas(assignment: &'a Assignment, roster: &'a Roster) -> Result<Gradebook<'a>> {
        let mut book = Gradebook::new(assignment, roster, Site::Canvas).ok_or_else(|| {
            not_from(
                roster,
                "the export of a Canvas gradebook",
                "`Student`, `ID` and `Section`",
                "Grades, Export",
            )
        })?;
        let title = assignment.title.trim();
        let is_total =
            |first| ["Score", "Points", "Grade"].iter().any(|it| title.contains(&format!("{first} {it}")));
        if title.is_empty() || CANVAS_TOTALS.iter().any(is_total) || CANVAS_COLUMNS.contains(&title) {
            return Err(Error::input(format!("Canvas does not import marks from a column called `{title}`"))
                .with_help("give the assignment another title"));
        }
        let header = &book.table.header;
        let is_own = |&it: &usize| {
            let name = folded(&header.cells[it]);
            [name.as_str(), without_number(&name)].contains(&folded(title).as_str())
        };
        let own: Vec<_> = (0..header.cells.len()).filter(is_own).collect();
        if let [first, _, ..] = own[..] {
            return Err(Error::input(format!(
                "several of this gradebook's assignments are called `{title}`"
            ))
            .at(header.span.clone())
            .with_help(format!("give the title with its number, as in `{}`", header.cells[first])));
        }
        book.column = own.first().copied();
        if let Some((row, column)) = book.table.rows.iter().find(|it| is_points_row(it)).zip(book.column) {
            book.out_of = full_marks(row, column)?.unwrap_or(book.out_of);
        }
        Ok(book)
    }

    /// For the grading worksheet of a Moodle assignment.
    pub fn moodle(assignment: &'a Assignment, roster: &'a Roster) -> Result<Gradebook<'a>> {
        let has_columns =
            |it: &Gradebook| MOODLE_COLUMNS[..3].iter().all(|name| it.column_named(name).is_some());
        let mut book =
            Gradebook::new(assignment, roster, Site::Moodle).filter(has_columns).ok_or_else(|| {
                let columns = "`Identifier`, `Grade` and `Last modified (grade)`";
                not_from(
                    roster,
                    "a Moodle grading worksheet",
                    columns,
                    "the assignment's Download grading worksheet",
                )
            })?;
        if book.column_named("Scale").is_some() {
            return Err(Error::input("this Moodle assignment is graded on a scale of words")
                .at(book.table.header.span.clone())
                .with_help("set its grade type to Point, and download the worksheet again"));
        }
        book.column = book.column_named("Grade");
        if let Some(column) = book.column_named("Maximum Grade") {
            let rows = roster.rows.iter().map(|&row| &book.table.rows[row]);
            let first = rows.map(|row| full_marks(row, column)).find_map(Result::transpose);
            book.out_of = first.transpose()?.unwrap_or(book.out_of);
        }
        Ok(book)
    }

    fn new(assignment: &'a Assignment, roster: &'a Roster, site: Site) -> Option<Gradebook<'a>> {
        let table = roster.table.as_ref().filter(|_| roster.site == Some(site))?;
        Some(Gradebook { assignment, roster, table, site, column: None, out_of: assignment.points() })
    }

    /// What the site has for full marks. Where that is not [`Assignment::points`], totals are scaled to it.
    pub fn out_of(&self) -> f64 {
        self.out_of
    }

    /// Writes the file to import, for a class that [`Roster::submissions`] found. A student with no
    /// submission keeps the mark that the roster has.
    pub fn write(&self, class: &[Marks], out: &mut dyn Write) -> Result<()> {
        let by_person: HashMap<_, _> = class.iter().filter_map(|it| Some((it.listed?, it))).collect();
        let students = self
            .roster
            .rows
            .iter()
            .enumerate()
            .map(|(person, &row)| (&self.table.rows[row], by_person.get(&person).copied()));
        match self.site {
            Site::Canvas => write_rows(self.canvas_rows(students), out),
            Site::Moodle => write_rows(self.moodle_rows(students), out),
        }
    }

    fn column_named(&self, name: &str) -> Option<usize> {
        self.table.column(&[&plain(name)])
    }

    fn grade(&self, row: &Row, marks: Option<&Marks>) -> String {
        let points = self.assignment.points();
        match marks {
            Some(marks) if points == self.out_of || points == 0.0 => marks.total().to_string(),
            Some(marks) => hundredths(marks.total() * self.out_of / points).to_string(),
            None => self.column.map_or(String::new(), |it| row.cells[it].clone()),
        }
    }

    fn canvas_rows<'s>(
        &self,
        students: impl Iterator<Item = (&'s Row, Option<&'s Marks>)>,
    ) -> Vec<Vec<String>> {
        let has = |name| self.column_named(name).is_some();
        // The importer takes each of these only after the one that it depends on.
        let is_taken = |name: &&str| match *name {
            "LastName" | "FirstName" => !has("Student"),
            "SIS User ID" => has("SIS Login ID"),
            "Integration ID" | "Root Account" => has("SIS User ID") && has("SIS Login ID"),
            _ => true,
        };
        let columns: Vec<_> = CANVAS_COLUMNS
            .into_iter()
            .filter(is_taken)
            .filter_map(|it| Some((it, self.column_named(it)?)))
            .collect();
        let title = self.column.map_or(self.assignment.title.trim(), |it| &self.table.header.cells[it]);
        let header = columns.iter().map(|(name, _)| *name).chain([title]).map(str::to_owned).collect();
        let mut possible = vec![String::new(); columns.len()];
        possible[0] = "    Points Possible".to_owned();
        possible.push(self.out_of.to_string());
        let mut rows = vec![header, possible];
        for (row, marks) in students {
            let cell = |&(name, column): &(&str, usize)| match name {
                "ID" => unformatted(&row.cells[column]),
                _ => row.cells[column].clone(),
            };
            rows.push(columns.iter().map(cell).chain([self.grade(row, marks)]).collect());
        }
        rows
    }

    fn moodle_rows<'s>(
        &self,
        students: impl Iterator<Item = (&'s Row, Option<&'s Marks>)>,
    ) -> Vec<Vec<String>> {
        let mut header = self.table.header.cells.clone();
        let [_, grade, _, comments] = MOODLE_COLUMNS.map(|name| {
            let column = self.column_named(name).unwrap_or(header.len());
            header.resize(header.len().max(column + 1), String::new());
            name.clone_into(&mut header[column]);
            column
        });
        let width = header.len();
        let mut rows = vec![header];
        for (row, marks) in students {
            let mut cells = row.cells.clone();
            cells.resize(width, String::new());
            cells[grade] = self.grade(row, marks);
            if let Some(marks) = marks {
                cells[comments] = marks.html_comment();
            }
            rows.push(cells);
        }
        rows
    }
}

fn not_from(roster: &Roster, what: &str, columns: &str, menu: &str) -> Error {
    let span = roster.table.as_ref().map_or(roster.source().span(0..0), |it| it.header.span.clone());
    Error::input(format!("this is not {what}"))
        .at(span)
        .with_label(format!("it needs the columns {columns}"))
        .with_help(format!("get the file from {menu}, with the site set to English"))
}
