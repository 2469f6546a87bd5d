//! Showing a field's limits: in its docs, and as a constant beside its struct.
//!
//! The constants are in the module and not on the type, where a program's own `impl` may have any name.

use std::collections::HashMap;

use lexicon_schema::__private::{Constraint, Json, Value};
use lexicon_schema::Document;
use lexicon_schema::model::{Schema, SchemaKind};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::Module;
use crate::facts;
use crate::import::docs::code;
use crate::import::naming::own_type;
use crate::item::Limits;
use crate::names::{Claim, Scope, ident, snake};

/// How many arrays deep limits are shown. An array can contain itself, through a ref.
const MOST_LEVELS: usize = 4;

/// The constants of one module, each known by the JSON Pointer of its schema.
#[derive(Default)]
pub(super) struct Constants {
    /// Each constant's pointer, and the name that it gets if nothing else has that name.
    wished: Vec<(String, String)>,
    /// The names of the constants that have lost a clash, by their pointers.
    pub renamed: HashMap<String, String>,
}

impl<'a> Module<'a> {
    /// The paragraph of docs on what a schema allows, for a `field` of `owner` or else for `owner`
    /// itself. The constant that it names is added to the module.
    pub(super) fn show_limits(
        &mut self,
        owner: &Ident,
        field: Option<&Ident>,
        schema: &'a Schema,
    ) -> Option<TokenStream> {
        let levels = self.levels(schema);
        let mut lines = Vec::new();
        for (depth, level) in levels.iter().enumerate() {
            let phrases: Vec<_> = Constraint::all_of(level)
                .filter_map(|(key, json)| phrase(level, key, &json))
                .collect();
            if !phrases.is_empty() {
                lines.push(format!("{}: {}.", subject(depth), phrases.join("; ")));
            }
        }
        if lines.is_empty() {
            return None;
        }
        let mut limits = Limits::default();
        for level in levels.iter().rev() {
            limits = Limits::of_schema(level, |key| is_in_constant(level, key)).with_items(limits);
        }
        if !limits.entries.is_empty() {
            let name = self.limits_constant(owner, field, schema, &limits);
            lines.push(format!("The limits are in {}.", code(&name)));
        }
        let text = facts::string(&format!("\n{}", lines.join(" ")));
        Some(quote!(#[doc = #text]))
    }

    /// A schema and then its items, and theirs, with refs followed.
    fn levels(&self, schema: &'a Schema) -> Vec<&'a Schema> {
        let set = self.context.set;
        let resolved = |schema: &'a Schema| match &schema.kind {
            SchemaKind::Ref(reference) => set.resolve(&reference.target)?.data(),
            _ => Some(schema),
        };
        let items = |level: &&'a Schema| match &level.kind {
            SchemaKind::Array(array) => resolved(&array.items),
            _ => None,
        };
        std::iter::successors(resolved(schema), items).take(1 + MOST_LEVELS).collect()
    }

    /// Declares a constant, and gives its name.
    fn limits_constant(
        &mut self,
        owner: &Ident,
        field: Option<&Ident>,
        schema: &Schema,
        limits: &Limits,
    ) -> String {
        let mut path = owner.unraw().to_string();
        if let Some(field) = field {
            path = format!("{path}::{}", field.unraw());
        }
        let wished = snake(&format!("{path} limits")).to_uppercase();
        let name = self.constants.renamed.get(&schema.pointer).unwrap_or(&wished).clone();
        self.constants.wished.push((schema.pointer.clone(), wished));
        let doc = facts::string(&format!("The limits of {}.", code(&path)));
        let constant = ident(&name);
        self.tokens.extend(quote! {
            #[doc = #doc]
            pub const #constant: __rt::FieldLimits = __rt::FieldLimits::__new(#limits);
        });
        name
    }

    /// The constants that cannot have the names that they wished for, since a token or another has them.
    pub(super) fn clashing_constants(&self, document: &Document) -> HashMap<String, String> {
        let wished = &self.constants.wished;
        let claims: Vec<_> =
            wished.iter().map(|(pointer, name)| Claim::exact(name.clone(), "", pointer)).collect();
        let taken = self.context.names[document.id()].values().map(String::as_str);
        let assigned = Scope::reserving(taken).assign(&claims);
        let losers = wished.iter().zip(assigned).filter(|((_, wish), name)| wish != name);
        losers.map(|((pointer, _), name)| (pointer.clone(), name)).collect()
    }
}

fn subject(depth: usize) -> String {
    match depth {
        0 => "Schema".to_owned(),
        _ => format!("Each item{}", "'s items".repeat(depth - 1)),
    }
}

/// Whether `FieldLimits` has a getter for a constraint.
fn is_in_constant(schema: &Schema, key: Constraint) -> bool {
    use Constraint::*;
    match key {
        MinLength | MaxLength | MinGraphemes | MaxGraphemes | Accept | MaxSize => true,
        Minimum | Maximum => matches!(schema.kind, SchemaKind::Integer(_)),
        Format | Enum | KnownValues | Const | Default => false,
    }
}

/// A constraint in words, unless the variants of an enum already show it.
fn phrase(schema: &Schema, key: Constraint, json: &Json) -> Option<String> {
    let counted = |unit: &str| match json.value {
        Value::Integer(1) => format!("1 {unit}"),
        _ => format!("{json} {unit}s"),
    };
    let length = || match schema.kind {
        SchemaKind::Array(_) => counted("item"),
        SchemaKind::String(_) => counted("byte") + " of UTF-8",
        _ => counted("byte"),
    };
    let any_of = || match json.items() {
        [] => "none".to_owned(),
        items => items.iter().map(as_code).collect::<Vec<_>>().join(" or "),
    };
    Some(match key {
        Constraint::Format => format!("format {}", as_code(json)),
        Constraint::MinLength => format!("at least {}", length()),
        Constraint::MaxLength => format!("at most {}", length()),
        Constraint::MinGraphemes => format!("at least {}", counted("grapheme")),
        Constraint::MaxGraphemes => format!("at most {}", counted("grapheme")),
        Constraint::Minimum => format!("at least {json}"),
        Constraint::Maximum => format!("at most {json}"),
        Constraint::Accept => format!("of type {}", any_of()),
        Constraint::MaxSize => format!("at most {}", counted("byte")),
        Constraint::Enum if own_type(schema).is_none() => any_of(),
        Constraint::Enum | Constraint::KnownValues => return None,
        Constraint::Const => format!("always {}", as_code(json)),
        Constraint::Default => format!("default {}", as_code(json)),
    })
}

fn as_code(json: &Json) -> String {
    match &json.value {
        Value::String(text) => code(text),
        _ => code(&json.to_string()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_fields_docs_have_its_limits_format_and_default() {
        let call = quote::quote!({ "lexicon": 1, "id": "com.example.note", "defs": {
            "main": { "type": "object", "properties": {
                "text": { "type": "string", "minLength": 1, "maxGraphemes": 300, "default": "hi" },
                "langs": { "type": "array", "maxLength": 3, "items": { "type": "string", "format": "language" } },
                "image": { "type": "blob", "accept": ["image/png", "image/jpeg"], "maxSize": 9 },
                "tree": { "type": "ref", "ref": "#tree" }
            } },
            "tree": { "type": "array", "maxLength": 2, "items": { "type": "ref", "ref": "#tree" } }
        } });
        let code = crate::import::expand(call).to_string();
        for expected in [
            "Schema: at least 1 byte of UTF-8; at most 300 graphemes; default `hi`. The limits are in \
             `NOTE_TEXT_LIMITS`.",
            "Schema: at most 3 items. Each item: format `language`.",
            "Schema: of type `image/png` or `image/jpeg`; at most 9 bytes.",
            "Schema: at most 2 items. Each item: at most 2 items.",
        ] {
            assert!(code.contains(expected), "{expected}\n{code}");
        }
    }
}
