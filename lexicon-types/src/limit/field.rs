//! A field's limits, as a value that a program can use.

use std::fmt;

use lexicon_schema::__private::grapheme_prefix;

use super::Limit;
use crate::constant::each;

/// The limits of a field. `lexicon!` gives each field that has any a constant, beside its struct.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// lexicon!({ "lexicon": 1, "id": "com.example.note", "defs": { "main": {
///     "type": "object",
///     "properties": { "text": { "type": "string", "maxGraphemes": 4, "maxLength": 40 } }
/// } } });
///
/// const MOST: usize = note::NOTE_TEXT_LIMITS.max_graphemes().unwrap();
/// assert_eq!(MOST, 4);
/// assert_eq!(note::NOTE_TEXT_LIMITS.truncate("cafe\u{301} au lait"), "cafe\u{301}");
/// ```
#[derive(Clone, Copy)]
pub struct FieldLimits(&'static [Limit]);

macro_rules! getters {
    ($($(#[$doc:meta])* $name:ident -> $ty:ty = $variant:ident($value:ident) => $result:expr;)*) => {
        impl FieldLimits {$(
            $(#[$doc])*
            pub const fn $name(self) -> Option<$ty> {
                each!(limit in self.0 => if let Limit::$variant($value) = *limit {
                    return Some($result);
                });
                None
            }
        )*}

        impl fmt::Debug for FieldLimits {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut fields = f.debug_struct("FieldLimits");
                $(if let Some(value) = self.$name() {
                    fields.field(stringify!($name), &value);
                })*
                fields.finish()
            }
        }
    };
}

getters! {
    /// The fewest bytes of a string's UTF-8 or of bytes, or the fewest items of an array.
    min_length -> usize = MinLength(count) => saturated(count);
    /// The most bytes of a string's UTF-8 or of bytes, or the most items of an array.
    max_length -> usize = MaxLength(count) => saturated(count);
    /// The fewest graphemes of a string.
    min_graphemes -> usize = MinGraphemes(count) => saturated(count);
    /// The most graphemes of a string.
    max_graphemes -> usize = MaxGraphemes(count) => saturated(count);
    /// The least value of an integer.
    minimum -> i64 = Minimum(value) => value;
    /// The greatest value of an integer.
    maximum -> i64 = Maximum(value) => value;
    /// The most bytes of a blob.
    max_size -> u64 = MaxSize(bytes) => bytes;
    /// The MIME types that a blob may have, such as `image/*`.
    accept -> &'static [&'static str] = Accept(patterns) => patterns;
    /// The limits of each item of an array, down to four arrays deep.
    items -> FieldLimits = Items(limits) => FieldLimits(limits);
}

impl FieldLimits {
    #[doc(hidden)]
    pub const fn __new(limits: &'static [Limit]) -> Self {
        FieldLimits(limits)
    }

    /// The longest start of `text` that is within both the most graphemes and the most bytes. It ends at
    /// a grapheme's edge, so an emoji or an accent is never split.
    pub fn truncate(self, text: &str) -> &str {
        let graphemes = self.max_graphemes().unwrap_or(usize::MAX);
        let bytes = self.max_length().unwrap_or(usize::MAX);
        truncate(text, graphemes, bytes)
    }
}

/// The longest start of `text` that has at most `max_graphemes` graphemes and `max_length` bytes, and ends
/// at a grapheme's edge. It is for a derived type, whose limits are your own constants; `lexicon!` gives
/// a [`FieldLimits`].
///
/// ```
/// assert_eq!(lexicon_types::truncate("🇳🇿🇳🇴🇳🇵", 2, 640), "🇳🇿🇳🇴");
/// assert_eq!(lexicon_types::truncate("🇳🇿🇳🇴🇳🇵", 2, 15), "🇳🇿");
/// ```
pub fn truncate(text: &str, max_graphemes: usize, max_length: usize) -> &str {
    grapheme_prefix(text, max_graphemes, max_length)
}

/// A count as a `usize`, which on some targets has 32 bits.
const fn saturated(count: u64) -> usize {
    if count > usize::MAX as u64 { usize::MAX } else { count as usize }
}
