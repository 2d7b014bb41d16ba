//! PDF, with the glyphs that it uses as a font, so that its text can be searched and copied.

use std::collections::BTreeMap;
use std::io::Write;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::drawing::{Colour, DASH, Drawing, PEN_WIDTH, Path, Pen, Point, Segment, Words};
use crate::base::error::Result;
use crate::render::document::Document;
use crate::render::font::Font;
use crate::render::{Page, Width};

const INCH: f64 = 72.0;
const A4: Paper = Paper { width: 595.0, height: 842.0 };
const LETTER: Paper = Paper { width: 612.0, height: 792.0 };
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

#[derive(Clone, Copy)]
struct Paper {
    width: f64,
    height: f64,
}

/// The glyphs of one font that the pages use.
struct Subset {
    id: Ref,
    glyphs: GlyphRemapper,
    /// By the glyphs' new numbers.
    characters: BTreeMap<u16, char>,
}

struct Writer {
    pdf: Pdf,
    next: Ref,
    subsets: BTreeMap<Font, Subset>,
}

/// The tag before the name says that the font is a subset.
fn name(font: Font) -> Name<'static> {
    Name(match font {
        Font::Math => b"DERIVA+NewCMMath-Regular",
        Font::Italic => b"DERIVB+NewCM10-Italic",
    })
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

fn set_colour(content: &mut Content, colour: Colour) {
    let [red, green, blue] = colour.0.map(|it| f32::from(it) / 255.0);
    content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
}

fn trace(path: &Path, content: &mut Content) {
    set_colour(content, path.colour);
    content.set_dash_pattern((path.pen == Pen::Dashed).then_some(DASH as f32), 0.0);
    for segment in &path.segments {
        match *segment {
            Segment::Move(to) => content.move_to(to.x as f32, to.y as f32),
            Segment::Line(to) => content.line_to(to.x as f32, to.y as f32),
            Segment::Curve([one, two, to]) => content.cubic_to(
                one.x as f32,
                one.y as f32,
                two.x as f32,
                two.y as f32,
                to.x as f32,
                to.y as f32,
            ),
            Segment::Close => content.close_path(),
        };
    }
    if path.pen == Pen::Filled {
        content.fill_nonzero()
    } else {
        content.stroke()
    };
}

impl Writer {
    fn show(&mut self, words: &Words, content: &mut Content) {
        set_colour(content, words.colour);
        content.begin_text();
        let mut current = None;
        for sort in &words.sorts {
            let new =
                || Subset { id: self.next.bump(), glyphs: GlyphRemapper::new(), characters: BTreeMap::new() };
            let subset = self.subsets.entry(sort.font).or_insert_with(new);
            let number = subset.glyphs.remap(sort.id.0);
            // A small capital is the glyph of a capital.
            let is_capital =
                sort.font.face().glyph_index(sort.character.to_ascii_uppercase()) == Some(sort.id);
            subset.characters.entry(number).or_insert(if is_capital {
                sort.character.to_ascii_uppercase()
            } else {
                sort.character
            });
            if current.replace((sort.font, sort.size)) != Some((sort.font, sort.size)) {
                content.set_font(name(sort.font), sort.size);
            }
            content.set_text_matrix([
                1.0,
                0.0,
                0.0,
                -1.0,
                words.at.x as f32 + sort.x,
                words.at.y as f32 + sort.y,
            ]);
            content.show(Str(&number.to_be_bytes()));
        }
        content.end_text();
    }

    /// A page with a drawing whose top left corner is here.
    fn page(&mut self, drawing: &Drawing, paper: Paper, corner: Point, parent: Ref) -> Ref {
        let mut content = Content::new();
        content.transform([1.0, 0.0, 0.0, -1.0, corner.x as f32, (paper.height - corner.y) as f32]);
        content.set_line_width(PEN_WIDTH as f32);
        drawing.paths.iter().for_each(|it| trace(it, &mut content));
        drawing.words.iter().for_each(|it| self.show(it, &mut content));
        let [id, contents] = [self.next.bump(), self.next.bump()];
        self.pdf.stream(contents, &compressed(&content.finish())).filter(Filter::FlateDecode);
        let mut page = self.pdf.page(id);
        page.media_box(Rect::new(0.0, 0.0, paper.width as f32, paper.height as f32))
            .parent(parent)
            .contents(contents);
        page.resources().fonts().pairs(self.subsets.iter().map(|(&font, subset)| (name(font), subset.id)));
        id
    }

    fn embed(&mut self, font: Font, subset: &Subset) -> Result<()> {
        let face = font.face();
        let [glyphs, descriptor, file, characters] = [(); 4].map(|()| self.next.bump());
        self.pdf
            .type0_font(subset.id)
            .base_font(name(font))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(characters);
        let mut entry = self.pdf.cid_font(glyphs);
        entry
            .subtype(CidFontType::Type0)
            .base_font(name(font))
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        let advance = |old: u16| f32::from(face.glyph_hor_advance(GlyphId(old)).unwrap_or(0));
        entry.widths().consecutive(0, subset.glyphs.remapped_gids().map(advance));
        entry.finish();
        let bounds = face.global_bounding_box();
        self.pdf
            .font_descriptor(descriptor)
            .name(name(font))
            .flags(FontFlags::SERIF | FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                bounds.x_min.into(),
                bounds.y_min.into(),
                bounds.x_max.into(),
                bounds.y_max.into(),
            ))
            .italic_angle(face.italic_angle())
            .ascent(face.ascender().into())
            .descent(face.descender().into())
            .cap_height(face.capital_height().unwrap_or(face.ascender()).into())
            .stem_v(70.0)
            .font_file3(file);
        let data = subsetter::subset(font.data(), 0, &subset.glyphs).map_err(std::io::Error::other)?;
        let raw = ttf_parser::RawFace::parse(&data, 0).map_err(std::io::Error::other)?;
        let outlines = raw.table(ttf_parser::Tag::from_bytes(b"CFF ")).unwrap_or_default();
        self.pdf
            .stream(file, &compressed(outlines))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        subset.characters.iter().for_each(|(&number, &character)| map.pair(number, character));
        self.pdf.cmap(characters, &map.finish());
        Ok(())
    }
}

pub(in crate::render) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    super::check_steps(&document)?;
    let mut writer = Writer { pdf: Pdf::new(), next: Ref::new(1), subsets: BTreeMap::new() };
    let [catalog, tree] = [writer.next.bump(), writer.next.bump()];
    let mut pages = Vec::new();
    if page.bare {
        let drawing = super::whole(document, page)?;
        pages.push(writer.page(
            &drawing,
            Paper { width: drawing.width, height: drawing.height },
            Point::default(),
            tree,
        ));
    } else {
        let usual = if page.width == Width::Letter { LETTER } else { A4 };
        let width = Some(page.points()?).filter(|it| it.is_finite()).unwrap_or(0.0);
        for sheet in super::sheets(super::bands(document, page)?, width, usual.height - 2.0 * INCH) {
            let paper = Paper {
                width: usual.width.max(sheet.width + INCH),
                height: usual.height.max(sheet.height + 2.0 * INCH),
            };
            pages.push(writer.page(
                &sheet,
                paper,
                Point { x: (paper.width - sheet.width) / 2.0, y: INCH },
                tree,
            ));
        }
    }
    std::mem::take(&mut writer.subsets).iter().try_for_each(|(&font, subset)| writer.embed(font, subset))?;
    writer.pdf.catalog(catalog).pages(tree);
    writer.pdf.pages(tree).count(pages.len() as i32).kids(pages);
    Ok(out.write_all(&writer.pdf.finish())?)
}
