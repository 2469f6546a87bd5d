//! Jetstream's messages. Version 2 wraps one flat object as a frame's `payload`. Version 1 has no
//! wrapper, and keeps an operation's fields under `commit`.

use lexicon_types::__private::{Raw, Skimmer};
use lexicon_types::{Codec, Result};

use crate::decoder::Decoder;
use crate::envelope::{needed, text};
use crate::error::Error;
use crate::event::{Batch, Event};
use crate::operation::JsonOperation;
use crate::time::Time;

const PREFIX: &str = "network.bsky.jetstream.subscribeEvents#";

/// The undecoded fields of a message of either version.
#[derive(Default)]
struct JetstreamFields<'a> {
    tag: Option<Raw<'a>>,
    kind: Option<Raw<'a>>,
    seq: Option<Raw<'a>>,
    time: Option<Raw<'a>>,
    time_us: Option<Raw<'a>>,
    identity: Option<Raw<'a>>,
    account: Option<Raw<'a>>,
    sync: Option<Raw<'a>>,
    operation: JsonOperation<'a>,
}

impl<'a> JetstreamFields<'a> {
    /// Steps over the value of the field `key`, and keeps it if an event may need it.
    #[inline]
    fn take(&mut self, skimmer: &mut Skimmer<'a>, key: &[u8]) -> Result<()> {
        let slot = match key {
            b"$type" => &mut self.tag,
            b"kind" => &mut self.kind,
            // A server of version 2 adds its `seq` to messages of version 1, under the name
            // `cursor`.
            b"seq" | b"cursor" => &mut self.seq,
            b"time" => &mut self.time,
            b"time_us" => &mut self.time_us,
            b"identity" => &mut self.identity,
            b"account" => &mut self.account,
            b"sync" => &mut self.sync,
            b"commit" => {
                return skimmer.object(|inner, key| self.operation.take(inner, key)).map(drop);
            }
            _ => return self.operation.take(skimmer, key),
        };
        *slot = Some(skimmer.value()?);
        Ok(())
    }
}

impl<R: Codec> Decoder<R> {
    /// Reads one message of Jetstream, version 1 or 2. It has no blocks, so a CID is taken on trust.
    ///
    /// # Errors
    /// If it is an error frame, or is broken in a part that its event needs.
    pub fn jetstream(&self, message: impl AsRef<[u8]>) -> Result<Batch<R>, Error> {
        self.read_jetstream(Raw { bytes: message.as_ref(), is_json: true })
    }

    fn read_jetstream(&self, whole: Raw<'_>) -> Result<Batch<R>, Error> {
        self.check_size(whole.bytes)?;
        let mut message = JetstreamFields::default();
        // The outermost `$type`, which only version 2 has.
        let mut wrapper = None;
        whole.each_field(|skimmer, key| match key {
            b"$type" => skimmer.value().map(|tag| wrapper = Some(tag)),
            b"payload" => skimmer.object(|inner, key| message.take(inner, key)).map(drop),
            _ => message.take(skimmer, key),
        })?;
        let micros = message.time_us.and_then(Raw::integer);
        let cursor = message.seq.and_then(Raw::integer).or(micros);
        let time = micros.map(Time::Micros).or_else(|| Time::of_text(message.time?));
        let events = match wrapper.and_then(Raw::text).as_deref() {
            None => text(message.kind, "kind")
                .and_then(|kind| self.events_of_kind(&kind, &message, whole)),
            Some("message") => text(message.tag, "$type").and_then(|tag| {
                self.events_of_kind(tag.strip_prefix(PREFIX).unwrap_or_default(), &message, whole)
            }),
            Some("error") => {
                let name = text(whole.field("error")?, "error")?.into_owned();
                let message = whole.field("message")?.and_then(Raw::text).map(String::from);
                return Err(Error::Refused { name, message });
            }
            Some(tag) if tag.starts_with(PREFIX) => Err(needed("$type", "\"message\"")),
            Some(_) => Ok(Vec::new()),
        };
        Ok(Batch::new(events, cursor)?.with_time(time))
    }

    #[inline]
    fn events_of_kind(
        &self,
        kind: &str,
        message: &JetstreamFields<'_>,
        whole: Raw<'_>,
    ) -> Result<Vec<Event<R>>> {
        match kind {
            "commit" => self.json_events(&message.operation),
            "identity" => self.notice(kind, message.identity),
            "account" => self.notice(kind, message.account),
            "sync" => self.notice(kind, message.sync),
            _ => self.notice(kind, whole.field("payload")?),
        }
    }
}
