//! The values that come from the clock.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

use chrono::{DateTime, SecondsFormat};
use lexicon_schema::__private::Text;

use super::datetime::USE_Z;
use super::tid::CLOCK_BITS;
use super::{Datetime, Tid};

impl Datetime {
    /// This moment, in UTC with milliseconds.
    pub fn now() -> Self {
        let now = DateTime::from_timestamp_micros(system::micros() as i64).unwrap_or_default();
        Datetime::__unchecked(Text::new(&now.to_rfc3339_opts(SecondsFormat::Millis, USE_Z)))
    }
}

impl Tid {
    /// A TID for this moment. Within a process each is greater than the last, even if the clock
    /// stands still or goes back.
    pub fn now() -> Self {
        static LAST: AtomicU64 = AtomicU64::new(0);
        static CLOCK: LazyLock<u64> = LazyLock::new(|| system::random() % (1 << CLOCK_BITS));
        let now = system::micros();
        let next = |last: u64| now.max(last + 1);
        // The update never fails, and gives back the value that it replaced.
        let (Ok(last) | Err(last)) =
            LAST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |last| Some(next(last)));
        Tid::from_bits(next(last) << CLOCK_BITS | *CLOCK)
    }
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod system {
    use std::hash::{BuildHasher, RandomState};
    use std::time::{SystemTime, UNIX_EPOCH};

    pub fn micros() -> u64 {
        SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_micros() as u64)
    }

    pub fn random() -> u64 {
        RandomState::new().hash_one(0)
    }
}

/// On `wasm32-unknown-unknown` the standard library's clock panics, and its random keys are the same in every program.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod system {
    use wasm_bindgen::prelude::wasm_bindgen;

    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_namespace = Date, js_name = now)]
        fn date_now() -> f64;

        #[wasm_bindgen(js_namespace = Math, js_name = random)]
        fn math_random() -> f64;
    }

    pub fn micros() -> u64 {
        (date_now() * 1000.0) as u64
    }

    pub fn random() -> u64 {
        (math_random() * f64::from(u32::MAX)) as u64
    }
}
