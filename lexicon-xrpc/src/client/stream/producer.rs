//! Turning a reader that reconnects by itself into a `Stream`.

use futures_util::stream::{self, BoxStream, StreamExt};

use crate::client::Error;

/// What a [`Producer`] gives when it is asked for an item.
pub(super) enum Produced<T> {
    /// A value, or an error that costs one message. The stream goes on.
    Item(Result<T, Error>),
    /// An error that is the stream's last item.
    Failed(Error),
    /// The service has ended the stream on purpose.
    Ended,
}

/// A reader of a subscription, of a stream of records, or of Tap.
pub(super) trait Producer: Sized + Send + 'static {
    type Value: Send + 'static;

    /// Waits for the next item, and reconnects as often as that takes.
    fn produce(&mut self) -> impl Future<Output = Produced<Self::Value>> + Send;

    /// The stream keeps an unfinished `produce` between polls, so a caller who stops waiting for an
    /// item loses nothing.
    fn into_stream(self) -> BoxStream<'static, Result<Self::Value, Error>> {
        let items = stream::unfold(Some(self), |producer| async move {
            let mut producer = producer?;
            match producer.produce().await {
                Produced::Item(item) => Some((item, Some(producer))),
                Produced::Failed(error) => Some((Err(error), None)),
                Produced::Ended => None,
            }
        });
        items.fuse().boxed()
    }
}
