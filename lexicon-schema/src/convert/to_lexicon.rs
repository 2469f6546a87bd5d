//! Writing a document as Lexicon version 1, and saying what that leaves out.

use std::collections::BTreeMap;

use super::Converted;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::tree::retyped;
use crate::json::{Json, Value};
use crate::model::{
    Def, DefId, DefKind, Direction, Document, Method, MethodKind, Nsid, ObjectSchema, Schema,
    SchemaKind,
};
use crate::set::SchemaSet;

const NO_FLOATS: &str = "it is left out, and data that has a finite one there will be refused";

/// Converts a document to version 1. The result is a document with the same id, and one more for each
/// Flexicon alias. A document that is already version 1 is returned unchanged.
pub fn to_lexicon(set: &SchemaSet, document: &Document) -> Converted {
    if !document.is_flexicon() && document.draft_losses().is_none() {
        let documents = vec![(document.id().clone(), document.json().clone())];
        return Converted { documents, faults: Vec::new() };
    }
    let faults = document.draft_losses().unwrap_or_default().to_vec();
    let mut writer = LexiconWriter { set, output_id: document.id(), faults };
    for key in ["version", "extends"].into_iter().filter(|key| document.json().get(key).is_some()) {
        writer.lose(document, &format!("/{key}"), &format!("`{key}`"), "it is left out");
    }
    let mut written: BTreeMap<&Nsid, Json> = BTreeMap::new();
    for def in document.defs() {
        let destinations = destinations(def);
        if destinations.is_empty() && writer.def(document, def).is_some() {
            let message = "one of several main types needs an alias to be a Lexicon document";
            let help = format!("add `\"aliases\": [\"{}.…\"]`", document.id().authority());
            writer.refuse(document, &def.pointer, Code::MissingKey, message, help);
        }
        for (id, name) in destinations {
            writer.output_id = id;
            let Some(json) = writer.def(document, def) else { break };
            let defs = written.entry(id).or_insert_with(Json::object);
            if defs.get(name).is_some() {
                let message = format!("two main types are called `{id}`");
                let help = "change one".to_owned();
                writer.refuse(document, &def.pointer, Code::DuplicateId, &message, help);
            }
            defs.set(name, json);
        }
    }
    let documents = written.into_iter().map(|(id, defs)| {
        let mut json = Json::object();
        json.set("lexicon", Value::Integer(1));
        json.set("id", id.as_str());
        if let Some(description) = document.description() {
            json.set("description", description);
        }
        if let Some(revision) = document.json().get("revision") {
            json.set("revision", revision.clone());
        }
        json.set("defs", defs);
        (id.clone(), json)
    });
    Converted { documents: documents.collect(), faults: writer.faults }
}

/// The documents that a def is written to, each with the def's name there.
fn destinations(def: &Def) -> Vec<(&Nsid, &str)> {
    let mut destinations = Vec::new();
    // In version 1 a method must be `main`, so any other method is written only under its aliases.
    if def.id.is_main() || !matches!(def.kind, DefKind::Method(_)) {
        destinations.push((def.id.nsid(), def.id.name()));
    }
    for alias in &def.aliases {
        if !destinations.contains(&(alias, "main")) {
            destinations.push((alias, "main"));
        }
    }
    destinations
}

struct LexiconWriter<'a> {
    set: &'a SchemaSet,
    /// The id of the document being written.
    output_id: &'a Nsid,
    faults: Vec<Diagnostic>,
}

/// In these methods, `from` is the document that contains the part being converted. A method returns
/// `None` if version 1 cannot express the part, which is then left out.
impl<'a> LexiconWriter<'a> {
    fn add(&mut self, fault: Diagnostic) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    /// Warns that version 1 has no `what`, and says the `outcome`.
    fn lose(&mut self, from: &Document, pointer: &str, what: &str, outcome: &str) {
        self.add(from.place(pointer, crate::dialect::loss(what, outcome)));
    }

    fn refuse(&mut self, from: &Document, pointer: &str, code: Code, message: &str, help: String) {
        self.add(from.place(pointer, Diagnostic::error(code, message).with_help(help)));
    }

    fn def(&mut self, from: &'a Document, def: &'a Def) -> Option<Json> {
        let written = from.json().pointer(&def.pointer)?;
        let mut json = match &def.kind {
            DefKind::Record(record) if def.id.is_main() => {
                let mut json = retyped("record", written);
                json.set("record", self.schema(from, &record.object)?);
                json
            }
            DefKind::Method(method) => self.method(from, def, method, written)?,
            DefKind::Record(_) | DefKind::Data(_) => {
                // A def that is only a ref is written as a copy of what it names.
                let (from, schema) = self.data(&def.id)?;
                if matches!(schema.kind, SchemaKind::Union(_) | SchemaKind::Unknown) {
                    let what = format!("named `{}`", schema.kind.name());
                    self.lose(from, &schema.pointer, &what, "it is written out where it is used");
                    return None;
                }
                self.schema(from, schema)?
            }
            _ => written.clone(),
        };
        if let Some(description) = &def.description {
            json.set("description", description.as_str());
        }
        for key in ["aliases", "extends", "$type", "mount"] {
            json.remove(key);
        }
        Some(json)
    }

