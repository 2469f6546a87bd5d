//! The frames of an event stream.

pub(super) mod v0;
pub(super) mod v1;

use std::borrow::Cow;

use lexicon_macros::Lexicon;
use lexicon_schema::model::Subprotocol;

use crate::data::Object;
use crate::error::model::missing;
use crate::error::{Error, Result};
use crate::options::Mode;
use crate::skim::{Raw, Skimmer};

const MESSAGE: i64 = 1;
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

/// Takes a frame apart. It has a header if its first object has an `op`.
#[inline]
pub fn framed(frame: &[u8], subprotocol: Subprotocol) -> Result<Framed<'_>> {
    let whole = Raw { bytes: frame, is_json: subprotocol == Subprotocol::V1Json };
    let (mut op, mut t, mut tag, mut payload) = (None, None, None, None);
    let mut skimmer = Skimmer::new(whole);
    skimmer.object(|skimmer, key| {
        let value = Some(skimmer.value()?);
        match key {
            b"op" => op = value.and_then(Raw::integer),
            b"t" => t = value.and_then(Raw::text),
            b"$type" => tag = value.and_then(Raw::text),
            b"payload" => payload = value,
            _ => {}
        }
        Ok(())
    })?;
    let rest = skimmer.rest();
    let error = |raw: Raw<'_>| {
        let text = |name| Ok::<_, Error>(raw.field(name)?.and_then(Raw::text).map(Cow::into_owned));
        Ok(Framed::Error(text("error")?.ok_or_else(|| missing("error"))?, text("message")?))
    };
    match (op.filter(|_| !whole.is_json), tag.as_deref()) {
        (Some(MESSAGE), _) => Ok(Framed::Message(t, rest)),
        (Some(ERROR), _) => error(rest),
        (Some(_), _) => Ok(Framed::Other(rest)),
        // This fails, and says where the surplus starts.
        _ if !rest.bytes.is_empty() => {
            whole.read::<Object>(Mode::Tolerant).map(|_| Framed::Other(whole))
        }
        (None, Some("message")) => {
            Ok(Framed::Message(None, payload.ok_or_else(|| missing("payload"))?))
        }
        (None, Some("error")) => error(whole),
        (None, Some(_)) => Ok(Framed::Other(whole)),
        (None, None) => {
            Err(missing(if subprotocol == Subprotocol::V0Cbor { "op" } else { "$type" }))
        }
    }
}
