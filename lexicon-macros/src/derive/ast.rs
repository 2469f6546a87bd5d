//! The annotated type, classified in Lexicon's terms, with each attribute checked for its place.

use lexicon_schema::__private::Constraint;
use lexicon_schema::DefId;
use lexicon_schema::model::MethodKind;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, Type};

use super::Errors;
use super::attr::Slot;
use super::grammar::{Attrs, Name};
use super::serde_attr::SerdeAttrs;
use crate::names::camel;

/// The attributes that any type can have.
const COMMON: &[Name] = &[
    Name::Id,
    Name::Description,
    Name::Schema,
    Name::Export,
    Name::Defs,
    Name::Crate,
    Name::Allow,
];

/// Whether an attribute is among these or the common ones.
fn on_type(own: &[Name]) -> impl Fn(Name) -> bool {
    move |name| COMMON.contains(&name) || own.contains(&name)
}

/// The type that has the derive.
pub struct DerivedType<'a> {
    pub name: &'a Ident,
    pub id: Option<DefId>,
    pub attrs: Attrs,
    /// Whether it has `serde = manual`.
    pub is_manual: bool,
    pub serde: SerdeAttrs,
    pub contents: Contents<'a>,
}

/// What a type is in Lexicon's terms.
pub enum Contents<'a> {
    /// An object or a record.
    Struct(Vec<SourceField<'a>>),
    /// A tuple struct with one field. That field's attributes have been moved to the type.
    Newtype(&'a Type),
    /// Any struct or enum that goes on the wire as the type in `via`. Its limits are on the type.
    Converted,
    Union(Vec<SourceVariant<'a>>),
    /// A string enum or known values; with numbers, an integer enum.
    Values(Vec<SourceVariant<'a>>),
    Token,
    Method(MethodKind),
    PermissionSet,
    Space,
    /// A unit struct with only `defs(…)`, which stands for a document that has no main def.
    Defs,
    /// The type has no schema, and an error has been added.
    Refused,
}

pub struct SourceField<'a> {
    pub ident: &'a Ident,
    /// Its name in the data.
    pub name: String,
    pub ty: &'a Type,
    pub visibility: &'a syn::Visibility,
    pub attrs: Attrs,
    pub serde: SerdeAttrs,
}

impl SourceField<'_> {
    /// Whether it is one of the schema's properties.
    pub fn is_property(&self) -> bool {
        self.attrs.extra.is_none() && !self.is_skipped()
    }

    pub fn is_skipped(&self) -> bool {
        self.serde.skip || self.attrs.skip.is_some()
    }
}

pub struct SourceVariant<'a> {
    pub ident: &'a Ident,
    /// Its text in the data; for a `serde = manual` union, the `$type` that serde writes.
    pub name: String,
    pub ty: Option<&'a Type>,
    pub number: Option<i64>,
    pub attrs: Attrs,
    pub serde: SerdeAttrs,
}

impl SourceVariant<'_> {
    pub fn is_other(&self) -> bool {
        self.attrs.other.is_some()
    }
}

impl<'a> DerivedType<'a> {
    pub fn parse(derive: &'a DeriveInput, errors: &mut Errors) -> Self {
        let attrs = Attrs::parse(&derive.attrs, errors);
        let is_manual = attrs.serde.is_some();
        let serde = SerdeAttrs::parse(&derive.attrs, is_manual, errors);
        let id = attrs.id.value().and_then(|id| id.parse().ok());
        let mut input = DerivedType {
            name: &derive.ident,
            id,
            attrs,
            is_manual,
            serde,
            contents: Contents::Refused,
        };
        if !derive.generics.params.is_empty() {
            errors.add_spanned(
                &derive.generics,
                "a schema has no generics or lifetimes\nuse owned, concrete types",
            );
            return input;
        }
        input.contents = match &derive.data {
            Data::Struct(_) | Data::Enum(_) if input.attrs.via.is_some() => {
                input.converted(&derive.data, errors)
            }
            Data::Struct(data) => input.structure(&data.fields, errors),
            Data::Enum(data) => input.enumeration(data, errors),
            Data::Union(data) => {
                errors.add_spanned(
                    data.union_token,
                    "a Rust `union` has no schema\nfor a Lexicon union, use an enum",
                );
                Contents::Refused
            }
        };
        input
    }

