//! Reading an account's records from its own PDS, wherever that is.

use lexicon_types::{AtIdentifier, AtUri, Did, Record};

use super::web::Chooser;
use super::{Error, Resolver};
use crate::client::{self, Address, Client, Repo, RepoError, Stored, net};

impl Resolver {
    /// Reads and validates the record at a URI, from its owner's PDS. A handle in the URI is
    /// verified.
    ///
    /// ```
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::client::{Error, RepoError};
    /// use lexicon_xrpc::resolve::Resolver;
    ///
    /// #[derive(Lexicon)]
    /// #[lexicon(id = "com.example.note", record, key = "tid")]
    /// struct Note {
    ///     text: String,
    /// }
    ///
    /// async fn text(resolver: &Resolver, uri: &AtUri) -> Result<String, Error<RepoError>> {
    ///     Ok(resolver.get::<Note>(uri).await?.record.text)
    /// }
    /// ```
    ///
    /// # Errors
    /// As for [`Client::get`]. If the PDS cannot be found, the error is a
    /// [`Transport`](client::Error::Transport) whose cause is this module's [`Error`].
    pub async fn get<R: Record>(&self, uri: &AtUri) -> Result<Stored<R>, client::Error<RepoError>> {
        let address = Address::of_record::<R>(uri)?;
        let repo = self.repo(address.account).await;
        let repo = repo.map_err(|error| client::Error::Transport(error.into()))?;
        repo.get_exactly(address.key).await
    }

    /// An account's repository on its own PDS, to get, list or download from with no login.
    ///
    /// The account has chosen that host, so requests are bound by the resolver's allowed addresses
    /// and [`timeout`](super::Builder::timeout), and no redirect is followed.
    ///
    /// # Errors
    /// If a handle cannot be verified, or the account's document names no PDS that may be contacted.
    pub async fn repo(&self, account: impl Into<AtIdentifier>) -> Result<Repo, Error> {
        let account = account.into();
        let did = match account.handle() {
            Some(handle) => self.resolve_handle(&handle).await?,
            None => account.did().expect("an identifier that is not a handle is a DID"),
        };
        Ok(self.pds_client(&did).await?.repo(did))
    }

    pub(super) async fn pds_client(&self, did: &Did) -> Result<Client, Error> {
        let document = self.did_document(did).await?;
        let client = || {
            let pds = document.pds().ok_or("the document names no PDS")?;
            let http = self.0.web.client_for(&net::origin(pds)?, Chooser::Stranger);
            let http = http.map_err(|why| format!("{pds}: {why}"))?;
            Client::with_http(pds, http.clone()).map_err(|error| error.to_string())
        };
        let client = client().map_err(|why| Error::of_did(did, why))?;
        // The guard sees only the names that are looked up, and a redirect may give an address.
        Ok(client.max_redirects(0).timeout(self.0.settings.timeout))
    }
}
