//! What an expression stands for, as far as that can be told without running Typst.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use typst_syntax::ast;

use super::content::{Content, Ink, Refusal};
use super::curryst::Order;
use super::symbols::symbol;
use crate::proof::latex::Origin;

pub(super) type Scope<'a> = FxHashMap<&'a str, Rc<Value<'a>>>;

#[derive(Clone)]
pub(super) enum Value<'a> {
    None,
    Bool(bool),
    Int(i64, Origin),
    /// In ems, roughly.
    Length(f64),
    Str(Content),
    /// Its name with all its modifiers so far.
    Symbol(String, Origin),
    Content(Content),
    Array(Vec<Value<'a>>),
    Dictionary(Vec<(String, Value<'a>)>),
    Arguments(Arguments<'a>),
    /// With the arguments that `.with` has given it.
    Function(Function<'a>, Arguments<'a>),
    Module(Module<'a>),
    /// An unknown name, and a group for all that it was given.
    Unknown(Content),
}

#[derive(Clone)]
pub(super) enum Function<'a> {
    Closure(Rc<Closure<'a>>),
    /// One of Typst's own.
    Library(&'static str),
    Rule(Order),
    ProofTree,
    RuleSet,
    StackedStep,
    StackedTree,
}

pub(super) struct Closure<'a> {
    pub syntax: ast::Closure<'a>,
    pub captured: Scope<'a>,
    pub defaults: Vec<(String, Value<'a>)>,
    /// How deep the values in it nest.
    pub nesting: usize,
}

#[derive(Clone)]
pub(super) enum Module<'a> {
    /// `std`, `math` or `sym`, whose names are kept together.
    Library,
    Defined(Rc<Scope<'a>>),
}

#[derive(Clone, Default)]
pub(super) struct Arguments<'a> {
    pub positional: Vec<Value<'a>>,
    pub named: Vec<(String, Value<'a>)>,
}

impl<'a> Arguments<'a> {
    pub fn of(positional: Vec<Value<'a>>) -> Arguments<'a> {
        Arguments { positional, named: Vec::new() }
    }

    pub fn extend(&mut self, more: Arguments<'a>) {
        self.positional.extend(more.positional);
        self.named.extend(more.named);
    }

    /// The last of this name.
    pub fn take(&mut self, name: &str) -> Option<Value<'a>> {
        self.named.extract_if(.., |it| it.0 == name).last().map(|it| it.1)
    }

    pub fn into_values(self) -> impl Iterator<Item = Value<'a>> {
        self.named.into_iter().map(|it| it.1).chain(self.positional)
    }
}

impl<'a> Value<'a> {
    pub fn function(function: Function<'a>) -> Value<'a> {
        Value::Function(function, Arguments::default())
    }

    pub fn unknown(name: &str, origin: Origin) -> Value<'a> {
        Value::Unknown(Content::of(Ink::Unknown(name.into()), origin))
    }

    /// It is reported wherever it is shown, and spoils a step that it is in.
    pub fn refused(name: &str, refusal: Refusal, origin: Origin) -> Value<'a> {
        let mut content = Content::of(Ink::Refused(refusal), origin);
        content.push(Ink::Unknown(name.into()), origin);
        Value::Unknown(content)
    }

    /// What it shows. One that has no place of its own is at `origin`.
    pub fn shown(self, origin: Origin) -> Content {
        match self {
            Value::None => Content::default(),
            Value::Bool(truth) => Content::text(&truth.to_string(), origin),
            Value::Int(number, origin) => Content::text(&number.to_string(), origin),
            Value::Symbol(name, origin) => match symbol(&name) {
                Some(" ") => Content::of(Ink::Character(' '), origin),
                Some(text) => Content::text(text, origin),
                None => Content::of(Ink::Unknown(name.into()), origin),
            },
            Value::Str(content) | Value::Content(content) | Value::Unknown(content) => content,
            Value::Length(_) | Value::Module(_) => {
                Content::of(Ink::Unknown("a length or module".into()), origin)
            }
            Value::Function(Function::Library(name), _) => Content::of(Ink::Unknown(name.into()), origin),
            Value::Array(_) | Value::Dictionary(_) | Value::Arguments(_) | Value::Function(..) => {
                let name = if matches!(self, Value::Function(..)) { "function" } else { "array" };
                let mut leaves = Vec::new();
                self.into_leaves(&mut leaves);
                let held = leaves.into_iter().filter(Value::is_shown).map(|it| it.shown(origin).enclosed());
                held.fold(Content::of(Ink::Unknown(name.into()), origin), |all, it| {
                    all.with_group(it, origin)
                })
            }
        }
    }

    /// Whether it may put words on the page, unlike a length or a flag.
    pub fn is_shown(&self) -> bool {
        matches!(
            self,
            Value::Str(_) | Value::Content(_) | Value::Symbol(..) | Value::Int(..) | Value::Unknown(_)
        )
    }

    /// All that is in it and is no collection.
    pub fn into_leaves(self, leaves: &mut Vec<Value<'a>>) {
        match self {
            Value::Array(items) => items.into_iter().for_each(|it| it.into_leaves(leaves)),
            Value::Dictionary(items) => items.into_iter().for_each(|it| it.1.into_leaves(leaves)),
            Value::Arguments(arguments) => arguments.into_values().for_each(|it| it.into_leaves(leaves)),
            Value::Function(function, arguments) => {
                arguments.into_values().for_each(|it| it.into_leaves(leaves));
                leaves.push(Value::function(function));
            }
            leaf => leaves.push(leaf),
        }
    }

    /// One after the other, as in a block or a sum.
    pub fn joined(self, next: Value<'a>, origin: Origin) -> Value<'a> {
        let is_text = |it: &Value| matches!(it, Value::Str(_) | Value::Symbol(..));
        let is_content = |it: &Value| matches!(it, Value::Content(_));
        match (self, next) {
            (Value::None, only) | (only, Value::None) => only,
            (Value::Array(mut items), Value::Array(more)) => {
                items.extend(more);
                Value::Array(items)
            }
            (first, next) => {
                let kind = if is_text(&first) && is_text(&next) {
                    Value::Str
                } else if is_content(&first) || is_content(&next) {
                    Value::Content
                } else {
                    Value::Unknown
                };
                let mut content = first.shown(origin);
                content.append(next.shown(origin));
                kind(content)
            }
        }
    }

    /// Whether two values are equal, if that can be told.
    pub fn equals(&self, other: &Value<'a>) -> Option<bool> {
        match (self, other) {
            (Value::Unknown(_), _) | (_, Value::Unknown(_)) => None,
            (Value::None, Value::None) => Some(true),
            (Value::None, _) | (_, Value::None) => Some(false),
            (Value::Bool(one), Value::Bool(other)) => Some(one == other),
            (Value::Int(one, _), Value::Int(other, _)) => Some(one == other),
            (Value::Str(one), Value::Str(other)) => Some(one.spelled() == other.spelled()),
            (Value::Array(one), Value::Array(other)) if one.is_empty() || other.is_empty() => {
                Some(one.len() == other.len())
            }
            _ => None,
        }
    }

    /// Gives each of its places to `change`. A raw block stays where its text is.
    pub fn relocate(&mut self, change: &impl Fn(&mut Origin)) {
        match self {
            Value::Int(_, origin) | Value::Symbol(_, origin) => change(origin),
            Value::Str(content) | Value::Content(content) | Value::Unknown(content) => content
                .pieces
                .iter_mut()
                .filter(|it| it.ink != Ink::Listing)
                .for_each(|it| change(&mut it.origin)),
            Value::Array(items) => items.iter_mut().for_each(|it| it.relocate(change)),
            Value::Dictionary(items) => items.iter_mut().for_each(|it| it.1.relocate(change)),
            _ => {}
        }
    }

    /// Moves words that were defined elsewhere to where their name is used, since a step is at one
    /// place. A tree stays where it is written.
    pub fn use_at(&mut self, name: Origin) {
        match self {
            Value::Content(content) | Value::Unknown(content) if !content.is_phrase() => {}
            Value::Function(_, Arguments { positional, named }) => positional
                .iter_mut()
                .chain(named.iter_mut().map(|it| &mut it.1))
                .for_each(|it| it.use_at(name)),
            Value::Array(_) | Value::Dictionary(_) => {}
            _ => self.relocate(&|origin| *origin = name),
        }
    }

    pub fn extent(&self) -> Extent {
        match self {
            Value::Str(content) | Value::Content(content) | Value::Unknown(content) => {
                Extent { size: content.pieces.len(), nesting: 0 }
            }
            Value::Symbol(name, _) => Extent { size: name.len(), nesting: 0 },
            Value::Array(items) => Extent::around(items.iter()),
            Value::Dictionary(items) => Extent::around(items.iter().map(|it| &it.1)),
            Value::Arguments(arguments) | Value::Function(_, arguments) => {
                let mut extent =
                    Extent::around(arguments.positional.iter().chain(arguments.named.iter().map(|it| &it.1)));
                if let Value::Function(Function::Closure(closure), _) = self {
                    extent.nesting = extent.nesting.max(closure.nesting);
                }
                extent
            }
            _ => Extent::default(),
        }
    }
}

/// What a value costs to copy, and how deep it nests.
#[derive(Default)]
pub(super) struct Extent {
    pub size: usize,
    pub nesting: usize,
}

impl Extent {
    pub fn around<'v, 'a: 'v>(values: impl Iterator<Item = &'v Value<'a>>) -> Extent {
        values.map(Value::extent).fold(Extent::default(), |all, next| Extent {
            size: all.size + next.size + 2,
            nesting: all.nesting.max(next.nesting + 1),
        })
    }
}
