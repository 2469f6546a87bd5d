//! AT Protocol Lexicon schemas as Rust types, and Rust types as schemas.
//!
//! A Lexicon schema is a JSON file that describes a record, or a method of a server, and is named by an
//! NSID such as `app.bsky.feed.post`. [`lexicon!`] reads schemas while your crate compiles and generates
//! their types. [`#[derive(Lexicon)]`](derive@Lexicon) goes the other way. Both give types that validate
//! themselves, and that read and write JSON and DAG-CBOR through [`Codec`].
//!
//! # From a schema to types
//!
//! Most programs keep their schemas in a folder, and call `lexicon!("lexicons")`. A schema can also be
//! written in the call:
//!
//! ```
//! use lexicon_types::prelude::*;
//!
//! lexicon!({
//!     "lexicon": 1,
//!     "id": "com.example.note",
//!     "defs": { "main": { "type": "record", "key": "tid", "record": {
//!         "type": "object",
//!         "required": ["text", "createdAt"],
//!         "properties": {
//!             "text": { "type": "string", "maxGraphemes": 10 },
//!             "createdAt": { "type": "string", "format": "datetime" }
//!         }
//!     } } }
//! });
//!
//! let note = Note::new("hello", Datetime::now());
//! assert_eq!(Note::from_json(note.to_json()?)?, note);
//!
//! let error = Note::new("far too many words", Datetime::now()).to_cbor().unwrap_err();
//! assert_eq!(error.to_string(), "/text: expected at most 10 graphemes, found 18");
//! # Ok::<(), lexicon_types::Error>(())
//! ```
//!
//! # From a type to a schema
//!
//! ```
//! use lexicon_types::prelude::*;
//!
//! #[derive(Debug, Lexicon)]
//! #[lexicon(id = "com.example.rating", record, key = "tid")]
//! struct Rating {
//!     #[lexicon(minimum = 1, maximum = 5)]
//!     stars: u8,
//!     /// Keeps the fields that a newer schema adds.
//!     #[lexicon(extra)]
//!     extra: Extra,
//! }
//!
//! let error = Rating::from_json(r#"{"$type": "com.example.rating", "stars": 9}"#).unwrap_err();
//! assert_eq!(error.to_string(), "/stars: expected at most 5, found 9");
//!
//! // The schema, ready to be saved or published.
//! println!("{}", serde_json::to_string_pretty(&Rating::document()).unwrap());
//! ```
//!
//! # Where to look next
//!
//! | To | See |
//! |---|---|
//! | Learn Lexicon, or build a whole app | The [manual] |
//! | Read, write and validate | [`Codec`], and [`Mode`] for how strictly |
//! | Find out what is wrong, and where | [`Error`] |
//! | Get a record's collection, key or CID | [`Record`] |
//! | Use a string format | [`Did`], [`Handle`], [`AtUri`], [`Datetime`], [`Tid`], and macros such as [`did!`] |
//! | Keep data that has no schema | [`Data`] and [`Object`] |
//! | Validate against schemas that are loaded at run time | [`Catalog`] |
//! | Describe a query, a procedure or a subscription | [`xrpc`] |
//! | Ask for OAuth permissions | [`scope`] |
//! | Keep records that are not public | [`space`] |
//!
//! This crate has no networking. `lexicon-xrpc` calls and serves methods, `lexicon-events` reads
//! firehose frames and repositories, and `lexicon-testing` makes test data from schemas.
//!
//! # Features
//!
//! `js` is on by default, and matters only on `wasm32-unknown-unknown`. There it gets the time for
//! [`Datetime::now`] and [`Tid::now`] from JavaScript. Without it, that target has neither function.

// Lets this crate use the derive.
extern crate self as lexicon_types;

#[doc(hidden)]
pub mod __private;
mod catalog;
mod codec;
mod constant;
mod data;
mod describe;
mod error;
pub mod flexicon;
mod format;
mod limit;
mod literal;
mod macros;
// Other packages of the workspace run the manual's examples, since they have its schemas.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod options;
mod reader;
mod record;
pub mod scope;
mod skim;
pub mod space;
mod stack;
mod strong_ref;
mod tape;
mod wire;
pub mod xrpc;

