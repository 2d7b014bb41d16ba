//! Programs that reach the rules: those that ran well are kept, and new ones are bred from them.

use std::collections::BTreeMap;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::grammar::Grammar;
use crate::rules::Language;
use crate::term::{Head, SortId, Term, Terms};

const KEPT_FOR_EACH: usize = 24;
/// After this many tries that give nothing new, the language is taken to have no more programs.
const PATIENCE: usize = 2_000;

pub(crate) struct Generator<'a> {
    pub grammar: Grammar<'a>,
    pub rng: Rng,
    sort: SortId,
    largest: u32,
    seen: FxHashSet<Term>,
    /// By a trait such as a rule that they used, so that a rare one is bred from as often as a common one.
    kept: BTreeMap<usize, Vec<Term>>,
    favoured: Vec<Term>,
}

/// A sub-term, and what may stand in its place.
struct Site {
    term: Term,
    /// The site around it, and its position there.
    within: Option<(usize, usize)>,
    sort: SortId,
    scope: Vec<Term>,
}

impl<'a> Generator<'a> {
    pub fn new(
        language: &'a Language,
        sort: SortId,
        largest: u32,
        seed: u64,
        terms: &mut Terms,
    ) -> Generator<'a> {
        Generator {
            grammar: Grammar::new(language, terms),
            rng: Rng::with_seed(seed),
            sort,
            largest,
            seen: Default::default(),
            kept: Default::default(),
            favoured: Vec::new(),
        }
    }

    /// A closed program that it has not given before.
    pub fn next(&mut self, terms: &mut Terms) -> Option<Term> {
        (0..PATIENCE).find_map(|_| {
            let term = self.attempt(terms)?;
            (terms.size(term) <= self.largest && self.is_program(term, terms) && self.seen.insert(term))
                .then_some(term)
        })
    }

    /// To be bred from. The caller numbers the traits as it likes.
    pub fn keep(&mut self, term: Term, traits: impl IntoIterator<Item = usize>) {
        for it in traits {
            admit(term, self.kept.entry(it).or_default(), &mut self.rng);
        }
    }

    /// An endless loop may be one change away from a loop that ends.
    pub fn keep_endless(&mut self, term: Term) {
        self.keep(term, [usize::MAX]);
    }

    /// Half of what follows is bred from the favoured programs.
    pub fn favour(&mut self, term: Term) {
        admit(term, &mut self.favoured, &mut self.rng);
    }

    fn is_program(&self, term: Term, terms: &Terms) -> bool {
        terms.is_a(term, self.sort)
            && !self.grammar.is_open(term, terms)
            && terms.sub_terms(term).all(|it| terms.repeated_label(it).is_none())
    }

    fn any_kept(&mut self) -> Option<Term> {
        let bucket = self.rng.choice(self.kept.values())?;
        self.rng.choice(bucket).copied()
    }

    fn attempt(&mut self, terms: &mut Terms) -> Option<Term> {
        let parent = match self.rng.u8(..8) {
            0..2 => None,
            2..6 if !self.favoured.is_empty() => self.rng.choice(&self.favoured).copied(),
            _ => self.any_kept(),
        };
        let Some(mut term) = parent else {
            return self.grammar.term(self.sort, self.rng.u32(1..14), &[], &mut self.rng, terms);
        };
        for _ in 0..self.rng.u8(1..=3) {
            term = self.mutate(term, terms)?;
        }
        Some(term)
    }

    fn mutate(&mut self, term: Term, terms: &mut Terms) -> Option<Term> {
        let sites = self.sites(term, terms);
        let index = if self.rng.u8(..5) == 0 { 0 } else { self.rng.usize(..sites.len()) };
        let Site { term: old, sort, ref scope, .. } = sites[index];
        let new = match self.rng.u8(..10) {
            0..4 => self.grammar.around(old, sort, scope, &mut self.rng, terms),
            4..6 => self.any_kept().filter(|&other| index > 0 && terms.is_a(other, sort)),
            6 => self.rng.choice(&sites).map(|it| it.term).filter(|&other| terms.is_a(other, sort)),
            7 => self.grammar.term(sort, 1, scope, &mut self.rng, terms),
            _ => None,
        };
        let new = new.or_else(|| self.grammar.term(sort, self.rng.u32(1..6), scope, &mut self.rng, terms))?;
        Some(replace(&sites, index, new, terms)).filter(|&it| terms.size(it) <= 2 * self.largest)
    }

    /// Every place but labels and the links of sequences, outermost first.
    fn sites(&self, term: Term, terms: &Terms) -> Vec<Site> {
        let mut sites = vec![Site { term, within: None, sort: self.sort, scope: Vec::new() }];
        let mut next = 0;
        while let Some(&Site { term, sort, .. }) = sites.get(next) {
            let constructor = terms.constructor(term);
            let fits = |parts: &[SortId]| {
                parts.iter().zip(terms.parts(term)).all(|(&sort, &it)| terms.is_a(it, sort))
            };
            let form =
                self.grammar.forms(sort).iter().find(|it| it.head == terms.head(term) && fits(&it.parts));
            let mut position = 0;
            for (place, (parameter, &part)) in
                constructor.parameters.iter().zip(terms.parts(term)).enumerate()
            {
                let binders = constructor.binds.iter().filter(|bind| bind.1 == place);
                let bound = binders.flat_map(|bind| terms.binder_names(term, bind.0));
                let scope: Vec<_> = sites[next].scope.iter().copied().chain(bound).collect();
                let sort = form.map_or(parameter.sort, |form| form.parts[place]);
                for term in spread(part, terms) {
                    if !parameter.is_label {
                        sites.push(Site { term, within: Some((next, position)), sort, scope: scope.clone() });
                    }
                    position += 1;
                }
            }
            next += 1;
        }
        sites
    }

    /// A program for which `holds` is true, as it is for `term`, and that no one change makes smaller.
    pub fn shrink(
        &self,
        mut term: Term,
        terms: &mut Terms,
        mut holds: impl FnMut(Term, &mut Terms) -> bool,
    ) -> Term {
        let mut tried = FxHashSet::default();
        'smaller: loop {
            let sites = self.sites(term, terms);
            for index in 0..sites.len() {
                if terms.size(sites[index].term) == 1 {
                    continue;
                }
                for simpler in self.simpler(&sites[index], terms) {
                    let whole = replace(&sites, index, simpler, terms);
                    let is_smaller = terms.size(whole) < terms.size(term) && self.is_program(whole, terms);
                    if is_smaller && tried.insert(whole) && holds(whole, terms) {
                        term = whole;
                        continue 'smaller;
                    }
                }
            }
            return term;
        }
    }

    /// Leaves, its own sub-terms, and itself with an item less; the smallest first.
    fn simpler(&self, site: &Site, terms: &mut Terms) -> Vec<Term> {
        let mut rng = Rng::with_seed(site.term.0.into());
        let mut found: Vec<_> =
            (0..12).filter_map(|_| self.grammar.term(site.sort, 1, &site.scope, &mut rng, terms)).collect();
        found.extend(terms.sub_terms(site.term).filter(|&it| !is_sequence(it, terms)));
        let parts = terms.parts(site.term).to_vec();
        for (place, &part) in parts.iter().enumerate() {
            let items: Vec<_> = terms.items(part).collect();
            let fewest = terms.constructor(site.term).parameters[place].sequence.unwrap_or(0);
            if items.len() <= fewest {
                continue;
            }
            for left_out in 0..items.len() {
                let mut parts = parts.clone();
                parts[place] =
                    terms.sequence(&[&items[..left_out], &items[left_out + 1..]].concat(), Term::NIL);
                found.push(terms.make(terms.head(site.term), &parts));
            }
        }
        found.retain(|&it| terms.is_a(it, site.sort) && terms.size(it) < terms.size(site.term));
        found.sort_by_key(|&it| terms.size(it));
        found
    }
}

