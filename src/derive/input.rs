//! What there is to derive: the programs of a text, or one judgment with `?` for its unknowns.

use std::sync::Arc;

use super::goal::Goal;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::span::{Snippet, Span};
use crate::rules::{FormId, JudgmentForm, Language, Semantics};
use crate::syntax::{Context, Family, Genre, Parsed, Resolver, Spanned, Start};
use crate::term::{Contents, Head, Term, Terms};

/// How many uses of a term are looked at to find the one that a message is about.
const NEAREST_USES: usize = 50;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub goal: Goal,
    /// The term that it is about.
    pub program: Term,
    /// What the outputs must be, with `?` for what is free. Empty for a program.
    pub wanted: Vec<Term>,
    /// Whether it asks for every step, rather than one derivation.
    pub is_trace: bool,
    /// The text that it came from, and its own part of that.
    pub origin: Option<(Arc<Parsed>, Spanned)>,
}

impl Problem {
    /// A program, in the semantics' starting configuration or else in empty environments.
    pub fn of_program(program: Term, semantics: &Semantics, terms: &mut Terms) -> Problem {
        let judgment = semantics.main_form();
        let input = |&place: &usize| {
            terms.signature.sorts[judgment.sorts[place]]
                .environment
                .map_or(program, |it| terms.make(it.empty, &[]))
        };
        let goal = match &semantics.start {
            Some(start) => Goal::new(
                FormId::MAIN,
                start.inputs.iter().map(|&it| terms.replace(it, start.program, program)),
            ),
            None => Goal::new(FormId::MAIN, judgment.inputs.iter().map(input)),
        };
        Problem { goal, program, wanted: Vec::new(), is_trace: semantics.stepping.is_some(), origin: None }
    }

    pub fn form<'a>(&self, semantics: &'a Semantics) -> &'a JudgmentForm {
        &semantics.forms[self.goal.form]
    }

    /// The problem as a judgment, or as a trace.
    pub fn statement(&self, semantics: &Semantics, terms: &mut Terms) -> Term {
        let judgment = self.form(semantics).assemble(&self.goal.inputs, &self.wanted, terms);
        if self.is_trace { terms.make(Head::TRACE, &[judgment]) } else { judgment }
    }

    pub(super) fn span(&self) -> Option<Span> {
        self.locate(&[])
    }

    /// Where the last of some terms is written. Each is looked for as a part of the one before it,
    /// then deeper inside that, then anywhere.
    pub(super) fn locate(&self, path: &[Term]) -> Option<Span> {
        let (parsed, whole) = self.origin.as_ref()?;
        // A part comes before its whole, which is the first thing after it that starts no later.
        let (mut wholes, mut open) = (vec![&whole.span; parsed.spans.len()], Vec::<usize>::new());
        let mut uses = rustc_hash::FxHashMap::<Term, Vec<usize>>::default();
        for (index, written) in parsed.spans.iter().enumerate() {
            while let Some(part) = open.pop_if(|part| parsed.spans[*part].span.start >= written.span.start) {
                wholes[part] = &written.span;
            }
            open.push(index);
            uses.entry(written.term).or_default().push(index);
        }
        let bytes_of = |index: &usize| &parsed.spans[*index].span;
        let span = path.iter().filter_map(|term| uses.get(term)).fold(&whole.span, |outer, uses| {
            let later = &uses[uses.partition_point(|it| bytes_of(it).start < outer.start)..];
            let mut inside = later.iter().take(NEAREST_USES).filter(|it| bytes_of(it).end <= outer.end);
            bytes_of(inside.clone().find(|&&it| wholes[it] == outer).or(inside.next()).unwrap_or(&uses[0]))
        });
        Some(parsed.cleaned.locate(span.clone()))
    }

    /// The rule file's hint, if a name is used outside the one function that is called so.
    pub(super) fn help_for_unbound(&self, name: Term, language: &Language, terms: &Terms) -> Option<String> {
        let hint = language.syntax.hints.iter().find(|hint| hint.0 == "unbound function")?;
        let is_called_so = |term: Term| matches!(terms.constructor(term).binds[..], [(own, _), _, ..] if terms.part(term, own) == name);
        let is_own_name =
            terms.head(name) == Head::NAME && terms.sub_terms(self.origin.as_ref()?.1.term).any(is_called_so);
        is_own_name.then(|| hint.1.replace("NAME", terms.word(name)))
    }
}

/// Reads programs, or else a judgment. Without a `semantics_name`, a judgment picks its own.
pub(crate) fn read<'a>(
    language: &'a Language,
    semantics_name: Option<&str>,
    text: &Snippet,
    terms: &mut Terms,
) -> Result<(&'a Semantics, Vec<Problem>)> {
    let semantics = language.semantics_named(semantics_name)?;
    let as_program = match semantics.takes_program(&terms.signature) {
        true => match language.parse_programs(semantics, text, terms) {
            Ok(parsed) => return Ok((semantics, programs(language, semantics, parsed, terms)?)),
            Err(error)
                if error.kind() == ErrorKind::Limit || !language.syntax.resembles_judgment(&text.text) =>
            {
                return Err(error);
            }
            Err(error) => Some(error),
        },
        false => None,
    };
    let start = |error: &Error| error.diagnostic().span.as_ref().map_or(usize::MAX, |span| span.bytes.start);
    match (read_goal(language, semantics_name, text, terms), as_program) {
        (Ok((semantics, problem)), _) => Ok((semantics, vec![problem])),
        (Err(as_goal), Some(as_program)) if start(&as_program) >= start(&as_goal) => Err(as_program),
        (Err(as_goal), _) => Err(as_goal),
    }
}

