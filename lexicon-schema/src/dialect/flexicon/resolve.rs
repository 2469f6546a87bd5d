//! What a Flexicon file needs of other files before it can be read: its ancestors, and the versions
//! that its refs ask for.

use std::collections::{BTreeMap, BTreeSet};

use super::File;
use super::embed::{detach, embed};
use super::merge::{merge, merge_documents};
use super::tree::{self, Target, items_mut};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::values_mut;
use crate::find::Places;
use crate::json::{self, Json, Value};
use crate::model::{Document, Nsid};
use crate::parse::Parsed;
use crate::suggest::{did_you_mean, list};
use crate::syntax::semver::Requirement;

const MAX_GENERATIONS: usize = 64;

#[derive(Default)]
pub(crate) struct Resolver {
    /// Each file that has had its inheritance, by its document's label.
    heirs: BTreeMap<String, Parsed>,
    /// The labels of the documents and defs whose inheritance is being worked out.
    lineage: Vec<String>,
    /// The faults of the files that were copied from.
    pub borrowed_faults: Vec<Diagnostic>,
}

/// `id@version`, or the id alone.
fn label(document: &Document) -> String {
    document
        .version()
        .map_or_else(|| document.id().to_string(), |v| format!("{}@{v}", document.id()))
}

impl Resolver {
    /// Gives any other dialect back as it is.
    pub fn resolve(&mut self, parsed: Parsed, places: &mut Places) -> Parsed {
        let parsed = self.inherit(parsed, places);
        let (Some(file), Some(_)) = (&parsed.flexicon, &parsed.document) else { return parsed };
        let (mut file, mut json) = (File::clone(file), file.json.clone());
        embed(&mut json, &mut |reference| self.older_version(reference, &mut file, places));
        self.without_echoes(File { json, ..file }.parse())
    }

    /// The document that a ref asks for, unless that is the one which its bare NSID names.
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
        let older = self.borrow(at, file, places)?.document?;
        check_def(&older, at, file).then_some(older)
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

    /// As [`find`](Self::find), with its own inheritance done, to copy from.
    fn borrow(&mut self, at: &Json, file: &mut File, places: &mut Places) -> Option<Parsed> {
        let found = self.find(at, file, places)?;
        if found.document.as_ref().is_some_and(|found| !self.may_enter(&label(found), at, file)) {
            return None;
        }
        let found = self.inherit(found, places);
        for fault in &found.faults {
            if !self.borrowed_faults.contains(fault) {
                self.borrowed_faults.push(fault.clone());
            }
        }
        Some(found)
    }

    fn may_enter(&self, label: &str, at: &Json, file: &mut File) -> bool {
        let (message, help) = match self.lineage.iter().position(|other| other == label) {
            Some(start) => (
                format!("`extends` goes round: {} → {label}", self.lineage[start..].join(" → ")),
                "take one of these out, or name an earlier version with `@`",
            ),
            None if self.lineage.len() >= MAX_GENERATIONS => (
                format!("`extends` is past the limit of {MAX_GENERATIONS} generations"),
                "extend a Flex file, which holds all that it inherits",
            ),
            None => return true,
        };
        file.report(
            at.offset,
            Diagnostic::error(Code::Extends, message).with_help(help.to_owned()),
        );
        false
    }

    fn inherit(&mut self, parsed: Parsed, places: &mut Places) -> Parsed {
        let (Some(file), Some(document)) = (&parsed.flexicon, &parsed.document) else {
            return parsed;
        };
        let (mut file, label) = (File::clone(file), label(document));
        if let Some(heir) = self.heirs.get(&label).filter(|_| !file.is_flex()) {
            return heir.clone();
        }
        if !file.is_flex() {
            self.lineage.push(label.clone());
            let done = self.inherit_members(&mut file, places);
            let done = done.and_then(|()| self.extend_defs(&mut file, places));
            self.lineage.pop();
            if done.is_none() {
                // Much else would be reported as missing, if the file were read without them.
                let is_cause = |fault: &Diagnostic| fault.pointer().contains("/extends");
                file.faults.extend(parsed.faults.into_iter().filter(is_cause));
                let failed = Parsed { faults: file.faults, ..Parsed::default() };
                return self.heirs.entry(label).or_insert(failed).clone();
            }
        }
        let heir = self.without_echoes(file.parse());
        self.heirs.entry(label).insert_entry(heir).get().clone()
    }

