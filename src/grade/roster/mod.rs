//! Who is in the class.

mod directory;
mod table;

use std::collections::{HashMap, HashSet};

pub(super) use directory::{Directory, Found, Owner, Person, Site};
pub(super) use table::{Row, Table, plain};

use super::Marks;
use crate::base::error::{Error, Result};
use crate::base::source::Source;

const NAMES: [&str; 4] = ["fullname", "studentname", "name", "student"];
const FIRST_NAMES: [&str; 3] = ["firstname", "givenname", "first"];
const LAST_NAMES: [&str; 4] = ["lastname", "surname", "familyname", "last"];
/// A site's own number for a student comes first.
const IDS: [&str; 15] = [
    "identifier",
    "id",
    "sisuserid",
    "sisloginid",
    "idnumber",
    "studentid",
    "studentnumber",
    "sid",
    "userid",
    "username",
    "login",
    "loginid",
    "netid",
    "email",
    "emailaddress",
];

/// The students of a class: Canvas's gradebook export, Moodle's grading worksheet, or any table
/// with their names, logins or numbers.
#[derive(Debug)]
pub struct Roster {
    source: Source,
    pub(super) directory: Directory,
    /// `None` for a plain list of names.
    pub(super) table: Option<Table>,
    /// In step with the directory's people: the row of each.
    pub(super) rows: Vec<usize>,
    pub(super) site: Option<Site>,
    /// In step with them too: names that tell namesakes apart.
    labels: Vec<String>,
}

impl Roster {
    /// Reads a roster, with whichever separator it has, under any rows of titles.
    ///
    /// ```
    /// use derivant::{Roster, Source};
    ///
    /// let roster = Roster::read(&Source::new("class.csv", "Name;Login\nAda King;ak7\nAda King;ak9\n"))?;
    /// assert_eq!(roster.students().collect::<Vec<_>>(), ["Ada King_ak7", "Ada King_ak9"]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn read(source: &Source) -> Result<Roster> {
        let is_known =
            |name: &str| [&NAMES[..], &FIRST_NAMES, &LAST_NAMES, &IDS].iter().any(|it| it.contains(&name));
        let table = Table::read(source, is_known)?;
        let site = table.as_ref().and_then(site_of);
        let (rows, people): (Vec<_>, Vec<_>) = match &table {
            Some(table) => people_of(table, site)?.into_iter().unzip(),
            None => listed_names(source)?.into_iter().enumerate().unzip(),
        };
        if people.is_empty() {
            return Err(Error::input("this roster has no students").at(source.span(0..0)));
        }
        let labels = labels(&people);
        Ok(Roster {
            source: source.clone(),
            directory: Directory::new(people, site),
            table,
            rows,
            site,
            labels,
        })
    }

    /// The file that it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Each student's name, in the roster's order. Namesakes have an id added.
    pub fn students(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().map(String::as_str)
    }

    /// The students who have no marks, because nothing of theirs was found.
    pub fn absent(&self, class: &[Marks]) -> Vec<&str> {
        let present: HashSet<_> = class.iter().filter_map(|it| it.listed).collect();
        self.students()
            .enumerate()
            .filter(|(index, _)| !present.contains(index))
            .map(|(_, name)| name)
            .collect()
    }

    pub(super) fn label(&self, person: usize) -> &str {
        &self.labels[person]
    }
}

fn site_of(table: &Table) -> Option<Site> {
    let has = |names: &[&str]| table.column(names).is_some();
    if has(&["identifier"]) && has(&["grade", "status"]) {
        Some(Site::Moodle)
    } else if has(&["student", "lastname"]) && has(&["id"]) && has(&["section"]) {
        Some(Site::Canvas)
    } else {
        None
    }
}

/// Canvas's row of each column's full marks.
pub(super) fn is_points_row(row: &Row) -> bool {
    row.cells.iter().any(|it| plain(it) == "pointspossible")
}

