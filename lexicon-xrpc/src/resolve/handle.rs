//! From a handle to its DID and back. A handle is an account's only if each names the other.

use lexicon_types::{Did, Handle};

use super::did::BARRED;
use super::web::Chooser;
use super::{DidDocument, Error, Resolver, Step};

impl Resolver {
    /// The DID of the account that has this handle, in any case of letters.
    ///
    /// The handle names a DID in its `_atproto` TXT record, or else at
    /// `https://HANDLE/.well-known/atproto-did`. That DID's document must then claim the handle.
    ///
    /// ```
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::resolve::{Error, Resolver};
    ///
    /// async fn owner(resolver: &Resolver) -> Result<Did, Error> {
    ///     resolver.resolve_handle(&handle!("alice.example.com")).await
    /// }
    /// ```
    ///
    /// # Errors
    /// With [`Step::Handle`] if the handle names no DID, several, or one that does not claim it.
    /// With [`Step::Did`] if that DID's document cannot be fetched.
    pub async fn resolve_handle(&self, handle: &Handle) -> Result<Did, Error> {
        let handle = handle.normalized();
        if let Some(did) = self.0.handles.get(&handle) {
            if self.confirm(&handle, &did).await.is_ok() {
                return Ok(did);
            }
        }
        let did = self.did_named_by(&handle).await.map_err(|why| unverified(&handle, why))?;
        self.confirm(&handle, &did).await?;
        // The cache stores the key twice, and has some bookkeeping for each entry.
        let size = 2 * handle.as_str().len() + did.as_str().len() + 128;
        self.0.handles.put(handle, did.clone(), size);
        Ok(did)
    }

    /// The handle of an account, in lower case: the one that its document claims, if that handle
    /// names the account too.
    ///
    /// # Errors
    /// As for [`resolve_handle`](Self::resolve_handle), or if the account claims no handle or
    /// another account's. Apps show `handle.invalid` for such an account.
    pub async fn verified_handle(&self, did: &Did) -> Result<Handle, Error> {
        let refused = |why| Error::of_account(did, Step::Handle, why);
        let claimed = self.did_document(did).await?.claimed_handle();
        let handle = claimed.ok_or_else(|| refused("its document claims no handle".to_owned()))?;
        let owner = self.resolve_handle(&handle).await?;
        if owner != *did {
            return Err(refused(format!("it claims {handle}, which belongs to {owner}")));
        }
        Ok(handle)
    }

    /// Checks that a DID's document claims a handle.
    async fn confirm(&self, handle: &Handle, did: &Did) -> Result<(), Error> {
        let claims_it = |document: &DidDocument| match document.claimed_handle() {
            Some(claimed) if claimed == *handle => Ok(()),
            _ => Err(format!("it names the account {did}, which does not claim that handle")),
        };
        self.check_document(did, claims_it).await?.map_err(|why| unverified(handle, why))
    }

    /// The DID that a handle names, by DNS or else by HTTPS. Nothing has verified it yet.
    async fn did_named_by(&self, handle: &Handle) -> Result<Did, String> {
        if BARRED.contains(&handle.tld()) {
            return Err(format!("a handle cannot be under `.{}`", handle.tld()));
        }
        let name = format!("_atproto.{handle}");
        let dns_failure = match self.in_time(self.0.dns.did_records(&name)).await {
            Ok(records) => {
                let mut dids = records.iter().filter_map(|record| record.parse::<Did>().ok());
                match (dids.next(), dids.next()) {
                    (Some(did), None) => return Ok(did),
                    (Some(one), Some(other)) => {
                        return Err(format!("{name} names more than one DID: {one} and {other}"));
                    }
                    (None, _) => format!("{name} has no TXT record of `did=` and a DID"),
                }
            }
            Err(why) => why,
        };
        let served = self.in_time(self.did_served_by(handle)).await;
        served.map_err(|why| format!("by DNS, {dns_failure}; by HTTPS, {why}"))
    }

    async fn did_served_by(&self, handle: &Handle) -> Result<Did, String> {
        let url = format!("https://{handle}/.well-known/atproto-did");
        let parsed = url.parse().map_err(|error| format!("{handle} is not a host: {error}"))?;
        let body = self.0.web.get(parsed, Chooser::Stranger).await?;
        String::from_utf8_lossy(&body).trim().parse().map_err(|_| format!("{url} is not a DID"))
    }
}

fn unverified(handle: &Handle, why: String) -> Error {
    Error::of_account(handle, Step::Handle, why)
}
