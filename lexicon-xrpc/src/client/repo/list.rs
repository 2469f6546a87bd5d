//! Listing a collection.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_types::Record;

use super::lister::{self, ListPosition, SharedPosition};
use super::methods::{ListRecords, Listing};
use super::read::{Stored, stored};
use super::{Repo, Result};

impl Repo {
    /// Every record of a collection, in the service's order, which for a PDS is the last key first.
    /// [`Records`] can start from a cursor, and go the other way.
    pub fn list<R: Record + Send>(&self) -> Records<R> {
        let repo = self.account.clone();
        let params = move |ListPosition { cursor, reverse }| Listing {
            repo,
            collection: R::COLLECTION,
            cursor,
            reverse,
        };
        let options = self.client.record_options();
        let read = move |item| stored(item, options);
        let position = SharedPosition::default();
        let items = lister::list::<ListRecords, _>(self.tolerant(), position.clone(), params, read);
        Records { items, position }
    }
}

/// The records of a collection, from [`Repo::list`]. Pages are fetched as they are needed, and are
/// made smaller if they pass the client's limit on a reply's size.
///
/// A record that is not valid is one [`InvalidRecord`](crate::client::Error::InvalidRecord), and
/// the rest follow. A record that is past the limit by itself ends the list with
/// [`TooLarge`](crate::client::Error::TooLarge).
#[must_use]
pub struct Records<R: Record> {
    items: BoxStream<'static, Result<Stored<R>>>,
    position: SharedPosition,
}

impl<R: Record> Records<R> {
    /// The next record, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<Stored<R>>> {
        self.items.next().await
    }

    /// Starts from a [`cursor`](Self::cursor) of an earlier list in the same order. Call it before
    /// the first record.
    pub fn after(self, cursor: impl Into<String>) -> Self {
        self.position.lock().cursor = Some(cursor.into());
        self
    }

    /// Lists in the other order, which for a PDS is the first key first. Call it before the first
    /// record.
    pub fn reversed(self) -> Self {
        self.position.lock().reverse = Some(true);
        self
    }

    /// Where to resume, once the records so far are handled. The cursor moves past a page only when
    /// the last record of that page is given, so resuming may repeat some records.
    pub fn cursor(&self) -> Option<String> {
        self.position.lock().cursor.clone()
    }
}

impl<R: Record> Stream for Records<R> {
    type Item = Result<Stored<R>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.items.poll_next_unpin(cx)
    }
}

impl<R: Record> fmt::Debug for Records<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Records").field(&R::NSID).finish()
    }
}
