//! A brace under or over a formula, whose remark is a label, a name or only words.

use std::ops::Range;

use super::Reader;
use super::flat::{Flat, FlatKind, Refusal, Text, trimmed};
use super::scripts::refuse;
use crate::base::error::Result;
use crate::proof::definitions::is_like_abbreviation;
use crate::proof::marks::{is_derivation_name, is_of_name};
use crate::proof::{Definition, DefinitionKind};

impl Reader<'_, '_, '_> {
    /// `\underbrace{body}_{remark}` is its body, unless the remark may be work.
    pub(super) fn brace(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let tokens = self.tokens;
        if tokens.all[token].command().ends_with("bracket") {
            self.skip_arguments(0, rest);
        }
        let body = self.flats(tokens.argument(rest))?;
        out.extend(&body);
        while tokens.take(rest, '_') || tokens.take(rest, '^') {
            let script = self.flats(self.script_argument(rest))?;
            let (remark, text) = (self.text(&script, token), self.text(&body, token));
            let dialect = self.forest.dialect;
            let is_label = || dialect.cites_rule(remark.as_str()) || self.has_condition(&remark);
            let is_step = || body.iter().any(Flat::is_tree) || dialect.is_judgment(text.as_str());
            if script.iter().any(|it| it.is_tree() || it.kind == FlatKind::Refused(Refusal::AroundJudgment))
                || self.hidden_judgment(&script).is_some()
                || dialect.has_sign(remark.as_str())
                || dialect.is_judgment(remark.as_str())
            {
                refuse(out, script, token);
            } else if let [Flat { kind: FlatKind::Tree(step), .. }] = *trimmed(&body) {
                if is_derivation_name(remark.as_str()) {
                    self.forest.name(step, Some(remark.snippet));
                } else if is_label() {
                    self.label(step, &remark);
                }
            } else if !is_step() {
                self.name_in_place(&remark, text);
            } else if is_label() {
                refuse(out, script, token);
            }
        }
        Ok(())
    }

    /// A brace defines the name that it has, as `Γ_1` or `=: Γ_1`. A word such as `Bool` is a remark.
    fn name_in_place(&mut self, remark: &Text, body: Text) {
        let name = remark.snippet.narrowed(|it| it.strip_prefix("=:").map_or(it, str::trim_start));
        let is_one_letter =
            name.text.split('_').next().is_some_and(|it| it.matches(char::is_alphabetic).count() == 1);
        let is_name = (is_one_letter || remark.as_str().starts_with("=:"))
            && name.text.starts_with(char::is_alphabetic)
            && (is_like_abbreviation(&name.text) || name.text.ends_with(char::is_numeric))
            && name.text.chars().all(is_of_name);
        if is_name && remark.refused.is_none() && body.refused.is_none() {
            self.forest.definitions.push(Definition {
                name,
                body: body.snippet,
                kind: DefinitionKind::Loose,
            });
        }
    }
}
