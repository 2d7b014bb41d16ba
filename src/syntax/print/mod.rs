//! Terms to phrases, by the notation table, with the fewest parentheses that read back.

mod names;
mod parentheses;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::literal::{number_text, quote};
use super::notation::{CLOSED, Element, Ends, Family, Hole, Notation, Origin, Shape, Syntax, Takes};
use crate::phrase::{PhraseId, Phrases, Piece, Style, Token};
use crate::term::{Head, Layout, Reading, Term, Terms};
use parentheses::Slot;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PrintOptions {
    /// Constructors rather than concrete syntax.
    pub is_abstract: bool,
    pub ascii: bool,
}

/// What about its place changes how a term is written inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Setting {
    /// The operator of a side condition, which is read only as its symbol.
    is_infix: bool,
    /// The family to take the notation from, where that is not the term's own.
    view: Option<Family>,
    no_juxtaposition: bool,
    /// Whether a further item of an open sequence comes next.
    precedes_separator: bool,
}

#[derive(Clone, Copy, Debug)]
struct Printed<'a> {
    phrase: PhraseId,
    notation: Option<&'a Notation>,
    level: u32,
    starts_with_minus: bool,
    /// Whether it ends in a form that would swallow an operator after it.
    ends_open: bool,
}

/// Indices of the notations that print, the most specific first. Those of a view are under `None`.
type ByHead = FxHashMap<Option<Head>, Vec<usize>>;

/// It is made once for a language, since every message has a printer of its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct PrintIndex {
    of_concrete: OnceLock<ByHead>,
    of_abstract: OnceLock<ByHead>,
    open_items: OnceLock<Vec<Family>>,
    constants: OnceLock<Vec<Option<usize>>>,
}

impl PrintIndex {
    /// By head: the first notation that prints it, if it is a constant.
    pub(super) fn constants(&self, syntax: &Syntax) -> &[Option<usize>] {
        self.constants.get_or_init(|| {
            let mut constants = Vec::new();
            for (index, notation) in syntax.notations.iter().enumerate().filter(|it| it.1.prints) {
                if let Shape::Node(head, parts) = &notation.shape
                    && parts.is_empty()
                {
                    constants.resize(constants.len().max(head.index() + 1), None);
                    constants[head.index()].get_or_insert(index);
                }
            }
            constants
        })
    }
}

fn by_head(syntax: &Syntax, options: PrintOptions) -> ByHead {
    let is_wanted = |it: &Notation| it.prints && (options.is_abstract || it.origin != Origin::Abstract);
    let mut notations: Vec<_> = syntax.notations.iter().enumerate().filter(|(_, it)| is_wanted(it)).collect();
    notations.sort_by_key(|(_, it)| (it.origin != Origin::Abstract, std::cmp::Reverse(it.shape.weight())));
    let mut by_head = ByHead::default();
    for (index, notation) in notations {
        let head = if syntax.is_view(notation.family) { None } else { notation.shape.head() };
        by_head.entry(head).or_default().push(index);
    }
    by_head
}

struct Filled<'a> {
    part: Printed<'a>,
    is_bracketed: bool,
}

pub(crate) struct Printer<'a> {
    syntax: &'a Syntax,
    options: PrintOptions,
    pub phrases: Phrases,
    by_head: &'a ByHead,
    /// The families whose terms a name cannot stand for.
    open_items: &'a [Family],
    known: FxHashMap<(Term, Setting), Printed<'a>>,
}

