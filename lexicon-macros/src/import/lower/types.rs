//! The Rust type and the limits of a field.

use lexicon_schema::__private::Constraint;
use lexicon_schema::model::{DefKind, Schema, SchemaKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Module, Nesting, SchemaPosition};
use crate::facts;
use crate::import::docs::docs;
use crate::import::naming::own_type;
use crate::item::Limits;
use crate::names::{ident, pascal};

/// A value's Rust type, and what that type leaves unchecked.
pub struct Lowered {
    pub ty: TokenStream,
    pub limits: Limits,
    /// Whether a field of this type needs a `Box`, because the type contains the field's struct.
    pub cyclic: bool,
    /// Whether a constructor takes `impl Into` of it.
    pub converts: bool,
}

impl Lowered {
    fn plain(ty: TokenStream) -> Lowered {
        Lowered { ty, limits: Limits::default(), cyclic: false, converts: false }
    }
}

impl<'a> Module<'a> {
    /// The Rust type for `schema`. If that must be generated, it is added to the module, with `about` in
    /// its docs.
    pub(super) fn lower(
        &mut self,
        schema: &'a Schema,
        position: SchemaPosition<'a>,
        about: &str,
    ) -> Lowered {
        if own_type(schema).is_some() {
            let name = ident(&self.context.names[position.def.id.nsid()][&schema.pointer]);
            self.named_type(
                &name,
                docs(schema.description.as_deref(), about),
                schema,
                position,
                None,
            );
            return Lowered::plain(quote!(#name));
        }
        let mut lowered = match &schema.kind {
            SchemaKind::Boolean(_) => Lowered::plain(quote!(__rt::bool)),
            SchemaKind::Integer(_) => Lowered::plain(quote!(__rt::i64)),
            SchemaKind::String(string) => {
                match self.context.options.typed_format(string).map(|f| (f, facts::format_ident(f)))
                {
                    Some((format, name)) if self.context.options.lax.contains(&format) => {
                        Lowered { converts: true, ..Lowered::plain(quote!(__rt::Lax<__rt::#name>)) }
                    }
                    Some((_, name)) => Lowered::plain(quote!(__rt::#name)),
                    None => Lowered { converts: true, ..Lowered::plain(quote!(__rt::String)) },
                }
            }
            SchemaKind::Float(float) => match float.format.width() {
                Some(_) => {
                    let name = ident(&pascal(float.format.name()));
                    Lowered::plain(quote!(__rt::#name))
                }
                None => Lowered { converts: true, ..Lowered::plain(quote!(__rt::Float)) },
            },
            SchemaKind::Bytes(_) => Lowered::plain(quote!(__rt::Bytes)),
            SchemaKind::CidLink => Lowered::plain(quote!(__rt::CidLink)),
            SchemaKind::Blob(_) => Lowered::plain(quote!(__rt::Blob)),
            SchemaKind::Null => Lowered::plain(quote!(())),
            SchemaKind::Array(array) => {
                let Lowered { ty, limits, .. } = self.lower(
                    &array.items,
                    SchemaPosition { nesting: Nesting::Indirect, ..position },
                    about,
                );
                let limits = self.limits(schema).with_items(limits);
                return Lowered { limits, ..Lowered::plain(quote!(__rt::Vec<#ty>)) };
            }
            SchemaKind::Ref(reference) => return self.reference(&reference.target, position),
            _ => Lowered::plain(quote!(__rt::Object)),
        };
        lowered.limits = self.limits(schema);
        lowered
    }

    /// Whether every value of the schema's Rust type is valid, its limits aside, and at most one
    /// level deep.
    pub(super) fn is_always_valid(&self, schema: &Schema) -> bool {
        match &schema.kind {
            _ if own_type(schema).is_some() => false,
            SchemaKind::String(string) => {
                string.format.is_none_or(|f| !self.context.options.lax.contains(&f))
            }
            SchemaKind::Array(array) => {
                array.items.kind.name() != "array" && self.is_always_valid(&array.items)
            }
            kind => matches!(
                kind,
                SchemaKind::Boolean(_) | SchemaKind::Integer(_) | SchemaKind::Bytes(_)
            ),
        }
    }

    /// Whether the schema is a string with no format that has a type.
    pub(super) fn is_plain_string(&self, schema: &Schema) -> bool {
        let options = self.context.options;
        matches!(&schema.kind, SchemaKind::String(string) if options.typed_format(string).is_none())
    }

    /// The limits of one level of a schema, less those that its type enforces.
    pub(super) fn limits(&self, schema: &Schema) -> Limits {
        let is_enum = own_type(schema).is_some();
        let mut limits = Limits::of_schema(schema, |key| match key {
            Constraint::Format => is_enum || self.is_plain_string(schema),
            Constraint::Enum => !is_enum,
            _ => true,
        });
        if let SchemaKind::String(string) = &schema.kind {
            limits.shapes &=
                !string.format.is_some_and(|format| self.context.options.lax.contains(&format));
        }
        limits
    }

    /// The Rust type for a ref to `id`.
    fn reference(&self, id: &lexicon_schema::DefId, position: SchemaPosition<'a>) -> Lowered {
        let context = self.context;
        let resolved = context.set.resolve(id);
        if let Some(token) = resolved.filter(|def| matches!(def.kind, DefKind::Token)) {
            let limits = Limits::of_token(&token.tag().to_string());
            return Lowered { limits, converts: true, ..Lowered::plain(quote!(__rt::String)) };
        }
        let cyclic = position.nesting != Nesting::Indirect
            && resolved.is_some_and(|target| context.cycles.closes(&position.def.id, &target.id));
        let converts = resolved.and_then(|def| def.data()).is_some_and(|data| {
            matches!(data.kind, SchemaKind::String(_)) && own_type(data).is_none()
        });
        Lowered { cyclic, converts, ..Lowered::plain(context.path(self.path, id)) }
    }
}
