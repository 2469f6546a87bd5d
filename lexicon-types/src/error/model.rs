//! The errors that both reading and validating give.

use super::{Error, ErrorKind, Quoted, Result, one_of};

/// Refuses a `$type` that ends in `#main`, which would let a known variant pass unchecked as an unknown one.
pub(crate) fn check_unknown_tag(tag: &str) -> Result<()> {
    match tag.strip_suffix("#main") {
        Some(nsid) => Err(bad_tag(format_args!("{}, without `#main`", Quoted(nsid)), Quoted(tag))),
        None => Ok(()),
    }
}

#[cold]
pub(crate) fn bad_tag(expected: impl std::fmt::Display, found: impl std::fmt::Display) -> Error {
    Error::expected(ErrorKind::TypeTag, expected, found).in_field("$type")
}

#[cold]
pub(crate) fn malformed_tag() -> Error {
    Error::new(ErrorKind::TypeTag, "expected a string that is not empty").in_field("$type")
}

#[cold]
pub(crate) fn reserved_key(key: &str) -> Error {
    Error::new(ErrorKind::DataModel, format!("an object cannot have the reserved key `{key}`"))
}

#[cold]
pub(crate) fn overflow() -> Error {
    Error::expected(ErrorKind::Range, "an integer of 64 bits with a sign", "one beyond that")
}

#[cold]
pub(crate) fn not_in_enum<T: std::fmt::Debug>(
    values: impl IntoIterator<Item = T>,
    found: impl std::fmt::Display,
) -> Error {
    Error::expected(ErrorKind::Enum, one_of(values), found)
}

#[cold]
pub(crate) fn duplicate(key: &str) -> Error {
    Error::new(ErrorKind::DuplicateKey, "this key comes twice").in_field(key)
}

#[cold]
pub(crate) fn missing(name: &str) -> Error {
    Error::new(ErrorKind::Missing, "expected a value, but this required field is missing")
        .in_field(name)
}

#[cold]
pub(crate) fn blob_tag() -> Error {
    let message = "an object cannot have the `$type` of a blob; use `Data::Blob`";
    Error::new(ErrorKind::DataModel, message)
}
