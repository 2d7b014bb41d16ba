//! `cargo site`: the workbench as a folder of static files.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use clap::Parser;
use derivant::WorkbenchPage;

const TARGET: &str = "wasm32-unknown-unknown";
const PROFILE: &str = "engine";
/// Debian's `rust-web-src`, and the linker of `lld-22`.
const DEBIAN_PARTS: [&str; 2] = ["/usr/lib/rustlib/src/rust/library", "/usr/bin/wasm-ld-22"];

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Build the workbench as static files, for any web host
#[derive(Parser)]
#[command(name = "cargo site")]
struct Arguments {
    /// Where to put the files; others that are there stay
    folder: PathBuf,
    /// A rule file to offer, or a bundled language to select; may be repeated
    #[arg(short, long = "language", value_name = "NAME|FILE")]
    languages: Vec<String>,
}

fn has_target() -> bool {
    let asked = Command::new("rustc").args(["--print", "target-libdir", "--target", TARGET]).output();
    asked.is_ok_and(|it| Path::new(String::from_utf8_lossy(&it.stdout).trim()).is_dir())
}

/// A `cargo build` that can make WebAssembly. Debian's has to compile the standard library first.
fn builder() -> Outcome<Command> {
    if has_target() {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.arg("build");
        return Ok(cargo);
    }
    if !DEBIAN_PARTS.iter().all(|it| Path::new(it).exists()) {
        return Err(format!(
            "this Rust cannot build for {TARGET}\nhelp: run `rustup target add {TARGET}`, \
             or on Debian install rustc-web, cargo-web, rust-web-src and lld-22"
        )
        .into());
    }
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.args(["build", "-Zbuild-std=std,panic_abort"]);
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1").env_remove("LD_LIBRARY_PATH");
    cargo.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_PARTS[1]);
    Ok(cargo)
}

fn engine() -> Outcome<Vec<u8>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Apart from the usual build, whose compiler may be another.
    let built = own.join("../target/engine");
    let mut cargo = builder()?;
    cargo.args([
        "--locked",
        "--lib",
        "--package",
        env!("CARGO_PKG_NAME"),
        "--target",
        TARGET,
        "--profile",
        PROFILE,
    ]);
    if !cargo.arg("--target-dir").arg(&built).current_dir(own).status()?.success() {
        return Err("the engine did not build".into());
    }
    Ok(fs::read(built.join(TARGET).join(PROFILE).join("engine.wasm"))?)
}

fn build(Arguments { folder, languages }: Arguments) -> Outcome {
    let mut page = WorkbenchPage::default();
    page.languages = languages;
    // A mistake in a rule file is told before the long build.
    page.clone().files()?;
    page.engine = Some(engine()?);
    for file in page.files()? {
        let path = folder.join(file.path);
        let written =
            fs::create_dir_all(path.parent().unwrap_or(&folder)).and_then(|()| fs::write(&path, &file.bytes));
        written.map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
    }
    println!("The workbench is in {}. Put that folder on any web host.", folder.display());
    Ok(())
}

fn main() -> ExitCode {
    match build(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", error.to_string().trim_start_matches("error: "));
            ExitCode::from(2)
        }
    }
}
