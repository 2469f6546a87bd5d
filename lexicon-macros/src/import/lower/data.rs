//! The types that are generated for a schema: structs, enums and newtypes.

use lexicon_schema::__private::{Json, schema_fingerprint, sort_by};
use lexicon_schema::DefId;
use lexicon_schema::model::{IntegerSchema, KeyType, ObjectSchema, Property, Schema, SchemaKind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::types::Lowered;
use super::{Module, Nesting, Openness, PATHS, SchemaPosition, relative};
use crate::facts;
use crate::import::attributes::Declared;
use crate::import::declare::{Declaration, Parameter};
use crate::import::docs::{code, docs};
use crate::import::{boxing, naming};
use crate::item::{
    Body, Fallback, Integers, Limits, Newtype, Origin, Presence, Returns, SchemaValue, Strings,
    Struct, StructField, Typed, Union, Variant,
};
use crate::names::{Case, Claim, Scope, ident};

fn typed(ty: TokenStream) -> Typed {
    Typed { ty, written_at: None, is_converted: false }
}

/// A distinct identifier for each field or variant. None of them is `reserved`.
fn assign(reserved: Option<&str>, claims: impl Iterator<Item = Claim>) -> Vec<Ident> {
    Scope::reserving(reserved)
        .assign(&claims.collect::<Vec<_>>())
        .iter()
        .map(|name| ident(name))
        .collect()
}

impl<'a> Module<'a> {
    fn declaration<'d>(
        &'d self,
        name: &'d Ident,
        header: TokenStream,
        declared: Declared<'_>,
    ) -> Declaration<'d> {
        let chosen = self.chosen_attributes(name, declared);
        Declaration { name, header, derives: &self.derives, chosen }
    }

    /// What the `attributes` option gives the type `owner`, or one of its fields.
    fn chosen_attributes(&self, owner: &Ident, declared: Declared<'_>) -> TokenStream {
        let document = self.document.map(|document| document.id());
        let mut tokens = TokenStream::new();
        for (index, rule) in self.context.options.attributes.iter().enumerate() {
            if rule.chooses(document, owner, declared) {
                let aliases = rule.aliases(index);
                let paths =
                    aliases.map(|(_, alias)| relative(self.path, &[PATHS.to_owned()], &alias));
                tokens.extend(rule.tokens(paths));
            }
        }
        tokens
    }

    /// Declares and implements the type `name`. With a `key`, it is a record.
    pub(super) fn named_type(
        &mut self,
        name: &Ident,
        header: TokenStream,
        schema: &'a Schema,
        position: SchemaPosition<'a>,
        key: Option<KeyType>,
    ) {
        let inside = position.inside();
        let kind = if key.is_some() { "record" } else { schema.kind.name() };
        let body = match &schema.kind {
            SchemaKind::Ref(_) => {
                let ty = self.lower(schema, inside, "").ty;
                return self.tokens.extend(quote!(#header pub type #name = #ty;));
            }
            SchemaKind::Object(object) => self.object(name, header, object, inside, key),
            SchemaKind::Union(union) => {
                let openness = if union.closed { Openness::Closed } else { Openness::Open };
                self.union(name, header, &self.context.set.variants(union), openness)
            }
            SchemaKind::String(string) if naming::own_type(schema).is_some() => {
                let (values, openness) = match &string.enumeration {
                    Some(values) => (values, Openness::Closed),
                    None => (&string.known_values, Openness::Open),
                };
                let variants = values.iter().map(|value| {
                    (value.as_str(), naming::value(value), self.token_description(value))
                });
                Body::Strings(self.strings(
                    name,
                    header,
                    variants.collect(),
                    openness,
                    self.limits(schema),
                ))
            }
            SchemaKind::Integer(IntegerSchema { enumeration: Some(values), .. }) => {
                let idents =
                    assign(None, values.iter().map(|value| naming::value(&value.to_string())));
                let body = Integers {
                    variants: idents.into_iter().zip(values.iter().copied()).collect(),
                    limits: self.limits(schema),
                };
                self.tokens.extend(self.declaration(name, header, Declared::Enum).integers(&body));
                Body::Integers(body)
            }
            _ => {
                let Lowered { ty, limits, .. } =
                    self.lower(schema, inside, &format!("An item of `{name}`."));
                let is_text = self.is_plain_string(schema);
                let shown = self.show_limits(name, None, schema);
                let declaration = self.declaration(name, quote!(#header #shown), Declared::Newtype);
                self.tokens.extend(declaration.newtype(&ty, is_text));
                Body::Newtype(Newtype { typed: typed(ty), limits, is_whole: false })
            }
        };
        if let Body::Strings(strings) = &body {
            let other = strings.other.iter();
            self.tokens.extend(quote!(__rt::names!(#name #(, #other)*);));
        }
        self.emit(name, body, origin(schema, kind, position));
    }

    fn object(
        &mut self,
        name: &Ident,
        header: TokenStream,
        object: &'a ObjectSchema,
        position: SchemaPosition<'a>,
        key: Option<KeyType>,
    ) -> Body {
        // A record writes its own `$type`.
        let properties = object
            .properties
            .iter()
            .enumerate()
            .filter(|(_, p)| key.is_none() || p.name != "$type");
        let properties: Vec<_> = properties.collect();
        let idents = assign(
            Some("extra"),
            properties.iter().map(|(_, p)| Claim::new(&p.name, Case::Snake, "field")),
        );

        let record = key.map(|key| (position.def.tag().to_string(), key));
        let mut body = Struct { record, extra: Some(format_ident!("extra")), ..Struct::default() };
        let mut field_docs = Vec::new();
        let mut parameters = Vec::new();
        for ((index, property), ident) in properties.into_iter().zip(idents) {
            let about = format!("The type of {} in `{name}`.", code(&property.name));
            let lowered = self.lower(&property.schema, position, &about);
            if property.required {
                // `new` takes the fields in the order of the schema's `required` list.
                let order = object.required.iter().position(|&i| i == index);
                let parameter = Parameter {
                    ident: ident.clone(),
                    ty: lowered.ty.clone(),
                    boxed: lowered.cyclic,
                    nullable: property.nullable,
                    converts: lowered.converts,
                };
                parameters.push((order, parameter));
            }
            let described =
                property.schema.description.as_deref().filter(|text| !text.trim().is_empty());
            let about = match described {
                Some(_) => String::new(),
                None => format!("The {} field.", code(&property.name)),
            };
            let mut attributes = docs(described, &about);
            attributes.extend(self.show_limits(name, Some(&ident), &property.schema));
            attributes.extend(self.chosen_attributes(name, Declared::Field(&ident)));
            field_docs.push(attributes);
            body.fields.push(self.field(ident, property, lowered));
        }
        sort_by(&mut parameters, |a, b| a.0.cmp(&b.0));
        let parameters: Vec<_> = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        let on_extra = self.chosen_attributes(name, Declared::Field(&format_ident!("extra")));
        let declaration = self.declaration(name, header, Declared::Struct);
        self.tokens.extend(declaration.structure(&body, &field_docs, &on_extra, &parameters));
        Body::Struct(body)
    }

    fn field(&self, ident: Ident, property: &Property, lowered: Lowered) -> StructField {
        let Property { required, nullable, .. } = *property;
        let Lowered { ty, limits, cyclic, .. } = lowered;
        let value = if cyclic { quote!(__rt::Box<#ty>) } else { ty };
        // A field that always has a value needs no `…_or_default()`.
        let default = if required && !nullable { None } else { self.default(&property.schema) };
        let default = default.map(|default| {
            let is_text = self.is_plain_string(&property.schema)
                && naming::own_type(&property.schema).is_none();
            let returns = if is_text { Returns::Str } else { Returns::Value(value.clone()) };
            Fallback {
                value: SchemaValue::Literal(default),
                visibility: syn::Visibility::Public(Default::default()),
                returns,
            }
        });
        let ty = match (required, nullable) {
            (true, false) => value,
            (false, true) => quote!(__rt::Nullable<#value>),
            _ => quote!(__rt::Option<#value>),
        };
        StructField {
            ident,
            name: property.name.clone(),
            typed: typed(ty),
            presence: Presence::Known { required, nullable },
            limits,
            is_always_valid: self.is_always_valid(&property.schema),
            default,
            is_respelt: false,
            if_absent: None,
            skip_if: None,
        }
    }

    /// A schema's default, or that of the def that it names.
    fn default(&self, schema: &Schema) -> Option<Json> {
        facts::usable_default(match &schema.kind {
            SchemaKind::Ref(reference) => self.context.set.resolve(&reference.target)?.data()?,
            _ => schema,
        })
    }

    pub(super) fn union(
        &mut self,
        name: &Ident,
        header: TokenStream,
        members: &[&DefId],
        openness: Openness,
    ) -> Body {
        let context = self.context;
        let owner = self.document.map(|document| document.id());
        let other = openness.catch_all("Unknown");
        let idents = assign(other, members.iter().map(|id| naming::variant(id, owner)));
        let mut variants = Vec::new();
        let mut declared = Vec::new();
        let mut converted = std::collections::HashSet::new();
        for (&id, ident) in members.iter().zip(idents) {
            let tag = context.set.tag(id).to_string();
            let target = context.set.resolve(id).map_or(id, |def| &def.id);
            let boxed = context.external(id.nsid()).is_some() || !boxing::is_small(context.set, id);
            let inner = context.path(self.path, id);
            let ty = if boxed { quote!(__rt::Box<#inner>) } else { inner.clone() };
            // Two members can be aliases of one type, which has room for one `From`.
            declared.push((
                docs(None, &format!("{}.", code(&tag))),
                converted.insert(target).then_some(inner),
            ));
            variants.push(Variant { ident, tag: Some(tag), typed: typed(ty) });
        }
        let body = Union { variants, other: other.map(ident) };
        self.tokens.extend(self.declaration(name, header, Declared::Enum).union(&body, &declared));
        Body::Union(body)
    }

    /// Declares a string enum, from each value with its claim and its description.
    pub(super) fn strings(
        &mut self,
        name: &Ident,
        header: TokenStream,
        values: Vec<(&str, Claim, Option<&str>)>,
        openness: Openness,
        limits: Limits,
    ) -> Strings {
        let variant_docs: Vec<_> = values
            .iter()
            .map(|(value, _, about)| docs(*about, &format!("{}.", code(value))))
            .collect();
        let (texts, claims): (Vec<_>, Vec<_>) =
            values.into_iter().map(|(text, claim, _)| (text.to_owned(), claim)).unzip();
        let other = openness.catch_all("Other");
        let variants = assign(other, claims.into_iter()).into_iter().zip(texts).collect();
        let body = Strings { variants, other: other.map(ident), limits, as_errors: None };
        self.tokens
            .extend(self.declaration(name, header, Declared::Enum).strings(&body, &variant_docs));
        body
    }

    /// The description of the token whose id is `value`, if there is one.
    fn token_description(&self, value: &str) -> Option<&'a str> {
        self.context.set.def(&value.parse().ok()?)?.description.as_deref()
    }
}

fn origin(schema: &Schema, kind: &str, position: SchemaPosition<'_>) -> Origin {
    let kind = kind.to_owned();
    match position.nesting {
        Nesting::Def => Origin::Def { kind, id: position.def.id.to_string() },
        Nesting::Direct | Nesting::Indirect => Origin::Inline {
            kind,
            pointer: schema.pointer.clone(),
            facts: facts::of_schema(schema),
            fingerprint: schema.as_object().map(|_| schema_fingerprint(schema)),
        },
    }
}
