//! `extends`: merging a file with its ancestors, and a semantics with the one that it starts from.

use rustc_hash::FxHashSet;

use super::Catalogue;
use super::file::{
    self, BlockKind, Ending, Entry, Inference, JudgmentDeclaration, Position, RuleFile, RuleText,
    SemanticsBlock,
};
use super::mistakes::{Mistakes, fault};
use crate::base::error::{Error, Result, unknown};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::{plain_rule_name, same_name};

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
                return Err(fault(&parent, title, "remove one of the `extends` lines"));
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
    base.plain_braces |= file.plain_braces;
    base.notations.retain(|old| file.notations.iter().all(|new| new.function.text != old.function.text));
    base.notations.extend(file.notations);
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
                return Err(fault(name, title, "drop the `...`, or extend a language that has this sort"));
            }
            None => base.sorts.push(sort.clone()),
        }
    }
    for removed in &file.removed_functions {
        let before = base.clauses.len();
        base.clauses.retain(|clause| function_name(clause) != removed.text);
        if base.clauses.len() == before {
            let title = format!("there is no inherited function `{}` to remove", removed.text);
            return Err(fault(removed, title, "drop this line, or spell the name as the extended file does"));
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
            return Err(fault(removed, title, "drop this line, or spell the name as the extended file does"));
        }
    }
    base.semantics.extend(file.semantics);
    base.exercises.extend(file.exercises);
    Ok(base)
}

/// The word that a case starts with.
pub(super) fn function_name(clause: &Snippet) -> &str {
    clause.text.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or_default()
}

/// A semantics with all its blocks applied.
#[derive(Clone, Debug)]
pub(super) struct SemanticsText {
    pub name: Snippet,
    /// The latest block's first.
    pub judgments: Vec<JudgmentDeclaration>,
    pub ending: Option<Ending>,
    pub inferred: Vec<Inference>,
    pub start: Option<Snippet>,
    /// The sorts whose bound names do not count.
    pub up_to_bound: Vec<Snippet>,
    pub rules: Vec<RuleText>,
    pub strategy: Option<StrategyText>,
    /// The plain name of each rule that it has or had. A new rule then needs no search for a namesake.
    names: FxHashSet<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct StrategyText {
    pub is_complete: bool,
    pub judgments: Vec<JudgmentDeclaration>,
    pub rules: Vec<RuleText>,
    /// The semantics' rules that it does without.
    pub removed: Vec<Snippet>,
}

/// A semantics may only extend an earlier one, so there are no circles.
pub(super) fn semantics(blocks: &[SemanticsBlock], mistakes: &mut Mistakes) -> Vec<SemanticsText> {
    let mut all: Vec<SemanticsText> = Vec::new();
    for first in blocks {
        let name = first.name.clone();
        if all.iter().any(|it| it.name.text == name.text) {
            continue;
        }
        let earlier: Vec<_> = all.iter().map(|it| it.name.text.as_str()).collect();
        let missing =
            |name: &Snippet| unknown("earlier semantics", &name.text, &earlier).at(name.span.clone());
        let start = match &first.extends {
            None if first.kind == BlockKind::Semantics => Ok(SemanticsText::new(name)),
            None => Err(missing(&name)),
            Some(parent) => match all.iter().find(|it| it.name.text == parent.text) {
                Some(parent) => Ok(SemanticsText { name, ..parent.clone() }),
                None => Err(missing(parent)),
            },
        };
        let Some(mut text) = mistakes.keep(start) else { continue };
        for block in blocks.iter().filter(|it| it.name.text == first.name.text) {
            text.apply(block, mistakes);
        }
        all.push(text);
    }
    all
}

/// What one block has done so far.
#[derive(Default)]
struct Applied {
    judgments: usize,
    rule_names: FxHashSet<String>,
}

fn is_same_text(one: &Snippet, other: &Snippet) -> bool {
    one.text.split_whitespace().eq(other.text.split_whitespace())
}

impl SemanticsText {
    fn new(name: Snippet) -> SemanticsText {
        SemanticsText {
            name,
            judgments: Vec::new(),
            ending: None,
            inferred: Vec::new(),
            start: None,
            up_to_bound: Vec::new(),
            rules: Vec::new(),
            strategy: None,
            names: FxHashSet::default(),
        }
    }

    fn apply(&mut self, block: &SemanticsBlock, mistakes: &mut Mistakes) {
        let mut applied = Applied::default();
        for entry in &block.entries {
            mistakes.keep(match block.kind {
                BlockKind::Semantics => self.apply_entry(entry, &mut applied),
                BlockKind::Strategy { is_complete } => self.add_to_strategy(entry, is_complete),
            });
        }
    }

