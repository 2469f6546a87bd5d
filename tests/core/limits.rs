//! Limits as constants, and cutting text to them.

use lexicon_types::prelude::*;
use lexicon_types::truncate;

use crate::app::bsky::embed::images::IMAGE_IMAGE_LIMITS;
use crate::app::bsky::feed::post::{POST_TAGS_LIMITS, POST_TEXT_LIMITS, Post};
use crate::com::example::list_reviews::PARAMS_LIMIT_LIMITS;

// A program may well have named its own constant as the generated one is named.
impl Post {
    const POST_TEXT_LIMITS: usize = 1;
    const TEXT_LIMITS: usize = 2;
}

#[test]
fn a_constant_has_its_fields_limits() {
    const MOST: usize = POST_TEXT_LIMITS.max_graphemes().unwrap();
    assert_eq!(MOST, 300);
    assert_eq!(
        format!("{POST_TAGS_LIMITS:?}"),
        "FieldLimits { max_length: 8, items: FieldLimits { max_length: 640, max_graphemes: 64 } }"
    );
    assert_eq!(IMAGE_IMAGE_LIMITS.accept(), Some(&["image/*"][..]));
    assert_eq!(PARAMS_LIMIT_LIMITS.minimum(), Some(1));
    assert_eq!(POST_TEXT_LIMITS.min_length(), None);
    assert_eq!(Post::POST_TEXT_LIMITS + Post::TEXT_LIMITS, 3);
}

#[test]
fn limits_are_found_through_refs_and_yield_their_names() {
    lexicon!({ "lexicon": 1, "id": "com.example.note", "defs": {
        "main": { "type": "object", "properties": {
            "title": { "type": "ref", "ref": "#short" },
            "bodyText": { "type": "string", "maxLength": 1 },
            "size": { "type": "integer", "maximum": 4 }
        } },
        "noteBody": { "type": "object", "properties": { "text": { "type": "string", "maxLength": 2 } } },
        "short": { "type": "string", "maxGraphemes": 3 },
        "noteSizeLimits": { "type": "token" }
    } });
    assert_eq!(note::NOTE_TITLE_LIMITS.max_graphemes(), Some(3));
    assert_eq!(note::SHORT_LIMITS.max_graphemes(), Some(3));
    assert_eq!(note::NOTE_BODY_TEXT_LIMITS.max_length(), Some(1));
    assert_eq!(note::NOTE_BODY_TEXT_LIMITS_2.max_length(), Some(2));
    assert_eq!(note::NOTE_SIZE_LIMITS, "com.example.note#noteSizeLimits");
    assert_eq!(note::NOTE_SIZE_LIMITS_2.maximum(), Some(4));
}

#[test]
fn text_is_cut_at_the_last_grapheme_that_fits() {
    let graphemes = ["a", "e\u{301}", "🇳🇿", "\r\n", "👩‍👩‍👧‍👦", "각"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let pool = &graphemes[random.usize(..graphemes.len())..];
        let parts: Vec<_> =
            (0..random.usize(..600)).map(|_| pool[random.usize(..pool.len())]).collect();
        let is_valid =
            |count: &usize| Post::new(parts[..*count].concat(), Datetime::now()).validate().is_ok();
        let counts: Vec<_> = (0..=parts.len()).collect();
        let longest = counts.partition_point(is_valid) - 1;
        assert_eq!(POST_TEXT_LIMITS.truncate(&parts.concat()), parts[..longest].concat());
    }
    assert_eq!(truncate("e\u{301}", 1, 2), "");
    assert_eq!(truncate("abc", 0, 9), "");
}
