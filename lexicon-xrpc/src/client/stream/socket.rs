//! One WebSocket connection. It is opened as a call is, so that a stream has the same TLS, proxy,
//! headers and login.

use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use http::header::{
    CONNECTION, SEC_WEBSOCKET_ACCEPT, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_PROTOCOL,
    SEC_WEBSOCKET_VERSION, UPGRADE,
};
use http::{HeaderMap, HeaderValue, StatusCode};
use lexicon_types::__private::{Framed, Raw, framed};
use lexicon_types::ReadOptions;
use lexicon_types::xrpc::{Frame, Subprotocol, Subscription};
use tokio::time::timeout;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::{client::generate_key, derive_accept_key};
use tokio_tungstenite::tungstenite::protocol::frame::coding::CloseCode;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Bytes, Message};

use super::cutter::{Connection, TAIL};
use crate::client::call::Outgoing;
use crate::client::error::Printable;
use crate::client::{Client, Error, Failure};

/// Where a stream is.
pub(super) struct Endpoint {
    pub path: &'static str,
    pub query: String,
    /// The subprotocol that it has unless another is agreed, and the one to ask for.
    pub default_subprotocol: Subprotocol,
    pub offer: Option<Subprotocol>,
    pub kind: StreamKind,
    /// A message to send as soon as each connection is open.
    pub greeting: Option<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StreamKind {
    /// Any subscription. Its errors are the caller's business, so it ends on all but a few.
    Subscription,
    /// Jetstream, Tap or the firehose, which go on after all but a few.
    Records,
}

impl Endpoint {
    pub fn of<M: Subscription>(client: &Client, query: String) -> Self {
        // Servers that are older than the negotiation may mind being asked.
        let own = Some(M::SUBPROTOCOL).filter(|&own| own != Subprotocol::V0Cbor);
        Endpoint {
            path: M::PATH,
            query,
            default_subprotocol: M::SUBPROTOCOL,
            offer: client.subprotocol.or(own),
            kind: StreamKind::Subscription,
            greeting: None,
        }
    }
}

/// Clones are one connection, so that one can write while another waits to read.
#[derive(Clone)]
pub(super) struct Socket {
    stream: Arc<Mutex<WebSocketStream<Connection>>>,
    /// Those of the handshake's response.
    headers: Arc<HeaderMap>,
    pub subprotocol: Subprotocol,
    /// Whether the service named it. One that is older than subprotocols sends version 0 whatever its
    /// schema says.
    is_agreed: bool,
    timeout: Duration,
    /// On a stream of records, a longer message is one whose middle has been cut out.
    pub max_bytes: usize,
}

pub(super) enum Received {
    Frame(Bytes),
    /// The peer has closed the stream. With no code, it has not said whether that is the end.
    Closed {
        is_normal: bool,
        reason: String,
    },
}

impl Socket {
    pub async fn open(client: &Client, endpoint: &Endpoint) -> Result<Self, Error> {
        let key = generate_key();
        let fixed =
            [(CONNECTION, "upgrade"), (UPGRADE, "websocket"), (SEC_WEBSOCKET_VERSION, "13")];
        let offer = endpoint.offer.map(|offer| (SEC_WEBSOCKET_PROTOCOL, offer.name()));
        let headers = fixed.into_iter().chain(offer);
        let mut request =
            Outgoing { is_stream: true, ..Outgoing::get(endpoint.path, &endpoint.query) };
        request
            .headers
            .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
        request.headers.insert(SEC_WEBSOCKET_KEY, key.parse().map_err(Error::permanent)?);
        let handshake = async {
            let response = client.authorized(&request).await?;
            if response.status() != StatusCode::SWITCHING_PROTOCOLS {
                return Err(client
                    .failure(response)
                    .await
                    .explained("it did not open a WebSocket"));
            }
            let headers = Arc::new(response.headers().clone());
            let expected = derive_accept_key(key.as_bytes());
            if headers.get(SEC_WEBSOCKET_ACCEPT).is_none_or(|accept| *accept != *expected) {
                return Err(Error::transport("the handshake has a wrong `Sec-WebSocket-Accept`"));
            }
            let chosen = headers.get(SEC_WEBSOCKET_PROTOCOL).and_then(|name| name.to_str().ok());
            let chosen = chosen.and_then(Subprotocol::from_name);
            let (subprotocol, is_agreed) =
                (chosen.unwrap_or(endpoint.default_subprotocol), chosen.is_some());
            let io = response.upgrade().await.map_err(Error::transport)?;
            let (max_bytes, cut_at) = match endpoint.kind {
                StreamKind::Subscription => (client.max_bytes, None),
                StreamKind::Records => (client.max_event_bytes(), Some(client.max_event_bytes())),
            };
            let largest = cut_at.map_or(max_bytes, |limit| limit.saturating_add(TAIL));
            let config = WebSocketConfig::default().max_message_size(Some(largest));
            let config = config.max_frame_size(Some(largest));
            let io = Connection::new(io, cut_at);
            let stream = WebSocketStream::from_raw_socket(io, Role::Client, Some(config)).await;
            Ok(Socket {
                stream: Arc::new(stream.into()),
                headers,
                subprotocol,
                is_agreed,
                timeout: client.timeout,
                max_bytes,
            })
        };
        let socket = client.in_time(handshake).await?;
        if let Some(greeting) = &endpoint.greeting {
            socket.send(greeting.clone()).await?;
        }
        Ok(socket)
    }

