//! `object` and `params`: properties, and which of them are required or nullable.

use std::collections::HashMap;

use super::entries::Entries;
use super::schema::schema;
use crate::diagnostic::{Code, Diagnostic};
use crate::json;
use crate::model::{Nsid, ObjectSchema, Property, Schema, SchemaKind};

pub(super) fn object(entries: &Entries<'_>, base: &Nsid) -> ObjectSchema {
    let mut object = with_required(entries, base);
    for i in listed(entries, "nullable", &object.properties) {
        object.properties[i].nullable = true;
    }
    object
}

pub(super) fn params(entries: &Entries<'_>, base: &Nsid) -> Option<Schema> {
    let name = entries.type_name()?;
    if name != "params" {
        let message = format!("`parameters` has the type `params`, not `{name}`");
        let help = "write `\"type\": \"params\"`".to_owned();
        if name != "object" {
            entries.error("type", Code::MisplacedType, message, help);
            return None;
        }
        entries.warn("type", Code::MisplacedType, message, help);
    }
    let object = with_required(entries, base);
    for Property { schema, .. } in &object.properties {
        let item = match &schema.kind {
            SchemaKind::Array(array) => &array.items,
            _ => schema,
        };
        let is_allowed = match &item.kind {
            SchemaKind::Boolean(_) | SchemaKind::Integer(_) | SchemaKind::String(_) => true,
            // Earlier editions of the specification allowed `unknown` in parameters.
            SchemaKind::Unknown => true,
            SchemaKind::Float(float) => float.format.width().is_none(),
            _ => false,
        };
        if !is_allowed {
            let message = format!("a query parameter cannot be of type `{}`", item.kind.name());
            let help = "use a boolean, an integer, a string, or an array of one of them";
            let fault = Diagnostic::warning(Code::MisplacedType, message);
            entries.parser.report(&item.pointer, fault.with_help(help.to_owned()));
        }
    }
    let description = entries.description();
    entries.finish();
    Some(Schema { kind: SchemaKind::Object(object), description, pointer: entries.pointer.clone() })
}

/// Parses `properties` and `required`, the two keys that `object` and `params` share.
fn with_required(entries: &Entries<'_>, base: &Nsid) -> ObjectSchema {
    if entries.get("properties").is_none() {
        let help = "add `\"properties\": {}`, or use `unknown` for any object".to_owned();
        entries.warn("", Code::MissingKey, "`properties` is missing", help);
    }
    let mut properties = Vec::new();
    if let Some(declared) = entries.object("properties", "`properties`") {
        for member in declared.json.members() {
            let pointer = json::child(&declared.pointer, &member.key);
            let property = entries.parser.entries(&member.value, &pointer, "a property");
            if let Some(schema) = property.and_then(|property| schema(&property, base)) {
                let name = member.key.clone();
                properties.push(Property { name, schema, required: false, nullable: false });
            }
        }
    }
    let required = listed(entries, "required", &properties);
    for &i in &required {
        properties[i].required = true;
    }
    ObjectSchema { properties, required }
}

/// The indices of the properties that the list under `key` names.
fn listed(entries: &Entries<'_>, key: &'static str, properties: &[Property]) -> Vec<usize> {
    if entries.get(key).is_some_and(|list| matches!(list.value, json::Value::Bool(_))) {
        let message = format!("`\"{key}\"` on the property itself has no effect");
        let help = format!("list the property's name in its object's `\"{key}\": […]`");
        entries.warn(key, Code::UnknownKey, message, help);
        return Vec::new();
    }
    let Some(names) = entries.strings_with_pointers(key) else { return Vec::new() };
    let index: HashMap<_, _> =
        properties.iter().enumerate().map(|(i, property)| (property.name.as_str(), i)).collect();
    let mut found = Vec::new();
    for (name, pointer) in names {
        if let Some(&i) = index.get(name) {
            found.push(i);
            continue;
        }
        // A property that is declared but could not be parsed has already been reported.
        if entries.parser.has(entries.json.get("properties"), name) {
            continue;
        }
        let message = format!("`{key}` names `{name}`, which is not a property");
        let help = match entries.parser.hints.closest(name, index.keys().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "declare it, or remove it; it has no effect".to_owned(),
        };
        let fault = Diagnostic::warning(Code::UnknownProperty, message).with_help(help);
        entries.parser.report(&pointer, fault);
    }
    found
}
