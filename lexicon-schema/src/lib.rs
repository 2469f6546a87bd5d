//! The AT Protocol Lexicon language: its model, parser, checks and linker.
//!
//! Most programs want `lexicon-types`, whose macros are built on this crate. Use this one to write
//! a tool that reads schemas.
//!
//! A [`Loader`] reads files, folders or text, follows the refs, and returns a [`SchemaSet`]:
//!
//! ```
//! use lexicon_schema::Loader;
//!
//! let text = r#"{"lexicon": 1, "id": "com.example.note", "defs": {"main": {
//!     "type": "record",
//!     "key": "tid",
//!     "record": {"type": "object", "required": ["text"], "properties": {"text": {"type": "string"}}}
//! }}}"#;
//! let set = Loader::new().text("note.json", text).load();
//! assert!(!set.has_errors());
//!
//! let note = set.def(&"com.example.note".parse()?).unwrap();
//! let object = note.data().and_then(|schema| schema.as_object()).unwrap();
//! assert!(object.property("text").unwrap().required);
//! # Ok::<(), lexicon_schema::FormatError>(())
//! ```
//!
//! Loading does not stop at the first fault. The set has a [`Diagnostic`] for each one:
//!
//! ```
//! use lexicon_schema::Loader;
//!
//! let text = r##"{"lexicon": 1, "id": "com.example.note", "defs": {
//!     "main": {"type": "object", "properties": {"by": {"type": "ref", "ref": "#autor"}}},
//!     "author": {"type": "object", "properties": {}}
//! }}"##;
//! let set = Loader::new().text("note.json", text).load();
//! assert_eq!(set.diagnostics()[0].help(), Some("did you mean `#author`?"));
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Parse one schema without following its refs | [`Document`] |
//! | Inspect defs, properties and limits | [`model`] |
//! | Find the breaking changes between two versions | [`evolution`] |
//! | Check a string such as a DID or a datetime | [`Format`] |

mod convert;
mod description;
mod diagnostic;
mod dialect;
mod encoding;
pub mod evolution;
mod find;
mod fingerprint;
mod follow;
mod grant;
mod json;
mod limit;
mod link;
mod load;
mod missing_field;
mod mistyped;
pub mod model;
mod parse;
mod reserved;
mod set;
mod sort;
mod source;
mod suggest;
mod syntax;
mod text;
mod utf8;

pub use diagnostic::{Code, Diagnostic, Level};
pub use find::Pattern;
pub use load::Loader;
pub use model::{DefId, Document, Nsid};
pub use set::SchemaSet;
pub use syntax::{Format, FormatError};

/// What the sibling crates share. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::convert::{Converted, to_flex, to_lexicon};
    pub use crate::description::paragraphs;
    pub use crate::encoding::{Encoding, EncodingError, decode};
    pub use crate::find::is_schema_file;
    pub use crate::fingerprint::{fingerprint, schema_fingerprint};
    pub use crate::grant::{Grant, grants};
    pub use crate::json::{Escape, Json, Member, Value, escape_pointer};
    pub use crate::limit::{accepts, grapheme_prefix, graphemes_above, graphemes_below};
    pub use crate::link::{STRONG_REF, STRONG_REF_SCHEMA};
    pub use crate::missing_field::missing_field;
    pub use crate::model::constraint::Constraint;
    pub use crate::model::float::{float_name, same_float, special_float};
    pub use crate::model::inline::inline_objects;
    pub use crate::parse::{document_from_json, embedded_document, read_document};
    pub use crate::reserved::ReservedKey;
    pub use crate::sort::sort_by;
    pub use crate::suggest::closest;
    pub use crate::syntax::datetime::{Fields as DatetimeFields, parse as parse_datetime};
    pub use crate::syntax::flexicon::semver::Version;
    pub use crate::syntax::space::PREFIX as SPACE_PREFIX;
    pub use crate::syntax::tid::ALPHABET as TID_ALPHABET;
    pub use crate::text::Text;
    pub use crate::utf8::utf8;
    pub use serde_core as serde;
}
