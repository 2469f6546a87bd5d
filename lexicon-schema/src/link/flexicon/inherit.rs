//! `extends`: applying a document's ancestors, and a def's, in order.
//!
//! Each document contributes one `Layer`, which is what it declares itself. If `d` extends `b` and
//! `c`, and both of those extend `a`, then `d` is the layers `a`, `b`, `c` and `d`, merged in that order.

use std::sync::Arc;

use super::embed::detach;
use super::{FlexiconLinker, check_def, label, no_such_def};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::merge::{Overlay, merge, merge_documents};
use crate::dialect::flexicon::tree::{self, RefParts, items_mut};
use crate::dialect::flexicon::{FlexiconFile, Layer};
use crate::find::Finder;
use crate::json::{self, Json, Value};
use crate::model::Document;
use crate::parse::{Parsed, parse_file};
use crate::suggest::did_you_mean;

const MAX_GENERATIONS: usize = 64;

impl FlexiconLinker {
    /// Whether the document or def `label` can be inherited from. A cycle or too long a chain is
    /// reported in `file`, at the entry `at`.
    pub(super) fn may_enter(&self, label: &str, at: &Json, file: &mut FlexiconFile) -> bool {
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
        let fault = Diagnostic::error(Code::Extends, message).with_help(help.to_owned());
        file.report(at.offset, fault);
        false
    }

    /// Parses a Flexi file again with all that it inherits. A Flex file already contains that.
    pub(super) fn inherit(&mut self, parsed: Parsed, finder: &mut Finder) -> Parsed {
        let (Some(file), Some(document)) = (&parsed.flexicon, &parsed.document) else {
            return parsed;
        };
        if file.is_flex() {
            return parsed;
        }
        let label = label(document);
        if let Some(heir) = self.heirs.get(&label) {
            return heir.clone();
        }
        let own = file.json.clone();
        let mut file = FlexiconFile::clone(file);
        self.lineage.push(label.clone());
        let done = self.inherit_members(&mut file, finder);
        let done = done.and_then(|()| self.extend_defs(&mut file, finder));
        self.lineage.pop();
        if done.is_none() {
            // Without its ancestors the file seems to lack much else, so only the cause is reported.
            let is_cause = |fault: &Diagnostic| fault.pointer().contains("/extends");
            file.faults.extend(parsed.faults.into_iter().filter(is_cause));
            let failed = Parsed { faults: file.faults, ..Parsed::default() };
            return self.heirs.entry(label).or_insert(failed).clone();
        }
        file.layers.push(layer(document, with_extended_defs(own, &file.json)));
        let heir = self.without_repeated_faults(parse_file(file));
        self.heirs.insert(label, heir.clone());
        heir
    }

    /// Merges the main types and defs of the file's ancestors into it. Returns `None` if an ancestor
    /// cannot be used.
    fn inherit_members(&mut self, file: &mut FlexiconFile, finder: &mut Finder) -> Option<()> {
        let Some(mut ancestors) = file.json.get("extends").cloned() else { return Some(()) };
        let mut members = Json::object();
        let mut is_whole = true;
        for entry in items_mut(Some(&mut ancestors)) {
            let Some(Parsed { document: Some(ancestor), flexicon, .. }) =
                self.find_to_copy(entry, file, finder)
            else {
                is_whole = false;
                continue;
            };
            let layers = match flexicon {
                Some(ancestor) if !ancestor.is_flex() => ancestor.layers.clone(),
                _ => vec![layer(&ancestor, ancestor.json().clone())],
            };
            // A shared ancestor is applied once. A second time would undo the layers in between.
            for layer in layers {
                if file.layers.iter().all(|applied| applied.label != layer.label) {
                    let inherited = layer.members.placed_at(entry.offset);
                    merge_documents(&mut members, &inherited, Overlay::Ancestor);
                    file.layers.push(layer);
                }
            }
            // The entry is rewritten to name the exact version that was used.
            if RefParts::of(entry).is_some_and(|target| target.name == "main") {
                entry.value = Value::String(label(&ancestor));
            }
        }
        merge_documents(&mut members, &file.json, Overlay::Heir);
        file.json.set("extends", ancestors);
        for member in members.members() {
            file.json.set(&member.key, member.value.clone());
        }
        is_whole.then_some(())
    }

