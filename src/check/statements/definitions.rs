//! Which definition of a name counts for each derivation.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::NameIndex;
use super::names::Names;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};
use crate::check::restated::bound_words;
use crate::proof::{Definition, DefinitionKind, Root, TextParser, Written, is_of_name, plain_name};
use crate::rules::Language;
use crate::syntax::lexicon::Lexicon;
use crate::syntax::{Abbreviation, Genre, Resolver, clean};
use crate::term::Term;

/// So many are quicker to define for each derivation than to look for.
const FEW_NAMES: usize = 50;

/// All the definitions of one name, in the order of the file.
struct Namesakes<'w> {
    name: Term,
    text: String,
    all: Vec<&'w Definition>,
    /// Whether each follows the derivation that uses it, as in `tree, where Γ = …`.
    come_after: bool,
    /// Whether the body of some definition binds it as a variable.
    is_bound_in_a_body: bool,
    /// The error, if two of them cannot both be meant.
    clash: Option<Error>,
}

pub(super) struct Definitions<'w> {
    written: &'w Written,
    lexicon: &'w Lexicon,
    names: Vec<Namesakes<'w>>,
    index: NameIndex,
    /// What the resolver has for each of those that may change, by the place of its definition.
    current: FxHashMap<Term, Option<(usize, usize)>>,
    pub errors: Vec<Error>,
}

/// Where a definition stands to a derivation. One in another file comes before all.
fn offset(definition: &Definition, tree: &Span) -> usize {
    if definition.name.span.source.is(&tree.source) { definition.name.span.bytes.start } else { 0 }
}

fn is_declared(definition: &Definition) -> bool {
    matches!(definition.kind, DefinitionKind::Declared | DefinitionKind::BesideStep)
}

/// Whether a text has the word, however its subscript is written.
pub(in crate::check) fn mentions(text: &str, name: &str) -> bool {
    let name = plain_name(name);
    text.split(|it| !is_of_name(it)).any(|word| plain_name(word) == name)
}

impl<'w> Definitions<'w> {
    pub fn new(
        language: &'w Language,
        written: &'w Written,
        parser: &mut TextParser,
        resolver: &mut Resolver,
    ) -> Definitions<'w> {
        let mut names = Vec::<Namesakes>::new();
        let mut indices = FxHashMap::default();
        let bound: FxHashSet<_> =
            written.definitions.iter().flat_map(|it| bound_words(&it.body.text)).collect();
        for definition in &written.definitions {
            let cleaned = clean(&definition.name, &language.syntax.lexicon, Genre::Proof);
            let text = cleaned.map_or_else(|_| definition.name.text.clone(), |it| it.text.trim().to_owned());
            if !is_declared(definition) && says_nothing(definition, &text) {
                continue;
            }
            let name = parser.terms.name(&text);
            let index = *indices.entry(name).or_insert(names.len());
            if index == names.len() {
                let is_bound_in_a_body = bound.contains(text.as_str());
                names.push(Namesakes {
                    name,
                    text,
                    all: Vec::new(),
                    come_after: false,
                    is_bound_in_a_body,
                    clash: None,
                });
            }
            names[index].all.push(definition);
        }
        let mut definitions = Definitions {
            written,
            lexicon: &language.syntax.lexicon,
            index: NameIndex::new(names.iter().map(|it| it.text.as_str())),
            names: Vec::new(),
            current: FxHashMap::default(),
            errors: Vec::new(),
        };
        for mut namesakes in names {
            namesakes.all.sort_by_key(|it| it.name.span.bytes.start);
            match namesakes.all[..] {
                [only] if is_declared(only) => {
                    resolver.abbreviate(
                        namesakes.name,
                        Some(Abbreviation { body: only.body.clone(), extends_itself: false, fault: None }),
                    );
                }
                _ => {
                    namesakes.come_after = definitions.come_after(&namesakes);
                    definitions.current.insert(namesakes.name, None);
                    namesakes.clash = definitions.clash(&namesakes, parser);
                    definitions.errors.extend(namesakes.clash.clone());
                }
            }
            definitions.names.push(namesakes);
        }
        definitions
    }

    /// Whether the name is used before its first definition, and not after its last.
    fn come_after(&self, namesakes: &Namesakes) -> bool {
        let [first, .., last] = namesakes.all[..] else { return false };
        let uses = self.written.steps.iter().filter(|it| mentions(&it.text.text, &namesakes.text));
        let mut uses = uses.map(|it| &it.text.span).filter(|it| it.source.is(&first.name.span.source));
        uses.clone().any(|it| it.bytes.end <= first.name.span.bytes.start)
            && uses.all(|it| it.bytes.end <= last.name.span.bytes.start)
    }

    /// Two `where` lines with no derivation between them cannot both be meant.
    fn clash(&self, namesakes: &Namesakes, parser: &mut TextParser) -> Option<Error> {
        let declared: Vec<_> = namesakes.all.iter().filter(|it| is_declared(it)).collect();
        for pair in declared.windows(2) {
            let between = pair[0].name.span.bytes.start..pair[1].name.span.bytes.start;
            let roots = self.written.roots.iter().map(|root| &self.written.steps[root.step].text.span);
            let [one, other] = [0, 1].map(|it| pair[it].body.text.as_str());
            let terms = parser.any_terms(one);
            let are_one_term = one == other || !terms.is_empty() && terms == parser.any_terms(other);
            if !are_one_term && !roots.into_iter().any(|it| between.contains(&it.bytes.start)) {
                let error = Error::input(format!("`{}` is defined twice, differently", namesakes.text));
                return Some(error.with_code(Code::BadDefinition).at(pair[1].name.span.clone()));
            }
        }
        None
    }

    pub fn depend_on_place(&self) -> bool {
        !self.current.is_empty()
    }

    /// The numbers of the names that these texts may use, also through other names.
    fn needed_by(&self, mut texts: Vec<&'w Snippet>) -> BTreeSet<usize> {
        let mut needed = BTreeSet::new();
        while let Some(text) = texts.pop() {
            for number in self.index.names_in(text, self.lexicon) {
                if needed.insert(number) {
                    texts.extend(self.names[number].all.iter().map(|it| &it.body));
                }
            }
        }
        needed
    }

    /// Gives the resolver the definitions for one derivation, which reads these texts.
    pub fn enter(&mut self, roots: &[Root], texts: Vec<&'w Snippet>, names: &Names, resolver: &mut Resolver) {
        let tree = self.written.extent_of_all(roots);
        let needed = if self.names.len() <= FEW_NAMES {
            (0..self.names.len()).collect()
        } else {
            self.needed_by(texts)
        };
        for namesakes in needed.into_iter().map(|number| &self.names[number]) {
            let Some(current) = self.current.get_mut(&namesakes.name) else { continue };
            // An equation in the prose is not about a variable that happens to have its name.
            let mut steps = roots.iter().flat_map(|it| &self.written.steps[it.steps()]);
            let is_variable = names.bound.contains(&namesakes.name)
                || namesakes.is_bound_in_a_body && !steps.any(|it| mentions(&it.text.text, &namesakes.text));
            let chosen =
                namesakes.nearest(&tree).filter(|&it| is_declared(namesakes.all[it]) || !is_variable);
            let facts = namesakes.facts(chosen, &tree);
            let key = chosen.map(|index| (index, facts.len()));
            if std::mem::replace(current, key) != key {
                resolver.abbreviate(namesakes.name, chosen.map(|it| namesakes.abbreviation(it, &facts)));
            }
        }
    }

    /// A `where` line that nothing uses may be a side condition or a step in disguise.
    pub fn account(
        &mut self,
        language: &Language,
        resolver: &Resolver,
        parser: &mut TextParser,
    ) -> Vec<Diagnostic> {
        let mut notes = Vec::new();
        let unused = self.names.iter().filter(|it| !resolver.has_used(it.name));
        for Definition { name, body, kind } in unused.flat_map(|it| &it.all).filter(|it| is_declared(it)) {
            let mut span = name.span.clone();
            span.cover(&body.span);
            let title = format!("`{}` is defined, and nothing uses it", name.text);
            let is_judgment = language.syntax.resembles_judgment(&body.text)
                && parser.any_terms_leniently(&body.text).is_empty();
            if *kind == DefinitionKind::BesideStep || is_judgment {
                let error =
                    Error::input(title).with_code(Code::Unread).at(span).with_label("so this is not judged");
                self.errors
                    .push(error.with_help("if it is a side condition or a step, write it without `where`"));
            } else {
                notes.push(Diagnostic::note(Code::UnusedDefinition, title).at(span));
            }
        }
        notes
    }
}