    fn inherit_members(&mut self, file: &mut File, places: &mut Places) -> Option<()> {
        let Some(mut ancestors) = file.json.get("extends").cloned() else { return Some(()) };
        let (mut members, mut is_whole) = (Json::object(), true);
        for entry in items_mut(Some(&mut ancestors)) {
            let Some(Parsed { document: Some(ancestor), flexicon, .. }) =
                self.borrow(entry, file, places)
            else {
                is_whole = false;
                continue;
            };
            let json = flexicon.as_ref().map_or(ancestor.json(), |file| &file.json);
            let mut json = json.placed_at(entry.offset);
            tree::hoist_main(&mut json);
            for member in tree::members_mut(&mut json) {
                member.remove("aliases");
                member.remove("extends");
            }
            merge_documents(&mut members, &json);
            if Target::of(entry).is_some_and(|target| target.name == "main") {
                entry.value = Value::String(label(&ancestor));
            }
        }
        merge_documents(&mut members, &file.json);
        file.json.set("extends", ancestors);
        members
            .members()
            .iter()
            .for_each(|member| file.json.set(&member.key, member.value.clone()));
        is_whole.then_some(())
    }

    fn extend_defs(&mut self, file: &mut File, places: &mut Places) -> Option<()> {
        let defs = values_mut(file.json.pointer_mut("/defs"));
        let names: Vec<_> = defs.map(|(name, _)| name.to_owned()).collect();
        names.iter().try_for_each(|name| self.extend_def(name, file, places).map(drop))
    }

    /// Applies a def's own `extends`, once, and gives the result.
    fn extend_def(&mut self, name: &str, file: &mut File, places: &mut Places) -> Option<Json> {
        let pointer = json::child("/defs", name);
        let mut own = file.json.pointer(&pointer)?.clone();
        let Some(Json { value: Value::Array(bases), .. }) = own.remove("extends") else {
            return file.json.pointer(&pointer).cloned();
        };
        self.lineage.push(format!("{}#{name}", tree::id(&file.json)));
        let bases: Option<Vec<_>> = bases.iter().map(|at| self.base(at, file, places)).collect();
        self.lineage.pop();
        let mut def = Json::object();
        for mut layer in bases? {
            layer.remove("$type");
            merge(&mut def, layer);
        }
        merge(&mut def, own);
        file.json.pointer_mut(&pointer)?.clone_from(&def);
        Some(def)
    }

    /// The def that an entry of a def's `extends` names, with refs that hold in `file`.
    fn base(&mut self, at: &Json, file: &mut File, places: &mut Places) -> Option<Json> {
        let (target, id) = (Target::of(at)?, tree::id(&file.json));
        if target.nsid.is_empty() || target.nsid == id && target.version.is_none() {
            let defs = file.json.get("defs")?;
            if defs.get(target.name).is_none() {
                let help = did_you_mean(target.name, defs.members().iter().map(|def| &*def.key));
                file.report(at.offset, no_such_def(&id, target.name).with_help(help));
                return None;
            }
            let may_enter = self.may_enter(&format!("{id}#{}", target.name), at, file);
            return may_enter.then(|| self.extend_def(target.name, file, places))?;
        }
        let document =
            self.borrow(at, file, places)?.document.filter(|d| check_def(d, at, file))?;
        let def = document.def(target.name)?;
        let mut base = detach(&document, def, at.offset)?;
        let mut base = base.remove("record").unwrap_or(base);
        let home = at.as_str()?.split('#').next()?;
        tree::each_ref(&mut base, &mut |reference| {
            if let Some(Target { nsid: "", name, .. }) = Target::of(reference) {
                reference.value = Value::String(format!("{home}#{name}"));
            }
        });
        Some(base)
    }

    /// A copied part has its fault where it is written, and need not have it again at the copy.
    fn without_echoes(&self, mut parsed: Parsed) -> Parsed {
        let Some(file) = &parsed.flexicon else { return parsed };
        let elsewhere = self.borrowed_faults.iter().filter(|f| f.file() != Some(&file.source.name));
        let heard: BTreeSet<_> = elsewhere.map(Diagnostic::message).collect();
        let is_copy = |fault: &Diagnostic| {
            let part = file.json.pointer(fault.pointer());
            // What is written here has its key and its value at different offsets.
            part.is_some_and(|part| Some(part.offset) == fault.offset() && part.offset > 0)
        };
        let is_echo = |fault: &Diagnostic| heard.contains(fault.message()) && is_copy(fault);
        parsed.faults.retain(|fault| !is_echo(fault));
        parsed
    }
}

/// Whether `document` has the def that `at` names. If not, that is reported.
fn check_def(document: &Document, at: &Json, file: &mut File) -> bool {
    let name = Target::of(at).map_or("main", |target| target.name);
    let exists = document.def(name).is_some();
    if !exists {
        let help = did_you_mean(name, document.defs().iter().map(|def| def.id.name()));
        file.report(at.offset, no_such_def(&label(document), name).with_help(help));
    }
    exists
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
