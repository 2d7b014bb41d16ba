//! From `::=` declarations to a signature, and to the families that sorts are parsed in.

use super::file::{Alternative, Form, SortDeclaration};
use super::mistakes::{Mistakes, fault};
use super::template::Template;
use crate::base::error::{Result, unknown};
use crate::base::span::Snippet;
use crate::syntax::{Element, Family};
use crate::term::{Constructor, Environment, Head, Layout, Parameter, Signature, Sort, SortId};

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
    /// Each environment's sort, and how each kind of entry is written.
    pub bindings: Vec<(SortId, Vec<Template>)>,
    pub families: Vec<Family>,
    /// Pairs of sorts that must be in one family.
    relatives: Vec<(SortId, SortId)>,
    /// Pairs of an outer sort and one that it includes.
    pub inclusions: Vec<(SortId, SortId)>,
}

pub(super) fn sort_named(signature: &Signature, name: &Snippet) -> Result<SortId> {
    signature.sort_of_metavariable(&name.text).ok_or_else(|| {
        let known: Vec<_> = signature.sorts.iter().map(|sort| sort.name.as_str()).collect();
        unknown("sort", &name.text, &known).at(name.span.clone())
    })
}

impl<'a> Sorts<'a> {
    pub fn declare(declarations: &'a [SortDeclaration], mistakes: &mut Mistakes) -> Result<Sorts<'a>> {
        let mut signature = Signature::default();
        for (index, declaration) in declarations.iter().enumerate() {
            let name = &declaration.name;
            let forms: usize = declarations[..=index].iter().map(|it| it.alternatives.len()).sum();
            if index == MOST_SORTS || forms > MOST_FORMS {
                return Err(fault(
                    name,
                    format!("a language may have {MOST_SORTS} sorts and {MOST_FORMS} forms"),
                    "let one sort of operators stand for many forms, or split the language",
                ));
            }
            if !name.text.chars().all(char::is_alphabetic)
                || !name.text.is_ascii() && name.text.chars().count() > 1
            {
                mistakes.keep::<()>(Err(fault(
                    name,
                    "a sort's name is ASCII letters, or one other letter",
                    "drop its digits and primes: those make its metavariables",
                )));
            }
            let description =
                declaration.description.clone().unwrap_or_else(|| format!("a term of sort {}", name.text));
            signature.sorts.push(Sort { name: name.text.clone(), description, ..Sort::default() });
        }
        let written =
            |it: &SortDeclaration| it.writes.as_ref().map(|name| sort_named(&signature, name)).transpose();
        let written_sorts = declarations.iter().map(|it| mistakes.keep(written(it)).flatten()).collect();
        mistakes.stop()?;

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
            for alternative in &declaration.alternatives {
                mistakes.keep(sorts.add(sort, alternative));
            }
        }
        for index in 0..sorts.forms.len() {
            mistakes.keep(sorts.introduce_constructor(index));
        }
        for index in 0..sorts.forms.len() {
            mistakes.keep(sorts.add_subset(index));
        }
        sorts.include();
        sorts.pass_on_environments();
        // Which names are of one kind depends on the families, and how sorts relate depends on that.
        sorts.signature.close();
        sorts.group_families();
        sorts.spell_names();
        sorts.signature.close();
        sorts.mark_labels(mistakes);
        sorts.mark_contexts(mistakes);
        sorts.pair_twins();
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
                let included = sort_named(&self.signature, name).map_err(|error| {
                    let own = self.signature.sorts.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
                    error.with_help(format!(
                        "write one of {own}; `integer`, `number`, `boolean`, `string` or `name`; or a new form, as in `\"{}\" Name`",
                        name.text
                    ))
                });
                self.inclusions.push((sort, included?));
                &[]
            }
            Alternative::Environment { layout, entries } => {
                self.add_environment(sort, *layout, entries)?;
                &[]
            }
            Alternative::Form(form) => {
                let template = Template::parse(&form.template, &self.signature)?;
                if self.written_sorts[sort].is_some() && form.meaning.is_none() {
                    return Err(fault(
                        &form.template,
                        "a way of writing another sort needs `=` and what it stands for",
                        "write it as in `\"return e\" = e`",
                    ));
                }
                self.forms.push(DeclaredForm { sort, form, template, introduces: None });
                &[]
            }
        };
        literals.iter().for_each(|&head| self.produce(head, sort, Vec::new()));
        Ok(())
    }

    fn add_environment(&mut self, sort: SortId, layout: Layout, entries: &[Snippet]) -> Result<()> {
        let mut templates = Vec::new();
        for entry in entries {
            let template = Template::parse(entry, &self.signature)?;
            let holes = match layout {
                Layout::Map => 2..=2,
                Layout::List => 1..=2,
                Layout::Set => 1..=1,
            };
            let is_plain = template.holes.iter().all(|it| it.repeat.is_none() && it.sort != sort);
            if !is_plain
                || !holes.contains(&template.holes.len())
                || self.declarations[sort].alternatives.len() > 1
            {
                let title =
                    "an environment is a sort of its own, whose entry is a key and a value, or only a key";
                return Err(fault(
                    entry,
                    title,
                    "write `map \"x ↦ v\"`, `list \"x : T\" \"X\"` or `set \"A\"`, as the sort's only alternative",
                ));
            }
            templates.push(template);
        }
        let empty = Head(self.signature.constructors.len() as u16);
        let first = Environment { empty, bind: Head(empty.0 + 1), layout };
        let mut add = |parts: Vec<SortId>, environment| {
            let parameters =
                parts.iter().map(|&sort| Parameter { sort, sequence: None, is_label: false }).collect();
            self.add_constructor(Constructor {
                parameters,
                productions: vec![(sort, parts)],
                environment: Some(environment),
                ..Constructor::default()
            });
        };
        add(Vec::new(), first);
        for (entry, template) in (0..).zip(&templates) {
            let holes = &template.holes;
            add(vec![sort, holes[0].sort, holes[holes.len() - 1].sort], first.with_entry(entry));
        }
        self.signature.sorts[sort].environment = Some(first);
        self.bindings.push((sort, templates));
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

    fn introduce_constructor(&mut self, index: usize) -> Result<()> {
        let DeclaredForm { sort, form, ref template, .. } = self.forms[index];
        let Some(name) = form.constructor.as_ref().filter(|it| self.signature.head_named(&it.text).is_none())
        else {
            return Ok(());
        };
        let order = self.part_order(template);
        let parameters = self.parameters(template);
        let position = |name| {
            template.hole_named(name).map(|hole| order.iter().position(|&it| it == hole).unwrap_or(hole))
        };
        let binds: Result<Vec<_>> =
            form.binds.iter().map(|(binder, scope)| Ok((position(binder)?, position(scope)?))).collect();
        let constructor = Constructor {
            name: name.text.clone(),
            productions: vec![(sort, parameters.iter().map(|it| it.sort).collect())],
            parameters,
            binds: binds.as_ref().cloned().unwrap_or_default(),
            is_runtime: form.has("runtime"),
            is_error: form.has("error"),
            has_distinct_labels: form.has("distinct"),
            ..Constructor::default()
        };
        // It is added despite a wrong `binds`, so that its uses give no further errors.
        self.forms[index].introduces = Some(self.add_constructor(constructor));
        binds.map(drop)
    }

    /// A form that repeats another's notation, as `succ nv` does, picks out some of its terms.
    fn add_subset(&mut self, index: usize) -> Result<()> {
        let DeclaredForm { sort, form, ref template, introduces } = self.forms[index];
        if introduces.is_some() || form.meaning.is_some() {
            return Ok(());
        }
        let name = |form: &Form| form.constructor.as_ref().map(|it| it.text.clone());
        let fits = |it: &&DeclaredForm| {
            it.template.is_written_like(template) && (name(form).is_none() || name(form) == name(it.form))
        };
        let mut originals = self.forms.iter().filter(fits).filter_map(|it| Some((it.introduces?, it.sort)));
        let (head, home) = match (originals.next(), originals.next(), &form.constructor) {
            (Some(original), None, _) => original,
            (Some(_), Some(_), _) => {
                return Err(fault(
                    &form.template,
                    "several forms are written like this",
                    format!(
                        "name the constructor after it: {}",
                        self.forms
                            .iter()
                            .filter(fits)
                            .filter_map(|it| name(it.form))
                            .collect::<Vec<_>>()
                            .join(" or ")
                    ),
                ));
            }
            (None, _, Some(name)) => {
                return Err(fault(
                    name,
                    format!("`{}` already names a form that is written differently", name.text),
                    "give this form another name, or write it as that one is",
                ));
            }
            (None, _, None) => {
                let help = format!("write a name after it, as in `\"{}\" Name`", form.template.text);
                return Err(fault(&form.template, "this new form has no constructor", help));
            }
        };
        self.produce(head, sort, self.parameters(template).iter().map(|it| it.sort).collect());
        self.relatives.push((sort, home));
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

    /// `Δ ::= Γ` is an environment too.
    fn pass_on_environments(&mut self) {
        for _ in 0..self.inclusions.len() {
            for &(outer, inner) in
                self.inclusions.iter().filter(|it| self.declarations[it.0].alternatives.len() == 1)
            {
                self.signature.sorts[outer].environment = self.signature.sorts[inner].environment;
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
    fn mark_labels(&mut self, mistakes: &mut Mistakes) {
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
                if let (Ok(name), Ok(term)) = (sort(binder), sort(scope))
                    && (!labels[name] || labels[term])
                {
                    mistakes.keep::<()>(Err(fault(
                        binder,
                        "`binds` takes a hole for a name, then a hole for a term",
                        "write it as in `\"λx. e\" Abs binds x in e`",
                    )));
                }
            }
        }
    }

    /// A sort is of contexts if it has `[]`, or a form that leads to it.
    fn mark_contexts(&mut self, mistakes: &mut Mistakes) {
        let Some(hole) = self.signature.head_named(Form::HOLE) else { return };
        self.signature.hole = Some(hole);
        let sorts = &mut self.signature.sorts;
        sorts.iter_mut().for_each(|sort| sort.is_context = sort.has(hole));
        for _ in 0..sorts.len() {
            for form in &self.forms {
                sorts[form.sort].is_context |= form.template.holes.iter().any(|it| sorts[it.sort].is_context);
            }
        }
        for declared in
            self.forms.iter().filter(|it| sorts[it.sort].is_context && it.form.template.text != Form::HOLE)
        {
            let inner: Vec<_> =
                declared.template.holes.iter().filter(|it| sorts[it.sort].is_context).collect();
            if declared.introduces.is_some()
                || declared.form.meaning.is_some()
                || inner.len() != 1
                || inner[0].repeat.is_some()
            {
                let title = "a context is a form of the language with one context for a part";
                mistakes.keep::<()>(Err(fault(
                    &declared.form.template,
                    title,
                    "write it as in `E ::= [] | \"E e\" | \"v E\"`, with no constructor",
                )));
            }
        }
    }

    /// Forms of one family may be written alike, if no term can be a part of both in some place.
    fn pair_twins(&mut self) {
        for one in &self.forms {
            for other in &self.forms {
                let (Some(head), Some(twin)) = (one.introduces, other.introduces) else { continue };
                let mut holes = one.template.holes.iter().zip(&other.template.holes);
                if self.families[one.sort] == self.families[other.sort]
                    && one.form.level == other.form.level
                    && one.template.is_written_like(&other.template)
                    && holes.any(|(one, other)| !self.signature.overlap(one.sort, other.sort))
                {
                    self.signature.constructors[head.index()].twins.push(twin);
                }
            }
        }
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
