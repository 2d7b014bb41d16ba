//! The systems of *Concepts of Programming Languages*.

use crate::support::{assert_invalid, assert_valid, output};
use crate::{assert_covers, assert_covers_beyond, assert_underivable};

const BIG: [&str; 1] = ["big"];
const ML1: &str = "if 1 + 2 < 2 * 2 then (if false then 0 else 1 - 3) else 4 ==> -2";
const ML3: &str = "
    let a = 1 in let f = fun x -> x + a in let a = 5 in f a ==> 6
    let rec f = fun n -> if n < 1 then 1 else n * f (n - 1) in f 4 ==> 24";
const ML4: &str = "
    let rec sum = fun l -> match l with [] -> 0 | x :: y -> x + sum y in sum (1 :: 2 :: []) ==> 3";

#[test]
fn numerals() {
    let times = "S(S(Z)) times S(Z) is ? ==> S(S(Z))";
    assert_covers("copl-nat", &BIG, &[times]);
    assert_covers("copl-evalnatexp", &BIG, &["S(Z) + S(Z) * S(S(Z)) ==> S(S(S(Z)))"]);
    for language in ["copl-comparenat1", "copl-comparenat2", "copl-comparenat3"] {
        assert_covers(language, &BIG, &["S(Z) is less than S(S(S(S(Z)))) ==> true"]);
        assert_underivable(language, "big", "S(Z) is less than S(Z)\nS(S(Z)) is less than Z");
    }
}

#[test]
fn reduction() {
    let table = "
        (S(Z) + Z) * (Z + S(Z)) + S(Z) * S(Z) -*-> ? ==> S(S(Z))
        Z -*-> Z ==> Z
        Z * Z + Z * S(Z) -*-> Z * Z + Z ==> Z * Z + Z
        (Z + Z) * Z + Z -d-> ? ==> Z * Z + Z
        Z + Z * (Z * Z) -d-> ? ==> Z + Z * Z";
    assert_covers("copl-reducenatexp", &BIG, &[table]);
    assert_underivable("copl-reducenatexp", "big", "Z * Z + Z * S(Z) -d-> Z * Z + Z\nZ + Z -*-> S(Z)");
}

#[test]
fn evaluation() {
    assert_covers("copl-evalml1", &BIG, &[ML1]);
    let operations =
        ["+", "-", "*", "<"].map(|it| format!("true {it} 1|1 {it} true|_ {it} 1|1 {it} _")).join("|");
    let choices = "if 1 then 2 else 3|if _ then 2 else 3|if true then _ else 3|if false then 2 else _";
    let error = |context: &str| context.replace('_', "(1 + true)") + " ==> error\n";
    let errors: String = operations.split('|').chain(choices.split('|')).map(error).collect();
    assert_covers("copl-evalml1err", &BIG, &[ML1, &errors]);
    assert_covers("copl-evalml2", &BIG, &[ML1, "let x = 1 in let y = 2 in x - y ==> -1"]);
    assert_covers("copl-evalml3", &BIG, &[ML1, ML3]);
    assert_covers("copl-evalml4", &BIG, &[ML1, ML3, ML4]);
}

#[test]
fn indices() {
    let translations = "
        x, y |- if true then x + 1 else x * y - (y < 2) ==> ? ==> if true then #2 + 1 else #2 * #1 - (#1 < 2)
        |- let x = 1 in fun y -> x ==> ? ==> let . = 1 in fun . -> #2
        |- let rec f = fun n -> f n in f ==> ? ==> let rec . = fun . -> #2 #1 in #1";
    assert_covers("copl-namelessml3", &["translation"], &[translations]);
    let programs = "
        let . = 1 in let . = fun . -> #1 + #2 in let . = 5 in #2 #1 ==> 6
        let rec . = fun . -> if #1 < 1 then 1 else #1 * #2 (#1 - 1) in #1 4 ==> 24";
    assert_covers("copl-evalnamelessml3", &BIG, &[ML1, programs]);
    assert_underivable("copl-evalnamelessml3", "big", "let . = 1 in #0\nlet . = 1 in #2");
}

#[test]
fn patterns() {
    let table = "
        match 1 :: [] with _ :: _ :: _ -> 0 | x :: _ -> x ==> 1
        match (1 :: []) :: [] with [] :: y -> 0 | (x :: []) :: [] -> x ==> 1";
    assert_covers_beyond(Some("copl-evalml4"), "copl-evalml5", &BIG, &[ML4, table]);
    assert_underivable("copl-evalml5", "big", "match 1 with [] -> 0 | _ -> 1");
}

#[test]
fn types() {
    let table = "
        let x = 1 + 2 * 3 - 4 in if x < 1 then true :: [] else [] ==> bool list
        let rec f = fun l -> match l with [] -> 0 | x :: y -> f y + x in f ==> int list -> int
        fun f -> f true + 1 ==> (bool -> int) -> int";
    assert_covers("copl-typingml4", &["types"], &[table, "fun f -> f true ==> (bool -> int) -> int"]);
    let polymorphic = "let k = fun x -> fun y -> x in k (k 1 true) :: [] ==> ('a -> int) list";
    assert_covers("copl-polytypingml4", &["types"], &[table, polymorphic]);
    let untypable = "|- fun x -> x : 'a -> 'b\nfun x -> let y = x in if y then y + 1 else 0";
    assert_underivable("copl-polytypingml4", "types", untypable);
    let instance = |of| format!("f : 'a. 'a -> 'a -> 'b |- f : {of} by T-Var {{}}");
    assert_valid("copl-polytypingml4", &instance("int -> int -> 'b"), &[]);
    assert_invalid("copl-polytypingml4", &instance("int -> bool -> 'b"), &[], "T-Var");
    assert_invalid("copl-polytypingml4", &instance("int -> int -> int"), &[], "T-Var");
}

#[test]
fn continuations() {
    assert_covers("copl-evalcontml1", &BIG, &[ML1]);
    assert_covers("copl-evalcontml4", &BIG, &[ML1, ML3, ML4, "2 * letcc k in 100 + k 4 ==> 8"]);
}

#[test]
fn references() {
    let aliased = "let a = ref 1 in let b = a in let c = ref 1 in let u = b := 5 in !a * 10 + !c ==> 51";
    assert_covers("copl-evalrefml3", &BIG, &[ML1, ML3, aliased]);
    let named = output(&[
        "derive",
        "-l",
        "copl-evalrefml3",
        "-f",
        "braces",
        "-e",
        "|- ref 3 evalto @mine / @mine = 3",
    ]);
    assert_valid("copl-evalrefml3", &named, &[]);
    let reused = "@a = 1 / |- ref 3 evalto @a / @a = 1, @a = 3 by E-Ref { @a = 1 / |- 3 evalto 3 / @a = 1 by E-Int {} }";
    assert_invalid("copl-evalrefml3", reused, &[], "E-Ref");
}

#[test]
fn braces_hold_no_side_conditions() {
    let written =
        output(&["derive", "-l", "copl-evalml2", "-f", "braces", "-e", "x = 1, y = 2 |- x evalto ?"]);
    assert_eq!(written, "x = 1, y = 2 |- x evalto 1 by E-Var2 {\n  x = 1 |- x evalto 1 by E-Var1 {};\n}\n");
}
