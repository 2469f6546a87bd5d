//! The library's types, from another crate.

use attributes::app::bsky::feed::post::Post;
use lexicon_types::prelude::*;

#[test]
fn a_builder_makes_what_new_does() {
    let when = datetime!("2025-01-02T03:04:05Z");
    let built =
        Post::builder().text("hi").created_at(when.clone()).langs(vec![language!("en")]).build();
    let mut expected = Post::new("hi", when);
    expected.langs = Some(vec![language!("en")]);
    assert_eq!(Post::from_json(built.to_json().unwrap()).unwrap(), expected);
}

#[test]
fn another_call_and_a_derive_can_hold_them() {
    lexicon!({ "lexicon": 1, "id": "com.example.pin", "defs": { "main": {
        "type": "object",
        "required": ["post"],
        "properties": { "post": { "type": "ref", "ref": "app.bsky.feed.post" } }
    } } }, external = { "app.bsky.*" = attributes });

    #[derive(Lexicon)]
    struct Derived {
        post: Post,
    }

    let json = Pin::new(Post::new("hi", Datetime::now())).to_json().unwrap();
    assert_eq!(Derived::from_json(json).unwrap().post.text, "hi");
}
