//! The crate's entry point: from paths and texts to a linked set of schemas.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, Diagnostic};
use crate::find::{FileIndex, Finder, FolderDepth, NamedPath, Pattern, Provenance, SchemaFile};
use crate::link::Linker;
use crate::model::Nsid;
use crate::set::SchemaSet;

/// Says which schemas to load, and where to look for their refs.
///
/// A document is known by its `id`, never by its file name. A ref is looked for in the inputs; if
/// the only input is a file, then in its folder and its tree; then in each
/// [`search`](Self::search) folder. The first of these that has the id wins.
///
/// ```
/// use lexicon_schema::Loader;
///
/// let token = |id| format!(r#"{{"lexicon": 1, "id": "{id}", "defs": {{"main": {{"type": "token"}}}}}}"#);
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("done.json"), token("com.example.done"))?;
/// std::fs::write(folder.path().join("other.json"), token("org.example.other"))?;
///
/// let set = Loader::new().path(folder.path()).include("com.example.*".parse()?).load();
/// let ids: Vec<_> = set.inputs().map(|document| document.id().as_str()).collect();
/// assert_eq!(ids, ["com.example.done"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Loader {
    base: PathBuf,
    paths: Vec<PathBuf>,
    texts: Vec<(String, Vec<u8>)>,
    search: Vec<PathBuf>,
    include: Vec<Pattern>,
    exclude: Vec<Pattern>,
    external: Vec<Pattern>,
}

impl Loader {
    /// A loader with no inputs.
    pub fn new() -> Self {
        Loader::default()
    }

    /// Sets the folder that relative paths start from. Messages leave it out.
    pub fn base(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = folder.into();
        self
    }

    /// Adds a file, or every schema in a folder and below it.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.push(path.into());
        self
    }

    /// Adds a schema from memory. Messages call it `name`.
    pub fn text(mut self, name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        self.texts.push((name.into(), text.into()));
        self
    }

    /// Adds a folder to look in for refs.
    pub fn search(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search.push(folder.into());
        self
    }

    /// Takes only the inputs that match. After several calls, an input may match any of the patterns.
    pub fn include(mut self, pattern: Pattern) -> Self {
        self.include.push(pattern);
        self
    }

    /// Leaves out the inputs that match. Refs can still reach them.
    pub fn exclude(mut self, pattern: Pattern) -> Self {
        self.exclude.push(pattern);
        self
    }

    /// Declares that matching documents are dealt with elsewhere: they are not checked, their refs
    /// are not followed, and their files need not exist.
    pub fn external(mut self, pattern: Pattern) -> Self {
        self.external.push(pattern);
        self
    }

    /// Reads, checks and links. Faults are collected in the result.
    pub fn load(&self) -> SchemaSet {
        let mut faults = Vec::new();
        let mut inputs = self.read_inputs(&mut faults);
        let selected = self.select(&mut inputs, &mut faults);

        let lone_file = self.lone_file().zip(selected.first());
        let mut indexes = vec![inputs];
        if let Some((file, id)) = &lone_file {
            indexes.push(FileIndex::lazy(file.ancestor(1), FolderDepth::Flat));
            indexes.extend(file.trees(id).map(|tree| FileIndex::lazy(tree, FolderDepth::Deep)));
        }
        for folder in &self.search {
            let root = self.root(folder);
            match std::fs::metadata(&root.path) {
                Ok(_) => indexes.push(FileIndex::lazy(root, FolderDepth::Deep)),
                Err(error) => faults.push(root.unreadable(&error)),
            }
        }
        // The folders below a lone file are searched last. The file may be in a crate's root, and
        // then they can contain anything.
        if let Some((file, _)) = lone_file {
            indexes.push(FileIndex::lazy(file.ancestor(1), FolderDepth::Deep));
        }

        Linker::new(Finder::new(indexes), &self.external, faults).link(selected)
    }

    /// The only input, if there is exactly one and it is a file.
    fn lone_file(&self) -> Option<NamedPath> {
        let [path] = &self.paths[..] else { return None };
        let root = self.root(path);
        (self.texts.is_empty() && root.path.is_file()).then_some(root)
    }

    fn root(&self, path: &Path) -> NamedPath {
        NamedPath::new(&self.base, path)
    }

    fn read_inputs(&self, faults: &mut Vec<Diagnostic>) -> FileIndex {
        let mut inputs = FileIndex::default();
        for (name, text) in &self.texts {
            inputs.add(SchemaFile::from_bytes(name, text));
        }
        for path in &self.paths {
            let root = self.root(path);
            match std::fs::metadata(&root.path) {
                Ok(metadata) if metadata.is_dir() => {
                    if inputs.add_folder(&root, FolderDepth::Deep, faults) == 0 {
                        let message = format!("there is no schema file in `{}`", root.name);
                        let help = "a schema's name ends in `.json`".to_owned();
                        faults.push(Diagnostic::error(Code::NoMatch, message).with_help(help));
                    }
                }
                Ok(_) => inputs.add(SchemaFile::from_file(&root, Provenance::Named)),
                Err(error) => faults.push(root.unreadable(&error)),
            }
        }
        inputs
    }

    /// The ids of the inputs that the patterns choose.
    fn select(&self, inputs: &mut FileIndex, faults: &mut Vec<Diagnostic>) -> Vec<Nsid> {
        // A file with no id matches no `include` pattern, so with patterns its faults matter only if
        // the caller named the file.
        let is_wanted = |provenance| self.include.is_empty() || provenance == Provenance::Named;
        faults.extend(inputs.faults_of_nameless(&is_wanted));
        for pattern in self.include.iter().filter(|p| !inputs.ids().any(|id| p.matches(id))) {
            let message = format!("no input matches `{pattern}`");
            let help = "a pattern is an NSID, or a prefix and `*`, as in `app.bsky.*`".to_owned();
            faults.push(Diagnostic::error(Code::NoMatch, message).with_help(help));
        }
        let any = |patterns: &[Pattern], id| patterns.iter().any(|pattern| pattern.matches(id));
        let chosen = inputs.ids().filter(|id| {
            (self.include.is_empty() || any(&self.include, id))
                && !any(&self.exclude, id)
                && !any(&self.external, id)
        });
        chosen.cloned().collect()
    }
}
