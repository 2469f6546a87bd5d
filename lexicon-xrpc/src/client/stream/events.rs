//! A subscription's messages.

use std::fmt;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_types::__private::position;
use lexicon_types::xrpc::{Direction, Subscription};
use lexicon_types::{Codec, Data, Object};

use super::follower::Follower;
use super::link::Link;
use super::producer::Producer;
use super::progress::SharedProgress;
use super::socket::Endpoint;
use crate::client::{Client, Error};

impl Client {
    /// Opens a subscription. If the connection is lost later, the stream reconnects with the last
    /// `seq` as its `cursor`; [`Events::resume_by`] names others.
    ///
    /// Needs the feature `subscribe`.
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
        let progress = SharedProgress::new(position(params, "cursor"));
        let follower = Follower::<M>::new(link, progress.clone());
        let params = params.to_object().unwrap_or_default();
        Ok(Events { items: follower.into_stream(), progress, params, method: PhantomData })
    }
}

/// The messages of a subscription, from [`Client::subscribe`].
///
/// Needs the feature `subscribe`.
///
/// Frames of unknown types, and messages that come again, are passed over. A frame whose message
/// breaks the schema is an [`Error::InvalidResponse`], whose [`failure`](Error::failure) has the
/// frame, and the stream goes on. Any other error is the last item. The stream also ends if the
/// service closes it with the normal code, unless
/// [`Backoff::reconnect_on_close`](super::Backoff::reconnect_on_close) is set.
#[must_use]
pub struct Events<M: Subscription> {
    items: BoxStream<'static, Result<M::Message, Error>>,
    progress: SharedProgress,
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
        progress.field = field.to_owned();
        progress.param = param.to_owned();
        progress.cursor = self.params.get(param).cloned();
        drop(progress);
        self
    }

    /// Where to resume: the position of the last frame that was given or passed over, or at first
    /// the one that you gave.
    pub fn cursor(&self) -> Option<Data> {
        self.progress.lock().cursor.clone()
    }

    /// How many times messages may have been missed: the stream had no cursor when it reconnected,
    /// or the service sent `OutdatedCursor`. Each is also logged with `tracing`.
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
