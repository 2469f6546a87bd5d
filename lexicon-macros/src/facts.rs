//! *Facts* are the keys of one level of a schema, such as `"maxLength": 640`, with their values as JSON.
//!
//! Files and attributes both give facts, which is how the two can be compared. This module also writes
//! facts as Rust constants.

use lexicon_schema::__private::{Constraint, Json, Value, fingerprint, sort_by};
use lexicon_schema::model::{Def, Schema, SchemaKind, StringSchema};
use lexicon_schema::{Document, Format};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

/// Each key of one level of a schema, with its value.
pub type Facts = Vec<(&'static str, Json)>;

/// A JSON array of strings.
pub fn strings<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> Json {
    Value::Array(texts.into_iter().map(|text| text.as_ref().into()).collect()).into()
}

/// A JSON array of integers.
pub fn integers(values: impl IntoIterator<Item = i64>) -> Json {
    Value::Array(values.into_iter().map(|value| Value::Integer(value).into()).collect()).into()
}

/// The facts of a schema, with refs written in full.
pub fn of_schema(schema: &Schema) -> Facts {
    let mut facts: Facts =
        Constraint::all_of(schema).map(|(key, value)| (key.name(), value)).collect();
    let mut targets = schema.refs().iter().map(|reference| reference.target.to_string());
    match &schema.kind {
        SchemaKind::Ref(_) => facts.extend(targets.next().map(|id| ("ref", id.as_str().into()))),
        SchemaKind::Union(union) => {
            facts.push(("refs", strings(targets)));
            if union.closed {
                facts.push(("closed", Value::Bool(true).into()));
            }
        }
        _ => {}
    }
    facts
}

/// A schema's default, if the schema's Rust type can represent it.
pub fn usable_default(schema: &Schema) -> Option<Json> {
    let representable = match &schema.kind {
        SchemaKind::String(string) => {
            let StringSchema { default, enumeration, format, .. } = &**string;
            let text = default.as_ref()?;
            enumeration.as_ref().is_none_or(|all| all.contains(text))
                && format.is_none_or(|f| f.check(text).is_ok())
        }
        SchemaKind::Integer(integer) => {
            let value = integer.default?;
            integer.enumeration.as_ref().is_none_or(|all| all.contains(&value))
        }
        SchemaKind::Boolean(_) | SchemaKind::Float(_) => true,
        _ => false,
    };
    if representable { Constraint::Default.of(schema) } else { None }
}

/// A string literal with all but ASCII escaped, since the compiler's lints refuse some invisible characters.
pub fn string(text: &str) -> Literal {
    if text.is_ascii() {
        return Literal::string(text);
    }
    format!("\"{}\"", text.escape_default()).parse().unwrap_or_else(|_| Literal::string(text))
}

/// A scalar or a list of scalars, as Rust writes it.
pub fn bare(json: &Json) -> TokenStream {
    match &json.value {
        Value::Bool(value) => quote!(#value),
        Value::Integer(value) => {
            let value = Literal::i64_unsuffixed(*value);
            quote!(#value)
        }
        // A float may be infinite, which no Rust literal can write.
        Value::Float(value) => {
            let bits = value.to_bits();
            quote!(const { __rt::f64::from_bits(#bits) })
        }
        Value::Array(items) => {
            let items = items.iter().map(bare);
            quote!(&[#(#items),*])
        }
        _ => {
            let text = string(json.as_str().unwrap_or_default());
            quote!(#text)
        }
    }
}

/// A `__rt::Literal`.
pub fn literal(json: &Json) -> TokenStream {
    let (variant, value) = match (&json.value, json.items().first().map(|item| &item.value)) {
        (Value::Bool(_), _) => (quote!(Bool), bare(json)),
        (Value::Integer(_), _) => (quote!(Int), bare(json)),
        (Value::Float(_), _) => (quote!(Float), bare(json)),
        (Value::Array(_), Some(Value::Integer(_))) => (quote!(Ints), bare(json)),
        (Value::Array(_), Some(Value::Float(_))) => (quote!(Floats), bare(json)),
        (Value::Array(_), None | Some(Value::String(_))) => (quote!(Strs), bare(json)),
        (Value::Array(items), _) => {
            let items = items.iter().map(literal);
            (quote!(List), quote!(&[#(#items),*]))
        }
        (Value::Object(members), _) => {
            (quote!(Map), table(members.iter().map(|m| (&*m.key, &m.value))))
        }
        _ => (quote!(Str), bare(json)),
    };
    quote!(__rt::Literal::#variant(#value))
}

/// A `&[__rt::Fact]`.
pub fn table<'a>(facts: impl IntoIterator<Item = (&'a str, &'a Json)>) -> TokenStream {
    let entries = facts.into_iter().map(|(key, value)| {
        let value = literal(value);
        quote!((#key, #value))
    });
    quote!(&[#(#entries),*])
}

/// The name that a format has both as a type and as a variant of `Format`.
pub fn format_ident(format: Format) -> Ident {
    Ident::new(&format!("{format:?}"), Span::call_site())
}

/// Facts as [`table`] takes them.
pub fn pairs(facts: &Facts) -> impl Iterator<Item = (&str, &Json)> {
    facts.iter().map(|(key, value)| (*key, value))
}

/// A `&__rt::Linked`, for these documents and those of their defs that are reached.
pub fn linked<'a>(
    documents: impl Iterator<Item = &'a Document>,
    defs: impl Iterator<Item = &'a Def>,
) -> TokenStream {
    let ids = documents.map(|document| document.id().as_str());
    let mut fingerprints: Vec<_> = defs.map(fingerprint).collect();
    sort_by(&mut fingerprints, Ord::cmp);
    let checksum = fingerprints.iter().copied().fold(0, u64::wrapping_add);
    quote! {
        &__rt::Linked {
            documents: &[#(#ids),*],
            fingerprints: &[#(#fingerprints),*],
            checksum: #checksum,
            module: __rt::module_path!(),
        }
    }
}
