//! Naming long or repeated terms and environments, and the legend that says what the names mean.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Pass;
use crate::base::error::Result;
use crate::phrase::{PhraseId, Piece, Style, TokenId, plain_digit};
use crate::render::document::Block;

/// The shares of the width past which a repeated environment or function is named, in the order
/// that they are tried. Another term must be four times as long.
const THRESHOLDS: [f64; 3] = [0.5, 0.25, 0.1];

#[derive(Default)]
pub(super) struct Namer {
    chosen: Vec<bool>,
    taken: FxHashSet<String>,
    counters: FxHashMap<String, usize>,
}

/// `E12` as `E₁₂`.
pub(super) fn subscripted(stem: &str, number: usize, ascii: bool) -> String {
    let digit =
        |it: char| char::from_u32(it as u32 - '0' as u32 + '₀' as u32).filter(|_| !ascii).unwrap_or(it);
    stem.chars().chain(number.to_string().chars().map(digit)).collect()
}

impl Pass<'_> {
    pub(super) fn width_of(&self, pieces: &[Piece]) -> f64 {
        let name = |id: PhraseId| {
            self.namer.chosen.get(id.0 as usize).is_some_and(|&it| it).then_some(self.name_width(id))
        };
        let width = |piece: &Piece| match *piece {
            Piece::Token(token) => (self.metrics.token)(self.layout.token(token)),
            Piece::Space => self.metrics.space,
            Piece::Phrase(id) | Piece::Marked(id) => name(id).unwrap_or(self.widths[id.0 as usize]),
            Piece::Bracketed(id) => name(id).unwrap_or(self.widths[id.0 as usize] + 2.4 * self.metrics.space),
        };
        pieces.iter().map(width).sum()
    }

    /// A guess, since names are numbered later. The lines themselves are measured exactly.
    fn name_width(&self, id: PhraseId) -> f64 {
        let own = self.layout.document.phrases.nameable.get(&id).and_then(|it| it.program_name.as_ref());
        self.metrics.space * own.map_or(3.0, |name| name.len() as f64 * 1.5)
    }

    pub(super) fn choose_names(&mut self) -> Result<()> {
        let document = &self.layout.document;
        let (count, mut uses) = (document.phrases.count(), vec![0_u32; document.phrases.count()]);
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
        shown.iter().for_each(|id| uses[id.0 as usize] += 1);
        for id in (0..count).rev() {
            let weight = uses[id].min(2);
            document
                .phrases
                .pieces(PhraseId(id as u32))
                .iter()
                .filter_map(Piece::phrase)
                .for_each(|part| uses[part.0 as usize] = uses[part.0 as usize].saturating_add(weight));
        }
        self.measure(&uses, f64::INFINITY);
        if self.metrics.width.is_infinite() {
            return crate::render::check_size(self.layout.document.characters());
        }
        let is_sheet = self.layout.document.blocks.iter().any(|it| matches!(it, Block::Rules(_)));
        for threshold in THRESHOLDS.into_iter().filter(|_| !is_sheet) {
            let is_short = |id: &PhraseId| {
                self.widths[id.0 as usize]
                    <= self.metrics.width * if roots.is_empty() { 1.0 } else { f64::INFINITY }
            };
            let lines_fit =
                shown.iter().all(|id| is_short(id) && self.widths[id.0 as usize] <= self.metrics.width * 3.0);
            if lines_fit && self.all_fit(&roots) {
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
            let (phrases, id) = (&self.layout.document.phrases, PhraseId(index as u32));
            let width = self.width_of(phrases.pieces(id));
            let is_chosen = phrases.nameable.get(&id).is_some_and(|it| {
                let is_noun = it.is_environment || it.program_name.is_some() || it.letter == "F";
                uses >= 2 && width > threshold * if is_noun { 1.6 } else { 6.0 }
                    || threshold.is_finite() && width > self.metrics.width * 3.0
            });
            self.widths.push(width);
            self.namer.chosen.push(is_chosen);
        }
    }

    pub(super) fn name_of(&mut self, id: PhraseId) -> Option<TokenId> {
        self.namer.chosen.get(id.0 as usize).filter(|&&it| it)?;
        if !self.names.contains_key(&id) {
            let nameable = self.layout.document.phrases.nameable.get(&id)?;
            let is_plain =
                |name: &&String| name.len() <= 8 && name.chars().all(|it| it.is_ascii_alphabetic());
            let own = nameable.program_name.as_ref().filter(is_plain).map(|name| name.to_uppercase());
            let stem = own.clone().unwrap_or_else(|| nameable.letter.clone());
            let counter = self.namer.counters.entry(stem.clone()).or_default();
            let text = match own.filter(|name| self.namer.taken.insert(name.clone())) {
                Some(name) => name,
                None => loop {
                    *counter += 1;
                    if self.namer.taken.insert(format!("{stem}{counter}")) {
                        break subscripted(&stem, *counter, self.metrics.ascii);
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
                .filter(|it| self.names.contains_key(&it.0));
            let shorter = extends.map(|(base, added)| vec![Piece::Phrase(base), Piece::Phrase(added)]);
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
