//! What is set in aligned rows: the legend, a grammar, a chain of steps, and lists of formulas.

use super::line::{Gap, Line, Role, widest};
use super::metrics::{Face, Metrics, Size};
use super::names::Definition;
use super::speller::Speller;
use crate::derive::TermKind;
use crate::phrase::{PhraseId, Piece, Style};
use crate::render::document::{Graph, GraphTerm, Link, Production};

/// The word before a legend.
pub(crate) const WHERE: &str = "where";
/// In ems. On a narrower page the descriptions of a grammar would leave no room for its alternatives.
const NARROWEST_WITH_DESCRIPTIONS: f64 = 28.0;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub kind: TableKind,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableKind {
    Legend,
    /// Each row but the first has the same arrow for its sign.
    Chain,
    Plain,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub lead: Line,
    /// A relation, between the lead and the body.
    pub sign: Line,
    pub body: Vec<Line>,
    /// Beside the body's last line.
    pub note: Option<Note>,
}

impl Row {
    pub fn body_width(&self) -> f64 {
        widest(&self.body)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// With the number of the step that uses it, in a chain.
    Rule {
        number: Option<usize>,
        name: String,
    },
    Words(String),
}

impl Table {
    pub fn is_legend(&self) -> bool {
        self.kind == TableKind::Legend
    }

    /// What the word before a legend takes.
    pub fn opener_width(&self, metrics: &Metrics) -> f64 {
        if self.is_legend() { metrics.words(WHERE) + metrics.em } else { 0.0 }
    }

    /// The width of the widest of some part of the rows.
    pub fn widest(&self, part: impl Fn(&Row) -> f64) -> f64 {
        self.rows.iter().map(part).fold(0.0, f64::max)
    }
}

impl Speller<'_> {
    fn sign(&mut self, sign: Piece) -> Line {
        let mut line = self.line(&[sign]);
        line.atoms.iter_mut().for_each(|it| it.role = Role::Relation);
        line
    }

    fn plain_sign(&mut self, text: &str) -> Line {
        let token = self.token(Style::Math, text);
        self.sign(Piece::Token(token))
    }

    /// What the other columns leave for the bodies.
    fn room_for_bodies(&self, table: &Table) -> f64 {
        let metrics = self.metrics;
        let note = |row: &Row| match &row.note {
            Some(Note::Rule { number, name }) => {
                metrics.note_gap() + number.map_or(0.0, |it| metrics.number(it)) + metrics.name(name)
            }
            Some(Note::Words(words)) => metrics.note_gap() + metrics.words(words),
            None => 0.0,
        };
        let opener = table.opener_width(metrics);
        // Plain text puts brackets around a redex.
        let has_redex =
            table.rows.iter().flat_map(|it| &it.body).flat_map(|it| &it.atoms).any(|it| it.is_marked);
        let brackets = if has_redex && metrics.face == Face::Terminal { 4.0 } else { 0.0 };
        let others = table.widest(|it| it.lead.width) + table.widest(|it| it.sign.width) + table.widest(note);
        metrics.width - opener - brackets - others - 2.0 * metrics.space(Gap::Thick, Size::Normal)
    }

    /// Breaks the bodies, each of which is one line so far.
    fn fitted(&mut self, mut table: Table) -> Table {
        let room = self.room_for_bodies(&table);
        for row in &mut table.rows {
            row.body = row.body.pop().map(|line| self.broken(line, room)).unwrap_or_default();
        }
        table
    }

    /// As many formulas on each row as fit.
    fn flowed(&mut self, formulas: &[PhraseId], separator: Option<&str>, room: f64) -> Vec<Vec<Line>> {
        let gap = if separator.is_some() { Gap::Thick } else { Gap::Wide };
        let mut rows = Vec::<Vec<Line>>::new();
        for &formula in formulas {
            let next = self.line_with(&[Piece::Phrase(formula)], Some(formula), Size::Normal);
            if let Some([line]) = rows.last_mut().map(|it| &mut it[..]) {
                let mut more = separator.map(|it| self.plain_sign(it)).unwrap_or_default();
                self.append(&mut more, gap, next.clone());
                if line.width + self.metrics.space(gap, Size::Normal) + more.width <= room {
                    self.append(line, gap, more);
                    continue;
                }
            }
            rows.push(self.broken(next, room));
        }
        rows
    }

