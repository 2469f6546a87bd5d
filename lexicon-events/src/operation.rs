//! Turning one operation on a record (a create, an update or a delete) into its event, whichever
//! source sent it.

use std::borrow::Cow;

use lexicon_types::__private::{Raw, Skimmer, Text, read_record, utf8};
use lexicon_types::schema::model::KeyType;
use lexicon_types::{AtUri, Cid, Codec, Error, ErrorKind, Result, Tid};

use crate::decoder::Decoder;
use crate::envelope::{did, not_sent, rev, text};
use crate::event::Event;

/// The record that an operation is on. Every field but `key` has been validated.
pub(crate) struct Target<'a> {
    pub did: &'a str,
    pub collection: &'a str,
    pub key_type: &'a KeyType,
    pub key: &'a [u8],
    pub rev: Option<Tid>,
}

impl Target<'_> {
    /// The URI of the record at `key`, or with no key that of its collection.
    #[inline]
    fn uri(&self, key: Option<&str>) -> AtUri {
        let key_len = key.map_or(0, |key| 1 + key.len());
        let len = "at://".len() + self.did.len() + 1 + self.collection.len() + key_len;
        let mut uri = String::with_capacity(len);
        uri.push_str("at://");
        uri.push_str(self.did);
        uri.push('/');
        uri.push_str(self.collection);
        if let Some(key) = key {
            uri.push('/');
            uri.push_str(key);
        }
        AtUri::__unchecked(Text::Heap(uri.into()))
    }

    #[inline]
    fn checked_key(&self, key_type: &KeyType) -> Result<Cow<'_, str>> {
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
        let uri = self.uri(self.checked_key(&KeyType::Any).ok().as_deref());
        Event::Invalid { uri, cid, error, bytes: bytes.to_vec(), rev: self.rev }
    }
}

/// Splits a path in a repository, such as `com.example.note/1`, into its collection and its key.
#[inline]
pub(crate) fn split_path(path: &[u8]) -> (&[u8], &[u8]) {
    match path.iter().position(|&byte| byte == b'/') {
        Some(slash) => (&path[..slash], &path[slash + 1..]),
        None => (path, &[]),
    }
}

impl<R: Codec> Decoder<R> {
    /// The event of an operation. `action` is the source's own text. `contents` gives the CID and
    /// the record, and is not called for a delete.
    #[inline]
    pub(crate) fn event_of<'a>(
        &self,
        target: Target<'_>,
        action: &str,
        contents: impl FnOnce() -> (Result<Cid>, Result<Raw<'a>>),
    ) -> Event<R> {
        if action == "delete" {
            return match target.checked_key(&KeyType::Any) {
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
            "create" | "update" => {
                target.checked_key(target.key_type).map(|key| target.uri(Some(&key)))
            }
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

    /// The event of an operation that came as JSON, or no event if the operation is not wanted.
    #[inline]
    pub(crate) fn json_events(&self, operation: &JsonOperation<'_>) -> Result<Vec<Event<R>>> {
        let collection = text(operation.collection, "collection")?;
        let Some((collection, key_type)) = self.wants(collection.as_bytes()) else {
            return Ok(Vec::new());
        };
        if !self.filter.keeps_account(|| operation.did?.text()) {
            return Ok(Vec::new());
        }
        let did = did(operation.did, "did")?;
        let key = operation.rkey.and_then(Raw::text).unwrap_or_default();
        let rev = rev(operation.rev);
        let target = Target { did: &did, collection, key_type, key: key.as_bytes(), rev };
        let action = operation.action.and_then(Raw::text).unwrap_or_default();
        let contents = || {
            let cid = operation.cid.and_then(Raw::text).and_then(|cid| cid.parse().ok());
            let cid = cid.ok_or_else(|| not_sent("valid CID"));
            let record = operation.record.ok_or_else(|| not_sent("record"));
            (cid, record)
        };
        Ok(vec![self.event_of(target, &action, contents)])
    }
}

/// The undecoded fields of an operation as Jetstream and Tap send it, with its record inside.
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
    /// Steps over the value of the field `key`, and keeps it if an operation has such a field.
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
