//! The second draft: `defs` as in version 1, but a string is a ref, a list is a union, and there are
//! more types.

use std::collections::HashSet;

use super::{DraftLosses, claim_name, type_of, typed, values_mut};
use crate::json::{Json, Value};

/// The types that this draft has and version 1 does not.
const TYPES: &[&str] = &["number", "datetime", "image", "video", "audio"];

/// The features of a document that show which edition of Lexicon it was written for.
#[derive(Default)]
struct Signs {
    /// It has a string or a list in place of a schema, or another of the draft's short forms.
    shorthand: bool,
    /// It has one of the draft's own types, which stayed in use after the short forms were dropped.
    old_type: bool,
    /// It has a `ref` or a `union` written out in full.
    written_refs: bool,
    /// It has a type or a key that only version 1 has.
    version_1: bool,
}

/// Whether a document is in this draft. One that mixes the draft with version 1 is taken to be
/// version 1 with a mistake in it.
pub(super) fn is_used_by(document: &Json) -> bool {
    let mut signs = Signs::default();
    for def in document.get("defs").map_or(&[][..], Json::members) {
        signs.read(&def.value);
    }
    if signs.version_1 {
        return false;
    }
    if signs.shorthand { !signs.written_refs } else { signs.old_type }
}

impl Signs {
    fn read(&mut self, schema: &Json) {
        self.shorthand |= schema.as_str().is_some_and(|text| text.contains(['#', '.']))
            || !schema.items().is_empty();
        for member in schema.members() {
            let value = &member.value;
            match (member.key.as_str(), value.as_str()) {
                ("type", Some("ref" | "union")) => self.written_refs = true,
                ("type", Some("bytes" | "cid-link" | "permission-set" | "space"))
                | ("format" | "maxGraphemes" | "minGraphemes", _) => {
                    self.version_1 = true;
                }
                ("type", Some(name)) => self.old_type |= TYPES.contains(&name),
                ("encoding", _) => self.shorthand |= !value.items().is_empty(),
                ("parameters", _) if is_bare_list(value) => {
                    self.shorthand = true;
                    value.members().iter().for_each(|parameter| self.read(&parameter.value));
                }
                ("properties", _) => {
                    value.members().iter().for_each(|property| self.read(&property.value))
                }
                (
                    "items" | "record" | "parameters" | "input" | "output" | "message" | "schema",
                    _,
                ) => self.read(value),
                _ => {}
            }
        }
    }
}

/// Whether `parameters` is the schemas themselves, with no `params` around them.
fn is_bare_list(parameters: &Json) -> bool {
    let members = parameters.members();
    !members.is_empty() && members.iter().all(|member| type_of(&member.value).is_some())
}

/// Moves each parameter's `"required": true` into the `required` list of `parameters`.
fn list_required_parameters(parameters: &mut Json) {
    let mut flagged: Vec<Json> = Vec::new();
    for (name, parameter) in values_mut(parameters.pointer_mut("/properties")) {
        let flag = parameter.remove("required");
        if matches!(flag, Some(Json { value: Value::Bool(true), .. })) {
            flagged.push(name.into());
        }
    }
    let listed = match parameters.get("required") {
        Some(lone) if lone.as_str().is_some() => std::slice::from_ref(lone),
        Some(list) => list.items(),
        None => &[],
    };
    flagged.retain(|name| !listed.contains(name));
    if !flagged.is_empty() {
        parameters.set("required", Value::Array([listed, &flagged].concat()));
    }
}

/// Rewrites a document of this draft to version 1.
pub(super) fn rewrite(document: &mut Json, losses: &mut DraftLosses<'_>) {
    let Some(defs) = document.pointer_mut("/defs") else { return };
    let taken = defs.members().iter().map(|def| &*def.key).chain(["", "main"]);
    let taken = taken.map(str::to_owned).collect();
    let mut rewriter = ShorthandRewriter { losses, taken, hoisted: Vec::new() };
    values_mut(Some(defs)).for_each(|(name, def)| rewriter.def(name, def));
    rewriter.hoisted.into_iter().for_each(|(name, def)| defs.set(&name, def));
}

struct ShorthandRewriter<'a, 'b> {
    losses: &'a mut DraftLosses<'b>,
    /// The def names that are in use.
    taken: HashSet<String>,
    /// Nested objects that become defs of their own, since other tools read an object only as a def.
    hoisted: Vec<(String, Json)>,
}

