//! When to send a query again.

use std::time::{Duration, SystemTime};

use http::StatusCode;
use http::header::RETRY_AFTER;
use lexicon_types::chrono::DateTime;
use tokio::time::Instant;

use super::error::Permanent;
use super::{Error, rate_limit};

/// How many times a query is sent again, unless the caller says otherwise.
pub(crate) const DEFAULT_RETRIES: u32 = 3;

const FIRST_WAIT: Duration = Duration::from_millis(200);
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// Repeats `attempt` while its failure is transient. A wait that would end past `limit` is not
/// begun, so the caller gets the service's answer and not a timeout.
pub(crate) async fn with_retries<T, F: Future<Output = Result<T, Error>>>(
    retries: u32,
    limit: Duration,
    mut attempt: impl FnMut() -> F,
) -> Result<T, Error> {
    let started = Instant::now();
    for retried in 0..retries {
        let error = match attempt().await {
            Err(error) if is_transient(&error) => error,
            outcome => return outcome,
        };
        let wait = wait(FIRST_WAIT, LONGEST_WAIT, retried, &error);
        if wait >= limit.saturating_sub(started.elapsed()) {
            return Err(error);
        }
        tracing::debug!(%error, ?wait, "sending a query again");
        tokio::time::sleep(wait).await;
    }
    attempt().await
}

fn is_transient(error: &Error) -> bool {
    match error {
        Error::Transport(cause) => !cause.is::<Permanent>(),
        _ => error
            .failure()
            .is_some_and(|failure| matches!(failure.status.as_u16(), 429 | 502..=504)),
    }
}

/// The wait before another attempt. It doubles with each retry, and up to half of it is taken off
/// at random. If the service asks for a longer wait, that is used.
pub(super) fn wait(first: Duration, longest: Duration, retried: u32, error: &Error) -> Duration {
    let full = first.saturating_mul(2u32.saturating_pow(retried)).min(longest);
    let jittered = full - (full / 2).mul_f64(fastrand::f64());
    jittered.max(retry_after(error).or_else(|| until_reset(error)).unwrap_or_default())
}

/// The wait until the rate limit is reset. A PDS sends `RateLimit-Reset` with every response, so
/// the header counts only with a 429.
fn until_reset(error: &Error) -> Option<Duration> {
    let failure = error.failure()?;
    if failure.status != StatusCode::TOO_MANY_REQUESTS {
        return None;
    }
    rate_limit::until_reset(&failure.headers)
}

/// The wait that `Retry-After` asks for, in seconds or as a date.
fn retry_after(error: &Error) -> Option<Duration> {
    let text = error.failure()?.headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
    if let Ok(seconds) = text.parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = DateTime::parse_from_rfc2822(text).ok()?.timestamp().try_into().ok()?;
    Duration::from_secs(date).checked_sub(SystemTime::UNIX_EPOCH.elapsed().ok()?)
}
