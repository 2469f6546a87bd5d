//! From a value's views to JSON and DAG-CBOR. Nothing here validates.

pub(crate) mod cbor;
pub(crate) mod json;
