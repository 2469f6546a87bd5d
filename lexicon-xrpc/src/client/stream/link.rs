//! Keeping a connection to a stream open.

use tokio::time::Instant;

use super::backoff::is_proxy_refusal;
use super::socket::{Endpoint, Received, Socket, StreamKind, closed};
use crate::client::{Client, Error};

/// How many answers in a row may be a [proxy's refusal](is_proxy_refusal) before the stream ends.
const MOST_PROXY_REFUSALS: u32 = 10;

/// One connection at a time to an endpoint.
pub(super) struct Link {
    pub client: Client,
    pub endpoint: Endpoint,
    pub socket: Socket,
    opened: Instant,
    /// How many times the link has tried to reconnect since the stream last made progress.
    pub retried: u32,
}

impl Link {
    pub async fn open(client: &Client, endpoint: Endpoint) -> Result<Self, Error> {
        let socket = Socket::open(client, &endpoint).await?;
        Ok(Link { client: client.clone(), endpoint, socket, opened: Instant::now(), retried: 0 })
    }

    /// Calls `read` on the next frame. Gives `None` if the service has ended the stream on purpose.
    pub async fn receive<T>(
        &self,
        read: impl FnOnce(&Socket, &[u8]) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match self.socket.receive().await? {
            Received::Frame(frame) => read(&self.socket, &frame).map(Some),
            Received::Closed { is_normal: false, .. } => Err(closed("no code", "")),
            Received::Closed { reason, .. } => {
                // Jetstream 1 reports its faults with the normal code and a reason.
                let is_fault = self.endpoint.kind == StreamKind::Records && !reason.is_empty();
                if is_fault || self.client.backoff.reconnects_on_close {
                    return Err(closed("the normal code", &reason));
                }
                Ok(None)
            }
        }
    }

    /// Opens a new connection, or gives the error that ends the stream.
    pub async fn reopen(&mut self, mut error: Error) -> Result<(), Error> {
        let Link { client, endpoint, .. } = self;
        // A connection that lasted was a success, even if it carried nothing.
        if self.opened.elapsed() > client.backoff.longest.max(client.timeout) {
            self.retried = 0;
            self.opened = Instant::now();
        }
        let mut proxy_refusals = 0;
        while let Some(wait) = client.backoff.wait(endpoint.kind, self.retried, &error) {
            tracing::warn!(path = endpoint.path, %error, ?wait, "reconnecting to a stream");
            tokio::time::sleep(wait).await;
            self.retried = self.retried.saturating_add(1);
            match Socket::open(client, endpoint).await {
                Ok(socket) => {
                    self.socket = socket;
                    self.opened = Instant::now();
                    return Ok(());
                }
                Err(next) => error = next,
            }
            proxy_refusals = if is_proxy_refusal(&error) { proxy_refusals + 1 } else { 0 };
            if proxy_refusals == MOST_PROXY_REFUSALS {
                break;
            }
        }
        Err(error)
    }
}
