//! Chains of steps in LaTeX, which may be one display or a formula on each line.

use super::Reader;
use super::flat::{Edge, Flat, FlatKind, Text};
use super::passages::{End, Mode, Passage, passages};
use crate::proof::StepId;
use crate::proof::arrows::{Stride, arrows};
use crate::proof::chains::{ends_in_link, final_link, starts_with_link, starts_with_redex};
use crate::proof::stops::unstopped;

/// Prose that is longer than this is no remark in a chain's margin.
const LONGEST_REMARK: usize = 60;

impl Reader<'_, '_, '_> {
    /// Adds the chain that some pieces of a display are, if they are one.
    pub(super) fn chain(&mut self, pieces: &[Text], has_several_rows: bool) -> bool {
        let dialect = self.forest.dialect;
        let may_have_link = |it: &str| dialect.has_sign(it) || starts_with_redex(it) || it.contains("_{α}");
        let texts = || pieces.iter().map(Text::as_str);
        if !texts().any(may_have_link) || texts().all(|it| dialect.is_schematic(it)) {
            return false;
        }
        let snippets: Vec<_> = pieces.iter().map(|it| it.snippet.clone()).collect();
        let Some(links) = self.forest.chain(&snippets, has_several_rows) else { return false };
        // What the plain text leaves out spoils the links that it stands in, or beside.
        for piece in pieces.iter().filter(|it| !dialect.is_remark(it.as_str())) {
            let Some(fault) = self.fault(piece) else { continue };
            let at = fault.diagnostic().span.as_ref().map_or(0, |it| it.bytes.start);
            for &link in self.links_at(&links, at) {
                self.forest.spoil(link, fault.clone());
            }
        }
        true
    }

    /// The links that have this byte, or else the last before it, or else the first.
    fn links_at<'l>(&self, links: &'l [StepId], at: usize) -> &'l [StepId] {
        let bytes = |link: &StepId| &self.forest.steps[*link].text.span.bytes;
        let end = links.partition_point(|it| bytes(it).start <= at).max(1);
        let count = links[..end].iter().rev().take_while(|it| bytes(it).contains(&at)).count();
        &links[end - count.max(1)..end]
    }

    /// Whether a row of a display starts with a small step of a program.
    pub(super) fn takes_small_steps(&self, row: &Text) -> bool {
        let dialect = self.forest.dialect;
        let words = unstopped(row.as_str());
        let arrow = arrows(words).next().filter(|it| it.stride == Stride::Small);
        arrow.is_some_and(|it| dialect.is_stepped(words[..it.bytes.start].trim()))
            && !dialect.is_schematic(words)
    }

    /// Whether a row is only a term. Under a chain, it has then lost its arrow.
    pub(super) fn is_lone_term(&self, row: &Text) -> bool {
        let dialect = self.forest.dialect;
        let words = unstopped(row.as_str());
        dialect.foreign_words(words) < 2 && !words.contains('=') && dialect.is_stepped(words)
    }

    /// The same flats, with each run of formulas that go on from one another made one display.
    /// `None` if there is no such run.
    pub(super) fn with_chains_joined(&self, flats: &[Flat]) -> Option<Vec<Flat>> {
        let passages = passages(flats);
        let is_formula = |it: &Passage| it.mode != Mode::Prose && it.has_ink();
        let formulas: Vec<_> = (0..passages.len()).filter(|&it| is_formula(&passages[it])).collect();
        let goes_on = |&before: &usize, &next: &usize| self.goes_on(&passages[before..=next]);
        let mut joined = Vec::new();
        let mut done = 0;
        for run in formulas.chunk_by(goes_on).filter(|it| it.len() > 1) {
            let (first, mut last) = (run[0], run[run.len() - 1]);
            let is_margin = |it: &Passage| {
                it.mode == Mode::Prose && self.forest.dialect.cites_rule(self.text(it.flats, 0).as_str())
            };
            let ends_in_display = passages[last].mode == Mode::Display;
            last += usize::from(!ends_in_display && passages.get(last + 1).is_some_and(is_margin));
            let token = passages[first].flats[0].token;
            let mark = |kind| Flat { kind, token };
            // The edges of the formulas go, so what is open before and after must be as it was.
            joined.extend(&flats[done..passages[first].start]);
            joined.extend([FlatKind::Edge(Edge::End), FlatKind::Edge(Edge::OpenDisplay)].map(mark));
            for passage in &passages[first..=last] {
                joined.push(mark(FlatKind::Gap));
                joined.extend(passage.flats);
            }
            joined.extend([FlatKind::Continued, FlatKind::Edge(Edge::End)].map(mark));
            let is_still_open = ends_in_display && passages[last].end < End::Display;
            joined.extend(is_still_open.then(|| mark(FlatKind::Edge(Edge::OpenDisplay))));
            done = (passages[last].start + passages[last].flats.len() + 1).min(flats.len());
        }
        (done > 0).then(|| [&joined[..], &flats[done..]].concat())
    }

    /// Whether the last of some passages is a formula that carries on the first, on a new line.
    fn goes_on(&self, passages: &[Passage]) -> bool {
        let [first, between @ .., last] = passages else { return false };
        let is_link = |it: &Flat| it.is_one_of("→⇒↦⟶⇝↠↛=≡");
        let is_cut_at_link = last.flats.iter().find(|it| it.is_ink()).is_some_and(is_link)
            || first.flats.iter().rev().filter(|it| it.is_ink()).take(LONGEST_REMARK).any(is_link)
                && ends_in_link(self.text(first.flats, 0).as_str());
        let has_new_line = passages[..passages.len() - 1].iter().any(|it| it.end >= End::Row);
        let remark = between.iter().flat_map(|it| it.flats).filter(|it| it.is_ink()).count();
        let mut lead = between.iter().rev().take_while(|it| it.end < End::Row).flat_map(|it| it.flats);
        let is_in_sentence = lead.any(Flat::is_letter)
            || last.flats.first().and_then(|it| self.region_of(it)).is_some_and(|it| it.follows_words);
        if !is_cut_at_link
            || is_in_sentence
            || !has_new_line
            || remark > LONGEST_REMARK
            || passages.iter().any(|it| it.has_tree)
        {
            return false;
        }
        let [before, next] = [first, last].map(|it| self.text(it.flats, 0));
        let dialect = self.forest.dialect;
        let is_term = |row: &Text| {
            let text = row.as_str();
            dialect.is_stepped(text[..final_link(text).unwrap_or(text.len())].trim())
        };
        let after = between.iter().flat_map(|it| it.flats).find(|it| it.is_ink());
        ends_in_link(before.as_str())
            && (dialect.has_sign(before.as_str()) || is_term(&before) && is_term(&next))
            && after.is_none_or(|it| it.is_one_of("(["))
            || starts_with_link(next.as_str())
                && (dialect.has_sign(next.as_str()) || dialect.has_sign(before.as_str()))
    }
}
