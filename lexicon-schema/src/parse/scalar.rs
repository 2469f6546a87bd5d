//! The types that contain no other schema, and the checks on their constraints.

use super::entries::Entries;
use crate::diagnostic::{Code, Diagnostic};
use crate::json::{Json, Value};
use crate::limit::{graphemes_above, graphemes_below};
use crate::model::constraint::Constraint::{
    Accept, KnownValues, MaxGraphemes, MaxLength, MaxSize, Maximum, MinGraphemes, MinLength,
    Minimum,
};
use crate::model::float::float_of;
use crate::model::{BlobSchema, BooleanSchema, Bounds, BytesSchema, IntegerSchema, StringSchema};
use crate::suggest::{did_you_mean, list};
use crate::syntax::Format;

pub(super) fn boolean(entries: &Entries<'_>) -> BooleanSchema {
    let default = default(entries, Entries::boolean, ScalarType::Boolean);
    BooleanSchema { default, constant: entries.boolean("const") }
}

pub(super) fn integer(entries: &Entries<'_>) -> IntegerSchema {
    let schema = IntegerSchema {
        range: entries.bounds([Minimum, Maximum], Entries::integer),
        enumeration: entries.integers("enum"),
        default: default(entries, Entries::integer, ScalarType::Integer),
        constant: entries.integer("const"),
    };
    let objection =
        |value| number_objection(value, schema.range, schema.enumeration.as_deref(), |a, b| a == b);
    check_values(entries, schema.default.and_then(objection), schema.constant.and_then(objection));
    schema
}

/// Why `value` breaks a number's schema, if it does.
pub(super) fn number_objection<T: PartialOrd + Copy>(
    value: T,
    range: Bounds<T>,
    enumeration: Option<&[T]>,
    is_same: fn(T, T) -> bool,
) -> Option<String> {
    if !range.contains(value) {
        Some("it is outside `minimum` and `maximum`".to_owned())
    } else if enumeration.is_some_and(|all| !all.iter().any(|&other| is_same(other, value))) {
        Some("it is not in `enum`".to_owned())
    } else {
        None
    }
}

pub(super) fn string(entries: &Entries<'_>) -> StringSchema {
    let schema = StringSchema {
        format: entries.string("format").and_then(|name| format(entries, name)),
        format_name: entries.json.get("format").and_then(|name| Some(name.as_str()?.into())),
        length: entries.bounds([MinLength, MaxLength], Entries::size),
        graphemes: entries.bounds([MinGraphemes, MaxGraphemes], Entries::size),
        enumeration: entries.strings("enum"),
        known_values: entries.strings(KnownValues.name()).unwrap_or_default(),
        default: default(entries, Entries::string, ScalarType::String).map(str::to_owned),
        constant: entries.string("const").map(str::to_owned),
    };
    let objection = |text: &Option<String>| string_objection(&schema, text.as_ref()?);
    check_values(entries, objection(&schema.default), objection(&schema.constant));
    schema
}

/// Why `text` breaks a string's schema, if it does.
fn string_objection(schema: &StringSchema, text: &String) -> Option<String> {
    let graphemes = schema.graphemes.max.and_then(|max| graphemes_above(text, max));
    let graphemes = graphemes.or(schema.graphemes.min.and_then(|min| graphemes_below(text, min)));
    if !schema.length.contains(text.len() as u64) {
        Some(format!("its length is {} bytes", text.len()))
    } else if let Some(count) = graphemes {
        Some(format!("it has {count} graphemes"))
    } else if schema.enumeration.as_ref().is_some_and(|all| !all.contains(text)) {
        Some("it is not in `enum`".to_owned())
    } else {
        schema.format?.check(text).err().map(|error| error.to_string())
    }
}

fn format(entries: &Entries<'_>, name: &str) -> Option<Format> {
    let is_known = |format: &Format| entries.parser.language.has_format(*format);
    let format = Format::from_name(name).filter(is_known);
    if format.is_none() {
        let names = || Format::ALL.iter().copied().filter(is_known).map(Format::name);
        let help = did_you_mean(name, names())
            .unwrap_or_else(|| format!("the formats are {}", list(names())));
        let message = format!("unknown format `{name}`; any string will be accepted");
        entries.warn("format", Code::UnknownFormat, message, help);
    }
    format
}

