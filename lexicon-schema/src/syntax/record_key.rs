//! `record-key`: the syntax that every kind of key must meet.

use super::{Alphabet, SyntaxResult, require};

static KEY: Alphabet = Alphabet::alphanumeric_and(b".-_:~");

pub(super) fn check(text: &str) -> SyntaxResult {
    require((1..=512).contains(&text.len()), "a record key has 1 to 512 characters")?;
    require(
        KEY.contains_all(text.as_bytes()),
        "a record key holds only letters, digits and `.-_:~`",
    )?;
    require(text != "." && text != "..", "a record key cannot be `.` or `..`")
}
