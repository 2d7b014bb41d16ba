//! `extends`: merging a file with its ancestors, and a semantics with the one that it starts from.

use super::Catalogue;
use super::file::{self, Entry, JudgmentDeclaration, Position, RuleFile, RuleText, SemanticsBlock};
use crate::base::error::{Error, Result, unknown};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::same_name;

/// Reads a rule file and all that it extends, as one.
pub(super) fn load(source: &Source, catalogue: &Catalogue) -> Result<RuleFile> {
    let identity = |source: &Source| Some(source.location()?.canonical().ok()?.path);
    let mut seen = Vec::from_iter(identity(source));
    let mut files = vec![file::parse(source)?];
    let mut current = source.clone();
    while let Some(parent) = files.last().and_then(|file| file.extends.clone()) {
        current =
            open_parent(&current, &parent.text, catalogue).map_err(|error| error.at(parent.span.clone()))?;
        if let Some(path) = identity(&current) {
            if seen.contains(&path) {
                let title = format!("`extends` goes in a circle: `{}` leads back here", parent.text);
                return Err(Error::input(title).at(parent.span));
            }
            seen.push(path);
        }
        files.push(file::parse(&current)?);
    }
    files.into_iter().rev().try_fold(RuleFile::default(), extend)
}

fn open_parent(child: &Source, name: &str, catalogue: &Catalogue) -> Result<Source> {
    if let Some(bundled) = catalogue.find(name) {
        return Ok(bundled.source());
    }
    let file = catalogue.folder_of(child).join(name);
    if file.kind().is_none() && file.path.extension().is_none() {
        return Err(unknown("language", name, &catalogue.names()));
    }
    Source::open_at(file)
}

fn extend(mut base: RuleFile, file: RuleFile) -> Result<RuleFile> {
    base.name = file.name;
    base.about = file.about;
    base.grammar = file.grammar.or(base.grammar);
    if !file.forms_text.is_empty() {
        base.source_of_forms = file.sources.first().cloned();
    }
    base.sources.splice(0..0, file.sources);
    base.small_capitals |= file.small_capitals;
    base.forms_text += &file.forms_text;
    base.settings.extend(file.settings);
    for (index, sort) in file.sorts.iter().enumerate() {
        let name = &sort.name;
        if !sort.inherits && file.sorts[..index].iter().any(|it| it.name.text == name.text) {
            let help = format!("to add to it, write `{} ::= ... | …`", name.text);
            return Err(Error::input(format!("the sort `{}` is declared twice", name.text))
                .at(name.span.clone())
                .with_help(help));
        }
        match base.sorts.iter_mut().find(|it| it.name.text == name.text) {
            Some(old) => {
                if !sort.inherits {
                    old.alternatives.clear();
                }
                old.alternatives.extend(sort.alternatives.iter().cloned());
                old.description = sort.description.clone().or(old.description.take());
            }
            None if sort.inherits => {
                let title =
                    format!("`...` has nothing to stand for: no earlier sort is called `{}`", name.text);
                return Err(Error::input(title).at(name.span.clone()));
            }
            None => base.sorts.push(sort.clone()),
        }
    }
    for removed in &file.removed_functions {
        let before = base.clauses.len();
        base.clauses.retain(|clause| function_name(clause) != removed.text);
        if base.clauses.len() == before {
            let title = format!("there is no inherited function `{}` to remove", removed.text);
            return Err(Error::input(title).at(removed.span.clone()));
        }
    }
    // A new case for an inherited function must come before that function's last resort.
    let is_new_case =
        |clause: &Snippet| base.clauses.iter().any(|it| function_name(it) == function_name(clause));
    let (cases, functions): (Vec<_>, Vec<_>) = file.clauses.into_iter().partition(is_new_case);
    base.clauses.splice(0..0, cases);
    base.clauses.extend(functions);
    for removed in &file.removed_semantics {
        if base.semantics.extract_if(.., |block| block.name.text == removed.text).count() == 0 {
            let title = format!("there is no inherited semantics `{}` to remove", removed.text);
            return Err(Error::input(title).at(removed.span.clone()));
        }
    }
    base.semantics.extend(file.semantics);
    Ok(base)
}

pub(super) fn function_name(clause: &Snippet) -> &str {
    clause.text.split('(').next().unwrap_or_default().trim()
}

