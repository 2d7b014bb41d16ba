//! A derivation with exactly one wrong step, whose result the steps under it and after it carry forward.

mod replay;
mod slips;

use fastrand::Rng;

use super::candidate::has_chore;
use crate::derive::{NodeId, Run, Tree};
use crate::generate::Grammar;
use crate::rules::{Language, Matcher, Semantics};
use crate::term::{Term, Terms};
use replay::Workshop;

/// How often each step is given a random wrong result before the search gives up.
const ROUNDS: usize = 12;
/// About one slip in this many may be at a root.
const SLIPS_FOR_A_ROOT: usize = 5;

/// What the wrong step does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    Result,
    Branch,
    Operands,
    Binding,
    Capture,
}

const SLIPS: [Slip; 5] = [Slip::Result, Slip::Branch, Slip::Operands, Slip::Binding, Slip::Capture];

impl Slip {
    pub fn description(self) -> &'static str {
        match self {
            Slip::Result => "Its conclusion is not what its premises and its rule give.",
            Slip::Branch => "It takes the wrong branch.",
            Slip::Operands => "It takes the operands the wrong way round.",
            Slip::Binding => "It forgets a binding.",
            Slip::Capture => {
                "It substitutes with no regard for a binder, which captures or hides a variable."
            }
        }
    }
}

pub(super) struct Planted {
    pub tree: Tree,
    pub roots: Vec<NodeId>,
    /// Which of the roots the wrong step is over, and which premise to take at each level from there.
    pub root: usize,
    pub path: Vec<usize>,
    pub slip: Slip,
    /// What that step concludes, and what it should.
    pub wrong: Term,
    pub right: Term,
}

/// A step of the right derivation.
#[derive(Clone)]
struct Site {
    root: usize,
    node: NodeId,
    /// From the root on.
    way: Vec<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    parent: NodeId,
    premise: usize,
}

/// Plants the mistakes of one sheet, so that they differ in kind and in place.
pub(super) struct Planter<'a> {
    language: &'a Language,
    semantics: &'a Semantics,
    rng: Rng,
    planted: Vec<Slip>,
    /// What their wrong steps conclude.
    used: Vec<Term>,
    at_roots: usize,
}

fn sites(run: &Run) -> Vec<Site> {
    let mut sites: Vec<_> =
        run.roots.iter().enumerate().map(|(root, &node)| Site { root, node, way: Vec::new() }).collect();
    let mut next = 0;
    while let Some(site) = sites.get(next).cloned() {
        for (premise, node) in run.tree.premises(site.node).enumerate() {
            let way = [&site.way[..], &[Turn { parent: site.node, premise }]].concat();
            sites.push(Site { root: site.root, node, way });
        }
        next += 1;
    }
    sites
}

impl<'a> Planter<'a> {
    pub fn new(language: &'a Language, semantics: &'a Semantics, seed: u64) -> Planter<'a> {
        Planter {
            language,
            semantics,
            rng: Rng::with_seed(seed),
            planted: Vec::new(),
            used: Vec::new(),
            at_roots: 0,
        }
    }

    pub fn plant(&mut self, run: &Run, terms: &mut Terms) -> Option<Planted> {
        let grammar = Grammar::new(self.language, terms);
        let matcher = Matcher::new(self.language, self.semantics, terms);
        let mut workshop = Workshop {
            run,
            tree: run.tree.clone(),
            matcher,
            grammar,
            used: self.used.clone(),
            rng: self.rng.fork(),
        };
        let mut sites = sites(run);
        self.rng.shuffle(&mut sites);
        // A wrong `1 ⇓ 1` is too easy to see, so it is the last resort.
        let (obvious, mut sites): (Vec<_>, Vec<_>) =
            sites.into_iter().partition(|it| workshop.is_obvious(it.node));
        sites.sort_by_key(|it| it.way.is_empty());
        let (inner, roots) = sites.split_at(sites.partition_point(|it| !it.way.is_empty()));
        let may_be_root = self.at_roots * SLIPS_FOR_A_ROOT <= self.planted.len();
        let mut slips = SLIPS;
        self.rng.shuffle(&mut slips);
        // The kinds that the sheet has least of come first, and any wrong result last.
        slips.sort_by_key(|slip| self.planted.iter().filter(|it| *it == slip).count());
        let usual =
            slips.map(|slip| (slip, if may_be_root && slip != Slip::Result { &sites[..] } else { inner }));
        let resorts =
            [inner, roots, &obvious].map(|sites| std::iter::repeat_n((Slip::Result, sites), ROUNDS));
        let mut tries = usual.into_iter().chain(resorts.into_iter().flatten());
        let first = |(slip, sites): (Slip, &[Site]), workshop: &mut Workshop| {
            sites.iter().find_map(|site| workshop.plant(slip, site))
        };
        let planted = tries.clone().find_map(|it| first(it, &mut workshop)).or_else(|| {
            // A long sheet of a small language must repeat itself.
            workshop.used.clear();
            tries.find_map(|it| first(it, &mut workshop))
        })?;
        self.planted.push(planted.slip);
        self.used.push(planted.wrong);
        self.at_roots += usize::from(planted.path.is_empty());
        Some(planted)
    }
}

impl Workshop<'_> {
    fn is_obvious(&self, node: NodeId) -> bool {
        self.tree.size(node) == 1
            && self.tree.outputs(node).iter().all(|it| self.tree.inputs(node).contains(it))
    }

    fn plant(&mut self, slip: Slip, site: &Site) -> Option<Planted> {
        if self.tree.outputs(site.node).is_empty() {
            if slip != Slip::Result {
                return None;
            }
            let (root, spoilt) = self.misstated(site)?;
            return Some(self.planted(vec![root], spoilt, slip, site));
        }
        let right = self.conclusion(site.node);
        for spoilt in self.spoilt(slip, site.node) {
            let wrong = self.conclusion(spoilt);
            if !self.matcher.same(right, wrong)
                && !self.used.contains(&wrong)
                && (has_chore(right, self.matcher.terms) || !has_chore(wrong, self.matcher.terms))
                && !self.follows_by_any(spoilt)
                && let Some(roots) = self.carried(spoilt, site)
            {
                return Some(self.planted(roots, spoilt, slip, site));
            }
        }
        None
    }

    fn planted(&mut self, roots: Vec<NodeId>, spoilt: NodeId, slip: Slip, site: &Site) -> Planted {
        let [wrong, right] = [spoilt, site.node].map(|it| self.conclusion(it));
        let path = site.way.iter().map(|it| it.premise).collect();
        Planted { tree: std::mem::take(&mut self.tree), roots, root: site.root, path, slip, wrong, right }
    }
}
