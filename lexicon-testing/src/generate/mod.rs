//! Making values for a plan.
//!
//! There are two ways. `draw` makes one whole value from a stream of choices. `tour` goes to each
//! rule in turn by the shortest way, and there tries the `variations`: the valid values at the
//! rule's edges, and those that just break it.

pub mod choices;
mod draw;
mod formats;
mod scalars;
mod smallest;
pub mod text;
mod tour;
mod variations;

use serde_json::Value;

use self::smallest::Smallest;
pub use self::tour::{Descend, TourStop};
pub use self::variations::Violation;
use crate::error::Error;
use crate::plan::{Plan, RuleId, RuleShape};

/// The largest string, bytes or array that is generated to reach a limit, in bytes.
const LARGEST_EDGE: u64 = 1 << 20;

/// The size of the value that is generated to show that a schema has no upper limit, in bytes.
const LARGE: u64 = 12_000;

/// The `$type` of a variant that no union lists.
const UNKNOWN_VARIANT: &str = "com.example.unlistedVariant";

/// Generates values for a plan that at least one value satisfies.
pub struct Generator {
    pub plan: Plan,
    /// For each rule, how to make its smallest value, if it has any.
    smallest: Vec<Option<Smallest>>,
}

impl Generator {
    /// Fails if nothing satisfies the plan, which messages call `name`.
    pub fn new(plan: Plan, name: &str) -> Result<Self, Error> {
        let generator = Generator { smallest: smallest::solve(&plan), plan };
        match generator.obstacle() {
            Some(reason) => Err(Error::new(format!("`{name}` has no sample: {reason}"))),
            None => Ok(generator),
        }
    }

    /// Whether `rule` describes a scalar and `value` is valid for it.
    pub fn allows_scalar(&self, rule: RuleId, value: &Value) -> bool {
        match self.plan.shape(rule) {
            RuleShape::Scalar(kind) => scalars::is_valid(kind, value),
            _ => false,
        }
    }
}
