//! Space types, and the record types that each lists.
//!
//! A space stores records that are not public. `lexicon!` makes a unit struct for a `space` def, and
//! the derive takes one:
//!
//! ```
//! use lexicon_types::prelude::*;
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.forum", space, key = "any", title = "Forum", collections(Thread))]
//! struct Forum;
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.thread", record, key = "tid")]
//! struct Thread {
//!     title: String,
//! }
//!
//! assert_eq!(Forum::COLLECTIONS, ["com.example.thread"]);
//! ```

use lexicon_schema::__private::Text;
use lexicon_schema::Nsid;

use crate::describe::Lexicon;
use crate::record::Record;

/// A type of space: a `space` def, from either macro. It says which records such a space may contain.
///
/// One space of this type is addressed by a [`SpaceRef`](crate::SpaceRef).
///
/// # Examples
///
/// ```
/// use lexicon_types::SpaceRef;
/// use lexicon_types::prelude::*;
///
/// lexicon!({ "lexicon": 1, "id": "com.example.forum", "defs": { "main": {
///     "type": "space", "key": "any", "title": "Forum", "collections": ["com.example.thread"]
/// } } });
///
/// assert_eq!(Forum::COLLECTIONS, ["com.example.thread"]);
///
/// let general = SpaceRef::new(did!("did:web:example.com"), &Forum::SPACE_TYPE, record_key!("general"));
/// assert_eq!(general, "at:space/did:web:example.com/com.example.forum/general");
/// ```
pub trait Space: Lexicon {
    /// The NSID of the `space` def.
    const NSID: &'static str;

    /// The NSID of the `space` def as an [`Nsid`], which is the type that
    /// [`SpaceRef::new`](crate::SpaceRef::new) takes.
    const SPACE_TYPE: Nsid = Nsid::__unchecked(Text::Static(Self::NSID));

    /// The schema's `key`: `tid`, `nsid`, `any`, or a literal such as `literal:self`.
    const KEY: &'static str;

    /// The NSIDs of the record types that a space of this type may contain.
    const COLLECTIONS: &'static [&'static str];
}

/// A space type that lists the collection of `R`. Only the NSIDs are compared, so `R` may come from
/// either macro and any crate.
#[diagnostic::on_unimplemented(
    message = "the space type `{Self}` does not list the record type `{R}`",
    label = "not among the space's `collections`",
    note = "add it to `collections`, or call `any_collection()` first to use it all the same"
)]
pub trait Lists<R> {}

#[diagnostic::do_not_recommend]
impl<S: ListsCollection<R::__Collection>, R: Record> Lists<R> for S {}

/// Stands in the place of a space type, and [`Lists`] every record type.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct AnyCollection;

/// A collection as a type, named by a hash of its NSID.
///
/// This lets a trait bound test whether a space lists a record type. An assertion on the two NSIDs in a
/// generic function would run only when code is generated, which `cargo check` never does.
#[doc(hidden)]
pub struct Collection<const HASH: u128>;

/// What the macros implement for each collection of a space.
#[doc(hidden)]
pub trait ListsCollection<C> {}

impl<C> ListsCollection<C> for AnyCollection {}

/// A collection that no record has. If a space had only one impl of `ListsCollection`, the compiler
/// would infer the collection from it, and then report two hashes that differ in place of the message
/// of [`Lists`].
#[doc(hidden)]
pub struct Decoy<const N: u8>;

impl<S: Space> ListsCollection<Decoy<0>> for S {}
impl<S: Space> ListsCollection<Decoy<1>> for S {}
