//! Remembering tokens until they expire, so that each is used once.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::fmt;
use std::sync::{Mutex, PoisonError};

use aws_lc_rs::digest::{SHA256, digest};
use http::StatusCode;

use super::token::{Jwt, malformed, missing};
use crate::server::Error;

/// The longest life of a token that is remembered. A PDS signs for at most an hour, and five
/// minutes more allow for its clock.
const LONGEST_LIFE_SECONDS: f64 = 3900.0;

/// How many tokens are remembered at once.
const CAPACITY: usize = 1_000_000;

/// The start of a hash of a token's issuer and `jti`. The signature cannot identify a token, since
/// anyone can turn a valid signature into another valid one.
type Fingerprint = [u8; 16];

#[derive(Default)]
pub(super) struct UsedTokens(Mutex<Used>);

#[derive(Default)]
struct Used {
    fingerprints: HashSet<Fingerprint>,
    /// The same tokens, each with the second at which it has expired. The soonest is on top.
    expiries: BinaryHeap<Reverse<(u64, Fingerprint)>>,
}

impl UsedTokens {
    /// Notes the use of a token whose signature is good.
    pub fn spend(&self, token: &Jwt<'_>, now: f64) -> Result<(), Error> {
        // The token may have expired, and been forgotten, while its issuer's key was fetched.
        token.check_time(now)?;
        let id = token.id.as_deref().ok_or_else(|| missing("jti"))?;
        if token.expires > now + LONGEST_LIFE_SECONDS {
            return Err(malformed("the token's `exp` must be within an hour"));
        }
        // A DID has no space in it, so no two pairs give the same text.
        let hash = digest(&SHA256, format!("{} {id}", token.issuer).as_bytes());
        let fingerprint = std::array::from_fn(|i| hash.as_ref()[i]);
        let mut used = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        used.forget_expired(now as u64);
        used.insert(fingerprint, token.expires.ceil() as u64, CAPACITY)
    }
}

impl Used {
    fn forget_expired(&mut self, now: u64) {
        while let Some(&Reverse((expiry, fingerprint))) = self.expiries.peek() {
            // A token is kept for a second past its expiry, since another thread may have read the
            // clock a moment earlier.
            if now <= expiry {
                break;
            }
            self.fingerprints.remove(&fingerprint);
            self.expiries.pop();
        }
    }

    fn insert(&mut self, token: Fingerprint, expiry: u64, capacity: usize) -> Result<(), Error> {
        if self.fingerprints.contains(&token) {
            return Err(malformed("the token has been used already"));
        }
        // To forget a live token would let it be used again.
        if self.fingerprints.len() >= capacity {
            let error = Error::new(StatusCode::SERVICE_UNAVAILABLE, "NotEnoughResources");
            return Err(error.message("too many tokens are in use; try again shortly"));
        }
        self.fingerprints.insert(token);
        self.expiries.push(Reverse((expiry, token)));
        Ok(())
    }
}

impl fmt::Debug for UsedTokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UsedTokens").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_expired_token_makes_room() {
        let mut used = Used::default();
        used.insert([1; 16], 200, 2).unwrap();
        used.insert([2; 16], 100, 2).unwrap();
        used.forget_expired(100);
        assert_eq!(used.insert([3; 16], 300, 2).unwrap_err().0.status, 503);
        used.forget_expired(101);
        used.insert([3; 16], 300, 2).unwrap();
        assert_eq!(used.insert([1; 16], 200, 2).unwrap_err().0.status, 401);
    }
}
