//! The sorts of name: how each is spelled, and how a new one is made up.

use rustc_hash::FxHashSet;

use super::{SortId, Term, Terms};

/// Names of two kinds are different names, even if they are spelled alike. So substituting for a
/// term's variable leaves a type's variable alone.
pub(crate) type NameKind = u32;

/// A set of kinds, a bit for each.
pub(crate) type NameKinds = u64;

/// A set of characters, as `[a-z_]` or `[^()]` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CharacterClass {
    pub ranges: Vec<(char, char)>,
    pub is_negated: bool,
}

impl CharacterClass {
    pub fn parse(text: &str) -> CharacterClass {
        let inside = &text[1..text.len() - 1];
        let mut characters = inside.strip_prefix('^').unwrap_or(inside).chars().peekable();
        let mut ranges: Vec<(char, char)> = Vec::new();
        while let Some(character) = characters.next() {
            match (character, ranges.last_mut(), characters.peek().copied()) {
                ('\\', _, Some(escaped)) => ranges.push((escaped, escaped)),
                ('-', Some(range), Some(last)) => range.1 = last,
                _ => {
                    ranges.push((character, character));
                    continue;
                }
            }
            characters.next();
        }
        CharacterClass { ranges, is_negated: inside.starts_with('^') }
    }

    pub fn has(&self, character: char) -> bool {
        self.ranges.iter().any(|range| (range.0..=range.1).contains(&character)) != self.is_negated
    }

    fn overlaps(&self, other: &CharacterClass) -> bool {
        let starts = self.ranges.iter().chain(&other.ranges).map(|range| range.0);
        starts.chain(['a', 'A']).any(|it| self.has(it) && other.has(it))
    }
}

/// One way to write the names of a sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NameSpelling {
    pub kind: NameKind,
    /// What comes before the first character, such as `'` or `@`. Most names have nothing.
    pub prefix: String,
    pub first: CharacterClass,
    pub other: CharacterClass,
}

impl Default for NameSpelling {
    fn default() -> NameSpelling {
        let [first, other] = ["[a-zA-Z_]", "[a-zA-Z0-9_']"].map(CharacterClass::parse);
        NameSpelling { kind: 0, prefix: String::new(), first, other }
    }
}

impl NameSpelling {
    /// The name that a text is in this spelling, if it is one. After a prefix, `l_1` is `l1`.
    pub fn read(&self, text: &str) -> Option<String> {
        let mut rest = text.strip_prefix(&self.prefix)?;
        if !self.prefix.is_empty() && !self.first.has('_') {
            rest = rest.strip_prefix('_').unwrap_or(rest);
        }
        let mut characters = rest.chars();
        let fits = self.first.has(characters.next()?) && characters.all(|it| self.other.has(it));
        fits.then(|| format!("{}{rest}", self.prefix))
    }

    pub fn overlaps(&self, other: &NameSpelling) -> bool {
        self.prefix == other.prefix && self.first.overlaps(&other.first)
    }

    /// Its names, the plainest first, from the letter `like` on: `X`, `Y`, …, or `l1`, `l2`, ….
    pub fn names(&self, like: &str) -> impl Iterator<Item = String> {
        let alphabet = ('a'..='z').chain('A'..='Z').chain("αβγδεζηθικμνξπρστυφχψω".chars());
        let mut stems: Vec<_> = alphabet.filter(|&it| self.first.has(it)).map(String::from).collect();
        let start = stems.iter().position(|it| it == like).unwrap_or(0);
        stems.rotate_left(start);
        let stem = stems.first().cloned().unwrap_or_default();
        let marked = (1..).map(move |count: usize| match self.other.has('1') {
            true => format!("{stem}{count}"),
            false => stem.repeat(count + 1),
        });
        stems.into_iter().chain(marked).map(|name| format!("{}{name}", self.prefix))
    }
}

impl Terms {
    /// The name that a text is where this sort is due, or else anywhere. A prefix reserves its
    /// names: where locations are `l1`, `l2`, …, no variable is.
    pub fn spelled_name(&mut self, text: &str, due: Option<SortId>) -> Option<Term> {
        let sorts = &self.signature.sorts;
        let within = due.map_or(super::Sorts::MAX, |sort| sorts[sort].within);
        let around = (0..sorts.len()).filter(|&sort| within >> sort & 1 == 1);
        let reserved = around.clone().flat_map(|sort| &sorts[sort].names).filter(|it| !it.prefix.is_empty());
        let own =
            around.filter(|&sort| due.is_none_or(|due| due == sort)).flat_map(|sort| &sorts[sort].names);
        let (name, kind) = reserved.chain(own).find_map(|it| Some((it.read(text)?, it.kind)))?;
        Some(self.name_of_kind(&name, kind))
    }

    /// The plainest name of a sort whose text is not taken.
    pub fn fresh_name(&mut self, sort: SortId, taken: &FxHashSet<String>) -> Option<Term> {
        let sort = &self.signature.sorts[sort];
        let spelling = sort.names.first()?;
        let text = spelling.names(&sort.name).find(|it| !taken.contains(it))?;
        Some(self.name_of_kind(&text, spelling.kind))
    }

    /// A name that two items start with, where the term's form forbids that.
    pub fn repeated_label(&self, term: Term) -> Option<Term> {
        if !self.constructor(term).has_distinct_labels {
            return None;
        }
        let items = self.parts(term).iter().flat_map(|&part| self.items(part));
        let labels = items.map(|item| self.parts(item).first().copied().unwrap_or(item));
        let mut seen = FxHashSet::default();
        labels.filter(|&it| self.name_kind(it).is_some()).find(|&it| !seen.insert(it))
    }

    /// The text of each name in a term, bound or free.
    pub fn names_in(&self, term: Term) -> impl Iterator<Item = String> {
        self.sub_terms(term).filter(|&it| self.name_kind(it).is_some()).map(|it| self.word(it).to_owned())
    }

    /// A name of the same kind and stem as `like`, which is in neither term.
    pub fn unused_name(&mut self, like: Term, among: [Term; 2]) -> Term {
        let used: FxHashSet<&str> =
            among.iter().flat_map(|&it| self.sub_terms(it)).map(|it| self.word(it)).collect();
        let kind = self.name_kind(like).unwrap_or_default();
        let stem = self.word(like).trim_end_matches(|c: char| c.is_ascii_digit());
        let mut spellings = self.signature.sorts.iter().flat_map(|sort| &sort.names);
        let is_reserved = spellings.any(|it| it.kind != kind && it.prefix == stem);
        let prime = if is_reserved { "'" } else { "" };
        let mut candidates = (1..).map(|number| format!("{stem}{prime}{number}"));
        let text = candidates.find(|text| !used.contains(text.as_str())).unwrap_or_default();
        self.name_of_kind(&text, kind)
    }
}
