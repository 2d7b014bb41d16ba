//! What other courses write for a language's tokens, environments and substitutions.
//!
//! These make a second grammar, which reads only what the language's own does not. So they change
//! the meaning of no program, rule or proof that is written in the language's own notation.

use super::standard::{call, form, many, node, one};
use crate::rules::Language;
use crate::syntax::{
    self, Audience, CLOSED, Element, Family, Genre, Grouping, Notation, Origin, Parser, Shape, Syntax, Takes,
};
use crate::term::{Head, Layout, Signature, SortId};

/// Tokens that are one to a reader. Each stands for any other that a language has, unless the same
/// family of terms has both.
const ALIKE: [&[&str]; 13] = [
    &["⊢", "⊳", "▷", "▹", "|>", "⊨", "⊩", "⊦"],
    &["λ", "lambda", "fn", "fun", "Λ", "ƛ"],
    &[":=", "≔", "←", "<-", "::="],
    &["true", "tt"],
    &["false", "ff"],
    &["and", "∧", "&&", "&", "/\\"],
    &["or", "∨", "||", "\\/"],
    &["not", "¬", "!", "~"],
    &["=", "=="],
    &["≠", "<>"],
    &["iszero", "isZero", "IsZero", "zero?"],
    &["succ", "suc"],
    &["×", "✕", "⨯"],
];
/// More that may stand for a token, though it does not stand for them.
const ALSO: [(&str, &[&str]); 10] = [
    ("Nat", &["ℕ"]),
    ("int", &["ℕ", "ℤ", "num", "number", "integer"]),
    ("Bool", &["𝔹"]),
    ("bool", &["𝔹", "boolean"]),
    (":=", &["="]),
    ("→", &["⇒", "=>", "⟹", "⊃"]),
    ("⇒", &["→", "->", "↦"]),
    (".", &["·"]),
    (":", &["::", "⦂"]),
    ("<:", &["≤", "⊑", "≼"]),
];

/// What may stand between a key and its value.
const BINDING_SIGNS: [&str; 7] = ["↦", ":=", "→", "=", ":", "←", "⇒"];
const EMPTY: [&str; 4] = ["[]", "ε", "()", "⟨⟩"];
/// In these, each `$` is the environment and then its new entries, or the entries alone.
const EXTENSIONS: [&str; 7] = ["$[$]", "${$}", "$; $", "$ ∪ {$}", "$ + {$}", "$, {$}", "$, ($)"];
const LITERALS: [&str; 3] = ["{$}", "[$]", "($)"];

pub(crate) fn lenient_parser(language: &Language) -> Parser<'_> {
    let (syntax, grammar) = language.lenient.get_or_init(|| {
        let signature = &language.terms.signature;
        let mut syntax = Syntax { is_lenient: true, ..language.syntax.clone() };
        add_spellings(&mut syntax);
        let mut more = bindings(&syntax);
        more.extend(syntax.environments.iter().flat_map(|&sort| environments(&syntax, signature, sort)));
        more.extend(syntax.notations.iter().flat_map(substitutions));
        more.extend(syntax.notations.iter().filter_map(|it| without_context(it, signature)));
        more.extend(syntax.notations.iter().filter_map(bracketed_member));
        more.extend(syntax.notations.iter().filter_map(single_brackets));
        more.extend(syntax.term_families().flat_map(|family| groups(&syntax, family)));
        for notation in more {
            let is_known = |it: &Notation| {
                let takes = |it: &Notation| it.holes.iter().map(|hole| hole.takes).collect::<Vec<_>>();
                it.family == notation.family
                    && it.written().eq(notation.written())
                    && takes(it) == takes(&notation)
            };
            if !syntax.notations.iter().any(is_known) {
                syntax.notations.push(Notation { prints: false, origin: Origin::Extra, ..notation });
            }
        }
        let grammar = syntax::generate(&syntax, signature, Audience::Users);
        (syntax, grammar)
    });
    Parser { syntax, grammar, genre: Genre::Proof }
}

fn add_spellings(syntax: &mut Syntax) {
    let declared = || {
        syntax.notations.iter().filter(|it| {
            it.origin == Origin::Declared || it.family == Family::Judgment && it.origin != Origin::RulesOnly
        })
    };
    let mut added = Vec::new();
    for (family, token) in declared().flat_map(|it| it.tokens().map(|token| (it.family, token))) {
        let is_taken = |other: &&str| {
            let mut tokens = declared().filter(|it| it.family == family).flat_map(Notation::tokens);
            tokens.any(|own| syntax.spellings.all(own).contains(other))
        };
        let alike =
            ALIKE.iter().filter(|class| class.contains(&token)).flat_map(|class| class.iter().copied());
        // A judgment's arrow is told from others when the judgment is cut into its places.
        let also =
            ALSO.iter().filter(|it| it.0 == token && (family != Family::Judgment || token.contains(':')));
        let others = alike.chain(also.flat_map(|it| it.1.iter().copied())).filter(|it| !is_taken(it));
        let others = others.map(str::to_owned).chain(other_cases(token));
        added.extend(others.map(|other| (token.to_owned(), other)));
    }
    for (token, other) in added {
        syntax.spellings.0.entry(token).or_default().also.push(other);
    }
}

