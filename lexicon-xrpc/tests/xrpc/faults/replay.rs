//! The sources that replay from a cursor.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::extract::ws::Message;

use super::{CONNECTIONS, Dice, impatient, number};
use crate::mock::{Answer, close, mock, status};
use crate::notes::{NOW, Source};

/// Events are lost only after this many connections, by when the client has seen a cursor's message repeated.
const CALM: usize = 30;
const FIRST_TIME: i64 = 1_000_000_000_000_000;

/// An event, whose `seq` is one more than its index in the log.
struct Entry {
    /// Its key. No two events ever have the same.
    number: i64,
    is_wanted: bool,
    text: String,
    /// Whether it expired on a server that gives no sign of that.
    is_excused: bool,
}

struct Server {
    source: Source,
    dice: Dice,
    log: Vec<Entry>,
    /// The index of the oldest event that the server still has.
    floor: usize,
    last_number: i64,
}

impl Server {
    fn append(&mut self, count: usize) {
        for _ in 0..count {
            self.last_number += 1;
            let is_wanted = self.dice.random.u8(..4) > 0;
            let text = self.dice.text();
            self.log.push(Entry { number: self.last_number, is_wanted, text, is_excused: false });
        }
    }

    fn message(&self, index: usize) -> Option<Message> {
        let entry = &self.log[index];
        let collection = if entry.is_wanted { "com.example.note" } else { "com.example.other" };
        let message = self.source.write(
            index as i64 + 1,
            &format!("{collection}/{}", entry.number),
            &entry.text,
        );
        // Jetstream filters on the server.
        (entry.is_wanted || self.source == Source::Firehose).then_some(message)
    }

    /// What may happen while the client is away.
    fn lose_events(&mut self, cursor: i64) {
        let has_seqs = matches!(self.source, Source::Jetstream | Source::JetstreamV1WithSeq);
        let is_by_time = cursor >= FIRST_TIME;
        if has_seqs && !is_by_time && self.dice.strikes("crash", 15) {
            let lost = self.dice.random.usize(1..9);
            self.log.truncate(self.log.len().saturating_sub(lost).max(self.floor));
            let count = self.dice.random.usize(..12);
            self.append(count);
        }
        if self.dice.strikes("expiry", 30) {
            self.append(5);
            let floor = self.log.len() - 2;
            for entry in &mut self.log[self.floor..floor] {
                entry.is_excused = is_by_time && self.source != Source::Jetstream;
            }
            self.floor = floor;
        }
    }

    fn answer(&mut self, connection: usize, cursor: i64) -> Answer {
        let is_last = connection >= CONNECTIONS;
        if connection >= CALM && !is_last {
            if let Some(code) = self.dice.bad_status() {
                return status(code, "");
            }
            self.lose_events(cursor);
        }
        if self.source == Source::JetstreamV1 && connection >= CONNECTIONS / 2 {
            self.source = Source::JetstreamV1WithSeq;
        }
        let seq = if cursor >= FIRST_TIME { (cursor - NOW).max(0) } else { cursor } as usize;
        // Jetstream starts at the cursor, and the firehose after it.
        let start = if self.source == Source::Firehose { seq } else { seq.saturating_sub(1) };
        let mut messages = Vec::new();
        match self.source {
            _ if start >= self.floor => {}
            Source::Jetstream if cursor < FIRST_TIME => {
                return status(400, r#"{"error":"CursorTooOld"}"#);
            }
            Source::Jetstream | Source::Firehose => messages.push(self.source.outdated()),
            _ => {}
        }
        // A cursor in the future starts at the next event.
        let start = start.clamp(self.floor, self.log.len());
        let count = self.dice.random.usize(..4);
        self.append(count);
        if is_last {
            self.append(20);
            messages.extend((start..self.log.len()).filter_map(|index| self.message(index)));
            messages.push(close());
            return Answer::Socket(messages);
        }
        let most = self.dice.random.usize(..8);
        messages.extend((start..self.log.len()).filter_map(|index| self.message(index)).take(most));
        if self.dice.strikes("garbage", 40) {
            messages.insert(self.dice.random.usize(..=messages.len()), Message::binary(vec![0xA2]));
        }
        messages.extend(self.dice.ending(self.source));
        Answer::Socket(messages)
    }
}

async fn every_event_arrives_or_a_gap_is_counted(source: Source, seed: u64) {
    let server =
        Server { source, dice: Dice::new(seed), log: Vec::new(), floor: 0, last_number: 0 };
    let server = Arc::new(Mutex::new(server));
    let shared = server.clone();
    let service = mock(move |seen| {
        shared.lock().unwrap().answer(seen.index, seen.param("cursor").unwrap().parse().unwrap())
    })
    .await;

    // For each event that has arrived, whether a gap was counted between the one before and it.
    let mut follows_gap = HashMap::new();
    let mut gaps = 0;
    let mut repeats = 0;
    let mut events = source.open(&impatient(service.client), Some(0)).await.unwrap();
    while let Some(item) = events.next().await {
        if let Some(number) = number(item) {
            repeats += usize::from(follows_gap.contains_key(&number));
            follows_gap.entry(number).or_insert(events.gaps() > gaps);
            gaps = events.gaps();
        }
    }

    let server = server.lock().unwrap();
    let mut missing = Vec::new();
    for entry in server.log.iter().filter(|entry| entry.is_wanted) {
        match follows_gap.get(&entry.number) {
            Some(&follows_gap) => {
                assert!(missing.is_empty() || follows_gap, "{missing:?} were lost in silence");
                missing.clear();
            }
            None if entry.is_excused => {}
            None => missing.push(entry.number),
        }
    }
    assert!(missing.is_empty() || events.gaps() > gaps, "{missing:?} were lost in silence");

    // Counting a gap at every turn would pass the check above, and so would giving everything twice.
    let mut causes: u64 =
        ["crash", "expiry", "garbage"].map(|fault| server.dice.count(fault)).iter().sum();
    if source == Source::Firehose {
        // Such a frame has no position, so it may come again after a reconnection.
        causes += 2 * server.dice.count("large record");
    }
    assert!(events.gaps() <= causes, "{} gaps for {causes} causes", events.gaps());
    assert!(follows_gap.len() > CONNECTIONS / 2 && repeats <= 1, "{} {repeats}", follows_gap.len());
    server.dice.assert_each_fault_was_common();
}

#[tokio::test]
async fn jetstream() {
    every_event_arrives_or_a_gap_is_counted(Source::Jetstream, 1).await;
}

#[tokio::test]
async fn jetstream_1_which_version_2_replaces_half_way() {
    every_event_arrives_or_a_gap_is_counted(Source::JetstreamV1, 2).await;
}

#[tokio::test]
async fn the_firehose() {
    every_event_arrives_or_a_gap_is_counted(Source::Firehose, 3).await;
}
