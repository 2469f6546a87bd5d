//! Which requests must not leave the service's origin.

use serde_json::Value;

/// The procedures under this path make, renew and end sessions and accounts.
const ACCOUNT_METHODS: &str = "/xrpc/com.atproto.server.";

/// Whether a procedure is about an account's credentials, or has a password or a token in its input.
/// The fields are those that `lexicon!` hides from `Debug`.
pub(super) fn has_secret(path: &str, body: &[u8]) -> bool {
    path.starts_with(ACCOUNT_METHODS)
        || serde_json::from_slice(body).is_ok_and(|input| has_secret_field(&input))
}

fn has_secret_field(value: &Value) -> bool {
    match value {
        Value::Object(fields) => fields.iter().any(|(name, value)| {
            let is_secret =
                name.to_ascii_lowercase().ends_with("password") || name.ends_with("Jwt");
            (is_secret && value.is_string()) || has_secret_field(value)
        }),
        Value::Array(items) => items.iter().any(has_secret_field),
        _ => false,
    }
}
