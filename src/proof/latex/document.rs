//! Accounting for a whole document: each passage is trees, a claim, a definition, prose, or unread.

use super::Reader;
use super::claims::joined;
use super::flat::{Flat, FlatKind, Refusal, Text};
use super::legend::{Legend, is_definition, with_bindings_joined};
use super::lines::Layout;
use super::passages::{End, Mode, Passage, passages};
use super::row::{Part, Row};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Setting};
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};
use crate::proof::arrows::{Stride, arrows};
use crate::proof::chains::lost_arrow;
use crate::proof::dialect::has_telling_sign;
use crate::proof::forest::unread;
use crate::proof::labels::{bare, is_number};

use crate::proof::picture::bar_length;
use crate::proof::stops::unstopped;
use crate::proof::{Definition, DefinitionKind, RootKind, StepId};

/// What is around a passage.
#[derive(Clone, Copy)]
struct Surroundings {
    /// Whether a tree comes right under it in a display, or right after it in a line.
    precedes_tree: bool,
    /// Whether its paragraph or line has formulas and no prose, as a display does.
    is_set_off: bool,
}

/// What one passage leaves for those after it.
#[derive(Default)]
pub(super) struct Context {
    pub legend: Legend,
    /// The name of the next derivation.
    pub name: Option<Snippet>,
    /// A rule's name in a row of its own, over the next tree.
    label: Option<Text>,
    /// The latest tree, while what comes next still stands beside it.
    beside: Option<StepId>,
    /// The tree at the end of the row or line before.
    above: Option<StepId>,
    /// A line that is no tree's, while what comes next stands under it.
    bar: Option<Span>,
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

