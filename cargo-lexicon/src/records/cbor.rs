//! Finding where one CBOR value ends and the next begins. `lexicon-types` validates the value later.

use std::io::{self, Read};

use lexicon_types::__private::{ItemEnd, NoEnd};

use super::MAX_BYTES;

/// Reads one value into `record`. Returns false if the value's end cannot be found, because the value
/// is malformed, cut short or too large.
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

/// Appends `count` bytes of `input` to `record`, stopping one byte past `MAX_BYTES`, and returns
/// whether all were appended. `count` comes from the input, so no memory is reserved for it in
/// advance.
fn append(input: &mut impl Read, record: &mut Vec<u8>, count: u64) -> io::Result<bool> {
    let room = (MAX_BYTES + 1 - record.len()) as u64;
    Ok(input.take(count.min(room)).read_to_end(record)? as u64 == count)
}
