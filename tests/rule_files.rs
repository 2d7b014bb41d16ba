//! Users' rule files: the examples, each feature of the format, and mistakes found on loading.

mod support;

use support::{output, run, run_in, with_rules};

const LET: &str = "examples/extensions/expr-let.rules";
const MAX_INT: &str = "examples/extensions/expr-max-int.rules";
const SHORT_CIRCUIT: &str = "examples/extensions/el-short-circuit.rules";
const RIGHT_TO_LEFT: &str = "examples/extensions/javascripty-right-to-left.rules";
const TYPED: &str = "examples/tutorial/5-types.rules";

/// Each program's output under each semantics. An empty one means that there is no derivation.
fn assert_results(language: &str, semantics: &[&str], cases: &[(&str, &str)]) {
    for semantics in semantics {
        for &(program, result) in cases {
            let done = run(&["eval", "-l", language, "-s", semantics], program);
            let wanted = (i32::from(result.is_empty()), result);
            assert_eq!((done.status, done.out.trim_end()), wanted, "{semantics}: {program}\n{}", done.err);
        }
    }
}

#[test]
fn the_extensions_change_what_they_say() {
    let both = ["big", "small"];
    assert_results(LET, &both, &[("let x = 1 + 2 in let x = x * x in x - 1", "8"), ("let x = 1 in y", "")]);
    assert_results(MAX_INT, &both, &[("2147483645 + 1", "2147483646"), ("2147483646 + 1", "")]);
    let cases = [
        ("false and 1 / 0 = 1", "false"),
        ("1 < 2 or 1 / 0 = 1", "true"),
        ("1 < 2 and 2 < 1 or 3 = 3", "true"),
        ("true and 1 / 0 = 1", ""),
    ];
    assert_results(SHORT_CIRCUIT, &["big", "small", "small-det"], &cases);
    let cases = [
        (include_str!("../examples/programs/order.jsy"), "right\nleft\n3"),
        ("(console.log(1), 'a') + (console.log(2), 3)", "2\n1\n\"a3\""),
        ("(console.log(1), 5) - (console.log(2), 3)", "1\n2\n2"),
        ("console.log(1) + 1(2)", "typeerror"),
        ("1(2) + console.log(1)", "1\ntypeerror"),
    ];
    assert_results(RIGHT_TO_LEFT, &["big", "small", "lexical"], &cases);
}

#[test]
fn the_programs_show_scope_and_short_circuits() {
    let scope = include_str!("../examples/programs/scope.jsy");
    let closure = include_str!("../examples/programs/closure.jsy");
    assert_results("jsy", &["big"], &[(scope, "101"), (closure, "")]);
    assert_results("jsy", &["lexical", "small"], &[(scope, "2"), (closure, "7")]);
    assert_eq!(output(&["eval", "examples/programs/order.jsy"]), "left\nright\n3\n");
    assert_eq!(output(&["eval", "examples/programs/short-circuit.jsy"]), "reached\n\"first\"\n");
    let results = output(&["eval", "examples/programs/short-circuit.ruse"]);
    assert_eq!(results, "#f\n#t\nerror \"car on empty list\"\n");
}

#[test]
fn each_step_of_the_tutorial_runs() {
    let cases = [
        ("ifz 2 - 2 then 1 + 2 else 0", "3"),
        ("let x = 2 in (\\y. 1) ((\\x. x x) (\\x. x x)) + x", "3"),
        ("fst (ifz 1 then 0 else 5, 1 2)", "5"),
        (include_str!("../examples/tutorial/stream.txt"), "12"),
    ];
    for (step, name) in ["1-numbers", "2-functions", "3-pairs"].iter().enumerate() {
        assert_results(&format!("examples/tutorial/{name}.rules"), &["big"], &cases[..=step]);
    }
    assert_results("examples/tutorial/4-steps.rules", &["big", "small"], &cases);
    let types = [(cases[0].0, "int"), ("\\p. (snd p, fst p + 1)", "int * int → int * int"), ("\\x. x x", "")];
    assert_results(TYPED, &["types"], &types);
}

