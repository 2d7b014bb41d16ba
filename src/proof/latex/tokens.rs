//! From LaTeX source to tokens, without its comments and listings.

use std::ops::Range;
use std::sync::Arc;

/// Environments whose inside is no LaTeX.
const LISTINGS: [&str; 5] = ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::proof) enum Kind {
    /// Also `begin NAME` and `end NAME`, once the expander has read the name.
    Command(Arc<str>),
    Character(char),
    Open,
    Close,
    /// The inside of a listing, which is the token's own bytes.
    Listing,
    /// The end of a file, or of one formula of a Markdown file.
    End,
}

/// Where a token is written. What a macro makes is at the macro's whole call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::proof) struct Origin {
    pub file: u16,
    pub start: u32,
    pub end: u32,
}

impl Origin {
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_within(self, outer: Origin) -> bool {
        self.file == outer.file && outer.start <= self.start && self.end <= outer.end
    }
}

#[derive(Clone, Debug)]
pub(in crate::proof) struct Token {
    pub kind: Kind,
    pub origin: Origin,
    /// For a space, how many lines it ends. Two end a paragraph.
    pub line_ends: u8,
    /// Whether it keeps its built-in meaning though a macro has its name, as after `\let`. Such a
    /// character is part of no ligature.
    pub is_built_in: bool,
}

impl Token {
    pub fn new(kind: Kind, origin: Origin) -> Token {
        Token { kind, origin, line_ends: 0, is_built_in: false }
    }

    pub fn is(&self, character: char) -> bool {
        self.kind == Kind::Character(character)
    }

    /// Empty for any other token.
    pub fn command(&self) -> &str {
        if let Kind::Command(name) = &self.kind { name } else { "" }
    }
}

/// The characters among some tokens.
pub(super) fn spelled(tokens: &[Token]) -> String {
    let character =
        |it: &Token| if let Kind::Character(character) = it.kind { Some(character) } else { None };
    tokens.iter().filter_map(character).collect::<String>().trim().to_owned()
}

struct Tokenizer<'a> {
    /// Up to the end of what is read.
    text: &'a str,
    at: usize,
    file: u16,
    tokens: Vec<Token>,
    /// Where the formula starts that the latest percentage was followed by.
    next_formula: usize,
    /// The listings whose end is nowhere in the rest, so that it is looked for only once.
    unclosed: Vec<&'a str>,
}

pub(super) fn tokenize(text: &str, bytes: Range<usize>, file: u16) -> Vec<Token> {
    let mut tokenizer = Tokenizer {
        text: &text[..bytes.end],
        at: bytes.start,
        file,
        tokens: Vec::new(),
        next_formula: 0,
        unclosed: Vec::new(),
    };
    // Outside a document, `90% sure` is more likely Markdown than the start of a comment.
    let is_document = text[bytes].contains("\\begin{document}");
    while let Some(character) = tokenizer.rest().chars().next() {
        match character {
            '%' if is_document || !tokenizer.is_percentage() => tokenizer.comment(),
            '\\' => tokenizer.command(),
            '{' => tokenizer.push(Kind::Open, 1),
            '}' => tokenizer.push(Kind::Close, 1),
            _ if character.is_whitespace() => tokenizer.space(),
            _ => tokenizer.push(Kind::Character(character), character.len_utf8()),
        }
    }
    tokenizer.push(Kind::End, 0);
    tokenizer.tokens
}

