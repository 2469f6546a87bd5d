//! Writing a Flexicon document for publication.

use super::Converted;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::tree::RefParts;
use crate::link::flexicon::embed::embed;
use crate::model::Document;
use crate::set::SchemaSet;

/// The document with all that it inherits, and with copies of the defs of other authors.
pub fn to_flex(set: &SchemaSet, document: &Document) -> Converted {
    let mut converted = Converted::default();
    if document.version().is_none() {
        let help = if document.is_flexicon() {
            "add `\"version\": \"1\"`"
        } else {
            "write a Flexi file that has one and `extends` this; give this by `--search`"
        };
        let fault = Diagnostic::error(Code::MissingKey, "a Flex schema needs a `version`");
        converted.faults.push(document.place("/id", fault.with_help(help.to_owned())));
        return converted;
    }
    let mut json = document.json().clone();
    embed(&mut json, &mut |reference| {
        let target = RefParts::of(reference).filter(|t| t.is_foreign_to(document.id().as_str()))?;
        set.document(&target.nsid.parse().ok()?).cloned()
    });
    converted.documents.push((document.id().clone(), json));
    converted
}
