//! Following a type's refs across documents, at run time.

use std::collections::{HashMap, HashSet};

use lexicon_schema::__private::embedded_document;
use lexicon_schema::model::Schema;
use lexicon_schema::{DefId, Document};

use super::gather;
use crate::wire::ty::{Definition, Origin, Type};

/// Visits every schema that the data of `root`, a def of the type at `origin`, can hold. A ref is
/// followed only where the program has a type for it.
pub(crate) fn walk(origin: Origin, root: DefId, mut visit: impl FnMut(&Schema)) {
    let documents = documents(origin);
    let (mut pending, mut seen) = (vec![root], HashSet::new());
    while let Some(id) = pending.pop() {
        let copies = documents.get(id.nsid().as_str()).filter(|_| seen.insert(id.clone()));
        for def in copies.into_iter().flatten().filter_map(|document| document.def(id.name())) {
            def.walk(&mut visit);
            pending.extend(def.refs().into_iter().map(|reference| reference.target.clone()));
        }
    }
}

/// The documents of the types that one reaches. Each derived def has its own part of a document.
pub(crate) fn documents(origin: Origin) -> HashMap<String, Vec<Document>> {
    let (mut documents, mut pending) = (HashMap::<_, Vec<_>>::new(), vec![origin]);
    let (mut files, mut derived) = (HashSet::new(), Vec::<&Definition>::new());
    while let Some(origin) = pending.pop() {
        let (document, types): (_, Vec<&Type>) = match origin {
            Origin::Builtin => continue,
            Origin::Imported(file, _) => {
                // Two calls of `lexicon!` may each have a part of one file.
                if !files.insert((file.text, file.reaches as usize)) {
                    continue;
                }
                (Some(embedded_document(file.text)), (file.reaches)())
            }
            Origin::Derived(_, definition) => {
                let definition = definition();
                if derived.iter().any(|seen| definition.is(seen)) {
                    continue;
                }
                derived.push(definition);
                let types =
                    definition.members.iter().map(|member| &member.ty).chain([&definition.ty]);
                (definition.id.map(|_| gather::document(origin)), types.collect())
            }
        };
        if let Some(document) = document {
            documents.entry(document.id().to_string()).or_default().push(document);
        }
        let inner = types.into_iter().flat_map(|ty| std::iter::successors(Some(ty), |ty| ty.items));
        pending.extend(inner.map(|ty| ty.origin));
    }
    documents
}
