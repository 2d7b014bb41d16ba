//! The systems that many books share.

use fastrand::Rng;

use crate::support::{assert_invalid, assert_valid, output, seed};
use crate::{assert_covers, assert_underivable};

#[test]
fn imp() {
    let table = "
        n := 3; f := 1; while 1 <= n do (f := f * n; n := n - 1) ==> [n ↦ 0, f ↦ 6]
        if true and not 1 = 2 then x := 1 + 1 else skip; if false then x := 0 else skip ==> [x ↦ 2]";
    assert_covers("imp", &["big", "small"], &[table]);
}

#[test]
fn while_programs() {
    let table = "
        n := 3; f := 1; while n > 0 do f := f * n; n := n - 1 od ==> [n ↦ 0, f ↦ 6]
        if ¬(1 = 2) ∧ true then x := 1 + (2 + 3) else skip; if false ∨ 1 ≤ 0 then x := 0 else skip ==> [x ↦ 6]
        x := 0; while x < 2 do x := x + 1; y := 5 ==> [x ↦ 2, y ↦ 5]
        (x := 1; x := 2); x := 3 ==> [x ↦ 3]";
    assert_covers("while", &["natural", "structural", "direct", "fine"], &[table]);
    assert_underivable("while", "natural", "if true ∨ x = 0 then skip else skip");
    assert_valid("while", "⟨1 + 2, ·⟩ → ⟨3, ·⟩ by Add", &["-s", "fine"]);
}

#[test]
fn lambda() {
    let open = "
        (λx y. x) y z ==> y
        λf. f ((λx. x) a) ==> λf. f a";
    assert_covers("lambda", &["normal", "full"], &[open]);
    assert_covers(
        "lambda",
        &["eta"],
        &["(λx y. x) y z ==> y\nλz. f ((λy. y) a) z ==> f a\nλx. x ((λy. y) x) ==> λx. x x"],
    );
    assert_covers("lambda", &["by-name"], &["(λx y. y) ((λx. x x) (λx. x x)) (λz. z) ==> λz. z"]);
    assert_covers("lambda", &["by-value"], &["(λx y. x) ((λa. a) (λb. b)) ==> λy. λb. b"]);
    assert_underivable("lambda", "by-value", "(λx. x) y");
    assert_invalid("lambda", "(λx. λy. x) y → λy. y by Beta", &[], "Beta");
    assert_invalid("lambda", "λx. x x → x by Eta", &["-s", "eta"], "Eta");
}

#[test]
fn closures() {
    let table = "
        let k = 1 in let f = λn. n + k in let k = 10 in f k ==> 11
        if 1 < 2 then (if false then 0 else λn. n) else 0 ==> ⟨λn. n, ·⟩";
    assert_covers("closures", &["big"], &[table]);
    assert_underivable("closures", "big", "(let k = 1 in k) + k\n1 2");
}

#[test]
fn hindley_milner() {
    let table = "
        λf. λg. λx. f (g x) ==> (α → β) → (γ → α) → γ → β
        let id = λx. x in (id 1, id true) ==> int × bool
        λp. if fst p < 1 then snd p else fst p + 1 ==> int × int → int";
    assert_covers("hm", &["types"], &[table]);
    assert_underivable("hm", "types", "λx. x x\nλf. (f 1, f true)\nλx. let y = x in (y 1, y true)");
    let generalised = "x : α ⊢ x : ∀α. α by Gen\n  x : α ⊢ x : α by Var";
    assert_invalid("hm", generalised, &[], "Gen");
    let instance = |of| format!("f : ∀α. α → β ⊢ f : {of} by Inst\n  f : ∀α. α → β ⊢ f : ∀α. α → β by Var");
    assert_valid("hm", &instance("int × int → β"), &[]);
    assert_invalid("hm", &instance("int → int"), &[], "Inst");
}

#[test]
fn natural_deduction() {
    let table = "
        p ∧ q ⊢ q ∧ p ∧ ⊤ ==> true
        p ∨ q ⊢ q ∨ p ==> true
        p → q ⊢ ¬q → ¬p ==> true
        ⊥ ⊢ p ==> true";
    assert_covers("logic", &["intuitionistic"], &[table]);
    assert_underivable("logic", "intuitionistic", "⊢ p ∨ ¬p\n¬¬p ⊢ p\n⊢ ((p → q) → p) → p");
    let classical = ["-s", "classical"];
    assert_valid("logic", "⊢ q ∨ ¬q by LEM", &classical);
    assert_valid("logic", "¬¬p ⊢ p by DNE\n  ¬¬p ⊢ ¬¬p by Ax", &classical);
    assert_invalid("logic", "p, q ⊢ p ∧ p by ∧I\n  p ⊢ p by Ax\n  q, p ⊢ p by Ax", &[], "∧I");
}

/// A formula over three atoms, and its truth table as eight bits.
fn formula(depth: u32, rng: &mut Rng) -> (String, u8) {
    if depth == 0 {
        let (atom, table) = rng.choice([("p", 0xF0), ("q", 0xCC), ("r", 0xAA)]).unwrap();
        return (atom.to_owned(), table);
    }
    let (left, a) = formula(depth - 1, rng);
    let (right, b) = formula(rng.u32(..depth), rng);
    match rng.u8(..5) {
        0 => (format!("¬{left}"), !a),
        1 => (format!("({left} ∧ {right})"), a & b),
        2 => (format!("({left} ∨ {right})"), a | b),
        _ => (format!("({left} → {right})"), !a | b),
    }
}

/// By Glivenko's theorem, a tautology's double negation is intuitionistic too.
#[test]
fn logic_agrees_with_truth_tables() {
    let language = derivant::Language::load("logic").unwrap();
    let is_derived = |semantics: &str, goal: String| {
        let mut options = derivant::DeriveOptions::default();
        options.semantics = Some(semantics.to_owned());
        let derived = language.derive(&derivant::Source::new("goal", &goal), &options).unwrap();
        let failure = derived.errors().next().map(derivant::Error::kind);
        assert_ne!(failure, Some(derivant::ErrorKind::Limit), "{goal}");
        failure.is_none()
    };
    let mut rng = Rng::with_seed(seed());
    let mut tautologies = 0;
    for _ in 0..40 {
        let (premise, a) = formula(2, &mut rng);
        let (conclusion, b) = formula(2, &mut rng);
        let is_tautology = !a | b == u8::MAX;
        tautologies += u32::from(is_tautology);
        let sequent = format!("{premise} ⊢ {conclusion}");
        assert_eq!(is_derived("classical", sequent.clone()), is_tautology, "{sequent}");
        assert_eq!(
            is_derived("intuitionistic", format!("{premise} ⊢ ¬¬{conclusion}")),
            is_tautology,
            "{sequent}"
        );
    }
    assert!((1..40).contains(&tautologies));
}

#[test]
fn a_bracketed_name_is_typeset_with_its_scripts() {
    let latex = output(&["derive", "-l", "while", "-f", "latex", "-e", "while false do skip"]);
    assert!(latex.contains(r"\Rn{[while}_{\mathrm{ns}}^{\mathrm{ff}}\Rn{]}"), "{latex}");
    assert_valid("while", &latex, &["--require", "names"]);
    assert_invalid("while", &latex.replace("mathrm{ff}", "mathrm{tt}"), &[], "while_ns^tt");
}
