//! A schema's constraints as JSON, which is the form that files and attributes have in common, and
//! the constants that they become.

use lexicon_schema::__private::{Json, Value};
use lexicon_schema::Format;
use lexicon_schema::model::{Bounds, Schema, SchemaKind, StringSchema};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::item::Limits;

/// Each key of one level of a schema, with its value.
pub type Facts = Vec<(&'static str, Json)>;

pub fn strings<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> Json {
    Value::Array(texts.into_iter().map(|text| text.as_ref().into()).collect()).into()
}

pub fn integers(values: impl IntoIterator<Item = i64>) -> Json {
    Value::Array(values.into_iter().map(|value| Value::Integer(value).into()).collect()).into()
}

/// The facts of a schema, with refs written in full.
pub fn of_schema(schema: &Schema) -> Facts {
    let mut facts = Vec::new();
    let mut add = |key, value: Option<Json>| facts.extend(value.map(|value| (key, value)));
    let boolean = |value: Option<bool>| value.map(|value| Value::Bool(value).into());
    let integer = |value: Option<i64>| value.map(|value| Value::Integer(value).into());
    let size = |value: Option<u64>| integer(value.map(|value| value as i64));
    let mut sizes = |[min, max]: [&'static str; 2], bounds: &Bounds<u64>| {
        add(min, size(bounds.min));
        add(max, size(bounds.max));
    };
    const LENGTH: [&str; 2] = ["minLength", "maxLength"];
    match &schema.kind {
        SchemaKind::Boolean(schema) => {
            add("const", boolean(schema.constant));
            add("default", boolean(schema.default));
        }
        SchemaKind::Integer(schema) => {
            add("minimum", integer(schema.range.min));
            add("maximum", integer(schema.range.max));
            add("enum", schema.enumeration.clone().map(integers));
            add("const", integer(schema.constant));
            add("default", integer(schema.default));
        }
        SchemaKind::Float(schema) => {
            let float = |value: f64| Json::from(Value::Float(value));
            let list =
                |all: &Vec<f64>| Value::Array(all.iter().copied().map(float).collect()).into();
            add("minimum", schema.range.min.map(float));
            add("maximum", schema.range.max.map(float));
            add("const", schema.constant.map(float));
            add("enum", schema.enumeration.as_ref().map(list));
            add("default", schema.default.map(float));
        }
        SchemaKind::String(schema) => {
            sizes(LENGTH, &schema.length);
            sizes(["minGraphemes", "maxGraphemes"], &schema.graphemes);
            add("format", schema.format.map(|format| format.name().into()));
            add("enum", schema.enumeration.as_ref().map(strings));
            add(
                "knownValues",
                Some(&schema.known_values).filter(|all| !all.is_empty()).map(strings),
            );
            add("const", schema.constant.as_deref().map(Json::from));
            add("default", schema.default.as_deref().map(Json::from));
        }
        SchemaKind::Bytes(schema) => sizes(LENGTH, &schema.length),
        SchemaKind::Array(schema) => sizes(LENGTH, &schema.length),
        SchemaKind::Blob(schema) => {
            add("accept", schema.accept.as_ref().map(strings));
            add("maxSize", size(schema.max_size));
        }
        SchemaKind::Ref(reference) => {
            add("ref", Some(reference.target.to_string().as_str().into()))
        }
        SchemaKind::Union(union) => {
            add("refs", Some(strings(union.refs.iter().map(|member| member.target.to_string()))));
            add("closed", boolean(union.closed.then_some(true)));
        }
        _ => {}
    }
    facts
}

/// A schema's default, if the schema's Rust type can hold it.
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
    let mut facts = of_schema(schema).into_iter();
    facts.find(|&(key, _)| representable && key == "default").map(|(_, value)| value)
}

/// A string literal that no lint objects to, whatever it holds.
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
        // No literal is infinite.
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

impl Limits {
    /// The limits among some facts.
    pub fn of<'a>(facts: impl IntoIterator<Item = (&'a str, &'a Json)>) -> Limits {
        let mut limits = Limits::default();
        for (key, json) in facts {
            let is_integer = |json: &Json| matches!(json.value, Value::Integer(_));
            let is_float = matches!(json.items().first().unwrap_or(json).value, Value::Float(_));
            let (variant, value) = match key {
                "minimum" if is_float => (quote!(FloatMinimum), bare(json)),
                "maximum" if is_float => (quote!(FloatMaximum), bare(json)),
                "enum" if is_float => (quote!(Floats), bare(json)),
                "minLength" => (quote!(MinLength), bare(json)),
                "maxLength" => (quote!(MaxLength), bare(json)),
                "minGraphemes" => (quote!(MinGraphemes), bare(json)),
                "maxGraphemes" => (quote!(MaxGraphemes), bare(json)),
                "minimum" => (quote!(Minimum), bare(json)),
                "maximum" => (quote!(Maximum), bare(json)),
                "maxSize" => (quote!(MaxSize), bare(json)),
                "accept" => (quote!(Accept), bare(json)),
                "const" => (quote!(Const), literal(json)),
                "default" => (quote!(Default), literal(json)),
                "enum" if json.items().iter().all(is_integer) => (quote!(Integers), bare(json)),
                "enum" => (quote!(Strings), bare(json)),
                "format" => {
                    let format = json.as_str().and_then(Format::from_name).map(format_ident);
                    (quote!(Format), quote!(__rt::Format::#format))
                }
                _ => continue,
            };
            limits.shapes |= matches!(key, "enum" | "format") && !is_float;
            limits.entries.push(quote!(__rt::Limit::#variant(#value)));
        }
        limits
    }

    /// Adds the limits of an array's items.
    pub fn with_items(mut self, items: Limits) -> Limits {
        if !items.entries.is_empty() {
            self.shapes |= items.shapes;
            self.entries.push(quote!(__rt::Limit::Items(#items)));
        }
        self
    }
}

impl quote::ToTokens for Limits {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let entries = &self.entries;
        tokens.extend(quote!(&[#(#entries),*]));
    }
}

/// Facts as [`Limits::of`] and [`table`] take them.
pub fn pairs(facts: &Facts) -> impl Iterator<Item = (&str, &Json)> {
    facts.iter().map(|(key, value)| (*key, value))
}
