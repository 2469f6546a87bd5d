//! Which step of resolving failed, and why.

use std::fmt;

use lexicon_types::{AtIdentifier, Did, Nsid};

/// A part of resolving a schema, a DID or a handle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Finding the authority's DID in its `_lexicon` TXT record.
    Dns,
    /// Finding the PDS in the DID's document.
    Did,
    /// Getting the record from the PDS, and checking its id and CID.
    Record,
    /// Reading the record as a schema, and linking its refs.
    Schema,
    /// Following refs within the limits on time and documents.
    Limit,
    /// Finding a handle's DID, and checking that each names the other.
    Handle,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Step::Dns => "looking up the DNS TXT record",
            Step::Did => "resolving the DID document",
            Step::Record => "fetching the schema record",
            Step::Schema => "checking the schema",
            Step::Limit => "following refs",
            Step::Handle => "verifying the handle",
        })
    }
}

/// A schema, a DID or a handle could not be resolved. It displays the name, the step and the reason.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    id: Option<Nsid>,
    /// The DID or the handle, if no schema was asked for.
    account: Option<Box<AtIdentifier>>,
    referrer: Option<Nsid>,
    step: Step,
    reason: String,
}

impl Error {
    pub(super) fn new(id: &Nsid, step: Step, reason: String) -> Self {
        Error { id: Some(id.clone()), account: None, referrer: None, step, reason }
    }

    pub(super) fn unlinked(id: Option<Nsid>, reason: String) -> Self {
        Error { id, account: None, referrer: None, step: Step::Schema, reason }
    }

    pub(super) fn of_did(did: &Did, reason: String) -> Self {
        Error::of_account(did, Step::Did, reason)
    }

    pub(super) fn of_account(account: impl Into<AtIdentifier>, step: Step, reason: String) -> Self {
        Error { id: None, account: Some(Box::new(account.into())), referrer: None, step, reason }
    }

    pub(super) fn reached_from(self, referrer: Option<Nsid>) -> Self {
        Error { referrer, ..self }
    }

    /// The schema at fault, which may be one that a ref led to.
    pub fn id(&self) -> Option<&Nsid> {
        self.id.as_ref()
    }

    /// The step that failed.
    pub fn step(&self) -> Step {
        self.step
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let account = self.account.as_deref().map(AtIdentifier::as_str);
        let subject = self.id.as_ref().map(Nsid::as_str).or(account);
        write!(f, "cannot resolve {}", subject.unwrap_or("the schemas"))?;
        if let Some(referrer) = &self.referrer {
            write!(f, ", which {referrer} refers to")?;
        }
        write!(f, ": {}: {}", self.step, self.reason)
    }
}

impl std::error::Error for Error {}
