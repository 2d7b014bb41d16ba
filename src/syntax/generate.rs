//! The grammar of a notation table.
//!
//! Notations that start alike share one path through the grammar, since a PEG that tried them in
//! turn would take exponential time on nested terms. Operators are left in a flat chain, which
//! `chain` groups by precedence. Each path ends in an empty rule that says which notation it was.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::clean::FENCE;
use super::notation::{Element, Family, Notation, Origin, Reach, Repeat, Syntax, Takes};
use super::peg::{self, Expr, RuleId, Rules, character, choice, not, optional, peek, sequence, star, text};
use super::words::Words;
use crate::term::{Head, Signature};

/// What a rule of the grammar means to the tree builder and to error messages.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// `true` if a digit may not follow it.
    Token(String, bool),
    Term(Family, u32, Reach),
    Operand(Family),
    Operator(Family, u32, Reach),
    /// The end of this notation.
    Notation(usize),
    /// The end of an operand that is one name or literal.
    Atom,
    Sequence(Takes, Repeat),
    /// The items of a sequence after its first.
    Rest(Takes, Repeat),
    /// A name that is none of the family's keywords, and stops before this token.
    Name(Family, Option<String>),
    Metavariable(usize),
    Literal(Head),
    Start(Start),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Start {
    Whole(Family),
    /// A judgment with any term in each place.
    LooseJudgment,
    /// A file of programs of this family.
    Programs(Family),
}

pub(crate) struct Grammar {
    pub(super) rules: Rules,
    /// By rule.
    pub(super) meanings: Vec<Meaning>,
    pub(super) starts: FxHashMap<Start, RuleId>,
}

/// One step along a notation.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum PathItem {
    Rule(Meaning),
    /// A term of whichever family lets this token come next.
    AnyTerm(Reach, Option<String>),
    /// A token of a judgment, which may have a [`FENCE`] before it.
    Mark(String),
}

/// Whose text a grammar reads.
#[derive(Clone, Copy)]
pub(crate) enum Audience<'a> {
    Users,
    /// Only rule files may write dots, and calls inside terms. With all the words that their rules have.
    RuleFiles(&'a FxHashSet<&'a str>),
}

impl Audience<'_> {
    fn may_write(self, notation: &Notation, syntax: &Syntax) -> bool {
        match (notation.origin, self) {
            (Origin::ShownOnly, _) | (Origin::RulesOnly, Audience::Users) => false,
            (_, Audience::Users) => true,
            // A rule file uses few of the standard notations, and the grammar is made much sooner without the others.
            (_, Audience::RuleFiles(words)) => {
                let is_absent = |token: &str| {
                    token.bytes().all(|it| it.is_ascii_alphabetic())
                        && !words.contains(token)
                        && syntax.spellings.all(token).len() == 1
                };
                let is_standard = notation.origin == Origin::Abstract
                    || notation.family == Family::Condition
                    || notation.shape.head() == Some(Head::CALL);
                !is_standard || !notation.tokens().any(is_absent)
            }
        }
    }
}

pub(crate) fn generate(syntax: &Syntax, signature: &Signature, audience: Audience) -> Grammar {
    let words = Words::new(syntax, signature);
    let mut generator = Generator {
        syntax,
        signature,
        words,
        audience,
        read: syntax.notations.iter().enumerate().filter(|it| audience.may_write(it.1, syntax)).collect(),
        meanings: Vec::new(),
        names: FxHashMap::default(),
    };
    let families = syntax.term_families().flat_map(|family| [Start::Whole(family), Start::Programs(family)]);
    let others = [Start::Whole(Family::Judgment), Start::Whole(Family::Condition), Start::LooseJudgment];
    let is_used = |start: &Start| matches!(audience, Audience::Users) || matches!(start, Start::Whole(_));
    let starts = families
        .chain(others)
        .filter(is_used)
        .map(|start| (start, generator.name(Meaning::Start(start))))
        .collect();
    let mut bodies = Vec::new();
    while let Some(meaning) = generator.meanings.get(bodies.len()).cloned() {
        bodies.push(generator.define(&meaning));
    }
    Grammar { rules: Rules::new(bodies), meanings: generator.meanings, starts }
}

