//! Which step of resolving failed, and why.

use std::fmt;

use lexicon_types::{Did, Nsid};

/// A part of resolving a schema.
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
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Step::Dns => "looking up the DNS TXT record",
            Step::Did => "resolving the DID document",
            Step::Record => "fetching the schema record",
            Step::Schema => "checking the schema",
            Step::Limit => "following refs",
        })
    }
}

/// A schema could not be resolved. It displays the NSID, the step and the reason.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    id: Option<Nsid>,
    /// The DID, if only its document was asked for.
    did: Option<Box<Did>>,
    referrer: Option<Nsid>,
    step: Step,
    reason: String,
}

impl Error {
    pub(super) fn new(id: &Nsid, step: Step, reason: String) -> Self {
        Error { id: Some(id.clone()), did: None, referrer: None, step, reason }
    }

    pub(super) fn unlinked(id: Option<Nsid>, reason: String) -> Self {
        Error { id, did: None, referrer: None, step: Step::Schema, reason }
    }

    pub(super) fn of_did(did: &Did, reason: String) -> Self {
        Error {
            id: None,
            did: Some(Box::new(did.clone())),
            referrer: None,
            step: Step::Did,
            reason,
        }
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
        let subject = self.id.as_ref().map(Nsid::as_str).or(self.did.as_deref().map(Did::as_str));
        write!(f, "cannot resolve {}", subject.unwrap_or("the schemas"))?;
        if let Some(referrer) = &self.referrer {
            write!(f, ", which {referrer} refers to")?;
        }
        write!(f, ": {}: {}", self.step, self.reason)
    }
}

impl std::error::Error for Error {}
