//! Looking a document up in each index in turn, and choosing among its versions.

use std::collections::HashMap;
use std::path::PathBuf;

use super::index::FileIndex;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Document, Nsid};
use crate::parse::Parsed;
use crate::sort::sort_by;
use crate::suggest::{HintBudget, list};
use crate::syntax::flexicon::semver::{Requirement, Version};

pub(crate) struct Finder {
    /// The indexes in the order that they are searched. The first is that of the inputs.
    indexes: Vec<FileIndex>,
    /// By the number of an index and an id: the versions of that document there, newest first.
    parsed: HashMap<(usize, Nsid), Vec<Parsed>>,
    pub hints: HintBudget,
}

fn version(parsed: &Parsed) -> Option<&str> {
    parsed.document.as_ref().and_then(Document::version)
}

/// The key that versions are preferred by. Any release ranks above any version with a suffix, such
/// as `2-beta`.
fn rank(parsed: &Parsed) -> Option<(bool, Version<'_>)> {
    version(parsed).map(Version::new).map(|version| (version.extra.is_empty(), version))
}

/// Chooses among one document's versions, which are sorted newest first.
fn choose<'a>(versions: &'a [Parsed], wanted: Option<&Requirement<'_>>) -> Option<&'a Parsed> {
    let Some(wanted) = wanted else { return versions.first() };
    let first = |test: &dyn Fn(Version<'_>) -> bool| {
        versions.iter().find(|parsed| version(parsed).map(Version::new).is_some_and(test))
    };
    // A broken file matches any requirement, so that its fault is reported.
    let is_broken = |parsed: &&Parsed| {
        parsed.document.is_none() || parsed.faults.iter().any(|fault| fault.pointer() == "/version")
    };
    first(&|version| wanted.names(version))
        .or_else(|| first(&|version| wanted.allows(version)))
        .or_else(|| versions.iter().find(is_broken))
}

impl Finder {
    pub(crate) fn new(indexes: Vec<FileIndex>) -> Self {
        Finder { indexes, parsed: HashMap::new(), hints: HintBudget::default() }
    }

    /// The versions of a document in one index, newest first.
    fn at(&mut self, index: usize, id: &Nsid) -> &[Parsed] {
        self.parsed.entry((index, id.clone())).or_insert_with(|| {
            let mut all = self.indexes[index].take(id);
            sort_by(&mut all, |a, b| rank(b).cmp(&rank(a)));
            all
        })
    }

    /// The document from the first index that has a suitable version: the exact version that is
    /// wanted, or else the newest that is allowed.
    pub fn find(&mut self, id: &Nsid, wanted: Option<&Requirement<'_>>) -> Option<Parsed> {
        for index in 0..self.indexes.len() {
            if let Some(found) = choose(self.at(index, id), wanted) {
                return Some(found.clone());
            }
        }
        // The file may be too broken for its id to be found. Its fault says more than "not found".
        let suspect = self.indexes.iter_mut().find_map(|index| index.take_suspect(id))?;
        self.parsed.entry((0, id.clone())).or_default().push(suspect.clone());
        Some(suspect)
    }

    /// The versions of an input that are older than the one in use.
    pub fn superseded(&mut self, id: &Nsid) -> Vec<Parsed> {
        self.at(0, id).iter().skip(1).cloned().collect()
    }

    /// Every version of a document, oldest first.
    pub fn versions(&mut self, id: &Nsid) -> Vec<String> {
        let mut all = Vec::new();
        for index in 0..self.indexes.len() {
            all.extend(self.at(index, id).iter().filter_map(version).map(str::to_owned));
        }
        sort_by(&mut all, |a, b| Version::new(a).cmp(&Version::new(b)));
        all.dedup();
        all
    }

    /// The error for an id that no index has.
    pub fn missing(&self, id: &Nsid) -> Diagnostic {
        let known = self.indexes.iter().flat_map(FileIndex::ids).map(Nsid::as_str);
        let help = match self.hints.closest(id.as_str(), known) {
            Some(near) => {
                format!("did you mean `{near}`? If not, add its file or a folder to search")
            }
            None => {
                let mut folders: Vec<_> =
                    self.indexes[1..].iter().map(|p| p.name.as_str()).collect();
                sort_by(&mut folders, Ord::cmp);
                folders.dedup();
                let and = if folders.is_empty() { "" } else { " and " };
                format!(
                    "looked in the inputs{and}{}; add its file, or a folder to search",
                    list(folders)
                )
            }
        };
        Diagnostic::error(Code::DanglingRef, format!("no document has the id `{id}`"))
            .with_help(help)
    }

    /// Every file that was read.
    pub fn into_files(self) -> impl Iterator<Item = PathBuf> {
        self.indexes.into_iter().flat_map(|index| index.files)
    }
}
