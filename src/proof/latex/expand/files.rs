//! Following the files that a proof includes, and where its document begins and ends.

use std::path::Path;

use super::{Expander, made};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::{Error, Result, shortened};
use crate::base::source::Source;
use crate::proof::latex::tokens::{Kind, Origin, Token, spelled, tokenize};
use crate::proof::latex::{commands, taylor};

const MOST_FILES: usize = 200;
/// A command that only a known package defines. A copy of one, under any name, is not read.
const COPIES: [(&str, &str); 5] = [
    ("justifies", "prooftree"),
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
                for name in spelled(&self.argument()).split(',').map(str::trim) {
                    self.use_package(name, token.origin)?;
                    if name == "semantic" {
                        self.shorthands.load(&options);
                    }
                    if !commands::PACKAGES.contains(&name) {
                        self.include(&format!("{name}.sty"), token.origin)?;
                    }
                }
            }
            "documentclass" | "LoadClass" | "LoadClassWithOptions" => {
                self.optional();
                let name = spelled(&self.argument());
                let origin = self.call_from(token.origin);
                if self.is_in_class {
                    self.include(&format!("{name}.cls"), origin)?;
                } else {
                    self.class(&name, origin)?;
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

    /// Takes the definitions and packages of a class in the proof's own folder. The rest of it lays
    /// out pages, in more of TeX than is known here.
    fn class(&mut self, name: &str, origin: Origin) -> Result<()> {
        let (unread, missing) = (self.done.unread.len(), self.missing.len());
        let conditionals = self.conditionals.depth();
        self.is_in_class = true;
        let (result, _) = self.reading(Vec::new(), |this| {
            this.include(&format!("{name}.cls"), origin)?;
            while let Some(token) = this.input.pop() {
                this.latest = token.origin;
                if !this.definition(&token) && !this.conditional(&token) && !this.shorthand(&token)? {
                    this.file_command(&token)?;
                }
            }
            Ok(())
        });
        self.is_in_class = false;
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
        if !self.include(&format!("{name}.tex"), origin)? && !self.include(name, origin)? {
            let title = format!("`{}` is not in the proof's own folder, so it is not read", shortened(name));
            self.missing.push(Error::input(title).with_code(Code::MissingFile).at(self.done.span(origin)));
        }
        Ok(())
    }

    /// Whether the file is there. One outside the proof's own folder is never opened.
    fn include(&mut self, name: &str, origin: Origin) -> Result<bool> {
        let span = self.done.span(origin);
        let Some(source) = self.done.sources[0].within_its_folder(name) else { return Ok(false) };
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
            self.use_package(package, origin)?;
            return Ok(true);
        }
        self.spend(source.text().len(), origin)?;
        let file = self.done.sources.len() as u16;
        self.input.extend(tokenize(source.text(), 0..source.text().len(), file).into_iter().rev());
        self.done.sources.push(source);
        Ok(true)
    }
}
