//! The annotated type, sorted into what it is in Lexicon's terms.

use lexicon_schema::DefId;
use lexicon_schema::model::MethodKind;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, Type};

use super::Errors;
use super::attr::Attrs;
use super::grammar::LIMITS;
use super::serde_attr::Serde;
use crate::names::camel;

const COMMON: &[&str] = &["id", "description", "schema", "export", "defs", "crate"];

pub struct Input<'a> {
    pub name: &'a Ident,
    pub id: Option<DefId>,
    pub attrs: Attrs,
    pub is_manual: bool,
    pub serde: Serde,
    pub contents: Contents<'a>,
}

pub enum Contents<'a> {
    /// An object or a record.
    Struct(Vec<Field<'a>>),
    /// Its limits are on the type.
    Newtype(&'a Type),
    Union(Vec<Variant<'a>>),
    /// A string enum or known values; with numbers, an integer enum.
    Values(Vec<Variant<'a>>),
    Token,
    Method(MethodKind),
    PermissionSet,
    /// The holder of a document that has no main def.
    Defs,
    /// An error has said why.
    Refused,
}

pub struct Field<'a> {
    pub ident: &'a Ident,
    /// Its name in the data.
    pub name: String,
    pub ty: &'a Type,
    pub visibility: &'a syn::Visibility,
    pub attrs: Attrs,
    pub serde: Serde,
}

impl Field<'_> {
    /// Whether it is one of the schema's properties.
    pub fn is_property(&self) -> bool {
        !self.attrs.has("extra") && !self.serde.skip
    }
}

pub struct Variant<'a> {
    pub ident: &'a Ident,
    /// Its text in the data; for a `serde = manual` union, the `$type` that serde writes.
    pub name: String,
    pub ty: Option<&'a Type>,
    pub number: Option<i64>,
    pub attrs: Attrs,
    pub serde: Serde,
}

impl Variant<'_> {
    pub fn is_other(&self) -> bool {
        self.attrs.has("other")
    }
}

