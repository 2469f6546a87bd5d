//! What went wrong with a value, and where in it.

pub(crate) mod model;
mod path;

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use lexicon_schema::FormatError;

pub(crate) use self::path::PathNode;
pub use self::path::{Path, Segment};

/// The result of reading, writing or validating.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Data that cannot be read, or a value that breaks its schema.
///
/// It displays as its path and its message: `/tags/1: expected at most 64 graphemes, found 65`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Parts>);

#[derive(Clone)]
struct Parts {
    kind: ErrorKind,
    path: Path,
    message: String,
    /// Context that another crate has added, such as the HTTP response that it came in.
    attachment: Option<Attachment>,
}

type Attachment = Arc<AssertUnwindSafe<Box<dyn Any + Send + Sync>>>;

impl PartialEq for Parts {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.path, &self.message) == (other.kind, &other.path, &other.message)
    }
}

impl Eq for Parts {}

/// The rule that an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not JSON, DAG-CBOR or a query string.
    Syntax,
    /// The input is not Unicode text.
    Encoding,
    /// The input has more bytes, or needs more memory, than [`ReadOptions`](crate::ReadOptions)
    /// allow.
    TooLarge,
    /// The input has more levels than [`ReadOptions`](crate::ReadOptions) allow, or than the
    /// thread's stack can take.
    TooDeep,
    /// A key comes twice.
    DuplicateKey,
    /// The atproto data model has no such value: a float, or a malformed link, bytes or blob.
    DataModel,
    /// A value has another type than its schema gives.
    Type,
    /// A required field is absent.
    Missing,
    /// A `$type` is absent, malformed, or not one that is allowed there.
    TypeTag,
    /// A string is not in its `format`.
    Format,
    /// A string, array or bytes is outside `minLength` and `maxLength`.
    Length,
    /// A string is outside `minGraphemes` and `maxGraphemes`.
    Graphemes,
    /// An integer is outside `minimum` and `maximum`, or does not fit its type.
    Range,
    /// A value is not in its `enum`.
    Enum,
    /// A value is not its `const`.
    Const,
    /// A blob or a body has a MIME type that is not accepted.
    MimeType,
    /// A blob is empty, or larger than `maxSize`.
    BlobSize,
    /// Strict checking met a field that the schema does not declare.
    UnknownField,
    /// Strict checking met a blob in the legacy form.
    LegacyBlob,
    /// There is no schema to check against.
    UnknownSchema,
    /// A value cannot be converted to or from the type that `via` names.
    Conversion,
}

impl Error {
    /// An error at a path of fields, for the crates that build on this one.
    #[doc(hidden)]
    #[cold]
    pub fn __new(kind: ErrorKind, path: &[&str], message: impl Into<String>) -> Self {
        Error::new(kind, message).__under(path)
    }

    #[doc(hidden)]
    #[cold]
    #[must_use]
    pub fn __under(self, path: &[&str]) -> Self {
        path.iter().rev().fold(self, |error, name| error.in_field(name))
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Parts { kind, path: Path::ROOT, message: message.into(), attachment: None }))
    }

    #[cold]
    pub(crate) fn expected(
        kind: ErrorKind,
        expected: impl fmt::Display,
        found: impl fmt::Display,
    ) -> Self {
        Error::new(kind, format!("expected {expected}, found {found}"))
    }

    /// Puts the error inside a field. Paths are built as errors return, so success pays nothing.
    #[cold]
    pub(crate) fn in_field(mut self, name: &str) -> Self {
        self.push(Segment::Field(name.to_owned()));
        self
    }

    #[cold]
    pub(crate) fn in_item(mut self, index: usize) -> Self {
        self.push(Segment::Index(index));
        self
    }

    pub(crate) fn push(&mut self, outer: Segment) {
        self.0.path.push(outer);
    }

    /// Puts the error inside these steps, which go from the outside in.
    #[cold]
    pub(crate) fn within(mut self, steps: impl DoubleEndedIterator<Item = Segment>) -> Self {
        for segment in steps.rev() {
            self.push(segment);
        }
        self
    }

    /// A copy of the error without the first `levels` segments of its path.
    #[cold]
    pub(crate) fn below(&self, levels: usize) -> Self {
        let rest = self.path().segments().skip(levels).cloned();
        Error::new(self.kind(), self.message()).within(rest)
    }

    pub(crate) fn path_mut(&mut self) -> &mut Path {
        &mut self.0.path
    }

    #[doc(hidden)]
    #[must_use]
    pub fn __attach(mut self, attachment: impl Any + Send + Sync) -> Self {
        self.0.attachment = Some(Arc::new(AssertUnwindSafe(Box::new(attachment))));
        self
    }

    #[doc(hidden)]
    pub fn __attachment<T: Any>(&self) -> Option<&T> {
        self.0.attachment.as_ref()?.0.downcast_ref()
    }

    /// The rule that was broken.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where the offending value is, or where a missing one should be.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// What was expected and what was found, without the path.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path().is_root() {
            write!(f, "{}: ", self.path())?;
        }
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { kind, path, message, .. } = &*self.0;
        let mut error = f.debug_struct("Error");
        error.field("kind", kind).field("path", path).field("message", message).finish()
    }
}

impl std::error::Error for Error {}

impl From<FormatError> for Error {
    #[cold]
    fn from(error: FormatError) -> Self {
        Error::new(ErrorKind::Format, error.to_string())
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// Text from the data, quoted and cut to a length that suits a message.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(80) {
            Some((cut, _)) => write!(f, "{:?}…", &self.0[..cut]),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// The values that were allowed, for a message.
pub(crate) fn one_of<T: fmt::Debug>(values: impl IntoIterator<Item = T>) -> String {
    match &values.into_iter().map(|value| format!("{value:?}")).collect::<Vec<_>>()[..] {
        [] => "nothing".to_owned(),
        [only] => only.clone(),
        all => format!("one of {}", all.join(", ")),
    }
}
