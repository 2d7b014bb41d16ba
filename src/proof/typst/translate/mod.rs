//! From Typst's syntax to the LaTeX reader's tokens.
//!
//! `files` parses the proof and what it imports. `evaluate` works out a `value` for each expression,
//! with `markup` for text and formulas, `calls` for the author's functions, `library` and `symbols`
//! for Typst's own, and `curryst` and `stacked` for trees. What cannot be worked out is unknown, and
//! still holds all the `content` that went into it, so that no work is lost on the way.

mod calls;
mod content;
mod curryst;
mod evaluate;
mod files;
mod imports;
mod library;
mod markup;
mod stacked;
mod symbols;
mod value;

use crate::base::code::Code;
use crate::base::error::{Error, Result, shortened};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::with_stack;
use crate::proof::forest::{malformed, unread};
use crate::proof::{Forest, latex};
use content::{Ink, Refusal};
use evaluate::Evaluator;
use files::Files;

/// Room for the deepest syntax and values that are let through, which are dropped by recursion.
const STACK: usize = 64 << 20;

pub(in crate::proof) fn read(source: &Source, forest: &mut Forest) -> Result<()> {
    let (tokens, sources) = with_stack(STACK, STACK, || {
        let files = Files::load(source, forest.dialect.expansions.looks_above())?;
        forest.unread.extend(files.syntax_errors());
        let mut evaluator = Evaluator::new(&files, forest.dialect);
        let document = evaluator.document()?;
        for piece in &document.pieces {
            if let Ink::Refused(refusal) = &piece.ink {
                forest.unread.push(refused(refusal, files.span(piece.origin)));
            }
        }
        for origin in evaluator.never_shown(&document) {
            let error = unread("this tree is never shown, so it is not read", files.span(origin));
            forest.unread.push(error.with_help("show it with `#prooftree(…)`, or comment it out"));
        }
        forest.notes.append(&mut evaluator.notes);
        Ok::<_, Error>((document.tokens(), files.sources()))
    })?;
    latex::read_typst(&tokens, sources, forest)?;
    let advises_latex = |it: &&mut Error| it.diagnostic().help().is_some_and(|help| help.contains("\\frac"));
    for error in forest.unread.iter_mut().filter(advises_latex) {
        *error = error
            .clone()
            .with_help("write each step with curryst's `rule`, or as `frac(premises, conclusion)`");
    }
    Ok(())
}

fn refused(refusal: &Refusal, span: Span) -> Error {
    match refusal {
        Refusal::Computed(keyword) => {
            unread(&format!("what `{keyword}` makes is not read, since Typst is never run"), span)
                .with_help("write each tree out, or name its parts with `#let`")
        }
        Refusal::NoCurryst(name) => unread(
            &format!("`{name}` is not imported from curryst, so this tree is not read"),
            span,
        )
        .with_help(
            "import it as in `#import \"@preview/curryst:0.6.0\": rule, prooftree`: the version tells \
                 whether a rule's conclusion is first or last",
        ),
        Refusal::Malformed(title) => malformed(*title, span),
        Refusal::MissingFile(name) => missing_file(name, span),
    }
}

fn missing_file(name: &str, span: Span) -> Error {
    let title = format!("`{}` is not in the proof's own folder, so it is not read", shortened(name));
    Error::input(title).with_code(Code::MissingFile).at(span)
}
