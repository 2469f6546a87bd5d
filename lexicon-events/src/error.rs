//! Why a message or a repository could not be read.

use std::{fmt, io};

/// Why a message or a repository could not be read. A bad record is never one of these, but an
/// [`Event::Invalid`](crate::Event::Invalid).
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The envelope or the CAR is broken in a part that the events need.
    #[non_exhaustive]
    Malformed {
        /// Where and why.
        error: lexicon_types::Error,
        /// The message's position, if it could be read.
        cursor: Option<i64>,
    },
    /// The frame is an error, after which the service closes the stream.
    #[non_exhaustive]
    Refused {
        /// The error's name, such as `FutureCursor`.
        name: String,
        /// The error's description.
        message: Option<String>,
    },
    /// The reader of a repository failed.
    Io(io::Error),
}

impl From<lexicon_types::Error> for Error {
    fn from(error: lexicon_types::Error) -> Self {
        Error::Malformed { error, cursor: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Malformed { error, cursor: None } => error.fmt(f),
            Error::Malformed { error, cursor: Some(at) } => write!(f, "in message {at}: {error}"),
            Error::Refused { name, message } => {
                write!(f, "the stream failed with {}", name.escape_debug())?;
                if let Some(message) = message {
                    write!(f, ": {}", message.escape_debug())?;
                }
                Ok(())
            }
            Error::Io(error) => write!(f, "cannot read the repository: {error}"),
        }
    }
}

impl std::error::Error for Error {}
