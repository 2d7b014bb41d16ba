//! The one layout pass: name long terms, cut out sub-derivations, stack and break, and do no more
//! of each than the width needs. A format takes part by measuring: see [`Metrics`].

mod breaking;
mod cut;
mod draw;
mod names;

pub(crate) use cut::LARGEST_GROUP;
pub(crate) use draw::{Ink, draw};

use super::document::{Block, Document, ShownId, ShownRun, StepShape};
use crate::base::error::Result;
use crate::derive::TermKind;
use crate::phrase::{PhraseId, Piece, Style, Token, TokenId};

/// How much of the width a line of the grammar may fill.
const GRAMMAR_FILL: f64 = 0.95;

/// All lengths are in the format's own unit.
pub(crate) struct Metrics<'a> {
    pub token: &'a dyn Fn(&Token) -> f64,
    /// With the space before it.
    pub label: &'a dyn Fn(&str) -> f64,
    pub space: f64,
    /// Between premises.
    pub gap: f64,
    /// What a bar adds to the width of what it spans.
    pub overhang: f64,
    pub line_height: f64,
    pub bar_height: f64,
    /// Whether a bar spans its premises' whole trees, rather than their conclusions.
    pub spans_trees: bool,
    /// Infinite where nothing is to be named, cut or broken.
    pub width: f64,
    /// Of one figure. It also keeps trees within TeX's limits on nesting.
    pub height: f64,
    /// A graph drawing has names and broken lines, but needs no cuts.
    pub cuts: bool,
    pub ascii: bool,
    /// Whether labels are written in capitals where the document wants small ones.
    pub capitals: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// With whether it is part of a redex.
    Token(TokenId, bool),
    Space,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub atoms: Vec<Atom>,
    pub width: f64,
}

/// A step with its bar, or a stack of premises that have none, perhaps under some that do.
#[derive(Clone, Debug, Default)]
pub(crate) struct TreeBox {
    /// Each row is some lines side by side. A conclusion has one in each row.
    pub rows: Vec<Vec<Line>>,
    pub has_bar: bool,
    pub label: Option<String>,
    pub is_wrong: bool,
    pub premises: Vec<Column>,
    pub width: f64,
    pub height: f64,
    pub bar: Extent,
    pub text: Extent,
}

/// A box over a bar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub node: usize,
    /// From the left of the box that it is in.
    pub offset: f64,
}

/// Where something starts and ends, from the left of its box.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub left: f64,
    pub right: f64,
}

impl Extent {
    fn up_to(right: f64) -> Extent {
        Extent { left: 0.0, right }
    }

    fn around(middle: f64, length: f64) -> Extent {
        Extent { left: middle - length / 2.0, right: middle + length / 2.0 }
    }

    pub fn length(self) -> f64 {
        self.right - self.left
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Heading(String),
    Paragraph(String),
    /// Words that are no part of a proof.
    Remark(String),
    /// One thing broken over lines, and a rule's name to set beside it.
    Lines(Vec<Line>, Option<String>),
    /// Trees side by side, under the name of the cut-out derivation that they are, if any.
    Figure(Option<Line>, Vec<usize>),
}

pub(crate) struct Layout {
    pub document: Document,
    pub nodes: Vec<TreeBox>,
    pub items: Vec<Item>,
}

impl Layout {
    pub fn token(&self, id: TokenId) -> &Token {
        self.document.phrases.token(id)
    }

    /// A line as plain text, where a name's number is a subscript.
    pub fn text(&self, line: &Line) -> String {
        line.atoms
            .iter()
            .map(|atom| if let Atom::Token(id, _) = atom { self.token(*id).text.as_str() } else { " " })
            .collect()
    }
}

struct Pass<'a> {
    metrics: &'a Metrics<'a>,
    layout: Layout,
    /// By phrase, with names in place of what they stand for.
    widths: Vec<f64>,
    names: rustc_hash::FxHashMap<PhraseId, TokenId>,
    /// The named phrases that have been used, in that order.
    used: Vec<PhraseId>,
    namer: names::Namer,
    cuts: cut::Cuts,
}

pub(crate) fn lay_out(document: Document, metrics: &Metrics) -> Result<Layout> {
    let mut pass = Pass {
        metrics,
        layout: Layout { document, nodes: Vec::new(), items: Vec::new() },
        widths: Vec::new(),
        names: Default::default(),
        used: Vec::new(),
        namer: names::Namer::default(),
        cuts: cut::Cuts::default(),
    };
    pass.choose_names()?;
    let blocks = std::mem::take(&mut pass.layout.document.blocks);
    blocks.iter().for_each(|block| pass.block(block));
    pass.legend();
    pass.layout.document.blocks = blocks;
    Ok(pass.layout)
}

