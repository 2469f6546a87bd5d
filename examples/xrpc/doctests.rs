//! Compiles and runs the Rust examples in the manual's page on XRPC.

#[cfg(doctest)]
#[doc = include_str!("../../docs/xrpc.md")]
mod xrpc {}
