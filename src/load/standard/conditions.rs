//! The language of side conditions, which is the same in every rule file.

use super::{call, form, many, node, one, unprinted};
use crate::load::table::Table;
use crate::rules::builtins::Builtin;
use crate::rules::operators::{INFIX, PREFIX};
use crate::syntax::{Element, Family, Grouping, Notation, Origin, Reach, Shape, Takes};
use crate::term::{Head, Layout, Relation};

const CONDITION: Takes = Takes::Term { family: Family::Condition, level: 0, reach: Reach::Whole };
/// The level of `=` and the other tests.
const TEST: u32 = 30;

/// `dom(Γ)` and `ftv(Γ)`, with the environment written out.
pub(super) fn add_name_sets(table: &mut Table, functions: &[&str]) {
    let environments: Vec<_> =
        table.syntax.environments.iter().map(|&sort| table.syntax.families[sort]).collect();
    for name in functions.iter().filter(|name| is_name_set(name)) {
        let of =
            |family, takes| form(family, &format!("{name}($)"), &[one(takes)], call(name, [Shape::Hole(0)]));
        // After `X ∉`, the parser may be looking for an environment.
        for family in [Family::Condition].into_iter().chain(environments.iter().copied()) {
            if Builtin::named(name) == Some(Builtin::FreeNames) {
                table.syntax.notations.push(of(family, Takes::whole(Family::Any)));
            }
            table.syntax.notations.extend(environments.iter().map(|&it| of(family, Takes::whole(it))));
        }
    }
}

pub(super) fn is_name_set(function: &str) -> bool {
    matches!(Builtin::named(function), Some(Builtin::Domain | Builtin::FreeNames))
}

/// `x:T ∈ Γ` and `(x:T)(x)`, for each list and set. As any other operand, one is in parentheses.
fn add_list_conditions(table: &mut Table) {
    for (sort, templates) in table.sorts.bindings.clone() {
        let Some(kind) = table.sorts.signature.sorts[sort].environment.filter(|it| it.layout != Layout::Map)
        else {
            continue;
        };
        let whole = one(Takes::whole(table.syntax.families[sort]));
        for (entry, template) in (0..).zip(&templates) {
            let mut start = table.notation(Family::Condition, template, Shape::Hole(0));
            let last = start.holes.len();
            start.holes.push(whole.clone());
            let value = if last == 2 { Shape::Hole(1) } else { Shape::constant(Head::NIL) };
            let alone = Shape::Node(
                kind.with_entry(entry).bind,
                vec![Shape::constant(kind.empty), Shape::Hole(0), value],
            );
            for sign in [Relation::In, Relation::NotIn].map(|it| it.text().to_owned()) {
                let shape = Shape::Node(
                    Head::INFIX,
                    vec![Shape::Symbol(sign.clone()), alone.clone(), Shape::Hole(last)],
                );
                let elements = [
                    start.elements.clone(),
                    vec![Element::Space, Element::Token(sign), Element::Space, Element::Hole(last)],
                ]
                .concat();
                table.syntax.notations.push(Notation { shape, elements, ..start.clone() });
            }
        }
        table.syntax.notations.push(unprinted(form(
            Family::Condition,
            "($)",
            std::slice::from_ref(&whole),
            Shape::Hole(0),
        )));
        table.syntax.notations.push(unprinted(form(
            Family::Condition,
            "∅",
            &[],
            Shape::constant(kind.empty),
        )));
        table.syntax.notations.push(form(
            Family::Condition,
            "($)($)",
            &[whole, one(CONDITION)],
            node(Head::LOOKUP, &[0, 1]),
        ));
    }
}

pub(super) fn add_calls(table: &mut Table, family: Family, functions: &[&str], origin: Origin) {
    for name in functions {
        let shape = Shape::Node(Head::CALL, vec![Shape::Symbol((*name).to_owned()), Shape::Hole(0)]);
        table
            .syntax
            .notations
            .push(Notation { origin, ..form(family, &format!("{name}($)"), &[many(CONDITION, 0)], shape) });
    }
    for &(sort, _) in &table.sorts.bindings {
        let holes = [one(Takes::Metavariable(sort)), one(CONDITION)];
        table
            .syntax
            .notations
            .push(Notation { origin, ..form(family, "$($)", &holes, node(Head::LOOKUP, &[0, 1])) });
    }
}

