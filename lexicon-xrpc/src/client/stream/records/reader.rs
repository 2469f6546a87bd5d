//! The events of Jetstream or the firehose, across as many connections as it takes.

use std::collections::VecDeque;

use lexicon_events::Event;
use lexicon_types::Codec;

#[cfg(feature = "zstd")]
use super::compression::Decompressor;
use super::message::EventResult;
use super::sifter::{OUTDATED, SharedStatus, Sifter};
use super::source::{RecordSource, ServerFilter};
use crate::client::stream::link::Link;
use crate::client::stream::producer::{Produced, Producer};
use crate::client::stream::socket::{Endpoint, Socket};
use crate::client::{Client, Error};

/// What the next connection asks for.
struct NextConnection {
    source: RecordSource,
    filter: ServerFilter,
    cursor: Option<i64>,
    #[cfg(feature = "zstd")]
    decompressor: Option<Decompressor>,
}

impl NextConnection {
    fn endpoint(&self, client: &Client) -> Endpoint {
        #[cfg(feature = "zstd")]
        let compression = self.decompressor.as_ref().and_then(Decompressor::param);
        #[cfg(not(feature = "zstd"))]
        let compression = None;
        self.filter.endpoint(client, self.cursor, compression)
    }

    /// Changes the request after a refusal, and says whether it is worth sending again.
    fn adjust(&mut self, error: &Error) -> bool {
        #[cfg(feature = "zstd")]
        if error.name() == Some("UnknownZstdDictionary") {
            return self.decompressor.as_mut().is_some_and(Decompressor::retire);
        }
        let status = error.failure().map(|failure| failure.status.as_u16());
        matches!(status, Some(414 | 431)) && self.filter.shorten()
    }
}

pub(super) struct RecordReader<R> {
    link: Link,
    request: NextConnection,
    sifter: Sifter<R>,
    pub status: SharedStatus,
    /// The items of the last message that have yet to be given.
    items: VecDeque<EventResult<R>>,
    /// The last message's position, which becomes the cursor once `items` is empty.
    cursor_after: Option<i64>,
}

impl<R: Codec> RecordReader<R> {
    pub async fn open(
        client: &Client,
        source: RecordSource,
        cursor: Option<i64>,
    ) -> Result<Self, Error> {
        let decoder = client.decoder()?;
        let filter = ServerFilter::new(source, client, &decoder);
        let mut request = NextConnection {
            source,
            filter,
            cursor,
            #[cfg(feature = "zstd")]
            decompressor: Decompressor::for_stream(client, source).await?,
        };
        let link = loop {
            #[cfg(feature = "zstd")]
            if let Some(decompressor) = &mut request.decompressor {
                decompressor.renew(client).await;
            }
            match Link::open(client, request.endpoint(client)).await {
                Err(error) if request.adjust(&error) => {}
                outcome => break outcome?,
            }
        };
        let sifter = Sifter::new(source, decoder, cursor);
        let status = sifter.status.clone();
        Ok(RecordReader {
            link,
            request,
            sifter,
            status,
            items: VecDeque::new(),
            cursor_after: None,
        })
    }

    /// Reconnects after `error`, or gives the error that ends the stream.
    async fn resume(&mut self, mut error: Error) -> Result<(), Error> {
        let cursor = self.status.lock().cursor;
        self.request.cursor = cursor;
        #[cfg(feature = "zstd")]
        if let Some(decompressor) = &mut self.request.decompressor {
            decompressor.may_renew = true;
        }
        loop {
            #[cfg(feature = "zstd")]
            if let Some(decompressor) = &mut self.request.decompressor {
                decompressor.renew(&self.link.client).await;
            }
            self.link.endpoint = self.request.endpoint(&self.link.client);
            let Err(refusal) = self.link.reopen(error).await else { break };
            // An outage or a quiet filter has outlasted what the server keeps. A relay goes on from
            // its oldest event by itself; Jetstream has to be asked to.
            let is_too_old = refusal.name() == Some("CursorTooOld");
            if is_too_old
                && self.request.source == RecordSource::Jetstream
                && self.request.cursor != Some(0)
            {
                self.request.cursor = Some(0);
            } else if !self.request.adjust(&refusal) {
                return Err(refusal);
            }
            // The request has changed, so the refusal becomes an error after which the link tries
            // again.
            error = Error::transport(refusal.to_string());
        }
        self.sifter.note_reconnection();
        if cursor.is_none() {
            self.sifter.note_gap("it has reconnected with no cursor");
        } else if self.request.cursor != cursor {
            self.sifter.note_gap(OUTDATED);
        }
        Ok(())
    }
}

impl<R: Codec + Send> Producer for RecordReader<R> {
    type Value = Event<R>;

    async fn produce(&mut self) -> Produced<Event<R>> {
        loop {
            let item = self.items.pop_front();
            if self.items.is_empty() && self.cursor_after.is_some() {
                self.status.lock().cursor = self.cursor_after.take();
                self.link.retried = 0;
            }
            if let Some(item) = item {
                return Produced::Item(item);
            }
            let sifter = &mut self.sifter;
            #[cfg(feature = "zstd")]
            let decompressor = self.request.decompressor.as_mut();
            let read = |socket: &Socket, frame: &[u8]| {
                #[cfg(feature = "zstd")]
                if let Some(decompressor) = decompressor {
                    return sifter.read_compressed(decompressor, socket, frame);
                }
                sifter.read(socket, frame)
            };
            match self.link.receive(read).await {
                Ok(Some(message)) => {
                    self.items = message.items;
                    self.cursor_after = message.position;
                }
                Ok(None) => return Produced::Ended,
                Err(error) => {
                    if let Err(refusal) = self.resume(error).await {
                        return Produced::Failed(self.request.source.advise(refusal));
                    }
                }
            }
        }
    }
}