fn admit(term: Term, bucket: &mut Vec<Term>, rng: &mut Rng) {
    if bucket.len() == KEPT_FOR_EACH {
        bucket.swap_remove(rng.usize(..KEPT_FOR_EACH));
    }
    bucket.push(term);
}

fn is_sequence(term: Term, terms: &Terms) -> bool {
    matches!(terms.head(term), Head::NIL | Head::CONS)
}

/// A sequence's items, or else the term itself.
fn spread(term: Term, terms: &Terms) -> Vec<Term> {
    if is_sequence(term, terms) { terms.items(term).collect() } else { vec![term] }
}

/// The whole program, with `new` at one site.
fn replace(sites: &[Site], mut index: usize, mut new: Term, terms: &mut Terms) -> Term {
    while let Some((outer, position)) = sites[index].within {
        let mut parts = terms.parts(sites[outer].term).to_vec();
        let mut start = 0;
        for part in &mut parts {
            let mut items = spread(*part, terms);
            if let Some(item) = position.checked_sub(start).and_then(|it| items.get_mut(it)) {
                *item = new;
                *part = if is_sequence(*part, terms) { terms.sequence(&items, Term::NIL) } else { new };
            }
            start += items.len();
        }
        (index, new) = (outer, terms.make(terms.head(sites[outer].term), &parts));
    }
    new
}
