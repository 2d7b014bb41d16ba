//! From LaTeX source to tokens, with the author's macros and files expanded. TeX is never run.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result};
use crate::base::source::{Source, Span};

/// How many tokens macros and included files may make, besides four for each byte of the proof.
const MOST_TOKENS: usize = 2_000_000;
const MOST_FILES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Command(Rc<str>),
    Character(char),
    Open,
    Close,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// Which source, and the byte in it. What a macro makes is at the macro's call.
    pub at: (u16, u32),
}

impl Token {
    pub fn is(&self, character: char) -> bool {
        self.kind == Kind::Character(character)
    }

    pub fn command(&self) -> &str {
        if let Kind::Command(name) = &self.kind { name } else { "" }
    }
}

#[derive(Clone, Default)]
struct Macro {
    /// For each parameter, the tokens that end it. With none, it is one token or group.
    parameters: Vec<Vec<Kind>>,
    default: Option<Vec<Token>>,
    body: Rc<[Token]>,
}

#[derive(Default)]
pub(super) struct Expanded {
    pub tokens: Vec<Token>,
    pub sources: Vec<Source>,
    pub packages: Vec<String>,
    pub faults: Vec<Error>,
}

impl Expanded {
    pub fn span(&self, at: (u16, u32)) -> Span {
        self.sources[usize::from(at.0)].span(at.1 as usize..at.1 as usize + 1)
    }
}

pub(super) fn spelled(tokens: &[Token]) -> String {
    tokens
        .iter()
        .filter_map(|it| if let Kind::Character(character) = it.kind { Some(character) } else { None })
        .collect::<String>()
        .trim()
        .to_owned()
}

fn tokenize(text: &str, span: Range<usize>, file: u16) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::<Token>::new(), span.start);
    while let Some(character) = text[at..span.end].chars().next() {
        let (start, rest) = (at, &text[at + character.len_utf8()..span.end]);
        let mut push = |kind| tokens.push(Token { kind, at: (file, start as u32) });
        let rest = match character {
            '%' => rest.split_once('\n').map_or("", |it| it.1.trim_start_matches([' ', '\t'])),
            '\\' => {
                let letters = rest.len()
                    - rest.trim_start_matches(|it: char| it.is_ascii_alphabetic() || it == '@').len();
                let (name, after) =
                    rest.split_at(if letters > 0 { letters } else { rest.ceil_char_boundary(1) });
                let verbatim = after
                    .chars()
                    .next()
                    .filter(|_| name == "verb")
                    .and_then(|mark| after[mark.len_utf8()..].split_once(mark));
                let hidden = ["verbatim", "comment", "lstlisting", "minted"]
                    .iter()
                    .find(|it| name == "begin" && after.starts_with(&format!("{{{it}}}")));
                match (verbatim, hidden) {
                    (Some((inside, after)), _) => {
                        inside.chars().for_each(|it| {
                            push(if "$&_^~".contains(it) {
                                Kind::Command(it.to_string().into())
                            } else {
                                Kind::Character(it)
                            })
                        });
                        after
                    }
                    (_, Some(environment)) => {
                        after.split_once(&format!("\\end{{{environment}}}")).map_or("", |it| it.1)
                    }
                    _ if name == "iffalse" => after.split_once("\\fi").map_or("", |it| it.1),
                    _ => {
                        push(Kind::Command(if name == "\n" { " " } else { name }.into()));
                        after
                    }
                }
            }
            _ if character.is_whitespace() => {
                push(Kind::Character(' '));
                rest.trim_start()
            }
            _ => {
                push(
                    [('{', Kind::Open), ('}', Kind::Close)]
                        .into_iter()
                        .find(|it| it.0 == character)
                        .map_or(Kind::Character(character), |it| it.1),
                );
                rest
            }
        };
        at = span.end - rest.len();
    }
    tokens
}

struct Expander {
    /// Backwards, so that the next token is the last.
    input: Vec<Token>,
    macros: FxHashMap<Rc<str>, Macro>,
    budget: usize,
    /// The only folder that may be read from.
    folder: Option<PathBuf>,
    done: Expanded,
}

pub(super) fn expand(source: &Source, spans: &[Range<usize>]) -> Result<Expanded> {
    let input = spans
        .iter()
        .rev()
        .flat_map(|span| tokenize(source.text(), span.clone(), 0).into_iter().rev())
        .collect();
    let folder = source.path().and_then(|path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok());
    let done = Expanded { sources: vec![source.clone()], ..Expanded::default() };
    let mut expander = Expander {
        input,
        macros: FxHashMap::default(),
        budget: MOST_TOKENS + 4 * source.text().len(),
        folder,
        done,
    };
    while let Some(token) = expander.input.pop() {
        expander.take(token)?;
    }
    Ok(expander.done)
}

