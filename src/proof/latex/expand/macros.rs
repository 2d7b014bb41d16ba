//! Defining macros, and calling them.

use std::rc::Rc;

use super::Expander;
use crate::base::error::Result;
use crate::proof::latex::commands;
use crate::proof::latex::tokens::{Kind, Origin, Token, spelled};

const MOST_PARAMETERS: usize = 9;

#[derive(Clone, Default)]
pub(super) struct Macro {
    /// For each parameter, the tokens that end it. With none, it is one token or group.
    parameters: Vec<Vec<Kind>>,
    /// Of the first parameter, which is then optional.
    default: Option<Vec<Token>>,
    body: Rc<[Token]>,
}

impl Macro {
    fn constant(body: Vec<Token>) -> Macro {
        Macro { body: body.into(), ..Macro::default() }
    }
}

pub(super) fn command_in(tokens: &[Token]) -> &str {
    tokens.iter().map(Token::command).find(|name| !name.is_empty()).unwrap_or_default()
}

impl Expander {
    /// Reads a definition, if the token starts one.
    pub(super) fn definition(&mut self, token: &Token) -> bool {
        match token.command() {
            "newcommand" | "renewcommand" | "DeclareRobustCommand" | "providecommand" => {
                self.skip('*');
                let name = self.argument();
                let definition = self.latex_macro();
                if token.command() != "providecommand" || !self.macros.contains_key(command_in(&name)) {
                    self.define(&name, definition);
                }
            }
            "DeclareMathOperator" => {
                self.skip('*');
                let name = self.argument();
                let made = |kind| Token::new(kind, token.origin);
                let mut body = vec![made(Kind::Command("operatorname".into())), made(Kind::Open)];
                body.extend(self.argument());
                body.push(made(Kind::Close));
                self.define(&name, Macro::constant(body));
            }
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                self.document_command()
            }
            "def" | "edef" => self.tex_macro(),
            "gdef" | "xdef" => {
                let groups = std::mem::take(&mut self.shadowed);
                self.tex_macro();
                self.shadowed = groups;
            }
            "let" => self.copy(),
            "newenvironment" | "renewenvironment" => {
                let name = spelled(&self.argument());
                let begin = self.latex_macro();
                let end = Macro::constant(self.argument());
                self.macros.insert(format!("begin {name}").into(), begin);
                self.macros.insert(format!("end {name}").into(), end);
            }
            _ => return false,
        }
        true
    }

    fn define(&mut self, name: &[Token], definition: Macro) {
        let name = command_in(name);
        // The product's own fonts mean the same however they are redefined.
        if !name.is_empty() && !commands::is_own(name) {
            let is_global = self.done.tokens.last().is_some_and(|it| it.command() == "global");
            if let Some(earlier) = self.macros.insert(name.into(), definition)
                && let (Some(group), false) = (self.shadowed.last_mut(), is_global)
            {
                group.push((name.into(), earlier));
            }
        }
    }

    /// A redefinition ends with its group. A first definition stays, since TeX would refuse a later use.
    pub(super) fn follow_groups(&mut self, token: &Token) {
        match (&token.kind, token.command()) {
            (Kind::Open, _) | (_, "begin" | "begingroup") => self.shadowed.push(Vec::new()),
            (Kind::Close, _) | (_, "end" | "endgroup") => self.end_group(),
            _ => {}
        }
    }

    pub(super) fn end_group(&mut self) {
        self.macros.extend(self.shadowed.pop().unwrap_or_default().into_iter().rev());
    }

    /// `[count][default]{body}`
    fn latex_macro(&mut self) -> Macro {
        let count = self.optional().and_then(|count| spelled(&count).parse().ok()).unwrap_or(0);
        let default = self.optional();
        Macro {
            parameters: vec![Vec::new(); MOST_PARAMETERS.min(count)],
            default,
            body: self.argument().into(),
        }
    }

    /// `\name#1,#2;{body}`
    fn tex_macro(&mut self) {
        let name = self.argument();
        let mut parameters = Vec::<Vec<Kind>>::new();
        while let Some(token) = self.input.pop_if(|it| !matches!(it.kind, Kind::Open | Kind::End)) {
            if token.is('#') {
                self.next();
                parameters.push(Vec::new());
            } else if let Some(end) = parameters.last_mut() {
                end.push(token.kind);
            }
        }
        let body = self.argument().into();
        self.define(&name, Macro { parameters, default: None, body });
    }

    /// Only its first parameter may be optional, as with `\newcommand`. Any other stays undefined.
    fn document_command(&mut self) {
        let name = self.argument();
        let kinds = self.argument();
        let body = self.argument().into();
        // The kinds are read like any input.
        let outer = std::mem::replace(&mut self.input, kinds.into_iter().rev().collect());
        let default = if self.skip('O') { Some(self.argument()) } else { self.skip('o').then(Vec::new) };
        let mut count = usize::from(default.is_some());
        while count < MOST_PARAMETERS && self.skip('m') {
            count += 1;
        }
        if std::mem::replace(&mut self.input, outer).is_empty() {
            self.define(&name, Macro { parameters: vec![Vec::new(); count], default, body });
        }
    }

    /// `\let\new\old` keeps what `\old` means now, even if that is redefined later.
    fn copy(&mut self) {
        let name = self.argument();
        self.skip('=');
        let mut other = self.argument();
        if self.conditionals.copy(command_in(&name), command_in(&other)) {
            return;
        }
        let known = self.macros.get(command_in(&other)).cloned();
        other.iter_mut().for_each(|it| it.is_built_in = true);
        self.define(&name, known.unwrap_or_else(|| Macro::constant(other)));
    }

    pub(super) fn call(&mut self, definition: &Macro, command: Origin) -> Result<()> {
        let mut arguments = Vec::new();
        for (index, end) in definition.parameters.iter().enumerate() {
            arguments.push(match &definition.default {
                Some(default) if index == 0 => self.optional().unwrap_or_else(|| {
                    default.iter().map(|token| Token { origin: command, ..token.clone() }).collect()
                }),
                _ if end.is_empty() => self.argument(),
                _ => self.until(end),
            });
        }
        let origin = self.call_from(command);
        self.spend(arguments.iter().map(Vec::len).sum::<usize>() + definition.body.len(), origin)?;
        let mut made = Vec::new();
        let mut body = definition.body.iter();
        while let Some(token) = body.next() {
            // `#1` is an argument, and `##` is `#`.
            let after_hash = if token.is('#') { body.next() } else { None };
            let argument = match after_hash.map(|it| &it.kind) {
                Some(&Kind::Character(digit @ '1'..='9')) => arguments.get(digit as usize - '1' as usize),
                _ => None,
            };
            if let Some(argument) = argument {
                self.spend(argument.len(), origin)?;
                made.extend(argument.iter().cloned());
            } else {
                let token = after_hash.unwrap_or(token);
                // A listing is its own bytes, wherever it is used.
                let origin = if token.kind == Kind::Listing { token.origin } else { origin };
                made.push(Token { origin, line_ends: 0, ..token.clone() });
            }
        }
        self.input.extend(made.into_iter().rev());
        Ok(())
    }
}
