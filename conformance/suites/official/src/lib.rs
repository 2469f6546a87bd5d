//! Every official schema, in one call, under the strictest lints.

#![deny(warnings, missing_docs, clippy::pedantic)]

lexicon_types::lexicon!(
    "../../../../shared/corpus/official",
    records = AnyRecord,
    catalog = catalog,
    strict
);
