//! The one function that checks each limit.

use lexicon_schema::__private::{accepts, graphemes_above, graphemes_below, same_float};

use crate::data::Blob;
use crate::error::model::not_in_enum;
use crate::error::{Error, ErrorKind, Quoted, Result, one_of};
use crate::limit::Limit;
use crate::wire::view::View;

impl Limit {
    /// Checks one level of a value. A limit that is about another type, or another level, passes.
    #[inline(always)]
    pub(crate) fn check(&self, view: View<'_>) -> Result<()> {
        match (*self, view) {
            (Limit::MinLength(_) | Limit::MaxLength(_), View::Str(text)) => {
                self.check_length(text.len(), "byte")
            }
            (Limit::MinLength(_) | Limit::MaxLength(_), View::Bytes(bytes)) => {
                self.check_length(bytes.len(), "byte")
            }
            (Limit::MinLength(_) | Limit::MaxLength(_), View::List(_, len)) => {
                self.check_length(len, "item")
            }
            (Limit::MinGraphemes(min), View::Str(text)) => graphemes_below(text, min)
                .map_or(Ok(()), |n| Err(count(ErrorKind::Graphemes, "least", min, "grapheme", n))),
            (Limit::MaxGraphemes(max), View::Str(text)) => graphemes_above(text, max)
                .map_or(Ok(()), |n| Err(count(ErrorKind::Graphemes, "most", max, "grapheme", n))),
            (Limit::Minimum(min), View::Int(value)) if value < min => {
                Err(Error::expected(ErrorKind::Range, format_args!("at least {min}"), value))
            }
            (Limit::Maximum(max), View::Int(value)) if value > max => {
                Err(Error::expected(ErrorKind::Range, format_args!("at most {max}"), value))
            }
            (Limit::FloatMinimum(min), View::Float(value)) if value < min || value.is_nan() => {
                Err(Error::expected(ErrorKind::Range, format_args!("at least {min}"), value))
            }
            (Limit::FloatMaximum(max), View::Float(value)) if value > max || value.is_nan() => {
                Err(Error::expected(ErrorKind::Range, format_args!("at most {max}"), value))
            }
            (Limit::Floats(values), View::Float(value)) => check_floats(values, value),
            (Limit::MaxSize(max), View::Blob(blob)) => match blob.size() {
                Some(size) if size > max => {
                    Err(count(ErrorKind::BlobSize, "most", max, "byte", size))
                }
                _ => Ok(()),
            },
            (Limit::Accept(patterns), View::Blob(blob)) => check_accept(patterns, blob),
            (Limit::Const(constant), view) => check_const(constant.view(), view),
            (Limit::Format(format), View::Str(text)) => Ok(format.check(text)?),
            (Limit::Strings(values), View::Str(text)) if !values.contains(&text) => {
                Err(not_in_enum(values, Quoted(text)))
            }
            (Limit::Integers(values), View::Int(value)) if !values.contains(&value) => {
                Err(not_in_enum(values, value))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn check_length(&self, len: usize, unit: &str) -> Result<()> {
        let len = len as u64;
        match *self {
            Limit::MinLength(min) if len < min => {
                Err(count(ErrorKind::Length, "least", min, unit, len))
            }
            Limit::MaxLength(max) if len > max => {
                Err(count(ErrorKind::Length, "most", max, unit, len))
            }
            _ => Ok(()),
        }
    }
}

/// An error such as "expected at most 3 items, found 5". `end` is `least` or `most`.
#[cold]
fn count(kind: ErrorKind, end: &str, limit: u64, unit: &str, found: u64) -> Error {
    let plural = if limit == 1 { "" } else { "s" };
    Error::expected(kind, format_args!("at {end} {limit} {unit}{plural}"), found)
}

pub(crate) fn check_accept(patterns: &[impl AsRef<str>], blob: &Blob) -> Result<()> {
    let mime_type = blob.mime_type();
    let patterns = patterns.iter().map(AsRef::as_ref);
    if patterns.clone().any(|pattern| accepts(pattern, mime_type)) {
        return Ok(());
    }
    let expected = format!("a MIME type that matches {}", one_of(patterns));
    Err(Error::expected(ErrorKind::MimeType, expected, Quoted(mime_type)))
}

pub(crate) fn check_floats(values: &[f64], value: f64) -> Result<()> {
    let is_listed = values.iter().any(|&other| same_float(other, value));
    if is_listed { Ok(()) } else { Err(not_in_enum(values, value)) }
}

pub(crate) fn check_const(constant: View<'_>, view: View<'_>) -> Result<()> {
    let kind = ErrorKind::Const;
    match (constant, view) {
        (View::Bool(a), View::Bool(b)) if a != b => Err(Error::expected(kind, a, b)),
        (View::Int(a), View::Int(b)) if a != b => Err(Error::expected(kind, a, b)),
        (View::Float(a), View::Float(b)) if !same_float(a, b) => Err(Error::expected(kind, a, b)),
        (View::Str(a), View::Str(b)) if a != b => Err(Error::expected(kind, Quoted(a), Quoted(b))),
        _ => Ok(()),
    }
}