/// An equation in prose such as `σ = σ'` or `t = t1 t2` is about the metavariable, and `x = 5` is
/// about a variable. They name nothing.
fn says_nothing(definition: &Definition, name: &str) -> bool {
    let stem =
        |word: &str| word.trim_end_matches(|it: char| it.is_numeric() || "_'’′".contains(it)).to_owned();
    let mut words = definition.body.text.split(' ');
    definition.kind == DefinitionKind::Loose
        && (mentions(&definition.body.text, name)
            || words.all(|it| stem(it) == stem(name))
            || name.starts_with(char::is_lowercase) && definition.body.text.parse::<i64>().is_ok())
}

impl Namesakes<'_> {
    /// One inside the derivation, or else the nearest before it, or else the next.
    fn nearest(&self, tree: &Span) -> Option<usize> {
        let indices = || 0..self.all.len();
        let at = |index: &usize| offset(self.all[*index], tree);
        let inside = indices().rfind(|it| {
            tree.bytes.contains(&at(it)) || self.all[*it].body.span.bytes.start == tree.bytes.start
        });
        let before = indices().filter(|it| at(it) < tree.bytes.start).max_by_key(at);
        let next = indices().filter(|it| at(it) >= tree.bytes.end).min_by_key(at);
        inside.or(if self.come_after { next.or(before) } else { before.or(next) })
    }

    /// The facts that stand with this one: the run that it is in, with the nearest for each key.
    fn facts(&self, chosen: Option<usize>, tree: &Span) -> Vec<&Definition> {
        let Some(chosen) = chosen else { return Vec::new() };
        let is_fact = |it: &&&Definition| it.kind == DefinitionKind::Fact;
        let run: Vec<_> = if offset(self.all[chosen], tree) < tree.bytes.start {
            self.all[..=chosen].iter().rev().take_while(is_fact).collect()
        } else {
            self.all[chosen..].iter().take_while(is_fact).collect()
        };
        let mut keys = FxHashSet::default();
        run.into_iter().copied().filter(|it| keys.insert(it.body.text.split(' ').next())).collect()
    }

    fn abbreviation(&self, chosen: usize, facts: &[&Definition]) -> Abbreviation {
        let body = &self.all[chosen].body;
        if facts.is_empty() {
            return Abbreviation { body: body.clone(), extends_itself: false, fault: self.clash.clone() };
        }
        let bindings: Vec<_> = facts.iter().rev().map(|it| it.body.text.as_str()).collect();
        let text = format!("{}[{}]", self.text, bindings.join(", "));
        Abbreviation { body: Snippet::new(text, body.span.clone()), extends_itself: true, fault: None }
    }
}
