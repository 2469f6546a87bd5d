//! Reading one frame of a subscription: its message, and its position in the stream.

use lexicon_types::__private::{Framed, Raw, Skimmer, framed};
use lexicon_types::xrpc::{Subprotocol, Subscription};
use lexicon_types::{Data, ReadOptions};

use super::progress::{Position, Shared};
use super::socket::Socket;
use crate::client::Error;

/// What was read from a frame.
pub(super) struct Contents<T> {
    pub position: Option<Position>,
    /// The message, or why it cannot be read. A frame of an unknown type has neither.
    pub item: Option<Result<T, Error>>,
    /// Whether the frame says that the cursor was too old to resume from.
    pub is_outdated: bool,
}

pub(super) fn read<M: Subscription>(
    socket: &Socket,
    frame: &[u8],
    progress: &Shared,
    options: ReadOptions,
) -> Result<Contents<M::Message>, Error> {
    let frame = without_stray_bytes(frame);
    let payload = socket.payload(frame)?;
    let field = |name: &str| payload.field(name).map_err(|error| socket.bad(frame, error));
    let position = {
        let name = &progress.lock().field;
        field(name)?.and_then(|raw| match raw.integer() {
            Some(seq) if name == "seq" => Some(Position::Seq(seq)),
            Some(other) => Some(Position::Other(other.into())),
            None => Some(Position::Other(raw.text()?.into_owned().into())),
        })
    };
    let item = socket.message::<M>(frame, options);
    // Text where the schema has a number is the frame's fault, and must not become the cursor.
    let is_sound = matches!(item, Some(Ok(_)))
        || progress.lock().cursor.as_ref().is_some_and(|at| at.as_str().is_some());
    let position =
        position.filter(|at| is_sound || !matches!(at, Position::Other(Data::String(_))));
    let is_outdated = position.is_none()
        && field("name")?.and_then(Raw::text).as_deref() == Some("OutdatedCursor");
    Ok(Contents { position, is_outdated, item })
}

/// rsky's relay sends a stray byte after its `OutdatedCursor`, so a notice ends where its payload does.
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
