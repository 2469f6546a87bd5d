//! Binary CIDs: tag 42 in CBOR, and `{"$link": base32}` in JSON.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use data_encoding::{Encoding, Specification};
use lexicon_schema::__private::{Text, utf8};
use sha2::{Digest, Sha256};

use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::format::Cid;

/// The multicodec of a block of DAG-CBOR.
pub(crate) const DAG_CBOR: u8 = 0x71;

/// The multicodec of a blob's contents.
pub(crate) const RAW: u8 = 0x55;

/// A multihash's start: SHA-256, and the length of its digest.
const SHA_256: [u8; 2] = [0x12, 32];

/// The length of a CID with a SHA-256 digest, which is nearly every one.
const SHA_256_CID_LEN: usize = 36;

/// The longest CID whose text is still in the `cid` format.
const LONGEST: usize = 159;

static BASE32: LazyLock<Encoding> = LazyLock::new(|| {
    let mut specification = Specification::new();
    specification.symbols.push_str("abcdefghijklmnopqrstuvwxyz234567");
    specification.encoding().expect("base32 is a valid encoding")
});

/// A value of type `cid-link`: a version 1 CID, of any codec and hash.
///
/// It parses from and displays as base32 text, and converts to and from [`Cid`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CidLink(Repr);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Inline([u8; SHA_256_CID_LEN]),
    Other(Box<[u8]>),
}

impl CidLink {
    /// The CID of a block of DAG-CBOR.
    pub fn of_cbor(block: impl AsRef<[u8]>) -> Self {
        CidLink::sha256(DAG_CBOR, block.as_ref())
    }

    /// The CID of a blob's contents.
    pub fn of_raw(contents: impl AsRef<[u8]>) -> Self {
        CidLink::sha256(RAW, contents.as_ref())
    }

    fn sha256(codec: u8, contents: &[u8]) -> Self {
        let mut bytes = [0; SHA_256_CID_LEN];
        bytes[..4].copy_from_slice(&[1, codec, SHA_256[0], SHA_256[1]]);
        bytes[4..].copy_from_slice(&Sha256::digest(contents));
        CidLink(Repr::Inline(bytes))
    }

    /// Reads a binary CID, without CBOR's leading zero.
    ///
    /// # Errors
    /// If it is not a version 1 CID with a digest of its stated length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        if parts(bytes).is_none() {
            return Err(Error::new(ErrorKind::DataModel, "expected a version 1 CID in a link"));
        }
        Ok(CidLink(bytes.try_into().map_or_else(|_| Repr::Other(bytes.into()), Repr::Inline)))
    }

    /// The binary CID.
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Repr::Inline(bytes) => bytes,
            Repr::Other(bytes) => bytes,
        }
    }

    /// The multicodec of the content: `0x71` for DAG-CBOR, `0x55` for a blob.
    pub fn codec(&self) -> u64 {
        parts(self.as_bytes()).unwrap_or_default().0
    }

    /// The hash of the content.
    pub fn digest(&self) -> &[u8] {
        parts(self.as_bytes()).unwrap_or_default().1
    }

    /// Whether it is a SHA-256 hash of content in this codec, as the specification asks.
    pub(crate) fn is_sha256_of(&self, codec: u8) -> bool {
        matches!(&self.0, Repr::Inline(bytes) if bytes[1] == codec && bytes[2..4] == SHA_256)
    }

    /// Calls `use_text` with the base32 text, which is built on the stack.
    pub(crate) fn with_text<T>(&self, use_text: impl FnOnce(&str) -> T) -> T {
        let mut buffer = [b'b'; 256];
        let text = &mut buffer[..=BASE32.encode_len(self.as_bytes().len())];
        BASE32.encode_mut(self.as_bytes(), &mut text[1..]);
        use_text(utf8(text).unwrap_or_default())
    }
}

/// Writes `bytes` as a CID's text is written, whether or not they are a valid CID.
pub(crate) fn base32(bytes: &[u8]) -> String {
    format!("b{}", BASE32.encode(bytes))
}

/// The codec and digest of a well-formed CID.
fn parts(bytes: &[u8]) -> Option<(u64, &[u8])> {
    if !(5..=LONGEST).contains(&bytes.len()) {
        return None;
    }
    let rest = bytes.strip_prefix(&[1])?;
    let (codec, rest) = varint(rest)?;
    let (_hash_function, rest) = varint(rest)?;
    let (len, digest) = varint(rest)?;
    (digest.len() as u64 == len).then_some((codec, digest))
}

/// The unsigned varint that `bytes` start with, if it is in its shortest form, and the bytes after it.
fn varint(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let len = bytes.iter().take(9).position(|byte| byte & 0x80 == 0)? + 1;
    let (digits, rest) = bytes.split_at(len);
    let value = digits.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7F));
    (len == 1 || digits[len - 1] != 0).then_some((value, rest))
}

impl FromStr for CidLink {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut buffer = [0; LONGEST];
        let link = text.strip_prefix('b').and_then(|digits| {
            let bytes = buffer.get_mut(..BASE32.decode_len(digits.len()).ok()?)?;
            BASE32.decode_mut(digits.as_bytes(), bytes).ok()?;
            CidLink::from_bytes(bytes).ok()
        });
        let expected = "a version 1 CID in base32, such as `bafyrei…`";
        link.ok_or_else(|| Error::expected(ErrorKind::DataModel, expected, Quoted(text)))
    }
}

impl fmt::Display for CidLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_text(|text| f.pad(text))
    }
}

impl fmt::Debug for CidLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CidLink(\"{self}\")")
    }
}

impl From<CidLink> for Cid {
    fn from(link: CidLink) -> Cid {
        Cid::from(&link)
    }
}

impl From<&CidLink> for Cid {
    fn from(link: &CidLink) -> Cid {
        link.with_text(|text| Cid::__unchecked(Text::new(text)))
    }
}

impl TryFrom<Cid> for CidLink {
    type Error = Error;

    fn try_from(cid: Cid) -> Result<Self> {
        cid.as_str().parse()
    }
}

impl TryFrom<&Cid> for CidLink {
    type Error = Error;

    fn try_from(cid: &Cid) -> Result<Self> {
        cid.as_str().parse()
    }
}

// There is no `PartialEq<Cid> for CidLink`. With a second impl, `link == text.parse()?` could not infer its type.
impl PartialEq<CidLink> for Cid {
    fn eq(&self, link: &CidLink) -> bool {
        link.with_text(|text| self == text)
    }
}
