//! Every official schema, in one call, under the strictest lints.

#![deny(warnings, missing_docs, clippy::pedantic)]

lexicon_types::lexicon!(
    concat!(env!("LEXICON_CORPUS"), "/official"),
    records = AnyRecord,
    catalog = catalog,
    strict
);