    fn apply_entry(&mut self, entry: &Entry, applied: &mut Applied) -> Result<()> {
        // A strategy is complete only for the rules that it was written for.
        if let (Entry::Rule(_) | Entry::Remove(_), Some(strategy)) = (entry, &mut self.strategy) {
            strategy.is_complete = false;
        }
        match entry {
            Entry::Judgment(judgment) => {
                // A judgment with more places takes over the one that it has as a wording.
                let is_taken_over = |old: &mut JudgmentDeclaration| {
                    judgment.wordings.iter().any(|it| is_same_text(&it.template, &old.template))
                };
                self.judgments.extract_if(applied.judgments.., is_taken_over).for_each(drop);
                self.judgments.insert(applied.judgments, judgment.clone());
                applied.judgments += 1;
            }
            Entry::Final(ending) => self.ending = Some(ending.clone()),
            Entry::Infer(inference) => self.inferred.insert(0, inference.clone()),
            Entry::Start(goal) => self.start = Some(goal.clone()),
            Entry::UpToBound(sorts) => self.up_to_bound.extend_from_slice(sorts),
            Entry::Remove(names) => {
                for name in names {
                    self.remove(self.find(name)?);
                }
            }
            Entry::Rename { old, new } => {
                let cases = self.find(old)?;
                if self.find(new).is_ok_and(|other| other != cases) {
                    return Err(named_twice(new));
                }
                self.names.insert(plain_rule_name(&new.text).collect());
                let steered = self
                    .strategy
                    .iter_mut()
                    .flat_map(|it| &mut it.rules)
                    .filter(|it| same_name(&it.name.text, &old.text));
                self.rules[cases].iter_mut().chain(steered).for_each(|rule| rule.name = new.clone());
            }
            Entry::Allow { alias, rule } => {
                let cases = self.find(rule)?;
                self.rules[cases].iter_mut().for_each(|rule| rule.aliases.push(alias.text.clone()));
            }
            Entry::Rule(rule) if rule.is_another_case => {
                self.rules.insert(self.find(&rule.name)?.end, RuleText::clone(rule))
            }
            Entry::Rule(rule) => {
                if !applied.rule_names.insert(plain_rule_name(&rule.name.text).collect()) {
                    return Err(named_twice(&rule.name));
                }
                self.add(rule)?;
            }
        }
        Ok(())
    }

    fn add_to_strategy(&mut self, entry: &Entry, is_complete: bool) -> Result<()> {
        if let Entry::Remove(names) = entry {
            names.iter().try_for_each(|name| self.find(name).map(drop))?;
        }
        let strategy = self.strategy.get_or_insert_default();
        strategy.is_complete = is_complete;
        match entry {
            Entry::Judgment(judgment) => strategy.judgments.push(judgment.clone()),
            Entry::Remove(names) => strategy.removed.extend_from_slice(names),
            Entry::Rule(rule) => strategy.rules.push(RuleText::clone(rule)),
            _ => {}
        }
        Ok(())
    }

    /// The strategy's way to use a rule goes with the rule.
    fn remove(&mut self, cases: std::ops::Range<usize>) {
        for rule in self.rules.drain(cases) {
            self.strategy
                .iter_mut()
                .for_each(|it| it.rules.retain(|own| !same_name(&own.name.text, &rule.name.text)));
        }
    }

    /// The rules that a strategy derives by: its own, then those that it leaves as they are.
    pub fn rules_of(&self, strategy: &StrategyText) -> Vec<RuleText> {
        let taken = strategy.rules.iter().map(|rule| &rule.name).chain(&strategy.removed);
        let is_left = |rule: &&RuleText| {
            !rule.is_check_only && !taken.clone().any(|name| same_name(&name.text, &rule.name.text))
        };
        strategy.rules.iter().chain(self.rules.iter().filter(is_left)).cloned().collect()
    }

    fn add(&mut self, rule: &RuleText) -> Result<()> {
        let mut index = self.rules.len();
        let is_new = self.names.insert(plain_rule_name(&rule.name.text).collect());
        if !is_new && let Some(namesakes) = self.cases_of(&rule.name) {
            index = namesakes.start;
            self.remove(namesakes);
        }
        if let Some((position, other)) = &rule.position {
            let cases = self.find(other)?;
            index = if *position == Position::After { cases.end } else { cases.start };
            if *position == Position::Replaces {
                self.remove(cases);
            }
        }
        self.rules.insert(index, rule.clone());
        Ok(())
    }

    /// The cases of the rule of this name, which stand together.
    fn cases_of(&self, name: &Snippet) -> Option<std::ops::Range<usize>> {
        let is_named = |rule: &RuleText| same_name(&rule.name.text, &name.text);
        let cases =
            |first: usize| first..first + self.rules[first..].iter().take_while(|it| is_named(it)).count();
        self.rules.iter().position(is_named).map(cases)
    }

    fn find(&self, name: &Snippet) -> Result<std::ops::Range<usize>> {
        self.cases_of(name).ok_or_else(|| {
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
