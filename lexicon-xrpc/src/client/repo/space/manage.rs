//! Creating and listing spaces.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use lexicon_types::schema::model::KeyType;
use lexicon_types::{Codec, Did, ErrorKind, Mode, RecordKey, Space, SpaceRef};

use super::error::explain;
use super::methods::{CreateSpace, ListSpaces, NewSpace, SpaceFilter, SpacePage, SpaceView};
use super::{Result, SpacePolicy};
use crate::client::repo::unsendable;
use crate::client::{Client, Error, PROXY};

/// The most spaces that `listSpaces` gives at once.
const LARGEST_PAGE: i64 = 100;

impl Client {
    /// Creates a space whose authority is the session's account. With no `skey`, the PDS makes a
    /// TID, unless the space type has only one key.
    ///
    /// Needs the feature `spaces`.
    ///
    /// # Errors
    /// If the key does not suit the space type, in which case nothing is sent, or the service
    /// refuses.
    pub async fn create_space<S: Space>(
        &self,
        skey: Option<&RecordKey>,
        policy: &SpacePolicy,
    ) -> Result<SpaceRef> {
        let skey = checked_skey::<S>(skey)?;
        let input = NewSpace { space_type: S::SPACE_TYPE, skey, policy: policy.to_object() };
        let client = self.without_proxy();
        let response = client.call_for_response::<CreateSpace>(&Default::default(), input).await;
        Ok(response.map_err(explain)?.output.space)
    }

    /// The spaces of a type that the session's account has created or written to: those of one
    /// `authority`, or of any. Under OAuth, the scope must cover as much.
    ///
    /// Needs the feature `spaces`.
    pub fn list_spaces<S: Space>(&self, authority: Option<&Did>) -> Spaces {
        let filter = SpaceFilter {
            space_did: authority.cloned(),
            space_type: S::SPACE_TYPE,
            limit: LARGEST_PAGE,
            cursor: None,
        };
        let client = self.without_proxy().read_options(self.options.mode(Mode::Tolerant));
        let pages = client.pages::<ListSpaces>(&filter);
        let items = pages.flat_map(|page| match page {
            Ok(page) => stream::iter(spaces_of(page)),
            Err(error) => stream::iter(vec![Err(explain(error))]),
        });
        Spaces(items.boxed())
    }

    fn without_proxy(&self) -> Client {
        let mut client = self.clone();
        client.headers.remove(PROXY);
        client
    }
}

/// The key to send, unless the service can choose one.
fn checked_skey<S: Space>(skey: Option<&RecordKey>) -> Result<Option<RecordKey>> {
    match (skey, KeyType::from_name(S::KEY).unwrap_or(KeyType::Any)) {
        (Some(skey), key_type) => match key_type.check(skey.as_str()) {
            Ok(()) => Ok(Some(skey.clone())),
            Err(error) => {
                Err(Error::InvalidRequest(lexicon_types::Error::from(error).__under(&["skey"])))
            }
        },
        (None, KeyType::Literal(only)) => Ok(only.parse().ok()),
        (None, KeyType::Nsid) => {
            let why = format!("the key of a `{}` space is an NSID, which you must give", S::NSID);
            Err(unsendable(ErrorKind::Missing, why))
        }
        (None, _) => Ok(None),
    }
}

fn spaces_of(page: SpacePage) -> Vec<Result<SpaceRef>> {
    // Tolerant reading has moved each item that is not an object to `extra`, under its path.
    let malformed = page.extra.iter().filter(|(key, _)| key.starts_with("/spaces/"));
    let malformed =
        malformed.filter_map(|(_, item)| Some(Err(item.as_malformed()?.error().clone())));
    let views =
        page.spaces.iter().map(|item| SpaceView::from_data_with(&item.fields, Mode::Lenient));
    views
        .chain(malformed)
        .map(|view| view.map(|view| view.space).map_err(Error::InvalidResponse))
        .collect()
}

/// The spaces from [`Client::list_spaces`]. Pages are fetched as they are needed. An item that
/// cannot be read is one error, and the rest follow.
///
/// Needs the feature `spaces`.
#[must_use]
pub struct Spaces(BoxStream<'static, Result<SpaceRef>>);

impl Spaces {
    /// The next space, or `None` after the last.
    pub async fn next(&mut self) -> Option<Result<SpaceRef>> {
        self.0.next().await
    }
}

impl Stream for Spaces {
    type Item = Result<SpaceRef>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(cx)
    }
}

impl fmt::Debug for Spaces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spaces").finish_non_exhaustive()
    }
}
