//! A consumer of each source, through thousands of faults in random order.

mod replay;
mod tap;

use std::collections::BTreeMap;
use std::time::Duration;

use axum::extract::ws::Message;
use lexicon_events::Event;
use lexicon_xrpc::client::{Backoff, Client, Error};

use crate::mock::close_with;
use crate::notes::{Note, Source};

/// How many connections to each source go wrong.
const CONNECTIONS: usize = 1000;
const MAX_BYTES: usize = 2000;

fn impatient(client: Client) -> Client {
    client
        .backoff(Backoff::new().delays(Duration::ZERO, Duration::ZERO))
        .max_response_bytes(MAX_BYTES)
}

/// The number of the note that an item gives or reports. An error that ends the stream fails the test.
fn number(item: Result<Event<Note>, Error>) -> Option<i64> {
    match item {
        Ok(Event::Put { uri, .. } | Event::Invalid { uri, .. }) => {
            uri.rkey()?.as_str().parse().ok()
        }
        Ok(_) | Err(Error::InvalidResponse(_)) => None,
        Err(error) => panic!("the stream has ended: {error}"),
    }
}

/// Decides what goes wrong, and counts it.
struct Dice {
    random: fastrand::Rng,
    counts: BTreeMap<&'static str, u64>,
}

impl Dice {
    fn new(seed: u64) -> Self {
        Dice { random: fastrand::Rng::with_seed(seed), counts: BTreeMap::new() }
    }

    /// Whether a fault happens this time, as it does one time in `odds`.
    fn strikes(&mut self, fault: &'static str, odds: u32) -> bool {
        let strikes = self.random.u32(..odds) == 0;
        *self.counts.entry(fault).or_default() += u64::from(strikes);
        strikes
    }

    fn count(&self, fault: &str) -> u64 {
        self.counts.get(fault).copied().unwrap_or_default()
    }

    fn assert_each_fault_was_common(&self) {
        assert!(self.counts.values().all(|&count| count >= 10), "{:?}", self.counts);
    }

    /// The status of a proxy or a server that is not ready.
    fn bad_status(&mut self) -> Option<u16> {
        let status = self.random.choice([200, 429, 500, 502, 503, 521])?;
        self.strikes("status", 10).then_some(status)
    }

    fn text(&mut self) -> String {
        let len =
            if self.strikes("large record", 30) { self.random.usize(MAX_BYTES..9000) } else { 9 };
        "a".repeat(len)
    }

    /// A connection's last message. With `None` it is just dropped.
    fn ending(&mut self, source: Source) -> Option<Message> {
        match self.random.u8(..7) {
            0 => Some(close_with(1000, "failed to replay events")),
            1 => Some(close_with(1001, "server shutting down")),
            2 => Some(Message::Close(None)),
            3..6 if matches!(source, Source::Jetstream | Source::Firehose) => {
                let names = ["InternalError", "InternalServerError", "ConsumerTooSlow"];
                Some(source.error(self.random.choice(names)?))
            }
            _ => None,
        }
    }
}
