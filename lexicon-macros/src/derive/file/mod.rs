//! `schema = "…"`: reading the file and all that it refers to, and holding a type to them.

mod checks;
mod expected;
mod limits;
mod names;
mod reached;
mod warnings;

use lexicon_schema::__private::{Json, closest};
use lexicon_schema::model::{Def, DefKind, KeyType, Property, Schema, Space, Subprotocol};
use lexicon_schema::{Code, Diagnostic, Document, Loader, SchemaSet};
use proc_macro2::TokenStream;
use quote::quote;

use self::reached::Reached;
pub use self::warnings::CODES;
use super::Errors;
use super::ast::{Contents, Input};
use crate::compiler::crate_root;
use crate::facts;

pub struct File {
    set: SchemaSet,
    document: Document,
    /// The type's own def, unless it only lists others.
    own: Option<Def>,
    reached: Reached,
}

impl File {
    pub fn open(input: &Input<'_>, errors: &mut Errors) -> Option<File> {
        let (id, path) = (input.id.as_ref()?, input.attrs.schema.as_ref()?);
        let (name, span) = (&path.value.text, path.value_span);
        if crate_root().join(name).is_dir() {
            errors.add(span, format!("`{name}` is a folder\nname the file of `{}`", id.nsid()));
            return None;
        }
        let set = Loader::new().base(crate_root()).path(name).load();
        let document = set.inputs().next().cloned();
        let is_grave = |fault: &&Diagnostic| {
            fault.is_error() && document.as_ref().is_none_or(|own| concerns(&set, own, fault))
        };
        set.diagnostics().iter().filter(is_grave).for_each(|fault| errors.add(span, fault));
        let document = document.filter(|_| errors.0.is_empty())?;

        if document.is_flexicon() {
            let help =
                "use `lexicon!`, or check against what `cargo lexicon convert --to lexicon` writes";
            errors.add(
                span,
                format!("{name} is Flexicon, and the derive describes only Lexicon\n{help}"),
            );
            return None;
        }
        let id_span = input.attrs.id.as_ref()?.value_span;
        if document.id() != id.nsid() {
            let at = document.location("/id");
            errors.add(
                id_span,
                format!(
                    "`{}` does not match {at}\nthe schema has `\"id\": \"{}\"`",
                    input.name,
                    document.id()
                ),
            );
            return None;
        }
        let own = document.def(id.name()).filter(|_| !matches!(input.contents, Contents::Defs));
        match (own, &input.contents) {
            (None, Contents::Defs) if document.def(id.name()).is_some() => {
                let at = document.location("/defs/main");
                errors.add(id_span, format!("`{}` does not match {at}\nthe schema has a main def, and this type only lists others", input.name));
                return None;
            }
            (Some(_), _) | (_, Contents::Defs) => {}
            (None, _) => {
                let names = || document.defs().iter().map(|def| def.id.name());
                let help = closest(id.name(), names()).map_or_else(
                    || format!("its defs are `{}`", names().collect::<Vec<_>>().join("`, `")),
                    |near| format!("did you mean `#{near}`?"),
                );
                errors.add(id_span, format!("{name} has no def `{}`\n{help}", id.name()));
                return None;
            }
        }
        let reached = Reached::new(&set, &document, own, input);
        Some(File { own: own.cloned(), set, document, reached })
    }

    /// Its name and its `Embedded`.
    pub fn embedded(&self) -> TokenStream {
        let name = self.document.file();
        let id = self.document.id().as_str();
        let text = self.document.json().to_string();
        let linked = facts::linked(self.documents(), self.reached.found());
        quote!((#name, &__rt::Embedded { id: #id, text: #text, linked: #linked, reaches: __rt::Vec::new }))
    }

    /// The documents that have a def which the type can meet.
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
        self.own
            .iter()
            .flat_map(|own| own.data().into_iter().flat_map(|data| properties(own, data)))
    }

    fn property(&self, name: &str) -> Option<&Schema> {
        self.properties().find(|property| property.name == name).map(|property| &property.schema)
    }

    /// A property's default, unless it breaks the property's own schema.
    pub fn default(&self, name: &str) -> Option<Json> {
        facts::usable_default(self.property(name)?)
    }
}

/// Whether an error is the concern of a type that names `document`. Another file's errors are not.
/// Nor is a ref to a document that is not nearby, since its types may come from another crate. Either
/// gives a warning if a type then cannot be checked.
fn concerns(set: &SchemaSet, document: &Document, fault: &Diagnostic) -> bool {
    let refs = || document.defs().iter().flat_map(Def::refs);
    let is_elsewhere = || {
        refs().any(|to| to.pointer == fault.pointer() && set.document(to.target.nsid()).is_none())
    };
    fault.file() == Some(document.file()) && !(fault.code() == Code::DanglingRef && is_elsewhere())
}

/// An object's properties, less the `$type` that a record writes itself.
fn properties<'a>(def: &Def, schema: &'a Schema) -> impl Iterator<Item = &'a Property> + use<'a> {
    let is_record =
        matches!(&def.kind, DefKind::Record(record) if record.object.pointer == schema.pointer);
    let all = schema.as_object().into_iter().flat_map(|object| &object.properties);
    all.filter(move |property| !(is_record && property.name == "$type"))
}
