//! New Computer Modern, which is built in. Pictures are drawn in it, and its widths are those of
//! Typst's formulas and, at 10pt, of TeX's.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};
use unicode_normalization::UnicodeNormalization;

use crate::phrase::{Style, Token};

/// Of both fonts.
pub(super) const UNITS_PER_EM: f64 = 1000.0;
/// The size of a script or a small capital, as a share of its line's.
const SCRIPT: f64 = 0.7;
const SMALL_CAPITAL: f64 = 0.8;
/// In ems.
pub(super) const TYPEWRITER: f64 = 0.525;
const SMALL_CAPITAL_TRACKING: f64 = 0.03;
const SUBSCRIPT_DROP: f64 = 0.15;
const SUPERSCRIPT_RISE: f64 = 0.36;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Font {
    /// It has the symbols, and an alphabet for each shape but the italics of words.
    Math,
    Italic,
}

impl Font {
    pub fn data(self) -> &'static [u8] {
        match self {
            Font::Math => include_bytes!(concat!(env!("OUT_DIR"), "/NewCMMath-Regular.otf")),
            Font::Italic => include_bytes!(concat!(env!("OUT_DIR"), "/NewCM10-Italic.otf")),
        }
    }

    pub fn face(self) -> &'static Face<'static> {
        static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
            [Font::Math, Font::Italic].map(|it| Face::parse(it.data(), 0).expect("the build parsed it"))
        });
        &FACES[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Upright,
    Bold,
    Sans,
    Italic,
    /// Letters are italic, and signs are those of mathematics.
    Formula,
    Typewriter,
    SmallCapitals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Base,
    Lowered,
    Raised,
}

/// A part of a token that is set in one way.
pub(super) struct Run {
    pub text: String,
    pub shape: Shape,
    pub level: Level,
}

/// How a token is set, in every format that has fonts.
pub(super) fn runs(token: &Token) -> Vec<Run> {
    let run = |text: &str, shape, level| Run { text: text.to_owned(), shape, level };
    let is_letter = |text: &str| text.trim_end_matches('\'').chars().count() == 1;
    let shape = match token.style {
        Style::Keyword => Shape::Sans,
        Style::Number if token.text.contains(['N', 'I']) => Shape::Sans,
        Style::Variable if !is_letter(&token.text) || !token.text.starts_with(char::is_alphabetic) => {
            Shape::Italic
        }
        Style::Function | Style::Word => Shape::Upright,
        // The ASCII spelling of a sign, such as `in`.
        Style::Symbol | Style::Math
            if token.text.len() > 1 && token.text.contains(|it: char| it.is_ascii_alphabetic()) =>
        {
            Shape::Upright
        }
        Style::String => Shape::Typewriter,
        Style::Metavariable => {
            let (stem, subscript, primes) = token.metavariable_parts();
            let all = [
                run(stem, if is_letter(stem) { Shape::Formula } else { Shape::Italic }, Level::Base),
                run(&primes, Shape::Formula, Level::Base),
                run(&subscript, Shape::Formula, Level::Lowered),
            ];
            return all.into_iter().filter(|it| !it.text.is_empty()).collect();
        }
        Style::Math if let Some(arrow @ ("→" | "⇒")) = token.text.strip_suffix('*') => {
            return vec![run(arrow, Shape::Formula, Level::Base), run("*", Shape::Formula, Level::Raised)];
        }
        Style::Variable | Style::Number | Style::Symbol | Style::Math => Shape::Formula,
    };
    vec![run(&token.text, shape, Level::Base)]
}

/// How a rule's name is set. One in brackets has scripts, as Nielson's `[while_ns^tt]` has.
pub(super) fn name_runs(name: &str, shape: Shape) -> Vec<Run> {
    let run = |text: &str, level| Run { text: text.to_owned(), shape, level };
    let is_script = |part: &str| !part.is_empty() && part.chars().all(|it| it.is_ascii_alphanumeric());
    let scripted = || {
        let (stem, rest) = name.split_once('_').filter(|it| it.0.contains('['))?;
        let (scripts, end) = rest.split_at(rest.find(']')?);
        let scripts: Vec<_> = scripts.splitn(2, '^').zip([Level::Lowered, Level::Raised]).collect();
        let all = [(stem, Level::Base)].into_iter().chain(scripts.clone()).chain([(end, Level::Base)]);
        scripts.iter().all(|it| is_script(it.0)).then(|| all.map(|(text, level)| run(text, level)).collect())
    };
    scripted().unwrap_or_else(|| vec![run(name, Level::Base)])
}

/// Whether LaTeX sets this letter, such as `é`, in each of its default text fonts with no package.
pub(super) fn is_accented(letter: char) -> bool {
    // The typewriter font has no dot or double acute, and no font has an ogonek.
    const ACCENTS: &str = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30A}\u{30C}\u{327}";
    let has_accent = || letter.nfd().nth(1).is_some_and(|mark| ACCENTS.contains(mark));
    ('À'..='ž').contains(&letter) && has_accent() || "ßæÆœŒøØ".contains(letter)
}

