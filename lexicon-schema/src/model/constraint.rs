//! The keys that constrain a value, each declared once.
//!
//! Code that treats the keys differently matches on [`Constraint`] with no catch-all arm, so the
//! compiler finds every match that a new key must be added to.

use super::{Schema, SchemaKind};
use crate::json::{Json, Value};

macro_rules! constraints {
    ($($variant:ident = $name:literal,)*) => {
        /// A key of a schema that says which values it allows, or which it expects.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Constraint {
            $(#[doc = concat!("`", $name, "`.")] $variant,)*
        }

        impl Constraint {
            /// Every constraint, in the order that an exported schema has them.
            pub const ALL: &[Constraint] = &[$(Constraint::$variant),*];

            /// The constraint's key in a schema.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Constraint::$variant => $name,)*
                }
            }
        }
    };
}

constraints! {
    Format = "format",
    MinLength = "minLength",
    MaxLength = "maxLength",
    MinGraphemes = "minGraphemes",
    MaxGraphemes = "maxGraphemes",
    Minimum = "minimum",
    Maximum = "maximum",
    Accept = "accept",
    MaxSize = "maxSize",
    Enum = "enum",
    KnownValues = "knownValues",
    Const = "const",
    Default = "default",
}

impl Constraint {
    /// The value that `schema` gives this constraint, if any.
    pub fn of(self, schema: &Schema) -> Option<Json> {
        use SchemaKind as Kind;
        let integer = |value: Option<i64>| value.map(Value::Integer);
        let size = |value: Option<u64>| integer(value.map(|value| value as i64));
        let text = |text: &String| Value::String(text.clone());
        let texts = |all: &Vec<String>| list(all.iter().map(text));
        let length = || match &schema.kind {
            Kind::String(string) => Some(string.length),
            Kind::Bytes(bytes) => Some(bytes.length),
            Kind::Array(array) => Some(array.length),
            _ => None,
        };
        let string = || if let Kind::String(string) = &schema.kind { Some(string) } else { None };
        let blob = || if let Kind::Blob(blob) = &schema.kind { Some(blob) } else { None };
        let value = match self {
            Constraint::Format => {
                string()?.format.map(|format| Value::String(format.name().into()))
            }
            Constraint::MinLength => size(length()?.min),
            Constraint::MaxLength => size(length()?.max),
            Constraint::MinGraphemes => size(string()?.graphemes.min),
            Constraint::MaxGraphemes => size(string()?.graphemes.max),
            Constraint::Minimum => match &schema.kind {
                Kind::Integer(schema) => integer(schema.range.min),
                Kind::Float(schema) => schema.range.min.map(Value::Float),
                _ => None,
            },
            Constraint::Maximum => match &schema.kind {
                Kind::Integer(schema) => integer(schema.range.max),
                Kind::Float(schema) => schema.range.max.map(Value::Float),
                _ => None,
            },
            Constraint::Accept => blob()?.accept.as_ref().map(texts),
            Constraint::MaxSize => size(blob()?.max_size),
            Constraint::Enum => match &schema.kind {
                Kind::Integer(schema) => {
                    Some(list(schema.enumeration.as_ref()?.iter().copied().map(Value::Integer)))
                }
                Kind::Float(schema) => {
                    Some(list(schema.enumeration.as_ref()?.iter().copied().map(Value::Float)))
                }
                _ => string()?.enumeration.as_ref().map(texts),
            },
            Constraint::KnownValues => {
                Some(&string()?.known_values).filter(|all| !all.is_empty()).map(texts)
            }
            Constraint::Const => match &schema.kind {
                Kind::Boolean(schema) => schema.constant.map(Value::Bool),
                Kind::Integer(schema) => integer(schema.constant),
                Kind::Float(schema) => schema.constant.map(Value::Float),
                _ => string()?.constant.as_ref().map(text),
            },
            Constraint::Default => match &schema.kind {
                Kind::Boolean(schema) => schema.default.map(Value::Bool),
                Kind::Integer(schema) => integer(schema.default),
                Kind::Float(schema) => schema.default.map(Value::Float),
                _ => string()?.default.as_ref().map(text),
            },
        };
        value.map(Json::from)
    }

    /// Every constraint that `schema` sets, with its value.
    pub fn all_of(schema: &Schema) -> impl Iterator<Item = (Constraint, Json)> {
        let has_none = matches!(
            schema.kind,
            SchemaKind::Ref(_) | SchemaKind::Object(_) | SchemaKind::Union(_)
        );
        let all = if has_none { &[] } else { Constraint::ALL };
        all.iter().filter_map(|&constraint| Some((constraint, constraint.of(schema)?)))
    }
}

fn list(values: impl Iterator<Item = Value>) -> Value {
    Value::Array(values.map(Json::from).collect())
}
