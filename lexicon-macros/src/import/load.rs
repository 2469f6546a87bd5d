//! From the call's arguments to linked schemas.

use std::path::PathBuf;

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::model::{Def, DefKind};
use lexicon_schema::{Code, Diagnostic, Document, Loader, Nsid, SchemaSet};

use super::args::{Args, CallInput};
use super::inline;
use crate::compiler::crate_root;

/// The schemas of one call.
pub struct Loaded {
    pub set: SchemaSet,
    /// The document, if the call is for one file or for a schema in place.
    pub lone: Option<Nsid>,
    pub faults: Vec<Diagnostic>,
    /// Every file that was read, for Cargo to watch.
    pub files: Vec<PathBuf>,
}

pub fn load(args: &Args) -> Loaded {
    let mut loader = filtered(args);
    for path in args.input.paths() {
        loader = loader.path(path.value());
    }
    if let CallInput::Inline(schema) = &args.input {
        loader = loader.text(inline::NAME, schema.text.as_str());
    }
    let set = loader.load();
    let is_lone = match &args.input {
        CallInput::Path(path) => !crate_root().join(path.value().replace('\\', "/")).is_dir(),
        CallInput::List(..) => false,
        CallInput::Inline(_) => true,
    };
    let lone = if is_lone { set.inputs().next().map(|input| input.id().clone()) } else { None };
    let faults = set.diagnostics().to_vec();
    let files = set.files().map(Into::into).collect();
    let mut loaded = Loaded { set, lone, faults, files };
    if args.options.allow.contains(&Code::UnknownType) {
        loaded.allow_warnings_of_spaces();
    }
    if let Some(folder) = &args.options.published {
        if !loaded.set.has_errors() {
            loaded.compare_with_published(args, &folder.value());
        }
    }
    loaded
}

/// A loader with the call's options, and no input yet.
fn filtered(Args { options, .. }: &Args) -> Loader {
    let mut loader = Loader::new().base(crate_root());
    for folder in &options.search {
        loader = loader.search(folder.value());
    }
    for (pattern, _) in &options.include {
        loader = loader.include(pattern.clone());
    }
    for (pattern, _) in &options.exclude {
        loader = loader.exclude(pattern.clone());
    }
    for (pattern, _) in &options.external {
        loader = loader.external(pattern.clone());
    }
    loader
}

impl Loaded {
    /// Drops the warnings about `space` defs. Earlier releases reported such a def as `unknown-type`, so a
    /// call that allows that code got no warning for one, and must not get any now.
    fn allow_warnings_of_spaces(&mut self) {
        let is_space = |def: &Def| matches!(def.kind, DefKind::Space(_));
        let spaces =
            self.set.documents().filter(|document| document.def("main").is_some_and(is_space));
        let files: Vec<_> = spaces.map(Document::file).collect();
        self.faults.retain(|fault| {
            let is_in_main = format!("{}/", fault.pointer()).starts_with("/defs/main/");
            fault.is_error()
                || !is_in_main
                || !fault.file().is_some_and(|file| files.contains(&file))
        });
    }

    /// Adds a fault for each risky or breaking change since the copies in `folder`.
    fn compare_with_published(&mut self, args: &Args, folder: &str) {
        let only = self.lone.iter().filter_map(|id| id.as_str().parse().ok());
        let mut loader = only.fold(filtered(args).path(folder), Loader::include);
        // A published copy may refer to other people's schemas, which are taken from the current files.
        loader = self.set.files().fold(loader, Loader::search);
        let published = loader.load();
        self.files.extend(published.files().map(Into::into));

        // The folder may have no copies yet, and a published copy's dangling refs can no longer be fixed.
        // Any other error is reported.
        let illegible = |fault: &&Diagnostic| {
            fault.is_error() && !matches!(fault.code(), Code::NoMatch | Code::DanglingRef)
        };
        self.faults.extend(published.diagnostics().iter().filter(illegible).cloned());
        let findings = evolution::compare(&published, &self.set);
        let grave = findings.iter().filter(|finding| finding.verdict() != Verdict::Compatible);
        self.faults.extend(grave.map(|finding| finding.diagnostic().clone()));
    }
}
