//! Which of many defined names a text may use, without parsing it.

use rustc_hash::FxHashMap;

use crate::base::span::Snippet;
use crate::proof::{is_of_name, plain_name};
use crate::syntax::lexicon::Lexicon;
use crate::syntax::{Genre, clean};

/// A longer name is taken to be in every text.
const LONGEST_NAME: usize = 24;

pub(super) struct NameIndex {
    /// The number of each name that is a short word.
    words: FxHashMap<String, usize>,
    others: Vec<usize>,
    longest: usize,
}

impl NameIndex {
    pub fn new<'n>(names: impl Iterator<Item = &'n str>) -> NameIndex {
        let mut index = NameIndex { words: FxHashMap::default(), others: Vec::new(), longest: 0 };
        for (number, name) in names.enumerate() {
            if name.len() <= LONGEST_NAME && name.chars().all(is_of_name) {
                index.words.insert(name.to_owned(), number);
                index.longest = index.longest.max(name.len());
            } else {
                index.others.push(number);
            }
        }
        index
    }

    /// The numbers of all names that it has, and perhaps of others. A name may be only a part of a
    /// word, as in `λE1`.
    pub fn names_in(&self, text: &Snippet, lexicon: &Lexicon) -> Vec<usize> {
        let text = clean(text, lexicon, Genre::Proof).map_or_else(|_| text.text.clone(), |it| it.text);
        let mut found = self.others.clone();
        // A name for a whole configuration counts however its subscript is written.
        let plain = plain_name(&text);
        for word in [&text, &plain].into_iter().flat_map(|text| text.split(|it| !is_of_name(it))) {
            for start in 0..word.len() {
                let parts = (1..=self.longest).filter_map(|length| word.get(start..start + length));
                found.extend(parts.filter_map(|part| self.words.get(part)));
            }
        }
        found
    }
}
