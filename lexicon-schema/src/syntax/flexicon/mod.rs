//! The formats that Flexicon adds.

pub(super) mod activity_pub;
pub(crate) mod semver;