fn programs(
    language: &Language,
    semantics: &Semantics,
    mut parsed: Parsed,
    terms: &mut Terms,
) -> Result<Vec<Problem>> {
    let syntax = &language.syntax;
    let sort = semantics.program_sort();
    let mut resolver = Resolver::new(syntax, Context::Program);
    let mut problems = Vec::new();
    for root in &parsed.roots {
        resolver.resolve(root.term, Some(sort), &|it| parsed.span_of(it), terms)?;
    }
    resolver.update_spans(&mut parsed);
    let parsed = Arc::new(parsed);
    let mut definitions = rustc_hash::FxHashMap::default();
    for (index, root) in parsed.roots.iter().enumerate() {
        let mut program = root.term;
        let problem = |program, terms: &mut Terms| Problem {
            origin: Some((Arc::clone(&parsed), root.clone())),
            ..Problem::of_program(program, semantics, terms)
        };
        if !terms.is_a(program, sort) {
            let title = format!("this is not {}", terms.signature.sorts[sort].description);
            return Err(Error::input(title).at(problem(program, terms).span()));
        }
        let free: Vec<_> = if syntax.closed_programs || syntax.definitions.is_some() {
            terms.free_names(program).collect()
        } else {
            vec![]
        };
        for name in free {
            match definitions.get(&name) {
                Some(&definition) => program = terms.substitute(program, name, definition),
                None if syntax.closed_programs => {
                    let span = problem(program, terms).locate(&path_to_free(name, root.term, terms));
                    return Err(Error::input(format!("`{}` is unbound", terms.word(name)))
                        .at(span)
                        .with_label("nothing around it, or before it, defines this name"));
                }
                None => {}
            }
        }
        if Some(terms.head(program)) == syntax.definitions && index + 1 < parsed.roots.len() {
            definitions.insert(terms.part(program, 0), program);
        } else {
            problems.push(problem(program, terms));
        }
    }
    Ok(problems)
}

/// The terms on the way down to a free use of the name.
fn path_to_free(name: Term, term: Term, terms: &Terms) -> Vec<Term> {
    let inner = |&outer: &Term| {
        let hidden = terms.out_of_reach(outer, name);
        let mut parts = terms.parts(outer).iter().enumerate();
        parts
            .find(|&(position, &part)| hidden >> position & 1 == 0 && terms.is_free(name, part))
            .map(|it| *it.1)
    };
    std::iter::successors(Some(term), inner).collect()
}

/// The first release wrote some assignments with the star of `t →* ?` on an earlier sign, as in
/// `(λx:*Bool. x) true → ?`. This is such a goal with the star on its arrow.
fn with_star_moved(goal: &Snippet, language: &Language) -> Option<Snippet> {
    let arrow_end = goal.text.rfind('→')? + '→'.len_utf8();
    let is_on_mark =
        |&star: &usize| language.syntax.judgment_marks.iter().any(|it| goal.text[..star].ends_with(it));
    let star = goal.text[..arrow_end].match_indices('*').map(|(at, _)| at).find(is_on_mark)?;
    let mut moved = goal.slice(0..star);
    moved.append(&goal.slice(star + 1..arrow_end));
    moved.push_unwritten("*");
    moved.append(&goal.slice(arrow_end..goal.text.len()));
    goal.text[arrow_end..].contains('?').then_some(moved)
}

/// A judgment whose outputs may hold `?`, or `t ->* v` for a whole trace.
pub(crate) fn read_goal<'a>(
    language: &'a Language,
    semantics_name: Option<&str>,
    text: &Snippet,
    terms: &mut Terms,
) -> Result<(&'a Semantics, Problem)> {
    let mut parse = |text: &Snippet| {
        language.parser(Genre::Goal).parse(Start::Whole(Family::Judgment), text, "this judgment", terms)
    };
    let parsed = parse(text)
        .or_else(|error| with_star_moved(text, language).and_then(|it| parse(&it).ok()).ok_or(error))?;
    let span_of = |term| parsed.span_of(term);
    let whole =
        Resolver::new(&language.syntax, Context::Proof).resolve(parsed.root(), None, &span_of, terms)?;
    let fault = |term, title: String| Error::input(title).at(span_of(term));
    let semantics = language.semantics_for(whole, language.semantics_named(semantics_name)?.id, terms);
    let step = terms.as_trace(whole);
    let is_trace = step.is_some();
    let takes_steps = |form| form == FormId::MAIN && semantics.stepping.is_some();
    let asked = semantics.asking_for_all(step.unwrap_or(whole), &parsed.places, terms);
    let sides = semantics.take_apart(asked, terms);
    let Some(sides) = sides.filter(|it| !is_trace || takes_steps(it.form)) else {
        let title = format!("the semantics `{}` has no judgment of this form", semantics.name);
        return Err(fault(Term::NONE, title));
    };
    let form = &semantics.forms[sides.form];
    let mut inputs = Vec::new();
    for (&place, input) in form.inputs.iter().zip(sides.inputs) {
        if terms.contains(input, Contents::WANTED) {
            return Err(fault(Term::WANTED, "only a judgment's outputs may hold `?`".to_owned()));
        }
        if !terms.is_a(input, form.sorts[place]) {
            return Err(fault(
                input,
                format!("this is not {}", terms.signature.sorts[form.sorts[place]].description),
            ));
        }
        inputs.push(terms.with_reading(input, form.reading_at(place, &terms.signature)));
    }
    let wanted = sides.outputs;
    let goal = Goal::new(sides.form, inputs);
    let root = parsed.roots[0].clone();
    let origin = Some((Arc::new(parsed), root));
    Ok((semantics, Problem { goal, program: goal.subject(semantics), wanted, is_trace, origin }))
}
