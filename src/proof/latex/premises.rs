//! The premises over one bar, however much or little space their author has put between them.

use super::Reader;
use super::flat::{Flat, Text};
use super::row::{Part, Row};
use crate::proof::StepId;
use crate::proof::labels::bare;

/// Each place to cut a row of crowded premises costs a parse, so a longer row is not cut.
const LONGEST_CROWDED: usize = 300;
/// Into how many pieces wide spaces may have cut one judgment.
const MOST_PIECES: usize = 20;

impl Reader<'_, '_, '_> {
    /// Premises with only a comma or a thin space between them, if that is what the text is.
    fn crowded(&self, text: &Text) -> Option<Vec<Text>> {
        if !may_be_several(text.as_str())
            || text.as_str().len() > LONGEST_CROWDED
            || text.refused.is_some()
            || self.is_whole(text.as_str())
        {
            return None;
        }
        let mut rest = text.snippet.clone();
        let mut premises = Vec::new();
        while !rest.text.is_empty() {
            let inner_cuts = rest.text.rmatch_indices([',', ' ']).map(|(at, _)| at);
            let mut cuts = std::iter::once(rest.text.len()).chain(inner_cuts);
            let cut = cuts.find(|&cut| cut > 0 && self.is_whole(&rest.text[..cut]))?;
            premises.push(Text {
                snippet: rest.narrowed(|it| it[..cut].trim_end_matches([',', ' '])),
                refused: None,
            });
            rest = rest.narrowed(|it| it[cut..].trim_start_matches([',', ' ']));
        }
        (!premises.is_empty()).then_some(premises)
    }

    /// The steps over one bar.
    pub fn premises(&mut self, flats: &[Flat]) -> Vec<StepId> {
        let mut steps = Vec::<StepId>::new();
        let mut parts = self.attach_labels(self.parts(flats), Row::Premises).into_iter().peekable();
        while let Some(part) = parts.next() {
            let mut text = match part {
                Part::Tree(step) => {
                    steps.push(step);
                    continue;
                }
                Part::Text { text, .. } if text.as_str() == "," && text.refused.is_none() => continue,
                Part::Text { text, .. } => text,
            };
            // A premise with no bar may have its rule's name in brackets after it.
            if let Some(&leaf) = steps.last()
                && text.as_str().starts_with(['(', '['])
                && self.forest.dialect.is_rule_name(bare(text.as_str()))
                && text.as_str().ends_with([')', ']'])
                && !matches!(parts.peek(), Some(Part::Text { text, .. }) if !self.is_whole(text.as_str()))
            {
                self.label(leaf, &text);
                continue;
            }
            // A wide space inside a judgment leaves pieces, which are rejoined.
            for _ in 0..MOST_PIECES {
                match parts.next_if(|next| matches!(next, Part::Text { .. }) && !self.is_whole(text.as_str()))
                {
                    Some(Part::Text { text: next, .. }) => text.join(&next),
                    _ => break,
                }
            }
            text.snippet.truncate(text.as_str().trim_end_matches(',').len());
            let dots = steps.pop_if(|above| self.forest.steps[*above].text.text == "⋮");
            for text in self.crowded(&text).unwrap_or_else(|| vec![text]) {
                let step = self.add(text);
                dots.into_iter().for_each(|dots| self.forest.attach(dots, step));
                steps.push(step);
            }
        }
        steps
    }
}

/// Two premises have two signs or relations, unless one is in words or is a derivation's name.
fn may_be_several(text: &str) -> bool {
    // After a turnstile, arrows and colons belong to types.
    let signs = if text.contains('⊢') {
        "⊢⇓∈∉=≠≤≥<>⋮"
    } else {
        "⊢⇓∈∉=≠≤≥<>⋮→⇒↦:"
    };
    text.matches(|it| signs.contains(it)).count() > 1 || text.contains(" is ") || text.contains(['D', '𝒟'])
}
