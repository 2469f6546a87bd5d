//! Finding documents by id, among the inputs and in the folders that are searched for refs.

mod finder;
mod index;
mod pattern;
mod walk;

pub(crate) use finder::Finder;
pub(crate) use index::{FileIndex, Provenance, SchemaFile};
pub use pattern::Pattern;
pub use walk::is_schema_file;
pub(crate) use walk::{FolderDepth, NamedPath};
