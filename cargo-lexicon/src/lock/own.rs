//! `lexicons.lock`: which schemas in a folder were fetched, from whom, and at which CID.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::Published;

use crate::report::failure::{Failure, Result};

const VERSION: i64 = 1;

#[derive(Lexicon)]
pub struct Lock {
    version: i64,
    schemas: Vec<LockEntry>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct LockEntry {
    id: Nsid,
    did: Did,
    cid: Cid,
    #[lexicon(extra)]
    extra: Extra,
}

impl Lock {
    /// The lock file's path. Its name does not end in `.json`, so it is never taken for a schema.
    pub fn path(folder: &Path) -> PathBuf {
        folder.join("lexicons.lock")
    }

    /// Reads a folder's lock file. A folder without one gives an empty lock.
    pub fn read(folder: &Path) -> Result<Lock> {
        let path = Lock::path(folder);
        let bad =
            |why: String| Failure::new("lock", format!("cannot use `{}`: {why}", path.display()));
        let data = match std::fs::read(&path) {
            Ok(bytes) => Data::from_json(bytes).map_err(|error| bad(error.to_string()))?,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Ok(Lock { version: VERSION, schemas: Vec::new(), extra: Extra::new() });
            }
            Err(error) => return Err(Failure::unreadable(&path, &error)),
        };
        match data.get("version").and_then(Data::as_i64) {
            Some(later) if later > VERSION => {
                Err(bad(format!("version {later} needs a newer cargo-lexicon")))
            }
            _ => Lock::from_data(&data).map_err(|error| bad(error.to_string())),
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = &Nsid> {
        self.schemas.iter().map(|entry| &entry.id)
    }

    pub fn cid(&self, id: &Nsid) -> Option<&Cid> {
        self.schemas.iter().find(|entry| entry.id == *id).map(|entry| &entry.cid)
    }

    pub fn did(&self, id: &Nsid) -> Option<&Did> {
        self.schemas.iter().find(|entry| entry.id == *id).map(|entry| &entry.did)
    }

    /// Adds or replaces the entry for a schema. Keys that a newer version wrote in it are kept.
    pub fn record(&mut self, published: &Published) {
        let old = self.schemas.iter().position(|entry| entry.id == *published.id());
        let extra = old.map(|at| self.schemas.remove(at).extra);
        self.schemas.push(LockEntry {
            id: published.id().clone(),
            did: published.did().clone(),
            cid: published.cid().clone().into(),
            extra: extra.unwrap_or_default(),
        });
        self.schemas.sort_by(|a, b| a.id.cmp(&b.id));
    }

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).expect("a lock has only strings and integers") + "\n"
    }
}
