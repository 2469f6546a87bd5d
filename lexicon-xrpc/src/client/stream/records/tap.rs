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

/// What is known of one connection. Tap numbers its events anew when it restarts, so on another connection
/// an id may mean another event.
struct Ledger {
    socket: Socket,
    /// The messages that the caller has had in full, and has not acknowledged.
    given: Vec<i64>,
    /// Acknowledgements that have yet to be sent.
    unsent: VecDeque<i64>,
    /// What the last message said.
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

    /// Sends what it can. The reader meets the same broken connection, and opens another.
    async fn flush(&self) {
        loop {
            let Some((socket, id)) = ({
                let ledger = self.lock();
                ledger.unsent.front().map(|&id| (ledger.socket.clone(), id))
            }) else {
                return;
            };
            if socket.send(format!(r#"{{"type":"ack","id":{id}}}"#).into()).await.is_err() {
                return;
            }
            let unsent = &mut self.lock().unsent;
            if unsent.front() == Some(&id) {
                unsent.pop_front();
            }
        }
    }
}

struct TapReader<R> {
    link: Link,
    decoder: Decoder<R>,
    acks: Acks,
    /// What is left of the last message, and its id.
    items: VecDeque<EventResult<R>>,
    id: Option<i64>,
}

impl<R: Codec + Send> Producer for TapReader<R> {
    type Value = Event<R>;

    async fn produce(&mut self) -> Produced<Event<R>> {
        loop {
            if let Some(item) = self.items.pop_front() {
                self.acks.lock().given.extend(self.id.take_if(|_| self.items.is_empty()));
                return Produced::Item(item);
            }
            // Tap holds back an account's later events for one that the caller will never see.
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
/// Tap sends an event again, and holds back the account's next, until you [`ack`](Self::ack) it. Only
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

    /// Whether the last event is a record that was just written, and does not come from fetching a whole
    /// repository. It is `None` after any other item.
    pub fn is_live(&self) -> Option<bool> {
        self.acks.lock().is_live
    }

    /// Tells Tap that every item so far, errors too, has been handled. Items from a connection that has
    /// since been lost are not acknowledged, and Tap sends them again.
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
