//! A repository's records, by their types.

mod by_uri;
#[cfg(feature = "events")]
mod download;
mod list;
mod lister;
mod methods;
mod read;
#[cfg(feature = "spaces")]
pub(super) mod space;
mod writes;

use std::sync::{Arc, Mutex, PoisonError};

use http::StatusCode;
use lexicon_types::xrpc::{Call, RawBody};
use lexicon_types::{
    AtIdentifier, Blob, Cid, CidLink, ErrorKind, Nullable, Record, RecordKey, StrongRef,
};

#[cfg(feature = "resolve")]
pub(crate) use self::by_uri::Address;
#[cfg(feature = "events")]
pub use self::download::Download;
pub use self::list::Records;
use self::methods::{CreateRecord, DeleteRecord, PutRecord, UploadBlob, Write, Written};
pub use self::read::Stored;
pub use self::writes::{Applied, Writes};
use super::{Client, Error, PROXY, RateLimit};

super::error::error_names! {
    /// The errors that the calls of a [`Repo`] declare.
    RepoError {
        /// There is no record at that key.
        RecordNotFound,
        /// The record or the commit is no longer the one that was expected.
        InvalidSwap,
        /// The service does not host this repository.
        RepoNotFound,
        /// The repository has been taken down.
        RepoTakendown,
        /// The repository has been suspended.
        RepoSuspended,
        /// The repository's owner has deactivated it.
        RepoDeactivated,
    }
}

type Result<T, E = RepoError> = std::result::Result<T, Error<E>>;

/// One account's records, from [`Client::repo`]. A record's type gives its collection and the type
/// of its key.
///
/// ```no_run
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
///     let password = std::env::var("APP_PASSWORD")?;
///     let client = Client::new("https://pds.example.com")?.login("example.com", password).await?;
///     let repo = client.repo(client.did().ok_or("not logged in")?);
///
///     let created = repo.create(&Note { text: "helo".into() }).await?;
///
///     let mut stored = client.get::<Note>(&created.uri).await?;
///     stored.record.text = "hello".into();
///     repo.update(&stored).await?; // fails if the record has changed since it was read
///
///     let mut notes = repo.list::<Note>();
///     while let Some(note) = notes.next().await {
///         println!("{}", note?.record.text);
///     }
///     Ok(())
/// }
/// ```
///
/// # Errors
/// Every call fails if a record or a key breaks its schema, in which case nothing is sent, or if
/// the service refuses.
#[derive(Debug, Clone)]
#[must_use]
pub struct Repo {
    client: Client,
    account: AtIdentifier,
    /// The rate limit in the answer to the last write, by any clone or batch of this `Repo`.
    rate_limit: Arc<Mutex<Option<RateLimit>>>,
}

impl Client {
    /// The repository of an account that this service hosts: anyone's to read, and the session's own
    /// to write.
    pub fn repo(&self, account: impl Into<AtIdentifier>) -> Repo {
        let mut client = self.clone();
        client.headers.remove(PROXY);
        Repo { client, account: account.into(), rate_limit: Arc::default() }
    }
}

impl Repo {
    /// Writes a new record. The service chooses its key, unless the schema has only one. To choose
    /// it, use [`swap`](Self::swap) with `None`.
    pub async fn create<R: Record>(&self, record: &R) -> Result<StrongRef> {
        let write = self.write(implied_key::<R, _>()?, Some(record), Nullable::Absent)?;
        self.send::<CreateRecord>(write).await.map(strong_ref)
    }

    /// Writes a record in place of whatever is at its key. To change one that you have read, use
    /// [`update`](Self::update).
    pub async fn put<R: Record>(&self, key: &R::Key, record: &R) -> Result<StrongRef> {
        let write = self.write(Some(checked_key::<R, _>(key)?), Some(record), Nullable::Absent)?;
        self.send::<PutRecord>(write).await.map(strong_ref)
    }

    /// As [`put`](Self::put), but only if the record there has the `expected` CID, or for `None` if
    /// there is none. Otherwise it fails with [`RepoError::InvalidSwap`].
    ///
    /// The service must keep the condition. The PDS cocoon ignores every one, and writes regardless.
    pub async fn swap<R: Record>(
        &self,
        key: &R::Key,
        expected: Option<&Cid>,
        record: &R,
    ) -> Result<StrongRef> {
        let key = checked_key::<R, _>(key)?;
        let condition = Nullable::or_null(expected.cloned());
        let write = self.write(Some(key.clone()), Some(record), condition)?;
        if expected.is_some() {
            return self.send::<PutRecord>(write).await.map(strong_ref);
        }
        // Most PDSes read `swapRecord: null` in a `putRecord` as no condition at all. They do
        // refuse to create a record at a key that is taken.
        match self.send::<CreateRecord>(write).await {
            Ok(written) => Ok(strong_ref(written)),
            Err(error) => Err(self.name_conflict::<R>(key, error).await),
        }
    }

    /// Turns the failure to create a record into `InvalidSwap`, if its key is taken. No PDS has a
    /// name for that failure: some answer 400 and some 500, as they do for other faults.
    async fn name_conflict<R: Record>(
        &self,
        key: RecordKey,
        error: Error<RepoError>,
    ) -> Error<RepoError> {
        let (Error::Undeclared(_, failure) | Error::Http(failure)) = &error else { return error };
        let may_be_conflict = matches!(failure.status.as_u16(), 400 | 409 | 500);
        if !may_be_conflict || !self.has::<R>(key.clone()).await {
            return error;
        }
        let mut failure = failure.clone();
        failure.status = StatusCode::BAD_REQUEST;
        failure.message = Some(format!("there is already a record at {}/{key}", R::NSID));
        Error::Declared(RepoError::InvalidSwap, failure)
    }

