//! What is left of LaTeX once its formatting is gone, and the plain text of that.

use super::Reader;
use crate::base::code::Code;
use crate::base::diagnostic::Setting;
use crate::base::error::Error;
use crate::base::span::Snippet;
use crate::proof::StepId;
use crate::proof::forest::{malformed, unread};
use crate::proof::marks::join;
use crate::proof::typst;

#[derive(Clone, Copy, Debug)]
pub(super) struct Flat {
    pub kind: FlatKind,
    /// The index of the token that it came from.
    pub token: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FlatKind {
    Character(char),
    /// A space of the source, which TeX may drop. Several are one.
    Space,
    /// A space that ends a line of the source.
    LineEnd,
    /// The end of a font's word: a space, if letters would otherwise run together.
    Boundary,
    Gap,
    NewRow,
    /// It shows nothing, and says that its display was several formulas on several lines.
    Continued,
    Edge(Edge),
    /// A horizontal line that is no tree's.
    Bar,
    /// A step that is finished, but for labels that may stand beside it.
    Tree(StepId),
    /// Something that plain text cannot say.
    Refused(Refusal),
}

/// The start or end of a formula or paragraph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    Dollar,
    DoubleDollar,
    OpenInline,
    CloseInline,
    OpenDisplay,
    CloseDisplay,
    Paragraph,
    /// Of a file, or of one formula in Markdown. Whatever is open ends with it.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    UnknownMacro,
    /// An unknown macro whose arguments are judgments: most likely another package's step.
    AroundJudgment,
    Mathematics,
    /// A superscript, a subscript or a line that would change a term's meaning if it were dropped.
    Decoration,
}

impl Flat {
    /// Whether anything of it shows on the page.
    pub fn is_ink(&self) -> bool {
        match self.kind {
            FlatKind::Character(character) => character != ' ',
            FlatKind::Tree(_) | FlatKind::Refused(_) | FlatKind::Bar => true,
            _ => false,
        }
    }

    pub fn is_tree(&self) -> bool {
        self.tree().is_some()
    }

    pub fn tree(&self) -> Option<StepId> {
        if let FlatKind::Tree(step) = self.kind { Some(step) } else { None }
    }

    pub fn character(&self) -> Option<char> {
        if let FlatKind::Character(character) = self.kind { Some(character) } else { None }
    }

    pub fn is_one_of(&self, characters: &str) -> bool {
        self.character().is_some_and(|it| characters.contains(it))
    }

    pub fn is_letter(&self) -> bool {
        self.character().is_some_and(char::is_alphabetic)
    }
}

/// From the first that shows to the last.
pub(super) fn trimmed(flats: &[Flat]) -> &[Flat] {
    let start = flats.iter().position(Flat::is_ink).unwrap_or(0);
    &flats[start..flats.iter().rposition(Flat::is_ink).map_or(0, |last| last + 1)]
}

/// The flats with nothing that would part premises or end a formula.
pub(super) fn on_one_line(flats: &[Flat]) -> impl Iterator<Item = Flat> {
    trimmed(flats).iter().map(|&flat| match flat.kind {
        FlatKind::Character(' ') | FlatKind::Gap | FlatKind::NewRow | FlatKind::LineEnd => {
            Flat { kind: FlatKind::Space, ..flat }
        }
        FlatKind::Edge(_) => Flat { kind: FlatKind::Boundary, ..flat },
        _ => flat,
    })
}

pub(super) fn push_text(out: &mut Vec<Flat>, text: &str, token: usize) {
    out.extend(text.chars().map(|it| Flat { kind: FlatKind::Character(it), token }));
}

const SCRIPT: FlatKind = FlatKind::Refused(Refusal::Decoration);

/// The plain text of some flats.
#[derive(Clone)]
pub(super) struct Text {
    pub snippet: Snippet,
    /// The first flat that the text leaves out, and a script only if there is no other.
    pub refused: Option<Flat>,
}

impl Text {
    pub fn as_str(&self) -> &str {
        &self.snippet.text
    }

    pub fn join(&mut self, next: &Text) {
        join(&mut self.snippet, &next.snippet);
        self.refused = self.refused.or(next.refused);
    }
}

pub(super) fn joined(pieces: &[Text]) -> Option<Text> {
    let (first, rest) = pieces.split_first()?;
    let mut whole = first.clone();
    rest.iter().for_each(|next| whole.join(next));
    Some(whole)
}

