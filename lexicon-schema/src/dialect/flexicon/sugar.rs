//! Expanding Flexi's short forms, and filling in its defaults.

use super::merge::merge;
use super::tree::{self, each_ref, each_schema, items_mut, members_mut};
use crate::diagnostic::Diagnostic;
use crate::dialect::{type_of, typed, values_mut};
use crate::json::{Json, Value};
use crate::mistyped;

/// Turns each lone item into a list of one, as in `"required": "text"`, so that an heir can add to it.
/// Returns the warnings, each with its offset.
pub(super) fn wrap_lone_items(document: &mut Json) -> Vec<(usize, Diagnostic)> {
    const LISTS: [&str; 7] =
        ["extends", "required", "nullable", "knownValues", "refs", "errors", "enum"];
    let mut faults = Vec::new();
    let mut wrap = |schema: &mut Json| {
        for (key, json) in values_mut(Some(schema)).filter(|(key, _)| LISTS.contains(key)) {
            let Some(fault) = mistyped::lone_item(key, json) else { continue };
            faults.push((json.offset, fault));
            let mut item = json.clone();
            if key == "errors" {
                item.value = Json::object().value;
                item.set("name", json.clone());
            }
            json.value = Value::Array(vec![item]);
        }
    };
    wrap(document);
    members_mut(document).for_each(|member| each_schema(member, &mut wrap));
    faults
}

/// Expands the short forms whose meaning does not depend on what the document inherits.
pub(super) fn expand(document: &mut Json) {
    tree::hoist_main(document);
    // `"ref": "#a"` and `"union": ["#a"]` are short for a schema with that value under `inner_key`.
    for (key, inner_key) in [("object", None), ("ref", Some("ref")), ("union", Some("refs"))] {
        let Some(main) = document.pointer_mut(&format!("/{key}")) else { continue };
        match (&main.value, inner_key) {
            (Value::String(_) | Value::Array(_), Some(inner_key)) => {
                let written = std::mem::replace(main, typed(key, main));
                main.set(inner_key, written);
            }
            _ => imply_type(main, key),
        }
    }
    // A record's fields may be written directly in it, without the inner `record` object.
    if let Some(record) = document.pointer_mut("/record") {
        let mut contents = typed("object", record);
        for key in ["required", "nullable", "properties"] {
            if let Some(value) = record.remove(key) {
                contents.set(key, value);
            }
        }
        if let Some(nested) = record.remove("record") {
            merge(&mut contents, nested);
        }
        record.set("record", contents);
    }

    let id = tree::id(document);
    let mut absolute = |reference: &mut Json| make_absolute(reference, &id);
    items_mut(document.pointer_mut("/extends")).for_each(&mut absolute);
    for member in members_mut(document) {
        items_mut(member.pointer_mut("/extends")).for_each(&mut absolute);
        each_ref(member, &mut absolute);
        each_schema(member, &mut |schema| {
            if schema.get("ref").is_some() {
                imply_type(schema, "ref");
            }
        });
    }
}

/// Expands a relative ref. Each leading dot takes one segment off the end of the document's `id`, so in
/// `com.example.feed.post`, `.like` is `com.example.feed.like` and `..defs` is `com.example.defs`.
fn make_absolute(reference: &mut Json, id: &str) {
    let Value::String(text) = &mut reference.value else { return };
    let rest = text.trim_start_matches('.');
    let dots = text.len() - rest.len();
    if let Some((end, _)) = dots.checked_sub(1).and_then(|n| id.rmatch_indices('.').nth(n)) {
        *text = format!("{}.{rest}", &id[..end]);
    }
}

/// Fills in the values that neither the document nor an ancestor has set.
pub(super) fn fill_defaults(document: &mut Json) {
    if let Some(record) = document.pointer_mut("/record") {
        imply(record, "key", "any");
    }
    for pointer in ["/record/record", "/object"] {
        if let Some(object) = document.pointer_mut(pointer) {
            imply(object, "properties", Json::object());
        }
    }
    for member in members_mut(document) {
        if let Some(parameters) = member.pointer_mut("/parameters") {
            imply_type(parameters, "params");
        }
        each_schema(member, &mut spell_floats);
    }
    let Some(principal) = tree::principal(document) else { return };
    move_aliases(document, &format!("/{principal}"));
    rename_main_def(document);
}

/// Moves a top-level `aliases` to the main type at `pointer`, unless that has its own.
fn move_aliases(document: &mut Json, pointer: &str) {
    if document.pointer(&format!("{pointer}/aliases")).is_some() {
        return;
    }
    let Some(aliases) = document.remove("aliases") else { return };
    if let Some(main) = document.pointer_mut(pointer) {
        main.set("aliases", aliases);
    }
}

/// Renames `defs.main` and the refs to it, since the principal main type takes the name `main`.
fn rename_main_def(document: &mut Json) {
    let Some(defs) = document.pointer_mut("/defs") else { return };
    let Some(def) = defs.remove("main") else { return };
    let mut name = "mainDef".to_owned();
    while defs.get(&name).is_some() {
        name += "Def";
    }
    defs.set(&name, def);
    tree::each_ref_in_document(document, &mut |reference| {
        if reference.as_str() == Some("#main") {
            reference.value = Value::String(format!("#{name}"));
        }
    });
}

/// Flex writes a float's whole numbers as `10.0`.
fn spell_floats(schema: &mut Json) {
    if type_of(schema) != Some("float") {
        return;
    }
    let spell = |json: &mut Json| {
        if let Value::Integer(whole) = json.value {
            json.value = Value::Float(whole as f64);
        }
    };
    for pointer in ["/minimum", "/maximum", "/default", "/const"] {
        if let Some(number) = schema.pointer_mut(pointer) {
            spell(number);
        }
    }
    items_mut(schema.pointer_mut("/enum")).for_each(spell);
}

/// Gives an object this `type` if it has none.
fn imply_type(json: &mut Json, name: &str) {
    if matches!(json.value, Value::Object(_)) && json.get("type").is_none() {
        *json = tree::retyped(name, json);
    }
}

/// Sets `key` if it is absent.
fn imply(json: &mut Json, key: &str, value: impl Into<Json>) {
    if json.get(key).is_none() {
        json.set(key, Json { offset: json.offset, ..value.into() });
    }
}
