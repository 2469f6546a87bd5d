//! Copies the manual's pages for `doctests.rs`.
//!
//! `lexicon!` takes a path from `Cargo.toml`. The pages give paths from the repository's root, as
//! a reader would write them, and this package is two folders below it.

use std::path::PathBuf;
use std::{env, fs, io};

const PAGES: &str = "../../docs";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={PAGES}");
    let copies = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    for entry in fs::read_dir(PAGES)? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "md") {
            let page = fs::read_to_string(entry.path())?;
            let copy = page.replace("lexicon!(\"", "lexicon!(\"../../");
            fs::write(copies.join(entry.file_name()), copy)?;
        }
    }
    Ok(())
}
