//! What the server and the client say through `tracing`.

use std::sync::mpsc::{Sender, channel};

use axum::Router;
use lexicon_types::Mode;
use lexicon_xrpc::server::{Request, RouterExt};
use tracing::{Event, Metadata, Subscriber, span};

use crate::com::example::list_reviews::{ListReviews, Output, Params};
use crate::replies::{page_with_a_bad_review, replying};
use crate::{review, serve};

/// Sends each of this crate's events as a line.
struct Lines(Sender<String>);

impl Subscriber for Lines {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with("lexicon_xrpc")
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = event.metadata().level().to_string();
        event.record(&mut |field: &tracing::field::Field, value: &dyn std::fmt::Debug| {
            line += &format!(" {field}={value:?}");
        });
        let _ = self.0.send(line);
    }

    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }

    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}
    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}
    fn enter(&self, _: &span::Id) {}
    fn exit(&self, _: &span::Id) {}
}

#[tokio::test]
async fn a_broken_limit_and_a_held_fault_are_logged() {
    // A subscriber for one thread can miss an event that another test reaches first.
    let (sender, lines) = channel();
    tracing::subscriber::set_global_default(Lines(sender)).unwrap();
    for (mode, level) in [(Mode::Lenient, "WARN"), (Mode::Checked, "ERROR")] {
        let handler = async |_: Request<ListReviews>| Ok(Output::new(vec![review(77)]));
        let (_, client) = serve(Router::new().xrpc_with(mode, handler)).await;
        assert_eq!(
            client.call::<ListReviews>(&Params::new(), ()).await.is_ok(),
            mode == Mode::Lenient
        );
        let is_it = |line: String| {
            line.starts_with(level) && line.contains("stars: expected at most 5, found 77")
        };
        assert!(lines.try_iter().any(is_it), "{mode:?}");
    }
    let client = replying(page_with_a_bad_review("[0.25]")).await;
    assert!(client.call::<ListReviews>(&Params::new(), ()).await.is_ok());
    let is_it = |line: String| {
        line.starts_with("WARN") && line.contains("/cursor: expected a string, found an array")
    };
    assert!(lines.try_iter().any(is_it));
}
