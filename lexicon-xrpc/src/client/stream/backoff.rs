//! When to reopen an event stream.

use std::time::Duration;

use super::socket::StreamKind;
use crate::client::error::Permanent;
use crate::client::{Error, retry};

/// How long a stream waits before it reconnects. The wait doubles with each failure in a row, and
/// up to half of it is taken off at random, so that clients do not all return at once.
///
/// Needs the feature `subscribe`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Backoff {
    first: Duration,
    pub(super) longest: Duration,
    retries: Option<u32>,
    pub(super) reconnects_on_close: bool,
}

impl Backoff {
    /// Waits from half a second up to 30 seconds, without ever giving up.
    pub const fn new() -> Self {
        Backoff {
            first: Duration::from_millis(500),
            longest: Duration::from_secs(30),
            retries: None,
            reconnects_on_close: false,
        }
    }

    /// Sets the first wait and the longest. A service's `Retry-After` may ask for more.
    pub const fn delays(mut self, first: Duration, longest: Duration) -> Self {
        self.first = first;
        self.longest = longest;
        self
    }

    /// Ends the stream with its last error after this many fruitless attempts in a row.
    pub const fn max_retries(mut self, retries: u32) -> Self {
        self.retries = Some(retries);
        self
    }

    /// Reconnects even when the service closes the stream with the normal code, as a proxy may when
    /// it restarts. The stream then ends only with an error.
    pub const fn reconnect_on_close(mut self) -> Self {
        self.reconnects_on_close = true;
        self
    }

    /// The wait after `error`, or `None` if the stream should end with it.
    pub(super) fn wait(&self, kind: StreamKind, retried: u32, error: &Error) -> Option<Duration> {
        let goes_on = match kind {
            StreamKind::Subscription => is_transient(error),
            StreamKind::Records => !is_refusal(error),
        };
        if !goes_on || self.retries.is_some_and(|most| retried >= most) {
            return None;
        }
        Some(retry::wait(self.first, self.longest, retried, error))
    }
}

impl Default for Backoff {
    fn default() -> Self {
        Backoff::new()
    }
}

/// Whether a subscription reconnects after this error. Every 5xx counts, since a CDN has statuses
/// of its own for a host that is down, such as 521. The exception is 501, which says that the
/// service has no such stream.
fn is_transient(error: &Error) -> bool {
    match (error, error.failure().map(|failure| failure.status.as_u16())) {
        (Error::Transport(cause), _) => !cause.is::<Permanent>(),
        (Error::Timeout(_), _) | (_, Some(408 | 429 | 500 | 502..600)) => true,
        _ => error.name() == Some("ConsumerTooSlow"),
    }
}

/// The names of the error frames that a new connection would get too.
const REFUSALS: [&str; 8] = [
    "AuthMissing",
    "AuthenticationRequired",
    "CursorTooOld",
    "Forbidden",
    "FutureCursor",
    "InvalidRequest",
    "InvalidToken",
    "MethodNotImplemented",
];

/// Whether this is a 403 or a 404 with no XRPC error. A proxy gives those while the service behind
/// it restarts, and also once that service is gone for good.
pub(super) fn is_proxy_refusal(error: &Error) -> bool {
    matches!(error, Error::Http(failure) if matches!(failure.status.as_u16(), 403 | 404))
}

/// Whether a stream of records ends with this error, since trying again cannot mend it.
fn is_refusal(error: &Error) -> bool {
    if let Error::Transport(cause) = error {
        return cause.is::<Permanent>();
    }
    if is_proxy_refusal(error) {
        return false;
    }
    match error.failure().map(|failure| failure.status.as_u16()) {
        // An error frame has the status of the handshake.
        Some(101) => error.name().is_some_and(|name| REFUSALS.contains(&name)),
        Some(408 | 425 | 429) => false,
        Some(400..=499 | 501) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use http::header::RETRY_AFTER;
    use http::{HeaderMap, StatusCode};

    use super::*;

    fn status(code: u16, headers: HeaderMap) -> Error {
        Error::from_response(StatusCode::from_u16(code).unwrap(), headers, Vec::new())
    }

    #[test]
    fn waits_double_up_to_the_longest() {
        for (retried, full) in [(0, 500), (1, 1000), (3, 4000), (9, 30_000), (u32::MAX, 30_000)] {
            let wait = Backoff::new()
                .wait(StreamKind::Subscription, retried, &status(503, HeaderMap::new()))
                .unwrap();
            assert!((full / 2..=full).contains(&wait.as_millis()), "{retried}: {wait:?}");
        }
    }

    #[test]
    fn retry_after_is_obeyed() {
        let error = status(429, HeaderMap::from_iter([(RETRY_AFTER, 90.into())]));
        assert_eq!(
            Backoff::new().wait(StreamKind::Subscription, 0, &error),
            Some(Duration::from_secs(90))
        );
    }

    #[test]
    fn retry_after_may_be_a_date() {
        let date =
            |text: &str| status(503, HeaderMap::from_iter([(RETRY_AFTER, text.parse().unwrap())]));
        let wait =
            |text| Backoff::new().wait(StreamKind::Subscription, 0, &date(text)).unwrap().as_secs();
        assert!(wait("Fri, 31 Dec 9999 23:59:59 GMT") > 1 << 37);
        assert_eq!(wait("Sun, 06 Nov 1994 08:49:37 GMT"), 0);
    }

    #[test]
    fn a_429_with_no_retry_after_waits_for_the_rate_limits_reset() {
        let in_90_seconds = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() + 90;
        let wait = |code, reset: u64, retry_after: Option<u64>| {
            let mut headers = HeaderMap::new();
            headers.insert("ratelimit-reset", reset.into());
            headers.extend(retry_after.map(|seconds| (RETRY_AFTER, seconds.into())));
            Backoff::new()
                .wait(StreamKind::Subscription, 0, &status(code, headers))
                .unwrap()
                .as_secs()
        };
        assert!((60..=91).contains(&wait(429, in_90_seconds, None)));
        assert!((60..=91).contains(&wait(429, 90, None)));
        assert_eq!(wait(429, in_90_seconds, Some(7)), 7);
        assert_eq!(wait(429, in_90_seconds - 1000, None), 0);
        assert_eq!(wait(429, u64::MAX, None), 0);
        assert_eq!(wait(502, in_90_seconds, None), 0);
    }

    #[test]
    fn lasting_failures_are_not_retried() {
        for code in [400, 401, 404, 501] {
            assert_eq!(
                Backoff::new().wait(StreamKind::Subscription, 0, &status(code, HeaderMap::new())),
                None,
                "{code}"
            );
        }
    }
}
