//! From one write to a repository, however it came, to its event.

use std::borrow::Cow;

use lexicon_types::__private::{Raw, Skimmer, Text, read_record, utf8};
use lexicon_types::schema::model::KeyType;
use lexicon_types::{AtUri, Cid, Codec, Error, ErrorKind, Result, Tid};

use crate::decoder::Decoder;
use crate::envelope::{did, not_sent, rev, text};
use crate::event::Event;

/// A record's target. All but the key has been checked.
pub(crate) struct Target<'a> {
    pub did: &'a str,
    pub collection: &'a str,
    pub key_type: &'a KeyType,
    pub key: &'a [u8],
    pub rev: Option<Tid>,
}

impl Target<'_> {
    #[inline]
    fn uri(&self, key: Option<&str>) -> AtUri {
        let len = 6 + self.did.len() + self.collection.len() + key.map_or(0, |key| 1 + key.len());
        let mut uri = String::with_capacity(len);
        uri.push_str("at://");
        uri.push_str(self.did);
        for part in [Some(self.collection), key].into_iter().flatten() {
            uri.push('/');
            uri.push_str(part);
        }
        AtUri::__unchecked(Text::Heap(uri.into()))
    }

    #[inline]
    fn key_of(&self, key_type: &KeyType) -> Result<Cow<'_, str>> {
        let key = utf8(self.key).map_or_else(|| String::from_utf8_lossy(self.key), Cow::from);
        match key_type.check(&key) {
            Ok(()) => Ok(key),
            Err(error) => {
                Err(Error::__new(ErrorKind::Format, &[], format!("bad record key: {error}")))
            }
        }
    }

    #[cold]
    pub fn invalid<R>(self, cid: Option<Cid>, error: Error, bytes: &[u8]) -> Event<R> {
        let uri = self.uri(self.key_of(&KeyType::Any).ok().as_deref());
        Event::Invalid { uri, cid, error, bytes: bytes.to_vec(), rev: self.rev }
    }
}

/// The part of a repository's path before its slash, and the part after.
#[inline]
pub(crate) fn split_path(path: &[u8]) -> (&[u8], &[u8]) {
    let slash = path.iter().position(|&byte| byte == b'/');
    slash.map_or((path, &[]), |slash| (&path[..slash], &path[slash + 1..]))
}

impl<R: Codec> Decoder<R> {
    /// The event of an `action`. `contents` is asked for the CID and the record unless it deletes.
    #[inline]
    pub(crate) fn event_of<'a>(
        &self,
        target: Target<'_>,
        action: &str,
        contents: impl FnOnce() -> (Result<Cid>, Result<Raw<'a>>),
    ) -> Event<R> {
        if action == "delete" {
            return match target.key_of(&KeyType::Any) {
                Ok(key) => Event::Delete { uri: target.uri(Some(&key)), rev: target.rev.clone() },
                Err(error) => target.invalid(None, error, &[]),
            };
        }
        let (cid, raw) = match contents() {
            (Ok(cid), Ok(raw)) => (cid, raw),
            (Ok(cid), Err(error)) => return target.invalid(Some(cid), error, &[]),
            (Err(error), raw) => {
                return target.invalid(None, error, raw.map_or(&[], |raw| raw.bytes));
            }
        };
        let uri = match action {
            "create" | "update" => target.key_of(target.key_type).map(|key| target.uri(Some(&key))),
            _ => Err(Error::__new(ErrorKind::Enum, &[], format!("unknown action {action:.40?}"))),
        };
        let uri = match uri {
            Ok(uri) => uri,
            Err(error) => return target.invalid(Some(cid), error, raw.bytes),
        };
        match read_record(raw, target.collection, self.options) {
            Ok(record) => {
                Event::Put { uri, cid, record, is_update: action == "update", rev: target.rev }
            }
            Err(error) => target.invalid(Some(cid), error, raw.bytes),
        }
    }

    /// The events of a write that came as JSON: one, or none if it is not wanted.
    #[inline]
    pub(crate) fn json_events(&self, write: &JsonOperation<'_>) -> Result<Vec<Event<R>>> {
        let collection = text(write.collection, "collection")?;
        let Some((collection, key_type)) = self.wants(collection.as_bytes()) else {
            return Ok(Vec::new());
        };
        if !self.filter.keeps_account(|| write.did?.text()) {
            return Ok(Vec::new());
        }
        let (did, key) = (did(write.did, "did")?, text(write.rkey, "rkey").unwrap_or_default());
        let target =
            Target { did: &did, collection, key_type, key: key.as_bytes(), rev: rev(write.rev) };
        let action = write.action.and_then(Raw::text).unwrap_or_default();
        Ok(vec![self.event_of(target, &action, || {
            let cid = write.cid.and_then(Raw::text).and_then(|cid| cid.parse().ok());
            (
                cid.ok_or_else(|| not_sent("valid CID")),
                write.record.ok_or_else(|| not_sent("record")),
            )
        })])
    }
}

/// A write with its record in target, as Jetstream and Tap send it.
#[derive(Default)]
pub(crate) struct JsonOperation<'a> {
    did: Option<Raw<'a>>,
    rev: Option<Raw<'a>>,
    action: Option<Raw<'a>>,
    collection: Option<Raw<'a>>,
    rkey: Option<Raw<'a>>,
    cid: Option<Raw<'a>>,
    record: Option<Raw<'a>>,
}

impl<'a> JsonOperation<'a> {
    /// Steps over a field, and keeps it if it is a write's.
    #[inline(always)]
    pub fn take(&mut self, skimmer: &mut Skimmer<'a>, key: &[u8]) -> Result<()> {
        let value = Some(skimmer.value()?);
        match key {
            b"did" => self.did = value,
            b"rev" => self.rev = value,
            b"operation" | b"action" => self.action = value,
            b"collection" => self.collection = value,
            b"rkey" => self.rkey = value,
            b"cid" => self.cid = value,
            b"record" => self.record = value,
            _ => {}
        }
        Ok(())
    }
}
