//! A rule with its metavariables filled in, for people to read.

use rustc_hash::FxHashMap;

use super::Matcher;
use super::rule::{Antecedent, Column, Expr, Item, JudgmentPattern, Requirement, Rule};
use crate::phrase::plain_digit;
use crate::term::{Contents, Head, Term, Terms, Visit};

impl Rule {
    /// A part of the rule as it is written, with what is known put in and nothing computed.
    pub fn fill_in(&self, source: Term, slots: &[Term], terms: &mut Terms) -> Term {
        let value = |variable: Term| self.value_of(variable, slots);
        terms.rewrite(source, |terms, term| match terms.head(term) {
            _ if !terms.contains(term, Contents::META) => Visit::Done(term),
            Head::META => Visit::Done(value(term).unwrap_or(term)),
            Head::RANGE => Visit::Done(term),
            Head::CONS if let Some(items) = self.spread(terms.part(term, 0), slots, terms) => {
                let rest = self.fill_in(terms.part(term, 1), slots, terms);
                Visit::Done(terms.sequence(&items, rest))
            }
            Head::PLUG if let Some(context) = value(terms.part(term, 0)) => {
                let filling = self.fill_in(terms.part(term, 1), slots, terms);
                Visit::Done(terms.plug(context, filling).unwrap_or(term))
            }
            _ => Visit::parts(term),
        })
    }

    /// Each metavariable that is known, and what it stands for.
    pub fn bindings(&self, slots: &[Term], terms: &Terms) -> Vec<(Term, Term)> {
        let all = self.variables.iter().copied().zip(slots.iter().copied());
        all.filter(|&(variable, value)| terms.head(variable) == Head::META && value != Term::NONE).collect()
    }

    fn value_of(&self, variable: Term, slots: &[Term]) -> Option<Term> {
        let mut values = self.variables.iter().zip(slots);
        values.find(|&(&own, &value)| own == variable && value != Term::NONE).map(|(_, &value)| value)
    }

    /// The items of `e1 … en` or `l1=t1 … ln=tn`, if it is such a range and they are known.
    fn spread(&self, range: Term, slots: &[Term], terms: &mut Terms) -> Option<Vec<Term>> {
        let (Head::RANGE, &[first, last]) = (terms.head(range), terms.parts(range)) else { return None };
        let mut rows = Vec::<FxHashMap<Term, Term>>::new();
        for ends in differences(first, last, terms)? {
            let whole = self.value_of(terms.make(Head::RANGE, &ends), slots)?;
            rows.resize_with(terms.items(whole).count(), FxHashMap::default);
            for (row, item) in rows.iter_mut().zip(terms.items(whole)) {
                row.insert(ends[0], item);
            }
        }
        Some(rows.iter().map(|row| terms.replace_leaves(first, row)).collect())
    }

    /// Its name, and for a schema which instance this is: `eval-tuple (2,1)`.
    pub fn label(&self, slots: &[Term], terms: &Terms) -> String {
        match self.is_numbered.then(|| self.instance(slots, terms)).flatten() {
            Some((length, position)) => format!("{} ({length},{position})", self.name),
            None => self.name.clone(),
        }
    }

    /// The length of the conclusion's sequence, and the position in it of the chosen item.
    pub fn instance(&self, slots: &[Term], terms: &Terms) -> Option<(usize, usize)> {
        let mut pending: Vec<&Expr> = self.conclusion.inputs.iter().collect();
        while let Some(pattern) = pending.pop() {
            match pattern {
                Expr::Node(_, parts) => pending.extend(parts),
                Expr::Sequence(items) => {
                    let length = |item: &Item| match *item {
                        Item::Many(slot, _) => {
                            (slots[slot] != Term::NONE).then(|| terms.items(slots[slot]).count())
                        }
                        Item::Each(_, ref columns) => {
                            let &Column { whole, .. } = columns.first()?;
                            (slots[whole] != Term::NONE).then(|| terms.items(slots[whole]).count())
                        }
                        Item::One(_) => Some(1),
                    };
                    return Some((
                        items.iter().map(length).sum::<Option<usize>>()?,
                        length(items.first()?)? + 1,
                    ));
                }
                _ => {}
            }
        }
        None
    }

    /// What is over its bar, in the order of the file.
    pub fn written_antecedents(&self) -> impl Iterator<Item = &Antecedent> {
        (0..self.antecedents.len())
            .filter_map(|position| self.antecedents.iter().find(|line| line.position == Some(position)))
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.aliases.iter().chain([&self.name]).any(|own| same_name(own, name))
    }
}

