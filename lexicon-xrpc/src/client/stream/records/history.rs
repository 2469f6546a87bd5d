//! Which messages a stream of records has given already, and whether some may have been missed.
//!
//! A service may start a connection at the cursor, after it, or a little before. It may also go
//! back for good: Jetstream 2 sends events before they are on disk, and after a crash gives their
//! `seq`s to others.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::source::RecordSource;
use crate::client::stream::progress::{FIRST_TIME, REMEMBERED};

/// Whether the caller has had a message before.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Novelty {
    New,
    /// The message is new, and others before it may have been missed, for this reason.
    AfterGap(&'static str),
    Repeat,
}

/// A message that has been given.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Seen {
    position: i64,
    fingerprint: u64,
}

pub(super) struct History {
    source: RecordSource,
    /// The position of the last message, or at first the caller's cursor.
    last: Option<i64>,
    recent: VecDeque<Seen>,
    /// Whether this connection has yet to give a new message.
    is_resuming: bool,
    /// Whether this connection has yet to repeat the cursor's message, as Jetstream does.
    awaits_repeat: bool,
    /// Whether any connection so far has repeated the cursor's message.
    has_repeated: bool,
}

impl History {
    pub fn new(source: RecordSource, cursor: Option<i64>) -> Self {
        History {
            source,
            // A cursor of 0 asks for everything, and is the position of no message.
            last: cursor.filter(|&cursor| cursor != 0),
            recent: VecDeque::new(),
            is_resuming: true,
            awaits_repeat: false,
            has_repeated: false,
        }
    }

    pub fn note_reconnection(&mut self) {
        self.is_resuming = true;
        self.awaits_repeat = self.source != RecordSource::Firehose && !self.recent.is_empty();
    }

    /// Whether `position` is a `seq` that is lower than the last.
    pub fn goes_back(&self, position: i64) -> bool {
        self.last.is_some_and(|last| position < last && last < FIRST_TIME)
    }

    /// Judges a message, and remembers it.
    pub fn admit(&mut self, position: i64, frame: &[u8]) -> Novelty {
        let seen = Seen { position, fingerprint: self.fingerprint(position, frame) };
        let novelty = match self.last {
            // The caller has had the message at the cursor that it gave.
            Some(last) if position == last && self.recent.is_empty() => {
                self.recent.push_back(seen);
                Novelty::Repeat
            }
            Some(last) if position < FIRST_TIME && last < FIRST_TIME => self.judge_seq(seen, last),
            _ if self.recent.back() == Some(&seen) => Novelty::Repeat,
            _ if self.is_resuming && self.recent.contains(&seen) => Novelty::Repeat,
            // Times may be shared or out of order, and cannot be compared with a `seq`.
            _ => Novelty::New,
        };
        if novelty != Novelty::Repeat {
            if self.recent.len() >= REMEMBERED {
                self.recent.pop_front();
            }
            self.recent.push_back(seen);
            self.last = Some(position);
            self.is_resuming = false;
            self.awaits_repeat = false;
        }
        novelty
    }

    /// Judges a message whose position is a `seq`, after a message whose position was one too.
    fn judge_seq(&mut self, seen: Seen, last: i64) -> Novelty {
        if seen.position > last {
            // A server that has never repeated a cursor's message may be one that starts after it.
            let follows_on = seen.position == last + 1 && !self.has_repeated;
            if self.awaits_repeat && !follows_on {
                return Novelty::AfterGap("the service no longer has the message at its cursor");
            }
            return Novelty::New;
        }
        if !self.recent.contains(&seen) {
            self.recent.retain(|earlier| earlier.position < seen.position);
            return Novelty::AfterGap("the service has gone back to an earlier `seq`");
        }
        if seen.position == last && self.awaits_repeat {
            self.awaits_repeat = false;
            self.has_repeated = true;
        }
        Novelty::Repeat
    }

    fn fingerprint(&self, position: i64, frame: &[u8]) -> u64 {
        // A relay may encode a message differently when it replays it, so on the firehose the `seq`
        // alone identifies a message.
        if self.source == RecordSource::Firehose && position < FIRST_TIME {
            return 0;
        }
        let mut hasher = DefaultHasher::new();
        frame.hash(&mut hasher);
        hasher.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A Jetstream 2 that has given the `seq`s 5 and 6, and has then been reconnected to.
    fn reconnected() -> History {
        let mut history = History::new(RecordSource::Jetstream, None);
        assert_eq!(history.admit(5, b"five"), Novelty::New);
        assert_eq!(history.admit(6, b"six"), Novelty::New);
        history.note_reconnection();
        history
    }

    #[test]
    fn a_replay_up_to_the_cursor_is_passed_over_and_is_no_gap() {
        let mut history = reconnected();
        assert_eq!(history.admit(5, b"five"), Novelty::Repeat);
        assert_eq!(history.admit(6, b"six"), Novelty::Repeat);
        assert_eq!(history.admit(90, b"ninety"), Novelty::New);
    }

    #[test]
    fn another_message_at_a_known_seq_is_one_gap() {
        let mut history = reconnected();
        assert!(matches!(history.admit(5, b"other"), Novelty::AfterGap(_)));
        assert_eq!(history.admit(6, b"six"), Novelty::New);
    }

    #[test]
    fn a_connection_that_omits_the_cursors_message_must_follow_on_from_it() {
        assert_eq!(reconnected().admit(7, b"seven"), Novelty::New);
        assert!(matches!(reconnected().admit(8, b"eight"), Novelty::AfterGap(_)));
    }
}
