//! The operators and primitive functions that side conditions compute with.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Zero;

use crate::base::error::Error;
use crate::syntax::number_text;
use crate::term::{Head, Term, Terms};

const MOST_INTEGER_BITS: u64 = 1 << 22;
const LONGEST_STRING: usize = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Or,
    And,
    /// `=`: the same term.
    Same,
    /// `===`: as `=`, except that numbers compare as IEEE 754 says.
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Each operator's spelling and precedence.
pub(crate) const INFIX: [(&str, Operator, u32); 16] = [
    ("or", Operator::Or, 10),
    ("and", Operator::And, 20),
    ("=", Operator::Same, 30),
    ("||", Operator::Or, 34),
    ("&&", Operator::And, 36),
    ("===", Operator::Equal, 40),
    ("!==", Operator::Unequal, 40),
    ("<", Operator::Less, 40),
    ("<=", Operator::AtMost, 40),
    (">", Operator::Greater, 40),
    (">=", Operator::AtLeast, 40),
    ("+", Operator::Add, 50),
    ("-", Operator::Subtract, 50),
    ("*", Operator::Multiply, 60),
    ("/", Operator::Divide, 60),
    ("%", Operator::Remainder, 60),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    Negate,
    Not,
    ParseNumber,
    StringOf,
    Size,
}

pub(crate) const PREFIX: [(&str, Primitive); 2] = [("-", Primitive::Negate), ("¬", Primitive::Not)];

pub(crate) const PRIMITIVES: [(&str, Primitive); 3] =
    [("parseNumber", Primitive::ParseNumber), ("stringOf", Primitive::StringOf), ("size", Primitive::Size)];

impl Operator {
    /// The operator that a language's own token, such as `≤` or `×`, stands for.
    pub fn spelled(text: &str) -> Option<Operator> {
        let text = match text {
            "≤" => "<=",
            "≥" => ">=",
            "×" => "*",
            "==" => "=",
            "≠" | "!=" => "!==",
            _ => text,
        };
        INFIX.iter().find(|row| row.0.len() == text.len() && row.0.bytes().eq(text.bytes())).map(|row| row.1)
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Remainder
        )
    }

    /// Arithmetic and order. `Ok(None)` where it is undefined.
    #[inline]
    pub(super) fn apply(self, left: Term, right: Term, terms: &mut Terms) -> Result<Option<Term>, Error> {
        if let (Some(left), Some(right)) = (terms.as_number(left), terms.as_number(right)) {
            return Ok(self.on_numbers(left, right, terms));
        }
        if let (Some(left), Some(right)) = (terms.as_small_integer(left), terms.as_small_integer(right))
            && let Some(result) = self.on_small_integers(left, right, terms)
        {
            return Ok(Some(result));
        }
        self.on_large_values(left, right, terms)
    }

    fn on_large_values(self, left: Term, right: Term, terms: &mut Terms) -> Result<Option<Term>, Error> {
        if let (Some(left), Some(right)) = (terms.as_integer(left), terms.as_integer(right)) {
            return self.on_integers(&left, &right, terms);
        }
        let (Some(left), Some(right)) = (terms.as_string(left), terms.as_string(right)) else {
            return Ok(None);
        };
        match self {
            Operator::Add if left.len() + right.len() > LONGEST_STRING => {
                Err(Error::limit(format!("a string grew past the limit of {LONGEST_STRING} characters")))
            }
            Operator::Add => Ok(Some(terms.string([left, right].concat()))),
            _ => Ok(self.compare(Some(left.cmp(right)))),
        }
    }

    fn compare(self, order: Option<Ordering>) -> Option<Term> {
        let holds = match self {
            Operator::Equal => Ordering::is_eq,
            Operator::Unequal => return Some(Term::boolean(order != Some(Ordering::Equal))),
            Operator::Less => Ordering::is_lt,
            Operator::AtMost => Ordering::is_le,
            Operator::Greater => Ordering::is_gt,
            Operator::AtLeast => Ordering::is_ge,
            _ => return None,
        };
        Some(Term::boolean(order.is_some_and(holds)))
    }

    fn on_numbers(self, left: f64, right: f64, terms: &mut Terms) -> Option<Term> {
        Some(terms.number(match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Remainder => left % right,
            _ => return self.compare(left.partial_cmp(&right)),
        }))
    }

    /// `None` also on overflow, which leaves it to the unbounded integers.
    fn on_small_integers(self, left: i64, right: i64, terms: &mut Terms) -> Option<Term> {
        Some(terms.integer(match self {
            Operator::Add => left.checked_add(right)?,
            Operator::Subtract => left.checked_sub(right)?,
            Operator::Multiply => left.checked_mul(right)?,
            Operator::Divide => left.checked_div(right)?,
            Operator::Remainder => left.checked_rem(right)?,
            _ => return self.compare(Some(left.cmp(&right))),
        }))
    }

    fn on_integers(self, left: &BigInt, right: &BigInt, terms: &mut Terms) -> Result<Option<Term>, Error> {
        Ok(Some(terms.big_integer(match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply if left.bits() + right.bits() > MOST_INTEGER_BITS => {
                return Err(Error::limit(format!(
                    "an integer grew past the limit of {MOST_INTEGER_BITS} bits"
                )));
            }
            Operator::Multiply => left * right,
            Operator::Divide | Operator::Remainder if right.is_zero() => return Ok(None),
            Operator::Divide => left / right,
            Operator::Remainder => left % right,
            _ => return Ok(self.compare(Some(left.cmp(right)))),
        })))
    }
}

impl Primitive {
    pub(super) fn apply(self, term: Term, terms: &mut Terms) -> Option<Term> {
        Some(match (self, terms.head(term)) {
            (Primitive::Not, Head::TRUE | Head::FALSE) => Term::boolean(term == Term::FALSE),
            (Primitive::Not, _) => return None,
            (Primitive::Negate, Head::NUMBER) => terms.number(-terms.as_number(term)?),
            (Primitive::Negate, _) => terms.big_integer(-terms.as_integer(term)?),
            (Primitive::ParseNumber, _) => {
                terms.number(parse_number(&String::from_utf16_lossy(terms.as_string(term)?)))
            }
            (Primitive::StringOf, head) => terms.string_of(&match head {
                Head::NUMBER => number_text(terms.as_number(term)?),
                Head::NAME => terms.word(term).to_owned(),
                _ => terms.as_integer(term)?.to_string(),
            }),
            (Primitive::Size, Head::STRING) => terms.integer(terms.as_string(term)?.len() as i64),
            (Primitive::Size, _) => {
                if terms.constructor(term).environment.is_none()
                    || terms.contains(term, crate::term::Contents::META)
                {
                    return None;
                }
                terms.integer(terms.bindings(term).count() as i64)
            }
        })
    }
}

/// As JavaScript converts a string to a number.
fn parse_number(text: &str) -> f64 {
    let text = text.trim_matches(|c: char| c.is_whitespace() && c != '\u{85}' || c == '\u{FEFF}');
    let prefix = text.get(..2).map(str::to_ascii_lowercase);
    if let Some((_, radix)) =
        [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|it| Some(it.0) == prefix.as_deref())
    {
        let digits = Some(&text[2..]).filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)));
        let integer = digits.and_then(|digits| BigInt::parse_bytes(digits.as_bytes(), radix));
        return integer.and_then(|it| num_traits::ToPrimitive::to_f64(&it)).unwrap_or(f64::NAN);
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = unsigned == "Infinity" || unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    match text {
        "" => 0.0,
        _ if is_decimal => text.parse().unwrap_or(f64::NAN),
        _ => f64::NAN,
    }
}