impl<'a> Printer<'a> {
    pub fn new(syntax: &'a Syntax, options: PrintOptions) -> Printer<'a> {
        let index = if options.is_abstract {
            &syntax.print_index.of_abstract
        } else {
            &syntax.print_index.of_concrete
        };
        let by_head = index.get_or_init(|| by_head(syntax, options));
        let open_items = syntax.print_index.open_items.get_or_init(|| {
            syntax.term_families().filter(|&it| syntax.is_family_of_open_items(it)).collect()
        });
        Printer {
            syntax,
            options,
            phrases: Phrases::default(),
            by_head,
            open_items,
            known: FxHashMap::default(),
        }
    }

    pub fn into_phrases(self) -> Phrases {
        self.phrases
    }

    pub fn phrase(&mut self, term: Term, terms: &mut Terms) -> PhraseId {
        self.print(term, Setting::default(), terms).phrase
    }

    /// A token, spelled and styled as it is in a notation of this family.
    pub fn token(&mut self, text: &str, family: Family) -> Piece {
        let is_object = matches!(family, Family::Of(sort) if !self.syntax.environments.contains(&sort));
        let is_word = text.contains(|c: char| c.is_ascii_alphabetic());
        let style = match text {
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => Style::Number,
            _ if is_word && is_object => Style::Keyword,
            _ if is_word => Style::Word,
            _ if is_object => Style::Symbol,
            _ => Style::Math,
        };
        self.styled(style, text)
    }

    pub fn styled(&mut self, style: Style, text: &str) -> Piece {
        let spellings = &self.syntax.spellings;
        let shown = if self.options.ascii { spellings.ascii(text) } else { text.to_owned() };
        self.phrases.add_token(Token { style, text: shown, latex: spellings.latex(text) })
    }

    /// A notation as the grammar shows it, with its holes' names.
    pub fn template(&mut self, elements: &[Element], holes: &[Hole], family: Family) -> PhraseId {
        let mut pieces = Vec::new();
        for element in elements {
            match element {
                Element::Space => pieces.push(Piece::Space),
                Element::Token(text) => pieces.push(self.token(text, family)),
                Element::Hole(index) => {
                    let hole = &holes[*index];
                    let name = self.styled(Style::Metavariable, &holes[*index].name);
                    pieces.push(name);
                    for next in hole.repeat.iter().flat_map(|_| [None, Some(name)]) {
                        self.separate(hole, family, &mut pieces);
                        pieces.push(next.unwrap_or_else(|| self.styled(Style::Math, "…")));
                    }
                }
            }
        }
        self.phrases.add(&pieces)
    }

    fn print(&mut self, term: Term, setting: Setting, terms: &mut Terms) -> Printed<'a> {
        if let Some(&known) = self.known.get(&(term, setting)) {
            return known;
        }
        let printed = crate::base::deep(|| self.print_new(term, setting, terms));
        if setting.view.is_none() {
            self.offer_name(term, printed.phrase, terms);
        }
        self.known.insert((term, setting), printed);
        printed
    }