    /// Whether a formula is all that an item of a list has. With more after it, it may only set a problem.
    fn is_whole_item(&self, paragraph: &[Passage], later: &[Passage]) -> bool {
        let is_number = |passage: &Passage| {
            let text = self.text(passage.flats, 0);
            let first = text.as_str().split(' ').next().unwrap_or_default();
            passage.mode == Mode::Prose && first.ends_with([')', '.']) && is_number(first)
        };
        let has_ink = |it: &&Passage| it.flats.iter().any(Flat::is_ink);
        let is_stop =
            |it: &&Passage| it.mode == Mode::Prose && unstopped(self.text(it.flats, 0).as_str()).is_empty();
        let is_alone = match paragraph
            .iter()
            .filter(has_ink)
            .filter(|it| !is_stop(it))
            .take(3)
            .collect::<Vec<_>>()[..]
        {
            [formula] => formula.mode == Mode::Inline && self.opener(&paragraph[0]) == "item",
            [number, formula] => {
                formula.mode == Mode::Inline
                    && is_number(number)
                    && !self.text(number.flats, 0).as_str().contains(' ')
            }
            _ => false,
        };
        let ends_item = |it: &Passage| {
            let opener = self.opener(it);
            opener == "item" || opener.starts_with("end ") || opener.ends_with("section") || is_number(it)
        };
        is_alone && later.iter().find(|it| ends_item(it) || has_ink(it)).is_none_or(ends_item)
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
        let is_displayed = mode == Mode::Display || mode == Mode::Inline && surroundings.is_set_off;
        if flats.iter().any(Flat::is_tree) {
            self.trees(self.parts(&flats), mode);
        } else if is_displayed && let Some(call) = self.hidden_judgment(&flats) {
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
        unread(
            &format!("the judgments in `\\{name}` are not read, since that command is unknown"),
            self.span(call.token),
        )
        .with_code(Code::UnknownMacro)
        .with_help("docs/proofs.md lists the packages that are read; for your own command, name the file that defines it").with_settings([Setting::Preamble])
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

    fn trees(&mut self, parts: Vec<Part>, mode: Mode) {
        let parts = parts.into_iter().filter(|it| !self.is_lone_macro(it)).collect();
        let parts = self.attach_labels(parts, Row::Whole);
        let tree = |it: &Part| if let Part::Tree(step) = it { Some(*step) } else { None };
        let mut nearest = parts.iter().find_map(tree);
        for part in parts {
            match part {
                Part::Tree(step) => {
                    if let Some(label) = self.context.label.take() {
                        self.label(step, &label);
                    }
                    self.forest.name(step, self.context.name.take());
                    self.forest.add_root(step, RootKind::Derivation);
                    self.context.legend = Legend::Closed;
                    self.context.bar = None;
                    nearest = Some(step);
                    self.context.beside = nearest;
                }
                Part::Text { text, .. } => {
                    nearest.into_iter().for_each(|step| self.beside_tree(&text, step, mode))
                }
            }
        }
    }

    /// An unknown macro with no text, such as a mark for the end of a proof, gets a note.
    fn is_lone_macro(&mut self, part: &Part) -> bool {
        let Part::Text { text: Text { snippet, refused: Some(flat) }, .. } = part else { return false };
        let mut rest = flat.token + 1..self.tokens.all.len();
        let has_argument = self.tokens.group(&mut rest).is_some_and(|it| !it.is_empty());
        let is_lone = snippet.text.is_empty()
            && !has_argument
            && !self.expanded.is_typst
            && flat.kind == FlatKind::Refused(Refusal::UnknownMacro);
        if is_lone {
            let title = format!(
                "unknown macro `\\{}` beside a tree is passed over",
                self.tokens.all[flat.token].command()
            );
            self.forest.notes.push(Diagnostic::note(Code::PassedOver, title).at(self.span(flat.token)));
        }
        is_lone
    }

    /// Text in a row of trees that is no rule's name.
    fn beside_tree(&mut self, text: &Text, step: StepId, mode: Mode) {
        let dialect = self.forest.dialect;
        let count = self.forest.definitions.len();
        if self.legend(text) {
            let is_like_condition = |it: &&mut Definition| it.kind == DefinitionKind::Declared;
            self.forest.definitions[count..]
                .iter_mut()
                .filter(is_like_condition)
                .for_each(|it| it.kind = DefinitionKind::BesideStep);
        } else if !self.has_condition(text) && self.take_definitions(text) {
            // It names something for the tree, and says nothing of a step.
        } else if dialect.has_sign(text.as_str()) && dialect.is_judgment(unstopped(text.as_str())) {
            self.claim(text.clone(), &[]);
        } else if self.has_condition(text) {
            self.label(step, text);
        } else if mode == Mode::Prose
            && !dialect.has_sign(text.as_str())
            && dialect.foreign_words(text.as_str()) > 0
        {
            self.context.beside = None;
        } else if !dialect.is_only_words(text.as_str())
            && (text.refused.is_some() || !is_number(text.as_str()))
        {
            let loose = unread("this stands beside a bar, and is no label", text.snippet.span.clone())
                .with_help("a label holds the name of a rule, a side condition, or both");
            self.forest.spoil(step, self.fault(text).unwrap_or(loose));
        }
    }

    /// A passage with no tree.
    fn texts(&mut self, flats: &[Flat], mode: Mode, surroundings: Surroundings) {
        let text = |part| if let Part::Text { text, .. } = part { Some(text) } else { None };
        let texts: Vec<_> = self.parts(flats).into_iter().filter_map(text).collect();
        if let Some(dashes) =
            texts.first().filter(|it| mode == Mode::Prose && bar_length(it.as_str()).is_some())
        {
            self.context.bar = Some(dashes.snippet.span.clone());
            // A name after a bar goes with the bar, but a step there must still be accounted for.
            if !texts.iter().any(|it| self.forest.dialect.has_sign(it.as_str())) {
                return;
            }
        }
        if let [only] = &texts[..]
            && self.is_stray_label(only, mode, surroundings)
        {
            return;
        }
        if texts.iter().any(|it| it.as_str().contains(char::is_alphanumeric)) {
            self.context.beside = None;
            self.context.above = None;
        }
        let is_apart = mode == Mode::Display || mode == Mode::Inline && surroundings.is_set_off;
        let follows_steps = std::mem::take(&mut self.context.has_steps_above);
        if mode == Mode::Display
            && let Some(row) = joined(&texts)
        {
            let dialect = self.forest.dialect;
            let words = unstopped(row.as_str());
            self.context.has_steps_above = arrows(words).next().is_some_and(|it| {
                it.stride == Stride::Small && dialect.is_stepped(words[..it.bytes.start].trim())
            }) && !dialect.is_schematic(words);
            if follows_steps
                && !self.context.has_steps_above
                && dialect.foreign_words(words) < 2
                && !words.contains('=')
                && dialect.is_stepped(words)
            {
                return self.forest.unread.push(self.fault(&row).unwrap_or(lost_arrow(row.snippet.span)));
            }
        }
        if is_apart
            && !self.lists_a_term(&texts)
            && self.chain(
                &texts,
                flats.iter().any(|it| matches!(it.kind, FlatKind::NewRow | FlatKind::Continued)),
            )
        {
            return;
        }
        let mut texts = with_bindings_joined(texts);
        texts.retain(|text| !self.legend(text));
        if (mode != Mode::Prose || texts.len() == 1 && is_definition(&texts[0]))
            && self.take_all_definitions(&texts)
        {
            return;
        }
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

    /// Gives a tree a label that stands outside its formula or its row, if the text is one.
    fn is_stray_label(&mut self, text: &Text, mode: Mode, surroundings: Surroundings) -> bool {
        let is_near_tree = self.context.above.or(self.context.beside).is_some();
        if !is_near_tree && !surroundings.precedes_tree {
            return false;
        }
        let dialect = self.forest.dialect;
        let words = text.as_str();
        let is_bracketed = words.starts_with(['(', '[']);
        // `and` and `if` are words of prose too, even where they name a rule.
        let is_rule =
            (is_bracketed || mode != Mode::Prose || words.contains(char::is_uppercase) && is_near_tree)
                && dialect.is_rule_name(bare(words));
        let is_name = is_rule
            || mode == Mode::Display && self.is_name(words) && !is_number(words) && !words.contains(' ');
        let is_condition =
            || self.context.legend == Legend::Closed && self.has_condition(text) && !is_definition(text);
        let above = if mode == Mode::Display || is_rule { self.context.above } else { None };
        match self.context.beside.or(above) {
            _ if is_name && surroundings.precedes_tree && words != "and" => {
                self.context.label = Some(text.clone())
            }
            Some(step) if is_name && words != "and" || is_condition() => self.label(step, text),
            _ => return false,
        }
        true
    }
}
