//! What `extends` means: laying one document, or one def, over another.

use std::collections::HashMap;

use super::tree::{self, NESTING};
use crate::dialect::type_of;
use crate::json::{Json, Member, Value};

/// The lists that an heir adds to. An heir's value for any other list replaces the inherited one.
const GROWING: [&str; 5] = ["required", "nullable", "knownValues", "refs", "errors"];

/// Which document is being merged on top.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overlay {
    /// One of the documents that `extends` leads to.
    Ancestor,
    /// The document that has the `extends`. It alone can turn an inherited record into an object.
    Heir,
}

/// Lays the main types and defs of `later` over those of `base`.
pub(crate) fn merge_documents(base: &mut Json, later: &Json, overlay: Overlay) {
    let data = |document: &Json| tree::principal(document).filter(|key| tree::DATA.contains(key));
    let mut later = later.clone();
    match (data(base), data(&later)) {
        // The documents share a main type, so the loop below can merge them as they are.
        (Some(old), Some(new)) if later.get(old).is_some() || base.get(new).is_some() => {}
        // A record can take its fields from an object, and an object from a record.
        (Some("object"), Some("record")) => object_to_record(base),
        (Some("record"), Some("object")) if overlay == Overlay::Ancestor => {
            object_to_record(&mut later);
        }
        (Some(old), Some(new)) => {
            let fields = base.remove(old).and_then(|mut record| record.remove("record"));
            if let (Some(fields), "object") = (fields, new) {
                base.set(new, fields);
            }
        }
        _ => {}
    }
    for Member { key, value, .. } in later.members().iter().cloned() {
        if key != "defs" && !tree::is_main_type(&key) {
            continue;
        }
        match base.pointer_mut(&format!("/{key}")) {
            Some(defs) if key == "defs" => replace_members(defs, value),
            Some(main) => {
                // A method's `type` implies a path, which replaces an inherited `mount`.
                if value.get("type").is_some() {
                    main.remove("mount");
                }
                merge_keys(main, value);
            }
            None => base.set(&key, value),
        }
    }
}

fn object_to_record(document: &mut Json) {
    if let Some(object) = document.remove("object") {
        let mut record = Json { offset: object.offset, ..Json::object() };
        record.set("record", object);
        document.set("record", record);
    }
}

/// Lays the schema `later` over `base`. If their types differ, `later` replaces `base`.
pub(crate) fn merge(base: &mut Json, later: Json) {
    match (type_of(base), type_of(&later)) {
        (Some(old), Some(new)) if old != new => *base = later,
        _ => merge_keys(base, later),
    }
}

fn merge_keys(base: &mut Json, later: Json) {
    let (Value::Object(earlier), Value::Object(members)) = (&mut base.value, &later.value) else {
        *base = later;
        return;
    };
    base.offset = later.offset;
    for member in members.iter().cloned() {
        let Some(old) = earlier.iter_mut().find(|old| old.key == member.key) else {
            earlier.push(member);
            continue;
        };
        old.offset = member.offset;
        match (member.key.as_str(), &mut old.value.value, &member.value.value) {
            ("properties", ..) => replace_members(&mut old.value, member.value),
            (key, Value::Array(list), Value::Array(more)) if GROWING.contains(&key) => {
                // An entry of `errors` is identified by its `name`, and any other item by its value.
                let name = |item: &'_ Json| item.get("name").unwrap_or(item).clone();
                let fresh: Vec<_> = more.iter().map(name).collect();
                list.retain(|item| !fresh.contains(&name(item)));
                list.extend_from_slice(more);
            }
            (key, ..) if NESTING.contains(&key) => merge(&mut old.value, member.value),
            _ => old.value = member.value,
        }
    }
}

/// Merges `properties` or `defs`. A later member replaces the whole of an earlier one with its key.
fn replace_members(base: &mut Json, later: Json) {
    let (Value::Object(earlier), Value::Object(members)) = (&mut base.value, &later.value) else {
        *base = later;
        return;
    };
    let indices: HashMap<_, _> = earlier.iter().map(|old| old.key.clone()).zip(0..).collect();
    for member in members.iter().cloned() {
        match indices.get(&member.key) {
            Some(&index) => earlier[index] = member,
            None => earlier.push(member),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::SourceText;

    fn json(text: &str) -> Json {
        crate::json::read(&SourceText::new("test", text.to_owned()), &mut Vec::new()).unwrap()
    }

    #[test]
    fn a_later_schema_adds_to_some_keys_and_replaces_others() {
        for (base, later, expected) in [
            (r#"{"required": ["a"]}"#, r#"{"required": ["b"]}"#, r#"{"required": ["a", "b"]}"#),
            (r#"{"enum": ["a"]}"#, r#"{"enum": ["b"]}"#, r#"{"enum": ["b"]}"#),
            (r#"{"items": {"a": 1}}"#, r#"{"items": {"b": 2}}"#, r#"{"items": {"a": 1, "b": 2}}"#),
            (r#"{"type": "string", "a": 1}"#, r#"{"type": "bytes"}"#, r#"{"type": "bytes"}"#),
            (
                r#"{"properties": {"p": {"a": 1}, "q": {}}}"#,
                r#"{"properties": {"p": {"b": 2}}}"#,
                r#"{"properties": {"p": {"b": 2}, "q": {}}}"#,
            ),
        ] {
            let mut merged = json(base);
            merge(&mut merged, json(later));
            assert_eq!(merged, json(expected), "{later} over {base}");
        }
    }
}
