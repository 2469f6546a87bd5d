//! Servers that do as a test says, and note what they were asked.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::extract::ws::{CloseFrame, Message, WebSocketUpgrade};
use axum::extract::{FromRequestParts, Request};
use axum::response::{IntoResponse, Response};
use http::{HeaderMap, StatusCode};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Backoff, Client};

#[derive(Lexicon)]
#[lexicon(id = "com.example.get", query)]
pub struct Get;

#[derive(Lexicon)]
#[lexicon(id = "com.example.post", procedure)]
pub struct Post;

#[derive(Debug, Clone)]
pub struct Seen {
    /// How many requests came before it.
    pub index: usize,
    /// Its verb, path and query.
    pub line: String,
    pub headers: HeaderMap,
    pub body: String,
}

impl Seen {
    /// The first value of a query parameter, as it was sent.
    pub fn param(&self, name: &str) -> Option<&str> {
        let mut pairs = self.line.split_once('?')?.1.split('&');
        pairs.find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

pub struct Mock {
    pub origin: String,
    pub client: Client,
    seen: Arc<Mutex<Vec<Seen>>>,
    /// What clients have sent on WebSockets.
    pub heard: Arc<Mutex<Vec<String>>>,
}

impl Mock {
    pub fn seen(&self) -> Vec<Seen> {
        self.seen.lock().unwrap().clone()
    }

    /// What clients have sent on WebSockets, once that is `count` messages.
    pub async fn hear(&self, count: usize) -> Vec<String> {
        while self.heard.lock().unwrap().len() < count {
            tokio::task::yield_now().await;
        }
        self.heard.lock().unwrap().clone()
    }

    pub fn lines(&self) -> Vec<String> {
        self.seen().into_iter().map(|seen| seen.line).collect()
    }
}

pub enum Answer {
    Http(Response),
    /// Sends these, and then drops the connection unless it was told to [`LINGER`].
    Socket(Vec<Message>),
}

pub const LINGER: Message = Message::Pong(axum::body::Bytes::new());

pub fn close() -> Message {
    close_with(1000, "")
}

pub fn close_with(code: u16, reason: &str) -> Message {
    Message::Close(Some(CloseFrame { code, reason: reason.into() }))
}

pub fn http(response: impl IntoResponse) -> Answer {
    Answer::Http(response.into_response())
}

pub fn status(code: u16, body: &str) -> Answer {
    http((
        StatusCode::from_u16(code).unwrap(),
        [("content-type", "application/json")],
        body.to_owned(),
    ))
}

pub fn redirect(code: u16, location: &str) -> Answer {
    http((StatusCode::from_u16(code).unwrap(), [("location", location)]))
}

pub async fn mock(answer: impl Fn(&Seen) -> Answer + Send + Sync + 'static) -> Mock {
    let (seen, heard) = (Arc::new(Mutex::new(Vec::new())), Arc::new(Mutex::new(Vec::new())));
    let (log, ear, answer) = (seen.clone(), heard.clone(), Arc::new(answer));
    let handler = async move |request: Request| {
        let (mut parts, body) = request.into_parts();
        let body =
            String::from_utf8_lossy(&axum::body::to_bytes(body, 1 << 20).await.unwrap()).into();
        let (line, index) = (format!("{} {}", parts.method, parts.uri), log.lock().unwrap().len());
        let seen = Seen { index, line, headers: parts.headers.clone(), body };
        log.lock().unwrap().push(seen.clone());
        let messages = match answer(&seen) {
            Answer::Http(response) => return response,
            Answer::Socket(messages) => messages,
        };
        let upgrade = WebSocketUpgrade::from_request_parts(&mut parts, &()).await.unwrap();
        upgrade.on_upgrade(async move |mut socket| {
            let lingers = messages.last() == Some(&LINGER);
            for message in messages {
                let _ = socket.send(message).await;
            }
            while let Some(Ok(message)) = if lingers { socket.recv().await } else { None } {
                ear.lock().unwrap().push(message.into_text().unwrap().to_string());
            }
        })
    };
    let (origin, client) = crate::serve(Router::new().fallback(handler)).await;
    let quick = Backoff::new().delays(Duration::from_millis(1), Duration::from_millis(5));
    Mock { origin, client: client.backoff(quick.max_retries(12)), seen, heard }
}
