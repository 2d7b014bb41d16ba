//! `\iffalse … \else … \fi` and its relatives, as TeX has them.

use rustc_hash::FxHashMap;

use super::Expander;
use super::macros::command_in;
use crate::proof::latex::commands::is_among;
use crate::proof::latex::tokens::{Kind, Token};

/// Tests that only TeX could decide. Both their branches are read.
const UNDECIDED: &str = "if ifx ifcat ifnum ifdim ifodd ifvmode ifhmode ifinner ifvoid ifhbox ifvbox ifeof ifcase \
    ifdefined ifcsname iffontchar ifpdf ifxetex ifluatex ifPDFTeX ifXeTeX ifLuaTeX";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Decided(bool),
    Undecided,
}

#[derive(Default)]
pub(super) struct Conditionals {
    /// What `\newif` declared, by the name of its test.
    switches: FxHashMap<String, bool>,
    /// The conditionals whose `\fi` is still to come.
    open: Vec<Test>,
}

impl Conditionals {
    fn test(&self, command: &str) -> Option<Test> {
        match command {
            // The two branches of `\ifmmode` show the same thing.
            "iftrue" | "ifmmode" => Some(Test::Decided(true)),
            "iffalse" => Some(Test::Decided(false)),
            _ if !command.starts_with("if") => None,
            _ if let Some(&is_on) = self.switches.get(command) => Some(Test::Decided(is_on)),
            _ => is_among(UNDECIDED, command).then_some(Test::Undecided),
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn close_to(&mut self, depth: usize) {
        self.open.truncate(depth);
    }

    /// Carries out `\let\new\old`, if both are tests.
    pub fn copy(&mut self, new: &str, old: &str) -> bool {
        let (Some(Test::Decided(is_on)), true) = (self.test(old), new.starts_with("if")) else {
            return false;
        };
        self.switches.insert(new.to_owned(), is_on);
        true
    }

    /// Carries out `\drafttrue` or `\draftfalse`, if `\ifdraft` is declared.
    fn set(&mut self, command: &str) -> bool {
        let on = command.strip_suffix("true").map(|name| (name, true));
        let Some((name, is_on)) = on.or(command.strip_suffix("false").map(|name| (name, false))) else {
            return false;
        };
        self.switches.get_mut(&format!("if{name}")).map(|switch| *switch = is_on).is_some()
    }
}

impl Expander {
    /// Carries out the token, if it is part of a conditional that can be decided.
    pub(super) fn conditional(&mut self, token: &Token) -> bool {
        let is_decided = matches!(self.conditionals.open.last(), Some(Test::Decided(_)));
        match (token.command(), self.conditionals.test(token.command())) {
            (command, Some(test)) => {
                let test = if command == "ifx" { self.test_for_nothing().unwrap_or(test) } else { test };
                self.conditionals.open.push(test);
                if test == Test::Decided(false) {
                    self.skip_branch(token);
                }
                test != Test::Undecided
            }
            ("else", _) if is_decided => {
                self.skip_branch(token);
                true
            }
            ("fi", _) => {
                self.conditionals.open.pop();
                is_decided
            }
            ("newif", _) => {
                let name = self.argument();
                self.conditionals.switches.insert(command_in(&name).to_owned(), false);
                true
            }
            (command, _) => self.conditionals.set(command),
        }
    }

    /// Decides `\ifx\relax#1\relax` and its like, which ask whether an argument is empty.
    fn test_for_nothing(&mut self) -> Option<Test> {
        let [.., second, first] = &self.input[..] else { return None };
        let is_mark = first.is('&') || ["relax", "\\"].contains(&first.command());
        let is_same = first.kind == second.kind;
        // A command may have been made the same as the mark by `\let`.
        let may_be_copy = match self.macros.get(second.command()) {
            Some(definition) => definition.body.iter().any(|it| it.is_built_in),
            None => ["csname", "expandafter"].contains(&second.command()),
        };
        if !is_mark || may_be_copy || second.kind == Kind::End {
            return None;
        }
        self.input.truncate(self.input.len() - 2);
        Some(Test::Decided(is_same))
    }

    /// Drops the tokens through the matching `\else` or `\fi`.
    fn skip_branch(&mut self, start: &Token) {
        let mut depth = 0_usize;
        while let Some(token) = self.next() {
            match token.command() {
                "else" if depth == 0 => return,
                "fi" if depth == 0 => {
                    self.conditionals.open.pop();
                    return;
                }
                "fi" => depth -= 1,
                command if self.conditionals.test(command).is_some() => depth += 1,
                _ => {}
            }
        }
        self.unclosed("this conditional has no `\\fi`, so it hides the rest of the file", start.origin);
    }
}
