//! XRPC over HTTP, for the method types that `lexicon-types` generates and derives.
//!
//! | Feature | Module | Gives |
//! |---|---|---|
//! | `client` | `client` | Typed calls and pagination, on reqwest |
//! | `server` | `server` | Typed handlers on an axum `Router` |
//! | `subscribe` | `client`, `server` | Event streams: a client that resumes and, with `server`, a route |
//! | `resolve` | `resolve` | Published schemas, fetched by NSID |
//!
//! All four are on by default. Logins, OAuth and repositories are left to other crates.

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
#[cfg(feature = "client")]
pub use reqwest;

pub use crate::response::Response;
