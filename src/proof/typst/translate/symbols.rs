//! Typst's symbols: their names, and the characters that the languages have for them.

use codex::{Def, ModifierSet};

/// Names that earlier releases of Typst had, with today's.
const RENAMED: [(&str, &str); 10] = [
    ("angle.l", "chevron.l"),
    ("angle.r", "chevron.r"),
    ("bracket.l.double", "bracket.l.stroked"),
    ("bracket.r.double", "bracket.r.stroked"),
    ("bracket.double", "bracket.stroked"),
    ("plus.circle", "plus.o"),
    ("times.circle", "times.o"),
    ("dot.circle", "dot.o"),
    ("sect", "inter"),
    ("diff", "partial"),
];

/// The text of a symbol such as `arrow.b.double`.
pub(super) fn symbol(name: &str) -> Option<&'static str> {
    let renamed = RENAMED.iter().find_map(|(old, new)| {
        let rest = name.strip_prefix(old).filter(|it| it.is_empty() || it.starts_with('.'))?;
        Some(format!("{new}{rest}"))
    });
    let name = renamed.as_deref().unwrap_or(name);
    let (base, modifiers) = name.split_once('.').unwrap_or((name, ""));
    let Def::Symbol(symbol) = codex::SYM.get(base)?.def else { return None };
    Some(symbol.get(ModifierSet::from_raw_dotted(modifiers))?.0)
}

/// What the LaTeX reader gives for the command that shows this character, where the two differ.
pub(super) fn respelled(character: char) -> Option<&'static str> {
    Some(match character {
        '−' => "-",
        '∗' | '⋆' => "*",
        '⋅' => "·",
        '÷' => "/",
        '∼' => "~",
        '∣' => "|",
        '‖' | '∥' => "||",
        '∖' => "\\",
        '′' => "'",
        '″' => "''",
        '≔' => ":=",
        '⩴' => "::=",
        '≜' | '≝' => "=",
        '⩽' => "≤",
        '⩾' => "≥",
        '⋯' => "…",
        '⟶' | '⇝' | '↝' | '⟿' | '↪' => "→",
        '⟼' => "↦",
        '⊦' | '⟝' => "⊢",
        'ϵ' => "ε",
        '𝓁' => "ℓ",
        '♯' => "#",
        '✓' | '✔' | '∎' | '□' | '■' | '∴' => "",
        '\u{AD}' | '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FE00}'..='\u{FE0F}' => "",
        _ => return None,
    })
}

/// Whether it belongs to ordinary mathematics, and to no judgment.
pub(super) fn is_mathematics(character: char) -> bool {
    "∑∏∫∮∂∇∞±∓≈∝⌊⌋⌈⌉⋃⋂⨆⊑⊂⊃⊇⇔⟺↔⇀".contains(character)
}
