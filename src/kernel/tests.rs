use super::{Inference, Order, Stop, judge};
use crate::base::source::Source;
use crate::rules::{FormId, Language, Matcher};
use crate::syntax::{Context, Family, Genre, Resolver, Start};
use crate::term::{Term, Terms};

const RULES: &str = r#"format 1
syntax
  e ::= n | x | "e1 - e2" Sub left 60 | "(e, e, …)" Tuple | "first e" First right 70 | "λx. e" Fun binds x in e
  v ::= n | "(v, v, …)" | "λx. e"
  n ::= integer
  x ::= name [xyz] [xyz]
semantics big
  judgment "e ⇓ v" output v

  --- Value
  v ⇓ v

  e1 ⇓ n1    e2 ⇓ n2    n1 >= n2    n = n1 - n2
  --- Sub
  e1 - e2 ⇓ n

  e1 ⇓ v1    …    e_n ⇓ v_n
  --- Tuple
  (e1, …, e_n) ⇓ (v1, …, v_n)

  optional e ⇓ (v1, v2)
  --- First
  first e ⇓ v1

  e[0/x] ⇓ v
  --- Zero
  first λx. e ⇓ v
"#;

fn parse(text: &str, language: &Language, terms: &mut Terms) -> Term {
    let text = Source::new("", text).whole();
    let parsed =
        language.parser(Genre::Proof).parse(Start::Whole(Family::Judgment), &text, "", terms).unwrap();
    Resolver::new(&language.syntax, Context::Proof)
        .resolve(parsed.root(), None, &|it| parsed.span_of(it), terms)
        .unwrap()
}

/// Where the rule stops, if it does. The first judgment is the conclusion, and the oracle's
/// answer to anything is `(1, 2)`.
fn stop(rule: &str, judgments: &[&str], order: Order) -> Option<Stop> {
    let language = crate::Language::from_rules(&Source::new("test", RULES)).unwrap().0;
    let mut terms = language.terms.clone();
    let judgments: Vec<_> = judgments.iter().map(|it| parse(it, &language, &mut terms)).collect();
    let answer = parse("0 ⇓ (1, 2)", &language, &mut terms);
    let answer = terms.part(answer, 1);
    let semantics = &language.semantics[0];
    let rule = semantics.rules.iter().find(|it| it.is_called(rule)).unwrap();
    let inference = Inference { conclusion: judgments[0], premises: &judgments[1..], order };
    let mut oracle = |_: &mut Matcher, _: FormId, _: &[Term]| vec![vec![answer]];
    judge(&mut Matcher::new(&language, semantics, &mut terms), rule, inference, &mut oracle)
        .err()
        .map(|miss| miss.stop)
}

#[test]
fn each_way_to_miss_is_told_apart() {
    let sub = |judgments| stop("Sub", judgments, Order::Any);
    assert_eq!(sub(&["5 - 3 ⇓ 2", "5 ⇓ 5", "3 ⇓ 3"]), None);
    assert_eq!(sub(&["5 ⇓ 5"]), Some(Stop::Form));
    assert_eq!(sub(&["3 - 5 ⇓ -2", "3 ⇓ 3", "5 ⇓ 5"]), Some(Stop::Condition));
    assert_eq!(sub(&["5 - 3 ⇓ 2", "5 ⇓ 5"]), Some(Stop::Missing));
    assert_eq!(sub(&["5 - 3 ⇓ 2", "5 ⇓ 5", "3 ⇓ (3, 3)"]), Some(Stop::Premise(1)));
    assert_eq!(sub(&["5 - 3 ⇓ 2", "5 ⇓ 5", "7 ⇓ 7", "3 ⇓ 3"]), Some(Stop::Extra(1)));
    assert_eq!(sub(&["5 - 3 ⇓ 3", "5 ⇓ 5", "3 ⇓ 3"]), Some(Stop::Result));
}

#[test]
fn each_premise_is_used_once_and_in_order_if_that_is_asked() {
    let swapped = ["5 - 3 ⇓ 2", "3 ⇓ 3", "5 ⇓ 5"];
    assert_eq!(stop("Sub", &swapped, Order::Any), None);
    assert_eq!(stop("Sub", &swapped, Order::AsInRule), Some(Stop::Missing));
    assert_eq!(stop("Sub", &["3 - 3 ⇓ 0", "3 ⇓ 3"], Order::Any), Some(Stop::Missing));
    assert_eq!(stop("Sub", &["x - x ⇓ 1", "x ⇓ 2", "x ⇓ 3"], Order::Any), None);
}

#[test]
fn dots_need_a_premise_for_each_item() {
    let tuple = |judgments| stop("Tuple", judgments, Order::Any);
    assert_eq!(tuple(&["(x, y, z) ⇓ (1, 2, 3)", "z ⇓ 3", "x ⇓ 1", "y ⇓ 2"]), None);
    assert_eq!(tuple(&["(x, y, z) ⇓ (1, 2, 3)", "x ⇓ 1", "y ⇓ 2"]), Some(Stop::Missing));
    assert_eq!(tuple(&["(x, y) ⇓ (2, 1)", "x ⇓ 1", "y ⇓ 2"]), Some(Stop::Result));
}

#[test]
fn an_optional_premise_has_only_the_oracles_outputs() {
    assert_eq!(stop("First", &["first x ⇓ 1"], Order::Any), None);
    assert_eq!(stop("First", &["first x ⇓ 2"], Order::Any), Some(Stop::Result));
    assert_eq!(stop("First", &["first x ⇓ 1", "x ⇓ (7, 8)"], Order::Any), Some(Stop::Result));
}

#[test]
fn a_metavariable_fits_only_what_all_its_terms_do() {
    assert_eq!(stop("Value", &["n ⇓ n"], Order::Any), None);
    assert_eq!(stop("Value", &["v1 ⇓ v2"], Order::Any), Some(Stop::Result));
    assert_eq!(stop("Sub", &["n1 - n1 ⇓ 0", "n1 ⇓ n1", "n1 ⇓ n1"], Order::Any), Some(Stop::Condition));
}

#[test]
fn bound_names_do_not_count_where_the_rules_substitute() {
    assert_eq!(stop("Value", &["λx. λy. x ⇓ λy. λx. y"], Order::Any), None);
    assert_eq!(stop("Value", &["λx. λy. x ⇓ λy. λx. x"], Order::Any), Some(Stop::Result));
}
