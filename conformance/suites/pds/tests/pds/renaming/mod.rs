//! The manual's recipe for a renamed NSID.

mod recipe;

use lexicon_types::prelude::*;
use lexicon_xrpc::events::Event;
use serde_json::json;
use support::pds::Pds;

use self::recipe::{EitherName, Memo, Note, move_memos};
use crate::{account, store};

#[test]
fn the_recipe_is_the_manuals() {
    let page = std::fs::read_to_string(support::project("docs/renaming.md")).unwrap();
    assert!(page.contains(include_str!("recipe.rs")));
}

#[tokio::test]
async fn records_are_read_under_both_names_and_moved_whole() {
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let repo = client.repo(&did);
    store(&client, &did, json!({ "$type": Memo::NSID, "text": "a", "later": 1 })).await;
    store(&client, &did, json!({ "$type": Memo::NSID, "text": "b" })).await;
    store(&client, &did, json!({ "$type": Memo::NSID, "text": 1 })).await;
    store(&client, &did, json!({ "$type": Note::NSID, "text": "c" })).await;

    let mut before = Vec::new();
    let mut events = repo.download::<EitherName>().await.unwrap();
    while let Some(event) = events.next().await {
        if let Event::Put { uri, record, .. } = event.unwrap() {
            before.push((uri.rkey().unwrap(), Note::from(record).to_json().unwrap()));
        }
    }
    before.sort();
    assert_eq!(before.len(), 3);

    let invalid = move_memos(&repo).await.unwrap();
    assert_eq!(invalid.len(), 1);
    assert_eq!(move_memos(&repo).await.unwrap(), invalid);
    let mut after = Vec::new();
    let mut notes = repo.list::<Note>().reversed();
    while let Some(note) = notes.next().await {
        let note = note.unwrap();
        after.push((RecordKey::from(note.key), note.record.to_json().unwrap()));
    }
    assert_eq!(after, before);
    assert!(after[0].1.contains(r#""later":1"#));

    client.delete(&invalid[0]).await.unwrap();
    assert!(repo.list::<Memo>().next().await.is_none());
}
