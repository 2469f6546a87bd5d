//! Following refs from the inputs to every def that they reach, and checking what each one names.

pub(crate) mod flexicon;
mod space;

use std::collections::{BTreeMap, HashSet};

use self::flexicon::FlexiconLinker;
use crate::diagnostic::{Code, Diagnostic};
use crate::find::{Finder, Pattern};
use crate::follow::AliasEnd;
use crate::model::{Def, DefId, DefKind, Document, Nsid, Ref, Schema, SchemaKind};
use crate::parse::{Parsed, embedded_document};
use crate::set::SchemaSet;
use crate::sort::sort_by;
use crate::suggest::{HintBudget, list};

/// The one document that needs no file.
pub const STRONG_REF: &str = "com.atproto.repo.strongRef";

/// The schema of [`STRONG_REF`].
pub const STRONG_REF_SCHEMA: &str = r#"{"lexicon":1,"id":"com.atproto.repo.strongRef",
"description":"Points at one exact version of a record.","defs":{"main":{"type":"object",
"description":"Points at one exact version of a record.","required":["uri","cid"],"properties":{
"uri":{"type":"string","description":"Where the record is.","format":"at-uri"},
"cid":{"type":"string","description":"The hash of its contents.","format":"cid"}}}}}"#;

pub(crate) struct Linker<'a> {
    finder: Finder,
    flexicon: FlexiconLinker,
    /// The documents that the caller deals with elsewhere.
    external: &'a [Pattern],
    set: SchemaSet,
    /// The parser's faults for each opened document. They are reported only once it is known which
    /// defs are reached.
    deferred_faults: BTreeMap<Nsid, Vec<Diagnostic>>,
    /// The ids that were looked for and not found.
    missing: HashSet<Nsid>,
}

impl<'a> Linker<'a> {
    pub fn new(finder: Finder, external: &'a [Pattern], faults: Vec<Diagnostic>) -> Self {
        Linker {
            finder,
            flexicon: FlexiconLinker::default(),
            external,
            set: SchemaSet::with_faults(faults),
            deferred_faults: BTreeMap::new(),
            missing: HashSet::new(),
        }
    }

    pub fn link(mut self, inputs: Vec<Nsid>) -> SchemaSet {
        let mut faults = self.check(&inputs);
        let mut set = std::mem::take(&mut self.set);
        // Older versions of the inputs are checked too, and so are files that Flexicon copied from.
        let mut further: Vec<_> = inputs.iter().flat_map(|id| self.check_superseded(id)).collect();
        further.append(&mut self.flexicon.source_faults);
        if !further.is_empty() {
            let mut known: HashSet<_> = faults.iter().map(Diagnostic::to_string).collect();
            faults.extend(further.into_iter().filter(|fault| known.insert(fault.to_string())));
        }
        set.diagnostics.extend(faults);
        sort_by(&mut set.diagnostics, |a, b| (a.file(), a.offset()).cmp(&(b.file(), b.offset())));
        set.diagnostics.dedup();
        set.files.extend(self.finder.into_files());
        set
    }

