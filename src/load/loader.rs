//! Loading a language: its syntax first, then its rules, which are written in that syntax.

use std::sync::{Arc, OnceLock};

use super::compile::{Compiler, Use};
use super::file::{JudgmentDeclaration, RuleFile, RuleText};
use super::inherit::{self, SemanticsText};
use super::sorts::sort_named;
use super::table::Table;
use super::template::Template;
use super::{Catalogue, grammar, productions};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::Language;
use crate::rules::operators::Operator;
use crate::rules::operators::PRIMITIVES;
use crate::rules::{
    Antecedent, Expr, FormId, Function, JudgmentForm, JudgmentPattern, MOST_INPUTS, Requirement, Rule,
    Semantics, SemanticsId, Stepping,
};
use crate::syntax::{self, Audience, Context, Family, Genre, Parsed, Parser, Resolver, Start};
use crate::term::{BoundNames, Head, Term, Terms};

const MOST_RULES: usize = 10_000;

pub(crate) fn load(source: &Source, catalogue: &Catalogue) -> Result<Language> {
    let file = inherit::load(source, catalogue)?;
    let texts = inherit::semantics(&file.semantics)?;
    if file.sorts.is_empty() || texts.is_empty() {
        return Err(Error::input(
            "a rule file needs a `syntax` section and a `semantics` section, or `extends`",
        )
        .at(source.span(0..0)));
    }
    let mut table = Table::new(&file)?;
    let mut declare = |text: &SemanticsText| {
        text.judgments.iter().map(|it| table.add_judgment(it)).collect::<Result<Vec<_>>>()
    };
    let forms = texts.iter().map(&mut declare).collect::<Result<Vec<_>>>()?;
    for (text, forms) in texts.iter().zip(&forms).filter(|(text, _)| text.final_sort.is_some()) {
        for (declaration, (head, template)) in text.judgments.iter().zip(forms) {
            let outputs = declaration.outputs.iter().map(|name| template.hole_named(name));
            table.add_traces(*head, &outputs.collect::<Result<Vec<_>>>()?);
        }
    }
    let names = function_names(&file)?;
    let productions = productions::productions(&table);
    let (signature, syntax) = table.finish(&names)?;
    let grammar = syntax::generate(&syntax, &signature, Audience::RuleFiles);
    let mut terms = Terms::new(Arc::new(signature));
    let parser = Parser { syntax: &syntax, grammar: &grammar, genre: Genre::Proof };
    let mut loader = Loader { parser, names: &names, terms: &mut terms, lines: Default::default() };
    let functions = loader.functions(&file)?;
    let semantics = SemanticsId::all(&texts)
        .map(|id| loader.semantics(id, &texts[id], &forms[id], &functions))
        .collect::<Result<_>>()?;
    let operators =
        terms.signature.heads().map(|head| syntax.constant_token(head).and_then(Operator::spelled)).collect();
    let stem = || source.path()?.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    Ok(Language {
        name: file.name.clone().or_else(stem).unwrap_or_else(|| source.name().to_owned()),
        about: file.about.clone(),
        sources: file.sources.clone(),
        small_capitals: file.small_capitals,
        program_grammar: grammar::program_grammar(&file, catalogue)?,
        proof_grammar: OnceLock::new(),
        terms,
        syntax,
        productions,
        functions,
        operators,
        semantics,
    })
}

/// The file's own functions, then the primitives.
fn function_names(file: &RuleFile) -> Result<Vec<&str>> {
    let mut names = Vec::new();
    for clause in &file.clauses {
        let name = inherit::function_name(clause);
        if name.is_empty()
            || !name.chars().all(|it| it.is_alphanumeric() || it == '_')
            || !clause.text.contains('(')
        {
            return Err(Error::input("a case of a function is written `name(patterns) = result`")
                .at(clause.span.clone()));
        }
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.extend(PRIMITIVES.map(|it| it.0));
    Ok(names)
}

struct Loader<'a> {
    parser: Parser<'a>,
    names: &'a [&'a str],
    terms: &'a mut Terms,
    /// Most premises recur in other rules, so each text is parsed once.
    lines: rustc_hash::FxHashMap<(String, bool), Parsed>,
}

