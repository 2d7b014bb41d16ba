//! What a reader may ask about the language, to tell work from the text around it.

use std::cell::RefCell;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::{is_equation_of_redex, starts_with_link, starts_with_redex};
use super::labels::{LONGEST_NAME, Label, bare, labels};
use super::marks::{is_of_name, trim};

use super::{Expansions, RuleName, TextParser, arrows, denials};
use crate::base::monitor::Monitor;
use crate::base::search::Signs;
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::{Language, plain_rule_name};
use crate::syntax::lexicon::Lexicon;
use crate::syntax::{Context, Family, Resolver};
use crate::term::Terms;

/// Signs that nothing but a judgment has, in any language.
const TELLING_SIGNS: [&str; 7] = ["⇓", "⊢", "==>", "|-", "evalto", "⟹", "⊳"];
/// With this many words that are not the language's, a line is prose even if it parses.
const WORDS_OF_A_SENTENCE: usize = 3;

const WORDS_OF_LOGIC: [&str; 6] = ["if", "then", "and", "or", "not", "is"];
/// What may follow a rule's name besides numbers, as in `by Add from lines 1 and 2`.
pub(super) const CITING_WORDS: [&str; 10] =
    ["from", "on", "to", "with", "using", "and", "line", "lines", "step", "steps"];
/// How many words from its end a line's rule is looked for, and from its start its judgment.
const MOST_WORDS: usize = 16;

pub(crate) struct Dialect<'a> {
    language: &'a Language,
    pub expansions: Expansions,
    parser: RefCell<TextParser<'a>>,
    rule_names: FxHashSet<String>,
    /// The same in one text, which tells quickly that a word is no part of any.
    all_rule_names: String,
    /// As derivations print them, which is how a long proof has them.
    printed_rule_names: FxHashSet<String>,
    /// The symbols and words of the language's terms and judgments.
    tokens: FxHashSet<&'a str>,
    /// The token that each command of the language's own LaTeX stands for.
    commands: FxHashMap<String, &'a str>,
    signs: Signs,
}