    /// Links each earlier version of a document as if it were the only input.
    fn check_superseded(&mut self, id: &Nsid) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        for parsed in self.finder.superseded(id) {
            let file = parsed.document.as_ref().map(|document| document.file().to_owned());
            self.set = SchemaSet::default();
            self.missing.clear();
            self.adopt(id, parsed);
            let found = self.check(std::slice::from_ref(id)).into_iter();
            faults.extend(found.filter(|fault| fault.file() == file.as_deref()));
        }
        faults
    }

    /// Loads the inputs and all that they reach, and gives the faults.
    fn check(&mut self, inputs: &[Nsid]) -> Vec<Diagnostic> {
        self.set.inputs.extend(inputs.iter().cloned());
        let mut pending = Vec::new();
        for id in inputs {
            let defs = self.open(id).map_or(&[][..], Document::defs);
            pending.extend(defs.iter().map(|def| def.id.clone()));
        }
        while let Some(id) = pending.pop() {
            self.open(id.nsid());
            if self.is_external(id.nsid()) || self.set.reached.contains(&id) {
                continue;
            }
            if let Some(def) = self.set.def(&id) {
                pending.extend(def.refs().into_iter().map(|reference| reference.target.clone()));
                self.set.reached.insert(id);
            }
        }

        let mut faults = self.check_refs();
        faults.extend(self.check_spaces());
        faults.extend(self.relevant_faults());
        faults
    }

    fn is_external(&self, id: &Nsid) -> bool {
        self.external.iter().any(|pattern| pattern.matches(id))
    }

    /// Loads a document, unless it has been looked for already.
    fn open(&mut self, id: &Nsid) -> Option<&Document> {
        if self.deferred_faults.contains_key(id) || self.missing.contains(id) {
            return self.set.document(id);
        }
        let found = if id == STRONG_REF && !self.set.inputs.contains(id) {
            let document = embedded_document(STRONG_REF_SCHEMA);
            Some(Parsed { document: Some(document), ..Parsed::default() })
        } else {
            self.finder.find(id, None)
        };
        if let Some(parsed) = found {
            self.adopt(id, parsed);
        } else {
            self.missing.insert(id.clone());
        }
        self.set.document(id)
    }

    /// Adds a parsed document to the set, after applying what it inherits.
    fn adopt(&mut self, id: &Nsid, parsed: Parsed) {
        let Parsed { document, faults, .. } = self.flexicon.resolve(parsed, &mut self.finder);
        self.deferred_faults.insert(id.clone(), faults);
        if let Some(document) = document {
            self.set.documents.insert(id.clone(), document);
        }
    }

    /// The parser's faults, except those in defs that nothing reaches.
    fn relevant_faults(&mut self) -> Vec<Diagnostic> {
        let mut relevant = Vec::new();
        for (id, faults) in std::mem::take(&mut self.deferred_faults) {
            if self.is_external(&id) {
                continue;
            }
            let defs = self.set.document(&id).map_or(&[][..], Document::defs);
            let unreached = defs.iter().filter(|def| !self.set.is_reached(&def.id));
            let unreached: HashSet<_> = unreached.map(|def| def.pointer.as_str()).collect();
            let is_relevant =
                |fault: &Diagnostic| !unreached.contains(def_pointer(fault.pointer()));
            relevant.extend(faults.into_iter().filter(is_relevant));
        }
        relevant
    }

    fn check_refs(&self) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        // A missing document is one fault, however many refs name it.
        let mut reported = HashSet::new();
        // The names of the defs that a faulty ref has been reported for.
        let mut faulty = HashSet::new();
        // A document with `extends` has copies of its ancestors' refs. Such documents are checked last,
        // so that a fault is reported where the ref is written and not at a copy.
        let mut documents: Vec<_> = self.set.documents().collect();
        let is_heir = |document: &Document| document.json().get("extends").is_some();
        sort_by(&mut documents, |a, b| is_heir(a).cmp(&is_heir(b)));
        for document in documents {
            for def in document.defs().iter().filter(|def| self.set.is_reached(&def.id)) {
                def.walk(&mut |schema| {
                    if let Some(fault) = self.repeated_tag(schema) {
                        faults.push(document.place(&schema.pointer, fault));
                    }
                    for reference in schema.refs() {
                        let nsid = reference.target.nsid();
                        let fault = if !self.missing.contains(nsid) {
                            self.check_target(def, schema, reference)
                        } else if !self.is_external(nsid) && reported.insert(nsid) {
                            Some(self.missing_document(document, nsid))
                        } else {
                            None
                        };
                        let Some(fault) = fault else { continue };
                        let is_first = faulty.insert(reference.target.name());
                        if is_first || !document.is_copied(&schema.pointer) {
                            faults.push(document.place(&reference.pointer, fault));
                        }
                    }
                });
            }
        }
        faults
    }

    /// The error for a union with two members of the same `$type`. That happens when Flexicon refs
    /// ask for two versions of one def.
    fn repeated_tag(&self, schema: &Schema) -> Option<Diagnostic> {
        let members = schema.refs();
        if members.len() < 2 {
            return None;
        }
        let mut seen = HashSet::new();
        let tag = members.iter().map(|r| self.set.tag(&r.target)).find(|&tag| !seen.insert(tag))?;
        let message = format!("two members of this union have the `$type` `{tag}`");
        let help = "data does not say its version; keep one".to_owned();
        Some(Diagnostic::error(Code::Duplicate, message).with_help(help))
    }

    /// The error for a ref to an id that no document has. The help notices `a.b.defs.name` written
    /// for `a.b.defs#name`.
    fn missing_document(&self, from: &Document, id: &Nsid) -> Diagnostic {
        let fault = self.finder.missing(id);
        let name = id.name();
        let parent = id.authority().parse().ok().and_then(|parent| self.set.document(&parent));
        match parent.filter(|parent| parent.def(name).is_some()).map(Document::id) {
            Some(parent) if parent == from.id() => {
                fault.with_help(format!("did you mean `#{name}`?"))
            }
            Some(parent) => fault.with_help(format!("did you mean `{parent}#{name}`?")),
            None => fault,
        }
    }

    /// Checks that `reference`, which is in `schema` in the def `owner`, names a suitable def.
    fn check_target(&self, owner: &Def, schema: &Schema, reference: &Ref) -> Option<Diagnostic> {
        let id = &reference.target;
        // A document that failed to parse has already been reported.
        let document = self.set.document(id.nsid())?;
        if document.def(id.name()).is_none() {
            return Some(missing_def(document, owner, id, &self.finder.hints));
        }
        let Some(target) = self.set.resolve(id) else {
            return (self.set.alias_end(&owner.id) == Some(&AliasEnd::Cycle)).then(|| {
                Diagnostic::error(Code::RefTarget, format!("`{}` is a ref to itself", owner.id))
            });
        };
        let in_union = matches!(schema.kind, SchemaKind::Union(_));
        let what = format!("`{id}` has the type `{}`", target.type_name());
        let (fault, help) = match (&target.kind, target.data().map(|data| &data.kind)) {
            (DefKind::Invalid, _) | (_, Some(SchemaKind::Object(_))) => return None,
            (_, Some(SchemaKind::Union(_))) if in_union => (
                Diagnostic::warning(Code::RefTarget, format!("{what}, so its members are used")),
                "list its members here",
            ),
            _ if in_union => (
                Diagnostic::warning(
                    Code::RefTarget,
                    format!("{what}, so it is left out of this union"),
                ),
                "a union holds only objects and records; tokens go in a string's `knownValues`",
            ),
            (_, Some(_)) => return None,
            (DefKind::Token, _) => (
                Diagnostic::warning(
                    Code::RefTarget,
                    format!("{what}, so its name is read as a string"),
                ),
                "write a string with the token in `knownValues`",
            ),
            _ => (
                Diagnostic::error(Code::RefTarget, format!("{what}, which describes no data")),
                "a ref names a record, an object or another data type",
            ),
        };
        Some(fault.with_help(help.to_owned()))
    }
}

/// The start of `pointer` that identifies a def: `/defs/name`, or for a main type of Flexicon one
/// segment such as `/record`.
fn def_pointer(pointer: &str) -> &str {
    let segments = if pointer.starts_with("/defs") { 2 } else { 1 };
    match pointer.match_indices('/').nth(segments) {
        Some((end, _)) => &pointer[..end],
        None => pointer,
    }
}

fn missing_def(document: &Document, owner: &Def, id: &DefId, hints: &HintBudget) -> Diagnostic {
    let prefix = if owner.id.nsid() == id.nsid() { "" } else { id.nsid().as_str() };
    let names = || document.defs().iter().map(|def| def.id.name());
    let help = match hints.closest(id.name(), names()) {
        Some(name) => format!("did you mean `{prefix}#{name}`?"),
        None if document.defs().len() > 12 => format!("see its defs in {}", document.file()),
        None => format!("its defs are {}", list(names())),
    };
    let message = format!("`{}` has no def `{}`", id.nsid(), id.name());
    Diagnostic::error(Code::DanglingRef, message).with_help(help)
}
