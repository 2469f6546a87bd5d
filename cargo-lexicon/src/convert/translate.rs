//! From Lexicon's data types to JSON Schema 2020-12, which OpenAPI 3.1 uses too.
//!
//! Where JSON Schema cannot say what Lexicon does, the result accepts more, never less, and the
//! Lexicon key is kept as an annotation that starts with `x-`.

use std::collections::{BTreeMap, BTreeSet};

use lexicon_schema::__private::float_name;
use lexicon_schema::model::{
    BlobSchema, Bounds, DefKind, FloatSchema, ObjectSchema, Schema, SchemaKind, StringSchema,
    UnionSchema,
};
use lexicon_schema::{DefId, Format, SchemaSet};
use serde_json::{Map, Value, json};

use super::loss::{Loss, Losses};

pub struct Translator<'a> {
    set: &'a SchemaSet,
    /// The JSON Pointer, in the output, of the map that contains the defs.
    defs_pointer: &'static str,
    /// The defs that have been referred to and are still to be translated.
    pending: Vec<DefId>,
    /// Every def that has been referred to.
    wanted: BTreeSet<DefId>,
    /// The def being translated.
    current: Option<DefId>,
    losses: &'a mut Losses,
}

/// A def's key in the output. OpenAPI allows only letters, digits, `.`, `-` and `_` there; no NSID
/// has a `_`, so two defs never share a key.
fn key(id: &DefId) -> String {
    let mut key = id.nsid().to_string();
    if id.is_main() {
        return key;
    }
    key.push('_');
    for c in id.name().chars() {
        if c.is_ascii_alphanumeric() || c == '_' {
            key.push(c);
        } else {
            key += &format!("-{:x}-", u32::from(c));
        }
    }
    key
}

/// Sets a key of an object, if there is a value for it.
pub fn put(object: &mut Value, key: &str, value: Option<impl Into<Value>>) {
    if let Some(value) = value {
        object[key] = value.into();
    }
}

/// The schema of an object whose `$type` matches the schema `tag`.
fn tagged(tag: Value) -> Value {
    json!({ "type": "object", "required": ["$type"], "properties": { "$type": tag } })
}

fn bytes() -> Value {
    json!({
        "type": "object",
        "required": ["$bytes"],
        "properties": { "$bytes": { "type": "string", "contentEncoding": "base64" } },
        "additionalProperties": false,
    })
}

/// The schema of a `js` float: a number, or one of the strings for infinity and NaN.
fn js_float(float: &FloatSchema) -> Value {
    let written = |value: f64| float_name(value).map_or(value.into(), Value::from);
    let mut number = json!({ "type": "number" });
    put(&mut number, "minimum", float.range.min.filter(|min| min.is_finite()));
    put(&mut number, "maximum", float.range.max.filter(|max| max.is_finite()));
    let specials = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN].into_iter();
    let specials = specials.filter(|&value| float.range.contains(value));
    let choices = specials.map(|value| json!({ "const": written(value) }));
    let mut out = json!({ "anyOf": std::iter::once(number).chain(choices).collect::<Value>() });
    let values = float.enumeration.as_ref();
    put(&mut out, "enum", values.map(|all| all.iter().copied().map(written).collect::<Value>()));
    put(&mut out, "const", float.constant.map(written));
    put(&mut out, "default", float.default.map(written));
    out
}

fn link() -> Value {
    json!({
        "type": "object",
        "required": ["$link"],
        "properties": { "$link": { "type": "string" } },
        "additionalProperties": false,
    })
}

impl<'a> Translator<'a> {
    pub fn new(set: &'a SchemaSet, defs_pointer: &'static str, losses: &'a mut Losses) -> Self {
        Translator {
            set,
            defs_pointer,
            pending: Vec::new(),
            wanted: BTreeSet::new(),
            current: None,
            losses,
        }
    }

    /// Names the def that later losses belong to.
    pub fn enter(&mut self, id: &DefId) {
        self.current = Some(id.clone());
    }

    pub fn lose(&mut self, loss: Loss, pointer: &str) {
        if let Some(id) = &self.current {
            self.losses.add(loss, id.nsid(), pointer);
        }
    }

    /// A `$ref` to a def. The def itself is translated by [`finish`](Self::finish).
    pub fn reference(&mut self, id: &DefId) -> Value {
        if self.wanted.insert(id.clone()) {
            self.pending.push(id.clone());
        }
        json!({ "$ref": format!("#{}/{}", self.defs_pointer, key(id)) })
    }

    /// Translates every def that was referred to, and those that they reach.
    pub fn finish(mut self) -> Map<String, Value> {
        let mut defs = BTreeMap::new();
        while let Some(id) = self.pending.pop() {
            let Some(def) = self.set.def(&id) else { continue };
            self.enter(&id);
            let mut out = match &def.kind {
                DefKind::Record(record) => {
                    let mut out = self.schema(&record.object);
                    out["properties"]["$type"] = json!({ "const": def.tag().to_string() });
                    let mut required = out["required"].as_array().cloned().unwrap_or_default();
                    required.retain(|name| name != "$type");
                    required.insert(0, "$type".into());
                    out["required"] = required.into();
                    out["x-key"] = record.key.to_string().into();
                    out
                }
                DefKind::Data(schema) => self.schema(schema),
                // The only other def that the linker lets a ref name is a token, which is read as a string.
                _ => json!({ "type": "string", "examples": [def.tag().to_string()] }),
            };
            put(&mut out, "description", def.description.as_deref());
            out["title"] = id.to_string().into();
            defs.insert(key(&id), out);
        }
        defs.into_iter().collect()
    }