    fn print_new(&mut self, term: Term, setting: Setting, terms: &mut Terms) -> Printed<'a> {
        match terms.head(term) {
            Head::EITHER if setting.view.is_none() => {
                return self.print(terms.reading(term, Reading::Number), setting, terms);
            }
            Head::MARKED if setting.view.is_none() => {
                let inner = self.print(terms.part(term, 0), setting, terms);
                return Printed { phrase: self.phrases.add(&[Piece::Marked(inner.phrase)]), ..inner };
            }
            _ => {}
        }
        let term = as_update(term, terms);
        let Some((notation, holes)) = self.notation_for(term, setting, terms) else {
            return self.leaf(term, terms);
        };
        let mut printed = Printed {
            phrase: PhraseId(0),
            notation: Some(notation),
            level: notation.level,
            starts_with_minus: false,
            ends_open: false,
        };
        let written = notation.written().count();
        let mut pieces = Vec::new();
        let mut position = 0;
        let mut follows_hole = false;
        for (index, element) in notation.elements.iter().enumerate() {
            match element {
                Element::Space if pieces.last().is_none_or(|&it| it == Piece::Space) => continue,
                Element::Space => pieces.push(Piece::Space),
                Element::Token(text) => {
                    let is_name = position == 0
                        && (notation.origin == Origin::Abstract || terms.head(term) == Head::CALL);
                    printed.starts_with_minus |= position == 0 && text.starts_with('-');
                    pieces.push(if is_name {
                        self.styled(Style::Function, text)
                    } else {
                        self.token(text, notation.family)
                    });
                    // `forall X`, where the symbol needed no space.
                    let is_word = |text: &str| text.ends_with(|it: char| it.is_ascii_alphabetic());
                    if self.options.ascii
                        && !is_word(text)
                        && matches!(notation.elements.get(index + 1), Some(Element::Hole(_)))
                        && is_word(&self.syntax.spellings.ascii(text))
                    {
                        pieces.push(Piece::Space);
                    }
                }
                Element::Hole(index) if notation.holes[*index].repeat.is_some() => {
                    self.sequence(holes[*index], &notation.holes[*index], notation, &mut pieces, terms);
                }
                Element::Hole(index) => {
                    let edge = Ends {
                        left: position == 0 && notation.open.left,
                        right: position + 1 == written && notation.open.right,
                    };
                    let precedes_separator = setting.precedes_separator && position + 1 == written;
                    let slot = Slot {
                        notation,
                        takes: notation.holes[*index].printed(),
                        edge,
                        follows_hole,
                        precedes_separator,
                        setting,
                    };
                    let filled = self.fill(holes[*index], &slot, terms);
                    if let Filled { part, is_bracketed: false } = filled {
                        printed.starts_with_minus |= position == 0 && part.starts_with_minus;
                        printed.ends_open |= edge.right && (part.ends_open || part.level < slot.level());
                        // `--x` would be another operator to most readers.
                        pieces.extend(
                            (notation.is_negation() && part.starts_with_minus).then_some(Piece::Space),
                        );
                    }
                    self.push(filled, &mut pieces);
                }
            }
            if *element != Element::Space {
                position += 1;
                follows_hole = element.stands_for_term();
            }
        }
        pieces.pop_if(|last| *last == Piece::Space);
        Printed { phrase: self.phrases.add(&pieces), ..printed }
    }

    fn push(&self, Filled { part, is_bracketed }: Filled, pieces: &mut Vec<Piece>) {
        match self.phrases.pieces(part.phrase) {
            [] => {}
            _ if is_bracketed => pieces.push(Piece::Bracketed(part.phrase)),
            _ => pieces.push(Piece::Phrase(part.phrase)),
        }
    }

    fn notation_for(
        &self,
        term: Term,
        Setting { view, is_infix, .. }: Setting,
        terms: &Terms,
    ) -> Option<(&'a Notation, Vec<Term>)> {
        let head = terms.head(term);
        let family =
            if view.is_none() && head == Head::UPDATE { self.syntax.family_of(term, terms) } else { view };
        let candidates = self.by_head.get(&view.is_none().then_some(head))?;
        let candidates = candidates
            .iter()
            .map(|&index| &self.syntax.notations[index])
            .filter(|it| !is_infix || it.origin != Origin::Abstract);
        candidates.filter(|it| family.is_none_or(|family| it.family == family)).find_map(|notation| {
            let mut holes = vec![Term::NONE; notation.holes.len()];
            let fits = |(hole, &part): (&Hole, &Term)| match (&hole.repeat, hole.takes) {
                (Some(repeat), _) => {
                    terms.items(part).take(repeat.fewest).count() == repeat.fewest
                        || terms.items(part).any(|it| terms.head(it) == Head::RANGE)
                }
                // `x:T(x)` would not read back, so a list is looked into in parentheses.
                (_, Takes::Name) if head == Head::LOOKUP => {
                    terms.constructor(part).environment.is_none_or(|it| it.layout == Layout::Map)
                }
                (_, Takes::Metavariable(sort)) => {
                    head == Head::INFIX && terms.is_a(part, sort) || terms.declared_sort(part) == Some(sort)
                }
                _ => true,
            };
            let is_match = notation.shape.take_apart(term, &mut holes, terms)
                && notation.holes.iter().zip(&holes).all(fits);
            is_match.then_some((notation, holes))
        })
    }

    /// A part as it prints in its hole.
    fn fill(&mut self, term: Term, slot: &Slot, terms: &mut Terms) -> Filled<'a> {
        let Takes::Term { family, .. } = slot.takes else {
            let is_infix = slot.notation.shape.head() == Some(Head::INFIX);
            let part = self.print(term, Setting { is_infix, ..Setting::default() }, terms);
            return Filled { part, is_bracketed: false };
        };
        let view = self.syntax.is_view(family).then_some(family);
        let part = self.print(
            term,
            Setting {
                view,
                no_juxtaposition: slot.bars_juxtaposition(),
                is_infix: false,
                precedes_separator: slot.precedes_separator,
            },
            terms,
        );
        let is_list = terms.constructor(term).environment.is_some_and(|it| it.layout != Layout::Map);
        if is_list
            && (slot.notation.family == Family::Condition || slot.notation.shape.head() == Some(Head::CALL))
            && terms.parts(term).is_empty()
        {
            // Beside a turnstile, nothing is a list. In a condition it would not be read.
            let empty = self.styled(Style::Math, "∅");
            Filled { part: Printed { phrase: self.phrases.add(&[empty]), ..part }, is_bracketed: false }
        } else if is_list && family == Family::Condition
            || slot.needs_parentheses(&part, terms.head(term), family, self.syntax)
        {
            Filled { part: self.print(term, Setting::default(), terms), is_bracketed: true }
        } else {
            Filled { part, is_bracketed: false }
        }
    }

    fn separate(&mut self, hole: &Hole, family: Family, pieces: &mut Vec<Piece>) {
        if let Some(separator) = hole.repeat.as_ref().and_then(|it| it.separator.as_deref()) {
            pieces.extend((separator != "," && separator != ";").then_some(Piece::Space));
            pieces.push(self.token(separator, family));
        }
        pieces.push(Piece::Space);
    }

    fn sequence(
        &mut self,
        sequence: Term,
        hole: &Hole,
        notation: &Notation,
        pieces: &mut Vec<Piece>,
        terms: &mut Terms,
    ) {
        let dots = terms.make(Head::DOTS, &[]);
        let spread = |item: Term| match terms.head(item) {
            Head::RANGE => vec![terms.part(item, 0), dots, terms.part(item, 1)],
            _ => vec![item],
        };
        let is_spaced = hole.repeat.as_ref().is_some_and(|it| it.separator.is_none());
        let items: Vec<_> = terms.items(sequence).flat_map(spread).collect();
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.separate(hole, notation.family, pieces);
            }
            let slot = Slot {
                notation,
                takes: hole.takes,
                edge: Ends::NEITHER,
                follows_hole: is_spaced && index > 0,
                precedes_separator: index + 1 < items.len() && notation.ends_in_sequence(),
                setting: Setting::default(),
            };
            let filled = self.fill(item, &slot, terms);
            self.push(filled, pieces);
        }
    }

    fn leaf(&mut self, term: Term, terms: &Terms) -> Printed<'a> {
        let (style, text) =
            match (terms.head(term), terms.as_number(term), terms.as_integer(term), terms.as_string(term)) {
                (_, Some(number), ..) if number == 0.0 && number.is_sign_negative() => {
                    (Style::Number, "-0".to_owned())
                }
                (_, Some(number), ..) => (Style::Number, number_text(number)),
                (_, _, Some(integer), _) => (Style::Number, integer.to_string()),
                (.., Some(units)) => (Style::String, quote(units, self.syntax.lexicon.strings)),
                (Head::NAME, ..) => (Style::Variable, terms.word(term).to_owned()),
                (Head::META, ..) => (Style::Metavariable, terms.word(term).to_owned()),
                (Head::SYMBOL, ..) => (Style::Word, terms.word(term).to_owned()),
                (Head::TRUE | Head::FALSE, ..) => (Style::Keyword, (term == Term::TRUE).to_string()),
                (Head::UNKNOWN, ..) => (Style::Metavariable, format!("?{}", terms.part(term, 0).0)),
                (Head::WANTED, ..) => (Style::Math, "?".to_owned()),
                _ => (Style::Math, "…".to_owned()),
            };
        let starts_with_minus = text.starts_with('-');
        let level =
            if starts_with_minus { self.syntax.negation().map_or(CLOSED, |it| it.level) } else { CLOSED };
        let is_users_text = matches!(style, Style::String | Style::Variable | Style::Number);
        let piece = if is_users_text { self.phrases.styled(style, &text) } else { self.styled(style, &text) };
        Printed {
            phrase: self.phrases.add(&[piece]),
            notation: None,
            level,
            starts_with_minus,
            ends_open: false,
        }
    }
}

/// An environment is stored one binding at a time, and written with all its bindings together.
fn as_update(term: Term, terms: &mut Terms) -> Term {
    let entries = terms.entries(term);
    if entries.is_empty() { term } else { update_by(terms.part(entries[0], 0), &entries, terms) }
}

fn update_by(base: Term, entries: &[Term], terms: &mut Terms) -> Term {
    let bindings = entries.iter().rfold(Term::NIL, |later, &entry| {
        let kind = terms.constructor(entry).environment.map_or(0, |it| it.entry());
        let tag = if kind == 0 {
            Term::NIL
        } else {
            let number = terms.symbol(&kind.to_string());
            terms.sequence(&[number], Term::NIL)
        };
        let binding = terms.sequence(&[terms.part(entry, 1), terms.part(entry, 2)], tag);
        terms.make(Head::CONS, &[binding, later])
    });
    terms.make(Head::UPDATE, &[base, bindings])
}
