//! From tokens to plain characters, seeing through fonts, spacing and boxes. Trees are built on the way.

use std::ops::Range;

use super::Reader;
use super::commands::{Meaning, meaning};
use super::expand::{Kind, spelled};
use crate::base::error::{Error, Result};

/// How deep groups may nest. TeX itself stops at 255.
const DEEPEST: usize = 5_000;

/// What is left of the LaTeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flat {
    Character(char),
    /// A space of the source, which TeX may drop. Several are one.
    Space,
    /// The end of a font's word: a space, if letters would otherwise run together.
    Boundary,
    Gap,
    Edge,
    /// A step that is finished, but for a label that may stand beside it.
    Tree(usize),
    Unknown,
}

/// With the index of the token that it came from.
pub(super) type Flats = Vec<(Flat, usize)>;

impl Reader<'_> {
    pub fn skip_spaces(&self, rest: &mut Range<usize>) {
        while rest.start < rest.end && self.tokens[rest.start].is(' ') {
            rest.start += 1;
        }
    }

    /// Takes the next token if it is this character.
    pub fn take(&self, rest: &mut Range<usize>, character: char) -> bool {
        let mut after = rest.clone();
        self.skip_spaces(&mut after);
        let is_there = after.next().is_some_and(|at| self.tokens[at].is(character));
        *rest = if is_there { after } else { rest.clone() };
        is_there
    }

    /// The inside of the next group, or the next token.
    pub fn argument(&self, rest: &mut Range<usize>) -> Range<usize> {
        self.skip_spaces(rest);
        let Some(first) = rest.next() else { return rest.clone() };
        if self.tokens[first].kind != Kind::Open {
            return first..first + 1;
        }
        let close = self.closers[first].min(rest.end);
        rest.start = (close + 1).min(rest.end);
        first + 1..close
    }

    pub fn has_group(&self, rest: &Range<usize>) -> bool {
        self.tokens[rest.clone()].iter().find(|it| !it.is(' ')).is_some_and(|it| it.kind == Kind::Open)
    }

    /// The tokens up to a character, outside groups.
    pub fn until(&self, rest: &mut Range<usize>, end: char) -> Range<usize> {
        let start = rest.start;
        while rest.start < rest.end && !self.tokens[rest.start].is(end) {
            rest.start = (self.closers[rest.start] + 1).min(rest.end);
        }
        start..rest.next().unwrap_or(rest.end)
    }

    pub fn optional(&self, rest: &mut Range<usize>) -> Option<Range<usize>> {
        self.take(rest, '[').then(|| self.until(rest, ']'))
    }

    pub fn flats(&mut self, span: Range<usize>) -> Result<Flats> {
        let mut flats = Vec::new();
        self.flatten(span, &mut flats).map(|()| flats)
    }

    pub fn flatten(&mut self, mut rest: Range<usize>, out: &mut Flats) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(
                Error::limit(format!("groups nest past the limit of {DEEPEST}")).at(self.span(rest.start))
            );
        }
        let mut siblings =
            std::iter::successors(Some(rest.start), |&at| self.closers.get(at).map(|close| close + 1))
                .take_while(|&at| at < rest.end);
        if let Some(over) = siblings.find(|&at| self.tokens[at].command() == "over") {
            crate::base::deep(|| self.fraction(rest.start..over, over + 1..rest.end, out))?;
            rest.start = rest.end;
        }
        while let Some(at) = rest.clone().next() {
            let flat = match &self.tokens[at].kind {
                Kind::Open => {
                    let inside = self.argument(&mut rest);
                    crate::base::deep(|| self.flatten(inside, out))?;
                    continue;
                }
                Kind::Close => Flat::Boundary,
                Kind::Character(' ') => Flat::Space,
                Kind::Character('~') => Flat::Character(' '),
                Kind::Character('&') => Flat::Gap,
                Kind::Character('$') => {
                    if self.fonts == 0 {
                        Flat::Edge
                    } else {
                        Flat::Boundary
                    }
                }
                Kind::Character('_' | '^') | Kind::Command(_) => {
                    rest.start += 1;
                    crate::base::deep(|| self.command(at, &mut rest, out))?;
                    continue;
                }
                &Kind::Character(character) => Flat::Character(character),
            };
            out.push((flat, at));
            rest.start += 1;
        }
        self.depth -= 1;
        Ok(())
    }

    fn command(&mut self, at: usize, rest: &mut Range<usize>, out: &mut Flats) -> Result<()> {
        let (token, start) = (&self.tokens[at], out.len());
        let follows_tree = matches!(out.last(), Some((Flat::Tree(_), _)));
        let mut push = |text: &str| out.extend(text.chars().map(|it| (Flat::Character(it), at)));
        match token.command() {
            // A script on a bar is its label.
            "" if follows_tree => {}
            "" => {
                // A subscript joins its name, and a superscript such as a prime or a star follows it.
                let inside = self.argument(rest);
                let is_lettered = token.is('_')
                    && !spelled(&self.tokens[inside.clone()]).starts_with(|it: char| it.is_ascii_digit());
                push(if is_lettered { "_" } else { "" });
                let inside = self.flats(inside)?;
                out.truncate(
                    start
                        - usize::from(
                            start > 0
                                && matches!(out[start - 1].0, Flat::Boundary | Flat::Space)
                                && !is_lettered,
                        )
                        + usize::from(is_lettered),
                );
                out.extend(inside.into_iter().filter(|it| !matches!(it.0, Flat::Boundary | Flat::Space)));
            }
            "left" | "right" => drop(self.take(rest, '.')),
            "char" | "symbol" => {
                let digits = if self.has_group(rest) {
                    self.argument(rest)
                } else {
                    rest.start
                        ..rest.start
                            + self.tokens[rest.clone()]
                                .iter()
                                .take_while(|it| matches!(it.kind, Kind::Character('0'..='9')))
                                .count()
                };
                rest.start = rest.start.max(digits.end);
                out.push((
                    spelled(&self.tokens[digits])
                        .parse()
                        .ok()
                        .and_then(char::from_u32)
                        .map_or(Flat::Unknown, Flat::Character),
                    at,
                ));
            }
            "not" if self.tokens.get(rest.start).is_some_and(|it| it.is('=') || it.command() == "in") => {
                push(if rest.next().is_some_and(|it| self.tokens[it].is('=')) { "≠" } else { "∉" });
            }
            "hspace" | "hskip" | "kern" | "mkern" => {
                self.take(rest, '*');
                let length = if self.has_group(rest) {
                    self.argument(rest)
                } else {
                    rest.start
                        ..rest.start
                            + self.tokens[rest.clone()]
                                .iter()
                                .take(12)
                                .position(|it| matches!(it.kind, Kind::Character('a'..='z')))
                                .map_or(0, |it| it + 2)
                };
                rest.start = rest.start.max(length.end).min(rest.end);
                out.push((Flat::Gap, at));
            }
            "mathcal" | "mathscr" | "underline" => {
                let inside = self.argument(rest);
                let text = spelled(&self.tokens[inside.clone()]);
                let code = text
                    .strip_prefix("U+")
                    .and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
                match code.or((text == "E" && token.command() != "underline").then_some('ℰ')) {
                    Some(character) => out.push((Flat::Character(character), at)),
                    None => self.flatten(inside, out)?,
                }
            }
            name => match meaning(name) {
                Meaning::Text(text) => push(text),
                Meaning::Symbol(symbol) => out.push((Flat::Character(symbol), at)),
                Meaning::Font => {
                    self.take(rest, '*');
                    self.fonts += 1;
                    out.push((Flat::Boundary, at));
                    self.flatten(self.argument(rest), out)?;
                    out.push((Flat::Boundary, at));
                    self.fonts -= 1;
                }
                Meaning::Skip(arguments) => {
                    self.take(rest, '*');
                    while self.optional(rest).is_some() {}
                    for _ in 0..arguments {
                        self.argument(rest);
                    }
                    if name == "begin array" {
                        self.ruled_array(rest, out)?;
                    }
                }
                Meaning::Gap => {
                    // `\\[2pt]` has a length, but the next premise may start with a bracket too.
                    let mut after = rest.clone();
                    let is_length = |span: Range<usize>| {
                        spelled(&self.tokens[span])
                            .trim_start_matches(['-', '.'])
                            .starts_with(|it: char| it.is_ascii_digit())
                    };
                    if name == "\\"
                        && self.tokens.get(rest.start).is_some_and(|it| it.is('['))
                        && self.optional(&mut after).is_some_and(is_length)
                    {
                        *rest = after;
                    }
                    out.push((Flat::Gap, at));
                }
                Meaning::Edge => {
                    self.end_stack(name, out);
                    out.push((Flat::Edge, at));
                }
                Meaning::Unknown => self.tree_command(at, rest, out)?,
            },
        }
        Ok(())
    }
}
