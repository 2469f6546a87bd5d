//! The limits that a type takes from its file, for itself and for the types inside it.

use lexicon_schema::__private::Constraint;
use lexicon_schema::model::{Def, DefKind, Schema, SchemaKind};
use lexicon_schema::{DefId, Format};
use proc_macro2::TokenStream;
use quote::quote;

use super::SchemaFile;
use crate::derive::grammar::Attrs;
use crate::emit::tokens::limits_of_def;
use crate::item::{Limit, Limits};

/// Whether a table of limits has the schema's `format`s.
#[derive(Clone, Copy, PartialEq)]
enum Formats {
    Included,
    /// The field has no `format` attribute. So its type is one such as `Did`, which checks the format
    /// itself, or else the comparison reports a mismatch.
    LeftToType,
}

impl SchemaFile {
    /// The limits that the file gives the field `name`, or with no name the whole type. `attrs` are the
    /// attributes of that field or type.
    pub fn limits(&self, name: Option<&str>, attrs: &Attrs) -> Option<Limits> {
        let (_, def) = self.reached.resolve(&self.set, &self.own.as_ref()?.id)?;
        let mut path = vec![def.id.to_string()];
        let mut schema = def.data()?;
        if let Some(name) = name {
            let properties = &schema.as_object()?.properties;
            schema = &properties.iter().find(|property| property.name == name)?.schema;
            path.push(name.to_owned());
        }
        let has_format_attribute = std::iter::successors(Some(attrs), |attrs| attrs.of_items())
            .any(|attrs| attrs.limit(Constraint::Format).is_some());
        let formats = if has_format_attribute { Formats::Included } else { Formats::LeftToType };
        Some(self.limits_of(schema, &path, formats))
    }

    /// Defines a function for the limits of each def, and `__check_property`.
    pub(super) fn limit_tables(&self) -> TokenStream {
        let tables = self.reached.targets.iter().enumerate().map(|(position, target)| {
            let function = limits_of_def(position);
            let limits = target.def().and_then(|def| self.limits_of_def(def)).unwrap_or_default();
            let limits = limits.constant();
            quote!(#[inline] fn #function() -> &'static [__rt::Limit] #limits)
        });
        let texts = self.documents().map(|document| document.json().to_string());
        quote! {
            #(#tables)*

            fn __check_property(
                __path: &[&__rt::str],
                __name: &__rt::str,
                __value: &__rt::Data,
                __mode: __rt::Mode,
            ) -> __rt::Result<()> {
                static CATALOG: __rt::OnceLock<__rt::Catalog> = __rt::OnceLock::new();
                // A program whose structs have a field for every property links no `Catalog`.
                if const { !__FINDINGS.needs_catalog() } {
                    return __rt::Ok(());
                }
                let __catalog = CATALOG.get_or_init(|| __rt::Catalog::__embedded(&[#(#texts),*]));
                __catalog.__check_property(__path, __name, __value, __mode)
            }
        }
    }

    fn limits_of_def(&self, def: &Def) -> Option<Limits> {
        Some(self.limits_of(def.data()?, &[def.id.to_string()], Formats::Included))
    }

    /// A schema's limits, with those of the nested types, whose attributes may omit them too. `path` is
    /// the id of its def, and then the properties that lead to it.
    fn limits_of(&self, schema: &Schema, path: &[String], formats: Formats) -> Limits {
        let limit = match &schema.kind {
            SchemaKind::Ref(reference) => return self.limits_of_ref(&reference.target),
            SchemaKind::Union(union) => {
                let variants = self.set.variants(union).into_iter();
                Limit::Variants(
                    variants.map(|id| (id.to_string(), self.limits_of_ref(id))).collect(),
                )
            }
            SchemaKind::Object(object) => {
                let properties = object.properties.iter().map(|property| {
                    let path = [path, std::slice::from_ref(&property.name)].concat();
                    (
                        property.name.clone(),
                        self.limits_of(&property.schema, &path, Formats::Included),
                    )
                });
                Limit::Properties { properties: properties.collect(), path: path.to_vec() }
            }
            kind => {
                // A plain `String` may stand for an opt-in format, so the table always has that.
                let is_opt_in = matches!(kind, SchemaKind::String(string)
                    if string.format.is_some_and(Format::__is_opt_in));
                let has_format = formats == Formats::Included || is_opt_in;
                let is_wanted = |key| key != Constraint::Format || has_format;
                let own = Limits::of_schema(schema, is_wanted);
                let SchemaKind::Array(array) = kind else { return own };
                return own.with_items(self.limits_of(&array.items, path, formats));
            }
        };
        Limits { entries: vec![limit], shapes: false }
    }

    fn limits_of_ref(&self, id: &DefId) -> Limits {
        match self.reached.resolve(&self.set, id) {
            Some((_, token)) if matches!(token.kind, DefKind::Token) => {
                Limits::of_token(&token.tag().to_string())
            }
            Some((position, _)) => Limits { entries: vec![Limit::Def(position)], shapes: false },
            None => Limits::default(),
        }
    }
}
