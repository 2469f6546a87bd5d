//! For build scripts: finds the third-party corpus. `.ci/corpus` has the same rule, for shell scripts.

use std::env;
use std::path::{Path, PathBuf};

/// Finds the corpus, and gives its path to the package's code as `env!("LEXICON_CORPUS")`.
///
/// The variable `LEXICON_CORPUS` names it, in full or from the root of the project. If that is not
/// set, it is where `fetch-corpus` puts it, or else in `shared` beside the project.
pub fn export() -> PathBuf {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap());
    let is_project = |folder: &&Path| folder.join("conformance/fetch-corpus").exists();
    let project = package.ancestors().find(is_project).expect("the package is in the project");

    let candidates = match env::var_os("LEXICON_CORPUS") {
        Some(setting) if !setting.is_empty() => vec![project.join(setting)],
        _ => vec![project.join("conformance/corpus"), project.with_file_name("shared/corpus")],
    };
    let Some(corpus) = candidates.iter().find(|folder| folder.join("official").is_dir()) else {
        panic!(
            "no corpus is in {candidates:?}: run conformance/fetch-corpus, or set LEXICON_CORPUS"
        );
    };

    println!("cargo::rerun-if-env-changed=LEXICON_CORPUS");
    println!("cargo::rerun-if-changed={}", corpus.display());
    println!("cargo::rustc-env=LEXICON_CORPUS={}", corpus.display());
    corpus.clone()
}
