//! Any bytes, as JSON.

#![no_main]

use lexicon_fuzz::{Post, check, validator};
use lexicon_types::prelude::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(expected) = serde_json::from_slice::<Data>(input) {
        assert_eq!(Data::from_json_lenient(input), Ok(expected));
    }
    check(Data::from_json(input), Post::from_json(input), validator().validate_json(input));
});
