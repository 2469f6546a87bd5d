//! Putting a derived type's document together.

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

pub(super) fn document(origin: Origin) -> Document {
    with_diagnostics(origin).0
}

/// The document, and whatever the parser holds against it.
pub(super) fn with_diagnostics(origin: Origin) -> (Document, Vec<Diagnostic>) {
    let root = match origin {
        Origin::Derived(_, definition) => definition(),
        Origin::Imported(file, _) => return (embedded_document(file.text), Vec::new()),
        Origin::Builtin => unreachable!("only the macros implement `Lexicon`"),
    };
    if let Some((_, file)) = root.file {
        return (embedded_document(file.text), Vec::new());
    }
    let nsid = split(root.id.unwrap_or_default()).0;
    let mut gather = Gather::new(nsid);
    gather.def(root);

    let mut json = Json::object();
    json.set("lexicon", Value::Integer(1));
    json.set("id", nsid);
    if let (Kind::Defs, Some(description)) = (root.ty.kind, prose(root.description)) {
        json.set("description", description.as_str());
    }
    // Sorted, so that moving a field does not move a def.
    let (mut defs, main) = (Json::object(), gather.defs.remove_entry("main"));
    main.into_iter().chain(gather.defs).for_each(|(name, def)| defs.set(&name, def));
    json.set("defs", defs);
    let (document, faults) = document_from_json(json);
    (document.expect("the derive has checked the id"), faults)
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

fn split(id: &str) -> (&str, &str) {
    id.split_once('#').unwrap_or((id, "main"))
}

struct Gather {
    nsid: &'static str,
    claims: HashMap<&'static str, &'static Definition>,
    defs: BTreeMap<String, Json>,
    /// The inline types being written, since the last def.
    inline: Vec<&'static Definition>,
    /// The types of other documents that have been searched for this one's defs.
    foreign: Vec<&'static Definition>,
}

impl Gather {
    fn new(nsid: &'static str) -> Self {
        Gather {
            nsid,
            claims: HashMap::new(),
            defs: BTreeMap::new(),
            inline: Vec::new(),
            foreign: Vec::new(),
        }
    }

    /// Adds a def, if it belongs to this document and is not there yet.
    fn def(&mut self, definition: &'static Definition) {
        let id = definition.id.unwrap_or_default();
        let (nsid, name) = split(id);
        if nsid != self.nsid {
            return self.search(definition);
        }
        if let Some(other) = self.claims.insert(id, definition) {
            assert!(
                other.is(definition),
                "{}",
                check::claimed_twice(id, other, definition).as_str()
            );
            return;
        }
        let enclosing = std::mem::take(&mut self.inline);
        match (definition.file, definition.ty.kind) {
            (Some((_, file)), _) => self.copy(&embedded_document(file.text), name),
            (None, Kind::Defs) => {}
            (None, _) => {
                let schema = self.schema(&definition.ty, definition.description);
                self.defs.insert(name.to_owned(), schema);
            }
        }
        definition.defs.iter().for_each(|&origin| self.reach(origin));
        self.inline = enclosing;
    }

    /// Looks through a type that is not this document's for those that are.
    fn search(&mut self, definition: &'static Definition) {
        if self.foreign.iter().any(|seen| seen.is(definition)) {
            return;
        }
        self.foreign.push(definition);
        for ty in definition.members.iter().map(|member| &member.ty).chain([&definition.ty]) {
            std::iter::successors(Some(ty), |ty| ty.items).for_each(|ty| self.reach(ty.origin));
        }
    }

    fn reach(&mut self, origin: Origin) {
        if let Origin::Derived(_, definition) = origin {
            self.def(definition());
        }
    }

    /// Takes a def from its `schema = "…"` file, with those that it reaches there.
    fn copy(&mut self, file: &Document, name: &str) {
        let Some(def) = file.def(name).filter(|_| !self.defs.contains_key(name)) else { return };
        self.defs
            .extend(file.json().pointer(&def.pointer).map(|json| (name.to_owned(), json.clone())));
        for reference in def.refs().into_iter().filter(|r| r.target.nsid() == file.id()) {
            self.copy(file, reference.target.name());
        }
    }

    fn schema(&mut self, ty: &Type, description: Option<Literal>) -> Json {
        let described = description.or(ty.fact("description"));
        if let Some(id) = ty.id {
            self.reach(ty.origin);
            let mut json = head("ref", described);
            json.set("ref", self.local(id));
            return json;
        }
        let definition = match ty.origin {
            Origin::Derived(_, definition) => Some(definition()),
            _ => None,
        };
        let mut json = match ty.origin {
            Origin::Imported(file, pointer) => imported(file.text, pointer, described),
            _ => {
                head(ty.kind.name(), described.or(definition.and_then(|inline| inline.description)))
            }
        };
        for key in keys() {
            let implied = match (key, ty.range) {
                ("minimum", (min, _)) if min != i64::MIN => Some(Literal::Int(min)),
                ("maximum", (_, max)) if max != i64::MAX => Some(Literal::Int(max)),
                _ => None,
            };
            match ty.fact(key).or(implied) {
                Some(Literal::Strs(ids)) if key == "refs" => {
                    json.set(key, Value::Array(ids.iter().map(|id| self.local(id)).collect()));
                }
                Some(value) => json.set(key, value),
                None => {}
            }
        }
        if let Some(items) = ty.items {
            json.set("items", self.schema(items, None));
        }
        if let Some(definition) = definition {
            let contains_itself = self.inline.iter().any(|outer| outer.is(definition));
            assert!(!contains_itself, "{}", check::contains_itself(definition).as_str());
            self.inline.push(definition);
            self.members(ty, definition.members, &mut json);
            self.inline.pop();
        }
        json
    }

    fn members(&mut self, ty: &Type, members: &[Member], json: &mut Json) {
        match ty.kind {
            Kind::Object => self.properties(members, json),
            Kind::Record => {
                let mut object = head("object", None);
                self.properties(members, &mut object);
                json.set("record", object);
            }
            Kind::Union => members.iter().for_each(|variant| self.reach(variant.ty.origin)),
            _ => {
                members.iter().for_each(|part| json.set(part.name, self.part(part)));
                errors(ty).into_iter().for_each(|errors| json.set("errors", errors));
            }
        }
    }

    fn properties(&mut self, members: &[Member], json: &mut Json) {
        let names = |listed: fn(&&Member) -> bool| {
            members.iter().filter(listed).map(|m| m.name.into()).collect::<Vec<_>>()
        };
        for (key, names) in
            [("required", names(|m| m.required)), ("nullable", names(|m| m.nullable))]
        {
            if !names.is_empty() {
                json.set(key, Value::Array(names));
            }
        }
        let mut properties = Json::object();
        members
            .iter()
            .for_each(|member| properties.set(member.name, self.schema(&member.ty, None)));
        json.set("properties", properties);
    }

    /// A method's `parameters`, `input`, `output` or `message`.
    fn part(&mut self, part: &Member) -> Json {
        let mut json = Json::object();
        if part.name == "parameters" {
            json = self.schema(&part.ty, None);
            json.set("type", "params");
            return json;
        }
        part.ty.fact("encoding").into_iter().for_each(|encoding| json.set("encoding", encoding));
        if part.ty.kind != Kind::Any {
            json.set("schema", self.schema(&part.ty, None));
        }
        json
    }

    /// A ref as this document writes it.
    fn local(&self, id: &str) -> Json {
        id.strip_prefix(self.nsid).filter(|rest| rest.starts_with('#')).unwrap_or(id).into()
    }
}

fn head(type_name: &str, description: Option<Literal>) -> Json {
    let mut json = Json::object();
    json.set("type", type_name);
    describe(&mut json, description);
    json
}

fn describe(json: &mut Json, description: Option<Literal>) {
    prose(description).into_iter().for_each(|text| json.set("description", text.as_str()));
}

fn prose(description: Option<Literal>) -> Option<String> {
    match description? {
        Literal::Str(text) => Some(text.to_owned()),
        Literal::Doc(lines) => Some(paragraphs(lines).join("\n\n")).filter(|text| !text.is_empty()),
        _ => None,
    }
}

fn errors(method: &Type) -> Option<Value> {
    let Literal::Strs(names @ [_, ..]) = method.fact("errors")? else { return None };
    let Literal::List(descriptions) = method.fact("errorDescriptions")? else { return None };
    let errors = names.iter().enumerate().map(|(i, &name)| {
        let mut error = Json::object();
        error.set("name", name);
        describe(
            &mut error,
            descriptions.get(i).copied().filter(|text| !matches!(text, Literal::Str(""))),
        );
        error
    });
    Some(Value::Array(errors.collect()))
}

/// An inline type from `lexicon!`: its schema, with refs that hold in another document.
fn imported(text: &str, pointer: &str, description: Option<Literal>) -> Json {
    let document = embedded_document(text);
    let mut json = document.json().pointer(pointer).cloned().unwrap_or_else(|| {
        let mut undeclared = head("object", None);
        undeclared.set("properties", Json::object());
        undeclared
    });
    for reference in document.defs().iter().flat_map(|def| def.refs()) {
        let written = reference.pointer.strip_prefix(pointer).filter(|rest| rest.starts_with('/'));
        if let Some(written) = written.and_then(|rest| json.pointer_mut(rest)) {
            *written = reference.target.to_string().as_str().into();
        }
    }
    if json.get("type").and_then(Json::as_str) == Some("params") {
        json.set("type", "object");
    }
    describe(&mut json, description);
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
                facts.iter().for_each(|&(key, value)| json.set(key, value));
                json
            }
            // Each list of a schema is a set, and a constant of the user's may repeat an item.
            list => {
                let firsts = (0..list.len().unwrap_or(0))
                    .filter(|&i| list.position(list.item(i)).is_none_or(|first| first == i));
                Value::Array(firsts.map(|i| list.item(i).into()).collect()).into()
            }
        }
    }
}
