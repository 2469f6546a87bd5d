//! Finding where one CBOR value ends and the next begins. Judging it is the library's job.

use std::io::{self, Read};

use super::MAX_BYTES;

/// Reads one value into `record`. It gives false if the end cannot be found, because the value is
/// malformed, cut short or too large.
pub fn read_value(input: &mut impl Read, record: &mut Vec<u8>) -> io::Result<bool> {
    record.clear();
    let mut pending = 1_u64;
    while pending > 0 {
        let start = record.len();
        if !append(input, record, 1)? {
            return Ok(false);
        }
        let (major, short) = (record[start] >> 5, record[start] & 31);
        let argument = match short {
            0..24 => u64::from(short),
            24..28 if append(input, record, 1 << (short - 24))? => {
                record[start + 1..].iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte))
            }
            _ => return Ok(false),
        };
        let inner = match major {
            2 | 3 if !append(input, record, argument)? => return Ok(false),
            4 => argument,
            5 => argument.saturating_mul(2),
            6 => 1,
            _ => 0,
        };
        pending = (pending - 1).saturating_add(inner);
    }
    Ok(record.len() <= MAX_BYTES)
}

/// Whether all `count` bytes were there, and fit. The claimed length is never allocated.
fn append(input: &mut impl Read, record: &mut Vec<u8>, count: u64) -> io::Result<bool> {
    let room = (MAX_BYTES + 1 - record.len()) as u64;
    Ok(input.take(count.min(room)).read_to_end(record)? as u64 == count)
}
