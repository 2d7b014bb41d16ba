//! The commands that take a whole step at once: fractions, ruled tables, and most packages.

use std::ops::Range;

use super::Reader;
use super::arguments::Tokens;
use super::flat::{Edge, Flat, FlatKind, Refusal, Text, push_text};
use crate::base::error::Result;
use crate::proof::marks::{is_derivation_name, is_dots};
use crate::proof::{CommandFamily, StepId};

/// The keys of mathpartir and ebproof whose values are printed beside the bar.
const LABEL_KEYS: [&str; 8] =
    ["left", "right", "lab", "label", "left label", "right label", "before", "after"];
/// Their other keys.
const STYLE_KEYS: &str = "width,narrower,vcenter,sep,flushleft,center,rewrite,myfraction,fraction,leftskip,rightskip,\
    vdots,style,rule style,rule margin,rule thickness,rule separation,rule dash length,rule dash space,rule code,\
    separation,template,left template,right template,label separation,left label template,right label template,\
    label axis,simple,no rule,double,dashed,proof style,reduce,vskip,leftstyle,rightstyle";
/// Each of these options of prftree gives it one more argument, which is a label.
const PRFTREE_LABELS: [&str; 8] = ["r", "l", "rule", "label", "by", "by rule", "right", "left"];

/// A step as a command gives it, not yet read.
#[derive(Default)]
struct Arguments {
    above: Vec<Range<usize>>,
    below: Range<usize>,
    labels: Vec<Range<usize>>,
    line: Line,
}

/// What is drawn between the premises and the conclusion.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Line {
    #[default]
    Bar,
    Dots,
    Nothing,
}