/// All lengths are in ems of the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glyph {
    pub font: Font,
    pub id: GlyphId,
    /// What it is in the text, when that is searched or copied.
    pub character: char,
    pub size: f64,
    pub advance: f64,
    /// From where the advance starts.
    pub offset: f64,
    pub rise: f64,
}

/// The character of Unicode's mathematical alphabets that shows this one.
fn styled(character: char, shape: Shape) -> char {
    let shifted = |first: char, start: u32| char::from_u32(start + character as u32 - first as u32);
    let letter = |capitals: u32| match character {
        'A'..='Z' => shifted('A', capitals),
        'a'..='z' => shifted('a', capitals + 26),
        _ => None,
    };
    let own = match (shape, character) {
        (Shape::Formula, 'h') => Some('ℎ'),
        (Shape::Formula, '-') => Some('−'),
        (Shape::Formula, '*') => Some('∗'),
        (Shape::Formula, '\'') => Some('′'),
        (Shape::Formula, '·') => Some('⋅'),
        (Shape::Formula, 'α'..='ω') => shifted('α', 0x1D6FC),
        (Shape::Formula, _) => letter(0x1D434),
        (Shape::Bold, '0'..='9') => shifted('0', 0x1D7CE),
        (Shape::Bold, _) => letter(0x1D400),
        (Shape::Sans, '0'..='9') => shifted('0', 0x1D7E2),
        (Shape::Sans, _) => letter(0x1D5A0),
        (Shape::Typewriter, '0'..='9') => shifted('0', 0x1D7F6),
        (Shape::Typewriter, _) => letter(0x1D670),
        (Shape::SmallCapitals, _) => Some(character.to_ascii_uppercase()),
        (Shape::Upright | Shape::Italic, _) => None,
    };
    own.unwrap_or(character)
}

fn glyph(character: char, shape: Shape) -> Option<Glyph> {
    let fonts = if shape == Shape::Italic { [Font::Italic, Font::Math] } else { [Font::Math, Font::Italic] };
    let shown = Some(styled(character, shape)).filter(|it| !it.is_control())?;
    let (font, id) = fonts.into_iter().find_map(|font| Some((font, font.face().glyph_index(shown)?)))?;
    let face = font.face();
    let advance = f64::from(face.glyph_hor_advance(id)?) / UNITS_PER_EM;
    let plain = Glyph { font, id, character, size: 1.0, advance, offset: 0.0, rise: 0.0 };
    Some(match shape {
        Shape::Formula if character.is_alphabetic() => {
            let slant = face.tables().math.and_then(|it| it.glyph_info?.italic_corrections?.get(id));
            Glyph { advance: advance + slant.map_or(0.0, |it| f64::from(it.value)) / UNITS_PER_EM, ..plain }
        }
        // The font has only the letters and digits of a typewriter, so a sign is centred in their width.
        Shape::Typewriter => {
            let cell = advance.max(TYPEWRITER);
            Glyph { advance: cell, offset: (cell - advance) / 2.0, ..plain }
        }
        Shape::SmallCapitals => {
            let size = if character.is_ascii_lowercase() { SMALL_CAPITAL } else { 1.0 };
            Glyph { size, advance: advance * size + SMALL_CAPITAL_TRACKING, ..plain }
        }
        _ => plain,
    })
}

/// A character that the fonts lack is shown as its code.
pub(super) fn glyphs(text: &str, shape: Shape) -> Vec<Glyph> {
    let mut all = Vec::with_capacity(text.len());
    for character in text.chars() {
        match glyph(character, shape) {
            Some(glyph) => all.push(glyph),
            None => {
                let code = format!("‹U+{:04X}›", u32::from(character));
                all.extend(code.chars().filter_map(|it| glyph(it, Shape::Upright)));
            }
        }
    }
    all
}

impl Run {
    pub fn glyphs(&self) -> Vec<Glyph> {
        let mut all = glyphs(&self.text, self.shape);
        if let (Some(last), Shape::Italic) = (all.last_mut(), self.shape) {
            // An italic word leans into what follows it.
            last.advance += if last.character == 'f' { 0.2 } else { 0.1 };
        }
        let rise = match self.level {
            Level::Base => return all,
            Level::Lowered => -SUBSCRIPT_DROP,
            Level::Raised => SUPERSCRIPT_RISE,
        };
        all.into_iter().map(|it| Glyph { size: SCRIPT, advance: it.advance * SCRIPT, rise, ..it }).collect()
    }
}

pub(super) fn advance(glyphs: &[Glyph]) -> f64 {
    glyphs.iter().map(|it| it.advance).sum()
}
