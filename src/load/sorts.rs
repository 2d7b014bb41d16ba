//! From `::=` declarations to a signature, and to the families that sorts are parsed in.

use super::file::{Alternative, Form, SortDeclaration};
use super::template::Template;
use crate::base::error::{Error, Result, unknown};
use crate::base::span::Snippet;
use crate::syntax::{Element, Family};
use crate::term::{Constructor, Environment, Head, Parameter, Signature, Sort, SortId};

const MOST_SORTS: usize = 64;
const MOST_FORMS: usize = 1000;

/// A form, with the sort that declares it.
pub(super) struct DeclaredForm<'a> {
    pub sort: SortId,
    pub form: &'a Form,
    pub template: Template,
    /// The constructor that it introduces. Sugar and subsets have none.
    pub introduces: Option<Head>,
}

pub(super) struct Sorts<'a> {
    pub declarations: &'a [SortDeclaration],
    pub signature: Signature,
    pub forms: Vec<DeclaredForm<'a>>,
    pub written_sorts: Vec<Option<SortId>>,
    /// Each environment's sort, and how one binding is written.
    pub bindings: Vec<(SortId, Template)>,
    pub families: Vec<Family>,
    /// Pairs of sorts that must be in one family.
    relatives: Vec<(SortId, SortId)>,
    /// Pairs of an outer sort and one that it includes.
    inclusions: Vec<(SortId, SortId)>,
}

pub(super) fn sort_named(signature: &Signature, name: &Snippet) -> Result<SortId> {
    signature.sort_of_metavariable(&name.text).ok_or_else(|| {
        let known: Vec<_> = signature.sorts.iter().map(|sort| sort.name.as_str()).collect();
        unknown("sort", &name.text, &known).at(name.span.clone())
    })
}

fn fault(at: &Snippet, title: impl Into<String>) -> Error {
    Error::input(title).at(at.span.clone())
}

