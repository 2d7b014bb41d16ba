//! Running the author's macros, conditionals and `\input`s over the tokens. TeX is never run.

mod choices;
mod conditionals;
mod files;
mod macros;
mod main_document;
mod modes;
mod overlays;
mod shorthands;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::commands::{Meaning, meaning};
use super::tokens::{Kind, Origin, Token, command_name, spelled, tokenize};
use super::{Placement, Region};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::proof::forest::malformed;
use conditionals::Conditionals;
use files::Ended;
use macros::Macro;
use modes::Modes;
use shorthands::Shorthands;

/// How many tokens macros and included files may make, besides those allowed for each byte.
const MOST_TOKENS: usize = 2_000_000;
const TOKENS_PER_BYTE: usize = 4;

/// How far up from the proof's folder a file of macros may be.
pub(in crate::proof) const MOST_LEVELS: usize = 3;

/// Where macros may come from, besides the proof's own folder.
#[derive(Clone)]
pub(crate) struct MacroSources {
    pub preamble: Option<Source>,
    /// Whether a path may start with `../`.
    pub looks_above: bool,
}

#[derive(Default)]
pub(super) struct Expanded {
    pub tokens: Vec<Token>,
    /// What follows each `\end{document}`, which TeX does not typeset.
    pub leftovers: Vec<Vec<Token>>,
    /// The proof, then the files that it includes.
    pub sources: Vec<Source>,
    pub packages: Vec<String>,
    /// Whether the tokens stand for Typst, whose author knows nothing of their commands.
    pub is_typst: bool,
    pub unread: Vec<Error>,
    pub notes: Vec<Diagnostic>,
    /// How many tokens its macros and included files made.
    pub made: u64,
}

impl Expanded {
    pub fn span(&self, origin: Origin) -> Span {
        self.sources[usize::from(origin.file)].span(origin.bytes())
    }
}

struct Expander {
    /// Backwards, so that the next token is the last.
    input: Vec<Token>,
    /// Where the latest token taken from the input is.
    latest: Origin,
    macros: FxHashMap<Arc<str>, Macro>,
    /// For each open group, the macros that it redefined, as they were before.
    shadowed: Vec<Vec<(Arc<str>, Macro)>>,
    conditionals: Conditionals,
    shorthands: Shorthands,
    modes: Modes,
    /// Whether a class or a file from a folder above is being read, of which only the plain definitions count.
    takes_only_definitions: bool,
    looks_above: bool,
    budget: usize,
    /// The files that could not be followed so far. Before `\begin{document}` they hold no work.
    missing: Vec<Error>,
    has_begun: bool,
    ended: Option<Ended>,
    done: Expanded,
}

/// The regions are read in order, and share their macros.
pub(super) fn expand(source: &Source, regions: &[Region], macros: &MacroSources) -> Result<Expanded> {
    let mut expander = Expander {
        input: Vec::new(),
        latest: Origin::default(),
        macros: FxHashMap::default(),
        shadowed: Vec::new(),
        conditionals: Conditionals::default(),
        shorthands: Shorthands::default(),
        modes: Modes::default(),
        takes_only_definitions: false,
        looks_above: macros.looks_above,
        budget: MOST_TOKENS + TOKENS_PER_BYTE * source.text().len(),
        missing: Vec::new(),
        has_begun: false,
        ended: None,
        done: Expanded { sources: vec![source.clone()], ..Expanded::default() },
    };
    if let Some(preamble) = &macros.preamble {
        expander.preamble(preamble)?;
    }
    expander.take_main_documents_definitions()?;
    for region in regions {
        if region.placement == Placement::InSentence
            && expander.is_inert(&source.text()[region.bytes.clone()])
        {
            continue;
        }
        expander.run(tokenize(source.text(), region.bytes.clone(), 0))?;
    }
    expander.done.unread.append(&mut expander.missing);
    overlays::show_last_slides(&mut expander.done);
    Ok(expander.done)
}

/// The tokens of some LaTeX that the reader supplies.
fn made(text: &str, origin: Origin) -> Vec<Token> {
    let tokens = tokenize(text, 0..text.len(), 0).into_iter();
    tokens.filter(|it| it.kind != Kind::End).map(|it| Token { origin, ..it }).collect()
}

/// The parts between the uses of a character outside groups. There is at least one.
fn split(tokens: &[Token], separator: char) -> Vec<&[Token]> {
    let mut depth = 0;
    let parts = tokens.split(|it| {
        depth += i32::from(it.kind == Kind::Open) - i32::from(it.kind == Kind::Close);
        depth == 0 && it.is(separator)
    });
    parts.collect()
}

impl Expander {
    fn run(&mut self, tokens: Vec<Token>) -> Result<()> {
        self.input = tokens;
        self.input.reverse();
        self.done.tokens.reserve(self.input.len());
        while let Some(token) = self.input.pop() {
            self.latest = token.origin;
            self.take(token)?;
        }
        Ok(())
    }

    /// Keeps the definitions of a course's file, and nothing that it would typeset.
    fn preamble(&mut self, preamble: &Source) -> Result<()> {
        let text = preamble.text();
        self.budget += TOKENS_PER_BYTE * text.len();
        // Its own `\input`s are looked for beside it.
        let proof = std::mem::replace(&mut self.done.sources[0], preamble.clone());
        self.done.sources.push(preamble.clone());
        let ran = self.run(tokenize(text, 0..text.find("\\begin{document}").unwrap_or(text.len()), 1));
        self.done.sources[0] = proof;
        self.done.tokens.clear();
        self.missing.clear();
        ran
    }