fn fault(at: &Snippet, title: impl Into<String>) -> Error {
    Error::input(title).at(at.span.clone())
}

impl Loader<'_> {
    fn resolve(&mut self, parsed: &Parsed, term: Term, due: Option<usize>) -> Result<Term> {
        Resolver::new(self.parser.syntax, Context::Rule).resolve(
            term,
            due,
            &|it| parsed.span_of(it),
            self.terms,
        )
    }

    fn functions(&mut self, file: &RuleFile) -> Result<Vec<Function>> {
        let own = &self.names[..self.names.len() - PRIMITIVES.len()];
        let mut functions: Vec<_> =
            own.iter().map(|&name| Function { name: name.to_owned(), clauses: Vec::new() }).collect();
        for text in &file.clauses {
            let parsed = self.parser.parse(
                Start::Whole(Family::Condition),
                text,
                "this case of a function",
                self.terms,
            )?;
            let source = self.resolve(&parsed, parsed.root(), None)?;
            let clause = Compiler::new(self.terms, self.names, Vec::new()).clause(source, &parsed)?;
            for function in functions.iter_mut().filter(|it| it.name == inherit::function_name(text)) {
                if function.clauses.first().is_some_and(|it| it.parameters.len() != clause.parameters.len()) {
                    return Err(fault(
                        text,
                        format!("the cases of `{}` differ in their number of arguments", function.name),
                    ));
                }
                function.clauses.push(clause.clone());
            }
        }
        Ok(functions)
    }

    fn judgment(
        &mut self,
        declaration: &JudgmentDeclaration,
        head: Head,
        template: &Template,
    ) -> Result<JudgmentForm> {
        let mut outputs =
            declaration.outputs.iter().map(|name| template.hole_named(name)).collect::<Result<Vec<_>>>()?;
        outputs.sort_unstable();
        outputs.dedup();
        let inputs: Vec<_> = (0..template.holes.len()).filter(|place| !outputs.contains(place)).collect();
        if !(1..=MOST_INPUTS).contains(&inputs.len()) {
            return Err(fault(
                &declaration.template,
                format!("a judgment has from 1 to {MOST_INPUTS} inputs"),
            ));
        }
        let sorts: Vec<_> = template.holes.iter().map(|hole| hole.sort).collect();
        let subject =
            inputs.iter().position(|&place| self.terms.signature.sorts[sorts[place]].environment.is_none());
        let places =
            template.holes.iter().map(|hole| self.terms.metavariable(&hole.name, hole.sort)).collect();
        Ok(JudgmentForm {
            head,
            places,
            sorts,
            inputs,
            outputs,
            subject: subject.unwrap_or(0),
            rules_by_head: Vec::new(),
            rules_by_operator: Vec::new(),
            rules: Vec::new(),
        })
    }

    fn semantics(
        &mut self,
        id: SemanticsId,
        text: &SemanticsText,
        forms: &[(Head, Template)],
        functions: &[Function],
    ) -> Result<Semantics> {
        let name = text.name.text.clone();
        let mut semantics = Semantics {
            id,
            name,
            forms: vec![],
            rules: vec![],
            stepping: None,
            inferred: vec![],
            runtime_heads: vec![],
            bound_names: BoundNames::Matter,
        };
        for (declaration, (head, template)) in text.judgments.iter().zip(forms) {
            if semantics.form_with(*head).is_none() {
                semantics.forms.push(self.judgment(declaration, *head, template)?);
            }
        }
        if semantics.forms.is_empty() || !(1..MOST_RULES).contains(&text.rules.len()) {
            return Err(fault(
                &text.name,
                format!("a semantics needs a `judgment` line, and from 1 to {MOST_RULES} rules"),
            ));
        }
        let main = semantics.forms.iter().position(|it| it.takes_program(&self.terms.signature));
        semantics.forms[..=main.unwrap_or(0)].rotate_right(1);
        for (sort, default) in &text.inferred {
            let sort = sort_named(&self.terms.signature, sort)?;
            let parsed = self.parser.parse(
                Start::Whole(self.parser.syntax.families[sort]),
                default,
                "this default",
                self.terms,
            )?;
            let default = Resolver::new(self.parser.syntax, Context::Program).resolve(
                parsed.root(),
                Some(sort),
                &|it| parsed.span_of(it),
                self.terms,
            )?;
            semantics.inferred.push((sort, default));
        }
        semantics.rules =
            text.rules.iter().map(|rule| self.rule(rule, &semantics, functions)).collect::<Result<_>>()?;
        semantics.stepping =
            text.final_sort.as_ref().map(|sort| self.stepping(sort, semantics.main_form())).transpose()?;
        let substitutes = |term: Term| match self.terms.head(term) {
            Head::UPDATE => {
                !matches!(self.parser.syntax.family_of(term, self.terms), Some(Family::Of(sort)) if self.parser.syntax.environments.contains(&sort))
            }
            head => head == Head::SUBSTITUTE,
        };
        let substitutes =
            semantics.sources().flat_map(|source| self.terms.sub_terms(source)).any(substitutes);
        if substitutes {
            semantics.bound_names = BoundNames::Ignored;
        }
        let clauses =
            semantics.functions_called(functions, self.terms).into_iter().flat_map(|it| &it.clauses);
        let results = clauses.filter_map(|it| it.written_result(self.terms));
        let parts = results.chain(semantics.sources()).flat_map(|source| self.terms.sub_terms(source));
        let runtime = parts.filter(|&part| self.terms.constructor(part).is_runtime);
        semantics.runtime_heads = runtime.map(|part| self.terms.head(part)).collect();
        super::index::index(&mut semantics, self.terms);
        Ok(semantics)
    }

    /// An output named `c'` becomes the input `c`. Any other becomes the subject.
    fn stepping(&self, final_sort: &Snippet, judgment: &JudgmentForm) -> Result<Stepping> {
        let stem = |place: usize| self.terms.word(judgment.places[place]).trim_end_matches('\'');
        let feed = |&output: &usize| {
            judgment.inputs.iter().position(|&input| stem(input) == stem(output)).unwrap_or(judgment.subject)
        };
        let feeds: Vec<_> = judgment.outputs.iter().map(feed).collect();
        if feeds.iter().filter(|&&input| input == judgment.subject).count() != 1 {
            return Err(fault(
                final_sort,
                "`final` needs a judgment that steps a term to a term, such as `e → e'`",
            ));
        }
        Ok(Stepping { final_sort: sort_named(&self.terms.signature, final_sort)?, feeds })
    }

    /// A judgment or, over the bar, a side condition. A fault is reported for the likelier of the two.
    fn parse_line(&mut self, text: &Snippet, may_be_condition: bool) -> Result<Parsed> {
        let key = (text.text.clone(), may_be_condition);
        if let Some(known) = self.lines.get(&key) {
            return Ok(known.moved_to(text));
        }
        let mut starts = vec![(Family::Judgment, "this judgment")];
        if may_be_condition {
            starts.insert(
                usize::from(self.parser.syntax.resembles_judgment(&text.text)),
                (Family::Condition, "this side condition"),
            );
        }
        let mut attempts = starts
            .into_iter()
            .map(|(family, what)| self.parser.parse(Start::Whole(family), text, what, self.terms));
        let parsed = match attempts.next() {
            Some(Err(error)) if error.kind() == ErrorKind::Input => {
                attempts.find_map(Result::ok).ok_or(error)?
            }
            first => first.unwrap_or_else(|| Err(fault(text, "cannot read this line")))?,
        };
        Ok(self.lines.entry(key).or_insert(parsed).clone())
    }

    /// The line with its metavariables resolved, and its judgment if it is one.
    fn read_line(
        &mut self,
        text: &Snippet,
        may_be_condition: bool,
        semantics: &Semantics,
        functions: &[Function],
    ) -> Result<ReadLine> {
        let parsed = self.parse_line(text, may_be_condition)?;
        let root = parsed.root();
        let head = self.terms.head(parsed.root());
        let judgment = semantics.form_with(head);
        let term = match judgment {
            Some(index) => {
                let places = self.terms.parts(root).to_vec().into_iter().zip(&semantics.forms[index].sorts);
                let places = places
                    .map(|(part, &sort)| self.resolve(&parsed, part, Some(sort)))
                    .collect::<Result<Vec<_>>>()?;
                self.terms.make(head, &places)
            }
            None if head.is_constructor() && !self.terms.signature.has(head) => {
                return Err(fault(
                    text,
                    format!("the semantics `{}` does not declare this judgment", semantics.name),
                ));
            }
            None => self.resolve(&parsed, root, None)?,
        };
        for call in self.terms.sub_terms(term).filter(|&it| self.terms.head(it) == Head::CALL) {
            let name = self.terms.word(self.terms.part(call, 0));
            let given = self.terms.items(self.terms.part(call, 1)).count();
            let wanted = functions
                .iter()
                .find(|it| it.name == name)
                .map_or(given, |it| it.clauses[0].parameters.len());
            if wanted != given {
                return Err(fault(text, format!("`{name}` takes {wanted} arguments, not {given}")));
            }
        }
        Ok(ReadLine { term, judgment, parsed })
    }

    fn rule(&mut self, text: &RuleText, semantics: &Semantics, functions: &[Function]) -> Result<Rule> {
        let last = self.read_line(&text.conclusion, false, semantics, functions)?;
        let index = last.judgment.unwrap_or(FormId::MAIN);
        let mut written = Vec::new();
        let mut premises = text.premises.iter().peekable();
        while let Some(premise) = premises.next() {
            let is_optional = premise.text.starts_with("optional ");
            let own = premise.slice(if is_optional { "optional ".len() } else { 0 }..premise.text.len());
            let line = self.read_line(&own, !is_optional, semantics, functions)?;
            let end = match premises.next_if(|next| ["…", "...", "⋯"].contains(&next.text.as_str())) {
                Some(dots) => {
                    let end =
                        premises.next().ok_or_else(|| fault(dots, "dots stand between two premises"))?;
                    Some(self.read_line(end, false, semantics, functions)?.term)
                }
                None => None,
            };
            written.push((line, end, is_optional));
        }
        let mut compiler =
            Compiler::new(self.terms, self.names, semantics.inferred.iter().map(|it| it.0).collect());
        let inputs =
            compiler.places(last.term, &semantics.forms[index].inputs, Use::Pattern, &last.parsed)?;
        let mut lines = Vec::new();
        for (position, (line, end, is_optional)) in written.into_iter().enumerate() {
            (compiler.time, compiler.ready_at) = (position + 1, 0);
            let strands = end
                .map(|end| compiler.strands(line.term, end, &line.parsed))
                .transpose()?
                .unwrap_or_default();
            let requirement = match line.judgment {
                Some(index) => {
                    let pattern =
                        compiler.premise(line.term, index, &semantics.forms[index], &line.parsed)?;
                    compiler.end_strands(&strands);
                    Requirement::Premise { pattern, is_optional: is_optional && strands.is_empty(), strands }
                }
                None => compiler.condition(line.term, &line.parsed)?,
            };
            let is_test =
                matches!(&requirement, Requirement::Condition(test) if !matches!(test, Expr::Bind(_)));
            let time = if is_test && semantics.inferred.is_empty() {
                (compiler.ready_at, 1)
            } else {
                (position + 1, 0)
            };
            let dots = compiler.terms().make(Head::DOTS, &[]);
            let source = end.map_or_else(|| vec![line.term], |end| vec![line.term, dots, end]);
            lines.push((time, Antecedent { requirement, source, position }));
        }
        lines.sort_by_key(|line| line.0);
        let outputs =
            compiler.places(last.term, &semantics.forms[index].outputs, Use::Value, &last.parsed)?;
        Ok(Rule {
            name: text.name.text.clone(),
            aliases: text.aliases.clone(),
            is_numbered: text.is_numbered,
            is_check_only: text.is_check_only,
            prints: lines.iter().any(|line| matches!(line.1.requirement, Requirement::Print(_))),
            has_choice: compiler.choices > 0,
            conclusion: JudgmentPattern { form: index, inputs, outputs },
            source: last.term,
            antecedents: lines.into_iter().map(|line| line.1).collect(),
            variables: compiler.variables,
        })
    }
}

struct ReadLine {
    term: Term,
    judgment: Option<FormId>,
    parsed: Parsed,
}
