//! The crate's one error.

use std::fmt;

use crate::value::Sample;

/// Why no sample can be generated, or how a type differs from its schema.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    message: String,
    input: Option<Sample>,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Error { message: message.to_string(), input: None }
    }

    pub(crate) fn with_input(self, input: Sample) -> Self {
        Error { input: Some(input), ..self }
    }

    /// The input on which a type and its schema differ.
    pub fn input(&self) -> Option<&Sample> {
        self.input.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Shows the message unescaped, since a test that returns this error prints its `Debug` form.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
