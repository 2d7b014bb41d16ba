//! For generated programs in every bundled semantics: what is written reads back as valid, and one
//! change to a derivation is rejected where it was made.

mod support;

use derivant::{
    CheckOptions, Derivations, DeriveOptions, ExerciseOptions, Format, Language, Package, RenderOptions,
    Report, Severity, Source, Verdict, Width,
};
use fastrand::Rng;
use support::{seed, written};

fn goals(language: &Language, semantics: &str) -> Vec<String> {
    let mut wishes = ExerciseOptions::default();
    (wishes.semantics, wishes.seed, wishes.count, wishes.size) = (Some(semantics.into()), seed(), 1, 3..=10);
    language.exercises(&wishes).unwrap().data().exercises.into_iter().map(|it| it.goal).collect()
}

/// Each readable format, in a spelling and a package that change with the turn.
fn styles(turn: usize) -> [RenderOptions; 6] {
    let packages =
        [Package::Bussproofs, Package::Ebproof, Package::Mathpartir, Package::Proof, Package::Frac];
    let formulas = if turn.is_multiple_of(2) { Format::Markdown } else { Format::Typst };
    [Format::Text, Format::Outline, Format::Braces, Format::Json, Format::Latex, formulas].map(|format| {
        let mut style = RenderOptions::default();
        (style.format, style.package) = (format, packages[turn % 5]);
        (style.ascii, style.abstract_notation) = (turn % 3 == 1, turn % 3 == 2);
        style.width = match format {
            Format::Text => Width::Columns(40),
            Format::Latex | Format::Markdown | Format::Typst => Width::Points(200.0),
            _ => Width::Usual,
        };
        style
    })
}

fn errors(report: &Report) -> Vec<(usize, String)> {
    let errors = report.findings().iter().filter(|it| it.severity() == Severity::Error);
    errors.map(|it| (it.line_and_column().unwrap_or_default().0, it.message().to_string())).collect()
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Outlines that differ from this one at a step, which is then certainly no derivation, each with
/// the indices of the lines that may be blamed.
fn changes(lines: &[&str], rng: &mut Rng) -> Vec<(String, [usize; 2])> {
    let steps: Vec<_> = (0..lines.len()).filter(|&at| lines[at].contains(" by ")).collect();
    let at = *rng.choice(&steps).unwrap();
    let end = (at + 1..lines.len()).find(|&it| indent(lines[it]) <= indent(lines[at])).unwrap_or(lines.len());
    let parent = (0..at).rfind(|&it| indent(lines[it]) < indent(lines[at]));
    let with = |span: std::ops::Range<usize>, new: &[&str]| {
        ([&lines[..span.start], new, &lines[span.end..]].concat().join("\n"), [at, parent.unwrap_or(at)])
    };
    let (judgment, rule) = lines[at].rsplit_once(" by ").unwrap();
    // In LaTeX, text after a name's scripts is no name at all.
    let other = if rule.starts_with('[') { format!("Other-{rule}") } else { format!("{rule}-Other") };
    let mut changes = vec![with(at..at + 1, &[&format!("{judgment} by {other}")])];
    let itself: Vec<_> = lines[at..end].iter().map(|line| format!("  {line}")).collect();
    changes.push(with(end..end, &itself.iter().map(String::as_str).collect::<Vec<_>>()));
    if let Some(parent) = parent {
        changes.push(with(end..end, &lines[at..end]));
        // Without its premise, a step that another step of the trace concludes rests on that one.
        // Bound names may differ there, so variables are not compared.
        let concluded =
            |at: usize| lines[at].rsplit_once(" by ").map(|it| it.0.trim().replace(['x', 'y', 'f'], "x"));
        let is_lemma = |&root: &usize| {
            root != parent && indent(lines[root]) == 0 && concluded(root) == concluded(parent)
        };
        changes.extend((!steps.iter().any(is_lemma)).then(|| with(at..end, &[])));
        // The parent fixes every term of a premise, so another number or Boolean cannot fit both.
        let words: Vec<_> = judgment.split_inclusive([' ', '(', ')', ',']).collect();
        for (index, word) in words.iter().enumerate() {
            let other = match word.trim_end_matches([' ', ')', ',']) {
                "true" => word.replace("true", "false"),
                "false" => word.replace("false", "true"),
                "0" => word.replace('0', "1"),
                "Z" => word.replace('Z', "S(Z)"),
                digits if digits.parse::<u32>().is_ok() => format!("7{word}"),
                _ => continue,
            };
            let line = format!("{}{other}{} by {rule}", words[..index].concat(), words[index + 1..].concat());
            changes.push(with(at..at + 1, &[&line]));
        }
    }
    changes
}

fn faults(language: &Language, semantics: &str, derived: &mut Derivations, turn: usize) -> Vec<String> {
    let mut options = CheckOptions::default();
    options.semantics = Some(semantics.to_owned());
    let check = |text: &str| language.check(&Source::new("proof", text), &options).unwrap();
    let mut faults = Vec::new();
    let mut expect = |text: &str, verdict| {
        let report = check(text);
        faults.extend(
            (report.verdict() != verdict).then(|| format!("not {verdict}: {:?}\n{text}", errors(&report))),
        );
    };
    for style in styles(turn) {
        expect(&written(|out| derived.render(&style, out)), Verdict::Valid);
    }
    let mut plain = RenderOptions::default();
    (plain.format, plain.width) = (Format::Outline, Width::Unlimited);
    let outline = written(|out| derived.render(&plain, out));
    let mut rng = Rng::with_seed(seed() + turn as u64);
    let changes = changes(&outline.lines().collect::<Vec<_>>(), &mut rng);
    let holed = format!("{} by ?", outline.lines().find_map(|line| line.rsplit_once(" by ")).unwrap().0);
    let wrong = &rng.choice(&changes).unwrap().0;
    for (text, verdict) in
        [(&outline, Verdict::Valid), (&holed, Verdict::Incomplete), (wrong, Verdict::Invalid)]
    {
        expect(&written(|out| check(text).render(&rng.choice(styles(turn)).unwrap(), out)), verdict);
    }
    for (text, blamed) in &changes {
        let errors = errors(&check(text));
        if !errors.iter().any(|it| blamed.contains(&(it.0 - 1))) {
            faults.push(format!("no error on line {}: {errors:?}\n{text}", blamed[0] + 1));
        }
    }
    faults
}

fn read_back_and_changed_ones_are_rejected(name: &str) {
    let language = Language::load(name).unwrap();
    // Each language starts at another package and spelling.
    let mut turn = name.bytes().map(usize::from).sum();
    for semantics in language.semantics() {
        let mut options = DeriveOptions::default();
        options.semantics = Some(semantics.to_owned());
        for goal in goals(&language, semantics) {
            let mut derived = language.derive(&Source::new("goal", &goal), &options).unwrap();
            let faults = faults(&language, semantics, &mut derived, turn);
            assert!(faults.is_empty(), "{semantics}, {goal}:\n{}", faults.join("\n"));
            turn += 1;
        }
    }
}

support::for_each_language!(read_back_and_changed_ones_are_rejected);

#[test]
fn a_minus_sign_is_in_a_set_in_ascii_too() {
    let proof = support::derive("jsy", "1 - 2", &["-f", "outline", "--ascii"]);
    assert!(proof.contains("- in {-, *, /}"), "{proof}");
    let status = |proof: &str| support::run(&["check", "-l", "jsy", "-"], proof).status;
    assert_eq!([status(&proof), status(&proof.replace("{-, ", "{"))], [0, 1]);
}
