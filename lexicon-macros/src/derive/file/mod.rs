//! `schema = "…"`: reading the file and all that it refers to, and comparing a type with them.
//!
//! | File | Job |
//! |---|---|
//! | `reached.rs` | Numbers the defs that the type can lead to |
//! | `expected.rs` | Writes those defs as the constant `__FILE` |
//! | `checks.rs`, `warnings.rs` | Write the constants that compare the type with `__FILE`, in `lexicon_types` |
//! | `names.rs` | Compares the names of the type's own fields, here in the macro |
//! | `limits.rs` | Writes the tables of limits that are enforced at run time |

mod checks;
mod expected;
mod limits;
mod names;
mod reached;
mod warnings;

use lexicon_schema::__private::{Json, closest};
use lexicon_schema::model::{Def, DefKind, KeyType, Property, Schema, Space, Subprotocol};
use lexicon_schema::{Code, DefId, Diagnostic, Document, Loader, SchemaSet};
use proc_macro2::TokenStream;
use quote::quote;

use self::reached::ReachedDefs;
pub use self::warnings::CODES;
use super::Errors;
use super::ast::{Contents, DerivedType};
use crate::compiler::crate_root;
use crate::facts;

/// The file that `schema = "…"` names.
pub struct SchemaFile {
    /// The file's document, and the nearby ones that it refers to.
    set: SchemaSet,
    document: Document,
    /// The type's own def, unless it only lists others.
    own: Option<Def>,
    reached: ReachedDefs,
}

impl SchemaFile {
    /// Reads the type's file. `None` if the type names none, or if an error has been added.
    pub fn open(input: &DerivedType<'_>, errors: &mut Errors) -> Option<SchemaFile> {
        let id = input.id.as_ref()?;
        let id_span = input.attrs.id.as_ref()?.value_span;
        let path = input.attrs.schema.as_ref()?;
        let name = &path.value.text;
        let path_span = path.value_span;
        if crate_root().join(name).is_dir() {
            let message = format!("`{name}` is a folder\nname the file of `{}`", id.nsid());
            errors.add(path_span, message);
            return None;
        }

        let set = Loader::new().base(crate_root()).path(name).load();
        let document = set.inputs().next().cloned();
        for fault in set.diagnostics().iter().filter(|fault| fault.is_error()) {
            if document.as_ref().is_none_or(|own| fails_the_build(&set, own, fault)) {
                errors.add(path_span, fault);
            }
        }
        if !errors.is_empty() {
            return None;
        }
        let document = document?;
        if document.is_flexicon() {
            let help =
                "use `lexicon!`, or check against what `cargo lexicon convert --to lexicon` writes";
            errors.add(
                path_span,
                format!("{name} is Flexicon, and the derive describes only Lexicon\n{help}"),
            );
            return None;
        }

        let own = match own_def(input, id, &document, name) {
            Ok(own) => own,
            Err(message) => {
                errors.add(id_span, message);
                return None;
            }
        };
        let reached = ReachedDefs::new(&set, &document, own, input);
        Some(SchemaFile { own: own.cloned(), set, document, reached })
    }

    /// An expression for the file's name and its `__rt::Embedded`.
    pub fn embedded(&self) -> TokenStream {
        let name = self.document.file();
        let id = self.document.id().as_str();
        let text = self.document.json().to_string();
        let linked = facts::linked(self.documents(), self.reached.found());
        quote!((#name, &__rt::Embedded { id: #id, text: #text, linked: #linked, reaches: __rt::Vec::new }))
    }

    /// The file's document, and each other one with a def that the type can lead to.
    fn documents(&self) -> impl Iterator<Item = &Document> {
        let is_reached = |document: &&Document| {
            document.id() == self.document.id()
                || self.reached.found().any(|def| def.id.nsid() == document.id())
        };
        self.set.documents().filter(is_reached)
    }

    /// The document that has `def`.
    fn document_of(&self, def: &Def) -> &Document {
        self.set.document(def.id.nsid()).unwrap_or(&self.document)
    }

    /// The `key` of the type's def, if that is a record.
    pub fn key(&self) -> Option<KeyType> {
        match &self.own.as_ref()?.kind {
            DefKind::Record(record) => Some(record.key.clone()),
            _ => None,
        }
    }

    pub fn space(&self) -> Option<&Space> {
        match &self.own.as_ref()?.kind {
            DefKind::Space(space) => Some(space),
            _ => None,
        }
    }

    pub fn subprotocol(&self) -> Option<Subprotocol> {
        match &self.own.as_ref()?.kind {
            DefKind::Method(method) => method.subprotocol,
            _ => None,
        }
    }

    /// The properties of the type's own def.
    fn properties(&self) -> impl Iterator<Item = &Property> {
        let own = self.own.as_ref().and_then(|def| Some((def, def.data()?)));
        own.into_iter().flat_map(|(def, schema)| properties(def, schema))
    }

    fn property(&self, name: &str) -> Option<&Schema> {
        self.properties().find(|property| property.name == name).map(|property| &property.schema)
    }

    /// A property's default, unless it breaks the property's own schema.
    pub fn default(&self, name: &str) -> Option<Json> {
        facts::usable_default(self.property(name)?)
    }
}

/// The def `id` that the type stands for, in the file `name`. A type that only lists others has none.
fn own_def<'a>(
    input: &DerivedType<'_>,
    id: &DefId,
    document: &'a Document,
    name: &str,
) -> Result<Option<&'a Def>, String> {
    let mismatch = |pointer: &str, what: &str| {
        let at = document.location(pointer);
        format!("`{}` does not match {at}\nthe schema has {what}", input.name)
    };
    if document.id() != id.nsid() {
        return Err(mismatch("/id", &format!("`\"id\": \"{}\"`", document.id())));
    }
    match (document.def(id.name()), &input.contents) {
        (None, Contents::Defs) => Ok(None),
        (Some(_), Contents::Defs) => {
            Err(mismatch("/defs/main", "a main def, and this type only lists others"))
        }
        (Some(def), _) => Ok(Some(def)),
        (None, _) => {
            let names: Vec<_> = document.defs().iter().map(|def| def.id.name()).collect();
            let help = match closest(id.name(), names.iter().copied()) {
                Some(near) => format!("did you mean `#{near}`?"),
                None => format!("its defs are `{}`", names.join("`, `")),
            };
            Err(format!("{name} has no def `{}`\n{help}", id.name()))
        }
    }
}

/// Whether an error fails the build of a type that names `document`.
///
/// An error in another file does not. Nor does a ref to a document that is not nearby, since its types may
/// come from another crate. Either gives a warning if some type then cannot be checked.
fn fails_the_build(set: &SchemaSet, document: &Document, fault: &Diagnostic) -> bool {
    if fault.file() != Some(document.file()) {
        return false;
    }
    let mut refs = document.defs().iter().flat_map(Def::refs);
    let is_ref_to_missing_document = fault.code() == Code::DanglingRef
        && refs.any(|to| to.pointer == fault.pointer() && set.document(to.target.nsid()).is_none());
    !is_ref_to_missing_document
}

/// An object's properties, less the `$type` that a record writes itself.
fn properties<'a>(def: &Def, schema: &'a Schema) -> impl Iterator<Item = &'a Property> + use<'a> {
    let is_record =
        matches!(&def.kind, DefKind::Record(record) if record.object.pointer == schema.pointer);
    let all = schema.as_object().into_iter().flat_map(|object| &object.properties);
    all.filter(move |property| !(is_record && property.name == "$type"))
}
