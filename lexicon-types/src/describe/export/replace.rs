//! Replacing files, so that a failed write leaves all the old ones unchanged. A failed rename does
//! not undo the renames before it.

use std::path::PathBuf;
use std::{fs, io};

/// Writes each text to a temporary file beside its path, and only then renames them all, in order. A
/// reader sees an old file or a new one, never a part of one.
///
/// # Errors
/// The path that could not be written, and why.
pub fn replace_files<'a>(
    files: impl IntoIterator<Item = (PathBuf, &'a str)>,
) -> Result<(), (PathBuf, io::Error)> {
    let mut staged = Vec::new();
    let result = stage(files, &mut staged).and_then(|()| rename(&staged));
    if result.is_err() {
        for file in &staged {
            // The first error is the one to report, and this file may already have been renamed.
            let _ = fs::remove_file(&file.temporary);
        }
    }
    result
}

/// A temporary file, and the path that it will be renamed to.
struct StagedFile {
    temporary: PathBuf,
    path: PathBuf,
}

/// Writes the temporary files. Each is added to `staged` first, so that a partly written one is removed.
fn stage<'a>(
    files: impl IntoIterator<Item = (PathBuf, &'a str)>,
    staged: &mut Vec<StagedFile>,
) -> Result<(), (PathBuf, io::Error)> {
    for (path, text) in files {
        let mut temporary = path.clone();
        temporary.as_mut_os_string().push(format!(".{}.tmp", std::process::id()));
        staged.push(StagedFile { temporary: temporary.clone(), path: path.clone() });
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(|error| (path.clone(), error))?;
        }
        fs::write(&temporary, text).map_err(|error| (path, error))?;
    }
    Ok(())
}

fn rename(staged: &[StagedFile]) -> Result<(), (PathBuf, io::Error)> {
    for StagedFile { temporary, path } in staged {
        fs::rename(temporary, path).map_err(|error| (path.clone(), error))?;
    }
    Ok(())
}
