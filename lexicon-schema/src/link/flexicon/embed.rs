//! Copying other documents' defs into a Flexicon tree. A copy has the key `$type`, which keeps the
//! name that its data carries.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::dialect::claim_name;
use crate::dialect::flexicon::tree::{self, RefParts};
use crate::json::{Json, Value};
use crate::model::{Def, DefId, DefKind, Document};

/// A ref whose def could not be copied, because `from` lacks it or it describes no data.
pub(crate) struct Unusable {
    pub from: Document,
    pub name: String,
    pub offset: usize,
}

/// Copies defs into `document`, and points its refs at the copies.
///
/// `source` is called with each ref, and returns the document to copy from, or `None` to leave the ref
/// alone. The defs that a copy refers to in its own document are copied too. For example, a ref to
/// `com.example.defs@1.2#user` becomes `#userV1_2`.
pub(crate) fn embed(
    document: &mut Json,
    source: &mut dyn FnMut(&Json) -> Option<Document>,
) -> Vec<Unusable> {
    let defs = document.get("defs").map_or(&[][..], Json::members).iter().map(|def| &*def.key);
    let main_types =
        document.members().iter().map(|m| &*m.key).filter(|key| tree::is_main_type(key));
    let taken = defs.chain(main_types).chain(["main"]).map(str::to_owned).collect();
    let mut copier = Copier {
        source,
        taken,
        names: HashMap::new(),
        pending: VecDeque::new(),
        unusable: Vec::new(),
    };
    tree::each_ref_in_document(document, &mut |reference| copier.redirect(reference, None));
    while let Some((name, mut copy, from)) = copier.pending.pop_front() {
        tree::each_ref(&mut copy, &mut |reference| copier.redirect(reference, Some(&from)));
        tree::defs_mut(document).set(&name, copy);
    }
    copier.unusable
}

/// A def's schema as it would be written under `defs`, placed at `offset`.
pub(super) fn detach(document: &Document, def: &Def, offset: usize) -> Option<Json> {
    let written = document.json().pointer(&def.pointer)?;
    let mut json = tree::retyped(def.type_name(), written).placed_at(offset);
    json.remove("aliases");
    json.remove("extends");
    Some(json)
}

struct Copier<'a> {
    source: &'a mut dyn FnMut(&Json) -> Option<Document>,
    /// The def names that are in use.
    taken: HashSet<String>,
    /// The name of each copy, by its def and its document's version.
    names: HashMap<(DefId, Option<String>), String>,
    /// The copies whose own refs are still to be redirected, each with its name and its document.
    pending: VecDeque<(String, Json, Document)>,
    unusable: Vec<Unusable>,
}

impl Copier<'_> {
    /// Points a ref at a copy of its def, if that def is to be copied. For a ref inside a copy,
    /// `within` is the document that the copy came from.
    fn redirect(&mut self, reference: &mut Json, within: Option<&Document>) {
        let Some(target) = RefParts::of(reference) else { return };
        let is_own = |own: &&Document| own.id() == target.nsid && target.version.is_none();
        let from = match target.nsid {
            "" => within.cloned(),
            _ => within.filter(is_own).cloned().or_else(|| (self.source)(reference)),
        };
        let Some(from) = from else { return };
        let name = target.name.to_owned();
        let offset = reference.offset;
        match from.def(&name).and_then(|def| self.copy(&from, def, reference)) {
            Some(copy) => reference.value = Value::String(format!("#{copy}")),
            None => self.unusable.push(Unusable { from, name, offset }),
        }
    }

    /// Copies `def` unless that has been done, and returns the copy's name. `at` is the ref to it.
    fn copy(&mut self, from: &Document, def: &Def, at: &Json) -> Option<String> {
        let key = (def.id.clone(), from.version().map(str::to_owned));
        if let Some(name) = self.names.get(&key) {
            return Some(name.clone());
        }
        if def.data().is_none() && !matches!(def.kind, DefKind::Token) {
            return None;
        }
        let mut copy = detach(from, def, at.offset)?;
        copy.set("$type", Json { offset: at.offset, ..def.tag().to_string().as_str().into() });

        let mut stem = if def.id.is_main() { from.id().name() } else { def.id.name() }.to_owned();
        if let Some(version) = from.version() {
            stem += &format!("V{}", version.replace(['.', '-'], "_"));
        }
        let name = claim_name(&stem, &mut self.taken);
        self.names.insert(key, name.clone());
        self.pending.push_back((name.clone(), copy, from.clone()));
        Some(name)
    }
}
