//! All the notations of a language.

use super::{Element, Ends, Family, Notation, Origin, Takes};
use crate::base::reachable;
use crate::base::search::Signs;
use crate::syntax::lexicon::Lexicon;
use crate::syntax::print::PrintIndex;
use crate::syntax::spelling::Spellings;
use crate::term::{Head, SortId, Term, Terms};

/// Everything about how a language is written.
#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    /// Filled at the first print, after which the notations must not change.
    pub print_index: PrintIndex,
    pub notations: Vec<Notation>,
    /// Indexed by sort.
    pub families: Vec<Family>,
    /// For each sort that is only a way of writing another, that other.
    pub written_sorts: Vec<Option<SortId>>,
    /// Every spelling of the symbols and words that set a judgment apart from a term.
    pub judgment_marks: Signs,
    pub environments: Vec<SortId>,
    pub lexicon: Lexicon,
    pub spellings: Spellings,
    /// The tokens of judgments that the term before them could take for its own operator, as the
    /// type does in `v as T → v`.
    pub contested_marks: Vec<String>,
    /// Zero and successor, if a numeral stands for repeating them.
    pub numerals: Option<(Head, Head)>,
    /// `Some` if a file may hold several programs, with what separates them.
    pub several_programs: Option<Option<String>>,
    /// The form that, at the top of a file, names a term for the programs after it.
    pub definitions: Option<Head>,
    pub closed_programs: bool,
    /// Whether it reads other courses' notation too. Then `…` is a term, and a name may be Greek.
    pub is_lenient: bool,
    /// Help for a syntax error near some text.
    pub hints: Vec<(String, String)>,
}

impl Syntax {
    /// Each family of terms once, without those that are only a way of writing.
    pub fn term_families(&self) -> impl Iterator<Item = Family> {
        let is_first =
            |&sort: &SortId| self.families[sort] == Family::Of(sort) && self.written_sorts[sort].is_none();
        (0..self.families.len()).filter(is_first).map(Family::Of)
    }

    /// Whether its notations are another way to write terms, used only where a hole asks for them.
    pub fn is_view(&self, family: Family) -> bool {
        match family {
            Family::Of(sort) => self.written_sorts[sort].is_some(),
            _ => matches!(family, Family::Binding(_)),
        }
    }

    pub fn family_of(&self, mut term: Term, terms: &Terms) -> Option<Family> {
        while matches!(terms.head(term), Head::UPDATE | Head::SUBSTITUTE) {
            term = terms.part(term, 0);
        }
        let sort = terms.declared_sort(term).or_else(|| Some(terms.constructor(term).productions.first()?.0));
        sort.map(|sort| self.families[sort])
    }

    /// Whether the text has a symbol or word of some judgment's notation. Cheap.
    pub fn resembles_judgment(&self, text: &str) -> bool {
        let is_whole = |at: usize, word: &str| {
            !word.starts_with(char::is_alphabetic)
                || !text[..at].ends_with(char::is_alphanumeric)
                    && !text[at + word.len()..].starts_with(char::is_alphanumeric)
        };
        self.judgment_marks.any(text, is_whole)
    }

    /// Whether its terms all start with a token, and are the items of a sequence that nothing
    /// closes. A bare name there belongs to what follows the sequence.
    pub fn is_family_of_open_items(&self, family: Family) -> bool {
        let has_items = |it: &Notation| {
            it.ends_in_sequence()
                && it.last_hole().is_some_and(
                    |hole| matches!(hole.takes, Takes::Term { family: own, .. } if own == family),
                )
        };
        let mut declared =
            self.of_family(family).map(|it| it.1).filter(|it| it.origin == Origin::Declared).peekable();
        self.notations.iter().any(|it| it.family != family && has_items(it))
            && declared.peek().is_some()
            && declared.all(|it| it.holes.len() > 1 && matches!(it.written().next(), Some(Element::Token(_))))
    }

    /// Whether a term of the family may end in one, of another family, that has this operator.
    pub fn runs_into(&self, family: Family, token: &str) -> bool {
        let last_families = |outer: Family| {
            let notations = self.of_family(outer).filter(|it| it.1.origin != Origin::RulesOnly);
            notations.filter_map(|(_, notation)| match notation.last_hole()?.takes {
                Takes::Term { family, .. } => Some(family),
                Takes::Name | Takes::Metavariable(_) => None,
            })
        };
        reachable([family], last_families)[1..].iter().any(|&inner| self.level_before(inner, token) > 0)
    }

    /// Whether nothing at all is a term of the family.
    pub fn can_be_empty(&self, family: Family) -> bool {
        self.of_family(family).any(|(_, notation)| notation.elements.is_empty())
    }

    /// The loosest level of a term that `token` can follow without being taken for its operator.
    pub fn level_before(&self, family: Family, token: &str) -> u32 {
        let clashes = |it: &&Notation| it.open.left && it.operator() == Some(token);
        let levels =
            self.of_family(family).map(|it| it.1).filter(clashes).map(|it| it.level.saturating_add(1));
        levels.max().unwrap_or(0)
    }

    pub fn of_family(&self, family: Family) -> impl Iterator<Item = (usize, &Notation)> + Clone {
        self.notations.iter().enumerate().filter(move |(_, notation)| notation.family == family)
    }

    /// Whether `-` is an operator of its own in front of a number, rather than part of it.
    pub fn negation(&self) -> Option<&Notation> {
        self.notations.iter().find(|it| it.is_negation())
    }

    /// Every spelling of the prefix operator that makes this constructor, if one does.
    pub fn prefix_spellings(&self, head: Head) -> Vec<&str> {
        let prefixes =
            self.notations.iter().filter(|it| it.shape.head() == Some(head) && it.open == Ends::RIGHT);
        prefixes.flat_map(Notation::tokens).flat_map(|token| self.spellings.all(token)).collect()
    }

    /// The one token of a constant.
    pub fn constant_token(&self, head: Head) -> Option<&str> {
        self.print_index.constants(self).get(head.index())?.and_then(|it| self.notations[it].tokens().next())
    }
}
