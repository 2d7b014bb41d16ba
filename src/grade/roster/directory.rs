//! Finding the student whom a file's name means.

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

/// A name of more words than this is not looked for among the words of a file's name.
const MOST_WORDS: usize = 5;
/// A shorter number in a file's name is more likely a course's or a year's, and a shorter word anybody's.
const FEWEST_DIGITS: usize = 5;
const FEWEST_LETTERS: usize = 3;

/// A site whose downloads are named by its own numbers for the students.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grade) enum Site {
    Canvas,
    Moodle,
}

#[derive(Clone, Debug, Default)]
pub(in crate::grade) struct Person {
    pub name: String,
    /// Numbers, logins and addresses.
    pub ids: Vec<String>,
    pub group: String,
}

/// Whose a submission says that it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grade) struct Owner {
    pub name: String,
    pub ids: Vec<String>,
    /// The site that its one id is from.
    pub site: Option<Site>,
}

impl Owner {
    pub fn named(name: &str) -> Owner {
        Owner { name: name.to_owned(), ..Owner::default() }
    }
}

/// Who an owner is.
pub(in crate::grade) enum Found {
    Nobody,
    Person(usize),
    /// The site's number is this person's, and the name is not.
    ByNumberAlone(usize),
    Group(Vec<usize>),
}

#[derive(Debug, Default)]
pub(in crate::grade) struct Directory {
    pub people: Vec<Person>,
    /// The site whose numbers are the people's first ids.
    site: Option<Site>,
    by_id: Index,
    by_name: Index,
    by_group: Index,
}

#[derive(Debug, Default)]
struct Index(HashMap<String, BTreeSet<usize>>);

impl Index {
    fn add(&mut self, key: String, person: usize) {
        if !key.is_empty() {
            self.0.entry(key).or_default().insert(person);
        }
    }

    fn get(&self, key: &str) -> impl Iterator<Item = usize> + use<'_> {
        self.0.get(key).into_iter().flatten().copied()
    }
}

/// Only the letters and digits, with no case and no accents.
fn key(text: &str) -> String {
    text.nfkd().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A name with its words in each order that puts some from the end first, as `King, Ada` does.
fn name_keys(name: &str) -> Vec<String> {
    let mut words: Vec<_> = name.split([' ', ',', '\u{A0}']).map(key).filter(|it| !it.is_empty()).collect();
    let mut keys = Vec::new();
    for _ in 0..words.len().min(2 * MOST_WORDS) {
        keys.push(words.concat());
        words.rotate_left(1);
    }
    keys
}

fn sole(people: impl Iterator<Item = usize>) -> Option<usize> {
    let people: BTreeSet<_> = people.collect();
    people.first().copied().filter(|_| people.len() == 1)
}

impl Directory {
    pub fn new(people: Vec<Person>, site: Option<Site>) -> Directory {
        let mut directory = Directory { site, ..Directory::default() };
        for (index, person) in people.iter().enumerate() {
            directory.by_group.add(key(&person.group), index);
            for id in &person.ids {
                directory.by_id.add(key(id), index);
                directory.by_id.add(key(id.split('@').next().unwrap_or(id)), index);
            }
            for name in name_keys(&person.name) {
                // Namesakes have a number added, by Moodle and in the names of their own sheets.
                person.ids.iter().for_each(|id| directory.by_name.add(name.clone() + &key(id), index));
                directory.by_name.add(name, index);
            }
        }
        Directory { people, ..directory }
    }

    pub fn only(&self, owner: &Owner) -> Option<usize> {
        match self.find(owner) {
            Found::Person(person) | Found::ByNumberAlone(person) => Some(person),
            Found::Nobody | Found::Group(_) => None,
        }
    }

    pub fn find(&self, owner: &Owner) -> Found {
        let name = key(&owner.name);
        let with_id = || owner.ids.iter().flat_map(|id| self.by_id.get(&key(id)));
        // A site may put a group's name or a login before the student's.
        let has_name =
            |&person: &usize| name_keys(&self.people[person].name).iter().any(|it| name.ends_with(it));
        if let Some(person) = sole(with_id().filter(has_name)) {
            return Found::Person(person);
        }
        let Some(site) = owner.site else {
            return sole(with_id())
                .or_else(|| self.by_words(&owner.name))
                .map_or(Found::Nobody, Found::Person);
        };
        let group: Vec<_> = self.by_group.get(&name).collect();
        if !group.is_empty() {
            return Found::Group(group);
        }
        if self.site != Some(site) {
            return sole(self.by_name.get(&name)).map_or(Found::Nobody, Found::Person);
        }
        // Here a namesake with another number is somebody else.
        match with_id().find(|&it| self.people[it].ids.first() == owner.ids.first()) {
            Some(person) if key(&self.people[person].name).starts_with(&name) => Found::Person(person),
            Some(person) => Found::ByNumberAlone(person),
            None => Found::Nobody,
        }
    }

    /// The one person whose name or id a text is, or else has among its words.
    fn by_words(&self, text: &str) -> Option<usize> {
        let known = |key: &str| self.by_id.get(key).chain(self.by_name.get(key)).collect::<Vec<_>>();
        if let Some(person) = sole(known(&key(text)).into_iter()) {
            return Some(person);
        }
        let text: String = text.nfc().collect();
        let words: Vec<_> = text.split(|it: char| !it.is_alphanumeric()).map(key).collect();
        let is_telling = |run: &String| match run.bytes().all(|it| it.is_ascii_digit()) {
            true => run.len() >= FEWEST_DIGITS,
            false => run.len() >= FEWEST_LETTERS,
        };
        let runs = (1..=MOST_WORDS).flat_map(|length| words.windows(length)).map(<[String]>::concat);
        sole(runs.filter(is_telling).filter_map(|run| sole(known(&run).into_iter())))
    }
}
