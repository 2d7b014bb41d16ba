//! How much a tree looks like the statement of a rule.
//!
//! Such a statement may be in a notation that does not parse, so it is told from its words. The
//! doubt goes the other way: what could be about a particular program is judged.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::statements::mentions;
use crate::proof::arrows::arrows;
use crate::proof::{Root, RootKind, Written, is_of_name, plain_name};
use crate::rules::Language;
use crate::syntax::{Origin, is_environment_name};

/// Letters that stand for any term, and seldom for a program's variable.
const PLACEHOLDERS: [&str; 13] = ["e", "t", "v", "nv", "bv", "M", "N", "S", "E", "C", "V", "exp", "stmt"];
/// Letters that stand for either.
const DOUBTFUL: [&str; 13] = ["a", "b", "c", "n", "m", "i", "k", "r", "u", "B", "P", "Q", "L"];
/// Words that come right before a variable that they bind.
const BINDERS: [&str; 7] = ["λ", "\\", "lambda", "fun", "fn", "let", "const"];

/// The words that have a meaning in a file, and so are no metavariables.
pub(in crate::check) struct Vocabulary<'a> {
    tokens: FxHashSet<&'a str>,
    /// By its plain name: the byte where a word is first defined.
    defined: FxHashMap<String, usize>,
}

/// What the words of a step say of it.
#[derive(Default)]
struct Evidence<'t> {
    indexed: usize,
    placeholders: FxHashSet<&'t str>,
    /// Whether it has an `n` or an `m`, which mostly stand for numbers.
    has_number_letter: bool,
    doubtful: usize,
    has_environment: bool,
    has_binder: bool,
    /// A word of several letters, which is a keyword or a program's name.
    has_word: bool,
    has_zero_or_one: bool,
    has_other_literal: bool,
}

/// How surely a tree is only a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::check) enum Generality {
    Particular,
    /// Only its environment is left open, as it is in many derivations too.
    OpenEnvironment,
    /// It has only letters and an open environment, as both `Γ ⊢ x : T` and `Γ ⊢ x x : T` have.
    Letters,
    /// It has a letter that may stand for any term, or be a program's variable.
    Likely,
    /// It has two such letters, or one with an index or an open environment.
    Schematic,
}

pub(in crate::check) fn generality(root: &Root, written: &Written, vocabulary: &Vocabulary) -> Generality {
    let steps = &written.steps[root.steps()];
    let is_one_step = steps[1..].iter().all(|it| {
        // An unknown macro may be the name of a premise's own rule.
        let may_be_named = it.has_bar && it.fault.is_some();
        it.premises.is_empty() && it.rule_names.is_empty() && !it.has_foreign_name && !may_be_named
    });
    if !is_one_step || matches!(root.kind, RootKind::Link { .. }) {
        return Generality::Particular;
    }
    let mut evidence = Evidence::default();
    let bound: FxHashSet<_> = steps.iter().flat_map(|it| bound_words(&it.text.text)).collect();
    let next_tree = start_of_next(root, written);
    let is_defined = |word: &str| vocabulary.has(word, next_tree);
    evidence.take(&steps[0].text.text, &bound, &is_defined);
    for premise in &steps[1..] {
        let mut own = Evidence::default();
        own.take(&premise.text.text, &bound, &is_defined);
        evidence.has_other_literal |= own.has_other_literal && evidence.indexed == 0;
    }
    let Evidence {
        indexed,
        placeholders,
        has_number_letter,
        doubtful,
        has_environment,
        has_binder,
        has_word,
        has_zero_or_one,
        has_other_literal,
    } = evidence;
    let has_variables = (!bound.is_empty() || has_binder) && !has_environment;
    if has_other_literal {
        Generality::Particular
    } else if indexed > 0
        || placeholders.iter().filter(|it| it.starts_with(char::is_lowercase)).count() > 1
        || has_environment && (has_number_letter || !placeholders.is_empty())
    {
        Generality::Schematic
    } else if !placeholders.is_empty() || doubtful > 0 && !has_zero_or_one && !has_variables {
        Generality::Likely
    } else if has_environment && !has_binder && !has_word && !has_zero_or_one {
        Generality::Letters
    } else if has_environment || doubtful > 0 {
        Generality::OpenEnvironment
    } else {
        Generality::Particular
    }
}

/// Each word, and the byte where it starts.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_cut = |it: char| it == 'λ' || !is_of_name(it);
    text.split(is_cut)
        .filter(|it| !it.is_empty())
        .map(move |it| (it.as_ptr() as usize - text.as_ptr() as usize, it))
}

