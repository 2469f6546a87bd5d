//! Frames of version 1: one object, whose `$type` is `message` or `error`.

use lexicon_schema::model::Subprotocol;

use super::{Frame, Framed, MESSAGE, framed, short_form};
use crate::codec::Codec;
use crate::data::{Data, Object};
use crate::error::model::missing;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Mode, ReadOptions};
use crate::skim::Raw;
use crate::wire::ty::Kind;
use crate::wire::validate::first_violation;
use crate::wire::view::View;
use crate::wire::write::{cbor, json};

/// The CBOR of `{"$type": "message", "payload": …}`, up to the payload.
const CBOR_ENVELOPE: &[u8] = b"\xA2\x65$type\x67message\x67payload";

pub(crate) fn decode<M: Codec>(
    nsid: &str,
    subprotocol: Subprotocol,
    frame: &[u8],
    options: ReadOptions,
) -> Result<Frame<M>> {
    options.check_size(frame)?;
    let (op, payload) = match framed(frame, subprotocol)? {
        Framed::Message(_, payload) if M::TYPE.kind != Kind::Union => {
            return payload.read(options).map(Frame::Message);
        }
        Framed::Message(_, payload) => (MESSAGE, payload),
        Framed::Error(error, message) => return Ok(Frame::Error { error, message }),
        Framed::Other(whole) => (0, whole),
    };
    let tag = payload.field("$type")?.and_then(Raw::text).ok_or_else(|| missing("$type"))?;
    if op == MESSAGE && M::NAMES.contains(&&*tag) {
        return payload.read(options).map(Frame::Message);
    }
    let mut payload: Object = payload.read(options)?;
    payload.remove("$type");
    Ok(Frame::Unknown { op, t: Some(short_form(nsid, &tag).to_owned()), payload })
}

pub(crate) fn encode<M: Codec>(
    nsid: &str,
    subprotocol: Subprotocol,
    frame: &Frame<M>,
    mode: Mode,
) -> Result<Vec<u8>> {
    let is_json = subprotocol == Subprotocol::V1Json;
    let in_envelope = |payload: View<'_>| -> Result<Vec<u8>> {
        if is_json {
            let payload = json::write(payload)?;
            return Ok(format!(r#"{{"$type":"message","payload":{payload}}}"#).into_bytes());
        }
        Ok([CBOR_ENVELOPE, &cbor::write(payload)?[..]].concat())
    };
    let as_frame = |object: Object| {
        if is_json { object.to_json().map(Vec::from) } else { object.to_cbor() }
    };
    match frame {
        Frame::Message(payload) => {
            first_violation(payload.view(), mode)?;
            in_envelope(payload.view())
        }
        Frame::Error { error, message } => {
            let mut fields = vec![("$type", "error"), ("error", error.as_str())];
            if let Some(message) = message {
                fields.push(("message", message));
            }
            as_frame(fields.into_iter().map(|(key, text)| (key, Data::from(text))).collect())
        }
        Frame::Unknown { op, t: Some(t), payload } => {
            let tag = if t.starts_with('#') { format!("{nsid}{t}") } else { t.clone() };
            let mut payload = payload.clone();
            payload.insert("$type", tag);
            if *op != MESSAGE {
                return as_frame(payload);
            }
            payload.validate()?;
            in_envelope(crate::wire::Wire::view(&payload))
        }
        Frame::Unknown { t: None, .. } => {
            Err(Error::new(ErrorKind::TypeTag, format!("a frame of {subprotocol} needs a type")))
        }
    }
}