pub use chrono;
// Rustdoc shows each of these two comments above the one on the macro itself, in `lexicon-macros`. The
// examples are here because they need this crate.
/// Gives a Rust type a Lexicon schema, a validator, and serde impls that agree with both.
///
/// The type gets [`Codec`], and with an `id` also [`Lexicon`](trait@Lexicon). Fields and values become
/// camelCase, and doc comments become descriptions.
///
/// # Examples
///
/// A record, with a nested object and a string enum:
///
/// ```
/// use lexicon_types::prelude::*;
///
/// /// A review of a book.
/// #[derive(Debug, Lexicon)]
/// #[lexicon(id = "com.example.review", record, key = "tid")]
/// struct Review {
///     #[lexicon(max_graphemes = 300)]
///     text: String,
///     #[lexicon(max_length = 8, items(max_length = 10))]
///     tags: Option<Vec<String>>,
///     book: Book,
///     #[lexicon(extra)]
///     extra: Extra,
/// }
///
/// #[derive(Debug, Lexicon)]
/// #[lexicon(id = "com.example.review#book")]
/// struct Book {
///     page_count: u32,
///     binding: Binding,
/// }
///
/// #[derive(Debug, PartialEq, Lexicon)]
/// enum Binding {
///     Hardback,
///     Paperback,
///     #[lexicon(other)]
///     Other(String),
/// }
///
/// let mut review = Review::from_json(r#"{
///     "$type": "com.example.review",
///     "text": "Gripping.",
///     "book": { "pageCount": 320, "binding": "paperback" }
/// }"#)?;
/// assert_eq!(review.book.binding, Binding::Paperback);
///
/// // Writing validates too, and an error has the path of the value.
/// review.tags = Some(vec!["unputdownable".into()]);
/// assert_eq!(review.to_json().unwrap_err().path().to_string(), "/tags/0");
///
/// // The schema has both defs: `main` and `book`.
/// assert_eq!(Review::document().defs().len(), 2);
/// # Ok::<(), lexicon_types::Error>(())
/// ```
///
/// An enum whose variants each have one field is a union, chosen by `$type`:
///
/// ```
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// enum Attachment {
///     Link(Link),
///     #[lexicon(other)]
///     Unknown(Object),
/// }
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.link")]
/// struct Link {
///     uri: Uri,
/// }
///
/// let link = Attachment::from_json(r#"{"$type": "com.example.link", "uri": "https://example.com"}"#)?;
/// assert!(matches!(link, Attachment::Link(_)));
///
/// let poll = Attachment::from_json(r#"{"$type": "com.example.poll"}"#)?;
/// assert!(matches!(poll, Attachment::Unknown(_)));
/// # Ok::<(), lexicon_types::Error>(())
/// ```
///
/// The [`xrpc`] module shows a method, and [`space`] a space. The [manual] has more, on its
/// pages `derive` and `drift`.
///
/// # Reference
///
pub use lexicon_macros::Lexicon;
/// Generates Rust types from Lexicon schemas, while your crate compiles.
///
/// Every data type gets [`Codec`], which reads, writes and validates it, and serde's traits. The macro
/// uses no network and writes no file.
///
/// # Examples
///
/// Most programs name a folder of schemas, and get a module for each segment of an NSID:
///
/// ```text
/// lexicon!("lexicons");
///
/// use app::bsky::feed::post::Post;
/// ```
///
/// One schema, from a file or written in the call, gives its main type and a module for the rest:
///
/// ```
/// use lexicon_types::prelude::*;
///
/// lexicon!({
///     "lexicon": 1,
///     "id": "com.example.review",
///     "defs": {
///         "main": { "type": "record", "key": "tid", "record": {
///             "type": "object",
///             "required": ["stars"],
///             "properties": {
///                 "stars": { "type": "integer", "minimum": 1, "maximum": 5 },
///                 "author": { "type": "ref", "ref": "#author" }
///             }
///         } },
///         "author": {
///             "type": "object",
///             "required": ["did"],
///             "properties": { "did": { "type": "string", "format": "did" } }
///         }
///     }
/// });
///
/// // `new` takes the required properties. Each optional one is an `Option`.
/// let author = review::Author::new(did!("did:web:example.com"));
/// let review = Review { author: Some(author), ..Review::new(5) };
/// assert_eq!(Review::from_cbor(review.to_cbor()?)?, review);
///
/// // Fields that the schema does not declare are kept in `extra`, and written back.
/// let newer = Review::from_json(r#"{"$type": "com.example.review", "stars": 4, "mood": "calm"}"#)?;
/// assert!(newer.to_json()?.contains(r#""mood":"calm""#));
///
/// let error = Review::new(9).validate().unwrap_err();
/// assert_eq!(error.to_string(), "/stars: expected at most 5, found 9");
/// # Ok::<(), lexicon_types::Error>(())
/// ```
///
/// Options follow the input:
///
/// ```
/// use lexicon_types::prelude::*;
///
/// lexicon!(
///     { "lexicon": 1, "id": "com.example.ping", "defs": { "main": {
///         "type": "record", "key": "tid", "record": { "type": "object", "properties": {} }
///     } } },
///     rename = { "com.example.ping" = Heartbeat },
/// );
///
/// assert_eq!(Heartbeat::NSID, "com.example.ping");
/// ```
///
/// The [manual] has more: its page `macro` on the options and on finding refs, and `types` on
/// what is generated.
///
/// # Reference
///
pub use lexicon_macros::lexicon;
pub use lexicon_schema::{self as schema, Document, FormatError, Nsid};

pub use crate::catalog::{Catalog, CatalogError, UnknownCollection, Validator};
pub use crate::codec::{Codec, RequiredExtension};
pub use crate::data::{Blob, Bytes, CidLink, Data, Extra, Malformed, Nullable, Object};
pub use crate::describe::{Lexicon, PermissionSet};
pub use crate::error::{Error, ErrorKind, Path, Result, Segment};
pub use crate::format::{
    AtIdentifier, AtUri, Cid, Datetime, Did, Handle, Language, Lax, RecordKey, SpaceRef, Tid, Uri,
};
pub use crate::limit::{FieldLimits, truncate};
pub use crate::options::{Mode, ReadOptions};
pub use crate::record::Record;
pub use crate::space::Space;
pub use crate::strong_ref::StrongRef;

/// The macros, every trait, and the format and data types.
pub mod prelude {
    pub use crate::xrpc::{Call, ErrorName, Method, RawBody, Subscription};
    pub use crate::{
        AtIdentifier, AtUri, Blob, Bytes, Cid, CidLink, Codec, Data, Datetime, Did, Extra, Handle,
        Language, Lax, Lexicon, Nsid, Nullable, Object, PermissionSet, Record, RecordKey,
        StrongRef, Tid, Uri, at_identifier, at_uri, cid, datetime, did, handle, language, lexicon,
        nsid, record_key, tid, uri,
    };
    // A caller's own `Record` or `Method` hides the name, but should not hide the methods.
    #[doc(hidden)]
    pub use crate::{
        Codec as _, PermissionSet as _, Record as _, Space as _, xrpc::Call as _,
        xrpc::Method as _, xrpc::Subscription as _,
    };
}
