//! A stream on which the client sends: Flexicon's `ws-pub` and `ws-pubsub`.

use std::fmt;
use std::marker::PhantomData;

use lexicon_types::xrpc::{Direction, Frame, Subscription};
use lexicon_types::{Codec, Mode, ReadOptions};

use super::socket::{Endpoint, Received, Socket};
use crate::client::{Client, Error};

impl Client {
    /// Opens a stream on which the client sends. It does not compile for one on which only the
    /// server does; [`subscribe`](Self::subscribe) to that.
    ///
    /// Needs the feature `subscribe`.
    ///
    /// ```compile_fail,E0080
    /// lexicon_types::lexicon!({ "flexicon": 1, "id": "com.example.news", "ws-sub": {
    ///     "message": { "schema": { "type": "union", "refs": [] } }
    /// } });
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// # let client = lexicon_xrpc::client::Client::new("http://127.0.0.1:1").unwrap();
    /// let channel = client.connect::<News>(&news::Params::new()).await;
    /// # }
    /// ```
    ///
    /// # Errors
    /// If the parameters break the schema, or the connection cannot be made.
    pub async fn connect<M: Subscription>(
        &self,
        params: &M::Params,
    ) -> Result<Channel<M>, Error<M::Error>> {
        const {
            let sends = !matches!(M::DIRECTION, Direction::ToClient);
            assert!(sends, "only the server sends on this stream; use `subscribe`");
        }
        let query = params.to_query_with_defaults().map_err(Error::InvalidRequest)?;
        let socket =
            Socket::open(self, &Endpoint::of::<M>(self, query)).await.map_err(Error::typed)?;
        Ok(Channel {
            socket,
            options: self.stream_options(),
            has_ended: false,
            method: PhantomData,
        })
    }
}

/// One connection, from [`Client::connect`]. It does not reconnect, since only the caller knows
/// which messages to send again.
///
/// Needs the feature `subscribe`.
#[must_use]
pub struct Channel<M> {
    socket: Socket,
    options: ReadOptions,
    has_ended: bool,
    method: PhantomData<fn() -> M>,
}

impl<M: Subscription> Channel<M> {
    /// Validates and sends a message.
    ///
    /// # Errors
    /// If it breaks its schema, in which case nothing is sent, or the connection has failed.
    pub async fn send(&mut self, message: impl Into<M::Message>) -> Result<(), Error<M::Error>> {
        let frame = Frame::Message(message.into());
        let frame = M::encode_frame_as(self.socket.subprotocol, &frame, Mode::Checked);
        self.socket.send(frame.map_err(Error::InvalidRequest)?).await.map_err(Error::typed)
    }

    /// The next item, as [`Events`](super::Events) would give it. Where only the client sends, that
    /// is an error or the end. No message is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<M::Message, Error<M::Error>>> {
        while !self.has_ended {
            let frame = match self.socket.receive().await {
                Ok(Received::Frame(frame)) => {
                    // This finds an error frame or broken framing, either of which ends the stream.
                    self.socket.payload(&frame).map(|_| frame.clone())
                }
                Ok(Received::Closed { .. }) => break,
                Err(error) => Err(error),
            };
            self.has_ended = frame.is_err();
            let item = match frame {
                Ok(_) if M::DIRECTION == Direction::ToServer => None,
                Ok(frame) => self.socket.message::<M>(&frame, self.options),
                Err(error) => Some(Err(error)),
            };
            if let Some(item) = item {
                return Some(item.map_err(Error::typed));
            }
        }
        self.has_ended = true;
        None
    }

    /// Ends the stream, and waits until the service has read all that was sent.
    ///
    /// # Errors
    /// If the service answers with an error first, or the connection fails.
    pub async fn close(mut self) -> Result<(), Error<M::Error>> {
        let closed = if self.has_ended { Ok(()) } else { self.socket.close().await };
        // An error frame is reported in preference to the failure to write that it causes.
        while let Some(item) = self.next().await {
            if self.has_ended {
                return item.map(drop);
            }
        }
        closed.map_err(Error::typed)
    }
}

impl<M: Subscription> fmt::Debug for Channel<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Channel").field(&M::NSID).finish()
    }
}
