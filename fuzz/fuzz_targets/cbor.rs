//! Any bytes, as DAG-CBOR.

#![no_main]

use lexicon_fuzz::{Post, check, validator};
use lexicon_types::prelude::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check(Data::from_cbor(input), Post::from_cbor(input), validator().validate_cbor(input));
});
