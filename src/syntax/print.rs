//! Terms to phrases, by the notation table, with the fewest parentheses that read back.

use rustc_hash::FxHashMap;

use super::literal::{number_text, quote};
use super::notation::{CLOSED, Element, Family, Hole, Notation, Origin, Reach, Syntax, Takes};
use crate::phrase::{Nameable, PhraseId, Phrases, Piece, Style, Token};
use crate::term::{Head, Reading, Term, Terms};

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

pub(crate) struct Printer<'a> {
    syntax: &'a Syntax,
    options: PrintOptions,
    pub phrases: Phrases,
    /// The notations that print, by head, the most specific first.
    by_head: FxHashMap<Option<Head>, Vec<&'a Notation>>,
    known: FxHashMap<(Term, Setting), Printed<'a>>,
}

impl<'a> Printer<'a> {
    pub fn new(syntax: &'a Syntax, options: PrintOptions) -> Printer<'a> {
        let is_wanted = |it: &&Notation| it.prints && (options.is_abstract || it.origin != Origin::Abstract);
        let mut notations: Vec<_> = syntax.notations.iter().filter(is_wanted).collect();
        notations.sort_by_key(|it| (it.origin != Origin::Abstract, std::cmp::Reverse(it.shape.weight())));
        let mut by_head: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for notation in notations {
            by_head
                .entry(notation.shape.head().filter(|_| !syntax.is_view(notation.family)))
                .or_default()
                .push(notation);
        }
        Printer { syntax, options, phrases: Phrases::default(), by_head, known: FxHashMap::default() }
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
        let style = match text {
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => Style::Number,
            _ if text.contains(|c: char| c.is_ascii_alphabetic()) => {
                if is_object {
                    Style::Keyword
                } else {
                    Style::Word
                }
            }
            _ => {
                if is_object {
                    Style::Symbol
                } else {
                    Style::Math
                }
            }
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
                    let (hole, name) =
                        (&holes[*index], self.styled(Style::Metavariable, &holes[*index].name));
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

    /// Lets a legend write `new` as `old` with some bindings added, if that is what it is.
    pub fn relate_environments(&mut self, new: Term, old: Term, terms: &mut Terms) {
        let (Some(kind), phrase) = (terms.environment(new), self.phrase(new, terms)) else { return };
        if terms.parts(old).is_empty()
            || self.phrases.nameable.get(&phrase).is_none_or(|it| it.extends.is_some())
        {
            return;
        }
        let (after, before): (Vec<_>, Vec<_>) =
            (terms.bindings(new).collect(), terms.bindings(old).collect());
        let mut earlier = before.iter().rev();
        let added: Vec<_> =
            after.iter().rev().filter(|it| earlier.next().is_none_or(|old| old[1..] != it[1..])).collect();
        let rebuilt = added.iter().fold(old, |rest, it| terms.bind(kind, rest, it[1], it[2]));
        let base = self.phrase(old, terms);
        if rebuilt != new || added.len() == after.len() || base >= phrase {
            return;
        }
        let pairs: Vec<_> = added.iter().map(|it| terms.sequence(&it[1..], Term::NIL)).collect();
        let pairs = terms.sequence(&pairs, Term::NIL);
        let update = terms.make(Head::UPDATE, &[old, pairs]);
        let whole = self.phrase(update, terms);
        let suffix = self.phrases.pieces(whole)[1..].to_vec();
        let suffix = self.phrases.add(&suffix);
        self.phrases.nameable.entry(phrase).and_modify(|it| it.extends = Some((base, suffix)));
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
        let (mut pieces, written) = (Vec::new(), notation.written().count());
        let (mut position, mut follows_hole) = (0, false);
        for element in &notation.elements {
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
                }
                Element::Hole(index) if notation.holes[*index].repeat.is_some() => {
                    self.sequence(holes[*index], &notation.holes[*index], notation, &mut pieces, terms);
                }
                Element::Hole(index) => {
                    let edge = (position == 0 && notation.open.0, position + 1 == written && notation.open.1);
                    let slot =
                        Slot { notation, takes: notation.holes[*index].takes, edge, follows_hole, setting };
                    let (part, is_bracketed) = self.fill(holes[*index], &slot, terms);
                    if !is_bracketed {
                        printed.starts_with_minus |= position == 0 && part.starts_with_minus;
                        printed.ends_open |= edge.1 && (part.ends_open || part.level < slot.level());
                        // `--x` would be another operator to most readers.
                        pieces.extend(
                            (notation.is_negation() && part.starts_with_minus).then_some(Piece::Space),
                        );
                    }
                    self.push(part, is_bracketed, &mut pieces);
                }
            }
            if *element != Element::Space {
                (position, follows_hole) = (position + 1, matches!(element, Element::Hole(_)));
            }
        }
        pieces.pop_if(|last| *last == Piece::Space);
        Printed { phrase: self.phrases.add(&pieces), ..printed }
    }

    fn push(&self, part: Printed, is_bracketed: bool, pieces: &mut Vec<Piece>) {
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
        let family = view.or_else(|| self.syntax.family_of(term, terms).filter(|_| head == Head::UPDATE));
        let candidates = self.by_head.get(&Some(head).filter(|_| view.is_none()))?;
        let candidates = candidates.iter().filter(|it| !is_infix || it.origin != Origin::Abstract);
        candidates.filter(|it| family.is_none_or(|family| it.family == family)).find_map(|&notation| {
            let mut holes = vec![Term::NONE; notation.holes.len()];
            let fits = |(hole, &part): (&Hole, &Term)| match (&hole.repeat, hole.takes) {
                (Some(repeat), _) => {
                    terms.items(part).take(repeat.fewest).count() == repeat.fewest
                        || terms.items(part).any(|it| terms.head(it) == Head::RANGE)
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

    /// A part as it prints in its hole, and whether it needs parentheses there.
    fn fill(&mut self, term: Term, slot: &Slot, terms: &mut Terms) -> (Printed<'a>, bool) {
        let Takes::Term { family, reach, .. } = slot.takes else {
            let is_infix = slot.notation.shape.head() == Some(Head::INFIX);
            return (self.print(term, Setting { is_infix, ..Setting::default() }, terms), false);
        };
        let is_edge = slot.edge.0 || slot.edge.1;
        let no_juxtaposition = reach == Reach::NoJuxtaposition || is_edge && slot.setting.no_juxtaposition;
        let part = self.print(
            term,
            Setting {
                view: self.syntax.is_view(family).then_some(family),
                no_juxtaposition,
                is_infix: false,
            },
            terms,
        );
        let is = |test: fn(&Notation) -> bool| part.notation.is_some_and(test);
        let is_bracketed = if family == Family::Condition {
            let is_condition = is(|it| it.family == Family::Condition);
            part.notation.is_some() && part.level < if is_condition { slot.level() } else { CLOSED - 1 }
        } else {
            let is_applied = slot.notation.is_juxtaposition();
            let may_run_on = slot.edge.1 && !is_applied && is(|it| it.is_bare);
            let is_number = |it: Term| {
                matches!(terms.head(it), Head::NUMBER | Head::INTEGER | Head::BIG_INTEGER | Head::EITHER)
            };
            part.level < slot.level() && !may_run_on
                || slot.edge.0 && part.ends_open
                || no_juxtaposition && (part.level == 0 || is(Notation::is_juxtaposition))
                || is(|it| it.is_bracketed) && (no_juxtaposition || slot.edge.1 || slot.edge.0 && !is_applied)
                || slot.follows_hole && part.starts_with_minus && self.syntax.level_before(family, "-") > 0
                || slot.notation.is_negation() && is_number(term)
        };
        (if is_bracketed { self.print(term, Setting::default(), terms) } else { part }, is_bracketed)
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
        for (index, item) in
            terms.items(sequence).flat_map(spread).collect::<Vec<_>>().into_iter().enumerate()
        {
            if index > 0 {
                self.separate(hole, notation.family, pieces);
            }
            let slot = Slot {
                notation,
                takes: hole.takes,
                edge: (false, false),
                follows_hole: is_spaced && index > 0,
                setting: Setting::default(),
            };
            let (part, is_bracketed) = self.fill(item, &slot, terms);
            self.push(part, is_bracketed, pieces);
        }
    }

    fn leaf(&mut self, term: Term, terms: &Terms) -> Printed<'a> {
        let text = |style, text: String| (style, text);
        let (style, text) =
            match (terms.head(term), terms.as_number(term), terms.as_integer(term), terms.as_string(term)) {
                (_, Some(number), ..) if number == 0.0 && number.is_sign_negative() => {
                    text(Style::Number, "-0".to_owned())
                }
                (_, Some(number), ..) => text(Style::Number, number_text(number)),
                (_, _, Some(integer), _) => text(Style::Number, integer.to_string()),
                (.., Some(units)) => text(Style::String, quote(units, self.syntax.lexicon.strings)),
                (Head::NAME, ..) => text(Style::Variable, terms.word(term).to_owned()),
                (Head::META, ..) => text(Style::Metavariable, terms.word(term).to_owned()),
                (Head::SYMBOL, ..) => text(Style::Word, terms.word(term).to_owned()),
                (Head::TRUE | Head::FALSE, ..) => text(Style::Keyword, (term == Term::TRUE).to_string()),
                (Head::UNKNOWN, ..) => text(Style::Metavariable, format!("?{}", terms.part(term, 0).0)),
                (Head::WANTED, ..) => text(Style::Math, "?".to_owned()),
                _ => text(Style::Math, "…".to_owned()),
            };
        let starts_with_minus = text.starts_with('-');
        let level = self.syntax.negation().filter(|_| starts_with_minus).map_or(CLOSED, |it| it.level);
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

    /// Tells the layout pass that it may abbreviate this term, and what to call it.
    fn offer_name(&mut self, term: Term, phrase: PhraseId, terms: &mut Terms) {
        let constructor = terms.constructor(term);
        let is_long_literal = matches!(terms.head(term), Head::STRING | Head::BIG_INTEGER);
        let Some(&(sort, _)) =
            constructor.productions.first().filter(|_| is_long_literal || !terms.parts(term).is_empty())
        else {
            return;
        };
        let sort_name = &terms.signature.sorts[sort].name;
        let is_environment = constructor.environment.is_some();
        let letter = match (is_environment, constructor.binds.is_empty()) {
            (true, _)
                if sort_name.starts_with(char::is_uppercase)
                    && (sort_name.is_ascii() || !self.options.ascii) =>
            {
                sort_name
            }
            (true, _) => "E",
            (_, false)
                if terms
                    .signature
                    .sorts
                    .iter()
                    .enumerate()
                    .any(|(other, _)| other != sort && terms.is_a(term, other)) =>
            {
                "F"
            }
            _ => "M",
        };
        let names_itself =
            constructor.binds.len() > 1 && letter == "F" || self.syntax.definitions == Some(terms.head(term));
        let own_name = constructor
            .binds
            .first()
            .filter(|_| names_itself)
            .and_then(|bind| terms.binder_names(term, bind.0).next());
        let program_name = own_name.map(|name| terms.word(name).to_owned());
        let nameable = Nameable { letter: letter.to_owned(), is_environment, program_name, extends: None };
        self.phrases.nameable.entry(phrase).or_insert(nameable);
        for [_, key, value] in terms.bindings(term).collect::<Vec<_>>() {
            let value = self.known.get(&(value, Setting::default())).map(|it| it.phrase);
            if let Some(it) =
                value.and_then(|it| self.phrases.nameable.get_mut(&it)).filter(|it| it.letter == "F")
            {
                it.program_name.get_or_insert_with(|| terms.word(key).to_owned());
            }
        }
    }
}

/// A hole of a notation that is being printed.
struct Slot<'a> {
    notation: &'a Notation,
    takes: Takes,
    /// Whether it is the left operand, and whether the right.
    edge: (bool, bool),
    follows_hole: bool,
    setting: Setting,
}

impl Slot<'_> {
    fn level(&self) -> u32 {
        match self.takes {
            Takes::Term { level, .. } => level,
            _ => 0,
        }
    }
}

/// An environment is stored one binding at a time, and written with all its bindings together.
fn as_update(term: Term, terms: &mut Terms) -> Term {
    let bindings: Vec<_> = terms.bindings(term).collect();
    let Some(&[base, ..]) = bindings.last() else { return term };
    let pairs = bindings.iter().fold(Term::NIL, |later, binding| {
        let pair = terms.sequence(&binding[1..], Term::NIL);
        terms.make(Head::CONS, &[pair, later])
    });
    terms.make(Head::UPDATE, &[base, pairs])
}
