//! `schema = "…"`: reading and linking the file, and the limits that a type takes from it.

use std::collections::HashMap;

use lexicon_schema::__private::{Constraint, Json, STRONG_REF, closest, fingerprint};
use lexicon_schema::model::{Def, DefKind, KeyType, Property, Schema, SchemaKind, Subprotocol};
use lexicon_schema::{Code, DefId, Diagnostic, Document, Loader, SchemaSet};
use proc_macro2::TokenStream;
use quote::quote;

use super::Errors;
use super::ast::{Contents, Input, SourceField};
use super::grammar::Attrs;
use crate::compiler::{crate_root, gently, track, warning};
use crate::facts;
use crate::item::{Limit, Limits};

pub struct File {
    pub set: SchemaSet,
    pub document: Document,
    /// The type's own def, and then those of the file that it can meet.
    pub defs: Vec<Def>,
    /// How many of them its own def reaches.
    reached: usize,
    positions: HashMap<DefId, usize>,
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
        let mut file = File {
            set,
            document: document.clone(),
            defs: Vec::new(),
            reached: 0,
            positions: HashMap::new(),
        };
        own.into_iter().for_each(|own| file.add(own));
        let mut leaves = false;
        while let Some(def) = file.defs.get(file.reached).cloned() {
            for target in def.refs().into_iter().map(|reference| &reference.target) {
                leaves |= target.nsid() != id.nsid() && target.nsid() != STRONG_REF;
                document
                    .def(target.name())
                    .filter(|_| target.nsid() == id.nsid())
                    .into_iter()
                    .for_each(|def| file.add(def));
            }
            file.reached += 1;
        }
        // A type in `defs(…)`, or one inside another document's, can stand for any def.
        if leaves || input.attrs.defs.is_some() {
            document.defs().iter().for_each(|def| file.add(def));
        }
        Some(file)
    }

    fn add(&mut self, def: &Def) {
        if !self.positions.contains_key(&def.id) {
            self.positions.insert(def.id.clone(), self.defs.len());
            self.defs.push(def.clone());
        }
    }

    pub fn position(&self, id: &DefId) -> Option<usize> {
        self.positions.get(id).copied()
    }

    /// Tells the compiler of the files that were read, and of this one's warnings. Each type of a file
    /// gives those of the defs that it reaches, and its main type all.
    pub fn report(&self, input: &Input<'_>) -> TokenStream {
        let files = self
            .set
            .documents()
            .filter(|document| document.id() != STRONG_REF || *document == &self.document);
        let mut tokens: TokenStream =
            files.filter_map(|document| track(&crate_root().join(document.file()))).collect();
        let is_main = input.id.as_ref().is_some_and(DefId::is_main);
        let is_reached = |pointer: &str| {
            let within = |def: &Def| {
                pointer
                    .strip_prefix(&def.pointer)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            };
            is_main || self.defs[..self.reached].iter().any(within)
        };
        let span = input.attrs.schema.as_ref().map_or(input.name.span(), |path| path.value_span);
        for fault in self
            .set
            .diagnostics()
            .iter()
            .filter(|fault| !fault.is_error() && fault.file() == Some(self.document.file()))
        {
            let code = fault.code().name();
            if is_reached(fault.pointer()) && !input.attrs.allows(code) {
                let text =
                    format!("{fault}\n  note: `#[lexicon(allow = [\"{code}\"])]` silences this");
                tokens.extend(gently(warning(span, code, &text)));
            }
        }
        tokens
    }

    /// Its name and its `Embedded`.
    pub fn embedded(&self) -> TokenStream {
        let (name, id, text) =
            (self.document.file(), self.document.id().as_str(), self.document.json().to_string());
        let prints = self.document.defs().iter().map(fingerprint);
        quote!((#name, &__rt::Embedded { id: #id, text: #text, prints: &[#(#prints),*], reaches: __rt::Vec::new }))
    }

    pub fn key(&self) -> Option<KeyType> {
        match &self.defs[0].kind {
            DefKind::Record(record) => Some(record.key.clone()),
            _ => None,
        }
    }

    pub fn subprotocol(&self) -> Option<Subprotocol> {
        match &self.defs[0].kind {
            DefKind::Method(method) => method.subprotocol,
            _ => None,
        }
    }

    fn properties(&self) -> impl Iterator<Item = &Property> {
        self.defs[0].data().into_iter().flat_map(|data| properties(&self.defs[0], data))
    }

    pub fn property(&self, name: &str) -> Option<&Schema> {
        self.properties().find(|property| property.name == name).map(|property| &property.schema)
    }

    /// The properties that no field stands for.
    pub fn omitted<'a>(
        &'a self,
        fields: &'a [SourceField<'_>],
    ) -> impl Iterator<Item = &'a Property> {
        self.properties()
            .filter(|p| !fields.iter().any(|field| field.is_property() && field.name == p.name))
    }

    /// A property's default, unless it breaks the property's own schema.
    pub fn default(&self, name: &str) -> Option<Json> {
        facts::usable_default(self.property(name)?)
    }

    /// The limits that the file gives the type, or its field `name`.
    pub fn limits(&self, name: Option<&str>, attrs: &Attrs) -> Option<Limits> {
        let schema = name.map_or(self.defs[0].data(), |name| self.property(name))?;
        // A format that is not said is the type's own, or a mismatch.
        let says_format = std::iter::successors(Some(attrs), |attrs| attrs.of_items())
            .any(|attrs| attrs.limit(Constraint::Format).is_some());
        Some(self.limits_of(schema, says_format))
    }

    /// A schema's limits, with those of the nested types, which may have left theirs unsaid too.
    pub fn limits_of(&self, schema: &Schema, with_format: bool) -> Limits {
        let of_def = |id: &DefId| {
            let def = self.set.resolve(id);
            match def.filter(|def| matches!(def.kind, DefKind::Token)) {
                Some(token) => Limits::of_token(&token.tag().to_string()),
                None => {
                    let position = self.position(def.map_or(id, |def| &def.id));
                    Limits {
                        entries: position.map(Limit::Def).into_iter().collect(),
                        shapes: false,
                    }
                }
            }
        };
        let members = match &schema.kind {
            SchemaKind::Ref(reference) => return of_def(&reference.target),
            SchemaKind::Union(union) => self
                .set
                .variants(union)
                .into_iter()
                .map(|id| (id.to_string(), of_def(id)))
                .collect(),
            SchemaKind::Object(object) => object
                .properties
                .iter()
                .map(|p| (p.name.clone(), self.limits_of(&p.schema, true)))
                .collect(),
            kind => {
                let own = Limits::of_schema(schema, |key| with_format || key != Constraint::Format);
                let SchemaKind::Array(array) = kind else { return own };
                return own.with_items(self.limits_of(&array.items, with_format));
            }
        };
        Limits { entries: vec![Limit::Members(members)], shapes: false }
    }
}

/// Whether an error is the concern of a type that names `document`. Another file's errors are not.
/// Nor is a ref to a document that is not nearby: its types may come from another crate, and the ref
/// is compared with theirs.
fn concerns(set: &SchemaSet, document: &Document, fault: &Diagnostic) -> bool {
    let refs = || document.defs().iter().flat_map(Def::refs);
    let is_elsewhere = || {
        refs().any(|to| to.pointer == fault.pointer() && set.document(to.target.nsid()).is_none())
    };
    fault.file() == Some(document.file()) && !(fault.code() == Code::DanglingRef && is_elsewhere())
}

/// An object's properties, less the `$type` that a record writes itself.
pub fn properties<'a>(
    def: &Def,
    schema: &'a Schema,
) -> impl Iterator<Item = &'a Property> + use<'a> {
    let is_record =
        matches!(&def.kind, DefKind::Record(record) if record.object.pointer == schema.pointer);
    let all = schema.as_object().into_iter().flat_map(|object| &object.properties);
    all.filter(move |property| !(is_record && property.name == "$type"))
}
