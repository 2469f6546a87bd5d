//! Getting and deleting a record by its URI.

use lexicon_types::{AtIdentifier, AtUri, ErrorKind, Nsid, Nullable, Record, RecordKey, StrongRef};

use super::methods::{DeleteRecord, GetRecord, Selection, Write};
use super::read::{Stored, stored};
use super::{Repo, Result, unsendable};
use crate::client::{Client, Error};

/// The parts of the URI of a record in a public repository.
pub(crate) struct Address {
    pub account: AtIdentifier,
    pub collection: Nsid,
    pub key: RecordKey,
}

impl Address {
    fn of(uri: &AtUri) -> Result<Self> {
        if uri.space().is_some() {
            let why = format!("{uri} is in a space, and this call is for public repositories");
            return Err(unsendable(ErrorKind::Format, why));
        }
        let Some((collection, key)) = uri.collection().zip(uri.rkey()) else {
            let why =
                format!("expected the URI of a record, with a collection and a key, found {uri}");
            return Err(unsendable(ErrorKind::Format, why));
        };
        Ok(Address { account: uri.authority(), collection, key })
    }

    /// As [`of`](Self::of), but the collection must be that of `R`.
    pub fn of_record<R: Record>(uri: &AtUri) -> Result<Self> {
        let address = Address::of(uri)?;
        if address.collection != R::COLLECTION {
            let why = format!("expected the URI of a record of `{}`, found {uri}", R::NSID);
            return Err(unsendable(ErrorKind::Format, why));
        }
        Ok(address)
    }
}

impl Client {
    /// Reads and validates the record at a URI, from this client's service. For an account on any
    /// PDS, use `Resolver::get`.
    ///
    /// ```
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::client::Client;
    ///
    /// #[derive(Lexicon)]
    /// #[lexicon(id = "com.example.note", record, key = "tid")]
    /// struct Note {
    ///     text: String,
    /// }
    ///
    /// #[tokio::main(flavor = "current_thread")]
    /// async fn main() -> Result<(), Box<dyn std::error::Error>> {
    ///     // A stand-in for a PDS that has one record.
    ///     let reply = r#"{"uri": "at://did:web:example.com/com.example.note/3l3qo2vuowo2b",
    ///         "value": {"$type": "com.example.note", "text": "hello"}}"#;
    ///     let routes = axum::Router::new().fallback(reply);
    ///     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    ///     let origin = format!("http://{}", listener.local_addr()?);
    ///     tokio::spawn(axum::serve(listener, routes).into_future());
    ///
    ///     let uri = at_uri!("at://did:web:example.com/com.example.note/3l3qo2vuowo2b");
    ///     let stored = Client::new(&origin)?.get::<Note>(&uri).await?;
    ///     assert_eq!(stored.record.text, "hello");
    ///
    ///     // A reply or a like has this as its subject.
    ///     let subject = StrongRef::from(&stored);
    ///     assert_eq!(subject.uri, uri);
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    /// If the URI is not that of a record of `R`, in which case nothing is sent. Otherwise as for
    /// [`Repo::get`], or if the service answers with another record. A record under a key that its
    /// schema does not allow is an [`Error::InvalidRecord`].
    pub async fn get<R: Record>(&self, uri: &AtUri) -> Result<Stored<R>> {
        let address = Address::of_record::<R>(uri)?;
        self.repo(address.account).get_exactly(address.key).await
    }

    /// Deletes the record at a URI, if there is one, whatever its collection and its key.
    ///
    /// # Errors
    /// If the URI is not that of a record, in which case nothing is sent, or the service refuses,
    /// as it does for another account's record.
    pub async fn delete(&self, uri: &AtUri) -> Result<()> {
        let Address { account, collection, key } = Address::of(uri)?;
        let write = Write {
            repo: account.clone(),
            collection,
            rkey: Some(key),
            record: None,
            swap_record: Nullable::Absent,
        };
        self.repo(account).send::<DeleteRecord>(write).await
    }
}

impl Repo {
    /// Reads the record at a key, which need not suit the schema, and refuses an answer that is
    /// about another record.
    pub(crate) async fn get_exactly<R: Record>(&self, key: RecordKey) -> Result<Stored<R>> {
        let selection =
            Selection { repo: self.account.clone(), collection: R::COLLECTION, rkey: key.clone() };
        let reply = self.tolerant().query::<GetRecord>(&selection).await?;
        let stored = stored::<R, _>(reply.fields, self.client.record_options())?;
        // A service that is asked by handle answers by DID.
        let is_account = self.account.handle().is_some() || stored.uri.authority() == self.account;
        if is_account && stored.uri.space().is_none() && stored.key.as_ref() == key.as_str() {
            return Ok(stored);
        }
        let asked = AtUri::new(self.account.clone(), &R::COLLECTION, key);
        let why = format!("expected {asked}, found {}", stored.uri);
        Err(Error::InvalidResponse(lexicon_types::Error::__new(ErrorKind::Const, &["uri"], why)))
    }
}

impl<R: Record> From<&Stored<R>> for StrongRef {
    fn from(stored: &Stored<R>) -> Self {
        StrongRef::new(stored.uri.clone(), stored.cid.clone())
    }
}

impl<R: Record> From<Stored<R>> for StrongRef {
    fn from(stored: Stored<R>) -> Self {
        StrongRef::new(stored.uri, stored.cid)
    }
}
