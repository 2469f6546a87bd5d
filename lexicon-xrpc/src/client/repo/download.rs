//! A whole repository, read as it arrives.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use http::header::CONTENT_TYPE;
use lexicon_events::__private::RepoWalk;
use lexicon_events::{Decoder, Event};
use lexicon_types::xrpc::RawBody;
use lexicon_types::{Codec, Did, ErrorKind, Tid};
use reqwest::Response;

use super::methods::Account;
use super::{Repo, Result};
use crate::client::Error;
use crate::client::call::Outgoing;
use crate::client::reply::check_type;

impl Repo {
    /// Fetches the whole repository, and gives the events of `R` as
    /// [`Decoder::repo`](lexicon_events::Decoder::repo) does. The account must be given as a DID.
    ///
    /// Needs the feature `events`.
    ///
    /// The limit on a reply's size applies to each block, and the time limit to each silence.
    ///
    /// # Errors
    /// If the service refuses, or the start of its answer is not the commit of this account.
    pub async fn download<R: Codec + Send>(&self) -> Result<Download<R>> {
        let Repo { client, account, .. } = self;
        let query = Account { did: account.clone() }.to_query().map_err(Error::InvalidRequest)?;
        let request =
            Outgoing { is_stream: true, ..Outgoing::get("/xrpc/com.atproto.sync.getRepo", &query) };
        let response = client.with_retries(&request, || client.authorized(&request)).await;
        let response = response.map_err(Error::typed)?;
        let content_type =
            response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let typed = RawBody::new(content_type.unwrap_or_default(), []);
        check_type(&typed, Some("application/vnd.ipld.car")).map_err(Error::InvalidResponse)?;

        let walk = RepoWalk::new(Decoder::new().read_options(client.record_options()));
        let mut fetch = Fetch { walk, response, timeout: client.timeout };
        let (did, rev) = loop {
            match fetch.walk.commit().map_err(Error::InvalidResponse)? {
                Poll::Ready(commit) => break commit,
                Poll::Pending => fetch.feed().await?,
            }
        };
        if did != *account {
            let why = format!("expected the repository of {account}, found that of {did}");
            return Err(Error::InvalidResponse(lexicon_types::Error::__new(
                ErrorKind::Const,
                &[],
                why,
            )));
        }
        let events = stream::unfold(Some(fetch), async |fetch| {
            let mut fetch = fetch?;
            loop {
                if let Poll::Ready(item) = fetch.walk.poll() {
                    return Some((item?.map_err(Error::InvalidResponse), Some(fetch)));
                }
                if let Err(error) = fetch.feed().await {
                    return Some((Err(error), None));
                }
            }
        });
        Ok(Download { events: events.fuse().boxed(), did, rev })
    }
}

/// A response whose body is given to a walk, chunk by chunk.
struct Fetch<R> {
    walk: RepoWalk<R>,
    response: Response,
    /// How long to wait for each chunk.
    timeout: Duration,
}

impl<R: Codec> Fetch<R> {
    async fn feed(&mut self) -> Result<()> {
        let chunk = tokio::time::timeout(self.timeout, self.response.chunk()).await;
        match chunk.map_err(|_| Error::Timeout(self.timeout))?.map_err(Error::transport)? {
            Some(chunk) => self.walk.feed(&chunk),
            None => self.walk.finish(),
        }
        Ok(())
    }
}

/// The records of a repository, from [`Repo::download`].
///
/// Needs the feature `events`.
#[must_use]
pub struct Download<R> {
    events: BoxStream<'static, Result<Event<R>>>,
    did: Did,
    rev: Option<Tid>,
}

impl<R> Download<R> {
    /// The next record, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<Event<R>>> {
        self.events.next().await
    }

    /// The commit's revision. The repository includes every event whose `rev` is this one or
    /// earlier.
    pub fn revision(&self) -> Option<&Tid> {
        self.rev.as_ref()
    }
}

impl<R> Stream for Download<R> {
    type Item = Result<Event<R>>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.events.poll_next_unpin(cx)
    }
}

impl<R> fmt::Debug for Download<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Download").field(&self.did).finish()
    }
}
