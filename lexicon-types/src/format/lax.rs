//! A format type that can also store malformed text.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A string that should be a `T`, and may not be. The `lax` option of `lexicon!` uses it for
/// formats that stored records are known to break.
///
/// Lenient reading accepts any string; validation reports one that is malformed.
///
/// # Examples
///
/// ```
/// use lexicon_types::prelude::*;
///
/// let Ok(when) = "yesterday".parse::<Lax<Datetime>>();
/// assert_eq!(when.valid(), None);
/// assert_eq!(when.as_str(), "yesterday");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lax<T> {
    /// Text in the format.
    Valid(T),
    /// Any other text.
    Invalid(String),
}

impl<T: AsRef<str>> Lax<T> {
    /// The text, valid or not.
    pub fn as_str(&self) -> &str {
        match self {
            Lax::Valid(value) => value.as_ref(),
            Lax::Invalid(text) => text,
        }
    }

    /// The value, if the text is valid.
    pub fn valid(&self) -> Option<&T> {
        match self {
            Lax::Valid(value) => Some(value),
            Lax::Invalid(_) => None,
        }
    }
}

impl<T> From<T> for Lax<T> {
    fn from(value: T) -> Self {
        Lax::Valid(value)
    }
}

impl<T: FromStr> FromStr for Lax<T> {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(text.parse().map_or_else(|_| Lax::Invalid(text.to_owned()), Lax::Valid))
    }
}

impl<T: AsRef<str>> AsRef<str> for Lax<T> {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl<T: AsRef<str>> fmt::Display for Lax<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl<T: AsRef<str>> Serialize for Lax<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de, T: FromStr> Deserialize<'de> for Lax<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Ok(lax) = String::deserialize(deserializer)?.parse();
        Ok(lax)
    }
}