/// The types that can have a `default`.
#[derive(Clone, Copy)]
pub(super) enum ScalarType {
    Boolean,
    Integer,
    Float,
    String,
}

impl ScalarType {
    fn name(self) -> &'static str {
        match self {
            ScalarType::Boolean => "boolean",
            ScalarType::Integer => "integer",
            ScalarType::Float => "float",
            ScalarType::String => "string",
        }
    }

    /// Whether `json` is close enough to this type to be read as its default.
    fn can_default_to(self, json: &Json) -> bool {
        match self {
            ScalarType::Boolean => matches!(json.value, Value::Bool(_)),
            ScalarType::Integer => {
                matches!(json.value, Value::Float(_)) || crate::mistyped::integer(json).is_some()
            }
            ScalarType::Float => float_of(json).is_some(),
            ScalarType::String => matches!(json.value, Value::String(_)),
        }
    }
}

/// Reads `default`. It has no effect on which data is valid, so a mistyped one is only a warning.
pub(super) fn default<'a, T>(
    entries: &Entries<'a>,
    read: fn(&Entries<'a>, &'static str) -> Option<T>,
    scalar: ScalarType,
) -> Option<T> {
    let json = entries.get("default")?;
    if entries.json.get("const").is_some() {
        let help = "remove `default`: a constant has only one value".to_owned();
        entries.error("default", Code::Contradiction, "`const` excludes `default`", help);
        return None;
    }
    if !scalar.can_default_to(json) {
        let message =
            format!("{} cannot be the default of this {}", json.describe(), scalar.name());
        entries.warn("default", Code::BadDefault, message, "correct or remove it".to_owned());
        return None;
    }
    read(entries, "default")
}

/// Reports an empty `enum`, and a `default` or `const` that breaks its own schema. The last two
/// arguments are the reasons why those values break it, if they do.
pub(super) fn check_values(
    entries: &Entries<'_>,
    default: Option<String>,
    constant: Option<String>,
) {
    let help = || "correct the value or the limit".to_owned();
    if let Some(objection) = default {
        let message = format!("the default breaks its own schema: {objection}");
        entries.warn("default", Code::BadDefault, message, help());
    }
    if let Some(objection) = constant {
        let message = format!("the constant breaks its own schema: {objection}");
        entries.warn("const", Code::Contradiction, message, help());
    }
    if entries.json.get("enum").is_some_and(|list| list.to_string() == "[]") {
        let help = "add a value, or remove `enum`".to_owned();
        entries.error("enum", Code::Contradiction, "an empty `enum` allows no value", help);
    }
}

pub(super) fn bytes(entries: &Entries<'_>) -> BytesSchema {
    BytesSchema { length: entries.bounds([MinLength, MaxLength], Entries::size) }
}

pub(super) fn blob(entries: &Entries<'_>) -> BlobSchema {
    let accept = entries.strings_with_pointers(Accept.name()).map(|patterns| {
        let checked = patterns.into_iter().map(|(pattern, pointer)| {
            check_mime_type(entries, pattern, &pointer);
            pattern.to_owned()
        });
        checked.collect()
    });
    BlobSchema { accept, max_size: entries.size(MaxSize.name()) }
}

pub(super) fn check_mime_type(entries: &Entries<'_>, pattern: &str, pointer: &str) {
    let is_literal = |part: &str| !part.is_empty() && !part.contains('*');
    let is_valid = match pattern.split_once('/') {
        Some(("*", "*")) => true,
        Some((kind, subtype)) => is_literal(kind) && (is_literal(subtype) || subtype == "*"),
        None => false,
    };
    if !is_valid {
        let message = format!("`{pattern}` is not a MIME type or pattern");
        let help = "write a type (`image/png`), a family (`image/*`), or `*/*` for any".to_owned();
        let fault = Diagnostic::warning(Code::MimeType, message).with_help(help);
        entries.parser.report(pointer, fault);
    }
}
