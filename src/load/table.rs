//! From declared forms and judgments to the notation table.

use super::file::{Alternative, FunctionNotation, Meaning, RuleFile, Setting};
use super::judgments::KnownJudgment;
use super::mistakes::{Mistakes, fault};
use super::sorts::Sorts;
use super::standard;
use super::template::Template;
use crate::base::error::{Result, unknown};
use crate::base::search::Signs;
use crate::base::span::Snippet;
use crate::syntax::lexicon::{Lexicon, Strings};
use crate::syntax::{Element, Family, Hole, Notation, Origin, Reach, Shape, Spellings, Syntax, Takes};
use crate::term::{Head, Signature, SortId};

pub(super) struct Table<'a> {
    pub sorts: Sorts<'a>,
    pub syntax: Syntax,
    /// Every judgment's template so far, so that semantics which write one alike share it.
    pub judgments: Vec<KnownJudgment>,
}

impl<'a> Table<'a> {
    pub fn new(file: &'a RuleFile, mistakes: &mut Mistakes) -> Result<Table<'a>> {
        let sorts = Sorts::declare(&file.sorts, mistakes)?;
        let syntax = Syntax {
            print_index: Default::default(),
            notations: Vec::new(),
            families: sorts.families.clone(),
            written_sorts: sorts.written_sorts.clone(),
            environments: sorts.bindings.iter().map(|it| it.0).collect(),
            judgment_marks: Signs::new([]),
            lexicon: Lexicon::default(),
            spellings: Spellings::default(),
            contested_marks: Vec::new(),
            numerals: None,
            several_programs: None,
            definitions: None,
            closed_programs: false,
            is_lenient: false,
            hints: Vec::new(),
        };
        let mut table = Table { sorts, syntax, judgments: Vec::new() };
        for setting in &file.settings {
            mistakes.keep(table.apply(setting));
        }
        file.sorts.iter().flat_map(|sort| &sort.alternatives).for_each(|it| table.add_literal(it));
        for index in 0..table.sorts.forms.len() {
            mistakes.keep(table.add_form(index));
        }
        Ok(table)
    }

    /// Adds the notations that every language has, and checks the whole.
    pub fn finish(
        mut self,
        functions: &[&str],
        builtins: &[&str],
        notations: &[FunctionNotation],
        mistakes: &mut Mistakes,
    ) -> Result<(Signature, Syntax)> {
        for notation in notations {
            mistakes.keep(standard::add_function_notation(&mut self, notation));
        }
        standard::add(&mut self, functions, builtins);
        for index in 0..self.syntax.notations.len() {
            self.stop_at_other_sorts(index);
        }
        for index in 0..self.syntax.notations.len() {
            self.keep_holes_apart(index);
        }
        self.syntax.judgment_marks = self.judgment_marks();
        self.syntax.contested_marks = self.contested_marks();
        for checked in crate::syntax::check_notations(&self.syntax) {
            mistakes.keep(checked);
        }
        mistakes.stop()?;
        Ok((self.sorts.signature, self.syntax))
    }

    fn head(&self, name: &Snippet, parts: usize) -> Result<Head> {
        let signature = &self.sorts.signature;
        let boolean = [("true", Head::TRUE), ("false", Head::FALSE)].into_iter().find(|it| it.0 == name.text);
        let head = signature.head_named(&name.text).or(boolean.map(|it| it.1)).ok_or_else(|| {
            let known: Vec<_> = signature
                .constructors
                .iter()
                .map(|it| it.name.as_str())
                .filter(|it| !it.is_empty())
                .collect();
            unknown("constructor or hole", &name.text, &known).at(name.span.clone())
        })?;
        let wanted = signature.constructor(head).parameters.len();
        if wanted != parts {
            let title = format!("`{}` has {wanted} parts, not {parts}", name.text);
            return Err(fault(name, title, "give it one for each hole of its notation, in their order"));
        }
        Ok(head)
    }

    fn apply(&mut self, setting: &Setting) -> Result<()> {
        match setting.clone() {
            Setting::Comment(comment) => {
                if !comment.open.is_empty() && comment.close.as_deref() != Some("") {
                    self.syntax.lexicon.comments.push(comment);
                }
            }
            Setting::Spell { token, ascii, also, latex } => {
                let spelling = self.syntax.spellings.0.entry(token).or_default();
                spelling.ascii = ascii.or(spelling.ascii.take());
                spelling.latex = latex.or(spelling.latex.take());
                spelling.also.extend(also);
            }
            Setting::SeveralPrograms { separator } => self.syntax.several_programs = Some(separator),
            Setting::Numerals { zero, successor } => {
                self.syntax.numerals = Some((self.head(&zero, 0)?, self.head(&successor, 1)?));
            }
            Setting::Definitions(name) => self.syntax.definitions = Some(self.head(&name, 2)?),
            Setting::ClosedPrograms => self.syntax.closed_programs = true,
            Setting::Hint { near, help } => self.syntax.hints.push((near, help)),
        }
        Ok(())
    }

    fn add_literal(&mut self, alternative: &Alternative) {
        match alternative {
            Alternative::String { escaped } => {
                self.syntax.lexicon.strings = if *escaped { Strings::Escaped } else { Strings::Raw };
            }
            Alternative::Boolean(words) => {
                for (index, (head, usual)) in
                    [(Head::TRUE, "true"), (Head::FALSE, "false")].into_iter().enumerate()
                {
                    let token = Element::Token(words.get(index).map_or(usual, |word| &word.text).to_owned());
                    for family in self.families_with(head) {
                        let notation =
                            Notation::new(family, vec![token.clone()], Vec::new(), Shape::constant(head));
                        self.syntax.notations.push(Notation { origin: Origin::Declared, ..notation });
                    }
                }
            }
            _ => {}
        }
    }

    /// The families whose terms can have this at the top.
    pub fn families_with(&self, head: Head) -> Vec<Family> {
        let productions = &self.sorts.signature.constructor(head).productions;
        let has = |family: &Family| productions.iter().any(|it| self.syntax.families[it.0] == *family);
        self.syntax.term_families().filter(has).collect()
    }

    pub fn takes(&self, sort: SortId, level: u32) -> Takes {
        let family = self.syntax.families[sort];
        match (self.sorts.is_name(sort), self.sorts.is_literal(sort)) {
            (true, _) => Takes::Name,
            (_, true) => Takes::Term { family, level, reach: Reach::NoInfix },
            _ => Takes::Term { family, level, reach: Reach::Whole },
        }
    }

    pub fn notation(&self, family: Family, template: &Template, shape: Shape) -> Notation {
        let holes = template.holes.iter().map(|hole| Hole {
            name: hole.name.clone(),
            sort: hole.sort,
            takes: self.takes(hole.sort, hole.level.unwrap_or(0)),
            repeat: hole.repeat.clone(),
            printed_level: hole.printed_level.unwrap_or(0),
        });
        Notation::new(family, template.elements.clone(), holes.collect(), shape)
    }

    /// `"λx x …. e" = Abs(x, e)`: a sequence where the constructor has one part, and then a body.
    fn nest(&self, meaning: &Meaning, template: &Template) -> Option<Shape> {
        let Meaning::Apply(name, parts) = meaning else { return None };
        let [Meaning::Apply(each, _), Meaning::Apply(body, _)] = &parts[..] else { return None };
        let head = self.head(name, 2).ok()?;
        let [each, body] = [template.hole_named(each).ok()?, template.hole_named(body).ok()?];
        let takes_sequence =
            self.sorts.signature.constructor(head).parameters.iter().any(|it| it.sequence.is_some());
        let is_nest =
            template.holes[each].repeat.is_some() && template.holes[body].repeat.is_none() && !takes_sequence;
        is_nest.then_some(Shape::Nest { head, each, body })
    }

    pub fn shape(&self, meaning: &Meaning, template: &Template, is_sequence: bool) -> Result<Shape> {
        let mismatch = |at: &Snippet| {
            Err(match is_sequence {
                true => fault(at, "a sequence is wanted here", "write it as in `[e1, e2]`"),
                false => {
                    fault(at, "one term is wanted here", "name a hole that has no dots, or a constructor")
                }
            })
        };
        crate::base::deep(|| match meaning {
            Meaning::Sequence(at, _) if !is_sequence => mismatch(at),
            Meaning::Sequence(_, items) => Ok(Shape::sequence(
                items.iter().map(|it| self.shape(it, template, false)).collect::<Result<_>>()?,
            )),
            Meaning::Apply(name, parts)
                if parts.is_empty() && template.holes.iter().any(|it| it.name == name.text) =>
            {
                let hole = template.hole_named(name)?;
                if template.holes[hole].repeat.is_some() == is_sequence {
                    Ok(Shape::Hole(hole))
                } else {
                    mismatch(name)
                }
            }
            Meaning::Apply(name, _) if is_sequence => mismatch(name),
            Meaning::Apply(name, parts) => {
                let head = self.head(name, parts.len())?;
                let parts = parts.iter().zip(&self.sorts.signature.constructor(head).parameters);
                let shapes =
                    parts.map(|(part, parameter)| self.shape(part, template, parameter.sequence.is_some()));
                Ok(Shape::Node(head, shapes.collect::<Result<_>>()?))
            }
        })
    }

    fn add_form(&mut self, index: usize) -> Result<()> {
        let declared = &self.sorts.forms[index];
        let form = declared.form;
        let template = &declared.template;
        let shape = match (&form.meaning, declared.introduces) {
            (Some(meaning), _) if let Some(nest) = self.nest(meaning, template) => nest,
            (Some(meaning), _) => self.shape(meaning, template, false)?,
            (_, Some(head)) => {
                Shape::Node(head, self.sorts.part_order(template).into_iter().map(Shape::Hole).collect())
            }
            _ => return Ok(()),
        };
        let is_hole = declared.introduces.is_some() && declared.introduces == self.sorts.signature.hole;
        // These may be written as another form is, so they are not looked at for ambiguity.
        let is_written_twice = is_hole
            || declared
                .introduces
                .is_some_and(|head| !self.sorts.signature.constructor(head).twins.is_empty());
        let is_view = self.syntax.written_sorts[declared.sort].is_some();
        let notation = Notation {
            prints: form.meaning.is_none() || form.has("prints"),
            origin: if is_hole && self.has_square_brackets() {
                Origin::ShownOnly
            } else if form.meaning.is_none() && !form.has("runtime") && !is_hole {
                Origin::Declared
            } else {
                Origin::Extra
            },
            is_bare: form.has("bare"),
            is_bracketed: form.has("bracketed"),
            span: Some(form.template.span.clone()).filter(|_| !is_written_twice),
            ..self.notation(self.syntax.families[declared.sort], template, shape)
        };
        if notation.prints && (0..notation.holes.len()).any(|hole| !notation.shape.uses(hole)) {
            return Err(fault(
                &form.template,
                "sugar that prints must use all of its holes",
                "use each after the `=`, or drop `prints`",
            ));
        }
        let operator = notation.holes.iter().position(|hole| self.sorts.is_operator(hole.sort));
        match operator {
            _ if is_view => self.syntax.notations.push(notation),
            Some(hole) if notation.tokens().next().is_none() => self.add_operators(&notation, hole),
            _ => self.syntax.notations.push(self.with_precedence(notation, form)?),
        }
        Ok(())
    }

    /// Whether a context's `[]` could be taken for some other form, such as an empty list.
    fn has_square_brackets(&self) -> bool {
        let others = self.sorts.forms.iter().filter(|it| !self.sorts.signature.sorts[it.sort].is_context);
        others.map(|it| &it.form.template.text).any(|text| text.starts_with('['))
    }
}
