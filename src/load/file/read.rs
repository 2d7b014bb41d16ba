//! From the text of a rule file to its declarations.

use pest::Parser;
use pest::iterators::Pair;

use super::errors::syntax_errors;
use super::{
    Alternative, BlockKind, Ending, Entry, ExercisesBlock, Form, FunctionNotation, Inference,
    JudgmentDeclaration, Meaning, PhraseDeclaration, Position, RuleFile, RuleText, SemanticsBlock, Setting,
    SortDeclaration, Wording,
};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::syntax::{self, Grouping};
use crate::term::{CharacterClass, Layout, NameSpelling};

/// The newest version of the file format, and so far the only one.
const FORMAT: &str = "1";

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/rules.pest"]
pub(super) struct FileParser;

type Node<'a> = Pair<'a, Rule>;

pub(in crate::load) fn parse(source: &Source) -> Result<RuleFile> {
    let cleaned = syntax::clean_rule_file(source);
    let reader = Reader { cleaned: &cleaned };
    // A later format may not parse as this one, so its number is looked at first.
    let mut lines = cleaned.text.lines();
    if let Some(version) = lines.find_map(|line| line.strip_prefix("format ")?.split_whitespace().next())
        && version != FORMAT
    {
        let at = cleaned.text.find("format ").unwrap_or(0);
        return Err(Error::input(format!(
            "this rule file is in format {version}, and this release reads {FORMAT}"
        ))
        .at(cleaned.locate(at..at + "format".len())));
    }
    let parsed = syntax::with_room(&cleaned, || FileParser::parse(Rule::file, &cleaned.text))?;
    let nodes = parsed.map_err(|_| syntax_errors(cleaned.clone()))?;
    let mut file = RuleFile { sources: vec![source.clone()], ..RuleFile::default() };
    let mut has_version = false;
    for node in nodes.flat_map(Pair::into_inner) {
        let first = || reader.children(&node).next();
        match node.as_rule() {
            Rule::version => has_version = true,
            Rule::language => {
                file.name = first().map(|name| name.text);
                file.about = reader.children(&node).nth(1).map(|about| about.text).unwrap_or_default();
            }
            Rule::extends => file.extends = first(),
            Rule::grammar => file.grammar = first(),
            Rule::small_capitals => file.small_capitals = true,
            Rule::plain_braces => file.plain_braces = true,
            Rule::syntax => reader.syntax(&node, &mut file),
            Rule::functions => {
                file.clauses.extend(reader.all(&node, Rule::text));
                let notations = inner(&node).filter(|it| it.as_rule() == Rule::notation);
                file.notations.extend(notations.map(|it| FunctionNotation {
                    function: reader.child(&it, 0),
                    template: reader.child(&it, 1),
                }));
                let removals = inner(&node).filter(|it| it.as_rule() == Rule::removal);
                file.removed_functions.extend(removals.flat_map(|it| reader.all(&it, Rule::label)));
            }
            Rule::exercises => file.exercises.push(reader.exercises(&node, source)),
            Rule::removed_semantics => file.removed_semantics.extend(first()),
            Rule::semantics | Rule::strategy => file.semantics.push(reader.semantics(&node)),
            _ => {}
        }
    }
    if !has_version {
        return Err(Error::input("this rule file does not state its format")
            .at(source.span(0..0))
            .with_help(format!("start it with the line `format {FORMAT}`")));
    }
    Ok(file)
}

fn inner<'a>(node: &Node<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
    node.clone().into_inner().filter(|it| it.as_rule() != Rule::line_end)
}

fn has(node: &Node, rule: Rule) -> bool {
    inner(node).any(|it| it.as_rule() == rule)
}

struct Reader<'a> {
    cleaned: &'a syntax::Cleaned,
}

