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

/// A document under the same id with the data types, and one more for each alias. One that is
/// version 1 already is given as it stands.
pub fn to_lexicon(set: &SchemaSet, document: &Document) -> Converted {
    if !document.is_flexicon() && document.draft_losses().is_none() {
        let documents = vec![(document.id().clone(), document.json().clone())];
        return Converted { documents, faults: Vec::new() };
    }
    let faults = document.draft_losses().unwrap_or_default().to_vec();
    let mut writer = Writer { set, home: document.id(), faults };
    for key in ["version", "extends"].into_iter().filter(|key| document.json().get(key).is_some()) {
        writer.lose(document, &format!("/{key}"), &format!("`{key}`"), "it is left out");
    }
    let mut written: BTreeMap<&Nsid, Json> = BTreeMap::new();
    for def in document.defs() {
        let needs_alias = matches!(def.kind, DefKind::Method(_)) && !def.id.is_main();
        let own = (!needs_alias).then_some((document.id(), def.id.name()));
        let aliases = def.aliases.iter().map(|alias| (alias, "main"));
        let places: Vec<_> = own.into_iter().chain(aliases.filter(|&a| Some(a) != own)).collect();
        if places.is_empty() && writer.def(document, def).is_some() {
            let message = "one of several main types needs an alias to be a Lexicon document";
            let help = format!("add `\"aliases\": [\"{}.…\"]`", document.id().authority());
            writer.refuse(document, &def.pointer, Code::MissingKey, message, help);
        }
        for (id, name) in places {
            writer.home = id;
            let Some(json) = writer.def(document, def) else { break };
            let defs = written.entry(id).or_insert_with(Json::object);
            if defs.get(name).is_some() {
                let (message, help) = (format!("two main types are called `{id}`"), "change one");
                writer.refuse(document, &def.pointer, Code::DuplicateId, &message, help.to_owned());
            }
            defs.set(name, json);
        }
    }
    let documents = written.into_iter().map(|(id, defs)| {
        let mut json = Json::object();
        json.set("lexicon", Value::Integer(1));
        json.set("id", id.as_str());
        document.description().into_iter().for_each(|text| json.set("description", text));
        document.json().get("revision").into_iter().for_each(|n| json.set("revision", n.clone()));
        json.set("defs", defs);
        (id.clone(), json)
    });
    Converted { documents: documents.collect(), faults: writer.faults }
}

struct Writer<'a> {
    set: &'a SchemaSet,
    /// The id of the document being written.
    home: &'a Nsid,
    faults: Vec<Diagnostic>,
}

/// Each method gives `None` for what is left out.
impl<'a> Writer<'a> {
    fn add(&mut self, fault: Diagnostic) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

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
        def.description.iter().for_each(|text| json.set("description", text.as_str()));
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
            let holder = if key == "parameters" {
                Some(&mut json)
            } else {
                json.pointer_mut(&format!("/{key}"))
            };
            let (holder, key) = (holder?, if key == "parameters" { key } else { "schema" });
            match self.schema(from, schema) {
                Some(schema) => holder.set(key, schema),
                None => drop(holder.remove(key)),
            }
        }
        Some(json)
    }

    /// What a ref to `id` holds, and the document that says so.
    fn data(&self, id: &DefId) -> Option<(&'a Document, &'a Schema)> {
        let def = self.set.resolve(id)?;
        Some((self.set.document(def.id.nsid())?, def.data()?))
    }

    fn schema(&mut self, from: &'a Document, schema: &'a Schema) -> Option<Json> {
        let (at, mut json) = (&schema.pointer, from.json().pointer(&schema.pointer)?.clone());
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
                Some((home, named))
                    if matches!(named.kind, SchemaKind::Union(_) | SchemaKind::Unknown) =>
                {
                    json = self.schema(home, named)?;
                    json.remove("aliases");
                    json.remove("$type");
                    schema
                        .description
                        .iter()
                        .for_each(|text| json.set("description", text.as_str()));
                }
                _ if self.holds_js_floats(&reference.target) => {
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
            let schema = self.schema(from, &property.schema);
            schema.into_iter().for_each(|schema| properties.set(&property.name, schema));
        }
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
    fn holds_js_floats(&self, id: &DefId) -> bool {
        let inner = |schema: &&'a Schema| match &schema.kind {
            SchemaKind::Array(array) => Some(&*array.items),
            SchemaKind::Ref(reference) => Some(self.data(&reference.target)?.1),
            _ => None,
        };
        // An array can hold itself.
        let mut levels =
            std::iter::successors(self.data(id).map(|(_, schema)| schema), inner).take(256);
        levels.any(
            |schema| matches!(&schema.kind, SchemaKind::Float(f) if f.format.width().is_none()),
        )
    }

    fn reference(&self, id: &DefId) -> Json {
        match id.nsid() == self.home && !id.is_main() {
            true => format!("#{}", id.name()).as_str().into(),
            false => id.to_string().as_str().into(),
        }
    }
}