#[test]
fn a_users_language_checks_its_own_derivations() {
    assert_eq!(run(&["check", "-l", TYPED, "examples/tutorial/first.proof"], "").status, 0);
    for semantics in ["big", "small", "types"] {
        for format in ["text", "outline", "latex"] {
            let program = "let p = (1 + 2, \\x. x) in (snd p) (fst p)";
            let proof = output(&["derive", "-l", TYPED, "-s", semantics, "-f", format, "-e", program]);
            let done = run(&["check", "-l", TYPED, "-"], &proof);
            assert_eq!(done.status, 0, "{proof}\n{}", done.err);
        }
    }
}

#[test]
fn a_course_renames_and_removes_rules() {
    let rules = "format 1\nextends expr\nsemantics big\n  rename Add to E-Plus\n  remove Mul, Sub\n";
    assert!(with_rules(rules, &["derive", "-f", "summary", "-e", "1 + 2"]).out.contains("E-Plus"));
    assert_eq!(with_rules(rules, &["eval", "-e", "1 * 2"]).status, 1);
}

#[test]
fn every_kind_of_side_condition_computes() {
    let language = |conditions: &str| {
        format!(
            r#"format 1
syntax
  v "a value" ::= n | b | s
  n "an integer" ::= integer
  b "a Boolean" ::= boolean
  s "a string" ::= string
  x "a name" ::= name
  E "an environment" ::= map "x ↦ v"
functions
  factorial(n) = 1  if n <= 0
  factorial(n) = n * factorial(n - 1)
semantics big
  judgment "E ⊢ n ⇓ v" output v

  {conditions}
  --- Only
  E ⊢ n ⇓ v
"#
        )
    };
    for (conditions, result) in [
        ("v = -n / 2", "-3"),
        ("v = -n % 4", "-3"),
        ("v = factorial(n)", "5040"),
        (r#"v = stringOf(n) + "!""#, "\"7!\""),
        (r#"v = size("abc") + size(E)"#, "4"),
        ("v = (n > 1 && ¬(n >= 8))", "true"),
        ("n ∈ {6, 7}    n ∉ {1}    n ≠ 0    n ≠ b    v = n", "7"),
        ("n is a value    n is not a string    v = n", "7"),
        ("n / 0 is undefined    n / 1 is defined    v = n", "7"),
        ("n < 0 or n = 7    n printed    v = 0", "7\n0"),
        ("v = n / 0", ""),
    ] {
        let done = with_rules(&language(conditions), &["eval", "-e", "[y ↦ 1] ⊢ 7 ⇓ ?"]);
        let wanted = (i32::from(result.is_empty()), result);
        assert_eq!((done.status, done.out.trim_end()), wanted, "{conditions}\n{}", done.err);
    }
}

/// In each file, `// here` marks the line that the message must point at.
#[test]
fn a_mistake_is_located_when_the_file_is_loaded() {
    let rule = |lines: &str| format!("format 1\nextends expr\nsemantics big\n{lines}\n");
    let form = |lines: &str| format!("format 1\nextends expr\nsyntax\n{lines}\n");
    let mistakes = [
        (rule("  --- New\n  τ + e ⇓ 1 // here"), "`τ` is of the wrong sort"),
        (rule("  --- New\n  not e ⇓ v // here"), "never bound"),
        (rule("  e2 ⇓ v // here\n  --- New\n  not e ⇓ v"), "never bound"),
        (rule("  --- New\n  not q ⇓ 1 // here"), "`q` is no metavariable"),
        (rule("  --- New\n  e1 + ⇓ 1 // here"), "judgment"),
        (rule("  i = double(i1) // here\n  --- New\n  not i1 ⇓ i"), "known function"),
        (rule("  --- New\n  1 ⇓ 1\n\n  --- NEW // here\n  2 ⇓ 2"), "two rules"),
        (rule("  remove Ad // here"), "`Add`"),
        (form("  e ::= ... | \"e1 + e2\" Plus left 60 // here"), "ambiguous"),
        (form("  e ::= ... | \"e1 ! e2\" Bang // here"), "precedence"),
        (form("  e ::= ... | \"twice e\" // here"), "constructor"),
        (form("  e ::= ... | \"E e\" In // here\n  E ::= list \"i = v\""), "left-recursive"),
        ("format 1\nextends \"mine.rules\" // here\n".to_owned(), "circle"),
        ("format 1\nextends exp // here\n".to_owned(), "`expr`"),
        ("format 2 // here\nextends expr\n".to_owned(), "in format 2, and this release reads 1"),
    ];
    let mut misses = String::new();
    for (rules, words) in mistakes {
        let line = rules.lines().position(|it| it.ends_with("// here")).unwrap() + 1;
        let done = with_rules(&rules, &["eval", "-e", "1"]);
        // The message echoes the line, whose own words must not count.
        let said = done.err.replace(rules.lines().nth(line - 1).unwrap().trim(), "");
        if done.status != 2 || !said.contains(&format!("mine.rules:{line}:")) || !said.contains(words) {
            misses += &format!("{rules}gave status {}\n{}\n", done.status, done.err);
        }
    }
    assert!(misses.is_empty(), "{misses}");
}

#[test]
fn all_mistakes_are_reported_at_once_in_json_too() {
    let rules = "format 1\nextends expr\nsemantics big\n  remove Ad\n\n  --- A\n  not e ⇓ v\n\n  --- B\n  not q ⇓ 1\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.rules"), rules).unwrap();
    let said = run_in(folder.path(), &["rules", "-l", "mine.rules"], "").err;
    assert!([4, 7, 10].iter().all(|line| said.contains(&format!("mine.rules:{line}:"))), "{said}");
    let done = run_in(folder.path(), &["check", "--json", "-"], "language: mine.rules\n1 ⇓ 1\n");
    let report: derivant::json::Checks = serde_json::from_str(&done.out).unwrap();
    let lines: Vec<_> = report.files[0].findings.iter().map(|it| it.range.line).collect();
    assert_eq!(lines, [4, 7, 10]);
}

