//! Finding documents by id, among the inputs and in the folders that are searched for refs.

mod pattern;
mod place;
mod places;
mod walk;

pub use pattern::Pattern;
pub(crate) use place::{Entry, Place, Provenance};
pub(crate) use places::Places;
pub use walk::is_schema_file;
pub(crate) use walk::{Depth, Root};
