//! How far a stream has come, and which messages it has given already.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lexicon_types::Data;

use crate::client::Error;

/// How many of the last messages are recognised if a service repeats them.
pub(super) const REMEMBERED: usize = 4096;

/// Jetstream takes a cursor of this or more for a time in microseconds, and a smaller one for a
/// `seq`.
pub(super) const FIRST_TIME: i64 = 1_000_000_000_000_000;

/// A message's place in its stream.
#[derive(Clone)]
pub(super) enum FramePosition {
    /// A number that rises with every message.
    Seq(i64),
    /// Anything else, which several messages may share.
    Other(Data),
}

pub(super) struct Progress {
    /// The field of a message that is its position.
    pub field: String,
    /// The query parameter that takes a position.
    pub param: String,
    /// The position of the last message that the caller has had in full.
    pub cursor: Option<Data>,
    pub gaps: u64,
    /// A `seq`, or the hash of a frame, for each of the last messages.
    recent: VecDeque<u64>,
    /// Whether this connection has yet to give a new message.
    pub is_resuming: bool,
}

/// A [`Progress`] that the caller's handle can read, even while the next message is awaited.
#[derive(Clone)]
pub(super) struct SharedProgress(Arc<Mutex<Progress>>);

impl SharedProgress {
    pub fn new(cursor: Option<Data>) -> Self {
        let progress = Progress {
            field: "seq".to_owned(),
            param: "cursor".to_owned(),
            cursor,
            gaps: 0,
            recent: VecDeque::new(),
            is_resuming: true,
        };
        SharedProgress(Arc::new(Mutex::new(progress)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Progress> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress {
    /// Remembers a message, and gives the cursor that follows it, or `None` if the message is a
    /// repeat. Services differ on whether a stream starts at its cursor, after it, or a little
    /// before.
    pub fn admit(&mut self, position: FramePosition, frame: &[u8]) -> Result<Option<Data>, Error> {
        match position {
            FramePosition::Seq(seq) => self.admit_seq(seq),
            FramePosition::Other(position) => Ok(self.admit_other(position, frame)),
        }
    }

    fn admit_seq(&mut self, found: i64) -> Result<Option<Data>, Error> {
        if let Some(last) = self.cursor.as_ref().and_then(Data::as_i64) {
            // The caller's own cursor may be a time, which any `seq` can follow.
            let follows_time = self.recent.is_empty() && found < FIRST_TIME && last >= FIRST_TIME;
            if found <= last && !follows_time {
                let is_repeat = found == last || self.recent.contains(&(found as u64));
                return if is_repeat { Ok(None) } else { Err(Error::OutOfOrder { last, found }) };
            }
        }
        self.remember(found as u64);
        Ok(Some(found.into()))
    }

    /// Several messages may share such a position, so a repeat is recognised by the hash of its
    /// frame.
    fn admit_other(&mut self, position: Data, frame: &[u8]) -> Option<Data> {
        let mut hasher = DefaultHasher::new();
        frame.hash(&mut hasher);
        let hash = hasher.finish();
        if self.recent.back() == Some(&hash) || (self.is_resuming && self.recent.contains(&hash)) {
            return None;
        }
        // The caller has had the message at the cursor that it gave.
        let is_at_first_cursor = self.recent.is_empty() && self.cursor.as_ref() == Some(&position);
        self.remember(hash);
        if is_at_first_cursor { None } else { Some(position) }
    }

    fn remember(&mut self, seq_or_hash: u64) {
        if self.recent.len() == REMEMBERED {
            self.recent.pop_front();
        }
        self.recent.push_back(seq_or_hash);
        self.is_resuming = false;
    }

    pub fn note_gap(&mut self, path: &str, why: &str) {
        self.gaps += 1;
        tracing::warn!(path, why, "a stream may have missed messages");
    }
}
