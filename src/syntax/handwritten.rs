//! The hand-written grammars of the course languages, which add what a notation table cannot say.
//!
//! They share one tree builder by a convention. A rule with a capital is named after the
//! constructor that it reads; `chain` holds operands, and `infix`, `prefix` and `juxtaposition`
//! operators; `sequence`, `statements` and the literals are what they say.

use std::ops::Range;

use pest::iterators::Pairs;
use pest::{RuleType, Token};
use rustc_hash::FxHashMap;

use super::chain::{Builder, Chain, Spanned};
use super::clean::{Cleaned, Genre};
use super::errors::{failure, position, with_room};
use super::notation::{Ends, Family, Notation, Origin, Shape, Syntax};
use super::parse::{Parsed, with_hint};
use crate::base::error::{Error, Result};
use crate::term::{Head, Term, Terms};

/// Parses a file of programs.
pub(crate) type ProgramGrammar = fn(Cleaned, &Syntax, &mut Terms) -> Result<Parsed>;

/// What a finished rule gives to the rule around it.
enum Item<'a> {
    Term(Spanned),
    Operator(&'a Notation, Vec<Spanned>, Range<usize>),
    /// `const x = e`, whose scope is the statements after it.
    Constant(Vec<Spanned>, usize),
}

/// Builds the terms of what a grammar has matched.
pub(crate) fn parse<R: RuleType>(
    run: impl FnOnce(&str) -> Result<Pairs<'_, R>, pest::error::Error<R>>,
    cleaned: Cleaned,
    syntax: &Syntax,
    terms: &mut Terms,
) -> Result<Parsed> {
    let pairs = with_room(&cleaned, || run(&cleaned.text))?.map_err(|error| {
        let described =
            failure(&error, &cleaned, "this program", |rule| expectation(&format!("{rule:?}"), terms));
        with_hint(described, position(&error), &cleaned, syntax)
    })?;
    let mut builder = Builder::new(syntax, terms, &cleaned, Genre::Program);
    let mut items = Vec::new();
    let mut open = Vec::new();
    let mut names = FxHashMap::default();
    for token in pairs.tokens() {
        match token {
            Token::Start { pos, .. } => open.push((pos.pos(), items.len())),
            Token::End { rule, pos } => {
                let (start, first) = open.pop().unwrap_or_default();
                let name = names.entry(rule).or_insert_with(|| format!("{rule:?}"));
                finish(name, &mut items, first, start..pos.pos(), &mut builder)?;
            }
        }
    }
    let spans = builder.spans;
    Ok(Parsed { roots: terms_of(items).into(), spans, places: Vec::new(), cleaned })
}

fn terms_of(items: Vec<Item>) -> Vec<Spanned> {
    items.into_iter().filter_map(|item| if let Item::Term(term) = item { Some(term) } else { None }).collect()
}

