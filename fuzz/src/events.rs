//! What must hold of any event or frame.

#[path = "../../lexicon-events/tests/events/network.rs"]
pub mod network;

use lexicon_events::Event;
use lexicon_types::Mode;
use lexicon_types::prelude::*;
use lexicon_types::xrpc::Subprotocol;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.sync.subscribeRepos", subscription, message = Message)]
struct Stream;

#[derive(Debug, PartialEq, Lexicon)]
enum Message {
    Info(Info),
}

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.atproto.sync.subscribeRepos#info")]
struct Info {
    name: String,
}

/// Its URI is well formed, and a record that is given is valid and of its collection.
pub fn check<R: Codec>(event: Event<R>) {
    if let Event::Put { uri, .. } | Event::Delete { uri, .. } | Event::Invalid { uri, .. } = &event
    {
        assert_eq!(uri.as_str().parse().as_ref(), Ok(uri));
    }
    if let Event::Put { uri, record, .. } = &event {
        record.validate().unwrap();
        assert_eq!(record.type_tag(), uri.collection().as_ref().map(Nsid::as_str));
    }
}

/// A frame that is read, and can be written, comes back the same.
pub fn check_frame(input: &[u8]) {
    for subprotocol in [Subprotocol::V1Json, Subprotocol::V1Cbor] {
        let Ok(frame) = Stream::decode_frame_as(subprotocol, input, Mode::Checked) else {
            continue;
        };
        if let Ok(bytes) = Stream::encode_frame_as(subprotocol, &frame, Mode::Checked) {
            assert_eq!(Stream::decode_frame_as(subprotocol, &bytes, Mode::Checked), Ok(frame));
        }
    }
}
