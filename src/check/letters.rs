//! Variables of one letter that are run together, as in `λxy.xy`.

use rustc_hash::FxHashSet;

use super::statements::Names;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::span::Snippet;
use crate::proof::{Root, TextParser, Written};
use crate::rules::Language;
use crate::term::{Head, Term};

const LONGEST_RUN: usize = 8;
/// A longer run is taken for a word, unless its own derivation shows that it is none.
const LONGEST_UNWITNESSED: usize = 2;

/// Puts spaces between the letters, in a file that shows that it is written so.
pub(super) fn part(language: &Language, written: &mut Written, parser: &mut TextParser) {
    let syntax = &language.syntax;
    let has_binders = language.terms.signature.binder_sorts().next().is_some();
    if !has_binders || !syntax.notations.iter().any(|it| it.is_juxtaposition()) {
        return;
    }
    let tokens = syntax.notations.iter().flat_map(|it| it.tokens()).flat_map(|it| syntax.spellings.all(it));
    let defined = written.definitions.iter().map(|it| it.name.text.as_str());
    let words: FxHashSet<String> =
        tokens.chain(defined).chain(["fn", "fun", "lambda"]).map(str::to_owned).collect();
    let is_run = |word: &str| {
        (2..=LONGEST_RUN).contains(&without_index(word).len())
            && without_index(word).bytes().all(|it| it.is_ascii_lowercase())
            && !words.contains(word)
    };
    let steps_of = |roots: &[Root]| roots[0].step.index()..roots[roots.len() - 1].steps().end;
    let mut example = None;
    let mut affected = Vec::new();
    for roots in Written::derivations(&written.roots) {
        let own =
            written.steps[steps_of(roots)].iter().flat_map(|it| runs(&it.text.text)).filter(|it| is_run(it));
        let Some(longest) = own.map(|it| without_index(it).len()).max() else { continue };
        let found = evidence(roots, written, parser, &is_run);
        // A file is written one way, unless a derivation has what are plainly words.
        if found.is_none() && longest > LONGEST_UNWITNESSED {
            continue;
        }
        // A label, such as a variant's, is a word whatever its letters.
        let mut is_read =
            |text: &str| parser.judgment(text).is_ok() || !parser.other_readings(text).is_empty();
        let mut texts = written.steps[steps_of(roots)].iter().map(|it| &it.text);
        if texts.any(|it| is_read(&it.text) && !is_read(&parted(it, &is_run).text)) {
            continue;
        }
        affected.push(steps_of(roots));
        example = example.or(found.map(|run| (run, roots[0].step)));
    }
    let Some((example, root)) = example else { return };
    for step in affected.into_iter().flatten() {
        written.steps[step].text = parted(&written.steps[step].text, &is_run);
    }
    for definition in written.definitions.iter_mut().filter(|it| it.body.text.contains(['λ', '\\'])) {
        definition.body = parted(&definition.body, &is_run);
    }
    let title = format!("each letter is taken for a variable, so `{example}` is `{}`", spaced(&example));
    written.notes.push(Diagnostic::note(Code::Assumed, title).at(written.steps[root].text.span.clone()));
}

/// The digits of `yz1` stay with its last letter.
fn without_index(run: &str) -> &str {
    run.trim_end_matches(|it: char| it.is_ascii_digit())
}

fn runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_')
}

/// A run that makes no sense as one name: it is free and made of the other variables, or it is
/// bound and only its letters are used.
fn evidence(
    roots: &[Root],
    written: &Written,
    parser: &mut TextParser,
    is_run: &dyn Fn(&str) -> bool,
) -> Option<String> {
    let Names { bound, used } = Names::of(roots, written, parser);
    let terms = &parser.terms;
    let words = |names: &FxHashSet<Term>| {
        let mut words: Vec<_> =
            names.iter().filter(|&&it| terms.head(it) == Head::NAME).map(|&it| terms.word(it)).collect();
        words.sort_unstable();
        words
    };
    let (bound, used) = (words(&bound), words(&used));
    let is_bound = |letter: char| bound.iter().any(|it| it.contains(letter) && (it.len() == 1 || is_run(it)));
    let is_alone = |letter: char, among: &[&str]| among.iter().any(|it| it.chars().eq([letter]));
    let is_application = |run: &&&str| {
        let has_unused_parameter = run.len() <= LONGEST_UNWITNESSED
            && run.chars().any(|it| is_alone(it, &bound) && !is_alone(it, &used));
        !bound.contains(run)
            && (has_unused_parameter
                || run.chars().any(is_bound) && run.chars().all(|it| is_bound(it) || is_alone(it, &used)))
    };
    let is_several_binders = |run: &&&str| {
        !used.contains(run) && run.chars().any(|it| is_alone(it, &used) && !is_alone(it, &bound))
    };
    let is_plain_run = |run: &&&str| is_run(run) && without_index(run) == **run;
    let applied = used.iter().filter(is_plain_run).find(is_application);
    applied.or(bound.iter().filter(is_plain_run).find(is_several_binders)).map(|&it| it.to_owned())
}

fn spaced(run: &str) -> String {
    run.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

fn parted(text: &Snippet, is_run: &dyn Fn(&str) -> bool) -> Snippet {
    let mut parted = text.slice(0..0);
    let mut done = 0;
    for run in runs(&text.text).filter(|it| is_run(it)) {
        let start = run.as_ptr() as usize - text.text.as_ptr() as usize;
        for cut in start + 1..start + without_index(run).len() {
            parted.append(&text.slice(done..cut));
            parted.push_unwritten(" ");
            done = cut;
        }
    }
    parted.append(&text.slice(done..text.text.len()));
    parted
}