    /// It is locked for one poll at a time.
    fn stream(&self) -> MutexGuard<'_, WebSocketStream<Connection>> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn send(&self, frame: Vec<u8>) -> Result<(), Error> {
        self.write(Some(match self.subprotocol {
            Subprotocol::V1Json => {
                Message::text(String::from_utf8(frame).map_err(Error::permanent)?)
            }
            _ => Message::binary(frame),
        }))
        .await
    }

    pub async fn close(&self) -> Result<(), Error> {
        self.write(Some(Message::Close(None))).await
    }

    /// Sends a message, and all that is waiting to be sent.
    async fn write(&self, message: Option<Message>) -> Result<(), Error> {
        let sending = async {
            if let Some(message) = message {
                poll_fn(|cx| self.stream().poll_ready_unpin(cx)).await?;
                self.stream().start_send_unpin(message)?;
            }
            poll_fn(|cx| self.stream().poll_flush_unpin(cx)).await
        };
        let sent = timeout(self.timeout, sending).await;
        sent.map_err(|_| Error::Timeout(self.timeout))?.map_err(Error::transport)
    }

    pub async fn receive(&self) -> Result<Received, Error> {
        let mut pinged = false;
        loop {
            let received_before = self.stream().get_ref().bytes_received;
            let next = poll_fn(|cx| self.stream().poll_next_unpin(cx));
            let Ok(message) = timeout(self.timeout, next).await else {
                // A large message is still arriving, and no answer to a ping could overtake it.
                if self.stream().get_ref().bytes_received != received_before {
                    pinged = false;
                    continue;
                }
                // A quiet stream and a dead peer look the same until one is asked to answer.
                if std::mem::replace(&mut pinged, true) {
                    return Err(Error::Timeout(self.timeout));
                }
                self.write(Some(Message::Ping(Bytes::new()))).await?;
                continue;
            };
            pinged = false;
            match message {
                Some(Ok(frame @ (Message::Binary(_) | Message::Text(_)))) => {
                    return Ok(Received::Frame(frame.into_data()));
                }
                Some(Ok(Message::Close(close))) => {
                    // Sends the answering close; the peer is free to have gone already.
                    let _ = self.write(None).await;
                    let reason = close.as_ref().map_or("", |close| &close.reason).to_owned();
                    return match close.map(|close| close.code) {
                        code @ (None | Some(CloseCode::Normal)) => {
                            Ok(Received::Closed { is_normal: code.is_some(), reason })
                        }
                        Some(code) => Err(closed(&format!("code {code}"), &reason)),
                    };
                }
                Some(Ok(_)) => {}
                Some(Err(tungstenite::Error::Capacity(_))) => {
                    return Err(Error::TooLarge(self.max_bytes));
                }
                Some(Err(error)) => return Err(Error::transport(error)),
                None => return Err(Error::transport("the connection was dropped")),
            }
        }
    }

    fn failure(&self, frame: &[u8], message: Option<String>) -> Failure {
        let (status, headers) = (StatusCode::SWITCHING_PROTOCOLS, HeaderMap::clone(&self.headers));
        Failure { status, headers, message, body: frame.to_vec() }
    }

    /// The error of a frame that cannot be read, from which the frame can be had.
    pub fn invalid_frame(&self, frame: &[u8], error: lexicon_types::Error) -> Error {
        Error::InvalidResponse(error.__attach(self.failure(frame, None)))
    }

    /// The error that an error frame stands for.
    pub fn refusal(&self, frame: &[u8], name: String, message: Option<String>) -> Error {
        Error::Undeclared(name, Box::new(self.failure(frame, message)))
    }

    /// A frame's payload, unread. An error frame is an error, and so is a frame whose end cannot be
    /// found, which the specification makes fatal.
    pub fn payload<'f>(&self, frame: &'f [u8]) -> Result<Raw<'f>, Error> {
        let is_cbor = !self.is_agreed && matches!(frame.first(), Some(0xA0..=0xBF));
        let subprotocol = if is_cbor { Subprotocol::V0Cbor } else { self.subprotocol };
        match framed(frame, subprotocol).map_err(|error| self.invalid_frame(frame, error))? {
            Framed::Error(name, message) => Err(self.refusal(frame, name, message)),
            Framed::Message(_, payload) | Framed::Other(payload) => Ok(payload),
        }
    }

    /// The message of a frame that is not an error, or `None` if its type is unknown.
    pub fn message<M: Subscription>(
        &self,
        frame: &[u8],
        options: ReadOptions,
    ) -> Option<Result<M::Message, Error>> {
        let decoded = match self.is_agreed {
            true => M::decode_frame_as(self.subprotocol, frame, options),
            false => M::decode_frame_with(frame, options),
        };
        match decoded {
            Ok(Frame::Message(message)) => Some(Ok(message)),
            Ok(_) => None,
            Err(error) => Some(Err(self.invalid_frame(frame, error))),
        }
    }
}

/// The error for a close that is not the end of the stream.
pub(super) fn closed(code: &str, reason: &str) -> Error {
    let colon = if reason.is_empty() { "" } else { ": " };
    Error::transport(format!("closed with {code}{colon}{}", Printable(reason)))
}
