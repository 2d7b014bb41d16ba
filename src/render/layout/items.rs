//! The order of things on the page: each main tree, then its legend, then its parts.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxes::{BoxId, Top, TreeBox};
use super::line::Line;
use super::speller::Speller;
use super::tables::Table;
use super::{Graphs, Layout, is_shown_whole};
use crate::phrase::{Piece, TokenId};
use crate::render::document::{Block, Graph, GraphTerm, ShownId};

/// What share of the width a term of a drawn graph may take.
const GRAPH_TERM: f64 = 0.6;

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Heading(String),
    Paragraph(String),
    /// Words that are no part of a proof.
    Remark(String),
    Table(Table),
    Tree {
        title: Option<Title>,
        root: BoxId,
    },
    /// Side by side.
    Rules(Vec<BoxId>),
}

/// A graph that the writer draws, before the items.
pub(crate) struct DrawnGraph {
    pub graph: Graph,
    /// The lines of each of its terms.
    pub terms: Vec<Vec<Line>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Title {
    /// The name of a part that is cut out.
    Part(Line),
    /// Which step of a trace it is, from 1.
    Step(usize),
}

struct Lister<'a> {
    speller: Speller<'a>,
    boxes: &'a [TreeBox],
    part_names: &'a mut FxHashMap<BoxId, Line>,
    items: &'a mut Vec<Item>,
    is_seen: FxHashSet<BoxId>,
    /// The names that no legend has had yet, each with its place among the definitions.
    undefined: FxHashMap<TokenId, usize>,
    /// Those that the next legend must have.
    due: BTreeSet<usize>,
}

pub(super) fn add_all(layout: &mut Layout, box_of: impl Fn(ShownId) -> BoxId, graphs: Graphs) {
    let Layout { document, metrics, boxes, part_names, graph: drawn, items, names, widths } = layout;
    let of_run = |block: &Block| match block {
        Block::Run(run) => {
            (run.program.filter(|&it| is_shown_whole(it, document, metrics)), document.remarks(run))
        }
        _ => (None, Vec::new()),
    };
    let runs: Vec<_> = document.blocks.iter().map(of_run).collect();
    let mut lister = Lister {
        speller: Speller::new(&mut document.phrases, metrics, names, widths),
        boxes,
        part_names,
        items,
        is_seen: FxHashSet::default(),
        undefined: names.definitions.iter().enumerate().map(|(index, it)| (it.name, index)).collect(),
        due: BTreeSet::new(),
    };
    for (block, (program, remarks)) in document.blocks.iter().zip(runs) {
        match block {
            Block::Heading(text) => lister.items.push(Item::Heading(text.clone())),
            Block::Paragraph(text) => lister.items.push(Item::Paragraph(text.clone())),
            Block::Formulas(formulas) => lister.table(|it| it.formulas(std::slice::from_ref(formulas))),
            Block::Functions(functions) => lister.table(|it| it.formulas(functions)),
            Block::Grammar(productions) => lister.table(|it| it.grammar(productions)),
            Block::Rules(rules) => lister.rules(rules.iter().map(|&it| box_of(it))),
            Block::Run(run) if !run.chain.is_empty() => {
                // The first term has its redex marked, so it is another phrase than the program.
                lister.table(|it| it.chain(&run.chain, program.map(|_| run.chain[0].term)))
            }
            Block::Run(run) => {
                for (index, &root) in run.roots.iter().enumerate() {
                    lister.tree(box_of(root), run.is_numbered().then_some(Title::Step(index + 1)));
                }
            }
            Block::Graph(graph) if graphs == Graphs::Listed => lister.table(|it| it.listed_graph(graph)),
            Block::Graph(graph) => *drawn = Some(lister.graph(graph)),
        }
        lister.items.extend(remarks.into_iter().map(Item::Remark));
    }
}

impl Lister<'_> {
    fn note_names<'l>(&mut self, lines: impl IntoIterator<Item = &'l Line>) {
        for atom in lines.into_iter().flat_map(|it| &it.atoms) {
            self.due.extend(self.undefined.remove(&atom.token));
        }
    }

    /// Defines the names that have been used, and those that their definitions use.
    fn legend(&mut self) {
        let mut definitions = Vec::new();
        while let Some(index) = self.due.pop_last() {
            let definition = &self.speller.names.definitions[index];
            let body = self.speller.line(&definition.body);
            self.note_names([&body]);
            definitions.push(definition);
        }
        definitions.reverse();
        if !definitions.is_empty() {
            self.items.push(Item::Table(self.speller.legend(&definitions)));
        }
    }

    fn table(&mut self, make: impl FnOnce(&mut Speller) -> Table) {
        let table = make(&mut self.speller);
        self.note_names(table.rows.iter().flat_map(|it| &it.body));
        self.items.extend((!table.rows.is_empty()).then_some(Item::Table(table)));
        self.legend();
    }

    /// Parts are numbered as a reader meets them, and follow in that order.
    fn tree(&mut self, root: BoxId, title: Option<Title>) {
        self.items.push(Item::Tree { title, root });
        let mut parts = Vec::new();
        let mut waiting = VecDeque::from([root]);
        while let Some(next) = waiting.pop_front() {
            let mut pending = vec![next];
            while let Some(id) = pending.pop() {
                if !self.is_seen.insert(id) {
                    continue;
                }
                let tree = &self.boxes[id];
                self.note_names(tree.lines.iter());
                match tree.top {
                    Top::Bar { ref label, .. } => self.note_names(&label.conditions),
                    Top::Name(part) if !self.part_names.contains_key(&part) => {
                        let name = self.speller.part_name(self.part_names.len() + 1);
                        self.part_names.insert(part, name.clone());
                        parts.push(Item::Tree { title: Some(Title::Part(name)), root: part });
                        waiting.push_back(part);
                    }
                    _ => {}
                }
                pending.extend(tree.above().into_iter().rev());
            }
        }
        self.legend();
        self.items.append(&mut parts);
    }

    /// As many on each row as fit.
    fn rules(&mut self, rules: impl Iterator<Item = BoxId>) {
        let metrics = self.speller.metrics;
        let mut room = 0.0;
        for rule in rules {
            let width = self.boxes[rule].outline.width;
            match self.items.last_mut() {
                Some(Item::Rules(row)) if width <= room && metrics.cuts() => row.push(rule),
                _ => {
                    self.items.push(Item::Rules(vec![rule]));
                    room = metrics.width;
                }
            }
            room -= width + metrics.rule_gap();
        }
    }

    fn graph(&mut self, graph: &Graph) -> DrawnGraph {
        let room = GRAPH_TERM * self.speller.metrics.width;
        let lines = |term: &GraphTerm| {
            let line = self.speller.line(&[Piece::Phrase(term.phrase)]);
            self.speller.broken(line, room)
        };
        let terms: Vec<_> = graph.terms.iter().map(lines).collect();
        self.note_names(terms.iter().flatten());
        self.legend();
        DrawnGraph { graph: graph.clone(), terms }
    }
}
