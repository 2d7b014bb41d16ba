//! From tokens to flats, seeing through fonts, spacing and boxes. Trees are built on the way.
//!
//! Text is read as it would be typeset, or refused: nothing is dropped that could change a term.

use std::ops::Range;

use super::Reader;
use super::arguments::TABLES;
use super::commands::{Meaning, meaning, number_set};
use super::flat::{Edge, Flat, FlatKind, Refusal, push_text};
use super::scripts::Side;
use super::signs::LONG_SIGNS;
use super::tokens::Kind;
use crate::base::deep;
use crate::base::error::{Error, Result};
use crate::proof::denials::struck;
use crate::proof::dialect::has_telling_sign;

/// How deep groups may nest. TeX itself stops at 255.
const DEEPEST: usize = 5_000;

/// What `\not` makes of a command for a judgment's sign.
fn struck_sign(command: &str) -> Option<&'static str> {
    match meaning(command) {
        Meaning::Symbol(sign) => struck(sign.encode_utf8(&mut [0; 4])),
        Meaning::Text(sign) | Meaning::Usually(sign) => struck(sign),
        _ => None,
    }
}

impl Reader<'_, '_, '_> {
    pub fn flats(&mut self, range: Range<usize>) -> Result<Vec<Flat>> {
        let mut flats = Vec::new();
        self.flatten(range, &mut flats)?;
        Ok(flats)
    }

    pub fn flatten(&mut self, mut rest: Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(
                Error::limit(format!("groups nest past the limit of {DEEPEST}")).at(self.span(rest.start))
            );
        }
        let tokens = self.tokens;
        while let Some(over) = tokens.outermost(rest.clone()).find(|&at| tokens.all[at].command() == "over") {
            let (above, below) = self.around_over(over, &rest);
            deep(|| self.flatten(rest.start..above.start, out))?;
            rest.start = below.end;
            deep(|| self.fraction(above, below, over, out))?;
        }
        while let Some(token) = rest.next() {
            let kind = match tokens.all[token].kind {
                Kind::Open => {
                    rest.start = token;
                    let inside = tokens.argument(&mut rest);
                    deep(|| self.flatten(inside, out))?;
                    continue;
                }
                Kind::Command(_) => {
                    deep(|| self.command(token, &mut rest, out))?;
                    continue;
                }
                Kind::Character('^') if deep(|| self.name_over_conditions(token, &mut rest, out))? => {
                    continue;
                }
                Kind::Character(mark @ ('_' | '^')) => {
                    let side = if mark == '_' { Side::Below } else { Side::Above };
                    deep(|| self.script(side, token, &mut rest, out))?;
                    continue;
                }
                Kind::Listing => {
                    self.listings.push(self.span(token));
                    FlatKind::Edge(Edge::Paragraph)
                }
                Kind::End => FlatKind::Edge(Edge::End),
                Kind::Close => FlatKind::Boundary,
                Kind::Character(' ') => match tokens.all[token].line_ends {
                    0 => FlatKind::Space,
                    1 => FlatKind::LineEnd,
                    _ => {
                        out.push(Flat { kind: FlatKind::Space, token });
                        FlatKind::Edge(Edge::Paragraph)
                    }
                },
                Kind::Character('~') => FlatKind::Character(' '),
                Kind::Character('&') => FlatKind::Gap,
                Kind::Character('$') if self.fonts > 0 => FlatKind::Boundary,
                Kind::Character('$') if rest.clone().next().is_some_and(|next| tokens.all[next].is('$')) => {
                    rest.start += 1;
                    FlatKind::Edge(Edge::DoubleDollar)
                }
                Kind::Character('$') => FlatKind::Edge(Edge::Dollar),
                Kind::Character(character) => FlatKind::Character(character),
            };
            out.push(Flat { kind, token });
        }
        self.depth -= 1;
        Ok(())
    }

    /// `\over` takes its whole group, but no more than its own formula.
    fn around_over(&self, over: usize, group: &Range<usize>) -> (Range<usize>, Range<usize>) {
        let is_edge = |&at: &usize| {
            let token = &self.tokens.all[at];
            token.is('$') || token.kind == Kind::End || matches!(meaning(token.command()), Meaning::Edge(_))
        };
        let start =
            self.tokens.outermost(group.start..over).filter(is_edge).last().map_or(group.start, |at| at + 1);
        let end = self.tokens.outermost(over + 1..group.end).find(is_edge).unwrap_or(group.end);
        (start..over, over + 1..end)
    }

    fn command(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let tokens = self.tokens;
        let name = tokens.all[token].command();
        if matches!(name, "begin prooftree" | "prooftree" | "[") && self.justified(token, rest, out)? {
            return Ok(());
        }
        if name == "(" && self.inline_display(token, rest, out)? {
            return Ok(());
        }
        let mut push = |kind| out.push(Flat { kind, token });
        match name {
            "left" | "right" => drop(tokens.take(rest, '.')),
            "char" | "symbol" => {
                let digits =
                    tokens.group(rest).unwrap_or_else(|| tokens.run_of(rest, |it| it.is_ascii_digit()));
                let character = tokens.spelled(&digits).parse().ok().and_then(char::from_u32);
                push(character.map_or(FlatKind::Refused(Refusal::UnknownMacro), FlatKind::Character));
            }
            "not" if tokens.take(rest, '=') => push(FlatKind::Character('≠')),
            "not" if let Some(next) = tokens.peek(rest).filter(|&at| tokens.all[at].command() == "in") => {
                rest.start = next + 1;
                push(FlatKind::Character('∉'));
            }
            "hspace" | "mspace" | "hskip" | "kern" | "mkern" => {
                self.skip_length(rest);
                push(FlatKind::Gap);
            }
            "mathbb" | "Bbb" | "mathds"
                if let Some(set) = number_set(&tokens.spelled(&tokens.argument(&mut rest.clone()))) =>
            {
                tokens.argument(rest);
                push(FlatKind::Character(set));
            }
            "mathcal" | "mathscr" | "underline" => {
                let inside = tokens.argument(rest);
                let text = tokens.spelled(&inside);
                // The LaTeX writer underlines the code of a character that its fonts lack.
                let code = text
                    .strip_prefix("U+")
                    .and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
                match code {
                    Some(character) => push(FlatKind::Character(character)),
                    None if text == "E" && name != "underline" => push(FlatKind::Character('ℰ')),
                    None => {
                        let start = out.len();
                        self.flatten(inside, out)?;
                        // Under judgments, with a new row after it, a line is a bar.
                        let ends_row =
                            tokens.peek(rest).is_some_and(|next| tokens.all[next].command() == "\\");
                        if name == "underline"
                            && ends_row
                            && self.forest.dialect.has_sign(self.text(&out[start..], token).as_str())
                        {
                            out.push(Flat { kind: FlatKind::Bar, token });
                        }
                    }
                }
            }
            "intertext" | "shortintertext" => {
                push(FlatKind::Edge(Edge::CloseDisplay));
                self.flatten(tokens.argument(rest), out)?;
                out.push(Flat { kind: FlatKind::Edge(Edge::OpenDisplay), token });
            }
            "textsubscript" | "sb" => self.script(Side::Below, token, rest, out)?,
            "textsuperscript" | "sp" => self.script(Side::Above, token, rest, out)?,
            "overset" | "underset" | "stackrel" => self.stacked(token, rest, out)?,
            "underbrace" | "overbrace" | "underbracket" | "overbracket" => self.brace(token, rest, out)?,
            _ if let Some((_, sign)) = LONG_SIGNS.iter().find(|it| it.0 == name) => {
                self.long_sign(sign, token, rest, out)?
            }
            "enquote" => {
                tokens.take(rest, '*');
                push(FlatKind::Character('“'));
                self.flatten(tokens.argument(rest), out)?;
                push_text(out, "”", token);
            }
            "prfref" => tokens.skip_angled(rest),
            "box" | "copy" | "usebox"
                if let Some(next) = tokens.peek(rest).filter(|&at| tokens.all[at].command() == "treebox") =>
            {
                rest.start = next + 1
            }
            "not"
                if let Some(next) = tokens.peek(rest)
                    && let Some(sign) = struck_sign(tokens.all[next].command()) =>
            {
                rest.start = next + 1;
                push_text(out, sign, token);
            }
            "tag" => self.tag(token, rest, out)?,
            _ if name.strip_prefix("begin ").is_some_and(|it| TABLES.contains(&it)) => {
                self.table(token, rest, out)?
            }
            _ => self.by_meaning(token, rest, out)?,
        }
        Ok(())
    }

    fn by_meaning(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let tokens = self.tokens;
        let name = tokens.all[token].command();
        let flat = |kind| Flat { kind, token };
        match meaning(name) {
            Meaning::Text(_) if name == "begin matrix*" => drop(tokens.optional(rest)),
            Meaning::Text(_) if name == "begin aligned" || name == "begin gathered" => {
                self.skip_position(rest)
            }
            Meaning::Text(text) => push_text(out, text, token),
            Meaning::Symbol(symbol) => out.push(flat(FlatKind::Character(symbol))),
            Meaning::Font => {
                tokens.take(rest, '*');
                if name == "lstinline" {
                    tokens.optional(rest);
                }
                self.in_font(token, rest, out)?;
            }
            Meaning::Skip(arguments) => self.skip_arguments(arguments, rest),
            Meaning::Setting => {
                tokens.take(rest, '=');
                if name.ends_with("number") || name.ends_with("style") {
                    rest.start = tokens.peek(rest).unwrap_or(rest.end);
                    tokens.run_of(rest, |it| it.is_ascii_digit());
                } else {
                    self.skip_length(rest);
                }
            }
            Meaning::Bar(arguments) => {
                if arguments > 0 {
                    self.skip_arguments(arguments, rest);
                }
                // A `\rule` inside a formula is nearly always a strut.
                out.push(flat(if name == "rule" && self.depth > 1 {
                    FlatKind::Boundary
                } else {
                    FlatKind::Bar
                }));
            }
            Meaning::Gap => out.push(flat(FlatKind::Gap)),
            Meaning::NewRow if self.take_continuation(rest) => out.push(flat(FlatKind::Space)),
            Meaning::NewRow => {
                // `\\[2pt]` has a length, but the next premise may start with a bracket too.
                let mut after = rest.clone();
                let option = tokens.optional(&mut after).map(|it| tokens.spelled(&it)).unwrap_or_default();
                let is_length =
                    option.trim_start_matches(['-', '.']).starts_with(|it: char| it.is_ascii_digit());
                if is_length && option.ends_with(char::is_alphabetic) {
                    *rest = after;
                }
                out.push(flat(FlatKind::NewRow));
            }
            Meaning::Edge(edge) => {
                let begins =
                    |start: &str| name.strip_prefix("begin ").is_some_and(|it| it.starts_with(start));
                if name.starts_with("end prooftree") || name == "end bprooftree" {
                    self.end_stack(out);
                } else if ["prooftree", "mathpar", "figure", "table"].into_iter().any(begins) {
                    tokens.optional(rest);
                } else if begins("alignat") || begins("IEEEeqnarray") {
                    tokens.group(rest);
                }
                out.push(flat(FlatKind::Edge(edge)));
            }
            Meaning::Mathematics | Meaning::Unknown | Meaning::Usually(_) | Meaning::Relation(_)
                if let Some(own) = self.forest.dialect.token_for(name) =>
            {
                push_text(out, own, token)
            }
            Meaning::Usually(text) => push_text(out, text, token),
            Meaning::Relation(sign) => {
                let dialect = self.forest.dialect;
                let is_known = dialect.is_token(&sign.to_string()) || dialect.has_sign(&sign.to_string());
                out.push(flat(if is_known {
                    FlatKind::Character(sign)
                } else {
                    FlatKind::Refused(Refusal::UnknownMacro)
                }));
            }
            Meaning::Mathematics => out.push(flat(FlatKind::Refused(Refusal::Mathematics))),
            Meaning::Unknown => {
                if !self.tree_command(token, rest, out)?
                    && !self.stack_command(token, rest, out)?
                    && !self.guess(token, rest, out)?
                {
                    self.unknown(token, rest, out)?;
                }
            }
        }
        Ok(())
    }

    /// Reads a command's argument as a word of its own.
    pub fn in_font(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let boundary = Flat { kind: FlatKind::Boundary, token };
        self.fonts += 1;
        out.push(boundary);
        self.flatten(self.tokens.argument(rest), out)?;
        out.push(boundary);
        self.fonts -= 1;
        Ok(())
    }

    pub fn skip_arguments(&self, count: usize, rest: &mut Range<usize>) {
        self.tokens.take(rest, '*');
        while self.tokens.optional(rest).is_some() {}
        for _ in 0..count {
            self.tokens.argument(rest);
        }
    }

    /// `{2em}`, or a number and a unit of two letters.
    fn skip_length(&self, rest: &mut Range<usize>) {
        self.tokens.take(rest, '*');
        if self.tokens.group(rest).is_none() {
            self.tokens.run_of(rest, |it| it.is_ascii_digit() || "-+., ".contains(it));
            let unit = self.tokens.run_of(rest, |it| it.is_ascii_lowercase());
            rest.start = unit.end.min(unit.start + 2);
        }
    }

    /// A tag is a label, unless it only numbers its formula, as `\tag{Q1}` does.
    fn tag(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        self.tokens.take(rest, '*');
        self.fonts += 1;
        let inside = self.flats(self.tokens.argument(rest))?;
        self.fonts -= 1;
        let text = self.text(&inside, token);
        let stem = text.as_str().trim_end_matches(|it: char| it.is_ascii_digit() || it == '.');
        let is_numbered_word = stem.ends_with(' ') && stem.trim_end().chars().all(char::is_alphabetic);
        if stem.chars().count() > 1 && !is_numbered_word || self.forest.dialect.is_rule_name(text.as_str()) {
            out.push(Flat { kind: FlatKind::Gap, token });
            out.extend(inside);
        }
        Ok(())
    }

    /// An unknown command's arguments are read as if it were not there, unless one is a judgment.
    /// Each ends in a boundary that has the command's own token.
    fn unknown(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let mut after_options = rest.clone();
        let options: Vec<_> = std::iter::from_fn(|| self.tokens.optional(&mut after_options)).collect();
        let groups: Vec<_> = std::iter::from_fn(|| self.tokens.group(&mut after_options)).collect();
        let mut inside = Vec::new();
        let mut is_around_judgment = false;
        // With no group after them, brackets are more likely part of a term.
        if !groups.is_empty() {
            *rest = after_options;
            for option in options {
                let option = self.flats(option)?;
                is_around_judgment |= self.is_only_judgments(&option, token);
                if option.iter().any(Flat::is_tree) {
                    inside.extend(option);
                }
            }
        }
        for group in groups {
            let argument = self.flats(group)?;
            is_around_judgment |= self.is_only_judgments(&argument, token);
            inside.extend(argument);
            inside.push(Flat { kind: FlatKind::Boundary, token });
        }
        let refusal = if is_around_judgment { Refusal::AroundJudgment } else { Refusal::UnknownMacro };
        out.push(Flat { kind: FlatKind::Refused(refusal), token });
        out.extend(inside.into_iter().filter(|it| !is_around_judgment || it.is_tree()));
        Ok(())
    }

    /// Whether an argument is judgments, rather than prose that mentions one, a display or a tree.
    pub fn is_only_judgments(&self, argument: &[Flat], near: usize) -> bool {
        let is_display =
            |it: &Flat| matches!(it.kind, FlatKind::Edge(Edge::OpenDisplay | Edge::DoubleDollar));
        if argument.iter().any(|it| it.is_tree() || is_display(it)) {
            return false;
        }
        let has_formula =
            argument.iter().any(|it| matches!(it.kind, FlatKind::Edge(Edge::Dollar | Edge::OpenInline)));
        let text = self.text(argument, near);
        let is_question = text.as_str().ends_with('?');
        !is_question
            && (!has_formula && has_telling_sign(text.as_str())
                || self.forest.dialect.looks_like_work(text.as_str()))
    }
}