/// The steps that read a notation, without the operands at its open ends.
pub(super) fn path(notation: &Notation) -> Vec<PathItem> {
    let written: SmallVec<[_; 16]> = notation.written().collect();
    let inside =
        usize::from(notation.open.left)..written.len().saturating_sub(usize::from(notation.open.right));
    let mut steps = Vec::with_capacity(inside.len());
    for at in inside {
        let next = || match written.get(at + 1) {
            Some(Element::Token(token)) => Some(token.clone()),
            _ => None,
        };
        match written[at] {
            Element::Token(token) if notation.family == Family::Judgment => {
                steps.push(PathItem::Mark(token.clone()))
            }
            Element::Token(token) => {
                let starts_operand = written[..at].iter().all(|it| !it.stands_for_term());
                let is_minus = token == "-" && starts_operand && !notation.open.right;
                steps.push(PathItem::Rule(Meaning::Token(token.clone(), is_minus)));
            }
            Element::Hole(index) => {
                let hole = &notation.holes[*index];
                match &hole.repeat {
                    Some(repeat) if repeat.fewest == 0 => {
                        steps.push(PathItem::Rule(Meaning::Sequence(hole.takes, repeat.clone())))
                    }
                    Some(repeat) => {
                        steps.push(hole_step(hole.takes, notation.family, None));
                        steps.push(PathItem::Rule(Meaning::Rest(hole.takes, repeat.clone())));
                    }
                    None => steps.push(hole_step(hole.takes, notation.family, next())),
                }
            }
            Element::Space => {}
        }
    }
    steps
}

fn hole_step(takes: Takes, within: Family, next: Option<String>) -> PathItem {
    PathItem::Rule(match takes {
        Takes::Term { family: Family::Any, reach, .. } => return PathItem::AnyTerm(reach, next),
        Takes::Term { family, level, reach } => Meaning::Term(family, level, reach),
        Takes::Name => Meaning::Name(within, next.filter(|token| !token.starts_with(char::is_alphanumeric))),
        Takes::Metavariable(sort) => Meaning::Metavariable(sort),
    })
}

struct Generator<'a> {
    syntax: &'a Syntax,
    signature: &'a Signature,
    words: Words<'a>,
    audience: Audience<'a>,
    /// The notations that the audience may write, each with its index.
    read: Vec<(usize, &'a Notation)>,
    meanings: Vec<Meaning>,
    names: FxHashMap<Meaning, RuleId>,
}

/// The rest of a path, and what follows its last step.
type Branch<'a> = (&'a [PathItem], Expr);

/// The token that each branch is, if that is all that is left of them.
fn closers<'p>(branches: &[Branch<'p>]) -> Option<Vec<&'p str>> {
    let closer = |branch: &Branch<'p>| match branch.0 {
        [PathItem::Rule(Meaning::Token(token, _))] if token.chars().all(|it| it.is_ascii_alphabetic()) => {
            Some(token.as_str())
        }
        _ => None,
    };
    branches.iter().map(closer).collect()
}

impl<'a> Generator<'a> {
    fn name(&mut self, meaning: Meaning) -> RuleId {
        *self.names.entry(meaning).or_insert_with_key(|meaning| {
            self.meanings.push(meaning.clone());
            self.meanings.len() as RuleId - 1
        })
    }

    fn call(&mut self, meaning: Meaning) -> Expr {
        peg::call(self.name(meaning))
    }

    fn token(&mut self, token: &str) -> Expr {
        self.call(Meaning::Token(token.to_owned(), false))
    }

    fn notations(&self, family: Family) -> Vec<(usize, &'a Notation)> {
        self.read.iter().copied().filter(|it| it.1.family == family).collect()
    }

    fn define(&mut self, meaning: &Meaning) -> Expr {
        match *meaning {
            Meaning::Token(ref token, no_digit) => self.words.token(token, no_digit),
            Meaning::Name(family, ref stop) => self.words.name(family, stop.as_deref()),
            Meaning::Metavariable(sort) => self.words.metavariable(sort),
            Meaning::Literal(head) => self.words.literal(head),
            Meaning::Notation(_) | Meaning::Atom => text(""),
            Meaning::Operand(family) => self.operand(family),
            Meaning::Term(family, level, reach) => {
                let operand = self.call(Meaning::Operand(family));
                match self.operators(family, level, reach).is_empty() {
                    true => operand,
                    false => sequence([operand, star(self.call(Meaning::Operator(family, level, reach)))]),
                }
            }
            Meaning::Operator(family, level, reach) => {
                self.alternatives(self.operators(family, level, reach), Vec::new())
            }
            Meaning::Sequence(takes, ref repeat) => {
                let first = self.step(&hole_step(takes, Family::Any, None));
                let next = self.next_item(takes, repeat);
                optional(sequence([first, star(next)]))
            }
            Meaning::Rest(takes, ref repeat) => {
                let next = self.next_item(takes, repeat);
                sequence(std::iter::repeat_n(next.clone(), repeat.fewest - 1).chain([star(next)]))
            }
            Meaning::Start(start) => sequence([self.words.space(), self.start(start), peg::end()]),
        }
    }