/// Replaces a rule's own items, from `first` on, by what they make.
fn finish<'a>(
    rule: &str,
    items: &mut Vec<Item<'a>>,
    first: usize,
    span: Range<usize>,
    builder: &mut Builder<'a>,
) -> Result<()> {
    let syntax = builder.syntax;
    let text = builder.cleaned.text[span.clone()].trim();
    let unknown = || {
        let word = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or(text);
        Error::input(format!("`{word}` is not part of this language"))
            .at(builder.cleaned.locate(span.start..span.start + word.len()))
    };
    let operator = |fits: &dyn Fn(&Notation) -> bool| {
        let found = syntax.notations.iter().find(|it| matches!(it.family, Family::Of(_)) && fits(it));
        found.map(|notation| Item::Operator(notation, Vec::new(), span.clone())).ok_or_else(unknown)
    };
    let is_spelled = |it: &Notation| {
        it.tokens().count() == 1
            && it.tokens().all(|token| token == text || syntax.spellings.all(token).contains(&text))
    };
    let item = match rule {
        "infix" => operator(&|it| it.open == Ends::BOTH && is_spelled(it))?,
        "prefix" => operator(&|it| it.open == Ends::RIGHT && is_spelled(it))?,
        "constant" => operator(&|it| it.holes.is_empty() && is_spelled(it))?,
        "juxtaposition" => operator(&Notation::is_juxtaposition)?,
        "name" => Item::Term(builder.literal(Head::NAME, span)?),
        "integer" => Item::Term(builder.literal(Head::INTEGER, span)?),
        "number" => Item::Term(builder.literal(Head::NUMBER, span)?),
        "string" => Item::Term(builder.literal(Head::STRING, span)?),
        "sequence" => Item::Term(builder.sequence(&terms_of(items.split_off(first)), span)),
        "declaration" => Item::Constant(terms_of(items.split_off(first)), span.start),
        _ if rule.ends_with("statements") => Item::Term(statements(items.split_off(first), span, builder)?),
        // Parentheses, which make a tuple if they hold several terms.
        "group" => match &terms_of(items.split_off(first))[..] {
            [only] => Item::Term(Spanned { term: only.term, span }),
            several => {
                items.push(Item::Term(builder.sequence(several, span.clone())));
                return finish("Tuple", items, first, span, builder);
            }
        },
        _ if rule.ends_with("chain") => {
            let mut chain = Chain::default();
            for item in items.split_off(first) {
                match item {
                    Item::Term(operand) => chain.operand(operand),
                    Item::Operator(notation, holes, span) => {
                        builder.notation(&mut chain, notation, holes.into(), span)?
                    }
                    Item::Constant(..) => {}
                }
            }
            items.extend(builder.finish(chain).map(Item::Term));
            return Ok(());
        }
        _ if rule.starts_with(char::is_uppercase) && rule != "EOI" => {
            let head = builder.terms.signature.head_named(rule).ok_or_else(unknown)?;
            let is_principal = |it: &&Notation| {
                it.shape.head() == Some(head)
                    && it.shape.weight() == 1
                    && it.prints
                    && it.origin != Origin::Abstract
            };
            let notation = syntax.notations.iter().find(is_principal).ok_or_else(unknown)?;
            let holes = terms_of(items.split_off(first));
            if notation.open != Ends::NEITHER {
                Item::Operator(notation, holes, span)
            } else {
                let term =
                    notation.shape.build(&holes.iter().map(|it| it.term).collect::<Vec<_>>(), builder.terms);
                Item::Term(builder.record(term, span))
            }
        }
        _ => return Ok(()),
    };
    items.push(item);
    Ok(())
}

/// Statements nest to the right, and give `undefined` if no expression ends them.
fn statements(mut items: Vec<Item>, span: Range<usize>, builder: &mut Builder) -> Result<Spanned> {
    let signature = &builder.terms.signature;
    let [Some(undefined), Some(constant), Some(binary), Some(then)] =
        ["Undefined", "Const", "Binary", "Seq"].map(|it| signature.head_named(it))
    else {
        return Err(Error::input("this language has no statements"));
    };
    let last = items.pop_if(|item| matches!(item, Item::Term(_)));
    let mut rest = terms_of(last.into_iter().collect()).pop().unwrap_or_else(|| {
        let term = Shape::constant(undefined).build(&[], builder.terms);
        Spanned { term, span: span.end..span.end }
    });
    let then: Term = builder.terms.make(then, &[]);
    for item in items.into_iter().rev() {
        let (head, first, second, start) = match item {
            Item::Constant(parts, start) => (constant, parts[0].term, parts[1].term, start),
            Item::Term(statement) => (binary, then, statement.term, statement.span.start),
            Item::Operator(..) => continue,
        };
        let term = builder.terms.make(head, &[first, second, rest.term]);
        rest = builder.record(term, start..rest.span.end);
    }
    Ok(rest)
}

/// A token's rule is named `kw_WORD`, or after its symbol.
fn expectation(rule: &str, terms: &Terms) -> Option<String> {
    const SYMBOLS: [(&str, &str); 9] = [
        ("open", "("),
        ("close", ")"),
        ("open_brace", "{"),
        ("close_brace", "}"),
        ("comma", ","),
        ("colon", ":"),
        ("semicolon", ";"),
        ("equals", "="),
        ("arrow", "=>"),
    ];
    let token = SYMBOLS.iter().find(|it| it.0 == rule).map(|it| it.1).or_else(|| rule.strip_prefix("kw_"));
    Some(match rule {
        "EOI" => "the end".to_owned(),
        "name" => "a name".to_owned(),
        "form" => "an operator, a keyword or a function".to_owned(),
        "infix" | "operator" => "an operator".to_owned(),
        "operand" | "programs" | "statement" | "sequence" => {
            terms.signature.sorts.first()?.description.clone()
        }
        _ if rule.ends_with("chain") => terms.signature.sorts.first()?.description.clone(),
        _ => format!("`{}`", token?),
    })
}
