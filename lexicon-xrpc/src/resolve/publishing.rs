//! The steps that `cargo lexicon publish` takes one by one. Not public API.

use lexicon_types::{Did, Nsid};

use super::Resolver;
use crate::client::Client;

#[doc(hidden)]
impl Resolver {
    /// The DID in the TXT record of an NSID's authority, if there is such a record.
    pub async fn __authority(&self, id: &Nsid) -> Result<Option<Did>, String> {
        self.in_time(self.0.dns.did_at(&format!("_lexicon.{}", id.domain()))).await
    }

    /// A client of an account's PDS, limited to the addresses that the resolver may contact.
    pub async fn __pds(&self, did: &Did) -> Result<Client, String> {
        self.pds_client(did).await.map_err(|error| error.to_string())
    }
}
