//! The library as a user meets it, on the schemas in `lexicons/`.

mod attributes;
mod budgets;
mod catalog;
mod conveniences;
mod derive;
mod dialects;
mod drift;
mod export;
mod files;
mod flexicon;
mod formats;
mod hostile;
mod layers;
mod limits;
mod linked;
mod loading;
mod manual;
mod methods;
mod options;
mod ordinary;
mod records;
mod round_trips;
mod scopes;
mod spaces;
mod strictness;
mod tolerant;

use lexicon_types::prelude::*;

lexicon!("lexicons", records = AnyRecord, catalog = catalog, strict);

use app::bsky::feed::post::Post;

const LINK: &str = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku";

fn post() -> Post {
    Post::new("hi", datetime!("2025-01-02T03:04:05Z"))
}

fn strong_ref() -> StrongRef {
    StrongRef::new(at_uri!("at://a.test/com.example.book/1"), LINK.parse().unwrap())
}

/// A valid post's JSON, with these further entries.
fn post_with(entries: &str) -> String {
    format!(
        r#"{{"$type":"app.bsky.feed.post","text":"hi","createdAt":"2025-01-02T03:04:05Z",{entries}}}"#
    )
}

/// The kind and path of the error that `result` must be.
fn fault<T>(result: lexicon_types::Result<T>) -> (lexicon_types::ErrorKind, String) {
    let error = result.map(drop).expect_err("this should be refused");
    (error.kind(), error.path().to_string())
}
