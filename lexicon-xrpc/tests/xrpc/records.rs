//! Records, where a mock can show what a real PDS cannot. The conformance suite has the rest.

use std::time::{Duration, UNIX_EPOCH};

use futures_util::StreamExt;
use lexicon_events::Event;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, Records, RepoError};

use crate::mock::{Mock, http, mock, status};
use crate::network::{self, DID};

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.note", record, key = "tid")]
struct Note {
    #[lexicon(max_length = 5)]
    text: String,
}

fn did() -> Did {
    DID.parse().unwrap()
}

fn item(key: &str, fields: &str) -> String {
    format!(
        r#"{{"uri":"at://{DID}/com.example.note/{key}","value":{{"$type":"com.example.note",{fields}}}}}"#
    )
}

#[tokio::test]
async fn what_breaks_its_schema_is_never_sent() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.only", record, key = "literal:self")]
    struct Only {}
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.named", record, key = "nsid")]
    struct Named {}

    let pds = mock(|_| status(500, "")).await;
    let (repo, long) = (pds.client.repo(did()), Note { text: "too long".into() });
    for (outcome, expected) in [
        (repo.create(&long).await.map(drop), "/text: expected at most 5"),
        (
            repo.batch().create(&Only {}).create(&long).apply().await.map(drop),
            "/writes/1/value/text",
        ),
        (
            repo.delete::<Only>(&record_key!("other")).await,
            "the only key in this collection is `self`",
        ),
        (repo.create(&Named {}).await.map(drop), "is an NSID, which you must give"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(expected), "{expected}");
    }
    assert!(pds.seen().is_empty());
}

