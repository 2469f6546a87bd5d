//! Paths: where a schema's tree starts, and which files under a folder may be schemas.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::diagnostic::{Code, Diagnostic};
use crate::model::Nsid;
use crate::sort::sort_by;
use crate::suggest::closest;

/// Whether a file's name ends as a schema's does, in any dialect.
pub fn is_schema_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["json", "jsonc", "flexi", "flex"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    Flat,
    Deep,
}

/// A path to open, and the name that messages give it.
#[derive(Clone)]
pub(crate) struct Root {
    pub path: PathBuf,
    /// As the caller wrote it, with `/` between its parts on every platform.
    pub name: String,
}

impl Root {
    pub fn new(base: &Path, written: &Path) -> Self {
        let name = written.to_string_lossy().replace('\\', "/");
        let mut path = base.join(written);
        // Source code written on Windows has to build elsewhere.
        if !path.exists() {
            path = base.join(&name);
        }
        Root { path: std::path::absolute(&path).unwrap_or(path), name }
    }

    fn join(&self, file_name: &std::ffi::OsStr) -> Root {
        let name = match self.name.trim_end_matches('/') {
            "." => file_name.to_string_lossy().into_owned(),
            parent => format!("{parent}/{}", file_name.to_string_lossy()),
        };
        Root { path: self.path.join(file_name), name }
    }

    /// The folder `levels` above.
    pub fn ancestor(&self, levels: usize) -> Root {
        let mut root = self.clone();
        for _ in 0..levels {
            root.path.pop();
            root.name = match root.name.rsplit_once('/').unwrap_or((".", &root.name)) {
                (".", ".") => "..".to_owned(),
                (_, "." | "..") => format!("{}/..", root.name),
                (parent, _) => parent.to_owned(),
            };
        }
        root
    }

    /// The trees that this file, which holds the document `id`, lies in: the root that its folders
    /// mirror the NSID from, and the nearest folder called `lexicons`.
    pub fn trees(&self, id: &Nsid) -> impl Iterator<Item = Root> {
        let folders = || {
            let names = self.path.ancestors().skip(1).map_while(Path::file_name);
            names.map(|name| name.to_string_lossy().to_ascii_lowercase())
        };
        let mut authority = id.authority().to_ascii_lowercase();
        // A folder can stand for several segments, as in `app.bsky/feed/post.json`.
        let mirrored = folders().take_while(|folder| {
            let rest = authority.strip_suffix(folder.as_str());
            let rest =
                rest.and_then(|rest| rest.strip_suffix('.').or(rest.is_empty().then_some("")));
            rest.map(str::len).map(|len| authority.truncate(len)).is_some()
        });
        let mirrored = Some(mirrored.count()).filter(|&count| count > 0);
        let enclosing = folders().position(|folder| folder == "lexicons");
        let enclosing = enclosing.filter(|&above| Some(above) != mirrored);
        mirrored.into_iter().chain(enclosing).map(|above| self.ancestor(above + 1))
    }

    /// The error for a path that cannot be opened, with the sibling that may have been meant.
    pub fn unreadable(&self, error: &io::Error) -> Diagnostic {
        let parent = self.ancestor(1);
        let siblings = fs::read_dir(&parent.path).into_iter().flatten().flatten();
        let mut siblings: Vec<_> =
            siblings.filter_map(|e| e.file_name().into_string().ok()).collect();
        sort_by(&mut siblings, Ord::cmp);
        let wanted = self.path.file_name().unwrap_or_default().to_string_lossy();
        let help = closest(&wanted, siblings.iter().map(String::as_str))
            .filter(|&sibling| sibling != wanted)
            .map(|sibling| format!("did you mean `{}`?", parent.join(sibling.as_ref()).name));
        Diagnostic::unreadable(&self.name, error).with_help(help)
    }

    /// The files that may be schemas, in a fixed order. Hidden entries, `node_modules` and build
    /// caches are left out, and a folder that links lead to twice is read once.
    pub fn files(&self, depth: Depth, faults: &mut Vec<Diagnostic>) -> Vec<Root> {
        if self.path.is_file() {
            return vec![self.clone()];
        }
        let (mut files, mut pending, mut seen) = (Vec::new(), vec![self.clone()], HashSet::new());
        while let Some(folder) = pending.pop() {
            if !seen.insert(fs::canonicalize(&folder.path).unwrap_or_else(|_| folder.path.clone()))
            {
                continue;
            }
            let mut names: Vec<_> = match fs::read_dir(&folder.path) {
                Ok(entries) => entries.flatten().map(|entry| entry.file_name()).collect(),
                Err(error) => {
                    faults.push(Diagnostic::unreadable(&folder.name, &error));
                    continue;
                }
            };
            names.retain(|name| {
                !name.as_encoded_bytes().starts_with(b".") && name != "node_modules"
            });
            sort_by(&mut names, Ord::cmp);
            for entry in names.iter().map(|name| folder.join(name)) {
                let wanted = is_schema_file(&entry.path);
                match fs::metadata(&entry.path) {
                    Ok(metadata) if metadata.is_dir() => {
                        let descend =
                            depth == Depth::Deep && !entry.path.join("CACHEDIR.TAG").exists();
                        pending.extend(descend.then_some(entry));
                    }
                    Ok(metadata) if wanted && metadata.is_file() => files.push(entry),
                    Err(_) if wanted => {
                        let message = "this link leads to no file, and is passed over";
                        let fault = Diagnostic::warning(Code::NotALexicon, message);
                        faults.push(fault.in_file(&entry.name));
                    }
                    _ => {}
                }
            }
        }
        files
    }
}
