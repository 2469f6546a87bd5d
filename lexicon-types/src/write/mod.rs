//! From a value's views to a query string, serde, a tape or a hash. Nothing here validates.

pub(crate) mod equality;
mod malformed;
pub(crate) mod query;
pub(crate) mod serde;
pub(crate) mod tape;
