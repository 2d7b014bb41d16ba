//! From flattened LaTeX to steps: telling premises, labels and legends apart.

use super::Reader;
use super::flatten::Flat;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::proof::plain::{definition, derivation_name, heading, is_broken, is_dots, join};

/// The characters, with a space wherever TeX would show words apart.
pub(super) fn plain(flats: &[(Flat, usize)]) -> String {
    let (mut text, mut is_boundary) = (String::new(), false);
    for (flat, _) in flats {
        match *flat {
            Flat::Character(character) => {
                let is_word = |it: char| it.is_ascii_alphanumeric() || it == '#';
                if std::mem::take(&mut is_boundary)
                    && text.ends_with(is_word)
                    && is_word(character)
                    && text.matches('"').count().is_multiple_of(2)
                {
                    text.push(' ');
                }
                text.push(character);
            }
            Flat::Space | Flat::Gap if !text.ends_with(' ') => text.push(' '),
            Flat::Boundary | Flat::Edge => is_boundary = true,
            _ => {}
        }
    }
    let text = if text.contains('"') {
        text
    } else {
        text.replace("``", "\"").replace("''", if text.contains("``") { "\"" } else { "''" })
    };
    text.trim().to_owned()
}

/// Whether text beside a bar is a rule's name.
fn is_label(text: &str) -> bool {
    let name = text
        .trim_end_matches(['!', '.', ',', ':', ' '])
        .trim_start_matches(['(', '[', ' '])
        .trim_start_matches("by ");
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || "-–_ ()[],?".contains(it))
        && name.split(' ').filter(|it| it.len() > 1).count() <= 2;
    (name.starts_with(|it: char| it.is_alphabetic() || it == '?') || text == "!")
        && is_plain
        && derivation_name(text) != Some(text.len())
}

enum Part {
    Text(Snippet),
    Tree(usize),
}

