//! The languages that are embedded in the binary.

use std::path::Path;

use super::file::RuleFile;
use crate::base::source::Source;
use crate::syntax::handwritten::{self, ProgramGrammar};

pub(crate) struct Bundled {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub extensions: &'static [&'static str],
    rules: &'static str,
    grammar: Option<ProgramGrammar>,
}

macro_rules! bundled {
    ($($name:literal $aliases:tt $extensions:tt $grammar:expr,)*) => {
        pub(crate) const ALL: &[Bundled] = &[$(Bundled {
            name: $name,
            aliases: &$aliases,
            extensions: &$extensions,
            rules: include_str!(concat!("../../grammars/", $name, ".rules")),
            grammar: $grammar,
        },)*];
    };
}

bundled! {
    "ruse" [] ["ruse"] Some(handwritten::ruse::programs),
    "arith" [] ["arith", "f"] Some(handwritten::arith::programs),
    "arith-wrong" [] [] Some(handwritten::arith::programs),
    "uae" [] ["uae"] Some(handwritten::arith::programs),
    "expr" [] ["expr"] Some(handwritten::expr::programs),
    "el" [] ["el"] Some(handwritten::el::programs),
    "el-error" [] [] Some(handwritten::el::programs),
    "javascripty" ["jsy"] ["jsy"] Some(handwritten::javascripty::programs),
    "imp" [] ["imp"] None,
    "stlc" [] ["stlc"] None,
    "copl-nat" [] [] None,
    "copl-evalnatexp" [] [] None,
    "copl-evalml1" [] [] None,
    "copl-evalml1err" [] [] None,
    "copl-evalml2" [] [] None,
    "copl-evalml3" [] [] None,
    "copl-typingml4" [] [] None,
}

impl Bundled {
    fn source(&self) -> Source {
        Source::new(format!("{}.rules", self.name), self.rules)
    }
}

pub(crate) fn names() -> Vec<&'static str> {
    ALL.iter().map(|it| it.name).collect()
}

pub(super) fn source(name: &str) -> Option<Source> {
    let is_called =
        |it: &&Bundled| it.aliases.iter().chain([&it.name]).any(|own| own.eq_ignore_ascii_case(name));
    ALL.iter().find(is_called).map(Bundled::source)
}

/// The language that a program's file extension stands for.
pub(crate) fn of_file(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    ALL.iter().find(|it| it.extensions.contains(&extension.as_str())).map(|it| it.name)
}

/// A hand-written grammar reads a user's language too, for as long as its syntax is unchanged.
pub(super) fn program_grammar(source: &Source, file: &RuleFile) -> Option<ProgramGrammar> {
    if let Some(own) = ALL.iter().find(|it| it.rules == source.text()) {
        return own.grammar;
    }
    let has_same_syntax = |it: &&Bundled| {
        super::inherit::load(&it.source()).is_ok_and(|own| own.syntax_text == file.syntax_text)
    };
    ALL.iter().filter(|it| it.grammar.is_some()).find(has_same_syntax)?.grammar
}
