//! Tap, which keeps each event until it is acknowledged.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::response::IntoResponse;
use http::StatusCode;

use super::{CONNECTIONS, Dice, impatient, number};
use crate::mock::close;
use crate::notes::{Note, Source};

struct Server {
    dice: Dice,
    /// The number and the text of each event that has not been acknowledged, by its id.
    outbox: BTreeMap<i64, (i64, String)>,
    last_id: i64,
    last_number: i64,
    connections: usize,
    restarts: usize,
}

impl Server {
    /// The messages of the next connection, or the status that it gets.
    fn connect(&mut self) -> Result<Vec<Message>, u16> {
        self.connections += 1;
        let is_last = self.connections > CONNECTIONS;
        if self.connections > 1 && !is_last {
            self.dice.bad_status().map_or(Ok(()), Err)?;
        }
        if self.dice.strikes("restart", 4) {
            // Ids go on from the highest in the outbox, so those above it are used again.
            self.last_id = self.outbox.keys().copied().max().unwrap_or_default();
            self.restarts += 1;
        }
        for _ in 0..self.dice.random.usize(..3) {
            self.last_id += 1;
            self.last_number += 1;
            self.outbox.insert(self.last_id, (self.last_number, self.dice.text()));
        }
        let most = if is_last { usize::MAX } else { self.dice.random.usize(..6) };
        let mut messages = Vec::new();
        for (&id, (number, text)) in self.outbox.iter().take(most) {
            messages.push(Source::Tap.write(id, &format!("com.example.note/{number}"), text));
        }
        // Tap sends an event again if its acknowledgement is late, so the client may have it twice.
        if !messages.is_empty() && self.dice.strikes("resend", 3) {
            messages.extend(messages.clone());
        }
        messages.extend(if is_last { Some(close()) } else { self.dice.ending(Source::Tap) });
        Ok(messages)
    }
}

async fn talk(server: &Mutex<Server>, mut socket: WebSocket, mut messages: Vec<Message>) {
    let restarts = server.lock().unwrap().restarts;
    let has_ending = matches!(messages.last(), Some(Message::Close(_)));
    let ending = if has_ending { messages.pop() } else { None };
    // The client answers the ping once it has read all before it, so its acknowledgements come first.
    for message in messages.into_iter().chain([Message::Ping(Default::default())]) {
        let _ = socket.send(message).await;
    }
    while let Some(Ok(Message::Text(ack))) = socket.recv().await {
        let ack: serde_json::Value = ack.parse().unwrap();
        let mut server = server.lock().unwrap();
        assert_eq!(server.restarts, restarts);
        server.outbox.remove(&ack["id"].as_i64().unwrap());
    }
    if let Some(ending) = ending {
        let _ = socket.send(ending).await;
    }
}

#[tokio::test]
async fn every_event_arrives() {
    let server = Server {
        dice: Dice::new(4),
        outbox: BTreeMap::new(),
        last_id: 0,
        last_number: 0,
        connections: 0,
        restarts: 0,
    };
    let server = Arc::new(Mutex::new(server));
    let shared = server.clone();
    let channel = async move |upgrade: WebSocketUpgrade| {
        let connection = shared.lock().unwrap().connect();
        match connection {
            Ok(messages) => {
                upgrade.on_upgrade(async move |socket| talk(&shared, socket, messages).await)
            }
            Err(code) => StatusCode::from_u16(code).unwrap().into_response(),
        }
    };
    let (_, client) = crate::serve(Router::new().fallback(channel)).await;

    let mut random = fastrand::Rng::with_seed(5);
    let mut arrived = BTreeSet::new();
    let mut events = impatient(client).tap::<Note>().await.unwrap();
    while let Some(item) = events.next().await {
        arrived.extend(number(item));
        if random.bool() {
            events.ack().await;
        }
    }

    let server = server.lock().unwrap();
    let lost: Vec<_> =
        (1..=server.last_number).filter(|number| !arrived.contains(number)).collect();
    assert_eq!(lost, [0; 0]);
    assert!(arrived.len() > CONNECTIONS / 2 && server.outbox.len() < 50, "{}", server.outbox.len());
    server.dice.assert_each_fault_was_common();
}
