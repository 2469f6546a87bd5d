//! Checking something against a DID's document, which may have changed since it was cached.
//!
//! A failed check may only mean that the account has a new key or handle, so the document is
//! fetched again. Anyone can make a check fail, so each DID gets one such fetch in a [`PAUSE`].

use std::sync::Arc;
use std::time::Duration;

use lexicon_types::Did;
use tokio::sync::Mutex;

use super::{DidDocument, Error, Resolver};

/// How long a DID's [`FetchAttempts`] are kept.
pub(super) const PAUSE: Duration = Duration::from_secs(10);

/// A generous estimate of the memory that [`FetchAttempts`] take, beside their DID.
const ATTEMPTS_BYTES: usize = 512;

/// What has been tried for one DID. It stays locked during a fetch, so other checks wait for that
/// fetch.
pub(super) type SharedAttempts = Arc<Mutex<FetchAttempts>>;

#[derive(Default)]
pub(super) struct FetchAttempts {
    has_refetched: bool,
    failure: Option<Error>,
}

impl Resolver {
    /// Runs `check` on a DID's document. The outer error is a failure to get any document, and the
    /// inner one is that of `check`.
    pub(crate) async fn check_document<E>(
        &self,
        did: &Did,
        check: impl Fn(&DidDocument) -> Result<(), E>,
    ) -> Result<Result<(), E>, Error> {
        if self.0.documents.get(did).is_some_and(|cached| check(&cached).is_ok()) {
            return Ok(Ok(()));
        }
        let attempts = self.0.fetches.get_or_default(did, ATTEMPTS_BYTES + 3 * did.as_str().len());
        let mut tried = attempts.lock_owned().await;
        // Another check may have fetched the document while this one waited.
        if let Some(cached) = self.0.documents.get(did) {
            let verdict = check(&cached);
            if verdict.is_ok() || tried.has_refetched {
                return Ok(verdict);
            }
            tried.has_refetched = true;
        } else if let Some(failure) = &tried.failure {
            return Err(failure.clone());
        }
        // The fetch is a task of its own, so that a caller who hangs up cannot waste the one
        // refetch.
        let resolver = self.clone();
        let wanted = did.clone();
        let fetch = tokio::spawn(async move {
            let fetched = resolver.in_time(resolver.fetch_document(&wanted)).await;
            let fetched = fetched.map_err(|why| Error::of_did(&wanted, why));
            tried.failure = fetched.as_ref().err().cloned();
            // The lock is released here, once the cache has the document.
            drop(tried);
            fetched
        });
        let document = fetch.await.map_err(|error| Error::of_did(did, error.to_string()))??;
        Ok(check(&document))
    }
}
