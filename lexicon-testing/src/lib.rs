//! Test data for AT Protocol Lexicon schemas, and a test that a type conforms to its schema.
//!
//! ```
//! use lexicon_types::{Catalog, prelude::*};
//!
//! #[derive(Debug, PartialEq, Lexicon)]
//! #[lexicon(id = "com.example.score", record, key = "tid")]
//! struct Score {
//!     #[lexicon(minimum = 1, maximum = 5)]
//!     stars: u8,
//! }
//!
//! let score: Score = lexicon_testing::sample(7);
//! assert!((1..=5).contains(&score.stars));
//! assert_eq!(score, lexicon_testing::sample(7));
//!
//! let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.score", "defs": {
//!     "main": {"type": "record", "key": "tid", "record": {
//!         "type": "object",
//!         "required": ["stars"],
//!         "properties": {"stars": {"type": "integer", "minimum": 1, "maximum": 5}}
//!     }}
//! }}"#])?;
//! lexicon_testing::assert_conforms::<Score>(&catalog);
//! # Ok::<(), lexicon_types::CatalogError>(())
//! ```
//!
//! | To get | Call |
//! |---|---|
//! | A valid value of a Rust type | [`sample`], or [`sample_from`] under a fuzzer |
//! | Valid values and near misses of a schema that has no Rust type | [`Sampler`] |
//! | A test of a type against a schema | [`assert_conforms`], or [`Conformance`] for options |

#![forbid(unsafe_code)]

mod conform;
mod error;
mod generate;
mod path;
mod plan;
mod repair;
mod sampler;
mod target;
mod typed;
mod value;

pub use arbitrary;

pub use crate::conform::{Checkable, Conformance, assert_conforms};
pub use crate::error::Error;
pub use crate::sampler::{NearMiss, Sampler};
pub use crate::typed::{sample, sample_from};
pub use crate::value::Sample;
