//! Tokens and lines as a person would type them in LaTeX. TeX's own spacing does the work, and a
//! sign is in braces only where that spacing would be wrong.

use crate::phrase::{SYMBOLS, Style, Token};
use crate::render::font::{Level, Run, Shape, is_accented, name_runs, runs};
use crate::render::layout::{Atom, Gap, Layout, Line, Role, USUAL_RELATIONS};

/// TeX reads no line longer than its buffer, so the source is broken after this many atoms.
const ATOMS_PER_LINE: usize = 400;
/// In letters. Looking no further back for a command keeps a long word from being read for each letter.
const LONGEST_COMMAND: usize = 32;
/// What TeX spaces as operators.
const OPERATORS: &str = "+-*·×∧∨⊕⊗∘∪∩•";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Dialect {
    /// With a short macro for each font.
    Macros,
    /// With only what LaTeX, KaTeX and MathJax all have.
    Plain,
    /// As that, with as little as can be that Markdown would take for its own markup.
    Markdown,
}

/// Appends, with a space where letters would otherwise run into a command's name.
fn push(latex: &mut String, next: &str) {
    let end = &latex[latex.floor_char_boundary(latex.len().saturating_sub(LONGEST_COMMAND + 1))..];
    let stem = end.trim_end_matches(|it: char| it.is_ascii_alphabetic());
    if stem.len() < end.len() && stem.ends_with('\\') && next.starts_with(char::is_alphanumeric) {
        latex.push(' ');
    }
    *latex += next;
}

/// One character for the typewriter font. One that the font lacks is its code, underlined.
fn typed(character: char) -> String {
    match character {
        ' ' => "\\ ".to_owned(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | '^' | '~' | '\\' | '`' | '\'' | '-' | '[' | ']' => {
            format!("{{\\char{}}}", u32::from(character))
        }
        '!'..='~' => character.to_string(),
        _ if is_accented(character) => character.to_string(),
        _ => format!("\\underline{{U+{:04X}}}", u32::from(character)),
    }
}

fn command_for(symbol: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|it| it.0 == symbol).map(|it| it.1)
}

/// Words for LaTeX's text mode, in whichever font is in force.
pub(super) fn prose(words: &str) -> String {
    let mut latex = String::new();
    for character in words.chars() {
        match character {
            ' ' | '.' | ',' | ':' | ';' | '!' | '?' | '(' | ')' | '[' | ']' | '+' | '=' | '/' | '\'' => {
                latex.push(character)
            }
            '-' => latex += if latex.ends_with('-') { "{}-" } else { "-" },
            '#' | '%' | '&' | '$' | '_' => latex += &format!("\\{character}"),
            '<' | '>' => latex += &format!("${character}$"),
            _ if character.is_ascii_alphanumeric() || is_accented(character) => latex.push(character),
            _ if !character.is_ascii()
                && let Some(name) = command_for(character) =>
            {
                latex += &format!("$\\{name}$")
            }
            _ => latex += &format!("\\texttt{{{}}}", typed(character)),
        }
    }
    latex
}

