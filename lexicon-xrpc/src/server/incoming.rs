//! What a client sends on a stream: Flexicon's `ws-pub` and `ws-pubsub`.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::extract::ws::Message;
use futures_util::stream::{self, BoxStream};
use futures_util::{Stream, StreamExt};
use lexicon_types::xrpc::{Direction, Frame, Subprotocol, Subscription};
use lexicon_types::{Codec, Mode};
use tokio::sync::mpsc;

use super::{Error, log_tolerated};

type MessageResult<M> = Result<<M as Subscription>::Message, Error>;

/// A client's messages, each checked against the schema. They start once the handler has returned
/// its [`Messages`](super::Messages), and end when the client leaves. Where only the server sends,
/// there are none.
///
/// Needs the feature `subscribe`.
#[must_use]
pub struct Incoming<M: Subscription>(BoxStream<'static, MessageResult<M>>);

impl<M: Subscription> Incoming<M> {
    /// These messages, for calling a handler directly.
    pub fn new(stream: impl Stream<Item = Result<M::Message, Error>> + Send + 'static) -> Self {
        Incoming(stream.boxed())
    }

    /// The next message, or `None` at the end. One that breaks the schema is an `InvalidRequest`.
    pub async fn next(&mut self) -> Option<Result<M::Message, Error>> {
        self.0.next().await
    }
}

impl<M: Subscription> Stream for Incoming<M> {
    type Item = Result<M::Message, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(cx)
    }
}

impl<M: Subscription> fmt::Debug for Incoming<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Incoming").field(&M::NSID).finish()
    }
}

/// How one connection's frames are written and checked.
#[derive(Clone, Copy)]
pub(super) struct Framing {
    pub subprotocol: Subprotocol,
    pub mode: Mode,
}

/// Passes a socket's frames to its [`Incoming`].
pub(super) struct Listener<M: Subscription>(mpsc::Sender<MessageResult<M>>);

impl<M: Subscription> Listener<M> {
    pub fn new() -> (Self, Incoming<M>) {
        let (sender, mut receiver) = mpsc::channel(1);
        if M::DIRECTION == Direction::ToClient {
            receiver.close();
        }
        (Listener(sender), Incoming::new(stream::poll_fn(move |cx| receiver.poll_recv(cx))))
    }

    /// Reads until the client leaves. Even when nothing wants the frames, reading them answers
    /// pings and notices a departure.
    pub async fn run(
        self,
        mut frames: impl Stream<Item = Result<Message, axum::Error>> + Unpin,
        framing: Framing,
    ) {
        loop {
            // Nothing is read until the handler has taken the last message. So a client cannot run
            // ahead of the handler, and an answer to the client's close means that every message
            // has arrived.
            let room = self.0.reserve().await;
            match (frames.next().await, room) {
                (Some(Ok(frame @ (Message::Binary(_) | Message::Text(_)))), Ok(room)) => {
                    if let Some(item) = decode::<M>(&frame.into_data(), framing) {
                        room.send(item);
                    }
                }
                (Some(Ok(_)), _) => {}
                (Some(Err(cause)), Ok(room)) => {
                    return room
                        .send(Err(Error::invalid_request(format!("the stream broke: {cause}"))));
                }
                _ => return,
            }
        }
    }
}

/// Decodes a frame from the client. One of an unknown type gives `None`, and is passed over.
fn decode<M: Subscription>(
    frame: &[u8],
    Framing { subprotocol, mode }: Framing,
) -> Option<MessageResult<M>> {
    match M::decode_frame_as(subprotocol, frame, mode) {
        Ok(Frame::Message(message)) => {
            log_tolerated::<M>(mode, "message", || message.violations());
            Some(Ok(message))
        }
        Ok(Frame::Error { error, .. }) => {
            Some(Err(Error::invalid_request(format!("the client sent the error {error:?}"))))
        }
        Ok(_) => None,
        Err(error) => Some(Err(Error::invalid_part("message", &error))),
    }
}
