//! From JSON to the model, reporting every fault on the way.
//!
//! A function here returns `None` only after it has reported an error, and its caller goes on to
//! the next sibling. One pass thus finds every fault, and no fault is reported as an effect of another.
//!
//! Throughout, `base` is the id of the document, against which a ref such as `#name` is resolved.

mod entries;
mod flexicon;
mod hint;
mod language;
mod method;
mod object;
mod permission;
mod scalar;
mod schema;
mod space;

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use self::entries::{Entries, Parser};
use self::flexicon::Flexicon;
pub(crate) use self::flexicon::parse_file;
use self::language::{Language, Lexicon};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect;
use crate::json::{self, Json};
use crate::mistyped;
use crate::model::{
    Def, DefId, DefKind, Document, DocumentContents, KeyType, MethodKind, Nsid, Record, SchemaKind,
};
use crate::source::SourceText;
use crate::suggest::did_you_mean;

const PRIMARY_TYPES: &[&str] =
    &["record", "query", "procedure", "subscription", "permission-set", "space"];

/// The keys that mark a file as a schema.
pub(crate) const SCHEMA_KEYS: [&str; 3] = ["lexicon", "flexicon", "defs"];

/// A document, if there is enough of one to link, and its faults.
#[derive(Clone, Default)]
pub(crate) struct Parsed {
    pub document: Option<Document>,
    pub faults: Vec<Diagnostic>,
    /// A Flexicon file, to be read again when what it needs of other files has been found.
    pub flexicon: Option<Arc<dialect::flexicon::FlexiconFile>>,
}

impl Parsed {
    pub fn failed(fault: Diagnostic) -> Self {
        Parsed { faults: vec![fault], ..Parsed::default() }
    }

    /// Adds faults that do not come from the document's own tree.
    pub fn add_faults(&mut self, faults: &[Diagnostic]) {
        self.faults.extend_from_slice(faults);
        if let Some(file) = &mut self.flexicon {
            Arc::make_mut(file).faults.extend_from_slice(faults);
        }
    }

    /// The document, or its errors, of which there is at least one.
    pub fn into_result(mut self) -> Result<Document, Vec<Diagnostic>> {
        self.faults.retain(Diagnostic::is_error);
        match self.document {
            Some(document) if self.faults.is_empty() => Ok(document),
            _ => Err(self.faults),
        }
    }
}

/// Parses a file in any dialect.
pub(crate) fn parse(source: SourceText) -> Parsed {
    let mut faults = Vec::new();
    match json::read(&source, &mut faults) {
        Some(json) if dialect::flexicon::is_used_by(&json) => {
            parse_file(dialect::flexicon::FlexiconFile::new(json, source, faults))
        }
        Some(mut json) => {
            let losses = dialect::upgrade(&mut json, &source, &mut faults);
            parse_upgraded(json, Arc::new(source), faults, losses)
        }
        None => Parsed { faults, ..Parsed::default() },
    }
}

/// Parses a tree that is not a draft.
fn parse_tree(json: Json, source: Arc<SourceText>, faults: Vec<Diagnostic>) -> Parsed {
    parse_upgraded(json, source, faults, None)
}

/// Parses a tree in version 1 or in Flex form. `losses` is present if it was rewritten from a draft.
fn parse_upgraded(
    json: Json,
    source: Arc<SourceText>,
    faults: Vec<Diagnostic>,
    losses: Option<Vec<Diagnostic>>,
) -> Parsed {
    if SCHEMA_KEYS.iter().all(|key| json.get(key).is_none()) {
        let message = "this file is not a Lexicon schema: it has neither `lexicon` nor `defs`";
        return Parsed::failed(Diagnostic::error(Code::NotALexicon, message).in_file(&source.name));
    }
    let language: &dyn Language =
        if dialect::flexicon::is_used_by(&json) { &Flexicon } else { &Lexicon };
    let parser = Parser::new(&source, &json, language, losses.is_some(), faults);
    let contents = document(&parser);
    let faults = parser.finish();
    let document = contents.map(|contents| Document::new(contents, json, source, losses));
    Parsed { document, faults, flexicon: None }
}

impl FromStr for Document {
    type Err = Diagnostic;

    /// Parses one document and gives its first error. [`Loader`](crate::Loader) also follows refs,
    /// and gives every error and warning.
    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let source = SourceText::decode("<schema>", text.as_bytes())?;
        parse(source).into_result().map_err(|mut errors| errors.swap_remove(0))
    }
}

/// Reads one file, without following its refs.
///
/// # Errors
/// Every error in it.
pub fn read_document(name: &str, path: &Path) -> Result<Document, Vec<Diagnostic>> {
    parse(SourceText::read(name, path).map_err(|fault| vec![fault])?).into_result()
}

/// Reads the text that a macro has already parsed. Errors may remain in defs that it did not use.
///
/// # Panics
/// If the text has no valid id or no defs, which the macro has ruled out.
pub fn embedded_document(text: &str) -> Document {
    let parsed = parse(SourceText::new("<embedded>", text.to_owned()));
    parsed.document.expect("the macro embeds only what it has parsed")
}