impl ShorthandRewriter<'_, '_> {
    fn def(&mut self, name: &str, def: &mut Json) {
        match type_of(def) {
            Some("record") => {
                if def.get("key").is_none() {
                    def.set("key", "any");
                }
                if let Some(record) = def.pointer_mut("/record") {
                    self.whole(name, record);
                }
            }
            Some("query") => {
                self.losses.drop_keys(def, &["input"]);
                self.method(def);
            }
            Some("procedure" | "subscription") => self.method(def),
            _ => self.whole(name, def),
        }
    }

    fn method(&mut self, method: &mut Json) {
        if let Some(parameters) = method.pointer_mut("/parameters") {
            if type_of(parameters).is_none() {
                let list = std::mem::replace(parameters, typed("params", parameters));
                parameters.set("properties", list);
            }
            parameters.set("type", "params");
            list_required_parameters(parameters);
            self.schema("parameters", parameters);
        }
        for (key, body) in values_mut(Some(method))
            .filter(|(key, _)| matches!(*key, "input" | "output" | "message"))
        {
            self.losses.drop_keys(body, &["codes"]);
            if let Some(encoding) = body.pointer_mut("/encoding") {
                match encoding.items() {
                    [] => {}
                    [only] => *encoding = only.clone(),
                    _ => {
                        self.losses.add(encoding, "list of encodings", "it becomes `*/*`");
                        encoding.value = Value::String("*/*".to_owned());
                    }
                }
            }
            if let Some(schema) = body.pointer_mut("/schema") {
                self.whole(key, schema);
            }
        }
    }

    /// Rewrites the schema of a def, a record or a body. None of these can be `unknown`, so "any
    /// object" becomes an object with no properties.
    fn whole(&mut self, name: &str, json: &mut Json) {
        if matches!(type_of(json), Some("unknown" | "object")) && json.get("properties").is_none() {
            json.set("type", "object");
            json.set("properties", Json::object());
        }
        self.schema(name, json);
    }

    /// Rewrites a property or an array's items. An object there is moved to a def named after `name`.
    fn part(&mut self, name: &str, json: &mut Json) {
        if type_of(json) == Some("object") && json.get("properties").is_none() {
            json.remove("required");
            json.set("type", "unknown");
        }
        self.schema(name, json);
        if type_of(json) == Some("object") {
            let stem: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
            let name = claim_name(&stem, &mut self.taken);
            let mut reference = typed("ref", json);
            reference.set("ref", format!("#{name}").as_str());
            self.hoisted.push((name, std::mem::replace(json, reference)));
        }
    }

    fn schema(&mut self, name: &str, json: &mut Json) {
        let shorthand = match json.value {
            Value::String(_) => Some(("ref", "ref")),
            Value::Array(_) => Some(("union", "refs")),
            _ => None,
        };
        if let Some((kind, key)) = shorthand {
            let written = std::mem::replace(json, typed(kind, json));
            return json.set(key, written);
        }
        match type_of(json).map(str::to_owned).as_deref() {
            Some("number") => {
                self.losses.add(json, "`number`", "it becomes `integer`");
                json.set("type", "integer");
                let is_fraction =
                    |json: &Json| matches!(json.value, Value::Float(n) if n.fract() != 0.0);
                for key in ["minimum", "maximum", "default", "const", "enum"] {
                    if json
                        .get(key)
                        .is_some_and(|n| is_fraction(n) || n.items().iter().any(is_fraction))
                    {
                        let value = json.remove(key).unwrap_or_else(Json::object);
                        self.losses.add(&value, "fractions", &format!("`{key}` is left out"));
                    }
                }
            }
            Some("datetime") => {
                json.set("type", "string");
                json.set("format", "datetime");
            }
            Some(media @ ("image" | "video" | "audio")) => {
                self.losses.drop_keys(json, &["maxWidth", "maxHeight", "maxLength"]);
                json.set("type", "blob");
                if json.get("accept").is_none() {
                    json.set("accept", Value::Array(vec![format!("{media}/*").as_str().into()]));
                }
            }
            _ => {}
        }
        if let Some(items) = json.pointer_mut("/items") {
            self.part(&format!("{name}Item"), items);
        }
        for (name, property) in values_mut(json.pointer_mut("/properties")) {
            self.part(name, property);
        }
        self.drop_undeclared_required(json);
    }

    /// The draft could require a field that has no schema, which version 1 cannot.
    fn drop_undeclared_required(&mut self, json: &mut Json) {
        let declared = json.get("properties").cloned().unwrap_or_else(Json::object);
        let Some(Json { value: Value::Array(required), .. }) = json.pointer_mut("/required") else {
            return;
        };
        for name in std::mem::take(required) {
            if name.as_str().is_some_and(|name| declared.get(name).is_none()) {
                let outcome = format!("{name} is left out");
                self.losses.add(&name, "required field without a schema", &outcome);
            } else {
                required.push(name);
            }
        }
    }
}
