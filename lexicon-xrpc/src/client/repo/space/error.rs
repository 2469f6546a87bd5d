//! The errors of calls on spaces.

use http::StatusCode;

use crate::client::Error;

crate::client::error::error_names! {
    /// The errors of calls on spaces. The protocol declares all but the first two, which the client
    /// works out from the service's answer.
    ///
    /// Needs the feature `spaces`.
    SpaceError {
        /// The service does not have Spaces.
        SpacesNotSupported,
        /// The session is an app password's, which has no access to spaces.
        AppPasswordRefused,
        /// The account is the space's authority, and has not created it or has deleted it.
        SpaceNotFound,
        /// The account already has a space of that type and key.
        SpaceAlreadyExists,
        /// The service does not have that policy.
        UnsupportedPolicy,
        /// There is no record at that key.
        RecordNotFound,
        /// There is already a record at that key.
        RecordAlreadyExists,
        /// The service does not know the cursor.
        InvalidCursor,
        /// The records are not the session's own.
        RepoNotFound,
        /// The repository has been taken down.
        RepoTakendown,
        /// The repository has been suspended.
        RepoSuspended,
        /// The repository's owner has deactivated it.
        RepoDeactivated,
    }
}

/// Turns the errors that mean `SpacesNotSupported` or `AppPasswordRefused` into those. Services
/// have no name for either.
pub(super) fn explain(error: Error<SpaceError>) -> Error<SpaceError> {
    let (Error::Undeclared(_, failure) | Error::Http(failure)) = &error else { return error };
    let message = failure.message.as_deref().unwrap_or_default();
    let is_unknown_method = match error.name() {
        Some("MethodNotImplemented" | "XRPCNotSupported") => true,
        // Bluesky's PDS passes an unknown method on to its AppView, and says this if it has none.
        Some("InvalidRequest") => message.starts_with("No service configured"),
        _ => matches!(failure.status, StatusCode::NOT_FOUND | StatusCode::NOT_IMPLEMENTED),
    };
    let (name, why) = if is_unknown_method {
        (SpaceError::SpacesNotSupported, "this PDS does not support Spaces")
    } else if error.name() == Some("InvalidToken") && message == "Bad token scope" {
        let why = "an app password cannot use Spaces; log in with OAuth or the main password";
        (SpaceError::AppPasswordRefused, why)
    } else {
        return error;
    };
    let original: Vec<_> = error.name().into_iter().chain(failure.message.as_deref()).collect();
    let mut failure = failure.clone();
    failure.message = Some(match original[..] {
        [] => why.to_owned(),
        _ => format!("{why} ({})", original.join(": ")),
    });
    Error::Declared(name, failure)
}
