//! AT Protocol Lexicon schemas as Rust types, and Rust types as schemas.
//!
//! [`lexicon!`] reads schemas while your crate compiles and emits types that validate themselves.
//! [`#[derive(Lexicon)]`](derive@Lexicon) goes the other way. Both give types that read and write
//! JSON and DAG-CBOR through [`Codec`], and lose nothing on the way.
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
pub use lexicon_macros::{Lexicon, lexicon};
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
