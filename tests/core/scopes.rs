//! OAuth scopes from types.

use lexicon_types::prelude::*;
use lexicon_types::scope::{Action, Audience, Scopes};

use crate::Post;
use crate::app::bsky::embed::images::Images;
use crate::com::example::auth_reviews::AuthReviews;
use crate::com::example::list_reviews::ListReviews;
use crate::com::example::review::Review;

fn audience(service: &str) -> Audience {
    format!("did:web:localhost%3A80#{service}").parse().unwrap()
}

#[test]
fn each_kind_of_permission_has_its_string() {
    let scopes = Scopes::new()
        .actions::<Post>([Action::Delete])
        .method::<ListReviews>(&audience("api"))
        .method_anywhere::<ListReviews>()
        .include::<AuthReviews>(Some(&audience("api")))
        .accept("Text/Plain; charset=utf-8");
    let expected = "atproto repo:app.bsky.feed.post?action=delete blob:text/plain rpc:com.example.listReviews?aud=* \
        rpc:com.example.listReviews?aud=did:web:localhost%253A80%23api \
        include:com.example.authReviews?aud=did:web:localhost%253A80%23api";
    assert_eq!(scopes.to_string(), expected);
    for text in ["*", "did:web:a.test", "did:web:a.test#", "did:key:z#a", "did:web:a.test#a b"] {
        assert!(text.parse::<Audience>().is_err(), "{text}");
    }
}

#[test]
fn blobs_are_found_through_refs_and_across_both_macros() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.album", record, key = "tid")]
    struct Album {
        cover: Option<Images>,
        tracks: Vec<Track>,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.defs#track")]
    struct Track {
        #[lexicon(accept = ["audio/ogg", "image/png"])]
        file: Blob,
        album: Option<Box<Album>>,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.file", record, key = "tid")]
    struct File {
        file: Blob,
    }
    let post = "atproto repo:app.bsky.feed.post blob:image/* blob:text/vtt blob:video/mp4";
    assert_eq!(Scopes::new().record::<Post>().to_string(), post);
    assert_eq!(Scopes::new().blobs::<Album>().to_string(), "atproto blob:audio/ogg blob:image/*");
    assert_eq!(Scopes::new().blobs::<Album>().blobs::<File>().to_string(), "atproto blob:*/*");
}

#[test]
fn a_set_covers_only_what_a_server_would_honour() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.authMixed", permission_set)]
    #[lexicon(permission(resource = "repo", collection = ["com.example.review", "app.bsky.feed.post"]))]
    #[lexicon(permission(resource = "rpc", lxm = ["com.example.listReviews"], inherit_aud))]
    struct AuthMixed;

    let reviews = Scopes::new().include::<AuthReviews>(None);
    let allowed = [Action::Create, Action::Update, Action::Delete]
        .map(|action| reviews.allows_record::<Review>(action));
    assert_eq!(allowed, [true, false, true]);

    let mixed = |audience| Scopes::new().include::<AuthMixed>(audience);
    assert!(!mixed(None).allows_record::<Review>(Action::Create));
    let (api, other) = (audience("api"), audience("other"));
    let allowed = [None, Some(&other), Some(&api)]
        .map(|given| mixed(given).allows_method::<ListReviews>(&api));
    assert_eq!(allowed, [false, false, true]);
}

#[test]
fn an_audience_that_a_server_refuses_grants_nothing_and_says_why() {
    for (did, fault) in [
        ("did:web:api.example.com", None),
        ("did:web:localhost", None),
        ("did:web:localhost%3A2583", None),
        ("did:web:127.0.0.1", None),
        ("did:plc:ewvi7nxzyoun6zhxrhs64oiz", None),
        ("did:web:example.com%3A8443", Some("a port only on `localhost`")),
        ("did:web:localhost%3A65536", Some("up to 65535")),
        ("did:web:example.com:api", Some("cannot have a path")),
        ("did:web:localhost:api", Some("cannot have a path")),
        ("did:web:example.com%3a8443", Some("a plain host name")),
        ("did:web:example.123", Some("a plain host name")),
        ("did:plc:short", Some("24 characters")),
        ("did:plc:ewvi7nxzyoun6zhxrhs64oi1", Some("base 32")),
    ] {
        let audience: Audience = format!("{did}#api").parse().unwrap();
        let method = Scopes::new().method::<ListReviews>(&audience);
        let set = Scopes::new().include::<AuthReviews>(Some(&audience));
        for outcome in [audience.check(), method.check(), set.check()] {
            match fault {
                Some(fault) => assert!(outcome.unwrap_err().to_string().contains(fault), "{did}"),
                None => outcome.unwrap(),
            }
        }
        assert_eq!(method.allows_method::<ListReviews>(&audience), fault.is_none(), "{did}");
        assert_eq!(set.allows_record::<Review>(Action::Create), fault.is_none(), "{did}");
    }
}
