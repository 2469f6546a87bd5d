//! Writing files so that a failure leaves the old ones.

use std::fs;
use std::path::PathBuf;

use crate::failure::{Failure, Result};

/// Writes every file beside its place first, and only then moves each into place, in order.
pub fn replace<'a>(files: impl IntoIterator<Item = (PathBuf, &'a str)>) -> Result {
    let mut staged = Vec::new();
    let written = files.into_iter().try_for_each(|(path, text)| {
        let temporary = path.with_added_extension(format!("{}.tmp", std::process::id()));
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        let written = folder.and_then(|()| fs::write(&temporary, text));
        let written = written.map_err(|error| Failure::unwritable(&path, &error));
        staged.push((temporary, path));
        written
    });
    let moved = written.and_then(|()| {
        staged.iter().try_for_each(|(temporary, path)| {
            fs::rename(temporary, path).map_err(|error| Failure::unwritable(path, &error))
        })
    });
    if moved.is_err() {
        staged.iter().for_each(|(temporary, _)| drop(fs::remove_file(temporary)));
    }
    moved
}
