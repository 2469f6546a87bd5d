//! Frames of version 0: a header and a payload, back to back.

use lexicon_macros::Lexicon;

use super::{ERROR, ErrorPayload, Frame, MESSAGE, short_form};
use crate::codec::Codec;
use crate::error::model::missing;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Mode, ReadOptions};
use crate::reader::{cbor_tape, first_cbor_tape};
use crate::tape::{Tape, Token};
use crate::wire::ty::Kind;
use crate::wire::validate::first_violation;
use crate::wire::view::Plain;
use crate::wire::write::cbor;
use crate::wire::{self, Wire};

#[derive(Lexicon)]
struct Header {
    op: i64,
    t: Option<String>,
}

pub(crate) fn decode<M: Wire>(nsid: &str, frame: &[u8], options: &ReadOptions) -> Result<Frame<M>> {
    let in_header = |error: Error| Error::new(error.kind(), format!("bad frame header: {error}"));
    options.check_size(frame)?;
    let (mut header, payload) =
        first_cbor_tape(frame, &options.mode(Mode::Lenient)).map_err(in_header)?;
    let Header { op, t } = wire::decode(&mut header).map_err(in_header)?;
    let mut payload = cbor_tape(payload, options)?;
    match (op, &t) {
        (ERROR, _) => {
            payload.options.mode = Mode::Lenient;
            let ErrorPayload { error, message } = wire::decode(&mut payload)?;
            return Ok(Frame::Error { error, message });
        }
        (MESSAGE, _) if M::TYPE.kind != Kind::Union => {
            return wire::decode(&mut payload).map(Frame::Message);
        }
        (MESSAGE, None) => return Err(in_header(missing("t"))),
        (MESSAGE, Some(t)) => {
            let named = |tag: &&&str| *tag == t || short_form(nsid, tag) == t;
            if let Some(tag) = M::NAMES.iter().find(named) {
                set_tag(&mut payload, tag);
                return wire::decode(&mut payload).map(Frame::Message);
            }
        }
        _ => {}
    }
    Ok(Frame::Unknown { op, t, payload: wire::decode(&mut payload)? })
}

/// Gives the payload the `$type` that the header names. A `$type` that the payload already has is
/// replaced, unless its value is an array or a map with contents.
fn set_tag<'a>(payload: &mut Tape<'a>, tag: &'a str) {
    let own = payload.root().entries().find(|&(key, _)| key == "$type").map(|(_, value)| value);
    match (own, &payload.tokens[0]) {
        (Some(value), _) if payload.tokens[value].span() == 1 => {
            payload.tokens[value] = Token::Str(tag)
        }
        (None, &Token::Map { len, .. }) => {
            payload.tokens.extend([Token::Str("$type"), Token::Str(tag)]);
            payload.close_map(0, len + 1);
        }
        _ => {}
    }
}

pub(crate) fn encode<M: Codec>(nsid: &str, frame: &Frame<M>, mode: Mode) -> Result<Vec<u8>> {
    let join = |op, t: Option<&str>, payload: Plain<'_>| {
        let header = cbor::write(Header { op, t: t.map(str::to_owned) }.view())?;
        cbor::write_after(header, payload)
    };
    match frame {
        Frame::Message(message) => {
            first_violation(message.view(), mode)?;
            message.view().with_plain(&mut |plain| {
                let Plain::Map(payload) = plain else {
                    return Err(Error::new(ErrorKind::Type, "a message must be an object"));
                };
                let (tag, payload) = payload.split_tag();
                join(MESSAGE, tag.map(|tag| short_form(nsid, tag)), Plain::Map(payload))
            })?
        }
        Frame::Error { error, message } => {
            let payload = ErrorPayload { error: error.clone(), message: message.clone() };
            join(ERROR, None, payload.view().plain())
        }
        Frame::Unknown { op, t, payload } => {
            payload.validate()?;
            join(*op, t.as_deref(), payload.view().plain())
        }
    }
}
