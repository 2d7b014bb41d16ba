//! The languages of course handouts.

use crate::assert_covers;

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