/// A judgment of a rule, with all that is known of it computed.
pub(crate) struct Instantiated {
    pub judgment: Term,
    /// If they are all known.
    pub inputs: Option<Vec<Term>>,
}

impl Matcher<'_> {
    pub fn instantiate(
        &mut self,
        rule: &Rule,
        pattern: &JudgmentPattern,
        source: Term,
        slots: &[Term],
    ) -> Instantiated {
        let form = &self.semantics.forms[pattern.form];
        let filled = rule.fill_in(source, slots, self.terms);
        let mut parts = self.terms.parts(filled).to_vec();
        let mut build = |patterns: &[Expr], places: &[usize]| {
            let values: Vec<_> = patterns.iter().map(|it| self.value(it, &mut slots.to_vec())).collect();
            for (&place, value) in places.iter().zip(&values) {
                parts[place] = value.unwrap_or(parts[place]);
            }
            values.into_iter().collect::<Option<Vec<_>>>()
        };
        let inputs = build(&pattern.inputs, &form.inputs);
        build(&pattern.outputs, &form.outputs);
        Instantiated { judgment: self.terms.make(form.head, &parts), inputs }
    }

    /// In words, the goals that a rule is for.
    pub fn only_for(&mut self, rule: &Rule) -> String {
        let form = &self.semantics.forms[rule.conclusion.form];
        let inputs: Vec<_> = form.inputs.iter().map(|&place| self.terms.part(rule.source, place)).collect();
        let question = form.assemble(&inputs, &[], self.terms);
        format!(
            "{} is only for {}",
            self.language.label(&rule.name),
            self.language.describe(question, self.terms)
        )
    }

    /// In words, a condition of a rule that fails.
    pub fn unmet(&mut self, rule: &Rule, requirement: &Requirement, source: Term, slots: &[Term]) -> String {
        let is_undefined = matches!(requirement, Requirement::Condition(Expr::Bind(sides))
            if self.value(&sides[1], &mut slots.to_vec()).is_none());
        let why = if is_undefined { "is undefined" } else { "does not hold" };
        let filled = rule.fill_in(source, slots, self.terms);
        let [source, filled] = [source, filled].map(|it| self.language.brief(it, self.terms));
        format!("{} needs {source}, and `{filled}` {why}", self.language.label(&rule.name))
    }
}

/// The pairs of metavariables in which the two ends of some dots differ, if that is all they do.
pub(crate) fn differences(first: Term, last: Term, terms: &Terms) -> Option<Vec<[Term; 2]>> {
    let mut pending = vec![[first, last]];
    let mut found = Vec::new();
    while let Some(pair @ [first, last]) = pending.pop() {
        if first == last || found.contains(&pair) {
            continue;
        }
        if terms.head(first) == Head::META && terms.declared_sort(first) == terms.declared_sort(last) {
            found.push(pair);
        } else if terms.head(first) == terms.head(last) && !terms.parts(first).is_empty() {
            pending
                .extend(terms.parts(first).iter().zip(terms.parts(last)).map(|(&one, &other)| [one, other]));
        } else {
            return None;
        }
    }
    Some(found)
}

/// A rule's name without its case, hyphens, spaces, square brackets and marks for scripts, none of
/// which count.
pub(crate) fn plain_rule_name(name: &str) -> impl Iterator<Item = char> {
    let counts = |it: &char| {
        !it.is_whitespace() && !matches!(it, '-' | '_' | '‐' | '‑' | '–' | '−' | '[' | ']' | '{' | '}' | '^')
    };
    let plain = |it: char| {
        if it.is_ascii() {
            it.to_ascii_lowercase()
        } else {
            plain_digit(it).to_lowercase().next().unwrap_or(it)
        }
    };
    name.chars().filter(counts).map(plain)
}

pub(crate) fn same_name(one: &str, other: &str) -> bool {
    // Most names of a language start alike, and differ in their last letter.
    if let (Some(one), Some(other)) = (one.bytes().last(), other.bytes().last())
        && one.is_ascii_alphanumeric()
        && other.is_ascii_alphanumeric()
        && !one.eq_ignore_ascii_case(&other)
    {
        return false;
    }
    one.eq_ignore_ascii_case(other) || plain_rule_name(one).eq(plain_rule_name(other))
}
