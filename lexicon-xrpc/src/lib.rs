//! Call and serve AT Protocol methods, with the types that `lexicon-types` generates and derives.
//!
//! One method type serves both sides. Each side validates what it sends, and the server validates
//! what it receives:
//!
//! ```
//! use lexicon_types::prelude::*;
//! use lexicon_xrpc::client::Client;
//! use lexicon_xrpc::server::{Error, Request, RouterExt};
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.greet", query, params = Person, output = Greeting)]
//! struct Greet;
//!
//! #[derive(Lexicon)]
//! struct Person {
//!     #[lexicon(max_length = 20)]
//!     name: String,
//! }
//!
//! #[derive(Lexicon)]
//! struct Greeting {
//!     text: String,
//! }
//!
//! async fn greet(request: Request<Greet>) -> Result<Greeting, Error> {
//!     Ok(Greeting { text: format!("Hello, {}", request.params.name) })
//! }
//!
//! #[tokio::main(flavor = "current_thread")]
//! async fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let routes = axum::Router::new().xrpc(greet);
//!     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
//!     let origin = format!("http://{}", listener.local_addr()?);
//!     tokio::spawn(axum::serve(listener, routes).into_future());
//!
//!     let client = Client::new(&origin)?;
//!     let greeting = client.query::<Greet>(&Person { name: "world".into() }).await?;
//!     assert_eq!(greeting.text, "Hello, world");
//!     Ok(())
//! }
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Call a service, or log in | [`client::Client`] |
//! | Read and write an account's records | [`client::Repo`] |
//! | Follow the network's records | [`client::Client::jetstream`] |
//! | Serve methods | [`server::RouterExt`] |
//! | Resolve a handle, a DID or a published schema | [`resolve::Resolver`] |
//!
//! # Features
//!
//! | Feature | Module | Gives |
//! |---|---|---|
//! | `client` | `client` | Typed calls, pages, logins and records, on reqwest |
//! | `server` | `server` | Typed handlers on an axum `Router` |
//! | `subscribe` | `client`, `server` | Event streams: a client that resumes and, with `server`, a route |
//! | `events` | `client` | Typed records from Jetstream, Tap, the firehose or a whole repository |
//! | `resolve` | `resolve` | Published schemas by NSID, handles, DID documents, and records from any PDS |
//! | `service-auth` | `server` | The verified caller of a method, from its service token |
//! | `spaces` | `client` | An account's own records in a space |
//! | `atrium` | `client` | A client over one of atrium's sessions, such as OAuth |
//! | `zstd` | `client` | Compressed Jetstream |
//!
//! All but `service-auth`, `spaces`, `atrium` and `zstd` are on by default. OAuth and signing are
//! left to other crates.

#![forbid(unsafe_code)]
// On docs.rs, this labels each item with the features that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "client")]
pub mod client;
#[cfg(feature = "resolve")]
pub mod resolve;
mod response;
#[cfg(feature = "server")]
pub mod server;

#[cfg(feature = "server")]
pub use axum;
pub use http;
#[cfg(feature = "events")]
pub use lexicon_events as events;
#[cfg(feature = "client")]
pub use reqwest;

pub use crate::response::Response;
