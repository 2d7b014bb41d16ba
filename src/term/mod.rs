//! Terms, interned in an arena: equality and "is a value" take constant time.

mod allowance;
mod context;
mod environment;
mod equivalence;
mod literal;
mod names;
mod relation;
mod signature;
mod substitution;
mod walk;

use std::hash::Hasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

pub(crate) use allowance::Allowance;
pub(crate) use context::Splittings;
pub(crate) use equivalence::{BoundNames, Reading};
use literal::Literals;
pub(crate) use names::{CharacterClass, NameKind, NameKinds, NameSpelling};
pub(crate) use relation::Relation;
pub(crate) use signature::{
    Constructor, Environment, Head, Layout, Parameter, Signature, Sort, SortId, Sorts,
};
pub(crate) use substitution::Visit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(pub u32);

/// Some terms, which are mostly too few to need the heap.
pub(crate) type Parts = SmallVec<[Term; 8]>;

impl Term {
    /// What a metavariable holds before it is bound.
    pub const NONE: Term = Term(u32::MAX);
    pub const TRUE: Term = Term(0);
    pub const FALSE: Term = Term(1);
    pub const NIL: Term = Term(2);
    pub const WANTED: Term = Term(3);

    pub fn boolean(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }
}

bitflags::bitflags! {
    /// What a term may contain somewhere inside, so that most walks need not start.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Contents: u8 {
        const META = 1;
        const UNKNOWN = 2;
        const EITHER = 4;
        const BINDER = 8;
        const MAP = 16;
        const WANTED = 32;
        /// What keeps a term from being known.
        const OPEN = Self::META.bits() | Self::UNKNOWN.bits() | Self::EITHER.bits() | Self::WANTED.bits();
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    sorts: Sorts,
    /// Where its parts, or a literal's two words, are in [`Terms::words`].
    start: u32,
    /// A bit for each free name: see [`Terms::name_bit`].
    free: u32,
    /// How many nodes it has as a tree, up to `u32::MAX`.
    size: u32,
    head: Head,
    arity: u8,
    contents: Contents,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub signature: Arc<Signature>,
    nodes: Vec<Node>,
    words: Vec<Term>,
    /// Each entry keeps its hash, so that growing the table touches no node.
    table: HashTable<(u32, Term)>,
    literals: Literals,
    /// Whether bound names are ignored, and the term: see [`Terms::equivalent`].
    canonical: FxHashMap<(BoundNames, Term), Term>,
    binder_heights: FxHashMap<Term, u32>,
    /// What has been done with these terms, in the units of [`Allowance::work`].
    work: u64,
    allowance: Allowance,
}

impl Terms {
    pub fn new(signature: Arc<Signature>) -> Terms {
        let mut terms = Terms {
            signature,
            nodes: Vec::new(),
            words: Vec::new(),
            table: HashTable::new(),
            literals: Literals::default(),
            canonical: FxHashMap::default(),
            binder_heights: FxHashMap::default(),
            work: 0,
            allowance: Allowance::default(),
        };
        for head in [Head::TRUE, Head::FALSE, Head::NIL, Head::WANTED] {
            terms.make(head, &[]);
        }
        terms
    }

    #[inline]
    fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    #[inline]
    pub fn head(&self, term: Term) -> Head {
        self.node(term).head
    }

    pub fn constructor(&self, term: Term) -> &Constructor {
        self.signature.constructor(self.head(term))
    }

    #[inline]
    pub fn parts(&self, term: Term) -> &[Term] {
        let node = self.node(term);
        &self.words[node.start as usize..][..usize::from(node.arity)]
    }

    #[inline]
    pub fn part(&self, term: Term, index: usize) -> Term {
        self.words[self.node(term).start as usize + index]
    }

    /// For a sequence, whether all its items are of the sort.
    #[inline]
    pub fn is_a(&self, term: Term, sort: SortId) -> bool {
        self.node(term).sorts >> sort & 1 == 1
    }

    #[inline]
    pub fn is_any_of(&self, term: Term, sorts: Sorts) -> bool {
        self.node(term).sorts & sorts != 0
    }

    #[inline]
    pub fn contains(&self, term: Term, any_of: Contents) -> bool {
        self.node(term).contents.intersects(any_of)
    }

