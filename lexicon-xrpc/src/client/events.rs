//! A subscription's messages, across as many connections as it takes.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use lexicon_types::Codec;
use lexicon_types::xrpc::{Direction, ErrorName, Subscription};
use tokio::time::Instant;

use super::socket::Socket;
use super::{Backoff, Client, Error, with_cursor};

impl Client {
    /// Sets when a subscription reconnects.
    pub fn backoff(mut self, backoff: Backoff) -> Self {
        self.backoff = backoff;
        self
    }

    /// Opens a subscription. If the connection is lost later, the stream reconnects with the last
    /// `seq` as its `cursor`.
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
        let reader = Reader {
            socket: Socket::open(self, M::PATH, &query).await?,
            client: self.clone(),
            query,
            last: position(params, "cursor"),
            opened: Instant::now(),
            may_replay: true,
            retried: 0,
        };
        let events = stream::unfold(Some(reader), |reader| async move {
            let mut reader = reader?;
            match reader.next::<M>().await {
                Ok(Some(item)) => Some((item.map_err(Error::InvalidResponse), Some(reader))),
                Ok(None) => None,
                Err(error) => Some((Err(error), None)),
            }
        });
        Ok(Events(events.fuse().boxed()))
    }
}

/// The messages of a subscription, from [`Client::subscribe`].
///
/// Frames of unknown types are passed over. A well-formed frame whose message breaks the schema is
/// an [`Error::InvalidResponse`], and the stream goes on. Any other error is the last item. The
/// stream also ends if the service closes it normally.
#[must_use]
pub struct Events<M: Subscription>(BoxStream<'static, Result<M::Message, Error<M::Error>>>);

impl<M: Subscription> Events<M> {
    /// The next message, or `None` at the end. No message is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<M::Message, Error<M::Error>>> {
        self.0.next().await
    }
}

impl<M: Subscription> Stream for Events<M> {
    type Item = Result<M::Message, Error<M::Error>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(cx)
    }
}

impl<M: Subscription> fmt::Debug for Events<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Events").field(&M::NSID).finish()
    }
}

struct Reader {
    client: Client,
    socket: Socket,
    query: String,
    /// The last `seq` that the caller has had.
    last: Option<i64>,
    opened: Instant,
    /// Services differ on whether a stream starts at its cursor or after it.
    may_replay: bool,
    retried: u32,
}

impl Reader {
    /// The outer error ends the stream; the inner one is about a single message.
    async fn next<M: Subscription>(
        &mut self,
    ) -> Result<Option<lexicon_types::Result<M::Message>>, Error<M::Error>> {
        loop {
            let bytes = match self.socket.receive().await {
                Ok(Some(bytes)) => bytes,
                Ok(None) => return Ok(None),
                Err(error) => {
                    self.reconnect(M::PATH, error).await?;
                    continue;
                }
            };
            match self.socket.decode::<M>(&bytes, self.client.stream_options())? {
                Some(Ok(message)) if !self.advance(position(&message, "seq"))? => {}
                Some(item) => return Ok(Some(item)),
                None => {}
            }
        }
    }

    /// Notes a message's `seq`, and says whether the message is new.
    fn advance<E>(&mut self, seq: Option<i64>) -> Result<bool, Error<E>> {
        let Some(found) = seq else { return Ok(true) };
        let may_replay = std::mem::take(&mut self.may_replay);
        match self.last {
            Some(last) if found == last && may_replay => Ok(false),
            Some(last) if found <= last => Err(Error::OutOfOrder { last, found }),
            _ => {
                (self.last, self.retried) = (Some(found), 0);
                Ok(true)
            }
        }
    }

    async fn reconnect<E: ErrorName>(
        &mut self,
        path: &str,
        mut error: Error<E>,
    ) -> Result<(), Error<E>> {
        // A connection that lasted was a success, even if it carried nothing.
        if self.opened.elapsed() > self.client.backoff.longest.max(self.client.timeout) {
            self.retried = 0;
        }
        if let Some(last) = self.last {
            self.query = with_cursor(&self.query, last.into()).map_err(Error::InvalidRequest)?;
        }
        loop {
            let Some(wait) = self.client.backoff.wait(self.retried, &error) else {
                return Err(error);
            };
            tracing::warn!(path, %error, ?wait, cursor = self.last, "reconnecting to a stream");
            tokio::time::sleep(wait).await;
            self.retried = self.retried.saturating_add(1);
            match Socket::open(&self.client, path, &self.query).await {
                Ok(socket) => {
                    (self.socket, self.opened, self.may_replay) = (socket, Instant::now(), true);
                    return Ok(());
                }
                Err(next) => error = next,
            }
        }
    }
}

fn position(value: &impl Codec, name: &str) -> Option<i64> {
    lexicon_types::__private::position(value, name)?.as_i64()
}
