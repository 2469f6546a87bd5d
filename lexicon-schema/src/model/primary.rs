//! The primary types: records, methods, spaces and permission sets.

use std::fmt;

use super::{Nsid, Schema};
use crate::syntax::{Format, FormatError};

/// A `record`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Record {
    /// What its keys look like.
    pub key: KeyType,
    /// Its contents: an object.
    pub object: Schema,
}

/// A record's `key`. It displays as a schema writes it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyType {
    /// A TID.
    Tid,
    /// An NSID.
    Nsid,
    /// Any record key.
    Any,
    /// This one key.
    Literal(String),
}

impl KeyType {
    /// The key type that a schema writes as `name`, such as `tid` or `literal:self`.
    pub fn from_name(name: &str) -> Option<KeyType> {
        match name {
            "tid" => Some(KeyType::Tid),
            "nsid" => Some(KeyType::Nsid),
            "any" => Some(KeyType::Any),
            _ => {
                let key = name.strip_prefix("literal:")?;
                Format::RecordKey.check(key).ok().map(|()| KeyType::Literal(key.to_owned()))
            }
        }
    }

    /// The format that keys of this type have.
    pub fn format(&self) -> Format {
        match self {
            KeyType::Tid => Format::Tid,
            KeyType::Nsid => Format::Nsid,
            KeyType::Any | KeyType::Literal(_) => Format::RecordKey,
        }
    }

    /// Checks that `key` is of this type.
    ///
    /// # Errors
    /// The error names the rule that the key breaks.
    pub fn check(&self, key: &str) -> Result<(), FormatError> {
        match self {
            KeyType::Literal(only) if key != only => {
                let rule = format!("the only key in this collection is `{only}`");
                Err(FormatError::new(Format::RecordKey, key, rule))
            }
            _ => self.format().check(key),
        }
    }
}

impl fmt::Display for KeyType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            KeyType::Tid => f.write_str("tid"),
            KeyType::Nsid => f.write_str("nsid"),
            KeyType::Any => f.write_str("any"),
            KeyType::Literal(key) => write!(f, "literal:{key}"),
        }
    }
}

/// A `query`, `procedure` or `subscription`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Method {
    /// Which of the three it is.
    pub kind: MethodKind,
    /// Its HTTP method: `GET`, or `POST` for a procedure. Flexicon's procedures also have `PUT`,
    /// `PATCH` and `DELETE`.
    pub verb: &'static str,
    /// Where it is served: `/xrpc/` and its NSID, unless Flexicon mounts it elsewhere.
    pub path: String,
    /// Which way a subscription's messages go.
    pub direction: Option<Direction>,
    /// A subscription's `subprotocol`, if it names a known one.
    pub subprotocol: Option<Subprotocol>,
    /// Its query parameters: an object.
    pub parameters: Option<Schema>,
    /// A procedure's request body.
    pub input: Option<Body>,
    /// A query's or procedure's response body.
    pub output: Option<Body>,
    /// A subscription's messages: a union.
    pub message: Option<Schema>,
    /// The errors that it declares, without repeats.
    pub errors: Vec<DeclaredError>,
}

impl Method {
    /// Each part that has a schema, by its key: `parameters`, `input`, `output` or `message`.
    pub fn schemas(&self) -> impl Iterator<Item = (&'static str, &Schema)> {
        let parts = [
            ("parameters", self.parameters.as_ref()),
            ("input", self.input.as_ref().and_then(|body| body.schema.as_ref())),
            ("output", self.output.as_ref().and_then(|body| body.schema.as_ref())),
            ("message", self.message.as_ref()),
        ];
        parts.into_iter().filter_map(|(key, schema)| Some((key, schema?)))
    }
}

/// Who sends a stream's messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// The server: a `subscription`, or Flexicon's `ws-sub`.
    ToClient,
    /// The client: Flexicon's `ws-pub`.
    ToServer,
    /// Each of them: Flexicon's `ws-pubsub`.
    Both,
}

