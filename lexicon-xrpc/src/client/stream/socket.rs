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

/// Where a stream is, and how to open it.
pub(super) struct Endpoint {
    pub path: &'static str,
    pub query: String,
    /// The subprotocol that the stream has unless the handshake agrees on another.
    pub default_subprotocol: Subprotocol,
    /// The subprotocol to ask for.
    pub offer: Option<Subprotocol>,
    pub kind: StreamKind,
    /// A message to send as soon as each connection is open.
    pub greeting: Option<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StreamKind {
    /// Any subscription. Its errors are for the caller to judge, so all but a few end it.
    Subscription,
    /// Jetstream, Tap or the firehose. These reconnect after all but a few errors.
    Records,
}

impl Endpoint {
    pub fn of<M: Subscription>(client: &Client, query: String) -> Self {
        // Version 0 is not asked for, since a server that predates subprotocols may refuse a
        // handshake that names one.
        let own = if M::SUBPROTOCOL == Subprotocol::V0Cbor { None } else { Some(M::SUBPROTOCOL) };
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

/// An open WebSocket. Clones share the connection, so that one can write while another waits to
/// read.
#[derive(Clone)]
pub(super) struct Socket {
    stream: Arc<Mutex<WebSocketStream<Connection>>>,
    /// The headers of the handshake's response.
    headers: Arc<HeaderMap>,
    pub subprotocol: Subprotocol,
    /// Whether the service named `subprotocol` in the handshake. A service that predates
    /// subprotocols sends version 0, whatever its schema says.
    is_agreed: bool,
    timeout: Duration,
    /// The limit on a message. On a stream of records, a longer message still arrives, with its
    /// middle cut out.
    pub max_bytes: usize,
}

pub(super) enum Received {
    Frame(Bytes),
    /// The peer has closed the stream, with the normal code or with none. With no code, the peer
    /// has not told whether the stream is over.
    Closed {
        is_normal: bool,
        reason: String,
    },
}

impl Socket {
    pub async fn open(client: &Client, endpoint: &Endpoint) -> Result<Self, Error> {
        let socket = client.in_time(Socket::handshake(client, endpoint)).await?;
        if let Some(greeting) = &endpoint.greeting {
            socket.send(greeting.clone()).await?;
        }
        Ok(socket)
    }

    async fn handshake(client: &Client, endpoint: &Endpoint) -> Result<Self, Error> {
        let key = generate_key();
        let mut request = Outgoing::get(endpoint.path, &endpoint.query);
        request.is_stream = true;
        request.headers.insert(CONNECTION, HeaderValue::from_static("upgrade"));
        request.headers.insert(UPGRADE, HeaderValue::from_static("websocket"));
        request.headers.insert(SEC_WEBSOCKET_VERSION, HeaderValue::from_static("13"));
        if let Some(offer) = endpoint.offer {
            request.headers.insert(SEC_WEBSOCKET_PROTOCOL, HeaderValue::from_static(offer.name()));
        }
        request.headers.insert(SEC_WEBSOCKET_KEY, key.parse().map_err(Error::permanent)?);

        let response = client.authorized(&request).await?;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(client.failure(response).await.explained("it did not open a WebSocket"));
        }
        let headers = Arc::new(response.headers().clone());
        let expected = derive_accept_key(key.as_bytes());
        if headers.get(SEC_WEBSOCKET_ACCEPT).is_none_or(|accept| *accept != *expected) {
            return Err(Error::transport("the handshake has a wrong `Sec-WebSocket-Accept`"));
        }
        let agreed = headers.get(SEC_WEBSOCKET_PROTOCOL).and_then(|name| name.to_str().ok());
        let agreed = agreed.and_then(Subprotocol::from_name);

        let cut_at = match endpoint.kind {
            StreamKind::Subscription => None,
            StreamKind::Records => Some(client.max_event_bytes),
        };
        let max_bytes = cut_at.unwrap_or(client.max_bytes);
        let largest = cut_at.map_or(max_bytes, |limit| limit.saturating_add(TAIL));
        let config = WebSocketConfig::default().max_message_size(Some(largest));
        let config = config.max_frame_size(Some(largest));
        let io = Connection::new(response.upgrade().await.map_err(Error::transport)?, cut_at);
        let stream = WebSocketStream::from_raw_socket(io, Role::Client, Some(config)).await;
        Ok(Socket {
            stream: Arc::new(stream.into()),
            headers,
            subprotocol: agreed.unwrap_or(endpoint.default_subprotocol),
            is_agreed: agreed.is_some(),
            timeout: client.timeout,
            max_bytes,
        })
    }

    /// Locks the stream. The lock is kept for one poll at a time, and never across an `await`.
    fn stream(&self) -> MutexGuard<'_, WebSocketStream<Connection>> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn send(&self, frame: Vec<u8>) -> Result<(), Error> {
        let message = match self.subprotocol {
            Subprotocol::V1Json => {
                Message::text(String::from_utf8(frame).map_err(Error::permanent)?)
            }
            _ => Message::binary(frame),
        };
        self.write(Some(message)).await
    }

    pub async fn close(&self) -> Result<(), Error> {
        self.write(Some(Message::Close(None))).await
    }

    /// Sends `message`, if there is one, and flushes all that is waiting to be sent.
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

    /// Waits for the next frame. A connection that is silent is pinged, and fails if it stays
    /// silent.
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
                if pinged {
                    return Err(Error::Timeout(self.timeout));
                }
                pinged = true;
                self.write(Some(Message::Ping(Bytes::new()))).await?;
                continue;
            };
            pinged = false;
            match message {
                Some(Ok(frame @ (Message::Binary(_) | Message::Text(_)))) => {
                    return Ok(Received::Frame(frame.into_data()));
                }
                Some(Ok(Message::Close(close))) => {
                    // This flushes the answering close. A failure is ignored, since the peer may
                    // have gone already.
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
        Failure {
            status: StatusCode::SWITCHING_PROTOCOLS,
            headers: HeaderMap::clone(&self.headers),
            message,
            body: frame.to_vec(),
        }
    }

    /// The error for a frame that cannot be read. [`Error::failure`] gives the frame from it.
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
        // These bytes start a CBOR map, such as the header of version 0.
        let is_cbor = !self.is_agreed && matches!(frame.first(), Some(0xA0..=0xBF));
        let subprotocol = if is_cbor { Subprotocol::V0Cbor } else { self.subprotocol };
        match framed(frame, subprotocol).map_err(|error| self.invalid_frame(frame, error))? {
            Framed::Error(name, message) => Err(self.refusal(frame, name, message)),
            Framed::Message(_, payload) | Framed::Other(payload) => Ok(payload),
        }
    }

    /// Decodes the message in a frame. Gives `None` for an error frame, or a message of an unknown
    /// type.
    pub fn message<M: Subscription>(
        &self,
        frame: &[u8],
        options: ReadOptions,
    ) -> Option<Result<M::Message, Error>> {
        let decoded = if self.is_agreed {
            M::decode_frame_as(self.subprotocol, frame, options)
        } else {
            M::decode_frame_with(frame, options)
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
