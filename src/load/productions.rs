//! From declared sorts to the productions that the rule sheet shows.

use super::file::Alternative;
use super::table::Table;
use crate::rules::{Production, Shown};
use crate::syntax::{Family, Shape};
use crate::term::{Head, SortId};

/// Sugar is left out, unless a sort is nothing else.
pub(super) fn productions(table: &Table) -> Vec<Production> {
    let sorts = &table.sorts;
    let production = |(sort, declaration): (SortId, &super::file::SortDeclaration)| {
        let family = sorts.families[sort];
        let mut forms = sorts.forms.iter().filter(|it| it.sort == sort);
        let shown = |alternative: &Alternative| match alternative {
            Alternative::Sort(name) => {
                sorts.signature.sort_of_metavariable(&name.text).map(Shown::Sort).into_iter().collect()
            }
            Alternative::Integer => vec![Shown::Words("integer".to_owned())],
            Alternative::Number => vec![Shown::Words("number".to_owned())],
            Alternative::String { .. } => vec![Shown::Words("string".to_owned())],
            Alternative::Name(Some(spelling)) if !spelling.prefix.is_empty() => {
                let first: Vec<_> = spelling.names(&declaration.name.text).take(2).collect();
                vec![Shown::Words(format!("{}, …", first.join(", ")))]
            }
            Alternative::Name(_) => vec![Shown::Words("name".to_owned())],
            Alternative::Boolean(_) => vec![Shown::Constant(Head::TRUE), Shown::Constant(Head::FALSE)],
            &Alternative::Environment { layout, .. } => {
                let templates = sorts.bindings.iter().filter(|it| it.0 == sort).flat_map(|it| &it.1);
                let entries =
                    templates.map(|it| table.notation(Family::Binding(sort), it, Shape::Hole(0))).collect();
                vec![Shown::Environment { entries, layout }]
            }
            Alternative::Form(_) => {
                let is_shown =
                    |it: &&super::sorts::DeclaredForm| it.form.meaning.is_none() || it.form.has("prints");
                forms
                    .next()
                    .filter(is_shown)
                    .map(|it| Shown::Form(table.notation(family, &it.template, Shape::Hole(0))))
                    .into_iter()
                    .collect()
            }
        };
        let alternatives = declaration.alternatives.iter().flat_map(shown).collect();
        Production { sort, description: declaration.description.clone(), alternatives }
    };
    sorts.declarations.iter().enumerate().map(production).collect()
}
