//! Following the files that a proof includes, and where its document begins and ends.

use std::path::Path;

use super::{Expander, MOST_LEVELS, made, main_document};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::{Error, Result, shortened};
use crate::base::source::Source;
use crate::proof::latex::tokens::{Kind, Origin, Token, spelled, tokenize};
use crate::proof::latex::{commands, taylor};

const MOST_FILES: usize = 200;
/// A command that only a known package defines. A copy of one, under any name, is not read.
const COPIES: [(&str, &str); 6] = [
    ("justifies", "prooftree"),
    ("proofoverdots", "prooftree"),
    ("TRF@trfrac", "trfrac"),
    ("prepUnary", "bussproofs"),
    ("mpr@inferrule", "mathpartir"),
    ("@infer", "proof"),
];

/// An `\end{document}` whose leftovers are being read.
pub(super) struct Ended {
    file: u16,
    /// How many tokens, missing files and open groups there were before it.
    tokens: usize,
    missing: usize,
    groups: usize,
}

impl Expander {
    /// Carries out the token, if it is about files or the document.
    pub(super) fn file_command(&mut self, token: &Token) -> Result<bool> {
        match token.command() {
            "usepackage" | "RequirePackage" => {
                let options = spelled(&self.optional().unwrap_or_default());
                for path in spelled(&self.argument()).split(',').map(str::trim) {
                    let name = path.rsplit('/').next().unwrap_or(path);
                    self.use_package(name, token.origin)?;
                    if name == "semantic" {
                        self.shorthands.load(&options);
                    }
                    if commands::PACKAGES.contains(&name) {
                        continue;
                    }
                    let name = format!("{path}.sty");
                    if let Some(source) = self.in_own_folder(&name) {
                        self.include(source, token.origin)?;
                    } else if let Some(source) = self.above(&name) {
                        self.take_definitions(source, token.origin)?;
                    }
                }
            }
            "documentclass" | "LoadClass" | "LoadClassWithOptions" => {
                self.optional();
                let name = spelled(&self.argument());
                let origin = self.call_from(token.origin);
                // The rest of a class lays out pages, in more of TeX than is known here.
                let name = format!("{name}.cls");
                if let Some(source) = self.in_own_folder(&name).or_else(|| self.above(&name)) {
                    self.take_definitions(source, origin)?;
                }
            }
            "input" | "include" | "subfile" | "subfileinclude" | "includestandalone" => {
                self.optional();
                let name = self.file_name();
                match name.strip_suffix(".sty").filter(|it| commands::PACKAGES.contains(it)) {
                    Some(package) => self.use_package(package, token.origin)?,
                    None => self.include_needed(&name, token.origin)?,
                }
            }
            "import" | "subimport" | "inputfrom" | "subinputfrom" | "includefrom" | "subincludefrom" => {
                self.skip('*');
                let folder = spelled(&self.argument());
                let path = Path::new(&folder).join(spelled(&self.argument()));
                self.include_needed(&path.to_string_lossy(), token.origin)?;
            }
            "begin document" => {
                if self.ended.is_none() && !std::mem::replace(&mut self.has_begun, true) {
                    let as_note =
                        |it: Error| Diagnostic { severity: Severity::Note, ..it.diagnostic().clone() };
                    self.done.notes.extend(self.missing.drain(..).map(as_note));
                }
                return Ok(false);
            }
            "end document" => self.end_document(token),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn use_package(&mut self, name: &str, origin: Origin) -> Result<()> {
        self.done.packages.push(name.to_owned());
        if name == "prooftree" { self.put_back(made(&taylor::definitions(), origin), origin) } else { Ok(()) }
    }

    /// If the proof is a chapter of some document, takes the definitions of that one's preamble.
    pub(super) fn take_main_documents_definitions(&mut self) -> Result<()> {
        let levels = if self.looks_above { MOST_LEVELS } else { 0 };
        let Some(main) = main_document::of(&self.done.sources[0], levels) else { return Ok(()) };
        let preamble = main.text().split("\\begin{document}").next().unwrap_or_default();
        // Its own `\input`s are looked for beside it.
        let chapter = std::mem::replace(&mut self.done.sources[0], main.clone());
        let taken = self.take_definitions(Ok(main.rewritten(preamble.to_owned())), Origin::default());
        let name = Path::new(main.name()).file_name().unwrap_or_default().to_string_lossy();
        let title = format!("`{}` includes this file, so its macros are used", shortened(&name));
        self.done.notes.push(Diagnostic::note(Code::Assumed, title).at(chapter.span(0..0)));
        self.done.sources[0] = chapter;
        taken
    }

    /// Takes a file's definitions and packages, and nothing that it would typeset.
    fn take_definitions(&mut self, source: Result<Source>, origin: Origin) -> Result<()> {
        if self.takes_only_definitions {
            return self.include(source, origin);
        }
        let (unread, missing) = (self.done.unread.len(), self.missing.len());
        let conditionals = self.conditionals.depth();
        self.takes_only_definitions = true;
        let (result, _) = self.reading(Vec::new(), |this| {
            this.include(source, origin)?;
            while let Some(token) = this.input.pop() {
                this.latest = token.origin;
                if !this.definition(&token) && !this.conditional(&token) && !this.shorthand(&token)? {
                    this.file_command(&token)?;
                }
            }
            Ok(())
        });
        self.takes_only_definitions = false;
        self.conditionals.close_to(conditionals);
        self.done.unread.truncate(unread);
        self.missing.truncate(missing);
        result
    }

    /// In braces, or up to the next space.
    fn file_name(&mut self) -> String {
        if self.input.last().is_some_and(|it| it.kind == Kind::Open) {
            return spelled(&self.argument());
        }
        let is_part = |it: &mut Token| matches!(it.kind, Kind::Character(character) if character != ' ');
        spelled(&std::iter::from_fn(|| self.input.pop_if(is_part)).collect::<Vec<_>>())
    }

    fn end_document(&mut self, token: &Token) {
        if self.ended.is_none() {
            self.ended = Some(Ended {
                file: token.origin.file,
                tokens: self.done.tokens.len(),
                missing: self.missing.len(),
                groups: self.shadowed.len(),
            });
            // What the leftovers redefine ends with them.
            self.shadowed.push(Vec::new());
        }
    }

    /// Leftovers run to the end of their file, or to another whole document, which is surely meant
    /// to be read.
    pub(super) fn end_leftovers_at(&mut self, token: &Token) {
        let is_over = |it: &mut Ended| {
            token.origin.file == it.file && (token.kind == Kind::End || token.command() == "documentclass")
        };
        if let Some(Ended { tokens, missing, groups, .. }) = self.ended.take_if(is_over) {
            self.done.leftovers.push(self.done.tokens.split_off(tokens));
            self.missing.truncate(missing);
            while self.shadowed.len() > groups {
                self.end_group();
            }
        }
    }

    fn include_needed(&mut self, name: &str, command: Origin) -> Result<()> {
        let origin = self.call_from(command);
        let names = [format!("{name}.tex"), name.to_owned()];
        if let Some(source) = names.iter().find_map(|it| self.in_own_folder(it)) {
            return self.include(source, origin);
        }
        let above = names.iter().find_map(|it| self.above(it));
        let what = if above.is_some() { "only its macros are read" } else { "it is not read" };
        let title = format!("`{}` is not in the proof's own folder, so {what}", shortened(name));
        self.missing.push(Error::input(title).with_code(Code::MissingFile).at(self.done.span(origin)));
        above.map_or(Ok(()), |source| self.take_definitions(source, origin))
    }

    fn in_own_folder(&self, name: &str) -> Option<Result<Source>> {
        self.done.sources[0].within_its_folder(name)
    }

    /// A file of macros that a path leads up to. A whole document is somebody's work, and is none.
    fn above(&self, name: &str) -> Option<Result<Source>> {
        let levels = name.split('/').take_while(|it| *it == "..").count();
        let is_of_macros = |name: &str| [".tex", ".sty", ".cls"].iter().any(|it| name.ends_with(it));
        if !self.looks_above || !(1..=MOST_LEVELS).contains(&levels) || !is_of_macros(name) {
            return None;
        }
        let is_document =
            |it: &Source| it.text().lines().any(|line| line.trim_start().starts_with("\\begin{document}"));
        let source = self.done.sources[0].within(levels, name)?.ok()?;
        (is_of_macros(source.name()) && !is_document(&source)).then_some(Ok(source))
    }

    fn include(&mut self, source: Result<Source>, origin: Origin) -> Result<()> {
        let span = self.done.span(origin);
        if self.done.sources.len() > MOST_FILES {
            return Err(Error::limit(format!("files are included past the limit of {MOST_FILES}")).at(span));
        }
        let source: Source = source.map_err(|error| error.at(span))?;
        let is_defined = |command: &str| {
            ["\\def", "\\def ", "\\newcommand"]
                .iter()
                .any(|it| source.text().contains(&format!("{it}\\{command}")))
        };
        if let Some((_, package)) = COPIES.iter().find(|it| is_defined(it.0)) {
            return self.use_package(package, origin);
        }
        self.spend(source.text().len(), origin)?;
        let file = self.done.sources.len() as u16;
        self.input.extend(tokenize(source.text(), 0..source.text().len(), file).into_iter().rev());
        self.done.sources.push(source);
        Ok(())
    }
}
