//! Any text, in every format and as a query string.

#![no_main]

use lexicon_types::prelude::*;
use lexicon_types::schema::Format;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for format in Format::ALL {
        assert!(format.check(text).is_err() || !text.contains(char::is_whitespace));
    }
    if let Ok(datetime) = text.parse::<Datetime>() {
        let instant = datetime.to_chrono();
        assert_eq!(Datetime::try_from(instant).unwrap().to_chrono(), instant);
    }
    if let Ok(uri) = text.parse::<AtUri>()
        && let (Some(collection), Some(rkey)) = (uri.collection(), uri.rkey())
    {
        let author = uri.author().unwrap();
        let rebuilt = match uri.space() {
            Some(space) => AtUri::in_space(&space, author.did().unwrap(), &collection, rkey),
            None => AtUri::new(author, &collection, rkey),
        };
        assert_eq!(rebuilt, uri);
    }
    if let Ok(link) = text.parse::<CidLink>() {
        assert_eq!(text.parse::<Cid>().unwrap(), Cid::from(link));
    }
    if let Ok(query) = Object::from_query(text) {
        assert_eq!(Object::from_query(&query.to_query().unwrap()), Ok(query));
    }
});
