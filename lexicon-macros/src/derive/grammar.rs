//! `#[lexicon(…)]`: every attribute, the form of its value, and what it is for.

use proc_macro2::Span;
use syn::Error;

use crate::syntax::unknown;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Flag,
    Text,
    Integer,
    Size,
    /// A boolean, an integer or a string.
    Scalar,
    Texts,
    /// Strings, or integers.
    Scalars,
    Type,
    Types,
    /// `("fr" = "…", …)`.
    Translations,
    /// More attributes, from this list.
    Nested(&'static [&'static str]),
}

/// Each limit's attribute, and its key in a schema.
pub const LIMIT_KEYS: &[(&str, &str)] = &[
    ("format", "format"),
    ("min_length", "minLength"),
    ("max_length", "maxLength"),
    ("min_graphemes", "minGraphemes"),
    ("max_graphemes", "maxGraphemes"),
    ("minimum", "minimum"),
    ("maximum", "maximum"),
    ("accept", "accept"),
    ("max_size", "maxSize"),
    ("enum", "enum"),
    ("known_values", "knownValues"),
    ("const", "const"),
    ("default", "default"),
];

#[rustfmt::skip]
pub const LIMITS: &[&str] = &[
    "format", "min_length", "max_length", "min_graphemes", "max_graphemes", "minimum", "maximum",
    "accept", "max_size", "enum", "known_values", "const", "default", "items", "description",
];

pub const PERMISSION: &[&str] = &["resource", "collection", "action", "lxm", "aud", "inherit_aud"];

const VALUE: &str = "a field, a newtype or an enum of values";
const CALL: &str = "a `query` or a `procedure`";
const SET: &str = "a `permission_set`";
const GRANT: &str = "a `permission(…)`";

/// Each attribute's name, form, an example of its value, and what it is for.
#[rustfmt::skip]
pub const GRAMMAR: &[(&str, Form, &str, &str)] = &[
    ("id", Form::Text, " = \"com.example.note\"", "a type"),
    ("description", Form::Text, " = \"…\"", "anything that has a description"),
    ("schema", Form::Text, " = \"lexicons/com.example.note.json\"", "a type with an `id`"),
    ("export", Form::Text, " = \"lexicons\"", "a document's main type"),
    ("defs", Form::Types, "(Author, Done)", "a document's main type"),
    ("serde", Form::Type, " = manual", "a struct or an enum that holds data"),
    ("crate", Form::Type, " = ::lexicon_types", "a type"),
    ("record", Form::Flag, "", "a struct with named fields"),
    ("key", Form::Text, " = \"tid\"", "a `record`"),
    ("token", Form::Flag, "", "a unit struct"),
    ("query", Form::Flag, "", "a unit struct"),
    ("procedure", Form::Flag, "", "a unit struct"),
    ("subscription", Form::Flag, "", "a unit struct"),
    ("permission_set", Form::Flag, "", "a unit struct"),
    ("params", Form::Type, " = Params", "a `query`, a `procedure` or a `subscription`"),
    ("errors", Form::Type, " = Errors", "a `query`, a `procedure` or a `subscription`"),
    ("input", Form::Type, " = Input", "a `procedure`"),
    ("input_encoding", Form::Text, " = \"image/*\"", "a `procedure`"),
    ("output", Form::Type, " = Output", CALL),
    ("output_encoding", Form::Text, " = \"image/*\"", CALL),
    ("message", Form::Type, " = Message", "a `subscription`"),
    ("title", Form::Text, " = \"…\"", SET),
    ("title_lang", Form::Translations, "(\"fr\" = \"…\")", SET),
    ("detail", Form::Text, " = \"…\"", SET),
    ("detail_lang", Form::Translations, "(\"fr\" = \"…\")", SET),
    ("permission", Form::Nested(PERMISSION), "(resource = \"repo\", collection = […])", SET),
    ("resource", Form::Text, " = \"repo\"", GRANT),
    ("collection", Form::Texts, " = [\"com.example.note\"]", GRANT),
    ("action", Form::Texts, " = [\"create\"]", GRANT),
    ("lxm", Form::Texts, " = [\"com.example.getNote\"]", GRANT),
    ("aud", Form::Text, " = \"*\"", GRANT),
    ("inherit_aud", Form::Flag, "", GRANT),
    ("rename", Form::Text, " = \"wireName\"", "a field, or a variant of a string enum"),
    ("nullable", Form::Flag, "", "a named field"),
    ("extra", Form::Flag, "", "a named field"),
    ("other", Form::Flag, "", "a variant with one field"),
    ("format", Form::Text, " = \"did\"", VALUE),
    ("min_length", Form::Size, " = 1", VALUE),
    ("max_length", Form::Size, " = 640", VALUE),
    ("min_graphemes", Form::Size, " = 1", VALUE),
    ("max_graphemes", Form::Size, " = 64", VALUE),
    ("minimum", Form::Integer, " = 0", VALUE),
    ("maximum", Form::Integer, " = 100", VALUE),
    ("accept", Form::Texts, " = [\"image/*\"]", VALUE),
    ("max_size", Form::Size, " = 1_000_000", VALUE),
    ("enum", Form::Scalars, " = [\"a\", \"b\"]", VALUE),
    ("known_values", Form::Texts, " = [\"a\", \"b\"]", VALUE),
    ("const", Form::Scalar, " = 1", VALUE),
    ("default", Form::Scalar, " = 50", VALUE),
    ("items", Form::Nested(LIMITS), "(max_length = 640)", "a field or a newtype"),
];

/// A message from the schema parser, with keys written as attributes.
pub fn in_attribute_terms(message: &str) -> String {
    LIMIT_KEYS.iter().fold(message.to_owned(), |text, (name, key)| {
        text.replace(&format!("`{key}`"), &format!("`{name}`"))
    })
}

pub fn unknown_attribute(name: &str, span: Span) -> Error {
    let advice = match name {
        "required" | "optional" => "a field is required unless its type is `Option` or `Nullable`",
        "closed" | "open" => "a union is closed unless it has a `#[lexicon(other)]` variant",
        "rename_all" => "names become camelCase, as Lexicon asks; `rename` changes one",
        "skip" => "a field outside the schema needs `serde = manual` and `#[serde(skip)]`",
        "min_len" | "max_len" | "length" => "use `min_length` and `max_length`",
        "nsid" => "did you mean `id`?",
        "min" | "max" => {
            "use `minimum` and `maximum` for integers, `min_length` and `max_length` for the rest"
        }
        _ if lexicon_schema::__private::closest(name, GRAMMAR.iter().map(|rule| rule.0))
            .is_some() =>
        {
            return unknown("attribute", name, span, GRAMMAR.iter().map(|rule| rule.0));
        }
        _ => "the documentation of `#[derive(Lexicon)]` lists them all",
    };
    Error::new(span, format!("unknown attribute `{name}`\n{advice}"))
}

impl Form {
    pub fn describe(self) -> &'static str {
        match self {
            Form::Flag => "no value",
            Form::Text => "a string",
            Form::Integer => "an integer",
            Form::Size => "an integer of 0 or more",
            Form::Scalar => "a boolean, an integer or a string",
            Form::Texts => "a list of strings",
            Form::Scalars => "a list of strings, or of integers",
            Form::Type => "a name, without quotes",
            Form::Types => "types in parentheses",
            Form::Translations => "languages and texts in parentheses",
            Form::Nested(_) => "attributes in parentheses",
        }
    }
}
