//! The notations that no rule file declares: parentheses, abstract notation, environments,
//! substitution, and side conditions.

mod conditions;

use super::file::FunctionNotation;
use super::table::Table;
use super::template::Template;
use crate::base::error::Result;
use crate::syntax::{CLOSED, Element, Family, Grouping, Hole, Notation, Origin, Repeat, Shape, Takes};
use crate::term::{Head, Layout, SortId};
use conditions::{add_calls, add_conditions, add_name_sets, is_name_set};

/// `functions` are the file's own, and `builtins` those that it does not define.
pub(super) fn add(table: &mut Table, functions: &[&str], builtins: &[&str]) {
    let others = builtins.iter().filter(|name| !is_name_set(name));
    let functions = &functions.iter().chain(others).copied().collect::<Vec<_>>();
    add_environments(table);
    add_abstract_notation(table);
    for family in table.syntax.term_families().collect::<Vec<_>>() {
        add_substitution(table, family);
        add_plugs(table, family);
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
    add_name_sets(table, builtins);
    add_conditions(table, functions);
}

pub(super) fn one(takes: Takes) -> Hole {
    Hole { name: String::new(), sort: 0, takes, repeat: None, printed_level: 0 }
}

pub(super) fn many(takes: Takes, fewest: usize) -> Hole {
    Hole { repeat: Some(Repeat { separator: Some(",".to_owned()), fewest }), ..one(takes) }
}

fn unprinted(notation: Notation) -> Notation {
    Notation { prints: false, ..notation }
}

pub(super) fn node(head: Head, holes: &[usize]) -> Shape {
    Shape::Node(head, holes.iter().copied().map(Shape::Hole).collect())
}

/// In `text`, each `$` is the next hole.
pub(super) fn form(family: Family, text: &str, holes: &[Hole], shape: Shape) -> Notation {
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

/// One kind of entry, read as its key, its value and, after the first kind, the kind's number.
fn binding(table: &Table, sort: SortId, entry: usize, template: &Template) -> Notation {
    let value = if template.holes.len() == 2 { Shape::Hole(1) } else { Shape::constant(Head::NIL) };
    let number = (entry > 0).then(|| Shape::Symbol(entry.to_string()));
    let shape = Shape::sequence([Shape::Hole(0), value].into_iter().chain(number).collect());
    let mut binding = table.notation(Family::Binding(sort), template, shape);
    if let Some(Hole { takes: Takes::Term { family, level, .. }, .. }) = binding.holes.last_mut() {
        *level = table.syntax.level_before(*family, ",");
    }
    binding
}

fn add_environments(table: &mut Table) {
    for (sort, templates) in table.sorts.bindings.clone() {
        let Some(kind) = table.sorts.signature.sorts[sort].environment else { continue };
        let family = table.syntax.families[sort];
        let empty = Shape::constant(kind.empty);

        let pairs = many(Takes::whole(Family::Binding(sort)), 1);
        let whole = one(Takes::whole(family));
        let from_empty = Shape::Node(Head::UPDATE, vec![empty.clone(), Shape::Hole(0)]);
        let update = |text| form(family, text, &[whole.clone(), pairs.clone()], node(Head::UPDATE, &[0, 1]));
        let mut notations = Vec::new();
        if kind.layout == Layout::Map {
            notations.push(form(family, "·", &[], empty.clone()));
            notations.push(form(family, "[$]", std::slice::from_ref(&pairs), from_empty.clone()));
            notations.push(unprinted(form(family, "{$}", std::slice::from_ref(&pairs), from_empty)));
            notations.push(update("$[$]").with_level(Grouping::Left, CLOSED - 1));
        } else {
            notations.push(form(family, "", &[], empty.clone()));
            notations.push(unprinted(form(family, "·", &[], empty.clone())));
            if kind.layout == Layout::Set {
                notations.push(unprinted(form(
                    family,
                    "{$}",
                    std::slice::from_ref(&pairs),
                    from_empty.clone(),
                )));
            }
            notations.push(form(family, "$", std::slice::from_ref(&pairs), from_empty));
            notations.push(update("$, $").with_level(Grouping::Left, CLOSED - 1));
        }
        let also_empty = ["∅", "Ø", "⋅", "•", "∙", "{}", "[]"]
            .into_iter()
            .filter(|&it| kind.layout == Layout::Map || it != "[]");
        notations.extend(also_empty.map(|text| unprinted(form(family, text, &[], empty.clone()))));
        let mut entries: Vec<_> =
            templates.iter().enumerate().map(|(entry, it)| binding(table, sort, entry, it)).collect();
        // `X` is the start of `X <: T`, so the longer is tried first.
        entries.sort_by_key(|it| std::cmp::Reverse(it.written().count()));
        notations.extend(entries);
        table.syntax.notations.extend(notations);
    }
}

fn add_abstract_notation(table: &mut Table) {
    let with_names = table.families_with(Head::NAME);
    for declared in &table.sorts.forms {
        let Some(head) = declared.introduces.filter(|&it| Some(it) != table.sorts.signature.hole) else {
            continue;
        };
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

/// `E[e]`, for each sort of contexts in the family.
fn add_plugs(table: &mut Table, family: Family) {
    for (sort, declared) in table.sorts.signature.sorts.iter().enumerate() {
        if declared.is_context && table.syntax.families[sort] == family {
            let holes = [one(Takes::Metavariable(sort)), one(Takes::whole(family))];
            table.syntax.notations.push(Notation {
                origin: Origin::RulesOnly,
                ..form(family, "$[$]", &holes, node(Head::PLUG, &[0, 1]))
            });
        }
    }
}

pub(super) fn call(function: &str, arguments: impl IntoIterator<Item = Shape>) -> Shape {
    Shape::Node(
        Head::CALL,
        vec![Shape::Symbol(function.to_owned()), Shape::sequence(arguments.into_iter().collect())],
    )
}

/// It is read in side conditions, and in a rule wherever a term is. One that starts with a hole
/// continues an environment, as `E1; E2` does, and otherwise is only a condition.
pub(super) fn add_function_notation(table: &mut Table, declared: &FunctionNotation) -> Result<()> {
    let template = Template::parse(&declared.template, &table.sorts.signature)?;
    if template.holes.is_empty() || template.elements.iter().all(|it| !matches!(it, Element::Token(_))) {
        return Err(super::mistakes::fault(
            &declared.template,
            "a function's notation needs a hole and a token",
            "write it as in `notation A \"𝒜⟦a⟧s\"`",
        ));
    }
    let shape = call(&declared.function.text, (0..template.holes.len()).map(Shape::Hole));
    let mut condition = table.notation(Family::Condition, &template, shape);
    // `↑ (t1 t2)`: a prefix takes one atom.
    if let [Element::Token(_), .., Element::Hole(last)] = template.elements[..] {
        condition.holes[last].printed_level = CLOSED - 1;
    }
    let mut notations = vec![condition.clone()];
    for family in table.syntax.term_families() {
        let in_terms = Notation { family, origin: Origin::RulesOnly, prints: false, ..condition.clone() };
        match template.elements[0] {
            Element::Hole(_)
                if table.syntax.environments.contains(&template.holes[0].sort)
                    && in_terms.edges()[0].is_some() =>
            {
                notations.push(in_terms.with_level(Grouping::Left, CLOSED - 2));
            }
            Element::Hole(_) => {}
            _ => notations.push(in_terms),
        }
    }
    table.syntax.notations.extend(notations);
    Ok(())
}
