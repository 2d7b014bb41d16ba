//! The languages and grammars that are embedded in the binary. No other code knows their names.

use std::path::PathBuf;
use std::sync::Arc;

use crate::base::files::{Files, Location};
use crate::load::{Bundled, Catalogue, NamedGrammar};

macro_rules! languages {
    ($($folder:literal $origin:literal { $($name:literal $aliases:tt $extensions:tt,)* })*) => {
        pub(crate) const LANGUAGES: &[Bundled] = &[$($(Bundled {
            name: $name,
            origin: $origin,
            aliases: &$aliases,
            extensions: &$extensions,
            rules: include_str!(concat!("../../grammars/", $folder, "/", $name, ".rules")),
        },)*)*];
    };
}

languages! {
    "courses" "Course handouts" {
        "ruse" [] ["ruse"],
        "arith" [] ["arith", "f"],
        "arith-wrong" [] [],
        "uae" [] ["uae"],
        "expr" [] ["expr"],
        "el" [] ["el"],
        "el-error" [] [],
        "javascripty" ["jsy"] ["jsy"],
    }
    "classics" "Classic systems" {
        "imp" [] ["imp"],
        "imp-plus" [] [],
        "while" [] ["while"],
        "while-plus" [] [],
        "lambda" [] ["lambda"],
        "hm" [] ["hm"],
        "logic" [] ["logic"],
        "stlc-plus" [] [],
        "closures" [] [],
    }
    "pierce" "Pierce, Types and Programming Languages" {
        "stlc" [] ["stlc"],
        "tapl" [] ["tapl"],
        "tapl-plus" [] [],
        "tapl-ref" [] [],
        "tapl-sub" [] [],
        "system-f" [] [],
    }
    "copl" "Igarashi, Concepts of Programming Languages" {
        "copl-nat" [] [],
        "copl-comparenat1" [] [],
        "copl-comparenat2" [] [],
        "copl-comparenat3" [] [],
        "copl-evalnatexp" [] [],
        "copl-reducenatexp" [] [],
        "copl-evalml1" [] [],
        "copl-evalml1err" [] [],
        "copl-evalml2" [] [],
        "copl-evalml3" [] [],
        "copl-namelessml3" [] [],
        "copl-evalnamelessml3" [] [],
        "copl-evalml4" [] [],
        "copl-evalml5" [] [],
        "copl-typingml4" [] [],
        "copl-polytypingml4" [] [],
        "copl-evalcontml1" [] [],
        "copl-evalcontml4" [] [],
        "copl-evalrefml3" [] [],
    }
}

macro_rules! grammars {
    ($($name:ident $path:literal,)*) => {
        $(mod $name {
            #[derive(pest_derive::Parser)]
            #[grammar = "../grammars/courses/common.pest"]
            #[grammar = $path]
            pub(super) struct Grammar;
        })*

        const GRAMMARS: &[NamedGrammar] = &[$(NamedGrammar {
            file: concat!(stringify!($name), ".pest"),
            parse: |cleaned, syntax, terms| {
                use pest::Parser;
                crate::syntax::handwritten::parse(
                    |text| $name::Grammar::parse($name::Rule::programs, text),
                    cleaned,
                    syntax,
                    terms,
                )
            },
        },)*];
    };
}

grammars! {
    arith "../grammars/courses/arith.pest",
    el "../grammars/courses/el.pest",
    expr "../grammars/courses/expr.pest",
    javascripty "../grammars/courses/javascripty.pest",
    ruse "../grammars/courses/ruse.pest",
}

pub(super) fn catalogue(files: Arc<dyn Files>) -> Catalogue {
    Catalogue {
        languages: LANGUAGES,
        grammars: GRAMMARS,
        working_folder: Location { files, path: PathBuf::new() },
    }
}

/// A language that a proof is tried in when it names none.
pub(super) struct Guess {
    pub language: &'static str,
    /// The semantics to try, where `None` leaves that to the judgments.
    pub semantics: &'static [Option<&'static str>],
    /// Loading and trying a language takes time, so it is skipped unless the proof has one of these.
    pub clues: &'static [&'static str],
}