impl<'a> Tokenizer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let origin = Origin { file: self.file, start: self.at as u32, end: (self.at + length) as u32 };
        self.tokens.push(Token::new(kind, origin));
        self.at += length;
    }

    /// Whether a `%` follows a number in a sentence, and a formula follows on its line.
    fn is_percentage(&mut self) -> bool {
        let before = &self.text[..self.at];
        let word = before.trim_end_matches(|it: char| it.is_ascii_digit());
        if word.len() == before.len() || !word.trim_end().ends_with(char::is_alphabetic) {
            return false;
        }
        if self.next_formula <= self.at {
            let rest = self.rest();
            let line = rest.match_indices(['\n', '$', '\\']).take_while(|&(_, mark)| mark != "\n");
            let mut marks = line.map(|(at, _)| at);
            let formula = marks.find(|&at| rest[at..].starts_with('$') || rest[at..].starts_with("\\["));
            self.next_formula = self.at + formula.unwrap_or(0);
        }
        self.next_formula > self.at
    }

    fn comment(&mut self) {
        let next_line =
            self.rest().split_once('\n').map_or("", |(_, next)| next.trim_start_matches([' ', '\t']));
        self.at = self.text.len() - next_line.len();
    }

    fn space(&mut self) {
        let space = &self.rest()[..self.rest().len() - self.rest().trim_start().len()];
        self.push(Kind::Character(' '), space.len());
        if let Some(token) = self.tokens.last_mut() {
            token.line_ends = space.matches('\n').take(2).count() as u8;
        }
    }

    fn command(&mut self) {
        let rest = &self.rest()[1..];
        let (name, after) = rest.split_at(command_name(rest).len());
        let environment = match name {
            "begin" | "url" | "href" => braced(after),
            _ => None,
        };
        match (name, environment) {
            ("verb" | "Verb" | "lstinline" | "mintinline", _)
                if let Some((before, inside)) = inline_code(name, after) =>
            {
                self.push(Kind::Command("texttt".into()), 1 + name.len() + before);
                self.verbatim(inside)
            }
            // A `%` in an address starts no comment.
            ("url" | "href", Some(address)) => self.at += "\\{}".len() + name.len() + address.len(),
            ("begin", Some(environment)) if environment == "comment" || LISTINGS.contains(&environment) => {
                self.listing(environment)
            }
            ("\n", _) => self.push(Kind::Command(" ".into()), 2),
            _ => self.push(Kind::Command(name.into()), 1 + name.len()),
        }
    }

    /// `inside` stands between two marks.
    fn verbatim(&mut self, inside: &str) {
        self.push(Kind::Open, 1);
        let start = self.tokens.len();
        for character in inside.chars() {
            let is_special = "$&_^~".contains(character);
            let kind = if is_special {
                Kind::Command(character.to_string().into())
            } else {
                Kind::Character(character)
            };
            self.push(kind, character.len_utf8());
        }
        self.tokens[start..].iter_mut().for_each(|it| it.is_built_in = true);
        self.push(Kind::Close, 1);
    }

    /// One that is never closed is read on as LaTeX, so that it hides nothing.
    fn listing(&mut self, environment: &'a str) {
        self.at += "\\begin{}".len() + environment.len();
        if self.unclosed.contains(&environment) {
            return;
        }
        let end = format!("\\end{{{environment}}}");
        let Some(length) = self.rest().find(&end) else { return self.unclosed.push(environment) };
        if environment == "comment" {
            self.at += length;
        } else {
            // The first line may have options.
            let has_options = !environment.starts_with("verbatim") && self.rest().starts_with(['[', '{']);
            let skipped = if has_options { self.rest()[..length].find('\n').unwrap_or(0) } else { 0 };
            self.at += skipped;
            self.push(Kind::Listing, length - skipped);
        }
        self.at += end.len();
    }
}

/// The name at the start of what follows a backslash.
pub(super) fn command_name(text: &str) -> &str {
    let letters =
        text.len() - text.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == '@').len();
    &text[..if letters > 0 { letters } else { text.ceil_char_boundary(1) }]
}

/// What stands in the braces at the start, if that has no group in it.
fn braced(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('{')?;
    let length = rest.find(['{', '}'])?;
    rest[length..].starts_with('}').then(|| &rest[..length])
}

/// How long the options of `\verb` or its like are, and the code after them.
fn inline_code<'a>(command: &str, text: &'a str) -> Option<(usize, &'a str)> {
    /// Looking further from each command of a long line would be quadratic.
    const LONGEST: usize = 2_000;
    let text = &text[..text.floor_char_boundary(LONGEST)];
    let mut rest = text.strip_prefix('*').filter(|_| command.ends_with("erb")).unwrap_or(text);
    if command != "verb" && rest.starts_with('[') {
        let (options, code) = rest.split_once(']')?;
        // With this option the code has formulas in it.
        rest = (!options.contains("mathescape")).then_some(code)?;
    }
    if command == "mintinline" {
        rest = &rest["{}".len() + braced(rest)?.len()..];
    }
    let mut depth = 0;
    let closes = |it: char| {
        depth += i32::from(it == '{') - i32::from(it == '}');
        depth == 0
    };
    let inside = if rest.starts_with('{') { &rest[1..rest.find(closes)?] } else { delimited(rest)? };
    Some((text.len() - rest.len(), inside))
}

/// What stands between the first character and its next use on the line.
fn delimited(text: &str) -> Option<&str> {
    let mark = text.chars().next().filter(|it| it.is_ascii_punctuation() && !"{[".contains(*it))?;
    let length = text[1..].find([mark, '\n'])?;
    text[1 + length..].starts_with(mark).then(|| &text[1..1 + length])
}
