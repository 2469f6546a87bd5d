//! A stream on which the client sends: Flexicon's `ws-pub` and `ws-pubsub`.

use std::fmt;
use std::marker::PhantomData;

use lexicon_types::xrpc::{Direction, Frame, Subscription};
use lexicon_types::{Codec, ReadOptions};

use super::socket::Socket;
use super::{Client, Error};

impl Client {
    /// Opens a stream on which the client sends. It does not compile for one on which only the
    /// server does; [`subscribe`](Self::subscribe) to that.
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
        let socket = Socket::open(self, M::PATH, &query).await?;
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
        let frame = M::encode_frame(&Frame::Message(message.into()));
        self.socket.send(frame.map_err(Error::InvalidRequest)?).await
    }

    /// The next item, as [`Events`](super::Events) would give it. Where only the client sends, that
    /// is an error or the end. No message is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<M::Message, Error<M::Error>>> {
        while !self.has_ended {
            let received = self.socket.receive().await.transpose();
            self.has_ended = received.is_none();
            match received?.and_then(|frame| self.socket.decode::<M>(&frame, self.options)) {
                Ok(Some(message)) if M::DIRECTION != Direction::ToServer => {
                    return Some(message.map_err(Error::InvalidResponse));
                }
                Ok(_) => {}
                Err(error) => {
                    self.has_ended = true;
                    return Some(Err(error));
                }
            }
        }
        None
    }

    /// Ends the stream, and waits until the service has read all that was sent.
    ///
    /// # Errors
    /// If the service answers with an error first, or the connection fails.
    pub async fn close(mut self) -> Result<(), Error<M::Error>> {
        let closed = if self.has_ended { Ok(()) } else { self.socket.close().await };
        // An error frame says more than the failure to write that it causes.
        while let Some(item) = self.next().await {
            if self.has_ended {
                return item.map(drop);
            }
        }
        closed
    }
}

impl<M: Subscription> fmt::Debug for Channel<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Channel").field(&M::NSID).finish()
    }
}
