//! `import` and `include`. Of the packages, only curryst is known.

use std::rc::Rc;

use typst_syntax::ast::{self, Expr};

use super::content::{Content, Refusal};
use super::evaluate::{Evaluator, Frame};
use super::value::{Module, Scope, Value};
use super::{curryst, missing_file, stacked};
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::Result;
use crate::proof::latex::Origin;

impl<'a> Evaluator<'a, '_> {
    /// What a file shows, and what it defines.
    pub fn file(&mut self, file: u16) -> Result<(Content, Scope<'a>)> {
        let own = Frame { scopes: vec![Scope::default()], ..Frame::default() };
        let outside = std::mem::replace(&mut self.frame, own);
        self.open_files.push(file);
        let content = self.files.markup(file).map_or(Ok(Content::default()), |it| self.markup(it))?;
        self.open_files.pop();
        Ok((content, std::mem::replace(&mut self.frame, outside).scopes.pop().unwrap_or_default()))
    }

    pub fn include(&mut self, include: ast::ModuleInclude<'a>, origin: Origin) -> Result<Value<'a>> {
        let Expr::Str(path) = include.source() else {
            return Ok(Value::refused("include", Refusal::Computed("include"), origin));
        };
        let refusal =
            match self.files.at_path(origin.file, &path.get()).filter(|&it| !self.files.is_above(it)) {
                None => Refusal::MissingFile(path.get().as_str().into()),
                Some(file) if self.open_files.contains(&file) => {
                    Refusal::Malformed("this file includes itself")
                }
                Some(file) => return Ok(Value::Content(self.file(file)?.0.paragraph(origin))),
            };
        Ok(Value::refused("include", refusal, origin))
    }

    pub fn import(&mut self, import: ast::ModuleImport<'a>, origin: Origin) -> Result<()> {
        let module = match import.source() {
            Expr::Str(path) => self.module(&path.get(), origin)?,
            source => self.value(source)?,
        };
        if let Some(name) = import.new_name() {
            self.define(name.as_str(), module.clone());
        }
        match (import.imports(), &module) {
            (Some(ast::Imports::Items(items)), _) => {
                for item in items.iter() {
                    let value = item
                        .path()
                        .iter()
                        .try_fold(module.clone(), |it, name| self.field(it, &name, origin))?;
                    self.spend(value.extent().size, origin)?;
                    self.define(item.bound_name().as_str(), value);
                }
            }
            (Some(ast::Imports::Wildcard), Value::Module(Module::Defined(names))) => {
                self.spend(names.len(), origin)?;
                self.frame.scopes.last_mut().into_iter().for_each(|it| it.extend(Scope::clone(names)));
            }
            (None, _) if import.new_name().is_none() => {
                if let Some(name) = bare_name(import) {
                    self.define(name, module);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn module(&mut self, path: &str, origin: Origin) -> Result<Value<'a>> {
        let names = if path.starts_with('@') {
            curryst::package(path).map(Rc::new)
        } else if let Some(file) = self.files.at_path(origin.file, path) {
            if !self.modules.contains_key(&file) && !self.open_files.contains(&file) {
                let mut names = self.file(file)?.1;
                stacked::recognise(&mut names);
                self.modules.insert(file, Rc::new(names));
            }
            self.modules.get(&file).cloned()
        } else {
            // It shows nothing, and any name from it is refused where it matters.
            let error = missing_file(path, self.files.span(origin));
            self.notes.push(Diagnostic { severity: Severity::Note, ..error.diagnostic().clone() });
            None
        };
        Ok(names.map_or_else(|| Value::unknown("import", origin), |it| Value::Module(Module::Defined(it))))
    }
}

/// The name that an import with no list and no `as` defines.
fn bare_name(import: ast::ModuleImport<'_>) -> Option<&str> {
    let name = import.bare_name().ok()?;
    let written = match import.source() {
        Expr::FieldAccess(it) => it.field().as_str(),
        source => ast::AstNode::to_untyped(source).leaf_text(),
    };
    written.find(name.as_str()).map(|at| &written[at..at + name.len()])
}
