//! The types that hold no other schema, and the checks on their constraints.

use super::entries::Entries;
use crate::diagnostic::{Code, Diagnostic};
use crate::limit::{graphemes_above, graphemes_below};
use crate::model::constraint::Constraint::{
    Accept, KnownValues, MaxGraphemes, MaxLength, MaxSize, Maximum, MinGraphemes, MinLength,
    Minimum,
};
use crate::model::{BlobSchema, BooleanSchema, BytesSchema, IntegerSchema, StringSchema};
use crate::suggest::{did_you_mean, list};
use crate::syntax::Format;

pub(super) fn boolean(entries: &Entries<'_>) -> BooleanSchema {
    let default = default(entries, Entries::boolean, "boolean");
    BooleanSchema { default, constant: entries.boolean("const") }
}

pub(super) fn integer(entries: &Entries<'_>) -> IntegerSchema {
    let schema = IntegerSchema {
        range: entries.bounds([Minimum, Maximum], Entries::integer),
        enumeration: entries.integers("enum"),
        default: default(entries, Entries::integer, "integer"),
        constant: entries.integer("const"),
    };
    let objection = |value: i64| {
        let is_listed = schema.enumeration.as_ref().is_none_or(|all| all.contains(&value));
        number_objection(schema.range.contains(value), is_listed)
    };
    check_values(entries, schema.default.and_then(objection), schema.constant.and_then(objection));
    schema
}

pub(super) fn number_objection(is_in_range: bool, is_listed: bool) -> Option<String> {
    match (is_in_range, is_listed) {
        (false, _) => Some("it is outside `minimum` and `maximum`".to_owned()),
        (_, false) => Some("it is not in `enum`".to_owned()),
        _ => None,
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
        default: default(entries, Entries::string, "string").map(str::to_owned),
        constant: entries.string("const").map(str::to_owned),
    };
    let objection = |text: &Option<String>| string_objection(&schema, text.as_ref()?);
    check_values(entries, objection(&schema.default), objection(&schema.constant));
    schema
}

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

/// A default decides nothing about which data is valid, so a mistyped one is only a warning.
pub(super) fn default<'a, T>(
    entries: &Entries<'a>,
    read: fn(&Entries<'a>, &'static str) -> Option<T>,
    type_name: &str,
) -> Option<T> {
    use crate::json::Value;
    let json = entries.get("default")?;
    if entries.json.get("const").is_some() {
        let help = "remove `default`: a constant has only one value".to_owned();
        entries.error("default", Code::Contradiction, "`const` excludes `default`", help);
        return None;
    }
    match (&json.value, type_name) {
        (Value::Bool(_), "boolean") | (Value::String(_), "string") => read(entries, "default"),
        (Value::Integer(_) | Value::Float(_), "integer") => read(entries, "default"),
        (_, "integer") if crate::loose::integer(json).is_some() => read(entries, "default"),
        (_, "float") if crate::model::float::float_of(json).is_some() => read(entries, "default"),
        _ => {
            let message = format!("{} cannot be the default of this {type_name}", json.describe());
            entries.warn("default", Code::BadDefault, message, "correct or remove it".to_owned());
            None
        }
    }
}

/// Reports what the schema holds against its own `default` and `const`, and an empty `enum`.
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
    let accept = entries.placed_strings(Accept.name()).map(|patterns| {
        let checked = patterns.into_iter().map(|(pattern, pointer)| {
            check_mime_type(entries, pattern, &pointer);
            pattern.to_owned()
        });
        checked.collect()
    });
    BlobSchema { accept, max_size: entries.size(MaxSize.name()) }
}

pub(super) fn check_mime_type(entries: &Entries<'_>, pattern: &str, pointer: &str) {
    let plain = |part: &str| !part.is_empty() && !part.contains('*');
    let sound = pattern.split_once('/').is_some_and(|(kind, subtype)| {
        pattern == "*/*" || plain(kind) && (plain(subtype) || subtype == "*")
    });
    if !sound {
        let message = format!("`{pattern}` is not a MIME type or pattern");
        let help = "write a type (`image/png`), a family (`image/*`), or `*/*` for any".to_owned();
        let fault = Diagnostic::warning(Code::MimeType, message).with_help(help);
        entries.parser.report(pointer, fault);
    }
}