impl Reader<'_, '_, '_> {
    /// The text of a judgment or label, whose broken lines are joined. An empty one is at `near`.
    pub fn text(&self, flats: &[Flat], near: usize) -> Text {
        let is_break = |it: &Flat| it.kind == FlatKind::Character('↩');
        // Two marks together end one line.
        let mut lines = flats.split_inclusive(is_break).map(|line| self.line(line, near)).peekable();
        let mut snippet = None::<Snippet>;
        while let Some(mut line) = lines.next() {
            if let Some(second_mark) = lines.next_if(|next| next.text == "↩") {
                line.append(&second_mark);
            }
            match &mut snippet {
                Some(snippet) => join(snippet, &line),
                None => snippet = Some(line),
            }
        }
        let refused = flats
            .iter()
            .filter(|it| it.is_ink() && !matches!(it.kind, FlatKind::Character(_)))
            .min_by_key(|it| it.kind == SCRIPT);
        Text { snippet: snippet.unwrap_or_else(|| self.line(&[], near)), refused: refused.copied() }
    }

    /// The characters, with a space wherever TeX would show words apart.
    fn line(&self, flats: &[Flat], near: usize) -> Snippet {
        let flats = trimmed(flats);
        if flats.is_empty() {
            return Snippet::new(String::new(), self.span(near));
        }
        let file = self.tokens.all[flats[0].token].origin.file;
        let is = |flat: &Flat, character| flat.kind == FlatKind::Character(character);
        let has_tex_quotes = !flats.iter().any(|it| is(it, '"'))
            && flats.windows(2).any(|it| is(&it[0], '`') && is(&it[1], '`'));
        let is_word = |it: char| it.is_ascii_alphanumeric() || it == '#';
        let mut line = Snippet::new(String::with_capacity(flats.len()), self.span(flats[0].token));
        let mut is_boundary = false;
        let mut is_quoted = false;
        for flat in flats {
            match flat.kind {
                FlatKind::Character(mut character) => {
                    if std::mem::take(&mut is_boundary)
                        && !is_quoted
                        && line.text.ends_with(is_word)
                        && is_word(character)
                    {
                        line.push_unwritten(" ");
                    }
                    if has_tex_quotes && "`'".contains(character) && line.text.ends_with(character) {
                        line.truncate(line.text.len() - 1);
                        character = '"';
                    }
                    is_quoted ^= character == '"' && !line.text.ends_with('\\');
                    let origin = self.tokens.all[flat.token].origin;
                    let mut bytes = [0; 4];
                    let text = character.encode_utf8(&mut bytes);
                    if origin.file == file {
                        line.push(text, origin.bytes())
                    } else {
                        line.push_unwritten(text)
                    }
                }
                FlatKind::Space | FlatKind::LineEnd | FlatKind::Gap | FlatKind::NewRow
                    if !line.text.ends_with(' ') =>
                {
                    line.push_unwritten(" ")
                }
                FlatKind::Boundary | FlatKind::Edge(_) => is_boundary = true,
                _ => {}
            }
        }
        // What was refused may have left a space at an end.
        if line.text.trim().len() < line.text.len() { line.narrowed(str::trim) } else { line }
    }

    /// Why a text is not all that the author wrote, if it is not.
    pub fn fault(&self, text: &Text) -> Option<Error> {
        let flat = text.refused?;
        let span = self.span(flat.token);
        let name = self.tokens.all[flat.token].command();
        Some(match flat.kind {
            FlatKind::Refused(Refusal::Decoration) => unread("this mark is not read", span)
                .with_label("leaving it out could change what the term means")
                .with_help("write the term in the language's own syntax"),
            FlatKind::Refused(_) if self.expanded.is_typst => typst::unknown_in_derivation(name, span),
            FlatKind::Refused(_) => Error::input(format!("unknown macro `\\{name}` in a derivation"))
                .with_code(Code::UnknownMacro)
                .at(span)
                .with_help("define it with \\newcommand, or name the file that does")
                .with_settings([Setting::Preamble]),
            FlatKind::Bar => unread("this line is not read as a step's bar", span),
            _ => malformed("a conclusion or a label cannot hold a tree", span),
        })
    }

    /// Adds a bare leaf, which is not judged if its text is not whole.
    pub fn add(&mut self, text: Text) -> StepId {
        let fault = self.fault(&text);
        let step = self.forest.add(text.snippet);
        self.forest.steps[step].fault = fault;
        step
    }

    pub fn label(&mut self, step: StepId, text: &Text) {
        if self.label_by_rows(step, text) {
            return;
        }
        // A rule's name may have scripts, as `[while_ns^tt]` has.
        let is_name_with_scripts =
            text.refused.is_some_and(|it| it.kind == SCRIPT) && self.is_name(text.as_str());
        match self.fault(text) {
            Some(fault) if !is_name_with_scripts => self.forest.spoil(step, fault),
            _ => self.forest.label(step, &text.snippet),
        }
    }
}
