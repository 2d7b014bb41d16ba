//! Accounting for a whole document: each passage is trees, a claim, a definition, prose, or unread.

use super::Reader;
use super::flat::{Flat, FlatKind, Refusal, Text, joined};
use super::legend::{Legend, is_definition, with_bindings_joined};
use super::lines::Layout;
use super::passages::{End, Mode, Passage, passages};
use super::row::Part;
use crate::base::code::Code;
use crate::base::diagnostic::Setting;
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};
use crate::proof::StepId;
use crate::proof::chains::lost_arrow;
use crate::proof::dialect::has_telling_sign;
use crate::proof::forest::unread;
use crate::proof::picture::bar_length;
use crate::proof::stops::unstopped;

/// What is around a passage.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// Whether a tree comes right under it in a display, or right after it in a line.
    pub precedes_tree: bool,
    /// Whether its paragraph or line has formulas and no prose, as a display does.
    is_set_off: bool,
}

impl Surroundings {
    /// Whether a passage in this mode stands apart from the prose.
    fn is_apart(self, mode: Mode) -> bool {
        mode == Mode::Display || mode == Mode::Inline && self.is_set_off
    }
}

/// What one passage leaves for those after it.
#[derive(Default)]
pub(super) struct Context {
    pub legend: Legend,
    /// The name of the next derivation.
    pub name: Option<Snippet>,
    /// A rule's name in a row of its own, over the next tree.
    pub label: Option<Text>,
    /// The latest tree, while what comes next still stands beside it.
    pub beside: Option<StepId>,
    /// The tree at the end of the row or line before.
    pub above: Option<StepId>,
    /// A line that is no tree's, while what comes next stands under it.
    pub bar: Option<Span>,
    /// Whether the row before, in this display, takes small steps.
    has_steps_above: bool,
    pub is_in_tabbing: bool,
}

