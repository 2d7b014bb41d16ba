//! The layout's boxes as data, for a script to draw.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::base::error::Result;
use crate::phrase::{PhraseId, TokenId};
use crate::render::Page;
use crate::render::document::{Document, ShownId, StepShape};
use crate::render::font::{Level, Run, Shape, name_runs, runs};
use crate::render::layout::{
    BoxId, Face, Fit, Graphs, Item, Layout, Line, Metrics, Note, Table, TableKind, Title, Top, lay_out,
};

/// How many times as wide as a page a window is.
const WINDOW: f64 = 1.4;

/// `templates/page/formulas.js` has the same types.
#[derive(Default, Serialize)]
pub(crate) struct Drawing {
    small_capitals: bool,
    tokens: Vec<TokenData>,
    lines: Vec<LineData>,
    steps: Vec<StepData>,
    sections: Vec<Section>,
}

/// Some text, and the class that sets it.
type RunData = (String, &'static str);

#[derive(Serialize)]
struct TokenData {
    runs: Vec<RunData>,
    /// The line that a name stands for.
    meaning: Option<usize>,
}

#[derive(Serialize)]
struct LineData {
    /// Each is a token, and the gap before it in eighteenths of an em.
    atoms: Vec<(usize, u8)>,
    /// The first atom of a redex, and the one after its last.
    redex: Option<(usize, usize)>,
}

#[derive(Default, Serialize)]
struct StepData {
    conclusion: Vec<usize>,
    name: Vec<RunData>,
    has_bar: bool,
    is_hole: bool,
    /// The line beside the name.
    conditions: Option<usize>,
    premises: Vec<usize>,
    mistake: Option<String>,
    /// Which step of a hand-written proof it is.
    written: Option<usize>,
    /// The step that shows its rule, and what each metavariable stands for.
    rule: Option<usize>,
    bindings: Vec<(usize, usize)>,
}

#[derive(Serialize)]
struct RowData {
    lead: usize,
    sign: usize,
    body: Vec<usize>,
    rule: Vec<RunData>,
    words: Option<String>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Section {
    Heading {
        text: String,
    },
    Paragraph {
        text: String,
    },
    Table {
        is_legend: bool,
        /// Whether it is the terms of a trace.
        is_chain: bool,
        rows: Vec<RowData>,
    },
    /// A tree, or the steps of a trace.
    Figure {
        roots: Vec<usize>,
    },
    Rules {
        roots: Vec<usize>,
    },
    /// SVG, which the page shows as an image.
    Picture {
        svg: String,
    },
}

/// Gives each token, line and step its index once.
struct Collector {
    layout: Layout,
    data: Drawing,
    tokens: FxHashMap<TokenId, usize>,
    phrases: FxHashMap<PhraseId, usize>,
    boxes: FxHashMap<BoxId, usize>,
    rules: FxHashMap<ShownId, usize>,
}

fn run_data(run: Run) -> RunData {
    let class = match (run.level, run.shape) {
        (Level::Lowered, _) => "lowered",
        (Level::Raised, _) => "raised",
        (_, Shape::Sans) => "keyword",
        (_, Shape::Italic) => "italic",
        (_, Shape::Typewriter) => "string",
        (_, Shape::Formula) => "sign",
        _ => "upright",
    };
    (run.text, class)
}

fn name_data(name: Option<&str>) -> Vec<RunData> {
    name.into_iter().flat_map(|it| name_runs(it, Shape::Upright)).map(run_data).collect()
}

impl Collector {
    fn token(&mut self, id: TokenId) -> usize {
        *self.tokens.entry(id).or_insert_with(|| {
            let runs = runs(self.layout.token(id)).into_iter().map(run_data).collect();
            self.data.tokens.push(TokenData { runs, meaning: None });
            self.data.tokens.len() - 1
        })
    }

    fn line(&mut self, line: &Line) -> usize {
        let atoms = line.atoms.iter().map(|it| (self.token(it.token), it.gap.math_units())).collect();
        self.data.lines.push(LineData { atoms, redex: line.redex().map(|it| (it.start, it.end)) });
        self.data.lines.len() - 1
    }

    fn lines(&mut self, lines: &[Line]) -> Vec<usize> {
        lines.iter().map(|it| self.line(it)).collect()
    }

    fn phrase(&mut self, phrase: PhraseId) -> usize {
        if let Some(&known) = self.phrases.get(&phrase) {
            return known;
        }
        let line = self.layout.spell(phrase);
        let index = self.line(&line);
        self.phrases.insert(phrase, index);
        index
    }

    fn add(&mut self, step: StepData) -> usize {
        self.data.steps.push(step);
        self.data.steps.len() - 1
    }

    /// A rule as the rule sheet has it.
    fn rule(&mut self, id: ShownId) -> usize {
        if let Some(&known) = self.rules.get(&id) {
            return known;
        }
        let step = self.layout.document.steps[id].clone();
        let own = StepData {
            conclusion: vec![self.phrase(step.conclusion)],
            name: name_data(step.rule.as_deref()),
            has_bar: step.shape != StepShape::Bare,
            premises: step.premises.iter().map(|&it| self.rule(it)).collect(),
            ..StepData::default()
        };
        let index = self.add(own);
        self.rules.insert(id, index);
        index
    }

    /// A box whose premises have their indices.
    fn step(&mut self, id: BoxId) -> StepData {
        let tree = self.layout.boxes[id].clone();
        let mut own = StepData {
            conclusion: self.lines(&tree.lines),
            premises: tree.above().iter().map(|it| self.boxes[it]).collect(),
            ..StepData::default()
        };
        if let Top::Bar { label, .. } = &tree.top {
            own.has_bar = true;
            own.name = name_data(label.name.as_deref());
            own.conditions = label.conditions.as_ref().map(|it| self.line(it));
        }
        let Some(step) = tree.step.map(|it| self.layout.document.steps[it].clone()) else { return own };
        own.is_hole = step.shape == StepShape::Hole;
        own.mistake = step.mistake.map(String::from);
        own.written = step.written;
        if let Some(instance) = step.instance {
            own.rule = Some(self.rule(instance.rule));
            own.bindings = instance
                .bindings
                .iter()
                .map(|it| (self.phrase(it.metavariable), self.phrase(it.term)))
                .collect();
        }
        own
    }

    fn tree(&mut self, root: BoxId) -> usize {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let mut waiting = self.layout.boxes[id].above();
            waiting.retain(|it| !self.boxes.contains_key(it));
            if !waiting.is_empty() {
                pending.extend(waiting);
                continue;
            }
            pending.pop();
            // A box that is shared may have been pending twice.
            if !self.boxes.contains_key(&id) {
                let step = self.step(id);
                let index = self.add(step);
                self.boxes.insert(id, index);
            }
        }
        self.boxes[&root]
    }

    fn table(&mut self, table: &Table) -> Section {
        let rows = table.rows.iter().map(|row| RowData {
            lead: self.line(&row.lead),
            sign: self.line(&row.sign),
            body: self.lines(&row.body),
            rule: if let Some(Note::Rule { name, .. }) = &row.note {
                name_data(Some(name))
            } else {
                Vec::new()
            },
            words: match &row.note {
                Some(Note::Words(words)) => Some(words.clone()),
                Some(Note::Rule { number, .. }) => number.map(|it| format!("({it})")),
                None => None,
            },
        });
        Section::Table {
            is_legend: table.is_legend(),
            is_chain: table.kind == TableKind::Chain,
            rows: rows.collect(),
        }
    }

    /// The steps of a trace are one figure with one legend, and rows of rules are one section.
    fn item(&mut self, item: &Item) {
        let section = match item {
            Item::Heading(text) => Section::Heading { text: text.clone() },
            Item::Paragraph(text) | Item::Remark(text) => Section::Paragraph { text: text.clone() },
            Item::Table(table) => self.table(table),
            Item::Tree { root, .. } => Section::Figure { roots: vec![self.tree(*root)] },
            Item::Rules(rules) => Section::Rules { roots: rules.iter().map(|&it| self.tree(it)).collect() },
        };
        let is_later_step = matches!(item, Item::Tree { title: Some(Title::Step(2..)), .. });
        match (&mut self.data.sections[..], section) {
            (
                [.., Section::Figure { roots }] | [.., Section::Figure { roots }, _],
                Section::Figure { roots: more },
            ) if is_later_step => roots.extend(more),
            ([.., Section::Rules { roots }], Section::Rules { roots: more }) => roots.extend(more),
            (
                [.., Section::Table { is_legend: true, rows, .. }],
                Section::Table { is_legend: true, rows: more, .. },
            ) => rows.extend(more),
            (_, section) => self.data.sections.push(section),
        }
    }
}

impl Drawing {
    pub(super) fn of_picture(svg: String) -> Drawing {
        Drawing { sections: vec![Section::Picture { svg }], ..Drawing::default() }
    }
}

pub(super) fn collect(document: Document, page: &Page) -> Result<Drawing> {
    let usual = Metrics::typeset(Face::BuiltIn, page, document.small_capitals)?;
    let metrics = Metrics { fit: Fit::Lines, width: usual.width * WINDOW, ..usual };
    let mut layout = lay_out(document, metrics, Graphs::Listed)?;
    let (items, meanings) = (std::mem::take(&mut layout.items), layout.meanings());
    let mut collector = Collector {
        data: Drawing { small_capitals: layout.document.small_capitals, ..Drawing::default() },
        layout,
        tokens: FxHashMap::default(),
        phrases: FxHashMap::default(),
        boxes: FxHashMap::default(),
        rules: FxHashMap::default(),
    };
    items.iter().for_each(|it| collector.item(it));
    for (name, meaning) in meanings {
        let token = collector.token(name);
        collector.data.tokens[token].meaning = Some(collector.line(&meaning));
    }
    Ok(collector.data)
}
