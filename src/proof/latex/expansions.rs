//! Expanding a proof's macros once, however many languages it is read in.

use std::sync::{Arc, Mutex, PoisonError};

use super::Region;
use super::expand::{Expanded, MacroSources, expand};
use crate::base::error::Result;
use crate::base::source::Source;

/// Those of one proof. Clones share them.
#[derive(Clone)]
pub(crate) struct Expansions {
    macros: MacroSources,
    known: Arc<Mutex<Vec<Expansion>>>,
}

/// In Markdown, the language has a say in which parts are LaTeX and which marks are blanked.
struct Expansion {
    source: Source,
    regions: Vec<Region>,
    result: Result<Arc<Expanded>>,
}

impl Expansions {
    pub fn new(macros: MacroSources) -> Expansions {
        Expansions { macros, known: Arc::default() }
    }

    pub(in crate::proof) fn looks_above(&self) -> bool {
        self.macros.looks_above
    }

    pub(super) fn of(&self, source: &Source, regions: &[Region]) -> Result<Arc<Expanded>> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(same) = known.iter().find(|it| it.regions == regions && it.source.text() == source.text())
        {
            return same.result.clone();
        }
        let result = expand(source, regions, &self.macros).map(Arc::new);
        known.push(Expansion { source: source.clone(), regions: regions.to_vec(), result: result.clone() });
        result
    }
}
