//! Several writes to a space as one revision.

use std::fmt;

use lexicon_types::space::Lists;
use lexicon_types::{Object, Record, RecordKey};

use super::methods::{ApplyWrites, SpaceBatch};
use super::{Result, SpaceRepo};
use crate::client::repo::writes::{Applied, append};
use crate::client::repo::{checked_key, implied_key};

/// Writes that all happen or all do not, from [`SpaceRepo::batch`]. A PDS takes up to 200.
///
/// Needs the feature `spaces`.
#[must_use = "nothing is written until `apply` is called"]
pub struct SpaceWrites<S> {
    repo: SpaceRepo<S>,
    /// The writes so far, or the error of the first one that breaks its schema.
    writes: Result<Vec<Object>>,
}

impl<S> SpaceRepo<S> {
    /// Starts a batch of writes.
    pub fn batch(&self) -> SpaceWrites<S> {
        SpaceWrites { repo: self.clone(), writes: Ok(Vec::new()) }
    }
}

impl<S> SpaceWrites<S> {
    /// Adds a new record, as [`SpaceRepo::create`] does.
    pub fn create<R: Record>(self, record: &R) -> Self
    where
        S: Lists<R>,
    {
        self.add("create", implied_key::<R, _>(), Some(record))
    }

    /// Adds a new record at a key that must be free.
    pub fn create_at<R: Record>(self, key: &R::Key, record: &R) -> Self
    where
        S: Lists<R>,
    {
        self.add("create", checked_key::<R, _>(key).map(Some), Some(record))
    }

    /// Replaces a record that must be there, whole.
    pub fn replace<R: Record>(self, key: &R::Key, record: &R) -> Self
    where
        S: Lists<R>,
    {
        self.add("update", checked_key::<R, _>(key).map(Some), Some(record))
    }

    /// Deletes a record that must be there.
    pub fn delete<R: Record>(self, key: &R::Key) -> Self
    where
        S: Lists<R>,
    {
        self.add::<R>("delete", checked_key::<R, _>(key).map(Some), None)
    }

    /// Sends the batch. A space has no commit to name in the result.
    ///
    /// # Errors
    /// If a record or a key breaks its schema, in which case nothing is sent, or the service
    /// refuses.
    pub async fn apply(self) -> Result<Applied> {
        let SpaceWrites { repo, writes } = self;
        let batch =
            SpaceBatch { space: repo.space.clone(), repo: repo.author.clone(), writes: writes? };
        repo.send::<ApplyWrites>(batch).await.map(Applied::new)
    }

    fn add<R: Record>(
        mut self,
        action: &str,
        key: Result<Option<RecordKey>>,
        record: Option<&R>,
    ) -> Self {
        let tag = format!("com.atproto.space.applyWrites#{action}");
        self.writes = self.writes.and_then(|writes| append(writes, tag, key, record));
        self
    }
}

impl<S> fmt::Debug for SpaceWrites<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpaceWrites")
            .field("repo", &self.repo)
            .field("writes", &self.writes)
            .finish()
    }
}
