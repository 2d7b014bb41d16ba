//! beamer's overlays. A frame is read as its last slide, with whatever is only covered there.

use std::ops::Range;

use super::Expanded;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::proof::latex::arguments::Tokens;
use crate::proof::latex::commands::is_among;
use crate::proof::latex::tokens::{Kind, Token};

/// What a command does with the slides that it is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// Its argument keeps its place on every slide.
    Covers,
    /// It has so many arguments, and shows this one on those slides and the last one after them.
    Chooses { arguments: usize, on: usize },
    /// It is no command of beamer's, and means what it does without the slides.
    Usual,
}

#[rustfmt::skip]
const EFFECTS: [(&str, Effect); 6] = [
    ("uncover visible onslide action alert structure", Effect::Covers),
    ("only", Effect::Chooses { arguments: 1, on: 0 }),
    ("invisible", Effect::Chooses { arguments: 1, on: 1 }),
    ("alt", Effect::Chooses { arguments: 2, on: 0 }),
    ("temporal", Effect::Chooses { arguments: 3, on: 1 }),
    ("item color textcolor colorbox textbf textit textsl textrm textsf emph label", Effect::Usual),
];
/// The modes whose slides are those of the talk.
const OF_TALK: [&str; 4] = ["", "beamer", "presentation", "all"];
/// How many characters the slides may take to write.
const LONGEST: usize = 60;

/// A choice between arguments, which waits for the number of the last slide.
struct Choice {
    command: usize,
    /// The first and last slide of each range.
    slides: Vec<(usize, usize)>,
    arguments: Vec<Range<usize>>,
    on: usize,
}

struct Frame<'a> {
    tokens: &'a Tokens<'a>,
    is_dropped: &'a mut [bool],
    /// The slide that `+` stands for.
    step: usize,
    last: usize,
    choices: Vec<Choice>,
}

fn effect(command: &str) -> Option<Effect> {
    if command.is_empty() {
        return None;
    }
    let listed = EFFECTS.iter().find(|(names, _)| is_among(names, command));
    listed.map(|&(_, effect)| effect).or(command.starts_with("begin ").then_some(Effect::Usual))
}

pub(super) fn show_last_slides(expanded: &mut Expanded) {
    let may_take_slides = |it: &Token| !it.command().is_empty() || "}[]+*".chars().any(|mark| it.is(mark));
    let has_slides =
        |pair: &[Token]| pair[0].command() == "pause" || pair[1].is('<') && may_take_slides(&pair[0]);
    if !expanded.tokens.windows(2).any(has_slides) {
        return;
    }
    let tokens = Tokens::new(&expanded.tokens);
    let mut is_dropped = vec![false; tokens.all.len()];
    let mut start = 0;
    for frame in tokens.all.chunk_by(|before, it| {
        before.command() != "end frame" && !["begin frame", "frame"].contains(&it.command())
    }) {
        let mut reader =
            Frame { tokens: &tokens, is_dropped: &mut is_dropped, step: 1, last: 1, choices: Vec::new() };
        reader.read(start..start + frame.len());
        if let Some(hidden) = reader.choose() {
            let note = Diagnostic::note(Code::PassedOver, "only the last slide of this frame is read");
            expanded.notes.push(note.at(expanded.span(tokens.all[hidden].origin)));
        }
        start += frame.len();
    }
    let mut is_dropped = is_dropped.into_iter();
    expanded.tokens.retain(|_| is_dropped.next() == Some(false));
}