    pub(super) fn legend(&mut self, definitions: &[&Definition]) -> Table {
        let row = |definition: &&Definition| Row {
            lead: self.line(&[Piece::Token(definition.name)]),
            sign: self.plain_sign("="),
            body: vec![self.line(&definition.body)],
            note: None,
        };
        let rows = definitions.iter().map(row).collect();
        self.fitted(Table { kind: TableKind::Legend, rows })
    }

    /// Each group of formulas starts a new row. They have no names in them.
    pub(super) fn formulas(&mut self, groups: &[Vec<PhraseId>]) -> Table {
        let room = self.metrics.width - self.metrics.em;
        let bodies = groups.iter().flat_map(|it| self.flowed(it, None, room));
        Table { kind: TableKind::Plain, rows: bodies.map(|body| Row { body, ..Row::default() }).collect() }
    }

    pub(super) fn grammar(&mut self, productions: &[Production]) -> Table {
        let has_notes = self.metrics.width > NARROWEST_WITH_DESCRIPTIONS * self.metrics.em;
        let start = |production: &Production| Row {
            lead: self.line(&[Piece::Phrase(production.sort)]),
            sign: self.plain_sign("::="),
            body: Vec::new(),
            note: production.description.clone().filter(|_| has_notes).map(Note::Words),
        };
        let mut starts = Table { kind: TableKind::Plain, rows: productions.iter().map(start).collect() };
        if self.room_for_bodies(&starts) < self.metrics.width / 3.0 {
            starts.rows.iter_mut().for_each(|it| it.note = None);
        }
        let room = self.room_for_bodies(&starts);
        let mut rows = Vec::new();
        for (production, start) in productions.iter().zip(starts.rows) {
            let mut start = Some(start);
            for body in self.flowed(&production.alternatives, Some("|"), room) {
                let row =
                    start.take().unwrap_or_else(|| Row { sign: self.plain_sign("|"), ..Row::default() });
                rows.push(Row { body, ..row });
            }
        }
        Table { kind: TableKind::Plain, rows }
    }

    /// The first term has no names in it, if it is `program`.
    pub(super) fn chain(&mut self, links: &[Link], program: Option<PhraseId>) -> Table {
        let row = |(number, link): (usize, &Link)| Row {
            sign: link.arrow.map(|it| self.sign(it)).unwrap_or_default(),
            body: vec![self.line_with(
                &[Piece::Phrase(link.term)],
                program.filter(|_| number == 0),
                Size::Normal,
            )],
            note: link.rule.as_ref().map(|rule| Note::Rule { number: Some(number), name: rule.clone() }),
            ..Row::default()
        };
        let rows = links.iter().enumerate().map(row).collect();
        self.fitted(Table { kind: TableKind::Chain, rows })
    }

    /// Each term of a graph, then its steps.
    pub(super) fn listed_graph(&mut self, graph: &Graph) -> Table {
        let mut edges = graph.edges.iter().peekable();
        let arrow = Piece::Token(self.token(Style::Math, if self.metrics.ascii { "->" } else { "→" }));
        let mut rows = Vec::new();
        for (index, &GraphTerm { phrase, kind }) in graph.terms.iter().enumerate() {
            rows.push(Row {
                lead: self.single(Style::Word, &format!("[{index}]")),
                body: vec![self.line(&[Piece::Phrase(phrase)])],
                note: (kind != TermKind::Reducible)
                    .then(|| Note::Words(format!("({kind:?})").to_lowercase())),
                ..Row::default()
            });
            while let Some(edge) = edges.next_if(|edge| edge.from == index) {
                let to = Piece::Token(self.token(Style::Word, &format!("[{}]", edge.to)));
                let body = self.line(&[
                    arrow,
                    Piece::Space,
                    to,
                    Piece::Space,
                    Piece::Phrase(graph.terms[edge.to].phrase),
                ]);
                rows.push(Row {
                    body: vec![body],
                    note: Some(Note::Rule { number: None, name: edge.rule.clone() }),
                    ..Row::default()
                });
            }
        }
        self.fitted(Table { kind: TableKind::Plain, rows })
    }
}
