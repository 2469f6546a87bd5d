//! The network's records, from Jetstream, the firehose or Tap.

#[cfg(feature = "zstd")]
mod compression;
mod history;
mod message;
mod reader;
mod sifter;
mod source;
mod tap;

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::SystemTime;

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_events::{Decoder, Event, Filter};
use lexicon_types::Codec;

#[cfg(feature = "zstd")]
pub(crate) use self::compression::Compression;
use self::reader::RecordReader;
use self::sifter::SharedStatus;
use self::source::RecordSource;
pub use self::tap::TapEvents;
use super::producer::Producer;
use crate::client::{Client, Error};

impl Client {
    /// The events of `R` from Jetstream, version 2. `R` is as for a [`Decoder`], and its
    /// collections are the server's filter.
    ///
    /// Needs the feature `events`.
    ///
    /// The `cursor` is one from [`RecordEvents::cursor`], which belongs to that one server, or a
    /// time in microseconds since 1970. With 0 the stream has all that the server still keeps, and
    /// with `None` it starts now.
    ///
    /// ```no_run
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::client::{Client, Error};
    /// use lexicon_xrpc::events::Event;
    ///
    /// #[derive(Lexicon)]
    /// #[lexicon(id = "com.example.note", record, key = "tid")]
    /// struct Note {
    ///     text: String,
    /// }
    ///
    /// #[tokio::main(flavor = "current_thread")]
    /// async fn main() -> Result<(), Box<dyn std::error::Error>> {
    ///     let client = Client::new("wss://jetstream.example.com")?;
    ///     let mut events = client.jetstream::<Note>(None).await?;
    ///     while let Some(event) = events.next().await {
    ///         match event {
    ///             Ok(Event::Put { uri, record, .. }) => println!("{uri}: {}", record.text),
    ///             Ok(_) => {}
    ///             Err(Error::InvalidResponse(error)) => println!("a bad message: {error}"),
    ///             Err(error) => return Err(error.into()),
    ///         }
    ///     }
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    /// If the first connection cannot be made. `CursorTooOld` means that events were missed: start
    /// from 0, and fetch again the repositories that you need whole.
    pub async fn jetstream<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        self.records(RecordSource::Jetstream, cursor.into()).await
    }

    /// As [`jetstream`](Self::jetstream), from the `/subscribe` of version 1. A server that has only
    /// that version takes only times as cursors, and skips in silence what it no longer has.
    ///
    /// Needs the feature `events`.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn jetstream_v1<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        self.records(RecordSource::JetstreamV1, cursor.into()).await
    }

    /// The events of `R` from a relay's or a PDS's firehose. A `cursor` of 0 asks for all that the
    /// service still has.
    ///
    /// Needs the feature `events`.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn firehose<R: Codec + Send>(
        &self,
        cursor: impl Into<Option<i64>>,
    ) -> Result<RecordEvents<R>, Error> {
        self.records(RecordSource::Firehose, cursor.into()).await
    }

    /// Narrows the streams of Jetstream, the firehose and Tap to some accounts or collections.
    /// Jetstream is asked to send only those; the other sources send everything, and the client
    /// chooses.
    ///
    /// Needs the feature `events`.
    ///
    /// ```
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::client::Client;
    /// use lexicon_xrpc::events::Filter;
    ///
    /// async fn follow(client: Client, friends: Vec<Did>) -> Result<(), Box<dyn std::error::Error>> {
    ///     let filter = Filter::new().dids(friends).collections(["app.bsky.feed.*"])?;
    ///     let mut events = client.event_filter(filter).jetstream::<Object>(None).await?;
    ///     println!("{:?}", events.next().await);
    ///     Ok(())
    /// }
    /// ```
    pub fn event_filter(mut self, filter: Filter) -> Self {
        self.filter = filter;
        self
    }

    async fn records<R: Codec + Send>(
        &self,
        source: RecordSource,
        cursor: Option<i64>,
    ) -> Result<RecordEvents<R>, Error> {
        let reader = RecordReader::open(self, source, cursor).await;
        let reader = reader.map_err(|error| source.advise(error))?;
        let status = reader.status.clone();
        Ok(RecordEvents { items: reader.into_stream(), status, source })
    }

    /// A decoder with this client's options and filter. It is an error if the filter could never
    /// keep a record of `R`.
    fn decoder<R: Codec>(&self) -> Result<Decoder<R>, Error> {
        let decoder = Decoder::new().read_options(self.record_options()).__any_message_size();
        let own = decoder.collections().unwrap_or_default();
        let decoder = decoder.filter(self.filter.clone());
        let names_some = self.filter.__collections().is_some_and(|names| !names.is_empty());
        if names_some && decoder.collections().is_some_and(|left| left.is_empty()) {
            let why = format!(
                "the filter keeps none of the record type's collections, {own:?}; for records of \
                 any collection, use `Object`"
            );
            return Err(Error::permanent(why));
        }
        Ok(decoder)
    }
}

/// The events of a record type, from [`Client::jetstream`] or [`Client::firehose`].
///
/// Needs the feature `events`.
///
/// A bad record is an [`Event::Invalid`]. A message that cannot be read is an
/// [`Error::InvalidResponse`], and the stream goes on. After any other fault it reconnects, unless
/// the service gives a refusal that trying again cannot mend: that error is the last item. The
/// stream also ends if the service closes it with the normal code and no reason, unless
/// [`Backoff::reconnect_on_close`](super::Backoff::reconnect_on_close) is set.
#[must_use]
pub struct RecordEvents<R> {
    items: BoxStream<'static, Result<Event<R>, Error>>,
    status: SharedStatus,
    source: RecordSource,
}

impl<R> RecordEvents<R> {
    /// The next event, or `None` at the end. No event is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<Event<R>, Error>> {
        self.items.next().await
    }

    /// Where to resume, once the events so far are handled. The cursor moves past a commit only
    /// with the last of its events, so resuming may repeat the earlier ones. Resuming skips no
    /// event, as long as the service still has the cursor's message.
    pub fn cursor(&self) -> Option<i64> {
        self.status.lock().cursor
    }

    /// The [time](lexicon_events::Batch::time) of the last message that had one. How long ago that
    /// was is the consumer's lag.
    pub fn time(&self) -> Option<SystemTime> {
        self.status.lock().time
    }

    /// How many times events may have been missed: the stream had no cursor when it reconnected,
    /// the service no longer had the cursor's message or has used its `seq` again, or a
    /// message was too large or too broken to have a position. Each is also logged with `tracing`.
    ///
    /// A broken message that has a position is no gap. Its error is the only sign of its events.
    pub fn gaps(&self) -> u64 {
        self.status.lock().gaps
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
            .field("path", &self.source.path())
            .field("cursor", &self.cursor())
            .finish()
    }
}
