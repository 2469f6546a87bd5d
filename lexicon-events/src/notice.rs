//! The messages that are not about a record. Each struct here declares only the fields that its
//! event needs.

use lexicon_types::__private::Raw;
use lexicon_types::{Did, Extra, Handle, Lexicon, Mode, Result, Tid};

use crate::decoder::Decoder;
use crate::envelope::needed;
use crate::event::Event;

#[derive(Lexicon)]
struct IdentityNotice {
    did: Did,
    handle: Option<Handle>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct AccountNotice {
    did: Did,
    active: bool,
    status: Option<String>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct SyncNotice {
    did: Did,
    rev: Option<Tid>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct InfoNotice {
    name: String,
    message: Option<String>,
    #[lexicon(extra)]
    extra: Extra,
}

impl<R> Decoder<R> {
    /// The event of a message of this kind, if the kind is known and the event is wanted.
    pub(crate) fn notice(&self, kind: &str, raw: Option<Raw<'_>>) -> Result<Vec<Event<R>>> {
        read(kind, raw).map(|events| self.of_wanted_accounts(events))
    }

    pub(crate) fn of_wanted_accounts(&self, mut events: Vec<Event<R>>) -> Vec<Event<R>> {
        events.retain(|event| self.filter.keeps_account(|| event.did()));
        events
    }
}

/// The event of a message of this kind, or no event if the kind is not known. The message is read
/// tolerantly, so only a bad required field is an error.
fn read<R>(kind: &str, raw: Option<Raw<'_>>) -> Result<Vec<Event<R>>> {
    let raw = || raw.ok_or_else(|| needed(kind, "an object"));
    let event = match kind {
        "identity" => {
            let IdentityNotice { did, handle, .. } = raw()?.read(Mode::Tolerant)?;
            Event::Identity { did, handle }
        }
        "account" => {
            let AccountNotice { did, active, status, .. } = raw()?.read(Mode::Tolerant)?;
            Event::Account { did, active, status }
        }
        "sync" => {
            let SyncNotice { did, rev, .. } = raw()?.read(Mode::Tolerant)?;
            Event::Sync { did, rev }
        }
        "info" => {
            let InfoNotice { name, message, .. } = raw()?.read(Mode::Tolerant)?;
            Event::Info { name, message }
        }
        _ => return Ok(Vec::new()),
    };
    Ok(vec![event])
}