/// `If` and `IF` for `if`.
fn other_cases(token: &str) -> Vec<String> {
    if token.len() < 2 || !token.chars().all(|it| it.is_ascii_alphabetic()) {
        return Vec::new();
    }
    vec![token.to_lowercase(), token.to_uppercase(), token[..1].to_uppercase() + &token[1..]]
}

/// `x := 5`, `5/x` and `(x, 5)` for `x ↦ 5`.
fn bindings(syntax: &Syntax) -> Vec<Notation> {
    let mut more = Vec::new();
    let is_pair = |it: &&Notation| {
        matches!(it.family, Family::Binding(_)) && it.holes.len() == 2 && it.tokens().count() == 1
    };
    for own in syntax.notations.iter().filter(is_pair) {
        let token = |text: &str| Element::Token(text.to_owned());
        let [key, value] = [0, 1].map(Element::Hole);
        let is_taken =
            |sign: &&str| syntax.of_family(own.family).any(|it| it.1.tokens().any(|it| it == *sign));
        for sign in BINDING_SIGNS.into_iter().filter(|it| !is_taken(it)) {
            more.push(Notation { elements: vec![key.clone(), token(sign), value.clone()], ..own.clone() });
        }
        let pair = vec![token("("), key, token(","), value, token(")")];
        more.push(Notation { elements: pair, ..own.clone() });
        if own.tokens().eq(["↦"]) {
            let mut value = own.holes[1].clone();
            if let Takes::Term { family, level, .. } = &mut value.takes {
                *level = syntax.level_before(*family, "/").max(*level);
            }
            let shape = Shape::sequence(vec![Shape::Hole(1), Shape::Hole(0)]);
            more.push(form(own.family, "$/$", &[value, own.holes[0].clone()], shape));
        }
    }
    more
}

fn environments(syntax: &Syntax, signature: &Signature, sort: SortId) -> Vec<Notation> {
    let Some(kind) = signature.sorts[sort].environment else { return Vec::new() };
    let family = syntax.families[sort];
    let empty = Shape::constant(kind.empty);
    let holes = [one(Takes::whole(family)), many(Takes::whole(Family::Binding(sort)), 1)];
    let from_empty = Shape::Node(Head::UPDATE, vec![empty.clone(), Shape::Hole(0)]);
    let update = |text| form(family, text, &holes, node(Head::UPDATE, &[0, 1]));
    let mut more: Vec<_> = EMPTY.map(|text| form(family, text, &[], empty.clone())).into();
    // A map may share its family with configurations, whose commas and parentheses are their own.
    let fits = |text: &&str| kind.layout != Layout::Map || !text.contains([',', ';', '(']);
    more.extend(
        LITERALS.into_iter().filter(fits).map(|text| form(family, text, &holes[1..], from_empty.clone())),
    );
    more.extend(
        EXTENSIONS.into_iter().filter(fits).map(|text| update(text).with_level(Grouping::Left, CLOSED - 1)),
    );
    // A type has operators of its own, which a condition's operand has not.
    let value = signature.constructor(kind.bind).parameters[2].sort;
    if kind.layout == Layout::List && signature.constructor(kind.bind).parameters[1].is_label {
        let lookup = node(Head::LOOKUP, &[0, 1]);
        let equation = Shape::Node(Head::INFIX, vec![Shape::Symbol("=".to_owned()), lookup, Shape::Hole(2)]);
        let holes = [holes[0].clone(), one(Takes::Name), one(Takes::whole(syntax.families[value]))];
        more.push(form(Family::Condition, "$($) = $", &holes, equation.clone()));
        // It must start as the language's own `(x:T)(x)` does, or that would be taken first.
        let holes = [holes[0].clone(), one(Takes::whole(Family::Condition)), holes[2].clone()];
        more.push(form(Family::Condition, "($)($) = $", &holes, equation));
    }
    more.extend(
        ["dom($)", "dom $"]
            .map(|text| form(Family::Condition, text, &holes[..1], call("dom", [Shape::Hole(0)]))),
    );
    if kind.layout == Layout::Map {
        more.push(update("[$ | $]"));
        more.extend(maps_in_parentheses(syntax, sort, &empty));
        // `σ, x := 1` and `⟨c, σ⟩` have commas of their own.
        if !syntax
            .notations
            .iter()
            .any(|it| it.origin == Origin::Declared && it.tokens().any(|it| it == ":="))
        {
            more.push(update("$, $").with_level(Grouping::Left, CLOSED - 1));
            more.push(form(family, "$", &holes[1..], from_empty.clone()));
        }
        let lookup = node(Head::LOOKUP, &[2, 0]);
        let equation = Shape::Node(Head::INFIX, vec![Shape::Symbol("=".to_owned()), lookup, Shape::Hole(1)]);
        let member = [one(Takes::Name), one(Takes::whole(syntax.families[value])), holes[0].clone()];
        more.extend(
            ["($ ↦ $) ∈ $", "$ ↦ $ ∈ $", "($, $) ∈ $"]
                .map(|text| form(Family::Condition, text, &member, equation.clone())),
        );
        let holes = [one(Takes::Name), one(Takes::Name)];
        more.push(form(Family::Condition, "$ $", &holes, node(Head::LOOKUP, &[0, 1])));
    }
    more
}

