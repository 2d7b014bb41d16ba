//! Glyphs and lines at their places. Lengths are in points, and `y` grows downwards.

use ttf_parser::{GlyphId, OutlineBuilder};

use crate::render::font::{Font, Glyph, UNITS_PER_EM};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour(pub [u8; 3]);

impl Colour {
    pub const BLACK: Colour = Colour([0, 0, 0]);
    pub const WRONG: Colour = Colour([0xC0, 0, 0]);
    pub const VALUE: Colour = Colour([0, 0x64, 0]);
    pub const STUCK: Colour = Colour([0xA0, 0x5A, 0]);
    pub const FAINT: Colour = Colour([0x55, 0x55, 0x55]);
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Segment {
    Move(Point),
    Line(Point),
    /// Two control points, then the end.
    Curve([Point; 3]),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pen {
    Solid,
    Dashed,
    Filled,
}

pub(super) const PEN_WIDTH: f64 = 0.4;
pub(super) const DASH: f64 = 2.5;

pub(super) struct Path {
    pub segments: Vec<Segment>,
    pub pen: Pen,
    pub colour: Colour,
}

/// A glyph on a line. A large picture has millions, so it is small.
#[derive(Clone, Copy)]
pub(super) struct Sort {
    pub font: Font,
    pub id: GlyphId,
    #[cfg_attr(not(feature = "pictures"), expect(dead_code, reason = "only a PDF maps glyphs to text"))]
    pub character: char,
    pub size: f32,
    /// From the start of the line's baseline.
    pub x: f32,
    pub y: f32,
}

/// One line of text.
pub(super) struct Words {
    /// The start of its baseline.
    pub at: Point,
    pub width: f64,
    pub size: f64,
    pub colour: Colour,
    /// What is searched and copied.
    pub text: String,
    pub sorts: Vec<Sort>,
}

impl Words {
    pub fn new(size: f64, colour: Colour) -> Words {
        Words { at: Point::default(), width: 0.0, size, colour, text: String::new(), sorts: Vec::new() }
    }

    pub fn push(&mut self, glyphs: &[Glyph]) {
        for &Glyph { font, id, character, size, advance, offset, rise } in glyphs {
            let [size, x, y] =
                [size * self.size, self.width + offset * self.size, -rise * self.size].map(|it| it as f32);
            self.sorts.extend((character != ' ').then_some(Sort { font, id, character, size, x, y }));
            self.width += advance * self.size;
        }
    }
}

#[derive(Default)]
pub(super) struct Drawing {
    pub width: f64,
    pub height: f64,
    pub words: Vec<Words>,
    pub paths: Vec<Path>,
}

impl Drawing {
    /// Adds another with its top left corner here, and grows to hold it.
    pub fn put(&mut self, mut other: Drawing, left: f64, top: f64) {
        let shift = |point: &mut Point| *point = Point { x: point.x + left, y: point.y + top };
        other.words.iter_mut().for_each(|it| shift(&mut it.at));
        for segment in other.paths.iter_mut().flat_map(|it| &mut it.segments) {
            match segment {
                Segment::Move(point) | Segment::Line(point) => shift(point),
                Segment::Curve(points) => points.iter_mut().for_each(shift),
                Segment::Close => {}
            }
        }
        self.width = self.width.max(left + other.width);
        self.height = self.height.max(top + other.height);
        self.words.append(&mut other.words);
        self.paths.append(&mut other.paths);
    }

    /// A horizontal line.
    pub fn rule(&mut self, from: Point, length: f64, colour: Colour) {
        let segments = vec![Segment::Move(from), Segment::Line(Point { x: from.x + length, ..from })];
        self.paths.push(Path { segments, pen: Pen::Solid, colour });
    }
}

/// Collects the outline of a glyph of the size of one point.
#[derive(Default)]
struct Tracer {
    segments: Vec<Segment>,
}

fn traced(x: f32, y: f32) -> Point {
    Point { x: f64::from(x) / UNITS_PER_EM, y: f64::from(-y) / UNITS_PER_EM }
}

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Move(traced(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Line(traced(x, y)));
    }

    fn quad_to(&mut self, _: f32, _: f32, _: f32, _: f32) {
        unreachable!("the fonts' outlines are cubic");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.segments.push(Segment::Curve([traced(x1, y1), traced(x2, y2), traced(x, y)]));
    }

    fn close(&mut self) {
        self.segments.push(Segment::Close);
    }
}

impl Sort {
    /// At the size of one point.
    pub fn outline(&self) -> Vec<Segment> {
        let mut tracer = Tracer::default();
        self.font.face().outline_glyph(self.id, &mut tracer);
        tracer.segments
    }
}
