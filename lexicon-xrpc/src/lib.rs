//! XRPC over HTTP, for the method types that `lexicon-types` generates and derives.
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
//! All but `service-auth`, `spaces`, `atrium` and `zstd` are on by default. OAuth and signing are left to
//! other crates.

#![forbid(unsafe_code)]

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
