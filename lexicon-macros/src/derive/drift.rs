//! `schema = "…"`: reading the file, comparing field names, and handing the rest to constants.

use std::path::PathBuf;

use lexicon_schema::__private::{Json, closest, read_document};
use lexicon_schema::model::{Def, DefKind, KeyType, Method, Property, Schema, SchemaKind};
use lexicon_schema::{DefId, Document};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Errors;
use super::ast::{Contents, Field, Input};
use super::attr::Attrs;
use super::describe::{assert, own_outline};
use crate::facts::{self, Facts};
use crate::import::{crate_root, track};
use crate::item::Limits;

pub struct File {
    path: PathBuf,
    document: Document,
    /// The type's own def, and then those of the file that it reaches.
    defs: Vec<Def>,
}

impl File {
    pub fn open(input: &Input<'_>, errors: &mut Errors) -> Option<File> {
        let (id, span) = (input.id.as_ref()?, input.attrs.get("schema")?.value_span);
        let name = input.attrs.text("schema")?.replace('\\', "/");
        let path = crate_root().join(&name);
        let document = read_document(&name, &path)
            .map_err(|faults| faults.iter().for_each(|f| errors.add(span, f)))
            .ok()?;

        if document.is_flexicon() {
            let help =
                "use `lexicon!`, or check against what `cargo lexicon convert --to lexicon` writes";
            errors.add(
                span,
                format!("{name} is Flexicon, and the derive describes only Lexicon\n{help}"),
            );
            return None;
        }
        let id_span = input.attrs.get("id")?.value_span;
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
        let Some(own) = document.def(id.name()) else {
            let names = || document.defs().iter().map(|def| def.id.name());
            let help = closest(id.name(), names()).map_or_else(
                || format!("its defs are `{}`", names().collect::<Vec<_>>().join("`, `")),
                |near| format!("did you mean `#{near}`?"),
            );
            errors.add(id_span, format!("{name} has no def `{}`\n{help}", id.name()));
            return None;
        };
        let (mut defs, mut next) = (vec![own], 0);
        while let Some(def) = defs.get(next) {
            for target in def
                .refs()
                .into_iter()
                .map(|r| &r.target)
                .filter(|target| target.nsid() == id.nsid())
            {
                let new = document
                    .def(target.name())
                    .filter(|_| defs.iter().all(|def| def.id != *target));
                defs.extend(new);
            }
            next += 1;
        }
        Some(File { path, defs: defs.into_iter().cloned().collect(), document })
    }

    pub fn text(&self) -> String {
        self.document.json().to_string()
    }

    pub fn key(&self) -> Option<KeyType> {
        match &self.defs[0].kind {
            DefKind::Record(record) => Some(record.key.clone()),
            _ => None,
        }
    }

    fn properties(&self) -> impl Iterator<Item = &Property> {
        self.defs[0].data().into_iter().flat_map(|data| properties(&self.defs[0], data))
    }

    fn property(&self, name: &str) -> Option<&Schema> {
        self.properties().find(|property| property.name == name).map(|property| &property.schema)
    }

