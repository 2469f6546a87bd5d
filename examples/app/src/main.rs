//! A status board: `post TEXT` writes a status, and `serve` shows everyone's.

use std::env;
use std::sync::Arc;

use axum::{Router, extract::State};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{self, Client};
use lexicon_xrpc::events::Event;
use lexicon_xrpc::server::{self, Request, RouterExt};
use rusqlite::Connection;
use tokio::sync::Mutex;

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
    CREATE TABLE IF NOT EXISTS cursor (one INTEGER PRIMARY KEY, seq INTEGER);
    INSERT OR IGNORE INTO cursor VALUES (1, 0);";

/// Applies an event and moves the cursor, both or neither.
fn store(db: &mut Connection, event: Event<Status>, cursor: Option<i64>) -> Result {
    let (change, did) = (db.transaction()?, event.did().map(String::from));
    match event {
        Event::Put { uri, record, .. } => change.execute(
            "INSERT OR REPLACE INTO status VALUES (?, ?, ?, ?)",
            (uri.as_str(), did, record.text, record.created_at.to_sortable()),
        )?,
        Event::Delete { uri, .. } | Event::Invalid { uri, .. } => {
            change.execute("DELETE FROM status WHERE uri = ?", [uri.as_str()])?
        }
        Event::Account { status: Some(status), .. } if status == "deleted" => {
            change.execute("DELETE FROM status WHERE did = ?", [did])?
        }
        _ => 0,
    };
    change.execute("UPDATE cursor SET seq = coalesce(?, seq)", [cursor])?;
    Ok(change.commit()?)
}

type Db = Arc<Mutex<Connection>>;

async fn follow(db: Db) -> Result {
    let saved: i64 = db.lock().await.query_row("SELECT seq FROM cursor", (), |row| row.get(0))?;
    let mut events = Client::new(&setting("RELAY")?)?.firehose::<Status>(saved).await?;
    while let Some(event) = events.next().await {
        match event {
            Ok(event) => store(&mut *db.lock().await, event, events.cursor())?,
            Err(client::Error::InvalidResponse(error)) => eprintln!("a bad message: {error}"),
            Err(error) => return Err(error.into()),
        }
    }
    Err("the stream has ended".into())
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
    let mut query = db.prepare("SELECT uri, text FROM status ORDER BY at DESC LIMIT ?")?;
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
    follow(db).await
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
