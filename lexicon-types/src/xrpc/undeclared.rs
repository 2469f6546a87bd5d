//! The `Params` and `Error` of a method that declares none. They have the form of the generated
//! types, so code goes on compiling when the schema gains a parameter or an error.

use std::fmt;

use lexicon_macros::Lexicon;

use super::ErrorName;
use crate::data::Extra;

/// The parameters of a method that declares none.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Lexicon)]
pub struct NoParams {
    /// Parameters that the schema does not declare.
    #[lexicon(extra)]
    pub extra: Extra,
}

impl NoParams {
    /// No parameters.
    pub fn new() -> Self {
        NoParams::default()
    }
}

/// The `Error` of a method that declares none.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UndeclaredError {
    /// An error with this name.
    Other(String),
}

impl ErrorName for UndeclaredError {
    fn from_name(name: &str) -> Option<Self> {
        Some(UndeclaredError::Other(name.to_owned()))
    }

    fn name(&self) -> &str {
        let UndeclaredError::Other(name) = self;
        name
    }
}

impl fmt::Display for UndeclaredError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl std::error::Error for UndeclaredError {}