    /// The properties that no field stands for.
    pub fn omitted<'a>(&'a self, fields: &'a [Field<'_>]) -> impl Iterator<Item = &'a Property> {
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
        let says_format = std::iter::successors(Some(attrs), |attrs| attrs.items())
            .any(|attrs| attrs.has("format"));
        Some(self.limits_of(schema, says_format))
    }

    /// A schema's limits, with those of the nested types, which may have left theirs unsaid too.
    fn limits_of(&self, schema: &Schema, with_format: bool) -> Limits {
        let of_def = |id: &DefId| {
            let function =
                format_ident!("__limits_{}", self.defs.iter().position(|def| def.id == *id)?);
            Some(quote!(__rt::Limit::Def(#function)))
        };
        let members =
            |members: Vec<TokenStream>| vec![quote!(__rt::Limit::Members(&[#(#members),*]))];
        let entries = match &schema.kind {
            SchemaKind::Ref(reference) => of_def(&reference.target).into_iter().collect(),
            SchemaKind::Union(union) => {
                let variants = union
                    .refs
                    .iter()
                    .filter_map(|r| Some((r.target.to_string(), of_def(&r.target)?)));
                members(variants.map(|(tag, limit)| quote!((#tag, &[#limit]))).collect())
            }
            SchemaKind::Object(object) => {
                let fields = object
                    .properties
                    .iter()
                    .map(|p| (facts::string(&p.name), self.limits_of(&p.schema, true)));
                members(fields.map(|(name, limits)| quote!((#name, #limits))).collect())
            }
            kind => {
                let own = Limits::of(
                    facts::pairs(&facts::of_schema(schema))
                        .filter(|&(key, _)| with_format || key != "format"),
                );
                let SchemaKind::Array(array) = kind else { return own };
                return own.with_items(self.limits_of(&array.items, with_format));
            }
        };
        Limits { entries, shapes: false }
    }

    /// The file as constants, and the comparisons with it.
    pub fn checks(&self, input: &Input<'_>) -> TokenStream {
        let mut tokens = track(&self.path).unwrap_or_default();
        let (len, outline) = (self.defs.len(), own_outline());
        let defs = self.defs.iter().map(|def| {
            let (id, expected) = (def.id.to_string(), self.expected_def(def));
            quote!((#id, #expected))
        });
        tokens.extend(quote!(const __FILE: &__rt::File<#len> = &[#(#defs),*];));
        for (i, def) in self.defs.iter().enumerate() {
            let limits = def.data().map(|data| self.limits_of(data, true)).unwrap_or_default();
            let function = format_ident!("__limits_{i}");
            tokens.extend(quote!(fn #function() -> &'static [__rt::Limit] { const { #limits } }));
        }

        let has_properties = self.defs[0].data().is_some_and(|data| data.as_object().is_some());
        let (Contents::Struct(fields), true) = (&input.contents, has_properties) else {
            tokens.extend(assert(
                input.name.span(),
                quote!(__rt::drift::def(__FILE, #outline, true)),
            ));
            return tokens;
        };
        tokens.extend(assert(input.name.span(), quote!(__rt::drift::def(__FILE, #outline, false))));
        for (i, field) in fields.iter().filter(|field| field.is_property()).enumerate() {
            if self.property(&field.name).is_some() {
                tokens.extend(assert(
                    field.ident.span(),
                    quote!(__rt::drift::field(__FILE, #outline, #i)),
                ));
            }
        }
        tokens.extend(self.compare_names(input, fields).into_tokens());
        tokens
    }

    /// Finds fields that are surplus, missing or renamed. A renamed one is one error, not two.
    fn compare_names(&self, input: &Input<'_>, fields: &[Field<'_>]) -> Errors {
        let mut errors = Errors::default();
        let has_extra = fields.iter().any(|field| field.attrs.has("extra"));
        let is_needed = |property: &Property| property.required || !has_extra;
        let mut omitted: Vec<_> = self.omitted(fields).collect();
        let surplus: Vec<_> =
            fields.iter().filter(|f| f.is_property() && self.property(&f.name).is_none()).collect();
        for Field { ident, name, .. } in &surplus {
            let needed: Vec<_> = omitted.iter().filter(|property| is_needed(property)).collect();
            let only = needed
                .first()
                .filter(|_| needed.len() == 1 && surplus.len() == 1)
                .map(|p| p.name.as_str());
            let meant =
                closest(name, omitted.iter().map(|property| property.name.as_str())).or(only);
            let message = match omitted
                .iter()
                .position(|property| Some(property.name.as_str()) == meant)
            {
                Some(i) => {
                    let Property { name: meant, schema, .. } = omitted.remove(i);
                    let owner = if input.is_manual { "serde" } else { "lexicon" };
                    format!(
                        "{}\nthe schema has `{meant}`, this field is `{name}`\nrename it, or add `#[{owner}(rename = {meant:?})]`",
                        self.document.location(&schema.pointer)
                    )
                }
                None => format!(
                    "{}\nthe schema has no property `{name}`\nremove this field, or add the property",
                    self.document.location(&self.defs[0].pointer)
                ),
            };
            errors.add(ident.span(), format!("`{ident}` does not match {message}"));
        }
        for Property { name, schema, required, .. } in
            omitted.into_iter().filter(|property| is_needed(property))
        {
            let (at, kind) = (self.document.location(&schema.pointer), schema.kind.name());
            let (presence, or) = if *required {
                ("required", "")
            } else {
                ("optional", ", or a `#[lexicon(extra)]` field to keep it in")
            };
            let message = format!(
                "the schema has the {presence} {kind} `{name}`, this struct has no such field\nadd the field{or}"
            );
            errors
                .add(input.name.span(), format!("`{}` does not match {at}\n{message}", input.name));
        }
        errors
    }

    fn expected_def(&self, def: &Def) -> TokenStream {
        let (facts, members) = match &def.kind {
            DefKind::Data(schema) => return self.expected(def, schema, Facts::new()),
            DefKind::Record(record) => (
                vec![("key", record.key.to_string().as_str().into())],
                self.members(def, &record.object),
            ),
            DefKind::Method(method) => {
                let errors = facts::strings(method.errors.iter().map(|error| &error.name));
                (
                    (!method.errors.is_empty()).then_some(("errors", errors)).into_iter().collect(),
                    self.parts(def, method),
                )
            }
            _ => {
                let keys =
                    ["title", "title:lang", "detail", "detail:lang", "permissions"].into_iter();
                let json = |key| self.document.json().pointer(&def.pointer)?.get(key).cloned();
                (keys.filter_map(|key| Some((key, json(key)?))).collect(), Vec::new())
            }
        };
        self.node(&def.pointer, def.type_name(), &facts, None, &members)
    }

    fn parts(&self, def: &Def, method: &Method) -> Vec<TokenStream> {
        let params =
            method.parameters.iter().filter(|params| properties(def, params).next().is_some());
        let plain = params
            .map(|params| ("parameters", params))
            .chain(method.message.iter().map(|message| ("message", message)));
        let plain = plain.map(|(name, schema)| (name, self.expected(def, schema, Facts::new())));
        let bodies = [("input", &method.input), ("output", &method.output)].into_iter().filter_map(
            |(name, body)| {
                let body = body.as_ref()?;
                let encoding = vec![("encoding", body.encoding.as_str().into())];
                Some(match &body.schema {
                    Some(schema) => (name, self.expected(def, schema, encoding)),
                    None => (name, self.node(&body.pointer, "any", &encoding, None, &[])),
                })
            },
        );
        plain.chain(bodies).map(|(name, schema)| member(name, true, false, schema)).collect()
    }

    fn expected(&self, def: &Def, schema: &Schema, mut facts: Facts) -> TokenStream {
        facts.extend(facts::of_schema(schema));
        let items = match &schema.kind {
            SchemaKind::Array(array) => Some(self.expected(def, &array.items, Facts::new())),
            _ => None,
        };
        self.node(&schema.pointer, schema.kind.name(), &facts, items, &self.members(def, schema))
    }

    fn members(&self, def: &Def, schema: &Schema) -> Vec<TokenStream> {
        let expected = |p: &Property| {
            member(&p.name, p.required, p.nullable, self.expected(def, &p.schema, Facts::new()))
        };
        properties(def, schema).map(expected).collect()
    }

    fn node(
        &self,
        pointer: &str,
        kind: &str,
        facts: &Facts,
        items: Option<TokenStream>,
        members: &[TokenStream],
    ) -> TokenStream {
        let at = self.document.location(pointer);
        let facts = facts.iter().map(|(key, value)| {
            let (value, at) =
                (facts::literal(value), self.document.location(&format!("{pointer}/{key}")));
            quote!((#key, #value, #at))
        });
        let items = items.map_or(quote!(__rt::None), |items| quote!(__rt::Some(&#items)));
        quote!(__rt::Expected { at: #at, kind: #kind, facts: &[#(#facts),*], items: #items, members: &[#(#members),*] })
    }
}

fn member(name: &str, required: bool, nullable: bool, schema: TokenStream) -> TokenStream {
    let name = facts::string(name);
    quote!(__rt::ExpectedMember { name: #name, required: #required, nullable: #nullable, schema: #schema })
}

/// An object's properties, less the `$type` that a record writes itself.
fn properties<'a>(def: &Def, schema: &'a Schema) -> impl Iterator<Item = &'a Property> + use<'a> {
    let is_record =
        matches!(&def.kind, DefKind::Record(record) if record.object.pointer == schema.pointer);
    let all = schema.as_object().into_iter().flat_map(|object| &object.properties);
    all.filter(move |property| !(is_record && property.name == "$type"))
}
