//! What `extends` means: laying one document, or one def, over another.

use super::tree::{self, NESTING};
use crate::dialect::type_of;
use crate::json::{Json, Value};

/// The lists that an heir adds to. Any other is replaced.
const GROWING: [&str; 5] = ["required", "nullable", "knownValues", "refs", "errors"];

/// Lays the main types and defs of `later` over those of `base`.
pub(super) fn merge_documents(base: &mut Json, later: &Json) {
    // A record can take its fields from an object, and an object from a record.
    let has = |document: &Json| ["record", "object"].map(|key| document.get(key).is_some());
    match (has(base), has(later)) {
        ([false, true], [true, false]) => {
            let mut record = Json { offset: later.offset, ..Json::object() };
            base.remove("object").into_iter().for_each(|object| record.set("record", object));
            base.set("record", record);
        }
        ([true, false], [false, true]) => {
            let object = base.remove("record").and_then(|mut record| record.remove("record"));
            object.into_iter().for_each(|object| base.set("object", object));
        }
        _ => {}
    }
    for member in later.members() {
        match base.pointer_mut(&format!("/{}", member.key)) {
            _ if member.key != "defs" && !tree::is_main_type(&member.key) => {}
            Some(defs) if member.key == "defs" => replace_members(defs, member.value.clone()),
            Some(main) => merge_keys(main, member.value.clone()),
            None => base.set(&member.key, member.value.clone()),
        }
    }
}

/// Lays a schema over another. One of a different type replaces it.
pub(super) fn merge(base: &mut Json, later: Json) {
    match (type_of(base), type_of(&later)) {
        (Some(old), Some(new)) if old != new => *base = later,
        _ => merge_keys(base, later),
    }
}

fn merge_keys(base: &mut Json, later: Json) {
    let (Value::Object(earlier), Value::Object(members)) = (&mut base.value, &later.value) else {
        return *base = later;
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
                // An error is known by its name.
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

/// For properties and defs: a later one takes an earlier one's place, whole.
fn replace_members(base: &mut Json, later: Json) {
    let (Value::Object(earlier), Value::Object(members)) = (&mut base.value, &later.value) else {
        return *base = later;
    };
    for member in members.iter().cloned() {
        match earlier.iter_mut().find(|old| old.key == member.key) {
            Some(old) => *old = member,
            None => earlier.push(member),
        }
    }
}