impl<'a> Dialect<'a> {
    pub fn new(
        language: &'a Language,
        terms: Terms,
        monitor: &'a Monitor,
        expansions: Expansions,
    ) -> Dialect<'a> {
        let rules = language.semantics.iter().flat_map(|semantics| &semantics.rules);
        let names = rules.flat_map(|rule| rule.aliases.iter().chain([&rule.name]));
        let rule_names: FxHashSet<String> =
            names.clone().map(|name| plain_rule_name(name).collect()).collect();
        let spellings = &language.syntax.spellings;
        let tokens: FxHashSet<_> = language.syntax.notations.iter().flat_map(|it| it.tokens()).collect();
        let command = |token: &'a str| Some((spellings.latex(token)?.strip_prefix('\\')?.to_owned(), token));
        let commands = tokens.iter().flat_map(|token| spellings.all(token)).filter_map(command).collect();
        let marks = || language.syntax.judgment_marks.iter();
        let own_signs = marks().filter(|mark| mark.len() > 1 && !mark.contains(char::is_alphanumeric));
        Dialect {
            language,
            expansions,
            parser: RefCell::new(TextParser::new(language, terms, monitor)),
            all_rule_names: rule_names.iter().flat_map(|name| [name, " "]).collect(),
            rule_names,
            printed_rule_names: names.map(|name| language.label(name)).collect(),
            tokens: tokens.into_iter().chain(marks()).collect(),
            commands,

            signs: Signs::new(own_signs.chain(TELLING_SIGNS).chain(arrows::signs()).chain(denials::signs())),
        }
    }

    /// Counts a reader's own work against the proof's allowance.
    pub fn spend(&self, work: u64) {
        self.parser.borrow_mut().terms.spend(work);
    }

    /// The parser, with all that it has parsed so far.
    pub fn into_parser(self) -> TextParser<'a> {
        self.parser.into_inner()
    }

    pub(super) fn lexicon(&self) -> &'a Lexicon {
        &self.language.syntax.lexicon
    }

    pub(super) fn is_rule_name(&self, text: &str) -> bool {
        self.printed_rule_names.contains(text)
            || self.rule_names.contains(&plain_rule_name(RuleName::of(text).name).collect::<String>())
    }

    pub(super) fn token_for(&self, command: &str) -> Option<&'a str> {
        self.commands.get(command).copied()
    }

    /// The word of the language's terms that is spelled so, or so in another case.
    pub(super) fn word_like(&self, name: &str) -> Option<&'a str> {
        let of_terms = self.language.syntax.notations.iter().filter(|it| matches!(it.family, Family::Of(_)));
        of_terms.flat_map(|it| it.tokens()).find(|it| it.len() > 1 && it.eq_ignore_ascii_case(name))
    }

    pub(super) fn is_token(&self, text: &str) -> bool {
        self.tokens.contains(text)
    }

    /// Whether the text has a symbol or word of one of the language's judgments, even `:` or `is`.
    pub(super) fn has_mark(&self, text: &str) -> bool {
        self.language.syntax.resembles_judgment(text)
    }

    /// Whether it has a judgment's sign that prose has no use for, this language's or a usual one.
    pub(super) fn has_sign(&self, text: &str) -> bool {
        self.signs.any(text, |at, sign| TELLING_SIGNS.contains(&sign) || is_infix(text, at, sign))
            || is_equation_of_redex(text)
    }

    pub(super) fn has_mark_or_sign(&self, text: &str) -> bool {
        self.has_mark(text) || self.has_sign(text)
    }

    /// Whether it parses in the language's own notation.
    pub(super) fn is_own_judgment(&self, text: &str) -> bool {
        self.parser.borrow_mut().is_marked_judgment(text)
    }

    /// Whether a text that stands in a tree is a judgment, in any course's notation.
    pub(super) fn is_step(&self, text: &str) -> bool {
        self.is_own_judgment(text)
            || (self.has_mark_or_sign(text) || text.contains(['|', '▷']))
                && !self.parser.borrow_mut().other_readings(text).is_empty()
    }

    /// Whether loose text is a judgment. Mathematics has arrows and colons too, so one in another
    /// course's notation must have a sign and be about a program.
    pub(super) fn is_judgment(&self, text: &str) -> bool {
        self.is_own_judgment(text)
            || self.has_sign(text)
                && (has_telling_sign(text) || !self.is_schematic(text))
                && self.is_step(text)
    }

    /// Whether it could stand before the arrow of a small step, or after it.
    pub(super) fn is_stepped(&self, text: &str) -> bool {
        let takes_steps = self.language.semantics.iter().any(|it| it.stepping.is_some());
        takes_steps && !text.is_empty() && self.parser.borrow_mut().is_stepped(text)
    }

    /// Whether it is the names of some rules, and nothing else.
    pub(super) fn lists_rules(&self, text: &str) -> bool {
        self.is_rule_name(bare(text))
            || bare(text).split([',', '+', '/']).all(|it| self.is_rule_name(bare(trim(it))))
    }

    /// Whether what stands in a margin is words or a name, and no part of a term.
    pub(super) fn is_remark(&self, text: &str) -> bool {
        let is_bracketed = text.starts_with(['(', '[', '{']) && text.ends_with([')', ']', '}']);
        let words = self.foreign_words(text);
        words > 1 && !text.contains(['λ', '\\']) && (is_bracketed || !self.is_term(text))
            || is_bracketed
                && (words == 1 && super::labels::is_like_name(text)
                    || !self.is_term_in_any_notation(text) && !self.is_stepped(text))
    }

    pub(super) fn has_environments(&self) -> bool {
        !self.language.syntax.environments.is_empty()
    }

    /// Whether terms have this token between two operands.
    pub(super) fn has_operator(&self, token: &str) -> bool {
        let mut of_terms =
            self.language.syntax.notations.iter().filter(|it| matches!(it.family, Family::Of(_)));
        of_terms.any(|it| it.tokens().eq([token]))
    }

    pub(super) fn is_term_in_any_notation(&self, text: &str) -> bool {
        !self.parser.borrow_mut().any_terms_leniently(text).is_empty()
    }

    pub(super) fn is_condition(&self, text: &str) -> bool {
        self.parser.borrow_mut().condition(text).is_some()
    }

    pub(super) fn is_term(&self, text: &str) -> bool {
        !self.parser.borrow_mut().any_terms(text).is_empty()
    }

    /// Whether a block is a program of the language, whose arrows are then no signs of a judgment.
    pub(super) fn is_program(&self, text: &str) -> bool {
        let source = Source::new("", text);
        let terms = &mut self.parser.borrow_mut().terms;
        let is_program = |semantics| self.language.parse_programs(semantics, &source.whole(), terms).is_ok();
        !has_telling_sign(text) && self.language.semantics.iter().any(is_program)
    }

    /// How many words of two letters or more are not the language's.
    pub(super) fn foreign_words(&self, text: &str) -> usize {
        let words = text.split(|it: char| !it.is_alphabetic()).filter(|word| word.chars().count() > 1);
        words.filter(|word| !self.is_token(word)).take(WORDS_OF_A_SENTENCE).count()
    }

    /// Whether it is a phrase such as `which ends the proof`, with no formula or rule's name in it.
    pub(super) fn is_only_words(&self, text: &str) -> bool {
        let is_plain = |it: char| it.is_alphanumeric() || " .,;:'’()!".contains(it);
        let names_rule = |word: &str| word.contains(char::is_uppercase) && self.is_rule_name(bare(word));
        text.chars().all(is_plain) && self.foreign_words(text) > 1 && !text.split(' ').any(names_rule)
    }

    /// Whether loose text is understood as a label without taking it for an unknown name.
    pub(super) fn is_label(&self, text: &Snippet) -> bool {
        labels(text, self).is_some_and(|all| match &all[..] {
            [Label::Name(name)] => self.is_rule_name(&name.text),
            _ => true,
        })
    }

    /// Whether a line among prose is a step of a proof, readable or not, rather than a sentence.
    pub(super) fn looks_like_work(&self, line: &str) -> bool {
        // A node of the product's JSON where JSON is not read, or Typst's tree without its `#`.
        if line.contains("\"conclusion\":") || line.contains("prooftree(") {
            return true;
        }
        let has_sign = self.has_sign(line);
        if !has_sign && !self.language.syntax.judgment_marks.any(line, |_, _| true) {
            return false;
        }
        let text = before_by(line);
        let has_sign = has_sign && self.has_sign(text);
        let is_work = match self.foreign_words(text) {
            0 => has_sign || self.has_mark(text) && self.has_only_known_names(text) && !self.is_term(text),
            _ if !has_sign => false,
            WORDS_OF_A_SENTENCE => has_telling_sign(text) && self.is_judgment(text),
            _ => self.is_judgment(text) || self.ends_in_rule_name(line),
        };
        is_work || self.named_step(line).is_some()
    }

    /// Whether a line of plain text that is in no tree is a title, a sentence, a rule across the page
    /// or a program by itself. `rule` is what follows its last `by`.
    pub(super) fn is_prose(&self, line: &str, rule: Option<&str>, has_premises: bool) -> bool {
        if rule.is_some_and(|it| self.cites_rule(it) || it.trim() == "?") || self.looks_like_work(line) {
            return false;
        }
        let first = line.split(|it: char| !it.is_alphabetic()).next().unwrap_or_default();
        let is_title = first.starts_with(char::is_uppercase)
            && (self.foreign_words(first) > 0 || self.is_only_capitalised_words(line))
            || line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
        let is_sentence = self.foreign_words(line) == WORDS_OF_A_SENTENCE;
        if self.has_sign(line) {
            return is_sentence
                && is_title
                && line.ends_with(['.', ':', '?'])
                && self.after_title(line) == line;
        }
        let is_numbered =
            first.len() == 1 && line[1..].trim_end_matches([':', '.', ')']).parse::<u32>().is_ok();
        let is_typing =
            self.has_mark(line) && self.is_step(line) && !is_title || self.after_title(line) != line;
        // Steps that are indented under it may be its premises, so it must be no formula.
        let has_formula = line.contains('=') || line.trim_end_matches(':').matches(':').count() > 1;
        let may_be_root = has_premises && has_formula && line.contains(char::is_alphanumeric);
        !is_typing
            && !may_be_root
            && (is_title
                || is_numbered
                || is_sentence && !self.has_mark(line)
                || !line.contains(char::is_alphanumeric) && rule.is_none()
                || !has_premises && rule.is_none() && self.is_term(line) && !self.is_condition(line))
    }

    /// Whether it is a step or a chain that no sentence would parse as.
    fn is_about_program(&self, text: &str) -> bool {
        let is_typing = || {
            !self.is_schematic(text)
                && self.is_own_judgment(text)
                && self.has_only_known_names(text)
                && self.foreign_words(text) == 0
        };
        self.has_sign(text) && (self.is_judgment(text) || self.starts_chain(text))
            || is_equation_of_redex(text)
            || is_typing()
            || self.named_step(text).is_some()
    }

    /// Whether it has several arrows, and a program before the first.
    pub(super) fn starts_chain(&self, text: &str) -> bool {
        let mut all = arrows::arrows(text);
        all.next()
            .is_some_and(|first| all.next().is_some() && self.is_stepped(trim(&text[..first.bytes.start])))
            && !self.is_schematic(text)
            && !self.is_term(text)
    }

    /// Whether a line goes on with a chain from the one above it.
    pub(super) fn is_next_row(&self, above: &str, line: &str) -> bool {
        starts_with_link(line)
            && (self.has_sign(line) || starts_with_redex(trim(above)))
            && (starts_with_redex(trim(above)) || !self.is_schematic(above))
            && self.is_stepped(trim(above))
    }

    /// As a person's name is.
    fn is_only_capitalised_words(&self, line: &str) -> bool {
        let is_word = |it: &str| {
            it.starts_with(char::is_uppercase)
                && it.chars().all(|it| it.is_alphabetic() || ".'-".contains(it))
        };
        line.split_whitespace().all(is_word) && self.foreign_words(line) > 0
    }

    /// What follows a title such as `Problem 2:`, if that is a judgment, or else the whole line.
    pub(super) fn after_title<'t>(&self, line: &'t str) -> &'t str {
        let is_title = |title: &str| {
            title.starts_with(char::is_uppercase)
                && self.foreign_words(title) > 0
                && title.chars().all(|it| it.is_alphanumeric() || " .()".contains(it))
        };
        match line.split_once(": ") {
            Some((title, rest)) if is_title(title) && self.is_about_program(trim(rest)) => trim(rest),
            _ => line,
        }
    }

    /// Whether it ends as a step does, in `by Name` or `(Name)` with no full stop.
    fn ends_in_rule_name(&self, line: &str) -> bool {
        let cuts = line.rfind(" by ").into_iter().chain(line.rfind(['(', '[']));
        !line.ends_with('.') && cuts.into_iter().any(|at| self.cites_rule(&line[at..]))
    }

    /// Whether it is a rule's name and at most the lines that it is used on, as `by Add from 1, 2` is.
    pub(super) fn cites_rule(&self, text: &str) -> bool {
        let text = text.trim_matches([' ', '|', ',']);
        let is_cut = |it: char| " ,:()[]".contains(it);
        let label = bare(text).trim_start_matches(['(', '[']);
        let (name, cited) = label.split_once(is_cut).unwrap_or((label, ""));
        let is_citing = |word: &str| word.len() < 2 || CITING_WORDS.contains(&word);
        // `and` and `if` are words of prose too, even where they name a rule.
        (!WORDS_OF_LOGIC.contains(&name) || !text.starts_with(name))
            && (cited.split(|it: char| !it.is_alphabetic()).all(is_citing)
                && !self.has_sign(cited)
                && self.is_rule_name(name)
                || label.len() <= LONGEST_NAME && self.is_rule_name(label))
    }

    /// The judgment of a line that ends in one about a program, and its rule. Words may lead up to it, unless the
    /// line ends in a full stop and so is a sentence: then only a title such as `Answer:` may.
    pub(super) fn named_step(&self, line: &str) -> Option<Range<usize>> {
        let is_of_name = |word: &&str| {
            word.contains(char::is_alphabetic) && *word != "rule" && !CITING_WORDS.contains(word)
        };
        let last_word = line.rsplit([' ', '|', ',', '.', '(', ')', '[', ']']).find(is_of_name)?;
        if !self.all_rule_names.contains(&plain_rule_name(last_word).collect::<String>()) {
            return None;
        }
        let leads = || std::iter::once(0).chain(line.match_indices([' ', '|']).map(|(at, _)| at + 1));
        let starts_word = |&at: &usize| !line[at..].starts_with([' ', '|']);
        let may_lead = |&at: &usize| {
            !line.ends_with('.')
                || !line[..at].contains(char::is_alphabetic)
                || line[..at].trim().ends_with(':')
        };
        let cuts = line.rmatch_indices([' ', '(', '[']).map(|(at, _)| at);
        let cuts = cuts.filter(|&at| !line[..at].ends_with(' ')).take(MOST_WORDS);
        let cut = cuts.filter(|&at| self.cites_rule(&line[at..])).last()?;
        let end = line[..cut].trim_end_matches([' ', '|', ',']).len();
        let starts = leads().filter(starts_word).take_while(|&at| at < end).take(MOST_WORDS);
        starts.filter(may_lead).map(|start| start..end).find(|bytes| {
            let text = &line[bytes.clone()];
            !self.is_schematic(text)
                && self.is_judgment(text)
                && (self.has_sign(text) || self.has_only_known_names(text))
        })
    }

    /// Whether a formula has only letters, signs and words of logic, as `f : A → B` does, and so is
    /// about no program.
    pub(super) fn is_schematic(&self, text: &str) -> bool {
        let is_of_program = |word: &str| {
            word.starts_with(|it: char| it.is_ascii_digit())
                || self.is_token(word) && !WORDS_OF_LOGIC.contains(&word)
        };
        !text.contains(['"', 'λ', '#']) && !text.split(|it: char| !it.is_alphanumeric()).any(is_of_program)
    }

    /// Whether a line, where there should be no prose, may be a step.
    pub(super) fn may_be_work(&self, line: &str) -> bool {
        // Programs in other languages have ASCII arrows too, among words of their own.
        let is_code = line.is_ascii() && !has_telling_sign(line) && self.foreign_words(before_by(line)) > 1;
        self.has_sign(line) && !is_code || line.contains('─') || self.is_judgment(before_by(line))
    }

    /// Whether a line is a step even among code, where arrows and colons are common.
    pub(super) fn is_surely_work(&self, line: &str) -> bool {
        let text = before_by(line);
        let is_telling = has_telling_sign(text) || text.contains('→') || text.len() < line.len();
        let is_named_bar =
            line.starts_with(['─', '-']) && self.is_rule_name(line.trim_start_matches(['─', '-', ' ']));
        // A listing with `mathescape` typesets these.
        let has_escaped_sign = ["$\\Downarrow$", "$\\vdash$"].iter().any(|sign| line.contains(sign));
        is_named_bar
            || has_escaped_sign
            || is_telling && self.is_judgment(text)
            || self.is_reduction(self.after_title(text))
    }

    fn is_reduction(&self, text: &str) -> bool {
        is_equation_of_redex(text) && self.is_stepped(text.split(" =").next().unwrap_or(text))
    }

    /// Whether a line that says nothing of its language is plainly meant as a step, readable or not.
    pub(super) fn is_meant_as_step(&self, line: &str) -> bool {
        line.contains(['⇓', '⊢']) && self.looks_like_work(line) && !self.is_schematic(line)
    }

    /// `Q1: 3` parses as a typing judgment, but `Q1` is no term.
    pub(super) fn has_only_known_names(&self, text: &str) -> bool {
        let mut parser = self.parser.borrow_mut();
        let Ok(judgment) = parser.judgment(text) else { return false };
        let nowhere = Source::new("", "").span(0..0);
        let mut resolver = Resolver::new(&self.language.syntax, Context::Proof);
        resolver.resolve(judgment.term, None, &|_| nowhere.clone(), &mut parser.terms).is_ok()
    }
}

