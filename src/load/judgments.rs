//! From declared judgments to their constructors and notations.

use super::file::{JudgmentDeclaration, Wording};
use super::mistakes::fault;
use super::table::Table;
use super::template::{Template, TemplateHole};
use crate::base::error::Result;
use crate::base::search::Signs;
use crate::base::span::Snippet;
use crate::syntax::{Element, Family, Notation, Origin, PUNCTUATION, Shape, Takes};
use crate::term::{Constructor, Head};

/// A judgment's constructor, and its places as one declaration has them.
#[derive(Clone)]
pub(super) struct KnownJudgment {
    pub head: Head,
    pub template: Template,
    /// In order.
    pub outputs: Vec<usize>,
}

impl Table<'_> {
    /// `origin` says whether proofs may hold it, or only a strategy's rules.
    pub fn add_judgment(
        &mut self,
        declaration: &JudgmentDeclaration,
        origin: Origin,
    ) -> Result<KnownJudgment> {
        let template = Template::parse(&declaration.template, &self.sorts.signature)?;
        if template
            .holes
            .iter()
            .any(|hole| hole.repeat.is_some() || self.syntax.written_sorts[hole.sort].is_some())
        {
            let help = "for several terms, declare a sort such as `Δ ::= list \"A\"`";
            return Err(fault(&declaration.template, "each place of a judgment is one term", help));
        }
        let mut outputs: Vec<_> =
            declaration.outputs.iter().map(|name| template.hole_named(name)).collect::<Result<_>>()?;
        outputs.sort_unstable();
        outputs.dedup();
        let judgment = KnownJudgment { head: self.head_for(&template, &outputs), template, outputs };
        let places = (0..judgment.template.holes.len()).map(Shape::Hole).collect();
        let notation =
            self.notation(Family::Judgment, &judgment.template, Shape::Node(judgment.head, places));
        self.add_wording(&declaration.template, Notation { origin, ..notation });
        for wording in &declaration.wordings {
            let notation = self.wording(wording, &judgment)?;
            self.add_wording(&wording.template, Notation { origin, prints: wording.prints, ..notation });
        }
        Ok(judgment)
    }

    /// Judgments that are written alike are one, unless no term can be an input of both.
    fn head_for(&mut self, template: &Template, outputs: &[usize]) -> Head {
        let alike: Vec<_> =
            self.judgments.iter().filter(|it| it.template.is_written_like(template)).collect();
        let is_same = |other: &&&KnownJudgment| {
            template.holes.iter().zip(&other.template.holes).enumerate().all(|(place, (own, other))| {
                self.syntax.families[own.sort] == self.syntax.families[other.sort]
                    && (outputs.contains(&place) || self.sorts.signature.overlap(own.sort, other.sort))
            })
        };
        if let Some(same) = alike.iter().find(is_same) {
            return same.head;
        }
        let twins: Vec<_> = alike.iter().map(|it| it.head).collect();
        let mut parameters = self.sorts.parameters(template);
        parameters.iter_mut().zip(&template.holes).for_each(|(parameter, hole)| parameter.sort = hole.sort);
        let head = self.sorts.add_constructor(Constructor {
            parameters,
            twins: twins.clone(),
            ..Constructor::default()
        });
        twins.iter().for_each(|twin| self.sorts.signature.constructors[twin.index()].twins.push(head));
        self.judgments.push(KnownJudgment { head, template: template.clone(), outputs: outputs.to_vec() });
        head
    }

    /// An environment that a wording leaves out is empty.
    fn wording(&self, wording: &Wording, judgment: &KnownJudgment) -> Result<Notation> {
        let template = Template::parse(&wording.template, &self.sorts.signature)?;
        let place = |hole: &TemplateHole| {
            let written =
                template.hole_named(&Snippet::new(hole.name.clone(), wording.template.span.clone()));
            match (&wording.given, written, self.sorts.signature.sorts[hole.sort].environment) {
                (Some((name, value)), ..) if name.text == hole.name => self.shape(value, &template, false),
                (_, Err(_), Some(environment)) => Ok(Shape::constant(environment.empty)),
                (_, written, _) => written.map(Shape::Hole),
            }
        };
        let places = judgment.template.holes.iter().map(place).collect::<Result<_>>()?;
        Ok(self.notation(Family::Judgment, &template, Shape::Node(judgment.head, places)))
    }

    fn add_wording(&mut self, text: &Snippet, notation: Notation) {
        if self
            .syntax
            .notations
            .iter()
            .any(|it| it.shape == notation.shape && it.written().eq(notation.written()))
        {
            return;
        }
        // Twins are written alike on purpose, so they are not looked at for ambiguity.
        let has_twins =
            notation.shape.head().is_some_and(|it| !self.sorts.signature.constructor(it).twins.is_empty());
        let span = if has_twins { None } else { Some(text.span.clone()) };
        self.syntax.notations.push(Notation { span, ..notation });
    }

    /// Adds `t →* v` for each wording of a judgment that takes small steps.
    pub fn add_traces(&mut self, judgment: &KnownJudgment) {
        let wordings = self.syntax.notations.iter().filter(|it| it.shape.head() == Some(judgment.head));
        for mut trace in wordings.cloned().collect::<Vec<_>>() {
            let Some(at) = trace.arrow(&judgment.outputs) else { continue };
            let Element::Token(arrow) = &trace.elements[at] else { continue };
            trace.elements[at] = Element::Token(self.syntax.spellings.add_starred(arrow));
            trace.shape = Shape::Node(Head::TRACE, vec![trace.shape]);
            // A rule file may have a judgment of its own that is written so.
            let is_declared = |it: &Notation| {
                it.written().eq(trace.written())
                    && (it.shape == trace.shape || it.shape.head() != Some(Head::TRACE))
            };
            if !self.syntax.of_family(Family::Judgment).any(|(_, it)| is_declared(it)) {
                self.syntax.notations.push(Notation { span: None, ..trace });
            }
        }
    }

    /// Brackets and commas count only for a judgment that has nothing else, as `{P} c {Q}` has not.
    pub fn judgment_marks(&self) -> Signs {
        let mut marks = Vec::new();
        for (_, notation) in
            self.syntax.of_family(Family::Judgment).filter(|it| it.1.origin != Origin::RulesOnly)
        {
            let has_sign = notation.tokens().any(|it| !PUNCTUATION.contains(it));
            let tokens = notation.tokens().filter(|it| !has_sign || !PUNCTUATION.contains(it));
            marks.extend(tokens.flat_map(|token| self.syntax.spellings.all(token)));
        }
        Signs::new(marks)
    }

    pub fn contested_marks(&self) -> Vec<String> {
        let mut marks = Vec::new();
        for (_, notation) in self.syntax.of_family(Family::Judgment) {
            for pair in notation.written().zip(notation.written().skip(1)) {
                if let (Element::Hole(hole), Element::Token(token)) = pair
                    && let Takes::Term { family, .. } = notation.holes[*hole].takes
                    && !self.syntax.can_be_empty(family)
                    && !marks.contains(token)
                    && self.syntax.runs_into(family, token)
                {
                    marks.push(token.clone());
                }
            }
        }
        marks
    }
}
