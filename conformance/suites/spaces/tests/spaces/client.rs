//! The `spaces` feature of the client.

use std::fmt::Debug;

use axum::Router;
use axum::http::StatusCode;
use lexicon_types::prelude::*;
use lexicon_types::{SpaceRef, space_ref};
use lexicon_xrpc::client::{
    Client, Error, ManagedPolicy, MemberPolicy, SpaceError, SpacePolicy, SpaceRepo,
};
use lexicon_xrpc::server::RouterExt;
use serde_json::json;

use crate::server::{APP_TOKEN, ME, Pds, serve};

lexicon!({ "lexicon": 1, "id": "com.example.forum", "defs": {
    "main": { "type": "space", "key": "any", "collections": ["com.example.thread"] }
} });

lexicon!({ "lexicon": 1, "id": "com.example.diary", "defs": {
    "main": { "type": "space", "key": "literal:self", "collections": [] }
} });

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.thread", record, key = "tid")]
struct Thread {
    #[lexicon(max_length = 10)]
    title: String,
}

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.settings", record, key = "literal:self")]
struct Settings {}

const THEIRS: SpaceRef = space_ref!("at:space/did:web:example.org/com.example.forum/general");

fn thread(title: &str) -> Thread {
    Thread { title: title.to_owned() }
}

#[track_caller]
fn declared(result: Result<impl Debug, Error<SpaceError>>) -> SpaceError {
    match result {
        Err(Error::Declared(error, _)) => error,
        other => panic!("expected a declared error, found {other:?}"),
    }
}

/// A server with one forum, and the account's records in that.
async fn forum() -> (Pds, Client, SpaceRepo<Forum>) {
    let (pds, client) = Pds::start().await;
    // The header that this sets must not be sent.
    let client = client.proxy(&did!("did:web:example.net"), "appview");
    let space = client.create_space::<Forum>(None, &SpacePolicy::Personal).await.unwrap();
    let mine = client.space::<Forum>(&space, ME).unwrap();
    (pds, client, mine)
}

#[tokio::test]
async fn a_record_is_created_read_replaced_and_deleted() {
    let (pds, _, mine) = forum().await;
    let made = mine.create(&thread("one")).await.unwrap();
    assert_eq!(made.uri.author(), Some(ME.into()));
    assert_eq!(made.cid, thread("one").cid().unwrap());
    let key = Thread::key_in(&made.uri).unwrap();

    mine.put(&key, &thread("two")).await.unwrap();
    let stored = mine.get::<Thread>(&key).await.unwrap();
    assert_eq!((stored.uri, stored.record), (made.uri, thread("two")));

    let invalid = mine.put(&key, &thread("far too long a title")).await;
    assert!(matches!(invalid, Err(Error::InvalidRequest(_))), "{invalid:?}");
    for _ in 0..2 {
        mine.delete::<Thread>(&key).await.unwrap();
    }
    assert_eq!(declared(mine.get::<Thread>(&key).await), SpaceError::RecordNotFound);
    assert!(pds.store().records.is_empty());
}

#[tokio::test]
async fn a_collection_that_is_not_listed_can_be_used_on_request() {
    let (_, _, mine) = forum().await;
    let any = mine.any_collection();
    assert_eq!(any.create(&Settings {}).await.unwrap().uri.rkey().unwrap(), "self");
    assert_eq!(declared(any.create(&Settings {}).await), SpaceError::RecordAlreadyExists);
    assert!(mine.list::<Thread>().next().await.is_none());
}

#[tokio::test]
async fn a_list_pages_past_a_bad_record_and_reports_dropped_fields() {
    let (pds, _, mine) = forum().await;
    let batch = (0..200).fold(mine.batch(), |batch, n| batch.create(&thread(&n.to_string())));
    let made = batch.apply().await.unwrap().records;
    for (index, key, value) in [(5, "title", Data::Integer(1)), (150, "pinned", true.into())] {
        pds.store().records.get_mut(&made[index].uri).unwrap().insert(key, value);
    }

    let mut list = mine.list::<Thread>();
    let mut cursor = None;
    for (index, expected) in made.iter().enumerate().rev() {
        match list.next().await.unwrap() {
            Ok(stored) => {
                assert_eq!(
                    (&stored.uri, stored.record),
                    (&expected.uri, thread(&index.to_string()))
                );
                assert_eq!(stored.dropped, if index == 150 { &["/pinned"][..] } else { &[] });
            }
            Err(Error::InvalidRecord { uri, .. }) => assert_eq!((index, &uri), (5, &expected.uri)),
            Err(error) => panic!("{error}"),
        }
        cursor = cursor.or(list.cursor());
    }
    assert!(list.next().await.is_none());

    let resumed = mine.list::<Thread>().after(cursor.unwrap()).next().await.unwrap().unwrap();
    assert_eq!(resumed.uri, made[99].uri);
    let lost = mine.list::<Thread>().after("nowhere").next().await.unwrap();
    assert_eq!(declared(lost), SpaceError::InvalidCursor);
}

