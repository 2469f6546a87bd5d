//! Building a derived type's document from the constants that describe it.
//!
//! The work starts at one type and follows its fields. A type with an `id` becomes a ref, and also a
//! def if its id has the document's NSID. A type with no `id` is written out in place.

use std::collections::{BTreeMap, HashMap};

use lexicon_schema::__private::{
    Constraint, Json, Value, document_from_json, embedded_document, paragraphs,
};
use lexicon_schema::{Diagnostic, Document};

use super::check;
use crate::limit::Literal;
use crate::wire::ty::{Definition, Kind, Member, Origin, Type};

/// The keys of a schema, in the order that they are written.
fn keys() -> impl Iterator<Item = &'static str> {
    let others = [
        "refs",
        "closed",
        "title",
        "title:lang",
        "detail",
        "detail:lang",
        "permissions",
        "collections",
    ];
    ["key", "subprotocol"]
        .into_iter()
        .chain(Constraint::ALL.iter().map(|key| key.name()))
        .chain(others)
}

/// The document that defines the type at `origin`.
pub(super) fn document(origin: Origin) -> Document {
    with_diagnostics(origin).0
}

/// The document that defines the type at `origin`, and the parser's errors and warnings about it.
pub(super) fn with_diagnostics(origin: Origin) -> (Document, Vec<Diagnostic>) {
    let root = match origin {
        Origin::Derived(_, definition) => definition(),
        Origin::Imported(file, _) => return (embedded_document(file.text), Vec::new()),
        Origin::Builtin => unreachable!("only the macros implement `Lexicon`"),
    };
    if let Some((_, file)) = root.file {
        return (embedded_document(file.text), Vec::new());
    }
    let (nsid, _) = split_id(root.id.unwrap_or_default());
    let mut gather = Gather::new(nsid);
    gather.add_def(root);

    let mut json = Json::object();
    json.set("lexicon", Value::Integer(1));
    json.set("id", nsid);
    if let (Kind::Defs, Some(description)) = (root.ty.kind, prose(root.description)) {
        json.set("description", description.as_str());
    }
    // `main` comes first and the rest are sorted, so that moving a field does not move a def.
    let mut defs = Json::object();
    if let Some(main) = gather.defs.remove("main") {
        defs.set("main", main);
    }
    for (name, def) in gather.defs {
        defs.set(&name, def);
    }
    json.set("defs", defs);
    let (document, diagnostics) = document_from_json(json);
    (document.expect("the derive has checked the id"), diagnostics)
}

/// A document called `nsid` whose main def is the schema of a type that has no id.
pub(crate) fn document_around(nsid: &'static str, ty: &Type) -> Json {
    let mut defs = Json::object();
    defs.set("main", Gather::new(nsid).schema(ty, None));
    let mut json = Json::object();
    json.set("lexicon", Value::Integer(1));
    json.set("id", nsid);
    json.set("defs", defs);
    json
}

/// The NSID and the name of a def.
fn split_id(id: &str) -> (&str, &str) {
    id.split_once('#').unwrap_or((id, "main"))
}

/// A document that is being built.
struct Gather {
    nsid: &'static str,
    /// The type that each def was made from, by the def's id.
    types_by_id: HashMap<&'static str, &'static Definition>,
    /// The JSON of each def, by its name.
    defs: BTreeMap<String, Json>,
    /// The types with no id that are being written inside the current def, outermost first.
    inline: Vec<&'static Definition>,
    /// The types of other documents that have been searched for this one's defs.
    foreign: Vec<&'static Definition>,
}

impl Gather {
    fn new(nsid: &'static str) -> Self {
        Gather {
            nsid,
            types_by_id: HashMap::new(),
            defs: BTreeMap::new(),
            inline: Vec::new(),
            foreign: Vec::new(),
        }
    }

    /// Adds a def, if it belongs to this document and is not there yet.
    fn add_def(&mut self, definition: &'static Definition) {
        let id = definition.id.unwrap_or_default();
        let (nsid, name) = split_id(id);
        if nsid != self.nsid {
            return self.search_foreign(definition);
        }
        if let Some(other) = self.types_by_id.insert(id, definition) {
            assert!(
                other.is(definition),
                "{}",
                check::claimed_twice(id, other, definition).as_str()
            );
            return;
        }
        let enclosing = std::mem::take(&mut self.inline);
        match (definition.file, definition.ty.kind) {
            (Some((_, file)), _) => self.copy_def(&embedded_document(file.text), name),
            (None, Kind::Defs) => {}
            (None, _) => {
                let schema = self.schema(&definition.ty, definition.description);
                self.defs.insert(name.to_owned(), schema);
            }
        }
        for &listed in definition.defs {
            self.add_if_derived(listed);
        }
        self.inline = enclosing;
    }

