//! Saying that Cargo will not notice a new schema file, unless a build script watches its folder.

use std::fs;
use std::path::Path;

use crate::report::{Finding, Level, Report};

/// Adds a note if `folder` is in a crate whose build script does not watch it.
pub fn advise(folder: &Path, report: &mut Report) {
    let Ok(folder) = folder.canonicalize() else { return };
    let Some(root) = folder.ancestors().find(|root| root.join("Cargo.toml").is_file()) else {
        return;
    };
    let relative = folder.strip_prefix(root).unwrap_or(&folder);
    let relative = relative.to_string_lossy().replace('\\', "/");
    // A script that names nothing to watch is run again when any file of its package changes.
    let watches = |script: String| script.contains(&relative) || !script.contains("rerun-if-");
    if fs::read_to_string(root.join("build.rs")).is_ok_and(watches) {
        return;
    }
    let message = "Cargo does not rebuild a crate when a file is added to a folder of `lexicon!`";
    let help = format!(
        "give the crate this `build.rs`: fn main() {{ println!(\"cargo::rerun-if-changed={relative}\"); }}"
    );
    report.add(Finding::new(Level::Note, "build-script", message).with_help(help));
}
