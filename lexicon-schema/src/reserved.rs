//! The keys that the data model reserves in every object.

/// A key that has a meaning of its own in atproto data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReservedKey {
    /// `$type`, which names a record's collection, a union's variant, or a blob.
    Type,
    /// `$link`, by which JSON writes a link.
    Link,
    /// `$bytes`, by which JSON writes bytes.
    Bytes,
}

impl ReservedKey {
    /// The reserved key that `key` is, if it is one.
    #[inline]
    pub fn of(key: &(impl AsRef<[u8]> + ?Sized)) -> Option<ReservedKey> {
        match key.as_ref() {
            b"$type" => Some(ReservedKey::Type),
            b"$link" => Some(ReservedKey::Link),
            b"$bytes" => Some(ReservedKey::Bytes),
            _ => None,
        }
    }

    /// Whether a JSON object with this key stands for a value that is not an object.
    #[inline]
    pub fn is_wrapper(self) -> bool {
        self != ReservedKey::Type
    }
}
