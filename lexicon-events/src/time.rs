//! The time of a message. It is parsed only when asked for, and keeping it allocates nothing.

use std::time::{Duration, SystemTime};

use lexicon_types::__private::Raw;
use lexicon_types::chrono::DateTime;

/// The length of a datetime with nanoseconds and an offset.
const LONGEST_DATETIME: usize = 35;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Time {
    Micros(i64),
    Text { bytes: [u8; LONGEST_DATETIME], len: u8 },
}

impl Time {
    /// Copies a string that should be a datetime. Gives `None` if it is too long to be one.
    #[inline]
    pub fn of_text(raw: Raw<'_>) -> Option<Time> {
        let text = raw.text()?;
        let mut bytes = [0; LONGEST_DATETIME];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Time::Text { bytes, len: text.len() as u8 })
    }

    pub fn parse(self) -> Option<SystemTime> {
        let micros = match self {
            Time::Micros(micros) => micros,
            Time::Text { bytes, len } => {
                let text = std::str::from_utf8(&bytes[..usize::from(len)]).ok()?;
                DateTime::parse_from_rfc3339(text).ok()?.timestamp_micros()
            }
        };
        SystemTime::UNIX_EPOCH.checked_add(Duration::from_micros(micros.try_into().ok()?))
    }
}