/// What a JavaScripty program with no semicolons gives, which only its own grammar reads.
fn without_semicolons(rules: &str) -> derivant::Result<Vec<String>> {
    let language = derivant::Language::from_rules(&derivant::Source::new("mine.rules", rules))?;
    language.parse(&derivant::Source::new("program", "const a = 2\na * a"))
}

#[test]
fn a_grammar_reads_programs_for_as_long_as_the_forms_are_its_own() {
    let copy = include_str!("../grammars/courses/javascripty.rules");
    let extension = "format 1\nextends jsy\nsyntax\n";
    for rules in [
        format!("{extension}  hint \"@\" \"no decorators\"\n  comment \"#\"\n"),
        copy.replace("EvalVal", "Value"),
        copy.replace("grammar \"javascripty.pest\"\n", ""),
    ] {
        assert_eq!(without_semicolons(&rules).unwrap(), ["const a = 2; a * a"]);
    }
    let added = without_semicolons(&format!("{extension}  e ::= ... | \"null\" Null\n"));
    assert_eq!(added.unwrap_err().diagnostic().code(), "syntax");
    let error = without_semicolons(&copy.replace("javascripty.pest", "js.pest")).unwrap_err();
    assert_eq!(error.diagnostic().message(), "there is no built-in grammar `js.pest`");
    assert_eq!(error.diagnostic().line_and_column(), Some((4, 10)));
}

/// Bounded quantification as it is printed, with no word about fresh names.
const BOUNDED: &str = r#"format 1
syntax
  t ::= x | "λx:T. t" Abs binds x in t | "ΛX<:T. t" TAbs binds X in t | "t [T]" TApp left 90
  T ::= X | "Top" Top | "T1 → T2" Arrow right 10 | "∀X<:T1. T2" All bare binds X in T2
  x ::= name [a-z] [0-9]
  X ::= name [A-Z] [0-9]
  Γ ::= list "x:T" "X<:T"
