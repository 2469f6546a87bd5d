//! The types for what Flexicon adds to Lexicon: six string formats, and floats.
//!
//! ```
//! use lexicon_types::flexicon::{Float, Fp16};
//! use lexicon_types::prelude::*;
//!
//! lexicon!({ "flexicon": 1, "id": "com.example.reading", "object": { "properties": {
//!     "celsius": { "type": "float", "format": "js", "minimum": -273.15 },
//!     "gain": { "type": "float", "format": "fp16" }
//! } } });
//!
//! let celsius = Some(Float::new(21.0));
//! let gain = Some(Fp16::new(1.5));
//! let json = Reading { celsius, gain, ..Reading::new() }.to_json()?;
//! assert_eq!(json, r#"{"celsius":21.0,"gain":{"$bytes":"PgA"}}"#);
//! # Ok::<(), lexicon_types::Error>(())
//! ```

mod binary;
mod float;
mod format;

pub use self::binary::{Bf16, Fp16, Fp32, Fp64};
pub use self::float::Float;
pub use self::format::{AnyIdentifier, ApHandle, ApIdentifier, ApUri, Semver, VersionedNsid};
