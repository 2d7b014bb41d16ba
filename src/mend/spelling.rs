//! Terms and trees as the text of each medium.

use std::ops::Range;

use super::{Mender, Splice, latex};
use crate::check::DerivedStep;
use crate::present::{Presenter, RenderOptions};
use crate::proof::{CommandFamily, Medium, StepId};
use crate::render::document::Document;
use crate::render::{self, Format, Package, Page, pieces};
use crate::syntax::spelled;
use crate::term::Term;

/// The white space that starts the line of this byte.
pub(super) fn indent_at(text: &str, byte: usize) -> &str {
    let line = &text[text[..byte].rfind('\n').map_or(0, |it| it + 1)..byte];
    &line[..line.len() - line.trim_start().len()]
}

/// Lines that go on from the middle of the line of this byte.
pub(super) fn indented(lines: &str, text: &str, byte: usize) -> String {
    lines.replace('\n', &format!("\n{}", indent_at(text, byte)))
}

impl Mender<'_> {
    /// One who writes a step in ASCII gets ASCII.
    fn spelling(&self, step: StepId) -> RenderOptions {
        let written = self.written(step);
        let is_markup = matches!(written.medium, Medium::Latex | Medium::Typst);
        RenderOptions { ascii: !is_markup && written.text.text.is_ascii(), ..RenderOptions::default() }
    }

    pub(super) fn plain(&mut self, step: StepId, term: Term) -> Option<String> {
        spelled(&mut self.spelling(step).printer(self.adviser.language), term, &mut self.adviser.terms).ok()
    }

    /// A term in place of some bytes of a step.
    pub(super) fn replacement(&mut self, step: StepId, bytes: Range<usize>, term: Term) -> Option<Splice> {
        let plain = self.plain(step, term)?;
        let medium = self.written(step).medium;
        let is_word = |text: &str| text.chars().all(|it| it.is_ascii_alphanumeric());
        let is_number = |text: &str| text.chars().all(|it| it.is_ascii_digit());
        let old = self.text().get(bytes.clone())?;
        // A word in place of a word, or a number of a number, suits the font that is there.
        if !matches!(medium, Medium::Latex | Medium::Typst)
            || is_word(old) && is_word(&plain) && is_number(old) == is_number(&plain)
        {
            return Some(Splice { bytes, text: plain });
        }
        let options = self.spelling(step);
        let mut presenter = Presenter::new(
            self.adviser.language,
            self.adviser.semantics(step),
            &options,
            &mut self.adviser.terms,
        );
        let phrase = presenter.phrase(term);
        let document = presenter.finish();
        if medium == Medium::Typst {
            let is_quoted =
                self.text()[..bytes.start].ends_with('"') && self.text()[bytes.end..].starts_with('"');
            let bytes = if is_quoted { bytes.start - 1..bytes.end + 1 } else { bytes };
            return Some(Splice { bytes, text: pieces::typst_term(document, phrase).ok()? });
        }
        Some(latex::with_formula(self.text(), bytes, pieces::latex_term(document, phrase).ok()?))
    }

    fn document(&mut self, step: StepId, derivation: &[DerivedStep]) -> Document {
        let options = self.spelling(step);
        let semantics = self.adviser.semantics(step);
        let mut presenter =
            Presenter::new(self.adviser.language, semantics, &options, &mut self.adviser.terms);
        presenter.derived(derivation, semantics);
        presenter.finish()
    }

    pub(super) fn linear(
        &mut self,
        step: StepId,
        derivation: &[DerivedStep],
        format: Format,
    ) -> Option<String> {
        let mut bytes = Vec::new();
        render::write(self.document(step, derivation), &Page { format, ..Page::default() }, &mut bytes)
            .ok()?;
        Some(String::from_utf8(bytes).ok()?.trim_end().to_owned())
    }

    /// The hole is `judgment ?`, `judgment by Rule {}` or only a judgment.
    pub(super) fn filled_braces(&mut self, step: StepId, derivation: &[DerivedStep]) -> Option<Splice> {
        let text = self.text();
        let own = self.bytes(step);
        let rest = text[own.end..].trim_start();
        let after = match rest.strip_prefix('?') {
            Some(after) => after,
            None if rest.starts_with("by") => {
                let end = &rest[rest.find([';', '{', '}', '\n']).unwrap_or(rest.len())..];
                if end.starts_with('{') { end.split_once('}')?.1 } else { end }
            }
            None => &text[own.end..],
        };
        let tree = self.linear(step, derivation, Format::Braces)?;
        Some(Splice { bytes: own.start..text.len() - after.len(), text: indented(&tree, text, own.start) })
    }

    pub(super) fn filled_latex(&mut self, step: StepId, derivation: &[DerivedStep]) -> Option<Splice> {
        let written = self.written(step);
        let (family, bytes) = match &written.commands {
            Some(own) => (own.family, own.span.source.is(self.source()).then(|| own.span.bytes.clone())?),
            None => {
                let parent = self.checked.written.steps.iter().find(|it| it.premises.contains(&step))?;
                (parent.commands.as_ref()?.family, latex::whole_groups(self.text(), self.bytes(step)))
            }
        };
        let package = match family {
            CommandFamily::Bussproofs => Package::Bussproofs,
            CommandFamily::Ebproof => Package::Ebproof,
            CommandFamily::Mathpartir => Package::Mathpartir,
            CommandFamily::Proof => Package::Proof,
            CommandFamily::Other => Package::Frac,
        };
        let tree = pieces::latex_tree(self.document(step, derivation), package).ok()?;
        Some(Splice { text: indented(&tree, self.text(), bytes.start), bytes })
    }
}
