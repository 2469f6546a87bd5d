//! OAuth scopes, from the types that an app uses.
//!
//! ```
//! use lexicon_types::prelude::*;
//! use lexicon_types::scope::{Action, Scopes};
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.photo", record, key = "tid")]
//! struct Photo {
//!     #[lexicon(accept = ["image/*"])]
//!     file: Blob,
//! }
//!
//! let scopes = Scopes::new().actions::<Photo>([Action::Create]);
//! assert_eq!(scopes.to_string(), "atproto repo:com.example.photo?action=create blob:image/*");
//! ```

mod space;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::net::Ipv4Addr;
use std::str::FromStr;

use lexicon_schema::__private::{Grant, grants};
use lexicon_schema::DefId;
use lexicon_schema::model::SchemaKind;

pub use self::space::{SpaceAccess, SpaceAction};
use crate::describe::{PermissionSet, reach};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::format::Did;
use crate::record::Record;
use crate::space::Space;
use crate::xrpc::Method;

/// A way to write a public record, or to [manage](SpaceAccess::manage) a space. Reading a public record
/// needs no permission.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Making a new one.
    Create,
    /// Replacing one. A PDS asks for `Create` too, for `putRecord`.
    Update,
    /// Deleting one.
    Delete,
}

impl Action {
    const ALL: [Action; 3] = [Action::Create, Action::Update, Action::Delete];

    fn name(self) -> &'static str {
        ["create", "update", "delete"][self as usize]
    }
}

/// A service that a PDS passes calls on to: a DID, `#`, and the id of a service in its document. It
/// parses from and displays as text such as `did:web:api.bsky.app#bsky_appview`.
///
/// Servers take fewer DIDs than parse here; [`check`](Self::check) tells them apart.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Audience(String);

impl Audience {
    /// Checks that a server would take this audience. It drops, in silence, a permission whose audience
    /// it refuses.
    ///
    /// ```
    /// use lexicon_types::scope::Audience;
    ///
    /// let audience: Audience = "did:web:example.com%3A8443#appview".parse()?;
    /// assert!(audience.check().unwrap_err().to_string().contains("port"));
    /// # Ok::<(), lexicon_types::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the DID is a `did:web` with a path, with a port on any host but `localhost`, or with no plain
    /// host name, or is a `did:plc` that is not 24 characters of base 32.
    pub fn check(&self) -> Result<()> {
        let did = self.0.split('#').next().unwrap_or_default();
        let fault = match did.strip_prefix("did:web:") {
            Some(host) => web_fault(host),
            None => plc_fault(did.trim_start_matches("did:plc:")),
        };
        let Some(fault) = fault else { return Ok(()) };
        let message =
            format!("a server grants nothing for the audience {}: {fault}", Quoted(&self.0));
        Err(Error::new(ErrorKind::Format, message))
    }
}

fn plc_fault(id: &str) -> Option<&'static str> {
    let is_base32 = id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'2'..=b'7'));
    (id.len() != 24 || !is_base32).then_some("a `did:plc` must have 24 characters of base 32")
}

fn web_fault(host: &str) -> Option<&'static str> {
    if host.contains(':') {
        return Some("a `did:web` cannot have a path");
    }
    if let Some((name, port)) = host.split_once("%3A") {
        if name != "localhost" {
            return Some("a `did:web` can have a port only on `localhost`");
        }
        return port.parse::<u16>().is_err().then_some("its port is not a number up to 65535");
    }
    // In a URL, a host that ends in a number must be an IPv4 address.
    let last_label = host.trim_end_matches('.').rsplit('.').next().unwrap_or_default();
    let is_number = last_label.bytes().all(|byte| byte.is_ascii_digit());
    let is_bad_address = is_number && host.parse::<Ipv4Addr>().is_err();
    (host.contains('%') || is_bad_address).then_some("a `did:web` must be a plain host name")
}

fn is_refused(audience: Option<&Audience>) -> bool {
    audience.is_some_and(|audience| audience.check().is_err())
}

