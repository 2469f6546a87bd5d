//! The events that every source gives, and the batch of them that one message gives.

use std::time::SystemTime;

use lexicon_types::{AtUri, Cid, Did, Handle, Tid};

use crate::error::Error;
use crate::time::Time;

/// Something that happened to a record of type `R`, or to an account.
///
/// A `rev` is the repository's revision, which rises with each commit. It is `None` if the message
/// has no valid one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<R> {
    /// A record was created or updated, and is valid.
    #[non_exhaustive]
    Put {
        /// The record's URI.
        uri: AtUri,
        /// The hash of the record's contents.
        cid: Cid,
        /// The record.
        record: R,
        /// Whether the source says that the record replaced an earlier version.
        is_update: bool,
        /// The repository's revision.
        rev: Option<Tid>,
    },
    /// A record was deleted.
    #[non_exhaustive]
    Delete {
        /// The record's URI.
        uri: AtUri,
        /// The repository's revision.
        rev: Option<Tid>,
    },
    /// A record was written that is not valid, or whose block is missing or does not match its CID.
    /// It has replaced any valid version that you have stored.
    #[non_exhaustive]
    Invalid {
        /// The record's URI. If its key is not a valid record key, the URI names only the
        /// collection.
        uri: AtUri,
        /// The hash that the source gives for the record.
        cid: Option<Cid>,
        /// The first fault.
        error: lexicon_types::Error,
        /// The record as it came: JSON from Jetstream or Tap, and otherwise CBOR.
        bytes: Vec<u8>,
        /// The repository's revision.
        rev: Option<Tid>,
    },
    /// An account's handle or DID document may have changed.
    #[non_exhaustive]
    Identity {
        /// The account.
        did: Did,
        /// The handle that the account claims, which nothing here has verified.
        handle: Option<Handle>,
    },
    /// An account's host has started or stopped serving it.
    #[non_exhaustive]
    Account {
        /// The account.
        did: Did,
        /// Whether its records should be shown.
        active: bool,
        /// Why the account is not active, such as `deleted` or `takendown`.
        status: Option<String>,
    },
    /// A repository has changed in a way that no events describe. Fetch it again.
    #[non_exhaustive]
    Sync {
        /// The account.
        did: Did,
        /// The repository's revision.
        rev: Option<Tid>,
    },
    /// A notice about the stream. `OutdatedCursor` means that events were missed.
    #[non_exhaustive]
    Info {
        /// The notice's name.
        name: String,
        /// The notice's description.
        message: Option<String>,
    },
}

impl<R> Event<R> {
    /// The account, for any event but [`Info`](Self::Info).
    pub fn did(&self) -> Option<Did> {
        match self {
            Event::Put { uri, .. } | Event::Delete { uri, .. } | Event::Invalid { uri, .. } => {
                uri.author()?.did()
            }
            Event::Identity { did, .. } | Event::Account { did, .. } | Event::Sync { did, .. } => {
                Some(did.clone())
            }
            Event::Info { .. } => None,
        }
    }
}

/// The events of one message, in order. There are none if it is about other collections, or is of a
/// kind that is not known.
#[derive(Debug, Clone)]
#[must_use]
pub struct Batch<R> {
    events: std::vec::IntoIter<Event<R>>,
    cursor: Option<i64>,
    time: Option<Time>,
    is_live: Option<bool>,
}

impl<R> Batch<R> {
    #[inline]
    pub(crate) fn new(
        events: lexicon_types::Result<Vec<Event<R>>>,
        cursor: Option<i64>,
    ) -> Result<Self, Error> {
        match events {
            Ok(events) => {
                Ok(Batch { events: events.into_iter(), cursor, time: None, is_live: None })
            }
            Err(error) => Err(Error::Malformed { error, cursor }),
        }
    }

    #[inline]
    pub(crate) fn with_time(self, time: Option<Time>) -> Self {
        Batch { time, ..self }
    }

    #[inline]
    pub(crate) fn with_live(self, is_live: Option<bool>) -> Self {
        Batch { is_live, ..self }
    }

    /// Where to resume once all of these events are handled. For Tap it is the `id` to acknowledge.
    pub fn cursor(&self) -> Option<i64> {
        self.cursor
    }

    /// The time that the message gives, if it has a valid one: when Jetstream saw the event, or
    /// when the firehose first sent it. Tap gives none.
    pub fn time(&self) -> Option<SystemTime> {
        self.time?.parse()
    }

    /// Whether a record from Tap was just written, as opposed to found when Tap fetched a whole
    /// repository. It is `None` for any other message.
    pub fn is_live(&self) -> Option<bool> {
        self.is_live
    }
}

impl<R> Iterator for Batch<R> {
    type Item = Event<R>;

    #[inline]
    fn next(&mut self) -> Option<Event<R>> {
        self.events.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.events.size_hint()
    }
}

impl<R> ExactSizeIterator for Batch<R> {}

impl<R> std::iter::FusedIterator for Batch<R> {}
