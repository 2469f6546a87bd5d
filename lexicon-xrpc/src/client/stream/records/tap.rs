//! Tap's channel. It has no cursor: Tap sends a message again until it is acknowledged.

use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_events::{Decoder, Event};
use lexicon_types::Codec;

use super::message::{self, EventResult};
use super::source::RecordSource;
use crate::client::stream::link::Link;
use crate::client::stream::producer::{Produced, Producer};
use crate::client::stream::socket::Socket;
use crate::client::{Client, Error};

impl Client {
    /// The events of `R` from Tap. `R` is as for a [`Decoder`]. If Tap has a password, give it as a
    /// `Basic` [`header`](Self::header).
    ///
    /// Needs the feature `events`.
    ///
    /// # Errors
    /// If the first connection cannot be made.
    pub async fn tap<R: Codec + Send>(&self) -> Result<TapEvents<R>, Error> {
        let decoder = self.decoder()?;
        let link = Link::open(self, RecordSource::Tap.endpoint(self)).await;
        let link = link.map_err(|error| RecordSource::Tap.advise(error))?;
        let acks = Acks(Arc::new(Mutex::new(Ledger::new(&link.socket))));
        let reader =
            TapReader { link, decoder, acks: acks.clone(), items: VecDeque::new(), id: None };
        Ok(TapEvents { items: reader.into_stream(), acks })
    }
}

/// The acknowledgements of one connection. Tap numbers its events anew when it restarts, so on
/// another connection an id may mean another event.
struct Ledger {
    socket: Socket,
    /// The messages that the caller has had in full, and has not acknowledged.
    given: Vec<i64>,
    /// Acknowledgements that have yet to be sent.
    unsent: VecDeque<i64>,
    /// The `live` of the last message.
    is_live: Option<bool>,
}

impl Ledger {
    fn new(socket: &Socket) -> Self {
        Ledger { socket: socket.clone(), given: Vec::new(), unsent: VecDeque::new(), is_live: None }
    }
}

#[derive(Clone)]
struct Acks(Arc<Mutex<Ledger>>);

impl Acks {
    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends the waiting acknowledgements. A failure is ignored, since the reader meets the same
    /// broken connection and opens another.
    async fn flush(&self) {
        while let Some((socket, id)) = self.first_unsent() {
            let ack = format!(r#"{{"type":"ack","id":{id}}}"#);
            if socket.send(ack.into()).await.is_err() {
                return;
            }
            // An id is removed only once it is sent, so a flush that is cancelled loses none.
            let unsent = &mut self.lock().unsent;
            if unsent.front() == Some(&id) {
                unsent.pop_front();
            }
        }
    }

    fn first_unsent(&self) -> Option<(Socket, i64)> {
        let ledger = self.lock();
        let id = *ledger.unsent.front()?;
        Some((ledger.socket.clone(), id))
    }
}

struct TapReader<R> {
    link: Link,
    decoder: Decoder<R>,
    acks: Acks,
    /// The items of the last message that have yet to be given.
    items: VecDeque<EventResult<R>>,
    /// The last message's id, until that is in the ledger.
    id: Option<i64>,
}

impl<R: Codec + Send> Producer for TapReader<R> {
    type Value = Event<R>;

    async fn produce(&mut self) -> Produced<Event<R>> {
        loop {
            if let Some(item) = self.items.pop_front() {
                if self.items.is_empty() {
                    self.acks.lock().given.extend(self.id.take());
                }
                return Produced::Item(item);
            }
            // A message that gave no item is acknowledged here. The caller never sees it, and Tap
            // would delay the account's later events for it.
            self.acks.lock().unsent.extend(self.id.take());
            self.acks.flush().await;
            let decoder = &self.decoder;
            let read = |socket: &Socket, frame: &[u8]| {
                message::read(RecordSource::Tap, decoder, socket, frame)
            };
            match self.link.receive(read).await {
                Ok(Some(message)) => {
                    self.id = message.position;
                    self.items = message.items;
                    self.acks.lock().is_live = message.is_live;
                    self.link.retried = 0;
                }
                Ok(None) => return Produced::Ended,
                Err(error) => {
                    if let Err(refusal) = self.link.reopen(error).await {
                        return Produced::Failed(RecordSource::Tap.advise(refusal));
                    }
                    *self.acks.lock() = Ledger::new(&self.link.socket);
                }
            }
        }
    }
}

/// The events of a record type, from [`Client::tap`]. It reconnects and ends as
/// [`RecordEvents`](super::RecordEvents) does.
///
/// Needs the feature `events`.
///
/// Tap sends an event again, and delays the account's next, until you [`ack`](Self::ack) it. Only
/// messages that give no event, such as those of other collections or of accounts that the
/// [filter](Client::event_filter) leaves out, are acknowledged for you.
#[must_use]
pub struct TapEvents<R> {
    items: BoxStream<'static, Result<Event<R>, Error>>,
    acks: Acks,
}

impl<R> TapEvents<R> {
    /// The next event, or `None` at the end. No event is lost if this is cancelled.
    pub async fn next(&mut self) -> Option<Result<Event<R>, Error>> {
        self.items.next().await
    }

    /// Whether the last event is a record that was just written, and does not come from fetching a
    /// whole repository. It is `None` after any other item.
    pub fn is_live(&self) -> Option<bool> {
        self.acks.lock().is_live
    }

    /// Tells Tap that every item so far, errors too, has been handled. Items from a connection that
    /// has since been lost are not acknowledged, and Tap sends them again.
    pub async fn ack(&mut self) {
        {
            let Ledger { given, unsent, .. } = &mut *self.acks.lock();
            unsent.extend(given.drain(..));
        }
        self.acks.flush().await;
    }
}

impl<R> Stream for TapEvents<R> {
    type Item = Result<Event<R>, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.items.poll_next_unpin(cx)
    }
}

impl<R> fmt::Debug for TapEvents<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TapEvents").field("unacknowledged", &self.acks.lock().given.len()).finish()
    }
}
