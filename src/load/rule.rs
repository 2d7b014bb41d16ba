//! One rule: reading its lines, and putting them in the order that they run.

use rustc_hash::FxHashMap;

use super::compile::{Compiler, Compiling, Unwritten, Use};
use super::file::{JudgmentDeclaration, RuleText};
use super::judgments::KnownJudgment;
use super::loader::{Loader, with_notation_help};
use super::mistakes::fault;
use crate::base::error::{ErrorKind, Result};
use crate::base::span::Snippet;
use crate::rules::builtins::Builtin;
use crate::rules::{
    Antecedent, Expr, FormId, JudgmentForm, JudgmentPattern, Requirement, Role, Rule, Semantics, Slot,
};
use crate::syntax::{Family, Parsed, Start};
use crate::term::{Head, Parts, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LineKind {
    Judgment,
    JudgmentOrCondition,
    /// A judgment whose outputs may be `?`.
    Goal,
}

/// A line with its metavariables resolved.
pub(super) struct ReadLine {
    pub term: Term,
    pub judgment: Option<FormId>,
    pub parsed: Parsed,
}

struct Premise {
    line: ReadLine,
    /// What follows its dots, if it has any.
    last: Option<Term>,
    role: Role,
}

/// A place that a rule may leave out, as most rules of a language with a store do.
#[derive(Clone, Copy)]
pub(super) struct Carried {
    head: Head,
    variable: Term,
    input: usize,
    /// Where it comes out again, if a premise may change it.
    output: Option<usize>,
}

impl Carried {
    pub fn declared(
        declaration: &JudgmentDeclaration,
        judgment: &KnownJudgment,
        form: &JudgmentForm,
        terms: &Terms,
    ) -> Result<Vec<Carried>> {
        let carried = |name: &Snippet| {
            let input = judgment.template.hole_named(name)?;
            if !form.inputs.contains(&input) {
                return Err(fault(
                    name,
                    "`carries` names an input",
                    "an output with the same name and a prime goes with it",
                ));
            }
            let is_primed =
                |&place: &usize| terms.word(form.places[place]).strip_suffix('\'') == Some(&name.text);
            Ok(Carried {
                head: form.head,
                variable: form.places[input],
                input,
                output: form.outputs.iter().copied().find(is_primed),
            })
        };
        declaration.carried.iter().map(carried).collect()
    }

    fn is_left_out_of(&self, line: &ReadLine, terms: &Terms) -> bool {
        let is_left_out = |place: usize| line.parsed.places.get(place).is_some_and(Option::is_none);
        terms.head(line.term) == self.head && is_left_out(self.input) && self.output.is_none_or(is_left_out)
    }
}

/// Writes in the places that a rule leaves out, passing each through the premises from left to right.
fn carry(conclusion: &mut ReadLine, premises: &mut [Premise], all: &[Carried], terms: &mut Terms) {
    for own in all.iter().filter(|it| it.is_left_out_of(conclusion, terms)).collect::<Vec<_>>() {
        let carried_by = |line: &ReadLine, terms: &Terms| {
            all.iter().find(|it| it.variable == own.variable && it.is_left_out_of(line, terms))
        };
        let changes = premises
            .iter()
            .filter(|it| carried_by(&it.line, terms).is_some_and(|it| it.output.is_some()))
            .count();
        let sort = terms.declared_sort(own.variable).unwrap_or_default();
        let name = terms.word(own.variable).to_owned();
        let mut later = (1..changes).map(|number| format!("{name}{number}")).chain([format!("{name}'")]);
        let mut current = own.variable;
        for premise in premises.iter_mut() {
            let Some(carried) = carried_by(&premise.line, terms) else { continue };
            premise.line.term = terms.with_part(premise.line.term, carried.input, current);
            premise.last = premise.last.map(|last| terms.with_part(last, carried.input, current));
            if let Some(output) = carried.output
                && let Some(next) = later.next()
            {
                current = terms.metavariable(&next, sort);
                premise.line.term = terms.with_part(premise.line.term, output, current);
            }
        }
        conclusion.term = terms.with_part(conclusion.term, own.input, own.variable);
        if let Some(output) = own.output {
            conclusion.term = terms.with_part(conclusion.term, output, current);
        }
    }
}

/// The metavariables that a proof is taken to choose if nothing binds them: those in a judgment with
/// no modes, those that several lines share, and a substituted term. One that is alone elsewhere
/// is more likely a slip.
fn chosen_unsaid(
    conclusion: &ReadLine,
    premises: &[Premise],
    semantics: &Semantics,
    terms: &Terms,
) -> Vec<Term> {
    let mut lines_with = FxHashMap::<Term, usize>::default();
    for line in premises.iter().map(|it| &it.line).chain([conclusion]) {
        terms.metavariables(line.term).for_each(|it| *lines_with.entry(it).or_default() += 1);
    }
    let mut chosen = Vec::new();
    for Premise { line, .. } in premises {
        let Some(form) = line.judgment.map(|it| &semantics.forms[it]) else { continue };
        let inputs = form.inputs.iter().flat_map(|&place| terms.metavariables(terms.part(line.term, place)));
        chosen.extend(inputs.filter(|it| form.outputs.is_empty() || lines_with[it] > 1));
    }
    let substitutions = terms.sub_terms(conclusion.term).filter(|&it| terms.head(it) == Head::SUBSTITUTE);
    let is_variable_bound = |&it: &Term| {
        premises
            .iter()
            .any(|premise| terms.metavariables(premise.line.term).any(|own| own == terms.part(it, 1)))
    };
    chosen.extend(substitutions.filter(is_variable_bound).map(|it| terms.part(it, 2)));
    chosen
}

/// An antecedent, and when it runs: after so many lines, and before that line's tests or among them.
struct Scheduled {
    after: usize,
    is_test: bool,
    antecedent: Antecedent,
}

impl Scheduled {
    fn unwritten(Unwritten { requirement, source }: Unwritten, after: usize, needs: Vec<Slot>) -> Scheduled {
        let antecedent = Antecedent { requirement, source: vec![source], position: None, needs };
        Scheduled { after, is_test: false, antecedent }
    }
}

impl Loader<'_> {
    /// A fault is reported for the likelier of a judgment and a side condition.
    fn parse_line(&mut self, text: &Snippet, kind: LineKind) -> Result<Parsed> {
        let key = (text.text.clone(), kind);
        if let Some(known) = self.lines.get(&key) {
            return Ok(known.moved_to(text));
        }
        let judgment = (Family::Judgment, "this judgment");
        let condition = (Family::Condition, "this side condition");
        let (first, second) = match kind {
            LineKind::Judgment | LineKind::Goal => (judgment, None),
            _ if self.parser.syntax.resembles_judgment(&text.text) => (judgment, Some(condition)),
            _ => (condition, Some(judgment)),
        };
        let mut parse = |(family, what)| {
            self.parser.parse_with(&mut self.memory, Start::Whole(family), text, what, self.terms)
        };
        let parsed = match parse(first) {
            Err(error) if error.kind() == ErrorKind::Input => {
                second.and_then(|it| parse(it).ok()).ok_or_else(|| with_notation_help(error))?
            }
            settled => settled?,
        };
        Ok(self.lines.entry(key).or_insert(parsed).clone())
    }

    pub fn read_line(&mut self, text: &Snippet, kind: LineKind, semantics: &Semantics) -> Result<ReadLine> {
        let parsed = self.parse_line(text, kind)?;
        let head = self.terms.head(parsed.root());
        let is_judgment = head.is_constructor() && !self.terms.signature.has(head) || head == Head::TRACE;
        let term = if is_judgment {
            self.judgment_in(text, kind, &parsed, semantics)?
        } else {
            self.resolve(&parsed, parsed.root(), None)?
        };
        for call in self.terms.sub_terms(term).filter(|&it| self.terms.head(it) == Head::CALL) {
            let name = self.terms.word(self.terms.part(call, 0));
            let given = self.terms.items(self.terms.part(call, 1)).count();
            let case = self.functions.iter().find(|it| it.name == name).and_then(|it| it.clauses.first());
            if let Some(wanted) = case.map(|it| it.parameters.len()).filter(|&wanted| wanted != given) {
                return Err(fault(
                    text,
                    format!("`{name}` takes {wanted} arguments, not {given}"),
                    "call it as its cases are written",
                ));
            }
        }
        Ok(ReadLine { term, judgment: semantics.form_with(self.terms.head(term)), parsed })
    }

    /// As the first of the semantics' judgments that is written so, and whose sorts it has.
    fn judgment_in(
        &mut self,
        text: &Snippet,
        kind: LineKind,
        parsed: &Parsed,
        semantics: &Semantics,
    ) -> Result<Term> {
        let root = parsed.root();
        let heads = std::iter::once(self.terms.head(root)).chain(self.terms.constructor(root).twins.clone());
        let mut first_error = None;
        for form in heads.filter_map(|head| semantics.form_with(head)).map(|it| &semantics.forms[it]) {
            let places = Parts::from_slice(self.terms.parts(root)).into_iter().zip(&form.sorts);
            let due = |part: Term, sort| (kind != LineKind::Goal || part != Term::WANTED).then_some(sort);
            match places
                .map(|(part, &sort)| self.resolve(parsed, part, due(part, sort)))
                .collect::<Result<Parts>>()
            {
                Ok(places) => return Ok(self.terms.make(form.head, &places)),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let title = format!("the semantics `{}` does not declare this judgment", semantics.name);
        Err(first_error.unwrap_or_else(|| fault(text, title, "declare it there with a `judgment` line")))
    }

    /// Each line's mistake is kept.
    fn premises(&mut self, texts: &[Snippet], semantics: &Semantics) -> Option<Vec<Premise>> {
        let mut premises = Vec::new();
        let mut texts = texts.iter().peekable();
        while let Some(text) = texts.next() {
            let dots = texts.next_if(|next| ["…", "...", "⋯"].contains(&next.text.as_str()));
            let last = dots.map(|dots| {
                texts.next().ok_or_else(|| {
                    fault(dots, "dots stand between two premises", "add the last one, as in `e_n ⇓ v_n`")
                })
            });
            let premise = last.transpose().and_then(|last| self.premise(text, last, semantics));
            premises.push(self.mistakes.keep(premise));
        }
        premises.into_iter().collect()
    }

    fn premise(&mut self, text: &Snippet, last: Option<&Snippet>, semantics: &Semantics) -> Result<Premise> {
        let marked = [("optional ", Role::Optional), ("aside ", Role::Aside)]
            .into_iter()
            .find(|(word, _)| text.text.starts_with(word));
        let (line, role) = match marked {
            Some((word, role)) => (
                self.read_line(&text.slice(word.len()..text.text.len()), LineKind::Judgment, semantics)?,
                role,
            ),
            None => (self.read_line(text, LineKind::JudgmentOrCondition, semantics)?, Role::Needed),
        };
        let last =
            last.map(|it| self.read_line(it, LineKind::Judgment, semantics)).transpose()?.map(|it| it.term);
        // A proof must write out every premise that dots stand for.
        let role = if last.is_some() && role == Role::Optional { Role::Needed } else { role };
        Ok(Premise { line, last, role })
    }

    /// `None` if it has mistakes, which are then kept.
    pub fn rule(&mut self, text: &RuleText, semantics: &Semantics, carried: &[Carried]) -> Option<Rule> {
        let conclusion = self.read_line(&text.conclusion, LineKind::Judgment, semantics);
        let conclusion = self.mistakes.keep(conclusion);
        let mut premises = self.premises(&text.premises, semantics)?;
        let mut conclusion = conclusion?;
        carry(&mut conclusion, &mut premises, carried, self.terms);
        let rule = self.compile(text, &conclusion, &premises, semantics);
        self.mistakes.keep(rule)
    }

    fn compile(
        &mut self,
        text: &RuleText,
        conclusion: &ReadLine,
        premises: &[Premise],
        semantics: &Semantics,
    ) -> Result<Rule> {
        let id = conclusion.judgment.unwrap_or(FormId::MAIN);
        let form = &semantics.forms[id];
        let unsaid = chosen_unsaid(conclusion, premises, semantics, self.terms);
        // With an empty context, such a premise is the conclusion again.
        let may_need_itself = premises.iter().any(|it| it.line.judgment == Some(id))
            && self.terms.parts(conclusion.term).iter().any(|&it| self.terms.head(it) == Head::PLUG);
        let lines: Vec<_> = premises.iter().map(|it| it.line.term).chain([conclusion.term]).collect();
        let given: Vec<_> =
            form.inputs.iter().map(|&place| self.terms.part(conclusion.term, place)).collect();
        let mut compiler = Compiler::new(self.terms, self.names, Compiling::Rule);
        compiler.inferred = semantics.inferred.iter().map(|it| it.sort).collect();
        compiler.chosen = unsaid;
        for name in &text.chosen {
            choose(name, &lines, &mut compiler)?;
        }
        let inputs = compiler.places(conclusion.term, &form.inputs, Use::Pattern, &conclusion.parsed)?;
        let openings =
            compiler.openings(&given, &lines[..premises.len()], semantics.kept_apart, &conclusion.parsed)?;
        let mut scheduled: Vec<_> =
            openings.into_iter().map(|it| Scheduled::unwritten(it, 0, Vec::new())).collect();
        scheduled.extend(implied(&mut compiler, Compiler::next_implied, &conclusion.parsed)?);

        for (position, premise) in premises.iter().enumerate() {
            scheduled.push(written(&mut compiler, position, premise, semantics)?);
            scheduled.extend(implied(&mut compiler, Compiler::next_implied, &premise.line.parsed)?);
        }
        scheduled.extend(implied(&mut compiler, Compiler::next_overdue, &conclusion.parsed)?);
        scheduled.sort_by_key(|it| (it.after, it.is_test));
        let outputs = compiler.places(conclusion.term, &form.outputs, Use::Value, &conclusion.parsed)?;
        let antecedents: Vec<_> = scheduled.into_iter().map(|it| it.antecedent).collect();
        Ok(Rule {
            name: text.name.text.clone(),
            aliases: text.aliases.clone(),
            is_numbered: text.is_numbered,
            is_check_only: text.is_check_only,
            is_undirected: compiler.is_undirected || may_need_itself,
            prints: antecedents.iter().any(|it| matches!(it.requirement, Requirement::Print(_))),
            has_choice: compiler.choices > 0,
            conclusion: JudgmentPattern { form: id, inputs, outputs },
            source: conclusion.term,
            antecedents,
            variables: compiler.variables,
        })
    }
}

/// A word after `choosing` is a subscript of the rule's metavariables, or else one of them.
fn choose(name: &Snippet, lines: &[Term], compiler: &mut Compiler) -> Result<()> {
    if compiler.choose_position(&name.text, lines) {
        return Ok(());
    }
    let terms = compiler.terms();
    let variable =
        lines.iter().flat_map(|&line| terms.metavariables(line)).find(|&it| terms.word(it) == name.text);
    let title = format!("this rule has no metavariable or subscript `{}`", name.text);
    compiler.chosen.push(
        variable.ok_or_else(|| fault(name, title, "name a metavariable of the rule, or the `j` of `T_j`"))?,
    );
    Ok(())
}

fn written(
    compiler: &mut Compiler,
    position: usize,
    Premise { line, last, role }: &Premise,
    semantics: &Semantics,
) -> Result<Scheduled> {
    let time = compiler.start_line();
    let strands =
        last.map(|last| compiler.strands(line.term, last, &line.parsed)).transpose()?.unwrap_or_default();
    let requirement = match line.judgment {
        Some(form) => {
            let pattern = compiler.premise(line.term, form, &semantics.forms[form], &line.parsed)?;
            compiler.end_strands(&strands);
            Requirement::Premise { pattern, strands, role: *role }
        }
        None => compiler.condition(line.term, &line.parsed)?,
    };
    let facts = compiler.finish_line();
    let may_run_early = match &requirement {
        // It must be reached only once the lines before it hold.
        Requirement::Condition(Expr::Builtin(Builtin::Undecided, _)) => false,
        // Unification may have yet to find what it tests.
        Requirement::Condition(_) => semantics.inferred.is_empty(),
        Requirement::Premise { .. } | Requirement::Print(_) => false,
    };
    let is_test = may_run_early && !facts.binds;
    let dots = compiler.terms().make(Head::DOTS, &[]);
    let source = last.map_or_else(|| vec![line.term], |last| vec![line.term, dots, last]);
    let antecedent = Antecedent { requirement, source, position: Some(position), needs: facts.needs };
    Ok(Scheduled { after: if is_test { facts.ready_at } else { time }, is_test, antecedent })
}

fn implied<'c>(
    compiler: &mut Compiler<'c>,
    next: fn(&mut Compiler<'c>, &Parsed) -> Result<Option<Unwritten>>,
    parsed: &Parsed,
) -> Result<Vec<Scheduled>> {
    let mut all = Vec::new();
    loop {
        let after = compiler.start_line();
        let Some(unwritten) = next(compiler, parsed)? else { return Ok(all) };
        all.push(Scheduled::unwritten(unwritten, after, compiler.finish_line().needs));
    }
}
