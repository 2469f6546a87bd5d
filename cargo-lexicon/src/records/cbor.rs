//! Finding where one CBOR value ends and the next begins. Judging it is the library's job.

use std::io::{self, Read};

use lexicon_types::__private::{ItemEnd, NoEnd};

use super::MAX_BYTES;

/// Reads one value into `record`. It gives false if the end cannot be found, because the value is
/// malformed, cut short or too large.
pub fn read_value(input: &mut impl Read, record: &mut Vec<u8>) -> io::Result<bool> {
    record.clear();
    // DAG-CBOR has no items of indefinite length.
    let mut search = ItemEnd::new(0, 0);
    loop {
        match search.find(record) {
            Ok(end) => return Ok(end <= MAX_BYTES),
            Err(NoEnd::CutShort(missing)) if append(input, record, missing)? => {}
            Err(_) => return Ok(false),
        }
    }
}

/// Whether all `count` bytes were there, and fit. The claimed length is never allocated.
fn append(input: &mut impl Read, record: &mut Vec<u8>, count: u64) -> io::Result<bool> {
    let room = (MAX_BYTES + 1 - record.len()) as u64;
    Ok(input.take(count.min(room)).read_to_end(record)? as u64 == count)
}