impl Expander {
    fn skip(&mut self, character: char) -> bool {
        while self.input.pop_if(|it| it.is(' ')).is_some() {}
        self.input.pop_if(|it| it.is(character)).is_some()
    }

    /// The tokens up to these, outside groups.
    fn until(&mut self, end: &[Kind]) -> Vec<Token> {
        let (mut tokens, mut depth) = (Vec::<Token>::new(), 0_usize);
        while let Some(token) = self.input.pop() {
            let is_outside = depth == 0;
            depth = (depth + usize::from(token.kind == Kind::Open))
                .saturating_sub(usize::from(token.kind == Kind::Close));
            tokens.push(token);
            if is_outside
                && tokens.len() >= end.len()
                && tokens[tokens.len() - end.len()..].iter().map(|it| &it.kind).eq(end)
            {
                tokens.truncate(tokens.len() - end.len());
                break;
            }
        }
        tokens
    }

    fn argument(&mut self) -> Vec<Token> {
        self.skip(' ');
        match self.input.pop() {
            Some(Token { kind: Kind::Open, .. }) => self.until(&[Kind::Close]),
            token => token.into_iter().collect(),
        }
    }

    fn optional(&mut self) -> Option<Vec<Token>> {
        self.skip('[').then(|| self.until(&[Kind::Character(']')]))
    }

    fn spend(&mut self, tokens: usize, at: (u16, u32)) -> Result<()> {
        let endless = || {
            Error::limit(format!("macros and included files expand past the limit of {MOST_TOKENS} tokens"))
                .at(self.done.span(at))
        };
        self.budget =
            self.budget.checked_sub(tokens + 1).ok_or_else(|| endless().label("this one may never end"))?;
        Ok(())
    }

    fn define(&mut self, name: &[Token], definition: Macro) {
        if let Some(Kind::Command(name)) =
            name.iter().map(|it| &it.kind).find(|it| matches!(it, Kind::Command(_)))
        {
            // The product's own fonts mean the same however they are redefined.
            if !super::commands::is_own(name) {
                self.macros.insert(Rc::clone(name), definition);
            }
        }
    }

    fn take(&mut self, token: Token) -> Result<()> {
        if let Some(definition) = self.macros.get(token.command()).cloned() {
            return self.call(&definition, token.at);
        }
        match token.command() {
            "newcommand"
            | "renewcommand"
            | "providecommand"
            | "DeclareRobustCommand"
            | "DeclareMathOperator" => {
                self.skip('*');
                let (name, count, default) = (self.argument(), self.optional(), self.optional());
                let count = count.and_then(|count| spelled(&count).parse().ok()).unwrap_or(0_usize).min(9);
                let mut body = self.argument();
                if token.command() == "DeclareMathOperator" {
                    body = [
                        vec![
                            Token { kind: Kind::Command("operatorname".into()), at: token.at },
                            Token { kind: Kind::Open, at: token.at },
                        ],
                        body,
                        vec![Token { kind: Kind::Close, at: token.at }],
                    ]
                    .concat();
                }
                if token.command() != "providecommand"
                    || !name.iter().any(|it| self.macros.contains_key(it.command()))
                {
                    self.define(
                        &name,
                        Macro { parameters: vec![Vec::new(); count], default, body: body.into() },
                    );
                }
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                let (name, kinds, body) = (self.argument(), self.argument(), self.argument().into());
                // The kinds are read like any input. Only the first may be optional, as with `\newcommand`.
                let outer = std::mem::replace(&mut self.input, kinds.into_iter().rev().collect());
                let default =
                    if self.skip('O') { Some(self.argument()) } else { self.skip('o').then(Vec::new) };
                let count = usize::from(default.is_some())
                    + std::iter::from_fn(|| self.skip('m').then_some(())).take(9).count();
                if std::mem::replace(&mut self.input, outer).is_empty() {
                    self.define(&name, Macro { parameters: vec![Vec::new(); count], default, body });
                }
            }
            // Both branches show the same thing, so the first is taken.
            "ifmmode" => {
                let branches = self.until(&[Kind::Command("fi".into())]);
                self.spend(branches.len(), token.at)?;
                let end = branches.iter().position(|it| it.command() == "else").unwrap_or(branches.len());
                self.input.extend(branches.into_iter().take(end).rev());
            }
            "def" | "gdef" | "edef" => {
                let (name, mut parameters) = (self.argument(), Vec::<Vec<Kind>>::new());
                while let Some(token) = self.input.pop_if(|it| it.kind != Kind::Open) {
                    if token.is('#') {
                        self.input.pop();
                        parameters.push(Vec::new());
                    } else {
                        parameters.last_mut().into_iter().for_each(|end| end.push(token.kind.clone()));
                    }
                }
                let body = self.argument().into();
                self.define(&name, Macro { parameters, default: None, body });
            }
            "let" => {
                let (name, _, other) = (self.argument(), self.skip('='), self.argument());
                let known = other.first().and_then(|it| self.macros.get(it.command())).cloned();
                self.define(&name, known.unwrap_or_else(|| Macro { body: other.into(), ..Macro::default() }));
            }
            "newenvironment" | "renewenvironment" => {
                let (name, count, default) = (spelled(&self.argument()), self.optional(), self.optional());
                let parameters =
                    vec![
                        Vec::new();
                        count.and_then(|count| spelled(&count).parse().ok()).unwrap_or(0_usize).min(9)
                    ];
                let (begin, end) = (self.argument().into(), self.argument().into());
                self.macros
                    .insert(format!("begin {name}").into(), Macro { parameters, default, body: begin });
                self.macros.insert(format!("end {name}").into(), Macro { body: end, ..Macro::default() });
            }
            "begin" | "end" => {
                let name = format!("{} {}", token.command(), spelled(&self.argument()));
                if name == "end document" {
                    self.input.clear();
                }
                self.input.push(Token { kind: Kind::Command(name.into()), at: token.at });
            }
            "usepackage" | "RequirePackage" => {
                for name in spelled(&(self.optional(), self.argument()).1).split(',').map(str::trim) {
                    self.done.packages.push(name.to_owned());
                    if !super::commands::PACKAGES.contains(&name) {
                        self.include(&format!("{name}.sty"), token.at, false)?;
                    }
                }
            }
            "input" | "include" => {
                let is_braced = !self.skip(' ') && self.input.last().is_some_and(|it| it.kind == Kind::Open);
                let name =
                    spelled(&if is_braced { self.argument() } else { self.until(&[Kind::Character(' ')]) });
                self.include(&name, token.at, true)?;
            }
            _ => self.done.tokens.push(token),
        }
        Ok(())
    }

