//! WebSocket streams, in layers.
//!
//! A `socket` is one connection, and a `link` opens another when that fails. Over a link,
//! `follower` reads any subscription, and `records` reads Jetstream, the firehose and Tap. A
//! `channel` is a bare socket on which the client sends.

mod backoff;
mod channel;
mod contents;
mod cutter;
mod events;
mod follower;
mod link;
mod producer;
mod progress;
#[cfg(feature = "events")]
mod records;
mod socket;

use lexicon_types::xrpc::Subprotocol;
use lexicon_types::{Mode, ReadOptions};

pub use self::backoff::Backoff;
pub use self::channel::Channel;
pub use self::events::Events;
#[cfg(feature = "zstd")]
pub(super) use self::records::Compression;
#[cfg(feature = "events")]
pub use self::records::{RecordEvents, TapEvents};
use super::Client;

impl Client {
    /// Sets when a subscription reconnects.
    ///
    /// Needs the feature `subscribe`.
    pub fn backoff(mut self, backoff: Backoff) -> Self {
        self.backoff = backoff;
        self
    }

    /// Asks for a subprotocol other than the one that a subscription's schema names. A service that
    /// lacks it uses the schema's, which is read just as well.
    ///
    /// Needs the feature `subscribe`.
    pub fn subprotocol(mut self, subprotocol: Subprotocol) -> Self {
        self.subprotocol = Some(subprotocol);
        self
    }

    /// The options for the messages of a subscription or a channel.
    fn stream_options(&self) -> ReadOptions {
        self.reply_options().mode(Mode::Lenient)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_that_is_set_applies_to_records_even_if_it_is_the_default_for_responses() {
        let client = Client::new("https://example.com").unwrap();
        assert_eq!(client.max_event_bytes, 32 << 20);
        assert_eq!(client.max_response_bytes(16 << 20).max_event_bytes, 16 << 20);
    }
}