    /// The path to `lexicon_types`.
    pub fn krate(&self) -> TokenStream {
        self.attrs.krate.value().map_or_else(|| quote!(::lexicon_types), ToTokens::to_token_stream)
    }

    /// Whether values of the type are read and written. A method, for one, is only a marker.
    pub fn has_data(&self) -> bool {
        !matches!(
            self.contents,
            Contents::Token
                | Contents::Method(_)
                | Contents::PermissionSet
                | Contents::Space
                | Contents::Defs
        )
    }

    fn converted(&mut self, data: &Data, errors: &mut Errors) -> Contents<'a> {
        let inner: Vec<_> = match data {
            Data::Struct(data) => data.fields.iter().map(|field| &field.attrs).collect(),
            Data::Enum(data) => data.variants.iter().map(|variant| &variant.attrs).collect(),
            Data::Union(_) => Vec::new(),
        };
        for attributes in inner {
            Attrs::parse(attributes, errors).allow(
                |_| false,
                "the inside of a type that has `via`",
                errors,
            );
        }
        let own = on_type(&[Name::Serde, Name::Via, Name::With]);
        self.attrs.allow(|name| own(name) || name.is_of_value(), "a type that has `via`", errors);
        Contents::Converted
    }

    fn structure(&mut self, fields: &'a Fields, errors: &mut Errors) -> Contents<'a> {
        if matches!(fields, Fields::Unit) {
            if let Some(marker) = self.marker(errors) {
                return marker;
            }
        }
        match fields {
            Fields::Unnamed(tuple) if tuple.unnamed.len() == 1 => {
                self.newtype(&tuple.unnamed[0], errors)
            }
            Fields::Unnamed(tuple) => {
                errors.add_spanned(tuple, "Lexicon has no tuples\ngive the fields names");
                Contents::Refused
            }
            _ => {
                // The attribute that could not be read may be `record`.
                if self.attrs.record.is_some() || self.attrs.broken {
                    let allowed = on_type(&[Name::Serde, Name::Record, Name::Key]);
                    self.attrs.allow(allowed, "a record", errors);
                } else {
                    self.attrs.allow(on_type(&[Name::Serde]), "an object", errors);
                }
                if self.is_manual && matches!(fields, Fields::Unit) {
                    let name = self.name;
                    errors.add(name.span(), format!("serde would write this unit struct as null, not as an object\nwrite `struct {name} {{}}`"));
                }
                Contents::Struct(
                    fields.iter().filter_map(|field| self.field(field, errors)).collect(),
                )
            }
        }
    }

    fn newtype(&mut self, field: &'a syn::Field, errors: &mut Errors) -> Contents<'a> {
        let mut inner = Attrs::parse(&field.attrs, errors);
        self.refuse_skipped_contents(field, errors);
        let is_of_field = |name: Name| name.is_of_value() || matches!(name, Name::Via | Name::With);
        inner.allow(is_of_field, "a newtype's field", errors);
        for (name, span) in inner.given.clone() {
            match self.attrs.span(name) {
                Some(_) => {
                    errors.add(span, format!("`{}` is given twice\nremove one", name.text()))
                }
                None => inner.give(name, &mut self.attrs),
            }
        }
        let own = on_type(&[Name::Serde]);
        self.attrs.allow(|name| own(name) || is_of_field(name), "a newtype", errors);
        Contents::Newtype(&field.ty)
    }

    /// Checks serde's attributes on the one field of a newtype or a variant.
    fn refuse_skipped_contents(&self, field: &syn::Field, errors: &mut Errors) {
        if SerdeAttrs::parse(&field.attrs, self.is_manual, errors).skip {
            let message = "serde would neither read nor write these contents\nremove `skip`";
            errors.add_spanned(&field.ty, message);
        }
    }

    /// What a unit struct stands for, unless it is an object with no properties.
    fn marker(&mut self, errors: &mut Errors) -> Option<Contents<'a>> {
        use Name::{
            Detail, DetailLang, Errors, InputEncoding, Message, Output, OutputEncoding, Params,
            Permission, Title, TitleLang,
        };
        let method = Contents::Method;
        // Each row has the attribute that makes the struct a marker, and the others that it may then have.
        let markers: [(_, _, &[Name]); 7] = [
            (Name::Token, Contents::Token, &[]),
            (Name::Query, method(MethodKind::Query), &[Params, Errors, Output, OutputEncoding]),
            (
                Name::Procedure,
                method(MethodKind::Procedure),
                &[Params, Errors, Output, OutputEncoding, Name::Input, InputEncoding],
            ),
            (
                Name::Subscription,
                method(MethodKind::Subscription),
                &[Params, Errors, Message, Name::Subprotocol],
            ),
            (
                Name::PermissionSet,
                Contents::PermissionSet,
                &[Title, TitleLang, Detail, DetailLang, Permission],
            ),
            (Name::Space, Contents::Space, &[Name::Key, Title, TitleLang, Name::Collections]),
            (Name::Defs, Contents::Defs, &[]),
        ];
        let is_marker = |flag| {
            self.attrs.span(flag).is_some() && !(flag == Name::Defs && self.attrs.record.is_some())
        };
        let given: Vec<_> = markers.into_iter().filter(|(flag, ..)| is_marker(*flag)).collect();
        let mut given = given.into_iter();
        let (flag, contents, own) = given.next()?;
        for (second, ..) in given.filter(|(flag, ..)| *flag != Name::Defs) {
            let message = format!(
                "a type cannot be both a `{}` and a `{}`\nremove one",
                flag.text(),
                second.text()
            );
            errors.add(self.attrs.span(second)?, message);
            self.attrs.give(second, &mut Attrs::default());
        }
        self.attrs.allow(
            |name| name == flag || on_type(own)(name),
            &format!("a `{}`", flag.text()),
            errors,
        );
        Some(contents)
    }

    fn field(&self, field: &'a syn::Field, errors: &mut Errors) -> Option<SourceField<'a>> {
        let ident = field.ident.as_ref()?;
        let mut attrs = Attrs::parse(&field.attrs, errors);
        let serde = SerdeAttrs::parse(&field.attrs, self.is_manual, errors);
        let is_of_property = |name: Name| {
            name.is_of_value()
                || matches!(name, Name::Rename | Name::Nullable | Name::Via | Name::With)
        };
        if serde.skip {
            attrs.allow(|name| name == Name::Skip, "a field that serde skips", errors);
        } else if attrs.skip.is_some() {
            attrs.allow(|name| name == Name::Skip, "a field that is skipped", errors);
        } else if attrs.extra.is_some() {
            attrs.allow(|name| name == Name::Extra, "the `extra` field", errors);
        } else {
            attrs.allow(is_of_property, "a field", errors);
        }
        let name = self.name_of(ident, &attrs, &serde, SerdeAttrs::field_name, errors);
        Some(SourceField { ident, name, ty: &field.ty, visibility: &field.vis, attrs, serde })
    }

    /// The name that a field or a variant has in the data. Under `serde = manual`, `rule` applies the
    /// container's `rename_all`.
    fn name_of(
        &self,
        ident: &Ident,
        attrs: &Attrs,
        serde: &SerdeAttrs,
        rule: fn(&SerdeAttrs, &str) -> String,
        errors: &mut Errors,
    ) -> String {
        let written = ident.unraw().to_string();
        if !self.is_manual {
            return attrs.rename.value().cloned().unwrap_or_else(|| camel(&written));
        }
        if let Some(rename) = &attrs.rename {
            errors.add(
                rename.span,
                "under `serde = manual`, serde decides the names\nuse `#[serde(rename = \"…\")]`",
            );
        }
        serde.rename.clone().unwrap_or_else(|| rule(&self.serde, &written))
    }

    fn enumeration(&mut self, data: &'a syn::DataEnum, errors: &mut Errors) -> Contents<'a> {
        let mut variants: Vec<_> =
            data.variants.iter().filter_map(|variant| self.variant(variant, errors)).collect();
        if data.variants.is_empty() {
            errors.add(self.name.span(), "an enum with no variants allows no value\nadd a variant");
        }
        number_in_turn(&mut variants);
        // The first variant decides, so that a stray one of the other kind gets the error.
        let is_union = variants
            .iter()
            .find(|variant| !variant.is_other())
            .is_none_or(|first| first.ty.is_some());
        let what = if is_union { "a union's variant" } else { "a variant" };
        for variant in &mut variants {
            let can_rename = !is_union && !variant.is_other() && variant.number.is_none();
            let has_field = variant.ty.is_some();
            let allowed = |name| match name {
                Name::Description => true,
                Name::Rename => can_rename,
                Name::Other => has_field,
                _ => false,
            };
            variant.attrs.allow(allowed, if has_field { what } else { "a unit variant" }, errors);
        }
        if is_union {
            self.attrs.allow(on_type(&[Name::Serde]), "a union", errors);
            return Contents::Union(variants);
        }
        let allowed = |name| match name {
            Name::Limit(key) => !matches!(key, Constraint::Enum | Constraint::KnownValues),
            _ => on_type(&[Name::Serde])(name),
        };
        self.attrs.allow(allowed, "an enum, whose variants are its values", errors);
        Contents::Values(variants)
    }

    fn variant(&self, variant: &'a syn::Variant, errors: &mut Errors) -> Option<SourceVariant<'a>> {
        let attrs = Attrs::parse(&variant.attrs, errors);
        let serde = SerdeAttrs::parse(&variant.attrs, self.is_manual, errors);
        let ty = match &variant.fields {
            Fields::Unit => None,
            Fields::Unnamed(tuple) if tuple.unnamed.len() == 1 => {
                let field = &tuple.unnamed[0];
                Attrs::parse(&field.attrs, errors).allow(|_| false, "a variant's contents", errors);
                self.refuse_skipped_contents(field, errors);
                Some(&field.ty)
            }
            fields => {
                let message = "a union's variant holds one object\nmove these fields to a struct with `#[lexicon(id = \"…\")]`";
                errors.add_spanned(fields, message);
                return None;
            }
        };
        let number = variant.discriminant.as_ref().map(|(_, value)| {
            let literal = syn::parse2::<syn::LitInt>(value.to_token_stream())
                .and_then(|literal| literal.base10_parse());
            literal.unwrap_or_else(|_| {
                errors.add_spanned(value, "a macro cannot evaluate this\nwrite the integer itself");
                0
            })
        });
        let name = self.name_of(&variant.ident, &attrs, &serde, SerdeAttrs::variant_name, errors);
        Some(SourceVariant { ident: &variant.ident, name, ty, number, attrs, serde })
    }
}

/// If any variant has a number, gives each unit variant without one the next number, as Rust does.
fn number_in_turn(variants: &mut [SourceVariant<'_>]) {
    if variants.iter().all(|variant| variant.number.is_none()) {
        return;
    }
    let mut next = 0;
    for variant in variants.iter_mut().filter(|variant| variant.ty.is_none()) {
        // The compiler refuses a discriminant that overflows.
        next = variant.number.get_or_insert(next).wrapping_add(1);
    }
}
