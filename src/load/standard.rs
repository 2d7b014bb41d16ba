//! The notations that no rule file declares: parentheses, abstract notation, environments,
//! substitution, and the language of side conditions.

use super::table::Table;
use crate::rules::operators::{INFIX, PREFIX};
use crate::syntax::{CLOSED, Element, Family, Grouping, Hole, Notation, Origin, Reach, Repeat, Shape, Takes};
use crate::term::{Head, Relation, SortId};

const CONDITION: Takes = Takes::Term { family: Family::Condition, level: 0, reach: Reach::Whole };
/// The level of `=` and the other tests.
const TEST: u32 = 30;

pub(super) fn add(table: &mut Table, functions: &[&str]) {
    add_environments(table);
    add_abstract_notation(table);
    for family in table.syntax.term_families().collect::<Vec<_>>() {
        add_substitution(table, family);
        add_calls(table, family, functions, Origin::RulesOnly);
        if !table.syntax.can_be_empty(family) {
            table.syntax.notations.push(unprinted(form(
                family,
                "($)",
                &[one(Takes::whole(family))],
                Shape::Hole(0),
            )));
        }
    }
    add_conditions(table, functions);
}

fn one(takes: Takes) -> Hole {
    Hole { name: String::new(), sort: 0, takes, repeat: None }
}

fn many(takes: Takes, fewest: usize) -> Hole {
    Hole { repeat: Some(Repeat { separator: Some(",".to_owned()), fewest }), ..one(takes) }
}

fn unprinted(notation: Notation) -> Notation {
    Notation { prints: false, ..notation }
}

fn node(head: Head, holes: &[usize]) -> Shape {
    Shape::Node(head, holes.iter().copied().map(Shape::Hole).collect())
}

/// In `text`, each `$` is the next hole.
fn form(family: Family, text: &str, holes: &[Hole], shape: Shape) -> Notation {
    let mut elements = Vec::new();
    let mut next_hole = 0..;
    let mut is_glued = false;
    for character in text.chars() {
        let was_glued = std::mem::replace(&mut is_glued, !"()[]{},`$ ".contains(character));
        match (character, elements.last_mut()) {
            (' ', _) => elements.push(Element::Space),
            ('$', _) => elements.extend(next_hole.next().map(Element::Hole)),
            (_, Some(Element::Token(token))) if was_glued && is_glued => token.push(character),
            _ => elements.push(Element::Token(character.to_string())),
        }
    }
    Notation::new(family, elements, holes.to_vec(), shape)
}

fn add_environments(table: &mut Table) {
    for (sort, template) in table.sorts.bindings.clone() {
        let Some(kind) = table.sorts.signature.sorts[sort].environment else { continue };
        let family = table.syntax.families[sort];
        let empty = Shape::constant(kind.empty);
        let pair = Shape::sequence(vec![Shape::Hole(0), Shape::Hole(1)]);
        let mut binding = table.notation(Family::Binding(sort), &template, pair);
        if let Takes::Term { family, level, .. } = &mut binding.holes[1].takes {
            *level = table.syntax.level_before(*family, ",");
        }
        let pairs = many(Takes::whole(Family::Binding(sort)), 1);
        let whole = one(Takes::whole(family));
        let from_empty = Shape::Node(Head::UPDATE, vec![empty.clone(), Shape::Hole(0)]);
        let update = |text| form(family, text, &[whole.clone(), pairs.clone()], node(Head::UPDATE, &[0, 1]));
        let mut notations = Vec::new();
        if kind.is_map {
            notations.push(form(family, "·", &[], empty.clone()));
            notations.push(form(family, "[$]", std::slice::from_ref(&pairs), from_empty.clone()));
            notations.push(unprinted(form(family, "{$}", std::slice::from_ref(&pairs), from_empty)));
            notations.push(update("$[$]").with_level(Grouping::Left, CLOSED - 1));
        } else {
            notations.push(form(family, "", &[], empty.clone()));
            notations.push(unprinted(form(family, "·", &[], empty.clone())));
            notations.push(form(family, "$", std::slice::from_ref(&pairs), from_empty));
            notations.push(update("$, $").with_level(Grouping::Left, CLOSED - 1));
        }
        let also_empty =
            ["∅", "Ø", "⋅", "•", "∙", "{}", "[]"].into_iter().filter(|&it| kind.is_map || it != "[]");
        notations.extend(also_empty.map(|text| unprinted(form(family, text, &[], empty.clone()))));
        notations.push(binding);
        table.syntax.notations.extend(notations);
    }
}

