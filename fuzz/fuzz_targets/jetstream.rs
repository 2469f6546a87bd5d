//! Any bytes, as a message of Jetstream.

#![no_main]

use lexicon_events::Decoder;
use lexicon_fuzz::Post;
use lexicon_fuzz::events::check;
use lexicon_types::Object;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    Decoder::<Post>::new().jetstream(input).into_iter().flatten().for_each(check);
    Decoder::<Object>::new().jetstream(input).into_iter().flatten().for_each(check);
    lexicon_fuzz::events::check_frame(input);
});
