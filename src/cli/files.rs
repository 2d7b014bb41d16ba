//! Reading inputs, and writing an output whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::api::{Error, ErrorKind, Language, Result, Source};

const BUFFER: usize = 64 << 10;

/// A file, or standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Source> {
    if path == Path::new("-") { Source::read("<stdin>", io::stdin().lock()) } else { Source::open(path) }
}

/// A language's rule files, and some other inputs.
pub(super) fn inputs<'a>(
    language: &'a Language,
    others: impl IntoIterator<Item = &'a Source>,
) -> Vec<&'a Source> {
    let mut inputs: Vec<_> = language.sources().iter().chain(others).collect();
    inputs.dedup_by_key(|source| source.path().map(Path::to_owned));
    inputs
}

/// Writes to a file, or else to standard output, where a reader that has left is no error.
/// None of `inputs` is ever overwritten.
pub(super) fn write(
    path: Option<&Path>,
    inputs: &[&Source],
    content: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let Some(path) = path.filter(|&path| path != Path::new("-")) else {
        return match buffered(io::stdout().lock(), content) {
            Err(error) if error.kind() == ErrorKind::Output(io::ErrorKind::BrokenPipe) => Ok(()),
            outcome => outcome,
        };
    };
    let is_target = |input: &Path| {
        input.canonicalize().is_ok_and(|it| path.canonicalize().is_ok_and(|target| it == target))
    };
    if inputs.iter().filter_map(|input| input.path()).any(is_target) {
        return Err(Error::new(
            ErrorKind::Input,
            format!("{} is an input, so it is not overwritten", path.display()),
        )
        .with_help("give -o another name"));
    }
    let cannot = |cause: io::Error| {
        Error::new(
            ErrorKind::Output(cause.kind()),
            format!("cannot write {}: {}", path.display(), io::Error::from(cause.kind())),
        )
    };
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe cannot be replaced.
        return buffered(std::fs::OpenOptions::new().write(true).open(path).map_err(cannot)?, content);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand, so that a new file gets the usual permissions rather than private ones.
    let draft = tempfile::Builder::new()
        .prefix(".derivant")
        .make_in(folder, |name| std::fs::File::create_new(name))
        .map_err(cannot)?;
    buffered(draft.as_file(), content)?;
    existing.map_or(Ok(()), |it| draft.as_file().set_permissions(it.permissions())).map_err(cannot)?;
    draft.persist(&target).map(drop).map_err(|failure| cannot(failure.error))
}

fn buffered(out: impl Write, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    content(&mut out)?;
    Ok(out.flush()?)
}
