//! The terms that have no parts: numbers, strings, names and metavariables.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use hashbrown::HashTable;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxBuildHasher;

use super::{Head, NameKind, SortId, Term, Terms};

#[derive(Clone, Debug, Default)]
pub(super) struct Literals {
    integers: Pool<BigInt>,
    /// In UTF-16, which is what JavaScript compares and can split a character of.
    strings: Pool<Vec<u16>>,
    names: Pool<(NameKind, String)>,
    /// Apart from names, which are few enough to get a bit each.
    words: Pool<String>,
    small_integers: Small,
    small_numbers: Small,
    unknowns: u32,
    pub bytes: usize,
}

/// The terms of the whole numbers from 0 on, which need no hashing. A page is made when it is first used.
#[derive(Clone, Debug, Default)]
struct Small {
    pages: Vec<Vec<Term>>,
}

impl Literals {
    #[inline]
    fn small(&mut self, head: Head) -> &mut Small {
        if head == Head::INTEGER { &mut self.small_integers } else { &mut self.small_numbers }
    }
}

impl Small {
    const PAGE: usize = 256;
    const END: u64 = 1 << 20;

    #[inline]
    fn place(&mut self, value: usize) -> &mut Term {
        let page = value / Small::PAGE;
        if self.pages.len() <= page {
            self.pages.resize(page + 1, Vec::new());
        }
        if self.pages[page].is_empty() {
            self.pages[page] = vec![Term::NONE; Small::PAGE];
        }
        &mut self.pages[page][value % Small::PAGE]
    }
}

#[derive(Clone, Debug, Default)]
struct Pool<T> {
    values: Vec<Arc<T>>,
    /// Each index keeps its value's hash.
    indices: HashTable<(u64, u32)>,
}

impl<T> Pool<T> {
    /// The index of the value that `key` stands for, which is made only if it is new.
    fn index<K: Hash>(&mut self, key: K, is_same: impl Fn(&T, &K) -> bool, make: impl FnOnce(K) -> T) -> u32 {
        let hash = FxBuildHasher.hash_one(&key);
        if let Some(&(_, known)) =
            self.indices.find(hash, |&(_, index)| is_same(&self.values[index as usize], &key))
        {
            return known;
        }
        let index = self.values.len() as u32;
        self.values.push(Arc::new(make(key)));
        self.indices.insert_unique(hash, (hash, index), |entry| entry.0);
        index
    }
}

impl<T: Eq + Hash> Pool<T> {
    fn add(&mut self, value: T) -> u32 {
        self.index(value, T::eq, |it| it)
    }
}

impl Pool<String> {
    fn add_text(&mut self, text: &str) -> u32 {
        self.index(text, |known, text| known == text, str::to_owned)
    }
}

impl Terms {
    fn leaf(&mut self, head: Head, low: u32, high: u32) -> Term {
        self.intern(head, &[Term(low), Term(high)], 0)
    }

    fn bits(&self, term: Term) -> u64 {
        u64::from(self.part(term, 0).0) | u64::from(self.part(term, 1).0) << 32
    }

    fn pool_index(&self, term: Term) -> usize {
        self.part(term, 0).0 as usize
    }

    /// A number of either kind. `whole` is its value, if that is a whole number from 0 on.
    #[inline]
    fn numeral(&mut self, head: Head, bits: u64, whole: Option<u64>) -> Term {
        let words = [Term(bits as u32), Term((bits >> 32) as u32)];
        let Some(value) = whole.filter(|&it| it < Small::END) else { return self.intern(head, &words, 0) };
        self.spend(1);
        let known = *self.literals.small(head).place(value as usize);
        if known != Term::NONE {
            return known;
        }
        let term = self.add(head, &words, 0);
        *self.literals.small(head).place(value as usize) = term;
        term
    }

    pub fn integer(&mut self, value: i64) -> Term {
        self.numeral(Head::INTEGER, value as u64, value.try_into().ok())
    }