impl Reader<'_, '_, '_> {
    /// Reads a step, if the token is a command that makes one.
    pub fn tree_command(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let name = tokens.all[token].command();
        let arguments = match name {
            "frac" | "dfrac" | "tfrac" | "cfrac" | "genfrac" => {
                self.skip_arguments(if name == "genfrac" { 4 } else { 0 }, rest);
                let above = tokens.argument(rest);
                self.fraction(above, tokens.argument(rest), token, out)?;
                if let Some(step) = out.last().and_then(Flat::tree) {
                    self.drawn_by(step, CommandFamily::Other, token..rest.start);
                }
                return Ok(true);
            }
            "overline" => {
                self.overline(token, rest, out)?;
                return Ok(true);
            }
            "infer" | "Infer" if self.is_counted(rest.clone()) => return Ok(false),
            "infer" | "Infer" | "deduce" | "inferrule" => self.infer(name, rest),
            "inference" | "infrule" | "trfrac" | "infax" => {
                tokens.take(rest, '*');
                let mut labels = Vec::from_iter(tokens.optional(rest));
                let above = if name == "infax" { Vec::new() } else { vec![tokens.argument(rest)] };
                let below = tokens.argument(rest);
                if name == "inference" {
                    labels.extend(tokens.optional(rest));
                }
                Arguments { above, below, labels, line: Line::Bar }
            }
            "prfStackPremises" => {
                while let Some(premise) = tokens.group(rest) {
                    self.flatten(premise, out)?;
                    out.push(Flat { kind: FlatKind::NewRow, token });
                }
                return Ok(true);
            }
            "prftree"
            | "prfsummary"
            | "prfbyaxiom"
            | "prfaxiom"
            | "prfassumption"
            | "prfboundedassumption" => self.prftree(name, rest),
            _ => return Ok(false),
        };
        let is_conclusion_first = arguments.above.first().is_some_and(|it| it.start > arguments.below.start);
        let family = match name {
            "infer" | "deduce" if is_conclusion_first => CommandFamily::Proof,
            "infer" | "inferrule" => CommandFamily::Mathpartir,
            _ => CommandFamily::Other,
        };
        let mut premises = Vec::new();
        for range in arguments.above {
            premises.extend(self.premises_in(range)?);
        }
        let conclusion = self.conclusion_in(arguments.below, token)?;
        let labels = self.texts_of(arguments.labels, token)?;
        let step = self.step(conclusion, premises, &labels, arguments.line);
        self.drawn_by(step, family, token..rest.start);
        out.push(Flat { kind: FlatKind::Tree(step), token });
        Ok(true)
    }

    pub fn text_of(&mut self, range: Range<usize>, near: usize) -> Result<Text> {
        let flats = self.flats(range)?;
        Ok(self.text(&flats, near))
    }

    pub fn conclusion_in(&mut self, range: Range<usize>, near: usize) -> Result<Text> {
        let flats = self.flats(range)?;
        Ok(self.text(&self.with_relations(&flats), near))
    }

    pub fn premises_in(&mut self, range: Range<usize>) -> Result<Vec<StepId>> {
        let flats = self.flats(range)?;
        Ok(self.premises(&self.with_relations(&flats)))
    }

    pub fn texts_of(&mut self, ranges: Vec<Range<usize>>, near: usize) -> Result<Vec<Text>> {
        ranges.into_iter().map(|range| self.text_of(range, near)).collect()
    }

    pub fn step(&mut self, conclusion: Text, premises: Vec<StepId>, labels: &[Text], line: Line) -> StepId {
        let step = self.add(conclusion);
        let text_of = |premise: StepId| &self.forest.steps[premise].text;
        let is_mark = |&it: &StepId| is_dots(&text_of(it).text) || is_derivation_name(&text_of(it).text);
        let cited = premises.iter().map(|&it| text_of(it)).find(|it| is_derivation_name(&it.text)).cloned();
        // A name over a judgment with no bar says that it is derived elsewhere.
        if line == Line::Nothing && cited.is_some() && premises.iter().all(is_mark) {
            self.forest.name(step, cited);
            premises.into_iter().for_each(|mark| self.forest.pass_over(mark));
        } else {
            self.forest.steps[step].has_bar = line != Line::Nothing || !premises.is_empty();
            premises.into_iter().for_each(|premise| self.forest.attach(premise, step));
        }
        self.forest.steps[step].is_hole |= line == Line::Dots;
        labels.iter().for_each(|label| self.label(step, label));
        step
    }

    fn push_step(&mut self, above: &[Flat], below: &[Flat], token: usize, out: &mut Vec<Flat>) {
        let premises = self.premises(&self.with_relations(above));
        let step = self.step(self.text(&self.with_relations(below), token), premises, &[], Line::Bar);
        out.push(Flat { kind: FlatKind::Tree(step), token });
    }

    /// A fraction is a step if it has a judgment or a step in it. Any other is a quotient.
    pub fn fraction(
        &mut self,
        above: Range<usize>,
        below: Range<usize>,
        token: usize,
        out: &mut Vec<Flat>,
    ) -> Result<()> {
        let numerator = self.flats(above)?;
        let denominator = self.flats(below)?;
        let dialect = self.forest.dialect;
        let is_work = |flats: &[Flat]| {
            flats.iter().any(Flat::is_tree)
                || dialect.has_mark_or_sign(self.text(flats, token).as_str())
                || self.hidden_judgment(flats).is_some()
        };
        // An undefined macro may hide the judgment's symbol, and such a tree must not pass for a quotient.
        let has_unknown = |flats: &[Flat]| {
            flats.iter().any(|it| {
                matches!(it.kind, FlatKind::Refused(Refusal::UnknownMacro | Refusal::AroundJudgment))
            })
        };
        let is_like_premises = has_unknown(&numerator)
            || !numerator.iter().any(Flat::is_ink)
            || numerator.iter().any(|it| it.kind == FlatKind::Gap);
        // No quotient has nothing over its line.
        let is_axiom = !numerator.iter().any(Flat::is_ink) && denominator.iter().any(Flat::is_ink);
        if is_axiom
            || is_work(&denominator)
            || is_work(&numerator)
            || has_unknown(&denominator) && is_like_premises
        {
            self.push_step(&numerator, &denominator, token, out);
        } else {
            push_text(out, "((", token);
            out.extend(numerator);
            push_text(out, ")/(", token);
            out.extend(denominator);
            push_text(out, "))", token);
        }
        Ok(())
    }

    /// Over a judgment it is an axiom's bar, and over a number or a letter it marks a numeral.
    fn overline(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let below = self.flats(self.tokens.argument(rest))?;
        let text = self.text(&below, token);
        if self.forest.dialect.has_mark_or_sign(text.as_str()) || self.hidden_judgment(&below).is_some() {
            self.push_step(&[], &below, token, out);
            return Ok(());
        }
        if text.as_str().chars().filter(|it| !it.is_ascii_digit()).count() > 1 {
            out.push(Flat { kind: FlatKind::Refused(Refusal::Decoration), token });
        }
        out.extend(below);
        Ok(())
    }

    /// A table with one line across it and a judgment under that is a step.
    pub fn table(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let has_width = self.tokens.all[token].command().ends_with(['*', 'x']);
        self.skip_arguments(usize::from(has_width), rest);
        let preamble = self.tokens.argument(rest);
        let end = self.tokens.closer(token);
        if !(rest.start..rest.end).contains(&end) {
            return Ok(());
        }
        let inside = self.cells(preamble, rest.start..end)?;
        rest.start = end + 1;
        let parts: Vec<_> = inside.split(|it| it.kind == FlatKind::Bar).collect();
        if let [above, below] = parts[..]
            && !below.iter().any(Flat::is_tree)
            && let text = self.text(below, token)
            && (self.forest.dialect.has_sign(text.as_str())
                || self.forest.dialect.looks_like_work(text.as_str())
                || self.hidden_judgment(below).is_some()
                || self.tokens.all[token].command() == "begin array"
                    && self.forest.dialect.has_mark(text.as_str()))
        {
            self.push_step(above, below, token, out);
            return Ok(());
        }
        let is_ruled = parts.len() > 1;
        out.extend(inside);
        if is_ruled {
            out.push(Flat { kind: FlatKind::Edge(Edge::Paragraph), token });
        }
        Ok(())
    }

    /// The labels in some options: each `right=Name`, or all of the text if it has no keys.
    pub fn option_labels(&self, options: Option<Range<usize>>) -> OptionLabels {
        let Some(options) = options else { return OptionLabels::Plain(Vec::new()) };
        let mut labels = Vec::new();
        let mut has_keys = false;
        let mut rest = options.clone();
        while !rest.is_empty() {
            let option = self.tokens.until(&mut rest, ',');
            let mut value = option.clone();
            let key = self.tokens.until(&mut value, '=');
            let has_value = key.end < option.end;
            let key = self.tokens.spelled(&key);
            if has_value && LABEL_KEYS.contains(&key.to_lowercase().as_str()) {
                has_keys = true;
                labels.push(value);
            } else if STYLE_KEYS.split(',').any(|it| it == key) {
                has_keys = true;
            } else {
                labels.push(option);
            }
        }
        if has_keys { OptionLabels::Keyed(labels) } else { OptionLabels::Plain(vec![options]) }
    }

    /// proof.sty's `\infer` has its conclusion first, and mathpartir's has it last.
    fn infer(&self, name: &str, rest: &mut Range<usize>) -> Arguments {
        let is_starred = self.tokens.take(rest, '*');
        self.tokens.take(rest, '=');
        let options = self.option_labels(self.tokens.optional(rest));
        let first = self.tokens.argument(rest);
        let second = self.tokens.argument(rest);
        let uses = |package: &str| self.expanded.packages.iter().any(|it| it == package);
        let is_plain = matches!(options, OptionLabels::Plain(_));
        let labels = options.into_ranges();
        let is_conclusion_first =
            is_plain && (uses("proof") || !uses("mathpartir") && !self.has_premises_first);
        let line = match name {
            "deduce" => Line::Nothing,
            "infer" if is_conclusion_first && is_starred => Line::Dots,
            "infer" if is_conclusion_first => Line::Bar,
            _ => return Arguments { above: vec![first], below: second, labels, line: Line::Bar },
        };
        Arguments { above: vec![second], below: first, labels, line }
    }

    fn prftree(&self, name: &str, rest: &mut Range<usize>) -> Arguments {
        self.tokens.skip_angled(rest);
        let options: Vec<_> =
            std::iter::from_fn(|| self.tokens.optional(rest)).map(|it| self.tokens.spelled(&it)).collect();
        let options: Vec<_> = options.iter().flat_map(|it| it.split(',')).map(str::trim).collect();
        let count = options.iter().filter(|it| PRFTREE_LABELS.contains(it)).count()
            + usize::from(name == "prfbyaxiom");
        let labels = (0..count).map(|_| self.tokens.argument(rest)).collect();
        let mut above: Vec<_> = std::iter::from_fn(|| self.tokens.group(rest)).collect();
        let below = above.pop().unwrap_or_default();
        let line = if name == "prfsummary" || options.contains(&"summary") {
            Line::Dots
        } else if name.ends_with("assumption") || options.contains(&"noline") {
            Line::Nothing
        } else {
            Line::Bar
        };
        Arguments { above, below, labels, line }
    }
}

/// Whether some `\infer` starts with nothing or with another, as no conclusion does.
pub(super) fn has_premises_first(tokens: &Tokens) -> bool {
    let is_infer = |at: &usize| tokens.all[*at].command() == "infer";
    (0..tokens.all.len()).filter(is_infer).any(|at| {
        let mut rest = at + 1..tokens.all.len();
        tokens.optional(&mut rest);
        tokens.group(&mut rest).is_some_and(|first| tokens.peek(&first).is_none_or(|it| is_infer(&it)))
    })
}

pub(super) enum OptionLabels {
    Plain(Vec<Range<usize>>),
    Keyed(Vec<Range<usize>>),
}

impl OptionLabels {
    pub fn into_ranges(self) -> Vec<Range<usize>> {
        let (OptionLabels::Plain(ranges) | OptionLabels::Keyed(ranges)) = self;
        ranges
    }
}