impl Dialect {
    pub fn new_row(self) -> &'static str {
        if self == Dialect::Markdown { "\\cr" } else { "\\\\" }
    }

    pub fn thin_space(self) -> &'static str {
        if self == Dialect::Markdown { "\\thinspace " } else { "\\," }
    }

    /// One character for math mode.
    fn sign(self, character: char) -> String {
        let is_markdown = self == Dialect::Markdown;
        match character {
            '{' if is_markdown => "\\lbrace".to_owned(),
            '}' if is_markdown => "\\rbrace".to_owned(),
            '*' if is_markdown => "\\ast".to_owned(),
            '<' if is_markdown => "\\lt".to_owned(),
            '>' if is_markdown => "\\gt".to_owned(),
            '#' if is_markdown => "\\sharp".to_owned(),
            '%' | '&' | '_' | '^' | '~' | '`' if is_markdown => format!("\\verb|{character}|"),
            '#' | '%' | '&' | '$' | '_' => format!("\\{character}"),
            '𝒟' if is_markdown => "\\mathcal D".to_owned(),
            '𝒟' => "\\mathcal{D}".to_owned(),
            'ℰ' => "\\mathcal{E}".to_owned(),
            ' ' => "\\ ".to_owned(),
            _ if let Some(name) = command_for(character) => format!("\\{name}"),
            _ if character.is_ascii_alphanumeric() || "()[],;:.!?|*/+-=<>'@".contains(character) => {
                character.to_string()
            }
            _ if is_markdown && !character.is_control() => format!("\\text{{{character}}}"),
            _ => format!("\\texttt{{{}}}", typed(character)),
        }
    }

    /// Characters for math mode, with no space between them.
    fn tight(self, text: &str) -> String {
        let mut latex = String::new();
        for character in text.chars() {
            let is_spaced = USUAL_RELATIONS.contains(character)
                || OPERATORS.contains(character)
                || ",;…".contains(character);
            let sign = self.sign(character);
            push(&mut latex, &if is_spaced { format!("{{{sign}}}") } else { sign });
        }
        latex
    }

    /// A word in one of math mode's alphabets.
    fn word(self, own: &str, standard: &str, text: &str) -> String {
        // Only text mode has accented letters.
        if text.contains(is_accented) {
            return self.text(&standard.replace("math", "text"), text);
        }
        let parts: Vec<_> = text.split('-').map(|it| self.tight(it)).collect();
        format!("\\{}{{{}}}", if self == Dialect::Macros { own } else { standard }, parts.join("\\text{-}"))
    }

    /// Text in math mode. MathJax 3 runs no command inside it, so what needs one stands outside.
    pub fn text(self, command: &str, text: &str) -> String {
        let mut latex = String::new();
        let mut is_open = false;
        let mut previous = '\0';
        for character in text.chars() {
            // TeX would make one space of two, and a dash of two hyphens.
            let is_doubled = character == previous && " -".contains(character);
            let is_plain = character.is_ascii_alphanumeric()
                || is_accented(character)
                || " .,:;!?()[]+=/-'@".contains(character)
                || command == "texttt" && character == '"';
            if is_open && (!is_plain || is_doubled) {
                latex.push('}');
                is_open = false;
            }
            if !is_plain || is_doubled && character == ' ' {
                push(&mut latex, &self.tight(character.encode_utf8(&mut [0; 4])));
            } else {
                latex += &if is_open { character.to_string() } else { format!("\\{command}{{{character}") };
                is_open = true;
            }
            previous = character;
        }
        latex + if is_open { "}" } else { "" }
    }

    /// For math mode.
    pub fn rule_name(self, name: &str) -> String {
        let one = |run: Run| match run.level {
            Level::Base if self == Dialect::Macros => format!("\\Rn{{{}}}", prose(&run.text)),
            Level::Base => self.text("text", &run.text),
            Level::Lowered => self.subscript("}", &format!("\\mathrm{{{}}}", run.text)),
            Level::Raised => format!("^{{\\mathrm{{{}}}}}", run.text),
        };
        name_runs(name, Shape::Upright).into_iter().map(one).collect()
    }

    /// In Markdown, an underscore after a sign could start an emphasis.
    pub fn subscript(self, before: &str, script: &str) -> String {
        let mark =
            if self == Dialect::Markdown && !before.ends_with(char::is_alphanumeric) { " _ " } else { "_" };
        if script.len() == 1 { format!("{mark}{script}") } else { format!("{mark}{{{script}}}") }
    }

    fn run(self, run: &Run, style: Style, before: &str) -> String {
        match (run.level, run.shape) {
            (Level::Lowered, _) => self.subscript(before, &self.tight(&run.text)),
            (Level::Raised, _) => format!("^{{{}}}", self.sign('*')),
            (_, Shape::Typewriter) if self == Dialect::Macros => {
                format!("\\Str{{{}}}", run.text.chars().map(typed).collect::<String>())
            }
            (_, Shape::Typewriter) => self.text("texttt", &run.text),
            (_, Shape::Sans) => self.word("Kw", "mathsf", &run.text),
            (_, Shape::Italic) if style == Style::Variable => self.word("Id", "mathit", &run.text),
            (_, Shape::Italic) => self.word("mathit", "mathit", &run.text),
            (_, Shape::Upright) if style == Style::Function => self.word("Fn", "mathrm", &run.text),
            (_, Shape::Formula) => self.tight(&run.text),
            _ => self.text("text", &run.text),
        }
    }

    fn operand(self, token: &Token) -> String {
        match &token.latex {
            Some(own) => format!("{{{own}}}"),
            None => runs(token).iter().fold(String::new(), |all, run| {
                let next = self.run(run, token.style, &all);
                all + &next
            }),
        }
    }

    fn atom(self, atom: &Atom, is_prefix_place: bool, layout: &Layout) -> String {
        let token = layout.token(atom.token);
        let text = token.text.as_str();
        let signs = || text.chars().map(|it| self.sign(it)).collect::<String>();
        let is_usual = token.latex.is_none();
        match atom.role {
            Role::Punctuation => text.to_owned(),
            Role::Relation if text == "|" => "\\mid".to_owned(),
            Role::Relation if is_usual && text.chars().all(|it| USUAL_RELATIONS.contains(it)) => signs(),
            Role::Relation => format!("\\mathrel{{{}}}", self.operand(token)),
            Role::Operator if is_usual && text.chars().count() == 1 && OPERATORS.contains(text) => signs(),
            Role::Operator => format!("\\mathbin{{{}}}", self.operand(token)),
            Role::Operand => {
                let latex = self.operand(token);
                match ["{-}", "{+}", "{*}", "{\\cdot}"]
                    .into_iter()
                    .find(|it| is_prefix_place && latex.starts_with(it))
                {
                    Some(braced) => format!("{}{}", &braced[1..braced.len() - 1], &latex[braced.len()..]),
                    // These two would close up to a relation before them.
                    None if atom.gap == Gap::Thick && latex.starts_with(['!', '?']) => format!("{{{latex}}}"),
                    None => latex,
                }
            }
        }
    }

    pub fn line(self, line: &Line, layout: &Layout) -> String {
        let redex = line.redex();
        let mut latex = String::new();
        for (index, atom) in line.atoms.iter().enumerate() {
            match atom.gap {
                Gap::None => {}
                Gap::Thin | Gap::Medium | Gap::Thick => latex.push(' '),
                Gap::Word if line.atoms[index - 1].role == Role::Punctuation => {
                    latex += self.thin_space().trim_end();
                    latex.push(' ');
                }
                Gap::Word => latex += "\\ ",
                Gap::Wide => latex += " \\qquad ",
            }
            latex += if redex.as_ref().is_some_and(|it| it.start == index) { "\\underline{" } else { "" };
            push(&mut latex, &self.atom(atom, line.is_prefix_place(index, &layout.document.phrases), layout));
            latex += if redex.as_ref().is_some_and(|it| it.end == index + 1) { "}" } else { "" };
            latex += if (index + 1) % ATOMS_PER_LINE == 0 && self != Dialect::Markdown { "%\n" } else { "" };
        }
        latex
    }
}
