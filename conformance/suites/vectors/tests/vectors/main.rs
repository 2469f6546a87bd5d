//! The protocol's interop vectors, the labelled posts, and derived types against both.

mod derived;
mod dialects;
mod interop;
mod posts;

lexicon_types::lexicon!(concat!(env!("LEXICON_CORPUS"), "/official/app/bsky/feed/post.json"));

lexicon_types::lexicon!(
    concat!(env!("LEXICON_CORPUS"), "/interop/lexicon/catalog") as catalog,
    search = [concat!(env!("LEXICON_CORPUS"), "/official")],
    strict,
);

fn cases(file: &str) -> Vec<serde_json::Value> {
    serde_json::from_str(&support::corpus_text(file)).unwrap()
}
