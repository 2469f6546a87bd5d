//! Reading one frame of a subscription: its message, and its position in the stream.

use lexicon_types::__private::{Framed, Raw, Skimmer, framed, position};
use lexicon_types::xrpc::{Subprotocol, Subscription};
use lexicon_types::{Codec, Data, ReadOptions};

use super::progress::{FramePosition, SharedProgress};
use super::socket::Socket;
use crate::client::Error;

/// What was read from a frame.
pub(super) struct FrameContents<T> {
    pub position: Option<FramePosition>,
    /// The message, or why it cannot be read. A frame of an unknown type has neither.
    pub item: Option<Result<T, Error>>,
    /// Whether the frame says that the cursor was too old to resume from.
    pub is_outdated: bool,
}

/// Reads a frame. An error, such as that of an error frame, ends the connection.
pub(super) fn read<M: Subscription>(
    socket: &Socket,
    frame: &[u8],
    progress: &SharedProgress,
    options: ReadOptions,
) -> Result<FrameContents<M::Message>, Error> {
    let mut item = socket.message::<M>(frame, options);
    if let Some(Ok(message)) = &item {
        if let Some(seq) = seq_of(message, progress) {
            return Ok(FrameContents {
                position: Some(FramePosition::Seq(seq)),
                item,
                is_outdated: false,
            });
        }
    }

    // Any other frame is searched for its position, which a bad or unknown message may have too.
    let trimmed = without_stray_bytes(frame);
    if trimmed.len() < frame.len() {
        item = socket.message::<M>(trimmed, options);
    }
    let payload = socket.payload(trimmed)?;
    let field =
        |name: &str| payload.field(name).map_err(|error| socket.invalid_frame(trimmed, error));
    let progress = progress.lock();
    let mut position = field(&progress.field)?.and_then(|raw| position_in(raw, &progress.field));

    // Text where the schema has a number is the frame's fault, and must not become the cursor.
    let has_text_cursor = progress.cursor.as_ref().is_some_and(|cursor| cursor.as_str().is_some());
    let may_be_text = has_text_cursor || matches!(item, Some(Ok(_)));
    if !may_be_text && matches!(position, Some(FramePosition::Other(Data::String(_)))) {
        position = None;
    }
    let is_outdated = position.is_none()
        && field("name")?.and_then(Raw::text).as_deref() == Some("OutdatedCursor");
    Ok(FrameContents { position, item, is_outdated })
}

/// The `seq` of a decoded message, if the stream resumes by that field.
fn seq_of(message: &impl Codec, progress: &SharedProgress) -> Option<i64> {
    if progress.lock().field != "seq" {
        return None;
    }
    // A 0 may be the default of a field that the frame does not have.
    position(message, "seq")?.as_i64().filter(|&seq| seq != 0)
}

/// The position that the value of a field stands for, if it is an integer or a string.
fn position_in(value: Raw<'_>, field: &str) -> Option<FramePosition> {
    match value.integer() {
        Some(seq) if field == "seq" => Some(FramePosition::Seq(seq)),
        Some(other) => Some(FramePosition::Other(other.into())),
        None => Some(FramePosition::Other(value.text()?.into_owned().into())),
    }
}

/// rsky's relay sends a stray byte after its `OutdatedCursor`, so a notice ends where its payload
/// does.
fn without_stray_bytes(frame: &[u8]) -> &[u8] {
    let payload = match framed(frame, Subprotocol::V0Cbor) {
        Ok(Framed::Message(Some(kind), payload)) if kind == "#info" => payload,
        _ => return frame,
    };
    let mut skimmer = Skimmer::new(payload);
    match skimmer.value() {
        Ok(_) => &frame[..frame.len() - skimmer.rest().bytes.len()],
        Err(_) => frame,
    }
}
