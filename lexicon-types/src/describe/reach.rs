//! Following a type's refs across documents, at run time.

use std::collections::{HashMap, HashSet};

use lexicon_schema::__private::embedded_document;
use lexicon_schema::model::Schema;
use lexicon_schema::{DefId, Document};

use super::gather::{self, types_in, with_item_types};
use crate::wire::ty::{Definition, Origin, Type};

/// Visits the schemas of the def `root`, and of every def that it refers to, directly or not. `root` is
/// in the document of the type at `origin`. A ref is followed only if the program has a type for it.
pub(crate) fn walk(origin: Origin, root: DefId, mut visit: impl FnMut(&Schema)) {
    let documents = documents(origin);
    let mut pending = vec![root];
    let mut seen = HashSet::new();
    while let Some(id) = pending.pop() {
        if !seen.insert(id.clone()) {
            continue;
        }
        let Some(copies) = documents.get(id.nsid().as_str()) else { continue };
        for def in copies.iter().filter_map(|document| document.def(id.name())) {
            def.walk(&mut visit);
            pending.extend(def.refs().into_iter().map(|reference| reference.target.clone()));
        }
    }
}

/// The documents of the type at `origin` and of every type inside it, by NSID.
///
/// One NSID can have several, because each derived type's document has only the defs that this type
/// refers to.
pub(crate) fn documents(origin: Origin) -> HashMap<String, Vec<Document>> {
    let mut documents = HashMap::<String, Vec<Document>>::new();
    let mut add = |document: Document| {
        documents.entry(document.id().to_string()).or_default().push(document);
    };
    let mut pending = vec![origin];
    let mut seen_imported = HashSet::new();
    let mut seen_derived = Vec::<&Definition>::new();
    while let Some(origin) = pending.pop() {
        let types: Vec<&Type> = match origin {
            Origin::Builtin => continue,
            Origin::Imported(file, _) => {
                // The text is not enough: two calls of `lexicon!` may each have other defs of one file.
                if !seen_imported.insert((file.text, file.reaches as usize)) {
                    continue;
                }
                add(embedded_document(file.text));
                (file.reaches)()
            }
            Origin::Derived(_, definition) => {
                let definition = definition();
                if seen_derived.iter().any(|seen| definition.is(seen)) {
                    continue;
                }
                seen_derived.push(definition);
                if definition.id.is_some() {
                    add(gather::document(origin));
                }
                types_in(definition).collect()
            }
        };
        pending.extend(types.into_iter().flat_map(with_item_types).map(|ty| ty.origin));
    }
    documents
}
