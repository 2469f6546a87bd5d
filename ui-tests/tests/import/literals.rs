use lexicon_types::prelude::*;



fn main() {
    let _ = did!("plc:abc");
    let _ = datetime!("2026-02-30T00:00:00Z");
    let _ = at_uri!("at://example.com/");
}