/// Reads a tree that a derive has put together, and gives its faults too.
pub fn document_from_json(json: Json) -> (Option<Document>, Vec<Diagnostic>) {
    let parsed =
        parse_tree(json, Arc::new(SourceText::new("<derived>", String::new())), Vec::new());
    (parsed.document, parsed.faults)
}

fn document(parser: &Parser<'_>) -> Option<DocumentContents> {
    let top = parser.entries(parser.root, "", "a document")?;
    let language = parser.language;
    let key = language.key();
    match top.get(key) {
        Some(version) if mistyped::integer(version) == Some(1) => {
            // Reading the version as an integer warns if it is written as `"1"` or `1.0`.
            top.integer(key);
        }
        Some(version) => {
            let name = language.name();
            let message = format!("expected {name} version `1`, found {}", version.describe());
            top.error(key, Code::BadValue, message, "only version 1 can be read".to_owned());
            return None;
        }
        None => {
            let help = "add `\"lexicon\": 1`".to_owned();
            top.warn("", Code::MissingKey, "the language version is not given", help);
        }
    }
    let id = document_id(&top);
    let version = language.version(&top);
    let mut defs = language.top_level_defs(&top, id.as_ref())?;
    if language.needs_defs() {
        top.required("defs", "{ \"main\": … }");
    }
    let written = top.object("defs", "`defs`");
    let description = top.description();
    // A published record has `$type`, editors add `$schema`, and `revision` was once specified.
    top.ignore(&["$type", "$schema", "revision"]);
    top.finish();

    if written.is_none() && language.needs_defs() {
        return None;
    }
    let id = id?;
    for member in written.iter().flat_map(|written| written.json.members()) {
        let pointer = json::child("/defs", &member.key);
        let entries = parser.entries(&member.value, &pointer, "a def");
        let original = entries.as_ref().and_then(|entries| language.original(entries, &id));
        let id = DefId::new(id.clone(), &member.key);
        let kind = entries.as_ref().and_then(|entries| def(entries, &id, original.as_ref()));
        defs.push(Def { original, ..def_at(id, kind, &member.value, pointer) });
    }
    if defs.is_empty() {
        let help = "add a def, or remove the file".to_owned();
        let object = written.as_ref().unwrap_or(&top);
        object.warn("", Code::EmptyDefs, "this document has no defs", help);
    }
    Some(DocumentContents { id, is_flexicon: key == Flexicon.key(), version, description, defs })
}

fn document_id(top: &Entries<'_>) -> Option<Nsid> {
    top.required("id", "\"com.example.note\"")?;
    match top.string("id")?.parse::<Nsid>() {
        Ok(id) => Some(id),
        Err(error) => {
            top.error("id", Code::BadValue, error.to_string(), None);
            None
        }
    }
}

/// Builds a def. One whose `kind` could not be parsed becomes `DefKind::Invalid`.
fn def_at(id: DefId, kind: Option<DefKind>, written: &Json, pointer: String) -> Def {
    let description = written.get("description").and_then(Json::as_str).map(Into::into);
    let kind = kind.unwrap_or(DefKind::Invalid);
    Def { id, kind, description, pointer, aliases: Vec::new(), original: None }
}

/// Parses an entry of `defs`. `original` is the def that Flexicon copied it from, if any.
fn def(entries: &Entries<'_>, id: &DefId, original: Option<&DefId>) -> Option<DefKind> {
    let base = id.nsid();
    if id.name().is_empty() || id.name().contains('#') {
        let help = "`#` belongs in a ref to the def, not in its name".to_owned();
        entries.error("", Code::BadValue, format!("`{}` cannot name a def", id.name()), help);
    }
    let name = entries.type_name()?;
    let is_copied_record = original.is_some() && name == "record";
    if PRIMARY_TYPES.contains(&name) && !id.is_main() && !is_copied_record {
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
        "space" => space::space(entries).map(DefKind::Space),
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

/// Parses a def that describes data, such as an object or a string.
fn named_data(entries: &Entries<'_>, base: &Nsid) -> Option<DefKind> {
    let schema = schema::schema(entries, base)?;
    let is_inline_only =
        matches!(schema.kind, SchemaKind::Ref(_) | SchemaKind::Union(_) | SchemaKind::Unknown);
    if is_inline_only && !entries.parser.language.names_any_type() && !entries.parser.is_draft {
        let message = format!("`{}` cannot be the type of a named def", schema.kind.name());
        let help = "write it in each property that uses it".to_owned();
        entries.warn("", Code::MisplacedType, message, help);
    }
    Some(DefKind::Data(schema))
}

/// Parses the `key` of a record or a space. `what` is the word for that def in a message.
fn key(entries: &Entries<'_>, what: &str) -> KeyType {
    const KEYS: &str = "a key is `tid`, `nsid`, `any`, or a literal such as `literal:self`";
    match entries.string("key") {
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
                let message = format!("this {what} has no `key`; any key will be accepted");
                entries.warn("", Code::RecordKey, message, KEYS.to_owned());
            }
            KeyType::Any
        }
    }
}

fn record(entries: &Entries<'_>, base: &Nsid) -> Option<Record> {
    let key = key(entries, "record");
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
