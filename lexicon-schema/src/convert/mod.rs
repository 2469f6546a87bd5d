//! Writing a linked document in another dialect.

mod to_flex;
mod to_lexicon;

pub use self::to_flex::to_flex;
pub use self::to_lexicon::to_lexicon;
use crate::diagnostic::Diagnostic;
use crate::json::Json;
use crate::model::Nsid;

/// A document in another dialect.
#[derive(Default)]
pub struct Converted {
    /// The resulting documents, each with its id.
    pub documents: Vec<(Nsid, Json)>,
    /// A warning for each part that was left out, and any errors that make the documents unusable.
    pub faults: Vec<Diagnostic>,
}
