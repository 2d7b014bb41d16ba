//! The commands that build trees, package by package.

use std::ops::Range;

use super::Reader;
use super::expand::{Kind, spelled};
use super::flatten::{Flat, Flats};
use crate::base::error::{Error, Result};
use crate::base::source::Snippet;
use crate::proof::plain::{derivation_name, is_dots};

/// bussproofs and ebproof write a tree's steps from the leaves down.
#[derive(Default)]
pub(super) struct Stack {
    /// A step with an empty conclusion only groups its premises, so an entry may hold any number.
    entries: Vec<Vec<usize>>,
    label: Option<Snippet>,
    conditions: Vec<usize>,
    has_no_line: bool,
    last: usize,
}

/// How many premises a bussproofs command takes.
fn arity(name: &str) -> Option<usize> {
    let long = ["UnaryInf", "BinaryInf", "TrinaryInf", "QuaternaryInf", "QuinaryInf"]
        .iter()
        .position(|it| *it == name.trim_end_matches('C'));
    long.or_else(|| ["UI", "BI", "TI", "QI"].iter().position(|it| *it == name.trim_end_matches('C')))
        .map(|it| it + 1)
}

impl Reader<'_> {
    fn label(&mut self, span: Option<Range<usize>>) -> Result<Option<Snippet>> {
        let Some(span) = span else { return Ok(None) };
        let flats = self.flats(span.clone())?;
        let mut label = self.text(&flats, span.start);
        label.text.truncate(label.text.trim_end_matches(':').len());
        Ok(Some(label).filter(|it| !it.text.is_empty()))
    }

    /// A label may hold the side condition, rather than a name.
    pub fn is_side_condition(&self, label: &Snippet) -> bool {
        label.text.contains(['=', '<', '>', '≠']) && self.dialect.is_condition(&label.text)
    }

    fn step(
        &mut self,
        conclusion: &Flats,
        near: usize,
        label: Option<Snippet>,
        premises: Vec<usize>,
        has_bar: bool,
    ) -> usize {
        let text = self.text(conclusion, near);
        let (label, condition) = match label {
            Some(label) if self.is_side_condition(&label) => (None, Some(self.into.add(label, None))),
            label => (label, None),
        };
        let step = self.into.add(text, label);
        let above = |&it: &usize| &self.into.steps[it].text.text;
        let is_citation = premises.iter().map(above).any(|it| derivation_name(it) == Some(it.len()))
            && premises.iter().map(above).all(|it| is_dots(it) || derivation_name(it) == Some(it.len()));
        // A name over a judgment with no bar says that it is derived elsewhere.
        if !is_citation || has_bar {
            self.into.steps[step].has_bar = has_bar || !premises.is_empty();
            premises.into_iter().chain(condition).for_each(|premise| self.into.attach(premise, step));
        }
        step
    }

    fn inference(
        &mut self,
        above: Vec<Range<usize>>,
        below: Range<usize>,
        label: Option<Range<usize>>,
        has_bar: bool,
        out: &mut Flats,
    ) -> Result<usize> {
        let mut premises = Vec::new();
        for span in above {
            let flats = self.flats(span)?;
            premises.extend(self.premises(&flats));
        }
        let (conclusion, label) = (self.flats(below.clone())?, self.label(label)?);
        let step = self.step(&conclusion, below.start, label, premises, has_bar);
        out.push((Flat::Tree(step), below.start));
        Ok(step)
    }

    /// A fraction is a step if its denominator is a judgment, or if it has a step in it.
    pub fn fraction(&mut self, above: Range<usize>, below: Range<usize>, out: &mut Flats) -> Result<()> {
        let (numerator, denominator) = (self.flats(above)?, self.flats(below.clone())?);
        let is_tree = |flats: &Flats| {
            flats.iter().any(|it| matches!(it.0, Flat::Tree(_)))
                || self.dialect.resembles_judgment(&super::text::plain(flats))
        };
        // An undefined macro may hide the judgment's symbol, and such a tree must not pass for prose.
        let unknown = |flats: &Flats| {
            flats.iter().find(|it| it.0 == Flat::Unknown).map(|it| self.tokens[it.1].command())
        };
        let is_hidden = unknown(&denominator).is_some_and(|name| {
            unknown(&numerator)
                .map_or_else(|| super::text::plain(&numerator).is_empty(), |above| above == name)
        });
        if is_tree(&denominator) || is_tree(&numerator) || is_hidden {
            let premises = self.premises(&numerator);
            let step = self.step(&denominator, below.start, None, premises, true);
            out.push((Flat::Tree(step), below.start));
        } else {
            out.extend([numerator, vec![(Flat::Character('/'), below.start)], denominator].concat());
        }
        Ok(())
    }

    /// An `array` with one `\hline` is a step. `rest` starts at its first row.
    pub fn ruled_array(&mut self, rest: &mut Range<usize>, out: &mut Flats) -> Result<()> {
        const LONGEST: usize = 2_000;
        let (mut depth, mut lines) = (0, Vec::new());
        let siblings =
            std::iter::successors(Some(rest.start), |&at| self.closers.get(at).map(|close| close + 1));
        let end = siblings.take_while(|&at| at < rest.end).take(LONGEST).find(|&at| {
            match self.tokens[at].command() {
                "begin array" => depth += 1,
                "end array" => depth -= 1,
                "hline" if depth == 0 => lines.push(at),
                _ => {}
            }
            depth < 0
        });
        if let (Some(end), &[line]) = (end, &lines[..]) {
            self.fraction(rest.start..line, line + 1..end, out)?;
            rest.start = end;
        }
        Ok(())
    }

    /// `Name`, or the value of a key such as `right=Name`.
    fn keyed_label(&self, options: Option<Range<usize>>) -> Option<Range<usize>> {
        let mut rest = options?;
        if !self.tokens[rest.clone()].iter().any(|it| it.is('=')) {
            return Some(rest);
        }
        let mut options = std::iter::from_fn(|| (!rest.is_empty()).then(|| self.until(&mut rest, ',')));
        options.find_map(|mut option| {
            let key = spelled(&self.tokens[self.until(&mut option, '=')]).to_lowercase();
            ["left", "right", "lab", "label", "left label", "right label"]
                .contains(&key.as_str())
                .then_some(option)
        })
    }

    /// Takes so many entries off the stack, and puts on the step that they prove.
    fn reduce(
        &mut self,
        count: usize,
        at: usize,
        below: Range<usize>,
        label: Option<Snippet>,
        has_bar: bool,
    ) -> Result<()> {
        let conclusion = self.flats(below.clone())?;
        if count > self.stack.entries.len() {
            let title = format!(
                "`\\{}` takes {count} premises, and only {} come before it",
                self.tokens[at].command(),
                self.stack.entries.len()
            );
            self.into.faults.push(Error::input(title).at(self.span(at)));
            self.stack.entries = vec![Vec::new()];
            return Ok(());
        }
        let mut premises = self.stack.entries.split_off(self.stack.entries.len() - count).concat();
        premises.append(&mut self.stack.conditions);
        // A stack under some trees, with no line between, holds further premises of the same step.
        let is_stack = self.tokens[below.clone()].iter().take(16).any(|it| it.command() == "dvStack");
        let is_group = !has_bar && (is_stack || super::text::plain(&conclusion).is_empty());
        let entry = if is_group {
            [premises, self.premises(&conclusion)].concat()
        } else {
            vec![self.step(&conclusion, below.start, label, premises, has_bar)]
        };
        self.stack.entries.push(entry);
        Ok(())
    }

    pub fn end_stack(&mut self, command: &str, out: &mut Flats) {
        if !["end prooftree", "end prooftree*", "DisplayProof", "DP", ""].contains(&command) {
            return;
        }
        let Stack { entries, last, .. } = std::mem::take(&mut self.stack);
        if entries.len() > 1 {
            let title = format!("this tree ends with {} parts that no step joins", entries.len());
            return self.into.faults.push(Error::input(title).at(self.span(last)));
        }
        out.extend(entries.concat().into_iter().map(|step| (Flat::Tree(step), last)));
    }

    /// bussproofs also has `\Axiom$left \fCenter right$`.
    fn sequent(&self, rest: &mut Range<usize>) -> Range<usize> {
        if self.take(rest, '$') { self.until(rest, '$') } else { self.argument(rest) }
    }

    pub fn tree_command(&mut self, at: usize, rest: &mut Range<usize>, out: &mut Flats) -> Result<()> {
        let name = self.tokens[at].command();
        match name {
            "frac" | "dfrac" | "tfrac" | "cfrac" => {
                let (_, above, below) = (self.optional(rest), self.argument(rest), self.argument(rest));
                self.fraction(above, below, out)?;
            }
            "genfrac" => {
                let [.., above, below] = [(); 6].map(|()| self.argument(rest));
                self.fraction(above, below, out)?;
            }
            "overline" => {
                let below = self.flats(self.argument(rest))?;
                if self.dialect.resembles_judgment(&super::text::plain(&below)) {
                    out.push((Flat::Tree(self.step(&below, at, None, Vec::new(), true)), at));
                } else {
                    out.extend(below);
                }
            }
            "AxiomC" | "AXC" | "Axiom" | "AX" | "hypo" | "Hypo" => {
                let inside = if name == "hypo" {
                    (self.optional(rest), self.argument(rest)).1
                } else {
                    self.sequent(rest)
                };
                let outer = std::mem::take(&mut self.stack);
                let flats = self.flats(inside)?;
                let entry = self.premises(&flats);
                self.stack = Stack { last: at, ..outer };
                self.stack.entries.push(entry);
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => match self.label(Some(self.argument(rest)))? {
                Some(label) if self.is_side_condition(&label) => {
                    self.stack.conditions.push(self.into.add(label, None))
                }
                label => self.stack.label = label.or(self.stack.label.take()),
            },
            "noLine" => self.stack.has_no_line = true,
            "DisplayProof" | "DP" => self.end_stack(name, out),
            _ if let Some(count) = arity(name) => {
                let (label, has_bar) =
                    (self.stack.label.take(), !std::mem::take(&mut self.stack.has_no_line));
                self.stack.last = at;
                self.reduce(count, at, self.sequent(rest), label, has_bar)?;
            }
            "ellipsis" => {
                self.argument(rest);
                let label = Snippet { text: "?".to_owned(), span: self.span(at), verbatim: false };
                self.reduce(1, at, self.argument(rest), Some(label), true)?;
            }
            "infer" | "Infer" | "deduce" | "inferrule" | "inference" => self.infer(at, rest, out)?,
            "prftree" | "prfsummary" | "prfbyaxiom" | "prfaxiom" | "prfassumption" => {
                let options: Vec<_> =
                    std::iter::from_fn(|| self.optional(rest)).map(|it| spelled(&self.tokens[it])).collect();
                let options: Vec<_> = options.iter().flat_map(|it| it.split(',')).map(str::trim).collect();
                let labels = options
                    .iter()
                    .filter(|it| ["r", "l", "rule", "label", "by", "by rule"].contains(it))
                    .count()
                    + usize::from(name == "prfbyaxiom");
                let label = (0..labels).map(|_| self.argument(rest)).collect::<Vec<_>>().into_iter().next();
                let mut groups: Vec<_> =
                    std::iter::from_fn(|| self.has_group(rest).then(|| self.argument(rest))).collect();
                let below = groups.pop().unwrap_or(at..at);
                let step = self.inference(
                    groups,
                    below,
                    label,
                    name != "prfassumption" && !options.contains(&"noline"),
                    out,
                )?;
                self.into.steps[step].is_hole |= name == "prfsummary";
            }
            _ => out.push((Flat::Unknown, at)),
        }
        Ok(())
    }

    /// Three packages define `\infer`: ebproof's has a count, and mathpartir's has its premises first.
    fn infer(&mut self, at: usize, rest: &mut Range<usize>, out: &mut Flats) -> Result<()> {
        let (name, is_starred) = (self.tokens[at].command(), self.take(rest, '*'));
        let (options, first) = (self.optional(rest), self.argument(rest));
        let is_digits =
            self.tokens[first.clone()].iter().all(|it| matches!(it.kind, Kind::Character('0'..='9')));
        if let Some(count) = spelled(&self.tokens[first.clone()])
            .parse()
            .ok()
            .filter(|_| is_digits && name.len() == "infer".len())
        {
            let has_bar = !options.clone().is_some_and(|it| spelled(&self.tokens[it]).contains("no rule"));
            let own = self.optional(rest).or_else(|| {
                self.keyed_label(options.filter(|it| self.tokens[it.clone()].iter().any(|it| it.is('='))))
            });
            let label = self.label(own)?;
            self.stack.last = at;
            return self.reduce(count, at, self.argument(rest), label, has_bar);
        }
        let uses = |package: &str| self.expanded.packages.iter().any(|it| it == package);
        let label = self.keyed_label(options.clone());
        let has_keys = label.is_some() && label != options;
        let second = self.argument(rest);
        if name == "deduce" || name == "infer" && !has_keys && (uses("proof") || !uses("mathpartir")) {
            let step = self.inference(vec![second], first, options, name != "deduce", out)?;
            self.into.steps[step].is_hole |= is_starred;
        } else {
            let label = if name == "inference" { options.or_else(|| self.optional(rest)) } else { label };
            self.inference(vec![first], second, label, true, out)?;
        }
        Ok(())
    }
}
