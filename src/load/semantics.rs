//! One semantics: its judgments, its settings, its rules and its strategy.

use super::file::{Ending, Inference, JudgmentDeclaration, RuleText};
use super::inherit::{SemanticsText, StrategyText};
use super::judgments::KnownJudgment;
use super::loader::Loader;
use super::mistakes::{Mistakes, fault};
use super::rule::{Carried, LineKind};
use super::sorts::sort_named;
use super::table::Table;
use crate::base::error::Result;
use crate::base::span::Snippet;
use crate::rules::{
    Fallback, FormId, Inferred, JudgmentForm, MOST_INPUTS, Purpose, Semantics, SemanticsId, StartingGoal,
    Stepping, Strategy,
};
use crate::syntax::{Context, Family, Origin, Resolver, Start};
use crate::term::{BoundNames, Head, NameKinds, Term};

const MOST_RULES: usize = 10_000;

/// In step with the declarations of a semantics, and of its strategy.
pub(super) struct Judgments {
    pub own: Vec<KnownJudgment>,
    of_strategy: Vec<KnownJudgment>,
}

impl Judgments {
    pub fn declare(text: &SemanticsText, table: &mut Table, mistakes: &mut Mistakes) -> Judgments {
        let mut declare = |all: &[JudgmentDeclaration], origin| {
            all.iter().filter_map(|it| mistakes.keep(table.add_judgment(it, origin))).collect()
        };
        Judgments {
            own: declare(&text.judgments, Origin::Extra),
            of_strategy: text
                .strategy
                .as_ref()
                .map(|it| declare(&it.judgments, Origin::RulesOnly))
                .unwrap_or_default(),
        }
    }
}

