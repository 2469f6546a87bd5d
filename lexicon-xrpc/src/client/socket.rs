//! One WebSocket connection. It is opened through the HTTP client, so that a stream has the same
//! TLS, proxy and headers as a call.

use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use http::header::{
    CONNECTION, SEC_WEBSOCKET_ACCEPT, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_VERSION, UPGRADE,
};
use http::{HeaderMap, StatusCode};
use lexicon_types::xrpc::{ErrorName, Frame, Subscription};
use lexicon_types::{ErrorKind, ReadOptions};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::{client::generate_key, derive_accept_key};
use tokio_tungstenite::tungstenite::protocol::frame::coding::CloseCode;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{self, Bytes, Message};

use super::{Client, Error, Failure};

pub(super) struct Socket {
    stream: WebSocketStream<reqwest::Upgraded>,
    /// Those of the handshake's response.
    headers: HeaderMap,
    patience: Duration,
    max_bytes: usize,
}

impl Socket {
    pub async fn open<E: ErrorName>(
        client: &Client,
        path: &str,
        query: &str,
    ) -> Result<Self, Error<E>> {
        let key = generate_key();
        let request = (client.request(http::Method::GET, path, query))
            .version(http::Version::HTTP_11)
            .header(CONNECTION, "upgrade")
            .header(UPGRADE, "websocket")
            .header(SEC_WEBSOCKET_VERSION, "13")
            .header(SEC_WEBSOCKET_KEY, &key);
        let handshake = async {
            let response = request.send().await.map_err(Error::transport)?;
            if response.status() != StatusCode::SWITCHING_PROTOCOLS {
                return Err(client.failure(response).await);
            }
            let headers = response.headers().clone();
            let expected = derive_accept_key(key.as_bytes());
            if headers.get(SEC_WEBSOCKET_ACCEPT).is_none_or(|accept| *accept != *expected) {
                return Err(Error::transport("the handshake has a wrong `Sec-WebSocket-Accept`"));
            }
            let io = response.upgrade().await.map_err(Error::transport)?;
            let limit = Some(client.max_bytes);
            let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
            let stream = WebSocketStream::from_raw_socket(io, Role::Client, Some(config)).await;
            Ok(Socket { stream, headers, patience: client.timeout, max_bytes: client.max_bytes })
        };
        client.in_time(handshake).await
    }

    pub async fn send<E>(&mut self, frame: Vec<u8>) -> Result<(), Error<E>> {
        self.write(Message::binary(frame)).await
    }

    pub async fn close<E>(&mut self) -> Result<(), Error<E>> {
        self.write(Message::Close(None)).await
    }

    async fn write<E>(&mut self, message: Message) -> Result<(), Error<E>> {
        let sent = tokio::time::timeout(self.patience, self.stream.send(message)).await;
        sent.map_err(|_| Error::Timeout(self.patience))?.map_err(Error::transport)
    }

    /// A frame's message, or `None` if its type is unknown. The outer error ends the stream; the
    /// inner one is about this message alone.
    pub fn decode<M: Subscription>(
        &self,
        frame: &[u8],
        options: ReadOptions,
    ) -> Result<Option<lexicon_types::Result<M::Message>>, Error<M::Error>> {
        match M::decode_frame_with(frame, options) {
            Ok(Frame::Message(message)) => Ok(Some(Ok(message))),
            Ok(Frame::Error { error, message }) => {
                let status = StatusCode::SWITCHING_PROTOCOLS;
                let (headers, body) = (self.headers.clone(), frame.to_vec());
                Err(Error::named(error, Failure { status, headers, message, body }))
            }
            Ok(_) => Ok(None),
            Err(error) if is_framing(&error) => Err(Error::InvalidResponse(error)),
            Err(error) => Ok(Some(Err(error))),
        }
    }

    /// The next frame, or `None` if the service has ended the stream on purpose.
    pub async fn receive<E>(&mut self) -> Result<Option<Bytes>, Error<E>> {
        let mut pinged = false;
        loop {
            let Ok(message) = tokio::time::timeout(self.patience, self.stream.next()).await else {
                // A quiet stream and a dead peer look the same until one is asked to answer.
                if std::mem::replace(&mut pinged, true) {
                    return Err(Error::Timeout(self.patience));
                }
                self.stream.send(Message::Ping(Bytes::new())).await.map_err(Error::transport)?;
                continue;
            };
            pinged = false;
            match message {
                // Text is not DAG-CBOR, so it goes on to be refused as a broken frame.
                Some(Ok(frame @ (Message::Binary(_) | Message::Text(_)))) => {
                    return Ok(Some(frame.into_data()));
                }
                Some(Ok(Message::Close(reason))) => {
                    // Sends the answering close; the peer is free to have gone already.
                    let _ = tokio::time::timeout(self.patience, self.stream.flush()).await;
                    return match reason.map(|reason| reason.code) {
                        None | Some(CloseCode::Normal) => Ok(None),
                        Some(code) => Err(Error::transport(format!("closed with code {code}"))),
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
}

/// Whether the fault is in the frame itself, which the specification makes fatal, and not in a
/// field of its message.
fn is_framing(error: &lexicon_types::Error) -> bool {
    use ErrorKind::{DuplicateKey, Encoding, Syntax, TooDeep};
    error.path().segments().len() == 0
        || matches!(error.kind(), Syntax | Encoding | DuplicateKey | TooDeep)
}
