//! Writing files so that a failure leaves the old ones.

use std::path::PathBuf;
use std::{fs, io};

/// Writes every file beside its place first, and only then moves each into place, in order. A
/// reader sees an old file or a new one, never a part of one.
///
/// # Errors
/// The path that could not be written, and why.
pub fn replace_files<'a>(
    files: impl IntoIterator<Item = (PathBuf, &'a str)>,
) -> Result<(), (PathBuf, io::Error)> {
    let mut staged = Vec::new();
    let written = files.into_iter().try_for_each(|(path, text)| {
        let mut temporary = path.clone();
        temporary.as_mut_os_string().push(format!(".{}.tmp", std::process::id()));
        let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
        let written = folder.and_then(|()| fs::write(&temporary, text));
        let written = written.map_err(|error| (path.clone(), error));
        staged.push((temporary, path));
        written
    });
    let moved = written.and_then(|()| {
        staged.iter().try_for_each(|(temporary, path)| {
            fs::rename(temporary, path).map_err(|error| (path.clone(), error))
        })
    });
    if moved.is_err() {
        staged.iter().for_each(|(temporary, _)| drop(fs::remove_file(temporary)));
    }
    moved
}
