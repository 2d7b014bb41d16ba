//! Takes two fonts out of `typst-assets`, which would otherwise put all its 17 into the program.

use std::path::PathBuf;

use ttf_parser::{Face, name_id};

fn has_name(font: &[u8], wanted: &str) -> bool {
    let Ok(face) = Face::parse(font, 0) else { return false };
    let mut names = face.names().into_iter().filter(|it| it.name_id == name_id::POST_SCRIPT_NAME);
    names.any(|it| it.to_string().as_deref() == Some(wanted))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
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
