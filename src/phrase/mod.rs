//! Printed terms and judgments, as shared trees of styled tokens.
//!
//! Equal phrases are stored once, so a phrase can be exponentially longer than its storage, and
//! can nest a million deep. A phrase's parts always have smaller ids than it has.

mod symbols;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

pub(crate) use symbols::SYMBOLS;

/// What a token is, which decides its font and colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    /// A word of the language: `if`, `true`, `#t`.
    Keyword,
    /// Punctuation or an operator of the language: `(`, `+`, `&&`, `λ`.
    Symbol,
    /// A symbol of the mathematics around the language: `⇓`, `⊢`, `↦`, `≠`, a condition's `=`.
    Math,
    /// A variable of the program.
    Variable,
    Number,
    /// With its quotes and escapes.
    String,
    /// Written as in `e1'`, `τ2` or `e_n`: see [`Token::metavariable_parts`].
    Metavariable,
    /// A constructor in abstract notation, or a helper function: `Plus`, `toNumber`.
    Function,
    /// Plain words: `evalto`, `printed`, `is not a number`.
    Word,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    pub style: Style,
    pub text: String,
    /// The rule file's own spelling, for math mode. Unlike `text`, it is LaTeX already.
    pub latex: Option<String>,
}

impl Token {
    /// With the default LaTeX spelling.
    pub fn new(style: Style, text: &str) -> Token {
        Token { style, text: text.to_owned(), latex: None }
    }

    /// A metavariable's stem, subscript and primes: `nv1'` gives `nv`, `1` and `'`.
    pub fn metavariable_parts(&self) -> (&str, String, String) {
        let end = self.text.find(|c: char| c.is_numeric() || c == '_' || c == '\'');
        let (stem, rest) = self.text.split_at(end.unwrap_or(self.text.len()));
        (
            stem,
            rest.chars().filter(|c| !"'_".contains(*c)).map(plain_digit).collect(),
            rest.matches('\'').collect(),
        )
    }
}

/// `₁` as `1`. Any other character stays as it is.
pub(crate) fn plain_digit(character: char) -> char {
    char::from_digit((character as u32).wrapping_sub('₀' as u32), 10).unwrap_or(character)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PhraseId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Token(TokenId),
    /// One space, where a line may break.
    Space,
    Phrase(PhraseId),
    /// A phrase in parentheses, which a name in its place does not need.
    Bracketed(PhraseId),
    /// A phrase to highlight: the redex of a step.
    Marked(PhraseId),
}

impl Piece {
    pub fn phrase(&self) -> Option<PhraseId> {
        match *self {
            Piece::Phrase(id) | Piece::Bracketed(id) | Piece::Marked(id) => Some(id),
            Piece::Token(_) | Piece::Space => None,
        }
    }
}

/// How a phrase may be abbreviated. A name can stand wherever the phrase does, and reads back.
#[derive(Clone, Debug)]
pub(crate) struct Nameable {
    pub noun: Noun,
    /// What the program calls it, such as `fib`.
    pub program_name: Option<String>,
    pub extends: Option<Extension>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Noun {
    Environment { letter: String },
    Function,
    Term,
}

impl Noun {
    /// The letter to number its names from.
    pub fn letter(&self) -> &str {
        match self {
            Noun::Environment { letter } => letter,
            Noun::Function => "F",
            Noun::Term => "M",
        }
    }
}

/// An environment spelled from an earlier one, as `E₀` and `[n ↦ 2]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extension {
    pub base: PhraseId,
    pub suffix: PhraseId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Phrases {
    tokens: Vec<Rc<Token>>,
    token_ids: FxHashMap<Rc<Token>, TokenId>,
    pieces: Vec<Rc<[Piece]>>,
    columns: Vec<u64>,
    phrase_ids: FxHashMap<Rc<[Piece]>, PhraseId>,
    pub nameable: FxHashMap<PhraseId, Nameable>,
}

impl Phrases {
    pub fn add_token(&mut self, token: Token) -> Piece {
        Piece::Token(self.token_id(token))
    }

    pub fn count(&self) -> usize {
        self.pieces.len()
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().map(|token| &**token)
    }

    pub fn token_id(&mut self, token: Token) -> TokenId {
        if let Some(&id) = self.token_ids.get(&token) {
            return id;
        }
        let id = TokenId(self.tokens.len() as u32);
        let token = Rc::new(token);
        self.tokens.push(Rc::clone(&token));
        self.token_ids.insert(token, id);
        id
    }

    pub fn styled(&mut self, style: Style, text: &str) -> Piece {
        self.add_token(Token::new(style, text))
    }

    pub fn add(&mut self, pieces: &[Piece]) -> PhraseId {
        if let Some(&id) = self.phrase_ids.get(pieces) {
            return id;
        }
        let columns = pieces.iter().fold(0_u64, |sum, piece| {
            sum.saturating_add(match *piece {
                Piece::Token(token) => self.token(token).text.width() as u64,
                Piece::Space => 1,
                Piece::Phrase(part) | Piece::Marked(part) => self.columns(part),
                Piece::Bracketed(part) => self.columns(part).saturating_add(2),
            })
        });
        let id = PhraseId(self.pieces.len() as u32);
        let pieces = Rc::<[Piece]>::from(pieces);
        self.pieces.push(Rc::clone(&pieces));
        self.columns.push(columns);
        self.phrase_ids.insert(pieces, id);
        id
    }

    pub fn token(&self, id: TokenId) -> &Token {
        &self.tokens[id.0 as usize]
    }

    pub fn pieces(&self, id: PhraseId) -> &[Piece] {
        &self.pieces[id.0 as usize]
    }

    /// How wide it is as plain text. Look here before spelling out a phrase of unknown size.
    pub fn columns(&self, id: PhraseId) -> u64 {
        self.columns[id.0 as usize]
    }

    /// Its plain text, bit by bit.
    pub fn spell(&self, id: PhraseId) -> impl Iterator<Item = &str> {
        let mut open = vec![(self.pieces(id).iter(), "")];
        std::iter::from_fn(move || {
            let (pieces, closer) = open.last_mut()?;
            let (part, opener, closer) = match pieces.next() {
                Some(Piece::Token(token)) => return Some(self.token(*token).text.as_str()),
                Some(Piece::Space) => return Some(" "),
                Some(Piece::Phrase(part) | Piece::Marked(part)) => (part, "", ""),
                Some(Piece::Bracketed(part)) => (part, "(", ")"),
                None => {
                    let closer = *closer;
                    open.pop();
                    return Some(closer);
                }
            };
            open.push((self.pieces(*part).iter(), closer));
            Some(opener)
        })
    }

    pub fn text(&self, id: PhraseId) -> String {
        self.spell(id).collect()
    }
}
