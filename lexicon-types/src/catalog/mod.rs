//! Schemas that arrive at run time.

mod compile;
mod inline;
pub(crate) mod own_serde;
mod property;
mod scan;
pub(crate) mod subject;
mod walk;

use std::fmt;
use std::path::PathBuf;

use lexicon_schema::model::{DefKind, Method};
use lexicon_schema::{DefId, Diagnostic, Document, Loader, Nsid, SchemaSet};

use self::compile::{Program, Rule};
use crate::codec::Codec;
use crate::error::{Error, ErrorKind, Result};
use crate::format::RecordKey;
use crate::options::{Mode, ReadOptions};
use crate::reader::{cbor_cursor, cbor_tape, json_cursor, json_tape};
use crate::tape::{Cursor, Tape, json, query};
use crate::wire::write;

/// A set of schemas, linked once, for validating data that has no Rust type.
///
/// It gives the verdicts, kinds and paths that the types from `lexicon!` give.
///
/// ```
/// use lexicon_types::{Catalog, UnknownCollection};
///
/// let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.score", "defs": {
///     "main": {"type": "record", "key": "tid", "record": {"type": "object", "properties": {
///         "points": {"type": "integer", "minimum": 0}
///     }}}
/// }}"#])?;
/// let score = catalog.record("com.example.score", "3jzfcijpj2z2a", UnknownCollection::Refuse)?;
/// let error = score.validate_json(r#"{"$type": "com.example.score", "points": -1}"#).unwrap_err();
/// assert_eq!(error.path(), "/points");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Catalog {
    set: SchemaSet,
    program: Program,
}

/// What to do with a record whose collection a [`Catalog`] has no schema for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnknownCollection {
    /// Give [`ErrorKind::UnknownSchema`].
    Refuse,
    /// Check its key, its `$type` and the data model, as a PDS does by default.
    CheckDataModel,
}

impl Catalog {
    /// Loads a file, or every schema in a folder and below it.
    ///
    /// # Errors
    /// If a schema has an error. Warnings are in [`schemas`](Self::schemas).
    pub fn from_path(path: impl Into<PathBuf>) -> Result<Self, CatalogError> {
        Loader::new().path(path).load().try_into()
    }

    /// Loads schemas from their text.
    ///
    /// # Errors
    /// As for [`from_path`](Self::from_path).
    pub fn from_texts(
        texts: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, CatalogError> {
        let add = |loader: Loader, (i, text): (usize, _)| {
            loader.text(format!("<text {i}>"), AsRef::<[u8]>::as_ref(&text))
        };
        texts.into_iter().enumerate().fold(Loader::new(), add).load().try_into()
    }

    #[doc(hidden)]
    pub fn __embedded(texts: &[&str]) -> Self {
        Catalog::link(SchemaSet::__embedded(texts))
    }

    fn link(set: SchemaSet) -> Self {
        Catalog { program: Program::new(&set), set }
    }

    /// The documents, and the warnings that loading them gave.
    pub fn schemas(&self) -> &SchemaSet {
        &self.set
    }

    fn validator(&self, root: Root) -> Validator<'_> {
        Validator { catalog: self, root, options: ReadOptions::new() }
    }

    /// A validator for the record stored in `collection` under `key`.
    ///
    /// # Errors
    /// If the key does not suit the collection, or the collection is refused as `unknown`.
    pub fn record(
        &self,
        collection: &str,
        key: &str,
        unknown: UnknownCollection,
    ) -> Result<Validator<'_>> {
        let root = match (self.program.records.get(collection), unknown) {
            (Some((rule, key_type)), _) => key_type.check(key).map(|()| Root::Rule(*rule))?,
            (None, UnknownCollection::Refuse) => {
                return Err(no_schema("the collection", collection));
            }
            (None, UnknownCollection::CheckDataModel) => {
                key.parse::<RecordKey>()?;
                Root::Unknown(collection.parse()?)
            }
        };
        Ok(self.validator(root))
    }

    /// A validator for a record of whichever collection its `$type` names.
    pub fn any_record(&self, unknown: UnknownCollection) -> Validator<'_> {
        self.validator(Root::ByTag(unknown))
    }

    /// A validator for a def, such as `app.bsky.feed.post` or `app.bsky.feed.post#replyRef`.
    ///
    /// # Errors
    /// If there is no such def, or it describes no data.
    pub fn def(&self, id: &str) -> Result<Validator<'_>> {
        let rule =
            self.program.defs.get(&id.parse::<DefId>()?).ok_or_else(|| no_schema("the def", id))?;
        Ok(self.validator(Root::Rule(*rule)))
    }

    /// A validator for a method's parameters.
    ///
    /// # Errors
    /// If there is no such method.
    pub fn params(&self, method: &str) -> Result<Validator<'_>> {
        self.part(method, "parameters", |_| true)
    }

    /// A validator for a procedure's input. If that has no schema, it checks the data model.
    ///
    /// # Errors
    /// If there is no such method, or it takes no input.
    pub fn input(&self, method: &str) -> Result<Validator<'_>> {
        self.part(method, "input", |method| method.input.is_some())
    }

    /// A validator for a method's output. If that has no schema, it checks the data model.
    ///
    /// # Errors
    /// If there is no such method, or it gives no output.
    pub fn output(&self, method: &str) -> Result<Validator<'_>> {
        self.part(method, "output", |method| method.output.is_some())
    }

    /// A validator for a subscription's messages, each with its `$type`.
    ///
    /// # Errors
    /// If there is no such subscription.
    pub fn message(&self, method: &str) -> Result<Validator<'_>> {
        self.part(method, "message", |method| method.message.is_some())
    }

    fn part(
        &self,
        method: &str,
        part: &'static str,
        exists: fn(&Method) -> bool,
    ) -> Result<Validator<'_>> {
        let id: DefId = method.parse()?;
        match self.set.def(&id).map(|def| &def.kind) {
            Some(DefKind::Method(found)) if exists(found) => {
                let undeclared =
                    if part == "parameters" { Program::NO_FIELDS } else { Program::ANY };
                Ok(self.validator(Root::Rule(
                    *self.program.parts.get(&(id, part)).unwrap_or(&undeclared),
                )))
            }
            _ => Err(no_schema(&format!("the {part} of"), method)),
        }
    }
}