    fn method(
        &mut self,
        from: &'a Document,
        def: &Def,
        method: &'a Method,
        written: &Json,
    ) -> Option<Json> {
        let at = &def.pointer;
        match method.direction {
            Some(Direction::ToServer) => {
                self.lose(from, at, "stream from the client", "it is left out");
                return None;
            }
            Some(Direction::Both) => {
                self.lose(from, at, "stream from the client", "it becomes a `subscription`")
            }
            _ if method.kind == MethodKind::Procedure && method.verb != "POST" => {
                self.lose(from, at, method.verb, "it becomes a `procedure`, called with POST");
            }
            _ => {}
        }
        if method.path != format!("/xrpc/{}", def.id.nsid()) {
            self.lose(from, at, &format!("path like `{}`", method.path), "it moves under `/xrpc/`");
        }
        let mut json = retyped(method.kind.name(), written);
        for (key, schema) in method.schemas() {
            // `parameters` is itself a schema. A body or a message has one under `schema`.
            let (parent, key) = match key {
                "parameters" => (&mut json, key),
                _ => (json.pointer_mut(&format!("/{key}"))?, "schema"),
            };
            if let Some(schema) = self.schema(from, schema) {
                parent.set(key, schema);
            } else {
                parent.remove(key);
            }
        }
        Some(json)
    }

    /// The schema that a ref to `id` stands for, and the document that contains it.
    fn data(&self, id: &DefId) -> Option<(&'a Document, &'a Schema)> {
        let def = self.set.resolve(id)?;
        Some((self.set.document(def.id.nsid())?, def.data()?))
    }

    fn schema(&mut self, from: &'a Document, schema: &'a Schema) -> Option<Json> {
        let at = &schema.pointer;
        let mut json = from.json().pointer(at)?.clone();
        match &schema.kind {
            SchemaKind::String(string) => {
                if let Some(format) = string.format.filter(|format| !format.is_standard()) {
                    self.lose(from, at, &format!("format `{format}`"), "any string will pass");
                    json.remove("format");
                }
            }
            SchemaKind::Float(float) => {
                let Some(width) = float.format.width() else {
                    self.lose(from, at, "`js` float", NO_FLOATS);
                    return None;
                };
                json.remove("format");
                json.set("type", "bytes");
                json.set("minLength", Value::Integer(width.into()));
                json.set("maxLength", Value::Integer(width.into()));
            }
            SchemaKind::Array(array) => json.set("items", self.schema(from, &array.items)?),
            SchemaKind::Object(object) => self.object(from, object, &mut json),
            SchemaKind::Ref(reference) => match self.data(&reference.target) {
                // Version 1 has no named union or `unknown`, so the ref is replaced by its target.
                Some((document, named))
                    if matches!(named.kind, SchemaKind::Union(_) | SchemaKind::Unknown) =>
                {
                    json = self.schema(document, named)?;
                    json.remove("aliases");
                    json.remove("$type");
                    if let Some(description) = &schema.description {
                        json.set("description", description.as_str());
                    }
                }
                _ if self.contains_js_floats(&reference.target) => {
                    self.lose(from, at, "`js` float", NO_FLOATS);
                    return None;
                }
                Some(_) => json.set("ref", self.reference(&reference.target)),
                None => json.set("ref", self.reference(self.set.tag(&reference.target))),
            },
            SchemaKind::Union(union) => {
                let mut refs = Vec::new();
                for id in self.set.variants(union) {
                    let tag = self.set.tag(id);
                    if tag != id {
                        let outcome =
                            format!("the union names `{tag}` as it is published, which may differ");
                        self.lose(from, at, "copies of other documents' defs", &outcome);
                    }
                    refs.push(self.reference(tag));
                }
                json.set("refs", Value::Array(refs));
            }
            _ => {}
        }
        Some(json)
    }

    fn object(&mut self, from: &'a Document, object: &'a ObjectSchema, json: &mut Json) {
        let mut properties = Json::object();
        for property in &object.properties {
            if let Some(schema) = self.schema(from, &property.schema) {
                properties.set(&property.name, schema);
            }
        }
        // A property that was left out must not stay in these lists.
        for list in ["/required", "/nullable"] {
            if let Some(Json { value: Value::Array(names), .. }) = json.pointer_mut(list) {
                names.retain(|name| {
                    name.as_str().is_some_and(|name| properties.get(name).is_some())
                });
            }
        }
        json.set("properties", properties);
    }

    /// Whether a def is a `js` float, or arrays of them.
    fn contains_js_floats(&self, id: &DefId) -> bool {
        let inner = |schema: &&'a Schema| match &schema.kind {
            SchemaKind::Array(array) => Some(&*array.items),
            SchemaKind::Ref(reference) => Some(self.data(&reference.target)?.1),
            _ => None,
        };
        // An array's items can refer to the array itself, so the number of levels is limited.
        let mut levels =
            std::iter::successors(self.data(id).map(|(_, schema)| schema), inner).take(256);
        levels.any(
            |schema| matches!(&schema.kind, SchemaKind::Float(f) if f.format.width().is_none()),
        )
    }

    /// The text of a ref to `id` from the document being written.
    fn reference(&self, id: &DefId) -> Json {
        if id.nsid() == self.output_id && !id.is_main() {
            format!("#{}", id.name()).as_str().into()
        } else {
            id.to_string().as_str().into()
        }
    }
}
