//! A subscription's messages.

use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_types::__private::{Framed, Raw, Skimmer, framed, position};
use lexicon_types::xrpc::{Direction, Subprotocol, Subscription};
use lexicon_types::{Codec, Data, Object, ReadOptions};

use super::follower::{Contents, follow};
use super::link::Link;
use super::progress::{Position, Shared};
use super::socket::{Endpoint, Socket};
use crate::client::{Client, Error};

impl Client {
    /// Opens a subscription. If the connection is lost later, the stream reconnects with the last
    /// `seq` as its `cursor`; [`Events::resume_by`] names others.
    ///
    /// A cursor names the last message that was seen, so that message is not given again.
    ///
    /// # Errors
    /// If the parameters break the schema, or the first connection cannot be made.
    pub async fn subscribe<M: Subscription>(
        &self,
        params: &M::Params,
    ) -> Result<Events<M>, Error<M::Error>> {
        const {
            let receives = !matches!(M::DIRECTION, Direction::ToServer);
            assert!(receives, "only the client sends on this stream; use `connect`");
        }
        let query = params.to_query_with_defaults().map_err(Error::InvalidRequest)?;
        let link = Link::open(self, Endpoint::of::<M>(self, query)).await.map_err(Error::typed)?;
        let progress = Shared::new(position(params, "cursor"));
        let (shared, options) = (progress.clone(), self.stream_options());
        let read = move |socket: &Socket, frame: &[u8]| read::<M>(socket, frame, &shared, options);
        let params = params.to_object().unwrap_or_default();
        Ok(Events {
            items: follow(link, progress.clone(), read),
            progress,
            params,
            method: PhantomData,
        })
    }
}

fn read<M: Subscription>(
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
    let items = Vec::from_iter(socket.message::<M>(frame, options));
    // Text where the schema has a number is the frame's fault, and must not become the cursor.
    let is_sound = matches!(items[..], [Ok(_)])
        || progress.lock().cursor.as_ref().is_some_and(|at| at.as_str().is_some());
    let position =
        position.filter(|at| is_sound || !matches!(at, Position::Other(Data::String(_))));
    let is_outdated = position.is_none()
        && field("name")?.and_then(Raw::text).as_deref() == Some("OutdatedCursor");
    Ok(Contents { position, is_outdated, items })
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

/// The messages of a subscription, from [`Client::subscribe`].
///
/// Frames of unknown types, and messages that come again, are passed over. A frame whose message breaks
/// the schema is an [`Error::InvalidResponse`], whose [`failure`](Error::failure) has the frame, and the
/// stream goes on. Any other error is the last item. The stream also ends if the service closes it
/// with the normal code, unless [`Backoff::reconnect_on_close`](super::Backoff::reconnect_on_close) is set.
#[must_use]
pub struct Events<M: Subscription> {
    items: BoxStream<'static, Result<M::Message, Error>>,
    progress: Shared,
    params: Object,
    method: PhantomData<fn() -> M>,
}

impl<M: Subscription> Events<M> {
    /// The next message, or `None` at the end. No message is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<M::Message, Error<M::Error>>> {
        StreamExt::next(self).await
    }

    /// Takes a message's position from another `field` than `seq`, a string or an integer, and
    /// reconnects with it as the parameter `param`. Call it before the first message.
    pub fn resume_by(self, field: &str, param: &str) -> Self {
        let mut progress = self.progress.lock();
        (progress.field, progress.param) = (field.to_owned(), param.to_owned());
        progress.cursor = self.params.get(param).cloned();
        drop(progress);
        self
    }

    /// Where to resume: the position of the last frame that was given or passed over, or at first the
    /// one that you gave.
    pub fn cursor(&self) -> Option<Data> {
        self.progress.lock().cursor.clone()
    }

    /// How many times messages may have been missed: the stream had no cursor when it reconnected, or
    /// the service said `OutdatedCursor`. Each is also logged with `tracing`.
    pub fn gaps(&self) -> u64 {
        self.progress.lock().gaps
    }
}

impl<M: Subscription> Stream for Events<M> {
    type Item = Result<M::Message, Error<M::Error>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.items.poll_next_unpin(cx).map_err(Error::typed)
    }
}

impl<M: Subscription> fmt::Debug for Events<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Events").field(&M::NSID).finish()
    }
}
