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
    let message = |payload: View<'_>| -> Result<Vec<u8>> {
        if is_json {
            let payload = json::write(payload)?;
            return Ok(format!(r#"{{"$type":"message","payload":{payload}}}"#).into_bytes());
        }
        Ok([b"\xA2\x65$type\x67message\x67payload", &cbor::write(payload)?[..]].concat())
    };
    let whole =
        |object: Object| if is_json { object.to_json().map(Vec::from) } else { object.to_cbor() };
    match frame {
        Frame::Message(payload) => {
            first_violation(payload.view(), mode).and_then(|()| message(payload.view()))
        }
        Frame::Error { error, message } => {
            let fields = [("$type", "error"), ("error", error)].into_iter();
            let fields = fields.chain(message.as_deref().map(|text| ("message", text)));
            whole(fields.map(|(key, text)| (key, Data::from(text))).collect())
        }
        Frame::Unknown { op, t: Some(t), payload } => {
            let mut payload = payload.clone();
            payload
                .insert("$type", if t.starts_with('#') { format!("{nsid}{t}") } else { t.clone() });
            match *op {
                MESSAGE => {
                    payload.validate().and_then(|()| message(crate::wire::Wire::view(&payload)))
                }
                _ => whole(payload),
            }
        }
        Frame::Unknown { t: None, .. } => {
            Err(Error::new(ErrorKind::TypeTag, format!("a frame of {subprotocol} needs a type")))
        }
    }
}
