//! The string behind every format type, and the traits that those types share.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::utf8::Inline;

/// An immutable string that allocates only when it is long, and can be built in a constant.
#[derive(Clone)]
// With a one-byte tag, a move is made of overlapping stores and loads, which stall the processor.
#[repr(usize)]
pub enum Text {
    /// A literal.
    Static(&'static str),
    /// Up to 31 bytes.
    Inline(Inline),
    /// Anything longer.
    Heap(Box<str>),
}

impl Text {
    /// Copies `text`.
    #[inline]
    pub fn new(text: &str) -> Self {
        Inline::new(text).map_or_else(|| Text::Heap(text.into()), Text::Inline)
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        match self {
            Text::Static(text) => text,
            Text::Inline(text) => text.as_str(),
            Text::Heap(text) => text,
        }
    }

    /// The text, as bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.as_str().as_bytes()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

/// Declares a string type that is valid by construction under the `Format` of the same name.
/// The type sorts as its text does and implements `Borrow<str>`, unless it is marked `unordered`.
#[doc(hidden)]
#[macro_export]
macro_rules! __format_type {
    ($(#[$doc:meta])* $name:ident) => {
        $crate::__format_type! { $(#[$doc])* #[derive(PartialOrd, Ord)] $name, unordered }

        impl ::std::borrow::Borrow<str> for $name {
            fn borrow(&self) -> &str {
                self.as_str()
            }
        }
    };
    ($(#[$doc:meta])* $name:ident, unordered) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name($crate::__private::Text);

        impl $name {
            /// The text, exactly as it was given.
            #[inline]
            pub fn as_str(&self) -> &str {
                self.0.as_str()
            }

            /// Wraps text that the caller has checked.
            #[doc(hidden)]
            #[inline]
            pub const fn __unchecked(text: $crate::__private::Text) -> Self {
                Self(text)
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::FormatError;

            #[inline]
            fn from_str(text: &str) -> ::std::result::Result<Self, Self::Err> {
                $crate::Format::$name.check(text)?;
                Ok(Self($crate::__private::Text::new(text)))
            }
        }

        impl TryFrom<&str> for $name {
            type Error = $crate::FormatError;

            fn try_from(text: &str) -> ::std::result::Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl TryFrom<String> for $name {
            type Error = $crate::FormatError;

            fn try_from(text: String) -> ::std::result::Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> String {
                value.as_str().to_owned()
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }

        impl PartialEq<str> for $name {
            fn eq(&self, other: &str) -> bool {
                self.0.as_bytes() == other.as_bytes()
            }
        }

        impl PartialEq<&str> for $name {
            fn eq(&self, other: &&str) -> bool {
                self == *other
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::std::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                write!(f, "{}({:?})", stringify!($name), self.as_str())
            }
        }

        impl $crate::__private::serde::Serialize for $name {
            fn serialize<S>(&self, serializer: S) -> ::std::result::Result<S::Ok, S::Error>
            where
                S: $crate::__private::serde::Serializer,
            {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $name {
            fn deserialize<D>(deserializer: D) -> ::std::result::Result<Self, D::Error>
            where
                D: $crate::__private::serde::Deserializer<'de>,
            {
                let text = String::deserialize(deserializer)?;
                text.parse().map_err($crate::__private::serde::de::Error::custom)
            }
        }
    };
}
