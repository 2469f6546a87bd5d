//! WebSocket streams.

mod backoff;
mod channel;
mod events;
mod follower;
mod progress;
#[cfg(feature = "events")]
mod records;
mod socket;
#[cfg(feature = "events")]
mod tap;

use lexicon_types::xrpc::Subprotocol;
use lexicon_types::{Mode, ReadOptions};

pub use self::backoff::Backoff;
pub use self::channel::Channel;
pub use self::events::Events;
#[cfg(feature = "events")]
pub use self::records::RecordEvents;
#[cfg(feature = "events")]
pub use self::tap::TapEvents;
use super::Client;

impl Client {
    /// Sets when a subscription reconnects.
    pub fn backoff(mut self, backoff: Backoff) -> Self {
        self.backoff = backoff;
        self
    }

    /// Asks for a subprotocol other than the one that a subscription's schema names. A service that
    /// lacks it uses the schema's, which is read just as well.
    pub fn subprotocol(mut self, subprotocol: Subprotocol) -> Self {
        self.subprotocol = Some(subprotocol);
        self
    }

    fn stream_options(&self) -> ReadOptions {
        self.reply_options().mode(Mode::Lenient)
    }
}
