//! The fields that surround a record in a message, and the errors for those that are missing.

use std::borrow::Cow;

use lexicon_types::__private::{Format, Raw};
use lexicon_types::{Error, ErrorKind, Result, Tid};

/// A string that the events cannot do without.
#[inline]
pub(crate) fn text<'a>(raw: Option<Raw<'a>>, name: &str) -> Result<Cow<'a, str>> {
    raw.and_then(Raw::text).ok_or_else(|| needed(name, "a string"))
}

#[inline]
pub(crate) fn did<'a>(raw: Option<Raw<'a>>, name: &str) -> Result<Cow<'a, str>> {
    let did = text(raw, name)?;
    Format::Did.check(&did).map_err(|error| Error::from(error).__under(&[name]))?;
    Ok(did)
}

#[inline]
pub(crate) fn rev(raw: Option<Raw<'_>>) -> Option<Tid> {
    raw?.text()?.parse().ok()
}

#[cold]
pub(crate) fn needed(name: &str, expected: &str) -> Error {
    Error::__new(ErrorKind::Missing, &[], format!("the message needs {expected} as its `{name}`"))
}

#[cold]
pub(crate) fn not_sent(what: &str) -> Error {
    Error::__new(ErrorKind::Missing, &[], format!("the message has no {what} for this write"))
}