impl Reader<'_> {
    fn snippet(&self, node: &Node) -> Snippet {
        let span = node.as_span();
        let quotes = usize::from(node.as_rule() == Rule::quoted);
        self.cleaned.snippet(span.start() + quotes..span.end() - quotes)
    }

    fn children<'t>(&self, node: &Node<'t>) -> impl Iterator<Item = Snippet> {
        inner(node).map(|it| self.snippet(&it))
    }

    fn all(&self, node: &Node, rule: Rule) -> Vec<Snippet> {
        inner(node).filter(|it| it.as_rule() == rule).map(|it| self.snippet(&it)).collect()
    }

    /// The child that the grammar puts at `index`.
    fn child(&self, node: &Node, index: usize) -> Snippet {
        self.snippet(inner(node).nth(index).as_ref().unwrap_or(node))
    }

    /// What each child of this kind holds: `X` for `also X`.
    fn values(&self, node: &Node, rule: Rule) -> Vec<Snippet> {
        inner(node).filter(|it| it.as_rule() == rule).map(|it| self.child(&it, 0)).collect()
    }

    /// The words after each keyword of this kind.
    fn words(&self, node: &Node, rule: Rule) -> Vec<Snippet> {
        inner(node).filter(|it| it.as_rule() == rule).flat_map(|it| self.all(&it, Rule::word)).collect()
    }

    fn texts(&self, node: &Node, rule: Rule) -> Vec<String> {
        self.values(node, rule).into_iter().map(|it| it.text).collect()
    }

    fn syntax(&self, section: &Node, file: &mut RuleFile) {
        for node in inner(section) {
            if matches!(node.as_rule(), Rule::sort | Rule::spell | Rule::programs) {
                file.forms_text.extend(node.as_str().split_whitespace());
            }
            let text = |index| self.child(&node, index).text;
            let setting = match node.as_rule() {
                Rule::line_comment => Setting::Comment(syntax::lexicon::Comment {
                    open: text(0),
                    close: self.children(&node).nth(1).map(|it| it.text),
                    nests: has(&node, Rule::nested),
                }),
                Rule::spell => Setting::Spell {
                    token: text(0),
                    ascii: self.texts(&node, Rule::ascii).pop(),
                    also: self.texts(&node, Rule::also),
                    latex: self.texts(&node, Rule::latex).pop(),
                },
                Rule::programs => {
                    Setting::SeveralPrograms { separator: self.children(&node).next().map(|it| it.text) }
                }
                Rule::numerals => {
                    Setting::Numerals { zero: self.child(&node, 0), successor: self.child(&node, 1) }
                }
                Rule::definitions => Setting::Definitions(self.child(&node, 0)),
                Rule::closed => Setting::ClosedPrograms,
                Rule::hint => Setting::Hint { near: text(0), help: text(1) },
                _ => {
                    file.sorts.push(self.sort(&node));
                    continue;
                }
            };
            file.settings.push(setting);
        }
    }

    fn sort(&self, node: &Node) -> SortDeclaration {
        let alternative = |it: Node| match it.as_rule() {
            Rule::word => Some(Alternative::Sort(self.snippet(&it))),
            Rule::integer => Some(Alternative::Integer),
            Rule::number => Some(Alternative::Number),
            Rule::string => Some(Alternative::String { escaped: has(&it, Rule::escaped) }),
            Rule::boolean => Some(Alternative::Boolean(self.children(&it).collect())),
            Rule::name => Some(Alternative::Name(self.name_spelling(&it))),
            Rule::environment => {
                let layout = match inner(&it).next()?.as_rule() {
                    Rule::map => Layout::Map,
                    Rule::set => Layout::Set,
                    _ => Layout::List,
                };
                Some(Alternative::Environment { layout, entries: self.all(&it, Rule::quoted) })
            }
            Rule::hole => {
                let hole = Form {
                    constructor: Some(self.snippet(&it)),
                    flags: vec!["runtime".to_owned()],
                    ..Form::new(self.snippet(&it))
                };
                Some(Alternative::Form(Box::new(hole)))
            }
            Rule::form => Some(Alternative::Form(Box::new(self.form(&it)))),
            _ => None,
        };
        SortDeclaration {
            name: self.child(node, 0),
            writes: self.values(node, Rule::writes).pop(),
            description: self.all(node, Rule::quoted).pop().map(|it| it.text),
            inherits: has(node, Rule::inherited),
            alternatives: inner(node).skip(1).filter_map(alternative).collect(),
        }
    }

    fn name_spelling(&self, node: &Node) -> Option<NameSpelling> {
        inner(node).next()?;
        let mut spelling = NameSpelling::default();
        if let Some(prefix) = self.all(node, Rule::quoted).pop() {
            spelling.prefix = prefix.text;
        }
        if let [first, other] = &self.all(node, Rule::class)[..] {
            spelling.first = CharacterClass::parse(&first.text);
            spelling.other = CharacterClass::parse(&other.text);
        }
        Some(spelling)
    }

    fn form(&self, node: &Node) -> Form {
        let mut form = Form::new(self.child(node, 0));
        for option in inner(node) {
            match option.as_rule() {
                Rule::word => form.constructor = Some(self.snippet(&option)),
                Rule::meaning => form.meaning = Some(self.meaning(&option)),
                Rule::binds => form.binds.push((self.child(&option, 0), self.child(&option, 1))),
                Rule::flag => form.flags.push(option.as_str().to_owned()),
                Rule::level => {
                    let grouping = match self.child(&option, 0).text.as_str() {
                        "left" => Grouping::Left,
                        "right" => Grouping::Right,
                        _ => Grouping::None,
                    };
                    form.level = Some((grouping, self.child(&option, 1).text.parse().unwrap_or(u32::MAX)));
                }
                _ => {}
            }
        }
        form
    }

    fn meaning(&self, node: &Node) -> Meaning {
        let parts = |node: &Node| {
            let meanings = inner(node).filter(|it| it.as_rule() == Rule::meaning);
            meanings.map(|it| crate::base::deep(|| self.meaning(&it))).collect()
        };
        match inner(node).find(|it| it.as_rule() == Rule::items) {
            Some(items) => Meaning::Sequence(self.snippet(&items), parts(&items)),
            None => Meaning::Apply(self.child(node, 0), parts(node)),
        }
    }

    fn exercises(&self, section: &Node, source: &Source) -> ExercisesBlock {
        let phrase = |node: Node| PhraseDeclaration {
            name: self.child(&node, 0),
            inherits: has(&node, Rule::inherited),
            texts: self.all(&node, Rule::quoted),
            numbers: self.all(&node, Rule::numbers),
        };
        ExercisesBlock {
            source: source.clone(),
            semantics: self.all(section, Rule::label),
            size: self.values(section, Rule::usual_size).pop(),
            phrases: inner(section).filter(|it| it.as_rule() == Rule::phrase).map(phrase).collect(),
        }
    }

    fn semantics(&self, section: &Node) -> SemanticsBlock {
        let entry = |node: Node| match node.as_rule() {
            Rule::judgment => Some(Entry::Judgment(self.judgment(&node))),
            Rule::final_sort => Some(Entry::Final(Ending::AtSort(self.child(&node, 0)))),
            Rule::final_anywhere => Some(Entry::Final(Ending::WhereNoRuleFits(self.snippet(&node)))),
            Rule::infer => {
                let fresh = self.values(&node, Rule::fresh).pop();
                Some(Entry::Infer(Inference {
                    sort: self.child(&node, 0),
                    is_fresh: fresh.is_some(),
                    default: fresh.unwrap_or_else(|| self.child(&node, 1)),
                }))
            }
            Rule::start => Some(Entry::Start(self.child(&node, 0))),
            Rule::bound => Some(Entry::UpToBound(self.all(&node, Rule::word))),
            Rule::removal => Some(Entry::Remove(self.all(&node, Rule::label))),
            Rule::rename => Some(Entry::Rename { old: self.child(&node, 0), new: self.child(&node, 1) }),
            Rule::allow => Some(Entry::Allow { alias: self.child(&node, 0), rule: self.child(&node, 1) }),
            Rule::inference => Some(Entry::Rule(Box::new(self.rule(&node)))),
            _ => None,
        };
        SemanticsBlock {
            name: self.child(section, 0),
            extends: self.all(section, Rule::label).into_iter().nth(1),
            kind: match section.as_rule() {
                Rule::strategy => BlockKind::Strategy { is_complete: has(section, Rule::complete) },
                _ => BlockKind::Semantics,
            },
            entries: inner(section).filter_map(entry).collect(),
        }
    }

    fn judgment(&self, node: &Node) -> JudgmentDeclaration {
        let wording = |it: Node| {
            let value = inner(&it).find(|part| part.as_rule() == Rule::meaning);
            Wording {
                template: self.child(&it, 0),
                given: value.map(|value| (self.child(&it, 1), self.meaning(&value))),
                prints: self.all(&it, Rule::flag).iter().any(|flag| flag.text == "prints"),
            }
        };
        JudgmentDeclaration {
            template: self.child(node, 0),
            outputs: self.all(node, Rule::word),
            wordings: inner(node).filter(|it| it.as_rule() == Rule::wording).map(wording).collect(),
            carried: self.words(node, Rule::carries),
            proves: self.values(node, Rule::answers).pop().or(self.values(node, Rule::proves).pop()),
            takes_goals: has(node, Rule::answers),
        }
    }

    fn rule(&self, node: &Node) -> RuleText {
        let positions = [
            (Rule::replaces, Position::Replaces),
            (Rule::before, Position::Before),
            (Rule::after, Position::After),
        ];
        let only = |rule| self.all(node, rule).pop().unwrap_or_else(|| self.snippet(node));
        RuleText {
            name: only(Rule::label),
            premises: self.all(node, Rule::premise),
            conclusion: only(Rule::conclusion),
            aliases: self.texts(node, Rule::alias),
            chosen: self.words(node, Rule::choosing),
            is_numbered: has(node, Rule::numbered),
            is_check_only: has(node, Rule::check_only),
            is_another_case: has(node, Rule::another_case),
            position: positions.iter().find_map(|&(rule, it)| Some((it, self.values(node, rule).pop()?))),
        }
    }
}
