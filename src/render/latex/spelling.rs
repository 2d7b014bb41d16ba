//! Tokens as LaTeX, and how wide pdflatex sets them in 10pt Computer Modern.
//!
//! Every symbol is in braces and every space is written out, so TeX adds no spacing of its own.
//! Widths err on the wide side.

use crate::phrase::{SYMBOLS, Style, Token};

const TYPEWRITER: f64 = 5.25;
/// Of `a` to `z` in bold, the widest of the fonts in use.
const LETTERS: [f64; 26] = [
    5.6, 6.4, 5.2, 6.4, 5.3, 4.6, 5.8, 6.4, 3.5, 4.2, 6.1, 3.2, 9.6, 6.4, 5.8, 6.4, 6.1, 4.8, 4.7, 4.5, 6.4,
    6.1, 8.4, 6.1, 6.1, 5.2,
];

/// The commands that set each kind of word.
pub(super) struct Fonts {
    pub keyword: &'static str,
    pub variable: &'static str,
    pub string: &'static str,
    pub function: &'static str,
    pub rule: &'static str,
}

pub(super) const MACROS: Fonts = Fonts {
    keyword: "dvKeyword",
    variable: "dvVariable",
    string: "dvString",
    function: "dvFunction",
    rule: "dvRule",
};
/// For a formula that must stand alone, as it does in Markdown.
pub(super) const PLAIN: Fonts =
    Fonts { keyword: "textbf", variable: "textit", string: "texttt", function: "textsf", rule: "text" };

fn letter_width(letter: char) -> f64 {
    match letter {
        'a'..='z' => LETTERS[letter as usize - 'a' as usize],
        'M' | 'W' => 11.9,
        'I' | 'J' => 6.4,
        'A'..='Z' => 9.1,
        _ => 5.8,
    }
}

/// One character for the typewriter font. One that the font lacks is its code, underlined.
fn typed(character: char) -> (String, f64) {
    match character {
        ' ' => ("\\ ".to_owned(), TYPEWRITER),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | '^' | '~' | '\\' | '`' | '\'' | '-' | '[' | ']' => {
            (format!("{{\\char{}}}", u32::from(character)), TYPEWRITER)
        }
        '!'..='~' => (character.to_string(), TYPEWRITER),
        _ => {
            let code = format!("U+{:04X}", u32::from(character));
            (format!("\\underline{{{code}}}"), code.len() as f64 * TYPEWRITER)
        }
    }
}

/// Words for text mode, in whichever font is in force.
pub(super) fn text(words: &str) -> (String, f64) {
    let mut latex = String::new();
    let mut width = 0.0;
    for character in words.chars() {
        let symbol = SYMBOLS.iter().find(|it| it.0 == character && !character.is_ascii());
        let (spelled, own) = match (character, symbol) {
            (' ' | '.' | ',' | ':' | ';' | '!' | '(' | ')', _) => (character.to_string(), 4.5),
            ('-', _) => (if latex.ends_with('-') { "{}-" } else { "-" }.to_owned(), 3.9),
            ('#' | '%' | '&' | '$' | '_', _) => (format!("\\{character}"), 9.6),
            _ if character.is_ascii_alphanumeric() || character == '?' => {
                (character.to_string(), letter_width(character))
            }
            (_, Some((_, name, width))) => (format!("$\\{name}$"), *width),
            _ => (format!("\\texttt{{{}}}", typed(character).0), typed(character).1),
        };
        (latex, width) = (latex + &spelled, width + own);
    }
    (latex, width)
}

/// A rule's name for text mode. One in brackets has scripts, as Nielson's `[while_ns^tt]` has.
pub(super) fn rule_name(name: &str) -> String {
    let inside = name.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    let Some((stem, scripts)) = inside.and_then(|it| it.split_once('_')) else { return text(name).0 };
    let (lower, upper) =
        scripts.split_once('^').map_or((scripts, None), |(lower, upper)| (lower, Some(upper)));
    let is_plain = |part: &str| !part.is_empty() && part.chars().all(|it| it.is_ascii_alphanumeric());
    if !is_plain(lower) || !upper.is_none_or(is_plain) {
        return text(name).0;
    }
    let upper = upper.map(|it| format!("^{{\\mathrm{{{it}}}}}")).unwrap_or_default();
    format!("[{}$_{{\\mathrm{{{lower}}}}}{upper}$]", text(stem).0)
}

fn math(symbols: &str) -> (String, f64) {
    let one = |character: char| match (character, SYMBOLS.iter().find(|it| it.0 == character)) {
        ('0'..='9', _) => (character.to_string(), 5.0),
        ('(' | ')', _) => (character.to_string(), 3.9),
        ('[' | ']' | ',' | ';' | ':' | '.' | '!' | '|', _) => (format!("{{{character}}}"), 2.8),
        ('*' | '/' | '?', _) => (format!("{{{character}}}"), 5.0),
        ('+' | '-' | '=' | '<' | '>', _) => (format!("{{{character}}}"), 7.8),
        ('𝒟', _) => ("\\mathcal{D}".to_owned(), 8.0),
        ('ℰ', _) => ("\\mathcal{E}".to_owned(), 6.2),
        (_, Some((_, name, width))) => (format!("{{\\{name}}}"), *width),
        _ if character.is_ascii_alphabetic() => (character.to_string(), letter_width(character) + 0.4),
        _ => {
            let (latex, width) = text(character.encode_utf8(&mut [0; 4]));
            (format!("\\text{{{latex}}}"), width)
        }
    };
    symbols.chars().map(one).fold((String::new(), 0.0), |all, next| (all.0 + &next.0, all.1 + next.1))
}

/// A token for math mode, and its width.
pub(super) fn token(token: &Token, fonts: &Fonts) -> (String, f64) {
    let in_font = |font: &str, (latex, width): (String, f64)| (format!("\\{font}{{{latex}}}"), width + 1.2);
    if let Some(latex) = &token.latex {
        return (format!("{{{latex}}}"), math(&token.text).1 + 6.0);
    }
    match token.style {
        Style::Keyword => in_font(fonts.keyword, text(&token.text)),
        Style::Variable => in_font(fonts.variable, text(&token.text)),
        Style::Function => in_font(fonts.function, text(&token.text)),
        Style::Word => in_font("text", text(&token.text)),
        Style::String => {
            let (latex, widths): (String, Vec<_>) = token.text.chars().map(typed).unzip();
            (format!("\\{}{{{latex}}}", fonts.string), widths.iter().sum())
        }
        Style::Number if token.text.contains(['N', 'I']) => in_font(fonts.keyword, text(&token.text)),
        Style::Number | Style::Symbol | Style::Math => math(&token.text),
        Style::Metavariable => {
            let (stem, subscript, primes) = token.metavariable_parts();
            let (stem, width) =
                if stem.len() > 1 && stem.is_ascii() { in_font("mathit", text(stem)) } else { math(stem) };
            let extra = 4.6 * subscript.len().max(primes.len()) as f64 + 0.5;
            (
                if subscript.is_empty() {
                    stem + &primes
                } else {
                    format!("{stem}{primes}_{{{}}}", math(&subscript).0)
                },
                width + extra,
            )
        }
    }
}