    fn call(&mut self, definition: &Macro, at: (u16, u32)) -> Result<()> {
        let mut arguments = Vec::new();
        for (index, end) in definition.parameters.iter().enumerate() {
            arguments.push(match &definition.default {
                Some(default) if index == 0 => self.optional().unwrap_or_else(|| default.clone()),
                _ if end.is_empty() => self.argument(),
                _ => self.until(end),
            });
        }
        self.spend(arguments.iter().map(Vec::len).sum::<usize>() + definition.body.len(), at)?;
        let (mut made, mut body) = (Vec::new(), definition.body.iter());
        while let Some(token) = body.next() {
            let next = if token.is('#') { body.next() } else { None };
            match next.and_then(|it| {
                arguments.get(spelled(std::slice::from_ref(it)).parse::<usize>().ok()?.checked_sub(1)?)
            }) {
                Some(argument) => {
                    self.spend(argument.len(), at)?;
                    made.extend(argument.iter().cloned());
                }
                None => made.push(Token { kind: next.unwrap_or(token).kind.clone(), at }),
            }
        }
        self.input.extend(made.into_iter().rev());
        Ok(())
    }

    /// A file outside the proof's own folder, by its path or through a link, is never opened.
    fn include(&mut self, name: &str, at: (u16, u32), is_needed: bool) -> Result<()> {
        let inside = |name: String| {
            let folder = self.folder.as_ref()?;
            folder.join(name).canonicalize().ok().filter(|path| path.starts_with(folder) && path.is_file())
        };
        let Some(path) = inside(format!("{name}.tex")).or_else(|| inside(name.to_owned())) else {
            let shown = &name[..name.floor_char_boundary(80)];
            let missing =
                Error::input(format!("`{shown}` is not in the proof's own folder, so it is not read"))
                    .at(self.done.span(at));
            self.done.faults.extend(is_needed.then_some(missing));
            return Ok(());
        };
        if self.done.sources.len() > MOST_FILES {
            return Err(Error::limit(format!("files are included past the limit of {MOST_FILES}"))
                .at(self.done.span(at)));
        }
        let source = Source::open(path).map_err(|error| error.at(self.done.span(at)))?;
        self.spend(source.text().len(), at)?;
        self.input.extend(
            tokenize(source.text(), 0..source.text().len(), self.done.sources.len() as u16).into_iter().rev(),
        );
        self.done.sources.push(source);
        Ok(())
    }
}