semantics types
  judgment "Γ ⊢ t : T" output T
  judgment "Γ ⊢ T1 ≤ T2"

  x:T ∈ Γ
  --- Var
  Γ ⊢ x : T

  Γ, x:T1 ⊢ t : T2
  --- Abs
  Γ ⊢ λx:T1. t : T1 → T2

  Γ, X<:T1 ⊢ t : T2
  --- TAbs
  Γ ⊢ ΛX<:T1. t : ∀X<:T1. T2

  Γ ⊢ t : ∀X<:T1. T2    Γ ⊢ T ≤ T1
  --- TApp
  Γ ⊢ t [T] : T2[T/X]

  X<:T ∈ Γ
  --- Bound
  Γ ⊢ X ≤ T

  Γ, X<:T ⊢ T1 ≤ T2
  --- All
  Γ ⊢ ∀X<:T. T1 ≤ ∀X<:T. T2
"#;

fn verdict_in(rules: &str, proof: &str) -> derivant::Verdict {
    let language = derivant::Language::from_rules(&derivant::Source::new("mine", rules)).unwrap();
    language.check(&derivant::Source::new("proof", proof), &Default::default()).unwrap().verdict()
}

#[test]
fn a_context_never_captures_a_bound_name() {
    let result = |goal| with_rules(BOUNDED, &["eval", "-e", goal]);
    assert_eq!(result("ΛX<:Top. λx:X. ΛX<:Top. x").out, "∀X<:Top. X → ∀X1<:Top. X\n");
    assert_eq!(result("⊢ ∀X<:Top. X ≤ ∀Y<:Top. Top").out, "true\n");
    assert_eq!(result("X<:Top, Y<:X ⊢ ∀X<:Top. Y ≤ ∀X<:Top. X").status, 1);
    let proof = |bound, inner| format!("x:X ⊢ ΛX<:Top. x : ∀{bound}<:Top. X\n  x:X, {inner}<:Top ⊢ x : X");
    assert_eq!(verdict_in(BOUNDED, &proof("Y", "Z")), derivant::Verdict::Valid);
    for (bound, inner) in [("X", "X"), ("X", "Z"), ("Y", "X")] {
        assert_eq!(verdict_in(BOUNDED, &proof(bound, inner)), derivant::Verdict::Invalid, "{bound} {inner}");
    }
}

#[test]
fn a_conclusion_may_join_the_lists_of_its_premises() {
    let rules = "format 1\nsyntax\n  c ::= \"a\" A | \"b\" B\n  s ::= list \"c\"\nsemantics m\n  judgment \"s ok\"\n\n  \
                 --- One\n  c ok\n\n  s1 ok    s2 ok\n  --- Join\n  append(s1, s2) ok\n";
    assert_eq!(verdict_in(rules, "a, b ok\n  a ok\n  b ok"), derivant::Verdict::Valid);
    assert_eq!(verdict_in(rules, "a, a ok\n  a ok\n  b ok"), derivant::Verdict::Invalid);
}

#[test]
fn contexts_and_greek_tokens_read_back() {
    let rules = r#"format 1
syntax
  e ::= x | "e1 + e2" Add left 60 | "μx. e" Mu binds x in e | "grab" Grab
  x ::= name [x-z] [0-9]
  E ::= [] | "E + e"
semantics small
  judgment "e → e'" output e'
  final where no rule fits

  x ∉ fv(E)
  --- Grab
  E[grab] → μx. E[x]
"#;
    let derived = with_rules(rules, &["derive", "--ascii", "-f", "outline", "-e", "grab + x"]).out;
    assert!(derived.contains("mu y. y + x") && derived.contains("fv([] + x)"), "{derived}");
    assert_eq!(verdict_in(rules, &derived), derivant::Verdict::Valid, "{derived}");
    assert_eq!(with_rules(rules, &["eval", "-e", "[] + x"]).status, 2);
}

#[test]
fn texts_that_differ_only_in_digits_are_told_apart() {
    let rules = "format 1\nsyntax\n  b ::= \"0\" Off | \"1\" On\nsemantics m\n  judgment \"b ok\"\n\n  \
                 --- Off\n  0 ok\n";
    assert_eq!(verdict_in(rules, "0 ok by Off"), derivant::Verdict::Valid);
    assert_eq!(verdict_in(rules, "0 ok by Off\n1 ok by Off"), derivant::Verdict::Invalid);
    assert_eq!(verdict_in(rules, "0 ok by Off\n2 ok by Off"), derivant::Verdict::Unreadable);
}
