//! What the layout knows of a format: how wide its text is, and how it draws a step.

use unicode_width::UnicodeWidthStr;

use super::line::Gap;
use crate::base::error::Result;
use crate::phrase::{SYMBOLS, Token};
use crate::render::Page;
use crate::render::font::{self, Level, Run, Shape, TYPEWRITER};

/// The sizes of type, in points.
const USUAL: f64 = 10.0;
const SMALLER: f64 = 9.0;
pub(crate) const LABEL_POINTS: f64 = 7.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Normal,
    /// That of a side condition beside a rule's name.
    Small,
}

/// What measures the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    /// In columns.
    Terminal,
    /// The built-in font, in points.
    BuiltIn,
    /// Typst's formulas, in points. They are in that font, and the widths err on the wide side.
    Typst,
    /// TeX's Computer Modern, in points. Its smaller sizes have wider letters, and its scripts have
    /// no space around their operators. The widths err on the wide side.
    Tex,
}

/// All lengths are in the face's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Metrics {
    pub face: Face,
    /// The size of the type.
    pub em: f64,
    /// Whether the type may be smaller, where that saves a cut.
    pub may_shrink: bool,
    /// Between premises.
    pub gap: f64,
    /// What a bar adds to the width of what it spans.
    pub overhang: f64,
    /// Between a bar and its label.
    pub label_gap: f64,
    pub line_height: f64,
    pub bar_height: f64,
    /// Whether a bar spans its premises' whole trees, rather than their conclusions.
    pub spans_trees: bool,
    /// How many premises a bar can take side by side.
    pub most_premises: usize,
    /// Infinite where nothing is to be named, cut or broken.
    pub width: f64,
    /// Of one tree.
    pub height: f64,
    pub fit: Fit,
    pub ascii: bool,
    pub small_capitals: bool,
}

/// What must keep within the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Trees,
    /// Only each judgment, in a format that a reader moves around in.
    Lines,
}

impl Metrics {
    pub fn terminal(width: f64, page: &Page) -> Metrics {
        Metrics {
            face: Face::Terminal,
            em: 2.0,
            may_shrink: false,
            gap: 3.0,
            overhang: 0.0,
            label_gap: 1.0,
            line_height: 1.0,
            bar_height: 1.0,
            spans_trees: false,
            most_premises: usize::MAX,
            width,
            height: if width.is_finite() { 200.0 } else { f64::INFINITY },
            fit: Fit::Trees,
            ascii: page.ascii,
            small_capitals: false,
        }
    }

    pub fn typeset(face: Face, page: &Page, small_capitals: bool) -> Result<Metrics> {
        Ok(Metrics {
            face,
            em: USUAL,
            may_shrink: true,
            gap: USUAL,
            overhang: 2.4,
            label_gap: 3.0,
            line_height: 12.0,
            bar_height: 4.0,
            width: page.points()?,
            height: page.figure_height(),
            small_capitals,
            ..Metrics::terminal(0.0, page)
        })
    }

    /// The same in smaller type, where there is any.
    pub(super) fn smaller(self) -> Option<Metrics> {
        let scale = SMALLER / USUAL;
        (self.may_shrink && self.cuts()).then_some(Metrics {
            em: SMALLER,
            gap: self.gap * scale * 1.03,
            line_height: self.line_height * scale,
            ..self
        })
    }

    /// Whether trees are cut to the width.
    pub(super) fn cuts(&self) -> bool {
        self.fit == Fit::Trees && self.width.is_finite()
    }

    /// How many of the face's units one em of the built-in font comes to.
    fn scale(&self, size: Size) -> f64 {
        let is_usual = self.em == USUAL;
        match (self.face, size) {
            (Face::Tex, Size::Normal) => self.em * if is_usual { 1.005 } else { 1.035 },
            (Face::Tex, Size::Small) if is_usual => 7.0 * 1.16,
            (Face::Tex, Size::Small) => 6.0 * 1.26,
            (Face::Typst, Size::Normal) => self.em * 1.04,
            (Face::Typst, Size::Small) => LABEL_POINTS * 1.04,
            (_, Size::Normal) => self.em,
            (_, Size::Small) => LABEL_POINTS,
        }
    }

