//! When to reopen an event stream.

use std::time::Duration;

use http::header::RETRY_AFTER;

use super::Error;

/// How long a stream waits before it reconnects. The wait doubles with each failure in a row, and
/// up to half of it is taken off at random, so that clients do not all return at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Backoff {
    first: Duration,
    pub(super) longest: Duration,
    retries: Option<u32>,
}

impl Backoff {
    /// From half a second up to 30 seconds, without ever giving up.
    pub const fn new() -> Self {
        let (first, longest) = (Duration::from_millis(500), Duration::from_secs(30));
        Backoff { first, longest, retries: None }
    }

    /// Sets the first wait and the longest. A service's `Retry-After` may ask for more.
    pub const fn delays(mut self, first: Duration, longest: Duration) -> Self {
        (self.first, self.longest) = (first, longest);
        self
    }

    /// Ends the stream with its last error after this many fruitless attempts in a row.
    pub const fn max_retries(mut self, retries: u32) -> Self {
        self.retries = Some(retries);
        self
    }

    /// The wait after `error`, or `None` if the stream should end with it.
    pub(super) fn wait<E>(&self, retried: u32, error: &Error<E>) -> Option<Duration> {
        if !is_passing(error) || self.retries.is_some_and(|most| retried >= most) {
            return None;
        }
        let full = self.first.saturating_mul(2u32.saturating_pow(retried)).min(self.longest);
        let jittered = full - (full / 2).mul_f64(fastrand::f64());
        Some(jittered.max(retry_after(error).unwrap_or_default()))
    }
}

impl Default for Backoff {
    fn default() -> Self {
        Backoff::new()
    }
}

/// The statuses are those after which the specification lets a client try again.
fn is_passing<E>(error: &Error<E>) -> bool {
    match error.failure() {
        Some(failure) => matches!(failure.status.as_u16(), 429 | 500 | 502..=504),
        None => matches!(error, Error::Transport(_) | Error::Timeout(_)),
    }
}

fn retry_after<E>(error: &Error<E>) -> Option<Duration> {
    let seconds = error.failure()?.headers.get(RETRY_AFTER)?.to_str().ok()?.parse().ok()?;
    Some(Duration::from_secs(seconds))
}

#[cfg(test)]
mod tests {
    use lexicon_types::xrpc::UndeclaredError;

    use http::{HeaderMap, StatusCode};

    use super::*;

    fn status(code: u16, headers: HeaderMap) -> Error<UndeclaredError> {
        Error::from_response(StatusCode::from_u16(code).unwrap(), headers, Vec::new())
    }

    #[test]
    fn waits_double_up_to_the_longest() {
        for (retried, full) in [(0, 500), (1, 1000), (3, 4000), (9, 30_000), (u32::MAX, 30_000)] {
            let wait = Backoff::new().wait(retried, &status(503, HeaderMap::new())).unwrap();
            assert!((full / 2..=full).contains(&wait.as_millis()), "{retried}: {wait:?}");
        }
    }

    #[test]
    fn retry_after_is_obeyed() {
        let error = status(429, HeaderMap::from_iter([(RETRY_AFTER, 90.into())]));
        assert_eq!(Backoff::new().wait(0, &error), Some(Duration::from_secs(90)));
    }

    #[test]
    fn lasting_failures_are_not_retried() {
        for code in [400, 401, 404, 501] {
            assert_eq!(Backoff::new().wait(0, &status(code, HeaderMap::new())), None, "{code}");
        }
    }
}
