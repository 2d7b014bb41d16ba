//! Inputs whose shape invites a cost that grows faster than their size.

pub struct Shape {
    /// What the size counts.
    pub what: &'static str,
    /// The arguments, with `INPUT` for the file.
    pub call: &'static str,
    pub extension: &'static str,
    /// The smaller of the two sizes.
    pub size: usize,
    pub text: fn(usize) -> String,
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

pub const ALL: [Shape; 15] = [
    Shape {
        what: "functions whose types stay open",
        call: "eval -l copl-typingml4 INPUT",
        extension: "ml",
        size: 200,
        text: |size| {
            let chain = each(size, |it| format!("let g{it} = fun y -> g{} y in\n", it - 1));
            format!("let g0 = fun y -> y in\n{chain}g{size} true")
        },
    },
    Shape {
        what: "parts of a tuple, in small steps",
        call: "eval -l el -s small INPUT",
        extension: "el",
        size: 100,
        text: |size| format!("(0{})", each(size, |it| format!(", 2 * {it}"))),
    },
    Shape {
        what: "polymorphic definitions",
        call: "eval -l hm INPUT",
        extension: "hm",
        size: 100,
        text: |size| each(size, |it| format!("let g{it} = λy. y in\n")) + "g1 true",
    },
    Shape {
        what: "variables in one environment",
        call: "eval -l jsy INPUT",
        extension: "jsy",
        size: 500,
        text: |size| each(size, |it| format!("const y{it} = {it};\n")) + "y1",
    },
    Shape {
        what: "levels of an evaluation context, for one step",
        call: "derive -l lambda -s by-value --steps 1 -f summary INPUT",
        extension: "lambda",
        size: 300,
        text: |size| format!("{}λz. z{}", "(λy. y) (".repeat(size), ")".repeat(size)),
    },
    Shape {
        what: "hypotheses to search among",
        call: "eval -l logic INPUT",
        extension: "logic",
        size: 100,
        text: |size| format!("P0{} ⊢ P0 ∧ P{size}", each(size, |it| format!(", P{it}"))),
    },
    Shape {
        what: "parts of a tuple, in LaTeX",
        call: "derive -l el -f latex INPUT",
        extension: "el",
        size: 200,
        text: |size| format!("(0{})", each(size, |it| format!(", {it}"))),
    },
    Shape {
        what: "rules to load",
        call: "eval -l INPUT -e 0",
        extension: "rules",
        size: 900,
        text: |size| {
            let rules = each(size, |it| format!("\n  --- Once{it}\n  1 * {it} ⇓ {it}\n"));
            format!("format 1\nextends expr\nsemantics big\n{rules}")
        },
    },
    Shape {
        what: "mistakes on one line",
        call: "check -l expr INPUT",
        extension: "txt",
        size: 500,
        text: |size| each(size, |it| format!("{it} evalto 0 by Num {{}} ")),
    },
    Shape {
        what: "definitions, each with a tree",
        call: "check -l jsy INPUT",
        extension: "proof",
        size: 400,
        text: |size| each(size, |it| format!("let E{it} = [y ↦ {it}]\n\nE{it} ⊢ y ⇓ {it}\n\n")),
    },
    Shape {
        what: "links of a chain",
        call: "check -l imp INPUT",
        extension: "proof",
        size: 400,
        text: |size| {
            let turn = "→ ⟨if true then (skip; while true do skip) else skip, ·⟩\n\
                        → ⟨skip; while true do skip, ·⟩\n→ ⟨while true do skip, ·⟩\n";
            format!("⟨while true do skip, ·⟩\n{}", turn.repeat(size / 3))
        },
    },
    Shape {
        what: "holes that never end",
        call: "check -l jsy INPUT",
        extension: "proof",
        size: 3,
        text: |size| {
            each(size, |it| format!("· ⊢ (function g(s) {{ return g(s + s) }})(\"{it}\") ⇓ 0 by ?\n"))
        },
    },
    Shape {
        what: "trees in LaTeX",
        call: "check -l expr INPUT",
        extension: "tex",
        size: 500,
        text: |size| each(size, |it| format!("Part {it}. \\[ \\frac{{}}{{{it} \\Downarrow {it}}} \\]\n\n")),
    },
    Shape {
        what: "trees in Markdown",
        call: "check -l expr INPUT",
        extension: "md",
        size: 500,
        text: |size| {
            each(size, |it| format!("## Part {it}\n\n$$ \\frac{{}}{{{it} \\Downarrow {it}}} $$\n\n"))
        },
    },
    Shape {
        what: "trees in Typst",
        call: "check -l expr INPUT",
        extension: "typ",
        size: 500,
        text: |size| each(size, |it| format!("= Part {it}\n\n$ frac(\"\", {it} arrow.b.double {it}) $\n\n")),
    },
];
