//! What must hold of any input, for the decoders' targets.

pub mod events;

use lexicon_types::prelude::*;
use lexicon_types::{Mode, Result, UnknownCollection, Validator};

lexicon!("../lexicons/app.bsky.feed.post.json", catalog = catalog);

pub fn validator() -> Validator<'static> {
    catalog().record(Post::NSID, "3jzfcijpj2z2a", UnknownCollection::Refuse).unwrap()
}

/// Takes what three readers made of one input.
pub fn check(data: Result<Data>, post: Result<Post>, verdict: Result<()>) {
    assert_eq!(post.as_ref().map(drop), verdict.as_ref().map(drop));
    if let Ok(data) = &data {
        assert_eq!(Data::from_json(data.to_json().unwrap()).as_ref(), Ok(data));
        assert_eq!(Data::from_cbor(data.to_cbor().unwrap()).as_ref(), Ok(data));
    }
    if let Ok(post) = post {
        assert_eq!(post.to_cbor().unwrap(), data.unwrap().to_cbor().unwrap());
    }
}

/// Tolerant reading agrees with lenient reading wherever that succeeds, and hides no fault.
pub fn check_tolerant<T>(read: impl Fn(Mode) -> Result<T>)
where
    T: Codec + PartialEq + std::fmt::Debug + serde::Serialize,
{
    match (read(Mode::Lenient), read(Mode::Tolerant)) {
        (Ok(lenient), tolerant) => assert_eq!(tolerant, Ok(lenient)),
        (Err(_), Ok(held)) => {
            let faults = held.violations();
            assert_eq!(held.validate().as_ref(), Err(&faults[0]));
            assert!(held.to_cbor().is_err() && T::from_data_with(&held, Mode::Lenient).is_err());
            serde_json::to_value(&held).unwrap();
            serde_json::to_string(&held).unwrap();
            serde_ipld_dagcbor::to_vec(&held).unwrap();
            if let Ok(again) = T::from_data_with(&held, Mode::Tolerant) {
                assert!(again.validate().is_err());
            }
        }
        (Err(_), Err(_)) => {}
    }
}
