//! A semantics: its forms of judgment, and its rules.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::code::Code;
use super::rule::{Function, Rule};
use crate::base::id;
use crate::term::{BoundNames, Head, NameKinds, Reading, Relation, Signature, SortId, Term, Terms};

/// The most places of a judgment that can be inputs.
pub(crate) const MOST_INPUTS: usize = 4;

id! {
    /// One of a language's semantics.
    SemanticsId(u32)
}
id! {
    /// One of a semantics' forms of judgment.
    FormId(u16)
}
id! {
    /// One of a semantics' rules.
    RuleId(u16)
}

impl FormId {
    /// The form that a program is asked about, and that takes the steps of a small-step semantics.
    pub const MAIN: FormId = FormId::new(0);
}

/// One semantics of a language.
#[derive(Clone, Debug)]
pub(crate) struct Semantics {
    pub id: SemanticsId,
    pub name: String,
    pub forms: Vec<JudgmentForm>,
    pub rules: Vec<Rule>,
    /// Whether deriving has a rule that the evaluator cannot use.
    pub needs_search: bool,
    pub stepping: Option<Stepping>,
    pub inferred: Vec<Inferred>,
    /// The goal for a program, if it is more than the program in empty environments.
    pub start: Option<StartingGoal>,
    pub strategy: Option<Box<Strategy>>,
    /// The constructors that only rules make, and that its own rules know.
    pub runtime_heads: Vec<Head>,
    /// A semantics that substitutes cannot tell bound names apart. One with environments may.
    pub bound_names: BoundNames,
    /// A rule that opens a binder of these kinds takes its name to be new, if that name does not count.
    pub kept_apart: NameKinds,
    /// Its rules as instructions, once something is derived.
    pub code: OnceLock<Code>,
}

/// A sort whose terms unification may find.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inferred {
    pub sort: SortId,
    /// What one that is left open becomes.
    pub fallback: Fallback,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fallback {
    Term(Term),
    /// A name of this sort, and a new one each time.
    Fresh(SortId),
}

#[derive(Clone, Debug)]
pub(crate) struct StartingGoal {
    /// The metavariable that stands for the program.
    pub program: Term,
    pub sort: SortId,
    /// Of the main form.
    pub inputs: Vec<Term>,
}

/// Rules that derive in place of a semantics' own. Each step that they make is then checked
/// against the semantics' rule of the same name.
#[derive(Clone, Debug)]
pub(crate) struct Strategy {
    /// Its forms are those of the semantics, in their order, and then its own.
    pub semantics: Semantics,
    /// Whether the rule file says that it finds a derivation wherever there is one.
    pub is_complete: bool,
}

/// What a judgment of a strategy stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Purpose {
    /// A judgment of the semantics, over the form's own metavariables.
    pub proves: Term,
    /// Whether a goal that gives all of its inputs is handed to it.
    pub takes_goals: bool,
}

/// What makes a semantics small-step.
#[derive(Clone, Debug)]
pub(crate) struct Stepping {
    /// A trace ends well at a term of this sort, or with none wherever no rule fits.
    pub final_sort: Option<SortId>,
    /// For each output, the input of the next step that it becomes.
    pub feeds: Vec<usize>,
}

/// A form of judgment, as one semantics uses it.
#[derive(Clone, Debug)]
pub(crate) struct JudgmentForm {
    pub head: Head,
    /// The metavariable that the declaration has in each place.
    pub places: Vec<Term>,
    pub sorts: Vec<SortId>,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// Which of the inputs the rules take apart: the first that is no environment.
    pub subject: usize,
    /// The rules that the evaluator can derive it by, by the head of the subject.
    pub rules_by_head: Vec<Vec<RuleId>>,
    /// Where the subject's first part is an operator: fewer still, by the heads of the two.
    pub rules_by_operator: Vec<Vec<Vec<RuleId>>>,
    /// All that conclude it, with those that are for checking only.
    pub rules: Vec<RuleId>,
    pub purpose: Option<Purpose>,
}

/// A judgment, taken apart by its form.
pub(crate) struct Sides {
    pub form: FormId,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

impl Semantics {
    pub fn main_form(&self) -> &JudgmentForm {
        &self.forms[FormId::MAIN]
    }

    /// Whether a program is all that a goal needs.
    pub fn takes_program(&self, signature: &Signature) -> bool {
        self.start.is_some() || self.main_form().takes_program(signature)
    }

    pub fn program_sort(&self) -> SortId {
        self.start.as_ref().map_or(self.main_form().subject_sort(), |start| start.sort)
    }

    pub fn infers(&self, sort: SortId) -> bool {
        self.inferred.iter().any(|it| it.sort == sort)
    }

    /// The judgment of the semantics that one of its strategy stands for.
    pub fn proved_by(&self, judgment: Term, terms: &mut Terms) -> Term {
        let Some(form) = self.form_with(terms.head(judgment)).map(|it| &self.forms[it]) else {
            return judgment;
        };
        let Some(purpose) = form.purpose else { return judgment };
        let places = form.places.iter().copied().zip(terms.parts(judgment).iter().copied()).collect();
        terms.replace_leaves(purpose.proves, &places)
    }

    pub fn form_with(&self, head: Head) -> Option<FormId> {
        self.forms.iter().position(|form| form.head == head).map(FormId::new)
    }

