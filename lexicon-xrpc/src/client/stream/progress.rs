//! How far a stream has come, and which messages it has given already.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lexicon_types::Data;

use crate::client::Error;

/// How many of the last messages are known again when a service repeats them.
pub(super) const REMEMBERED: usize = 4096;

/// From here up, Jetstream takes a cursor for a time in microseconds, and not for a `seq`.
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
    /// The field of a message that is its position, and the parameter that takes one.
    pub field: String,
    pub param: String,
    /// The position of the last message that the caller has had in full.
    pub cursor: Option<Data>,
    pub gaps: u64,
    /// A `seq`, or the hash of a frame, for each of the last messages.
    recent: VecDeque<u64>,
    /// Whether this connection has yet to give a new message.
    pub is_resuming: bool,
}

/// The stream's handle reads it, even while the next message is awaited.
#[derive(Clone)]
pub(super) struct SharedProgress(Arc<Mutex<Progress>>);

impl SharedProgress {
    pub fn new(cursor: Option<Data>) -> Self {
        let (field, param, recent) = ("seq".to_owned(), "cursor".to_owned(), VecDeque::new());
        SharedProgress(Arc::new(Mutex::new(Progress {
            field,
            param,
            cursor,
            gaps: 0,
            recent,
            is_resuming: true,
        })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Progress> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress {
    /// The cursor to take once a message has been given, or `None` if it has been given before.
    /// Services differ on whether a stream starts at its cursor, after it, or a little before.
    pub fn admit(&mut self, position: FramePosition, frame: &[u8]) -> Result<Option<Data>, Error> {
        let is_first = self.recent.is_empty();
        let (mark, cursor, is_repeat) =
            match (position, self.cursor.as_ref().and_then(Data::as_i64)) {
                (FramePosition::Seq(found), Some(last))
                    if found <= last && !(is_first && found < FIRST_TIME && last >= FIRST_TIME) =>
                {
                    if found != last && !self.recent.contains(&(found as u64)) {
                        return Err(Error::OutOfOrder { last, found });
                    }
                    return Ok(None);
                }
                (FramePosition::Seq(found), _) => (found as u64, found.into(), false),
                (FramePosition::Other(found), _) => {
                    let mut hasher = DefaultHasher::new();
                    frame.hash(&mut hasher);
                    let mark = hasher.finish();
                    if self.recent.back() == Some(&mark)
                        || self.is_resuming && self.recent.contains(&mark)
                    {
                        return Ok(None);
                    }
                    let is_repeat = is_first && self.cursor.as_ref() == Some(&found);
                    (mark, found, is_repeat)
                }
            };
        if self.recent.len() == REMEMBERED {
            self.recent.pop_front();
        }
        self.recent.push_back(mark);
        self.is_resuming = false;
        Ok((!is_repeat).then_some(cursor))
    }

    pub fn note_gap(&mut self, path: &str, why: &str) {
        self.gaps += 1;
        tracing::warn!(path, why, "a stream may have missed messages");
    }
}
