//! A subscription's items, across as many connections as it takes.

use std::iter::Peekable;

use futures_util::stream::{self, BoxStream, StreamExt};
use lexicon_types::Data;

use super::link::Link;
use super::progress::{Position, Shared};
use super::socket::Socket;
use crate::client::Error;
use crate::client::pages::with_param;

/// What a frame holds. Its items may be errors, after which the stream goes on.
pub(super) struct Contents<T> {
    pub position: Option<Position>,
    pub items: Vec<Result<T, Error>>,
    /// Whether it says that the cursor was too old to resume from.
    pub is_outdated: bool,
}

struct Follower<T, F> {
    link: Link,
    progress: Shared,
    read: F,
    /// What is left of the last frame, and the cursor to take when nothing is.
    items: Peekable<std::vec::IntoIter<Result<T, Error>>>,
    cursor: Option<Data>,
}

/// The items that `read` finds in each frame. An error from `read` ends the connection.
pub(super) fn follow<T, F>(
    link: Link,
    progress: Shared,
    read: F,
) -> BoxStream<'static, Result<T, Error>>
where
    T: Send + 'static,
    F: Fn(&Socket, &[u8]) -> Result<Contents<T>, Error> + Send + Sync + 'static,
{
    let follower =
        Follower { link, progress, read, items: Vec::new().into_iter().peekable(), cursor: None };
    let items = stream::unfold(Some(follower), |follower| async move {
        let mut follower = follower?;
        match follower.next().await {
            Ok(item) => Some((item?, Some(follower))),
            Err(error) => Some((Err(error), None)),
        }
    });
    items.fuse().boxed()
}

impl<T, F: Fn(&Socket, &[u8]) -> Result<Contents<T>, Error>> Follower<T, F> {
    /// The outer error ends the stream; the inner one is about a single message.
    async fn next(&mut self) -> Result<Option<Result<T, Error>>, Error> {
        loop {
            let item = self.items.next();
            if let Some(cursor) = self.cursor.take_if(|_| self.items.peek().is_none()) {
                self.progress.lock().cursor = Some(cursor);
                self.link.retried = 0;
            }
            if item.is_some() {
                return Ok(item);
            }
            let (read, progress, path) = (&self.read, &self.progress, self.link.endpoint.path);
            let received = self
                .link
                .receive(|socket, frame| sift(read(socket, frame)?, frame, progress, path));
            match received.await {
                Ok(Some((items, cursor))) => {
                    (self.items, self.cursor) = (items.into_iter().peekable(), cursor)
                }
                Ok(None) => return Ok(None),
                Err(error) => self.resume(error).await?,
            }
        }
    }

    async fn resume(&mut self, error: Error) -> Result<(), Error> {
        let (param, cursor) = {
            let progress = self.progress.lock();
            (progress.param.clone(), progress.cursor.clone())
        };
        if let Some(cursor) = &cursor {
            let query = with_param(&self.link.endpoint.query, &param, cursor.clone());
            self.link.endpoint.query = query.map_err(Error::InvalidRequest)?;
        }
        self.link.reopen(error).await?;
        let mut progress = self.progress.lock();
        progress.is_resuming = true;
        if cursor.is_none() {
            progress.note_gap(self.link.endpoint.path, "it has reconnected with no cursor");
        }
        Ok(())
    }
}

type Sifted<T> = (Vec<Result<T, Error>>, Option<Data>);

/// The items that are new, and the cursor after them.
fn sift<T>(
    contents: Contents<T>,
    frame: &[u8],
    progress: &Shared,
    path: &str,
) -> Result<Sifted<T>, Error> {
    let (Contents { position, items, is_outdated }, mut progress) = (contents, progress.lock());
    if is_outdated {
        progress.note_gap(path, "its cursor is older than what the service keeps");
    }
    match position.map(|position| progress.admit(position, frame)) {
        Some(Ok(None)) => Ok((Vec::new(), None)),
        Some(Ok(cursor)) => Ok((items, cursor)),
        // Only a message that can be read is trusted to say that the order is broken.
        Some(Err(error)) if items.iter().any(Result::is_ok) => Err(error),
        Some(Err(_)) | None => Ok((items, None)),
    }
}