impl<'a> Sorts<'a> {
    pub fn declare(declarations: &'a [SortDeclaration]) -> Result<Sorts<'a>> {
        let mut signature = Signature::default();
        for (index, declaration) in declarations.iter().enumerate() {
            let name = &declaration.name;
            let forms: usize = declarations[..=index].iter().map(|it| it.alternatives.len()).sum();
            if index == MOST_SORTS || forms > MOST_FORMS {
                return Err(fault(
                    name,
                    format!("a language may have {MOST_SORTS} sorts and {MOST_FORMS} forms"),
                ));
            }
            if !name.text.chars().all(char::is_alphabetic)
                || !name.text.is_ascii() && name.text.chars().count() > 1
            {
                return Err(fault(name, "a sort's name is ASCII letters, or one other letter"));
            }
            let description =
                declaration.description.clone().unwrap_or_else(|| format!("a term of sort {}", name.text));
            signature.sorts.push(Sort { name: name.text.clone(), description, ..Sort::default() });
        }
        let written =
            |it: &SortDeclaration| it.writes.as_ref().map(|name| sort_named(&signature, name)).transpose();
        let written_sorts = declarations.iter().map(written).collect::<Result<_>>()?;

        let mut sorts = Sorts {
            declarations,
            signature,
            forms: Vec::new(),
            written_sorts,
            bindings: Vec::new(),
            families: Vec::new(),
            relatives: Vec::new(),
            inclusions: Vec::new(),
        };
        for (sort, declaration) in declarations.iter().enumerate() {
            declaration.alternatives.iter().try_for_each(|it| sorts.add(sort, it))?;
        }
        sorts.introduce_constructors()?;
        sorts.add_subsets()?;
        sorts.include();
        sorts.signature.close();
        sorts.mark_labels()?;
        sorts.group_families();
        Ok(sorts)
    }

    fn produce(&mut self, head: Head, sort: SortId, parts: Vec<SortId>) {
        self.signature.constructors[head.index()].productions.push((sort, parts));
    }

    pub fn add_constructor(&mut self, constructor: Constructor) -> Head {
        self.signature.constructors.push(constructor);
        Head(self.signature.constructors.len() as u16 - 1)
    }

    fn add(&mut self, sort: SortId, alternative: &'a Alternative) -> Result<()> {
        let literals: &[Head] = match alternative {
            Alternative::Integer => &[Head::INTEGER, Head::BIG_INTEGER],
            Alternative::Number => &[Head::NUMBER],
            Alternative::String { .. } => &[Head::STRING],
            Alternative::Boolean(_) => &[Head::TRUE, Head::FALSE],
            Alternative::Name(_) => &[Head::NAME],
            Alternative::Sort(name) => {
                self.inclusions.push((sort, sort_named(&self.signature, name)?));
                &[]
            }
            Alternative::Environment { is_map, binding } => {
                self.add_environment(sort, *is_map, binding)?;
                &[]
            }
            Alternative::Form(form) => {
                let template = Template::parse(&form.template, &self.signature)?;
                if self.written_sorts[sort].is_some() && form.meaning.is_none() {
                    return Err(fault(
                        &form.template,
                        "a way of writing another sort needs `=` and what it stands for",
                    ));
                }
                self.forms.push(DeclaredForm { sort, form, template, introduces: None });
                &[]
            }
        };
        literals.iter().for_each(|&head| self.produce(head, sort, Vec::new()));
        Ok(())
    }

    fn add_environment(&mut self, sort: SortId, is_map: bool, binding: &Snippet) -> Result<()> {
        let template = Template::parse(binding, &self.signature)?;
        let is_pair = template.holes.len() == 2
            && template.holes.iter().all(|it| it.repeat.is_none() && it.sort != sort);
        if !is_pair || self.declarations[sort].alternatives.len() > 1 {
            return Err(fault(
                binding,
                "an environment is a sort of its own, with a key and a value: `map \"x ↦ v\"`",
            ));
        }
        let empty = Head(self.signature.constructors.len() as u16);
        let environment = Some(Environment { empty, bind: Head(empty.0 + 1), is_map });
        let parts = vec![sort, template.holes[0].sort, template.holes[1].sort];
        for parts in [Vec::new(), parts] {
            let parameters =
                parts.iter().map(|&sort| Parameter { sort, sequence: None, is_label: false }).collect();
            self.add_constructor(Constructor {
                parameters,
                productions: vec![(sort, parts)],
                environment,
                ..Constructor::default()
            });
        }
        self.signature.sorts[sort].environment = environment;
        self.bindings.push((sort, template));
        Ok(())
    }

    /// Whether the sort is constants with a precedence each, which stand for an operator.
    pub fn is_operator(&self, sort: SortId) -> bool {
        let alternatives = &self.declarations[sort].alternatives;
        let operators = self
            .forms
            .iter()
            .filter(|it| it.sort == sort && it.template.holes.is_empty() && it.form.level.is_some());
        !alternatives.is_empty() && operators.count() == alternatives.len()
    }

    /// The holes in the order of the constructor's parts: an operator comes first.
    pub fn part_order(&self, template: &Template) -> Vec<usize> {
        let mut order: Vec<_> = (0..template.holes.len()).collect();
        order.sort_by_key(|&hole| !self.is_operator(template.holes[hole].sort));
        order
    }

    pub fn parameters(&self, template: &Template) -> Vec<Parameter> {
        let parameter = |index: usize| {
            let hole = &template.holes[index];
            let sort = self.written_sorts[hole.sort].unwrap_or(hole.sort);
            Parameter { sort, sequence: hole.repeat.as_ref().map(|it| it.fewest), is_label: false }
        };
        self.part_order(template).into_iter().map(parameter).collect()
    }

    fn introduce_constructors(&mut self) -> Result<()> {
        for index in 0..self.forms.len() {
            let DeclaredForm { sort, form, ref template, .. } = self.forms[index];
            let Some(name) =
                form.constructor.as_ref().filter(|it| self.signature.head_named(&it.text).is_none())
            else {
                continue;
            };
            let order = self.part_order(template);
            let parameters = self.parameters(template);
            let position = |name| {
                template.hole_named(name).map(|hole| order.iter().position(|&it| it == hole).unwrap_or(hole))
            };
            let binds = form.binds.iter().map(|(binder, scope)| Ok((position(binder)?, position(scope)?)));
            let constructor = Constructor {
                name: name.text.clone(),
                productions: vec![(sort, parameters.iter().map(|it| it.sort).collect())],
                parameters,
                binds: binds.collect::<Result<_>>()?,
                is_runtime: form.has("runtime"),
                is_error: form.has("error"),
                environment: None,
            };
            self.forms[index].introduces = Some(self.add_constructor(constructor));
        }
        Ok(())
    }

    /// A form that repeats another's notation, as `succ nv` does, picks out some of its terms.
    fn add_subsets(&mut self) -> Result<()> {
        for index in 0..self.forms.len() {
            let DeclaredForm { sort, form, ref template, introduces } = self.forms[index];
            if introduces.is_some() || form.meaning.is_some() {
                continue;
            }
            let name = |form: &Form| form.constructor.as_ref().map(|it| it.text.clone());
            let fits = |it: &&DeclaredForm| {
                it.template.is_written_like(template) && (name(form).is_none() || name(form) == name(it.form))
            };
            let mut originals =
                self.forms.iter().filter(fits).filter_map(|it| Some((it.introduces?, it.sort)));
            let (head, home) = match (originals.next(), originals.next(), &form.constructor) {
                (Some(original), None, _) => original,
                (Some(_), Some(_), _) => {
                    return Err(fault(
                        &form.template,
                        "several forms are written like this: name the constructor",
                    ));
                }
                (None, _, Some(name)) => {
                    return Err(fault(
                        name,
                        format!("`{}` already names a form that is written differently", name.text),
                    ));
                }
                (None, _, None) => {
                    let help = format!("write a name after it, as in `\"{}\" Name`", form.template.text);
                    return Err(fault(&form.template, "this new form has no constructor").with_help(help));
                }
            };
            self.produce(head, sort, self.parameters(template).iter().map(|it| it.sort).collect());
            self.relatives.push((sort, home));
        }
        Ok(())
    }

    fn include(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for productions in self.signature.constructors.iter_mut().map(|it| &mut it.productions) {
                for &(outer, inner) in &self.inclusions {
                    for index in 0..productions.len() {
                        if productions[index].0 == inner
                            && !productions.iter().any(|it| it.0 == outer && it.1 == productions[index].1)
                        {
                            productions.push((outer, productions[index].1.clone()));
                            changed = true;
                        }
                    }
                }
            }
        }
    }