    pub fn size(&self, term: Term) -> u32 {
        self.node(term).size
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + 16)
            + self.words.len() * size_of::<Term>()
            + self.literals.bytes
    }

    pub fn make(&mut self, head: Head, parts: &[Term]) -> Term {
        self.intern(head, parts, parts.len())
    }

    pub fn with_part(&mut self, term: Term, position: usize, part: Term) -> Term {
        let mut parts = Parts::from_slice(self.parts(term));
        parts[position] = part;
        self.make(self.head(term), &parts)
    }

    pub fn sequence(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |rest, &item| self.make(Head::CONS, &[item, rest]))
    }

    pub fn items(&self, mut sequence: Term) -> impl Iterator<Item = Term> {
        std::iter::from_fn(move || {
            let &[item, rest] = self.parts(sequence) else { return None };
            (self.head(sequence) == Head::CONS).then(|| {
                sequence = rest;
                item
            })
        })
    }

    /// The step `t → v`, if the term is the trace `t →* v`.
    pub fn as_trace(&self, term: Term) -> Option<Term> {
        (self.head(term) == Head::TRACE).then(|| self.part(term, 0))
    }

    /// The first `arity` words are parts. A literal has none, and its words are its value.
    fn intern(&mut self, head: Head, words: &[Term], arity: usize) -> Term {
        self.work += 1;
        let mut hasher = FxHasher::default();
        hasher.write_u16(head.0);
        words.iter().for_each(|word| hasher.write_u32(word.0));
        let wide = hasher.finish();
        let hash = (wide ^ wide >> 32) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
        let is_same = |&(other_hash, other): &(u32, Term)| {
            other_hash == hash && {
                let node = self.node(other);
                node.head == head
                    && self.words[node.start as usize..].iter().zip(words).all(|(own, other)| own == other)
            }
        };
        if let Some(&(_, found)) = self.table.find(spread(hash), is_same) {
            return found;
        }
        let term = self.add(head, words, arity);
        self.table.insert_unique(spread(hash), (hash, term), |entry| spread(entry.0));
        term
    }

    /// The term must be new.
    #[inline]
    fn add(&mut self, head: Head, words: &[Term], arity: usize) -> Term {
        let node = self.describe(head, words, arity);
        self.nodes.push(node);
        words.iter().for_each(|&word| self.words.push(word));
        Term(self.nodes.len() as u32 - 1)
    }

    fn describe(&self, head: Head, words: &[Term], arity: usize) -> Node {
        let parts = &words[..arity];
        let constructor = self.signature.constructor(head);
        let mut node = Node {
            sorts: 0,
            start: self.words.len() as u32,
            free: 0,
            size: 1,
            head,
            arity: arity as u8,
            contents: Contents::empty(),
        };
        for (position, &part) in parts.iter().enumerate() {
            let part = self.node(part);
            node.size = node.size.saturating_add(part.size);
            node.contents |= part.contents;
            if !constructor.parameters.get(position).is_some_and(|parameter| parameter.is_label) {
                let binders = constructor.binds.iter().filter(|bind| bind.1 == position);
                let bound = binders.fold(0, |bits, bind| bits | self.node(parts[bind.0]).free);
                node.free |= part.free & !(bound & !substitution::SHARED_BIT);
            }
        }
        for (sort, wanted) in &constructor.productions {
            if parts.iter().zip(wanted).all(|(&part, &sort)| self.is_a(part, sort)) {
                node.sorts |= 1 << sort;
            }
        }
        let sorts_of = |index: usize| self.node(parts[index]).sorts;
        let declared = || self.signature.sorts[words[1].0 as usize].within;
        match head {
            Head::NAME => {
                node.free = Terms::name_bit(words[0].0);
                node.sorts = self.signature.sorts_with_names(words[1].0);
            }
            Head::NIL => node.sorts = Sorts::MAX,
            Head::CONS => node.sorts = sorts_of(0) & sorts_of(1),
            Head::SUBSTITUTE | Head::UPDATE => node.sorts = sorts_of(0),
            Head::META => (node.sorts, node.contents) = (declared(), Contents::META),
            Head::UNKNOWN => (node.sorts, node.contents) = (declared(), Contents::UNKNOWN),
            Head::EITHER => (node.sorts, node.contents) = (sorts_of(0) | sorts_of(1), Contents::EITHER),
            Head::WANTED => (node.sorts, node.contents) = (Sorts::MAX, Contents::WANTED),
            _ if constructor.environment.is_some_and(Environment::is_unordered) => {
                node.contents |= Contents::MAP
            }
            _ if !constructor.binds.is_empty() => node.contents |= Contents::BINDER,
            _ => {}
        }
        node
    }
}