#[cold]
fn no_schema(what: &str, name: &str) -> Error {
    Error::new(
        ErrorKind::UnknownSchema,
        format!("there is no schema for {what} {}", crate::error::Quoted(name)),
    )
}

/// For schemas from a [`Loader`] with search folders or patterns.
impl TryFrom<SchemaSet> for Catalog {
    type Error = CatalogError;

    fn try_from(set: SchemaSet) -> Result<Self, CatalogError> {
        let errors: Vec<_> =
            set.diagnostics().iter().filter(|fault| fault.is_error()).cloned().collect();
        if errors.is_empty() { Ok(Catalog::link(set)) } else { Err(CatalogError(errors)) }
    }
}

impl fmt::Debug for Catalog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Catalog ")?;
        f.debug_set().entries(self.set.documents().map(Document::id).map(|id| id.as_str())).finish()
    }
}

/// The errors in the schemas that a [`Catalog`] was given.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CatalogError(Vec<Diagnostic>);

impl CatalogError {
    /// Each error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for CatalogError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for CatalogError {}

/// What a [`Validator`] checks the whole input against.
#[derive(Debug, Clone)]
enum Root {
    Rule(Rule),
    /// A record of a collection that has no schema.
    Unknown(Nsid),
    /// A record of the collection that its `$type` names.
    ByTag(UnknownCollection),
}

/// Checks data against one schema of a [`Catalog`]. Each call gives the first [`Error`].
#[derive(Clone)]
#[must_use]
pub struct Validator<'c> {
    catalog: &'c Catalog,
    root: Root,
    options: ReadOptions,
}

impl Validator<'_> {
    /// Sets the [`Mode`], or all of the [`ReadOptions`]. A validator builds no value to keep a fault in, so
    /// [`Mode::Tolerant`] is [`Mode::Lenient`] here.
    pub fn with(self, options: impl Into<ReadOptions>) -> Self {
        let options = options.into();
        let mode = if options.mode == Mode::Tolerant { Mode::Lenient } else { options.mode };
        Validator { options: options.mode(mode), ..self }
    }

    /// Checks a [`Data`](crate::Data) or an [`Object`](crate::Object).
    pub fn validate(&self, data: &impl Codec) -> Result<()> {
        self.run(&write::tape::write(data.view(), &self.options)?)
    }

    /// Checks JSON, without building its data.
    pub fn validate_json(&self, json: impl AsRef<[u8]>) -> Result<()> {
        let input = json::Input::new(json.as_ref(), &self.options)?;
        if self.passes(json_cursor(&input, &self.options)) {
            return Ok(());
        }
        self.run(&json_tape(&input, &self.options)?)
    }

    /// Checks DAG-CBOR, without building its data.
    pub fn validate_cbor(&self, cbor: impl AsRef<[u8]>) -> Result<()> {
        let cbor = cbor.as_ref();
        self.options.check_size(cbor)?;
        if self.passes(cbor_cursor(cbor, &self.options)) {
            return Ok(());
        }
        self.run(&cbor_tape(cbor, &self.options)?)
    }

    /// Checks a URL's query string.
    pub fn validate_query(&self, query: &str) -> Result<()> {
        self.run(&query::read(query, &self.options)?)
    }

    /// Whether there is a `cursor`, and it finds its input valid.
    pub(crate) fn passes<'a>(&self, cursor: Option<impl Cursor<'a>>) -> bool {
        cursor.is_some_and(|cursor| scan::is_valid(self.catalog, &self.root, cursor))
    }

    fn run(&self, tape: &Tape<'_>) -> Result<()> {
        walk::run(self.catalog, &self.root, tape.root())
    }
}

impl fmt::Debug for Validator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("options", &self.options).finish_non_exhaustive()
    }
}