/// An id as it was before a spreadsheet took it for a number.
pub(super) fn unformatted(id: &str) -> String {
    let id =
        id.strip_prefix("=\"").and_then(|it| it.strip_suffix('"')).unwrap_or(id).trim_start_matches('\'');
    let whole = [".0", ",0", ".00", ",00"].iter().find_map(|it| id.strip_suffix(it)).unwrap_or(id);
    let groups: Vec<_> = whole.split([',', '.', ' ', '\u{A0}', '\u{202F}']).collect();
    let is_number = groups.iter().all(|it| it.bytes().all(|it| it.is_ascii_digit()))
        && groups[1..].iter().all(|it| it.len() == 3);
    if is_number { groups.concat() } else { id.to_owned() }
}

/// Each with its row.
fn people_of(table: &Table, site: Option<Site>) -> Result<Vec<(usize, Person)>> {
    let id_columns: Vec<_> = IDS.iter().filter_map(|&it| table.column(&[it])).collect();
    let [whole_name, first_name, last_name, group] =
        [&NAMES[..], &FIRST_NAMES, &LAST_NAMES, &["group"]].map(|names| table.column(names));
    let mut people = Vec::new();
    let mut lines = HashMap::new();
    for (index, row) in table.rows.iter().enumerate().filter(|(_, row)| !is_points_row(row)) {
        let cell = |column: Option<usize>| column.map_or("", |it| row.cells[it].as_str());
        let mut ids: Vec<_> = id_columns.iter().map(|&it| unformatted(&row.cells[it])).collect();
        let in_parts = format!("{} {}", cell(first_name), cell(last_name));
        let names = [cell(whole_name), in_parts.trim()].into_iter().chain(ids.iter().map(String::as_str));
        let Some(name) = names.into_iter().find(|it| !it.is_empty()).map(str::to_owned) else { continue };
        if site == Some(Site::Moodle) {
            // `Participant 31`
            ids[0] = ids[0].trim_start_matches(|it: char| !it.is_ascii_digit()).to_owned();
        }
        if site.is_some() && ids[0].is_empty() {
            return Err(Error::input("this row has no id, so the gradebook would not know whose it is")
                .at(row.span.clone())
                .with_help("remove the row, or export the roster again"));
        }
        ids.retain(|it| !it.is_empty());
        let identity = if site.is_some() { ids[0].clone() } else { format!("{name} {ids:?}") };
        if let Some(line) = lines.insert(identity, row.span.line()) {
            return Err(Error::input(format!("this student is on line {line} too")).at(row.span.clone()));
        }
        people.push((index, Person { name, ids, group: cell(group).to_owned() }));
    }
    Ok(people)
}

/// A roster with no header has one name on each line.
fn listed_names(source: &Source) -> Result<Vec<Person>> {
    let lines = source.text().lines().map(|it| it.trim().trim_matches('"')).filter(|it| !it.is_empty());
    let is_row = |line: &str| line.contains([';', '\t', '|']) || line.matches(',').count() > 1;
    if lines.clone().next().is_some_and(is_row) {
        return Err(Error::input("this roster has no column of names or ids").at(source.span(0..0)).with_help(
            "give it a header such as `Name`, `Login`, `Email` or `ID`; export a gradebook with the site set to English",
        ));
    }
    Ok(lines.map(|name| Person { name: name.to_owned(), ..Person::default() }).collect())
}

fn labels(people: &[Person]) -> Vec<String> {
    let mut namesakes = HashMap::<&str, usize>::new();
    people.iter().for_each(|it| *namesakes.entry(&it.name).or_default() += 1);
    let label = |(index, person): (usize, &Person)| match person.ids.first() {
        _ if namesakes[person.name.as_str()] == 1 => person.name.clone(),
        Some(id) => format!("{}_{id}", person.name),
        None => format!("{}_{}", person.name, index + 1),
    };
    people.iter().enumerate().map(label).collect()
}
