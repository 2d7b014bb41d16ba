//! Which long or repeated phrases get a name, what each is called, and how the legend defines it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::line::Gap;
use super::metrics::{Metrics, Size};
use crate::phrase::{Noun, PhraseId, Phrases, Piece, Style, Token, TokenId, plain_digit};

/// A phrase that would take more lines than this is named even if it is used once.
const MOST_LINES: f64 = 3.0;
/// Guesses at widths, in ems. The lines themselves are measured exactly.
const PARENTHESES: f64 = 0.8;
const NAME: f64 = 1.5;
/// A longer name from the program is no abbreviation.
const LONGEST_NAME: usize = 8;
/// A term keeps its name unless the names inside it bring it under this share of the width for naming.
const STILL_LONG: f64 = 0.7;

/// From what width on, in ems, a repeated phrase is named.
#[derive(Clone, Copy)]
pub(super) struct Boldness {
    /// An environment, a function, or what the program itself names.
    noun: f64,
    /// Any other term, which a reader would rather see.
    term: f64,
}

/// From the fewest names to the most.
pub(super) const BOLDNESS: [Boldness; 4] = [
    Boldness { noun: f64::INFINITY, term: f64::INFINITY },
    Boldness { noun: 9.0, term: 16.0 },
    Boldness { noun: 5.5, term: 10.0 },
    Boldness { noun: 4.2, term: 6.5 },
];

#[derive(PartialEq)]
pub(super) struct Definition {
    pub name: TokenId,
    pub body: Vec<Piece>,
}

#[derive(Default, PartialEq)]
pub(super) struct Names {
    by_phrase: FxHashMap<PhraseId, TokenId>,
    /// Each comes after those that it uses.
    pub definitions: Vec<Definition>,
}

impl Names {
    pub fn of(&self, phrase: PhraseId) -> Option<TokenId> {
        self.by_phrase.get(&phrase).copied()
    }
}

/// `E12` as `E₁₂`, unless the output is ASCII.
pub(super) fn subscripted(stem: &str, number: usize, ascii: bool) -> String {
    let lowered = |digit: char| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32).filter(|_| !ascii);
    stem.chars().chain(number.to_string().chars().map(|it| lowered(it).unwrap_or(it))).collect()
}

/// What every choice of names starts from.
pub(super) struct Namer {
    metrics: Metrics,
    /// In the order that a reader meets them, and as often.
    shown: Vec<PhraseId>,
    /// Those that a reader can ask to see. They count for no repetition.
    on_request: Vec<PhraseId>,
    token_widths: Vec<f64>,
    /// The document's own words.
    taken: FxHashSet<String>,
}

/// By phrase.
struct Choice {
    is_named: Vec<bool>,
    /// With its parts named.
    widths: Vec<f64>,
}

impl Namer {
    pub fn new(
        phrases: &Phrases,
        metrics: Metrics,
        shown: Vec<PhraseId>,
        on_request: Vec<PhraseId>,
    ) -> Namer {
        let words = phrases.tokens().filter(|it| it.style != Style::String);
        Namer {
            metrics,
            shown,
            on_request,
            token_widths: phrases.tokens().map(|it| metrics.token(it, Size::Normal)).collect(),
            taken: words.map(|it| it.text.chars().map(plain_digit).collect()).collect(),
        }
    }

    pub fn names(&self, phrases: &mut Phrases, boldness: Boldness) -> Names {
        let choice = self.choose(phrases, boldness);
        self.give_names(phrases, &choice)
    }

    fn width(&self, pieces: &[Piece], choice: &Choice) -> f64 {
        let one = |piece: &Piece| match *piece {
            Piece::Token(token) => self.token_widths[token.0 as usize],
            Piece::Space => self.metrics.space(Gap::Thick, Size::Normal),
            _ if piece.phrase().is_some_and(|id| choice.is_named[id.0 as usize]) => NAME * self.metrics.em,
            Piece::Phrase(id) | Piece::Marked(id) => choice.widths[id.0 as usize],
            Piece::Bracketed(id) => choice.widths[id.0 as usize] + PARENTHESES * self.metrics.em,
        };
        pieces.iter().map(one).sum()
    }

    /// Decides on each phrase after its parts, given how many ems wide it then is.
    fn upwards(&self, phrases: &Phrases, mut is_named: impl FnMut(usize, f64) -> bool) -> Choice {
        let mut choice = Choice { is_named: Vec::new(), widths: Vec::new() };
        for index in 0..phrases.count() {
            let id = PhraseId(index as u32);
            let width = self.width(phrases.pieces(id), &choice);
            let is_too_long = width > self.metrics.width * MOST_LINES;
            choice.is_named.push(
                phrases.nameable.contains_key(&id)
                    && (is_too_long || is_named(index, width / self.metrics.em)),
            );
            choice.widths.push(width);
        }
        choice
    }

