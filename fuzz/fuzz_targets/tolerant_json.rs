//! Any bytes, as JSON that is read tolerantly.

#![no_main]

use lexicon_fuzz::{Post, check_tolerant};
use lexicon_types::prelude::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check_tolerant(|mode| Post::from_json_with(input, mode));
    check_tolerant(|mode| Data::from_json_with(input, mode));
});
