//! A program written against the Rust API of commit 6aacabc. It uses every public item, and is
//! never edited to suit a later change: if it stops compiling, the change is a break.

use std::fmt::{Debug, Display};
use std::io::Write;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;

use derivant::{
    CheckOptions, Derivations, DeriveOptions, Diagnostic, Error, ErrorKind, Format, Language, Package,
    RenderOptions, Report, Result, Severity, Source, Verdict, Width,
};

fn is_shared<T: Debug + Send + Sync + Unpin>() {}
fn is_data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn is_choice<T: Copy + PartialEq + Default + FromStr<Err = Error>>() {}
fn is_word<T: Copy + Eq + serde::Serialize>() {}
fn is_fault<T: std::error::Error + Display + From<std::io::Error>>() {}

fn check<'a>(language: &'a Language, proof: &Source, options: &CheckOptions) -> Report<'a> {
    language.check(proof, options).unwrap()
}

fn derive<'a>(
    language: &'a Language,
    program: &str,
    options: &DeriveOptions,
) -> Result<Derivations<'a>, Error> {
    language.derive(&Source::new("program", program), options)
}

#[test]
fn types_keep_their_traits_and_variants() {
    is_shared::<Language>();
    is_shared::<Report<'static>>();
    is_data::<(Source, Diagnostic, Error, ErrorKind, Severity, Verdict)>();
    is_data::<(CheckOptions, DeriveOptions, RenderOptions, Format, Package, Width)>();
    is_choice::<Format>();
    is_choice::<Package>();
    is_choice::<Width>();
    is_word::<Severity>();
    is_word::<Verdict>();
    is_fault::<Error>();
    let _: fn() -> std::process::ExitCode = derivant::cli::main;

    let verdicts = [Verdict::Valid, Verdict::Incomplete, Verdict::Invalid, Verdict::Unreadable];
    assert!(verdicts.is_sorted());
    assert_eq!(verdicts.map(|it| it as u8), [0, 1, 2, 3]);
    assert_eq!(verdicts.map(|it| it.to_string()), ["valid", "incomplete", "invalid", "unreadable"]);
    let severities = serde_json::to_string(&[Severity::Error, Severity::Hole, Severity::Note]).unwrap();
    assert_eq!(severities, r#"["error","hole","note"]"#);

    use Format::{Braces, Dot, Html, Json, Latex, Outline, Pdf, Png, Summary, Svg, Text};
    let formats = "text outline braces latex dot json svg html pdf png summary".split(' ');
    let formats: Vec<Format> = formats.map(|it| it.parse().unwrap()).collect();
    assert_eq!(formats, [Text, Outline, Braces, Latex, Dot, Json, Svg, Html, Pdf, Png, Summary]);
    assert_eq!(Format::of_file(Path::new("a.tex")), Some(Latex));
    use Package::{Bussproofs, Ebproof, Frac, Mathpartir, Proof};
    let packages =
        ["bussproofs", "ebproof", "mathpartir", "proof", "frac"].map(|it| it.parse::<Package>().unwrap());
    assert_eq!(packages, [Bussproofs, Ebproof, Mathpartir, Proof, Frac]);
    let widths = ["80", "200pt", "none"].map(|it| it.parse::<Width>().unwrap());
    assert_eq!(widths, [Width::Columns(80), Width::Points(200.0), Width::Unlimited]);
    assert_eq!(Width::default(), Width::Usual);
}

#[test]
fn languages_and_sources_load() {
    let rules = Source::open("tests/released/files/cut.rules").unwrap();
    assert_eq!((rules.name(), &rules.text()[..8]), ("tests/released/files/cut.rules", "format 1"));
    assert_eq!(Language::from_rules(&rules).unwrap().name(), "cut");
    let unsaved = Source::new("unsaved", "format 1\nextends \"tests/released/files/stack.rules\"\n");
    assert_eq!(Language::from_rules(&unsaved).unwrap().semantics().collect::<Vec<&str>>(), ["big"]);

    let language = Language::load("tests/released/files/stack.rules").unwrap();
    let program = Source::read("stream", &b"twice (1)"[..]).unwrap();
    assert_eq!(language.parse(&program).unwrap(), vec!["1 ⊕ 1".to_owned()]);
    assert_eq!(Language::load("nothing").unwrap_err().kind(), ErrorKind::Input);
    let closed = Error::from(std::io::Error::from(std::io::ErrorKind::BrokenPipe));
    assert_eq!(closed.kind(), ErrorKind::Output(std::io::ErrorKind::BrokenPipe));
}

#[test]
fn programs_derive_and_render() {
    let language = Language::load("expr").unwrap();
    let mut options = DeriveOptions::default();
    options.semantics = Some("small".to_owned());
    options.steps = Some(5_usize);
    let mut derived = derive(&language, "1 + 2", &options).unwrap();
    assert_eq!(derived.results().unwrap(), vec![Some("3".to_owned())]);

    let mut style = RenderOptions::default();
    (style.format, style.package, style.width, style.depth) =
        (Format::Outline, Package::Frac, Width::Usual, Some(3_usize));
    (style.standalone, style.abstract_notation, style.ascii, style.colour) = (false, true, true, false);
    let mut written = Vec::new();
    derived.render(&style, &mut written as &mut dyn Write).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), "Add(1, 2) -> 3   by S-Add\n  3 = 1 + 2\n");

    let kinds = |it: Derivations| it.errors().map(Error::kind).collect::<Vec<_>>();
    assert_eq!(kinds(derive(&language, "1 + true", &options).unwrap()), [ErrorKind::NoDerivation]);
    options.max_nodes = 1_u64;
    assert_eq!(kinds(derive(&language, "1 + 2 + 3", &options).unwrap()), [ErrorKind::Limit]);
    let error = derive(&language, "1 +", &options).unwrap_err();
    assert_eq!(error.diagnostic().line_and_column(), Some((1_usize, 4_usize)));
}

#[test]
fn proofs_check_and_render() {
    let language = Language::load("expr").unwrap();
    let mut options = CheckOptions::default();
    (options.semantics, options.goal) = (Some("big".to_owned()), Some("8 - 3 ⇓ ?".to_owned()));
    (options.require_order, options.require_conditions, options.ignore_names) = (true, false, false);
    let proof = Source::open(Path::new("tests/released/files/sheet.tex")).unwrap();
    let report = check(&language, &proof, &options);
    let proved: &[String] = report.proved();
    assert_eq!((report.verdict(), proved), (Verdict::Valid, &["8 - 3 ⇓ 5".to_owned()][..]));
    let mut written = Vec::new();
    report.render(&RenderOptions::default(), &mut written).unwrap();
    assert!(String::from_utf8(written).unwrap().contains("─ Sub"));

    options.require_names = true;
    let report = check(&language, &proof, &options);
    let findings: &[Diagnostic] = report.findings();
    let (message, help): (String, Option<&str>) = (findings[0].message(), findings[0].help());
    assert_eq!((findings.len(), findings[0].severity()), (2, Severity::Error));
    assert!(message.contains("name") && help.is_some_and(|it| it.contains("Num")));
    assert_eq!(findings[0].report(false), findings[0].to_string());
}
