//! The first draft: one type to a document, described in JSON Schema.

use super::{DraftLosses, type_of, typed, values_mut};
use crate::json::{Json, Value};

pub(super) fn is_used_by(document: &Json) -> bool {
    matches!(type_of(document), Some("query" | "procedure" | "record" | "token"))
        && document.pointer("/defs/main").is_none()
}

/// Rewrites a document into the shorthand draft, which `shorthand::rewrite` then upgrades.
pub(super) fn rewrite(document: &mut Json, losses: &mut DraftLosses<'_>) {
    let mut main = Json { offset: document.offset, ..Json::object() };
    for key in ["type", "description", "key", "record", "parameters", "input", "output", "errors"] {
        if let Some(value) = document.remove(key) {
            main.set(key, value);
        }
    }
    let mut others = document.remove("defs").unwrap_or_else(Json::object);
    let mut rewriter = JsonSchemaRewriter { defs: others.clone(), losses };
    values_mut(Some(&mut others)).for_each(|(_, def)| rewriter.schema(def));

    if let Some(record) = main.pointer_mut("/record") {
        rewriter.schema(record);
    }
    if let Some(parameters) = main.pointer_mut("/parameters") {
        let list = if type_of(parameters).is_some() {
            parameters.pointer_mut("/properties")
        } else {
            Some(parameters)
        };
        values_mut(list).for_each(|(_, parameter)| rewriter.schema(parameter));
    }
    for key in ["input", "output"] {
        let Some(body) = main.pointer_mut(&format!("/{key}")) else { continue };
        // The schema `{}` allows anything. An empty encoding meant that there is no body at all.
        if body.get("schema") == Some(&Json::object()) {
            body.remove("schema");
        }
        if let Some(schema) = body.pointer_mut("/schema") {
            rewriter.schema(schema);
        }
        if body.get("encoding").and_then(Json::as_str) == Some("") {
            main.remove(key);
        }
    }

    let mut defs = Json::object();
    defs.set("main", main);
    others.members().iter().for_each(|def| defs.set(&def.key, def.value.clone()));
    document.set("defs", defs);
}

struct JsonSchemaRewriter<'a, 'b> {
    /// The defs as they were written.
    defs: Json,
    losses: &'a mut DraftLosses<'b>,
}

impl JsonSchemaRewriter<'_, '_> {
    /// Rewrites one JSON Schema, and those inside it.
    fn schema(&mut self, json: &mut Json) {
        for (old, new) in
            [("minItems", "minLength"), ("maxItems", "maxLength"), ("$comment", "description")]
        {
            let Some(value) = json.remove(old) else { continue };
            if json.get(new).is_none() {
                json.set(new, value);
            }
        }
        self.losses.drop_keys(
            json,
            &["not", "pattern", "additionalProperties", "uniqueItems", "multipleOf"],
        );
        if let Some(mut target) = json.remove("$ref") {
            if let Value::String(text) = &mut target.value {
                *text = text.replace("#/defs/", "#");
            }
            json.set("type", "ref");
            json.set("ref", target);
        }
        if let Some(choices) = json.remove("oneOf") {
            self.one_of(json, &choices);
        }
        // JSON Schema needs no `type` beside `const` or `enum`, so it is inferred from a value.
        let example =
            json.get("const").or(json.get("enum").and_then(|values| values.items().first()));
        let implied = example.map(|example| match example.value {
            Value::Bool(_) => "boolean",
            Value::Integer(_) => "integer",
            _ => "string",
        });
        if let (None, Some(implied)) = (json.get("type"), implied) {
            json.set("type", implied);
        }
        if json.get("format").and_then(Json::as_str) == Some("date-time") {
            json.set("format", "datetime");
        }
        if let Some(items) = json.pointer_mut("/items") {
            if let Value::Array(tuple) = &items.value {
                self.losses.add(
                    items,
                    "tuples",
                    "it becomes an array of the one type, or of objects",
                );
                let uniform = tuple.first().filter(|first| tuple.iter().all(|item| item == *first));
                *items = uniform.cloned().unwrap_or_else(|| typed("unknown", items));
            }
            self.schema(items);
        }
        values_mut(json.pointer_mut("/properties")).for_each(|(_, property)| self.schema(property));
    }

    /// Rewrites a `oneOf`. A choice among strings becomes a string, and any other becomes `unknown`.
    /// It cannot become a union, since data written for this draft has no `$type`.
    fn one_of(&mut self, json: &mut Json, choices: &Json) {
        let resolved = choices.items().iter().map(|choice| {
            let target = choice
                .get("$ref")
                .and_then(Json::as_str)
                .and_then(|text| text.strip_prefix("#/defs/"));
            target.and_then(|name| self.defs.get(name)).unwrap_or(choice)
        });
        let resolved: Vec<_> = resolved.collect();
        let values = |choice: &Json| match choice.get("const") {
            Some(only) => Some(vec![only.clone()]),
            None => Some(choice.get("enum")?.items().to_vec()),
        };
        let is_text = |choice: &&Json| match (type_of(choice), values(choice)) {
            (None, Some(values)) => values.iter().all(|value| value.as_str().is_some()),
            (name, _) => name == Some("string"),
        };
        if !resolved.iter().all(is_text) {
            json.set("type", "unknown");
            return self.losses.add(
                choices,
                "untagged `oneOf`",
                "it becomes `unknown`, which holds only objects",
            );
        }
        let known = resolved.iter().copied().filter_map(values).flatten().collect();
        let closed = resolved.iter().all(|choice| values(choice).is_some());
        json.set("type", "string");
        json.set(if closed { "enum" } else { "knownValues" }, Value::Array(known));
    }
}