    /// Every premise, condition and conclusion of its rules, as written.
    pub fn sources(&self) -> impl Iterator<Item = Term> {
        let above = self.rules.iter().flat_map(|rule| &rule.antecedents).flat_map(|it| &it.source).copied();
        above.chain(self.rules.iter().map(|rule| rule.source))
    }

    /// The functions that its rules call, directly or not.
    pub fn functions_called<'a>(&self, functions: &'a [Function], terms: &Terms) -> Vec<&'a Function> {
        let mut pending: Vec<_> = self.sources().collect();
        let mut called = FxHashSet::default();
        while !pending.is_empty() {
            for part in terms.sub_terms_of_all(std::mem::take(&mut pending)) {
                let name = match terms.head(part) {
                    Head::CALL => terms.word(terms.part(part, 0)),
                    _ if terms.relation(part) == Some(Relation::Printed) => Function::DISPLAY,
                    _ => continue,
                };
                if called.insert(name) {
                    let clauses = functions.iter().filter(|it| it.name == name).flat_map(|it| &it.clauses);
                    pending.extend(clauses.map(|clause| clause.source));
                }
            }
        }
        functions.iter().filter(|it| called.contains(it.name.as_str())).collect()
    }

    /// The inverse of [`JudgmentForm::assemble`], if the judgment has one of these forms.
    pub fn take_apart(&self, judgment: Term, terms: &Terms) -> Option<Sides> {
        let form = self.form_with(terms.head(judgment))?;
        let parts = |places: &[usize]| places.iter().map(|&place| terms.part(judgment, place)).collect();
        Some(Sides {
            form,
            inputs: parts(&self.forms[form].inputs),
            outputs: parts(&self.forms[form].outputs),
        })
    }

    /// `e evalto ?` asks for the store too, though a written result with no store has an empty one.
    /// `places` says where each place of the judgment is written.
    pub fn asking_for_all(&self, judgment: Term, places: &[Option<Range<usize>>], terms: &mut Terms) -> Term {
        let Some(sides) = self.take_apart(judgment, terms).filter(|it| it.outputs.contains(&Term::WANTED))
        else {
            return judgment;
        };
        let form = &self.forms[sides.form];
        let output = |(&place, written): (&usize, Term)| {
            let is_left_out = form.is_environment(place, &terms.signature)
                && places.get(place).is_some_and(Option::is_none);
            if is_left_out { Term::WANTED } else { written }
        };
        let outputs: Vec<_> = form.outputs.iter().zip(sides.outputs).map(output).collect();
        form.assemble(&sides.inputs, &outputs, terms)
    }

    /// Which of a judgment's outputs is its result: the first that is no environment, or else the
    /// last. Where every trace ends in one constant, such as `skip`, that says nothing.
    pub fn result_of(&self, form: &JudgmentForm, outputs: &[Term], terms: &Terms) -> Option<Term> {
        let signature = &terms.signature;
        let is_one_constant = |sort: SortId| match signature.sorts[sort].heads[..] {
            [head] => head.is_constructor() && signature.constructor(head).parameters.is_empty(),
            _ => false,
        };
        let ends_alike = self.stepping.as_ref().is_some_and(|it| it.final_sort.is_some_and(is_one_constant));
        match form.outputs.iter().position(|&place| !form.is_environment(place, signature)) {
            Some(index) if !ends_alike => outputs.get(index).copied(),
            _ => outputs.last().copied(),
        }
    }
}

impl Stepping {
    /// Whether a trace stops at this term without looking for a step.
    pub fn stops_at(&self, subject: Term, terms: &Terms) -> bool {
        self.final_sort.is_some_and(|sort| terms.is_a(subject, sort))
    }
}

impl JudgmentForm {
    /// The rules that can derive it for this subject.
    #[inline]
    pub fn rules_for(&self, subject: Term, terms: &Terms) -> &[RuleId] {
        let head = terms.head(subject).index();
        match &self.rules_by_operator[head][..] {
            [] => &self.rules_by_head[head],
            by_operator => &by_operator[terms.head(terms.part(subject, 0)).index()],
        }
    }

    /// The whole judgment as a term, with `?` for what is not given.
    pub fn assemble(&self, inputs: &[Term], outputs: &[Term], terms: &mut Terms) -> Term {
        let mut places = vec![Term::WANTED; self.places.len()];
        for (&place, &term) in self.inputs.iter().zip(inputs).chain(self.outputs.iter().zip(outputs)) {
            places[place] = term;
        }
        terms.make(self.head, &places)
    }

    pub fn subject_sort(&self) -> SortId {
        self.sorts[self.inputs[self.subject]]
    }

    pub fn is_environment(&self, place: usize, signature: &Signature) -> bool {
        signature.sorts[self.sorts[place]].environment.is_some()
    }

    /// What `-1` is in this input of a goal: the negation in a program, the number in an environment.
    pub fn reading_at(&self, place: usize, signature: &Signature) -> Reading {
        if self.is_environment(place, signature) { Reading::Number } else { Reading::Negation }
    }

    /// Whether a program is all that it needs: its other inputs are environments.
    pub fn takes_program(&self, signature: &Signature) -> bool {
        self.inputs.iter().filter(|&&place| !self.is_environment(place, signature)).count() == 1
    }
}
