//! The `space:` scope.

use std::collections::BTreeSet;

use super::Action;
use crate::format::{Did, RecordKey};
use crate::record::Record;

/// Something to do with the records of a space.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SpaceAction {
    /// Reading the user's own records.
    ReadSelf,
    /// Reading every member's records.
    Read,
    /// Making a new record.
    Create,
    /// Replacing one.
    Update,
    /// Deleting one.
    Delete,
}

impl SpaceAction {
    /// What a scope with no `action` grants.
    const DEFAULT: [SpaceAction; 4] = [Self::Read, Self::Create, Self::Update, Self::Delete];

    fn name(self) -> &'static str {
        match self {
            SpaceAction::ReadSelf => "read_self",
            SpaceAction::Read => "read",
            SpaceAction::Create => "create",
            SpaceAction::Update => "update",
            SpaceAction::Delete => "delete",
        }
    }
}

/// Which spaces of a type an app asks for, and what it may do there, for
/// [`Scopes::space_with`](super::Scopes::space_with).
///
/// It starts as the user's own spaces of that type, with reading, and the writing of the collections
/// that the type lists.
///
/// ```
/// use lexicon_types::prelude::*;
/// use lexicon_types::scope::{Action, Scopes, SpaceAccess, SpaceAction};
///
/// lexicon!({ "lexicon": 1, "id": "com.example.forum", "defs": {
///     "main": { "type": "space", "key": "any", "collections": [] }
/// } });
///
/// let access = SpaceAccess::new().any_authority().actions([SpaceAction::Read]).manage([Action::Delete]);
/// assert_eq!(
///     Scopes::new().space_with::<Forum>(access).to_string(),
///     "atproto space:com.example.forum?authority=*&action=read&manage=delete"
/// );
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct SpaceAccess {
    authority: Authority,
    skey: Option<RecordKey>,
    collections: Collections,
    actions: BTreeSet<SpaceAction>,
    manage: BTreeSet<Action>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Authority {
    User,
    Account(Did),
    Any,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Collections {
    /// These, or if there are none, those that the type lists.
    Only(BTreeSet<&'static str>),
    Any,
}

impl Default for SpaceAccess {
    fn default() -> Self {
        SpaceAccess::new()
    }
}

impl SpaceAccess {
    /// What a scope with no parameters grants.
    pub fn new() -> Self {
        SpaceAccess {
            authority: Authority::User,
            skey: None,
            collections: Collections::Only(BTreeSet::new()),
            actions: SpaceAction::DEFAULT.into(),
            manage: BTreeSet::new(),
        }
    }

    /// Asks for this account's spaces, in place of the user's own.
    pub fn authority(mut self, authority: &Did) -> Self {
        self.authority = Authority::Account(authority.clone());
        self
    }

    /// Asks for any account's spaces.
    pub fn any_authority(mut self) -> Self {
        self.authority = Authority::Any;
        self
    }

    /// Asks only for the space with this key.
    pub fn skey(mut self, skey: impl Into<RecordKey>) -> Self {
        self.skey = Some(skey.into());
        self
    }

    /// Asks to write this record type, in place of those that the space type lists. It may be called
    /// for several.
    pub fn collection<R: Record>(mut self) -> Self {
        if let Collections::Only(collections) = &mut self.collections {
            collections.insert(R::NSID);
        }
        self
    }

    /// Asks to write any record type.
    pub fn any_collection(mut self) -> Self {
        self.collections = Collections::Any;
        self
    }

    /// Asks only for these actions on records. A scope cannot say "none", so with none and something to
    /// [`manage`](Self::manage) it asks for the least, [`SpaceAction::ReadSelf`].
    pub fn actions(mut self, actions: impl IntoIterator<Item = SpaceAction>) -> Self {
        self.actions = actions.into_iter().collect();
        self
    }

    /// Also asks to create, update or delete the spaces themselves.
    pub fn manage(mut self, actions: impl IntoIterator<Item = Action>) -> Self {
        self.manage.extend(actions);
        self
    }

    /// The scope in canonical form, unless it would ask for nothing.
    pub(super) fn scope(&self, space_type: &str) -> Option<String> {
        if self.actions.is_empty() && self.manage.is_empty() {
            return None;
        }
        let mut parameters = Vec::new();
        match &self.authority {
            Authority::User => {}
            Authority::Account(did) => parameters.push(("authority", did.as_str())),
            Authority::Any => parameters.push(("authority", "*")),
        }
        parameters.extend(self.skey.iter().map(|skey| ("skey", skey.as_str())));
        match &self.collections {
            Collections::Only(all) => parameters.extend(all.iter().map(|&id| ("collection", id))),
            Collections::Any => parameters.push(("collection", "*")),
        }
        if self.actions.is_empty() {
            parameters.push(("action", SpaceAction::ReadSelf.name()));
        } else if !self.actions.iter().eq(&SpaceAction::DEFAULT) {
            parameters.extend(self.actions.iter().map(|action| ("action", action.name())));
        }
        parameters.extend(self.manage.iter().map(|action| ("manage", action.name())));

        let mut scope = format!("space:{space_type}");
        for (index, (name, value)) in parameters.into_iter().enumerate() {
            let separator = if index == 0 { '?' } else { '&' };
            // These are the only characters of a DID or a key that form encoding changes, but for `:`,
            // which the canonical form leaves bare.
            let value = value.replace('%', "%25").replace('~', "%7E");
            scope += &format!("{separator}{name}={value}");
        }
        Some(scope)
    }
}
