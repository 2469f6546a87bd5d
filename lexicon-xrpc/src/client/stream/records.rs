//! The network's records, from Jetstream or the firehose.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_events::{Batch, Decoder, Event};
use lexicon_types::xrpc::Subprotocol;
use lexicon_types::{Codec, Data, ErrorKind};

use super::follower::{Contents, Link, follow};
use super::progress::{FIRST_TIME, Position, Shared};
use super::socket::{Endpoint, Socket};
use crate::client::{Client, Error};

/// Jetstream refuses a longer filter. With none, it sends everything and the decoder chooses.
const MOST_COLLECTIONS: usize = 100;

type Decode<R> = fn(&Decoder<R>, &[u8]) -> Result<Batch<R>, lexicon_events::Error>;

impl Client {
    /// The events of `R` from Jetstream, version 2. `R` is as for a [`Decoder`], and its collections are
    /// the server's filter.
    ///
    /// The `cursor` is one from [`RecordEvents::cursor`], or a time in microseconds since 1970. With
    /// `None`, the stream starts now.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn jetstream<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        let path = "/xrpc/network.bsky.jetstream.subscribeEvents";
        let (usual, query) = (Subprotocol::V1Json, filter::<R>("collections"));
        let endpoint = Endpoint { path, query, usual, offer: Some(usual) };
        let events =
            self.records(endpoint, cursor.into(), |decoder, frame| decoder.jetstream(frame));
        events.await.map_err(|error| match error.failure().map(|failure| failure.status.as_u16()) {
            Some(404) => error.explained("for a server of version 1, use `jetstream_v1`"),
            _ => error,
        })
    }

    /// As [`jetstream`](Self::jetstream), from the `/subscribe` of version 1. A server that has only
    /// that version takes only times as cursors, and skips in silence what it no longer has.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn jetstream_v1<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        let (usual, query) = (Subprotocol::V1Json, filter::<R>("wantedCollections"));
        let endpoint = Endpoint { path: "/subscribe", query, usual, offer: None };
        self.records(endpoint, cursor.into(), |decoder, frame| decoder.jetstream(frame)).await
    }

    /// The events of `R` from a relay's or a PDS's firehose. A `cursor` of 0 asks for all that the
    /// service still has.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn firehose<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        let (path, usual) = ("/xrpc/com.atproto.sync.subscribeRepos", Subprotocol::V0Cbor);
        let endpoint = Endpoint { path, query: String::new(), usual, offer: self.subprotocol };
        self.records(endpoint, cursor.into(), |decoder, frame| decoder.firehose(frame)).await
    }

    async fn records<R: Codec + Send>(
        &self,
        mut endpoint: Endpoint,
        cursor: Option<i64>,
        decode: Decode<R>,
    ) -> Result<RecordEvents<R>, Error> {
        if let Some(cursor) = cursor {
            let and = if endpoint.query.is_empty() { "" } else { "&" };
            endpoint.query += &format!("{and}cursor={cursor}");
        }
        let (path, progress) = (endpoint.path, Shared::new(cursor.map(Data::from)));
        let decoder = Decoder::new().read_options(self.record_options());
        let read = move |socket: &Socket, frame: &[u8]| {
            let (cursor, items) = items(socket, frame, decode(&decoder, frame))?;
            let is_outdated =
                matches!(&items[..], [Ok(Event::Info { name, .. })] if name == "OutdatedCursor");
            let position = cursor.map(|at| {
                if at < FIRST_TIME { Position::Seq(at) } else { Position::Other(at.into()) }
            });
            Ok(Contents { position, items, is_outdated })
        };
        let items = follow(Link::open(self, endpoint).await?, progress.clone(), read);
        Ok(RecordEvents { items, progress, path })
    }
}

/// An NSID needs no escapes.
fn filter<R: Codec>(param: &str) -> String {
    let collections = Decoder::<R>::new().collections().filter(|all| all.len() <= MOST_COLLECTIONS);
    let pairs = collections.into_iter().flatten().map(|nsid| format!("{param}={nsid}"));
    pairs.collect::<Vec<_>>().join("&")
}

pub(super) type Items<R> = Vec<Result<Event<R>, Error>>;

/// A decoded frame's position and items. The outer error ends the connection.
pub(super) fn items<R>(
    socket: &Socket,
    frame: &[u8],
    decoded: Result<Batch<R>, lexicon_events::Error>,
) -> Result<(Option<i64>, Items<R>), Error> {
    match decoded {
        Ok(batch) => Ok((batch.cursor(), batch.map(Ok).collect())),
        Err(lexicon_events::Error::Malformed { error, cursor, .. }) => {
            let is_fatal = cursor.is_none() && error.kind() == ErrorKind::Syntax;
            let error = socket.bad(frame, error);
            if is_fatal { Err(error) } else { Ok((cursor, vec![Err(error)])) }
        }
        Err(lexicon_events::Error::Refused { name, message, .. }) => {
            Err(socket.refusal(frame, name, message))
        }
        Err(other) => Err(Error::lasting(other)),
    }
}

/// The events of a record type, from [`Client::jetstream`] or [`Client::firehose`].
///
/// It reconnects and ends as [`Events`](super::Events) does. A bad record is an [`Event::Invalid`]. A
/// message with a bad envelope is an [`Error::InvalidResponse`], and the stream goes on.
#[must_use]
pub struct RecordEvents<R> {
    items: BoxStream<'static, Result<Event<R>, Error>>,
    progress: Shared,
    path: &'static str,
}

impl<R> RecordEvents<R> {
    /// The next event, or `None` at the end. No event is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<Event<R>, Error>> {
        self.items.next().await
    }

    /// Where to resume, once the events so far are handled. It passes a commit only with the last of
    /// its events, so resuming may repeat the earlier ones and never skips any.
    pub fn cursor(&self) -> Option<i64> {
        self.progress.lock().cursor.as_ref()?.as_i64()
    }

    /// As [`Events::gaps`](super::Events::gaps).
    pub fn gaps(&self) -> u64 {
        self.progress.lock().gaps
    }
}

impl<R> Stream for RecordEvents<R> {
    type Item = Result<Event<R>, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.items.poll_next_unpin(cx)
    }
}

impl<R> fmt::Debug for RecordEvents<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordEvents")
            .field("path", &self.path)
            .field("cursor", &self.cursor())
            .finish()
    }
}
