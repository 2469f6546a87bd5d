//! From the network's bytes to validated records: name a record type, and get its events.
//!
//! ```
//! use lexicon_events::{Decoder, Event};
//! use lexicon_types::prelude::*;
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.status", record, key = "tid")]
//! struct Status {
//!     text: String,
//! }
//!
//! let message = r#"{"did": "did:web:example.com", "time_us": 1725911162329308, "kind": "commit",
//!     "commit": {"operation": "create", "collection": "com.example.status", "rkey": "3l3qo2vuowo2b",
//!         "cid": "bafyreidwaivazkwu67xztlmuobx35hs2lnfh3kolmgfmucldvhd3sgzcqi",
//!         "record": {"$type": "com.example.status", "text": "hello"}}}"#;
//!
//! let events: Vec<_> = Decoder::<Status>::new().jetstream(message)?.collect();
//! assert!(matches!(&events[..], [Event::Put { record, .. }] if record.text == "hello"));
//! # Ok::<(), lexicon_events::Error>(())
//! ```
//!
//! | The bytes are | Call |
//! |---|---|
//! | A message of Jetstream, version 1 or 2 | [`Decoder::jetstream`] |
//! | A frame of a relay's or a PDS's firehose | [`Decoder::firehose`] |
//! | A message of Tap | [`Decoder::tap`] |
//! | A whole repository, as a CAR | [`Decoder::repo`] |
//!
//! Every source gives the same [`Event`]s. A record that breaks its schema is an [`Event::Invalid`],
//! and the other records are still decoded. A [`Filter`] narrows the events to accounts or
//! collections that are chosen at run time.
//!
//! There are no sockets and no async here; `lexicon-xrpc` has streams of these events. Signatures
//! are not checked, so the service that sends the bytes is trusted.

#![forbid(unsafe_code)]

mod car;
mod decoder;
mod envelope;
mod error;
mod event;
mod filter;
mod firehose;
mod jetstream;
mod notice;
mod operation;
mod repo;
mod tap;
mod time;

pub use crate::decoder::Decoder;
pub use crate::error::Error;
pub use crate::event::{Batch, Event};
pub use crate::filter::Filter;
pub use crate::repo::RepoEvents;

/// What the sibling crates call. Not public API: it changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::repo::{Indexed, RepoWalk};
}