    fn extend_defs(&mut self, file: &mut FlexiconFile, finder: &mut Finder) -> Option<()> {
        let names: Vec<_> = extending(&file.json).collect();
        names.iter().try_for_each(|name| self.extend_def(name, file, finder).map(drop))
    }

    /// Applies a def's own `extends`, once, and gives the result.
    fn extend_def(
        &mut self,
        name: &str,
        file: &mut FlexiconFile,
        finder: &mut Finder,
    ) -> Option<Json> {
        let pointer = json::child("/defs", name);
        let mut own = file.json.pointer(&pointer)?.clone();
        let Some(Json { value: Value::Array(bases), .. }) = own.remove("extends") else {
            return file.json.pointer(&pointer).cloned();
        };
        self.lineage.push(format!("{}#{name}", tree::id(&file.json)));
        let bases: Option<Vec<_>> = bases.iter().map(|at| self.base(at, file, finder)).collect();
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

    /// The def that `at`, an entry of a def's `extends`, names. Its local refs are rewritten so that
    /// they still resolve from `file`.
    fn base(&mut self, at: &Json, file: &mut FlexiconFile, finder: &mut Finder) -> Option<Json> {
        let target = RefParts::of(at)?;
        let id = tree::id(&file.json);
        if target.nsid.is_empty() || target.nsid == id && target.version.is_none() {
            let defs = file.json.get("defs")?;
            if defs.get(target.name).is_none() {
                let help = did_you_mean(target.name, defs.members().iter().map(|def| &*def.key));
                file.report(at.offset, no_such_def(&id, target.name).with_help(help));
                return None;
            }
            if !self.may_enter(&format!("{id}#{}", target.name), at, file) {
                return None;
            }
            return self.extend_def(target.name, file, finder);
        }
        let document = self.find_to_copy(at, file, finder)?.document?;
        let def = match check_def(&document, target.name) {
            Ok(def) => def,
            Err(fault) => {
                file.report(at.offset, fault);
                return None;
            }
        };
        let mut base = detach(&document, def, at.offset)?;
        // Extending a record means extending its object.
        let mut base = base.remove("record").unwrap_or(base);
        let base_document = at.as_str()?.split('#').next()?;
        tree::each_ref(&mut base, &mut |reference| {
            if let Some(RefParts { nsid: "", name, .. }) = RefParts::of(reference) {
                reference.value = Value::String(format!("{base_document}#{name}"));
            }
        });
        Some(base)
    }
}

/// The layer that `document` passes on to its heirs. `json` is what the document declares itself.
fn layer(document: &Document, mut json: Json) -> Arc<Layer> {
    let label = label(document);
    tree::hoist_main(&mut json);
    for member in tree::members_mut(&mut json) {
        member.remove("aliases");
        member.remove("extends");
        // A ref to the document's own id means this version, and not the newest.
        tree::each_ref(member, &mut |reference| match RefParts::of(reference) {
            Some(RefParts { nsid, version: None, name }) if document.id() == nsid => {
                reference.value = Value::String(format!("{label}#{name}"));
            }
            _ => {}
        });
    }
    Arc::new(Layer { label, members: json })
}

/// The names of the defs that have an `extends`.
fn extending(document: &Json) -> impl Iterator<Item = String> {
    let defs = document.get("defs").map_or(&[][..], Json::members).iter();
    defs.filter(|def| def.value.get("extends").is_some()).map(|def| def.key.clone())
}

/// Replaces each def of `own` that has an `extends` by its merged form, which is in `whole`.
fn with_extended_defs(mut own: Json, whole: &Json) -> Json {
    for name in extending(&own).collect::<Vec<_>>() {
        let pointer = json::child("/defs", &name);
        if let (Some(def), Some(merged)) = (own.pointer_mut(&pointer), whole.pointer(&pointer)) {
            def.clone_from(merged);
        }
    }
    own
}