/// `(x ↦ 1, y ↦ 2)`. Its first `↦` tells it from a configuration.
fn maps_in_parentheses(syntax: &Syntax, sort: SortId, empty: &Shape) -> Vec<Notation> {
    let mut bindings = syntax.of_family(Family::Binding(sort)).map(|it| it.1);
    let Some(pair) = bindings.find(|it| it.holes.len() == 2 && it.tokens().eq(["↦"])) else {
        return Vec::new();
    };
    let family = syntax.families[sort];
    let first = Shape::Node(Head::UPDATE, vec![empty.clone(), Shape::sequence(vec![pair.shape.clone()])]);
    let holes = [&pair.holes[..], &[many(Takes::whole(Family::Binding(sort)), 1)]].concat();
    vec![
        form(family, "($ ↦ $)", &pair.holes, first.clone()),
        form(family, "($ ↦ $, $)", &holes, Shape::Node(Head::UPDATE, vec![first, Shape::Hole(2)])),
    ]
}

/// Other brackets that only group, where the language has no use for them.
fn groups(syntax: &Syntax, family: Family) -> Vec<Notation> {
    let has_environment = syntax.environments.iter().any(|&it| syntax.families[it] == family);
    let is_free = |text: &&str| {
        syntax
            .of_family(family)
            .all(|it| it.1.written().next() != Some(&Element::Token(text[..1].to_owned())))
    };
    let has_operators = syntax.of_family(family).any(|it| it.1.open.left);
    let brackets = ["[$]", "{$}"].into_iter().filter(|it| has_operators && !has_environment && is_free(it));
    brackets.map(|text| form(family, text, &[one(Takes::whole(family))], Shape::Hole(0))).collect()
}

/// `[x ↦ s]t` and `t{x ↦ s}` for `t[x ↦ s]`.
fn substitutions(own: &Notation) -> Vec<Notation> {
    if own.shape.head() != Some(Head::SUBSTITUTE) {
        return Vec::new();
    }
    let Family::Of(sort) = own.family else { return Vec::new() };
    let term = one(Takes::whole(own.family));
    let pairs = many(Takes::whole(Family::Binding(sort)), 1);
    let mut before = form(own.family, "[$]$", &[pairs.clone(), term.clone()], node(Head::UPDATE, &[1, 0]));
    before = before.with_level(Grouping::Right, CLOSED - 1);
    let after = form(own.family, "${$}", &[term, pairs], node(Head::UPDATE, &[0, 1]));
    vec![before, after.with_level(Grouping::Left, CLOSED - 1)]
}

/// `t : T` for `⊢ t : T`.
fn without_context(own: &Notation, signature: &Signature) -> Option<Notation> {
    let written: Vec<_> = own.written().cloned().collect();
    let [Element::Hole(context), Element::Token(turnstile), rest @ ..] = &written[..] else { return None };
    let kind = signature.sorts[own.holes[*context].sort].environment?;
    if own.family != Family::Judgment || turnstile != "⊢" || kind.layout == Layout::Map || rest.len() < 2 {
        return None;
    }
    let mut shorter = Notation { elements: rest.to_vec(), ..own.clone() };
    shorter.fill(*context, &Shape::constant(kind.empty));
    Some(shorter)
}

/// `𝒜[a]s` for `𝒜⟦a⟧s`.
fn single_brackets(own: &Notation) -> Option<Notation> {
    let single = |element: &Element| match element {
        Element::Token(token) if token == "⟦" => Element::Token("[".to_owned()),
        Element::Token(token) if token == "⟧" => Element::Token("]".to_owned()),
        other => other.clone(),
    };
    let is_call = own.family == Family::Condition && own.shape.head() == Some(Head::CALL);
    (is_call && own.tokens().skip(1).eq(["⟦", "⟧"]))
        .then(|| Notation { elements: own.elements.iter().map(single).collect(), ..own.clone() })
}

/// `(x : T) ∈ Γ` for `x : T ∈ Γ`.
fn bracketed_member(own: &Notation) -> Option<Notation> {
    let sign = own.elements.iter().position(|it| *it == Element::Token("∈".to_owned()))?;
    if own.family != Family::Condition || own.holes.len() != 3 {
        return None;
    }
    let mut bracketed = own.clone();
    bracketed.elements.insert(sign, Element::Token(")".to_owned()));
    bracketed.elements.insert(0, Element::Token("(".to_owned()));
    Some(bracketed)
}
