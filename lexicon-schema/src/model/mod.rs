//! What a schema says, once it is parsed.
//!
//! A [`Document`] contains [`Def`]s. A def is a [`Record`], a [`Method`], a [`PermissionSet`], a [`Space`],
//! a token or a [`Schema`] for data. Each part has a `pointer`: the JSON Pointer to it in its document.

pub(crate) mod constraint;
mod document;
pub(crate) mod float;
mod id;
pub(crate) mod inline;
mod primary;
mod schema;

pub(crate) use document::DocumentContents;
pub use document::{Def, DefKind, Document};
pub use float::{FloatFormat, FloatSchema};
pub use id::{DefId, Nsid};
pub use primary::{
    Body, DeclaredError, Direction, KeyType, Method, MethodKind, Permission, PermissionSet, Record,
    Space, Subprotocol,
};
pub use schema::{
    ArraySchema, BlobSchema, BooleanSchema, Bounds, BytesSchema, IntegerSchema, ObjectSchema,
    Property, Ref, Schema, SchemaKind, StringSchema, UnionSchema,
};
