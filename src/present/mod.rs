//! From derivations, proofs, rules and graphs to the document that the writers take.

mod derivation;
mod proof;
mod reductions;
mod rule_sheet;
mod summary;

use std::io::Write;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use summary::summary;

use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::phrase::PhraseId;
use crate::render::document::{Block, Document, ShownBinding, ShownId, ShownInstance, ShownStep, StepShape};
use crate::render::{self, Conditions, Drawing, Format, Package, Page, Width};
use crate::rules::{Antecedent, Language, Rule, RuleId, Semantics, SemanticsId};
use crate::syntax::{PrintOptions, Printer};
use crate::term::{Term, Terms};

/// How to show a derivation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The output format.
    pub format: Format,
    /// The package that draws LaTeX trees.
    pub package: Package,
    /// A whole LaTeX document rather than a fragment.
    pub standalone: bool,
    /// One box with no paragraph, display or page around it, for a figure or a table.
    pub bare: bool,
    /// By default, all for outlines, braces and JSON, and those that compute for the other formats.
    pub conditions: Option<Conditions>,
    /// How wide the output may be.
    pub width: Width,
    /// How many levels of each tree to show.
    pub depth: Option<usize>,
    /// Constructors rather than concrete syntax.
    pub abstract_notation: bool,
    /// ASCII spellings of the symbols.
    pub ascii: bool,
    /// Terminal escapes, in text.
    pub colour: bool,
    /// Can cancel the work, until the layout begins.
    pub monitor: Monitor,
}

impl RenderOptions {
    pub(crate) fn printer<'a>(&self, language: &'a Language) -> Printer<'a> {
        Printer::new(
            &language.syntax,
            PrintOptions { is_abstract: self.abstract_notation, ascii: self.ascii },
        )
    }
}

/// The step that another is a premise of.
#[derive(Clone, Copy)]
struct Parent {
    step: ShownId,
    conclusion: Term,
}

/// Builds one document.
pub(crate) struct Presenter<'a> {
    language: &'a Language,
    options: &'a RenderOptions,
    pub terms: &'a mut Terms,
    printer: Printer<'a>,
    pub document: Document,
    labels: FxHashSet<Rc<str>>,
    /// The tree of each rule that has been shown, by its semantics and index.
    rule_trees: FxHashMap<(SemanticsId, RuleId), ShownId>,
    /// How many shown steps the kernel rejects. Only a mistake that an exercise plants should be.
    rejected: usize,
    /// For the workbench, which marks written steps itself: the number of the first.
    pub first_written: Option<usize>,
}

impl<'a> Presenter<'a> {
    pub fn new(
        language: &'a Language,
        semantics: &Semantics,
        options: &'a RenderOptions,
        terms: &'a mut Terms,
    ) -> Presenter<'a> {
        let document = Document {
            language: language.name.clone(),
            semantics: semantics.name.clone(),
            small_capitals: language.small_capitals,
            ..Document::default()
        };
        Presenter {
            language,
            options,
            terms,
            printer: options.printer(language),
            document,
            labels: Default::default(),
            rule_trees: Default::default(),
            rejected: 0,
            first_written: None,
        }
    }

    pub fn phrase(&mut self, term: Term) -> PhraseId {
        self.printer.phrase(term, self.terms)
    }

    pub fn add(&mut self, block: Block) {
        self.document.blocks.push(block);
    }

    pub fn finish(self) -> Document {
        Document { phrases: self.printer.into_phrases(), ..self.document }
    }

    pub fn write(self, out: &mut dyn Write) -> Result<()> {
        let page = self.page()?;
        render::write(self.finish(), &page, out)
    }

    /// What the HTML page would draw.
    pub fn drawing(self) -> Result<Drawing> {
        let page = self.page()?;
        render::drawing(self.finish(), &page)
    }

    fn page(&self) -> Result<Page> {
        let &RenderOptions { format, package, standalone, bare, width, ascii, colour, .. } = self.options;
        self.options.monitor.go_on()?;
        Ok(Page { format, package, standalone, bare, width, ascii, colour })
    }

    fn shown_conditions(&self) -> Conditions {
        match self.options.format {
            Format::Braces if !self.language.has_conditions_in_braces => Conditions::None,
            _ if let Some(wanted) = self.options.conditions => wanted,
            Format::Outline | Format::Braces | Format::Json => Conditions::All,
            _ => Conditions::Computed,
        }
    }

    fn label(&mut self, name: &str) -> Rc<str> {
        self.labels.get(name).cloned().unwrap_or_else(|| {
            let label = Rc::<str>::from(name);
            self.labels.insert(Rc::clone(&label));
            label
        })
    }

    /// Adds a step, as the next premise of its parent if it has one.
    fn add_shown(&mut self, step: ShownStep, parent: Option<Parent>) -> ShownId {
        let id = self.document.steps.len();
        self.document.steps.push(step);
        if let Some(parent) = parent {
            self.document.steps[parent.step].premises.push(id);
        }
        id
    }

    /// Adds a step, and lets a legend write its environments in terms of its parent's.
    fn add_step(&mut self, conclusion: Term, shape: StepShape, parent: Option<Parent>) -> ShownId {
        let step = ShownStep::new(self.phrase(conclusion), shape);
        let below = parent.map_or(Term::NIL, |it| it.conclusion);
        let places: Vec<_> = self
            .terms
            .parts(conclusion)
            .iter()
            .copied()
            .zip(self.terms.parts(below).iter().copied())
            .collect();
        for (new, old) in places {
            if new != old && self.terms.constructor(new).environment.is_some() {
                self.printer.relate_environments(new, old, self.terms);
            }
        }
        self.add_shown(step, parent)
    }

    /// Whether showing a step needs to know what the rule's metavariables stand for.
    fn needs_instance(&self, rule: &Rule) -> bool {
        self.options.format == Format::Html
            || rule.is_numbered
            || !rule.antecedents.iter().all(Antecedent::is_premise)
    }

    fn describe_instance(&mut self, step: ShownId, semantics: &'a Semantics, index: RuleId, slots: &[Term]) {
        if self.options.format != Format::Html {
            return;
        }
        let bindings = semantics.rules[index]
            .bindings(slots, self.terms)
            .into_iter()
            .map(|(variable, value)| ShownBinding {
                metavariable: self.phrase(variable),
                term: self.phrase(value),
            })
            .collect();
        let rule = self.rule_tree(semantics, index);
        self.document.steps[step].instance = Some(Box::new(ShownInstance { rule, bindings }));
    }
}