pub(super) fn add_conditions(table: &mut Table, functions: &[&str]) {
    let family = Family::Condition;
    let operand = one(CONDITION);
    let symbol = |text: &str| Shape::Symbol(text.to_owned());
    let two = [operand.clone(), operand.clone()];
    let infix = |text: &str, meaning: &str, level| {
        let shape = Shape::Node(Head::INFIX, vec![symbol(meaning), Shape::Hole(0), Shape::Hole(1)]);
        let notation = form(family, &format!("$ {text} $"), &two, shape).with_level(Grouping::Left, level);
        Notation { prints: text == meaning, ..notation }
    };
    let postfix = |text: &str, shape| {
        form(family, &format!("$ {text}"), &two[..1], shape).with_level(Grouping::Left, TEST)
    };
    let mut notations: Vec<_> = INFIX.iter().map(|&(text, _, level)| infix(text, text, level)).collect();
    notations.extend(
        [(Relation::Guard, 1), (Relation::Differs, TEST), (Relation::In, TEST), (Relation::NotIn, TEST)]
            .map(|(relation, level)| infix(relation.text(), relation.text(), level)),
    );
    notations.extend([
        infix("is true iff", "=", 5),
        infix("∨", "or", 10),
        infix("∧", "and", 20),
        infix("equals", "=", TEST),
        infix("==", "=", TEST + 1),
        infix("is the same as", "=", TEST),
        Notation { origin: Origin::ShownOnly, ..infix(Relation::POSITION_IN, Relation::POSITION_IN, TEST) },
    ]);
    for words in [Relation::Printed, Relation::IsDefined, Relation::IsUndefined].map(Relation::text) {
        notations.push(postfix(words, Shape::Node(Head::POSTFIX, vec![symbol(words), Shape::Hole(0)])));
    }
    let mut descriptions: Vec<_> =
        table.sorts.declarations.iter().filter_map(|it| it.description.as_deref()).collect();
    descriptions.sort_unstable();
    descriptions.dedup();
    for description in descriptions.into_iter().filter(|it| !it.contains('$') && !it.trim().is_empty()) {
        for verb in [Relation::Is, Relation::IsNot].map(Relation::text) {
            let shape = Shape::Node(Head::INFIX, vec![symbol(verb), Shape::Hole(0), symbol(description)]);
            notations.push(postfix(&format!("{verb} {description}"), shape));
        }
    }
    for (text, _) in PREFIX {
        let shape = Shape::Node(Head::PREFIX, vec![symbol(text), Shape::Hole(0)]);
        notations.push(form(family, &format!("{text}$"), &two[..1], shape).with_level(Grouping::Right, 70));
    }
    for sort in (0..table.syntax.families.len()).filter(|&sort| table.sorts.is_operator(sort)) {
        let holes = [operand.clone(), one(Takes::Metavariable(sort)), operand.clone()];
        notations.push(
            form(family, "$ $ $", &holes, node(Head::INFIX, &[1, 0, 2])).with_level(Grouping::Left, 45),
        );
    }
    table.syntax.notations.extend(notations);
    add_calls(table, family, functions, Origin::Extra);
    let term = |reach| one(Takes::Term { family: Family::Any, level: 0, reach });
    let maps = table
        .sorts
        .bindings
        .iter()
        .map(|it| table.syntax.families[it.0])
        .filter(|&it| !table.syntax.can_be_empty(it));
    let maps: Vec<_> = maps.collect();
    table.syntax.notations.extend([
        form(family, "($)", &two[..1], node(Head::GROUP, &[0])),
        form(family, "{$}", &[many(CONDITION, 1)], node(Head::SET, &[0])),
        unprinted(form(family, "`$`", &[term(Reach::Whole)], Shape::Hole(0))),
    ]);
    let lookup =
        |environment| form(family, "$($)", &[one(environment), operand.clone()], node(Head::LOOKUP, &[0, 1]));
    table.syntax.notations.push(lookup(Takes::Name));
    table.syntax.notations.extend(maps.into_iter().map(|it| unprinted(lookup(Takes::whole(it)))));
    add_list_conditions(table);
    table.syntax.notations.push(unprinted(form(family, "$", &[term(Reach::NoInfix)], Shape::Hole(0))));
}
