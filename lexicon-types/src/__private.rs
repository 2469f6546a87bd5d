//! What generated code calls. Not public API: it changes without notice.
//!
//! Generated code names everything through this module, the standard library too, so that nothing
//! in the caller's scope can shadow it.

pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::cmp::{Eq, PartialEq};
pub use std::convert::{AsRef, From, Into};
pub use std::default::Default;
pub use std::fmt::{self, Debug};
pub use std::hash::Hash;
pub use std::marker::Copy;
pub use std::option::Option::{self, None, Some};
pub use std::primitive::{bool, f64, i64, i128, str, u8, usize};
pub use std::result::Result::{self as StdResult, Err, Ok};
pub use std::string::String;
pub use std::sync::OnceLock;
pub use std::vec::Vec;
pub use std::{concat, env, format_args, include_bytes, line, module_path, panic, unreachable};

pub use lexicon_macros::__literal as literal;
pub use lexicon_schema::__private::{Constraint, Text, utf8};
pub use lexicon_schema::Format;
pub use serde;

pub use crate::__own_serde as own_serde;
pub use crate::catalog::own_serde::{Probe, WithoutSerde};
pub use crate::catalog::subject::*;
pub use crate::codec::deserialize;
pub use crate::describe::check;
pub use crate::describe::drift::{
    self, Expected, ExpectedDef, ExpectedFile, ExpectedMember, Findings,
};
pub use crate::describe::error_text::ErrorText;
pub use crate::describe::export::export;
pub use crate::describe::export::replace::replace_files;
pub use crate::flexicon::*;
pub use crate::limit::{Constant, Fact, FieldLimits, Limit, Literal, ObjectLimits};
pub use crate::record::{collections, read_record};
pub use crate::skim::{Raw, Skimmer};
pub use crate::space::{Collection, ListsCollection};
pub use crate::tape::cbor::skip::{ItemEnd, NoEnd};
pub use crate::tape::{Cursor, Node, Openness};
pub use crate::wire::computed::Viewable;
pub use crate::wire::derived::scan::{has_shape, scan_derived};
pub use crate::wire::equality::{equal, hash};
pub use crate::wire::fields::Fields;
pub use crate::wire::outline::{Depth, External, Full, Opaque, Outline, Outlined};
pub use crate::wire::shape::{Field, Shape};
pub use crate::wire::source::Source;
pub use crate::wire::tuple::Then;
pub use crate::wire::ty::{
    Definition, Embedded, Fill, Kind, Linked, Member, Origin, Presence, Site, Skip, Type,
};
pub use crate::wire::via::{
    ByText, Conversion, Converted, HasVia, Outcome, TakesDefault, Through, by_text,
};
pub use crate::wire::view::View;
pub use crate::wire::write::serde::serialize;
pub use crate::wire::{Empty, Optional, Wire, or_default, parse_name};
pub use crate::xrpc::cursor::{cursor_fault, position};
pub use crate::xrpc::frame::{Framed, framed};
pub use crate::xrpc::params::read_params;
pub use crate::xrpc::part::Part;
pub use crate::xrpc::*;
pub use crate::{
    __equality as equality, __error as error, __names as names, __newtype as newtype,
    __serde as impl_serde,
};
pub use crate::{
    AtIdentifier, AtUri, Blob, Bytes, Catalog, Cid, CidLink, Codec, Data, Datetime, Did, Document,
    Error, Extra, Handle, Language, Lax, Lexicon, Mode, Nsid, Nullable, Object, PermissionSet,
    Record, RecordKey, Result, Space, SpaceRef, StrongRef, Tid, Uri,
};
