//! From any name in a schema to a legal, distinct Rust identifier. `docs/types.md` states the rule.

mod case;
mod scope;

pub use case::{Case, camel, ident, pascal, snake};
pub use scope::{Claim, Scope};
