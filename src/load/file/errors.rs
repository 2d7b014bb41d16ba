//! Where a rule file does not parse, and what is written there instead.

use std::ops::Range;

use pest::Parser;

use super::read::{FileParser, Rule};
use crate::base::error::{Error, ErrorKind};
use crate::load::mistakes::{MOST_MISTAKES, Mistakes};
use crate::syntax;

/// Every place where the file does not parse. Each is blanked out in turn, to find the next.
pub(super) fn syntax_errors(mut cleaned: syntax::Cleaned) -> Error {
    let mut mistakes = Mistakes::default();
    for _ in 0..MOST_MISTAKES {
        let parsed = syntax::with_room(&cleaned, || FileParser::parse(Rule::file, &cleaned.text).err());
        let Some(Some(error)) = mistakes.keep(parsed) else { break };
        let at = syntax::position(&error);
        let described = syntax::failure(&error, &cleaned, "this rule file", expectation);
        let is_limit = described.kind() == ErrorKind::Limit;
        let section = section_at(&cleaned.text, at);
        mistakes.keep::<()>(Err(described.with_help(section.example())));
        let Some(entry) = entry_at(&cleaned.text, at, section).filter(|_| !is_limit) else { break };
        let blank: String =
            cleaned.text[entry.clone()].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }).collect();
        cleaned.text.replace_range(entry, &blank);
    }
    mistakes.stop().err().unwrap_or_else(|| Error::input("cannot read this rule file"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Header,
    Syntax,
    Functions,
    Rules,
    Exercises,
}

impl Section {
    fn example(self) -> &'static str {
        match self {
            Section::Header => {
                "a file starts with `format 1`; a section's name starts at the margin, and its lines are indented"
            }
            Section::Syntax => "a sort is written `e ::= n | \"e1 + e2\" Add left 60`, on indented lines",
            Section::Functions => "a case is written `name(patterns) = result`, on an indented line",
            Section::Exercises => "a phrase is written `sum ::= 1..9 | \"($sum + $sum)\"`, on indented lines",
            Section::Rules => {
                "a rule is its premises, `--- Name` and its conclusion, on indented lines with no blank one between"
            }
        }
    }
}

fn section_at(text: &str, at: usize) -> Section {
    let section = |line: &str| match line.split([' ', '\t']).next()? {
        "syntax" => Some(Section::Syntax),
        "functions" => Some(Section::Functions),
        "semantics" | "strategy" => Some(Section::Rules),
        "exercises" => Some(Section::Exercises),
        _ => None,
    };
    text[..at].lines().rev().find_map(section).unwrap_or(Section::Header)
}

/// The bytes of the sort, case or rule that is at a place, or that ends just before it.
fn entry_at(text: &str, at: usize, section: Section) -> Option<Range<usize>> {
    let mut lines = Vec::new();
    for line in text.split_inclusive('\n') {
        let start = lines.last().map_or(0, |last: &Range<usize>| last.end);
        lines.push(start..start + line.len());
    }
    let is_indented = |line: &Range<usize>| {
        text[line.clone()].starts_with([' ', '\t']) && !text[line.clone()].trim().is_empty()
    };
    let is_continued = |line: &Range<usize>| {
        is_indented(line) && (section == Section::Rules || text[line.clone()].trim_start().starts_with('|'))
    };
    let own = lines.iter().rposition(|line| line.start <= at && !text[line.clone()].trim().is_empty())?;
    if !is_indented(&lines[own]) {
        return None;
    }
    let mut first = own;
    while first > 0 && is_continued(&lines[first]) && is_indented(&lines[first - 1]) {
        first -= 1;
    }
    let later = lines[own + 1..].iter().take_while(|line| is_continued(line)).count();
    Some(lines[first].start..lines[own + later].end)
}

fn expectation(rule: &Rule) -> Option<String> {
    let words = match rule {
        Rule::version
        | Rule::language
        | Rule::extends
        | Rule::grammar
        | Rule::small_capitals
        | Rule::plain_braces
        | Rule::file => "a header line, such as `format 1` or `extends NAME`",
        Rule::syntax | Rule::functions | Rule::semantics | Rule::strategy | Rule::exercises => {
            "a section (`syntax`, `functions` or `semantics NAME`)"
        }
        Rule::line_end => "the end of the line",
        Rule::quoted | Rule::form => "a notation in double quotes",
        Rule::sort => "a sort, as in `e ::= …`",
        Rule::word | Rule::label | Rule::meaning => "a name",
        Rule::count => "a number",
        Rule::numbers => "a range, such as `1..9`",
        Rule::bar | Rule::inference => "a bar (`---`) with the rule's name",
        Rule::conclusion | Rule::text => "the conclusion, on the line under the bar",
        Rule::grouping | Rule::level | Rule::binds | Rule::flag => {
            "an option, such as `left 60` or `binds x in e`"
        }
        Rule::alias | Rule::check_only | Rule::replaces | Rule::before | Rule::after | Rule::choosing => {
            "`also`, `check only`, `choosing`, `replaces`, `before` or `after`"
        }
        _ => return None,
    };
    Some(words.to_owned())
}
