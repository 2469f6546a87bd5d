//! Checking that Bluesky's two parsers, `@atproto/lexicon` and `@atproto/lex-document`, both accept a
//! schema. They are stricter than ours, and a schema that they refuse is of no use to most who would
//! fetch it. "They" in a message means these parsers.
//!
//! The schemas have already been loaded with no error, so only the stricter rules are checked here.

use lexicon_schema::__private::{Json, Value, escape_pointer};
use lexicon_schema::Format;
use lexicon_schema::model::KeyType;

// The types that the parsers allow for any def, for a `main` def too, for a property or an item, and for
// a parameter.
const NAMED: &[&str] =
    &["boolean", "integer", "string", "bytes", "cid-link", "blob", "array", "object", "token"];
const PRIMARY: &[&str] =
    &["record", "query", "procedure", "subscription", "permission-set", "space"];
const ITEM: &[&str] =
    &["boolean", "integer", "string", "bytes", "cid-link", "blob", "unknown", "ref", "union"];
const PARAMETER: &[&str] = &["boolean", "integer", "string"];
const FORMATS: &[&str] = &[
    "at-identifier",
    "at-uri",
    "cid",
    "datetime",
    "did",
    "handle",
    "language",
    "nsid",
    "record-key",
    "space-ref",
    "tid",
    "uri",
];

/// The JSON Pointer of each fault, and what the parsers require there.
pub fn faults(document: &Json) -> Vec<(String, String)> {
    let mut faults = Vec::new();
    let mut root = CheckedValue { json: document, at: String::new(), faults: &mut faults };
    root.need("lexicon", "the integer 1", |json| {
        matches!(json.value, Value::Integer(1) | Value::Float(1.0))
    });
    root.typed(&["revision"], INTEGER);
    root.typed(&["description"], STRING);
    root.each("defs", |name, mut def| {
        def.schema(&[NAMED, if name == "main" { PRIMARY } else { &[] }].concat(), ITEM)
    });
    faults
}

