//! Every kind of single change to a schema, at every place.

use serde_json::{Value, json};

// The changes that the manual lists as harmless, in its words.
pub const WORDING: &str = "A description, or the order of a list";
pub const NEW_DEF: &str = "A new def that no Rust type stands for";
pub const NEW_LIMIT: &str = "A new limit, `default` or `knownValues` that the type leaves unsaid";

pub struct Mutant {
    pub change: String,
    pub harmless: Option<&'static str>,
    pub schema: Value,
}

struct Mutants<'a> {
    original: &'a Value,
    all: Vec<Mutant>,
}

pub fn all(original: &Value) -> Vec<Mutant> {
    let mut mutants = Mutants { original, all: Vec::new() };
    mutants.set("", "id", json!("com.example.other"), None);
    mutants.set("", "description", json!("Other words."), Some(WORDING));
    mutants.set("/defs", "fresh", json!({ "type": "token" }), Some(NEW_DEF));
    for name in original["defs"].as_object().unwrap().keys() {
        mutants.remove("/defs", name);
        mutants.rename("/defs", name);
        mutants.set("/defs", name, json!({ "type": "token" }), None);
        mutants.node(&format!("/defs/{name}"));
    }
    mutants.all
}

impl Mutants<'_> {
    fn add(
        &mut self,
        at: &str,
        what: String,
        harmless: Option<&'static str>,
        edit: impl FnOnce(&mut Value),
    ) {
        let mut schema = self.original.clone();
        edit(schema.pointer_mut(at).unwrap());
        if schema != *self.original {
            self.all.push(Mutant { change: format!("{at}: {what}"), harmless, schema });
        }
    }

    fn set(&mut self, at: &str, key: &str, value: Value, harmless: Option<&'static str>) {
        self.add(at, format!("{key} = {value}"), harmless, |node| node[key] = value);
    }

    fn remove(&mut self, at: &str, key: &str) {
        self.add(at, format!("no {key}"), None, |node| {
            drop(node.as_object_mut().unwrap().remove(key))
        });
    }

    fn rename(&mut self, at: &str, key: &str) {
        self.add(at, format!("{key} renamed"), None, |node| {
            node[format!("{key}Now")] = node.as_object_mut().unwrap().remove(key).unwrap();
        });
    }

    /// Takes each item out of a list, changes each, and adds `fresh`.
    fn list(&mut self, at: &str, key: &str, fresh: Value) {
        let items = self.original.pointer(at).unwrap()[key].as_array().cloned().unwrap_or_default();
        self.set(at, key, [&items[..], std::slice::from_ref(&fresh)].concat().into(), None);
        for index in 0..items.len() {
            self.set(at, key, [&items[..index], &items[index + 1..]].concat().into(), None);
            self.add(at, format!("{key}/{index} = {fresh}"), None, |node| {
                node[key][index] = fresh.clone()
            });
        }
        if items.len() > 1 {
            self.set(at, key, items.into_iter().rev().collect(), Some(WORDING));
        }
    }

    /// Adds a constraint, or changes and removes it.
    fn constraint(&mut self, at: &str, key: &str, fresh: Value) {
        let changed = match &self.original.pointer(at).unwrap()[key] {
            Value::Null => return self.set(at, key, fresh, (key != "format").then_some(NEW_LIMIT)),
            Value::Array(_) => {
                self.list(at, key, fresh[0].clone());
                return self.remove(at, key);
            }
            Value::Number(number) => json!(number.as_i64().unwrap() + 1),
            Value::Bool(value) => json!(!value),
            _ => fresh,
        };
        self.set(at, key, changed, None);
        self.remove(at, key);
    }

    fn node(&mut self, at: &str) {
        let node = self.original.pointer(at).unwrap();
        let kind = node["type"].as_str().unwrap();
        let constraints = match kind {
            "boolean" => json!({ "const": true, "default": true }),
            "integer" => {
                json!({ "minimum": 0, "maximum": 999, "enum": [50], "const": 50, "default": 50 })
            }
            "string" => json!({
                "format": "tid", "minLength": 1, "maxLength": 999, "minGraphemes": 1, "maxGraphemes": 999,
                "enum": ["fresh"], "knownValues": ["fresh"], "const": "fresh", "default": "fresh",
            }),
            "bytes" | "array" => json!({ "minLength": 1, "maxLength": 999 }),
            "blob" => json!({ "accept": ["video/*"], "maxSize": 999 }),
            _ => json!({}),
        };
        for (key, fresh) in constraints.as_object().unwrap() {
            self.constraint(at, key, fresh.clone());
        }
        match kind {
            "record" => {
                self.set(at, "key", json!("any"), None);
                self.add(at, "a plain object".into(), None, |node| *node = node["record"].take());
                return self.node(&format!("{at}/record"));
            }
            "query" | "procedure" => return self.method(at, kind),
            "object" | "params" => self.object(at, kind),
            "array" => {
                self.add(at, "its item".into(), None, |node| *node = node["items"].take());
                self.node(&format!("{at}/items"));
            }
            "ref" => {
                self.set(at, "ref", json!("#nowhere"), None);
                self.set(at, "ref", json!("com.example.other#thing"), None);
            }
            "union" => {
                self.list(at, "refs", json!("com.atproto.repo.strongRef"));
                self.set(at, "closed", json!(node["closed"] != true), None);
            }
            _ => {}
        }
        // A few other types at each place, and so every pair of types at some place.
        let kinds = ["boolean", "integer", "string", "bytes", "cid-link", "blob", "unknown"];
        for other in
            kinds.iter().cycle().skip(self.all.len() % 7).filter(|&&other| other != kind).take(2)
        {
            self.add(at, format!("a {other}"), None, |node| *node = json!({ "type": other }));
        }
        self.add(at, "an array of it".into(), None, |node| {
            *node = json!({ "type": "array", "items": node.take() })
        });
    }

    fn object(&mut self, at: &str, kind: &str) {
        let (node, inside) = (self.original.pointer(at).unwrap(), format!("{at}/properties"));
        let required = node["required"].as_array().cloned().unwrap_or_default();
        self.set(&inside, "fresh", json!({ "type": "boolean" }), None);
        self.add(at, "a new required property".into(), None, |node| {
            node["properties"]["fresh"] = json!({ "type": "boolean" });
            node["required"] = [&required[..], &[json!("fresh")]].concat().into();
        });
        if required.len() > 1 {
            self.set(at, "required", required.iter().rev().cloned().collect(), Some(WORDING));
        }
        for name in node["properties"].as_object().unwrap().keys() {
            let mut toggled: Vec<_> =
                required.iter().filter(|other| *other != name).cloned().collect();
            toggled.extend((toggled.len() == required.len()).then(|| json!(name)));
            self.set(at, "required", toggled.into(), None);
            if kind == "object" {
                self.set(at, "nullable", json!([name]), None);
            }
            self.remove(&inside, name);
            self.rename(&inside, name);
            self.node(&format!("{inside}/{name}"));
        }
    }

    fn method(&mut self, at: &str, kind: &str) {
        let node = self.original.pointer(at).unwrap();
        self.set(at, "type", json!(if kind == "query" { "procedure" } else { "query" }), None);
        self.list(at, "errors", json!({ "name": "Fresh" }));
        let params = json!({ "type": "params", "properties": { "fresh": { "type": "boolean" } } });
        self.set(at, "parameters", params, None);
        for part in
            ["parameters", "input", "output"].into_iter().filter(|part| !node[part].is_null())
        {
            self.remove(at, part);
            let at = format!("{at}/{part}");
            if part == "parameters" {
                self.node(&at);
                continue;
            }
            self.set(&at, "encoding", json!("application/cbor"), None);
            self.remove(&at, "schema");
            self.node(&format!("{at}/schema"));
        }
    }
}
