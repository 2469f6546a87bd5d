//! What must hold of any input, for the two decoders' targets.

use lexicon_types::prelude::*;
use lexicon_types::{Result, UnknownCollection, Validator};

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
