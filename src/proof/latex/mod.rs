//! LaTeX: a fragment or a whole homework, with the trees among its prose.
//!
//! It is read in four stages, of which the last three are the methods of one `Reader`.
//!
//! 1. `tokens` cuts up the source, and `expand` runs the author's macros.
//! 2. `flatten` drops the formatting that `commands` lists, and leaves flats.
//! 3. On its way, `trees`, `stack` and `taylor` build the steps of each package. `row` tells their
//!    labels from their `premises`.
//! 4. `document` cuts the flats into `passages` and `lines`, and accounts for each: as `roots`,
//!    `chains`, a `legend` of definitions, `claims`, prose, or unread work.

mod alignments;
mod arguments;
mod chains;
mod citations;
mod claims;
mod columns;
mod commands;
mod document;
mod expand;
mod expansions;
mod flat;
mod flatten;
mod guessed;
mod hidden;
mod label_rows;
mod legend;
mod lines;
mod passages;
mod premises;
mod roots;
mod row;
mod scripts;
mod signs;
mod stack;
mod taylor;
mod tokens;
mod trees;
mod underbraces;

use std::ops::Range;

use super::forest::{malformed, unread};
use super::{Code, CommandFamily, Commands, Forest, Medium, StepId, read_code};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::syntax::lexicon::Lexicon;
use arguments::Tokens;
use commands::{Meaning, is_among, meaning};
use expand::Expanded;
pub(super) use expand::MOST_LEVELS;
pub(crate) use expand::MacroSources;
pub(crate) use expansions::Expansions;
use flat::Flat;
pub(super) use tokens::{Kind, Origin, Token};

/// A proof in LaTeX cannot do without one of these commands.
const SIGNS: &str = "frac dfrac tfrac cfrac genfrac over overline hline infer inferrule inference infrule infax trfrac \
    prftree AxiomC AXC Axiom hypo begin documentclass input newcommand providecommand Downarrow vdash \
    justifies prooftree AX dArr xrightarrow rightarrow longrightarrow Rightarrow langle";
/// What each token that a macro makes counts against the proof's allowance.
const WORK_FOR_EACH_TOKEN: u64 = 4;

pub(super) fn is_latex(text: &str, lexicon: &Lexicon) -> bool {
    text.contains('\\') && text.lines().any(|line| line.contains('\\') && has_sign(line, lexicon))
}

/// Looks outside strings and comments. `\over:Bool` is a function of the lambda calculus.
fn has_sign(line: &str, lexicon: &Lexicon) -> bool {
    let mut at = 0;
    while let Some(character) = line[at..].chars().next()
        && !line[at..].starts_with("//")
    {
        if let Some(rest) = line[at..].strip_prefix('\\') {
            let after = rest.trim_start_matches(|it: char| it.is_ascii_alphabetic());
            let name = &rest[..rest.len() - after.len()];
            if is_among(SIGNS, name) && !after.starts_with(':') {
                return true;
            }
        }
        at += lexicon.string_at(line, at).filter(|it| it.closed).map_or(character.len_utf8(), |it| it.length);
    }
    false
}

/// A part of a source that is LaTeX.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Region {
    pub bytes: Range<usize>,
    pub placement: Placement,
    /// Whether words that are in no region stand before it on its line.
    pub follows_words: bool,
}

impl Region {
    pub fn apart(bytes: Range<usize>) -> Region {
        Region { bytes, placement: Placement::Apart, follows_words: false }
    }
}

/// Where a region stands in the text around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placement {
    Apart,
    InSentence,
    /// In a layout that may show a tree, and whose bars and indentation are not read.
    Drawn,
}

struct Reader<'r, 'd, 'l> {
    expanded: &'r Expanded,
    tokens: &'r Tokens<'r>,
    forest: &'r mut Forest<'d, 'l>,
    stack: stack::Stack,
    context: document::Context,
    regions: &'r [Region],
    listings: Vec<Span>,
    guesses: Vec<guessed::Guess>,
    /// How `\infer` is meant, where no package says.
    has_premises_first: bool,
    /// How many groups are open.
    depth: usize,
    /// How many font commands are open. Inside one, `$` does not end the formula.
    fonts: usize,
}

