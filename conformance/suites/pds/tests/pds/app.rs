//! The example app, killed half-way.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use serde_json::json;
use support::pds::{ORIGIN, Pds};
use support::succeed;

use crate::{PASSWORD, account, store};

// The schemas that the app has exported.
lexicon!("../../../examples/app/lexicons");

use com::example::get_board::{GetBoard, Params};
use com::example::status::Status;

struct Board(Child, Client);

impl Board {
    fn start(command: &mut Command) -> Board {
        let mut child = command.arg("serve").stdout(Stdio::piped()).spawn().unwrap();
        let origin = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Board(child, Client::new(&origin).unwrap())
    }

    /// The texts on the board, oldest first, once this one is among them.
    async fn with(&self, text: &str) -> Vec<String> {
        let (params, started) = (Params { limit: Some(100), ..Params::new() }, Instant::now());
        loop {
            let entries = self.1.query::<GetBoard>(&params).await.unwrap().entries;
            let texts: Vec<_> = entries.into_iter().rev().map(|entry| entry.text).collect();
            if texts.iter().any(|shown| shown == text) {
                return texts;
            }
            assert!(started.elapsed() < Duration::from_secs(60), "{text} is not in {texts:?}");
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    }
}

impl Drop for Board {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[tokio::test]
async fn no_status_is_lost_or_doubled() {
    let (binary, folder) = (support::binary("status-board"), tempfile::tempdir().unwrap());
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let app = || {
        let mut command = Command::new(&binary);
        command.envs([
            ("PDS", ORIGIN),
            ("RELAY", ORIGIN),
            ("LISTEN", "127.0.0.1:0"),
            ("ATP_USERNAME", "one.test"),
            ("ATP_PASSWORD", PASSWORD),
        ]);
        command.current_dir(folder.path());
        command
    };
    let gone: AtUri = succeed(app().args(["post", "gone"])).trim().parse().unwrap();
    let board = Board::start(&mut app());
    assert_eq!(board.with("gone").await, ["gone"]);

    // It is killed as soon as it shows the first status of a long commit.
    let repo = client.repo(&did);
    let status =
        |i| Status::new(format!("{i}"), format!("2026-01-01T00:00:00.{i:03}Z").parse().unwrap());
    (0..90).fold(repo.batch(), |batch, i| batch.create(&status(i))).apply().await.unwrap();
    board.with("0").await;
    drop(board);

    repo.delete::<Status>(&Status::key_in(&gone).unwrap()).await.unwrap();
    store(&client, &did, json!({ "$type": Status::NSID, "text": "" })).await;
    succeed(app().args(["post", "last"]));
    let expected: Vec<_> = (0..90).map(|i| i.to_string()).chain(["last".to_owned()]).collect();
    assert_eq!(Board::start(&mut app()).with("last").await, expected);
}
