//! A schema file and its defs.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use serde_core::{Serialize, Serializer};

use super::{DefId, Method, Nsid, PermissionSet, Record, Ref, Schema, Space};
use crate::diagnostic::Diagnostic;
use crate::json::{Json, Locator};
use crate::source::SourceText;

/// One Lexicon schema.
///
/// It serializes as the JSON that it was read from, with every key in its order. Two documents
/// are equal when that JSON is. A clone is cheap.
///
/// ```
/// use lexicon_schema::Document;
///
/// let text = r#"{"lexicon":1,"id":"com.example.done","defs":{"main":{"type":"token"}}}"#;
/// let document: Document = text.parse()?;
/// assert_eq!(document.id().name(), "done");
/// assert_eq!(serde_json::to_string(&document)?, text);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Document(Arc<DocumentParts>);

struct DocumentParts {
    contents: DocumentContents,
    by_name: HashMap<String, usize>,
    /// The tree that was parsed. A draft or a Flexi file has been rewritten by then.
    json: Json,
    locator: OnceLock<Locator>,
    source: Arc<SourceText>,
    /// Present only for a draft: a warning for each part that version 1 cannot express.
    losses: Option<Vec<Diagnostic>>,
}

/// The parser's result for one document.
pub(crate) struct DocumentContents {
    pub id: Nsid,
    pub is_flexicon: bool,
    pub version: Option<String>,
    pub description: Option<String>,
    pub defs: Vec<Def>,
}

impl Document {
    pub(crate) fn new(
        contents: DocumentContents,
        json: Json,
        source: Arc<SourceText>,
        losses: Option<Vec<Diagnostic>>,
    ) -> Self {
        let names = contents.defs.iter().map(|def| def.id.name().to_owned());
        Document(Arc::new(DocumentParts {
            by_name: names.zip(0..).collect(),
            contents,
            json,
            locator: OnceLock::new(),
            source,
            losses,
        }))
    }

    /// The document's NSID.
    pub fn id(&self) -> &Nsid {
        &self.0.contents.id
    }

    /// The description of the document as a whole.
    pub fn description(&self) -> Option<&str> {
        self.0.contents.description.as_deref()
    }

    /// The defs, in the order of the file.
    pub fn defs(&self) -> &[Def] {
        &self.0.contents.defs
    }

    /// The def called `name`.
    pub fn def(&self, name: &str) -> Option<&Def> {
        self.0.by_name.get(name).map(|&i| &self.0.contents.defs[i])
    }

    /// The file that it came from, as messages name it.
    pub fn file(&self) -> &str {
        &self.0.source.name
    }

    /// Whether it is Flexicon. Any other document is Lexicon version 1, a draft included.
    pub fn is_flexicon(&self) -> bool {
        self.0.contents.is_flexicon
    }

    /// A Flexicon document's `version`.
    pub fn version(&self) -> Option<&str> {
        self.0.contents.version.as_deref()
    }

    /// For a draft, what had no equivalent in version 1.
    pub(crate) fn draft_losses(&self) -> Option<&[Diagnostic]> {
        self.0.losses.as_deref()
    }

    /// Whether Flexicon copied the member at `pointer` from another file. `Json::placed_at` gives a
    /// copy's key and value the same offset, which no member in the file's own text can have.
    pub(crate) fn is_copied(&self, pointer: &str) -> bool {
        let (offset, part) = self.locate(pointer);
        self.is_flexicon() && !pointer.is_empty() && part.is_some_and(|part| part.offset == offset)
    }

    fn locate(&self, pointer: &str) -> (usize, Option<&Json>) {
        self.0.locator.get_or_init(|| Locator::new(self.json())).locate(self.json(), pointer)
    }

    /// Attaches to `fault` the file and the position of a JSON Pointer in this document.
    #[doc(hidden)]
    pub fn place(&self, pointer: &str, fault: Diagnostic) -> Diagnostic {
        fault.at(&self.0.source, self.locate(pointer).0).with_pointer(pointer)
    }

    /// `file:line:column` of a JSON Pointer in this document.
    #[doc(hidden)]
    pub fn location(&self, pointer: &str) -> String {
        let position = self.0.source.position(self.locate(pointer).0);
        format!("{}:{}:{}", self.file(), position.line, position.column)
    }

    #[doc(hidden)]
    pub fn json(&self) -> &Json {
        &self.0.json
    }
}

impl Serialize for Document {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.json.serialize(serializer)
    }
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.0.json == other.0.json
    }
}

impl Eq for Document {}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Document({})", self.0.json)
    }
}

/// A named definition.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Def {
    /// Its full name.
    pub id: DefId,
    /// What it defines.
    pub kind: DefKind,
    /// Its description.
    pub description: Option<String>,
    /// Where it is in its document.
    pub pointer: String,
    /// For a main type of Flexicon, the further NSIDs that it is exported under.
    pub aliases: Vec<Nsid>,
    /// If Flexicon copied this def from another document, its id there.
    pub(crate) original: Option<DefId>,
}

/// What a def defines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum DefKind {
    /// A record.
    Record(Record),
    /// A query, procedure or subscription.
    Method(Box<Method>),
    /// A bundle of permissions.
    PermissionSet(PermissionSet),
    /// A name with no data.
    Token,
    /// An object, an array, a string or other data.
    Data(Schema),
    /// A primary type that this version does not know, by its name.
    Unsupported(String),
    /// A def with an error. It is kept so that refs to it raise no further errors.
    Invalid,
    /// A type of space.
    Space(Space),
}

impl Def {
    /// The name that its data has in a `$type`. That is its id, unless Flexicon has copied it from
    /// another document.
    pub fn tag(&self) -> &DefId {
        self.original.as_ref().unwrap_or(&self.id)
    }

    /// The def's `type`.
    pub fn type_name(&self) -> &str {
        match &self.kind {
            DefKind::Record(_) => "record",
            DefKind::Method(method) => method.kind.name(),
            DefKind::PermissionSet(_) => "permission-set",
            DefKind::Space(_) => "space",
            DefKind::Token => "token",
            DefKind::Data(schema) => schema.kind.name(),
            DefKind::Unsupported(name) => name,
            DefKind::Invalid => "invalid",
        }
    }

    /// The schema of the data that a ref to this def stands for: a record's object, or the def itself.
    pub fn data(&self) -> Option<&Schema> {
        match &self.kind {
            DefKind::Record(record) => Some(&record.object),
            DefKind::Data(schema) => Some(schema),
            _ => None,
        }
    }

    /// Calls `visit` with every schema in this def, parents first. Refs are not followed.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Schema)) {
        if let DefKind::Method(method) = &self.kind {
            method.schemas().for_each(|(_, schema)| schema.walk(visit));
        } else if let Some(schema) = self.data() {
            schema.walk(visit);
        }
    }

    /// Every ref in this def, those of unions too.
    pub fn refs(&self) -> Vec<&Ref> {
        let mut refs = Vec::new();
        self.walk(&mut |schema| refs.extend(schema.refs()));
        refs
    }
}
