//! Reading inputs, and writing an output whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::draft::{Draft, folder_of};
use crate::api::{Error, ErrorKind, Language, Result, Roster, Source};

const BUFFER: usize = 64 << 10;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What the path of an output leads to.
enum Target {
    StandardOutput,
    /// A device, a pipe or a file that the caller has open, none of which can be replaced.
    Stream,
    File(PathBuf),
}

impl Target {
    /// Follows links one by one, since the last may lead to no file yet.
    fn of(path: &Path) -> io::Result<Target> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|it| path == Path::new(it)) {
                return Ok(Target::StandardOutput);
            }
            let is_open = ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|it| path.starts_with(it));
            match path.read_link() {
                _ if is_open => return Ok(Target::Stream),
                Ok(next) => path = folder_of(&path).join(next),
                Err(_) if path.metadata().is_ok_and(|it| !it.is_file()) => return Ok(Target::Stream),
                Err(_) => return Ok(Target::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

/// A file, or standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Source> {
    if path == Path::new("-") { Source::read("<stdin>", io::stdin().lock()) } else { Source::open(path) }
}

pub(super) fn read_roster(path: &Path) -> Result<Roster> {
    match Source::open(path) {
        Ok(source) => {
            super::terminal::warn_of_encoding(&source);
            Roster::read(&source)
        }
        Err(error) if path.is_file() => Err(error.with_help("save the roster as CSV")),
        Err(error) => Err(error),
    }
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
    let path = path.unwrap_or(Path::new("-"));
    let is_target = |input: &Path| {
        input.canonicalize().is_ok_and(|it| path.canonicalize().is_ok_and(|target| it == target))
    };
    if path != Path::new("-") && inputs.iter().filter_map(|input| input.path()).any(is_target) {
        return Err(Error::new(
            ErrorKind::Input,
            format!("{} is an input, so it is not overwritten", path.display()),
        )
        .with_help("give -o another name"));
    }
    let cannot = |cause| cannot_write(path, &cause);
    match Target::of(path).map_err(cannot)? {
        Target::StandardOutput => match buffered(io::stdout().lock(), content) {
            Err(error) if error.kind() == ErrorKind::Output(io::ErrorKind::BrokenPipe) => Ok(()),
            outcome => outcome,
        },
        Target::Stream => {
            buffered(std::fs::OpenOptions::new().append(true).open(path).map_err(cannot)?, content)
        }
        Target::File(target) => {
            let draft = Draft::of(target).map_err(cannot)?;
            buffered(&draft.file, content)?;
            draft.publish().map_err(cannot)
        }
    }
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    let failed = |why: &str| {
        Error::new(ErrorKind::Output(cause.kind()), format!("cannot write {}: {why}", path.display()))
    };
    let folder = folder_of(path);
    match cause.kind() {
        io::ErrorKind::NotFound if !folder.exists() => {
            failed(&format!("there is no folder {}", folder.display())).with_help("make the folder first")
        }
        io::ErrorKind::IsADirectory => failed("it is a folder").with_help("name a file in it"),
        io::ErrorKind::Other => failed(&cause.to_string()),
        // The cause's own text would name the draft.
        kind => failed(&kind.to_string()),
    }
}

fn buffered(out: impl Write, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, out);
    content(&mut out)?;
    Ok(out.flush()?)
}