/// How a stream's frames are written. All but the first are from a draft proposal. It displays as
/// its name, such as `xrpc.v1.json`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subprotocol {
    /// A header and a payload in DAG-CBOR, back to back.
    #[default]
    V0Cbor,
    /// One object in JSON, as a text frame.
    V1Json,
    /// One object in DAG-CBOR, with the same fields as in JSON.
    V1Cbor,
}

impl Subprotocol {
    pub(crate) const ALL: [Self; 3] = [Self::V0Cbor, Self::V1Json, Self::V1Cbor];

    /// The subprotocol of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name() == name)
    }

    /// Its name, in a schema and in `Sec-WebSocket-Protocol`.
    pub const fn name(self) -> &'static str {
        match self {
            Subprotocol::V0Cbor => "xrpc.v0.cbor",
            Subprotocol::V1Json => "xrpc.v1.json",
            Subprotocol::V1Cbor => "xrpc.v1.cbor",
        }
    }
}

impl fmt::Display for Subprotocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The three kinds of method.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MethodKind {
    /// A request that changes nothing.
    Query,
    /// A request that may have a body, and may change something.
    Procedure,
    /// A stream of events on a WebSocket.
    Subscription,
}

impl MethodKind {
    /// The HTTP method that XRPC gives it.
    #[doc(hidden)]
    pub fn verb(self) -> &'static str {
        if self == MethodKind::Procedure { "POST" } else { "GET" }
    }

    /// The def's `type`.
    pub fn name(self) -> &'static str {
        match self {
            MethodKind::Query => "query",
            MethodKind::Procedure => "procedure",
            MethodKind::Subscription => "subscription",
        }
    }
}

/// A method's `input` or `output`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Body {
    /// Its MIME type, or a pattern for it.
    pub encoding: String,
    /// The schema of its contents, if it has one.
    pub schema: Option<Schema>,
    /// Its description.
    pub description: Option<String>,
    /// Where it is in its document.
    pub pointer: String,
}

/// An entry of a method's `errors`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DeclaredError {
    /// The value of `error` in a response.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
}

/// A `space`: a type of container for records that are not public.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Space {
    /// What the keys of such spaces look like.
    pub key: KeyType,
    /// `title`.
    pub title: Option<String>,
    /// `title:lang`: pairs of a language tag and a title.
    pub title_lang: Vec<(String, String)>,
    /// `collections`, without repeats: the record types that it is meant to contain.
    pub collections: Vec<Nsid>,
}

/// A `permission-set`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PermissionSet {
    /// `title`.
    pub title: Option<String>,
    /// `title:lang`: pairs of a language tag and a title.
    pub title_lang: Vec<(String, String)>,
    /// `detail`.
    pub detail: Option<String>,
    /// `detail:lang`: pairs of a language tag and a detail.
    pub detail_lang: Vec<(String, String)>,
    /// `permissions`.
    pub permissions: Vec<Permission>,
}

/// One entry of a permission set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Permission {
    /// `resource`, such as `repo` or `rpc`.
    pub resource: String,
    /// `collection`: the record types that `repo` or `space` covers.
    pub collection: Vec<String>,
    /// `action`: the operations that `repo` or `space` covers. Absent means all.
    pub action: Option<Vec<String>>,
    /// `lxm`: the methods that `rpc` covers.
    pub lxm: Vec<String>,
    /// `aud`: the service that `rpc` covers.
    pub aud: Option<String>,
    /// `inheritAud`.
    pub inherit_aud: bool,
    /// `spaceType`: the type of space that `space` covers.
    pub space_type: Option<String>,
    /// `authority` or `spaceDid`: whose spaces `space` covers, as a DID or `*`. It is absent for `self`.
    pub authority: Option<String>,
    /// `skey`: the key of the spaces that `space` covers. It is absent for `*`.
    pub skey: Option<String>,
    /// `manage`: what `space` allows to be done to the spaces themselves.
    pub manage: Vec<String>,
    /// Keys that this version does not know. They may narrow the grant, so access control must
    /// ignore a permission that has any.
    pub unknown_keys: Vec<String>,
}
