//! LaTeX: a fragment or a whole homework, with the trees among its prose.
//!
//! `expand` runs the author's macros, `flatten` drops the formatting, `trees` knows each
//! package's commands, and `text` tells premises from labels.

mod commands;
mod expand;
mod flatten;
mod text;
mod trees;

use std::ops::Range;

use super::{Dialect, Written};
use crate::base::error::{Error, Result};
use crate::base::source::{Source, Span};
use crate::syntax::lexicon::Lexicon;
use expand::{Expanded, Kind, Token};

/// Whether the text has one of the commands that a proof in LaTeX cannot do without.
pub(super) fn is_latex(text: &str, lexicon: &Lexicon) -> bool {
    const SIGNS: [&str; 21] = [
        "genfrac",
        "overline",
        "hline",
        "frac",
        "dfrac",
        "tfrac",
        "cfrac",
        "over",
        "infer",
        "inferrule",
        "inference",
        "prftree",
        "AxiomC",
        "AXC",
        "Axiom",
        "hypo",
        "begin",
        "documentclass",
        "input",
        "newcommand",
        "providecommand",
    ];
    let has_sign = |line: &str| {
        let (mut at, mut is_found) = (0, false);
        while let Some(character) =
            line[at..].chars().next().filter(|_| !is_found && !line[at..].starts_with("//"))
        {
            let name = line[at..]
                .strip_prefix('\\')
                .and_then(|rest| rest.split(|it: char| !it.is_ascii_alphabetic()).next());
            is_found = name
                .is_some_and(|name| SIGNS.contains(&name) && !line[at + 1 + name.len()..].starts_with(':'));
            at += lexicon
                .string_at(line, at)
                .filter(|it| it.closed)
                .map_or(character.len_utf8(), |it| it.length);
        }
        is_found
    };
    text.lines().any(|line| line.contains('\\') && has_sign(line))
}

struct Reader<'a> {
    expanded: &'a Expanded,
    tokens: &'a [Token],
    /// For each `{`, where its `}` is. Any other token closes itself.
    closers: Vec<usize>,
    dialect: &'a dyn Dialect,
    into: &'a mut Written,
    stack: trees::Stack,
    /// The first step made after each fault, whose tree is not judged.
    spoiled: rustc_hash::FxHashSet<usize>,
    depth: usize,
    /// How many font commands are open. Inside one, `$` does not end the formula.
    fonts: usize,
}

impl Reader<'_> {
    fn span(&self, token: usize) -> Span {
        self.expanded.span(self.tokens.get(token).or(self.tokens.last()).map_or((0, 0), |it| it.at))
    }
}

/// The spans are read in order, and share their macros.
pub(super) fn read(
    source: &Source,
    spans: &[Range<usize>],
    dialect: &dyn Dialect,
    into: &mut Written,
) -> Result<()> {
    let expanded = expand::expand(source, spans)?;
    into.faults.extend(expanded.faults.iter().cloned());
    let (tokens, mut open) = (&expanded.tokens[..], Vec::new());
    let mut closers: Vec<_> = (0..tokens.len()).collect();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => open.push(index),
            Kind::Close => open.pop().into_iter().for_each(|opener| closers[opener] = index),
            _ => {}
        }
    }
    // What comes before a brace that is never closed is still judged.
    let end = open.first().copied().unwrap_or(tokens.len());
    into.faults.extend(
        open.first().map(|&at| Error::input("this `{` is never closed").at(expanded.span(tokens[at].at))),
    );
    let end = tokens[..end]
        .iter()
        .rposition(|it| {
            open.is_empty()
                || matches!(commands::meaning(it.command()), commands::Meaning::Edge)
                || it.is('$')
        })
        .map_or(0, |at| at + 1);
    let (stack, spoiled, first_root) = (trees::Stack::default(), Default::default(), into.roots.len());
    let mut reader =
        Reader { expanded: &expanded, tokens, closers, dialect, into, stack, spoiled, depth: 0, fonts: 0 };
    let mut flats = reader.flats(0..end)?;
    reader.end_stack("", &mut flats);
    reader.document(&flats);
    let Reader { spoiled, into, .. } = reader;
    let is_spoiled = |&mut root: &mut usize| {
        let mut pending = vec![root];
        std::iter::from_fn(|| pending.pop().inspect(|&step| pending.extend(&into.steps[step].premises)))
            .any(|step| spoiled.contains(&step))
    };
    into.roots.extract_if(first_root.., is_spoiled).for_each(drop);
    Ok(())
}
