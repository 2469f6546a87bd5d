//! Any bytes, as JSON.

#![no_main]

use lexicon_fuzz::{Post, check, validator};
use lexicon_types::prelude::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check(Data::from_json(input), Post::from_json(input), validator().validate_json(input));
});
