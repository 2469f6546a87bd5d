//! Several writes as one commit.

use lexicon_types::{Cid, Object, Record, RecordKey, StrongRef};

use super::methods::{Account, ApplyWrites, Batch, GetLatestCommit, Outcome};
use super::{Repo, Result, checked_key, implied_key};
use crate::client::Error;

/// Writes that all happen or all do not, from [`Repo::batch`]. A PDS takes up to 200.
#[derive(Debug)]
#[must_use = "nothing is written until `apply` is called"]
pub struct Writes {
    repo: Repo,
    /// The writes so far, or the error of the first one that breaks its schema.
    writes: Result<Vec<Object>>,
    expected: Option<Cid>,
}

/// What a batch has written.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Applied {
    /// Each record that was created or updated, in the batch's order.
    pub records: Vec<StrongRef>,
    /// The new commit, if the service names it.
    pub commit: Option<Cid>,
}

impl Applied {
    pub(super) fn new(outcome: Outcome) -> Self {
        let results = outcome.results.into_iter().flatten();
        let records =
            results.filter_map(|result| Some(StrongRef::new(result.uri?, result.cid?))).collect();
        Applied { records, commit: outcome.commit.map(|commit| commit.cid) }
    }
}

impl Repo {
    /// Starts a batch of writes.
    pub fn batch(&self) -> Writes {
        Writes { repo: self.clone(), writes: Ok(Vec::new()), expected: None }
    }

    /// The repository's latest commit, for [`Writes::if_commit`]. This `Repo` must have been made
    /// from a DID, not from a handle.
    pub async fn commit(&self) -> Result<Cid> {
        let account = Account { did: self.account.clone() };
        Ok(self.client.query::<GetLatestCommit>(&account).await?.cid)
    }
}

impl Writes {
    /// Adds a new record, as [`Repo::create`] does.
    pub fn create<R: Record>(self, record: &R) -> Self {
        self.add("create", implied_key::<R, _>(), Some(record))
    }

    /// Adds a new record at a key that must be free.
    pub fn create_at<R: Record>(self, key: &R::Key, record: &R) -> Self {
        self.add("create", checked_key::<R, _>(key).map(Some), Some(record))
    }

    /// Replaces the whole record at `key`. The record must already exist.
    pub fn replace<R: Record>(self, key: &R::Key, record: &R) -> Self {
        self.add("update", checked_key::<R, _>(key).map(Some), Some(record))
    }

    /// Deletes the record at `key`. The record must exist.
    pub fn delete<R: Record>(self, key: &R::Key) -> Self {
        self.add::<R>("delete", checked_key::<R, _>(key).map(Some), None)
    }

    /// Makes the batch fail with [`InvalidSwap`](super::RepoError::InvalidSwap) unless the
    /// repository is still at this commit.
    pub fn if_commit(mut self, commit: Cid) -> Self {
        self.expected = Some(commit);
        self
    }

    /// Sends the batch.
    ///
    /// # Errors
    /// If a record or a key breaks its schema, in which case nothing is sent, or the service
    /// refuses.
    pub async fn apply(self) -> Result<Applied> {
        let Writes { repo, writes, expected } = self;
        let batch = Batch { repo: repo.account.clone(), writes: writes?, swap_commit: expected };
        repo.send::<ApplyWrites>(batch).await.map(Applied::new)
    }

    fn add<R: Record>(
        mut self,
        action: &str,
        key: Result<Option<RecordKey>>,
        record: Option<&R>,
    ) -> Self {
        let tag = format!("com.atproto.repo.applyWrites#{action}");
        self.writes = self.writes.and_then(|writes| append(writes, tag, key, record));
        self
    }
}

/// Adds a write whose `$type` is `tag` to `writes`.
pub(super) fn append<R: Record, E>(
    mut writes: Vec<Object>,
    tag: String,
    key: Result<Option<RecordKey>, E>,
    record: Option<&R>,
) -> Result<Vec<Object>, E> {
    let at = |error: lexicon_types::Error| {
        Error::InvalidRequest(error.__under(&["writes", &writes.len().to_string(), "value"]))
    };
    let value = record.map(R::to_data).transpose().map_err(at)?;
    let mut write = Object::new();
    write.insert("$type", tag);
    write.insert("collection", R::NSID);
    if let Some(key) = key? {
        write.insert("rkey", key.as_str());
    }
    if let Some(value) = value {
        write.insert("value", value);
    }
    writes.push(write);
    Ok(writes)
}
