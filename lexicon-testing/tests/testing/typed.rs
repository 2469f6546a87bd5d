//! `sample::<T>`.

use std::collections::BTreeSet;
use std::net::IpAddr;

use lexicon_testing::arbitrary::Unstructured;
use lexicon_testing::{sample, sample_from};
use lexicon_types::chrono::{DateTime, Utc};
use lexicon_types::prelude::*;
use lexicon_types::{Mode, UnknownCollection};

use self::app::bsky::feed::post::{Post, PostEmbed};
use self::com::example::list_reviews;

lexicon!("../lexicons", records = AnyRecord);

#[test]
fn a_generated_type_is_valid_and_the_same_for_a_seed() {
    let catalog = crate::project();
    let records = catalog.any_record(UnknownCollection::Refuse).with(Mode::Strict);
    let posts: Vec<Post> = (0..100).map(sample).collect();
    for post in &posts {
        assert_eq!(records.validate(post), Ok(()));
    }
    assert_eq!(posts[7], sample(7));
    let embeds: BTreeSet<_> =
        posts.iter().filter_map(|post| post.embed.as_ref()?.type_tag()).collect();
    assert!(embeds.len() >= 5, "{embeds:?}");
}

#[test]
fn parts_of_methods_and_types_inside_others_have_samples() {
    let outputs: Vec<list_reviews::Output> = (0..20).map(sample).collect();
    assert!(outputs.iter().any(|output| !output.reviews.is_empty()));
    assert!(sample::<list_reviews::Params>(1).to_query().is_ok());
    assert!(sample::<PostEmbed>(1).validate_strict().is_ok());
    assert!(sample::<StrongRef>(1).validate_strict().is_ok());
}

#[derive(Debug)]
struct Secret;

mod secret {
    pub fn from_wire(text: String) -> Result<super::Secret, &'static str> {
        if text == "open sesame" { Ok(super::Secret) } else { Err("wrong words") }
    }

    pub fn to_wire(_: &super::Secret) -> String {
        "open sesame".to_owned()
    }
}

#[test]
fn a_derived_type_gets_values_that_its_conversions_take() {
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.example.probe")]
    struct Probe {
        #[lexicon(via = String, min_length = 1)]
        hops: Vec<IpAddr>,
        #[lexicon(via = String)]
        port: u16,
        #[lexicon(via = String, with = secret)]
        secret: Option<Secret>,
        at: DateTime<Utc>,
        post: Post,
        place: Place,
    }

    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.example.other#place")]
    struct Place {
        #[lexicon(minimum = 3, maximum = 4)]
        floor: u8,
    }

    let probes: Vec<Probe> = (0..20).map(sample).collect();
    assert!(probes.iter().all(|probe| probe.validate_strict().is_ok()));
    assert!(probes.iter().map(|probe| probe.port).collect::<BTreeSet<_>>().len() > 5);
}

#[test]
fn a_required_conversion_that_takes_nothing_is_an_error() {
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.example.door")]
    struct Door {
        #[lexicon(via = String, with = secret)]
        key: Secret,
    }

    let error = sample_from::<Door>(&mut Unstructured::new(&[])).unwrap_err().to_string();
    assert!(error.contains("Door` has no sample") && error.contains("/key"), "{error}");
}

#[test]
fn a_long_list_of_conversions_leaves_the_fields_after_it_a_turn() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.route")]
    struct Route {
        #[lexicon(via = String, min_length = 2000)]
        hops: Vec<IpAddr>,
        #[lexicon(via = String)]
        port: u16,
    }

    assert!(sample::<Route>(1).hops.len() >= 2000);
}

#[test]
fn a_derived_type_with_no_id_has_samples() {
    #[derive(Lexicon)]
    struct Params {
        #[lexicon(minimum = 7, maximum = 9)]
        limit: u8,
        post: Option<Post>,
    }

    #[derive(Lexicon)]
    struct Posts(#[lexicon(min_length = 2)] Vec<Post>);

    for seed in 0..10 {
        assert!((7..=9).contains(&sample::<Params>(seed).limit));
        assert!(sample::<Posts>(seed).0.len() >= 2);
    }
}

#[test]
fn plain_types_for_the_defs_of_another_document_have_samples() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.shelf", schema = "tests/schemas/shelf.json", allow = ["ref-target"])]
    struct Shelf {
        label: String,
        rows: i64,
        state: String,
    }

    let shelf: Shelf = sample(1);
    assert!(shelf.label.len() <= 4 && shelf.rows >= 3);
    assert_eq!(shelf.state, "com.example.defs#full");
}

#[test]
fn the_enum_of_all_records_is_told_what_to_use() {
    let error = sample_from::<AnyRecord>(&mut Unstructured::new(&[])).unwrap_err();
    assert!(error.to_string().contains("take a sample of one variant's type"), "{error}");
}
