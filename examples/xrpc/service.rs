//! Serves the `com.example` app on loopback, calls it, and prints the exchange.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::State;
use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::server::{Error, Messages, Request, RouterExt, Subscribe};

lexicon!("../../lexicons", include = ["com.example.*"]);

use com::example::add_review::{self, AddReview};
use com::example::list_reviews::{self, ListReviews};
use com::example::review::Review;
use com::example::subscribe_reviews::{self, Added, SubscribeReviews};

type Reviews = Arc<Mutex<Vec<Review>>>;

async fn add(
    State(all): State<Reviews>,
    request: Request<AddReview>,
) -> Result<add_review::Output, Error> {
    let (review, mut all) = (request.input.review, all.lock().map_err(Error::internal)?);
    if all.iter().any(|other| other.subject == review.subject) {
        return Err(add_review::Error::AlreadyReviewed.into());
    }
    let cid = review.cid().map_err(Error::internal)?;
    all.push(review);
    Ok(add_review::Output::new(cid))
}

async fn list(
    State(all): State<Reviews>,
    request: Request<ListReviews>,
) -> Result<list_reviews::Output, Error> {
    let (all, limit) = (all.lock().map_err(Error::internal)?, request.params.limit_or_default());
    Ok(list_reviews::Output::new(all.iter().take(limit as usize).cloned().collect()))
}

async fn replay(
    State(all): State<Reviews>,
    _: Subscribe<SubscribeReviews>,
) -> Result<Messages<SubscribeReviews>, Error> {
    let reviews = all.lock().map_err(Error::internal)?.clone();
    let added = (1..).zip(reviews).map(|(seq, review)| Ok(Added::new(seq, review).into()));
    Ok(Messages::new(futures_util::stream::iter(added)))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let routes = Router::new().xrpc(add).xrpc(list).xrpc_stream(replay).xrpc_fallback();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let client = Client::new(&format!("http://{}", listener.local_addr()?))?;
    tokio::spawn(axum::serve(listener, routes.with_state(Reviews::default())).into_future());

    let book = StrongRef::new(
        at_uri!("at://example.com/com.example.book/1"),
        CidLink::of_raw("a book").into(),
    );
    for stars in [5, 4, 6] {
        let input =
            add_review::Input::new(Review::new("Gripping.", stars, book.clone(), Datetime::now()));
        println!("> {} with {stars} stars", AddReview::NSID);
        match client.call::<AddReview>(&add_review::Params::new(), input).await {
            Ok(output) => println!("< {}", output.to_json()?),
            Err(error) => println!("< {error}"),
        }
    }

    println!("> {}", ListReviews::NSID);
    println!(
        "< {}",
        client.call::<ListReviews>(&list_reviews::Params::new(), ()).await?.to_json()?
    );

    println!("> {}", SubscribeReviews::NSID);
    let mut events =
        client.subscribe::<SubscribeReviews>(&subscribe_reviews::Params::new()).await?;
    while let Some(message) = events.next().await {
        println!("< {}", message?.to_json()?);
    }
    Ok(())
}
