//! Tap's messages, from its WebSocket or as the body of its webhook.

use lexicon_types::__private::Raw;
use lexicon_types::{Codec, Did, Extra, Handle, Lexicon, Mode, Result};

use crate::decoder::Decoder;
use crate::envelope::{needed, text};
use crate::error::Error;
use crate::event::{Batch, Event};
use crate::operation::JsonOperation;

#[derive(Lexicon)]
struct TapIdentity {
    did: Did,
    handle: Option<Handle>,
    #[lexicon(rename = "is_active")]
    is_active: bool,
    status: Option<String>,
    #[lexicon(extra)]
    extra: Extra,
}

impl<R: Codec> Decoder<R> {
    /// Reads one message of Tap. Its `identity` message has both a handle and a status, and so
    /// gives an [`Event::Identity`] and an [`Event::Account`].
    ///
    /// # Errors
    /// If it is broken in a part that its events need.
    pub fn tap(&self, message: impl AsRef<[u8]>) -> Result<Batch<R>, Error> {
        self.read_tap(Raw { bytes: message.as_ref(), is_json: true })
    }

    fn read_tap(&self, whole: Raw<'_>) -> Result<Batch<R>, Error> {
        self.check_size(whole.bytes)?;
        let mut id = None;
        let mut kind = None;
        let mut identity = None;
        let mut operation = JsonOperation::default();
        let mut is_live = None;
        whole.each_field(|skimmer, key| {
            match key {
                b"record" => {
                    skimmer.object(|inner, key| {
                        if key != b"live" {
                            return operation.take(inner, key);
                        }
                        is_live = boolean(inner.value()?);
                        Ok(())
                    })?;
                }
                b"id" => id = skimmer.value()?.integer(),
                b"type" => kind = Some(skimmer.value()?),
                b"identity" => identity = Some(skimmer.value()?),
                _ => drop(skimmer.value()?),
            }
            Ok(())
        })?;
        let events = text(kind, "type").and_then(|kind| match &*kind {
            "record" => self.json_events(&operation),
            "identity" => identity_events(identity).map(|events| self.of_wanted_accounts(events)),
            _ => Ok(Vec::new()),
        });
        Ok(Batch::new(events, id)?.with_live(is_live))
    }
}

fn boolean(json: Raw<'_>) -> Option<bool> {
    match json.bytes {
        b"true" => Some(true),
        b"false" => Some(false),
        _ => None,
    }
}

fn identity_events<R>(raw: Option<Raw<'_>>) -> Result<Vec<Event<R>>> {
    let raw = raw.ok_or_else(|| needed("identity", "an object"))?;
    let TapIdentity { did, handle, is_active: active, status, .. } = raw.read(Mode::Tolerant)?;
    // The other sources give a status only as the reason for not being active.
    let status = status.filter(|status| !matches!(&**status, "" | "active"));
    Ok(vec![Event::Identity { did: did.clone(), handle }, Event::Account { did, active, status }])
}
