//! The steps that `cargo lexicon publish` takes one by one. Not public API.

use lexicon_types::{Did, Handle, Nsid};

use super::Resolver;
use super::web::Chooser;
use crate::client::{Client, net};

#[doc(hidden)]
impl Resolver {
    /// The DID in the TXT record of an NSID's authority, if there is such a record.
    pub async fn __authority(&self, id: &Nsid) -> Result<Option<Did>, String> {
        self.in_time(self.0.dns.did_at(&format!("_lexicon.{}", id.domain()))).await
    }

    /// The DID that a handle names, in DNS or else over HTTPS.
    pub async fn __handle(&self, handle: &Handle) -> Result<Did, String> {
        if let Ok(Some(did)) = self.in_time(self.0.dns.did_at(&format!("_atproto.{handle}"))).await
        {
            return Ok(did);
        }
        let url = format!("https://{handle}/.well-known/atproto-did").parse();
        let url = url.map_err(|_| format!("{handle} is not a host"))?;
        let text = self.in_time(self.0.web.get(url, Chooser::Stranger)).await?;
        String::from_utf8_lossy(&text).trim().parse::<Did>().map_err(|error| error.to_string())
    }

    /// A client of an account's PDS, held to the same addresses as the resolver is.
    pub async fn __pds(&self, did: &Did) -> Result<Client, String> {
        let document = self.did_document(did).await.map_err(|error| error.to_string())?;
        let pds = document.pds().ok_or_else(|| format!("the document of {did} names no PDS"))?;
        let http = self.0.web.client_for(&net::origin(pds)?, Chooser::Stranger);
        let client = Client::with_http(pds, http.map_err(|why| format!("{pds}: {why}"))?.clone());
        Ok(client.map_err(|error| error.to_string())?.timeout(self.0.settings.timeout))
    }
}