/// A semantics with all its blocks applied.
#[derive(Clone, Debug)]
pub(super) struct SemanticsText {
    pub name: Snippet,
    /// The latest block's first.
    pub judgments: Vec<JudgmentDeclaration>,
    pub final_sort: Option<Snippet>,
    pub inferred: Vec<(Snippet, Snippet)>,
    pub rules: Vec<RuleText>,
}

/// A semantics may only extend an earlier one, so there are no circles.
pub(super) fn semantics(blocks: &[SemanticsBlock]) -> Result<Vec<SemanticsText>> {
    let mut all: Vec<SemanticsText> = Vec::new();
    for first in blocks {
        let name = first.name.clone();
        if all.iter().any(|it| it.name.text == name.text) {
            continue;
        }
        let mut text = match &first.extends {
            None => {
                SemanticsText { name, judgments: vec![], final_sort: None, inferred: vec![], rules: vec![] }
            }
            Some(parent) => {
                let earlier: Vec<_> = all.iter().map(|it| it.name.text.as_str()).collect();
                let missing = || unknown("earlier semantics", &parent.text, &earlier).at(parent.span.clone());
                SemanticsText {
                    name,
                    ..all.iter().find(|it| it.name.text == parent.text).ok_or_else(missing)?.clone()
                }
            }
        };
        for block in blocks.iter().filter(|it| it.name.text == first.name.text) {
            text.apply(block)?;
        }
        all.push(text);
    }
    Ok(all)
}

impl SemanticsText {
    fn apply(&mut self, block: &SemanticsBlock) -> Result<()> {
        let mut judgments = 0;
        let mut added = Vec::<&Snippet>::new();
        for entry in &block.entries {
            match entry {
                Entry::Judgment(judgment) => {
                    self.judgments.insert(judgments, judgment.clone());
                    judgments += 1;
                }
                Entry::Final(sort) => self.final_sort = Some(sort.clone()),
                Entry::Infer { sort, default } => self.inferred.insert(0, (sort.clone(), default.clone())),
                Entry::Remove(names) => {
                    for name in names {
                        self.rules.drain(self.find(name)?);
                    }
                }
                Entry::Rename { old, new } => {
                    let cases = self.find(old)?;
                    if self.find(new).is_ok_and(|other| other != cases) {
                        return Err(named_twice(new));
                    }
                    self.rules[cases].iter_mut().for_each(|rule| rule.name = new.clone());
                }
                Entry::Rule(rule) if rule.is_another_case => {
                    self.rules.insert(self.find(&rule.name)?.end, RuleText::clone(rule));
                }
                Entry::Rule(rule) => {
                    if added.iter().any(|name| same_name(&name.text, &rule.name.text)) {
                        return Err(named_twice(&rule.name));
                    }
                    added.push(&rule.name);
                    self.add(rule)?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, rule: &RuleText) -> Result<()> {
        let mut index = self.rules.len();
        if let Ok(namesakes) = self.find(&rule.name) {
            index = namesakes.start;
            self.rules.drain(namesakes);
        }
        if let Some((position, other)) = &rule.position {
            let cases = self.find(other)?;
            index = if *position == Position::After { cases.end } else { cases.start };
            if *position == Position::Replaces {
                self.rules.drain(cases);
            }
        }
        self.rules.insert(index, rule.clone());
        Ok(())
    }

    /// The cases of the rule of this name, which stand together.
    fn find(&self, name: &Snippet) -> Result<std::ops::Range<usize>> {
        let is_named = |rule: &RuleText| same_name(&rule.name.text, &name.text);
        let cases =
            |first: usize| first..first + self.rules[first..].iter().take_while(|it| is_named(it)).count();
        self.rules.iter().position(is_named).map(cases).ok_or_else(|| {
            let known: Vec<_> = self.rules.iter().map(|rule| rule.name.text.as_str()).collect();
            unknown("rule", &name.text, &known).at(name.span.clone())
        })
    }
}

fn named_twice(name: &Snippet) -> Error {
    Error::input(format!("two rules are named `{}`", name.text))
        .at(name.span.clone())
        .with_label("names match whatever their case and hyphens")
        .with_help("rename one, or add `, another case` to the second if they are cases of one rule")
}
