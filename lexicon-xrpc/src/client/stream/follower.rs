//! A subscription's messages, across as many connections as it takes.

use std::marker::PhantomData;

use lexicon_types::ReadOptions;
use lexicon_types::xrpc::Subscription;

use super::contents::{self, FrameContents};
use super::link::Link;
use super::producer::{Produced, Producer};
use super::progress::SharedProgress;
use super::socket::Socket;
use crate::client::Error;
use crate::client::pages::with_param;

/// Reads a subscription, passes over repeated messages, and reconnects from the last position.
pub(super) struct Follower<M> {
    link: Link,
    progress: SharedProgress,
    options: ReadOptions,
    method: PhantomData<fn() -> M>,
}

impl<M: Subscription> Follower<M> {
    pub fn new(link: Link, progress: SharedProgress) -> Self {
        let options = link.client.stream_options();
        Follower { link, progress, options, method: PhantomData }
    }

    /// Moves the cursor past a frame, and removes its item if the caller has had it before.
    fn admit(
        progress: &SharedProgress,
        contents: &mut FrameContents<M::Message>,
        frame: &[u8],
    ) -> Result<(), Error> {
        let mut progress = progress.lock();
        if contents.is_outdated {
            progress.note_gap(M::PATH, "its cursor is older than what the service keeps");
        }
        let Some(position) = contents.position.clone() else { return Ok(()) };
        match progress.admit(position, frame) {
            Ok(Some(cursor)) => progress.cursor = Some(cursor),
            Ok(None) => {
                contents.item = None;
                contents.position = None;
            }
            // Only a message that can be read is trusted to say that the order is broken.
            Err(out_of_order) if matches!(contents.item, Some(Ok(_))) => return Err(out_of_order),
            Err(_) => contents.position = None,
        }
        Ok(())
    }

    /// Reconnects after `error`, or gives the error that ends the stream.
    async fn resume(&mut self, error: Error) -> Result<(), Error> {
        let cursor = self.progress.lock().cursor.clone();
        if let Some(cursor) = &cursor {
            let param = self.progress.lock().param.clone();
            let query = with_param(&self.link.endpoint.query, &param, cursor.clone());
            self.link.endpoint.query = query.map_err(Error::InvalidRequest)?;
        }
        self.link.reopen(error).await?;
        let mut progress = self.progress.lock();
        progress.is_resuming = true;
        if cursor.is_none() {
            progress.note_gap(M::PATH, "it has reconnected with no cursor");
        }
        Ok(())
    }
}

impl<M: Subscription> Producer for Follower<M> {
    type Value = M::Message;

    async fn produce(&mut self) -> Produced<M::Message> {
        loop {
            let progress = &self.progress;
            let options = self.options;
            let read = |socket: &Socket, frame: &[u8]| {
                let mut contents = contents::read::<M>(socket, frame, progress, options)?;
                Self::admit(progress, &mut contents, frame)?;
                Ok(contents)
            };
            match self.link.receive(read).await {
                Ok(Some(contents)) => {
                    // A frame keeps its position only if it has moved the cursor.
                    if contents.position.is_some() {
                        self.link.retried = 0;
                    }
                    if let Some(item) = contents.item {
                        return Produced::Item(item);
                    }
                }
                Ok(None) => return Produced::Ended,
                Err(error) => {
                    if let Err(refusal) = self.resume(error).await {
                        return Produced::Failed(refusal);
                    }
                }
            }
        }
    }
}
