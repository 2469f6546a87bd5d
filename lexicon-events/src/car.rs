//! The sections of a CAR file, version 1. A CAR is a header and then blocks. Each of those is a
//! section, which starts with its length. A block is a CID and then its contents.

use lexicon_types::{CidLink, Codec, Error, ErrorKind, Extra, Lexicon, Mode, Result};

use crate::decoder::too_large;

#[derive(Lexicon)]
struct CarHeader {
    version: i64,
    roots: Option<Vec<CidLink>>,
    #[lexicon(extra)]
    extra: Extra,
}

#[cold]
pub(crate) fn broken(why: impl std::fmt::Display) -> Error {
    Error::__new(ErrorKind::Syntax, &[], format!("bad CAR: {why}"))
}

#[cold]
pub(crate) fn cut_short(at: u64) -> Error {
    broken(format_args!("it is cut short in the section at byte {at}"))
}

#[cold]
fn missing(cid: &CidLink, hint: &str) -> Error {
    Error::__new(ErrorKind::Missing, &[], format!("the CAR has no block {cid}{hint}"))
}

/// Reads a varint of up to nine bytes, and gives it with the rest of the input. Gives `None` if the
/// input ends first.
#[inline]
pub(crate) fn varint(input: &[u8]) -> Result<Option<(u64, &[u8])>> {
    let mut value = 0;
    for (i, byte) in input.iter().enumerate() {
        if i == 9 {
            return Err(broken("a length has more than 63 bits"));
        }
        value |= u64::from(byte & 0x7F) << (7 * i);
        if byte & 0x80 == 0 {
            return Ok(Some((value, &input[i + 1..])));
        }
    }
    Ok(None)
}

/// Splits the input into its first section and the rest. Gives `None` if the input ends first.
#[inline]
pub(crate) fn section(input: &[u8], limit: usize) -> Result<Option<(&[u8], &[u8])>> {
    match varint(input)? {
        Some((len, _)) if len > limit as u64 => Err(too_large("block of the CAR", len, limit)),
        Some((len, rest)) => Ok(rest.split_at_checked(len as usize)),
        None => Ok(None),
    }
}

/// The first root in a header, which for a repository is the CID of its commit.
pub(crate) fn root(header: &[u8]) -> Result<CidLink> {
    let header = CarHeader::from_cbor_with(header, Mode::Tolerant)
        .map_err(|error| broken(format_args!("its header is malformed: {error}")))?;
    if header.version != 1 {
        return Err(broken(format_args!("it has version {}, not 1", header.version)));
    }
    let roots = header.roots.unwrap_or_default();
    roots.into_iter().next().ok_or_else(|| broken("its header names no root"))
}

/// Splits a block into its binary CID and its contents.
#[inline]
pub(crate) fn block(section: &[u8]) -> Result<(&[u8], &[u8])> {
    let parts = cid_len(section).and_then(|len| section.split_at_checked(len));
    parts.ok_or_else(|| broken("a block has no CID"))
}

/// The length of the CID that `bytes` starts with.
#[inline]
fn cid_len(bytes: &[u8]) -> Option<usize> {
    match bytes {
        // Version 1, with one byte each for the codec, the hash function and the digest's length.
        [1, ..0x80, ..0x80, digest_len @ ..0x80, ..] => Some(4 + usize::from(*digest_len)),
        // Version 0, which no repository uses but which a CAR may contain.
        [0x12, 32, ..] => Some(34),
        _ => {
            let (_version, rest) = varint(bytes).ok()??;
            let (_codec, rest) = varint(rest).ok()??;
            let (_hash_function, rest) = varint(rest).ok()??;
            let (digest_len, rest) = varint(rest).ok()??;
            (bytes.len() - rest.len()).checked_add(digest_len.try_into().ok()?)
        }
    }
}

/// Checks that a block was found and matches its CID, and gives its contents. `hint` is added to
/// the error for a block that was not found.
#[inline]
pub(crate) fn checked<'a>(cid: &CidLink, found: Option<&'a [u8]>, hint: &str) -> Result<&'a [u8]> {
    let contents = found.ok_or_else(|| missing(cid, hint))?;
    if CidLink::of_cbor(contents) == *cid {
        return Ok(contents);
    }
    let why = match cid.as_bytes() {
        [1, 0x71, 0x12, 32, ..] => "does not match its CID",
        _ => "cannot be checked: its CID is not a SHA-256 hash of DAG-CBOR",
    };
    Err(Error::__new(ErrorKind::DataModel, &[], format!("the block {cid} {why}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cid_of_any_form_is_told_from_the_contents() {
        let long_codec = [1, 0xA9, 0x02, 0x12, 2, 7, 7];
        for cid in [
            CidLink::of_cbor("").as_bytes(),
            &[[0x12, 32], [0; 2]].concat().repeat(9)[..34],
            &long_codec,
        ] {
            assert_eq!(block(&[cid, b"data"].concat()), Ok((cid, &b"data"[..])));
            assert!(block(&cid[..cid.len() - 1]).is_err());
        }
    }
}
