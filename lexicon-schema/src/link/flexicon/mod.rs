//! Finding what a Flexicon file needs of other files before it can be read: its ancestors, and the
//! versions that its refs ask for.

pub(crate) mod embed;
mod inherit;

use std::collections::{HashMap, HashSet};

use self::embed::{Unusable, embed};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::FlexiconFile;
use crate::dialect::flexicon::tree::RefParts;
use crate::find::Finder;
use crate::json::Json;
use crate::model::{Def, Document, Nsid};
use crate::parse::{Parsed, parse_file};
use crate::suggest::{did_you_mean, list};
use crate::syntax::flexicon::semver::Requirement;

#[derive(Default)]
pub(crate) struct FlexiconLinker {
    /// The result for each file whose `extends` has been applied, by its document's label.
    heirs: HashMap<String, Parsed>,
    /// The labels of the documents and defs whose inheritance is being worked out.
    lineage: Vec<String>,
    /// The faults of the files that were copied from.
    pub source_faults: Vec<Diagnostic>,
    /// The text of each fault in `source_faults`, so that none is added twice.
    reported: HashSet<String>,
}

/// `id@version`, or the id alone.
fn label(document: &Document) -> String {
    document
        .version()
        .map_or_else(|| document.id().to_string(), |v| format!("{}@{v}", document.id()))
}

impl FlexiconLinker {
    /// Applies a Flexicon file's `extends`, and copies in the defs of older versions that its refs ask
    /// for. A file in any other dialect is returned unchanged.
    pub fn resolve(&mut self, parsed: Parsed, finder: &mut Finder) -> Parsed {
        let parsed = self.inherit(parsed, finder);
        let (Some(file), Some(_)) = (&parsed.flexicon, &parsed.document) else { return parsed };
        let mut json = file.json.clone();
        let mut file = FlexiconFile::clone(file);
        let known_faults = file.faults.len();
        let mut has_copies = false;
        let unusable = embed(&mut json, &mut |at| {
            self.older_version(at, &mut file, finder).inspect(|_| has_copies = true)
        });
        if !has_copies && file.faults.len() == known_faults {
            return parsed;
        }
        if unusable.is_empty() {
            return self.without_repeated_faults(parse_file(FlexiconFile { json, ..file }));
        }
        // The linker would resolve these refs in the newest version, so the document is not used.
        for Unusable { from, name, offset } in unusable {
            let message = format!("`{name}` of `{}` describes no data", label(&from));
            let fault = check_def(&from, &name).err();
            file.report(offset, fault.unwrap_or(Diagnostic::error(Code::RefTarget, message)));
        }
        Parsed { faults: file.faults, ..Parsed::default() }
    }

    /// The version of a document that the ref `at` asks for, unless that is the newest version.
    fn older_version(
        &mut self,
        at: &Json,
        file: &mut FlexiconFile,
        finder: &mut Finder,
    ) -> Option<Document> {
        let target = RefParts::of(at).filter(|target| target.version.is_some())?;
        // The linker reports an id that no document has.
        let newest = finder.find(&target.nsid.parse().ok()?, None)?.document?;
        let found = self.find(at, file, finder)?.document?;
        if found.version() == newest.version() {
            return None;
        }
        self.find_to_copy(at, file, finder)?.document
    }

    /// The file that a ref or an entry of `extends` names. The parser reports a malformed one.
    fn find(&self, at: &Json, file: &mut FlexiconFile, finder: &mut Finder) -> Option<Parsed> {
        let target = RefParts::of(at)?;
        let id: Nsid = target.nsid.parse().ok()?;
        let wanted = target.version.map(Requirement::parse).transpose().ok()?;
        let found = finder.find(&id, wanted.as_ref());
        if found.is_none() {
            let fault = match (target.version, finder.find(&id, None)) {
                (Some(version), Some(_)) => no_such_version(&id, version, &finder.versions(&id)),
                _ => finder.missing(&id),
            };
            file.report(at.offset, fault);
        }
        found
    }

    /// Finds a file to copy from, applies its own `extends`, and records its faults.
    fn find_to_copy(
        &mut self,
        at: &Json,
        file: &mut FlexiconFile,
        finder: &mut Finder,
    ) -> Option<Parsed> {
        let found = self.find(at, file, finder)?;
        if found.document.as_ref().is_some_and(|found| !self.may_enter(&label(found), at, file)) {
            return None;
        }
        let found = self.inherit(found, finder);
        let new = found.faults.iter().filter(|fault| self.reported.insert(fault.to_string()));
        self.source_faults.extend(new.cloned());
        Some(found)
    }

    /// Drops each fault in a copied part that has been reported in the file that it was copied from.
    fn without_repeated_faults(&self, mut parsed: Parsed) -> Parsed {
        let Some(document) = &parsed.document else { return parsed };
        let elsewhere = self.source_faults.iter().filter(|f| f.file() != Some(document.file()));
        let reported: HashSet<_> = elsewhere.map(Diagnostic::message).collect();
        let is_repeat = |fault: &Diagnostic| {
            reported.contains(fault.message()) && document.is_copied(fault.pointer())
        };
        parsed.faults.retain(|fault| !is_repeat(fault));
        parsed
    }
}

fn check_def<'a>(document: &'a Document, name: &str) -> Result<&'a Def, Diagnostic> {
    document.def(name).ok_or_else(|| {
        let help = did_you_mean(name, document.defs().iter().map(|def| def.id.name()));
        no_such_def(&label(document), name).with_help(help)
    })
}

fn no_such_def(document: &str, name: &str) -> Diagnostic {
    Diagnostic::error(Code::DanglingRef, format!("`{document}` has no def `{name}`"))
}

fn no_such_version(id: &Nsid, wanted: &str, found: &[String]) -> Diagnostic {
    let help = match found {
        [] => "it has no `version`; leave out the `@`".to_owned(),
        _ => format!("the versions found are {}", list(found.iter().map(String::as_str))),
    };
    let message = format!("no version of `{id}` matches `@{wanted}`");
    Diagnostic::error(Code::DanglingRef, message).with_help(help)
}
