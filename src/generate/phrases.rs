//! Random texts of programs, from the phrases of a rule file's `exercises` section.

use fastrand::Rng;

use crate::base::deep;
use crate::base::error::{Error, Result};
use crate::rules::steering::{Choice, Piece, Steering};

/// The most choices that one text is made of.
const LARGEST: u32 = 2_000;
/// A labelled phrase can double a text at each level, so one of more bytes than this is cut short.
const LONGEST: usize = 16 << 10;
/// A choice that can be of the wanted size is this much likelier than one that is too small.
const FITTING: usize = 6;
/// How often two uses of a phrase with different labels are tried for different texts.
const TRIES_FOR_ANOTHER: usize = 8;

/// How many choices the texts of a phrase or a choice are made of, up to [`LARGEST`].
#[derive(Clone, Copy, PartialEq)]
struct Sizes {
    least: u32,
    most: u32,
}

pub(crate) struct Composer<'a> {
    steering: &'a Steering,
    start: usize,
    /// By phrase.
    sizes: Vec<Sizes>,
}

/// A text, and the choices that it was made of.
#[derive(Default)]
pub(crate) struct Composed<'a> {
    pub text: String,
    pub choices: Vec<&'a Choice>,
}

/// The text that a labelled use of a phrase has been given.
struct Labelled<'a> {
    phrase: usize,
    label: &'a str,
    text: String,
}

fn phrases_of(choice: &Choice) -> impl Iterator<Item = usize> {
    choice
        .pieces
        .iter()
        .filter_map(|it| if let Piece::Phrase { index, .. } = it { Some(*index) } else { None })
}

impl<'a> Composer<'a> {
    /// `None` if the rule file has no phrases.
    pub fn new(steering: &'a Steering) -> Result<Option<Composer<'a>>> {
        let Some(start) = steering.start else { return Ok(None) };
        let sizes = vec![Sizes { least: LARGEST, most: 0 }; steering.phrases.len()];
        let mut composer = Composer { steering, start, sizes };
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (index, phrase) in steering.phrases.iter().enumerate() {
                let all = phrase.choices.iter().map(|it| composer.sizes_of(it));
                let sizes = all.fold(composer.sizes[index], |all, it| Sizes {
                    least: all.least.min(it.least),
                    most: all.most.max(it.most),
                });
                is_settled &= std::mem::replace(&mut composer.sizes[index], sizes) == sizes;
            }
        }
        match composer.sizes.iter().position(|it| it.least == LARGEST) {
            Some(endless) => Err(Error::input("no text of this phrase ever ends")
                .at(steering.phrases[endless].span.clone())
                .with_help("give it a choice that does not lead back to it")),
            None => Ok(Some(composer)),
        }
    }

    fn sizes_of(&self, choice: &Choice) -> Sizes {
        phrases_of(choice).map(|it| self.sizes[it]).fold(Sizes { least: 1, most: 1 }, |sum, it| Sizes {
            least: LARGEST.min(sum.least + it.least),
            most: LARGEST.min(sum.most + it.most),
        })
    }

    /// A program of about this many choices.
    pub fn program(&self, size: u32, rng: &mut Rng) -> Composed<'a> {
        let mut composed = Composed::default();
        composed.text = self.phrase(self.start, size.min(LARGEST), rng, &mut composed.choices);
        composed
    }

    fn phrase(&self, index: usize, size: u32, rng: &mut Rng, made: &mut Vec<&'a Choice>) -> String {
        let size = size.max(self.sizes[index].least);
        let mut tickets = Vec::new();
        for choice in &self.steering.phrases[index].choices {
            let Sizes { least, most } = self.sizes_of(choice);
            let count = if 2 * most >= size { FITTING } else { 1 };
            tickets.extend(std::iter::repeat_n(choice, if least <= size { count } else { 0 }));
        }
        let Some(choice) = rng.choice(tickets) else { return String::new() };
        made.push(choice);
        deep(|| self.choice(choice, size, rng, made))
    }

    fn choice(&self, choice: &'a Choice, size: u32, rng: &mut Rng, made: &mut Vec<&'a Choice>) -> String {
        let mut shares = self.shares(choice, size, rng).into_iter();
        let mut labelled = Vec::<Labelled>::new();
        let mut text = String::new();
        for piece in &choice.pieces {
            if text.len() > LONGEST {
                break;
            }
            let (phrase, label) = match piece {
                Piece::Phrase { index, label } => (*index, label),
                Piece::Text(own) => {
                    text += own;
                    continue;
                }
                Piece::Number(range) => {
                    text += &rng.u64(range.clone()).to_string();
                    continue;
                }
            };
            let share = shares.next().unwrap_or(0);
            if let Some(known) =
                labelled.iter().find(|it| it.phrase == phrase && Some(it.label) == label.as_deref())
            {
                text += &known.text;
                continue;
            }
            let mut own = self.phrase(phrase, share, rng, made);
            if let Some(label) = label {
                for _ in 0..TRIES_FOR_ANOTHER {
                    if made.len() < LARGEST as usize && labelled.iter().any(|it| it.text == own) {
                        own = self.phrase(phrase, share, rng, made);
                    }
                }
                labelled.push(Labelled { phrase, label, text: own.clone() });
            }
            text += &own;
        }
        text
    }

    /// A size for each use of a phrase in a choice. They share what is to spare unevenly.
    fn shares(&self, choice: &Choice, size: u32, rng: &mut Rng) -> Vec<u32> {
        let sizes: Vec<_> = phrases_of(choice).map(|it| self.sizes[it]).collect();
        let mut shares: Vec<_> = sizes.iter().map(|it| it.least).collect();
        let mut spare = size.saturating_sub(self.sizes_of(choice).least);
        while spare > 0
            && let Some(index) =
                rng.choice(Vec::from_iter((0..sizes.len()).filter(|&it| shares[it] < sizes[it].most)))
        {
            let more = rng.u32(1..=spare).min(sizes[index].most - shares[index]);
            shares[index] += more;
            spare -= more;
        }
        shares
    }
}
