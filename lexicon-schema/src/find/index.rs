//! An index from id to file, for the inputs or for one searched folder. A folder is read only when a
//! document is first looked for in it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::walk::{FolderDepth, NamedPath};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::json::top_level_id;
use crate::model::{Document, Nsid};
use crate::parse::{Parsed, SCHEMA_KEYS, parse};
use crate::source::SourceText;
use crate::syntax::flexicon::semver::Version;

/// How the loader came to a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Provenance {
    /// The caller named the file, so it must be a schema.
    Named,
    /// The file was in a folder, so it may be any JSON.
    InFolder,
}

/// A file that has been read and searched for its id, but not parsed.
pub(crate) struct SchemaFile {
    name: String,
    path: Option<PathBuf>,
    source: Result<SourceText, Diagnostic>,
    id: Option<Nsid>,
    provenance: Provenance,
}

impl SchemaFile {
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        SchemaFile::new(name, None, SourceText::decode(name, bytes), Provenance::Named)
    }

    pub fn from_file(file: &NamedPath, provenance: Provenance) -> Self {
        let source = SourceText::read(&file.name, &file.path);
        let mut entry = SchemaFile::new(&file.name, Some(file.path.clone()), source, provenance);
        match entry.source.as_ref().map_err(Diagnostic::code) {
            // An id is ASCII, so it is legible in any code page.
            Err(Code::Encoding) => {
                let bytes = std::fs::read(&file.path).unwrap_or_default();
                entry.id = id_in(&String::from_utf8_lossy(&bytes));
            }
            // An unreadable file is left out of `SchemaSet::files`.
            Err(_) => entry.path = None,
            Ok(_) => {}
        }
        entry
    }

    fn new(
        name: &str,
        path: Option<PathBuf>,
        source: Result<SourceText, Diagnostic>,
        provenance: Provenance,
    ) -> Self {
        let id = source.as_ref().ok().and_then(|source| id_in(&source.text));
        SchemaFile { name: name.to_owned(), path, source, id, provenance }
    }

    /// Parses the file. If it was found in a folder and is clearly not a schema, its errors are
    /// replaced by one warning.
    fn parse(self) -> Parsed {
        let SchemaFile { name, source, provenance, .. } = self;
        let may_be_schema = match &source {
            Ok(source) => SCHEMA_KEYS.iter().any(|key| source.text.contains(&format!("\"{key}\""))),
            Err(_) => true,
        };
        let parsed = source.map_or_else(Parsed::failed, parse);
        let is_other_json = parsed.faults.iter().any(|fault| fault.code() == Code::NotALexicon);
        if provenance == Provenance::Named
            || parsed.document.is_some()
            || (may_be_schema && !is_other_json)
        {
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

/// The files of the inputs or of one searched folder, by id.
#[derive(Default)]
pub(crate) struct FileIndex {
    /// The folder, until it has been read.
    unread: Option<(NamedPath, FolderDepth)>,
    /// The folder's name; empty for the inputs.
    pub name: String,
    by_id: BTreeMap<Nsid, Vec<SchemaFile>>,
    /// The files in which no id was found.
    nameless: Vec<SchemaFile>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

impl FileIndex {
    /// An index of a folder that is not read until it is needed.
    pub(crate) fn lazy(root: NamedPath, depth: FolderDepth) -> Self {
        FileIndex { name: root.name.clone(), unread: Some((root, depth)), ..FileIndex::default() }
    }

    pub(crate) fn add(&mut self, mut entry: SchemaFile) {
        if let Some(path) = entry.path.take() {
            self.files.push(path);
        }
        match entry.id.clone() {
            Some(id) => self.by_id.entry(id).or_default().push(entry),
            None => self.nameless.push(entry),
        }
    }

    /// Adds a folder's files, and counts them.
    pub(crate) fn add_folder(
        &mut self,
        root: &NamedPath,
        depth: FolderDepth,
        faults: &mut Vec<Diagnostic>,
    ) -> usize {
        let files = root.files(depth, faults);
        for file in &files {
            self.add(SchemaFile::from_file(file, Provenance::InFolder));
        }
        files.len()
    }

    /// The ids of the files that have been read so far.
    pub fn ids(&self) -> impl Iterator<Item = &Nsid> {
        self.by_id.keys()
    }

    /// Removes the wanted files that have no id, and returns their faults.
    pub(crate) fn faults_of_nameless(
        &mut self,
        is_wanted: &dyn Fn(Provenance) -> bool,
    ) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        for entry in std::mem::take(&mut self.nameless) {
            if is_wanted(entry.provenance) {
                faults.extend(entry.parse().faults);
            } else {
                self.nameless.push(entry);
            }
        }
        faults
    }

    /// Removes and parses a file whose id cannot be read, but whose path spells `id`.
    pub fn take_suspect(&mut self, id: &Nsid) -> Option<Parsed> {
        let ending = format!("{id}.json").to_ascii_lowercase();
        let suspect = |entry: &SchemaFile| {
            entry.name.replace('/', ".").to_ascii_lowercase().ends_with(&ending)
        };
        let entry = self.nameless.swap_remove(self.nameless.iter().position(suspect)?);
        Some(SchemaFile { provenance: Provenance::Named, ..entry }.parse())
    }

    /// Removes the files with this id, and returns one parsed document for each version among them.
    /// Two files with the same version must be equal.
    pub fn take(&mut self, id: &Nsid) -> Vec<Parsed> {
        if let Some((root, depth)) = self.unread.take() {
            // The folder is only searched, so faults in listing it are not reported.
            self.add_folder(&root, depth, &mut Vec::new());
        }
        let entries = self.by_id.get_mut(id).map(std::mem::take).unwrap_or_default();
        let mut versions: Vec<Parsed> = Vec::new();
        // The faults of the files that have this id but could not be parsed.
        let mut broken = Vec::new();
        for parsed in entries.into_iter().map(SchemaFile::parse) {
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
        for version in &mut versions {
            version.add_faults(&broken);
        }
        versions
    }
}
