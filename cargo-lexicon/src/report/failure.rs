//! Why a command could not do its work: exit code 2.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use lexicon_schema::Diagnostic;

use super::{Finding, Level};

/// A wrong call, or a path that cannot be read or written.
#[derive(Debug)]
pub struct Failure(pub Vec<Finding>);

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

impl Failure {
    /// `code` is what tools match on, such as `usage`.
    pub fn new(code: &str, message: impl fmt::Display) -> Self {
        Failure(vec![Finding::new(Level::Error, code, message)])
    }

    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        // The system's own wording differs between platforms.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder".to_owned(),
            _ => error.to_string(),
        };
        Failure::new("unreadable", format!("cannot read `{}`: {cause}", path.display()))
    }

    pub fn unwritable((path, error): (PathBuf, io::Error)) -> Self {
        Failure::new("unwritable", format!("cannot write `{}`: {error}", path.display()))
    }

    /// Fails with these faults, if there are any.
    pub fn if_any<'a>(faults: impl IntoIterator<Item = &'a Diagnostic>) -> Result {
        let findings: Vec<_> = faults.into_iter().map(Finding::from).collect();
        if findings.is_empty() { Ok(()) } else { Err(Failure(findings)) }
    }
}
