//! The several ways to write one symbol.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Spellings that every language reads alike. `--ascii` writes the first one that is ASCII.
const SYNONYMS: [&[&str]; 18] = [
    &["⇓", "==>", "evalto", "⟹", "⇒", "↓", "⟱"],
    &["→", "->", "-->", "⟶", "➔", "➝"],
    &["⊢", "|-", "├"],
    &["↦", "|->", "⟼"],
    &["λ", "\\", "𝜆"],
    &["*", "×", "∗", "⋅", "·"],
    &["<=", "≤", "⩽"],
    &[">=", "≥", "⩾"],
    &["≠", "!=", "/="],
    &["⟨", "<", "〈"],
    &["⟩", ">", "〉"],
    &["…", "...", "⋯"],
    &["∈", "in"],
    &["∉", "not in"],
    &["¬", "!"],
    &["||", "‖", "∥"],
    &["⟦", "[[", "〚"],
    &["⟧", "]]", "〛"],
];

/// How many of those, from the first, are arrows or turnstiles.
const ARROWS: usize = 4;

/// Letters that metavariables use, as `--ascii` writes them.
const LETTERS: [(char, &str); 10] = [
    ('ℓ', "l"),
    ('Γ', "G"),
    ('Δ', "D"),
    ('Σ', "S"),
    ('σ', "s"),
    ('τ', "tau"),
    ('ρ', "rho"),
    ('ε', "eps"),
    ('μ', "mu"),
    ('ℰ', "Err"),
];

/// LaTeX for the tokens that only some languages have. Where one has not, it is other mathematics.
#[rustfmt::skip]
const LATEX: [(&str, &str); 29] = [
    ("->", "\\to"), ("-->", "\\to"), ("|-", "\\vdash"), ("⟦", "[\\!["), ("⟧", "]\\!]"), ("⊣", "\\dashv"),
    ("⇐", "\\Leftarrow"), ("⇔", "\\Leftrightarrow"), ("↔", "\\leftrightarrow"), ("↑", "\\uparrow"),
    ("≺", "\\prec"), ("≻", "\\succ"), ("⪯", "\\preceq"), ("⪰", "\\succeq"), ("≼", "\\preceq"), ("≽", "\\succeq"),
    ("⊑", "\\sqsubseteq"), ("⊒", "\\sqsupseteq"), ("⊂", "\\subset"), ("⊃", "\\supset"), ("⊔", "\\sqcup"),
    ("⊓", "\\sqcap"), ("⟂", "\\perp"), ("⊎", "\\uplus"), ("≈", "\\approx"), ("≃", "\\simeq"), ("≅", "\\cong"),
    ("▷", "\\triangleright"), ("◁", "\\triangleleft"),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Spelling {
    pub ascii: Option<String>,
    pub also: Vec<String>,
    pub latex: Option<String>,
}

/// A rule file's own spellings, by token.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings(pub FxHashMap<String, Spelling>);

impl Spellings {
    /// The usual symbols that `token` is one of. A plain ASCII character such as `<` stands for
    /// a rarer symbol only in a language that has that symbol.
    fn synonyms(token: &str) -> &'static [&'static str] {
        static CLASSES: LazyLock<FxHashMap<&str, &[&str]>> = LazyLock::new(|| {
            let mut classes = FxHashMap::default();
            for (index, class) in SYNONYMS.into_iter().enumerate() {
                for &spelling in
                    class.iter().filter(|&&it| it == class[0] || index < ARROWS || !it.is_ascii())
                {
                    classes.entry(spelling).or_insert(class);
                }
            }
            classes
        });
        CLASSES.get(token).copied().unwrap_or_default()
    }

    /// Every way to write a token, the longest first.
    pub fn all<'a>(&'a self, token: &'a str) -> SmallVec<[&'a str; 4]> {
        let synonyms = Spellings::synonyms(token);
        if synonyms.is_empty() && token.is_ascii() && !self.0.contains_key(token) {
            return SmallVec::from_slice(&[token]);
        }
        let own =
            self.0.get(token).into_iter().flat_map(|it| it.ascii.iter().chain(&it.also)).map(String::as_str);
        // As a token, `μ` is read as `mu` too. One ASCII letter is left to be a name.
        let spelled_out =
            LETTERS.iter().filter(|it| token.chars().eq([it.0]) && it.1.len() > 1).map(|it| it.1);
        let mut all: SmallVec<_> =
            synonyms.iter().copied().chain(own).chain(spelled_out).chain([token]).collect();
        all.sort_by_key(|spelling: &&str| (std::cmp::Reverse(spelling.len()), *spelling));
        all.dedup();
        all
    }

    /// The token for many steps of this arrow, which is read with any spelling of the arrow.
    pub fn add_starred(&mut self, arrow: &str) -> String {
        let is_symbol = |it: &&str| *it == arrow || !it.ends_with(char::is_alphanumeric);
        let arrows = self.all(arrow).into_iter().filter(is_symbol);
        let also: Vec<_> =
            arrows.flat_map(|it| ["*", "^*", "∗", "^∗"].map(|star| format!("{it}{star}"))).collect();
        let ascii = format!("{}*", self.ascii(arrow));
        let token = format!("{arrow}*");
        let spelling = self.0.entry(token.clone()).or_default();
        spelling.also.extend(also);
        spelling.ascii.get_or_insert(ascii);
        token
    }

    pub fn ascii(&self, token: &str) -> String {
        if token.is_ascii() {
            return token.to_owned();
        }
        let own = self.0.get(token).and_then(|it| it.ascii.as_deref());
        let empty_environment = (token == "·" || token == "∅").then_some("{}");
        let usual = || Spellings::synonyms(token).iter().copied().find(|it| it.is_ascii());
        if let Some(spelling) = own.or(empty_environment).or_else(usual) {
            return spelling.to_owned();
        }
        let letter =
            |c: char| LETTERS.iter().find(|it| it.0 == c).map_or_else(|| c.to_string(), |it| it.1.to_owned());
        token.chars().map(letter).collect()
    }

    /// The rule file's LaTeX for a token. An ASCII arrow or turnstile is typeset as the real one.
    pub fn latex(&self, token: &str) -> Option<String> {
        let usual = LATEX.iter().find(|it| it.0 == token).map(|it| it.1);
        self.0.get(token).and_then(|it| it.latex.clone()).or(usual.map(str::to_owned))
    }
}