impl Reader<'_> {
    /// The text of a judgment or label, whose broken lines are joined. What is not understood in
    /// it is a fault, and leaves a text that cannot be read either.
    pub fn text(&mut self, flats: &[(Flat, usize)], near: usize) -> Snippet {
        let first = flats.iter().find(|it| {
            matches!(it.0, Flat::Character(character) if character != ' ') || it.0 == Flat::Unknown
        });
        let mut snippet =
            Snippet { text: String::new(), span: self.span(first.map_or(near, |it| it.1)), verbatim: false };
        let mut lines = flats
            .split_inclusive(|it| it.0 == Flat::Character('↩'))
            .map(plain)
            .collect::<Vec<_>>()
            .into_iter()
            .peekable();
        while let Some(mut line) = lines.next() {
            line.extend(lines.next_if(|next| next == "↩"));
            if snippet.text.is_empty() { snippet.text = line } else { join(&mut snippet, &line) }
        }
        if let Some(&(flat, at)) = flats.iter().find(|it| matches!(it.0, Flat::Unknown | Flat::Tree(_))) {
            let name = self.tokens.get(at).map_or("", |it| it.command());
            let error = match flat {
                Flat::Unknown => Error::input(format!("unknown macro `\\{name}` in a derivation")).help(
                    "define it with \\newcommand in this file, or in a file of the same folder".to_owned(),
                ),
                _ => Error::input("a conclusion cannot hold a tree"),
            };
            self.into.faults.push(error.at(self.span(at)));
            self.spoiled.insert(self.into.steps.len());
        }
        snippet
    }

    /// Splits at trees and wide spaces. A run of small spaces is a wide one, outside strings.
    fn parts(&mut self, flats: &[(Flat, usize)], is_prose: bool) -> Vec<Part> {
        let (mut parts, mut start, mut spaces, mut is_quoted, mut is_broken_here) =
            (Vec::new(), 0, 0, false, false);
        for (index, &(flat, at)) in
            flats.iter().enumerate().chain([(flats.len(), &(Flat::Tree(usize::MAX), 0))])
        {
            match flat {
                Flat::Character(' ') => spaces += 1,
                Flat::Character(character) => {
                    let is_escaped = index > 0 && flats[index - 1].0 == Flat::Character('\\');
                    (spaces, is_quoted, is_broken_here) =
                        (0, is_quoted ^ (character == '"' && !is_escaped), character == '↩');
                }
                _ => {}
            }
            let is_gap = flat == Flat::Gap && !is_broken_here
                || spaces == 2 && !is_quoted && flat == Flat::Character(' ');
            if is_gap || matches!(flat, Flat::Tree(_)) {
                let (own, is_blank) = (&flats[start..index], |it: &(Flat, usize)| {
                    !matches!(it.0, Flat::Character(character) if character != ' ') && it.0 != Flat::Unknown
                });
                let known: Vec<_> =
                    own.iter().copied().filter(|it| !is_prose || it.0 != Flat::Unknown).collect();
                parts.extend((!known.iter().all(is_blank)).then(|| Part::Text(self.text(&known, at))));
                parts.extend(if let Flat::Tree(step @ ..usize::MAX) = flat {
                    Some(Part::Tree(step))
                } else {
                    None
                });
                (start, is_quoted) = (index + 1, false);
            }
        }
        self.attach_labels(parts)
    }

    /// Labels stand right of their bars, unless the first thing in the row is one.
    fn attach_labels(&mut self, mut parts: Vec<Part>) -> Vec<Part> {
        let is_name = |it: &Snippet| {
            is_label(&it.text)
                && !self.dialect.resembles_judgment(it.text.trim_end_matches(':'))
                && !(it.text.contains(' ') && self.dialect.is_condition(&it.text))
        };
        let is_left = matches!(&parts[..], [Part::Text(first), Part::Tree(_), ..] if is_name(first));
        if is_left {
            parts.reverse();
        }
        let mut kept = Vec::new();
        for part in parts {
            match (&part, kept.last()) {
                (Part::Text(label), Some(&Part::Tree(step)))
                    if self.into.steps[step].rule.is_none() && is_name(label) =>
                {
                    let name = Snippet {
                        text: label.text.trim_end_matches([':', '.', ',']).to_owned(),
                        ..label.clone()
                    };
                    let labelled = self.into.add(label.clone(), Some(name));
                    self.into.steps[step].rule = self.into.steps[labelled].rule.take();
                    self.into.steps[step].is_hole |= self.into.steps[labelled].is_hole;
                }
                _ => kept.push(part),
            }
        }
        if is_left {
            kept.reverse();
        }
        kept
    }

    fn is_whole(&self, text: &str) -> bool {
        let text = text
            .split_once("::")
            .filter(|it| derivation_name(it.0).is_some())
            .map_or(text, |it| it.1)
            .trim_end_matches(',');
        is_dots(text)
            || derivation_name(text) == Some(text.len())
            || self.dialect.is_judgment(text)
            || self.dialect.is_condition(text)
    }

    /// Premises with only a comma or a thin space between them, if that is what the text is.
    fn crowded(&self, text: &Snippet) -> Option<Vec<Snippet>> {
        // Each place to cut costs a parse.
        const LONGEST: usize = 300;
        if text.text.len() > LONGEST || self.is_whole(&text.text) {
            return None;
        }
        let (mut rest, mut premises) = (text.text.as_str(), Vec::new());
        while !rest.is_empty() {
            let mut cuts = std::iter::once(rest.len()).chain(rest.rmatch_indices([',', ' ']).map(|it| it.0));
            let (premise, after) = rest.split_at(cuts.find(|&cut| cut > 0 && self.is_whole(&rest[..cut]))?);
            premises.push(Snippet { text: premise.trim_end_matches([',', ' ']).to_owned(), ..text.clone() });
            rest = after.trim_start_matches([',', ' ']);
        }
        Some(premises).filter(|it| !it.is_empty())
    }

    /// The steps over one bar. A wide space inside a judgment leaves halves, which are rejoined.
    pub fn premises(&mut self, flats: &[(Flat, usize)]) -> Vec<usize> {
        let (mut steps, mut parts) = (Vec::new(), self.parts(flats, false).into_iter().peekable());
        while let Some(part) = parts.next() {
            let mut text = match part {
                Part::Tree(step) => {
                    steps.push(step);
                    continue;
                }
                Part::Text(text) if text.text == "," => continue,
                Part::Text(text) => text,
            };
            for _ in 0..20 {
                let Some(Part::Text(next)) =
                    parts.next_if(|next| matches!(next, Part::Text(_)) && !self.is_whole(&text.text))
                else {
                    break;
                };
                join(&mut text, &next.text);
            }
            text.text.truncate(text.text.trim_end_matches(',').len());
            let is_under_dots = steps
                .pop_if(|&mut above| {
                    is_dots(&self.into.steps[above].text.text) && self.into.steps[above].text.text == "⋮"
                })
                .is_some();
            for text in self.crowded(&text).unwrap_or_else(|| vec![text]) {
                let step = self.into.add(text, None);
                self.into.steps[step].is_hole = is_under_dots;
                steps.push(step);
            }
        }
        steps
    }

    /// Finds the trees, their names and the legend among the formulas of a document.
    pub fn document(&mut self, flats: &[(Flat, usize)]) {
        let (mut name, mut is_legend, mut is_open) = (None, false, false);
        for formula in flats.split(|it| it.0 == Flat::Edge) {
            let mut beside = None;
            for part in self.parts(formula, true) {
                match part {
                    Part::Text(text)
                        if let Some(step) = beside
                            && text.text.starts_with('(')
                            && self.is_side_condition(&text) =>
                    {
                        let condition = self.into.add(text, None);
                        self.into.attach(condition, step);
                    }
                    Part::Tree(step) => {
                        beside = Some(step);
                        self.into.steps[step].name = name.take().or(self.into.steps[step].name.take());
                        self.into.roots.push(step);
                        is_legend = false;
                    }
                    Part::Text(text) if is_open => {
                        self.into
                            .definitions
                            .last_mut()
                            .into_iter()
                            .for_each(|it| join(&mut it.body, &text.text));
                        is_open = is_broken(&text.text);
                    }
                    Part::Text(text) => {
                        let found = definition(&text, !is_legend).filter(|it| {
                            !it.body.text.is_empty()
                                && (text.text.starts_with("where")
                                    || !it.name.text.starts_with(char::is_lowercase)
                                    || !it.name.text.is_ascii())
                        });
                        let last_word = text
                            .text
                            .rsplit(' ')
                            .next()
                            .unwrap_or_default()
                            .trim_end_matches(':')
                            .to_lowercase();
                        name = heading(&text).filter(|it| derivation_name(&it.text).is_some());
                        is_legend = found.is_some()
                            || ["where", "let", "with"].contains(&last_word.as_str())
                            || is_legend && ["and", ","].contains(&last_word.as_str());
                        is_open = found.is_some() && text.text.ends_with('↩');
                        self.into.definitions.extend(found.map(|mut it| {
                            it.body.text.truncate(it.body.text.trim_end_matches([',', '.']).len());
                            it
                        }));
                    }
                }
            }
        }
    }
}
