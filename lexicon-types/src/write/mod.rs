//! From a value's views to JSON, DAG-CBOR, a query string, serde, or a tape. Nothing here validates.

pub(crate) mod cbor;
pub(crate) mod equality;
pub(crate) mod json;
mod malformed;
pub(crate) mod query;
pub(crate) mod serde;
pub(crate) mod tape;
