//! A derivation's name alone over a bar. It is that bar's premise, or stands for the whole step.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::flat::{Edge, Flat, FlatKind};
use crate::proof::marks::is_derivation_name;
use crate::proof::{StepId, plain_name};

/// How many flats before its `=` or `:` a derivation's name may start.
const LONGEST_NAME: usize = 24;

/// For each name, the conclusions of the derivations that have it.
type Conclusions = FxHashMap<String, FxHashSet<String>>;

impl Reader<'_, '_, '_> {
    /// Makes such a step a leaf that cites the derivation, if that concludes the same, and a hole if
    /// there is none. The checker sees whether a citation holds.
    pub(super) fn cite_names(&mut self, document: &[Flat]) {
        let mut pending: Vec<_> = document.iter().filter_map(Flat::tree).collect();
        let mut conclusions = None;
        while let Some(step) = pending.pop() {
            let steps = &self.forest.steps;
            pending.extend(&steps[step].premises);
            let [mark] = steps[step].premises[..] else { continue };
            if !steps[mark].is_bare() || !is_derivation_name(&steps[mark].text.text) {
                continue;
            }
            let name = steps[mark].text.clone();
            match conclusions.get_or_insert_with(|| self.conclusions(document)).get(&plain_name(&name.text)) {
                None => self.forest.steps[step].is_hole = true,
                Some(all) if all.contains(&self.conclusion(step)) => {
                    self.forest.steps[step].name.get_or_insert(name);
                    self.forest.steps[step].has_bar = false;
                }
                Some(_) => continue,
            }
            self.forest.steps[step].premises.clear();
            self.forest.pass_over(mark);
        }
    }

    fn conclusion(&self, step: StepId) -> String {
        self.forest.steps[step].text.text.replace(' ', "")
    }

    fn conclusions(&self, document: &[Flat]) -> Conclusions {
        let mut all = Conclusions::default();
        for step in StepId::all(&self.forest.steps) {
            if let Some(name) = &self.forest.steps[step].name {
                all.entry(plain_name(&name.text)).or_default().insert(self.conclusion(step));
            }
        }
        // The roots have no names yet, so these are taken from the text before them.
        let mut name = None;
        for (at, flat) in document.iter().enumerate() {
            if flat.is_one_of("=:") {
                let near = &document[at.saturating_sub(LONGEST_NAME)..at];
                let ends_display = |it: &Flat| {
                    matches!(
                        it.kind,
                        FlatKind::Edge(Edge::CloseDisplay | Edge::DoubleDollar | Edge::End)
                            | FlatKind::NewRow
                    )
                };
                let before = self.text(near.rsplit(ends_display).next().unwrap_or(near), flat.token);
                let word =
                    before.as_str().rsplit(|it: char| !it.is_alphanumeric() && !"_'".contains(it)).next();
                if let Some(word) = word.filter(|it| is_derivation_name(it)).map(plain_name) {
                    all.entry(word.clone()).or_default();
                    name = Some(word);
                }
            } else if let Some(step) = flat.tree()
                && let Some(name) = name.take()
            {
                all.entry(name).or_default().insert(self.conclusion(step));
            }
        }
        all
    }
}