    pub fn schema(&mut self, schema: &Schema) -> Value {
        let at = schema.pointer.as_str();
        let mut out = match &schema.kind {
            SchemaKind::Null => json!({ "type": "null" }),
            SchemaKind::Boolean(boolean) => {
                let mut out = json!({ "type": "boolean" });
                put(&mut out, "const", boolean.constant);
                put(&mut out, "default", boolean.default);
                out
            }
            SchemaKind::Integer(integer) => {
                let mut out = json!({ "type": "integer" });
                put(&mut out, "minimum", integer.range.min);
                put(&mut out, "maximum", integer.range.max);
                put(&mut out, "enum", integer.enumeration.clone());
                put(&mut out, "const", integer.constant);
                put(&mut out, "default", integer.default);
                out
            }
            SchemaKind::String(string) => self.string(string, at),
            SchemaKind::Float(float) if float.format.width().is_none() => js_float(float),
            SchemaKind::Float(float) => {
                let mut out = bytes();
                out["x-format"] = float.format.name().into();
                self.lose(Loss::ByteLength, at);
                out
            }
            SchemaKind::Bytes(schema) => {
                let mut out = bytes();
                self.annotate(&mut out, Loss::ByteLength, "Length", schema.length, at);
                out
            }
            SchemaKind::CidLink => link(),
            SchemaKind::Blob(blob) => self.blob(blob, at),
            SchemaKind::Array(array) => {
                let mut out = json!({ "type": "array", "items": self.schema(&array.items) });
                put(&mut out, "minItems", array.length.min);
                put(&mut out, "maxItems", array.length.max);
                out
            }
            SchemaKind::Object(object) => self.object(object),
            SchemaKind::Ref(reference) => self.reference(&reference.target),
            SchemaKind::Union(union) => self.union(union),
            SchemaKind::Unknown => json!({ "type": "object" }),
            _ => {
                self.lose(Loss::Type, at);
                json!({})
            }
        };
        put(&mut out, "description", schema.description.as_deref());
        out
    }

    /// Keeps limits that JSON Schema cannot enforce as `x-min{name}` and `x-max{name}`, and records the loss.
    fn annotate(&mut self, out: &mut Value, loss: Loss, name: &str, bounds: Bounds<u64>, at: &str) {
        for (end, limit) in [("min", bounds.min), ("max", bounds.max)] {
            if let Some(limit) = limit {
                out[format!("x-{end}{name}")] = limit.into();
                self.lose(loss, &format!("{at}/{end}{name}"));
            }
        }
    }

    fn string(&mut self, string: &StringSchema, at: &str) -> Value {
        let mut out = json!({ "type": "string" });
        // JSON Schema counts characters. Each is one to four bytes, and at most one grapheme.
        let least = string.length.min.map(|bytes| bytes.div_ceil(4)).max(string.graphemes.min);
        put(&mut out, "minLength", least);
        put(&mut out, "maxLength", string.length.max);
        self.annotate(&mut out, Loss::ByteLength, "Length", string.length, at);
        self.annotate(&mut out, Loss::Graphemes, "Graphemes", string.graphemes, at);
        if let Some(format) = string.format {
            // Lexicon's `uri` allows characters that JSON Schema's does not.
            if format == Format::Datetime {
                out["format"] = "date-time".into();
            }
            out["x-format"] = format.name().into();
            self.lose(Loss::Format, &format!("{at}/format"));
        }
        put(&mut out, "enum", string.enumeration.clone());
        put(&mut out, "examples", Some(string.known_values.clone()).filter(|v| !v.is_empty()));
        put(&mut out, "const", string.constant.as_deref());
        put(&mut out, "default", string.default.as_deref());
        out
    }

    fn blob(&mut self, blob: &BlobSchema, at: &str) -> Value {
        let mut size = json!({ "type": "integer", "minimum": 0 });
        put(&mut size, "maximum", blob.max_size);
        let current = json!({
            "type": "object",
            "required": ["$type", "ref", "mimeType", "size"],
            "properties": {
                "$type": { "const": "blob" },
                "ref": link(),
                "mimeType": { "type": "string" },
                "size": size,
            },
        });
        let legacy = json!({
            "type": "object",
            "deprecated": true,
            "required": ["cid", "mimeType"],
            "properties": { "cid": { "type": "string" }, "mimeType": { "type": "string" } },
            "additionalProperties": false,
        });
        let mut out = json!({ "anyOf": [current, legacy] });
        if let Some(accept) = &blob.accept {
            out["x-accept"] = accept.clone().into();
            self.lose(Loss::Accept, &format!("{at}/accept"));
        }
        out
    }

    fn object(&mut self, object: &ObjectSchema) -> Value {
        let mut out = json!({ "type": "object", "properties": {} });
        for property in &object.properties {
            let schema = self.schema(&property.schema);
            out["properties"][&property.name] = if property.nullable {
                json!({ "anyOf": [schema, { "type": "null" }] })
            } else {
                schema
            };
        }
        let required = object.properties.iter().filter(|property| property.required);
        let required: Vec<_> = required.map(|property| property.name.as_str()).collect();
        put(&mut out, "required", Some(required).filter(|names| !names.is_empty()));
        out
    }

    fn union(&mut self, union: &UnionSchema) -> Value {
        let mut choices = Vec::new();
        let mut known = Vec::new();
        for id in self.set.variants(union) {
            let tag = self.set.tag(id).to_string();
            choices.push(json!({ "allOf": [tagged(json!({ "const": tag })), self.reference(id)] }));
            known.push(tag);
        }
        if !union.closed {
            // A known `$type` with bad contents must not pass as an unknown one.
            let mut other = json!({ "type": "string", "minLength": 1 });
            if !known.is_empty() {
                other["not"] = json!({ "enum": known });
            }
            choices.push(tagged(other));
        }
        if choices.is_empty() { json!({ "not": {} }) } else { json!({ "oneOf": choices }) }
    }
}
