//! The beta of Spaces: its vectors, its schemas, and the client against a server made from them.

#![deny(warnings)]

mod client;
mod server;
mod vectors;

use lexicon_types::prelude::*;

lexicon!(
    concat!(env!("LEXICON_CORPUS"), "/spaces/official"),
    formats = ["space-ref"],
    catalog = catalog,
    strict,
);

/// The same schemas as a program from before Spaces has them, with a `String` for each `space-ref`.
mod plain {
    lexicon_types::lexicon!(concat!(env!("LEXICON_CORPUS"), "/spaces/official"), strict);
}

#[test]
fn the_schemas_load_without_a_warning() {
    let loaded = lexicon_types::Catalog::from_path(support::corpus("spaces/official")).unwrap();
    assert_eq!(loaded.schemas().inputs().count(), 26);
    assert_eq!(loaded.schemas().diagnostics(), []);
}

#[test]
fn the_generated_methods_conform_with_either_type_for_a_space_ref() {
    let exact = lexicon_testing::Conformance::new(catalog()).exact().rounds(8);
    exact.check::<com::atproto::space::apply_writes::ApplyWrites>().unwrap();
    exact.check::<com::atproto::space::list_spaces::ListSpaces>().unwrap();
    exact.check::<plain::com::atproto::space::get_record::GetRecord>().unwrap();
    exact.check::<plain::com::atproto::space::list_spaces::ListSpaces>().unwrap();
}
