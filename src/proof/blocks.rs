//! Plain text, cut into runs of pictures, braces and outlines.

use std::ops::Range;

use super::dialect::before_by;
use super::plain::Plain;
use super::{Dialect, Forest, Medium, braces, outline, picture};
use crate::base::error::Result;
use crate::base::source::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Picture,
    Braces,
    Outline,
}

pub(super) fn read(source: &Source, bytes: Range<usize>, forest: &mut Forest) -> Result<()> {
    let mut plain = Plain::new(source, bytes, forest.dialect.lexicon());
    plain.take_definitions(forest);
    for (format, bytes) in blocks(&plain, forest.dialect) {
        match format {
            Format::Picture => forest.reading(Medium::Text, |it| picture::read(&plain, bytes, it)),
            Format::Braces => forest.reading(Medium::Braces, |it| braces::read(&plain, bytes, it))?,
            Format::Outline => forest.reading(Medium::Outline, |it| outline::read(&plain, bytes, it)),
        }
    }
    Ok(())
}

/// Each run of lines that are not blank.
pub(super) fn paragraphs(text: &str) -> Vec<Range<usize>> {
    let mut paragraphs = Vec::<Range<usize>>::new();
    for line in
        super::plain::lines(text, 0..text.len()).filter(|line| !text[line.clone()].trim_end().is_empty())
    {
        match paragraphs.last_mut() {
            Some(last) if last.end + 1 == line.start => last.end = line.end,
            _ => paragraphs.push(line),
        }
    }
    paragraphs
}

/// A paragraph that does not show its format goes with the next that does, as a title would.
fn blocks(plain: &Plain, dialect: &Dialect) -> Vec<(Format, Range<usize>)> {
    let whole = 0..plain.text.len();
    let usual = if plain.has_bars && picture::is_picture(&plain.shape, dialect) {
        Format::Picture
    } else if braces::is_braces(plain, whole.clone(), dialect) {
        Format::Braces
    } else {
        return vec![(Format::Outline, whole)];
    };
    let mut blocks = Vec::<(Format, Range<usize>)>::new();
    let mut open_braces = 0;
    for paragraph in paragraphs(&plain.shape) {
        let shape = &plain.shape[paragraph.clone()];
        let format = if open_braces > 0 {
            Format::Braces
        } else if picture::is_picture(shape, dialect) {
            Format::Picture
        } else if braces::is_braces(plain, paragraph.clone(), dialect) {
            Format::Braces
        } else if is_outline(shape, usual, dialect) {
            Format::Outline
        } else {
            continue;
        };
        if format == Format::Braces {
            open_braces =
                (open_braces + shape.matches('{').count()).saturating_sub(shape.matches('}').count());
        }
        match blocks.last_mut() {
            Some((last, bytes)) if *last == format => bytes.end = paragraph.end,
            last => {
                let start = last.map_or(0, |it| it.1.end);
                blocks.push((format, start..paragraph.end));
            }
        }
    }
    match blocks.last_mut() {
        Some((_, bytes)) => bytes.end = whole.end,
        None => blocks.push((usual, whole)),
    }
    blocks
}

/// Whether a paragraph with no bar or braces has work. Among braces, one line may start the next tree.
fn is_outline(paragraph: &str, usual: Format, dialect: &Dialect) -> bool {
    let lines = || paragraph.lines().map(str::trim);
    match usual {
        Format::Picture => {
            !picture::has_bar(paragraph)
                && lines().any(|line| dialect.has_mark_or_sign(line) && !dialect.is_prose(line, None, false))
        }
        _ => lines().filter(|line| dialect.is_judgment(before_by(line))).count() > 1,
    }
}
