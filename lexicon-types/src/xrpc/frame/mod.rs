//! The frames of an event stream.
//!
//! `v0.rs` and `v1.rs` read and write whole frames in the two layouts. [`framed`] takes either apart
//! without decoding its payload, for a reader that may not want the message.

pub(super) mod v0;
pub(super) mod v1;

use std::borrow::Cow;

use lexicon_macros::Lexicon;
use lexicon_schema::model::Subprotocol;

use crate::data::Object;
use crate::error::Result;
use crate::error::model::missing;
use crate::options::Mode;
use crate::skim::{Raw, Skimmer};

/// The header's `op` for a message.
const MESSAGE: i64 = 1;
/// The header's `op` for an error.
const ERROR: i64 = -1;

/// One WebSocket message of a subscription.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Frame<M> {
    /// A message of a type that the schema lists.
    Message(M),
    /// An error, after which the stream closes.
    Error {
        /// Its name, such as `FutureCursor`.
        error: String,
        /// Its description.
        message: Option<String>,
    },
    /// A frame whose `op` or type is not known. A client passes over these.
    Unknown {
        /// The header's `op`. With no header, it is 1 for a message and 0 for anything else.
        op: i64,
        /// The header's `t`, or with no header the `$type`.
        t: Option<String>,
        /// The payload.
        payload: Object,
    },
}

#[derive(Lexicon)]
struct ErrorPayload {
    error: String,
    message: Option<String>,
}

/// A `$type` as a header writes it: only the fragment, if it belongs to the subscription's own
/// document.
fn short_form<'a>(nsid: &str, tag: &'a str) -> &'a str {
    tag.strip_prefix(nsid).filter(|fragment| fragment.starts_with('#')).unwrap_or(tag)
}

/// A frame whose payload has not been read.
pub enum Framed<'a> {
    /// A message, with its type if a header names that.
    Message(Option<Cow<'a, str>>, Raw<'a>),
    /// An error's name and description.
    Error(String, Option<String>),
    /// A kind of frame that is not known.
    Other(Raw<'a>),
}

/// Whether a frame starts with a header of version 0.
pub(super) fn has_header(frame: &[u8]) -> bool {
    let first = Skimmer::new(Raw { bytes: frame, is_json: false }).value();
    first.is_ok_and(|first| {
        first.bytes.len() < frame.len() && first.field("op").is_ok_and(|op| op.is_some())
    })
}

/// Takes a frame of either version apart. A CBOR frame is of version 0 if its first object has an `op`.
#[inline]
pub fn framed(frame: &[u8], subprotocol: Subprotocol) -> Result<Framed<'_>> {
    let whole = Raw { bytes: frame, is_json: subprotocol == Subprotocol::V1Json };
    // The keys of a header of version 0.
    let mut op = None;
    let mut t = None;
    // The keys of a frame of version 1.
    let mut tag = None;
    let mut payload = None;
    let mut skimmer = Skimmer::new(whole);
    skimmer.object(|skimmer, key| {
        let value = skimmer.value()?;
        match key {
            b"op" if !whole.is_json => op = value.integer(),
            b"t" => t = value.text(),
            b"$type" => tag = value.text(),
            b"payload" => payload = Some(value),
            _ => {}
        }
        Ok(())
    })?;
    let rest = skimmer.rest();
    match op {
        Some(MESSAGE) => return Ok(Framed::Message(t, rest)),
        Some(ERROR) => return error_frame(rest),
        Some(_) => return Ok(Framed::Other(rest)),
        None => {}
    }
    if !rest.bytes.is_empty() {
        // A frame of version 1 is one object. The full reader fails, and says where the surplus starts.
        whole.read::<Object>(Mode::Tolerant)?;
        return Ok(Framed::Other(whole));
    }
    match tag.as_deref() {
        Some("message") => Ok(Framed::Message(None, payload.ok_or_else(|| missing("payload"))?)),
        Some("error") => error_frame(whole),
        Some(_) => Ok(Framed::Other(whole)),
        None if subprotocol == Subprotocol::V0Cbor => Err(missing("op")),
        None => Err(missing("$type")),
    }
}

/// Reads an error's name and description from `object`.
fn error_frame(object: Raw<'_>) -> Result<Framed<'_>> {
    let error = object.field("error")?.and_then(Raw::text).ok_or_else(|| missing("error"))?;
    let message = object.field("message")?.and_then(Raw::text);
    Ok(Framed::Error(error.into_owned(), message.map(Cow::into_owned)))
}