impl FromStr for Audience {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_id = |id: &str| {
            !id.is_empty() && id.bytes().all(|c| c.is_ascii_alphanumeric() || b"_-.~".contains(&c))
        };
        let Some((did, _)) = text.split_once('#').filter(|(_, service)| is_id(service)) else {
            let expected = "a DID and a service, such as `did:web:api.example.com#appview`";
            return Err(Error::expected(ErrorKind::Format, expected, Quoted(text)));
        };
        match did.parse::<Did>()?.method() {
            "plc" | "web" => Ok(Audience(text.to_owned())),
            _ => Err(Error::expected(ErrorKind::Format, "a `did:plc` or a `did:web`", Quoted(did))),
        }
    }
}

impl fmt::Display for Audience {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// The permissions that an app asks for. It displays as the value of OAuth's `scope`, which starts
/// with `atproto`.
///
/// Each permission comes from a type that the app uses, so the scope follows the schemas.
///
/// # Examples
///
/// ```
/// use lexicon_types::prelude::*;
/// use lexicon_types::scope::{Action, Scopes};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.status", record, key = "tid")]
/// struct Status {
///     text: String,
/// }
///
/// let scopes = Scopes::new().actions::<Status>([Action::Create]);
/// assert_eq!(scopes.to_string(), "atproto repo:com.example.status?action=create");
///
/// assert!(scopes.allows_record::<Status>(Action::Create));
/// assert!(!scopes.allows_record::<Status>(Action::Delete));
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Scopes {
    records: BTreeMap<&'static str, BTreeSet<Action>>,
    blobs: BTreeSet<String>,
    /// Each with its audience, or `None` for any.
    methods: BTreeSet<(&'static str, Option<Audience>)>,
    sets: BTreeMap<(&'static str, Option<Audience>), Vec<Grant>>,
    /// Each `space:` scope, in canonical form.
    spaces: BTreeSet<String>,
}

impl Scopes {
    /// Only `atproto`, which lets an app know who the user is.
    pub fn new() -> Self {
        Scopes::default()
    }

    /// Every action on a record type, and the upload of its blobs.
    pub fn record<R: Record>(self) -> Self {
        self.actions::<R>(Action::ALL)
    }

    /// Some actions on a record type, and unless they only delete, the upload of its blobs.
    pub fn actions<R: Record>(mut self, actions: impl IntoIterator<Item = Action>) -> Self {
        let actions: Vec<_> = actions.into_iter().collect();
        if !actions.is_empty() {
            self.records.entry(R::NSID).or_default().extend(&actions);
        }
        if actions.iter().any(|&action| action != Action::Delete) {
            self.blobs::<R>()
        } else {
            self
        }
    }

    /// The upload of whatever a record type's blobs `accept`, at any depth. No permission set can
    /// grant that.
    pub fn blobs<R: Record>(mut self) -> Self {
        let mut patterns = Vec::new();
        reach::walk(R::__ORIGIN, DefId::new(R::COLLECTION, "main"), |schema| {
            if let SchemaKind::Blob(blob) = &schema.kind {
                patterns.extend(blob.accept.clone().unwrap_or_else(|| vec!["*/*".to_owned()]));
            }
        });
        self.blobs.extend(patterns.iter().map(|pattern| as_accept(pattern)));
        self
    }

    /// The upload of a MIME type or a pattern, for a blob that no schema shows, as in an `unknown`.
    pub fn accept(mut self, pattern: &str) -> Self {
        self.blobs.insert(as_accept(pattern));
        self
    }

    /// The user's own spaces of a type: reading them, and writing the collections that it lists.
    /// Creating one needs [`space_with`](Self::space_with), and uploads need [`blobs`](Self::blobs).
    pub fn space<S: Space>(self) -> Self {
        self.space_with::<S>(SpaceAccess::new())
    }

    /// Spaces of a type, as `access` says. Each call adds a scope of its own.
    pub fn space_with<S: Space>(mut self, access: SpaceAccess) -> Self {
        self.spaces.extend(access.scope(S::NSID));
        self
    }

    /// Calls of a method at one service.
    pub fn method<M: Method>(mut self, audience: &Audience) -> Self {
        self.methods.insert((M::NSID, Some(audience.clone())));
        self
    }

    /// Calls of a method at any service, as for a feed generator or a labeler that the user picks.
    pub fn method_anywhere<M: Method>(mut self) -> Self {
        self.methods.insert((M::NSID, None));
        self
    }

    /// A permission set. Its permissions with `inheritAud` grant nothing without an `audience`.
    pub fn include<P: PermissionSet>(mut self, audience: Option<&Audience>) -> Self {
        let granted = grants(&P::document()).into_iter().filter_map(|(_, grant)| grant.ok());
        self.sets.insert((P::NSID, audience.cloned()), granted.collect());
        self
    }

    /// Checks that a server would take every audience here.
    ///
    /// # Errors
    /// With the first audience that fails [`Audience::check`].
    pub fn check(&self) -> Result<()> {
        let permissions = self.methods.iter().chain(self.sets.keys());
        permissions.filter_map(|(_, audience)| audience.as_ref()).try_for_each(Audience::check)
    }

    /// Whether these allow an action on a record type. As on a server, a set's permission counts for
    /// nothing if it is outside the set's namespace or is not understood in full, and so does a whole
    /// set whose audience is [refused](Audience::check).
    pub fn allows_record<R: Record>(&self, action: Action) -> bool {
        self.records.get(R::NSID).is_some_and(|actions| actions.contains(&action))
            || self.set_grants().any(|(_, grant)| {
                matches!(grant, Grant::Repo { collections, actions }
                    if has(collections, R::NSID) && actions.as_ref().is_none_or(|all| has(all, action.name())))
            })
    }

    /// Whether these allow calls of a method at a service.
    pub fn allows_method<M: Method>(&self, audience: &Audience) -> bool {
        let is_named = self.methods.contains(&(M::NSID, Some(audience.clone())));
        self.methods.contains(&(M::NSID, None))
            || is_named && audience.check().is_ok()
            || self.set_grants().any(|(given, grant)| {
                matches!(grant, Grant::Rpc { methods, inherits }
                    if has(methods, M::NSID) && (!inherits || given == Some(audience)))
            })
    }

    /// The permissions of the sets that a server would take, each with its set's audience.
    fn set_grants(&self) -> impl Iterator<Item = (Option<&Audience>, &Grant)> {
        let sets = self.sets.iter().map(|((_, audience), grants)| (audience.as_ref(), grants));
        sets.filter(|(audience, _)| !is_refused(*audience))
            .flat_map(|(audience, grants)| grants.iter().map(move |grant| (audience, grant)))
    }
}

fn has(list: &[String], wanted: &str) -> bool {
    list.iter().any(|item| item == wanted)
}

/// The narrowest pattern that a scope can have and that covers this one.
fn as_accept(pattern: &str) -> String {
    let essence = pattern.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
    let is_name = |name: &str| {
        !name.is_empty() && name.bytes().all(|c| c.is_ascii_alphanumeric() || b"+-._".contains(&c))
    };
    match essence.split_once('/') {
        Some((kind, subtype)) if is_name(kind) && is_name(subtype) => essence,
        Some((kind, _)) if is_name(kind) => format!("{kind}/*"),
        _ => "*/*".to_owned(),
    }
}

impl fmt::Display for Scopes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped = |audience: &Audience| audience.0.replace('%', "%25").replace('#', "%23");
        f.write_str("atproto")?;
        for (collection, actions) in &self.records {
            write!(f, " repo:{collection}")?;
            // A scope that names no action grants them all.
            if actions.len() == Action::ALL.len() {
                continue;
            }
            for (i, action) in actions.iter().enumerate() {
                write!(f, "{}action={}", if i == 0 { '?' } else { '&' }, action.name())?;
            }
        }
        for scope in &self.spaces {
            write!(f, " {scope}")?;
        }
        for pattern in &self.blobs {
            let wider =
                [format!("{}/*", pattern.split('/').next().unwrap_or_default()), "*/*".to_owned()];
            if !wider.iter().any(|wider| wider != pattern && self.blobs.contains(wider)) {
                write!(f, " blob:{pattern}")?;
            }
        }
        for (method, audience) in &self.methods {
            write!(f, " rpc:{method}?aud={}", audience.as_ref().map_or("*".to_owned(), escaped))?;
        }
        self.sets.keys().try_for_each(|(set, audience)| {
            write!(f, " include:{set}")?;
            audience.iter().try_for_each(|audience| write!(f, "?aud={}", escaped(audience)))
        })
    }
}
