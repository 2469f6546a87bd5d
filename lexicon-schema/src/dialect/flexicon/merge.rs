//! What `extends` means: laying one document, or one def, over another.

use std::collections::HashMap;

use super::tree::{self, NESTING};
use crate::dialect::type_of;
use crate::json::{Json, Member, Value};

/// The lists that an heir adds to. Any other is replaced.
const GROWING: [&str; 5] = ["required", "nullable", "knownValues", "refs", "errors"];

/// Lays the main types and defs of `later` over those of `base`.
pub(crate) fn merge_documents(base: &mut Json, later: &Json, is_heir: bool) {
    let data = |document: &Json| tree::principal(document).filter(|key| tree::DATA.contains(key));
    let mut later = later.clone();
    match (data(base), data(&later)) {
        (Some(old), Some(new)) if later.get(old).is_some() || base.get(new).is_some() => {}
        // A record can take its fields from an object, and an object from a record.
        (Some("object"), Some("record")) => object_to_record(base),
        (Some("record"), Some("object")) if !is_heir => object_to_record(&mut later),
        (Some(old), Some(new)) => {
            let fields = base.remove(old).and_then(|mut record| record.remove("record"));
            fields.filter(|_| new == "object").into_iter().for_each(|fields| base.set(new, fields));
        }
        _ => {}
    }
    for Member { key, value, .. } in later.members().iter().cloned() {
        match base.pointer_mut(&format!("/{key}")) {
            _ if key != "defs" && !tree::is_main_type(&key) => {}
            Some(defs) if key == "defs" => replace_members(defs, value),
            Some(main) => {
                // A method's `type` chooses its path too.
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

/// Lays a schema over another. One of a different type replaces it.
pub(crate) fn merge(base: &mut Json, later: Json) {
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
    let places: HashMap<_, _> = earlier.iter().map(|old| old.key.clone()).zip(0..).collect();
    for member in members.iter().cloned() {
        match places.get(&member.key) {
            Some(&place) => earlier[place] = member,
            None => earlier.push(member),
        }
    }
}
