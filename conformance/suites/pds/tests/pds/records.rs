//! A login, and every call on records.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use futures_util::StreamExt;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Client, Error, Records, RepoError};
use serde_json::json;
use support::pds::{ORIGIN, Pds};

use crate::{Note, account, expired, note, store};

#[track_caller]
fn assert_declared<T: std::fmt::Debug>(outcome: Result<T, Error<RepoError>>, expected: RepoError) {
    assert!(
        matches!(&outcome, Err(Error::Declared(found, _)) if *found == expected),
        "{outcome:?}"
    );
}

/// It leaves the account's notes at 152, two of them malformed.
pub async fn every_call(client: &Client, did: &Did) {
    let repo = client.repo(did);
    let file = repo.upload_blob("text/plain", "hello").await.unwrap();
    let first = Note { file: Some(file), raw: Some(vec![0, 255].into()), ..note("first") };
    let made = repo.create(&first).await.unwrap();
    let key = Note::key_in(&made.uri).unwrap();
    let mut got = repo.get::<Note>(&key).await.unwrap();
    assert_eq!((&got.record, &got.cid, &got.uri), (&first, &first.cid().unwrap(), &made.uri));

    got.record.text = "second".into();
    let second = repo.update(&got).await.unwrap();
    got.record.text = "stale".into();
    assert_declared(repo.update(&got).await, RepoError::InvalidSwap);
    assert_declared(repo.swap(&key, None, &note("again")).await, RepoError::InvalidSwap);
    let third = repo.put(&key, &note("third")).await.unwrap();
    assert_declared(repo.delete_if::<Note>(&key, &second.cid).await, RepoError::InvalidSwap);
    repo.delete_if::<Note>(&key, &third.cid).await.unwrap();
    assert_declared(repo.get::<Note>(&key).await, RepoError::RecordNotFound);
    repo.swap(&key, None, &note("anew")).await.unwrap();
    repo.delete::<Note>(&key).await.unwrap();

    let (before, other) = (repo.commit().await.unwrap(), Tid::now());
    let batch = repo.batch().create_at(&key, &note("a")).create_at(&other, &note("b"));
    let applied = batch.if_commit(before.clone()).apply().await.unwrap();
    assert_eq!((applied.records.len(), applied.commit), (2, Some(repo.commit().await.unwrap())));
    assert_declared(
        repo.batch().delete::<Note>(&key).if_commit(before).apply().await,
        RepoError::InvalidSwap,
    );
    let batch = repo.batch().delete::<Note>(&other).replace(&key, &note("0"));
    let batch = (1..150).fold(batch, |batch, i| batch.create(&note(&i.to_string())));
    assert_eq!(batch.apply().await.unwrap().records[0].cid, note("0").cid().unwrap());

    store(client, did, json!({ "$type": Note::NSID, "text": "", "x": { "$link": "nope" } })).await;
    store(client, did, json!({ "$type": Note::NSID, "text": 7 })).await;
    let all: Vec<_> = repo.list::<Note>().collect().await;
    let bad = all.iter().filter_map(|item| match item.as_ref().err()? {
        Error::InvalidRecord { uri, error, .. } if uri.authority() == *did => {
            Some(error.path().to_string())
        }
        other => panic!("{other}"),
    });
    assert_eq!((all.len(), bad.collect::<Vec<_>>()), (152, vec!["/text".into(), "/x".into()]));
}

#[tokio::test]
async fn a_login_outlives_its_token_and_makes_every_call() {
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let mut session = client.session().unwrap();
    session.access_jwt = expired(&session.access_jwt);
    let refreshes = Arc::new(AtomicUsize::new(0));
    let count = refreshes.clone();
    let client = client
        .resume(session)
        .unwrap()
        .on_session(move |_| _ = count.fetch_add(1, Ordering::Relaxed));

    let repo = client.repo(&did);
    let uploads = (0..8).map(|i| repo.upload_blob("text/plain", i.to_string()));
    futures_util::future::try_join_all(uploads).await.unwrap();
    every_call(&client, &did).await;
    assert_eq!(refreshes.load(Ordering::Relaxed), 1);

    // Small replies, the other order, and a cursor all give the same records.
    let uris = async |records: Records<Note>| {
        let valid = records.filter_map(async |item| match item {
            Err(Error::InvalidRecord { .. }) => None,
            item => Some(item.unwrap().uri),
        });
        valid.collect::<Vec<_>>().await
    };
    let mut rising = uris(repo.list()).await;
    rising.reverse();
    assert_eq!(
        uris(client.clone().max_response_bytes(4000).repo(&did).list().reversed()).await,
        rising
    );
    let mut first_page = repo.list::<Note>().reversed();
    assert_eq!((&mut first_page).take(100).count().await, 100);
    assert_eq!(
        uris(repo.list().reversed().after(first_page.cursor().unwrap())).await,
        rising[100..]
    );

    let stranger = Client::new(ORIGIN).unwrap();
    assert_eq!(stranger.repo(handle!("one.test")).list::<Note>().count().await, 152);
    assert_eq!(
        stranger.repo(&did).create(&note("")).await.unwrap_err().failure().unwrap().status,
        401
    );
    assert_eq!(
        stranger.login("one.test", "wrong").await.unwrap_err().name(),
        Some("AuthenticationRequired")
    );
}

#[tokio::test]
async fn a_field_that_a_type_lacks_is_never_dropped_in_silence() {
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.example.profile", record, key = "literal:self")]
    struct Whole {
        #[lexicon(extra)]
        extra: Extra,
    }
    #[derive(Debug, Lexicon)]
    #[lexicon(id = "com.example.profile", record, key = "literal:self")]
    struct Part {}

    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let (repo, key) = (client.repo(did), record_key!("self"));
    let made =
        repo.create(&Whole { extra: Extra::from_json(r#"{"new":1}"#).unwrap() }).await.unwrap();
    let refused = repo.update(&repo.get::<Part>(&key).await.unwrap()).await.unwrap_err();
    assert!(refused.to_string().contains("would drop its field /new"), "{refused}");
    assert_eq!(repo.update(&repo.get::<Whole>(&key).await.unwrap()).await.unwrap(), made);
}
