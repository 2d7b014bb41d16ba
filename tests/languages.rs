//! Programs with their right results, which together use every rule of every bundled semantics.
//!
//! A table has one `program ==> result` a line. What a program prints comes before its result.

mod support;

use std::collections::BTreeSet;

use serde_json::Value;
use support::output;

fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&output(&[arguments, &["-f", "json"]].concat())).unwrap()
}

fn texts<'a>(list: &'a Value, field: impl Fn(&'a Value) -> &'a Value) -> impl Iterator<Item = &'a str> {
    list.as_array().unwrap().iter().map(move |item| field(item).as_str().unwrap())
}

/// A label may go on with a position, as in `eval-tuple (2,1)`.
fn rule_name(label: &str) -> &str {
    label.split(' ').next().unwrap()
}

fn assert_covers(language: &str, semantics: &[&str], tables: &[&str]) {
    for semantics in semantics {
        let sheet = json(&["rules", "-l", language, "-s", semantics]);
        let mut unused: BTreeSet<_> = texts(&sheet["rules"], |rule| &rule["name"]).map(rule_name).collect();
        for line in tables.iter().flat_map(|table| table.trim().lines()) {
            let (program, wanted) = line.trim().split_once(" ==> ").unwrap();
            let run = &json(&["derive", "-l", language, "-s", semantics, "-e", program])["runs"][0];
            let found: Vec<_> = texts(&run["output"], |it| it).chain(run["result"].as_str()).collect();
            assert_eq!(found.join(" "), wanted, "{language} {semantics}: {program}");
            for label in texts(&run["nodes"], |node| &node["rule"]) {
                unused.remove(rule_name(label));
            }
        }
        if (language, *semantics) == ("uae", "small") {
            assert!(unused.remove("E-Value"), "only proofs may use it");
        }
        assert!(unused.is_empty(), "{language} {semantics}: no program uses {unused:?}");
    }
}

