//! Finding the binders that a rule must keep apart from the names around them.

use super::{Compiler, Unwritten, Use};
use crate::base::error::Result;
use crate::rules::{Condition, Expr, Opening, Requirement};
use crate::syntax::Parsed;
use crate::term::{Head, NameKinds, Relation, Term, Terms, Visit};

impl Compiler<'_> {
    /// A condition for each name of these kinds that the conclusion's inputs bind, and that a premise
    /// puts in a context which could capture it, or says is new.
    pub(in crate::load) fn openings(
        &mut self,
        inputs: &[Term],
        premises: &[Term],
        kinds: NameKinds,
        parsed: &Parsed,
    ) -> Result<Vec<Unwritten>> {
        let forms = inputs.iter().flat_map(|&input| self.terms.sub_terms(input));
        let mut names: Vec<_> = forms.flat_map(|it| binders(it, self.terms)).collect();
        names.sort_unstable();
        names.dedup();
        let mut all = Vec::new();
        for name in names {
            let own =
                self.terms.declared_sort(name).map_or(0, |it| self.terms.signature.sorts[it].name_kinds());
            if own & kinds != 0 && premises.iter().any(|&it| needs_new(it, name, own, self.terms)) {
                all.extend(self.opening(name, inputs, parsed)?);
            }
        }
        Ok(all)
    }

    /// `None` where renaming the binder would change some other part of the conclusion too.
    fn opening(&mut self, name: Term, inputs: &[Term], parsed: &Parsed) -> Result<Option<Unwritten>> {
        let inputs = self.terms.sequence(inputs, Term::NIL);
        let mut written = Vec::new();
        let rest = self.terms.rewrite(inputs, |terms, term| {
            if binders(term, terms).contains(&name) {
                written.push(term);
                return Visit::Done(Term::NIL);
            }
            Visit::parts(term)
        });
        let own: Vec<_> = written.iter().flat_map(|&it| self.terms.metavariables(it)).collect();
        let is_plain = |it| self.terms.head(it).is_constructor() || self.terms.head(it) == Head::META;
        if !written.iter().all(|&form| self.terms.sub_terms(form).all(is_plain))
            || self.terms.metavariables(rest).any(|it| own.contains(&it))
        {
            return Ok(None);
        }
        let opening = Opening {
            name: self.slot(name),
            forms: self.all(&written, Use::Value, parsed)?,
            slots: own.into_iter().map(|it| self.slot(it)).collect(),
            given: self.variables.len(),
        };
        let around: Vec<_> = self.terms.metavariables(rest).chain(written).collect();
        let call = [self.terms.symbol("fv"), self.terms.sequence(&around, Term::NIL)];
        let test = [self.terms.symbol(Relation::NotIn.text()), name, self.terms.make(Head::CALL, &call)];
        Ok(Some(Unwritten {
            requirement: Requirement::Condition(Expr::Opens(Box::new(opening))),
            source: self.terms.make(Head::INFIX, &test),
        }))
    }
}

fn binders(form: Term, terms: &Terms) -> Vec<Term> {
    terms.constructor(form).binds.iter().map(|bind| terms.part(form, bind.0)).collect()
}

fn needs_new(premise: Term, name: Term, kinds: NameKinds, terms: &Terms) -> bool {
    if let Condition::Relates { relation: Relation::NotIn, left, .. } = Condition::of(premise, terms) {
        return left == name;
    }
    let is_context_with_name = |&place: &Term| {
        let mut parts = terms.sub_terms(place);
        let sort = parts.find_map(|it| {
            terms.declared_sort(it).filter(|&it| terms.signature.sorts[it].environment.is_some())
        });
        sort.is_some_and(|sort| terms.signature.free_kinds(sort) & kinds != 0)
            && terms.metavariables(place).any(|it| it == name)
    };
    terms.parts(premise).iter().any(is_context_with_name)
}