    pub fn is_literal(&self, sort: SortId) -> bool {
        let heads = &self.signature.sorts[sort].heads;
        !heads.is_empty() && heads.iter().all(|head| !head.is_constructor())
    }

    pub fn is_name(&self, sort: SortId) -> bool {
        self.signature.sorts[sort].heads == [Head::NAME]
    }

    /// A part that can only be a name, or a name that may be left out, is no variable.
    fn mark_labels(&mut self) -> Result<()> {
        let is_blank = |head: Head| {
            self.forms.iter().any(|it| it.introduces == Some(head) && it.template.elements.is_empty())
        };
        let is_label = |sort: &Sort| {
            sort.has(Head::NAME) && sort.heads.iter().all(|&it| it == Head::NAME || is_blank(it))
        };
        let labels: Vec<bool> = self.signature.sorts.iter().map(is_label).collect();
        for parameter in self.signature.constructors.iter_mut().flat_map(|it| &mut it.parameters) {
            parameter.is_label = labels[parameter.sort];
        }
        for declared in &self.forms {
            for (binder, scope) in &declared.form.binds {
                let sort =
                    |name| declared.template.hole_named(name).map(|hole| declared.template.holes[hole].sort);
                if !labels[sort(binder)?] || labels[sort(scope)?] {
                    return Err(fault(binder, "`binds` takes a hole for a name, then a hole for a term"));
                }
            }
        }
        Ok(())
    }

    fn group_families(&mut self) {
        let mut relatives = std::mem::take(&mut self.relatives);
        relatives.extend(self.inclusions.iter().filter(|it| !self.is_literal(it.1)));
        // A form that starts with an operand continues that operand, as `a = a` continues `a`.
        for declared in self.forms.iter().filter(|it| self.written_sorts[it.sort].is_none()) {
            if let Some(&Element::Hole(first)) = declared.template.elements.first() {
                let sort = declared.template.holes[first].sort;
                let stands_apart =
                    self.signature.sorts[sort].environment.is_some() || self.written_sorts[sort].is_some();
                if !stands_apart && !self.is_literal(sort) && !self.is_operator(sort) {
                    relatives.push((declared.sort, sort));
                }
            }
        }
        let mut first: Vec<SortId> = (0..self.declarations.len()).collect();
        for (one, other) in relatives {
            let keep = first[one].min(first[other]);
            let merge = first[one].max(first[other]);
            first.iter_mut().filter(|it| **it == merge).for_each(|it| *it = keep);
        }
        // A sort of literals is in many families without joining them. Its own is the first.
        for sort in (0..first.len()).filter(|&sort| self.is_literal(sort)) {
            if let Some(&(outer, _)) =
                self.inclusions.iter().find(|it| it.1 == sort && !self.is_literal(it.0))
            {
                first[sort] = first[outer];
            }
        }
        self.families = first.into_iter().map(Family::Of).collect();
    }
}
