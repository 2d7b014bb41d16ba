//! A language's sorts and constructors: what terms there are, apart from how they are written.

use super::{NameKind, NameKinds, NameSpelling};
use crate::base::reachable;

/// What is at the top of a term: a kind of literal, a helper below, or a language's constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Head(pub u16);

impl Head {
    pub const INTEGER: Head = Head(0);
    pub const BIG_INTEGER: Head = Head(1);
    pub const NUMBER: Head = Head(2);
    pub const STRING: Head = Head(3);
    pub const NAME: Head = Head(4);
    pub const TRUE: Head = Head(5);
    pub const FALSE: Head = Head(6);
    /// Sequences are linked, so that a long list shares its tail.
    pub const NIL: Head = Head(7);
    pub const CONS: Head = Head(8);
    /// A metavariable. In a proof it stands for every term of its sort.
    pub const META: Head = Head(9);
    /// A term that unification has yet to find.
    pub const UNKNOWN: Head = Head(10);
    /// `-1` in a proof: the negation, then the number.
    pub const EITHER: Head = Head(11);
    /// The `?` of a goal.
    pub const WANTED: Head = Head(12);

    // The rest occur in rules and side conditions, which are terms too, so one printer serves all.
    /// `e[v/x]`, with the parts `e`, `x`, `v`.
    pub const SUBSTITUTE: Head = Head(13);
    /// `e[x ↦ v, …]`, with a sequence of pairs: a substitution or, on an environment, an update.
    pub const UPDATE: Head = Head(14);
    pub const DOTS: Head = Head(15);
    /// `e1 … en`, with its two ends.
    pub const RANGE: Head = Head(16);
    /// An operator, a helper's name, or words such as `printed`.
    pub const SYMBOL: Head = Head(17);
    pub const CALL: Head = Head(18);
    pub const LOOKUP: Head = Head(19);
    pub const INFIX: Head = Head(20);
    pub const PREFIX: Head = Head(21);
    pub const POSTFIX: Head = Head(22);
    pub const SET: Head = Head(23);
    pub const GROUP: Head = Head(24);
    /// A redex, to be highlighted.
    pub const MARKED: Head = Head(25);
    /// `t →* v`. Its one part is the judgment `t → v`.
    pub const TRACE: Head = Head(26);
    /// `E[e]`: an evaluation context, and what is in its hole.
    pub const PLUG: Head = Head(27);
    pub const FIRST_CONSTRUCTOR: Head = Head(28);

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub fn is_constructor(self) -> bool {
        self >= Head::FIRST_CONSTRUCTOR
    }
}

/// An index into [`Signature::sorts`].
pub(crate) type SortId = usize;

/// A set of sorts, a bit for each.
pub(crate) type Sorts = u64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sort {
    pub name: String,
    /// In the language's words, with its article: `a value`.
    pub description: String,
    /// What can be at the top of its terms.
    pub heads: Vec<Head>,
    /// The sorts that hold all of its terms, itself included.
    pub within: Sorts,
    /// The sorts that may share a term with it.
    pub overlaps: Sorts,
    /// Whether a variable can occur anywhere in its terms.
    pub has_variables: bool,
    /// How the names that are its terms are written.
    pub names: Vec<NameSpelling>,
    /// Whether each of its terms has one hole.
    pub is_context: bool,
    pub environment: Option<Environment>,
}

impl Sort {
    pub fn has(&self, head: Head) -> bool {
        self.heads.contains(&head)
    }

    pub fn name_kinds(&self) -> NameKinds {
        self.names.iter().fold(0, |kinds, it| kinds | 1 << it.kind)
    }

    fn may_share_a_term_with(&self, other: &Sort) -> bool {
        self.heads.iter().any(|&head| head != Head::NAME && other.has(head))
            || self.name_kinds() & other.name_kinds() != 0
    }
}

/// An environment is a chain of `bind(rest, key, value)` that starts from `empty`. An entry that is
/// only a key has [`Term::NIL`](super::Term::NIL) for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Environment {
    pub empty: Head,
    /// Each kind of entry has its own, and these follow `empty`.
    pub bind: Head,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layout {
    /// It keeps everything, in order.
    List,
    Map,
    Set,
}

impl Environment {
    /// Whether it has each key once, in an order that does not count.
    pub fn is_unordered(self) -> bool {
        self.layout != Layout::List
    }

    /// Which kind of entry `bind` adds.
    pub fn entry(self) -> u16 {
        self.bind.0 - self.empty.0 - 1
    }