    pub fn token(&self, token: &Token, size: Size) -> f64 {
        let runs = || font::runs(token).into_iter();
        let ems: f64 = match self.face {
            Face::Terminal => return token.text.width() as f64,
            Face::BuiltIn | Face::Typst => runs().map(|it| font::advance(&it.glyphs())).sum(),
            // What a rule file's own LaTeX comes to is a guess.
            Face::Tex => {
                runs().map(|it| in_tex(&it)).sum::<f64>() + token.latex.as_ref().map_or(0.0, |_| 0.4)
            }
        };
        ems * self.scale(size)
    }

    pub fn space(&self, gap: Gap, size: Size) -> f64 {
        let ems = match (self.face, gap) {
            (_, Gap::None) => 0.0,
            (Face::Terminal, Gap::Wide) => return self.gap,
            (Face::Terminal, _) => return 1.0,
            (Face::Tex, Gap::Word) => return self.scale(Size::Normal) / 3.0,
            (Face::Tex, _) if size == Size::Small => 0.0,
            _ => f64::from(gap.math_units()) / 18.0,
        };
        ems * self.scale(size)
    }

    /// Of each line of a broken phrase but the first.
    pub fn indent(&self) -> f64 {
        if self.face == Face::Terminal { 2.0 } else { 1.3 * self.scale(Size::Normal) }
    }

    /// Before the notes of a table.
    pub fn note_gap(&self) -> f64 {
        if self.face == Face::Terminal { 3.0 } else { 2.0 * self.em }
    }

    /// Between the rules of a sheet.
    pub fn rule_gap(&self) -> f64 {
        2.0 * self.gap
    }

    pub fn name_shape(&self) -> Shape {
        if self.small_capitals { Shape::SmallCapitals } else { Shape::Upright }
    }

    /// Of a rule's name.
    pub fn name(&self, name: &str) -> f64 {
        let run = Run { text: name.to_owned(), shape: self.name_shape(), level: Level::Base };
        match self.face {
            Face::Terminal => name.width() as f64,
            Face::BuiltIn | Face::Typst => font::advance(&run.glyphs()) * self.scale(Size::Small),
            // Small capitals come in one size, which is scaled.
            Face::Tex => in_tex(&run) * LABEL_POINTS * if self.small_capitals { 1.02 } else { 1.15 },
        }
    }

    /// Of a step's number, with the space beside it.
    pub fn number(&self, number: usize) -> f64 {
        self.words(&format!("({number})")) + self.em * if self.face == Face::Terminal { 1.0 } else { 1.1 }
    }

    /// Of prose.
    pub fn words(&self, words: &str) -> f64 {
        let run = Run { text: words.to_owned(), shape: Shape::Upright, level: Level::Base };
        match self.face {
            Face::Terminal => words.width() as f64,
            Face::BuiltIn | Face::Typst => font::advance(&run.glyphs()) * self.scale(Size::Normal),
            Face::Tex => in_tex(&run) * self.scale(Size::Normal),
        }
    }
}

/// In ems.
fn in_tex(run: &Run) -> f64 {
    let one = |character: char| {
        let symbol = SYMBOLS.iter().find(|it| it.0 == character).filter(|_| run.shape != Shape::Typewriter);
        let is_set = character.is_ascii() || "𝒟ℰ𝒜ℬ".contains(character) || font::is_accented(character);
        match symbol {
            Some((_, _, points)) => points / USUAL,
            // It is written as its code.
            None if !is_set || character.is_control() => {
                format!("U+{:04X}", u32::from(character)).len() as f64 * TYPEWRITER
            }
            None if run.shape == Shape::Typewriter => TYPEWRITER,
            None if character == '_' => TYPEWRITER,
            None => font::advance(&font::glyphs(character.encode_utf8(&mut [0; 4]), run.shape)),
        }
    };
    let letters: f64 = run.text.chars().map(one).sum();
    // A word has its last letter's slant after it, and a script has a space.
    match (run.level, run.shape) {
        (Level::Lowered | Level::Raised, _) => letters * 0.82 + 0.05,
        (_, Shape::Italic) => letters + if run.text.ends_with('f') { 0.22 } else { 0.13 },
        (_, Shape::Sans | Shape::Upright) if run.text.ends_with('f') => letters + 0.08,
        _ => letters,
    }
}