impl Reader<'_, '_, '_> {
    fn span(&self, token: usize) -> Span {
        let token = self.tokens.all.get(token).or(self.tokens.all.last());
        self.expanded.span(token.map(|it| it.origin).unwrap_or_default())
    }

    /// Notes that these tokens draw a step's tree.
    fn drawn_by(&mut self, step: StepId, family: CommandFamily, tokens: Range<usize>) {
        let mut span = self.span(tokens.start);
        span.cover(&self.span(tokens.end.saturating_sub(1)));
        self.forest.steps[step].commands = Some(Box::new(Commands { family, span }));
    }

    /// `None` in a file that the proof includes.
    fn region_of(&self, flat: &Flat) -> Option<&Region> {
        let origin = self.tokens.all[flat.token].origin;
        let index = self.regions.partition_point(|it| it.bytes.end <= origin.bytes().start);
        self.regions.get(index).filter(|_| origin.file == 0)
    }
}

/// Reads these parts of the source, in order and with their macros shared.
pub(super) fn read(source: &Source, regions: &[Region], forest: &mut Forest) -> Result<()> {
    let expanded = forest.dialect.expansions.of(source, regions)?;
    forest.dialect.spend(expanded.made * WORK_FOR_EACH_TOKEN);
    forest.unread.extend_from_slice(&expanded.unread);
    forest.notes.extend_from_slice(&expanded.notes);
    forest.reading(Medium::Latex, |it| read_tokens(&expanded.tokens, &expanded, regions, it))?;
    for leftovers in &expanded.leftovers {
        refuse_leftovers(leftovers.clone(), &expanded, regions, forest)?;
    }
    Ok(())
}

/// Reads the tokens that some files of Typst were translated into.
pub(super) fn read_typst(tokens: &[Token], sources: Vec<Source>, forest: &mut Forest) -> Result<()> {
    let expanded = Expanded { sources, is_typst: true, ..Expanded::default() };
    forest.reading(Medium::Typst, |it| read_tokens(tokens, &expanded, &[], it))
}

/// What follows `\end{document}` is read on the side, only to find the work in it.
fn refuse_leftovers(
    mut tokens: Vec<Token>,
    expanded: &Expanded,
    regions: &[Region],
    forest: &mut Forest,
) -> Result<()> {
    // A stray brace is no fault here.
    let openers = tokens.iter().filter(|it| it.kind == Kind::Open);
    tokens.extend(openers.map(|it| Token::new(Kind::Close, it.origin)).collect::<Vec<_>>());
    let mut aside = Forest::new(forest.dialect);
    read_tokens(&tokens, expanded, regions, &mut aside)?;
    let found = aside.finish();
    let roots = found.roots.iter().map(|root| found.extent(root));
    for span in roots.chain(found.unread.iter().filter_map(|it| it.diagnostic().span.clone())) {
        let error = unread("TeX stops at `\\end{document}`, so this is not typeset", span);
        forest.unread.push(error.with_help("move it before `\\end{document}`, or comment it out"));
    }
    Ok(())
}

fn read_tokens(tokens: &[Token], expanded: &Expanded, regions: &[Region], forest: &mut Forest) -> Result<()> {
    let tokens = Tokens::new(tokens);
    let mut end = tokens.all.len();
    if let Some(brace) = tokens.unclosed {
        let span = expanded.span(tokens.all[brace].origin);
        forest
            .unread
            .push(malformed("this `{` is never closed", span).with_label("nothing from here on is read"));
        // The formulas before it are still judged.
        let is_edge = |it: &Token| it.is('$') || matches!(meaning(it.command()), Meaning::Edge(_));
        end = tokens.all[..brace].iter().rposition(is_edge).map_or(0, |at| at + 1);
    }
    let mut reader = Reader {
        expanded,
        tokens: &tokens,
        forest,
        stack: stack::Stack::default(),
        context: document::Context::default(),
        regions,
        listings: Vec::new(),
        guesses: Vec::new(),
        has_premises_first: trees::has_premises_first(&tokens),
        depth: 0,
        fonts: 0,
    };
    let mut flats = reader.flats(0..end)?;
    reader.end_stack(&mut flats);
    reader.cite_names(&flats);
    reader.document(&flats);
    reader.note_guesses();
    // A verbatim block is no LaTeX, and may hold a proof in plain text.
    reader.listings.into_iter().try_for_each(|it| read_code(&it.source, it.bytes, Code::Verbatim, forest))
}
