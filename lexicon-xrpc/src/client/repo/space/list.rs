//! Listing a collection in a space.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{BoxStream, Stream, StreamExt};
use lexicon_types::space::Lists;
use lexicon_types::{AtUri, Codec, Did, Object, Record, SpaceRef};

use super::error::explain;
use super::methods::{ListRecords, Listed, SpaceListing};
use super::{Result, SpaceRepo};
use crate::client::Error;
use crate::client::repo::lister::{self, ListPosition, SharedPosition};
use crate::client::repo::read::{Stored, stored};

impl<S> SpaceRepo<S> {
    /// Every record of a collection, the last key first.
    pub fn list<R: Record + Send>(&self) -> SpaceRecords<R>
    where
        S: Lists<R>,
    {
        let space = self.space.clone();
        let repo = self.author.clone();
        let params = move |start: ListPosition| SpaceListing {
            space,
            repo,
            collection: R::COLLECTION,
            cursor: start.cursor,
        };

        let space = self.space.clone();
        let author = self.author.clone();
        let options = self.repo.client.record_options();
        let read = move |item| stored(with_uri(item, &space, &author)?, options);

        let position = SharedPosition::default();
        let items =
            lister::list::<ListRecords, _>(self.repo.tolerant(), position.clone(), params, read);
        SpaceRecords { items: items.map(|item| item.map_err(explain)).boxed(), position }
    }
}

/// Gives an item of a page the `uri` that a public record would have.
fn with_uri(mut item: Object, space: &SpaceRef, author: &Did) -> Result<Object> {
    let place: Object =
        ["collection", "rkey"].iter().filter_map(|&key| Some((key, item.remove(key)?))).collect();
    let Listed { collection, rkey } = Listed::from_data(&place).map_err(Error::InvalidResponse)?;
    item.insert("uri", AtUri::in_space(space, author, &collection, rkey).as_str());
    Ok(item)
}

/// The records of a collection in a space, from [`SpaceRepo::list`]. It behaves as
/// [`Records`](crate::client::Records) does, but has only one order.
///
/// Needs the feature `spaces`.
#[must_use]
pub struct SpaceRecords<R: Record> {
    items: BoxStream<'static, Result<Stored<R>>>,
    position: SharedPosition,
}

impl<R: Record> SpaceRecords<R> {
    /// The next record, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<Stored<R>>> {
        self.items.next().await
    }

    /// Starts from a [`cursor`](Self::cursor) of an earlier list. Call it before the first record.
    pub fn after(self, cursor: impl Into<String>) -> Self {
        self.position.lock().cursor = Some(cursor.into());
        self
    }

    /// Where to resume, once the records so far are handled. The cursor moves past a page only when
    /// the last record of that page is given, so resuming may repeat some records.
    pub fn cursor(&self) -> Option<String> {
        self.position.lock().cursor.clone()
    }
}

impl<R: Record> Stream for SpaceRecords<R> {
    type Item = Result<Stored<R>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.items.poll_next_unpin(cx)
    }
}

impl<R: Record> fmt::Debug for SpaceRecords<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SpaceRecords").field(&R::NSID).finish()
    }
}