#[tokio::test]
async fn a_batch_is_applied_in_order_or_not_at_all() {
    let (pds, _, mine) = forum().await;
    let [first, second] = [tid!("3jzfcijpj2z2a"), tid!("3jzfcijpj2z2b")];
    let batch = mine.batch().create_at(&first, &thread("a")).replace(&first, &thread("b"));
    let applied = batch.create_at(&second, &thread("c")).delete::<Thread>(&second).apply().await;
    assert_eq!(applied.unwrap().records.len(), 3);
    assert_eq!(mine.get::<Thread>(&first).await.unwrap().record, thread("b"));

    let failing = mine.batch().delete::<Thread>(&first).delete::<Thread>(&second);
    assert_eq!(declared(failing.apply().await), SpaceError::RecordNotFound);
    let invalid = mine.batch().delete::<Thread>(&first).create(&thread("far too long a title"));
    assert!(invalid.apply().await.unwrap_err().to_string().contains("/writes/1/value/title"));
    assert_eq!(pds.store().records.len(), 1);
    assert_eq!(mine.batch().apply().await.unwrap().records, []);
}

#[tokio::test]
async fn a_space_is_created_with_each_baseline_policy() {
    let (pds, client) = Pds::start().await;
    let mut members = MemberPolicy::default();
    members.public_read = true;
    members.publish_members = true;
    members.allowed_apps = Some(vec![uri!("https://example.com/client.json")]);
    let managed = ManagedPolicy::new("did:web:example.net#forum".parse().unwrap());
    for (policy, expected) in [
        (SpacePolicy::Personal, json!({ "$type": "com.atproto.personalspace.policy" })),
        (
            SpacePolicy::Members(members),
            json!({
                "$type": "com.atproto.memberspace.policy", "publicRead": true, "publishMembers": true,
                "allowedApps": ["https://example.com/client.json"],
            }),
        ),
        (
            SpacePolicy::Managed(managed),
            json!({ "$type": "com.atproto.managedspace.policy", "managingApp": "did:web:example.net#forum" }),
        ),
    ] {
        let space = client.create_space::<Forum>(None, &policy).await.unwrap();
        assert_eq!(json!(pds.store().policies[&space]), expected);
    }
}

#[tokio::test]
async fn a_spaces_key_and_type_are_checked_before_anything_is_sent() {
    let (_, client) = Pds::start().await;
    let create = async |skey| client.create_space::<Diary>(skey, &SpacePolicy::Personal).await;
    let other = record_key!("other");
    assert!(matches!(create(Some(&other)).await, Err(Error::InvalidRequest(_))));
    let diary = create(None).await.unwrap();
    assert_eq!(diary.skey(), "self");
    assert_eq!(declared(create(None).await), SpaceError::SpaceAlreadyExists);
    let error = client.space::<Forum>(&diary, ME).unwrap_err().to_string();
    assert!(error.contains("expected a space of the type `com.example.forum`"), "{error}");
}

#[tokio::test]
async fn spaces_are_listed_by_type_and_authority() {
    let (pds, client) = Pds::start().await;
    for number in 0..120 {
        let skey: RecordKey = format!("{number:03}").parse().unwrap();
        pds.store().policies.insert(SpaceRef::new(ME, &Forum::SPACE_TYPE, skey), Data::Null);
    }
    client.create_space::<Diary>(None, &SpacePolicy::Personal).await.unwrap();
    client.space::<Forum>(&THEIRS, ME).unwrap().create(&thread("hello")).await.unwrap();
    for (authority, expected) in [(None, 121), (Some(ME), 120), (Some(THEIRS.authority()), 1)] {
        let mut spaces = client.list_spaces::<Forum>(authority.as_ref());
        let mut count = 0;
        while let Some(space) = spaces.next().await {
            assert_eq!(space.unwrap().space_type(), Forum::SPACE_TYPE);
            count += 1;
        }
        assert_eq!(count, expected);
    }
}

