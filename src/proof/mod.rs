//! Readers of hand-written proofs. Each format has one, and all give the same located trees.
//!
//! A reader accounts for its whole file: each part becomes a step or a definition, is passed over
//! as prose, or is listed as unread. To tell these apart it asks the [`Dialect`], which parses a
//! text once and keeps the result for the checker. No reader judges anything.

pub(crate) mod arrows;
mod blocks;
mod braces;
mod chains;
mod comments;
mod definitions;
mod denials;
mod dialect;
mod forest;
mod json;
mod labels;
mod latex;
mod markdown;
mod marks;
mod notebook;
mod org;
mod outline;
mod parser;
mod picture;
mod plain;
mod rows;

mod stops;
mod typst;
mod written;

use std::ops::Range;

pub(crate) use dialect::Dialect;
pub(crate) use labels::RuleName;
pub(crate) use marks::{is_derivation_name, is_dots, is_of_name, plain_name};
pub(crate) use parser::{ParsedCondition, ParsedJudgment, TextParser};
pub(crate) use written::{
    CommandFamily, Commands, Definition, DefinitionKind, Header, Medium, Qualifier, Root, RootKind, StepId,
    Written, WrittenStep,
};

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::Language;
use forest::Forest;
use latex::Region;
pub(crate) use latex::{Expansions, MacroSources};
use plain::Plain;

/// How many lines from the top a header may stand.
const HEADER_LINES: usize = 200;

/// The language and semantics that a proof names for itself.
pub(crate) fn header(source: &Source) -> Header {
    let text = source.text();
    if notebook::is_notebook(source) {
        return notebook::header(source);
    } else if json::is_json(text) {
        return json::header(source);
    }
    let comment = if typst::is_typst(source) {
        '/'
    } else if org::is_org(source) {
        '#'
    } else {
        '%'
    };
    let value = |key: &str| {
        plain::lines(text, 0..text.len()).take(HEADER_LINES).find_map(|line| {
            let uncommented =
                text[line.clone()].trim_start_matches(|it| marks::is_blank(it) || it == comment);
            let start = line.end - plain::header_value(uncommented, key)?.len();
            let value = source.snippet(start..line.end);
            let value = value.narrowed(|it| marks::trim(it.split("//").next().unwrap_or(it)));
            (!value.text.is_empty()).then_some(value)
        })
    };
    Header { language: value("language"), semantics: value("semantics") }
}

/// Whether a header stands between the lines `---` that a Markdown file may start with. Other
/// tools have a `language` there too.
pub(crate) fn is_in_front_matter(header: &Snippet, source: &Source) -> bool {
    let mut lines = source.text().lines().map(str::trim_end);
    let starts = lines.next() == Some("---");
    let length = lines.position(|it| it == "---" || it == "...");
    starts && length.is_some_and(|length| header.span.line_and_column().0 <= length + 1)
}

/// Whether it is a derivation in JSON, whose terms have none of a person's shorthands.
pub(crate) fn is_machine_written(source: &Source) -> bool {
    json::is_json(source.text()) && !notebook::is_notebook(source)
}

/// Whether it has no markup, so that its symbols are typed as themselves.
pub(crate) fn is_plain(source: &Source, language: &Language) -> bool {
    let text = source.text();
    !(source.has_extension("tex")
        || json::is_json(text)
        || typst::is_typst(source)
        || org::is_org(source)
        || markdown::is_markdown(source)
        || latex::is_latex(text, &language.syntax.lexicon))
}

/// Reads every derivation in a file, in whichever format it is.
///
/// What spoils one part goes in [`Written::unread`]. Only what spoils the whole file, such as a
/// limit, is an `Err`.
pub(crate) fn read(source: &Source, dialect: &Dialect) -> Result<Written> {
    let text = source.text();
    let mut forest = Forest::new(dialect);
    if notebook::is_notebook(source) {
        notebook::read(source, &mut forest)?;
    } else if json::is_json(text) {
        json::read(source, 0..text.len(), &mut forest)?;
    } else if let Some(comments) = comments::by_extension(source, dialect) {
        markdown::read(&comments, &mut forest)?;
    } else if typst::is_typst(source) {
        typst::read(source, &mut forest)?;
    } else if org::is_org(source) {
        org::read(source, &mut forest)?;
    } else if markdown::is_markdown(source) {
        markdown::read(source, &mut forest)?;
    } else if latex::is_latex(text, dialect.lexicon()) {
        latex::read(source, &[Region::apart(0..text.len())], &mut forest)?;
    } else if let Some(comments) = comments::by_content(source, dialect) {
        markdown::read(&comments, &mut forest)?;
    } else {
        blocks::read(source, 0..text.len(), &mut forest)?;
    }
    Ok(forest.finish())
}

/// What a block of code says of itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Code {
    Unmarked,
    /// It stands where programs usually do.
    Verbatim,
    /// It is marked as another language.
    Foreign,
}

/// A fenced or verbatim block: a proof in plain text, or else a program, which is passed over.
fn read_code(source: &Source, bytes: Range<usize>, code: Code, forest: &mut Forest) -> Result<()> {
    let dialect = forest.dialect;
    let block = Plain::new(source, bytes.clone(), dialect.lexicon());
    let lines: Vec<_> = block.lines().map(|line| marks::trim(&block.text[line])).collect();
    let has_chain = lines.windows(2).any(|pair| dialect.is_next_row(pair[0], pair[1]))
        || code != Code::Foreign
            && (0..lines.len()).any(|it| rows::length(lines[it..].iter().copied(), dialect) > 0);
    let has_tree =
        || lines.windows(2).any(|pair| picture::has_bar(pair[0]) && dialect::has_telling_sign(pair[1]));
    let mut lines = lines.iter().copied();
    let is_proof = has_chain
        || match code {
            Code::Foreign => lines.any(|line| dialect.is_surely_work(line)),
            Code::Verbatim => {
                lines.any(|line| dialect.is_surely_work(line) || dialect.is_meant_as_step(line))
            }
            Code::Unmarked => {
                let is_work = |line: &str| {
                    line.starts_with("where ") || dialect.may_be_work(line) || dialect.is_surely_work(line)
                };
                lines.any(is_work) && !dialect.is_program(&source.text()[bytes.clone()])
            }
        };
    match code {
        _ if !is_proof => {
            if block.has_bars && has_tree() {
                let title = "this block has a bar over a judgment's sign, and is passed over as code";
                let note = Diagnostic::note(crate::base::code::Code::PassedOver, title);
                forest.notes.push(note.at(block.snippet(0..bytes.len()).span));
            }
            Ok(())
        }
        Code::Unmarked => blocks::read(source, bytes, forest),
        Code::Verbatim | Code::Foreign => forest.among_prose(|forest| blocks::read(source, bytes, forest)),
    }
}
