//! Running the binary and outside tools, for every test file.
#![allow(dead_code, reason = "each test file uses some of these")]

use std::path::Path;
use std::process::Command;

pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs `derivant` in a folder, with this on standard input.
pub fn run_in(folder: &Path, arguments: &[&str], input: &str) -> Done {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_derivant"));
    let output = command.current_dir(folder).args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Done { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

pub fn run(arguments: &[&str], input: &str) -> Done {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input)
}

/// The standard output of a run that must succeed.
pub fn output(arguments: &[&str]) -> String {
    let done = run(arguments, "");
    assert_eq!(done.status, 0, "{arguments:?}\n{}", done.err);
    done.out
}

/// Whether an outside tool is installed. A test skips without it, except in CI.
pub fn has(tool: &str) -> bool {
    let is_found = Command::new(tool).arg("--version").stdin(std::process::Stdio::null()).output().is_ok();
    assert!(is_found || std::env::var_os("CI").is_none(), "{tool} is needed in CI");
    if !is_found {
        // Written past the test harness, which would hide it for a test that passes.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: {tool} is not installed\n").as_bytes(),
        )
        .unwrap();
    }
    is_found
}
