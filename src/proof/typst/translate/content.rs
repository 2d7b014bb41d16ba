//! What a document shows, and the LaTeX reader's tokens for it.

use std::rc::Rc;

use super::symbols::{is_mathematics, respelled};
use crate::proof::Dialect;
use crate::proof::latex::{Kind, Origin, Token};
use crate::proof::typst::UNKNOWN_MARK;

/// The one command whose premises are each in a group of their own.
pub(super) const STEP: &str = "prftree";
/// It stands for any notation of ordinary mathematics.
pub(super) const MATHEMATICS: &str = "sum";

pub(super) const INLINE: [&str; 2] = ["(", ")"];
pub(super) const DISPLAY: [&str; 2] = ["[", "]"];
pub(super) const PARAGRAPH: &str = "par";

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Ink {
    /// As it is shown, even if LaTeX has a use for it.
    Character(char),
    /// A space of the source. Several are one.
    Space,
    LineEnd,
    /// The edge of a word: a space, if letters would otherwise run together.
    Boundary,
    Command(&'static str),
    /// A character as LaTeX takes it, such as the `_` of a subscript.
    Mark(char),
    Open,
    Close,
    /// The command that starts or ends a formula or a paragraph.
    Edge(&'static str),
    /// A raw block, whose text is at the piece's origin.
    Listing,
    Unknown(Rc<str>),
    /// It is reported if it is shown.
    Refused(Refusal),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Refusal {
    /// Work that this keyword or function would have to be run for.
    Computed(&'static str),
    NoCurryst(Rc<str>),
    Malformed(&'static str),
    MissingFile(Rc<str>),
}

#[derive(Clone)]
pub(super) struct Piece {
    pub ink: Ink,
    pub origin: Origin,
}

#[derive(Clone, Default)]
pub(super) struct Content {
    pub pieces: Vec<Piece>,
}

impl Content {
    pub fn of(ink: Ink, origin: Origin) -> Content {
        Content { pieces: vec![Piece { ink, origin }] }
    }

    /// Each character is at its own bytes, if the text is written as it is shown.
    pub fn text(text: &str, origin: Origin) -> Content {
        let is_verbatim = origin.bytes().len() == text.len();
        let piece = |(at, character): (usize, char)| {
            let start = origin.start + at as u32;
            let own = Origin { start, end: start + character.len_utf8() as u32, ..origin };
            // A run of spaces is shown as wide as it is.
            let is_lone_space =
                character == ' ' && !text[..at].ends_with(' ') && !text[at + 1..].starts_with(' ');
            let ink = match character {
                '\n' => Ink::LineEnd,
                _ if is_lone_space => Ink::Space,
                _ => Ink::Character(character),
            };
            Piece { ink, origin: if is_verbatim { own } else { origin } }
        };
        Content { pieces: text.char_indices().map(piece).collect() }
    }

    pub fn push(&mut self, ink: Ink, origin: Origin) {
        self.pieces.push(Piece { ink, origin });
    }

    pub fn append(&mut self, mut other: Content) {
        self.pieces.append(&mut other.pieces);
    }

    /// Adds an argument to the command before.
    pub fn with_group(mut self, inside: Content, origin: Origin) -> Content {
        self.append(inside.between([Ink::Open, Ink::Close], origin));
        self
    }

    pub fn command(
        name: &'static str,
        arguments: impl IntoIterator<Item = Content>,
        origin: Origin,
    ) -> Content {
        let command = Content::of(Ink::Command(name), origin);
        arguments.into_iter().fold(command, |all, it| all.with_group(it.enclosed(), origin))
    }

    /// The empty group keeps a bracket in the next row from being taken for an option.
    pub fn new_row(origin: Origin) -> Content {
        Content::command("\\", [Content::default()], origin)
    }

    pub fn with_script(mut self, mark: char, script: Content, origin: Origin) -> Content {
        self.push(Ink::Mark(mark), origin);
        self.with_group(script.enclosed(), origin)
    }

    pub fn between(mut self, [before, after]: [Ink; 2], origin: Origin) -> Content {
        self.pieces.insert(0, Piece { ink: before, origin });
        self.push(after, origin);
        self
    }

    pub fn word(self, origin: Origin) -> Content {
        self.between([Ink::Boundary, Ink::Boundary], origin)
    }

    pub fn formula(self, edges: [&'static str; 2], origin: Origin) -> Content {
        self.enclosed().between(edges.map(Ink::Edge), origin)
    }

    pub fn paragraph(self, origin: Origin) -> Content {
        self.between([PARAGRAPH; 2].map(Ink::Edge), origin)
    }

    /// As a part of a formula or a tree, where no other formula or paragraph starts.
    pub fn enclosed(mut self) -> Content {
        for piece in self.pieces.iter_mut().filter(|it| matches!(it.ink, Ink::Edge(_))) {
            piece.ink = Ink::Boundary;
        }
        self
    }

    /// Whether it is one formula with these edges, and nothing else.
    pub fn is_formula(&self, edges: [&'static str; 2]) -> bool {
        let mut inks = self.inks().filter(|it| !matches!(it, Ink::Space | Ink::LineEnd));
        inks.next() == Some(&Ink::Edge(edges[0]))
            && inks.next_back() == Some(&Ink::Edge(edges[1]))
            && !inks.any(|it| matches!(it, Ink::Edge(_)))
    }

    pub fn inks(&self) -> impl DoubleEndedIterator<Item = &Ink> {
        self.pieces.iter().map(|it| &it.ink)
    }

    /// Whether it is only a part of a line, with no tree in it.
    pub fn is_phrase(&self) -> bool {
        !self.inks().any(|it| {
            matches!(it, Ink::Command(STEP | "frac") | Ink::Edge(PARAGRAPH) | Ink::Listing | Ink::Refused(_))
        })
    }

    /// Its characters and spaces.
    pub fn spelled(&self) -> String {
        let character = |ink: &Ink| match ink {
            Ink::Character(character) => Some(*character),
            Ink::Space => Some(' '),
            Ink::LineEnd | Ink::Edge(_) => Some('\n'),
            _ => None,
        };
        self.inks().filter_map(character).collect()
    }

    /// Whether it has a tree or a judgment, or something that may hide one.
    pub fn may_be_work(&self, dialect: &Dialect) -> bool {
        let text = self.spelled();
        let has_bar = self.inks().any(|it| matches!(it, Ink::Command("frac" | "overline" | "hline")));
        self.inks().any(|it| matches!(it, Ink::Command(STEP) | Ink::Listing | Ink::Refused(_)))
            || dialect.has_sign(&text)
            || text.lines().any(|it| has_bar && dialect.has_mark(it) || dialect.looks_like_work(it.trim()))
    }

    pub fn tokens(&self) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(self.pieces.len());
        let command = |name: &str| Kind::Command(name.into());
        for Piece { ink, origin } in &self.pieces {
            let token = |kind| Token::new(kind, *origin);
            match ink {
                &Ink::Character(character) => match respelled(character) {
                    Some(text) => tokens.extend(text.chars().map(|it| token(shown(it)))),
                    None if is_mathematics(character) => tokens.push(token(command(MATHEMATICS))),
                    None => tokens.push(token(shown(character))),
                },
                Ink::Space => tokens.push(token(Kind::Character(' '))),
                Ink::LineEnd => tokens.push(Token { line_ends: 1, ..token(Kind::Character(' ')) }),
                Ink::Boundary => tokens.extend([command("text"), Kind::Open, Kind::Close].map(token)),
                // A formula shows this space in place of those that are typed around it.
                Ink::Command(",") => {
                    tokens.pop_if(|it| it.is(' '));
                    tokens.push(token(command(",")));
                }
                Ink::Command(name) | Ink::Edge(name) => tokens.push(token(command(name))),
                &Ink::Mark(mark) => tokens.push(token(Kind::Character(mark))),
                Ink::Open => tokens.push(token(Kind::Open)),
                Ink::Close => tokens.push(token(Kind::Close)),
                Ink::Listing => tokens.push(token(Kind::Listing)),
                Ink::Unknown(name) => tokens.push(token(command(&format!("{UNKNOWN_MARK}{name}")))),
                Ink::Refused(_) => {}
            }
        }
        tokens
    }
}

/// The token that shows a character.
fn shown(character: char) -> Kind {
    match character {
        '$' | '&' | '_' | '^' | '~' => Kind::Command(character.to_string().into()),
        '\u{2001}' | '\u{2003}' => Kind::Command("quad".into()),
        _ if character.is_whitespace() => Kind::Command(" ".into()),
        _ => Kind::Character(character),
    }
}
