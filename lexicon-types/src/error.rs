//! What went wrong with a value, and where in it.

use std::fmt::{self, Write};

use lexicon_schema::FormatError;

/// The result of reading, writing or validating.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Data that cannot be read, or a value that breaks its schema.
///
/// It displays as its path and its message: `/tags/1: expected at most 64 graphemes, found 65`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Parts>);

#[derive(Clone, PartialEq, Eq)]
struct Parts {
    kind: ErrorKind,
    path: Path,
    message: String,
}

/// The rule that an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not JSON, DAG-CBOR or a query string.
    Syntax,
    /// The input is not Unicode text.
    Encoding,
    /// The input has more bytes than [`ReadOptions`](crate::ReadOptions) allow.
    TooLarge,
    /// The input has more levels than [`ReadOptions`](crate::ReadOptions) allow.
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
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Parts { kind, path: Path(Vec::new()), message: message.into() }))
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
        self.0.path.0.push(outer);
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
        if !self.0.path.0.is_empty() {
            write!(f, "{}: ", self.path())?;
        }
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { kind, path, message } = &*self.0;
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

/// A place in a value. It displays, and compares with a string, as a JSON Pointer in wire names:
/// `/embed/images/0/alt`. The value as a whole is the empty string.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Path(
    /// Innermost first.
    Vec<Segment>,
);

/// One step of a [`Path`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Segment {
    /// An object's field.
    Field(String),
    /// An array's item.
    Index(usize),
}

impl Path {
    /// The steps, from the outside in.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &Segment> + ExactSizeIterator {
        self.0.iter().rev()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pointer = String::new();
        for segment in self.segments() {
            match segment {
                Segment::Field(name) => {
                    write!(pointer, "/{}", lexicon_schema::__private::escape_pointer(name))?;
                }
                Segment::Index(index) => write!(pointer, "/{index}")?,
            }
        }
        f.pad(&pointer)
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

impl PartialEq<str> for Path {
    fn eq(&self, pointer: &str) -> bool {
        let text = self.to_string();
        text == pointer
    }
}

impl PartialEq<&str> for Path {
    fn eq(&self, pointer: &&str) -> bool {
        self == *pointer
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
