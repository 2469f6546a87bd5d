//! The string formats. Each file has one format's syntax, as a function that checks text.

mod at_uri;
mod cid;
pub(crate) mod datetime;
mod did;
mod fast_path;
pub(crate) mod flexicon;
mod handle;
mod language;
mod nsid;
mod record_key;
pub(crate) mod space;
pub(crate) mod tid;
mod uri;

use std::fmt;

use self::flexicon::{activity_pub, semver};

/// The result of a check. The error is the rule that the text breaks.
type SyntaxResult = Result<(), &'static str>;

#[inline]
fn require(condition: bool, rule: &'static str) -> SyntaxResult {
    if condition { Ok(()) } else { Err(rule) }
}

/// A set of ASCII characters: the letters, the digits and some punctuation.
struct Alphabet([bool; 256]);

impl Alphabet {
    const fn alphanumeric_and(punctuation: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut i = 0;
        while i < 128 {
            table[i] = (i as u8).is_ascii_alphanumeric();
            i += 1;
        }
        i = 0;
        while i < punctuation.len() {
            table[punctuation[i] as usize] = true;
            i += 1;
        }
        Alphabet(table)
    }

    /// Whether every byte of `text` is in the set. The loop does not stop early, since valid text is
    /// the common case and a loop with no branches is faster for it.
    #[inline]
    fn contains_all(&self, text: &[u8]) -> bool {
        text.iter().fold(true, |all, &byte| all & self.0[usize::from(byte)])
    }
}

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $check:path;)*) => {
        /// A value of a string schema's `format`.
        ///
        /// ```
        /// use lexicon_schema::Format;
        ///
        /// let format = Format::from_name("handle").unwrap();
        /// assert!(format.check("alice.example.com").is_ok());
        ///
        /// let error = format.check("alice").unwrap_err();
        /// assert!(error.to_string().ends_with("a handle has two or more dotted segments"));
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            /// Every format.
            pub const ALL: &[Format] = &[$(Format::$variant),*];

            /// The name that a schema uses, such as `at-uri`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Format::$variant => $name,)*
                }
            }

            #[inline]
            fn check_syntax(self, text: &str) -> SyntaxResult {
                match self {
                    $(Format::$variant => $check(text),)*
                }
            }
        }
    };
}

formats! {
    /// A DID or a handle.
    AtIdentifier = "at-identifier", at_uri::check_authority;
    /// An `at://` URI, or the URI of a space or of a record in one.
    AtUri = "at-uri", at_uri::check;
    /// A content identifier, as text.
    Cid = "cid", cid::check;
    /// A date and time with a zone.
    Datetime = "datetime", datetime::check;
    /// A decentralized identifier.
    Did = "did", did::check;
    /// An account's domain name.
    Handle = "handle", handle::check;
    /// A BCP 47 language tag.
    Language = "language", language::check;
    /// A namespaced identifier.
    Nsid = "nsid", nsid::check;
    /// A record's key in its collection.
    RecordKey = "record-key", record_key::check;
    /// A timestamp identifier.
    Tid = "tid", tid::check;
    /// Any URI.
    Uri = "uri", uri::check;
    /// Flexicon's: a DID, a handle or an ActivityPub handle.
    AnyIdentifier = "any-identifier", activity_pub::check_any_identifier;
    /// Flexicon's: an ActivityPub account, such as `alice@example.com`.
    ApHandle = "ap-handle", activity_pub::check_handle;
    /// Flexicon's: a DID or an ActivityPub handle.
    ApIdentifier = "ap-identifier", activity_pub::check_identifier;
    /// Flexicon's: an `ap://` URI.
    ApUri = "ap-uri", activity_pub::check_uri;
    /// Flexicon's: a version.
    Semver = "semver", semver::check;
    /// Flexicon's: an NSID, which may have `@` and a version after it.
    VersionedNsid = "nsid-v", semver::check_versioned_nsid;
    /// The address of a space.
    SpaceRef = "space-ref", space::check_ref;
}

impl Format {
    /// The format that a schema calls `name`.
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// Whether Lexicon has this format. Flexicon has them all.
    pub const fn is_standard(self) -> bool {
        use Format::{AnyIdentifier, ApHandle, ApIdentifier, ApUri, Semver, VersionedNsid};
        !matches!(self, AnyIdentifier | ApHandle | ApIdentifier | ApUri | Semver | VersionedNsid)
    }

    /// Whether `lexicon!` gives the format a type of its own only when asked to. This applies to each
    /// format added after the first release, since existing programs have a `String` for it.
    #[doc(hidden)]
    pub const fn __is_opt_in(self) -> bool {
        matches!(self, Format::SpaceRef)
    }

    /// Checks that `text` is in this format.
    ///
    /// # Errors
    /// Says which rule of the format the text breaks.
    #[inline]
    pub fn check(self, text: &str) -> Result<(), FormatError> {
        if fast_path::accepts(self, text.as_bytes()) { Ok(()) } else { self.check_in_full(text) }
    }

    fn check_in_full(self, text: &str) -> Result<(), FormatError> {
        self.check_syntax(text).map_err(|rule| FormatError::new(self, text, rule))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Text that is not in the format that it should have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FormatError {
    format: Format,
    found: Box<str>,
    rule: Box<str>,
}

impl FormatError {
    #[doc(hidden)]
    #[cold]
    pub fn new(format: Format, text: &str, rule: impl Into<Box<str>>) -> Self {
        let found = match text.char_indices().nth(80) {
            Some((cut, _)) => format!("{}…", &text[..cut]).into(),
            None => text.into(),
        };
        FormatError { format, found, rule: rule.into() }
    }

    /// The format that was expected.
    pub fn format(&self) -> Format {
        self.format
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected a valid {}, found {:?}: {}", self.format, self.found, self.rule)
    }
}

impl std::error::Error for FormatError {}
