//! The systems of *Types and Programming Languages*.

use crate::support::{assert_valid, assert_verdict};
use crate::{assert_covers, assert_covers_beyond, assert_underivable};

#[test]
fn stlc() {
    let negate = r"(\f:Bool -> Bool. f) (\x:Bool. if x then false else true)";
    let program = format!("if {negate} ({negate} true) then false else true");
    assert_covers("stlc", &["big", "small"], &[&format!("{program} ==> false")]);
    assert_covers("stlc", &["types"], &[&format!("{program} ==> Bool\n{negate} ==> Bool → Bool")]);
}

#[test]
fn tapl() {
    let types = "
        λf:A → B. λx:A. f x ==> (A → B) → A → B
        if iszero (pred 1) then true else false ==> Bool
        let u = unit as Unit in u; {{0, true}.2, {0, true}.1} ==> Bool × Nat
        {a={0, unit, true}.3, b=0}.a ==> Bool
        case inl 0 as Nat + Bool of inl n ⇒ inr n as Unit + Nat | inr b ⇒ inl unit as Unit + Nat ==> Unit + Nat
        case <b=true> as <a:Nat, b:Bool> of <a=n> ⇒ iszero n | <b=x> ⇒ x ==> Bool
        letrec f:Nat → Nat = λn:Nat. f n in f ==> Nat → Nat";
    assert_covers("tapl", &["types"], &[types]);
    let small = "
        letrec twice:Nat → Nat = λn:Nat. if iszero n then 0 else succ (succ (twice (pred n))) in twice 1 ==> succ (succ 0)
        fix ((λx:A. x) (λf:A. true)) ==> true
        (unit as Unit; unit) as Unit; iszero (pred (pred 0)) ==> true
        {{pred 1, pred 2}.2, {0, pred 1}.1} ==> {succ 0, 0}
        {a={true, pred 2, false}.2, b=0}.a ==> succ 0
        case inl (pred 2) as Nat + Nat of inl x ⇒ x | inr y ⇒ 0 ==> succ 0
        case inr (pred 2) as Nat + Nat of inl x ⇒ x | inr y ⇒ succ y ==> succ (succ 0)
        case <b=iszero 0> as <a:Nat, b:Bool> of <a=n> ⇒ false | <b=x> ⇒ x ==> true";
    assert_covers("tapl", &["small"], &[small]);
    let untypable = "
        (λr:{a:Nat, b:Nat}. r) {b=0, a=0}
        {0, 0}.3
        true; 0
        case <a=0> as <a:Nat, b:Nat> of <a=n> ⇒ n";
    assert_underivable("tapl", "types", untypable);
}

#[test]
fn a_label_may_not_repeat() {
    let permuted = "{a:Nat, a:Bool} <: {a:Bool, a:Nat} by S-RcdPerm";
    assert_verdict("unreadable", "tapl-sub", permuted, &[], "`a` occurs twice");
    assert_valid("tapl-sub", &permuted.replace("a:Bool", "b:Bool"), &[]);
}

#[test]
fn a_branch_may_rename_its_variable() {
    let proof = "o:<a:A> ⊢ case o of <a=x> ⇒ x : A by T-Case\n  o:<a:A> ⊢ o : <a:A>\n  o:<a:A>, z:A ⊢ z : A";
    assert_valid("tapl", proof, &[]);
    assert_verdict("invalid", "tapl", &proof.replace('z', "o"), &[], "T-CASE");
}

#[test]
fn references() {
    let types = "
        let r = ref 0 in r := succ (!r); r ==> Ref Nat
        ∅ | l1:Bool ⊢ !l1 : ? ==> Bool";
    assert_covers_beyond(Some("tapl"), "tapl-ref", &["types"], &[types]);
    let small = "
        let r = ref (pred 1) in let alias = r in (λx:A. x) alias := succ (!r); !((λx:A. x) r) ==> succ 0
        let a = ref 0 in let b = ref 0 in a := 1; !b ==> 0";
    assert_covers_beyond(Some("tapl"), "tapl-ref", &["small"], &[small]);
    assert_underivable("tapl-ref", "small", "!l1\nl1 := 0");
}

#[test]
fn a_proof_may_allocate_any_location_that_is_new() {
    let step = |location| format!("ref 0 | [l1 ↦ true] → {location} | [l1 ↦ true, {location} ↦ 0] by E-RefV");
    assert_valid("tapl-ref", &step("l7"), &["-s", "small"]);
    assert_verdict("invalid", "tapl-ref", &step("l1"), &["-s", "small"], "E-REFV");
}

#[test]
fn subtyping() {
    let types = "
        (λr:{b:Top}. r.b) {a=0, b=true} ==> Top
        (λf:{a:Nat, b:Nat} → Top. f) (λr:{b:Nat}. r.b) ==> {a:Nat, b:Nat} → Top
                (λr:{a:Top × Nat}. r) {a={0, 0}} ==> {a:Top × Nat}
                (if true then {0, 0} else {true, 0}).2 ==> Nat
⊢ let x = {true} in x : {Top} ==> {Top}
{a:Nat, b:{c:Nat}} <: {a:Nat, b:{}} ==> true
        if true then λx:{a:Nat}. 0 else λx:{b:Nat}. true ==> {a:Nat, b:Nat} → Top";
    assert_covers_beyond(Some("tapl"), "tapl-sub", &["types"], &[types]);
    let underivable = "
        Top <: Nat
        {a:Nat} → Nat <: {} → Nat
                (λr:{a:Bool × Nat}. 0) {a={0, 0}, b=0}
        λp:Nat × Nat. (λq:Top × Nat. q) p
(0 as Top) as Nat";
    assert_underivable("tapl-sub", "types", underivable);
}

#[test]
fn only_subsumption_subsumes() {
    let proof = "
⊢ (λx:Top. x) 0 : Top     by T-App
  ⊢ λx:Top. x : Top → Top by T-Abs
    x:Top ⊢ x : Top       by T-Var
  ⊢ 0 : Nat               by T-Zero";
    assert_verdict("invalid", "tapl-sub", proof, &[], "T-APP");
    let subsumed = "⊢ 0 : Top by T-Sub\n    ⊢ 0 : Nat by T-Zero\n    Nat <: Top by S-Top";
    assert_valid("tapl-sub", &proof.replace("⊢ 0 : Nat               by T-Zero", subsumed), &[]);
}

#[test]
fn system_f() {
    let types = "
        λx:∀X. X → X. x [∀X. X → X] x ==> (∀X. X → X) → ∀X. X → X
        (λX. λY. λx:X. λy:Y. x) [Y] [Nat] ==> Y → Nat → Y";
    assert_covers_beyond(Some("tapl"), "system-f", &["types"], &[types]);
    let small = "(λX. λY. λx:X. λy:Y. x) [Nat] [Bool] ==> λx:Nat. λy:Bool. x";
    assert_covers_beyond(Some("tapl"), "system-f", &["small"], &[small]);
    assert_underivable("system-f", "types", "(λX. λx:X. x) 0");
    let captured = "x:X ⊢ λX. x : ∀X. X by T-TAbs\n  x:X, X ⊢ x : X by T-Var";
    assert_verdict("invalid", "system-f", captured, &[], "T-TABS");
}

#[test]
fn tapl_plus() {
    let program = "fst (snd (pred 1, ⟨iszero 0, π1 (0, 0)⟩))";
    assert_covers_beyond(Some("tapl"), "tapl-plus", &["types"], &[&format!("{program} ==> Bool")]);
    assert_covers_beyond(Some("tapl"), "tapl-plus", &["small"], &[&format!("{program} ==> true")]);
}