impl Frame<'_> {
    fn read(&mut self, frame: Range<usize>) {
        let tokens = self.tokens;
        let is_frame = tokens.all[frame.start].command().ends_with("frame");
        let mut has_stepped_items = false;
        for command in frame.clone() {
            let name = tokens.all[command].command();
            let mut rest = command + 1..frame.end;
            match effect(name) {
                None if name == "pause" => {
                    let slide =
                        tokens.optional(&mut rest.clone()).and_then(|it| tokens.spelled(&it).parse().ok());
                    if slide.is_some() {
                        tokens.optional(&mut rest);
                    }
                    self.step = slide.unwrap_or(self.step.saturating_add(1));
                    self.last = self.last.max(self.step);
                    self.is_dropped[command..rest.start].fill(true);
                }
                Some(Effect::Usual) if is_frame => {
                    // `[<+->]` gives each item a slide of its own.
                    let mut option = rest.clone();
                    if tokens.take(&mut option, '[')
                        && tokens.take(&mut option, '<')
                        && tokens.take(&mut option, '+')
                    {
                        has_stepped_items = true;
                        tokens.optional(&mut rest);
                        self.is_dropped[command + 1..rest.start].fill(true);
                    }
                    if self.slides(&mut rest).is_none() && name == "item" && has_stepped_items {
                        self.last = self.last.max(self.step);
                        self.step = self.step.saturating_add(1);
                    }
                }
                Some(Effect::Covers) if is_frame || tokens.take(&mut rest.clone(), '<') => {
                    if name == "onslide" && (tokens.take(&mut rest, '+') || tokens.take(&mut rest, '*')) {
                        self.is_dropped[rest.start - 1] = true;
                    }
                    self.slides(&mut rest);
                    self.is_dropped[command] = true;
                }
                Some(Effect::Chooses { arguments, on }) => {
                    let before = self.slides(&mut rest);
                    let arguments = (0..arguments).map(|_| tokens.argument(&mut rest)).collect();
                    if let Some(slides) = before.or_else(|| self.slides(&mut rest)) {
                        self.choices.push(Choice { command, slides, arguments, on });
                    }
                }
                _ => {}
            }
        }
    }

    /// Takes `<1,3->`, if that is next.
    fn slides(&mut self, rest: &mut Range<usize>) -> Option<Vec<(usize, usize)>> {
        let mut after = rest.start..rest.end.min(rest.start + LONGEST);
        self.tokens.take(&mut after, '<').then_some(())?;
        let inside =
            self.tokens.run_of(&mut after, |it| it.is_ascii_alphanumeric() || "-+.,()|:@ ".contains(it));
        self.tokens.take(&mut after, '>').then_some(())?;
        let text = self.tokens.spelled(&inside).replace(' ', "");
        let mut shown = None::<Vec<_>>;
        let mut last = self.last;
        for part in text.split('|') {
            let is_mode = part.chars().all(char::is_alphabetic);
            let (mode, ranges) =
                part.split_once(':').unwrap_or(if is_mode { (part, "-") } else { ("", part) });
            if !OF_TALK.contains(&mode) {
                shown = shown.or(is_mode.then(Vec::new));
                continue;
            }
            let (action, ranges) = ranges.split_once('@').unwrap_or(("", ranges));
            for range in ranges.split(',') {
                let (from, to) = range.split_once('-').unwrap_or((range, range));
                let range = (self.slide(from, 1)?, self.slide(to, usize::MAX)?);
                last = last.max(if range.1 == usize::MAX { range.0 } else { range.1 });
                if action.is_empty() {
                    shown.get_or_insert_default().push(range);
                }
            }
        }
        self.last = last;
        self.step = self.step.saturating_add(usize::from(text.contains('+')));
        self.is_dropped[rest.start..after.start].fill(true);
        rest.start = after.start;
        Some(shown.unwrap_or_else(|| vec![(1, usize::MAX)]))
    }

    /// A number, or `+` or `.` with an offset such as `(1)`.
    fn slide(&self, text: &str, if_empty: usize) -> Option<usize> {
        let offset = || text[1..].trim_matches(['(', ')']).parse().ok().or((text.len() == 1).then_some(0));
        match text.chars().next() {
            None => Some(if_empty),
            Some('+') => self.step.checked_add(offset()?),
            Some('.') => self.step.saturating_sub(1).checked_add(offset()?),
            _ => text.parse().ok(),
        }
    }

    /// Drops what the last slide does not have, and gives the first command that loses something.
    fn choose(self) -> Option<usize> {
        let mut first = None;
        for Choice { command, slides, arguments, on } in self.choices {
            // What is inside a dropped argument is gone already.
            if std::mem::replace(&mut self.is_dropped[command], true) {
                continue;
            }
            let is_on = slides.iter().any(|&(from, to)| (from..=to).contains(&self.last));
            let shown = match (is_on, arguments.len(), on) {
                (true, ..) => on,
                (false, 1, _) => 1 - on,
                (false, count, _) => count - 1,
            };
            for (_, hidden) in arguments.into_iter().enumerate().filter(|&(index, _)| index != shown) {
                if self.tokens.all[hidden.clone()].iter().any(|it| it.kind != Kind::Character(' ')) {
                    first.get_or_insert(command);
                }
                self.is_dropped[hidden].fill(true);
            }
        }
        first
    }
}