impl Loader<'_> {
    pub fn semantics(
        &mut self,
        id: SemanticsId,
        text: &SemanticsText,
        judgments: &Judgments,
    ) -> Result<Semantics> {
        let up_to_bound = self.kinds_up_to_bound(text)?;
        let mut semantics = Semantics {
            code: Default::default(),
            id,
            name: text.name.text.clone(),
            forms: Vec::new(),
            rules: Vec::new(),
            needs_search: false,
            stepping: None,
            inferred: text.inferred.iter().map(|it| self.inferred(it)).collect::<Result<_>>()?,
            start: None,
            strategy: None,
            runtime_heads: Vec::new(),
            bound_names: BoundNames::Matter,
            kept_apart: if up_to_bound == 0 { self.terms.signature.type_level_kinds() } else { up_to_bound },
        };
        let mut carried = Vec::new();
        for (declaration, judgment) in text.judgments.iter().zip(&judgments.own) {
            if semantics.form_with(judgment.head).is_none() {
                let form = self.form(declaration, judgment)?;
                carried.extend(Carried::declared(declaration, judgment, &form, self.terms)?);
                semantics.forms.push(form);
            }
        }
        if semantics.forms.is_empty() || !(1..MOST_RULES).contains(&text.rules.len()) {
            let title = format!("a semantics needs a `judgment` line, and from 1 to {MOST_RULES} rules");
            return Err(fault(
                &text.name,
                title,
                "start it with a line such as `judgment \"e ⇓ v\" output v`, and put a rule under that",
            ));
        }
        self.choose_main_form(text, &mut semantics)?;
        let stepping =
            text.ending.as_ref().map(|ending| self.stepping(ending, semantics.main_form())).transpose();
        semantics.stepping = self.mistakes.keep(stepping).flatten();
        let without_rules = semantics.clone();
        self.add_rules(&text.rules, &carried, &mut semantics);
        semantics.bound_names = self.bound_names(up_to_bound, &semantics);
        semantics.runtime_heads = self.runtime_heads(&semantics);
        if let Some(strategy) = &text.strategy {
            let start = Semantics { bound_names: semantics.bound_names, ..without_rules };
            let mut own = self.with_forms_of(strategy, &judgments.of_strategy, start)?;
            self.add_rules(&text.rules_of(strategy), &carried, &mut own);
            semantics.strategy =
                Some(Box::new(Strategy { semantics: own, is_complete: strategy.is_complete }));
        }
        Ok(semantics)
    }

    fn add_rules(&mut self, texts: &[RuleText], carried: &[Carried], semantics: &mut Semantics) {
        for text in texts {
            let rule = self.rule(text, semantics, carried);
            semantics.rules.extend(rule);
        }
        super::index::index(semantics, self.terms);
    }

    fn form(&mut self, declaration: &JudgmentDeclaration, judgment: &KnownJudgment) -> Result<JudgmentForm> {
        let holes = &judgment.template.holes;
        let inputs: Vec<_> = (0..holes.len()).filter(|place| !judgment.outputs.contains(place)).collect();
        if !(1..=MOST_INPUTS).contains(&inputs.len()) {
            let title = format!("a judgment has from 1 to {MOST_INPUTS} inputs");
            return Err(fault(
                &declaration.template,
                title,
                "its inputs are the holes that `output` does not name; a sort such as `\"⟨e, σ⟩\"` can join two",
            ));
        }
        let sorts: Vec<_> = holes.iter().map(|hole| hole.sort).collect();
        let subject =
            inputs.iter().position(|&place| self.terms.signature.sorts[sorts[place]].environment.is_none());
        Ok(JudgmentForm {
            head: judgment.head,
            places: holes.iter().map(|hole| self.terms.metavariable(&hole.name, hole.sort)).collect(),
            sorts,
            inputs,
            outputs: judgment.outputs.clone(),
            subject: subject.unwrap_or(0),
            rules_by_head: Vec::new(),
            rules_by_operator: Vec::new(),
            rules: Vec::new(),
            purpose: None,
        })
    }

    /// Puts first the form of the `start` line, or else the first that takes a program. A declared
    /// `t →* t'` is not the one that takes steps.
    fn choose_main_form(&mut self, text: &SemanticsText, semantics: &mut Semantics) -> Result<()> {
        let Some(start) = &text.start else {
            let is_starred = |form: &JudgmentForm| {
                let notations =
                    self.parser.syntax.notations.iter().filter(|it| it.shape.head() == Some(form.head));
                notations.flat_map(|it| it.tokens()).any(|token| token.len() > 1 && token.contains('*'))
            };
            let is_main = |it: &JudgmentForm| {
                it.takes_program(&self.terms.signature) && !(text.ending.is_some() && is_starred(it))
            };
            let main = semantics.forms.iter().position(is_main);
            semantics.forms[..=main.unwrap_or(0)].rotate_right(1);
            return Ok(());
        };
        let line = self.read_line(start, LineKind::Goal, semantics)?;
        let form = line.judgment.unwrap_or(FormId::MAIN);
        semantics.forms[..=form.index()].rotate_right(1);
        let inputs: Vec<_> =
            semantics.main_form().inputs.iter().map(|&place| self.terms.part(line.term, place)).collect();
        let parts = inputs.iter().flat_map(|&input| self.terms.sub_terms(input));
        let open: Vec<_> = parts
            .filter(|&it| self.terms.head(it) >= Head::META && !self.terms.head(it).is_constructor())
            .collect();
        match open[..] {
            [program] if let Some(sort) = self.terms.declared_sort(program) => {
                semantics.start = Some(StartingGoal { program, sort, inputs })
            }
            _ => {
                return Err(fault(
                    start,
                    "the inputs of `start` hold one metavariable, for the program",
                    "write it as in `start \"⟨S, ·⟩ ⇒ ?\"`",
                ));
            }
        }
        Ok(())
    }

    fn inferred(&mut self, Inference { sort, default, is_fresh }: &Inference) -> Result<Inferred> {
        let sort = sort_named(&self.terms.signature, sort)?;
        if *is_fresh {
            let names = sort_named(&self.terms.signature, default)?;
            let declared = &self.terms.signature.sorts[names];
            if declared.heads != [Head::NAME] || declared.within >> sort & 1 == 0 {
                return Err(fault(
                    default,
                    "`fresh` takes a sort of names that the inferred sort includes",
                    "write it as in `infer τ default fresh α`, with `τ ::= α | …`",
                ));
            }
            return Ok(Inferred { sort, fallback: Fallback::Fresh(names) });
        }
        let syntax = self.parser.syntax;
        let parsed =
            self.parser.parse(Start::Whole(syntax.families[sort]), default, "this default", self.terms)?;
        let term = Resolver::new(syntax, Context::Program).resolve(
            parsed.root(),
            Some(sort),
            &|it| parsed.span_of(it),
            self.terms,
        )?;
        Ok(Inferred { sort, fallback: Fallback::Term(term) })
    }

    /// An output named `c'` becomes the input `c`. Any other becomes the subject.
    fn stepping(&self, ending: &Ending, judgment: &JudgmentForm) -> Result<Stepping> {
        let stem = |place: usize| self.terms.word(judgment.places[place]).trim_end_matches('\'');
        let feed = |&output: &usize| {
            judgment.inputs.iter().position(|&input| stem(input) == stem(output)).unwrap_or(judgment.subject)
        };
        let feeds: Vec<_> = judgment.outputs.iter().map(feed).collect();
        let (line, final_sort) = match ending {
            Ending::AtSort(sort) => (sort, Some(sort_named(&self.terms.signature, sort)?)),
            Ending::WhereNoRuleFits(line) => (line, None),
        };
        if feeds.iter().filter(|&&input| input == judgment.subject).count() != 1 {
            return Err(fault(
                line,
                "`final` needs a judgment that steps a term to a term",
                "declare one first, as in `judgment \"e → e'\" output e'`",
            ));
        }
        Ok(Stepping { final_sort, feeds })
    }

    fn kinds_up_to_bound(&self, text: &SemanticsText) -> Result<NameKinds> {
        let signature = &self.terms.signature;
        let mut kinds = 0;
        for sort in &text.up_to_bound {
            kinds |= signature.sorts[sort_named(signature, sort)?].name_kinds();
        }
        Ok(kinds)
    }

    /// Those that `up to bound` names, or else all of them where a rule substitutes.
    fn bound_names(&self, up_to_bound: NameKinds, semantics: &Semantics) -> BoundNames {
        let syntax = self.parser.syntax;
        let is_environment = |family| syntax.environments.iter().any(|&it| Some(Family::Of(it)) == family);
        let substitutes = |term: Term| match self.terms.head(term) {
            Head::UPDATE => !is_environment(syntax.family_of(term, self.terms)),
            head => head == Head::SUBSTITUTE,
        };
        let mut parts = self.terms.sub_terms_of_all(semantics.sources());
        match up_to_bound {
            0 if parts.any(substitutes) => BoundNames::Ignored(NameKinds::MAX),
            0 => BoundNames::Matter,
            kinds => BoundNames::Ignored(kinds),
        }
    }

    fn runtime_heads(&self, semantics: &Semantics) -> Vec<Head> {
        let clauses =
            semantics.functions_called(&self.functions, self.terms).into_iter().flat_map(|it| &it.clauses);
        let results = clauses.filter_map(|it| it.written_result(self.terms));
        let parts = self.terms.sub_terms_of_all(results.chain(semantics.sources()));
        parts
            .filter(|&part| self.terms.constructor(part).is_runtime)
            .map(|part| self.terms.head(part))
            .collect()
    }

    fn with_forms_of(
        &mut self,
        strategy: &StrategyText,
        judgments: &[KnownJudgment],
        base: Semantics,
    ) -> Result<Semantics> {
        let mut extended = base.clone();
        for (declaration, judgment) in strategy.judgments.iter().zip(judgments) {
            if extended.form_with(judgment.head).is_some() {
                return Err(fault(
                    &declaration.template,
                    "this judgment is declared already",
                    "a strategy has the judgments of its semantics; give a new one another sign",
                ));
            }
            let mut form = self.form(declaration, judgment)?;
            if let Some(proved) = &declaration.proves {
                form.purpose = Some(Purpose {
                    proves: self.proved(proved, &form, &base)?,
                    takes_goals: declaration.takes_goals,
                });
            }
            extended.forms.push(form);
        }
        Ok(extended)
    }

    fn proved(&mut self, text: &Snippet, form: &JudgmentForm, semantics: &Semantics) -> Result<Term> {
        let proved = self.read_line(text, LineKind::Judgment, semantics)?.term;
        if self.terms.parts(proved).iter().all(|place| form.places.contains(place)) {
            return Ok(proved);
        }
        Err(fault(
            text,
            "each place here must be a hole of the judgment above",
            "write it as in `proves \"Γ ⊢ t : T\"`, under `judgment \"Γ ⊢ t ⇐ T\"`",
        ))
    }
}
