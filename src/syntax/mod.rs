//! Text to terms and back.

mod ambiguity;
mod brief;
mod chain;
mod clean;
mod errors;
mod generate;
pub(crate) mod handwritten;
pub(crate) mod lexicon;
mod literal;
mod notation;
mod parse;
mod peg;
mod print;
mod resolve;
mod spelling;
mod text;
mod words;

pub(crate) use ambiguity::check_notations;
pub(crate) use brief::brief;
pub(crate) use chain::Spanned;
pub(crate) use clean::{Cleaned, Genre, clean, clean_rule_file};
pub(crate) use errors::{failure, position, with_room};
pub(crate) use generate::{Audience, Grammar, Start, generate};
pub(crate) use literal::number_text;
pub(crate) use notation::{
    CLOSED, Element, Family, Grouping, Hole, Notation, Origin, PUNCTUATION, Reach, Repeat, Shape, Syntax,
    Takes,
};
pub(crate) use parse::{Parsed, Parser};
pub(crate) use peg::Memory;
pub(crate) use print::{PrintOptions, Printer};
pub(crate) use resolve::{Abbreviation, Context, ELLIPSIS, Parsers, Resolver, is_environment_name};
pub(crate) use spelling::Spellings;
pub(crate) use text::{MOST_CHARACTERS, spelled, too_long};
