//! A status board: `post TEXT` writes a status, and `serve` shows everyone's.

use std::env;
use std::sync::Arc;
use std::time::Duration;

use axum::{Router, extract::State};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{self, Backoff, Client};
use lexicon_xrpc::events::Event;
use lexicon_xrpc::server::{self, Request, RouterExt};
use rusqlite::{Connection, OptionalExtension};
use tokio::sync::Mutex;
use tokio::time::{sleep, timeout};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// What someone is up to.
#[derive(Lexicon)]
#[lexicon(id = "com.example.status", record, key = "tid", export = "lexicons")]
struct Status {
    #[lexicon(min_length = 1, max_length = 640, max_graphemes = 64)]
    text: String,
    created_at: Datetime,
}

async fn post(text: &str) -> Result {
    let client = Client::new(&setting("PDS")?)?;
    let client = client.login(setting("ATP_USERNAME")?, setting("ATP_PASSWORD")?).await?;
    let me = client.did().ok_or("not logged in")?;

    let status = Status { text: text.to_owned(), created_at: Datetime::now() };
    println!("{}", client.repo(me).create(&status).await?.uri);
    Ok(())
}

fn setting(name: &str) -> Result<String> {
    Ok(env::var(name).map_err(|_| format!("set {name}"))?)
}

