//! All the places to look in, in order, and the choice among a document's versions.

use std::collections::HashMap;
use std::path::PathBuf;

use super::place::Place;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Document, Nsid};
use crate::parse::Parsed;
use crate::sort::sort_by;
use crate::suggest::{Hints, list};
use crate::syntax::flexicon::semver::{Requirement, Version};

pub(crate) struct Places {
    /// The inputs come first.
    places: Vec<Place>,
    /// Each version of a document that a place has, newest first.
    parsed: HashMap<(usize, Nsid), Vec<Parsed>>,
    pub hints: Hints,
}

fn version(parsed: &Parsed) -> Option<&str> {
    parsed.document.as_ref().and_then(Document::version)
}

/// A version with an extra part is taken last.
fn rank(parsed: &Parsed) -> Option<(bool, Version<'_>)> {
    version(parsed).map(Version::new).map(|version| (version.extra.is_empty(), version))
}

impl Places {
    pub(crate) fn new(places: Vec<Place>) -> Self {
        Places { places, parsed: HashMap::new(), hints: Hints::default() }
    }

    fn at(&mut self, place: usize, id: &Nsid) -> &[Parsed] {
        self.parsed.entry((place, id.clone())).or_insert_with(|| {
            let mut all = self.places[place].take(id);
            sort_by(&mut all, |a, b| rank(b).cmp(&rank(a)));
            all
        })
    }

    /// The document from the first place that has a version to suit: the one that is named, or else
    /// the newest. A broken file suits anyone, so that its fault is reported.
    pub fn find(&mut self, id: &Nsid, wanted: Option<&Requirement<'_>>) -> Option<Parsed> {
        let found = (0..self.places.len()).find_map(|place| {
            let all = self.at(place, id);
            let Some(wanted) = wanted else { return all.first().cloned() };
            let first = |test: &dyn Fn(Version<'_>) -> bool| {
                all.iter().find(|parsed| version(parsed).map(Version::new).is_some_and(test))
            };
            let found = first(&|v| wanted.names(v)).or_else(|| first(&|v| wanted.allows(v)));
            let is_broken = |parsed: &&Parsed| {
                parsed.document.is_none()
                    || parsed.faults.iter().any(|fault| fault.pointer() == "/version")
            };
            found.or(all.iter().find(is_broken)).cloned()
        });
        found.or_else(|| {
            let suspect = self.places.iter_mut().find_map(|place| place.take_suspect(id))?;
            self.parsed.entry((0, id.clone())).or_default().push(suspect.clone());
            Some(suspect)
        })
    }

    /// The versions of an input that are older than the one in use.
    pub fn superseded(&mut self, id: &Nsid) -> Vec<Parsed> {
        self.at(0, id).iter().skip(1).cloned().collect()
    }

    /// Every version of a document, oldest first.
    pub fn versions(&mut self, id: &Nsid) -> Vec<String> {
        let mut all = Vec::new();
        for place in 0..self.places.len() {
            all.extend(self.at(place, id).iter().filter_map(version).map(str::to_owned));
        }
        sort_by(&mut all, |a, b| Version::new(a).cmp(&Version::new(b)));
        all.dedup();
        all
    }

    /// The error for an id that no place has.
    pub fn missing(&self, id: &Nsid) -> Diagnostic {
        let known = self.places.iter().flat_map(Place::ids).map(Nsid::as_str);
        let help = match self.hints.closest(id.as_str(), known) {
            Some(near) => {
                format!("did you mean `{near}`? If not, add its file or a folder to search")
            }
            None => {
                let mut folders: Vec<_> =
                    self.places[1..].iter().map(|p| p.name.as_str()).collect();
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
        self.places.into_iter().flat_map(|place| place.files)
    }
}
