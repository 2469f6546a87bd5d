//! An account's own records in a space, by their types.

mod error;
mod list;
mod manage;
mod methods;
mod policy;
mod writes;

use std::borrow::Borrow;
use std::fmt;
use std::marker::PhantomData;

use lexicon_types::space::{AnyCollection, Lists};
use lexicon_types::xrpc::Call;
use lexicon_types::{Did, ErrorKind, Record, RecordKey, Space, SpaceRef, StrongRef};

pub use self::error::SpaceError;
use self::error::explain;
pub use self::list::SpaceRecords;
pub use self::manage::Spaces;
use self::methods::{CreateRecord, DeleteRecord, GetRecord, PutRecord, SpaceSelection, SpaceWrite};
pub use self::policy::{ManagedPolicy, MemberPolicy, SpacePolicy};
pub use self::writes::SpaceWrites;
use super::read::stored;
use super::{Repo, Stored, checked_key, implied_key, strong_ref, unsendable};
use crate::client::{Client, Error, RateLimit};

type Result<T> = std::result::Result<T, Error<SpaceError>>;

/// One account's own records in a space of the type `S`, from [`Client::space`].
///
/// Needs the feature `spaces`.
///
/// It is used as a [`Repo`] is, but takes only the record types that `S` lists, and has no way to
/// write on a condition, since the protocol has none.
///
/// ```compile_fail,E0277
/// use lexicon_types::prelude::*;
/// use lexicon_xrpc::client::SpaceRepo;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.note", record, key = "tid")]
/// struct Note {}
///
/// lexicon!({ "lexicon": 1, "id": "com.example.forum", "defs": {
///     "main": { "type": "space", "key": "any", "collections": ["com.example.thread"] }
/// } });
///
/// async fn write(mine: SpaceRepo<Forum>) {
///     mine.create(&Note {}).await; // `Forum` does not list `Note`
/// }
/// ```
///
/// # Errors
/// Every call fails if a record or a key breaks its schema, in which case nothing is sent, or if
/// the service refuses.
#[must_use]
pub struct SpaceRepo<S> {
    /// The account's public repository, for its client and its rate limit, which the two share.
    repo: Repo,
    space: SpaceRef,
    author: Did,
    space_type: PhantomData<fn() -> S>,
}

impl Client {
    /// The records that `author`, the session's own account, keeps in a space.
    ///
    /// Needs the feature `spaces`.
    ///
    /// ```no_run
    /// use lexicon_types::prelude::*;
    /// use lexicon_xrpc::client::{Client, SpacePolicy};
    ///
    /// #[derive(Lexicon)]
    /// #[lexicon(id = "com.example.note", record, key = "tid")]
    /// struct Note {
    ///     text: String,
    /// }
    ///
    /// #[derive(Lexicon)]
    /// #[lexicon(id = "com.example.diary", space, key = "tid", title = "Diary", collections(Note))]
    /// struct Diary;
    ///
    /// #[tokio::main(flavor = "current_thread")]
    /// async fn main() -> Result<(), Box<dyn std::error::Error>> {
    ///     let password = std::env::var("PASSWORD")?; // an app password cannot use spaces
    ///     let client = Client::new("https://pds.example.com")?.login("example.com", password).await?;
    ///     let me = client.did().ok_or("not logged in")?;
    ///
    ///     let diary = client.create_space::<Diary>(None, &SpacePolicy::Personal).await?;
    ///     let mine = client.space::<Diary>(&diary, me)?;
    ///     mine.create(&Note { text: "private".into() }).await?;
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    /// If the space is not of the type `S`.
    pub fn space<S: Space>(
        &self,
        space: &SpaceRef,
        author: impl Borrow<Did>,
    ) -> Result<SpaceRepo<S>> {
        if space.space_type() != S::SPACE_TYPE {
            let why = format!("expected a space of the type `{}`, found {space}", S::NSID);
            return Err(unsendable(ErrorKind::Format, why));
        }
        let author = author.borrow().clone();
        let repo = self.repo(&author);
        Ok(SpaceRepo { repo, space: space.clone(), author, space_type: PhantomData })
    }
}

impl<S> SpaceRepo<S> {
    /// Writes a new record. The service chooses its key, unless the schema has only one.
    pub async fn create<R: Record>(&self, record: &R) -> Result<StrongRef>
    where
        S: Lists<R>,
    {
        let write = self.write(implied_key::<R, _>()?, Some(record))?;
        self.send::<CreateRecord>(write).await.map(strong_ref)
    }

    /// Reads and validates one record. One that is not valid is an [`Error::InvalidRecord`].
    pub async fn get<R: Record>(&self, key: &R::Key) -> Result<Stored<R>>
    where
        S: Lists<R>,
    {
        let selection = SpaceSelection {
            space: self.space.clone(),
            repo: self.author.clone(),
            collection: R::COLLECTION,
            rkey: checked_key::<R, _>(key)?,
        };
        let reply = self.repo.tolerant().query::<GetRecord>(&selection).await.map_err(explain)?;
        stored(reply.fields, self.repo.client.record_options())
    }

    /// Writes a record in place of whatever is at its key. Before you put back one that you have
    /// read, look at its [`dropped`](Stored::dropped) fields.
    pub async fn put<R: Record>(&self, key: &R::Key, record: &R) -> Result<StrongRef>
    where
        S: Lists<R>,
    {
        let write = self.write(Some(checked_key::<R, _>(key)?), Some(record))?;
        self.send::<PutRecord>(write).await.map(strong_ref)
    }

    /// Deletes a record, if there is one.
    pub async fn delete<R: Record>(&self, key: &R::Key) -> Result<()>
    where
        S: Lists<R>,
    {
        let write = self.write::<R>(Some(checked_key::<R, _>(key)?), None)?;
        self.send::<DeleteRecord>(write).await
    }

    /// The same records, taking any record type. A space may contain collections that its type does
    /// not list, though under OAuth the scope must name them.
    pub fn any_collection(&self) -> SpaceRepo<AnyCollection> {
        self.retyped()
    }

    /// As [`Repo::rate_limit`]. Writes to a space count against the same limits as public ones.
    pub fn rate_limit(&self) -> Option<RateLimit> {
        self.repo.rate_limit()
    }

    fn retyped<T>(&self) -> SpaceRepo<T> {
        SpaceRepo {
            repo: self.repo.clone(),
            space: self.space.clone(),
            author: self.author.clone(),
            space_type: PhantomData,
        }
    }

    async fn send<M: Call<Params: Default, Error = SpaceError>>(
        &self,
        input: M::Input,
    ) -> Result<M::Output> {
        self.repo.send::<M>(input).await.map_err(explain)
    }

    fn write<R: Record>(&self, rkey: Option<RecordKey>, record: Option<&R>) -> Result<SpaceWrite> {
        Ok(SpaceWrite {
            space: self.space.clone(),
            repo: self.author.clone(),
            collection: R::COLLECTION,
            rkey,
            record: record.map(R::to_object).transpose().map_err(Error::InvalidRequest)?,
        })
    }
}

impl<S> Clone for SpaceRepo<S> {
    fn clone(&self) -> Self {
        self.retyped()
    }
}

impl<S> fmt::Debug for SpaceRepo<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpaceRepo")
            .field("space", &self.space)
            .field("author", &self.author)
            .finish_non_exhaustive()
    }
}
