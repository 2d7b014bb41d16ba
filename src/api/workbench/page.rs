//! The files of the workbench's page.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use askama::Template;
use serde::Serialize;

use super::Workbench;
use crate::api::bundled::LANGUAGES;
use crate::api::{Language, Result};
use crate::render::{Font, json_in_html};

macro_rules! embedded {
    ($($path:literal)*) => {
        &[$(($path, include_bytes!(concat!("../../../templates/", $path)) as &[u8]),)*]
    };
}

const EMBEDDED: &[(&str, &[u8])] = embedded! {
    "page/colours.css" "page/trees.css" "page/elements.js" "page/figure.js" "page/formulas.js"
    "page/sections.js" "page/theme.js" "page/trees.js"
    "workbench/icon.svg" "workbench/workbench.css" "workbench/editor.css" "workbench/check.js"
    "workbench/coach.js" "workbench/derive.js" "workbench/editor.js" "workbench/engine.js"
    "workbench/exports.js" "workbench/files.js" "workbench/languages.js" "workbench/link.js"
    "workbench/main.js" "workbench/messages.js" "workbench/proof-trees.js" "workbench/rules.js"
    "workbench/state.js" "workbench/symbols.js" "workbench/tabs.js" "workbench/wasm.js" "workbench/worker.js"
};

const MEDIA_TYPES: [(&str, &str); 6] = [
    (".html", "text/html; charset=utf-8"),
    (".css", "text/css; charset=utf-8"),
    (".js", "text/javascript; charset=utf-8"),
    (".svg", "image/svg+xml"),
    (".otf", "font/otf"),
    (".wasm", "application/wasm"),
];

/// What the workbench's page is to have. It asks for nothing but its own files.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WorkbenchPage {
    /// The paths of rule files to offer, or the names of bundled languages. The first is selected.
    pub languages: Vec<String>,
    /// [`Workbench`] as WebAssembly. Without it, the page posts each request to `answer`, beside itself.
    pub engine: Option<Vec<u8>>,
}

/// One file of the workbench's page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PageFile {
    /// From the page's folder, with `/`. The page itself is `index.html`.
    pub path: &'static str,
    /// For the header `Content-Type`.
    pub media_type: &'static str,
    /// What it holds.
    pub bytes: Cow<'static, [u8]>,
}

#[derive(Template)]
#[template(path = "workbench/index.html")]
struct Index {
    groups: Vec<Group>,
    setup: String,
}

struct Group {
    origin: &'static str,
    names: Vec<String>,
}

#[derive(Default, Serialize)]
struct Setup {
    has_engine: bool,
    largest_request: usize,
    language: Option<String>,
    files: BTreeMap<String, String>,
}

impl WorkbenchPage {
    /// An `Err` means that one of its languages cannot be loaded.
    pub fn files(self) -> Result<Vec<PageFile>> {
        let index = self.index()?.render().map_err(std::io::Error::other)?;
        let fonts = [("fonts/regular.otf", Font::Math.data()), ("fonts/italic.otf", Font::Italic.data())];
        let fixed = EMBEDDED.iter().copied().chain(fonts).map(|(path, bytes)| (path, Cow::Borrowed(bytes)));
        let made =
            [("index.html", index.into_bytes())].into_iter().chain(self.engine.map(|it| ("engine.wasm", it)));
        let file = |(path, bytes): (&'static str, _)| {
            let media_type = MEDIA_TYPES.iter().find(|it| path.ends_with(it.0)).map_or("", |it| it.1);
            PageFile { path, media_type, bytes }
        };
        Ok(made.map(|(path, bytes)| (path, Cow::Owned(bytes))).chain(fixed).map(file).collect())
    }

    fn index(&self) -> Result<Index> {
        let mut setup = Setup {
            has_engine: self.engine.is_some(),
            largest_request: Workbench::LARGEST_REQUEST,
            ..Setup::default()
        };
        let mut own = Group { origin: "This course", names: Vec::new() };
        for given in &self.languages {
            let language = Language::load(given)?;
            let paths = language.sources().iter().filter_map(|it| Some((it.path()?, it.text())));
            // A page that is published does not say where its files were.
            let folder = Path::new(given).parent().filter(|_| setup.has_engine).unwrap_or(Path::new(""));
            let mut names = Vec::new();
            for (path, text) in paths {
                let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
                setup.files.insert(name.clone(), text.to_owned());
                names.push(name);
            }
            own.names.extend(names.first().cloned());
            setup.language.get_or_insert(names.first().map_or(language.name(), String::as_str).to_owned());
        }
        let bundled = LANGUAGES.chunk_by(|one, next| one.origin == next.origin).map(|group| Group {
            origin: group[0].origin,
            names: group.iter().map(|it| it.name.to_owned()).collect(),
        });
        let groups = std::iter::once(own).filter(|it| !it.names.is_empty()).chain(bundled).collect();
        Ok(Index { groups, setup: json_in_html(&setup)? })
    }
}
