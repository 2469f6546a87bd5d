//! Public keys as DID documents have them, and checking a signature with one.

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED, ECDSA_P256K1_SHA256_FIXED, UnparsedPublicKey};
use serde_json::Value;

use crate::resolve::DidDocument;

/// The limit on the text of a key, which is more than any real key needs. Decoding base58 takes
/// quadratic time, and a stranger wrote the text.
const MAX_KEY_CHARS: usize = 128;

/// A curve that atproto signs on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Curve {
    P256,
    K256,
}

impl Curve {
    /// The `alg` of a token that is signed on this curve.
    pub fn algorithm(self) -> &'static str {
        match self {
            Curve::P256 => "ES256",
            Curve::K256 => "ES256K",
        }
    }
}

#[derive(Debug)]
pub(super) struct PublicKey {
    curve: Curve,
    /// The point in the encoding of SEC 1, compressed or not.
    point: Vec<u8>,
}

/// The first well-formed key with this fragment that the account itself controls.
pub(super) fn find(document: &DidDocument, fragment: &str) -> Result<PublicKey, String> {
    let is_own = |method: &&Value| {
        method.get("controller").is_none_or(|controller| controller == document.id().as_str())
    };
    let key = document.verification_methods(fragment).filter(is_own).find_map(|method| {
        PublicKey::parse(method["type"].as_str()?, method["publicKeyMultibase"].as_str()?)
    });
    key.ok_or_else(|| format!("the issuer's DID document has no usable #{fragment} key"))
}

impl PublicKey {
    fn parse(kind: &str, multibase: &str) -> Option<Self> {
        if multibase.len() > MAX_KEY_CHARS {
            return None;
        }
        let bytes = bs58::decode(multibase.strip_prefix('z')?).into_vec().ok()?;
        // A multikey starts with its curve's multicodec. The legacy forms name the curve in `type`.
        let (curve, point) = match (kind, bytes.as_slice()) {
            ("Multikey", [0x80, 0x24, point @ ..]) => (Curve::P256, point),
            ("Multikey", [0xE7, 0x01, point @ ..]) => (Curve::K256, point),
            ("EcdsaSecp256r1VerificationKey2019", point) => (Curve::P256, point),
            ("EcdsaSecp256k1VerificationKey2019", point) => (Curve::K256, point),
            _ => return None,
        };
        let is_point = matches!((point.first(), point.len()), (Some(2 | 3), 33) | (Some(4), 65));
        is_point.then(|| PublicKey { curve, point: point.to_vec() })
    }

    /// Checks a signature of `r` and then `s`. A high `s` is accepted: atproto forbids it in a
    /// commit, but JWT libraries produce it, and Bluesky's verifier accepts it in a token.
    pub fn verify(&self, curve: Curve, message: &[u8], signature: &[u8; 64]) -> Result<(), String> {
        if curve != self.curve {
            let expected = self.curve.algorithm();
            return Err(format!("the token's `alg` must be {expected}, for the issuer's key"));
        }
        let algorithm = match curve {
            Curve::P256 => &ECDSA_P256_SHA256_FIXED,
            Curve::K256 => &ECDSA_P256K1_SHA256_FIXED,
        };
        let verdict = UnparsedPublicKey::new(algorithm, &self.point).verify(message, signature);
        verdict.map_err(|_| "the token's signature was not made with the issuer's key".to_owned())
    }
}