pub(in crate::check) fn bound_words(text: &str) -> impl Iterator<Item = &str> {
    let turnstile = text.find('⊢').or(text.find("|-")).unwrap_or(0);
    words(text).filter_map(move |(at, word)| {
        let (before, after) = (text[..at].trim_end(), text[at + word.len()..].trim_start());
        let is_key = after.starts_with(":=")
            || after.starts_with('↦') && before.ends_with(['[', '{', ','])
            || at < turnstile && after.starts_with([':', '=']);
        (is_key || BINDERS.iter().any(|it| before.ends_with(it))).then_some(word)
    })
}

/// The byte where the tree after this one starts, if that is later in the file.
fn start_of_next(root: &Root, written: &Written) -> Option<usize> {
    let start = |root: &Root| written.steps[root.step].text.span.bytes.start;
    let next = written.roots.get(written.roots.partition_point(|it| it.step <= root.step))?;
    Some(start(next)).filter(|&it| it > start(root))
}

impl<'a> Vocabulary<'a> {
    pub fn new(language: &'a Language, written: &Written) -> Vocabulary<'a> {
        let declared = language.syntax.notations.iter().filter(|it| it.origin == Origin::Declared);
        let mut defined = FxHashMap::default();
        for definition in &written.definitions {
            let start = definition.name.span.bytes.start;
            for word in definition.name.text.split(|it| !is_of_name(it)) {
                if !mentions(&definition.body.text, word) {
                    let first = defined.entry(plain_name(word)).or_insert(start);
                    *first = start.min(*first);
                }
            }
        }
        Vocabulary { tokens: declared.flat_map(|it| it.tokens()).collect(), defined }
    }

    /// A definition counts for a tree if it comes before the next one.
    fn has(&self, word: &str, next_tree: Option<usize>) -> bool {
        let is_in_time = |&first: &usize| next_tree.is_none_or(|next| first < next);
        self.tokens.contains(word) || self.defined.get(&plain_name(word)).is_some_and(is_in_time)
    }
}

impl<'t> Evidence<'t> {
    fn take(&mut self, text: &'t str, bound: &FxHashSet<&str>, is_defined: &dyn Fn(&str) -> bool) {
        let turnstile = ["⊢", "|-", "⊳", "|>"].iter().find_map(|it| text.find(it));
        let result = arrows(text).last().map_or(text.len(), |it| it.bytes.end);
        // The `E` of `E-App` is no metavariable.
        let is_part_of_name =
            |after: &str| after.strip_prefix('-').is_some_and(|it| it.starts_with(char::is_uppercase));
        self.has_other_literal |= text.contains('"');
        self.has_binder |= text.contains(['λ', '\\']);
        // A type has letters of its own, as the `B` of `x : B` is.
        let subject = text.rfind(':').filter(|&at| {
            turnstile.is_some_and(|it| it < at)
                && !text[at..].starts_with(":=")
                && !text[at..].contains(['⇓', '.'])
        });
        for (at, word) in words(&text[..subject.unwrap_or(text.len())]) {
            let stem = word
                .split('_')
                .next()
                .unwrap_or(word)
                .trim_end_matches(|it: char| it.is_numeric() || "'’′".contains(it));
            if word.starts_with(|it: char| it.is_ascii_digit()) {
                // `e.2` and `#2` pick a part.
                let is_small = ["0", "1"].contains(&word) || text[..at].ends_with(['.', '#']);
                self.has_zero_or_one |= is_small;
                self.has_other_literal |= !is_small;
            } else if bound.contains(word)
                || stem.is_empty()
                || is_part_of_name(&text[at + word.len()..])
                || at == 0 && text[word.len()..].starts_with([')', '.'])
            {
                continue;
            } else if is_environment_name(word)
                && turnstile.map_or(stem != "E", |it| at < it || text[it..].contains(['⇓', '↦']))
            {
                self.has_environment |= !is_defined(word);
            } else if PLACEHOLDERS.contains(&stem)
                || DOUBTFUL.contains(&stem)
                    && (stem != word || stem == "n" && at >= result && !text.contains(['λ', '\\']))
            {
                self.placeholders.extend((!is_defined(word)).then_some(word));
                self.indexed += usize::from(stem != word && !is_defined(word));
            } else if DOUBTFUL.contains(&stem) {
                self.doubtful += usize::from(!is_defined(word));
                self.has_number_letter |= ["n", "m"].contains(&word) && !is_defined(word);
            } else {
                self.has_word |= stem.chars().count() > 1;
            }
        }
    }
}
