//! The route of a subscription: upgrade to a WebSocket, and send a handler's messages as frames.

use std::fmt;
use std::pin::pin;

use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::extract::{self, FromRequestParts, State};
use axum::response::Response;
use futures_util::stream::{self, BoxStream};
use futures_util::{Sink, SinkExt, Stream, StreamExt, future};
use http::header::{SEC_WEBSOCKET_PROTOCOL, UPGRADE};
use http::{HeaderMap, HeaderValue, StatusCode};
use lexicon_types::xrpc::{Direction, Frame, Subprotocol, Subscription};
use lexicon_types::{Codec, Mode};
use tokio::time::timeout;

use super::error::rejected;
use super::incoming::{Framing, Incoming, Listener};
use super::{Error, Handler, MethodId, log_tolerated, outgoing, read_params};

/// The largest frame that a client may send.
const MAX_INCOMING_BYTES: usize = 1 << 20;

/// How long one side of a stream has to finish, once the other has.
const CLOSING_TIME: std::time::Duration = std::time::Duration::from_secs(30);

/// A request for a stream that has passed its schema: the last argument of a handler.
///
/// Needs the feature `subscribe`.
#[non_exhaustive]
pub struct Subscribe<M: Subscription> {
    /// The query parameters.
    pub params: M::Params,
    /// What the client sends, if the stream's direction lets it.
    pub incoming: Incoming<M>,
}

impl<M: Subscription> Subscribe<M> {
    /// A request, for calling a handler directly.
    pub fn new(params: M::Params) -> Self {
        Subscribe { params, incoming: Incoming::new(stream::empty()) }
    }
}

impl<M: Subscription<Params: fmt::Debug>> fmt::Debug for Subscribe<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subscribe").field("params", &self.params).finish_non_exhaustive()
    }
}

/// What a subscription's handler returns.
///
/// Needs the feature `subscribe`.
#[must_use]
pub struct Messages<M: Subscription>(BoxStream<'static, Result<M::Message, Error>>);

impl<M: Subscription> Messages<M> {
    /// Sends each item as fast as the client reads. An error is sent as the last frame. The stream
    /// is dropped when the client leaves.
    pub fn new(stream: impl Stream<Item = Result<M::Message, Error>> + Send + 'static) -> Self {
        Messages(stream.boxed())
    }

    /// Sends no message, and keeps the stream open until `work` is done. This suits a stream on
    /// which only the client sends, where `work` reads the [`Incoming`] messages.
    pub fn until(work: impl Future<Output = Result<(), Error>> + Send + 'static) -> Self {
        Messages::new(stream::once(work).filter_map(|done| future::ready(done.err().map(Err))))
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
    parts.extensions.insert(MethodId(M::METHOD_ID));
    let upgrade = WebSocketUpgrade::from_request_parts(&mut parts, &()).await.map_err(|why| {
        Error::invalid_request(format!("{} needs a WebSocket: {}", M::NSID, why.body_text()))
            .status(StatusCode::UPGRADE_REQUIRED)
            .header(UPGRADE, HeaderValue::from_static("websocket"))
    })?;
    let found = match H::__extract(&mut parts, &state).await {
        Ok(found) => found,
        Err(rejection) => return Ok(rejected(rejection).await),
    };
    let (listener, incoming) = Listener::new();
    let opened = match read_params::<M>(&parts.uri, mode) {
        Ok(params) => handler.__call(found, Subscribe { params, incoming }).await,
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
    let asked = asked_for(&parts.headers);
    let framing = Framing { subprotocol: asked.unwrap_or(M::SUBPROTOCOL), mode };
    let upgrade = upgrade.protocols(asked.map(Subprotocol::name));
    Ok(upgrade.on_upgrade(move |socket| run(socket, listener, messages, framing)))
}

/// The first of the client's offers that is known.
fn asked_for(headers: &HeaderMap) -> Option<Subprotocol> {
    let lists =
        headers.get_all(SEC_WEBSOCKET_PROTOCOL).into_iter().filter_map(|list| list.to_str().ok());
    lists.flat_map(|list| list.split(',')).find_map(|name| Subprotocol::from_name(name.trim()))
}

/// Sends and listens at once. When one of the two ends, the other has a limited time to finish.
async fn run<M: Subscription>(
    socket: WebSocket,
    listener: Listener<M>,
    messages: Messages<M>,
    framing: Framing,
) {
    let (sink, frames) = socket.split();
    let sending = pin!(send(sink, messages, framing));
    let listening = pin!(listener.run(frames, framing));
    match future::select(sending, listening).await {
        // To drop a socket with unread input resets it, which can lose the last frames.
        future::Either::Left((Ok(()), listening)) => drop(timeout(CLOSING_TIME, listening).await),
        // The handler may still be at work on the client's last message.
        future::Either::Right(((), sending)) if M::DIRECTION != Direction::ToClient => {
            drop(timeout(CLOSING_TIME, sending).await);
        }
        _ => {}
    }
}

async fn send<M: Subscription>(
    mut sink: impl Sink<Message, Error = axum::Error> + Unpin,
    Messages(mut messages): Messages<M>,
    framing: Framing,
) -> Result<(), axum::Error> {
    let mut code = close_code::NORMAL;
    while let Some(message) = messages.next().await {
        match message.and_then(|message| encode::<M>(message, framing)) {
            Ok(frame) => sink.send(frame).await?,
            Err(Error(parts)) => {
                // Dropping the handler's stream drops its `Incoming`. The listener then stops
                // waiting for the handler, and reads the client's answer to the close.
                drop(messages);
                let frame = Frame::Error { error: parts.name, message: parts.message };
                sink.send(write::<M>(&frame, framing).map_err(axum::Error::new)?).await?;
                code = close_code::POLICY;
                break;
            }
        }
    }
    sink.send(Message::Close(Some(CloseFrame { code, reason: "".into() }))).await
}

fn encode<M: Subscription>(message: M::Message, framing: Framing) -> Result<Message, Error> {
    if M::DIRECTION == Direction::ToServer {
        return Err(Error::internal(format_args!("only the client sends on {}", M::NSID)));
    }
    log_tolerated::<M>(framing.mode, "message", || message.violations());
    write::<M>(&Frame::Message(message), framing)
        .map_err(|error| Error::internal(format_args!("invalid message of {}: {error}", M::NSID)))
}

fn write<M: Subscription>(
    frame: &Frame<M::Message>,
    framing: Framing,
) -> lexicon_types::Result<Message> {
    let bytes = M::encode_frame_as(framing.subprotocol, frame, outgoing(framing.mode))?;
    Ok(match framing.subprotocol {
        Subprotocol::V1Json => String::from_utf8(bytes)
            .map_or_else(|not| Message::binary(not.into_bytes()), Message::text),
        _ => Message::binary(bytes),
    })
}