    pub fn big_integer(&mut self, value: BigInt) -> Term {
        if let Some(small) = value.to_i64() {
            return self.integer(small);
        }
        self.spend(value.bits() / 4);
        self.literals.bytes += value.bits() as usize / 8 + 64;
        let index = self.literals.integers.add(value);
        self.leaf(Head::BIG_INTEGER, index, 0)
    }

    pub fn number(&mut self, value: f64) -> Term {
        let bits = if value.is_nan() { f64::NAN } else { value }.to_bits();
        let whole = value as u32;
        self.numeral(Head::NUMBER, bits, (f64::from(whole).to_bits() == bits).then_some(whole.into()))
    }

    pub fn string(&mut self, units: Vec<u16>) -> Term {
        self.literals.bytes += units.len() * 2 + 64;
        let index = self.literals.strings.add(units);
        self.leaf(Head::STRING, index, 0)
    }

    pub fn string_of(&mut self, text: &str) -> Term {
        self.string(text.encode_utf16().collect())
    }

    /// A name as it is written, before its kind is known.
    pub fn name(&mut self, text: &str) -> Term {
        self.name_of_kind(text, 0)
    }

    pub fn name_of_kind(&mut self, text: &str, kind: NameKind) -> Term {
        let index = self.literals.names.index(
            (kind, text),
            |known, _| known.0 == kind && known.1 == text,
            |_| (kind, text.to_owned()),
        );
        self.leaf(Head::NAME, index, kind)
    }

    pub fn name_kind(&self, term: Term) -> Option<NameKind> {
        (self.head(term) == Head::NAME).then(|| self.part(term, 1).0)
    }

    pub fn symbol(&mut self, text: &str) -> Term {
        let index = self.literals.words.add_text(text);
        self.leaf(Head::SYMBOL, index, 0)
    }

    pub fn metavariable(&mut self, text: &str, sort: SortId) -> Term {
        let index = self.literals.words.add_text(text);
        self.leaf(Head::META, index, sort as u32)
    }

    pub fn fresh_unknown(&mut self, sort: SortId) -> Term {
        self.literals.unknowns += 1;
        self.leaf(Head::UNKNOWN, self.literals.unknowns, sort as u32)
    }

    /// The unknown that comes at this position in a pattern. No fresh one is the same.
    pub fn numbered_unknown(&mut self, position: usize, sort: SortId) -> Term {
        self.leaf(Head::UNKNOWN, u32::MAX - position as u32, sort as u32)
    }

    #[inline]
    pub fn as_small_integer(&self, term: Term) -> Option<i64> {
        (self.head(term) == Head::INTEGER).then(|| self.bits(term) as i64)
    }

    pub fn as_integer(&self, term: Term) -> Option<BigInt> {
        match self.head(term) {
            Head::BIG_INTEGER => Some(BigInt::clone(&self.literals.integers.values[self.pool_index(term)])),
            _ => self.as_small_integer(term).map(BigInt::from),
        }
    }

    #[inline]
    pub fn as_number(&self, term: Term) -> Option<f64> {
        (self.head(term) == Head::NUMBER).then(|| f64::from_bits(self.bits(term)))
    }

    pub fn as_string(&self, term: Term) -> Option<&[u16]> {
        (self.head(term) == Head::STRING)
            .then(|| self.literals.strings.values[self.pool_index(term)].as_slice())
    }

    /// The text of a name, a symbol or a metavariable. Other terms have none.
    pub fn word(&self, term: Term) -> &str {
        match self.head(term) {
            Head::NAME => &self.literals.names.values[self.pool_index(term)].1,
            Head::SYMBOL | Head::META => &self.literals.words.values[self.pool_index(term)],
            _ => "",
        }
    }

    /// The sort of a metavariable or an unknown.
    pub fn declared_sort(&self, term: Term) -> Option<SortId> {
        matches!(self.head(term), Head::META | Head::UNKNOWN).then(|| self.part(term, 1).0 as usize)
    }
}