const TABLES: &str = "
    CREATE TABLE IF NOT EXISTS status (uri TEXT PRIMARY KEY, did TEXT, text TEXT, at TEXT);
    CREATE INDEX IF NOT EXISTS status_by_did ON status (did);
    CREATE TABLE IF NOT EXISTS inactive (did TEXT PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS stale (did TEXT PRIMARY KEY, changes INTEGER, due INTEGER);
    CREATE TABLE IF NOT EXISTS cursor (one INTEGER PRIMARY KEY, seq INTEGER);
    INSERT OR IGNORE INTO cursor VALUES (1, 0);";

/// Applies an event and moves the cursor, both or neither.
fn store(db: &mut Connection, event: Event<Status>, cursor: Option<i64>) -> Result {
    let change = db.transaction()?;
    apply(&change, event)?;
    change.execute("UPDATE cursor SET seq = coalesce(?, seq)", [cursor])?;
    Ok(change.commit()?)
}

fn apply(db: &Connection, event: Event<Status>) -> Result {
    let did = event.did().map(String::from);
    // A fetch of this repository that is under way may be older than this event.
    db.execute("UPDATE stale SET changes = changes + 1 WHERE did = ?", [&did])?;
    match event {
        Event::Put { uri, record, .. } => {
            let row = (uri.as_str(), &did, record.text, record.created_at.to_sortable());
            db.execute("INSERT OR REPLACE INTO status VALUES (?, ?, ?, ?)", row)?;
        }
        Event::Delete { uri, .. } => {
            db.execute("DELETE FROM status WHERE uri = ?", [uri.as_str()])?;
        }
        Event::Invalid { uri, error, .. } => {
            eprintln!("{uri} is not a valid status: {error}");
            db.execute("DELETE FROM status WHERE uri = ?", [uri.as_str()])?;
        }
        Event::Account { active: true, .. } => {
            db.execute("DELETE FROM inactive WHERE did = ?", [&did])?;
        }
        Event::Account { status, .. } => {
            db.execute("INSERT OR IGNORE INTO inactive VALUES (?)", [&did])?;
            if status.as_deref() == Some("deleted") {
                db.execute("DELETE FROM status WHERE did = ?", [&did])?;
                db.execute("DELETE FROM stale WHERE did = ?", [&did])?;
            }
        }
        Event::Sync { .. } => {
            db.execute("DELETE FROM status WHERE did = ?", [&did])?;
            let queue = "INSERT INTO stale VALUES (?, 0, 0) ON CONFLICT DO UPDATE SET due = 0";
            db.execute(queue, [&did])?;
        }
        Event::Info { name, .. } => eprintln!("the stream says {name}"),
        _ => {}
    }
    Ok(())
}

type Db = Arc<Mutex<Connection>>;

async fn follow(db: &Db, relay: &Client) -> Result {
    let saved: i64 = db.lock().await.query_row("SELECT seq FROM cursor", (), |row| row.get(0))?;
    let mut events = relay.firehose::<Status>(saved).await?;
    while let Some(event) = events.next().await {
        match event {
            Ok(event) => store(&mut *db.lock().await, event, events.cursor())?,
            Err(client::Error::InvalidResponse(error)) => eprintln!("a bad message: {error}"),
            Err(error) => return Err(error.into()),
        }
    }
    Err("the stream has ended".into())
}

async fn refetch(db: &Db, relay: &Client) -> Result {
    let next = "SELECT did, changes FROM stale WHERE due <= unixepoch() AND did NOT IN inactive";
    let postpone = "UPDATE stale SET due = unixepoch() + 600 WHERE did = ?";
    loop {
        let row = db.lock().await.query_row(next, (), |row| <(String, i64)>::try_from(row));
        let Some((did, changes)) = row.optional()? else {
            sleep(Duration::from_secs(1)).await;
            continue;
        };
        let fetched = timeout(Duration::from_secs(300), download(relay, &did)).await;
        match fetched.unwrap_or_else(|late| Err(late.into())) {
            Ok(events) => restore(&mut *db.lock().await, &did, changes, events)?,
            Err(error) => {
                eprintln!("cannot fetch the repository of {did}: {error}");
                db.lock().await.execute(postpone, [&did])?;
            }
        }
    }
}

async fn download(relay: &Client, did: &str) -> Result<Vec<Event<Status>>> {
    let mut records = relay.repo(did.parse::<Did>()?).download::<Status>().await?;
    let mut events = Vec::new();
    while let Some(event) = records.next().await {
        events.push(event?);
    }
    Ok(events)
}

/// Stores a repository's statuses. If an event has come since the fetch began, it stays queued.
fn restore(db: &mut Connection, did: &str, changes: i64, events: Vec<Event<Status>>) -> Result {
    let change = db.transaction()?;
    if change.execute("DELETE FROM stale WHERE did = ? AND changes = ?", (did, changes))? == 1 {
        for event in events {
            apply(&change, event)?;
        }
    }
    Ok(change.commit()?)
}

/// The latest statuses.
#[derive(Lexicon)]
#[lexicon(id = "com.example.getBoard", query, params = Params, output = Board, export = "lexicons")]
struct GetBoard;

#[derive(Lexicon)]
struct Params {
    #[lexicon(minimum = 1, maximum = 100, default = 50)]
    limit: Option<i64>,
}

#[derive(Lexicon)]
struct Board {
    entries: Vec<Entry>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.getBoard#entry")]
struct Entry {
    uri: AtUri,
    text: String,
}

fn latest(db: &Connection, limit: i64) -> Result<Board> {
    let shown = "SELECT uri, text FROM status WHERE did NOT IN inactive ORDER BY at DESC LIMIT ?";
    let mut query = db.prepare(shown)?;
    let entries = query.query_and_then([limit], |row| {
        Ok(Entry { uri: row.get::<_, String>(0)?.parse()?, text: row.get(1)? })
    })?;
    Ok(Board { entries: entries.collect::<Result<_>>()? })
}

async fn get_board(
    State(db): State<Db>,
    request: Request<GetBoard>,
) -> std::result::Result<Board, server::Error> {
    latest(&*db.lock().await, request.params.limit_or_default()).map_err(server::Error::internal)
}

async fn serve() -> Result {
    let db = Connection::open("board.db")?;
    db.execute_batch(TABLES)?;
    let db = Arc::new(Mutex::new(db));

    let address = env::var("LISTEN").unwrap_or("127.0.0.1:3000".to_owned());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("http://{}", listener.local_addr()?);
    let routes = Router::new().xrpc(get_board).xrpc_fallback().with_state(db.clone());
    tokio::spawn(axum::serve(listener, routes).into_future());

    let relay = Client::new(&setting("RELAY")?)?.backoff(Backoff::new().reconnect_on_close());
    tokio::try_join!(follow(&db, &relay), refetch(&db, &relay))?;
    Ok(())
}

#[tokio::main]
async fn main() -> std::process::ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [command, text] if command == "post" => post(text).await,
        [command] if command == "serve" => serve().await,
        _ => Err("usage: post TEXT | serve".into()),
    };
    u8::from(outcome.inspect_err(|error| eprintln!("{error}")).is_err()).into()
}
