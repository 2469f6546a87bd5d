//! From a frame to its items, also when the frame is too large or is broken.

use std::collections::VecDeque;
use std::time::SystemTime;

use lexicon_events::{Batch, Decoder, Event};
use lexicon_types::__private::Raw;
use lexicon_types::{Codec, ErrorKind};

use super::source::RecordSource;
use crate::client::Error;
use crate::client::stream::cutter::TAIL;
use crate::client::stream::socket::Socket;

pub(super) type EventResult<R> = Result<Event<R>, Error>;

pub(super) struct DecodedMessage<R> {
    /// The message's cursor, or for Tap its id.
    pub position: Option<i64>,
    pub time: Option<SystemTime>,
    pub is_live: Option<bool>,
    /// The events, or an error that costs only this message.
    pub items: VecDeque<EventResult<R>>,
}

impl<R> DecodedMessage<R> {
    fn of(batch: Batch<R>) -> Self {
        DecodedMessage {
            position: batch.cursor(),
            time: batch.time(),
            is_live: batch.is_live(),
            items: batch.map(Ok).collect(),
        }
    }

    pub fn unreadable(position: Option<i64>, error: Error) -> Self {
        DecodedMessage { position, time: None, is_live: None, items: VecDeque::from([Err(error)]) }
    }

    pub fn is_unreadable(&self) -> bool {
        matches!(self.items.front(), Some(Err(_)))
    }
}

/// Reads a frame. The error is that of an error frame, which ends the connection.
pub(super) fn read<R: Codec>(
    source: RecordSource,
    decoder: &Decoder<R>,
    socket: &Socket,
    frame: &[u8],
) -> Result<DecodedMessage<R>, Error> {
    if frame.len() > socket.max_bytes {
        return Ok(read_cut(source, decoder, socket, frame));
    }
    match decode(source, decoder, frame) {
        Ok(batch) => Ok(DecodedMessage::of(batch)),
        Err(lexicon_events::Error::Malformed { error, cursor, .. }) => {
            let position = cursor.or_else(|| leading_id(source, frame));
            Ok(DecodedMessage::unreadable(position, socket.invalid_frame(frame, error)))
        }
        Err(lexicon_events::Error::Refused { name, message, .. }) => {
            Err(socket.refusal(frame, name, message))
        }
        Err(other) => Err(Error::permanent(other)),
    }
}

fn decode<R: Codec>(
    source: RecordSource,
    decoder: &Decoder<R>,
    frame: &[u8],
) -> Result<Batch<R>, lexicon_events::Error> {
    match source {
        RecordSource::Jetstream | RecordSource::JetstreamV1 => decoder.jetstream(frame),
        RecordSource::Firehose => decoder.firehose(frame),
        RecordSource::Tap => decoder.tap(frame),
    }
}

/// Reads a message whose middle has been cut out. In JSON the middle is the record, and the envelope
/// around it still says which record that was.
fn read_cut<R: Codec>(
    source: RecordSource,
    decoder: &Decoder<R>,
    socket: &Socket,
    cut: &[u8],
) -> DecodedMessage<R> {
    let limit = socket.max_bytes;
    let envelope = without_record(source, cut, limit);
    let Some(batch) = envelope.and_then(|envelope| decode(source, decoder, &envelope).ok()) else {
        let error = socket.invalid_frame(&cut[..limit], too_large(limit));
        return DecodedMessage::unreadable(leading_id(source, cut), error);
    };
    let mut message = DecodedMessage::of(batch);
    for item in &mut message.items {
        if let Ok(Event::Invalid { error, bytes, .. }) = item {
            *error = too_large(limit);
            bytes.clear();
        }
    }
    message
}

/// The JSON of a cut message, with `null` for its record. For example,
/// `{"did":"…","record":{"text":"aaaa"},"cid":"…"}` becomes `{"did":"…","record":null,"cid":"…"}`,
/// whatever has been cut out of the text.
fn without_record(source: RecordSource, cut: &[u8], limit: usize) -> Option<Vec<u8>> {
    const RECORD_START: &[u8] = br#""record":{"#;
    // No field after the record can contain these bytes, so their last occurrence ends the record.
    const RECORD_END: &[u8] = br#"},""#;

    // Tap calls the whole operation a `record` too.
    let earlier_matches = match source {
        RecordSource::Jetstream | RecordSource::JetstreamV1 => 0,
        RecordSource::Tap => 1,
        RecordSource::Firehose => return None,
    };
    let windows = cut[..limit].windows(RECORD_START.len()).enumerate();
    let (key, _) = windows.filter(|(_, window)| *window == RECORD_START).nth(earlier_matches)?;
    let head = &cut[..key + RECORD_START.len() - 1];
    let tail = &cut[cut.len().saturating_sub(TAIL).max(head.len())..];
    let end = tail.windows(RECORD_END.len()).rposition(|window| window == RECORD_END)?;
    Some([head, b"null", &tail[end + 1..]].concat())
}

/// The id of a message from Tap. It is the first field, so it can be read from a message that is
/// broken further on. Without the id the message could not be acknowledged, and Tap would send it
/// for ever.
fn leading_id(source: RecordSource, frame: &[u8]) -> Option<i64> {
    if source != RecordSource::Tap {
        return None;
    }
    let mut id = None;
    let _ = Raw { bytes: frame, is_json: true }.each_field(|skimmer, key| {
        let value = skimmer.value()?;
        // A number at the very end may have lost digits.
        if key == b"id" && !skimmer.rest().bytes.is_empty() {
            id = value.integer();
        }
        Ok(())
    });
    id
}

pub(super) fn too_large(limit: usize) -> lexicon_types::Error {
    let why = format!(
        "the message is past the limit of {limit} bytes, and was skipped; \
         `Client::max_response_bytes` raises the limit"
    );
    lexicon_types::Error::__new(ErrorKind::TooLarge, &[], why)
}
