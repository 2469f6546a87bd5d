//! Fetching the pages of a `listRecords`, for a public repository or a space.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::stream::{self, BoxStream, StreamExt};
use lexicon_types::xrpc::{Call, Method};
use lexicon_types::{ErrorKind, Object};

use super::methods::Page;
use crate::client::pages::{Pager, with_param};
use crate::client::{Client, Error};

/// The most records that a public `listRecords` gives at once.
const LARGEST_PAGE: i64 = 100;

/// The cursor and the order of a list. The caller may set them until the first record is asked for.
#[derive(Clone, Default)]
pub struct ListPosition {
    pub cursor: Option<String>,
    pub reverse: Option<bool>,
}

/// A [`ListPosition`] that a list shares with the handle that the caller has.
#[derive(Clone, Default)]
pub struct SharedPosition(Arc<Mutex<ListPosition>>);

impl SharedPosition {
    pub fn lock(&self) -> MutexGuard<'_, ListPosition> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

type ListResult<M, T> = Result<T, Error<<M as Method>::Error>>;

/// The items of every page of `M`, each as `read` gives it.
pub fn list<M: Call<Output = Page>, T: Send + 'static>(
    client: Client,
    position: SharedPosition,
    params: impl FnOnce(ListPosition) -> M::Params + Send + 'static,
    read: impl Fn(Object) -> ListResult<M, T> + Send + 'static,
) -> BoxStream<'static, ListResult<M, T>> {
    let items = stream::once(async move {
        let start = position.lock().clone();
        let lister = Lister::<M, T> {
            pager: Pager::new(client, &params(start)),
            position,
            read: Box::new(read),
            page_size: LARGEST_PAGE,
            items: VecDeque::new(),
            cursor_after: None,
        };
        stream::unfold(lister, |mut lister| async move { Some((lister.next().await?, lister)) })
    });
    items.flatten().fuse().boxed()
}

struct Lister<M: Call, T> {
    pager: Pager<M>,
    position: SharedPosition,
    read: Box<dyn Fn(Object) -> ListResult<M, T> + Send>,
    page_size: i64,
    /// The items of the last page that have yet to be given.
    items: VecDeque<ListResult<M, T>>,
    /// The last page's cursor, which becomes the position once `items` is empty.
    cursor_after: Option<String>,
}

impl<M: Call<Output = Page>, T> Lister<M, T> {
    async fn next(&mut self) -> Option<ListResult<M, T>> {
        loop {
            let item = self.items.pop_front();
            if self.items.is_empty() && self.cursor_after.is_some() {
                self.position.lock().cursor = self.cursor_after.take();
            }
            if item.is_some() {
                return item;
            }
            let page = match self.pager.next.take()? {
                Ok(query) => self.fetch(&query).await,
                Err(error) => Err(error),
            };
            match page {
                Ok(mut page) => {
                    self.cursor_after = page.cursor.take().filter(|cursor| !cursor.is_empty());
                    self.items = self.items_of(page);
                }
                Err(error) => return Some(Err(error)),
            }
        }
    }

    /// Asks for fewer records until they fit in a reply.
    async fn fetch(&mut self, query: &str) -> ListResult<M, Page> {
        loop {
            let query = with_param(query, "limit", self.page_size.into());
            match self.pager.fetch(query.map_err(Error::InvalidRequest)?).await {
                Err(error) if is_too_large(&error) && self.page_size > 1 => self.page_size /= 2,
                outcome => {
                    // Pages grow back slowly, since one that is too large is fetched for nothing.
                    self.page_size = LARGEST_PAGE.min(self.page_size + self.page_size / 4 + 1);
                    return outcome;
                }
            }
        }
    }

    fn items_of(&self, page: Page) -> VecDeque<ListResult<M, T>> {
        // Tolerant reading has moved each item that is not an object to `extra`, under its path.
        let malformed = page.extra.iter().filter(|(key, _)| key.starts_with("/records/"));
        let malformed =
            malformed.filter_map(|(_, item)| Some(item.as_malformed()?.error().clone()));
        let records = page.records.into_iter().map(|item| (self.read)(item.fields));
        records.chain(malformed.map(|error| Err(Error::InvalidResponse(error)))).collect()
    }
}

fn is_too_large<E>(error: &Error<E>) -> bool {
    match error {
        Error::InvalidResponse(error) => error.kind() == ErrorKind::TooLarge,
        other => matches!(other, Error::TooLarge(_)),
    }
}
