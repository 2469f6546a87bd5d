//! `uri`: a scheme, and something after it with no white space.
//!
//! Links on the network contain unescaped non-ASCII text and brackets, which the reference
//! implementations accept, so what follows the scheme is not checked against RFC 3986.

use super::{Alphabet, SyntaxResult, require};

static SCHEME: Alphabet = Alphabet::alphanumeric_and(b"+.-");

pub(super) fn check(text: &str) -> SyntaxResult {
    const START: &str = "a URI starts with a scheme, such as `https:`";
    require(text.len() <= 8192, "a URI has at most 8192 bytes")?;
    let (scheme, rest) = text.split_once(':').ok_or(START)?;
    let scheme = scheme.as_bytes();
    require(
        scheme.first().is_some_and(u8::is_ascii_alphabetic) && SCHEME.contains_all(scheme),
        START,
    )?;
    require(!rest.is_empty(), "a URI has something after its scheme")?;
    // Printable ASCII is the common case, and can be recognised without decoding characters.
    let graphic = rest.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic());
    require(
        graphic || !rest.chars().any(|c| c.is_whitespace() || c.is_control()),
        "a URI holds no white space or control characters",
    )
}