    /// Decides on each phrase before its parts, given how often it is then seen. It gives those counts.
    fn downwards(&self, phrases: &Phrases, mut is_named: impl FnMut(usize, u32) -> bool) -> Vec<u32> {
        let mut seen = vec![0_u32; phrases.count()];
        self.shown.iter().for_each(|id| seen[id.0 as usize] += 1);
        for whole in (0..phrases.count()).rev() {
            let times = if is_named(whole, seen[whole]) { 1 } else { seen[whole] };
            for part in phrases.pieces(PhraseId(whole as u32)).iter().filter_map(Piece::phrase) {
                seen[part.0 as usize] = seen[part.0 as usize].saturating_add(times);
            }
        }
        seen
    }

    /// Nouns are named from the inside out, and then other terms from the outside in, so that a
    /// name goes to a whole loop or body rather than to a fragment of it.
    fn choose(&self, phrases: &Phrases, boldness: Boldness) -> Choice {
        let nameable = |index: usize| phrases.nameable.get(&PhraseId(index as u32));
        let is_noun =
            |index| nameable(index).is_some_and(|it| it.noun != Noun::Term || it.program_name.is_some());
        let uses = self.downwards(phrases, |_, _| false);
        let nouns =
            self.upwards(phrases, |index, ems| is_noun(index) && uses[index] >= 2 && ems > boldness.noun);
        let mut wanted = vec![false; phrases.count()];
        self.downwards(phrases, |index, seen| {
            let is_long = nouns.widths[index] / self.metrics.em > boldness.term;
            wanted[index] =
                nouns.is_named[index] && seen >= 2 || nameable(index).is_some() && is_long && seen >= 3;
            wanted[index]
        });
        self.upwards(phrases, |index, ems| {
            wanted[index] && (is_noun(index) || ems > STILL_LONG * boldness.term)
        })
    }

    /// An environment is defined from the one that it extends, where that is shorter.
    fn body(&self, id: PhraseId, phrases: &Phrases, choice: &Choice) -> Vec<Piece> {
        let extends = phrases.nameable[&id].extends.filter(|it| choice.is_named[it.base.0 as usize]);
        // The suffix is spelled out, since `[x ↦ 1]` may have a name as an environment of its own.
        let extended = extends.map(|it| [&[Piece::Phrase(it.base)], phrases.pieces(it.suffix)].concat());
        let is_shorter = |it: &Vec<Piece>| self.width(it, choice) < choice.widths[id.0 as usize];
        extended.filter(is_shorter).unwrap_or_else(|| phrases.pieces(id).to_vec())
    }

    /// The named phrases as a reader meets them, each after those that define it.
    fn in_order(&self, phrases: &Phrases, choice: &Choice) -> Vec<(PhraseId, Vec<Piece>)> {
        enum Task {
            Visit(PhraseId),
            Define(PhraseId, Vec<Piece>),
        }
        let mut is_met = vec![false; phrases.count()];
        let mut order = Vec::new();
        let mut pending: Vec<_> =
            self.shown.iter().chain(&self.on_request).rev().map(|&it| Task::Visit(it)).collect();
        let visits = |pieces: &[Piece]| {
            pieces.iter().rev().filter_map(Piece::phrase).map(Task::Visit).collect::<Vec<_>>()
        };
        while let Some(task) = pending.pop() {
            match task {
                Task::Define(id, body) => order.push((id, body)),
                Task::Visit(id) if std::mem::replace(&mut is_met[id.0 as usize], true) => {}
                Task::Visit(id) if choice.is_named[id.0 as usize] => {
                    let body = self.body(id, phrases, choice);
                    let parts = visits(&body);
                    pending.push(Task::Define(id, body));
                    pending.extend(parts);
                }
                Task::Visit(id) => pending.extend(visits(phrases.pieces(id))),
            }
        }
        order
    }

    fn give_names(&self, phrases: &mut Phrases, choice: &Choice) -> Names {
        let mut names = Names::default();
        let mut given = FxHashSet::default();
        let mut is_free = |name: &str| !self.taken.contains(name) && given.insert(name.to_owned());
        let mut counters = FxHashMap::<String, usize>::default();
        for (id, body) in self.in_order(phrases, choice) {
            let nameable = &phrases.nameable[&id];
            let is_plain = |name: &&String| {
                name.len() <= LONGEST_NAME && name.chars().all(|it| it.is_ascii_alphabetic())
            };
            let own = nameable.program_name.as_ref().filter(is_plain).map(|name| name.to_uppercase());
            let stem = own.clone().unwrap_or_else(|| nameable.noun.letter().to_owned());
            let counter = counters.entry(stem.clone()).or_default();
            let text = own.filter(|name| is_free(name)).unwrap_or_else(|| {
                *counter += 1;
                while !is_free(&format!("{stem}{counter}")) {
                    *counter += 1;
                }
                subscripted(&stem, *counter, self.metrics.ascii)
            });
            let name = phrases.token_id(Token { style: Style::Metavariable, text, latex: None });
            names.by_phrase.insert(id, name);
            names.definitions.push(Definition { name, body });
        }
        names
    }
}
