//! From JSON to the model, reporting every fault on the way.
//!
//! A function here returns `None` only after it has reported an error, and its caller goes on to
//! the next sibling, so that one pass finds all faults and none follows from another.

mod entries;
mod hint;
mod method;
mod object;
mod permission;
mod scalar;
mod schema;

use std::path::Path;
use std::sync::Arc;

use self::entries::{Entries, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::json::{self, Json, Value};
use crate::model::{Def, DefId, DefKind, Document, KeyType, MethodKind, Nsid, Record, SchemaKind};
use crate::source::Source;
use crate::suggest::did_you_mean;

const PRIMARY_TYPES: &[&str] = &["record", "query", "procedure", "subscription", "permission-set"];

/// A document, if there is enough of one to link, and its faults.
#[derive(Clone)]
pub(crate) struct Parsed {
    pub document: Option<Document>,
    pub faults: Vec<Diagnostic>,
}

impl Parsed {
    pub fn failed(fault: Diagnostic) -> Self {
        Parsed { document: None, faults: vec![fault] }
    }

    /// The document, or its errors, of which there is at least one.
    pub fn into_result(mut self) -> Result<Document, Vec<Diagnostic>> {
        self.faults.retain(Diagnostic::is_error);
        self.document.filter(|_| self.faults.is_empty()).ok_or(self.faults)
    }
}

pub(crate) fn parse(source: Source) -> Parsed {
    let mut faults = Vec::new();
    let json = json::read(&source, &mut faults);
    match json {
        Some(mut json) => {
            let losses = crate::dialect::upgrade(&mut json, &source, &mut faults);
            let mut parsed = parse_tree(json, Arc::new(source), faults);
            parsed.document.iter_mut().for_each(|document| document.losses.clone_from(&losses));
            parsed
        }
        None => Parsed { document: None, faults },
    }
}

fn parse_tree(json: Json, source: Arc<Source>, faults: Vec<Diagnostic>) -> Parsed {
    if ["lexicon", "defs"].iter().all(|key| json.get(key).is_none()) {
        let message = "this file is not a Lexicon schema: it has neither `lexicon` nor `defs`";
        return Parsed::failed(Diagnostic::error(Code::NotALexicon, message).in_file(&source.name));
    }
    let parser = Parser::new(&source, &json, faults);
    let parts = document(&parser);
    let faults = parser.finish();
    let document = parts.map(|(id, about, defs)| Document::new(id, about, defs, json, source));
    Parsed { document, faults }
}

/// Reads one file, without following its refs.
///
/// # Errors
/// Every error in it.
pub fn read_document(name: &str, path: &Path) -> Result<Document, Vec<Diagnostic>> {
    parse(Source::read(name, path).map_err(|fault| vec![fault])?).into_result()
}

/// Reads the text that a macro has already parsed. Errors may remain in defs that it did not use.
pub fn embedded_document(text: &str) -> Document {
    let parsed = parse(Source::new("<embedded>", text.to_owned()));
    parsed.document.expect("the macro embeds only what it has parsed")
}

/// Reads a tree that a derive has put together, and gives its faults too.
pub fn document_from_json(json: Json) -> (Option<Document>, Vec<Diagnostic>) {
    let parsed = parse_tree(json, Arc::new(Source::new("<derived>", String::new())), Vec::new());
    (parsed.document, parsed.faults)
}

fn document(parser: &Parser<'_>) -> Option<(Nsid, Option<String>, Vec<Def>)> {
    let top = parser.entries(parser.root, "", "a document")?;
    match top.get("lexicon").map(|version| (&version.value, version)) {
        Some((Value::Integer(1), _)) => {}
        Some((_, version)) => {
            let message = format!("expected Lexicon version `1`, found {}", version.describe());
            top.error("lexicon", Code::BadValue, message, "only version 1 can be read".to_owned());
            return None;
        }
        None => {
            let help = "add `\"lexicon\": 1`".to_owned();
            top.warn("", Code::MissingKey, "the language version is not given", help);
        }
    }
    let id = top.required("id", "\"com.example.note\"").and_then(|_| top.string("id"));
    let id = id.and_then(|id| {
        let bad = |error: crate::FormatError| {
            top.error("id", Code::BadValue, error.to_string(), None);
        };
        id.parse::<Nsid>().map_err(bad).ok()
    });
    let defs = top.required("defs", "{ \"main\": … }").and_then(|_| top.object("defs", "`defs`"));
    let description = top.description();
    // A published record has `$type`, editors add `$schema`, and `revision` was once specified.
    top.ignore(&["$type", "$schema", "revision"]);
    top.finish();

    let (id, defs) = (id?, defs?);
    if defs.json.members().is_empty() {
        let help = "add a def, or remove the file".to_owned();
        defs.warn("", Code::EmptyDefs, "this document has no defs", help);
    }
    let defs = defs.json.members().iter().map(|member| {
        let id = DefId::new(id.clone(), &member.key);
        let pointer = json::child("/defs", &member.key);
        let entries = parser.entries(&member.value, &pointer, "a def");
        let kind = entries.as_ref().and_then(|entries| def(entries, &id));
        let description = member.value.get("description").and_then(Json::as_str).map(Into::into);
        Def { id, kind: kind.unwrap_or(DefKind::Invalid), description, pointer }
    });
    let defs = defs.collect();
    Some((id, description, defs))
}

fn def(entries: &Entries<'_>, id: &DefId) -> Option<DefKind> {
    let base = id.nsid();
    if id.name().is_empty() || id.name().contains('#') {
        let help = "`#` belongs in a ref to the def, not in its name".to_owned();
        entries.error("", Code::BadValue, format!("`{}` cannot name a def", id.name()), help);
    }
    let name = entries.type_name()?;
    if PRIMARY_TYPES.contains(&name) && !id.is_main() {
        let message = format!("a {name} must be its document's `main` def");
        let help = format!("rename `{}` to `main`, or give it a document of its own", id.name());
        entries.error("", Code::MisplacedType, message, help);
        return None;
    }
    let method = |kind| Some(DefKind::Method(Box::new(method::method(entries, kind, base))));
    let kind = match name {
        "record" => record(entries, base).map(DefKind::Record),
        "query" => method(MethodKind::Query),
        "procedure" => method(MethodKind::Procedure),
        "subscription" => method(MethodKind::Subscription),
        "permission-set" => permission::set(entries).map(DefKind::PermissionSet),
        "token" => Some(DefKind::Token),
        _ if id.is_main() && !schema::is_known(name) && hint::for_type(name).is_none() => {
            let known = PRIMARY_TYPES.iter().chain(schema::TYPES).copied();
            let message = format!("unknown primary type `{name}`; this def is passed over");
            entries.warn("type", Code::UnknownType, message, did_you_mean(name, known));
            return Some(DefKind::Unsupported(name.to_owned()));
        }
        _ => return named_data(entries, base),
    };
    entries.description();
    entries.finish();
    kind
}

fn named_data(entries: &Entries<'_>, base: &Nsid) -> Option<DefKind> {
    let schema = schema::schema(entries, base)?;
    if matches!(schema.kind, SchemaKind::Ref(_) | SchemaKind::Union(_) | SchemaKind::Unknown) {
        let message = format!("`{}` cannot be the type of a named def", schema.kind.name());
        let help = "write it in each property that uses it".to_owned();
        entries.warn("", Code::MisplacedType, message, help);
    }
    Some(DefKind::Data(schema))
}

fn record(entries: &Entries<'_>, base: &Nsid) -> Option<Record> {
    const KEYS: &str = "a key is `tid`, `nsid`, `any`, or a literal such as `literal:self`";
    let key = match entries.string("key") {
        Some(name) => KeyType::from_name(name).unwrap_or_else(|| {
            let literal = KeyType::from_name(&format!("literal:{name}"));
            let help = did_you_mean(name, ["tid", "nsid", "any"])
                .or(literal.map(|key| format!("did you mean `{key}`? {KEYS}")));
            let message = format!("`{name}` is not a key type; any key will be accepted");
            entries.warn("key", Code::RecordKey, message, help.unwrap_or(KEYS.to_owned()));
            KeyType::Any
        }),
        None => {
            if entries.get("key").is_none() {
                let message = "this record has no `key`; any key will be accepted";
                entries.warn("", Code::RecordKey, message, KEYS.to_owned());
            }
            KeyType::Any
        }
    };
    entries.required("record", "{ \"type\": \"object\", \"properties\": … }")?;
    let contents = entries.object("record", "a record's contents")?;
    let object = schema::schema(&contents, base)?;
    if object.as_object().is_none() {
        let message = format!("a record holds an `object`, not `{}`", object.kind.name());
        contents.error("type", Code::MisplacedType, message, None);
        return None;
    }
    Some(Record { key, object })
}
