//! Getting a record, and reading one from a reply.

use lexicon_types::{
    AtUri, Cid, CidLink, Codec, Data, Lexicon, Mode, Object, ReadOptions, Record, RecordKey,
};

use super::methods::{GetRecord, Selection};
use super::{Repo, Result, checked_key};
use crate::client::{Client, Error};

/// A valid record, with its URI and its CID.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stored<R: Record> {
    /// The record's URI.
    pub uri: AtUri,
    /// The record's key, which is the last part of its URI.
    pub key: R::Key,
    /// The hash of what is stored.
    pub cid: Cid,
    /// The record.
    pub record: R,
    /// The paths of stored fields that `record` has no place for. Only a derived struct without
    /// `#[lexicon(extra)]` has any. They are logged, and [`Repo::update`] refuses to lose them.
    pub dropped: Vec<String>,
}

#[derive(Lexicon)]
struct RecordId {
    uri: AtUri,
    cid: Option<Cid>,
}

impl Repo {
    /// Reads and validates one record. One that is not valid is an [`Error::InvalidRecord`].
    pub async fn get<R: Record>(&self, key: &R::Key) -> Result<Stored<R>> {
        let selection = self.selection::<R>(checked_key::<R, _>(key)?);
        let reply = self.tolerant().query::<GetRecord>(&selection).await?;
        stored(reply.fields, self.client.record_options())
    }

    /// Whether the service shows a record at a key, valid or not.
    pub(super) async fn has<R: Record>(&self, key: RecordKey) -> bool {
        match self.tolerant().query::<GetRecord>(&self.selection::<R>(key)).await {
            Ok(reply) => reply.fields.get("value").is_some(),
            Err(error) => matches!(error, Error::TooLarge(_)),
        }
    }

    fn selection<R: Record>(&self, rkey: RecordKey) -> Selection {
        Selection { repo: self.account.clone(), collection: R::COLLECTION, rkey }
    }

    /// A client that reads replies tolerantly, so that a bad record does not fail the reply around
    /// it. The record is then validated by itself.
    pub(super) fn tolerant(&self) -> Client {
        Client { options: self.client.options.mode(Mode::Tolerant), ..self.client.clone() }
    }
}

/// Validates the output of `getRecord`, or one item of `listRecords`.
pub(super) fn stored<R: Record, E>(mut item: Object, options: ReadOptions) -> Result<Stored<R>, E> {
    let value = item.remove("value").unwrap_or_default();
    let id: Object =
        ["uri", "cid"].iter().filter_map(|&key| Some((key, item.remove(key)?))).collect();
    let uri = id.get("uri").and_then(Data::as_str).and_then(|uri| uri.parse::<AtUri>().ok());
    let read = || {
        let RecordId { uri, cid } = RecordId::from_data(&id)?;
        let key = R::key_in(&uri)?;
        let record = R::from_data_with(&value, options)?;
        let cid = match cid {
            Some(cid) => cid,
            None => CidLink::of_cbor(value.to_cbor()?).into(),
        };
        let dropped = dropped(&value, &record);
        if let Some(first) = dropped.first() {
            tracing::warn!(%uri, ?first, fields = dropped.len(), "a record's type has dropped fields");
        }
        Ok(Stored { uri, key, cid, record, dropped })
    };
    match (read(), uri) {
        (Ok(stored), _) => Ok(stored),
        (Err(error), Some(uri)) => Err(Error::InvalidRecord { uri, error, value: Box::new(value) }),
        (Err(error), None) => Err(Error::InvalidResponse(error)),
    }
}

/// The paths of the fields of `value` that `record` would not write.
fn dropped(value: &Data, record: &impl Codec) -> Vec<String> {
    fn compare(read: &Data, written: &Data, path: &dyn Fn() -> String, paths: &mut Vec<String>) {
        match (read, written) {
            (Data::Object(read), Data::Object(written)) => {
                for (key, read) in read.iter() {
                    let path = || format!("{}/{key}", path());
                    match written.get(key) {
                        Some(written) => compare(read, written, &path, paths),
                        // Outside a union, a `$type` adds nothing to what the schema says.
                        None if key == "$type" => {}
                        None => paths.push(path()),
                    }
                }
            }
            (Data::Array(read), Data::Array(written)) => {
                for (i, (read, written)) in read.iter().zip(written).enumerate() {
                    compare(read, written, &|| format!("{}/{i}", path()), paths);
                }
            }
            _ => {}
        }
    }
    let mut paths = Vec::new();
    // A record that cannot be written at all cannot lose a field by being written.
    if let Ok(written) = Data::from_data_with(record, Mode::Lenient) {
        compare(value, &written, &String::new, &mut paths);
    }
    paths
}
