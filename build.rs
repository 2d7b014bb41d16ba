//! Takes two fonts out of `typst-assets`, which would otherwise put all its 17 into the program, and
//! links the command so that it starts sooner.

use std::path::PathBuf;

use ttf_parser::{Face, name_id};

fn has_name(font: &[u8], wanted: &str) -> bool {
    let Ok(face) = Face::parse(font, 0) else { return false };
    let mut names = face.names().into_iter().filter(|it| it.name_id == name_id::POST_SCRIPT_NAME);
    names.any(|it| it.to_string().as_deref() == Some(wanted))
}

/// The tables of symbols and entities hold 24,000 pointers. At a fixed address, no run has to patch
/// them, which is a tenth of a short one. The libraries, the heap and the stack still move.
fn link_at_fixed_address() {
    let is_static = std::env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|it| it.contains("crt-static"));
    if std::env::var("TARGET").is_ok_and(|it| it == "x86_64-unknown-linux-gnu") && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    link_at_fixed_address();
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?);
    for name in ["NewCMMath-Regular", "NewCM10-Italic"] {
        let font = typst_assets::fonts().find(|it| has_name(it, name));
        std::fs::write(
            folder.join(format!("{name}.otf")),
            font.ok_or(format!("typst-assets lacks {name}"))?,
        )?;
    }
    Ok(())
}
