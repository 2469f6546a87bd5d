//! Faulty input that tolerant reading has kept.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::error::{Error, Segment};

/// A part of the input that could not be read, kept by [`Mode::Tolerant`](crate::Mode::Tolerant).
///
/// A value that contains one fails validation, and so cannot be written, until the `Malformed` is removed.
///
/// ```
/// use lexicon_types::{Codec, Data, ErrorKind, Mode};
///
/// let data = Data::from_json_with(r#"{"lat": 51.50, "name": "Greenwich"}"#, Mode::Tolerant)?;
/// let lat = data.get("lat").and_then(Data::as_malformed).unwrap();
/// assert_eq!((lat.source(), lat.error().kind()), (&b"51.50"[..], ErrorKind::DataModel));
/// assert_eq!(data.to_json().unwrap_err().path(), "/lat");
/// # Ok::<(), lexicon_types::Error>(())
/// ```
#[derive(Clone)]
pub struct Malformed(Box<Parts>);

#[derive(Clone)]
struct Parts {
    source: SourceBytes,
    error: Error,
    placement: Placement,
}

/// The bytes that a value was read from.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SourceBytes {
    Json(Box<[u8]>),
    Cbor(Box<[u8]>),
}

/// Where a [`Malformed`] is stored, compared with where the input had the value.
#[derive(Clone)]
pub(crate) enum Placement {
    /// The `Malformed` is stored where the input had the value.
    InPlace,
    /// As `InPlace`, but the input had the key several times. The source is an array of all the values.
    Repeated,
    /// The `Malformed` is stored in an object's `extra`. The value belongs at this path from that object.
    SetAside(Box<[Segment]>),
}

impl Malformed {
    pub(crate) fn new(source: SourceBytes, error: Error, placement: Placement) -> Self {
        Malformed(Box::new(Parts { source, error, placement }))
    }

    /// The value as it came: JSON in UTF-8 if the input was JSON, and otherwise CBOR. For a key
    /// that came twice it is an array of the values, and for a field that was missing it is empty.
    pub fn source(&self) -> &[u8] {
        let (SourceBytes::Json(bytes) | SourceBytes::Cbor(bytes)) = &self.0.source;
        bytes
    }

    /// What is wrong with it. The path starts at the value; [`violations`](crate::Codec::violations)
    /// gives the whole one.
    pub fn error(&self) -> &Error {
        &self.0.error
    }

    pub(crate) fn source_bytes(&self) -> &SourceBytes {
        &self.0.source
    }

    pub(crate) fn is_repeated(&self) -> bool {
        matches!(self.0.placement, Placement::Repeated)
    }

    /// For a value that was set aside, the path that it had from the object that now stores it.
    pub(crate) fn original_path(&self) -> Option<&[Segment]> {
        if let Placement::SetAside(path) = &self.0.placement { Some(path) } else { None }
    }

    /// The error with its path from the object that stores this fault under `key`.
    pub(crate) fn error_under(&self, key: &str) -> Error {
        match self.original_path() {
            Some(path) => self.error().clone().within(path.iter().cloned()),
            None => self.error().clone().in_field(key),
        }
    }

    /// The parts that `Eq` and `Ord` compare.
    fn identity(&self) -> (&SourceBytes, u8, bool, String) {
        let error = self.error_under("");
        (self.source_bytes(), error.kind() as u8, self.original_path().is_some(), error.to_string())
    }
}

impl fmt::Debug for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut malformed = f.debug_struct("Malformed");
        match self.source_bytes() {
            SourceBytes::Json(text) => malformed.field("source", &String::from_utf8_lossy(text)),
            SourceBytes::Cbor(bytes) => malformed.field("source", &format_args!("{bytes:02x?}")),
        };
        malformed.field("error", self.error()).finish()
    }
}

impl PartialEq for Malformed {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Malformed {}

impl PartialOrd for Malformed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Malformed {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Hash for Malformed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.source_bytes().hash(state);
    }
}
