//! The syntax trees of a proof and of the files that it imports or includes, and where each node is.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use typst_syntax::{SyntaxKind, SyntaxNode, ast};

use crate::base::code::Code;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::with_stack;
use crate::proof::latex::{MOST_LEVELS, Origin};

const MOST_FILES: usize = 200;
/// Of all the files together.
const MOST_BYTES: usize = 2 << 20;
/// The parser limits brackets, but not a chain such as `a / b / c`.
const DEEPEST: usize = 2_000;
/// Each byte can add a level to such a chain, and a tree is dropped by recursion.
const STACK_PER_BYTE: usize = 512;
const PARSER_STACK: usize = 16 << 20;
/// After so many in one file, the rest are most likely caused by those.
const MOST_SYNTAX_ERRORS: usize = 10;

struct File {
    source: Source,
    /// From the proof's own folder.
    folder: PathBuf,
    /// In a box, since a node is known by its address.
    root: Box<SyntaxNode>,
    errors: Vec<Error>,
}

#[derive(Default)]
pub(super) struct Files {
    files: Vec<File>,
    origins: FxHashMap<*const SyntaxNode, Origin>,
    /// The file that a path leads to, from the file that it is written in.
    paths: FxHashMap<(u16, String), u16>,
    /// Those outside the proof's own folder.
    above: Vec<u16>,
}

impl Files {
    /// With `looks_above`, a path may start with `../`.
    pub fn load(proof: &Source, looks_above: bool) -> Result<Files> {
        let mut files = Files::default();
        let mut pending = files.add(proof.clone(), PathBuf::new())?;
        while let Some((name, origin)) = pending.pop() {
            let path = match name.strip_prefix('/') {
                Some(from_root) => PathBuf::from(from_root),
                None => files.files[usize::from(origin.file)].folder.join(&name),
            };
            let written = path.to_string_lossy();
            let own = proof.within_its_folder(&written);
            let is_above = own.is_none();
            let may_be_above = looks_above && written.ends_with(".typ");
            let above = || (1..=MOST_LEVELS).find_map(|levels| proof.within(levels, &written));
            let Some(source) = own.or_else(|| may_be_above.then(above)?) else { continue };
            let source = source.map_err(|error| error.at(files.span(origin)))?;
            let known = files.files.iter().position(|it| it.source.path() == source.path());
            files.paths.insert((origin.file, name), known.unwrap_or(files.files.len()) as u16);
            if known.is_none() {
                if is_above {
                    files.above.push(files.files.len() as u16);
                }
                let folder = path.parent().unwrap_or(Path::new("")).to_owned();
                pending.extend(files.add(source, folder).map_err(|error| error.or_at(files.span(origin)))?);
            }
        }
        Ok(files)
    }

    /// Parses a file, and gives the paths that it imports or includes.
    fn add(&mut self, source: Source, folder: PathBuf) -> Result<Vec<(String, Origin)>> {
        let length = source.text().len();
        if self.files.len() > MOST_FILES || self.bytes() + length > MOST_BYTES {
            let limit = format!("{MOST_FILES} files or {} MiB", MOST_BYTES >> 20);
            return Err(Error::limit(format!("the Typst is past the limit of {limit}")));
        }
        let stack = PARSER_STACK + STACK_PER_BYTE * length;
        with_stack(stack, stack, || {
            let root = Box::new(typst_syntax::parse(source.text()));
            let mut file = File { source, folder, root, errors: Vec::new() };
            let paths = self.locate(&mut file)?;
            self.files.push(file);
            Ok(paths)
        })
    }

    fn locate(&mut self, file: &mut File) -> Result<Vec<(String, Origin)>> {
        let mut paths = Vec::new();
        let mut pending = vec![(&*file.root, 0, 0)];
        while let Some((node, start, depth)) = pending.pop() {
            let mut end = start + node.len();
            let origin = Origin { file: self.files.len() as u16, start: start as u32, end: end as u32 };
            self.origins.insert(node, origin);
            if depth > DEEPEST {
                let error = Error::limit(format!("this nests past the limit of {DEEPEST}"));
                return Err(error.at(file.source.span(origin.bytes())));
            } else if node.kind() == SyntaxKind::Error && file.errors.len() < MOST_SYNTAX_ERRORS {
                let error = Error::input("cannot read this Typst").with_code(Code::Syntax);
                let cause = node.errors_and_warnings().0.pop().map(|it| it.message).unwrap_or_default();
                file.errors.push(error.at(file.source.span(origin.bytes())).with_label(cause));
            }
            let imported = node.cast().map(ast::ModuleImport::source);
            if let Some(ast::Expr::Str(path)) = imported.or(node.cast().map(ast::ModuleInclude::source)) {
                paths.push((path.get().into(), origin));
            }
            for child in node.children().rev() {
                end -= child.len();
                pending.push((child, end, depth + 1));
            }
        }
        Ok(paths)
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|it| it.source.text().len()).sum()
    }

    pub fn markup(&self, file: u16) -> Option<ast::Markup<'_>> {
        self.files[usize::from(file)].root.cast()
    }

    pub fn at_path(&self, from: u16, path: &str) -> Option<u16> {
        self.paths.get(&(from, path.to_owned())).copied()
    }

    /// Such a file gives its definitions, and no work.
    pub fn is_above(&self, file: u16) -> bool {
        self.above.contains(&file)
    }

    /// What stands in for a part that a syntax error left out is nowhere.
    pub fn origin(&self, node: &SyntaxNode) -> Origin {
        self.origins.get(&std::ptr::from_ref(node)).copied().unwrap_or_default()
    }

    pub fn span(&self, origin: Origin) -> Span {
        self.files[usize::from(origin.file)].source.span(origin.bytes())
    }

    pub fn sources(&self) -> Vec<Source> {
        self.files.iter().map(|it| it.source.clone()).collect()
    }

    pub fn syntax_errors(&self) -> impl Iterator<Item = Error> {
        self.files.iter().flat_map(|it| it.errors.iter().cloned())
    }
}