impl Pass<'_> {
    fn push_lines(&mut self, pieces: &[Piece], rule: Option<&str>) {
        let label = rule.map(|rule| self.label_text(rule));
        let room = self.metrics.width
            - label.as_deref().map_or(0.0, |it| (self.metrics.label)(it) + self.metrics.gap);
        let lines = self.lines(pieces, room);
        self.layout.items.push(Item::Lines(lines, label));
    }

    fn styled(&mut self, style: Style, text: &str) -> Piece {
        self.layout.document.phrases.styled(style, text)
    }

    fn label_text(&self, rule: &str) -> String {
        if self.metrics.capitals { self.layout.document.label(rule) } else { rule.to_owned() }
    }

    fn block(&mut self, block: &Block) {
        match block {
            Block::Heading(text) => self.layout.items.push(Item::Heading(text.clone())),
            Block::Paragraph(text) => self.layout.items.push(Item::Paragraph(text.clone())),
            Block::Formulas(formulas) => {
                formulas.iter().for_each(|&it| self.push_lines(&[Piece::Phrase(it)], None))
            }
            Block::Grammar(productions) => productions.iter().for_each(|it| self.production(it)),
            Block::Rules(rules) => self.rules(rules),
            Block::Run(run) => self.run(run),
            Block::Graph(graph) => self.graph(graph),
        }
    }

    /// A line breaks between alternatives, where it can.
    fn production(&mut self, production: &super::document::Production) {
        let [is, or] = ["::=", "|"].map(|text| self.styled(Style::Math, text));
        let mut pieces = vec![Piece::Phrase(production.sort), Piece::Space, is];
        for (index, &alternative) in production.alternatives.iter().enumerate() {
            let next = [Piece::Space, or, Piece::Space, Piece::Phrase(alternative)];
            if index > 0 && self.width_of(&pieces) + self.width_of(&next) > self.metrics.width * GRAMMAR_FILL
            {
                self.push_lines(&std::mem::replace(&mut pieces, vec![Piece::Space; 3]), None);
            }
            pieces.extend(&next[if index == 0 { 2 } else { 0 }..]);
        }
        let words = production.description.as_ref().map(|it| self.styled(Style::Word, &format!("({it})")));
        let words: Vec<_> =
            words.into_iter().flat_map(|words| [Piece::Space, Piece::Space, Piece::Space, words]).collect();
        if self.width_of(&pieces) + self.width_of(&words) < self.metrics.width * GRAMMAR_FILL {
            pieces.extend(words);
        }
        self.push_lines(&pieces, None);
    }

    fn rules(&mut self, rules: &[ShownId]) {
        let mut room = f64::NEG_INFINITY;
        for &rule in rules {
            let node = self.tree(rule);
            let width = self.layout.nodes[node].width + 2.0 * self.metrics.gap;
            match self.layout.items.last_mut() {
                Some(Item::Figure(_, row)) if width <= room && room.is_finite() => {
                    row.push(node);
                    room -= width;
                }
                _ => {
                    self.layout.items.push(Item::Figure(None, vec![node]));
                    room = self.metrics.width - width + 2.0 * self.metrics.gap;
                }
            }
        }
    }

    fn run(&mut self, run: &ShownRun) {
        run.chain.iter().for_each(|link| self.push_lines(&[Piece::Phrase(link.term)], link.rule.as_deref()));
        let roots = if run.chain.is_empty() { &run.roots[..] } else { &[] };
        for &root in roots {
            let node = self.tree(root);
            self.show_cuts();
            self.layout.items.push(Item::Figure(None, vec![node]));
        }
        let remarks = self.layout.document.remarks(run);
        self.layout.items.extend(remarks.into_iter().map(Item::Remark));
    }

    /// Each term, then its steps.
    fn graph(&mut self, graph: &super::document::Graph) {
        let mut edges = graph.edges.iter().peekable();
        let arrow = self.styled(Style::Math, if self.metrics.ascii { "->" } else { "→" });
        for (index, &(term, kind)) in graph.terms.iter().enumerate() {
            let number = self.styled(Style::Word, &format!("[{index}]"));
            let kind = (kind != TermKind::Reducible)
                .then(|| self.styled(Style::Word, &format!("({kind:?})").to_lowercase()));
            let kind = kind.into_iter().flat_map(|kind| [Piece::Space, Piece::Space, kind]);
            self.push_lines(
                &[number, Piece::Space, Piece::Phrase(term)].into_iter().chain(kind).collect::<Vec<_>>(),
                None,
            );
            while let Some(edge) = edges.next_if(|edge| edge.from == index) {
                let to = self.styled(Style::Word, &format!("[{}]", edge.to));
                let step = [arrow, Piece::Space, to, Piece::Space, Piece::Phrase(graph.terms[edge.to].0)];
                self.push_lines(&[&[Piece::Space; 4][..], &step].concat(), Some(&edge.rule));
            }
        }
    }

    /// What stands beside a step's bar.
    fn label(&self, step: ShownId) -> Option<String> {
        let step = &self.layout.document.steps[step];
        let name = if step.shape == StepShape::Hole {
            Some("?".to_owned())
        } else {
            step.rule.as_deref().map(|it| self.label_text(it))
        };
        match step.mistake {
            Some(_) => Some(name.map_or_else(|| "!".to_owned(), |name| name + " !")),
            None => name,
        }
    }
}