#[tokio::test]
async fn each_bad_item_of_a_list_is_one_error() {
    let items = [
        item("3jzfcijpj2z2a", r#""text":"a""#),
        item("3jzfcijpj2z2b", r#""text":"too long""#),
        item("self", r#""text":"a""#),
        item("a b", r#""text":"a""#),
        item("3jzfcijpj2z2c", r#""text":"a","x":0.5"#),
        item("3jzfcijpj2z2d", r#""text":"a","x":{"y":1}"#),
        "7".to_owned(),
    ];
    let pds = mock(move |_| status(200, &format!(r#"{{"records":[{}]}}"#, items.join(",")))).await;
    let (mut all, mut found) = (pds.client.repo(did()).list::<Note>(), Vec::new());
    while let Some(item) = all.next().await {
        found.push(match item {
            Ok(stored) => format!(
                "{} {:?} {}",
                stored.key,
                stored.dropped,
                stored.cid == stored.record.cid().unwrap()
            ),
            Err(Error::InvalidRecord { uri, error, .. }) => {
                format!("{} at {}", uri.rkey().unwrap(), error.path())
            }
            Err(other) => other.to_string()[..12].to_owned(),
        });
    }
    let expected = [
        "3jzfcijpj2z2a [] true",
        "3jzfcijpj2z2b at /text",
        "self at ",
        "the response",
        "3jzfcijpj2z2c at /x",
        r#"3jzfcijpj2z2d ["/x"] false"#,
        "the response",
    ];
    assert_eq!(found, expected);
}

#[tokio::test]
async fn a_blob_that_is_not_what_was_sent_is_refused() {
    let blob = serde_json::to_string(&Blob::new(CidLink::of_raw("a"), "text/plain", 1)).unwrap();
    let repo =
        mock(move |_| status(200, &format!(r#"{{"blob":{blob}}}"#))).await.client.repo(did());
    assert_eq!(repo.upload_blob("text/plain", "a").await.unwrap().size(), Some(1));
    assert!(matches!(repo.upload_blob("text/plain", "b").await, Err(Error::InvalidResponse(_))));
}

#[tokio::test]
async fn a_repository_streams_past_the_limit_on_a_reply() {
    let note = |i| {
        (
            format!("com.example.note/{}", Tid::from_parts(i, 0).unwrap()),
            Note { text: i.to_string() }.to_cbor().unwrap(),
        )
    };
    let blocks = network::repo(&(0..500).map(note).collect::<Vec<_>>());
    let car = network::car(&blocks[0].0, &blocks);
    let pds = mock(move |seen| match seen.index {
        2 => http(car[..car.len() - 9].to_vec()),
        3 => http(axum::response::Html("Please log in")),
        _ => http(car.clone()),
    })
    .await;
    let client = pds.client.clone().max_response_bytes(4000);
    let all = async || {
        let download = client.repo(did()).download::<Note>().await?;
        Ok::<_, Error<_>>(download.collect::<Vec<_>>().await)
    };
    assert_eq!(
        all().await.unwrap().iter().filter(|item| matches!(item, Ok(Event::Put { .. }))).count(),
        500
    );
    let another = client.repo(did!("did:web:a.test")).download::<Note>().await;
    assert!(another.unwrap_err().to_string().contains("expected the repository of did:web:a.test"));
    assert!(all().await.unwrap().pop().unwrap().unwrap_err().to_string().contains("cut short"));
    assert!(all().await.unwrap_err().to_string().contains("text/html"));
}

fn written() -> String {
    format!(r#"{{"uri":"at://{DID}/com.example.note/3jzfcijpj2z2a","cid":"bafkqaaa"}}"#)
}

#[tokio::test]
async fn each_write_shows_the_rate_limit() {
    let pds = mock(|seen| {
        let code = if seen.index == 2 { 429 } else { 200 };
        let headers = [
            ("ratelimit-limit", "5000".to_owned()),
            ("ratelimit-remaining", (6 - 3 * seen.index).to_string()),
            ("ratelimit-reset", "4000000000".to_owned()),
            ("ratelimit-policy", "5000;w=3600".to_owned()),
        ];
        http((http::StatusCode::from_u16(code).unwrap(), headers, written()))
    })
    .await;
    let repo = pds.client.repo(did());
    let note = Note { text: "a".into() };
    assert_eq!(repo.rate_limit(), None);

    repo.create(&note).await.unwrap();
    let limit = repo.rate_limit().unwrap();
    assert_eq!((limit.remaining, limit.limit), (6, Some(5000)));
    assert_eq!(limit.policy.as_deref(), Some("5000;w=3600"));
    assert_eq!(limit.reset, Some(UNIX_EPOCH + Duration::from_secs(4_000_000_000)));
    assert!(limit.until_reset() > Duration::from_secs(3600));

    repo.batch().create(&note).apply().await.unwrap();
    assert_eq!(repo.rate_limit().unwrap().remaining, 3);
    repo.create(&note).await.unwrap_err();
    assert_eq!(repo.rate_limit().unwrap().remaining, 0);
}

/// How each PDS refuses to create a record at a key that is taken.
const CONFLICTS: [(&str, u16, &str); 3] = [
    ("Bluesky's and rsky", 500, r#"{"error":"InternalServerError"}"#),
    ("tranquil", 400, r#"{"error":"InvalidRequest","message":"Record already exists"}"#),
    ("millipds", 400, "record already exists"),
];

#[tokio::test]
async fn a_swap_from_nothing_never_overwrites() {
    for (name, code, refusal) in CONFLICTS {
        let pds = mock(move |seen| match seen.index {
            _ if seen.line.contains("getRecord") => {
                status(200, &item("3jzfcijpj2z2a", r#""text":7"#))
            }
            1.. if seen.line.ends_with("createRecord") => status(code, refusal),
            // `putRecord` would succeed, whatever its `swapRecord`.
            _ => status(200, &written()),
        })
        .await;
        let repo = pds.client.repo(did());
        let key = "3jzfcijpj2z2a".parse().unwrap();
        let note = Note { text: "a".into() };
        repo.swap(&key, None, &note).await.unwrap();
        assert!(pds.seen()[0].body.contains(r#""rkey":"3jzfcijpj2z2a""#));

        let error = repo.swap(&key, None, &note).await.unwrap_err();
        assert!(matches!(error, Error::Declared(RepoError::InvalidSwap, _)), "{name}: {error}");
        assert_eq!(error.failure().unwrap().status, 400);
    }
}

#[tokio::test]
async fn a_swap_that_fails_for_another_reason_keeps_its_error() {
    // After a gateway's error, the record that is there may be the one that was just sent.
    for (code, lookup) in [(500, 400), (400, 400), (502, 200), (429, 200)] {
        let pds = mock(move |seen| match seen.index {
            0 => status(code, r#"{"error":"Other"}"#),
            _ => status(lookup, &item("3jzfcijpj2z2a", r#""text":"a""#)),
        })
        .await;
        let outcome =
            pds.client.repo(did()).swap(&Tid::now(), None, &Note { text: "a".into() }).await;
        assert_eq!(outcome.unwrap_err().name(), Some("Other"), "{code}");
    }
}

/// A PDS with 250 notes, whose texts count from 0 in the order of their keys.
async fn collection() -> Mock {
    mock(|seen| {
        let key = |number: u64| Tid::from_parts(number, 0).unwrap().to_string();
        let is_reversed = seen.param("reverse") == Some("true");
        let mut numbers: Vec<u64> = (0..250).collect();
        if !is_reversed {
            numbers.reverse();
        }
        if let Some(cursor) = seen.param("cursor") {
            numbers.drain(..=numbers.iter().position(|&number| key(number) == cursor).unwrap());
        }
        numbers.truncate(seen.param("limit").unwrap().parse().unwrap());
        let cursor = numbers.last().map(|&last| format!(r#","cursor":"{}""#, key(last)));
        let items =
            numbers.iter().map(|&number| item(&key(number), &format!(r#""text":"{number}""#)));
        let items = items.collect::<Vec<_>>().join(",");
        status(200, &format!(r#"{{"records":[{items}]{}}}"#, cursor.unwrap_or_default()))
    })
    .await
}

async fn numbers(records: &mut Records<Note>, most: usize) -> Vec<u64> {
    let texts =
        records.take(most).map(|stored| stored.unwrap().record.text.parse::<u64>().unwrap());
    texts.collect().await
}

#[tokio::test]
async fn a_list_asks_for_fewer_records_until_they_fit() {
    let pds = collection().await;
    let mut records = pds.client.clone().max_response_bytes(2000).repo(did()).list();
    assert_eq!(numbers(&mut records, 999).await, Vec::from_iter((0..250).rev()));
    assert!(pds.seen().len() < 40, "{}", pds.seen().len());

    let mut records = pds.client.clone().max_response_bytes(50).repo(did()).list::<Note>();
    assert!(matches!(records.next().await, Some(Err(Error::TooLarge(50)))));
    assert!(records.next().await.is_none());
    assert_eq!(pds.seen().pop().unwrap().param("limit"), Some("1"));
}

#[tokio::test]
async fn a_list_resumes_from_its_cursor_in_either_order() {
    let repo = collection().await.client.repo(did());
    let mut rising = repo.list().reversed();
    assert_eq!(numbers(&mut rising, 99).await, Vec::from_iter(0..99));
    assert_eq!(rising.cursor(), None);
    assert_eq!(numbers(&mut rising, 1).await, [99]);

    let cursor = rising.cursor().unwrap();
    assert_eq!(
        numbers(&mut repo.list().after(&cursor).reversed(), 999).await,
        Vec::from_iter(100..250)
    );
    assert_eq!(numbers(&mut repo.list().after(&cursor), 999).await, Vec::from_iter((0..99).rev()));
}
