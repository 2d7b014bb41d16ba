//! The words of a generated grammar: tokens, names and literals. Each takes the space after it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::Strings;
use super::notation::{Element, Family, Origin, Syntax, Takes};
use super::peg::{Expr, ahead, any_character, character, choice, not, optional, peek, sequence, star, text};
use crate::term::{CharacterClass, Head, Signature, SortId};

fn digit() -> Expr {
    character(['0'..='9'])
}

fn digits() -> Expr {
    sequence([digit(), star(digit())])
}

fn is_word(token: &str) -> bool {
    token == "_" || token.ends_with(|c: char| c.is_ascii_alphanumeric())
}

pub(super) struct Words<'a> {
    syntax: &'a Syntax,
    signature: &'a Signature,
    /// Every spelling of every token that is not a word, sorted.
    symbols: Vec<&'a str>,
    space: Expr,
    /// How a name starts, and each character after that.
    first: Expr,
    other: Expr,
    /// For each family, a test that none of its keywords comes next.
    no_keyword: FxHashMap<Family, Expr>,
}

impl<'a> Words<'a> {
    pub fn new(syntax: &'a Syntax, signature: &'a Signature) -> Words<'a> {
        let tokens: FxHashSet<_> = syntax.notations.iter().flat_map(|it| it.tokens()).collect();
        let spellings = tokens.into_iter().flat_map(|token| syntax.spellings.all(token));
        let mut symbols: Vec<_> = spellings
            .filter(|it| !it.is_empty() && !it.contains(|c: char| c.is_ascii_alphanumeric()))
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        let space = star(character([' '..=' ', '\t'..='\n'])).shared();
        let [first, other] = name_characters(syntax, signature).map(Expr::shared);
        Words { syntax, signature, symbols, space, first, other, no_keyword: FxHashMap::default() }
    }

    pub fn space(&self) -> Expr {
        self.space.clone()
    }

    fn other(&self) -> Expr {
        self.other.clone()
    }

    /// Whether one of these words is anywhere ahead.
    pub fn has_ahead(&self, tokens: &[&str]) -> Expr {
        let spellings = tokens.iter().flat_map(|token| self.syntax.spellings.all(token));
        ahead(spellings.map(str::to_owned).collect())
    }

    pub fn is_capitalised(&self, token: &str) -> bool {
        self.syntax.spellings.all(token).iter().all(|it| it.starts_with(|c: char| c.is_ascii_uppercase()))
    }

    pub fn token(&self, token: &str, no_digit: bool) -> Expr {
        let spellings = self.syntax.spellings.all(token).into_iter().filter(|it| !it.is_empty());
        let is_a_sign = no_digit && self.syntax.negation().is_none();
        let guard = is_a_sign.then(|| not(digit()));
        let spelled = choice(spellings.map(|it| self.spelling(it)));
        match guard {
            Some(guard) => sequence([spelled, guard, self.space()]),
            None => sequence([spelled, self.space()]),
        }
    }

    /// A spelling that is not the start of a longer word or symbol. `pos:` may be `pos :`.
    fn spelling(&self, spelling: &str) -> Expr {
        if spelling.bytes().all(|it| it.is_ascii_alphanumeric()) {
            return sequence([text(spelling), not(self.other())]);
        }
        let mut parts = Vec::new();
        for piece in spelling
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric())
            .filter(|&piece| piece != b" ")
        {
            parts.extend((!parts.is_empty()).then(|| self.space()));
            parts.push(text(&String::from_utf8_lossy(piece)));
        }
        let later = &self.symbols[self.symbols.partition_point(|&it| it <= spelling)..];
        let longer: Vec<_> = later.iter().map_while(|it| it.strip_prefix(spelling)).map(text).collect();
        if is_word(spelling) {
            parts.push(not(self.other()));
        } else if !longer.is_empty() {
            parts.push(not(choice(longer)));
        }
        sequence(parts)
    }

    /// The words that cannot be names in a family: its own, and those that end one of its terms.
    fn keywords(&self, family: Family) -> Vec<&'a str> {
        let is_shared = !matches!(family, Family::Of(sort) if !self.syntax.environments.contains(&sort));
        let mut words = FxHashSet::default();
        let runs_on = self.syntax.of_family(family).any(|it| it.1.is_juxtaposition());
        for notation in &self.syntax.notations {
            // A sequence of names, as in `'a 'b. τ`, ends at the words of a function's notation.
            let is_function = family == Family::Any
                && notation.shape.head() == Some(Head::CALL)
                && matches!(notation.elements.first(), Some(Element::Hole(_)));
            // A wildcard or a gap is no name anywhere.
            words.extend(notation.tokens().filter(|&it| it == "_"));
            if is_function {
                words.extend(notation.tokens());
            }
            if notation.origin == Origin::Declared && (notation.family == family || is_shared) {
                words.extend(notation.tokens());
            }
            if family == Family::Condition && notation.origin == Origin::Abstract {
                words.extend(notation.tokens().next());
            }
            if !runs_on {
                continue;
            }
            for (hole, next) in notation.written().zip(notation.written().skip(1)) {
                if let (Element::Hole(hole), Element::Token(token)) = (hole, next)
                    && let Takes::Term { family: inner, reach, .. } = notation.holes[*hole].takes
                    && inner == family
                    && reach != super::Reach::NoInfix
                {
                    words.insert(token);
                }
            }
        }
        let spellings = words.into_iter().flat_map(|word| self.syntax.spellings.all(word));
        let mut words: Vec<_> = spellings
            .chain(["evalto"])
            .filter(|it| *it == "_" || it.starts_with(|c: char| c.is_ascii_alphabetic()))
            .collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    pub fn name(&mut self, family: Family, stop: Option<&str>) -> Expr {
        if !self.no_keyword.contains_key(&family) {
            let ends = not(self.other()).shared();
            let is_keyword = |word: &str| sequence([text(word), ends.clone()]);
            let test = not(choice(self.keywords(family).into_iter().map(is_keyword)));
            self.no_keyword.insert(family, test.shared());
        }
        let keyword = self.no_keyword[&family].clone();
        let other = sequence(stop.map(|token| not(text(token))).into_iter().chain([self.other()]));
        sequence([peek(self.first.clone()), keyword, self.first.clone(), star(other), self.space()])
    }

    pub fn metavariable(&self, sort: SortId) -> Expr {
        let mark = choice([digit(), text("'"), sequence([text("_"), character(['a'..='z'])])]);
        sequence([text(&self.signature.sorts[sort].name), star(mark), not(self.other()), self.space()])
    }

    pub fn literal(&self, head: Head) -> Expr {
        let sign = optional(text(if self.syntax.negation().is_none() { "-" } else { "" }));
        let quoted = |quote: &str| {
            let escape = (self.syntax.lexicon.strings == Strings::Escaped)
                .then(|| sequence([text("\\"), any_character()]));
            let inside = choice(escape.into_iter().chain([sequence([not(text(quote)), any_character()])]));
            sequence([text(quote), star(inside), text(quote)])
        };
        let literal = match head {
            Head::INTEGER => sequence([sign, digits()]),
            Head::NUMBER => {
                let fraction = sequence([text("."), optional(digits())]);
                let mantissa =
                    choice([sequence([digits(), optional(fraction)]), sequence([text("."), digits()])]);
                let exponent = sequence([
                    choice(["e", "E"].map(text)),
                    optional(choice(["+", "-"].map(text))),
                    digits(),
                ]);
                let word = sequence([choice(["NaN", "Infinity"].map(text)), not(self.other())]);
                sequence([sign, choice([sequence([mantissa, optional(exponent)]), word])])
            }
            Head::STRING if self.syntax.lexicon.strings == Strings::Escaped => {
                choice(["\"", "'"].map(quoted))
            }
            Head::STRING => quoted("\""),
            Head::DOTS => choice(["…", "...", "⋯"].map(text)),
            _ => text("?"),
        };
        sequence([literal, self.space()])
    }
}