    /// Writes back a record that was read and then changed. It fails, and loses nothing, if someone
    /// has changed it since, or if its type had no place for [some field](Stored::dropped). It
    /// also refuses a record that was read from a space, which this would make public.
    pub async fn update<R: Record>(&self, stored: &Stored<R>) -> Result<StrongRef> {
        if stored.uri.space().is_some() {
            let why =
                format!("{} is in a space, and writing it here would make it public", stored.uri);
            return Err(unsendable(ErrorKind::Format, why));
        }
        if let Some(path) = stored.dropped.first() {
            let why = format!(
                "writing {} back would drop its field {path}; give the struct a `#[lexicon(extra)]` \
                 field to keep it in, or use `swap` to drop it",
                stored.uri
            );
            return Err(unsendable(ErrorKind::UnknownField, why));
        }
        self.swap(&stored.key, Some(&stored.cid), &stored.record).await
    }

    /// Deletes a record, if there is one.
    pub async fn delete<R: Record>(&self, key: &R::Key) -> Result<()> {
        let write = self.write::<R>(Some(checked_key::<R, _>(key)?), None, Nullable::Absent)?;
        self.send::<DeleteRecord>(write).await
    }

    /// Deletes a record if it has the `expected` CID, and fails with [`RepoError::InvalidSwap`] if
    /// it has another.
    pub async fn delete_if<R: Record>(&self, key: &R::Key, expected: &Cid) -> Result<()> {
        let write =
            self.write::<R>(Some(checked_key::<R, _>(key)?), None, expected.clone().into())?;
        self.send::<DeleteRecord>(write).await
    }

    /// Uploads a file to the session's account. The service keeps it only once a record has the
    /// [`Blob`], whose type it may have told from the contents.
    pub async fn upload_blob(&self, mime_type: &str, bytes: impl Into<Vec<u8>>) -> Result<Blob> {
        let body = RawBody::new(mime_type, bytes);
        let sent = CidLink::of_raw(&body.bytes);
        let blob = self.send::<UploadBlob>(body).await?.blob;
        if blob.cid() != sent {
            let why = format!("expected the CID of what was sent, {sent}, found {}", blob.cid());
            let error = lexicon_types::Error::__new(ErrorKind::DataModel, &["blob", "ref"], why);
            return Err(Error::InvalidResponse(error));
        }
        Ok(blob)
    }

    /// The rate limit as the service gave it in answer to the last write, whether that succeeded or
    /// not. Clones and batches of this `Repo` count too. A write is never sent again after a 429,
    /// so a bulk job should pause before it meets one:
    ///
    /// ```
    /// async fn pause(repo: &lexicon_xrpc::client::Repo) {
    ///     if let Some(limit) = repo.rate_limit().filter(|limit| limit.remaining < 3) {
    ///         tokio::time::sleep(limit.until_reset()).await;
    ///     }
    /// }
    /// ```
    pub fn rate_limit(&self) -> Option<RateLimit> {
        self.rate_limit.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Calls a procedure, and notes the rate limit in its answer.
    async fn send<M: Call<Params: Default>>(&self, input: M::Input) -> Result<M::Output, M::Error> {
        let outcome = self.client.call_for_response::<M>(&Default::default(), input).await;
        let headers = match &outcome {
            Ok(response) => Some(&response.headers),
            Err(error) => error.failure().map(|failure| &failure.headers),
        };
        if let Some(headers) = headers {
            *self.rate_limit.lock().unwrap_or_else(PoisonError::into_inner) =
                RateLimit::from_headers(headers);
        }
        Ok(outcome?.output)
    }

    fn write<R: Record>(
        &self,
        rkey: Option<RecordKey>,
        record: Option<&R>,
        swap_record: Nullable<Cid>,
    ) -> Result<Write> {
        let record = record.map(R::to_object).transpose().map_err(Error::InvalidRequest)?;
        Ok(Write {
            repo: self.account.clone(),
            collection: R::COLLECTION,
            rkey,
            record,
            swap_record,
        })
    }
}

fn strong_ref(Written { uri, cid }: Written) -> StrongRef {
    StrongRef::new(uri, cid)
}

/// The error for a request that is refused before it is sent.
fn unsendable<E>(kind: ErrorKind, why: String) -> Error<E> {
    Error::InvalidRequest(lexicon_types::Error::__new(kind, &[], why))
}

/// Checks a key against the schema. The Rust type of a literal key can contain other keys too.
fn checked_key<R: Record, E>(key: &R::Key) -> Result<RecordKey, E> {
    R::parse_key(key.as_ref()).map(Into::into).map_err(Error::InvalidRequest)
}

/// The key to send for a new record, or `None` to let the service choose one. A service always
/// chooses a TID.
fn implied_key<R: Record, E>() -> Result<Option<RecordKey>, E> {
    if R::KEY == "nsid" {
        let why = format!(
            "the key of a `{}` is an NSID, which you must give; use `put` or `swap`",
            R::NSID
        );
        return Err(unsendable(ErrorKind::Missing, why));
    }
    Ok(R::KEY.strip_prefix("literal:").and_then(|key| key.parse().ok()))
}