    /// Whether a formula can hold no tree and define nothing. In a sentence it is then passed over.
    fn is_inert(&self, formula: &str) -> bool {
        let inside = formula.trim_matches(['$', ' ']);
        let may_define = inside.contains("here")
            || inside.contains(['=', ':']) && !inside.starts_with(|it: char| it.is_ascii_digit());
        let only_shows = |after_backslash: &str| {
            let name = command_name(after_backslash);
            let is_plain = matches!(
                meaning(name),
                Meaning::Symbol(_) | Meaning::Usually(_) | Meaning::Font | Meaning::Mathematics
            ) || matches!(meaning(name), Meaning::Text(text) if !text.is_empty());
            is_plain && !self.macros.contains_key(name)
        };
        !may_define && inside.split('\\').skip(1).all(only_shows)
    }

    fn take(&mut self, token: Token) -> Result<()> {
        self.end_leftovers_at(&token);
        self.follow_groups(&token);
        let Kind::Command(name) = &token.kind else {
            if !self.ligature(&token)? {
                self.emit(token);
            }
            return Ok(());
        };
        if !token.is_built_in
            && let Some(definition) = self.macros.get(name).cloned()
        {
            return self.call(&definition, token.origin);
        }
        match &**name {
            "begin" | "end" => {
                let environment = spelled(&self.argument());
                let origin = self.call_from(token.origin);
                self.input.push(Token::new(Kind::Command(format!("{name} {environment}").into()), origin));
            }
            // Its braces go, so a macro at its end takes its arguments from what follows.
            "ensuremath" if self.modes.is_mathematics() => {
                let formula = self.argument();
                self.spend(formula.len(), token.origin)?;
                self.input.extend(formula.into_iter().rev());
            }
            "ensuremath" if self.modes.is_prose() => {
                let formula = self.argument();
                let edge = |name: &str| {
                    [Token { kind: Kind::Command(name.into()), is_built_in: true, ..token.clone() }]
                };
                self.spend(formula.len(), token.origin)?;
                self.input.extend(edge("(").into_iter().chain(formula).chain(edge(")")).rev());
            }
            _ if self.definition(&token)
                || self.conditional(&token)
                || self.choice(&token)?
                || self.shorthand(&token)?
                || self.file_command(&token)? => {}
            _ => self.emit(token),
        }
        Ok(())
    }

    fn emit(&mut self, token: Token) {
        self.modes.follow(&token, self.input.last());
        self.done.tokens.push(token);
    }

    /// Makes these the next tokens, in place of what was read since a command.
    fn put_back(&mut self, tokens: Vec<Token>, command: Origin) -> Result<()> {
        let origin = self.call_from(command);
        self.spend(tokens.len(), origin)?;
        self.input.extend(tokens.into_iter().rev().map(|it| Token { origin, ..it }));
        Ok(())
    }

    /// Reads some tokens like any input, and gives those that are left over too.
    fn reading<T>(&mut self, mut tokens: Vec<Token>, read: impl FnOnce(&mut Self) -> T) -> (T, Vec<Token>) {
        tokens.reverse();
        let (outer, latest) = (std::mem::replace(&mut self.input, tokens), self.latest);
        let result = read(self);
        self.latest = latest;
        (result, std::mem::replace(&mut self.input, outer))
    }

    /// The next token of this file. An argument never runs on into another.
    fn next(&mut self) -> Option<Token> {
        let token = self.input.pop_if(|it| it.kind != Kind::End)?;
        self.latest = token.origin;
        Some(token)
    }

    /// From a command to the last of its arguments so far.
    fn call_from(&self, command: Origin) -> Origin {
        if self.latest.file == command.file {
            Origin { end: command.end.max(self.latest.end), ..command }
        } else {
            command
        }
    }

    fn skip_spaces(&mut self) {
        while self.input.pop_if(|it| it.is(' ')).is_some() {}
    }

    /// Takes this character, and any spaces before it.
    fn skip(&mut self, character: char) -> bool {
        self.skip_spaces();
        self.input.last().is_some_and(|it| it.is(character)) && self.next().is_some()
    }

    /// The tokens up to these, outside groups. If they never come, what was swallowed is unread.
    fn until(&mut self, end: &[Kind]) -> Vec<Token> {
        let start = self.latest;
        let mut tokens = Vec::<Token>::new();
        let mut depth = 0_usize;
        while let Some(token) = self.next() {
            let is_outside = depth == 0;
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
            tokens.push(token);
            if let Some(length) = tokens.len().checked_sub(end.len())
                && is_outside
                && tokens[length..].iter().map(|it| &it.kind).eq(end)
            {
                tokens.truncate(length);
                return tokens;
            }
        }
        self.unclosed("this argument is never closed", start);
        tokens
    }

    fn unclosed(&mut self, title: &str, origin: Origin) {
        self.done.unread.push(malformed(title, self.done.span(origin)));
    }

    fn argument(&mut self) -> Vec<Token> {
        self.skip_spaces();
        match self.next() {
            Some(Token { kind: Kind::Open, .. }) => self.until(&[Kind::Close]),
            token => token.into_iter().collect(),
        }
    }

    fn optional(&mut self) -> Option<Vec<Token>> {
        self.skip('[').then(|| self.until(&[Kind::Character(']')]))
    }

    fn spend(&mut self, tokens: usize, origin: Origin) -> Result<()> {
        self.done.made += tokens as u64 + 1;
        self.budget = self.budget.checked_sub(tokens + 1).ok_or_else(|| {
            Error::limit(format!("macros and included files expand past the limit of {MOST_TOKENS} tokens"))
                .at(self.done.span(origin))
                .with_label("this one may never end")
        })?;
        Ok(())
    }
}