impl<'a> Input<'a> {
    pub fn parse(derive: &'a DeriveInput, errors: &mut Errors) -> Self {
        let attrs = Attrs::parse(&derive.attrs, errors);
        let is_manual = attrs.has("serde");
        let serde = Serde::parse(&derive.attrs, is_manual, errors);
        let id = attrs.text("id").and_then(|id| id.parse().ok());
        let mut input =
            Input { name: &derive.ident, id, attrs, is_manual, serde, contents: Contents::Refused };
        if !derive.generics.params.is_empty() {
            errors.add_spanned(
                &derive.generics,
                "a schema has no generics or lifetimes\nuse owned, concrete types",
            );
            return input;
        }
        input.contents = match &derive.data {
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

    pub fn krate(&self) -> TokenStream {
        self.attrs.ty("crate").map_or_else(|| quote!(::lexicon_types), ToTokens::to_token_stream)
    }

    pub fn has_data(&self) -> bool {
        !matches!(
            self.contents,
            Contents::Token | Contents::Method(_) | Contents::PermissionSet | Contents::Defs
        )
    }

    fn structure(&mut self, fields: &'a Fields, errors: &mut Errors) -> Contents<'a> {
        match fields {
            Fields::Unit if let Some(marker) = self.marker(errors) => marker,
            Fields::Unnamed(tuple) if tuple.unnamed.len() == 1 => {
                let field = &tuple.unnamed[0];
                let mut inner = Attrs::parse(&field.attrs, errors);
                Serde::parse(&field.attrs, self.is_manual, errors);
                inner.allow(&[LIMITS], "a newtype's field", errors);
                for attr in inner.all {
                    match self.attrs.has(attr.name) {
                        true => errors
                            .add(attr.span, format!("`{}` is given twice\nremove one", attr.name)),
                        false => self.attrs.all.push(attr),
                    }
                }
                self.attrs.allow(&[COMMON, LIMITS, &["serde"]], "a newtype", errors);
                Contents::Newtype(&field.ty)
            }
            Fields::Unnamed(tuple) => {
                errors.add_spanned(tuple, "Lexicon has no tuples\ngive the fields names");
                Contents::Refused
            }
            _ => {
                match self.attrs.has("record") || self.attrs.broken {
                    true => {
                        self.attrs.allow(&[COMMON, &["serde", "record", "key"]], "a record", errors)
                    }
                    false => self.attrs.allow(&[COMMON, &["serde"]], "an object", errors),
                }
                Contents::Struct(
                    fields.iter().filter_map(|field| self.field(field, errors)).collect(),
                )
            }
        }
    }

    /// What a unit struct stands for, unless it is an object with no properties.
    fn marker(&mut self, errors: &mut Errors) -> Option<Contents<'a>> {
        const OUTPUT: &[&str] = &["params", "errors", "output", "output_encoding"];
        const SET: &[&str] = &["title", "title_lang", "detail", "detail_lang", "permission"];
        let markers: [(_, _, &[&str], &[&str]); 6] = [
            ("token", Contents::Token, &[], &[]),
            ("query", Contents::Method(MethodKind::Query), OUTPUT, &[]),
            (
                "procedure",
                Contents::Method(MethodKind::Procedure),
                OUTPUT,
                &["input", "input_encoding"],
            ),
            (
                "subscription",
                Contents::Method(MethodKind::Subscription),
                &["params", "errors", "message"],
                &[],
            ),
            ("permission_set", Contents::PermissionSet, SET, &[]),
            ("defs", Contents::Defs, &[], &[]),
        ];
        let is_marker =
            |flag| self.attrs.has(flag) && !(flag == "defs" && self.attrs.has("record"));
        let mut said = markers
            .into_iter()
            .filter(|marker| is_marker(marker.0))
            .collect::<Vec<_>>()
            .into_iter();
        let (flag, contents, own, more) = said.next()?;
        for (second, ..) in said.filter(|marker| marker.0 != "defs") {
            for attr in self.attrs.all.extract_if(.., |attr| attr.name == second) {
                errors.add(
                    attr.span,
                    format!("a type cannot be both a `{flag}` and a `{second}`\nremove one"),
                );
            }
        }
        self.attrs.allow(&[COMMON, &[flag], own, more], &format!("a `{flag}`"), errors);
        Some(contents)
    }

    fn field(&self, field: &'a syn::Field, errors: &mut Errors) -> Option<Field<'a>> {
        let ident = field.ident.as_ref()?;
        let mut attrs = Attrs::parse(&field.attrs, errors);
        let serde = Serde::parse(&field.attrs, self.is_manual, errors);
        match (attrs.has("extra"), serde.skip) {
            (_, true) => attrs.allow(&[], "a field that serde skips", errors),
            (true, _) => attrs.allow(&[&["extra"]], "the `extra` field", errors),
            _ => attrs.allow(&[LIMITS, &["rename", "nullable"]], "a field", errors),
        }
        let name = self.name_of(ident, &attrs, &serde, Serde::field_name, errors);
        Some(Field { ident, name, ty: &field.ty, visibility: &field.vis, attrs, serde })
    }

    fn name_of(
        &self,
        ident: &Ident,
        attrs: &Attrs,
        serde: &Serde,
        rule: fn(&Serde, &str) -> String,
        errors: &mut Errors,
    ) -> String {
        let written = ident.unraw().to_string();
        if !self.is_manual {
            return attrs.text("rename").map_or_else(|| camel(&written), str::to_owned);
        }
        if let Some(rename) = attrs.get("rename") {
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
        // The first variant decides, so that a stray one of the other kind gets the error.
        let is_union = variants
            .iter()
            .find(|variant| !variant.is_other())
            .is_none_or(|first| first.ty.is_some());
        let what = if is_union { "a union's variant" } else { "a variant" };
        for variant in &mut variants {
            let can_rename = !is_union && !variant.is_other() && variant.number.is_none();
            let rename: &[&str] = if can_rename { &["rename"] } else { &[] };
            let other: &[&str] = if variant.ty.is_some() { &["other"] } else { &[] };
            let what = if variant.ty.is_none() { "a unit variant" } else { what };
            variant.attrs.allow(&[&["description"], rename, other], what, errors);
        }
        if is_union {
            self.attrs.allow(&[COMMON, &["serde"]], "a union", errors);
            return Contents::Union(variants);
        }
        let limits: Vec<_> = LIMITS
            .iter()
            .copied()
            .filter(|name| !["enum", "known_values", "items"].contains(name))
            .collect();
        self.attrs.allow(
            &[COMMON, &limits, &["serde"]],
            "an enum, whose variants are its values",
            errors,
        );
        Contents::Values(variants)
    }

    fn variant(&self, variant: &'a syn::Variant, errors: &mut Errors) -> Option<Variant<'a>> {
        let attrs = Attrs::parse(&variant.attrs, errors);
        let serde = Serde::parse(&variant.attrs, self.is_manual, errors);
        let ty = match &variant.fields {
            Fields::Unit => None,
            Fields::Unnamed(tuple) if tuple.unnamed.len() == 1 => {
                let field = &tuple.unnamed[0];
                Attrs::parse(&field.attrs, errors).allow(&[], "a variant's contents", errors);
                Serde::parse(&field.attrs, self.is_manual, errors);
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
        let name = self.name_of(&variant.ident, &attrs, &serde, Serde::variant_name, errors);
        Some(Variant { ident: &variant.ident, name, ty, number, attrs, serde })
    }
}
