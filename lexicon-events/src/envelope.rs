//! The fields that surround a record in a message, and the errors for those that are missing.

use std::borrow::Cow;

use lexicon_types::__private::{Format, Raw};
use lexicon_types::{Error, ErrorKind, Result, Tid};

/// The string in the required field `name`.
#[inline]
pub(crate) fn text<'a>(raw: Option<Raw<'a>>, name: &str) -> Result<Cow<'a, str>> {
    raw.and_then(Raw::text).ok_or_else(|| needed(name, "a string"))
}

/// The valid DID in the required field `name`.
#[inline]
pub(crate) fn did<'a>(raw: Option<Raw<'a>>, name: &str) -> Result<Cow<'a, str>> {
    let did = text(raw, name)?;
    Format::Did.check(&did).map_err(|error| Error::from(error).__under(&[name]))?;
    Ok(did)
}

/// The repository's revision. One that is missing or malformed costs no event.
#[inline]
pub(crate) fn rev(raw: Option<Raw<'_>>) -> Option<Tid> {
    raw?.text()?.parse().ok()
}

/// The error for a field without which the message gives no event.
#[cold]
pub(crate) fn needed(name: &str, expected: &str) -> Error {
    Error::__new(ErrorKind::Missing, &[], format!("the message needs {expected} as its `{name}`"))
}

/// The error for a part without which one operation is an `Invalid` event.
#[cold]
pub(crate) fn not_sent(what: &str) -> Error {
    Error::__new(ErrorKind::Missing, &[], format!("the message has no {what} for this write"))
}
