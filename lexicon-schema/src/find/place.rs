//! One place to look for documents: an index from id to file, built when it is first needed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::walk::{Depth, Root};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::json::top_level_id;
use crate::model::{Document, Nsid};
use crate::parse::{MARKS, Parsed, parse};
use crate::source::Source;
use crate::syntax::flexicon::semver::Version;

/// A file that has been read, but not parsed.
pub(crate) struct Entry {
    name: String,
    path: Option<PathBuf>,
    source: Result<Source, Diagnostic>,
    id: Option<Nsid>,
    /// Whether the caller named this very file.
    named: bool,
}

impl Entry {
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        Entry::new(name, None, Source::decode(name, bytes), true)
    }

    pub fn from_file(file: &Root, named: bool) -> Self {
        let source = Source::read(&file.name, &file.path);
        let mut entry = Entry::new(&file.name, Some(file.path.clone()), source, named);
        match entry.source.as_ref().map_err(Diagnostic::code) {
            // An id is ASCII, so it is legible in any code page.
            Err(Code::Encoding) => {
                let bytes = std::fs::read(&file.path).unwrap_or_default();
                entry.id = id_in(&String::from_utf8_lossy(&bytes));
            }
            Err(_) => entry.path = None,
            Ok(_) => {}
        }
        entry
    }

    fn new(
        name: &str,
        path: Option<PathBuf>,
        source: Result<Source, Diagnostic>,
        named: bool,
    ) -> Self {
        let id = source.as_ref().ok().and_then(|source| id_in(&source.text));
        Entry { name: name.to_owned(), path, source, id, named }
    }

    /// Parses it. What only happens to lie in a folder, and is plainly something else, gets a
    /// warning in place of errors.
    fn parse(self) -> Parsed {
        let Entry { name, source, named, .. } = self;
        let resembles_schema = source.as_ref().map_or(true, |source| {
            MARKS.iter().any(|key| source.text.contains(&format!("\"{key}\"")))
        });
        let parsed = source.map_or_else(Parsed::failed, parse);
        let foreign = parsed.faults.iter().any(|fault| fault.code() == Code::NotALexicon);
        if named || parsed.document.is_some() || resembles_schema && !foreign {
            return parsed;
        }
        let message = "this file is not a Lexicon schema, and is passed over";
        let help = "move it out of the folder".to_owned();
        let fault = Diagnostic::new(Level::Warning, Code::NotALexicon, message);
        Parsed::failed(fault.with_help(help).in_file(&name))
    }
}

fn id_in(text: &str) -> Option<Nsid> {
    top_level_id(text)?.parse().ok()
}

#[derive(Default)]
pub(crate) struct Place {
    unread: Option<(Root, Depth)>,
    /// The folder's name; empty for the inputs.
    pub name: String,
    by_id: BTreeMap<Nsid, Vec<Entry>>,
    nameless: Vec<Entry>,
    pub files: Vec<PathBuf>,
}

impl Place {
    pub(crate) fn lazy(root: Root, depth: Depth) -> Self {
        Place { name: root.name.clone(), unread: Some((root, depth)), ..Place::default() }
    }

    pub(crate) fn add(&mut self, mut entry: Entry) {
        self.files.extend(entry.path.take());
        match entry.id.clone() {
            Some(id) => self.by_id.entry(id).or_default().push(entry),
            None => self.nameless.push(entry),
        }
    }

    /// Adds a folder's files, and counts them.
    pub(crate) fn add_folder(
        &mut self,
        root: &Root,
        depth: Depth,
        faults: &mut Vec<Diagnostic>,
    ) -> usize {
        let files = root.files(depth, faults);
        files.iter().for_each(|file| self.add(Entry::from_file(file, false)));
        files.len()
    }

    /// The ids here, once the place has been read.
    pub fn ids(&self) -> impl Iterator<Item = &Nsid> {
        self.by_id.keys()
    }

    /// The faults of the files that have no id: of all, or only of those that were named.
    pub(crate) fn faults_of_nameless(&mut self, all: bool) -> Vec<Diagnostic> {
        let wanted: Vec<_>;
        (wanted, self.nameless) = self.nameless.drain(..).partition(|entry| all || entry.named);
        wanted.into_iter().flat_map(|entry| entry.parse().faults).collect()
    }

    /// A file whose id cannot be read, but whose path suggests that it is meant to hold `id`.
    pub fn take_suspect(&mut self, id: &Nsid) -> Option<Parsed> {
        let ending = format!("{id}.json").to_ascii_lowercase();
        let suspect =
            |entry: &Entry| entry.name.replace('/', ".").to_ascii_lowercase().ends_with(&ending);
        let entry = self.nameless.swap_remove(self.nameless.iter().position(suspect)?);
        Some(Entry { named: true, ..entry }.parse())
    }

    /// Parses each version of the document `id` that is here. Copies of one must be equal.
    pub fn take(&mut self, id: &Nsid) -> Vec<Parsed> {
        if let Some((root, depth)) = self.unread.take() {
            // A fault in a place that is only searched is nobody's concern.
            self.add_folder(&root, depth, &mut Vec::new());
        }
        let entries = self.by_id.get_mut(id).map(std::mem::take).unwrap_or_default();
        let (mut versions, mut broken) = (Vec::<Parsed>::new(), Vec::new());
        for parsed in entries.into_iter().map(Entry::parse) {
            let Some(copy) = &parsed.document else {
                broken.extend(parsed.faults);
                continue;
            };
            let is_twin = |kept: &Document| {
                kept.version().map(Version::new) == copy.version().map(Version::new)
            };
            match versions.iter_mut().find(|first| first.document.as_ref().is_some_and(is_twin)) {
                Some(first) if first.document != parsed.document => {
                    let other = first.document.as_ref().map_or("", Document::file);
                    let message = format!("two different documents have the id `{id}`");
                    let help = format!("the other is {other}; remove or rename one");
                    let fault = Diagnostic::error(Code::DuplicateId, message).with_help(help);
                    first.add_faults(&[copy.place("/id", fault)]);
                }
                Some(_) => {}
                None => versions.push(parsed),
            }
        }
        if versions.is_empty() && !broken.is_empty() {
            versions.push(Parsed::default());
        }
        versions.iter_mut().for_each(|version| version.add_faults(&broken));
        versions
    }
}