/// How a name starts, and how it goes on.
fn name_characters(syntax: &Syntax, signature: &Signature) -> [Expr; 2] {
    let mut firsts = Vec::new();
    let mut others = Vec::new();
    for spelling in signature.name_spellings() {
        let first = class(&spelling.first, syntax);
        firsts.push(if spelling.prefix.is_empty() {
            first
        } else {
            sequence([text(&spelling.prefix), first])
        });
        others.push(class(&spelling.other, syntax));
    }
    let sort_letters = signature.sorts.iter().filter(|it| !it.name.is_ascii()).map(|it| text(&it.name));
    let letters = ['a'..='z', 'A'..='Z'];
    let small_greek = syntax.is_lenient.then(|| character(['α'..='κ', 'μ'..='ω', 'ℓ'..='ℓ']));
    let greek = small_greek.into_iter().chain([character(['Α'..='Ω'])]);
    let starts = [character(letters.clone())].into_iter().chain(firsts).chain(greek).chain(sort_letters);
    let continues = character([&letters[..], &['0'..='9', '_'..='_', '\''..='\'']].concat());
    [choice(starts), choice([continues].into_iter().chain(others))]
}

/// A class of all but some characters still leaves out space, and the symbols around terms.
fn class(class: &CharacterClass, syntax: &Syntax) -> Expr {
    let listed = character(Vec::from_iter(class.ranges.iter().map(|&(first, last)| first..=last)));
    if !class.is_negated {
        return listed;
    }
    let around = syntax.of_family(Family::Judgment).flat_map(|it| it.1.tokens()).chain(["↦", "≠", "…", "`"]);
    let spellings = around.flat_map(|token| syntax.spellings.all(token)).filter(|it| !is_word(it));
    sequence([
        not(choice([listed, character(['\0'..=' '])].into_iter().chain(spellings.map(text)))),
        any_character(),
    ])
}
