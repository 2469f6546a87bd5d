//! The linked schemas as constants, which `lexicon_types` compares a type with.

use lexicon_schema::__private::{Json, Value, fingerprint, schema_fingerprint, sort_by};
use lexicon_schema::model::{Def, DefKind, Method, Property, Schema, SchemaKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::reached::RefTarget;
use super::{SchemaFile, properties};
use crate::facts::{self, Facts};

/// The fields of a `__rt::Expected` that only some schemas have.
#[derive(Default)]
struct RareFields {
    items: Option<TokenStream>,
    stands_for: Option<TokenStream>,
    plain_target: Option<usize>,
    members: Vec<TokenStream>,
    refs: Vec<usize>,
    fingerprint: Option<u64>,
}

/// Whether a property, or a part of a method, must be present and may be `null`.
#[derive(Clone, Copy)]
struct MemberPresence {
    required: bool,
    nullable: bool,
}

const REQUIRED: MemberPresence = MemberPresence { required: true, nullable: false };
const OPTIONAL: MemberPresence = MemberPresence { required: false, nullable: false };

impl SchemaFile {
    /// Defines `__FILE`.
    pub(super) fn expected_file(&self) -> TokenStream {
        let defs = self.reached.targets.iter().map(|target| match target {
            RefTarget::Missing(id) => {
                let id = id.to_string();
                quote!(__rt::ExpectedDef::missing(#id))
            }
            RefTarget::Found(def) => {
                let id = def.id.to_string();
                let has_type = self.set.resolve(&def.id).is_none_or(|def| def.data().is_some());
                let fingerprint = fingerprint(def);
                let schema = self.expected_def(def);
                let refs =
                    def.refs().into_iter().filter_map(|to| self.reached.position(&to.target));
                quote! {
                    __rt::ExpectedDef {
                        id: #id,
                        is_missing: false,
                        has_type: #has_type,
                        fingerprint: #fingerprint,
                        refs: &[#(#refs),*],
                        schema: #schema,
                    }
                }
            }
        });
        let id = self.document.id().as_str();
        let name = self.document.file();
        let len = self.reached.targets.len();
        quote!(const __FILE: &__rt::ExpectedFile<#len> = &__rt::ExpectedFile { id: #id, name: #name, defs: [#(#defs),*] };)
    }

    /// The `__rt::Expected` for a whole def.
    fn expected_def(&self, def: &Def) -> TokenStream {
        let mut facts = Facts::new();
        let mut inside = RareFields::default();
        match &def.kind {
            DefKind::Data(schema) => return self.expected(def, schema, facts),
            DefKind::Record(record) => {
                facts.push(("key", record.key.to_string().as_str().into()));
                inside.members = self.members(def, &record.object);
            }
            DefKind::Space(space) => facts = crate::derive::space::expected(space),
            DefKind::Method(method) => {
                if !method.errors.is_empty() {
                    facts.push((
                        "errors",
                        facts::strings(method.errors.iter().map(|error| &error.name)),
                    ));
                }
                facts.extend(method.subprotocol.map(|known| ("subprotocol", known.name().into())));
                inside.members = self.parts(def, method);
            }
            _ => {
                let json = self.document_of(def).json().pointer(&def.pointer);
                for key in ["title", "title:lang", "detail", "detail:lang", "permissions"] {
                    facts.extend(
                        json.and_then(|json| json.get(key)).map(|value| (key, value.clone())),
                    );
                }
            }
        }
        self.node(def, &def.pointer, def.type_name(), facts, inside)
    }

    /// A `__rt::ExpectedMember` for each part of a method. If the schema has no parameters, or an empty
    /// list of them, the type may leave `params` out or give an empty struct.
    fn parts(&self, def: &Def, method: &Method) -> Vec<TokenStream> {
        let mut parts = Vec::new();
        match &method.parameters {
            Some(params) => {
                let is_empty = properties(def, params).next().is_none();
                let presence = if is_empty { OPTIONAL } else { REQUIRED };
                parts.push(member(
                    "parameters",
                    presence,
                    self.expected(def, params, Facts::new()),
                ));
            }
            None => {
                let pointer = format!("{}/parameters", def.pointer);
                let empty = self.node(def, &pointer, "object", Facts::new(), RareFields::default());
                parts.push(member("parameters", OPTIONAL, empty));
            }
        }
        if let Some(message) = &method.message {
            parts.push(member("message", REQUIRED, self.expected(def, message, Facts::new())));
        }
        for (name, body) in [("input", &method.input), ("output", &method.output)] {
            let Some(body) = body else { continue };
            let encoding = vec![("encoding", body.encoding.as_str().into())];
            let expected = match &body.schema {
                Some(schema) => self.expected(def, schema, encoding),
                None => self.node(def, &body.pointer, "any", encoding, RareFields::default()),
            };
            parts.push(member(name, REQUIRED, expected));
        }
        parts
    }

    /// The `__rt::Expected` for a schema inside `def`. It gets `facts` as well as the schema's own.
    fn expected(&self, def: &Def, schema: &Schema, mut facts: Facts) -> TokenStream {
        let mut inside = RareFields { members: self.members(def, schema), ..RareFields::default() };
        schema.walk(&mut |part| {
            inside
                .refs
                .extend(part.refs().iter().filter_map(|to| self.reached.position(&to.target)));
        });
        match &schema.kind {
            SchemaKind::Array(array) => {
                inside.items = Some(self.expected(def, &array.items, Facts::new()));
            }
            SchemaKind::Object(_) => inside.fingerprint = Some(schema_fingerprint(schema)),
            SchemaKind::Ref(reference) => {
                inside.stands_for = self.stands_for(def, schema, facts.clone());
                let target = self.reached.resolve(&self.set, &reference.target);
                inside.plain_target = target.filter(|(_, def)| is_plain(def)).map(|(at, _)| at);
            }
            _ => {}
        }
        facts.extend(self.facts(schema));
        self.node(def, &schema.pointer, schema.kind.name(), facts, inside)
    }

    /// A schema's facts, in which a union has the variants that `lexicon!` gives it.
    fn facts(&self, schema: &Schema) -> Facts {
        let mut facts = facts::of_schema(schema);
        if let (SchemaKind::Union(union), Some(refs)) = (&schema.kind, facts.first_mut()) {
            refs.1 = facts::strings(self.set.variants(union).into_iter().map(ToString::to_string));
        }
        facts
    }

    /// The schema that a field's type is compared with in place of the ref `schema`, which is in `owner`.
    /// There is one if the ref names a token, a union, `unknown` or another ref, since no derived type can
    /// have the id of such a def.
    fn stands_for(&self, owner: &Def, schema: &Schema, mut facts: Facts) -> Option<TokenStream> {
        let written = &schema.refs().first()?.target;
        let (_, def) = self.reached.resolve(&self.set, written)?;
        let id = || Json::from(def.tag().to_string().as_str());
        let kind = match (&def.kind, def.data()) {
            (DefKind::Token, _) => {
                facts.push(("const", id()));
                "string"
            }
            (_, Some(data)) if matches!(data.kind, SchemaKind::Union(_) | SchemaKind::Unknown) => {
                facts.extend(self.facts(data));
                data.kind.name()
            }
            // `owner` is itself this ref, to a def of its own document, so its type has the target's contents.
            (_, Some(data))
                if owner.pointer == schema.pointer && def.id.nsid() == owner.id.nsid() =>
            {
                return Some(self.expected(def, data, facts));
            }
            // The ref leads through an alias, so it is the same as a ref straight to the target.
            _ if def.id != *written => {
                facts.push(("ref", id()));
                return Some(self.node(
                    owner,
                    &schema.pointer,
                    "ref",
                    facts,
                    RareFields::default(),
                ));
            }
            _ => return None,
        };
        Some(self.node(def, &def.pointer, kind, facts, RareFields::default()))
    }

    /// A `__rt::ExpectedMember` for each property, if `schema` is an object.
    fn members(&self, def: &Def, schema: &Schema) -> Vec<TokenStream> {
        let expected = |property: &Property| {
            let presence =
                MemberPresence { required: property.required, nullable: property.nullable };
            member(&property.name, presence, self.expected(def, &property.schema, Facts::new()))
        };
        properties(def, schema).map(expected).collect()
    }

    /// The `__rt::Expected` for what lies at `pointer` in the document of `def`.
    fn node(
        &self,
        def: &Def,
        pointer: &str,
        kind: &str,
        facts: Facts,
        inside: RareFields,
    ) -> TokenStream {
        let document = self.document_of(def);
        let facts = facts.into_iter().map(|(key, mut value)| {
            sort_as_set(&mut value);
            let value = facts::literal(&value);
            let at = document.location(&format!("{pointer}/{key}"));
            quote!((#key, #value, #at))
        });
        let facts: Vec<_> = facts.collect();
        let RareFields { items, stands_for, plain_target, members, refs, fingerprint } = inside;
        let mut fields = Vec::new();
        if !facts.is_empty() {
            fields.push(quote!(facts: &[#(#facts),*]));
        }
        if let Some(items) = items {
            fields.push(quote!(items: __rt::Some(&#items)));
        }
        if let Some(schema) = stands_for {
            fields.push(quote!(stands_for: __rt::Some(&#schema)));
        }
        if let Some(position) = plain_target {
            fields.push(quote!(plain_target: __rt::Some(#position)));
        }
        if !members.is_empty() {
            fields.push(quote!(members: &[#(#members),*]));
        }
        if !refs.is_empty() {
            fields.push(quote!(refs: &[#(#refs),*]));
        }
        if let Some(fingerprint) = fingerprint {
            fields.push(quote!(fingerprint: #fingerprint));
        }
        let at = document.location(pointer);
        quote!(__rt::Expected { at: #at, kind: #kind, #(#fields,)* ..__rt::Expected::EMPTY })
    }
}

/// Whether a def is a scalar or an array, which a Rust type with no id can stand for.
fn is_plain(def: &Def) -> bool {
    def.data().is_some_and(|data| {
        !matches!(data.kind, SchemaKind::Object(_) | SchemaKind::Union(_) | SchemaKind::Unknown)
    })
}

/// Sorts a list of strings or integers, and drops its repeats.
fn sort_as_set(json: &mut Json) {
    let Value::Array(items) = &mut json.value else { return };
    let integer = |item: &Json| if let Value::Integer(value) = item.value { value } else { 0 };
    sort_by(items, |a, b| (a.as_str(), integer(a)).cmp(&(b.as_str(), integer(b))));
    items.dedup();
}

fn member(
    name: &str,
    MemberPresence { required, nullable }: MemberPresence,
    schema: TokenStream,
) -> TokenStream {
    let name = facts::string(name);
    quote!(__rt::ExpectedMember { name: #name, required: #required, nullable: #nullable, schema: #schema })
}
