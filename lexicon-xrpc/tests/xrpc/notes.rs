//! Numbered notes, as each source of records sends them.

use axum::extract::ws::Message;
use futures_util::{Stream, StreamExt};
use lexicon_events::Event;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Client, Error, RecordEvents};

use crate::network::{self, commit_payload, frame, object};

pub const NOW: i64 = 1_780_000_000_000_000;

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.note", record, key = "any")]
pub struct Note {
    text: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Source {
    Jetstream,
    /// Version 1, whose positions are times.
    JetstreamV1,
    /// Version 1's messages from a server of version 2, which have a `seq` too.
    JetstreamV1WithSeq,
    Firehose,
    Tap,
}

impl Source {
    /// The note whose key is `number`.
    pub fn note(self, position: i64, number: i64) -> Message {
        self.write(position, &format!("{}/{number}", Note::NSID), "")
    }

    pub fn write(self, position: i64, path: &str, text: &str) -> Message {
        let collection = path.split('/').next().unwrap();
        let record = object([("$type", collection.into()), ("text", text.into())]);
        let op = ("create", path, &*record.to_cbor().unwrap());
        match self {
            Source::Jetstream => Message::text(network::jetstream(position, op)),
            Source::JetstreamV1 => Message::text(network::jetstream_v1(NOW + position, op)),
            Source::JetstreamV1WithSeq => {
                let with_seq = format!(r#""cursor":{position},"kind""#);
                Message::text(network::jetstream_v1(NOW + position, op).replacen(
                    r#""kind""#,
                    &with_seq,
                    1,
                ))
            }
            Source::Firehose => {
                Message::binary(frame("#commit", &commit_payload(position, &[op], &[])))
            }
            Source::Tap => Message::text(network::tap(position, op)),
        }
    }

    pub fn error(self, name: &str) -> Message {
        if self != Source::Firehose {
            return Message::text(format!(r#"{{"$type":"error","error":"{name}"}}"#));
        }
        let parts = [object([("op", (-1).into())]), object([("error", name.into())])];
        Message::binary(parts.map(|part| part.to_cbor().unwrap()).concat())
    }

    pub fn outdated(self) -> Message {
        match self {
            Source::Firehose => Message::binary(network::outdated_with_stray_byte()),
            _ => Message::text(network::jetstream_message("info", r#""name":"OutdatedCursor""#)),
        }
    }

    pub async fn open(
        self,
        client: &Client,
        cursor: Option<i64>,
    ) -> Result<RecordEvents<Note>, Error> {
        match self {
            Source::Jetstream => client.jetstream(cursor).await,
            Source::JetstreamV1 | Source::JetstreamV1WithSeq => client.jetstream_v1(cursor).await,
            Source::Firehose => client.firehose(cursor).await,
            Source::Tap => panic!("Tap has no cursor"),
        }
    }
}

/// A note's key, or what came in its place.
pub fn describe<R>(item: Result<Event<R>, Error>) -> String {
    match item {
        Ok(Event::Put { uri, .. }) => uri.rkey().unwrap().to_string(),
        Ok(Event::Invalid { uri, error, .. }) => {
            format!("{} {:?}", uri.rkey().unwrap(), error.kind())
        }
        Ok(Event::Info { name, .. }) => name,
        Ok(_) => "other".to_owned(),
        Err(Error::InvalidResponse(error)) => format!("{:?}", error.kind()),
        Err(error) => error.to_string(),
    }
}

pub async fn all<R>(events: impl Stream<Item = Result<Event<R>, Error>>) -> Vec<String> {
    events.map(describe).collect().await
}