impl Reader<'_, '_, '_> {
    pub fn document(&mut self, flats: &[Flat]) {
        let joined = self.with_chains_joined(flats);
        let passages = passages(joined.as_deref().unwrap_or(flats));
        let mut rest = &passages[..];
        for paragraph in passages.split_inclusive(|it| it.end >= End::Display) {
            match self.opener(&paragraph[0]) {
                "begin tabbing" => self.context.is_in_tabbing = true,
                "end tabbing" => self.context.is_in_tabbing = false,
                _ => {}
            }
            let is_set_off =
                self.is_set_off(paragraph) || self.is_whole_item(paragraph, &rest[paragraph.len()..]);
            for line in paragraph.split_inclusive(|it| it.end >= End::Row) {
                let end = line[line.len() - 1].end;
                self.take_mixed_definitions(line);
                match self.layout(line) {
                    Layout::Refused(error) => {
                        self.forest.unread.push(error);
                        self.end_passage(End::Paragraph);
                    }
                    Layout::Joined(flats) => {
                        let surroundings = Surroundings { precedes_tree: false, is_set_off };
                        self.passage(&flats, Mode::Display, surroundings);
                        self.end_passage(end);
                    }
                    layout @ (Layout::Usual | Layout::SetOff) => {
                        let is_set_off = is_set_off || matches!(layout, Layout::SetOff);
                        for (index, passage) in line.iter().enumerate() {
                            let precedes_tree =
                                rest.get(index + 1).is_some_and(|it| it.has_tree) && self.leads_on(passage);
                            self.passage(
                                passage.flats,
                                passage.mode,
                                Surroundings { precedes_tree, is_set_off },
                            );
                            self.end_passage(passage.end);
                        }
                    }
                }
                rest = &rest[line.len()..];
            }
        }
    }

    /// Whether a name in the passage would be that of a tree in the next.
    fn leads_on(&self, passage: &Passage) -> bool {
        match passage.mode {
            Mode::Display => passage.end == End::Row,
            Mode::Prose => passage.end == End::Formula && self.context.beside.is_none(),
            Mode::Inline => false,
        }
    }

    fn passage(&mut self, flats: &[Flat], mode: Mode, surroundings: Surroundings) {
        let flats = self.without_strays(flats, mode);
        if flats.iter().any(Flat::is_tree) {
            self.roots(self.parts(&flats), mode);
        } else if surroundings.is_apart(mode)
            && let Some(call) = self.hidden_judgment(&flats)
        {
            self.forest.unread.push(self.unknown_command(call));
        } else if flats.iter().any(Flat::is_ink) {
            self.texts(&flats, mode, surroundings);
        }
    }

    fn end_passage(&mut self, end: End) {
        self.context.has_steps_above &= end < End::Display;
        match end {
            End::Formula => {}
            End::Line | End::Row | End::Display => self.context.above = self.context.beside.take(),
            End::Paragraph => {
                (self.context.beside, self.context.above, self.context.bar) = (None, None, None)
            }
        }
    }

    /// The error for a command that holds judgments, or makes one of its terms.
    fn unknown_command(&self, call: Flat) -> Error {
        let name = self.tokens.all[call.token].command();
        if self.expanded.is_typst {
            return crate::proof::typst::unknown_around_judgments(name, self.span(call.token));
        }
        let title = format!("the judgments in `\\{name}` are not read, since that command is unknown");
        let help = "docs/proofs.md lists the packages that are read; for your own command, name the file \
            that defines it";
        unread(&title, self.span(call.token))
            .with_code(Code::UnknownMacro)
            .with_help(help)
            .with_settings([Setting::Preamble])
    }

    /// Takes out the lines and unknown commands that are no part of a text.
    fn without_strays(&mut self, flats: &[Flat], mode: Mode) -> Vec<Flat> {
        let mut kept = Vec::with_capacity(flats.len());
        for &flat in flats {
            match flat.kind {
                FlatKind::Bar => self.context.bar = Some(self.span(flat.token)),
                FlatKind::Refused(Refusal::AroundJudgment) => {
                    self.forest.unread.push(self.unknown_command(flat))
                }
                FlatKind::Refused(_) if mode == Mode::Prose => {}
                _ => kept.push(flat),
            }
        }
        kept
    }

    /// A passage with no tree. It is the first of these that fits: a bar, a label, a chain,
    /// definitions, and claims or prose.
    fn texts(&mut self, flats: &[Flat], mode: Mode, surroundings: Surroundings) {
        let texts: Vec<_> = self.parts(flats).into_iter().filter_map(Part::into_text).collect();
        if mode == Mode::Prose && self.take_typed_bar(&texts) {
            return;
        }
        if let [only] = &texts[..]
            && self.take_stray_label(only, mode, surroundings)
        {
            return;
        }
        if texts.iter().any(|it| it.as_str().contains(char::is_alphanumeric)) {
            self.context.beside = None;
            self.context.above = None;
        }
        let follows_steps = std::mem::take(&mut self.context.has_steps_above);
        if mode == Mode::Display
            && let Some(row) = joined(&texts)
        {
            self.context.has_steps_above = self.takes_small_steps(&row);
            if follows_steps && !self.context.has_steps_above && self.is_lone_term(&row) {
                return self.forest.unread.push(self.fault(&row).unwrap_or(lost_arrow(row.snippet.span)));
            }
        }
        let has_rows = flats.iter().any(|it| matches!(it.kind, FlatKind::NewRow | FlatKind::Continued));
        if surroundings.is_apart(mode) && !self.lists_a_term(&texts) && self.chain(&texts, has_rows) {
            return;
        }
        let mut texts = with_bindings_joined(texts);
        texts.retain(|text| !self.legend(text));
        let may_define = mode != Mode::Prose || matches!(&texts[..], [only] if is_definition(only));
        if !may_define || !self.take_all_definitions(&texts) {
            self.claims_or_prose(texts, mode, surroundings);
        }
    }

    /// Takes note of a bar of dashes at the start. Whether that accounts for all the texts.
    fn take_typed_bar(&mut self, texts: &[Text]) -> bool {
        let Some(dashes) = texts.first().filter(|it| bar_length(it.as_str()).is_some()) else { return false };
        self.context.bar = Some(dashes.snippet.span.clone());
        // A name after a bar goes with the bar, but a step there must still be accounted for.
        !texts.iter().any(|it| self.forest.dialect.has_sign(it.as_str()))
    }

    fn claims_or_prose(&mut self, mut texts: Vec<Text>, mode: Mode, surroundings: Surroundings) {
        let labels = if mode == Mode::Display { self.take_margins(&mut texts) } else { Vec::new() };
        let Some(whole) = joined(&texts) else { return };
        let dialect = self.forest.dialect;
        let is_work = || dialect.looks_like_work(unstopped(whole.as_str()));
        match (self.context.bar.clone(), mode) {
            (Some(bar), _) if is_work() => {
                let error = unread("this line over a judgment is not read as a step's bar", bar);
                self.forest.unread.push(error.with_help("write the step as \\frac{premises}{conclusion}"));
                self.context.bar = None;
            }
            (_, Mode::Display) => self.display(whole, &texts, &labels),
            (_, Mode::Inline) if surroundings.is_set_off => {
                self.context.beside = self.claims(&texts, &[]);
                if self.context.beside.is_none() && has_telling_sign(whole.as_str()) {
                    self.unclaimed(whole, &[]);
                }
            }
            (_, Mode::Prose) if is_work() => {
                let error =
                    unread("this looks like a step, and is in no formula or tree", whole.snippet.span);
                self.forest.unread.push(
                    error.with_help("a proof in plain text needs a file of its own, or a verbatim block"),
                );
            }
            (Some(_), Mode::Prose) if dialect.is_only_words(whole.as_str()) => self.context.bar = None,
            _ => {}
        }
    }
}
