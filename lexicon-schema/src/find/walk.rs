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

/// How much of a folder is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FolderDepth {
    /// Only the files directly in the folder.
    Flat,
    /// The files in every folder below it too.
    Deep,
}

/// A path to open, and the name that messages give it.
#[derive(Clone)]
pub(crate) struct NamedPath {
    pub path: PathBuf,
    /// As the caller wrote it, with `/` between its parts on every platform.
    pub name: String,
}

impl NamedPath {
    pub fn new(base: &Path, written: &Path) -> Self {
        let name = written.to_string_lossy().replace('\\', "/");
        let mut path = base.join(written);
        // Source code written on Windows has to build elsewhere.
        if !path.exists() {
            path = base.join(&name);
        }
        NamedPath { path: std::path::absolute(&path).unwrap_or(path), name }
    }

    fn join(&self, file_name: &std::ffi::OsStr) -> NamedPath {
        let name = match self.name.trim_end_matches('/') {
            "." => file_name.to_string_lossy().into_owned(),
            parent => format!("{parent}/{}", file_name.to_string_lossy()),
        };
        NamedPath { path: self.path.join(file_name), name }
    }

    /// The folder `levels` above.
    pub fn ancestor(&self, levels: usize) -> NamedPath {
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

    /// The roots of the schema trees that this file is in, given that its document is `id`. One is the
    /// folder below which the path mirrors the NSID, and the other is the nearest `lexicons` folder.
    ///
    /// For `lexicons/vendor/app/bsky/feed/post.json` they are `lexicons/vendor` and `lexicons`.
    pub fn trees(&self, id: &Nsid) -> impl Iterator<Item = NamedPath> {
        // The enclosing folders, innermost first.
        let folders = || {
            let names = self.path.ancestors().skip(1).map_while(Path::file_name);
            names.map(|name| name.to_string_lossy().to_ascii_lowercase())
        };
        let authority = id.authority().to_ascii_lowercase();
        let mut unmatched = authority.as_str();
        let mut mirrored = 0;
        for folder in folders() {
            // A folder can stand for several segments, as in `app.bsky/feed/post.json`.
            let Some(rest) = unmatched.strip_suffix(folder.as_str()) else { break };
            if !rest.is_empty() && !rest.ends_with('.') {
                break;
            }
            unmatched = rest.strip_suffix('.').unwrap_or(rest);
            mirrored += 1;
        }

        let mut levels = Vec::new();
        if mirrored > 0 {
            levels.push(mirrored);
        }
        match folders().position(|folder| folder == "lexicons") {
            Some(level) if !levels.contains(&level) => levels.push(level),
            _ => {}
        }
        levels.into_iter().map(|level| self.ancestor(level + 1))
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
    pub fn files(&self, depth: FolderDepth, faults: &mut Vec<Diagnostic>) -> Vec<NamedPath> {
        if self.path.is_file() {
            return vec![self.clone()];
        }
        let mut files = Vec::new();
        let mut pending = vec![self.clone()];
        let mut seen = HashSet::new();
        while let Some(folder) = pending.pop() {
            let canonical = fs::canonicalize(&folder.path).unwrap_or_else(|_| folder.path.clone());
            if !seen.insert(canonical) {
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
                        let is_cache = || entry.path.join("CACHEDIR.TAG").exists();
                        if depth == FolderDepth::Deep && !is_cache() {
                            pending.push(entry);
                        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_starts_where_the_path_stops_mirroring_the_id() {
        let id = "app.bsky.feed.post".parse().unwrap();
        let cases: [(&str, &[&str]); 5] = [
            ("lexicons/vendor/app/bsky/feed/post.json", &["lexicons/vendor", "lexicons"]),
            ("lexicons/app/bsky/feed/post.json", &["lexicons"]),
            ("schemas/app.bsky/feed/post.json", &["schemas"]),
            ("lexicons/post.json", &["lexicons"]),
            ("schemas/eed/post.json", &[]),
        ];
        for (path, expected) in cases {
            let file = NamedPath { path: path.into(), name: path.to_owned() };
            let trees: Vec<_> = file.trees(&id).map(|tree| tree.name).collect();
            assert_eq!(trees, expected, "{path}");
        }
    }
}
