//! Keeping the new messages of a stream of records, and counting its gaps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use lexicon_events::{Decoder, Event};
use lexicon_types::Codec;

#[cfg(feature = "zstd")]
use super::compression::{DecompressError, Decompressor};
use super::history::{History, Novelty};
use super::message::{self, DecodedMessage};
use super::source::RecordSource;
use crate::client::Error;
use crate::client::stream::socket::Socket;

pub(super) struct StreamStatus {
    /// The position of the last message that the caller has had in full.
    pub cursor: Option<i64>,
    pub time: Option<SystemTime>,
    pub gaps: u64,
}

/// A [`StreamStatus`] that the caller's handle can read, even while the next message is awaited.
#[derive(Clone)]
pub(super) struct SharedStatus(Arc<Mutex<StreamStatus>>);

impl SharedStatus {
    pub fn lock(&self) -> MutexGuard<'_, StreamStatus> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) const OUTDATED: &str = "its cursor is older than what the service keeps";

/// Reads each frame, keeps what is new, and counts the gaps.
pub(super) struct Sifter<R> {
    source: RecordSource,
    decoder: Decoder<R>,
    history: History,
    pub status: SharedStatus,
    /// Whether a gap has been counted since the last new message. One gap can have several signs.
    is_in_gap: bool,
}

impl<R: Codec> Sifter<R> {
    pub fn new(source: RecordSource, decoder: Decoder<R>, cursor: Option<i64>) -> Self {
        let status =
            SharedStatus(Arc::new(Mutex::new(StreamStatus { cursor, time: None, gaps: 0 })));
        Sifter { source, decoder, history: History::new(source, cursor), status, is_in_gap: false }
    }

    /// The frame's new items, with a position if the cursor is to move there.
    pub fn read(&mut self, socket: &Socket, frame: &[u8]) -> Result<DecodedMessage<R>, Error> {
        let message = message::read(self.source, &self.decoder, socket, frame)?;
        Ok(self.sift(message, frame))
    }

    #[cfg(feature = "zstd")]
    pub fn read_compressed(
        &mut self,
        decompressor: &mut Decompressor,
        socket: &Socket,
        frame: &[u8],
    ) -> Result<DecodedMessage<R>, Error> {
        match decompressor.decompress(frame, socket.max_bytes) {
            Ok(plain) => self.read(socket, plain.as_deref().unwrap_or(frame)),
            Err(DecompressError::Message(error)) => {
                let message = DecodedMessage::unreadable(None, socket.invalid_frame(frame, error));
                Ok(self.sift_unplaced(message))
            }
            Err(DecompressError::Stream(error)) => Err(error),
        }
    }

    fn sift(&mut self, mut message: DecodedMessage<R>, frame: &[u8]) -> DecodedMessage<R> {
        let Some(position) = message.position else {
            return self.sift_unplaced(message);
        };
        // Only a message that can be read is trusted to take the cursor back.
        if message.is_unreadable() && self.history.goes_back(position) {
            message.position = None;
            return message;
        }
        match self.history.admit(position, frame) {
            Novelty::New => {}
            Novelty::AfterGap(why) => self.note_gap(why),
            Novelty::Repeat => {
                message.items.clear();
                message.position = None;
                return message;
            }
        }
        self.is_in_gap = false;
        if message.time.is_some() {
            self.status.lock().time = message.time;
        }
        message
    }

    /// A message with no position is a notice, or one that could not be read.
    fn sift_unplaced(&mut self, mut message: DecodedMessage<R>) -> DecodedMessage<R> {
        let wants_all =
            self.source == RecordSource::Jetstream && self.status.lock().cursor == Some(0);
        match message.items.front() {
            Some(Err(_)) => {
                self.is_in_gap = false;
                self.note_gap("a message could not be read");
            }
            Some(Ok(Event::Info { name, .. })) if name == "OutdatedCursor" => {
                if wants_all {
                    // The caller asked for all that the server has, so nothing was missed. The
                    // notice is about the early time that was sent in place of 0.
                    message.items.clear();
                } else {
                    self.note_gap(OUTDATED);
                }
            }
            _ => {}
        }
        message
    }

    pub fn note_reconnection(&mut self) {
        self.history.note_reconnection();
        self.is_in_gap = false;
    }

    pub fn note_gap(&mut self, why: &str) {
        if self.is_in_gap {
            return;
        }
        self.is_in_gap = true;
        self.status.lock().gaps += 1;
        tracing::warn!(path = self.source.path(), why, "a stream may have missed messages");
    }
}
