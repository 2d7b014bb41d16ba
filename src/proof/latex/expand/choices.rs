//! The tests of LaTeX itself, ifthen, etoolbox and xparse, which take their branches as arguments.

use super::Expander;
use super::macros::{NO_VALUE, STAR_GIVEN, STAR_MISSING};
use crate::base::error::Result;
use crate::proof::latex::commands::{Meaning, meaning};
use crate::proof::latex::tokens::{Kind, Token};

/// How many macros deep a compared text is looked into.
const DEEPEST: usize = 8;

impl Expander {
    /// Carries out the token, if it is such a test and can be decided.
    pub(super) fn choice(&mut self, token: &Token) -> Result<bool> {
        let name = token.command();
        if name == "@ifnextchar" || name == "@ifstar" {
            self.look_ahead(token)?;
            return Ok(true);
        } else if !name.starts_with("if") && !name.starts_with("If") {
            return Ok(false);
        }
        let test = name.trim_end_matches(['T', 'F']);
        let count = match test {
            "ifstrequal" => 2,
            "ifthenelse" | "ifstrempty" | "ifblank" | "IfBlank" | "IfNoValue" | "IfValue" | "IfBoolean" => 1,
            _ => return Ok(false),
        };
        let operands: Vec<_> = (0..count).map(|_| self.argument()).collect();
        self.spend(operands.iter().map(Vec::len).sum(), token.origin)?;
        let is = |command| matches!(&operands[0][..], [only] if only.command() == command);
        let outcome = match test {
            "ifthenelse" => self.decide(&operands[0]),
            "ifstrequal" => Some(are_same(&operands[0], &operands[1])),
            "ifstrempty" => Some(operands[0].is_empty()),
            "ifblank" | "IfBlank" => Some(is_blank(&operands[0])),
            "IfBoolean" => (is(STAR_GIVEN) || is(STAR_MISSING)).then(|| is(STAR_GIVEN)),
            _ => Some(is(NO_VALUE) == (test == "IfNoValue")),
        };
        let Some(outcome) = outcome else {
            let brace = |kind| [Token::new(kind, token.origin)];
            for operand in operands.into_iter().rev() {
                self.input
                    .extend(brace(Kind::Open).into_iter().chain(operand).chain(brace(Kind::Close)).rev());
            }
            return Ok(false);
        };
        let branches = if test == name { "TF" } else { &name[test.len()..] };
        let arguments: Vec<_> = branches.chars().map(|branch| (branch, self.argument())).collect();
        for (branch, tokens) in arguments {
            self.spend(tokens.len(), token.origin)?;
            if (branch == 'T') == outcome {
                self.input.extend(tokens.into_iter().rev());
            }
        }
        Ok(true)
    }

    /// Chooses by the next token. A macro with any number of arguments ends by such a test.
    fn look_ahead(&mut self, test: &Token) -> Result<()> {
        let sought = (test.command() == "@ifnextchar").then(|| self.argument());
        let (if_there, otherwise) = (self.argument(), self.argument());
        self.spend(if_there.len() + otherwise.len(), test.origin)?;
        while self.input.pop_if(|it| it.is(' ')).is_some() {}
        let is_there = match (sought.as_deref(), self.input.last()) {
            (None, _) => self.skip('*'),
            (Some([sought]), Some(next)) => {
                sought.kind == next.kind || sought.command() == "bgroup" && next.kind == Kind::Open
            }
            (Some(_), _) => false,
        };
        self.input.extend(if is_there { if_there } else { otherwise }.into_iter().rev());
        Ok(())
    }

    /// `\equal{a}{b}` or `\isempty{a}`, perhaps after `\not`.
    fn decide(&mut self, test: &[Token]) -> Option<bool> {
        let (outcome, rest) = self.reading(test.to_vec(), |this| {
            let mut command = this.argument();
            let is_negated = matches!(&command[..], [it] if ["not", "NOT"].contains(&it.command()));
            if is_negated {
                command = this.argument();
            }
            let outcome = match command.first()?.command() {
                "isempty" => is_blank(&this.argument()),
                "equal" => {
                    let (one, other) = (this.argument(), this.argument());
                    this.are_equal(&one, &other)?
                }
                _ => return None,
            };
            Some(outcome != is_negated)
        });
        outcome.filter(|_| is_blank(&rest))
    }

    /// Whether two texts are the same once their macros are expanded, if that is plain.
    fn are_equal(&self, one: &[Token], other: &[Token]) -> Option<bool> {
        let [one, other] = [one, other].map(|mut tokens| {
            for _ in 0..DEEPEST {
                let [only] = tokens else { break };
                tokens = self.macros.get(only.command()).and_then(|it| it.as_constant()).unwrap_or(tokens);
            }
            tokens
        });
        let is_characters = |tokens: &[Token]| tokens.iter().all(|it| it.command().is_empty());
        let shows = |tokens: &[Token]| self.shows(tokens, DEEPEST);
        let differ = is_characters(one) && is_characters(other)
            || one.is_empty() && shows(other)
            || other.is_empty() && shows(one);
        if are_same(one, other) { Some(true) } else { differ.then_some(false) }
    }

    /// Whether the tokens surely expand to something.
    fn shows(&self, tokens: &[Token], depth: usize) -> bool {
        let Some(first) = tokens.first().filter(|it| depth > 0 && !it.is('#')) else { return false };
        match self.macros.get(first.command()) {
            Some(definition) => self.shows(&definition.body, depth - 1),
            None if first.command().is_empty() => true,
            None => {
                !matches!(meaning(first.command()), Meaning::Unknown) && first.command() != "empty"
                    || first.command().ends_with("frac")
            }
        }
    }
}

fn are_same(one: &[Token], other: &[Token]) -> bool {
    one.iter().map(|it| &it.kind).eq(other.iter().map(|it| &it.kind))
}

fn is_blank(tokens: &[Token]) -> bool {
    tokens.iter().all(|it| it.is(' '))
}
