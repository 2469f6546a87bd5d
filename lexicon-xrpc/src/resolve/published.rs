//! Getting a schema's record, and checking it against what was asked for.

use std::sync::Arc;

use lexicon_types::{CidLink, Codec, Data, Did, Document, Nsid, Object, ReadOptions};
use reqwest::Url;

use super::web::{Chooser, Web};

const COLLECTION: &str = "com.atproto.lexicon.schema";

/// A schema as its authority published it. Clones are cheap.
#[derive(Debug, Clone)]
pub struct Published(Arc<PublishedParts>);

#[derive(Debug)]
struct PublishedParts {
    did: Did,
    cid: CidLink,
    json: String,
    document: Document,
}

impl Published {
    pub(super) fn new(id: &Nsid, did: Did, (cid, record): (CidLink, Data)) -> Result<Self, String> {
        let json = serde_json::to_string_pretty(&record).map_err(|error| error.to_string())? + "\n";
        let document = json.parse().map_err(|fault| format!("{id} is not valid:\n{fault}"))?;
        Ok(Published(Arc::new(PublishedParts { did, cid, json, document })))
    }

    /// The schema's NSID.
    pub fn id(&self) -> &Nsid {
        self.0.document.id()
    }

    /// The repository that the schema is in.
    pub fn did(&self) -> &Did {
        &self.0.did
    }

    /// The record's CID.
    pub fn cid(&self) -> &CidLink {
        &self.0.cid
    }

    /// The record as a schema file. It keeps its `$type`, so the CID can be computed from it.
    pub fn json(&self) -> &str {
        &self.0.json
    }

    /// The parsed schema.
    pub fn document(&self) -> &Document {
        &self.0.document
    }
}

/// Gets a schema's record and its CID from the PDS at `url`.
pub(super) async fn get(
    web: &Web,
    mut url: Url,
    did: &Did,
    id: &Nsid,
    wanted: Option<&CidLink>,
) -> Result<(CidLink, Data), String> {
    url.set_path("/xrpc/com.atproto.repo.getRecord");
    url.query_pairs_mut()
        .extend_pairs([("repo", did.as_str()), ("collection", COLLECTION), ("rkey", id.as_str())])
        .extend_pairs(wanted.map(|cid| ("cid", cid.to_string())));
    let reply = web.get(url, Chooser::Stranger).await?;

    let malformed = |error| format!("the reply is malformed: {error}");
    let options = ReadOptions::new().max_bytes(reply.len());
    let mut reply = Object::from_json_with(&reply, options).map_err(malformed)?;
    let record = reply.remove("value").ok_or("the reply has no `value`")?;
    expect("`id`", id.as_str(), record.get("id"))?;
    expect("`$type`", COLLECTION, record.get("$type"))?;
    expect("`uri`", &format!("at://{did}/{COLLECTION}/{id}"), reply.get("uri"))?;

    let cid = CidLink::of_cbor(record.to_cbor().map_err(malformed)?);
    // `getRecord` may leave the CID out; one that it states must be that of the contents.
    if let Some(stated) = reply.get("cid") {
        expect("CID", &cid.to_string(), Some(stated))?;
    }
    match wanted {
        Some(wanted) if *wanted != cid => Err(format!("asked for CID {wanted}, but got {cid}")),
        _ => Ok((cid, record)),
    }
}

fn expect(what: &str, expected: &str, found: Option<&Data>) -> Result<(), String> {
    match found.and_then(Data::as_str) {
        Some(found) if found == expected => Ok(()),
        Some(found) => {
            let found: String = found.chars().take(400).collect();
            Err(format!("the reply has the wrong {what}: expected {expected:?}, found {found:?}"))
        }
        None => Err(format!("the reply has no {what}: expected {expected:?}")),
    }
}
