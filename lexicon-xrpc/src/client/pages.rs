//! Following a query's cursors.

use std::collections::HashSet;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use lexicon_types::__private::{cursor_fault, position};
use lexicon_types::xrpc::Call;
use lexicon_types::{Codec, Data, Object};

use super::call::Outgoing;
use super::{Client, Error};

impl Client {
    /// Calls a query once for each page, with the `cursor` of the page before.
    ///
    /// An empty page does not end the results. A cursor that is absent, `null`, empty or has been
    /// used does, and so does an error. A page with any other malformed cursor is given, and then
    /// an error.
    pub fn pages<M: Call<Input = (), Output: Codec>>(&self, params: &M::Params) -> Pages<M> {
        let pager = Pager::new(self.clone(), params);
        let pages = stream::unfold(pager, |mut pager: Pager<M>| async move {
            let page = match pager.next.take()? {
                Ok(query) => pager.fetch(query).await,
                Err(error) => Err(error),
            };
            Some((page, pager))
        });
        Pages(pages.fuse().boxed())
    }
}

/// Fetches the pages of a query one by one.
pub(super) struct Pager<M: Call> {
    client: Client,
    /// The next page's query string, or the error to give in place of that page. It is `None` after
    /// the last page.
    pub next: Option<Result<String, Error<M::Error>>>,
    /// The cursors that have been sent. A service that repeats one would never reach its last page.
    used: HashSet<Data>,
}

impl<M: Call<Output: Codec>> Pager<M> {
    pub fn new(client: Client, params: &M::Params) -> Self {
        Pager {
            client,
            next: Some(params.to_query_with_defaults().map_err(Error::InvalidRequest)),
            used: position(params, "cursor").into_iter().collect(),
        }
    }

    /// Fetches one page, and sets the next page's query.
    pub async fn fetch(&mut self, query: String) -> Result<M::Output, Error<M::Error>> {
        let request = Outgoing::of::<M>(&query, None).map_err(Error::typed)?;
        let mut reply = self.client.exchange(&request).await.map_err(Error::typed)?;
        let page = match reply.read::<M>(self.client.reply_options()) {
            Ok(page) => page,
            Err(error) => return Err(reply.refuse(error)),
        };
        self.next = match cursor_fault(&page) {
            Some(error) => Some(Err(reply.refuse(error))),
            None => self
                .new_cursor(&page)
                .map(|cursor| with_param(&query, "cursor", cursor).map_err(Error::InvalidRequest)),
        };
        Ok(page)
    }

    /// The cursor of a page, unless it is absent, empty or has been used.
    fn new_cursor(&mut self, page: &M::Output) -> Option<Data> {
        let cursor = position(page, "cursor")?;
        if cursor.as_str() == Some("") || !self.used.insert(cursor.clone()) {
            return None;
        }
        Some(cursor)
    }
}

/// A query string with one parameter replaced, and all else as it was.
pub(super) fn with_param(query: &str, name: &str, value: Data) -> lexicon_types::Result<String> {
    let new = Object::from_iter([(name, value)]).to_query()?;
    let escaped_name = new.split('=').next();
    let mut pairs: Vec<&str> = query.split('&').collect();
    pairs.retain(|pair| !pair.is_empty() && pair.split('=').next() != escaped_name);
    pairs.push(&new);
    Ok(pairs.join("&"))
}

/// The pages of a query, from [`Client::pages`]. Each is fetched when it is asked for.
#[must_use]
pub struct Pages<M: Call>(BoxStream<'static, Result<M::Output, Error<M::Error>>>);

impl<M: Call> Pages<M> {
    /// The next page, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<M::Output, Error<M::Error>>> {
        self.0.next().await
    }
}

impl<M: Call> Stream for Pages<M> {
    type Item = Result<M::Output, Error<M::Error>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(cx)
    }
}

impl<M: Call> fmt::Debug for Pages<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pages").field(&M::NSID).finish()
    }
}