#[tokio::test]
async fn a_malformed_item_of_a_page_costs_only_itself() {
    let record = json!({ "$type": "com.example.thread", "title": "a" });
    let page = json!({
        "spaces": [{ "space": "at://example.com" }, 1, { "space": THEIRS }],
        "records": [{ "rkey": 1 }, 1, { "collection": "com.example.thread", "rkey": "3jzfcijpj2z2a", "value": record }],
    });
    let reply = ([("content-type", "application/json")], page.to_string());
    let client = serve(Router::new().fallback(async move || reply)).await;
    let mut spaces = client.list_spaces::<Forum>(None);
    let mut records = client.space::<Forum>(&THEIRS, ME).unwrap().list::<Thread>();
    let mut read = [0; 2];
    for _ in 0..3 {
        read[0] += usize::from(spaces.next().await.unwrap().is_ok());
        read[1] += usize::from(records.next().await.unwrap().is_ok());
    }
    assert_eq!(read, [1, 1]);
}

#[tokio::test]
async fn the_protocols_refusals_have_their_names() {
    let (_, client) = Pds::start().await;
    let absent = SpaceRef::new(ME, &Forum::SPACE_TYPE, record_key!("absent"));
    let mine = client.space::<Forum>(&absent, ME).unwrap();
    assert_eq!(declared(mine.create(&thread("a")).await), SpaceError::SpaceNotFound);
    let theirs = client.space::<Forum>(&THEIRS, THEIRS.authority()).unwrap();
    assert_eq!(declared(theirs.list::<Thread>().next().await.unwrap()), SpaceError::RepoNotFound);
    assert_eq!(theirs.create(&thread("a")).await.unwrap_err().name(), Some("Forbidden"));
}

#[tokio::test]
async fn a_record_from_a_space_is_never_written_to_the_public_repository() {
    let (_, client, mine) = forum().await;
    let key = Thread::key_in(&mine.create(&thread("secret")).await.unwrap().uri).unwrap();
    let stored = mine.get::<Thread>(&key).await.unwrap();
    let error = client.repo(ME).update(&stored).await.unwrap_err();
    assert!(matches!(error, Error::InvalidRequest(_)), "{error}");
    assert!(error.to_string().contains("would make it public"), "{error}");
}

/// Asserts that every call fails with `expected`, and with a message that has `text`.
async fn every_call_fails(client: &Client, expected: SpaceError, text: &str) {
    let mine = client.space::<Forum>(&THEIRS, ME).unwrap();
    let key = tid!("3jzfcijpj2z2a");
    for result in [
        client.create_space::<Forum>(None, &SpacePolicy::Personal).await.map(drop),
        client.list_spaces::<Forum>(None).next().await.unwrap().map(drop),
        mine.create(&thread("a")).await.map(drop),
        mine.put(&key, &thread("a")).await.map(drop),
        mine.get::<Thread>(&key).await.map(drop),
        mine.delete::<Thread>(&key).await,
        mine.list::<Thread>().next().await.unwrap().map(drop),
        mine.batch().apply().await.map(drop),
    ] {
        let message = result.as_ref().unwrap_err().to_string();
        assert!(message.contains(text), "{message}");
        assert_eq!(declared(result), expected);
    }
}

#[tokio::test]
async fn an_app_password_gets_an_error_that_says_so() {
    let (_, client) = Pds::start().await;
    let client = client.header("authorization".parse().unwrap(), APP_TOKEN.parse().unwrap());
    every_call_fails(&client, SpaceError::AppPasswordRefused, "an app password cannot").await;
}

#[tokio::test]
async fn a_service_with_no_spaces_gets_an_error_that_says_so() {
    let not_implemented = (StatusCode::NOT_IMPLEMENTED, r#"{"error": "MethodNotImplemented"}"#);
    for routes in [
        Router::new(),
        Router::new().xrpc_fallback(),
        Router::new().fallback(async move || not_implemented),
    ] {
        let client = serve(routes).await;
        every_call_fails(&client, SpaceError::SpacesNotSupported, "does not support Spaces").await;
    }
}

#[tokio::test]
async fn the_released_pds_gets_that_error_too() {
    let _pds = support::pds::Pds::start();
    let client = Client::new(support::pds::ORIGIN).unwrap();
    every_call_fails(&client, SpaceError::SpacesNotSupported, "does not support Spaces").await;
}
