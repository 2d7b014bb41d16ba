//! Choosing among the readings of a judgment, by sorts and arrows. No rule is asked, so whether a
//! step is right has no part in how it is read.

use std::rc::Rc;

use super::{Reader, Statement};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::span::Snippet;
use crate::load::Compiler;
use crate::proof::arrows::{Stride, arrows, outside_brackets};
use crate::proof::{ParsedJudgment, plain_name};
use crate::rules::{Condition, Language, Matcher, SemanticsId};
use crate::syntax::Origin;
use crate::term::{Contents, Head, SortId, Term, Terms};

/// What the rest of a derivation says of how one of its judgments is to be read.
#[derive(Clone, Copy, Default)]
pub(super) struct Leaning {
    pub semantics: Option<SemanticsId>,
    /// Whether a reading in that semantics comes before one in the language's own notation.
    pub overrides: bool,
    /// What kind of step it is, whatever its arrow.
    pub stride: Option<Stride>,
    pub is_link: bool,
}

#[derive(Clone)]
pub(super) struct Reading {
    /// Resolved.
    pub term: Term,
    pub parse: Rc<ParsedJudgment>,
    pub is_reworded: bool,
    /// Two sides of a result that is worked out, as in `⇓ 3 + 4 = 8`, if they differ.
    pub miscalculation: Option<[Term; 2]>,
}

impl Reading {
    pub fn statement(&self, terms: &Terms) -> Statement {
        terms.as_trace(self.term).map_or(Statement::Judgment(self.term), Statement::Trace)
    }
}

/// The innermost part that is not even of the kind of term that its place takes, and that place's sort.
pub(in crate::check) fn stray_part(
    judgment: Term,
    language: &Language,
    terms: &Terms,
) -> Option<(Term, SortId)> {
    let families = &language.syntax.families;
    let is_kin = |term: Term, due: SortId| {
        terms.is_a(term, due)
            || (0..families.len()).any(|sort| families[sort] == families[due] && terms.is_a(term, sort))
    };
    let mut stray = None;
    let mut outer = terms.as_trace(judgment).unwrap_or(judgment);
    loop {
        let mut places = terms.parts(outer).iter().zip(&terms.constructor(outer).parameters);
        match places.find(|&(&part, place)| part != Term::NIL && !is_kin(part, place.sort)) {
            Some((&part, place)) => (stray, outer) = (Some((part, place.sort)), part),
            None => return stray,
        }
    }
}

impl Reader<'_, '_> {
    pub(super) fn reading(&mut self, text: &Snippet, leaning: Leaning) -> Result<Reading> {
        let own = self.own_reading(text);
        let is_whole = |it: &&Reading| stray_part(it.term, self.language, &self.parser.terms).is_none();
        let whole = own
            .as_ref()
            .ok()
            .filter(is_whole)
            .filter(|_| !self.has_keyword_in_another_case(&text.text))
            .cloned();
        match (&whole, &own) {
            (Some(whole), _) if self.suits(whole.term, leaning) && !self.may_be_worked(whole.term, text) => {
                return own;
            }
            (_, Err(error)) if error.kind() != ErrorKind::Input => return own,
            _ => {}
        }
        if whole.is_none()
            && let Some(expanded) = self.with_configurations(text)
        {
            return self.reading(&expanded, leaning);
        }
        if let Some(worked) = self.worked(text, leaning) {
            return Ok(worked);
        }
        match self.other_reading(text, leaning) {
            Some(Ok(other)) if whole.is_none() || self.suits(other.term, leaning) => Ok(other),
            // The other notation fits, so what is wrong is a name in it.
            Some(Err(error)) if self.parser.judgment(&text.text).is_err() => Err(error),
            _ => own,
        }
    }

