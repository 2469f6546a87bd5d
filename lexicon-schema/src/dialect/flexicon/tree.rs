//! Where the main types, the schemas and the refs of a Flexicon tree are.

use crate::dialect::{type_of, typed, values_mut};
use crate::json::{Json, Value};

/// The main types that describe data. The first that a document has is its `main` def.
pub(crate) const DATA: [&str; 4] = ["record", "object", "union", "ref"];

/// The main types that describe methods.
pub(crate) const METHODS: [&str; 8] =
    ["get", "post", "put", "patch", "delete", "ws-pub", "ws-sub", "ws-pubsub"];

/// The keys under which a schema, or a part of a method, contains another.
pub(super) const NESTING: [&str; 7] =
    ["items", "record", "parameters", "input", "output", "message", "schema"];

pub(crate) fn is_main_type(key: &str) -> bool {
    DATA.contains(&key) || METHODS.contains(&key)
}

/// The key of the principal main type, which is the one that the bare NSID names: the first data type,
/// or else the only method.
pub(crate) fn principal(document: &Json) -> Option<&'static str> {
    let is_present = |key: &&str| document.get(key).is_some();
    if let Some(key) = DATA.into_iter().find(is_present) {
        return Some(key);
    }
    let mut methods = METHODS.into_iter().filter(is_present);
    let first = methods.next()?;
    methods.next().is_none().then_some(first)
}

pub(crate) fn id(document: &Json) -> String {
    document.get("id").and_then(Json::as_str).unwrap_or_default().to_owned()
}

/// `json` with this `type`, as its first key.
pub(crate) fn retyped(name: &str, json: &Json) -> Json {
    let mut retyped = typed(name, json);
    if let Value::Object(members) = &mut retyped.value {
        members.extend(json.members().iter().filter(|member| member.key != "type").cloned());
    }
    retyped
}

/// Turns `defs.main` into a main type, if its type can be one and it would be the principal one.
pub(crate) fn hoist_main(document: &mut Json) {
    let key = match document.pointer("/defs/main").and_then(type_of) {
        Some("query") => Some("get"),
        Some("procedure") => Some("post"),
        Some("subscription") => Some("ws-sub"),
        other => DATA.into_iter().find(|&key| other == Some(key)),
    };
    let outranks = |key: &str, other: &str| DATA.contains(&key) && METHODS.contains(&other);
    let mut others = document.members().iter().filter(|member| is_main_type(&member.key));
    let Some(key) = key else { return };
    if !others.all(|other| outranks(key, &other.key)) {
        return;
    }
    if let Some(mut main) = document.pointer_mut("/defs").and_then(|defs| defs.remove("main")) {
        if key == "record" || METHODS.contains(&key) {
            main.remove("type");
        }
        document.set(key, main);
    }
}

/// The document's `defs`, which is added if it has none.
pub(crate) fn defs_mut(document: &mut Json) -> &mut Json {
    if document.get("defs").is_none() {
        document.set("defs", Json { offset: document.offset, ..Json::object() });
    }
    document.pointer_mut("/defs").expect("a Flexicon document is an object")
}

/// The main types and the defs.
pub(crate) fn members_mut(document: &mut Json) -> impl Iterator<Item = &mut Json> {
    values_mut(Some(document)).flat_map(|(key, value)| match key {
        "defs" => values_mut(Some(value)).map(|(_, def)| def).collect(),
        _ if is_main_type(key) => vec![value],
        _ => Vec::new(),
    })
}

/// Visits a main type or a def, and then each schema in it.
pub(crate) fn each_schema(json: &mut Json, visit: &mut dyn FnMut(&mut Json)) {
    visit(json);
    for (key, value) in values_mut(Some(json)) {
        if key == "properties" {
            values_mut(Some(value)).for_each(|(_, property)| each_schema(property, visit));
        } else if NESTING.contains(&key) {
            each_schema(value, visit);
        }
    }
}

/// Visits the text of each ref in a main type or a def.
pub(crate) fn each_ref(json: &mut Json, visit: &mut dyn FnMut(&mut Json)) {
    each_schema(json, &mut |schema| {
        if let Some(reference) = schema.pointer_mut("/ref") {
            visit(reference);
        }
        items_mut(schema.pointer_mut("/refs")).for_each(&mut *visit);
    });
}

pub(crate) fn each_ref_in_document(document: &mut Json, visit: &mut dyn FnMut(&mut Json)) {
    members_mut(document).for_each(|member| each_ref(member, visit));
}

pub(crate) fn items_mut(json: Option<&mut Json>) -> impl Iterator<Item = &mut Json> {
    match json.map(|json| &mut json.value) {
        Some(Value::Array(items)) => items.iter_mut(),
        _ => [].iter_mut(),
    }
}

/// The parts of a ref or of an entry of `extends`, unchecked: `nsid@version#name`.
pub(crate) struct RefParts<'a> {
    /// Empty for a def of the same document.
    pub nsid: &'a str,
    pub version: Option<&'a str>,
    pub name: &'a str,
}

impl<'a> RefParts<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = text.strip_prefix("lex:").unwrap_or(text);
        let (document, name) = text.split_once('#').unwrap_or((text, "main"));
        match document.split_once('@') {
            Some((nsid, version)) => RefParts { nsid, version: Some(version), name },
            None => RefParts { nsid: document, version: None, name },
        }
    }

    pub(crate) fn of(json: &'a Json) -> Option<Self> {
        json.as_str().map(RefParts::new)
    }

    /// Whether the ref names a document by another author than that of `id`. The author is the first
    /// two segments of an NSID.
    pub(crate) fn is_foreign_to(&self, id: &str) -> bool {
        let mut segments = self.nsid.split('.').zip(id.split('.')).take(2);
        !self.nsid.is_empty() && segments.any(|(a, b)| !a.eq_ignore_ascii_case(b))
    }
}
