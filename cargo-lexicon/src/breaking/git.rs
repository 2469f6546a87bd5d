//! A path as it was in a Git revision, copied out without touching the index or the work tree.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use lexicon_schema::__private::is_schema_file;
use tempfile::TempDir;

use crate::report::Finding;
use crate::report::failure::{Failure, Result};

/// A temporary copy of a file or a folder from a revision.
pub struct Snapshot {
    root: TempDir,
    revision: String,
    /// The path, from the top of the repository.
    relative: PathBuf,
}

/// A file of a revision.
struct TreeEntry {
    /// The id of its Git object.
    object: String,
    path: PathBuf,
    /// Whether it is an ordinary file, and not a link or a submodule.
    is_plain: bool,
}

impl Snapshot {
    pub fn take(revision: &str, path: &Path) -> Result<Self> {
        let path = fs::canonicalize(path).map_err(|error| Failure::unreadable(path, &error))?;
        let (folder, file_name) = match (path.parent(), path.file_name()) {
            (Some(parent), Some(name)) if path.is_file() => (parent, Some(name)),
            _ => (path.as_path(), None),
        };

        let prefix = git(folder, &["rev-parse", "--show-prefix"])?;
        let mut relative = PathBuf::from(prefix.trim_end_matches(['\n', '\r']));
        if let Some(name) = file_name {
            relative.push(name);
        }
        let commit = git(folder, &["rev-parse", "--verify", "--end-of-options", revision]);
        let commit = commit.map_err(|_| {
            Failure::new("git", format!("the repository has no revision `{revision}`"))
        })?;

        let listing = git(folder, &["ls-tree", "-r", "-z", "--full-tree", commit.trim()])?;
        let entries = listing.split('\0').filter_map(TreeEntry::parse);
        // The loader looks for a lone file's refs in the folders around it, so every schema file in
        // the revision is copied too.
        let is_near = |entry: &TreeEntry| file_name.is_some() && is_schema_file(&entry.path);
        let wanted = entries.filter(|entry| entry.path.starts_with(&relative) || is_near(entry));
        let (plain, others): (Vec<_>, Vec<_>) = wanted.partition(|entry| entry.is_plain);
        if let Some(other) = others.iter().find(|entry| entry.path.starts_with(&relative)) {
            let message = format!(
                "`{revision}:{}` is a link or a submodule, whose contents Git does not keep there; \
                 check the revision out, and compare the two folders",
                other.path.display()
            );
            return Err(Failure::new("git", message));
        }

        let root =
            tempfile::tempdir().and_then(|root| copy(folder, &plain, root.path()).map(|()| root));
        let root =
            root.map_err(|e| Failure::new("git", format!("cannot copy `{revision}`: {e}")))?;
        Ok(Snapshot { root, revision: revision.to_owned(), relative })
    }

    /// Where the copy is, if the revision had the path.
    pub fn path(&self) -> Option<PathBuf> {
        Some(self.root.path().join(&self.relative)).filter(|path| path.exists())
    }

    /// Replaces the temporary paths in a finding by Git's names for them, such as `main:lexicons/a.json`.
    pub fn rename(&self, mut finding: Finding) -> Finding {
        let root = format!("{}/", self.root.path().display()).replace('\\', "/");
        let texts = [&mut finding.file, &mut finding.help, &mut finding.rendered];
        for text in texts.into_iter().flatten().chain([&mut finding.message]) {
            *text = text.replace(&root, &format!("{}:", self.revision));
        }
        finding
    }
}

impl TreeEntry {
    /// Reads `mode type object<TAB>path`.
    fn parse(line: &str) -> Option<TreeEntry> {
        let (head, path) = line.split_once('\t')?;
        let entry = TreeEntry {
            object: head.rsplit(' ').next()?.to_owned(),
            path: path.into(),
            is_plain: head.starts_with("100"),
        };
        // A crafted tree can have a path with `..`, which would be written outside the copy.
        entry.path.components().all(|part| matches!(part, Component::Normal(_))).then_some(entry)
    }
}

/// Runs Git in `folder`, and returns its output.
fn git(folder: &Path, arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").current_dir(folder).args(arguments).output();
    let output =
        output.map_err(|error| Failure::new("git", format!("cannot run `git`: {error}")))?;
    if !output.status.success() {
        let cause = String::from_utf8_lossy(&output.stderr);
        let message = format!("`git` failed in `{}`: {}", folder.display(), cause.trim());
        return Err(Failure::new("git", message));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Writes each entry under `root`. One Git process supplies them all.
fn copy(folder: &Path, entries: &[TreeEntry], root: &Path) -> io::Result<()> {
    let mut command = Command::new("git");
    command.current_dir(folder).args(["cat-file", "--batch"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let copied = match (child.stdin.take(), child.stdout.take()) {
        (Some(requests), Some(replies)) => {
            copy_objects(requests, BufReader::new(replies), entries, root)
        }
        _ => Err(io::ErrorKind::BrokenPipe.into()),
    };
    // Both pipes have been closed by now, which makes Git exit.
    child.wait()?;
    copied
}

/// Asks `git cat-file --batch` for each entry. A reply is the line `id type size`, the contents, and a
/// newline.
fn copy_objects(
    mut requests: impl Write,
    mut replies: impl BufRead,
    entries: &[TreeEntry],
    root: &Path,
) -> io::Result<()> {
    for entry in entries {
        writeln!(requests, "{}", entry.object)?;
        let mut head = String::new();
        replies.read_line(&mut head)?;
        let Some(size) = head.trim_end().rsplit(' ').next().and_then(|size| size.parse().ok())
        else {
            return Err(io::Error::other(format!("`{}` is missing", entry.path.display())));
        };
        let path = root.join(&entry.path);
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent)?;
        }
        io::copy(&mut replies.by_ref().take(size), &mut fs::File::create(path)?)?;
        replies.read_exact(&mut [0])?;
    }
    Ok(())
}