    /// `isZero (succ 0)` parses with a variable, though nothing binds it.
    fn has_keyword_in_another_case(&self, text: &str) -> bool {
        let is_keyword =
            |word: &str| self.keywords.iter().any(|it| it.eq_ignore_ascii_case(word) && *it != word);
        !self.keywords.is_empty()
            && text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').any(|word| {
                word.len() > 2
                    && is_keyword(word)
                    && !self.resolver.has_bound(word, &self.parser.terms)
                    && !self
                        .language
                        .syntax
                        .notations
                        .iter()
                        .any(|it| it.origin == Origin::Declared && it.tokens().any(|token| token == word))
            })
    }

    /// A name for a whole side of the arrow stands for several places, so it is put in as text.
    fn with_configurations(&mut self, text: &Snippet) -> Option<Snippet> {
        let arrow = arrows(&text.text).next()?.bytes;
        let mut expanded = Snippet::new(String::new(), text.span.clone());
        for part in [0..arrow.start, arrow.clone(), arrow.end..text.text.len()] {
            let part = text.slice(part).narrowed(str::trim);
            match self.resolver.configuration(self.parser.terms.name(&plain_name(&part.text))) {
                Some(body) => expanded.push(&body.text, part.span.bytes),
                None => expanded.append(&part),
            }
            expanded.push_unwritten(" ");
        }
        expanded.truncate(expanded.text.trim_end().len());
        (expanded.text.matches('⟨').count() > text.text.matches('⟨').count()).then_some(expanded)
    }

    fn own_reading(&mut self, text: &Snippet) -> Result<Reading> {
        let parse = self.parser.judgment(&text.text).map_err(|error| self.parser.located(error, text))?;
        match self.resolver.resolve(parse.term, None, &|_| text.span.clone(), &mut self.parser.terms) {
            Ok(term) => Ok(Reading { term, parse, is_reworded: false, miscalculation: None }),
            Err(error) => Err(self.pinpointed(text).unwrap_or(error)),
        }
    }

    /// The error of a name that cannot be resolved, at that name. Only this needs every span.
    fn pinpointed(&mut self, text: &Snippet) -> Option<Error> {
        let parsed = self.parser.with_spans(&text.text).ok()?;
        let error = self
            .resolver
            .resolve(parsed.root(), None, &|it| parsed.span_of(it), &mut self.parser.terms)
            .err()?;
        Some(self.parser.located(error, text))
    }

    /// The best in another notation. `None` if there is none with a term of the right kind in each place.
    fn other_reading(&mut self, text: &Snippet, leaning: Leaning) -> Option<Result<Reading>> {
        let stride = leaning.stride.or(arrows(&text.text).last().map(|it| it.stride));
        let mut readings = Vec::new();
        let mut first_error = None;
        let may_borrow = leaning.overrides || leaning.is_link;
        for parse in self
            .parser
            .other_readings(&text.text)
            .iter()
            .filter(|it| may_borrow || !it.borrows_arrow)
            .cloned()
        {
            match self.resolver.resolve(parse.term, None, &|_| text.span.clone(), &mut self.parser.terms) {
                Ok(term) => readings.push(Reading { term, parse, is_reworded: true, miscalculation: None }),
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        let terms = &self.parser.terms;
        readings.retain(|it| stray_part(it.term, self.language, terms).is_none());
        let demerit = |it: &Reading| {
            (
                !self.suits(it.term, leaning),
                !self.is_well_sorted(it.term),
                leaning.semantics.is_some_and(|id| !self.has_form(id, it.term)),
                self.is_small_step(it.term) == (stride == Some(Stride::Big)),
            )
        };
        readings.into_iter().min_by_key(demerit).map(Ok).or(first_error.map(Err))
    }

    fn head(&self, judgment: Term) -> Head {
        self.parser.terms.head(self.parser.terms.as_trace(judgment).unwrap_or(judgment))
    }

    fn has_form(&self, semantics: SemanticsId, judgment: Term) -> bool {
        self.language.semantics[semantics].form_with(self.head(judgment)).is_some()
    }

    fn is_small_step(&self, judgment: Term) -> bool {
        self.language.is_small_step(self.head(judgment))
    }

    fn suits(&self, judgment: Term, leaning: Leaning) -> bool {
        (!leaning.is_link || self.is_small_step(judgment))
            && (!leaning.overrides || leaning.semantics.is_none_or(|id| self.has_form(id, judgment)))
    }

    fn is_well_sorted(&self, judgment: Term) -> bool {
        let terms = &self.parser.terms;
        let places = terms.parts(terms.as_trace(judgment).unwrap_or(judgment));
        let forms = self.language.semantics.iter().flat_map(|it| &it.forms);
        let mut forms = forms.filter(|form| form.head == self.head(judgment));
        forms.any(|form| places.iter().zip(&form.sorts).all(|(&part, &sort)| terms.is_a(part, sort)))
    }

    /// In `10 - 2 ⇓ 10 - 2 = 8` the result parses as a comparison, which is no value.
    fn may_be_worked(&self, judgment: Term, text: &Snippet) -> bool {
        text.text.contains('=') && !self.is_well_sorted(judgment)
    }

    /// A judgment whose result is worked out, as in `⇓ 10 - 2 = 8`, or looked up, as in `⇓ E(x)`.
    fn worked(&mut self, text: &Snippet, leaning: Leaning) -> Option<Reading> {
        let start = arrows(&text.text).last()?.bytes.end;
        let result = &text.text[start..];
        let is_equals = |&at: &usize| {
            result[at..].starts_with('=')
                && !result[at + 1..].starts_with(['=', '>'])
                && !result[..at].ends_with(['=', '<', '>', '!', ':'])
        };
        let cuts: Vec<_> = outside_brackets(result).filter(is_equals).collect();
        if cuts.is_empty() && !result.contains(['(', '[', '⟦']) {
            return None;
        }
        let starts = std::iter::once(0).chain(cuts.iter().map(|at| at + 1));
        let mut values = Vec::new();
        for (start, end) in starts.zip(cuts.iter().copied().chain([result.len()])) {
            let parsed = self.parser.expression(result[start..end].trim())?;
            let terms = &mut self.parser.terms;
            let term = self.resolver.resolve(parsed.root(), None, &|_| text.span.clone(), terms).ok()?;
            if cuts.is_empty()
                && !matches!(Condition::of(term, terms), Condition::Lookup { .. } | Condition::Call { .. })
            {
                return None;
            }
            let compiled =
                Compiler::written_condition(term, &parsed, &self.language.function_names(), terms).ok()?;
            values.push(
                Matcher::new(self.language, &self.language.semantics[0], terms).value(&compiled, &mut [])?,
            );
        }
        let mut question = text.slice(0..start);
        question.push(" ?", text.locate(start..text.text.len()).bytes);
        let reading = self.reading(&question, leaning).ok()?;
        let terms = &mut self.parser.terms;
        let last = terms.parts(reading.term).len().checked_sub(1)?;
        let term = terms.with_part(reading.term, last, *values.last()?);
        let miscalculation = values.windows(2).find(|it| it[0] != it[1]).map(|it| [it[0], it[1]]);
        let is_whole =
            terms.part(reading.term, last) == Term::WANTED && !terms.contains(term, Contents::WANTED);
        let places = vec![None; last].into_iter().chain([Some(start..text.text.len())]).collect();
        let parse = Rc::new(ParsedJudgment { places, ..*reading.parse });
        (is_whole && self.is_well_sorted(term)).then_some(Reading { term, parse, miscalculation, ..reading })
    }
}
