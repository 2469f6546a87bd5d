//! Checking the collections that a space lists.
//!
//! The collections are not refs. They need not be among the schemas, and listing one does not add it
//! to the set.

use super::Linker;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{DefKind, Document, Nsid};

impl Linker<'_> {
    /// An error for each listed collection that can be found, and is not a record.
    pub(super) fn check_spaces(&mut self) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let documents: Vec<Document> = self.set.inputs().cloned().collect();
        for document in documents {
            let Some(def) = document.def("main") else { continue };
            let DefKind::Space(space) = &def.kind else { continue };
            let list = format!("{}/collections", def.pointer);
            for id in &space.collections {
                let Some(message) = self.objection_to_collection(id) else { continue };
                let items = document.json().pointer(&list).map(|list| list.items());
                let index =
                    items.into_iter().flatten().position(|i| i.as_str() == Some(id.as_str()));
                let pointer = index.map_or(list.clone(), |index| format!("{list}/{index}"));
                let help = "a space's `collections` are record types".to_owned();
                let fault = Diagnostic::error(Code::RefTarget, message).with_help(help);
                faults.push(document.place(&pointer, fault));
            }
        }
        faults
    }

    /// Why `id` cannot be a collection, if its schema can be found and shows that.
    fn objection_to_collection(&mut self, id: &Nsid) -> Option<String> {
        let document = match self.set.document(id) {
            Some(document) => document.clone(),
            // A Flexicon document may inherit its main type, so it cannot be judged before linking.
            None => self.finder.find(id, None)?.document.filter(|found| !found.is_flexicon())?,
        };
        match document.def("main") {
            Some(def) if matches!(def.kind, DefKind::Record(_) | DefKind::Invalid) => None,
            Some(def) => Some(format!("`{id}` has the type `{}`, not `record`", def.type_name())),
            None => Some(format!("`{id}` has no `main` def, so it is not a record")),
        }
    }
}