/// A requirement on a value: its wording for a message, and the check.
type Test = (&'static str, fn(&Json) -> bool);

const STRING: Test = ("a string", |json| json.as_str().is_some());
const BOOLEAN: Test = ("a boolean", |json| matches!(json.value, Value::Bool(_)));
const INTEGER: Test = ("an integer within 53 bits", |json| match json.value {
    Value::Integer(value) => value.unsigned_abs() < 1 << 53,
    Value::Float(value) => value.fract() == 0.0 && value.abs() < 2_f64.powi(53),
    _ => false,
});
const LIST: Test = ("a list", |json| matches!(json.value, Value::Array(_)));
const OBJECT: Test = ("an object", |json| matches!(json.value, Value::Object(_)));
const STRINGS: Test =
    ("a list of strings", |json| LIST.1(json) && json.items().iter().all(STRING.1));
const INTEGERS: Test =
    ("a list of integers", |json| LIST.1(json) && json.items().iter().all(INTEGER.1));
const SCALARS: Test = ("a string, an integer, a boolean or a list of one of those", |json| {
    [STRING, INTEGER, BOOLEAN]
        .iter()
        .any(|(_, is)| is(json) || LIST.1(json) && json.items().iter().all(is))
});
const KEY: Test = ("`tid`, `nsid`, `any` or `literal:…`", |json| {
    json.as_str().and_then(KeyType::from_name).is_some()
});
const TRANSLATIONS: Test = ("texts by language tag", |map| {
    OBJECT.1(map)
        && map
            .members()
            .iter()
            .all(|text| Format::Language.check(&text.key).is_ok() && STRING.1(&text.value))
});
const NSIDS: Test = ("a list of NSIDs", |json| {
    let is_nsid = |item: &Json| item.as_str().is_some_and(|text| Format::Nsid.check(text).is_ok());
    LIST.1(json) && json.items().iter().all(is_nsid)
});
const SPACE_TITLE: Test = ("a string of 1 to 64 bytes", |json| {
    json.as_str().is_some_and(|title| (1..=64).contains(&title.len()))
});

/// A value in the schema, with its JSON Pointer and the list that its faults go to.
struct CheckedValue<'j, 'f> {
    json: &'j Json,
    at: String,
    faults: &'f mut Vec<(String, String)>,
}

impl<'j> CheckedValue<'j, '_> {
    fn inner(&mut self, key: &str, json: &'j Json) -> CheckedValue<'j, '_> {
        CheckedValue {
            json,
            at: format!("{}/{}", self.at, escape_pointer(key)),
            faults: self.faults,
        }
    }

    fn child(&mut self, key: &str) -> Option<CheckedValue<'j, '_>> {
        Some(self.inner(key, self.json.get(key)?))
    }

    /// Requires `key` to be present and to pass `test`.
    fn need(&mut self, key: &str, wanted: &str, test: impl Fn(&Json) -> bool) {
        let at = match self.json.get(key) {
            Some(json) if test(json) => return,
            Some(_) => format!("{}/{}", self.at, escape_pointer(key)),
            None => self.at.clone(),
        };
        self.faults.push((at, format!("they need `{key}` to be {wanted}")));
    }

    /// Checks each of `keys` that is present.
    fn typed(&mut self, keys: &[&str], (wanted, test): Test) {
        for key in keys {
            if self.json.get(key).is_some() {
                self.need(key, wanted, test);
            }
        }
    }

    /// Requires an object under `key`, and visits its members.
    fn each(&mut self, key: &str, visit: impl Fn(&str, CheckedValue<'j, '_>)) {
        self.need(key, OBJECT.0, OBJECT.1);
        let Some(mut map) = self.child(key) else { return };
        for member in map.json.members() {
            visit(&member.key, map.inner(&member.key, &member.value));
        }
    }

    /// Visits the items of the list under `key`, if there is one.
    fn each_item(&mut self, key: &str, visit: impl Fn(CheckedValue<'j, '_>)) {
        self.typed(&[key], LIST);
        let Some(mut list) = self.child(key) else { return };
        for (i, item) in list.json.items().iter().enumerate() {
            visit(list.inner(&i.to_string(), item));
        }
    }

    /// Checks a schema, whose type must be one of `kinds`. For an array, the type of its items must be one
    /// of `items`.
    fn schema(&mut self, kinds: &[&str], items: &[&str]) {
        let kind = self.json.get("type").and_then(Json::as_str).unwrap_or_default();
        if !kinds.contains(&kind) {
            let why = match kind {
                "object" | "array" => {
                    format!("they take no `{kind}` here; make it a def, and refer to that")
                }
                _ => format!("they take only these types here: {}", kinds.join(", ")),
            };
            return self.faults.push((self.at.clone(), why));
        }
        self.typed(&["description"], STRING);
        match kind {
            "boolean" => self.typed(&["default", "const"], BOOLEAN),
            "integer" => {
                self.typed(&["default", "const", "minimum", "maximum"], INTEGER);
                self.typed(&["enum"], INTEGERS);
            }
            "string" => {
                self.typed(
                    &["format"],
                    ("a format of the specification", |json| {
                        FORMATS.contains(&json.as_str().unwrap_or_default())
                    }),
                );
                self.typed(&["default", "const"], STRING);
                self.typed(&["minLength", "maxLength", "minGraphemes", "maxGraphemes"], INTEGER);
                self.typed(&["enum", "knownValues"], STRINGS);
            }
            "bytes" => self.typed(&["minLength", "maxLength"], INTEGER),
            "array" => {
                self.typed(&["minLength", "maxLength"], INTEGER);
                if let Some(mut item) = self.child("items") {
                    item.schema(items, &[]);
                }
            }
            "blob" => {
                self.typed(&["accept"], STRINGS);
                self.typed(&["maxSize"], INTEGER);
            }
            "union" => {
                self.need("refs", STRINGS.0, STRINGS.1);
                self.typed(&["closed"], BOOLEAN);
            }
            "object" => {
                self.properties(ITEM);
                self.typed(&["nullable"], STRINGS);
            }
            "params" => self.properties(PARAMETER),
            "record" => {
                self.need("key", KEY.0, KEY.1);
                if let Some(mut object) = self.child("record") {
                    object.schema(&["object"], &[]);
                }
            }
            "query" | "procedure" | "subscription" => self.method(kind),
            "permission-set" => self.permission_set(),
            "space" => self.space(),
            _ => {}
        }
    }

    fn properties(&mut self, kinds: &[&str]) {
        self.each("properties", |_, mut property| {
            property.schema(&[kinds, &["array"]].concat(), kinds)
        });
        let properties = self.json.get("properties");
        let is_declared = |name: &Json| {
            properties.zip(name.as_str()).is_some_and(|(all, name)| all.get(name).is_some())
        };
        if self.json.get("required").is_some() {
            self.need("required", "a list of its properties' names", |list| {
                LIST.1(list) && list.items().iter().all(is_declared)
            });
        }
    }

    fn method(&mut self, kind: &str) {
        if let Some(mut params) = self.child("parameters") {
            params.schema(&["params"], &[]);
        }
        self.each_item("errors", |mut error| {
            error.need("name", "a name", |name| name.as_str().is_some_and(|name| !name.is_empty()));
            error.typed(&["description"], STRING);
        });
        let parts: &[_] = match kind {
            "query" => &["output"],
            "procedure" => &["input", "output"],
            _ => {
                self.need("message", OBJECT.0, OBJECT.1);
                &["message"]
            }
        };
        for key in parts {
            let Some(mut part) = self.child(key) else { continue };
            part.typed(&["description"], STRING);
            let kinds: &[_] = if *key == "message" {
                part.need("schema", "a union", OBJECT.1);
                &["union"]
            } else {
                let is_single =
                    |json: &Json| json.as_str().is_some_and(|text| !text.contains([',', ';', ' ']));
                part.need("encoding", "one MIME type, with no parameters", is_single);
                &["object", "ref", "union"]
            };
            if let Some(mut schema) = part.child("schema") {
                schema.schema(kinds, &[]);
            }
        }
    }

    /// Checks a space by the rules in the beta of `@atproto/lex-document`.
    fn space(&mut self) {
        self.need("key", KEY.0, KEY.1);
        self.need("collections", NSIDS.0, NSIDS.1);
        self.typed(&["title"], SPACE_TITLE);
        self.typed(&["title:lang"], TRANSLATIONS);
    }

    fn permission_set(&mut self) {
        self.typed(&["title", "detail"], STRING);
        self.typed(&["title:lang", "detail:lang"], TRANSLATIONS);
        self.each_item("permissions", |mut permission| {
            permission.need("type", "`permission`", |kind| kind.as_str() == Some("permission"));
            permission.need("resource", "a name", |name| {
                name.as_str().is_some_and(|name| !name.is_empty())
            });
            for member in permission.json.members() {
                permission.typed(&[&member.key], SCALARS);
            }
        });
    }
}
