//! Finding documents: the inputs, and the places where their refs are looked for.

mod pattern;
mod place;
mod places;
mod walk;

pub use pattern::Pattern;
pub(crate) use place::{Entry, Place};
pub(crate) use places::Places;
pub use walk::is_schema_file;
pub(crate) use walk::{Depth, Root};
