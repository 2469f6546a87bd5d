//! Loading the schemas that a command names.

use std::path::PathBuf;

use lexicon_schema::{Code, Loader, SchemaSet};
use lexicon_types::Catalog;

use crate::report::Finding;
use crate::report::failure::{Failure, Result};

/// The option of every command that follows refs.
#[derive(Clone, clap::Args)]
pub struct Search {
    /// Another folder to look in for refs; may be repeated
    #[arg(long = "search", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl Search {
    /// A loader that has the folders, and no input yet.
    pub fn loader(&self) -> Loader {
        self.folders.iter().fold(Loader::new(), Loader::search)
    }

    /// Loads `paths`, and fails if one cannot be read or has no schema. Faults within the files are left
    /// in the set, for the caller to judge.
    pub fn load(&self, paths: &[PathBuf]) -> Result<SchemaSet> {
        let set = paths.iter().fold(self.loader(), Loader::path).load();
        let faults = set.diagnostics().iter();
        Failure::if_any(faults.filter(|f| matches!(f.code(), Code::Unreadable | Code::NoMatch)))?;
        Ok(set)
    }
}

/// A catalog to validate with. Fails if the schemas have an error.
pub fn catalog(set: SchemaSet) -> Result<Catalog> {
    Catalog::try_from(set)
        .map_err(|error| Failure(error.diagnostics().iter().map(Finding::from).collect()))
}
