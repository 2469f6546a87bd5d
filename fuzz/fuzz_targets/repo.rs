//! Any bytes, as a repository's CAR, and as a node of its tree.

#![no_main]

use lexicon_events::Decoder;
use lexicon_fuzz::events::{check, network};
use lexicon_types::Object;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // No mutation keeps a hash right, so the input is also made the root of a sound CAR.
    let node = network::block(input.to_vec());
    let commit = network::commit(&node.0);
    for car in
        [input, &network::car(&commit.0.clone(), &[node, commit, network::block(vec![0xA0])])]
    {
        Decoder::<Object>::new()
            .look_back(500)
            .repo(car)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(check);
    }
});