fn add_abstract_notation(table: &mut Table) {
    let with_names = table.families_with(Head::NAME);
    for declared in &table.sorts.forms {
        let Some(head) = declared.introduces else { continue };
        let constructor = table.sorts.signature.constructor(head);
        let family = table.syntax.families[declared.sort];
        let is_word = declared.form.template.text.starts_with(char::is_alphanumeric);
        let places: Vec<_> =
            constructor.parameters.iter().map(|it| if it.sequence.is_some() { "[$]" } else { "$" }).collect();
        let text = match places.is_empty() {
            // The constructor of a constant that is a word already could be a program's variable.
            true if is_word && with_names.contains(&family) => continue,
            true => constructor.name.clone(),
            false => format!("{}({})", constructor.name, places.join(", ")),
        };
        let hole = |it: &crate::term::Parameter| {
            let mut takes = table.takes(it.sort, 0);
            if let Takes::Term { family, level, .. } = &mut takes {
                *level = table.syntax.level_before(*family, ",");
            }
            if it.sequence.is_some() { many(takes, 0) } else { one(takes) }
        };
        let holes: Vec<_> = constructor.parameters.iter().map(hole).collect();
        let notation = form(family, &text, &holes, node(head, &(0..holes.len()).collect::<Vec<_>>()));
        let is_concrete_too = table.syntax.notations.iter().any(|it| {
            it.family == family
                && it.tokens().next() == Some(&constructor.name)
                && it.tokens().eq(notation.tokens())
        });
        if !is_concrete_too {
            let prints = !(places.is_empty() && is_word);
            table.syntax.notations.push(Notation { origin: Origin::Abstract, prints, ..notation });
        }
    }
}

fn add_substitution(table: &mut Table, family: Family) {
    let Family::Of(sort) = family else { return };
    let has_variables = |sort: SortId| {
        table.syntax.families[sort] == family && table.sorts.signature.sorts[sort].has_variables
    };
    let is_environment = table.sorts.signature.sorts[sort].environment.is_some();
    if is_environment
        || table.syntax.can_be_empty(family)
        || !(0..table.syntax.families.len()).any(has_variables)
    {
        return;
    }
    let term = one(Takes::whole(family));
    let name = one(Takes::Name);
    let pair = Shape::sequence(vec![Shape::Hole(0), Shape::Hole(1)]);
    let pairs = many(Takes::whole(Family::Binding(sort)), 1);
    table.syntax.notations.extend([
        form(
            family,
            "$[$/$]",
            &[term.clone(), term.clone(), name.clone()],
            node(Head::SUBSTITUTE, &[0, 2, 1]),
        )
        .with_level(Grouping::Left, CLOSED - 1),
        form(family, "$[$]", &[term.clone(), pairs], node(Head::UPDATE, &[0, 1]))
            .with_level(Grouping::Left, CLOSED - 1),
        form(Family::Binding(sort), "$ ↦ $", &[name, term], pair),
    ]);
}

fn add_calls(table: &mut Table, family: Family, functions: &[&str], origin: Origin) {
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

fn add_conditions(table: &mut Table, functions: &[&str]) {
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
    let lookups: Vec<_> = [Takes::Name].into_iter().chain(maps.map(Takes::whole)).collect();
    table.syntax.notations.extend([
        form(family, "($)", &two[..1], node(Head::GROUP, &[0])),
        form(family, "{$}", &[many(CONDITION, 1)], node(Head::SET, &[0])),
        unprinted(form(family, "`$`", &[term(Reach::Whole)], Shape::Hole(0))),
    ]);
    for environment in lookups {
        let lookup = form(family, "$($)", &[one(environment), operand.clone()], node(Head::LOOKUP, &[0, 1]));
        table.syntax.notations.push(lookup);
    }
    table.syntax.notations.push(unprinted(form(family, "$", &[term(Reach::NoInfix)], Shape::Hole(0))));
}
