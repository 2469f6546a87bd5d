//! Raw bytes, which JSON writes as `{"$bytes": base64}`.

use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;

use data_encoding::{BASE64_NOPAD, Encoding};

use crate::error::{Error, ErrorKind, Quoted, Result};

/// A value of type `bytes`. A plain `Vec<u8>` is an array of integers.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

pub(crate) fn encode_base64(bytes: &[u8]) -> String {
    BASE64_NOPAD.encode(bytes)
}

pub(crate) fn decode_base64(text: &str) -> Result<Vec<u8>> {
    // Some of the protocol's test vectors have non-zero bits after the last byte, which must be accepted.
    static TOLERANT: LazyLock<Encoding> = LazyLock::new(|| {
        let mut specification = BASE64_NOPAD.specification();
        specification.check_trailing_bits = false;
        specification.encoding().expect("base64 is a valid encoding")
    });
    let padded = text.strip_suffix("==").or(text.strip_suffix('='));
    let digits = match padded {
        Some(digits) if text.len() % 4 == 0 => digits,
        _ => text,
    };
    let decoded = TOLERANT.decode(digits.as_bytes());
    decoded.map_err(|_| Error::expected(ErrorKind::DataModel, "base64 in `$bytes`", Quoted(text)))
}

impl Deref for Bytes {
    type Target = Vec<u8>;

    fn deref(&self) -> &Vec<u8> {
        &self.0
    }
}

impl DerefMut for Bytes {
    fn deref_mut(&mut self) -> &mut Vec<u8> {
        &mut self.0
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Bytes(bytes)
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        Bytes(bytes.to_vec())
    }
}

impl From<Bytes> for Vec<u8> {
    fn from(bytes: Bytes) -> Self {
        bytes.0
    }
}
