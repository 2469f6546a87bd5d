//! Following a query's cursors.

use std::collections::HashSet;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use lexicon_types::__private::position;
use lexicon_types::xrpc::Call;
use lexicon_types::{Codec, Data};

use super::{Client, Error, with_cursor};

impl Client {
    /// Calls a query once for each page, with the `cursor` of the page before.
    ///
    /// An empty page does not end the results. A cursor that is absent, empty or has been used
    /// does, and so does an error.
    pub fn pages<M: Call<Input = (), Output: Codec>>(&self, params: &M::Params) -> Pages<M> {
        let first = params.to_query_with_defaults();
        let used: HashSet<Data> = position(params, "cursor").into_iter().collect();
        let start = Some((self.clone(), first, used));
        let pages = stream::unfold(start, |state| async move {
            let (client, query, mut used) = state?;
            let query = match query {
                Ok(query) => query,
                Err(error) => return Some((Err(Error::InvalidRequest(error)), None)),
            };
            let page = client.exchange::<M>(&query, None).await.map(|response| response.output);
            let cursor = page.as_ref().ok().and_then(|page| position(page, "cursor"));
            let cursor = cursor.filter(|new| new.as_str() != Some("") && used.insert(new.clone()));
            Some((page, cursor.map(|cursor| (client, with_cursor(&query, cursor), used))))
        });
        Pages(pages.fuse().boxed())
    }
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