    pub fn with_entry(self, entry: u16) -> Environment {
        Environment { bind: Head(self.empty.0 + 1 + entry), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub sort: SortId,
    /// For a sequence, the fewest items that its notation takes.
    pub sequence: Option<usize>,
    /// Whether a name here is a binder or a key rather than a use of a variable.
    pub is_label: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Constructor {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// A term is in each of these sorts whose parts are in the sorts given with it.
    pub productions: Vec<(SortId, Vec<SortId>)>,
    /// The position of a binder, and of a part where it is bound. A later binder hides an earlier.
    pub binds: Vec<(usize, usize)>,
    /// The others that are written alike. The sorts of its parts tell which one a text means.
    pub twins: Vec<Head>,
    /// Only rules make it: a program cannot hold it.
    pub is_runtime: bool,
    pub is_error: bool,
    /// Whether no two items of its sequences may start with the same name.
    pub has_distinct_labels: bool,
    /// Set on the constructors of an environment.
    pub environment: Option<Environment>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub sorts: Vec<Sort>,
    /// Indexed by [`Head`].
    pub constructors: Vec<Constructor>,
    /// The `[]` of evaluation contexts.
    pub hole: Option<Head>,
}

impl Default for Signature {
    fn default() -> Signature {
        let constructors = vec![Constructor::default(); Head::FIRST_CONSTRUCTOR.index()];
        Signature { sorts: Vec::new(), constructors, hole: None }
    }
}

impl Signature {
    pub fn constructor(&self, head: Head) -> &Constructor {
        &self.constructors[head.index()]
    }

    pub fn heads(&self) -> impl Iterator<Item = Head> + use<> {
        (0..self.constructors.len() as u16).map(Head)
    }

    pub fn head_named(&self, name: &str) -> Option<Head> {
        self.heads().find(|&head| head.is_constructor() && self.constructor(head).name == name)
    }

    pub fn has(&self, head: Head) -> bool {
        !self.constructor(head).productions.is_empty()
    }

    /// Each spelling once. A language without names still has metavariables and abbreviations.
    pub fn name_spellings(&self) -> Vec<NameSpelling> {
        let mut all = Vec::new();
        for spelling in self.sorts.iter().flat_map(|sort| &sort.names) {
            if !all.contains(spelling) {
                all.push(spelling.clone());
            }
        }
        if all.is_empty() { vec![NameSpelling::default()] } else { all }
    }

    pub fn overlap(&self, one: SortId, other: SortId) -> bool {
        self.sorts[one].overlaps >> other & 1 == 1
    }

    pub(super) fn sorts_with_names(&self, kind: NameKind) -> Sorts {
        let with_kind = (0..self.sorts.len()).filter(|&sort| self.sorts[sort].name_kinds() >> kind & 1 == 1);
        with_kind.fold(0, |sorts, sort| sorts | 1 << sort)
    }

    /// The sort of each part that is a binder.
    pub fn binder_sorts(&self) -> impl Iterator<Item = SortId> {
        self.constructors.iter().flat_map(|it| it.binds.iter().map(|bind| it.parameters[bind.0].sort))
    }

    /// The kinds of name that some form binds.
    pub fn bound_kinds(&self) -> NameKinds {
        self.binder_sorts().fold(0, |kinds, sort| kinds | self.sorts[sort].name_kinds())
    }

    /// The kinds of name that can be free in the sort's terms.
    pub fn free_kinds(&self, sort: SortId) -> NameKinds {
        let part_sorts = |sort: SortId| {
            self.constructors.iter().flat_map(move |constructor| {
                let productions = constructor.productions.iter().filter(move |it| it.0 == sort);
                let parts = productions.flat_map(|it| it.1.iter().zip(&constructor.parameters));
                parts.filter(|(_, parameter)| !parameter.is_label).map(|(&part, _)| part)
            })
        };
        reachable([sort], part_sorts).into_iter().fold(0, |kinds, sort| kinds | self.sorts[sort].name_kinds())
    }

    /// The kinds of bound name that are to some other kind as type variables are to a term's: no term
    /// that they stand for can hold that other.
    pub fn type_level_kinds(&self) -> NameKinds {
        let bound = self.bound_kinds();
        let mut type_level = if bound.count_ones() > 1 { bound } else { 0 };
        for (id, sort) in self.sorts.iter().enumerate() {
            if sort.name_kinds() & type_level != 0 && bound & !self.free_kinds(id) == 0 {
                type_level &= !sort.name_kinds();
            }
        }
        type_level
    }

    /// The sort of a metavariable such as `nv1'` or `e_n`.
    pub fn sort_of_metavariable(&self, word: &str) -> Option<SortId> {
        let stem = word.split('_').next()?.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
        self.sorts.iter().position(|sort| sort.name == stem)
    }

    /// Works out how the sorts relate, once all productions are in.
    pub fn close(&mut self) {
        for sort in 0..self.sorts.len() {
            let produces = |head: &Head| self.constructor(*head).productions.iter().any(|it| it.0 == sort);
            self.sorts[sort].heads = self.heads().filter(produces).collect();
            self.sorts[sort].within = Sorts::MAX;
        }
        let all = 0..self.sorts.len();
        let mask = |test: &dyn Fn(SortId) -> bool| {
            all.clone().filter(|&it| test(it)).fold(0, |bits, it| bits | 1 << it)
        };
        // Inclusion is the greatest fixed point, since sorts are recursive.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for sort in all.clone() {
                let within = self.sorts[sort].within & mask(&|other| self.covers(other, sort));
                let has_variables = self.reaches_variables(sort);
                let overlaps = mask(&|other| self.sorts[sort].may_share_a_term_with(&self.sorts[other]));
                let it = &mut self.sorts[sort];
                changed |= (within, has_variables) != (it.within, it.has_variables);
                (it.within, it.has_variables, it.overlaps) = (within, has_variables, overlaps);
            }
        }
    }

    fn covers(&self, outer: SortId, inner: SortId) -> bool {
        self.sorts[inner].name_kinds() & !self.sorts[outer].name_kinds() == 0
            && self.sorts[inner].heads.iter().map(|&head| self.constructor(head)).all(|constructor| {
                let of = |sort| constructor.productions.iter().filter(move |it| it.0 == sort).map(|it| &it.1);
                of(inner).all(|small| {
                    of(outer).any(|large| {
                        small.iter().zip(large).all(|(&a, &b)| self.sorts[a].within >> b & 1 == 1)
                    })
                })
            })
    }

    fn reaches_variables(&self, sort: SortId) -> bool {
        self.sorts[sort].has(Head::NAME)
            || self.sorts[sort].heads.iter().map(|&head| self.constructor(head)).any(|constructor| {
                let mut parts = constructor.productions.iter().filter(|it| it.0 == sort).flat_map(|it| &it.1);
                parts.any(|&part| self.sorts[part].has_variables)
            })
    }
}
