//! The request that each source of records gets, and the advice that goes with its refusals.

use lexicon_events::Decoder;
use lexicon_types::xrpc::Subprotocol;

use crate::client::stream::progress::FIRST_TIME;
use crate::client::stream::socket::{Endpoint, StreamKind};
use crate::client::{Client, Error};

/// Jetstream refuses longer lists than these. Given no list it sends everything, and the decoder
/// filters.
const MOST_COLLECTIONS: usize = 100;
const MOST_DIDS: usize = 10_000;

/// Many proxies refuse a request line of more than 8 KiB.
const SAFE_QUERY: usize = 7_000;
/// The `http` crate refuses a URI of 64 KiB.
const LONGEST_QUERY: usize = 60_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordSource {
    Jetstream,
    JetstreamV1,
    Firehose,
    Tap,
}

impl RecordSource {
    pub fn path(self) -> &'static str {
        match self {
            RecordSource::Jetstream => "/xrpc/network.bsky.jetstream.subscribeEvents",
            RecordSource::JetstreamV1 => "/subscribe",
            RecordSource::Firehose => "/xrpc/com.atproto.sync.subscribeRepos",
            RecordSource::Tap => "/channel",
        }
    }

    /// The endpoint, with no parameters.
    pub fn endpoint(self, client: &Client) -> Endpoint {
        let (default_subprotocol, offer) = match self {
            RecordSource::Jetstream => (Subprotocol::V1Json, Some(Subprotocol::V1Json)),
            RecordSource::Firehose => (Subprotocol::V0Cbor, client.subprotocol),
            RecordSource::JetstreamV1 | RecordSource::Tap => (Subprotocol::V1Json, None),
        };
        let query = String::new();
        Endpoint {
            path: self.path(),
            query,
            default_subprotocol,
            offer,
            kind: StreamKind::Records,
            greeting: None,
        }
    }

    /// Adds what to do to an error that ends a stream, or keeps it from starting.
    pub fn advise(self, error: Error) -> Error {
        let status = error.failure().map(|failure| failure.status.as_u16());
        let advice = match (error.name(), status) {
            (Some("CursorTooOld"), _) => {
                "the server no longer has this cursor, or it is another server's `seq`; start from 0 for \
                 all that it has, or from a time in microseconds, and fetch again the repositories \
                 that you need whole"
            }
            (Some("FutureCursor"), _) => {
                "the cursor is another server's `seq`, or this one has been reset; start from 0, and \
                 fetch again the repositories that you need whole"
            }
            (_, Some(404)) if self == RecordSource::Jetstream => {
                "for a server of version 1, use `jetstream_v1`"
            }
            (Some("MethodNotImplemented"), _) | (_, Some(404 | 410 | 501)) => {
                "the service has no such stream; check its origin"
            }
            (_, Some(401)) if self == RecordSource::Tap => {
                "give Tap's password as a `Basic` header"
            }
            (Some("AuthMissing" | "AuthenticationRequired" | "Forbidden" | "InvalidToken"), _)
            | (_, Some(401 | 403)) => {
                "the service does not let this client in; check its login or headers"
            }
            (Some("InvalidRequest"), _) | (_, Some(400)) => "check the cursor and the filter",
            _ => return error,
        };
        error.explained(advice)
    }
}

/// The part of the filter that Jetstream is asked to apply. An empty list asks for all.
pub(super) struct ServerFilter {
    source: RecordSource,
    collections: Vec<String>,
    dids: Vec<String>,
}

impl ServerFilter {
    pub fn new<R>(source: RecordSource, client: &Client, decoder: &Decoder<R>) -> Self {
        let mut collections: Vec<String> = match decoder.collections() {
            Some(own) => own.into_iter().map(String::from).collect(),
            None => client.filter.__collections().into_iter().flatten().cloned().collect(),
        };
        let mut dids: Vec<String> = client.filter.__dids().into_iter().flatten().cloned().collect();
        if collections.len() > MOST_COLLECTIONS {
            collections.clear();
        }
        if dids.len() > MOST_DIDS {
            dids.clear();
        }
        ServerFilter { source, collections, dids }
    }

    pub fn endpoint(
        &self,
        client: &Client,
        cursor: Option<i64>,
        compression: Option<String>,
    ) -> Endpoint {
        let mut endpoint = self.source.endpoint(client);
        let mut params = Vec::new();
        match self.source {
            RecordSource::Jetstream => {
                params.extend(pairs("collections", &self.collections));
                let without_dids = params.len();
                params.extend(pairs("dids", &self.dids));
                if query_len(&params) > LONGEST_QUERY {
                    params.truncate(without_dids);
                }
            }
            RecordSource::JetstreamV1 => {
                params.extend(pairs("wantedCollections", &self.collections));
                params.extend(pairs("wantedDids", &self.dids));
                if query_len(&params) > SAFE_QUERY {
                    params = vec!["requireHello=true".to_owned()];
                    endpoint.greeting = Some(self.options_update());
                }
            }
            RecordSource::Firehose | RecordSource::Tap => {}
        }
        params.extend(compression);
        match cursor {
            // Version 2 refuses a `seq` that it no longer has, but starts at its oldest for a time.
            Some(0) if self.source == RecordSource::Jetstream => {
                params.push(format!("cursor={FIRST_TIME}"))
            }
            Some(cursor) => params.push(format!("cursor={cursor}")),
            None => {}
        }
        endpoint.query = params.join("&");
        endpoint
    }

    /// Leaves more of the filter to the decoder, after a proxy has refused the URL's length. It
    /// gives `false` if there is nothing left to leave out.
    pub fn shorten(&mut self) -> bool {
        let list = if self.dids.is_empty() { &mut self.collections } else { &mut self.dids };
        let is_shortened = !list.is_empty();
        list.clear();
        is_shortened
    }

    /// The message in which version 1 takes a filter of any length.
    fn options_update(&self) -> Vec<u8> {
        let payload =
            serde_json::json!({ "wantedCollections": self.collections, "wantedDids": self.dids });
        serde_json::json!({ "type": "options_update", "payload": payload }).to_string().into()
    }
}

/// A `name=value` pair for each value. Of the characters in a DID or a collection, only `%` needs
/// an escape.
fn pairs<'a>(name: &'a str, values: &'a [String]) -> impl Iterator<Item = String> + 'a {
    values.iter().map(move |value| format!("{name}={}", value.replace('%', "%25")))
}

fn query_len(params: &[String]) -> usize {
    params.iter().map(|param| param.len() + 1).sum()
}
