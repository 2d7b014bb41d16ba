//! Evaluation contexts: terms with one hole, as `E ::= [] | E e | v E` declares them.

use super::{SortId, Term, Terms};

/// A sub-term that the hole of a context can stand at, or that is on the way to one.
#[derive(Clone, Copy)]
struct Site {
    term: Term,
    /// The sort of the context that is still to be found inside it.
    sort: SortId,
    /// The site around it, and its position there.
    within: Option<(usize, usize)>,
}

/// The ways to split one term in a context and what is in its hole, the outermost first.
pub(crate) struct Splittings {
    sites: Vec<Site>,
    pending: Vec<usize>,
    latest: usize,
}

impl Splittings {
    pub fn new(term: Term, sort: SortId) -> Splittings {
        Splittings { sites: vec![Site { term, sort, within: None }], pending: vec![0], latest: 0 }
    }

    /// What is in the hole in the next splitting.
    pub fn next_filling(&mut self, terms: &Terms) -> Option<Term> {
        let sorts = &terms.signature.sorts;
        while let Some(index) = self.pending.pop() {
            let Site { term, sort, .. } = self.sites[index];
            let productions = terms.constructor(term).productions.iter().filter(|it| it.0 == sort);
            for (_, wanted) in productions.rev() {
                let Some(position) = wanted.iter().position(|&it| sorts[it].is_context) else { continue };
                let mut parts = terms.parts(term).iter().zip(wanted).enumerate();
                if parts.all(|(at, (&part, &sort))| at == position || terms.is_a(part, sort)) {
                    self.pending.push(self.sites.len());
                    let within = Some((index, position));
                    self.sites.push(Site {
                        term: terms.part(term, position),
                        sort: wanted[position],
                        within,
                    });
                }
            }
            if terms.signature.hole.is_some_and(|hole| sorts[sort].has(hole)) {
                self.latest = index;
                return Some(term);
            }
        }
        None
    }

    /// The context of the latest splitting.
    pub fn context(&self, terms: &mut Terms) -> Option<Term> {
        let mut context = terms.make(terms.signature.hole?, &[]);
        let mut site = self.sites[self.latest];
        while let Some((outer, position)) = site.within {
            site = self.sites[outer];
            context = terms.with_part(site.term, position, context);
        }
        Some(context)
    }
}

impl Terms {
    /// `context[filling]`. `None` if the context does not show its hole.
    pub fn plug(&mut self, mut context: Term, filling: Term) -> Option<Term> {
        let sorts = &self.signature.sorts;
        let is_context =
            |&part: &Term| (0..sorts.len()).any(|it| sorts[it].is_context && self.is_a(part, it));
        let mut path = Vec::new();
        while Some(self.head(context)) != self.signature.hole {
            let position = self.parts(context).iter().position(is_context)?;
            path.push((context, position));
            context = self.part(context, position);
        }
        Some(
            path.into_iter()
                .rfold(filling, |inner, (outer, position)| self.with_part(outer, position, inner)),
        )
    }
}
