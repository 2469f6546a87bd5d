//! `assert_conforms`: the types that pass, and each kind of difference that it finds.

use std::collections::BTreeSet;
use std::net::IpAddr;

use lexicon_testing::{Checkable, Conformance, assert_conforms};
use lexicon_types::Catalog;
use lexicon_types::chrono::{DateTime, Utc};
use lexicon_types::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{catalog, project, with_field, with_optional_field};

/// Declares a struct for `com.example.a`.
macro_rules! object {
    ($(#[$attribute:meta])* $name:ident { $($fields:tt)* }) => {
        #[derive(Lexicon)]
        #[lexicon(id = "com.example.a")]
        $(#[$attribute])*
        struct $name { $($fields)* }
    };
}

/// The same, with serde's own derives.
macro_rules! manual {
    ($name:ident { $($fields:tt)* }) => {
        object!(
            #[derive(Serialize, Deserialize)]
            #[lexicon(serde = manual, allow = ["serde-form"])]
            $name { $($fields)* }
        );
    };
}

/// Asserts that `T` differs from the catalog, with a message that has each of `expected`.
#[track_caller]
fn differs<T: Checkable>(catalog: &Catalog, expected: &[&str]) {
    let message = Conformance::new(catalog).check::<T>().unwrap_err().to_string();
    assert!(expected.iter().all(|text| message.contains(text)), "{message}");
}

mod generated {
    lexicon_types::lexicon!("../lexicons");
}

#[test]
fn generated_types_conform_exactly() {
    use generated::app::bsky::feed::post::{Post, PostEmbed};
    use generated::com::example::{list_reviews, review};
    let catalog = project();
    let exact = Conformance::new(&catalog).exact().rounds(10);
    exact.check::<Post>().unwrap();
    exact.check::<PostEmbed>().unwrap();
    exact.check::<review::Review>().unwrap();
    exact.check::<list_reviews::ListReviews>().unwrap();
    exact.check::<list_reviews::Params>().unwrap();
    exact.check::<StrongRef>().unwrap();
}

#[test]
fn a_type_that_names_its_file_conforms() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.review", record, schema = "../lexicons/com.example.review.json")]
    struct Review {
        text: String,
        stars: u8,
        tags: Option<BTreeSet<String>>,
        subject: StrongRef,
        author: Option<Author>,
        created_at: DateTime<Utc>,
    }

    #[derive(Lexicon)]
    #[lexicon(id = "com.example.review#author")]
    struct Author {
        did: Did,
    }

    assert_conforms::<Review>(&project());
}

#[test]
fn a_limit_that_differs_either_way_is_found_with_a_small_input() {
    object!(Short {
        #[lexicon(max_length = 3)]
        x: String
    });
    let limited = |max| with_field(json!({ "type": "string", "maxLength": max }));
    assert_conforms::<Short>(&limited(3));
    differs::<Short>(&limited(2), &["accepts a value", r#"{"x":"007"}"#, "/x: expected at most 2"]);
    differs::<Short>(&limited(3000), &["refuses a value", "found 4"]);

    object!(Few { #[lexicon(max_length = 100)] x: Vec<bool> });
    let list = with_field(json!({ "type": "array", "items": { "type": "boolean" } }));
    differs::<Few>(&list, &["refuses a value", "found 101"]);

    object!(Narrow { x: u8 });
    differs::<Narrow>(&with_field(json!({ "type": "integer", "minimum": 0 })), &[r#"{"x":256}"#]);
    assert_conforms::<Narrow>(&with_field(
        json!({ "type": "integer", "minimum": 0, "maximum": 255 }),
    ));
}

#[test]
#[should_panic(expected = r#"input: {"x":{"x":{"x":[11]}}}"#)]
fn a_difference_behind_optional_fields_is_found() {
    object!(Top { x: Option<Middle> });
    #[derive(Lexicon)]
    struct Middle {
        x: Option<Bottom>,
    }
    #[derive(Lexicon)]
    struct Bottom {
        x: Option<Vec<i64>>,
    }
    let object = |x| json!({ "type": "object", "properties": { "x": x } });
    let list = json!({ "type": "array", "items": { "type": "integer", "maximum": 10 } });
    assert_conforms::<Top>(&with_optional_field(object(object(list))));
}

#[test]
fn fields_and_values_that_one_side_lacks_are_found() {
    object!(Surplus { x: bool, y: Option<bool> });
    differs::<Surplus>(&with_field(json!({ "type": "boolean" })), &["/y"]);
    object!(Lacking {});
    differs::<Lacking>(&with_optional_field(json!({ "type": "boolean" })), &["/x"]);
    object!(Optional { x: Option<bool> });
    differs::<Optional>(&with_field(json!({ "type": "boolean" })), &["accepts", "input: {}"]);

    #[derive(Lexicon)]
    enum Colour {
        Red,
        Ultraviolet,
    }
    object!(Paint { x: Colour });
    differs::<Paint>(&with_field(json!({ "type": "string", "enum": ["red"] })), &["ultraviolet"]);
}

#[test]
fn conversions_may_refuse_and_respell_unless_the_check_is_exact() {
    object!(Address {
        #[lexicon(via = String)]
        x: IpAddr
    });
    object!(Number {
        #[lexicon(via = String)]
        x: u32
    });
    object!(Instant { x: DateTime<Utc> });
    object!(Set { x: BTreeSet<i64> });
    fn passes<T: Checkable>(catalog: &Catalog) {
        assert_conforms::<T>(catalog);
        assert!(Conformance::new(catalog).exact().check::<T>().is_err());
    }
    passes::<Address>(&with_field(json!({ "type": "string" })));
    passes::<Number>(&with_field(json!({ "type": "string" })));
    passes::<Instant>(&with_field(json!({ "type": "string", "format": "datetime" })));
    passes::<Set>(&with_field(json!({ "type": "array", "items": { "type": "integer" } })));

    differs::<Number>(
        &with_field(json!({ "type": "string", "maxLength": 30 })),
        &["accepts", "000"],
    );
}

#[test]
fn a_conversion_does_not_hide_a_difference_beside_it() {
    object!(Host {
        #[lexicon(via = String)]
        x: IpAddr,
        y: i64
    });
    let properties = json!({ "x": { "type": "string" }, "y": { "type": "integer", "minimum": 0 } });
    let main = json!({ "type": "object", "required": ["x", "y"], "properties": properties });
    differs::<Host>(&catalog(json!({ "main": main })), &["/y: expected at least 0"]);
}

#[test]
fn a_conversion_that_loses_data_must_be_allowed() {
    mod trimmed {
        pub fn from_wire(text: String) -> Box<str> {
            text.trim().into()
        }

        pub fn to_wire(text: &str) -> String {
            text.into()
        }
    }
    object!(Trimmed { #[lexicon(via = String, with = trimmed)] x: Box<str> });
    let catalog = with_field(json!({ "type": "string" }));
    differs::<Trimmed>(&catalog, &["changes `/x`", r#"{"x":" "}"#, "allow_change"]);
    Conformance::new(&catalog).allow_change("/x").check::<Trimmed>().unwrap();
}

#[test]
fn a_conversion_that_takes_no_sample_needs_an_example() {
    mod ticket {
        pub fn from_wire(text: String) -> Result<u32, &'static str> {
            text.strip_prefix("ticket-").and_then(|number| number.parse().ok()).ok_or("no ticket")
        }

        pub fn to_wire(number: &u32) -> String {
            format!("ticket-{number}")
        }
    }
    object!(Ticket { #[lexicon(via = String, with = ticket)] x: Option<u32> });
    let catalog = with_optional_field(json!({ "type": "string" }));
    differs::<Ticket>(&catalog, &["cannot be checked", "/x", "`Conformance::example`"]);
    let with_example = Conformance::new(&catalog).example(r#"{"x": "ticket-1"}"#);
    with_example.check::<Ticket>().unwrap();
    let error = with_example.example(r#"{"x": 1}"#).check::<Ticket>().unwrap_err();
    assert!(error.to_string().starts_with("this example is not valid"), "{error}");
}

#[test]
fn a_default_from_a_function_must_be_the_schemas() {
    fn nine() -> i64 {
        9
    }
    manual!(Nine {
        #[serde(default = "nine")]
        x: i64
    });
    assert_conforms::<Nine>(&with_optional_field(json!({ "type": "integer", "default": 9 })));
    let other = with_optional_field(json!({ "type": "integer", "default": 8 }));
    differs::<Nine>(&other, &["invents `/x`", "input: {}"]);
}

#[test]
fn a_list_that_serde_invents_or_drops_is_found() {
    let list = with_optional_field(json!({ "type": "array", "items": { "type": "boolean" } }));
    manual!(Invents { #[serde(default)] x: Vec<bool> });
    differs::<Invents>(&list, &["invents `/x`"]);

    fn is_dull(list: &Option<Vec<bool>>) -> bool {
        list.as_ref().is_none_or(|list| list.len() < 2)
    }
    manual!(Drops { #[serde(skip_serializing_if = "is_dull")] x: Option<Vec<bool>> });
    differs::<Drops>(&list, &["drops `/x`", r#"input: {"x":[]}"#]);
}

#[test]
fn each_serde_trait_that_a_manual_type_has_is_tried() {
    let text = with_field(json!({ "type": "string" }));
    manual!(Address {
        #[lexicon(via = String)]
        x: IpAddr
    });
    assert_conforms::<Address>(&text);

    object!(
        #[derive(Serialize)]
        #[lexicon(serde = manual, allow = ["serde-form"])]
        Writes {
            #[lexicon(via = String)]
            x: u32
        }
    );
    differs::<Writes>(&text, &["its `Serialize` changes `/x`"]);

    object!(
        #[derive(Deserialize)]
        #[lexicon(serde = manual, allow = ["serde-form"])]
        Reads {
            #[lexicon(via = String)]
            x: u32
        }
    );
    differs::<Reads>(&text, &["its `Deserialize` refuses a valid value"]);
}

#[test]
fn a_method_is_checked_in_every_part() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.a", procedure, params = Params, input_encoding = "image/*")]
    #[lexicon(output = Output, errors = Errors)]
    struct Upload;

    #[derive(Lexicon)]
    struct Params {
        #[lexicon(max_length = 2)]
        tags: Option<Vec<String>>,
    }

    #[derive(Lexicon)]
    struct Output {
        #[lexicon(minimum = 1)]
        size: i64,
    }

    #[derive(Lexicon)]
    enum Errors {
        TooLarge,
    }

    let own = serde_json::to_string(&Upload::document()).unwrap();
    let changed = |old, new| {
        assert!(own.contains(old), "{own}");
        Catalog::from_texts([own.replace(old, new)]).unwrap()
    };
    let same = changed("TooLarge", "TooLarge");
    assert_conforms::<Upload>(&same);
    assert_conforms::<Params>(&same);
    assert_conforms::<Output>(&same);
    let fewer_tags = changed(r#""maxLength":2"#, r#""maxLength":1"#);
    differs::<Upload>(&fewer_tags, &["com.example.a#parameters", "/tags"]);
    differs::<Params>(&fewer_tags, &["/tags"]);
    differs::<Upload>(&changed(r#""minimum":1"#, r#""minimum":2"#), &["com.example.a#output"]);
    differs::<Upload>(&changed("image/*", "video/*"), &["the input is video/* in the schema"]);
    differs::<Upload>(&changed("TooLarge", "TooSmall"), &["lacks the error `TooSmall`"]);
    differs::<Output>(&project(), &["has no id"]);
}

#[test]
fn a_subscription_is_checked_in_its_messages() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.a", subscription, message = Message)]
    struct Ticks;

    #[derive(Lexicon)]
    enum Message {
        Tick(Tick),
    }

    #[derive(Lexicon)]
    #[lexicon(id = "com.example.a#tick")]
    struct Tick {
        #[lexicon(minimum = 1)]
        seq: i64,
    }

    let own = serde_json::to_string(&Ticks::document()).unwrap();
    assert_conforms::<Ticks>(&Catalog::from_texts([&own]).unwrap());
    let changed = Catalog::from_texts([own.replace(r#""minimum":1"#, r#""minimum":0"#)]).unwrap();
    differs::<Ticks>(&changed, &["com.example.a#message", "/seq"]);
    differs::<Message>(&changed, &["/seq"]);
}

#[test]
fn a_type_whose_schema_is_not_in_the_catalog_does_not_pass() {
    object!(Stray {});
    differs::<Stray>(&project(), &["there is no schema for the def", "com.example.a"]);
}

#[test]
fn an_allowed_change_must_be_a_json_pointer() {
    object!(Empty {});
    let catalog =
        Catalog::from_texts([serde_json::to_string(&Empty::document()).unwrap()]).unwrap();
    let check = |pointer| Conformance::new(&catalog).allow_change(pointer).check::<Empty>();
    assert_eq!(check("/tags/*"), Ok(()));
    for pointer in ["*", "tags"] {
        let error = check(pointer).unwrap_err().to_string();
        assert!(error.contains(&format!("write `/{pointer}`")), "{error}");
    }
}
