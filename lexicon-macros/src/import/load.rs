//! From the call's arguments to linked schemas.

use std::path::PathBuf;

use lexicon_schema::evolution::{self, Verdict};
use lexicon_schema::model::{Def, DefKind};
use lexicon_schema::{Code, Diagnostic, Document, Loader, Nsid, SchemaSet};

use super::args::{Args, Input};
use super::inline;
use crate::compiler::crate_root;

pub struct Loaded {
    pub set: SchemaSet,
    /// The document, if the call is for one file or for a schema in place.
    pub lone: Option<Nsid>,
    pub faults: Vec<Diagnostic>,
    pub files: Vec<PathBuf>,
}

pub fn load(args: &Args) -> Loaded {
    let mut loader = args.input.paths().iter().fold(filtered(args), |l, path| l.path(path.value()));
    if let Input::Inline(schema) = &args.input {
        loader = loader.text(inline::NAME, schema.text.as_str());
    }
    let set = loader.load();
    let is_lone = match &args.input {
        Input::Path(path) => !crate_root().join(path.value().replace('\\', "/")).is_dir(),
        Input::List(..) => false,
        Input::Inline(_) => true,
    };
    let lone = set.inputs().next().filter(|_| is_lone).map(|document| document.id().clone());
    let (faults, files) = (set.diagnostics().to_vec(), set.files().map(Into::into).collect());
    let mut loaded = Loaded { set, lone, faults, files };
    if args.options.allow.contains(&Code::UnknownType) {
        loaded.allow_warnings_of_spaces();
    }
    if let (Some(folder), false) = (&args.options.published, loaded.set.has_errors()) {
        loaded.compare_with_published(args, &folder.value());
    }
    loaded
}

/// A loader with the call's options, and no input yet.
fn filtered(Args { options, .. }: &Args) -> Loader {
    let mut loader = Loader::new().base(crate_root());
    loader = options.search.iter().fold(loader, |l, folder| l.search(folder.value()));
    loader = options.include.iter().fold(loader, |l, (pattern, _)| l.include(pattern.clone()));
    loader = options.exclude.iter().fold(loader, |l, (pattern, _)| l.exclude(pattern.clone()));
    options.external.iter().fold(loader, |l, (pattern, _)| l.external(pattern.clone()))
}

impl Loaded {
    /// A `space` def was once passed over as an unknown type, so a call that allows that has silenced
    /// all that is said of one.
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

    fn compare_with_published(&mut self, args: &Args, folder: &str) {
        let only = self.lone.iter().filter_map(|id| id.as_str().parse().ok());
        let mut loader = only.fold(filtered(args).path(folder), Loader::include);
        // A published copy's refs to other people's schemas are met by the files in use now.
        loader = self.set.files().fold(loader, Loader::search);
        let published = loader.load();
        self.files.extend(published.files().map(Into::into));

        // Nothing need be published yet, and a copy cannot be mended; but it must be legible.
        let illegible = |fault: &&Diagnostic| {
            fault.is_error() && !matches!(fault.code(), Code::NoMatch | Code::DanglingRef)
        };
        self.faults.extend(published.diagnostics().iter().filter(illegible).cloned());
        let findings = evolution::compare(&published, &self.set);
        let grave = findings.iter().filter(|finding| finding.verdict() != Verdict::Compatible);
        self.faults.extend(grave.map(|finding| finding.diagnostic().clone()));
    }
}