#[test]
fn ruse() {
    let mut table = r#"
        (+ 1 (- (* 4294967296 4294967296) 2)) ==> 18446744073709551615
        (list (and #t #f) (and #f 1) (or #t 1) (or #f #t) (not #t) (not #f)) ==> (list #f #f #t #t #f #t)
        (list (eq? 1 1) (< 1 1) (> 2 1) (nil? ()) (nil? (list 1))) ==> (list #t #f #t #t #f)
        (cons (car (list "a" 2)) (cdr (list 3 4))) ==> (list "a" 4)
        ((define f (lambda n (if (< n 1) 1 (* n (f (- n 1)))))) 5) ==> 120
        (cdr ()) ==> error "cdr on empty list"
        (+ 1 #t) ==> error "Add on non-numeric"
        (- #t 1) ==> error "Sub on non-numeric"
        (* () 1) ==> error "Mul on non-numeric"
        (eq? #t #t) ==> error "Equality on non-numeric"
        (< "a" 1) ==> error "Lt on non-numeric"
        (> 1 "a") ==> error "Gt on non-numeric"
        (and 1 (car ())) ==> error "And on non-Boolean"
        (and #t 1) ==> error "And on non-Boolean"
        (or 1 #t) ==> error "Or on non-Boolean"
        (or #f 1) ==> error "Or on non-Boolean"
        (not 0) ==> error "Not on non-Boolean"
        (if 0 1 2) ==> error "If-then-else guard not Boolean"
        (nil? 0) ==> error "IsNil on non-list"
        (cons 1 2) ==> error "Cons on non-list"
        (car 1) ==> error "Car of non-list"
        (cdr 1) ==> error "Cdr of non-list"
        (1 2) ==> error "Apply non-function""#
        .to_owned();
    let binary = ["+", "-", "*", "eq?", "<", ">", "and", "cons", "list", ""];
    let binary = binary.map(|form| format!("({form} (car ()) (cdr ()))|({form} #t (car ()))")).join("|");
    let others = "(or _ 1)|(or #f _)|(not _)|(if _ 1 2)|(if #t _ 2)|(if #f 1 _)|(car _)|(cdr _)|(nil? _)|\
                  ((lambda x _) 1)|(define f _)";
    for context in binary.split('|').chain(others.split('|')) {
        table += &format!("\n{} ==> error \"car on empty list\"", context.replace('_', "(car ())"));
    }
    assert_covers("ruse", &["big"], &[&table]);
}

#[test]
fn arith_and_its_extensions() {
    let tests = "
        if iszero (pred (pred 1)) then iszero (succ (pred 0)) else true ==> false
        if false then true else pred (succ 0) ==> 0";
    let wrong = "
        if 0 then true else false ==> wrong
        succ true ==> wrong
        pred (succ false) ==> wrong
        iszero wrong ==> wrong";
    let both = ["big", "small"];
    assert_covers("arith", &both, &[tests, "pred 3 ==> succ (succ 0)"]);
    assert_covers("arith-wrong", &both, &[tests, wrong]);
    assert_covers("uae", &both, &[tests, wrong, "2 ==> succval (succval 0)"]);
    assert_covers("arith", &["types"], &["if true then false else iszero 0 ==> Bool\npred 1 ==> Nat"]);
}

#[test]
fn expr() {
    let values = "
        (1 + 2) * (3 - 5) - (1 - 4) + 2 * 2 ==> 1
        not 1 = 2 and not false or false and true ==> true
        (1 + 0 = 1) = (1 = true) ==> false
        if 1 = 1 then (if false then 1 else 2) else 3 ==> 2
        case 0 - 1 pos: 1 neg: (case 0 pos: 2 neg: 3 zero: (case 1 pos: 4 neg: 5 zero: 6)) zero: 7 ==> 4";
    assert_covers("expr", &["big", "small"], &[values]);
    let types = "
        if not true and false or 1 = 2 then 1 + 2 else 3 - 4 * 5 ==> int
        case 1 pos: true neg: false zero: true ==> bool";
    assert_covers("expr", &["types"], &[types]);
}

#[test]
fn el_and_its_errors() {
    let values = "
        (if (1 < 2) (+) (*)) (3 * 2, -7 / 2) ==> 3
        if false 1 (not true, 2 >= 2, true = false) ==> (false, true, false)";
    let errors = "
        1 / 0 ==> error
        1 2 ==> error
        if 1 2 3 ==> error
        (1 / 0) 2 ==> error
        not (1, 1 + true) ==> error
        if (not 1) 2 3 ==> error";
    let all = ["big", "small", "small-det"];
    assert_covers("el", &all, &[values]);
    assert_covers("el-error", &all, &[values, errors]);
}

#[test]
fn javascripty() {
    let table = r#"
        const x = 1 + 2; -x * (x - 1) / 4 ==> -1.5
        console.log("a" + 1), console.log(true + "b"), !"" ==> a1 trueb true
        console.log(1 < "2"), console.log("10" <= 9), "10" < "9" ==> true false true
        (0 && 1(2)) || (1 && 2) || 1(2) ==> 2
        (function f(n) { return n === 1 - 1 ? 1 : n * f(n - 1) })(2 + 2) ==> 24
        (true ? x => x + 1 : 0)(1) ==> 2
        (function f(f) { return f })(1) ==> 1
        (x => x) === console.log(1) ==> typeerror
        console.log(1) !== (x => x) ==> 1 typeerror
        console.log(1)(console.log(2)) ==> 1 typeerror
        const x = console.log(-(1 + 1(2)) * 2) ? 1 : 2; x ==> typeerror
        (x => x)(1(2)(3)) ==> typeerror"#;
    assert_covers("javascripty", &["big", "small", "lexical"], &[table]);
}

#[test]
fn imp() {
    let table = "
        n := 3; f := 1; while 1 <= n do (f := f * n; n := n - 1) ==> [n ↦ 0, f ↦ 6]
        if true and not 1 = 2 then x := 1 + 1 else skip; if false then x := 0 else skip ==> [x ↦ 2]";
    assert_covers("imp", &["big", "small"], &[table]);
}

#[test]
fn stlc() {
    let negate = r"(\f:Bool -> Bool. f) (\x:Bool. if x then false else true)";
    let program = format!("if {negate} ({negate} true) then false else true");
    assert_covers("stlc", &["big", "small"], &[&format!("{program} ==> false")]);
    assert_covers("stlc", &["types"], &[&format!("{program} ==> Bool\n{negate} ==> Bool → Bool")]);
}

#[test]
fn copl_systems() {
    let big = ["big"];
    assert_covers("copl-nat", &big, &["S(S(Z)) times S(Z) is ? ==> S(S(Z))"]);
    assert_covers("copl-evalnatexp", &big, &["S(Z) + S(Z) * S(S(Z)) ==> S(S(S(Z)))"]);
    let ml1 = "if 1 + 2 < 2 * 2 then (if false then 0 else 1 - 3) else 4 ==> -2";
    assert_covers("copl-evalml1", &big, &[ml1]);
    let operations =
        ["+", "-", "*", "<"].map(|it| format!("true {it} 1|1 {it} true|_ {it} 1|1 {it} _")).join("|");
    let choices = "if 1 then 2 else 3|if _ then 2 else 3|if true then _ else 3|if false then 2 else _";
    let error = |context: &str| context.replace('_', "(1 + true)") + " ==> error\n";
    let errors: String = operations.split('|').chain(choices.split('|')).map(error).collect();
    assert_covers("copl-evalml1err", &big, &[ml1, &errors]);
    let ml2 = "let x = 1 in let y = 2 in x - y ==> -1";
    assert_covers("copl-evalml2", &big, &[ml1, ml2]);
    let ml3 = "
        let a = 1 in let f = fun x -> x + a in let a = 5 in f a ==> 6
        let rec f = fun n -> if n < 1 then 1 else n * f (n - 1) in f 4 ==> 24";
    assert_covers("copl-evalml3", &big, &[ml1, ml3]);
    let types = "
        let x = 1 + 2 * 3 - 4 in if x < 1 then true :: [] else [] ==> bool list
        let rec f = fun l -> match l with [] -> 0 | x :: y -> f y in f ==> int list -> int
        fun f -> f true ==> (bool -> int) -> int";
    assert_covers("copl-typingml4", &["types"], &[types]);
}