    fn start(&mut self, start: Start) -> Expr {
        match start {
            Start::Whole(family) => self.call(Meaning::Term(family, 0, Reach::Whole)),
            Start::Programs(family) => {
                let separator = self.syntax.several_programs.as_ref();
                let level =
                    separator.and_then(Option::as_ref).map_or(0, |it| self.syntax.level_before(family, it));
                let program = self.call(Meaning::Term(family, level, Reach::Whole));
                let before_end = |next: Expr| star(sequence([not(peg::end()), next]));
                match separator {
                    _ if self.syntax.can_be_empty(family) => program,
                    None => program,
                    Some(None) => sequence([program.clone(), before_end(program)]),
                    Some(Some(separator)) => {
                        let end = choice([self.token(separator), peek(peg::end())]);
                        sequence([program.clone(), end.clone(), before_end(sequence([program, end]))])
                    }
                }
            }
            Start::LooseJudgment => {
                let judgments = self.notations(Family::Judgment);
                choice(
                    judgments
                        .into_iter()
                        .map(|(index, notation)| self.loose_judgment(index, notation))
                        .collect::<Vec<_>>(),
                )
            }
        }
    }

    fn loose_judgment(&mut self, index: usize, notation: &Notation) -> Expr {
        let steps = path(notation);
        let mut parts = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            let strict = self.step(step);
            parts.push(match (step, steps.get(at + 1)) {
                (PathItem::Mark(_), _) => strict,
                (_, next) => {
                    let next = peek(next.map_or_else(peg::end, |it| self.step(it)));
                    choice([sequence([strict, next.clone()]), self.any_term(Reach::Whole, &next)])
                }
            });
        }
        parts.extend([self.call(Meaning::Notation(index)), peek(peg::end())]);
        sequence(parts)
    }

    fn any_term(&mut self, reach: Reach, next: &Expr) -> Expr {
        let families: Vec<_> =
            self.syntax.term_families().filter(|&it| !self.syntax.can_be_empty(it)).collect();
        choice(
            families
                .into_iter()
                .map(|it| sequence([self.call(Meaning::Term(it, 0, reach)), next.clone()]))
                .collect::<Vec<_>>(),
        )
    }

    fn next_item(&mut self, takes: Takes, repeat: &Repeat) -> Expr {
        let separator = repeat.separator.as_deref().map(|it| self.token(it));
        sequence(separator.into_iter().chain([self.step(&hole_step(takes, Family::Any, None))]))
    }

    fn step(&mut self, step: &PathItem) -> Expr {
        match step {
            PathItem::Rule(meaning) => self.call(meaning.clone()),
            PathItem::Mark(token) if self.syntax.contested_marks.contains(token) => {
                sequence([optional(text(FENCE)), self.token(token)])
            }
            PathItem::Mark(token) => self.token(token),
            PathItem::AnyTerm(reach, next) => {
                let next = next.as_deref().map_or_else(|| text(""), |token| peek(self.token(token)));
                // A comma that is an operator too still ends an item, as in `{-, *}`.
                sequence([not(text(",")), self.any_term(*reach, &next)])
            }
        }
    }

    fn operators(&self, family: Family, level: u32, reach: Reach) -> Vec<(usize, &'a Notation)> {
        let is_in_reach = |it: &Notation| match reach {
            Reach::Whole => true,
            Reach::NoJuxtaposition => !it.is_juxtaposition(),
            Reach::NoInfix => !it.open.right && it.level > 0,
        };
        self.notations(family)
            .into_iter()
            .filter(|(_, it)| it.open.left && it.level >= level && is_in_reach(it))
            .collect()
    }

    fn operand(&mut self, family: Family) -> Expr {
        let mut atoms = Vec::new();
        if matches!(family, Family::Of(sort) if self.syntax.written_sorts[sort].is_none()) {
            let has = |head: Head| {
                self.signature
                    .constructor(head)
                    .productions
                    .iter()
                    .any(|it| self.syntax.families[it.0] == family)
            };
            let has_numerals = self.syntax.numerals.is_some_and(|(zero, _)| has(zero));
            let is_read = |&head: &Head| has(head) || head == Head::INTEGER && has_numerals;
            let literals = [Head::NUMBER, Head::INTEGER, Head::STRING].into_iter().filter(is_read);
            let marks = [Head::WANTED].into_iter().chain(
                (matches!(self.audience, Audience::RuleFiles(_)) || self.syntax.is_lenient)
                    .then_some(Head::DOTS),
            );
            atoms.extend(literals.chain(marks).map(Meaning::Literal));
            if !has(Head::NAME) && self.syntax.is_family_of_open_items(family) {
                let sorts =
                    (0..self.syntax.families.len()).filter(|&sort| self.syntax.families[sort] == family);
                atoms.extend(sorts.map(Meaning::Metavariable));
            } else {
                atoms.push(Meaning::Name(family, None));
            }
        }
        // `¬A ∈ Γ` and `(x = 1)(x)` start with a term, which a condition's own `¬` or `(` must not take apart.
        let starts_with_term = |notation: &Notation| {
            let takes_term = notation
                .holes
                .first()
                .is_some_and(|it| matches!(it.takes, Takes::Term { family: Family::Of(_), .. }));
            let starts_with_hole = matches!(notation.elements.first(), Some(Element::Hole(_)));
            family == Family::Condition
                && takes_term
                && match notation.shape.head() {
                    Some(Head::LOOKUP) => !starts_with_hole,
                    _ => starts_with_hole || self.syntax.is_lenient,
                }
        };
        let operands = self.notations(family).into_iter().filter(|it| !it.1.open.left);
        let (first, others): (Vec<_>, Vec<_>) = operands.partition(|it| starts_with_term(it.1));
        let first = (!first.is_empty()).then(|| self.alternatives(first, Vec::new()));
        choice(first.into_iter().chain([self.alternatives(others, atoms)]))
    }

    fn alternatives(&mut self, notations: Vec<(usize, &Notation)>, atoms: Vec<Meaning>) -> Expr {
        let mut paths = Vec::new();
        for (index, notation) in notations {
            let operand = notation.open.right.then(|| self.call(Meaning::Operand(notation.family)));
            // One judgment may start as another does: `A → B <: C` is no step from `A` to `B`.
            let end = (notation.family == Family::Judgment).then(|| peek(peg::end()));
            paths.push((
                path(notation),
                sequence([self.call(Meaning::Notation(index))].into_iter().chain(operand).chain(end)),
            ));
        }
        paths.extend(atoms.into_iter().map(|atom| (vec![PathItem::Rule(atom)], self.call(Meaning::Atom))));
        let (steps, ends): (Vec<_>, Vec<_>) = paths.into_iter().unzip();
        self.branches(steps.iter().map(Vec::as_slice).zip(ends).collect())
    }

    /// Tokens are tried before holes, and a longer notation before one that ends here.
    fn branches(&mut self, mut branches: Vec<Branch>) -> Expr {
        if branches.len() == 1
            && let Some((steps, end)) = branches.pop()
        {
            return sequence(steps.iter().map(|it| self.step(it)).chain([end]));
        }
        let mut groups = Vec::<(&PathItem, Vec<Branch>)>::new();
        let mut ends = Vec::new();
        for (steps, end) in branches {
            let Some((first, rest)) = steps.split_first() else {
                ends.push(end);
                continue;
            };
            match groups.iter_mut().find(|group| group.0 == first) {
                Some(group) => group.1.push((rest, end)),
                None => groups.push((first, vec![(rest, end)])),
            }
        }
        let mut capitalised = Vec::new();
        let mut tokens = Vec::new();
        let mut holes = Vec::new();
        for (first, rest) in groups {
            let list = match first {
                PathItem::Rule(Meaning::Token(token, _)) if self.words.is_capitalised(token) => {
                    &mut capitalised
                }
                PathItem::Rule(Meaning::Token(..) | Meaning::Metavariable(_)) | PathItem::Mark(_) => {
                    &mut tokens
                }
                _ => &mut holes,
            };
            // Where a closing word may be left out, as `od` may, trying for one that is not there
            // would read the rest of the text twice at every level.
            let is_optional_part = !ends.is_empty() && matches!(first, PathItem::Rule(Meaning::Term(..)));
            let guard = closers(&rest).filter(|_| is_optional_part).map(|it| self.words.has_ahead(&it));
            list.push(sequence(guard.into_iter().chain([self.step(first), self.branches(rest)])));
        }
        // Abstract notation is rare, and one look at the next letter skips all of it.
        let capitalised =
            (!capitalised.is_empty()).then(|| sequence([peek(character(['A'..='Z'])), choice(capitalised)]));
        choice(capitalised.into_iter().chain(tokens).chain(holes).chain(ends))
    }
}
