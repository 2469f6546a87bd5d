//! Parsing a schema for data by its `type`, and the types that contain or name other schemas.

use std::collections::HashSet;

use super::entries::Entries;
use super::{PRIMARY_TYPES, hint, object, scalar};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::constraint::Constraint::{MaxLength, MinLength};
use crate::model::{ArraySchema, DefId, Nsid, Ref, Schema, SchemaKind, UnionSchema};
use crate::suggest::{did_you_mean, list};

#[rustfmt::skip]
pub(super) const TYPES: &[&str] = &[
    "boolean", "integer", "string", "bytes", "cid-link", "blob", "array", "object", "ref", "union",
    "unknown",
];

/// Whether any edition of the specification has `name` as a type that is not primary.
pub(super) fn is_known(name: &str) -> bool {
    TYPES.contains(&name) || matches!(name, "null" | "params" | "permission")
}

pub(super) fn schema(entries: &Entries<'_>, base: &Nsid) -> Option<Schema> {
    let kind = match entries.type_name()? {
        "null" => Some(SchemaKind::Null),
        "boolean" => Some(SchemaKind::Boolean(scalar::boolean(entries))),
        "integer" => Some(SchemaKind::Integer(scalar::integer(entries))),
        "string" => Some(SchemaKind::String(Box::new(scalar::string(entries)))),
        "bytes" => Some(SchemaKind::Bytes(scalar::bytes(entries))),
        "cid-link" => Some(SchemaKind::CidLink),
        "blob" => Some(SchemaKind::Blob(scalar::blob(entries))),
        "array" => array(entries, base).map(SchemaKind::Array),
        "object" => Some(SchemaKind::Object(object::object(entries, base))),
        "ref" => reference(entries, base).map(SchemaKind::Ref),
        "union" => union(entries, base).map(SchemaKind::Union),
        "unknown" => Some(SchemaKind::Unknown),
        other => {
            let Some(read) = entries.parser.language.own_type(other) else {
                refuse_type(entries, other);
                return None;
            };
            read(entries)
        }
    };
    let description = entries.description();
    entries.finish();
    Some(Schema { kind: kind?, description, pointer: entries.pointer.clone() })
}

/// Reports a `type` that is unknown, or that cannot be used for data.
fn refuse_type(entries: &Entries<'_>, name: &str) {
    let misplaced = |help: &str| {
        let message = format!("`{name}` cannot be used here");
        entries.error("type", Code::MisplacedType, message, help.to_owned());
    };
    let help = match name {
        "token" => "a token is a def of its own; list it in a string's `knownValues`",
        "params" => "`params` is only for a method's `parameters`; use `object`",
        "permission" => "`permission` is only for a permission set's `permissions`",
        _ if PRIMARY_TYPES.contains(&name) => "a primary type is a document's `main` def",
        _ => {
            if let Some(hint) = entries.parser.language.hint_for_type(name) {
                return misplaced(hint);
            }
            let help = hint::for_type(name)
                .or_else(|| did_you_mean(name, TYPES.iter().copied().chain(["token"])))
                .unwrap_or_else(|| format!("the types are {}", list(TYPES.iter().copied())));
            let message = format!("unknown type `{name}`");
            return entries.error("type", Code::UnknownType, message, help);
        }
    };
    misplaced(help);
}

fn array(entries: &Entries<'_>, base: &Nsid) -> Option<ArraySchema> {
    let length = entries.bounds([MinLength, MaxLength], Entries::size);
    entries.required("items", "{ \"type\": \"string\" }")?;
    let items = schema(&entries.object("items", "`items`")?, base)?;
    Some(ArraySchema { items: Box::new(items), length })
}

fn reference(entries: &Entries<'_>, base: &Nsid) -> Option<Ref> {
    entries.required("ref", "\"#name\"")?;
    target(entries, entries.string("ref")?, entries.pointer_to("ref"), base)
}

/// Parses the text of one ref, which is written at `pointer`.
pub(super) fn target(
    entries: &Entries<'_>,
    text: &str,
    pointer: String,
    base: &Nsid,
) -> Option<Ref> {
    let plain = entries.parser.language.plain_ref(entries, text, &pointer)?;
    match DefId::parse_in(&plain, base) {
        Ok(target) => Some(Ref { target, pointer }),
        Err(error) => {
            let help = if entries.parser.has(entries.parser.root.get("defs"), text) {
                format!("did you mean `#{text}`?")
            } else {
                "a ref is `#name`, `com.example.note` or `com.example.defs#name`".to_owned()
            };
            let fault = Diagnostic::error(Code::BadValue, format!("bad ref: {error}"));
            entries.parser.report(&pointer, fault.with_help(help));
            None
        }
    }
}

fn union(entries: &Entries<'_>, base: &Nsid) -> Option<UnionSchema> {
    let closed = entries.boolean("closed").unwrap_or(false);
    let written = entries.required("refs", "[\"#name\"]")?;
    let texts = entries.strings_with_pointers("refs")?;
    if closed && written.items().is_empty() && written.as_str().is_none() {
        let help = "add a ref, or remove `closed`".to_owned();
        entries.error("refs", Code::Contradiction, "a closed union with no refs is empty", help);
    }
    let mut seen = HashSet::new();
    let refs = texts.into_iter().filter_map(|(text, at)| target(entries, text, at, base));
    let refs = refs.filter(|reference| seen.insert(reference.target.clone())).collect();
    Some(UnionSchema { refs, closed })
}
