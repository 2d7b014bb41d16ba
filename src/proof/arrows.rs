//! The arrows that courses write for a judgment's own, and finding what stands outside brackets.

use std::ops::Range;

/// What an arrow mostly says, where a language has both kinds of judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    Big,
    Small,
    /// Any number of small steps.
    Many,
}

/// How many small steps an arrow stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Exactly(u64),
    AtLeast(u64),
}

impl Count {
    pub const ANY: Count = Count::AtLeast(0);
}

/// A longer one comes before any that it starts with.
#[rustfmt::skip]
const ARROWS: [(&str, Stride); 25] = [
    ("⇓", Stride::Big), ("↓", Stride::Big), ("⟱", Stride::Big), ("evalto", Stride::Big), ("⟹", Stride::Big),
    ("=⇒", Stride::Big), ("⇒", Stride::Big), ("==>", Stride::Big), ("=>", Stride::Big),
    ("->>", Stride::Many), ("↠", Stride::Many),
    ("−→", Stride::Small), ("→", Stride::Small), ("⟶", Stride::Small), ("➔", Stride::Small), ("➝", Stride::Small),
    ("↦", Stride::Small), ("⟼", Stride::Small), ("⇝", Stride::Small), ("↝", Stride::Small), ("↪", Stride::Small),
    ("|->", Stride::Small), ("-->", Stride::Small), ("->", Stride::Small), ("~>", Stride::Small),
];
/// No course writes a small step with these.
pub(super) const ONLY_BIG: [&str; 4] = ["⇓", "↓", "⟱", "evalto"];
/// What may touch an arrow to say which relation it is.
const SUBSCRIPTS: &str = "αβηδₐₑₒₓₕₖₗₘₙₚₛₜᵢᵣᵤᵥᵦ";
/// The same in ASCII, after `->`.
const BETAS: [&str; 2] = ["b ", "beta "];

#[derive(Clone, Debug)]
pub(crate) struct Arrow {
    /// With its star and its scripts.
    pub bytes: Range<usize>,
    pub sign: &'static str,
    pub stride: Stride,
    /// What is written over or under it.
    pub scripts: Vec<Range<usize>>,
    /// What `→^3` and `→^+` say.
    pub count: Option<Count>,
}

pub(crate) fn stride_of(sign: &str) -> Option<Stride> {
    ARROWS.iter().find(|it| it.0 == sign).map(|it| it.1)
}

pub(super) fn signs<'a>() -> impl Iterator<Item = &'a str> {
    ARROWS.iter().map(|it| it.0)
}

/// The brackets and the string that a text has left open so far.
#[derive(Default)]
pub(super) struct Nesting {
    depth: usize,
    is_quoted: bool,
}

impl Nesting {
    /// Goes past a character. Whether that is in no brackets or string, and is no bracket itself.
    pub fn pass(&mut self, character: char) -> bool {
        match character {
            '"' => self.is_quoted = !self.is_quoted,
            _ if self.is_quoted => {}
            '(' | '[' | '{' | '⟨' | '⟦' => self.depth += 1,
            ')' | ']' | '}' | '⟩' | '⟧' => self.depth = self.depth.saturating_sub(1),
            _ => return self.depth == 0,
        }
        false
    }

    pub fn is_outside(&self) -> bool {
        self.depth == 0 && !self.is_quoted
    }
}

/// Where each character starts that is in no brackets or string, and is no bracket itself.
pub(crate) fn outside_brackets(text: &str) -> impl Iterator<Item = usize> {
    let mut nesting = Nesting::default();
    text.char_indices().filter_map(move |(at, character)| nesting.pass(character).then_some(at))
}

/// The arrows outside brackets, from the left.
pub(crate) fn arrows(text: &str) -> impl Iterator<Item = Arrow> {
    let mut next = 0;
    outside_brackets(text).filter_map(move |at| {
        let arrow = if at < next { None } else { arrow_at(text, at) }?;
        next = arrow.bytes.end;
        Some(arrow)
    })
}

pub(crate) fn arrow_at(text: &str, at: usize) -> Option<Arrow> {
    let first = *text.as_bytes().get(at)?;
    let &(sign, stride) =
        ARROWS.iter().find(|it| it.0.as_bytes()[0] == first && text[at..].starts_with(it.0))?;
    Some(with_scripts(text, at, sign, stride))
}

/// A sign at this byte, and all that is attached to it.
pub(super) fn with_scripts(text: &str, at: usize, sign: &'static str, stride: Stride) -> Arrow {
    let mut arrow = Arrow { bytes: at..at + sign.len(), sign, stride, scripts: Vec::new(), count: None };
    loop {
        let end = arrow.bytes.end;
        let rest = &text[end..];
        let after_word = rest.get(1..).map(|it| it.trim_start_matches(char::is_alphanumeric));
        let after_letters = rest.trim_start_matches(|it| SUBSCRIPTS.contains(it));
        if let Some(star) = ["*", "∗", "^*", "^∗", "^+", "⁺"].iter().find(|it| rest.starts_with(*it)) {
            arrow.stride = Stride::Many;
            arrow.bytes.end += star.len();
            arrow.count = star.ends_with(['+', '⁺']).then_some(Count::AtLeast(1));
        } else if (rest.starts_with("_{") || rest.starts_with("^{"))
            && let Some(close) = closer(&rest[1..]).filter(|&it| rest[1 + it..].starts_with('}'))
        {
            arrow.scripts.push(end + 2..end + 1 + close);
            arrow.bytes.end += close + 2;
        } else if rest.starts_with(['_', '^'])
            && let Some(after) = after_word.filter(|it| it.len() + 1 < rest.len())
        {
            arrow.bytes.end = text.len() - after.len();
            arrow.scripts.push(end + 1..arrow.bytes.end);
        } else if let Some(word) = BETAS.iter().find(|it| rest.starts_with(*it))
            && text[at..end] == *"->"
            && (at == 0 || text[..at].ends_with(' '))
        {
            arrow.bytes.end += word.trim_end().len();
            arrow.scripts.push(end..arrow.bytes.end);
        } else if after_letters.len() < rest.len() && after_letters.starts_with([' ', '*']) {
            arrow.bytes.end = text.len() - after_letters.len();
            arrow.scripts.push(end..arrow.bytes.end);
        } else {
            let is_above = |it: &&Range<usize>| text[..it.start].trim_end_matches('{').ends_with('^');
            if let Some(count) = arrow.scripts.iter().filter(is_above).find_map(|it| count(&text[it.clone()]))
            {
                (arrow.stride, arrow.count) = (Stride::Many, Some(count));
            }
            return arrow;
        }
    }
}

/// What a superscript says of the number of steps, unless that is one.
fn count(script: &str) -> Option<Count> {
    match script {
        "n" | "k" => Some(Count::ANY),
        "+" => Some(Count::AtLeast(1)),
        _ => script.parse().ok().filter(|&it| it != 1).map(Count::Exactly),
    }
}

/// Where the bracket that the text starts with is closed.
pub(super) fn closer(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.find(|character: char| {
        depth += usize::from("([{⟨".contains(character));
        depth = depth.saturating_sub(usize::from(")]}⟩".contains(character)));
        depth == 0
    })
    .filter(|&at| at > 0)
}
