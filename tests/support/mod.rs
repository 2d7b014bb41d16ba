//! Running the binary and outside tools, for every test file.
#![allow(dead_code, unused_macros, unused_imports, reason = "each test file uses some of these")]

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

/// Runs a command with this as `mine.rules`.
pub fn with_rules(rules: &str, arguments: &[&str]) -> Done {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.rules"), rules).unwrap();
    run_in(folder.path(), &[arguments, &["-l", "mine.rules"]].concat(), "")
}

/// The standard output of a run that must succeed.
pub fn output(arguments: &[&str]) -> String {
    let done = run(arguments, "");
    assert_eq!(done.status, 0, "{arguments:?}\n{}", done.err);
    done.out
}

/// Whether an outside tool is installed. A test skips without it, except in CI.
pub fn has(tool: &str) -> bool {
    is_installed(
        tool,
        Command::new(tool).arg("--version").stdin(std::process::Stdio::null()).output().is_ok(),
    )
}

/// The same for a library, which this command loads.
pub fn has_library(name: &str, command: &[&str]) -> bool {
    is_installed(
        name,
        Command::new(command[0]).args(&command[1..]).output().is_ok_and(|it| it.status.success()),
    )
}

fn is_installed(tool: &str, is_found: bool) -> bool {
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

pub fn derive(language: &str, program: &str, options: &[&str]) -> String {
    output(&[&["derive", "-l", language, "-e", program], options].concat())
}

/// The standard output of an outside tool, which must succeed.
pub fn tool(folder: &Path, name: &str, arguments: &[&str]) -> String {
    let done = Command::new(name).current_dir(folder).args(arguments).output().unwrap();
    let out = String::from_utf8_lossy(&done.stdout).into_owned();
    assert!(done.status.success(), "{name}: {out}{}", String::from_utf8_lossy(&done.stderr));
    out
}

pub fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

pub const PACKAGES: [&str; 5] = ["bussproofs", "ebproof", "mathpartir", "proof", "frac"];
/// Programs of JavaScripty that need names, cuts and breaks, and whose text needs escapes.
pub const RECURSIVE: &str = "const f = function f(n) { return n <= 1 ? 1 : n * f(n - 1) }; f(2)";
pub const AWKWARD: &str = r#""a  #$%&_{}^~\\ ] !` <b> -- λ é 日" + "\"""#;

/// A test for each bundled language, which calls the function with the language's name.
macro_rules! for_each_language {
    ($function:ident) => {
        support::for_each_language!($function:
            ruse arith arith_wrong uae expr el el_error javascripty imp imp_plus stlc stlc_plus closures lambda r#while while_plus hm logic
            tapl tapl_plus tapl_ref tapl_sub system_f copl_nat
            copl_comparenat1 copl_comparenat2 copl_comparenat3 copl_evalnatexp copl_reducenatexp
            copl_evalml1 copl_evalml1err copl_evalml2 copl_evalml3 copl_namelessml3
            copl_evalnamelessml3 copl_evalml4 copl_evalml5 copl_typingml4 copl_polytypingml4
            copl_evalcontml1 copl_evalcontml4 copl_evalrefml3);
    };
    ($function:ident: $($language:ident)*) => {
        $(
            #[test]
            fn $language() {
                $function(&stringify!($language).replace("r#", "").replace('_', "-"));
            }
        )*

        #[test]
        fn every_language_is_a_test() {
            assert_eq!(derivant::Language::bundled_names().count(), [$(stringify!($language)),*].len());
        }
    };
}
pub(crate) use for_each_language;

/// What `check --json` says of one proof.
pub fn checked(language: &str, proof: &str, options: &[&str]) -> serde_json::Value {
    let done = run(&[&["check", "--json", "-l", language, "-"], options].concat(), proof);
    let report: serde_json::Value =
        serde_json::from_str(&done.out).unwrap_or_else(|_| panic!("{}", done.err));
    report["files"][0].clone()
}

#[track_caller]
pub fn assert_valid(language: &str, proof: &str, options: &[&str]) {
    let report = checked(language, proof, options);
    assert_eq!(report["verdict"], "valid", "{proof}\n{report:#}");
}

/// The proof gets this verdict, and a finding whose message holds `reason`.
#[track_caller]
pub fn assert_verdict(verdict: &str, language: &str, proof: &str, options: &[&str], reason: &str) {
    let report = checked(language, proof, options);
    let findings = report["findings"].as_array().unwrap();
    let has_reason = findings.iter().any(|it| it["message"].as_str().unwrap().contains(reason));
    assert!(report["verdict"] == verdict && has_reason, "wanted {verdict}: {reason}\n{proof}\n{report:#}");
}

#[track_caller]
pub fn assert_invalid(language: &str, proof: &str, options: &[&str], reason: &str) {
    assert_verdict("invalid", language, proof, options, reason);
}

/// `DERIVANT_SEED=7 cargo test` tries other programs.
pub fn seed() -> u64 {
    std::env::var("DERIVANT_SEED").map_or(1, |seed| seed.parse().unwrap())
}

pub fn written(write: impl FnOnce(&mut Vec<u8>) -> derivant::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