const fn guess(language: &'static str, clues: &'static [&'static str]) -> Guess {
    Guess { language, semantics: &[None], clues }
}

const ALWAYS: &[&str] = &[""];
const TURNSTILES: &[&str] = &["⊢", "|-", "⊳", "▷", "|>", "⊨"];
const COMMANDS: &[&str] = &["⟨", "<", ":=", "skip", "←", "↦"];
const BINDERS: &[&str] = &["λ", "\\", "lambda", "fn", "fun"];
const OF_WHILE: &[Option<&str>] = &[None, Some("structural"), Some("fine"), Some("direct")];
const CONTINUATIONS: &[&str] = &["C-Ret", ">>"];

/// The smaller of two languages comes first.
pub(super) const GUESSES: &[Guess] = &[
    Guess { semantics: &[None, Some("big"), Some("small")], ..guess("expr", ALWAYS) },
    Guess { semantics: &[None, Some("big"), Some("small")], ..guess("arith", ALWAYS) },
    Guess { semantics: &[None, Some("big")], ..guess("stlc", ALWAYS) },
    // A proof that names no strategy may reduce in any order.
    Guess { semantics: &[Some("full"), Some("eta"), Some("by-value")], ..guess("lambda", BINDERS) },
    guess("imp", COMMANDS),
    Guess { semantics: OF_WHILE, ..guess("while", COMMANDS) },
    Guess { semantics: &[None, Some("direct")], ..guess("imp-plus", COMMANDS) },
    Guess {
        semantics: OF_WHILE, ..guess("while-plus", &["≥", ">=", "≠", "!=", " !", " / ", "do {", ") {"])
    },
    Guess { semantics: &[None, Some("classical")], ..guess("logic", TURNSTILES) },
    guess("tapl", ALWAYS),
    guess("hm", TURNSTILES),
    Guess { semantics: &[None, Some("full"), Some("big")], ..guess("stlc-plus", ALWAYS) },
    guess("tapl-plus", &["π", "fst", "snd", "μ"]),
    guess("tapl-sub", &["<:", "≤", "⊑", "Top"]),
    guess("tapl-ref", &["ref", "Ref", "| ", "!"]),
    guess("system-f", &["∀", "forall", "Λ", "λX", "λ X", "\\X"]),
    guess("el", &["(", "-apply"]),
    guess("el-error", &["error"]),
    guess("arith-wrong", &["wrong"]),
    guess("uae", &["succval"]),
    guess(
        "ruse",
        &["(+", "(-", "(*", "( +", "( *", "(list", "(if", "(c", "(eq", "#t", "#f", "error", "Car", "Plus("],
    ),
    Guess { semantics: &[None, Some("lexical")], ..guess("javascripty", ALWAYS) },
    guess("copl-nat", &[" plus ", " times "]),
    guess("copl-comparenat1", &["less than"]),
    guess("copl-comparenat2", &["less than"]),
    guess("copl-comparenat3", &["less than"]),
    guess("copl-evalnatexp", &["E-Const"]),
    guess("copl-reducenatexp", &["--->", "-d->", "-*->"]),
    guess("copl-evalml1", &["evalto"]),
    guess("copl-evalml1err", &["error by"]),
    guess("copl-evalml2", &["evalto"]),
    guess("copl-evalml3", &["evalto"]),
    guess("copl-namelessml3", &["Tr-"]),
    guess("copl-evalnamelessml3", &["#1", "#2", "fun .", "let ."]),
    guess("copl-evalml4", &["evalto"]),
    guess("copl-evalml5", &["E-Match"]),
    guess("copl-typingml4", &["T-Int", "T-Bool", "T-Fun", "T-Nil"]),
    guess("copl-polytypingml4", &["'a"]),
    guess("copl-evalcontml1", CONTINUATIONS),
    guess("copl-evalcontml4", CONTINUATIONS),
    guess("copl-evalrefml3", &["evalto"]),
    guess("closures", &["let", "val", "λ", "\\", "fun"]),
];
