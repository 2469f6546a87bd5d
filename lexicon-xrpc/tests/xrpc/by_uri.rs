//! Getting and deleting records by their URIs.

use lexicon_types::prelude::*;
use lexicon_xrpc::client::Error;
use serde_json::{Value, json};

use crate::handles::Directory;
use crate::mock::{Mock, mock, status};

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.note", record, key = "tid")]
pub struct Note {
    pub text: String,
}

const URI: AtUri = at_uri!("at://did:web:a.test/com.example.note/3jzfcijpj2z2a");

/// A PDS that answers every request with a note at this URI.
pub async fn pds_with(uri: &str) -> Mock {
    let value = json!({ "$type": Note::NSID, "text": "hello" });
    let reply = json!({ "uri": uri, "cid": Cid::from(CidLink::of_raw("")), "value": value });
    mock(move |_| status(200, &reply.to_string())).await
}

#[tokio::test]
async fn a_uri_gives_its_record_and_a_strong_ref() {
    let pds = pds_with(URI.as_str()).await;
    for uri in [URI, at_uri!("at://a.test/com.example.note/3jzfcijpj2z2a")] {
        let stored = pds.client.get::<Note>(&uri).await.unwrap();
        assert_eq!(stored.record.text, "hello");
        assert_eq!(StrongRef::from(&stored), StrongRef::new(URI, CidLink::of_raw("").into()));
    }
    assert_eq!(pds.seen()[1].param("repo"), Some("a.test"));
    assert_eq!(pds.seen()[1].param("rkey"), Some("3jzfcijpj2z2a"));
}

#[tokio::test]
async fn an_answer_about_another_record_is_refused() {
    for other in [URI.as_str().replace("a.test", "b.test"), URI.as_str().replace("z2a", "z2b")] {
        let error = pds_with(&other).await.client.get::<Note>(&URI).await.unwrap_err();
        assert!(error.to_string().ends_with(&format!("expected {URI}, found {other}")), "{error}");
    }
}

#[tokio::test]
async fn a_uri_of_no_such_record_is_not_sent() {
    let pds = pds_with(URI.as_str()).await;
    let other_collection = at_uri!("at://a.test/com.example.other/3jzfcijpj2z2a");
    let error = pds.client.get::<Note>(&other_collection).await.unwrap_err();
    assert!(error.to_string().contains("a record of `com.example.note`"), "{error}");
    for uri in [at_uri!("at://a.test"), at_uri!("at://a.test/com.example.note")] {
        assert!(matches!(pds.client.get::<Note>(&uri).await, Err(Error::InvalidRequest(_))));
        assert!(matches!(pds.client.delete(&uri).await, Err(Error::InvalidRequest(_))));
    }
    assert!(pds.seen().is_empty());
}

#[tokio::test]
async fn a_record_under_the_wrong_kind_of_key_is_invalid_and_can_be_deleted() {
    let uri = at_uri!("at://did:web:a.test/com.example.note/self");
    let pds = pds_with(uri.as_str()).await;
    assert!(matches!(pds.client.get::<Note>(&uri).await, Err(Error::InvalidRecord { .. })));
    pds.client.delete(&uri).await.unwrap();
    let sent = &pds.seen()[1];
    assert_eq!(sent.line, "POST /xrpc/com.atproto.repo.deleteRecord");
    let expected = json!({ "repo": "did:web:a.test", "collection": Note::NSID, "rkey": "self" });
    assert_eq!(sent.body.parse::<Value>().unwrap(), expected);
}

#[tokio::test]
async fn a_uri_in_a_space_is_neither_sent_nor_taken_as_an_answer() {
    let space = "at:space/did:web:a.test/com.example.forum/general";
    let private = format!("{space}/did:web:a.test/com.example.note/3jzfcijpj2z2a");
    let pds = pds_with(&private).await;
    let directory = Directory::start().await;
    let resolver = directory.resolver(&[]).build().unwrap();
    for uri in [space, &private].map(|uri| uri.parse::<AtUri>().unwrap()) {
        for error in [
            pds.client.get::<Note>(&uri).await.unwrap_err(),
            pds.client.delete(&uri).await.unwrap_err(),
            resolver.get::<Note>(&uri).await.unwrap_err(),
        ] {
            assert!(error.to_string().contains("is in a space"), "{error}");
        }
    }
    assert!(pds.seen().is_empty());
    assert!(matches!(pds.client.get::<Note>(&URI).await, Err(Error::InvalidResponse(_))));
}
