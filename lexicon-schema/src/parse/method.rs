//! `query`, `procedure` and `subscription`.

use super::entries::Entries;
use super::schema::schema;
use super::{object, scalar};
use crate::diagnostic::Code;
use crate::model::{
    Body, DeclaredError, Direction, Method, MethodKind, Nsid, Schema, SchemaKind, Subprotocol,
};

pub(super) fn method(entries: &Entries<'_>, kind: MethodKind, base: &Nsid) -> Method {
    let part = |key| entries.object(key, &format!("`{key}`"));
    let streams = kind == MethodKind::Subscription;
    if streams && entries.json.get("message").is_none() {
        let help = "add `\"message\": { \"schema\": { \"type\": \"union\", \"refs\": […] } }`";
        entries.warn("", Code::MissingKey, "this subscription has no `message`", help.to_owned());
    }
    let mut method = Method {
        kind,
        verb: kind.verb(),
        path: format!("/xrpc/{base}"),
        direction: None,
        subprotocol: None,
        parameters: None,
        input: None,
        output: None,
        message: None,
        errors: Vec::new(),
    };
    // A key that this kind of method does not have is never read, and so is reported as unknown.
    if streams {
        method.direction = Some(Direction::ToClient);
        method.subprotocol = subprotocol(entries);
    }
    method.parameters = part("parameters").and_then(|params| object::params(&params, base));
    if kind == MethodKind::Procedure {
        method.input = part("input").and_then(|input| body(&input, base));
    }
    if streams {
        method.message = part("message").and_then(|entries| message(&entries, base));
    } else {
        method.output = part("output").and_then(|output| body(&output, base));
    }
    method.errors = errors(entries);
    method
}

fn subprotocol(entries: &Entries<'_>) -> Option<Subprotocol> {
    let name = entries.get("subprotocol")?;
    let known = name.as_str().and_then(Subprotocol::from_name);
    if known.is_none() {
        let message = format!("the subprotocol {name} is unknown; `xrpc.v0.cbor` is assumed");
        let help = format!("use {}", crate::suggest::list(Subprotocol::ALL.map(Subprotocol::name)));
        // `subprotocol` was once an unknown key. Programs may `allow` that code, so it is kept.
        entries.warn("subprotocol", Code::UnknownKey, message, help);
    }
    known
}

fn body(entries: &Entries<'_>, base: &Nsid) -> Option<Body> {
    let description = entries.description();
    let schema = contents(entries, base, &["object", "ref", "union"]);
    let encoding = if schema.is_some() && entries.get("encoding").is_none() {
        let help = "add `\"encoding\": \"application/json\"`".to_owned();
        entries.warn("", Code::MissingKey, "`encoding` is missing; JSON is assumed", help);
        Some("application/json")
    } else {
        entries.required("encoding", "\"application/json\"").and(entries.string("encoding"))
    };
    entries.finish();
    let encoding = encoding?.to_owned();
    scalar::check_mime_type(entries, &encoding, &entries.pointer_to("encoding"));
    Some(Body { encoding, schema, description, pointer: entries.pointer.clone() })
}

fn message(entries: &Entries<'_>, base: &Nsid) -> Option<Schema> {
    let description = entries.description();
    if entries.get("schema").is_none() {
        let help = "add `\"schema\": { \"type\": \"union\", \"refs\": […] }`".to_owned();
        entries.warn("", Code::MissingKey, "this message has no `schema`", help);
    }
    let schema = contents(entries, base, &["union"]);
    entries.finish();
    schema.map(|schema| Schema { description: schema.description.or(description), ..schema })
}

/// The `schema` of a body or message, which should have one of the `allowed` types.
fn contents(entries: &Entries<'_>, base: &Nsid, allowed: &[&str]) -> Option<Schema> {
    let inner = entries.object("schema", "`schema`")?;
    let schema = schema(&inner, base)?;
    if !allowed.contains(&schema.kind.name()) {
        let message = format!("`{}` cannot be the type of this `schema`", schema.kind.name());
        let help = format!("use {}", crate::suggest::list(allowed.iter().copied()));
        inner.warn("type", Code::MisplacedType, message, help);
    }
    if matches!(schema.kind, SchemaKind::Null) { None } else { Some(schema) }
}

fn errors(entries: &Entries<'_>) -> Vec<DeclaredError> {
    let items = entries.array("errors").unwrap_or_default();
    // `"errors": "NotFound"` is read as one error. `array` has already warned of it.
    if let Some(name) = entries.json.get("errors").and_then(|lone| lone.as_str()) {
        return vec![DeclaredError { name: name.to_owned(), description: None }];
    }
    let mut errors = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for (i, json) in items.iter().enumerate() {
        let pointer = format!("{}/errors/{i}", entries.pointer);
        let Some(error) = entries.parser.entries(json, &pointer, "an error") else { continue };
        let name = error.required("name", "\"NotFound\"").and(error.string("name"));
        let description = error.description();
        error.finish();
        let Some(name) = name else { continue };
        if name.is_empty() || name.contains(char::is_whitespace) {
            let message = "an error's name is one word";
            error.warn("name", Code::BadValue, message, "write it like `NotFound`".to_owned());
        }
        if !seen.insert(name) {
            error.warn("name", Code::Duplicate, format!("the error `{name}` comes twice"), None);
        } else {
            errors.push(DeclaredError { name: name.to_owned(), description });
        }
    }
    errors
}
