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
        "while" [] ["while"],
        "lambda" [] ["lambda"],
        "hm" [] ["hm"],
        "logic" [] ["logic"],
    }
    "pierce" "Pierce, Types and Programming Languages" {
        "stlc" [] ["stlc"],
        "tapl" [] ["tapl"],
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
