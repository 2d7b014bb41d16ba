//! Naming long or repeated terms and environments, and the legend that says what the names mean.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Pass;
use crate::base::error::Result;
use crate::phrase::{Noun, PhraseId, Phrases, Piece, Style, TokenId, plain_digit};
use crate::render::document::Block;

/// Naming gets bolder in rounds, until everything fits. Each is a share of the page's width.
const THRESHOLDS: [f64; 3] = [0.5, 0.25, 0.1];
/// A repeated environment or function is named once it is this many thresholds wide.
const NOUN_THRESHOLDS: f64 = 1.6;
/// Any other repeated term must be much longer, since a reader would rather see it.
const TERM_THRESHOLDS: f64 = 6.0;
/// A term that would take more lines than this is named even if it is used once.
const MOST_LINES: f64 = 3.0;
/// Guesses at widths, in spaces.
const PARENTHESES_WIDTH: f64 = 2.4;
const NUMBERED_NAME_WIDTH: f64 = 3.0;
const CAPITAL_WIDTH: f64 = 1.5;
/// A longer name from the program is no abbreviation.
const LONGEST_NAME: usize = 8;

#[derive(Default)]
pub(super) struct Namer {
    chosen: Vec<bool>,
    taken: FxHashSet<String>,
    counters: FxHashMap<String, usize>,
}

