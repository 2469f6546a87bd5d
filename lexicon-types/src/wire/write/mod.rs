//! The writers: from a value's views to JSON, DAG-CBOR, a query string, serde or a tape.
//!
//! No writer validates. The calls of `Codec` do that first.

mod by_name;
pub(crate) mod cbor;
pub(crate) mod json;
mod malformed;
pub(crate) mod output;
pub(crate) mod query;
pub(crate) mod serde;
pub(crate) mod tape;
