//! The PDS's firehose and its CAR.

use std::collections::BTreeMap;
use std::time::Duration;

use futures_util::StreamExt;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Backoff;
use lexicon_xrpc::events::{Decoder, Event};
use serde_json::json;
use support::pds::Pds;

use crate::{Note, account, note, store};

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.sync.getRepo", query, params = Params, output_encoding = "application/vnd.ipld.car")]
pub struct GetRepo;

#[derive(Lexicon)]
pub struct Params {
    pub did: Did,
}

/// A record's URI, with its CID unless it is gone or invalid.
fn write(event: Event<Note>) -> Option<(AtUri, Option<Cid>)> {
    match event {
        Event::Put { uri, cid, record, .. } => {
            assert_eq!(record.cid().unwrap(), cid);
            Some((uri, Some(cid)))
        }
        Event::Delete { uri, .. } | Event::Invalid { uri, .. } => Some((uri, None)),
        _ => None,
    }
}

#[tokio::test]
async fn the_firehose_gives_exactly_what_was_written_across_restarts_and_so_does_the_car() {
    let pds = Pds::start();
    let (client, did) = account("one.test").await;
    let client = client
        .backoff(Backoff::new().delays(Duration::from_millis(50), Duration::from_millis(200)));
    let (repo, mut events) = (client.repo(&did), client.firehose::<Note>(0).await.unwrap());
    let (mut written, mut heard) = (Vec::new(), Vec::new());

    for signal in [None, Some("KILL"), Some("TERM")] {
        signal.into_iter().for_each(|signal| pds.restart(signal));
        // A connection of the pool that died with the PDS is found out by a call that may be repeated.
        repo.commit().await.unwrap();
        // Records that are the same share one block.
        let batch =
            (0..40).fold(repo.batch(), |batch, i| batch.create(&note(&(i % 30).to_string())));
        let made = batch.apply().await.unwrap().records;
        let [first, second] = [0, 1].map(|i| Note::key_in(&made[i].uri).unwrap());
        written.extend(made.iter().map(|made| (made.uri.clone(), Some(made.cid.clone()))));
        store(&client, &did, json!({ "$type": "com.example.other" })).await;
        let changed = repo.put(&first, &note("changed")).await.unwrap();
        repo.delete::<Note>(&second).await.unwrap();
        written.extend([(changed.uri, Some(changed.cid)), (made[1].uri.clone(), None)]);
        while heard.len() < written.len() {
            let event = tokio::time::timeout(Duration::from_secs(60), events.next()).await.unwrap();
            heard.extend(write(event.unwrap().unwrap()));
        }
    }
    assert_eq!((&heard, events.gaps()), (&written, 0));

    store(&client, &did, json!({ "$type": Note::NSID, "text": 7 })).await;
    let Event::Invalid { uri: invalid, .. } = events.next().await.unwrap().unwrap() else {
        panic!()
    };
    let mut expected: BTreeMap<_, _> = written.into_iter().collect();
    expected.retain(|_, cid| cid.is_some());
    expected.insert(invalid, None);

    let car = client.query::<GetRepo>(&Params { did: did.clone() }).await.unwrap().bytes;
    let read =
        Decoder::<Note>::new().repo(&car[..]).unwrap().filter_map(|event| write(event.unwrap()));
    assert_eq!(read.collect::<Vec<_>>(), Vec::from_iter(expected.clone()));
    let download =
        client.max_response_bytes(car.len() / 4).repo(did).download::<Note>().await.unwrap();
    assert_eq!(
        download.map(|event| write(event.unwrap()).unwrap()).collect::<Vec<_>>().await,
        Vec::from_iter(expected)
    );
}
