//! The `RateLimit-*` headers.

use std::time::{Duration, SystemTime};

use http::HeaderMap;

/// A `RateLimit-Reset` of this or more is seconds since 1970, as a PDS sends it. A smaller one is
/// seconds from now.
const FIRST_DATE: u64 = 1_000_000_000;

/// A service's rate limit, from [`Repo::rate_limit`](super::Repo::rate_limit).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RateLimit {
    /// The points that are left. On Bluesky's PDS a create costs 3, an update 2 and a delete 1.
    pub remaining: u64,
    /// The points in a whole period.
    pub limit: Option<u64>,
    /// When the points are restored.
    pub reset: Option<SystemTime>,
    /// The service's description of the limit, such as `5000;w=3600`.
    pub policy: Option<String>,
}

impl RateLimit {
    /// Reads the headers of any response, if they have `RateLimit-Remaining`.
    pub fn from_headers(headers: &HeaderMap) -> Option<Self> {
        Some(RateLimit {
            remaining: number(headers, "ratelimit-remaining")?,
            limit: number(headers, "ratelimit-limit"),
            reset: reset(headers),
            policy: text(headers, "ratelimit-policy").map(str::to_owned),
        })
    }

    /// How long it is until the points are restored. It is zero if the service has given no time.
    pub fn until_reset(&self) -> Duration {
        self.reset.map(until).unwrap_or_default()
    }
}

/// How long `RateLimit-Reset` asks a client to wait.
pub(super) fn until_reset(headers: &HeaderMap) -> Option<Duration> {
    reset(headers).map(until)
}

fn until(reset: SystemTime) -> Duration {
    // A PDS rounds the time down to a whole second, so one second is added to the wait.
    match reset.elapsed() {
        Ok(past) => Duration::from_secs(1).saturating_sub(past),
        Err(ahead) => ahead.duration().saturating_add(Duration::from_secs(1)),
    }
}

fn reset(headers: &HeaderMap) -> Option<SystemTime> {
    let seconds = number(headers, "ratelimit-reset")?;
    let start = if seconds >= FIRST_DATE { SystemTime::UNIX_EPOCH } else { SystemTime::now() };
    start.checked_add(Duration::from_secs(seconds))
}

fn number(headers: &HeaderMap, name: &str) -> Option<u64> {
    text(headers, name)?.parse().ok()
}

fn text<'h>(headers: &'h HeaderMap, name: &str) -> Option<&'h str> {
    Some(headers.get(name)?.to_str().ok()?.trim())
}