    /// Looks inside a type of another document, whose fields may lead back to defs of this one.
    fn search_foreign(&mut self, definition: &'static Definition) {
        if self.foreign.iter().any(|seen| seen.is(definition)) {
            return;
        }
        self.foreign.push(definition);
        for ty in types_in(definition).flat_map(with_item_types) {
            self.add_if_derived(ty.origin);
        }
    }

    fn add_if_derived(&mut self, origin: Origin) {
        if let Origin::Derived(_, definition) = origin {
            self.add_def(definition());
        }
    }

    /// Copies a def from a `schema = "…"` file, with the defs of that file that it refers to.
    fn copy_def(&mut self, file: &Document, name: &str) {
        if self.defs.contains_key(name) {
            return;
        }
        let Some(def) = file.def(name) else { return };
        if let Some(json) = file.json().pointer(&def.pointer) {
            self.defs.insert(name.to_owned(), json.clone());
        }
        for reference in def.refs() {
            if reference.target.nsid() == file.id() {
                self.copy_def(file, reference.target.name());
            }
        }
    }

    /// The schema of a place that has the type `ty`. A `description` replaces the type's own.
    fn schema(&mut self, ty: &Type, description: Option<Literal>) -> Json {
        let description = description.or(ty.fact("description"));
        if let Some(id) = ty.id {
            self.add_if_derived(ty.origin);
            let mut json = new_schema("ref", description);
            json.set("ref", self.ref_text(id));
            return json;
        }
        let mut json = match ty.origin {
            Origin::Imported(file, pointer) => imported_schema(file.text, pointer, description),
            Origin::Derived(_, definition) => {
                new_schema(ty.kind.name(), description.or(definition().description))
            }
            Origin::Builtin => new_schema(ty.kind.name(), description),
        };
        for key in keys() {
            match ty.fact(key).or(integer_bound(ty, key)) {
                Some(Literal::Strs(ids)) if key == "refs" => {
                    json.set(key, Value::Array(ids.iter().map(|id| self.ref_text(id)).collect()));
                }
                Some(value) => json.set(key, value),
                None => {}
            }
        }
        if let Some(items) = ty.items {
            json.set("items", self.schema(items, None));
        }
        if let Origin::Derived(_, definition) = ty.origin {
            let definition = definition();
            let is_inside_itself = self.inline.iter().any(|outer| outer.is(definition));
            assert!(!is_inside_itself, "{}", check::contains_itself(definition).as_str());
            self.inline.push(definition);
            self.members(ty, definition.members, &mut json);
            self.inline.pop();
        }
        json
    }

    /// Writes a struct's fields or a method's parts into `json`, or adds the defs of a union's variants.
    fn members(&mut self, ty: &Type, members: &[Member], json: &mut Json) {
        match ty.kind {
            Kind::Object => self.properties(members, json),
            Kind::Record => {
                let mut object = new_schema("object", None);
                self.properties(members, &mut object);
                json.set("record", object);
            }
            Kind::Union => {
                for variant in members {
                    self.add_if_derived(variant.ty.origin);
                }
            }
            _ => {
                for part in members {
                    json.set(part.name, self.part(part));
                }
                if let Some(errors) = method_errors(ty) {
                    json.set("errors", errors);
                }
            }
        }
    }

    fn properties(&mut self, members: &[Member], json: &mut Json) {
        set_names(json, "required", members.iter().filter(|member| member.required));
        set_names(json, "nullable", members.iter().filter(|member| member.nullable));
        let mut properties = Json::object();
        for member in members {
            properties.set(member.name, self.schema(&member.ty, None));
        }
        json.set("properties", properties);
    }

    /// A method's `parameters`, `input`, `output` or `message`.
    fn part(&mut self, part: &Member) -> Json {
        if part.name == "parameters" {
            let mut json = self.schema(&part.ty, None);
            json.set("type", "params");
            return json;
        }
        let mut json = Json::object();
        if let Some(encoding) = part.ty.fact("encoding") {
            json.set("encoding", encoding);
        }
        if part.ty.kind != Kind::Any {
            json.set("schema", self.schema(&part.ty, None));
        }
        json
    }

    /// A ref to `id` as this document writes it: `#name` for one of its own defs.
    fn ref_text(&self, id: &str) -> Json {
        match id.strip_prefix(self.nsid) {
            Some(fragment) if fragment.starts_with('#') => fragment.into(),
            _ => id.into(),
        }
    }
}

