//! The document that includes a chapter, and so defines the macros that the chapter uses.

use std::path::Path;

use crate::base::files::FileKind;
use crate::base::source::Source;

const INCLUDING: [&str; 3] = ["\\input", "\\include", "\\subfile"];
/// Of all the files that are looked through.
const MOST_BYTES: u64 = 2 << 20;

/// The nearest one, in the chapter's own folder or up to so many levels above it.
pub(super) fn of(chapter: &Source, levels: usize) -> Option<Source> {
    let is_whole = chapter.text().contains("\\documentclass") && !chapter.text().contains("]{subfiles}");
    if is_whole || !chapter.has_extension("tex") {
        return None;
    }
    let own = chapter.location()?.canonical().ok()?;
    let mut bytes = 0;
    for folder in own.path.ancestors().skip(1).take(levels + 1) {
        let name = own.path.strip_prefix(folder).ok()?;
        let mut paths = own.files.list(folder).unwrap_or_default();
        paths.retain(|it| it.extension().is_some_and(|it| it == "tex") && *it != own.path);
        paths.sort();
        for file in paths.into_iter().map(|it| own.at(it)) {
            let Some(FileKind::File(length)) = file.kind() else { continue };
            if bytes + length > MOST_BYTES {
                continue;
            }
            bytes += length;
            let Ok(document) = Source::open_at(file) else { continue };
            let body = document.text().split_once("\\begin{document}").map_or("", |it| it.1);
            let mut lines = body.lines().filter_map(|line| line.split('%').next());
            if lines.any(|line| includes(line, name)) {
                return Some(document);
            }
        }
    }
    None
}

fn includes(line: &str, file: &Path) -> bool {
    // Some give each chapter a folder of its name, and include it by a macro of their own.
    if let (Some(folder), Some(stem)) = (file.parent(), file.file_stem())
        && folder == stem
        && line.trim_end().ends_with(&format!("{{{}}}", stem.display()))
    {
        return true;
    }
    let mut arguments = INCLUDING.iter().flat_map(|command| line.split(command).skip(1));
    arguments.any(|rest| {
        let name = match rest.trim_start().strip_prefix('{') {
            Some(rest) => rest.split('}').next(),
            None => rest.split_whitespace().next(),
        };
        let name = name.unwrap_or_default().trim().trim_start_matches("./");
        Path::new(&format!("{}.tex", name.trim_end_matches(".tex"))) == file
    })
}
