//! Listing a collection.

use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use lexicon_types::{ErrorKind, ReadOptions, Record};

use super::methods::{ListRecords, Listing, Page};
use super::read::{Stored, stored};
use super::{Repo, RepoError, Result};
use crate::client::Error;
use crate::client::pages::{Walk, with_param};

/// The most records that `listRecords` gives at once.
const LARGEST_PAGE: i64 = 100;

impl Repo {
    /// Every record of a collection, in the service's order, which for a PDS is the last key first.
    /// [`Records`] can start from a cursor, and go the other way.
    pub fn list<R: Record + Send>(&self) -> Records<R> {
        let listing = Arc::new(Mutex::new(Listing {
            repo: self.account.clone(),
            collection: R::COLLECTION,
            cursor: None,
            reverse: None,
        }));
        let client = self.tolerant();
        let options = self.client.record_options();
        let shared = listing.clone();
        // The caller may change the listing until the first record is asked for.
        let items = stream::once(async move {
            let walk = Walk::new(client, &*lock(&shared));
            let lister = Lister {
                walk,
                listing: shared,
                options,
                page_size: LARGEST_PAGE,
                items: VecDeque::new(),
                cursor_after: None,
            };
            stream::unfold(lister, |mut lister| async move { Some((lister.next().await?, lister)) })
        });
        Records { items: items.flatten().fuse().boxed(), listing }
    }
}

fn lock(listing: &Mutex<Listing>) -> MutexGuard<'_, Listing> {
    listing.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Lister<R: Record> {
    walk: Walk<ListRecords>,
    listing: Arc<Mutex<Listing>>,
    options: ReadOptions,
    page_size: i64,
    /// What is left of the last page, and the cursor to show once nothing is.
    items: VecDeque<Result<Stored<R>>>,
    cursor_after: Option<String>,
}

impl<R: Record> Lister<R> {
    async fn next(&mut self) -> Option<Result<Stored<R>>> {
        loop {
            let item = self.items.pop_front();
            if self.items.is_empty() && self.cursor_after.is_some() {
                lock(&self.listing).cursor = self.cursor_after.take();
            }
            if item.is_some() {
                return item;
            }
            let page = match self.walk.next.take()? {
                Ok(query) => self.fetch(&query).await,
                Err(error) => Err(error),
            };
            match page {
                Ok(mut page) => {
                    self.cursor_after = page.cursor.take().filter(|cursor| !cursor.is_empty());
                    self.items = items(page, self.options);
                }
                Err(error) => return Some(Err(error)),
            }
        }
    }

    /// Asks for fewer records until they fit in a reply.
    async fn fetch(&mut self, query: &str) -> Result<Page> {
        loop {
            let query = with_param(query, "limit", self.page_size.into());
            match self.walk.fetch(query.map_err(Error::InvalidRequest)?).await {
                Err(error) if is_too_large(&error) && self.page_size > 1 => self.page_size /= 2,
                outcome => {
                    // Pages grow back slowly, since one that is too large is fetched for nothing.
                    self.page_size = LARGEST_PAGE.min(self.page_size + self.page_size / 4 + 1);
                    return outcome;
                }
            }
        }
    }
}

fn is_too_large(error: &Error<RepoError>) -> bool {
    match error {
        Error::InvalidResponse(error) => error.kind() == ErrorKind::TooLarge,
        other => matches!(other, Error::TooLarge(_)),
    }
}

fn items<R: Record>(page: Page, options: ReadOptions) -> VecDeque<Result<Stored<R>>> {
    // An item that is not even an object has been set aside.
    let aside = page.extra.iter().filter(|(key, _)| key.starts_with("/records/"));
    let aside = aside.filter_map(|(_, item)| Some(item.as_malformed()?.error().clone()));
    let records = page.records.into_iter().map(|item| stored(item.fields, options));
    records.chain(aside.map(|error| Err(Error::InvalidResponse(error)))).collect()
}

/// The records of a collection, from [`Repo::list`]. Pages are fetched as they are needed, and are made
/// smaller if they pass the client's limit on a reply's size.
///
/// A record that is not valid is one [`Error::InvalidRecord`], and the rest follow. One that passes the
/// limit by itself ends the list with [`Error::TooLarge`].
#[must_use]
pub struct Records<R: Record> {
    items: BoxStream<'static, Result<Stored<R>>>,
    listing: Arc<Mutex<Listing>>,
}

impl<R: Record> Records<R> {
    /// The next record, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<Stored<R>>> {
        self.items.next().await
    }

    /// Starts from a [`cursor`](Self::cursor) of an earlier list in the same order. Call it before the
    /// first record.
    pub fn after(self, cursor: impl Into<String>) -> Self {
        lock(&self.listing).cursor = Some(cursor.into());
        self
    }

    /// Lists in the other order, which for a PDS is the first key first. Call it before the first record.
    pub fn reversed(self) -> Self {
        lock(&self.listing).reverse = Some(true);
        self
    }

    /// Where to resume, once the records so far are handled. It passes a page only with the last of its
    /// records, so resuming may repeat some.
    pub fn cursor(&self) -> Option<String> {
        lock(&self.listing).cursor.clone()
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