/// The types of a derived type's members, and then of its own contents.
pub(super) fn types_in(definition: &Definition) -> impl Iterator<Item = &Type> {
    definition.members.iter().map(|member| &member.ty).chain([&definition.ty])
}

/// `ty`, then its items if it is an array, then their items, and so on.
pub(super) fn with_item_types(ty: &Type) -> impl Iterator<Item = &Type> {
    std::iter::successors(Some(ty), |ty| ty.items)
}

/// The `minimum` or `maximum` that a narrow integer type implies, such as 255 for a `u8`.
fn integer_bound(ty: &Type, key: &str) -> Option<Literal> {
    let (min, max) = ty.range;
    match key {
        "minimum" if min != i64::MIN => Some(Literal::Int(min)),
        "maximum" if max != i64::MAX => Some(Literal::Int(max)),
        _ => None,
    }
}

/// Sets `key` to the names of `members`, unless there are none.
fn set_names<'a>(json: &mut Json, key: &str, members: impl Iterator<Item = &'a Member>) {
    let names: Vec<Json> = members.map(|member| member.name.into()).collect();
    if !names.is_empty() {
        json.set(key, Value::Array(names));
    }
}

fn new_schema(type_name: &str, description: Option<Literal>) -> Json {
    let mut json = Json::object();
    json.set("type", type_name);
    set_description(&mut json, description);
    json
}

fn set_description(json: &mut Json, description: Option<Literal>) {
    if let Some(text) = prose(description) {
        json.set("description", text.as_str());
    }
}

/// The text of a `description` attribute, or of a doc comment with its lines joined.
fn prose(description: Option<Literal>) -> Option<String> {
    match description? {
        Literal::Str(text) => Some(text.to_owned()),
        Literal::Doc(lines) => Some(paragraphs(lines).join("\n\n")).filter(|text| !text.is_empty()),
        _ => None,
    }
}

/// A method's `errors`, unless it declares none.
fn method_errors(method: &Type) -> Option<Value> {
    let Literal::Strs(names @ [_, ..]) = method.fact("errors")? else { return None };
    let Literal::List(descriptions) = method.fact("errorDescriptions")? else { return None };
    let mut errors = Vec::new();
    for (index, &name) in names.iter().enumerate() {
        let mut error = Json::object();
        error.set("name", name);
        match descriptions.get(index) {
            None | Some(Literal::Str("")) => {}
            Some(&description) => set_description(&mut error, Some(description)),
        }
        errors.push(error);
    }
    Some(Value::Array(errors))
}

/// The schema of a type from `lexicon!` that is no def. It lies at `pointer` in the document `text`.
/// Its refs are written in full, since it is copied into another document.
fn imported_schema(text: &str, pointer: &str, description: Option<Literal>) -> Json {
    let document = embedded_document(text);
    let mut json = document.json().pointer(pointer).cloned().unwrap_or_else(|| {
        // `lexicon!` also makes a struct for an object that the schema leaves out.
        let mut empty = new_schema("object", None);
        empty.set("properties", Json::object());
        empty
    });
    for reference in document.defs().iter().flat_map(|def| def.refs()) {
        let Some(rest) = reference.pointer.strip_prefix(pointer) else { continue };
        if !rest.starts_with('/') {
            continue;
        }
        if let Some(written) = json.pointer_mut(rest) {
            *written = reference.target.to_string().as_str().into();
        }
    }
    if json.get("type").and_then(Json::as_str) == Some("params") {
        json.set("type", "object");
    }
    set_description(&mut json, description);
    json
}

impl From<Literal> for Json {
    fn from(literal: Literal) -> Json {
        match literal {
            Literal::Bool(value) => Value::Bool(value).into(),
            Literal::Int(value) => Value::Integer(value).into(),
            Literal::Float(value) => Value::Float(value).into(),
            Literal::Str(text) | Literal::Doc(text) => text.into(),
            Literal::Map(facts) => {
                let mut json = Json::object();
                for &(key, value) in facts {
                    json.set(key, value);
                }
                json
            }
            // Each list of a schema is a set, and a constant of the user's may repeat an item.
            list => {
                let mut items = Vec::new();
                for index in 0..list.len().unwrap_or(0) {
                    let item = list.item(index);
                    let is_repeat = list.position(item).is_some_and(|first| first != index);
                    if !is_repeat {
                        items.push(item.into());
                    }
                }
                Value::Array(items).into()
            }
        }
    }
}