impl Pass<'_> {
    /// `E12` as `E₁₂`, unless the output is ASCII.
    pub(super) fn subscripted(&self, stem: &str, number: usize) -> String {
        if self.metrics.ascii {
            return format!("{stem}{number}");
        }
        let lowered = |digit: char| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32).unwrap_or(digit);
        stem.chars().chain(number.to_string().chars().map(lowered)).collect()
    }

    pub(super) fn width_of(&self, pieces: &[Piece]) -> f64 {
        let name = |id: PhraseId| {
            self.namer.chosen.get(id.0 as usize).is_some_and(|&it| it).then_some(self.name_width(id))
        };
        let width = |piece: &Piece| match *piece {
            Piece::Token(token) => (self.metrics.token)(self.layout.token(token)),
            Piece::Space => self.metrics.space,
            Piece::Phrase(id) | Piece::Marked(id) => name(id).unwrap_or(self.widths[id.0 as usize]),
            Piece::Bracketed(id) => {
                name(id).unwrap_or(self.widths[id.0 as usize] + PARENTHESES_WIDTH * self.metrics.space)
            }
        };
        pieces.iter().map(width).sum()
    }

    /// A guess, since names are numbered later. The lines themselves are measured exactly.
    fn name_width(&self, id: PhraseId) -> f64 {
        let own = self.layout.document.phrases.nameable.get(&id).and_then(|it| it.program_name.as_ref());
        self.metrics.space * own.map_or(NUMBERED_NAME_WIDTH, |name| name.len() as f64 * CAPITAL_WIDTH)
    }

    pub(super) fn choose_names(&mut self) -> Result<()> {
        let document = &self.layout.document;
        let mut roots = Vec::new();
        let mut shown: Vec<_> = document
            .steps
            .iter()
            .flat_map(|step| step.conditions.iter().chain([&step.conclusion]))
            .copied()
            .collect();
        for block in &document.blocks {
            match block {
                Block::Run(run) if run.chain.is_empty() => roots.extend(&run.roots),
                Block::Run(run) => shown.extend(run.chain.iter().map(|link| link.term)),
                Block::Graph(graph) => shown.extend(graph.terms.iter().map(|it| it.0)),
                _ => {}
            }
        }
        let uses = count_uses(&shown, &document.phrases);
        self.measure(&uses, f64::INFINITY);
        if self.metrics.width.is_infinite() {
            return crate::render::check_size(self.layout.document.characters());
        }
        // Rules are never abbreviated.
        let is_rule_sheet = self.layout.document.blocks.iter().any(|it| matches!(it, Block::Rules(_)));
        // With no trees, there are only lines, and each should be one.
        let widest = self.metrics.width * if roots.is_empty() { 1.0 } else { MOST_LINES };
        for threshold in THRESHOLDS {
            if is_rule_sheet
                || shown.iter().all(|id| self.widths[id.0 as usize] <= widest) && self.all_fit(&roots)
            {
                break;
            }
            self.measure(&uses, threshold * self.metrics.width);
        }
        let phrases = &self.layout.document.phrases;
        self.namer.taken = phrases
            .tokens()
            .filter(|it| it.style != Style::String)
            .map(|it| it.text.chars().map(plain_digit).collect())
            .collect();
        Ok(())
    }

    /// Parts come before wholes, so a term is measured with its own parts already named.
    fn measure(&mut self, uses: &[u32], threshold: f64) {
        self.widths.clear();
        self.namer.chosen.clear();
        for (index, &uses) in uses.iter().enumerate() {
            let phrases = &self.layout.document.phrases;
            let id = PhraseId(index as u32);
            let width = self.width_of(phrases.pieces(id));
            let is_chosen = phrases.nameable.get(&id).is_some_and(|it| {
                let is_noun = it.noun != Noun::Term || it.program_name.is_some();
                let is_long = width > threshold * if is_noun { NOUN_THRESHOLDS } else { TERM_THRESHOLDS };
                let is_too_long = threshold.is_finite() && width > self.metrics.width * MOST_LINES;
                uses >= 2 && is_long || is_too_long
            });
            self.widths.push(width);
            self.namer.chosen.push(is_chosen);
        }
    }

    pub(super) fn name_of(&mut self, id: PhraseId) -> Option<TokenId> {
        self.namer.chosen.get(id.0 as usize).filter(|&&it| it)?;
        if !self.names.contains_key(&id) {
            let nameable = self.layout.document.phrases.nameable.get(&id)?;
            let is_plain = |name: &&String| {
                name.len() <= LONGEST_NAME && name.chars().all(|it| it.is_ascii_alphabetic())
            };
            let own = nameable.program_name.as_ref().filter(is_plain).map(|name| name.to_uppercase());
            let stem = own.clone().unwrap_or_else(|| nameable.noun.letter().to_owned());
            let counter = self.namer.counters.entry(stem.clone()).or_default();
            let text = match own.filter(|name| self.namer.taken.insert(name.clone())) {
                Some(name) => name,
                None => loop {
                    *counter += 1;
                    if self.namer.taken.insert(format!("{stem}{counter}")) {
                        let number = *counter;
                        break self.subscripted(&stem, number);
                    }
                },
            };
            let Piece::Token(token) = self.styled(Style::Metavariable, &text) else { return None };
            self.names.insert(id, token);
            self.used.push(id);
        }
        self.names.get(&id).copied()
    }

    /// Spelling out one definition may use further names, which then get theirs.
    pub(super) fn legend(&mut self) {
        let mut next = 0;
        while let Some(&id) = self.used.get(next) {
            let phrases = &self.layout.document.phrases;
            let extends = phrases
                .nameable
                .get(&id)
                .and_then(|it| it.extends)
                .filter(|it| self.names.contains_key(&it.base));
            // The suffix is spelled out, since `[x ↦ 1]` may have a name as an environment of its own.
            let shorter = extends.map(|it| [&[Piece::Phrase(it.base)], phrases.pieces(it.suffix)].concat());
            let body = shorter
                .filter(|it| self.width_of(it) < self.widths[id.0 as usize])
                .unwrap_or_else(|| phrases.pieces(id).to_vec());
            let [word, equals] =
                [(Style::Word, "where"), (Style::Math, "=")].map(|(style, text)| self.styled(style, text));
            let start =
                vec![word, Piece::Space, Piece::Token(self.names[&id]), Piece::Space, equals, Piece::Space];
            self.push_lines(&[start, body].concat(), None);
            next += 1;
        }
    }
}

/// How often each phrase is shown, alone or inside others. Past two, the count does not matter.
fn count_uses(shown: &[PhraseId], phrases: &Phrases) -> Vec<u32> {
    let mut uses = vec![0_u32; phrases.count()];
    shown.iter().for_each(|id| uses[id.0 as usize] += 1);
    for whole in (0..phrases.count()).rev() {
        let weight = uses[whole].min(2);
        for part in phrases.pieces(PhraseId(whole as u32)).iter().filter_map(Piece::phrase) {
            uses[part.0 as usize] = uses[part.0 as usize].saturating_add(weight);
        }
    }
    uses
}
