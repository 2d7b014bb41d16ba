//! A rule sheet, printed from the very rules that run.

use super::{Parent, Presenter};
use crate::phrase::{PhraseId, Piece, Style};
use crate::render::document::{Block, Production, ShownId, StepShape};
use crate::rules::{Requirement, Role, RuleId, Semantics, Shown};
use crate::syntax::{Family, Notation};
use crate::term::{Head, Layout, Term};

impl<'a> Presenter<'a> {
    /// The whole sheet, or only the rules of these names.
    pub fn rule_sheet(&mut self, semantics: &'a Semantics, names: &[String]) {
        if !names.is_empty() {
            return self.rules(semantics, names);
        }
        self.add(Block::Heading(format!("{} ({}): rules", self.language.name, semantics.name)));
        self.rules(semantics, names);
        self.add(Block::Heading("Judgments".to_owned()));
        let used = semantics.forms.iter().filter(|judgment| !judgment.rules.is_empty());
        let forms: Vec<_> = used.map(|judgment| self.terms.make(judgment.head, &judgment.places)).collect();
        let forms = forms.into_iter().map(|form| self.phrase(form)).collect();
        self.add(Block::Formulas(forms));
        self.add(Block::Heading("Syntax".to_owned()));
        let productions = self.productions();
        self.add(Block::Grammar(productions));
        let functions = semantics.functions_called(&self.language.functions, self.terms);
        let cases: Vec<Vec<_>> = functions
            .iter()
            .map(|it| it.clauses.iter().map(|clause| self.phrase(clause.source)).collect())
            .collect();
        if cases.iter().any(|it| !it.is_empty()) {
            self.add(Block::Heading("Functions (the first case that fits applies)".to_owned()));
            self.add(Block::Functions(cases));
        }
    }

    /// Some rules, with no remark on them.
    pub fn bare_rules(&mut self, semantics: &Semantics, rules: impl Iterator<Item = RuleId>) {
        let rules = rules.map(|index| self.new_rule_tree(semantics, index)).collect();
        self.add(Block::Rules(rules));
    }

    fn rules(&mut self, semantics: &'a Semantics, names: &[String]) {
        let is_wanted = |&index: &RuleId| {
            names.is_empty() || names.iter().any(|name| semantics.rules[index].is_called(name))
        };
        self.bare_rules(semantics, RuleId::all(&semantics.rules).filter(is_wanted));
        for rule in RuleId::all(&semantics.rules).filter(is_wanted).map(|index| &semantics.rules[index]) {
            let name = &rule.name;
            if rule.is_check_only {
                self.add(Block::Paragraph(format!("A proof may use {name}, but deriving never does.")));
            }
            if let Some(at) = rule
                .written_antecedents()
                .position(|it| matches!(it.requirement, Requirement::Premise { role: Role::Optional, .. }))
            {
                self.add(Block::Paragraph(format!(
                    "A proof may leave out premise {} of {name}, if it can be derived.",
                    at + 1
                )));
            }
        }
    }

    fn single(&mut self, style: Style, text: &str) -> PhraseId {
        let piece = self.printer.styled(style, text);
        self.printer.phrases.add(&[piece])
    }

    fn productions(&mut self) -> Vec<Production> {
        let language = self.language;
        let mut productions = Vec::new();
        let name = |sort: usize| language.terms.signature.sorts[sort].name.as_str();
        for production in &language.productions {
            let mut alternatives = Vec::new();
            for alternative in &production.alternatives {
                let phrase = match alternative {
                    Shown::Sort(sort) => self.single(Style::Metavariable, name(*sort)),
                    Shown::Words(words) => self.single(Style::Word, words),
                    Shown::Constant(head) => self.phrase(Term::boolean(*head == Head::TRUE)),
                    Shown::Form(form) if form.elements.is_empty() => self.single(Style::Metavariable, "ε"),
                    Shown::Form(form) => self.printer.template(&form.elements, &form.holes, form.family),
                    Shown::Environment { entries, layout } => {
                        alternatives.push(match layout {
                            Layout::Map => self.single(Style::Math, "·"),
                            Layout::Set => self.single(Style::Math, "∅"),
                            Layout::List => self.single(Style::Metavariable, "ε"),
                        });
                        alternatives.extend(
                            entries.iter().map(|entry| self.extended(name(production.sort), entry, *layout)),
                        );
                        continue;
                    }
                };
                alternatives.push(phrase);
            }
            let sort = self.single(Style::Metavariable, name(production.sort));
            productions.push(Production { sort, alternatives, description: production.description.clone() });
        }
        productions
    }

    /// An environment with one more entry.
    fn extended(&mut self, sort: &str, entry: &Notation, layout: Layout) -> PhraseId {
        let rest = self.printer.styled(Style::Metavariable, sort);
        let entry = Piece::Phrase(self.printer.template(&entry.elements, &entry.holes, entry.family));
        let [open, close, comma] = ["[", "]", ","].map(|token| self.printer.token(token, Family::Judgment));
        let pieces = if layout == Layout::Map {
            [rest, open, entry, close]
        } else {
            [rest, comma, Piece::Space, entry]
        };
        self.printer.phrases.add(&pieces)
    }

    pub(super) fn rule_tree(&mut self, semantics: &'a Semantics, index: RuleId) -> ShownId {
        let known = self.rule_trees.get(&(semantics.id, index)).copied();
        let tree = known.unwrap_or_else(|| self.new_rule_tree(semantics, index));
        self.rule_trees.insert((semantics.id, index), tree);
        tree
    }

    /// Side conditions are drawn as premises are, so that all stay in the order of the file.
    fn new_rule_tree(&mut self, semantics: &Semantics, index: RuleId) -> ShownId {
        let rule = &semantics.rules[index];
        let step = self.add_step(rule.source, StepShape::Inference, None);
        let name = if rule.is_numbered { format!("{} (n,i)", rule.name) } else { rule.name.clone() };
        self.document.steps[step].rule = Some(self.label(&name));
        for &source in rule.written_antecedents().flat_map(|line| &line.source) {
            self.add_step(source, StepShape::Bare, Some(Parent { step, conclusion: Term::NIL }));
        }
        step
    }
}
