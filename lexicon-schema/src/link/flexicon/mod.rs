//! Finding what a Flexicon file needs of other files before it can be read: its ancestors, and the
//! versions that its refs ask for.

pub(crate) mod embed;
mod inherit;

use std::collections::{HashMap, HashSet};

use self::embed::{Unusable, embed};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::File;
use crate::dialect::flexicon::tree::Target;
use crate::find::Places;
use crate::json::Json;
use crate::model::{Def, Document, Nsid};
use crate::parse::{Parsed, parse_file};
use crate::suggest::{did_you_mean, list};
use crate::syntax::flexicon::semver::Requirement;

#[derive(Default)]
pub(crate) struct Resolver {
    /// The result for each file whose `extends` has been applied, by its document's label.
    heirs: HashMap<String, Parsed>,
    /// The labels of the documents and defs whose inheritance is being worked out.
    lineage: Vec<String>,
    /// The faults of the files that were copied from.
    pub borrowed_faults: Vec<Diagnostic>,
    /// The text of each fault in `borrowed_faults`, so that none is added twice.
    heard: HashSet<String>,
}

/// `id@version`, or the id alone.
fn label(document: &Document) -> String {
    document
        .version()
        .map_or_else(|| document.id().to_string(), |v| format!("{}@{v}", document.id()))
}

impl Resolver {
    /// Applies a Flexicon file's `extends`, and copies in the defs of older versions that its refs ask
    /// for. A file in any other dialect is returned unchanged.
    pub fn resolve(&mut self, parsed: Parsed, places: &mut Places) -> Parsed {
        let parsed = self.inherit(parsed, places);
        let (Some(file), Some(_)) = (&parsed.flexicon, &parsed.document) else { return parsed };
        let mut json = file.json.clone();
        let mut file = File::clone(file);
        let known_faults = file.faults.len();
        let mut has_copies = false;
        let unusable = embed(&mut json, &mut |at| {
            self.older_version(at, &mut file, places).inspect(|_| has_copies = true)
        });
        if !has_copies && file.faults.len() == known_faults {
            return parsed;
        }
        if unusable.is_empty() {
            return self.without_echoes(parse_file(File { json, ..file }));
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
        file: &mut File,
        places: &mut Places,
    ) -> Option<Document> {
        let target = Target::of(at).filter(|target| target.version.is_some())?;
        // The linker reports an id that no document has.
        let newest = places.find(&target.nsid.parse().ok()?, None)?.document?;
        let found = self.find(at, file, places)?.document?;
        if found.version() == newest.version() {
            return None;
        }
        self.borrow(at, file, places)?.document
    }

    /// The file that a ref or an entry of `extends` names. The parser reports a malformed one.
    fn find(&self, at: &Json, file: &mut File, places: &mut Places) -> Option<Parsed> {
        let target = Target::of(at)?;
        let id: Nsid = target.nsid.parse().ok()?;
        let wanted = target.version.map(Requirement::parse).transpose().ok()?;
        let found = places.find(&id, wanted.as_ref());
        if found.is_none() {
            let fault = match (target.version, places.find(&id, None)) {
                (Some(version), Some(_)) => no_such_version(&id, version, &places.versions(&id)),
                _ => places.missing(&id),
            };
            file.report(at.offset, fault);
        }
        found
    }

    /// Finds a file to copy from, applies its own `extends`, and records its faults.
    fn borrow(&mut self, at: &Json, file: &mut File, places: &mut Places) -> Option<Parsed> {
        let found = self.find(at, file, places)?;
        if found.document.as_ref().is_some_and(|found| !self.may_enter(&label(found), at, file)) {
            return None;
        }
        let found = self.inherit(found, places);
        let new = found.faults.iter().filter(|fault| self.heard.insert(fault.to_string()));
        self.borrowed_faults.extend(new.cloned());
        Some(found)
    }

    /// Drops each fault in a copied part that has been reported in the file that it was copied from.
    fn without_echoes(&self, mut parsed: Parsed) -> Parsed {
        let Some(document) = &parsed.document else { return parsed };
        let elsewhere = self.borrowed_faults.iter().filter(|f| f.file() != Some(document.file()));
        let heard: HashSet<_> = elsewhere.map(Diagnostic::message).collect();
        let is_echo = |fault: &Diagnostic| {
            heard.contains(fault.message()) && document.is_copied(fault.pointer())
        };
        parsed.faults.retain(|fault| !is_echo(fault));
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
