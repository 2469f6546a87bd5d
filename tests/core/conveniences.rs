//! The conversions that an app needs between one type and the next.

use lexicon_types::prelude::*;

use crate::{LINK, Post};

#[test]
fn generic_code_goes_from_a_key_to_a_uri_and_back() {
    fn uri<R: Record>(key: &R::Key) -> AtUri {
        AtUri::new(did!("did:web:a.test"), &R::COLLECTION, key.clone())
    }
    let key = tid!("3jzfcijpj2z2a");
    assert_eq!(Post::key_in(&uri::<Post>(&key)), Ok(key));
    for other in [
        "at://a.test/app.bsky.feed.like/3jzfcijpj2z2a",
        "at://a.test/app.bsky.feed.post/self",
        "at://a.test",
    ] {
        assert!(Post::key_in(&other.parse().unwrap()).is_err(), "{other}");
    }
}

#[test]
fn related_types_compare_and_inference_is_as_it_was() {
    let (cid, link): (Cid, CidLink) = (LINK.parse().unwrap(), LINK.parse().unwrap());
    assert!(cid == link && cid != CidLink::of_cbor(""));
    assert_eq!(Cid::from(&link).as_str(), LINK);
    assert_eq!(link, LINK.parse().unwrap());
    assert_eq!(CidLink::try_from(&cid), Ok(link));

    let authority = at_uri!("at://did:web:a.test").authority();
    assert!(
        authority == did!("did:web:a.test")
            && did!("did:web:b.test") != authority
            && authority != handle!("a.test")
    );

    assert_eq!(
        [Nullable::or_null(None), Nullable::or_absent(None), Nullable::or_null(Some(1))],
        [Nullable::Null, Nullable::Absent, 1.into()]
    );
    assert!(Nullable::from(Some(1)).value().is_some());
}

#[test]
fn sortable_text_sorts_as_the_instants_do() {
    let texts = [
        "0001-01-01T00:00:00Z",
        "2026-01-01T09:00:00+10:00",
        "2026-01-01T00:00:00Z",
        "2026-01-01T00:00:00.0000001Z",
        "2026-01-01T00:00:00.5Z",
        "9999-12-31T23:00:00-10:00",
    ];
    let sortable = texts.map(|text| text.parse::<Datetime>().unwrap().to_sortable());
    assert!(sortable.is_sorted_by(|a, b| a < b && a.len() == b.len()), "{sortable:?}");
}

#[test]
fn debug_output_has_no_password_or_token() {
    lexicon!({ "lexicon": 1, "id": "com.example.login", "defs": { "main": {
        "type": "object", "required": ["type", "password"], "properties": {
            "type": { "type": "string" },
            "password": { "type": "string" },
            "accessJwt": { "type": "string" },
            "hasPassword": { "type": "boolean" }
        }
    } } });
    let login = Login { access_jwt: Some("secret".into()), ..Login::new("app", "secret") };
    let shown = r#"Login { type: "app", password: <hidden>, access_jwt: <hidden>, has_password: None, extra: {} }"#;
    assert_eq!(format!("{login:?}"), shown);
}
