//! From a DID to its document.

use std::sync::Arc;

use lexicon_types::{Did, Handle};
use reqwest::Url;
use serde_json::Value;

use super::web::{Chooser, Web};
use crate::client::net;

/// The top-level domains that the specification bars from handles, and so from `did:web`.
pub(super) const BARRED: [&str; 8] =
    ["alt", "arpa", "example", "internal", "invalid", "local", "localhost", "onion"];

/// A DID's document, from [`Resolver::did_document`](super::Resolver::did_document). Clones are
/// cheap.
#[derive(Debug, Clone)]
pub struct DidDocument(Arc<DocumentParts>);

#[derive(Debug)]
struct DocumentParts {
    id: Did,
    json: String,
    tree: Value,
}

impl DidDocument {
    pub(super) async fn fetch(web: &Web, plc: &Url, did: &Did) -> Result<Self, String> {
        let (url, chooser) = locate(did, plc, web.allow_private)?;
        let not_json = |error: &dyn std::error::Error| format!("the document is not JSON: {error}");
        let json = String::from_utf8(web.get(url, chooser).await?).map_err(|e| not_json(&e))?;
        let tree: Value = serde_json::from_str(&json).map_err(|error| not_json(&error))?;
        if tree["id"] != did.as_str() {
            return Err(format!("the document has another id, {:.200}", tree["id"].to_string()));
        }
        Ok(DidDocument(Arc::new(DocumentParts { id: did.clone(), json, tree })))
    }

    /// The DID, which is the one that was asked for.
    pub fn id(&self) -> &Did {
        &self.0.id
    }

    /// The document as it came, for another crate's type.
    pub fn json(&self) -> &str {
        &self.0.json
    }

    /// The handle that the account claims, in lower case. Anyone can claim any handle, so show only
    /// one from [`Resolver::verified_handle`](super::Resolver::verified_handle).
    pub fn claimed_handle(&self) -> Option<Handle> {
        let aliases = self.0.tree["alsoKnownAs"].as_array()?;
        let handle = |alias: &Value| alias.as_str()?.strip_prefix("at://")?.parse::<Handle>().ok();
        Some(aliases.iter().find_map(handle)?.normalized())
    }

    /// The origin of the account's PDS. Its owner has chosen it, so it may be a private address.
    pub fn pds(&self) -> Option<&str> {
        net::pds_in(self.id().as_str(), &self.0.tree)
    }

    /// The `publicKeyMultibase` of the `#atproto` key, which signs the account's commits and its
    /// service tokens.
    pub fn signing_key(&self) -> Option<&str> {
        self.verification_methods("atproto").next()?["publicKeyMultibase"].as_str()
    }

    /// The entries of `verificationMethod` whose id has this fragment.
    pub(crate) fn verification_methods(&self, fragment: &str) -> impl Iterator<Item = &Value> {
        let methods = self.0.tree["verificationMethod"].as_array().into_iter().flatten();
        methods.filter(move |method| {
            let id = method["id"].as_str().unwrap_or_default();
            let relative = id.strip_prefix(self.id().as_str()).unwrap_or(id);
            relative.strip_prefix('#') == Some(fragment)
        })
    }
}

/// The URL of a DID's document, and who has chosen its host.
fn locate(did: &Did, plc: &Url, allow_private: bool) -> Result<(Url, Chooser), String> {
    let name = did.identifier();
    let (url, chooser) = match did.method() {
        "plc"
            if name.len() == 24 && name.bytes().all(|c| matches!(c, b'a'..=b'z' | b'2'..=b'7')) =>
        {
            (format!("{plc}{did}"), Chooser::Operator)
        }
        "plc" => return Err("a `did:plc` has 24 characters of base32".to_owned()),
        "web" => {
            let origin = web_origin(name, allow_private)?;
            (format!("{origin}/.well-known/did.json"), Chooser::Stranger)
        }
        _ => return Err("only `did:plc` and `did:web` are supported".to_owned()),
    };
    Ok((Url::parse(&url).map_err(|error| error.to_string())?, chooser))
}

/// The origin that a `did:web` with this identifier names.
pub(crate) fn web_origin(name: &str, allow_private: bool) -> Result<String, String> {
    let name = name.to_ascii_lowercase();
    let local_port = match name.split_once("%3a") {
        Some(("localhost", port)) => port.parse::<u16>().ok(),
        None if name == "localhost" => Some(80),
        _ => None,
    };
    match (local_port, name.parse::<Handle>()) {
        (Some(port), _) if allow_private => Ok(format!("http://localhost:{port}")),
        (Some(_), _) => Err("localhost is a private address, which is refused".to_owned()),
        (None, Ok(host)) if BARRED.contains(&host.tld()) => {
            Err(format!("a `did:web` cannot be under `.{}`", host.tld()))
        }
        (None, Ok(host)) => Ok(format!("https://{host}")),
        (None, Err(_)) => Err("a `did:web` is a host name, with no path or port".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_did_leads_to_one_url_or_is_refused() {
        let plc = "https://plc.example.com".parse().unwrap();
        let url = |did: &str| locate(&did.parse().unwrap(), &plc, false).map(|(url, _)| url);
        let expected = "https://example.com/.well-known/did.json";
        assert_eq!(url("did:web:Example.com").unwrap().as_str(), expected);
        for (did, reason) in [
            ("did:web:example.com:alice", "no path or port"),
            ("did:web:example.com%3A8080", "no path or port"),
            ("did:web:127.0.0.1", "host name"),
            ("did:web:printer.local", "`.local`"),
            ("did:web:localhost%3A8080", "private address"),
            ("did:plc:..%2Fexport", "24 characters"),
            ("did:key:zQ3sh", "only `did:plc` and `did:web`"),
        ] {
            assert!(url(did).unwrap_err().contains(reason), "{did}");
        }
    }
}
