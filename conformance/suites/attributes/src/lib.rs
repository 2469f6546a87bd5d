//! A library of generated types that have bon's builders, and leave room for their schemas to grow.
//!
//! Another crate can match a struct or an enum if it allows for more:
//!
//! ```
//! use attributes::app::bsky::richtext::facet::{ByteSlice, FacetFeaturesItem as Feature};
//!
//! let ByteSlice { byte_start: _, byte_end: _, extra: _, .. } = ByteSlice::new(0, 1);
//! fn check(feature: Feature) {
//!     match feature {
//!         Feature::Mention(_) | Feature::Link(_) | Feature::Tag(_) | Feature::Unknown(_) => {}
//!         _ => {}
//!     }
//! }
//! ```
//!
//! It cannot if it does not:
//!
//! ```compile_fail
//! use attributes::app::bsky::richtext::facet::ByteSlice;
//!
//! let ByteSlice { byte_start: _, byte_end: _, extra: _ } = ByteSlice::new(0, 1);
//! ```
//!
//! ```compile_fail
//! use attributes::app::bsky::richtext::facet::FacetFeaturesItem as Feature;
//!
//! fn check(feature: Feature) {
//!     match feature {
//!         Feature::Mention(_) | Feature::Link(_) | Feature::Tag(_) | Feature::Unknown(_) => {}
//!     }
//! }
//! ```

#![forbid(unused_imports)]

lexicon_types::lexicon!("../../../lexicons", records = AnyRecord, attributes = {
    struct "*" = #[derive(bon::Builder)] #[non_exhaustive],
    enum "*" = #[non_exhaustive],
    field "*::*::extra" = #[builder(default)],
    field "app.bsky.feed.post::Post::text" = #[builder(into)],
});
