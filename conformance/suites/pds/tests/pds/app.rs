//! The example app, killed half-way, and beside accounts that come and go.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use base64::prelude::*;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::http::header::AUTHORIZATION;
use serde_json::json;
use support::pds::{ORIGIN, Pds};
use support::succeed;

use crate::events::{self, GetRepo};
use crate::{PASSWORD, account, data, store};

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
        self.once(|texts| texts.iter().any(|shown| shown == text)).await
    }

    async fn shows(&self, expected: &[&str]) {
        self.once(|texts| texts == expected).await;
    }

    async fn once(&self, is_ready: impl Fn(&[String]) -> bool) -> Vec<String> {
        let (params, started) = (Params { limit: Some(100), ..Params::new() }, Instant::now());
        loop {
            let entries = self.1.query::<GetBoard>(&params).await.unwrap().entries;
            let texts: Vec<_> = entries.into_iter().rev().map(|entry| entry.text).collect();
            if is_ready(&texts) {
                return texts;
            }
            assert!(started.elapsed() < Duration::from_secs(60), "the board stays at {texts:?}");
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

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.deactivateAccount", procedure, input = Data)]
struct Deactivate;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.server.activateAccount", procedure)]
struct Activate;

#[derive(Lexicon)]
#[lexicon(
    id = "com.atproto.repo.importRepo",
    procedure,
    input_encoding = "application/vnd.ipld.car"
)]
struct ImportRepo;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.admin.updateSubjectStatus", procedure, input = Data, output = Data)]
struct UpdateSubjectStatus;

async fn set_takedown(did: &Did, takedown: serde_json::Value) {
    let settings = std::fs::read_to_string(support::shared("pds/settings.env")).unwrap();
    let password = settings.lines().find_map(|line| line.strip_prefix("PDS_ADMIN_PASSWORD="));
    let basic = format!("Basic {}", BASE64_STANDARD.encode(format!("admin:{}", password.unwrap())));
    let admin = Client::new(ORIGIN).unwrap().header(AUTHORIZATION, basic.parse().unwrap());
    let subject = json!({ "$type": "com.atproto.admin.defs#repoRef", "did": did });
    let input = data(json!({ "subject": subject, "takedown": takedown }));
    admin.send::<UpdateSubjectStatus>(input).await.unwrap();
}

#[tokio::test]
async fn the_board_hides_inactive_accounts_follows_a_sync_and_reports_a_bad_record() {
    let binary = support::binary("status-board");
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let owner = client.login("one.test", PASSWORD).await.unwrap();
    let repo = owner.repo(&did);
    let mut command = Command::new(&binary);
    command.envs([("RELAY", ORIGIN), ("LISTEN", "127.0.0.1:0")]).current_dir(folder.path());
    let board = Board::start(command.stderr(std::fs::File::create(&log).unwrap()));

    let first = repo.create(&Status::new("first", Datetime::now())).await.unwrap();
    let car = owner.query::<GetRepo>(&events::Params { did: did.clone() }).await.unwrap();
    repo.delete::<Status>(&Status::key_in(&first.uri).unwrap()).await.unwrap();
    store(&owner, &did, json!({ "$type": Status::NSID, "text": 7 })).await;
    repo.create(&Status::new("second", Datetime::now())).await.unwrap();
    board.shows(&["second"]).await;
    assert!(std::fs::read_to_string(&log).unwrap().contains("is not a valid status: "));

    // An import has no events of its own. The PDS sends a `#sync` when the account is active again.
    owner.send::<Deactivate>(data(json!({}))).await.unwrap();
    board.shows(&[]).await;
    owner.send::<ImportRepo>(car).await.unwrap();
    owner.send::<Activate>(()).await.unwrap();
    board.shows(&["first"]).await;

    set_takedown(&did, json!({ "applied": true })).await;
    board.shows(&[]).await;
    set_takedown(&did, json!({ "applied": false })).await;
    board.shows(&["first"]).await;
}
