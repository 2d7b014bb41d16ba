//! Defining macros, and calling them.

use std::rc::Rc;

use super::{Expander, made, split};
use crate::base::error::Result;
use crate::proof::latex::commands;
use crate::proof::latex::tokens::{Kind, Origin, Token, spelled};

const MOST_PARAMETERS: usize = 9;

/// What xparse passes for an optional argument that is left out, and for a star.
pub(super) const NO_VALUE: &str = "NoValue";
pub(super) const STAR_GIVEN: &str = "BooleanTrue";
pub(super) const STAR_MISSING: &str = "BooleanFalse";

#[derive(Clone)]
enum Parameter {
    /// Up to these tokens. With none, it is one token or group.
    Until(Vec<Kind>),
    /// In square brackets, or else this.
    Optional(Vec<Token>),
    /// Whether this character is next.
    Flag(char),
}

const PLAIN: Parameter = Parameter::Until(Vec::new());

#[derive(Clone)]
pub(super) struct Macro {
    /// What a call has before its first argument, such as the bracket of `\def\pair(#1,#2)`.
    prefix: Vec<Kind>,
    parameters: Vec<Parameter>,
    pub body: Rc<[Token]>,
}

impl Macro {
    fn new(parameters: Vec<Parameter>, body: Vec<Token>) -> Macro {
        Macro { prefix: Vec::new(), parameters, body: body.into() }
    }

    fn constant(body: Vec<Token>) -> Macro {
        Macro::new(Vec::new(), body)
    }

    pub fn as_constant(&self) -> Option<&[Token]> {
        self.parameters.is_empty().then_some(&self.body)
    }

