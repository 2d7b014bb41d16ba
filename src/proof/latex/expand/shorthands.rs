//! The semantic package's ligatures and reserved words.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::macros::command_in;
use super::{Expander, made, split};
use crate::base::error::Result;
use crate::proof::latex::tokens::{Kind, Origin, Token, spelled};

#[rustfmt::skip]
const USUAL_LIGATURES: [(&str, &str); 21] = [
    ("|-", r"\vdash"), ("|=", r"\models"), ("|[", r"\llbracket"), ("|]", r"\rrbracket"),
    ("->", r"\rightarrow"), ("->*", r"\rightarrow^*"), ("->+", r"\rightarrow^+"),
    ("-->", r"\longrightarrow"), ("-->*", r"\longrightarrow^*"), ("-->+", r"\longrightarrow^+"),
    ("=>", r"\Rightarrow"), ("=>*", r"\Rightarrow^*"), ("=>+", r"\Rightarrow^+"),
    ("==>", r"\Longrightarrow"), ("==>*", r"\Longrightarrow^*"), ("==>+", r"\Longrightarrow^+"),
    ("<-", r"\leftarrow"), ("<--", r"\longleftarrow"), ("<=", r"\Leftarrow"), ("<->", r"\leftrightarrow"), ("<=>", r"\iff"),
];
/// No ligature has more characters, so that looking for one is quick.
const LONGEST: usize = 8;

#[derive(Default)]
pub(super) struct Shorthands {
    ligatures: FxHashMap<String, Vec<Token>>,
    are_off: bool,
    /// The font of each command that reserves words.
    styles: FxHashMap<Arc<str>, Vec<Token>>,
    words: FxHashMap<String, Vec<Token>>,
}

impl Shorthands {
    pub fn load(&mut self, options: &str) {
        if options.is_empty() || options.contains("shorthand") {
            let usual =
                USUAL_LIGATURES.map(|(written, body)| (written.to_owned(), made(body, Origin::default())));
            self.ligatures.extend(usual);
        }
    }
}

impl Expander {
    /// Replaces the longest ligature that starts with the token, if one does.
    pub(super) fn ligature(&mut self, first: &Token) -> Result<bool> {
        let Shorthands { ligatures, are_off, .. } = &self.shorthands;
        if ligatures.is_empty() || *are_off || !self.modes.is_mathematics() {
            return Ok(false);
        }
        let character = |it: &Token| match it.kind {
            Kind::Character(character) if !it.is_built_in => Some(character),
            _ => None,
        };
        let mut written: String =
            [first].into_iter().chain(self.input.iter().rev()).take(LONGEST).map_while(character).collect();
        while !written.is_empty() && !ligatures.contains_key(&written) {
            written.pop();
        }
        let Some(body) = ligatures.get(&written).cloned() else { return Ok(false) };
        written.chars().skip(1).for_each(|_| drop(self.next()));
        self.put_back(body, first.origin)?;
        Ok(true)
    }

    /// Carries out the token, if it is one of the package's definitions or a reserved word.
    pub(super) fn shorthand(&mut self, token: &Token) -> Result<bool> {
        match token.command() {
            "mathlig" => {
                let written = spelled(&self.argument());
                let mut body = self.argument();
                // What a ligature gives is not looked at for ligatures again.
                body.iter_mut().for_each(|it| it.is_built_in |= it.command().is_empty());
                if !written.is_empty() {
                    self.shorthands.ligatures.insert(written, body);
                }
            }
            name @ ("mathligson" | "mathligsoff") => self.shorthands.are_off = name == "mathligsoff",
            "reservestyle" => {
                self.optional();
                let name = command_in(&self.argument()).to_owned();
                let font = self.argument();
                self.define_as(&format!("set{name}"), 1, [font.clone(), made("{#1}", token.origin)].concat());
                self.shorthands.styles.insert(name.into(), font);
            }
            "<" if !self.shorthands.words.is_empty() => {
                let word = spelled(&self.until(&[Kind::Character('>')]));
                let Some(body) = self.shorthands.words.get(&word).cloned() else { return Ok(false) };
                self.put_back(body, token.origin)?;
            }
            name if let Some(font) = self.shorthands.styles.get(name).cloned() => {
                self.optional();
                // Each is `word`, or `word[how it is shown]`.
                for entry in split(&self.argument(), ',') {
                    let parts = split(entry, '[');
                    let shown = parts.get(1).map(|it| split(it, ']')[0]).filter(|it| !it.is_empty());
                    let braces = made("{}", token.origin);
                    let body = [&font, &braces[..1], shown.unwrap_or(parts[0]), &braces[1..]].concat();
                    self.spend(body.len(), token.origin)?;
                    self.shorthands.words.insert(spelled(parts[0]), body);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