pub(super) fn has_telling_sign(text: &str) -> bool {
    TELLING_SIGNS.iter().any(|sign| text.contains(sign))
}

/// Whether an arrow at this byte relates two things. `[x ↦ 1]` only binds, and `<2->` is markup.
fn is_infix(text: &str, at: usize, arrow: &str) -> bool {
    let before = &text[..at];
    let after = &text[at + arrow.len()..];
    let is_binding = || before.rfind(['[', '{']) > before.rfind([']', '}']) && after.contains([']', '}']);
    match arrow {
        "↦" | "⟼" | "|->" => !is_binding() && !is_key_inside('(', ')', before),
        "->" | "→" if ends_in_parameters(before) || is_key_inside('[', ']', before) => false,
        _ if arrow.is_ascii() => {
            let ends_term = |it: char| it.is_alphanumeric() || ")]}⟩>\"'".contains(it);
            let starts_term = |it: char| it.is_alphanumeric() || "([{⟨<\"'#-\\?*".contains(it);
            (before.trim().is_empty() || before.trim_end().ends_with(ends_term))
                && after.trim_start().starts_with(starts_term)
        }
        _ => true,
    }
}

/// Whether a text ends as `⟨c, (x` and `s = [x → 1, y` do.
fn is_key_inside(open: char, close: char, text: &str) -> bool {
    const LONGEST_STATE: usize = 500;
    let text = &text[text.ceil_char_boundary(text.len().saturating_sub(LONGEST_STATE))..];
    let Some((before, inside)) = text.rsplit_once(open) else { return false };
    let is_key = |it: &str| it.trim().chars().all(is_of_name);
    before.trim_end().ends_with([',', '='])
        && !inside.contains(close)
        && inside.split(',').all(|entry| is_key(entry.split(['↦', '→', '-']).next().unwrap_or(entry)))
}

/// As `\x y` and `fun x` do, whose arrow is their own.
fn ends_in_parameters(text: &str) -> bool {
    let text = &text[text.ceil_char_boundary(text.len().saturating_sub(LONGEST_NAME))..];
    let names =
        &text[text.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || " _'".contains(it)).len()..];
    text[..text.len() - names.len()].ends_with('\\') || names.split(' ').any(|it| it == "fun")
}

/// A line without its rule's name.
pub(super) fn before_by(line: &str) -> &str {
    trim(line.split_once(" by ").map_or(line, |(judgment, _)| judgment))
}
