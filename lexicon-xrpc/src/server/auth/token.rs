//! Reading a service token: a JWT in its compact form. Nothing here says that it is genuine.

use data_encoding::BASE64URL_NOPAD;
use lexicon_types::Did;
use serde_json::{Map, Value};

use super::key::Curve;
use super::{ACCOUNT_KEY, refusal};
use crate::server::Error;

pub(super) struct Jwt<'a> {
    /// The curve that `alg` names.
    pub curve: Curve,
    /// The fragment in `kid`.
    pub key: String,
    pub issuer: Did,
    pub audience: String,
    /// The `lxm`.
    pub method: Option<String>,
    /// The `jti`.
    pub id: Option<String>,
    /// The `exp`, in seconds since 1970.
    pub expires: f64,
    /// The `nbf`, in seconds since 1970.
    not_before: Option<f64>,
    /// The header and the claims, as they were sent.
    pub signed: &'a str,
    pub signature: [u8; 64],
}

impl<'a> Jwt<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        let parts: Vec<_> = text.splitn(4, '.').collect();
        let [header, claims, signature] = parts[..] else {
            return Err(malformed("the token is not a JWT of three parts"));
        };
        let signed = &text[..header.len() + 1 + claims.len()];
        let header = JwtFields::decode(header, "header")?;
        let claims = JwtFields::decode(claims, "payload")?;
        check_purpose(&header)?;
        // Only the type of `iat` is checked, since the issuer's clock may be ahead of this one.
        claims.number("iat")?;
        Ok(Jwt {
            curve: curve(&header)?,
            key: key(&header)?,
            issuer: issuer(&claims)?,
            audience: claims.string("aud")?.ok_or_else(|| missing("aud"))?.to_owned(),
            method: claims.string("lxm")?.map(str::to_owned),
            id: claims.string("jti")?.map(str::to_owned),
            expires: claims.number("exp")?.ok_or_else(|| missing("exp"))?,
            not_before: claims.number("nbf")?,
            signed,
            signature: decode_signature(signature)?,
        })
    }

    pub fn check_time(&self, now: f64) -> Result<(), Error> {
        if now >= self.expires {
            return Err(refusal("JwtExpired", "the token has expired"));
        }
        if self.not_before.is_some_and(|start| now < start) {
            return Err(malformed("the token's `nbf` is in the future"));
        }
        Ok(())
    }
}

/// Refuses a JWT that was signed for some other use, such as an access token or a DPoP proof.
fn check_purpose(header: &JwtFields) -> Result<(), Error> {
    if header.string("typ")?.is_some_and(|kind| !kind.eq_ignore_ascii_case("JWT")) {
        return Err(refusal("BadJwtType", "this is not a service token, whose `typ` is JWT"));
    }
    if header.0.contains_key("crit") {
        return Err(malformed("the token has `crit`, and no extension is supported"));
    }
    Ok(())
}

fn curve(header: &JwtFields) -> Result<Curve, Error> {
    let algorithm = header.string("alg")?.ok_or_else(|| missing("alg"))?;
    let curve = [Curve::K256, Curve::P256].into_iter().find(|curve| curve.algorithm() == algorithm);
    curve.ok_or_else(|| refusal("BadJwtSignature", "the token's `alg` must be ES256K or ES256"))
}

fn key(header: &JwtFields) -> Result<String, Error> {
    let Some(id) = header.string("kid")? else { return Ok(ACCOUNT_KEY.to_owned()) };
    let fragment = id.strip_prefix('#').map(str::to_owned);
    fragment.ok_or_else(|| malformed("the token's `kid` must be a fragment, such as #atproto"))
}

fn issuer(claims: &JwtFields) -> Result<Did, Error> {
    let issuer = claims.string("iss")?.ok_or_else(|| missing("iss"))?;
    let why = "the token's `iss` must be a DID, with no fragment";
    issuer.parse().map_err(|_| refusal("BadJwtIss", why))
}

fn decode_signature(text: &str) -> Result<[u8; 64], Error> {
    let bytes = BASE64URL_NOPAD.decode(text.as_bytes()).ok();
    let why = "the token's signature must be 64 bytes, not DER, in base64url with no padding";
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or_else(|| refusal("BadJwtSignature", why))
}

/// The header or the claims. A field that is `null` counts as absent.
struct JwtFields(Map<String, Value>);

impl JwtFields {
    fn decode(text: &str, part: &str) -> Result<Self, Error> {
        let json = BASE64URL_NOPAD.decode(text.as_bytes()).ok();
        let fields = json.and_then(|json| serde_json::from_slice(&json).ok()).map(JwtFields);
        fields.ok_or_else(|| {
            malformed(format!("the token's {part} is not a JSON object in base64url"))
        })
    }

    fn string(&self, name: &str) -> Result<Option<&str>, Error> {
        match self.0.get(name) {
            None | Some(Value::Null) => Ok(None),
            Some(Value::String(text)) => Ok(Some(text)),
            Some(_) => Err(malformed(format!("the token's `{name}` is not a string"))),
        }
    }

    fn number(&self, name: &str) -> Result<Option<f64>, Error> {
        let wrong = || malformed(format!("the token's `{name}` is not a number"));
        match self.0.get(name) {
            None | Some(Value::Null) => Ok(None),
            Some(value) => value.as_f64().map(Some).ok_or_else(wrong),
        }
    }
}

pub(super) fn malformed(why: impl Into<String>) -> Error {
    refusal("BadJwt", why)
}

pub(super) fn missing(name: &str) -> Error {
    malformed(format!("the token has no `{name}`"))
}
