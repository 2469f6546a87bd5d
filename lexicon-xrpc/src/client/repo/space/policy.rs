//! The three policies that every PDS with Spaces has.

use lexicon_types::scope::Audience;
use lexicon_types::{Data, Object, Uri};

/// Who may read a space and write to it, for
/// [`Client::create_space`](crate::client::Client::create_space).
///
/// Needs the feature `spaces`.
///
/// ```
/// use lexicon_xrpc::client::{MemberPolicy, SpacePolicy};
///
/// let mut members = MemberPolicy::default();
/// members.public_read = true;
/// let policy = SpacePolicy::Members(members);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpacePolicy {
    /// Only the account itself, and the apps that it authorizes.
    Personal,
    /// The accounts on a list, which the methods of `com.atproto.memberspace` keep.
    Members(MemberPolicy),
    /// The accounts that an app admits.
    Managed(ManagedPolicy),
}

/// The settings of [`SpacePolicy::Members`]. By default only members read and write, with any app.
///
/// Needs the feature `spaces`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemberPolicy {
    /// Whether anyone may read.
    pub public_read: bool,
    /// Whether anyone may write, except members who have been denied that.
    pub public_write: bool,
    /// The OAuth client IDs of the only apps that may read.
    pub allowed_apps: Option<Vec<Uri>>,
    /// Whether the space contains a copy of this policy, as a record.
    pub publish_policy: bool,
    /// Whether the space contains its list of members, as records.
    pub publish_members: bool,
}

/// The settings of [`SpacePolicy::Managed`].
///
/// Needs the feature `spaces`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ManagedPolicy {
    /// The service that is asked whom to admit.
    pub managing_app: Audience,
    /// Whether the space contains a copy of this policy, as a record.
    pub publish_policy: bool,
}

impl ManagedPolicy {
    /// A policy that leaves each decision to this service.
    pub fn new(managing_app: Audience) -> Self {
        ManagedPolicy { managing_app, publish_policy: false }
    }
}

impl SpacePolicy {
    /// The policy as `createSpace` takes it. A flag that is off is left out, as that is its default.
    pub(super) fn to_object(&self) -> Object {
        let mut object = Object::new();
        let flags = match self {
            SpacePolicy::Personal => {
                object.insert("$type", "com.atproto.personalspace.policy");
                Vec::new()
            }
            SpacePolicy::Members(policy) => {
                object.insert("$type", "com.atproto.memberspace.policy");
                if let Some(apps) = &policy.allowed_apps {
                    let apps: Vec<Data> = apps.iter().map(|app| app.as_str().into()).collect();
                    object.insert("allowedApps", apps);
                }
                vec![
                    ("publicRead", policy.public_read),
                    ("publicWrite", policy.public_write),
                    ("publishPolicy", policy.publish_policy),
                    ("publishMembers", policy.publish_members),
                ]
            }
            SpacePolicy::Managed(policy) => {
                object.insert("$type", "com.atproto.managedspace.policy");
                object.insert("managingApp", policy.managing_app.to_string());
                vec![("publishPolicy", policy.publish_policy)]
            }
        };
        object.extend(flags.into_iter().filter(|&(_, is_on)| is_on));
        object
    }
}