    /// Whether it uses LaTeX's own workings, which are not known.
    fn is_internal(&self) -> bool {
        self.body.iter().any(|it| it.command().len() > 1 && it.command().contains('@'))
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
            "newcommandx" | "renewcommandx" => {
                self.skip('*');
                let name = self.argument();
                let definition = self.keyed_macro();
                self.define(&name, definition);
            }
            "NewDocumentCommand"
            | "RenewDocumentCommand"
            | "DeclareDocumentCommand"
            | "ProvideDocumentCommand"
            | "NewExpandableDocumentCommand" => {
                let name = self.argument();
                let is_kept =
                    token.command().starts_with("Provide") && self.macros.contains_key(command_in(&name));
                if let (Some(definition), false) = (self.document_macro(), is_kept) {
                    self.define(&name, definition);
                }
            }
            "DeclarePairedDelimiter" => {
                let name = self.argument();
                let body = [self.argument(), made("#3", token.origin), self.argument()].concat();
                let parameters = vec![Parameter::Flag('*'), Parameter::Optional(Vec::new()), PLAIN];
                self.define(&name, Macro::new(parameters, body));
            }
            "prfMakeInferenceRule" => {
                let name = spelled(&self.argument());
                let body = [made(r"\prftree[by]{", token.origin), self.argument(), made("}", token.origin)];
                self.define_as(&name, 0, body.concat());
            }
            "def" | "edef" => self.tex_macro(),
            "gdef" | "xdef" => {
                let groups = std::mem::take(&mut self.shadowed);
                self.tex_macro();
                self.shadowed = groups;
            }
            "let" => self.copy(),
            "newenvironment" | "renewenvironment" | "NewDocumentEnvironment" | "RenewDocumentEnvironment" => {
                self.skip('*');
                let name = spelled(&self.argument());
                let begin = if token.command().contains("Document") {
                    self.document_macro()
                } else {
                    Some(self.latex_macro())
                };
                let end = Macro::constant(self.argument());
                if let Some(begin) =
                    begin.filter(|it| !self.takes_only_definitions || !it.is_internal() && !end.is_internal())
                {
                    self.macros.insert(format!("begin {name}").into(), begin);
                    self.macros.insert(format!("end {name}").into(), end);
                }
            }
            _ => return false,
        }
        true
    }

    pub(super) fn define_as(&mut self, name: &str, parameters: usize, body: Vec<Token>) {
        self.macros.insert(name.into(), Macro::new(vec![PLAIN; parameters], body));
    }

    fn define(&mut self, name: &[Token], definition: Macro) {
        let name = command_in(name);
        if self.takes_only_definitions && definition.is_internal() {
            return;
        }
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
        let mut parameters = self.counted_parameters();
        if let (Some(default), Some(first)) = (self.optional(), parameters.first_mut()) {
            *first = Parameter::Optional(default);
        }
        Macro::new(parameters, self.argument())
    }

    fn counted_parameters(&mut self) -> Vec<Parameter> {
        let count = self.optional().and_then(|count| spelled(&count).parse().ok()).unwrap_or(0);
        vec![PLAIN; MOST_PARAMETERS.min(count)]
    }

    /// `[count][1=default, 3=default]{body}`
    fn keyed_macro(&mut self) -> Macro {
        let mut parameters = self.counted_parameters();
        for entry in split(&self.optional().unwrap_or_default(), ',') {
            let key = split(entry, '=')[0];
            let index = spelled(key).parse().ok().and_then(|number: usize| number.checked_sub(1));
            if let Some(parameter) = index.and_then(|it| parameters.get_mut(it)) {
                *parameter = Parameter::Optional(entry.get(key.len() + 1..).unwrap_or_default().to_vec());
            }
        }
        Macro::new(parameters, self.argument())
    }

    /// `\name#1,#2;{body}`
    fn tex_macro(&mut self) {
        let name = self.argument();
        let mut prefix = Vec::new();
        let mut parameters = Vec::<Vec<Kind>>::new();
        while let Some(token) = self.input.pop_if(|it| !matches!(it.kind, Kind::Open | Kind::End)) {
            if token.is('#') {
                self.next();
                parameters.push(Vec::new());
            } else if let Some(end) = parameters.last_mut() {
                end.push(token.kind);
            } else if !token.is(' ') {
                prefix.push(token.kind);
            }
        }
        let parameters = parameters.into_iter().map(Parameter::Until).collect();
        let body = self.argument().into();
        self.define(&name, Macro { prefix, parameters, body });
    }

    /// `{s o m}{body}`. With a kind of parameter that is not known, it stays undefined.
    fn document_macro(&mut self) -> Option<Macro> {
        let kinds = self.argument();
        let body = self.argument();
        let parameter = |this: &mut Self| match this.argument().first()?.kind {
            Kind::Character('m') => Some(PLAIN),
            Kind::Character('o') => Some(Parameter::Optional(made(&format!("\\{NO_VALUE}"), this.latest))),
            Kind::Character('O') => Some(Parameter::Optional(this.argument())),
            Kind::Character('s') => Some(Parameter::Flag('*')),
            Kind::Character('t') => spelled(&this.argument()).chars().next().map(Parameter::Flag),
            _ => None,
        };
        let (parameters, _) = self.reading(kinds, |this| {
            let mut parameters = Vec::new();
            // `+` only lets an argument have paragraphs.
            while this.skip('+') || !this.input.is_empty() {
                parameters.push(parameter(this)?);
            }
            Some(parameters)
        });
        Some(Macro::new(parameters.filter(|it| it.len() <= MOST_PARAMETERS)?, body))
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

    /// Takes these tokens and the spaces among them, if they are all next.
    fn skip_prefix(&mut self, prefix: &[Kind]) {
        let upcoming = self.input.iter().rev().filter(|it| !it.is(' ')).map(|it| &it.kind);
        if upcoming.take(prefix.len()).eq(prefix) {
            for _ in prefix {
                self.skip_spaces();
                self.next();
            }
        }
    }

    pub(super) fn call(&mut self, definition: &Macro, command: Origin) -> Result<()> {
        self.skip_prefix(&definition.prefix);
        let mut arguments = Vec::new();
        for parameter in &definition.parameters {
            arguments.push(match parameter {
                Parameter::Optional(default) => self.optional().unwrap_or_else(|| {
                    default.iter().map(|token| Token { origin: command, ..token.clone() }).collect()
                }),
                &Parameter::Flag(mark) => {
                    let value = if self.skip(mark) { STAR_GIVEN } else { STAR_MISSING };
                    vec![Token::new(Kind::Command(value.into()), command)]
                }
                Parameter::Until(end) if end.is_empty() => self.argument(),
                Parameter::Until(end) => self.until(end),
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
