//! The route of a subscription: upgrade to a WebSocket, and send a handler's messages as frames.

use std::fmt;
use std::pin::pin;

use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::extract::{self, FromRequestParts, State};
use axum::response::Response;
use futures_util::stream::{self, BoxStream};
use futures_util::{Sink, SinkExt, Stream, StreamExt, future};
use http::header::UPGRADE;
use http::{HeaderValue, StatusCode};
use lexicon_types::xrpc::{Frame, Subscription};
use lexicon_types::{Codec, Mode};

use super::error::rejected;
use super::{Error, Handler, outgoing, read_params, tolerate};

/// A client has nothing to say on a stream, so it is not given room to say much.
const MAX_INCOMING_BYTES: usize = 1 << 20;

/// How long a client has to answer the closing of its stream.
const CLOSING_TIME: std::time::Duration = std::time::Duration::from_secs(30);

/// A request for a stream that has passed its schema: the last argument of a handler.
#[non_exhaustive]
pub struct Subscribe<M: Subscription> {
    /// The query parameters.
    pub params: M::Params,
}

impl<M: Subscription> Subscribe<M> {
    /// A request, for calling a handler directly.
    pub fn new(params: M::Params) -> Self {
        Subscribe { params }
    }
}

impl<M: Subscription<Params: fmt::Debug>> fmt::Debug for Subscribe<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subscribe").field("params", &self.params).finish()
    }
}

/// What a subscription's handler returns.
#[must_use]
pub struct Messages<M: Subscription>(BoxStream<'static, Result<M::Message, Error>>);

impl<M: Subscription> Messages<M> {
    /// Sends each item as fast as the client reads. An error is sent as the last frame. The stream
    /// is dropped when the client leaves.
    pub fn new(stream: impl Stream<Item = Result<M::Message, Error>> + Send + 'static) -> Self {
        Messages(stream.boxed())
    }
}

impl<M: Subscription> fmt::Debug for Messages<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Messages").field(&M::NSID).finish()
    }
}

pub(super) async fn serve<M: Subscription, T, S, H>(
    handler: H,
    mode: Mode,
    State(state): State<S>,
    request: extract::Request,
) -> Result<Response, Error>
where
    H: Handler<Subscribe<M>, T, S, Output = Messages<M>>,
{
    let (mut parts, _) = request.into_parts();
    let upgrade = WebSocketUpgrade::from_request_parts(&mut parts, &()).await.map_err(|why| {
        Error::invalid_request(format!("{} needs a WebSocket: {}", M::NSID, why.body_text()))
            .status(StatusCode::UPGRADE_REQUIRED)
            .header(UPGRADE, HeaderValue::from_static("websocket"))
    })?;
    let found = match H::__extract(&mut parts, &state).await {
        Ok(found) => found,
        Err(rejection) => return Ok(rejected(rejection).await),
    };
    let opened = match read_params::<M>(&parts.uri, mode) {
        Ok(params) => handler.__call(found, Subscribe { params }).await,
        Err(error) => Err(error),
    };
    let messages = match opened {
        Ok(messages) => messages,
        // The specification sends a refusal as the first frame, and keeps HTTP for the statuses
        // that tell a client whether to try again.
        Err(error) if error.0.status == StatusCode::BAD_REQUEST => {
            Messages::new(stream::iter([Err(error)]))
        }
        Err(error) => return Err(error),
    };
    let upgrade = upgrade.max_message_size(MAX_INCOMING_BYTES).max_frame_size(MAX_INCOMING_BYTES);
    Ok(upgrade.on_upgrade(move |socket| run(socket, messages, mode)))
}

async fn run<M: Subscription>(socket: WebSocket, messages: Messages<M>, mode: Mode) {
    let (sink, mut incoming) = socket.split();
    // What the client sends is ignored, but reading it answers pings and notices a departure.
    let listening = pin!(async { while let Some(Ok(_)) = incoming.next().await {} });
    let sending = pin!(send(sink, messages, mode));
    if let future::Either::Left((Ok(()), listening)) = future::select(sending, listening).await {
        // To drop a socket with unread input resets it, which can lose the last frames.
        let _ = tokio::time::timeout(CLOSING_TIME, listening).await;
    }
}

async fn send<M: Subscription>(
    mut sink: impl Sink<Message, Error = axum::Error> + Unpin,
    Messages(mut messages): Messages<M>,
    mode: Mode,
) -> Result<(), axum::Error> {
    let mut code = close_code::NORMAL;
    while let Some(message) = messages.next().await {
        match message.and_then(|message| encode::<M>(message, mode)) {
            Ok(frame) => sink.send(Message::binary(frame)).await?,
            Err(Error(parts)) => {
                let frame = Frame::Error { error: parts.name, message: parts.message };
                let frame = M::encode_frame(&frame).map_err(axum::Error::new)?;
                sink.send(Message::binary(frame)).await?;
                code = close_code::POLICY;
                break;
            }
        }
    }
    sink.send(Message::Close(Some(CloseFrame { code, reason: "".into() }))).await
}

fn encode<M: Subscription>(message: M::Message, mode: Mode) -> Result<Vec<u8>, Error> {
    tolerate::<M>(mode, "message", || message.violations());
    M::encode_frame_with(&Frame::Message(message), outgoing(mode))
        .map_err(|error| Error::internal(format_args!("invalid message of {}: {error}", M::NSID)))
}
