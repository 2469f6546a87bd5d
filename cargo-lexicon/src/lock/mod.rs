//! Which schemas are vendored, that is, copies of someone else's. Either our lock file says so, or the
//! manifest of `@atproto/lex` does.

mod own;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use lexicon_schema::{Code, Diagnostic, SchemaSet};
use lexicon_types::prelude::*;

pub use self::own::Lock;
use crate::report::failure::{Failure, Result};

/// The collection in which schemas are published.
pub const COLLECTION: &str = "com.atproto.lexicon.schema";

/// The name of the lock file of `@atproto/lex`, which keeps it beside the folder of schemas.
const MANIFEST: &str = "lexicons.json";

/// Whether a fault says only that the manifest, which may be in the folder, is not a schema.
pub fn is_manifest(fault: &Diagnostic) -> bool {
    fault.code() == Code::NotALexicon
        && fault.file().is_some_and(|file| Path::new(file).ends_with(MANIFEST))
}

/// A schema that a lock names.
pub struct Pin {
    pub id: Nsid,
    pub cid: Cid,
    /// The lock file or manifest that names the schema.
    pub lock: PathBuf,
}

/// The locks that govern a file or a folder of schemas.
pub struct Locks {
    pub pins: Vec<Pin>,
    /// Whether there is a lock file or a manifest at all.
    pub is_found: bool,
    /// Whether the path is the whole folder that the locks govern. If it is only a part, a pinned schema
    /// may be elsewhere.
    pub is_whole: bool,
}

impl Locks {
    /// The locks that govern each path, and those in any folder below one.
    pub fn all<'p>(
        paths: impl IntoIterator<Item = &'p PathBuf>,
        set: &SchemaSet,
    ) -> Result<Vec<Locks>> {
        let folders: BTreeSet<_> =
            set.inputs().filter_map(|input| Path::new(input.file()).parent()).collect();
        let paths: Vec<_> = paths.into_iter().collect();
        let mut all = paths.iter().map(|path| Locks::of(path)).collect::<Result<Vec<_>>>()?;
        for folder in folders {
            if !paths.iter().any(|path| folder.starts_with(path)) {
                continue;
            }
            let locks = Locks::of(&folder.join("."))?;
            // The schemas of a lock that is further up are not all in this folder.
            all.push(Locks { is_whole: locks.is_whole && Lock::path(folder).exists(), ..locks });
        }
        Ok(all)
    }

    /// The locks in the nearest folder, at or above `path`, that has any.
    fn of(path: &Path) -> Result<Locks> {
        let absolute = fs::canonicalize(path).map_err(|error| Failure::unreadable(path, &error))?;
        for folder in absolute.ancestors().filter(|folder| folder.is_dir()) {
            let is_whole = folder == absolute;
            // A manifest does not name its folder. It is taken to govern the folder that the user named,
            // or one called `lexicons`.
            let mut manifests = Vec::new();
            if is_whole || folder.ends_with("lexicons") {
                manifests.push(folder.join(MANIFEST));
                if let Some(parent) = folder.parent() {
                    manifests.push(parent.join(MANIFEST));
                }
                manifests.retain(|file| file.is_file());
            }
            let lock = Lock::path(folder);
            if manifests.is_empty() && !lock.exists() {
                continue;
            }
            let own = Lock::read(folder)?;
            let pin = |id: &Nsid| {
                Some(Pin { id: id.clone(), cid: own.cid(id)?.clone(), lock: lock.clone() })
            };
            let mut pins: Vec<_> = own.ids().filter_map(pin).collect();
            for manifest in manifests {
                pins.extend(read_manifest(&manifest)?);
            }
            return Ok(Locks { pins, is_found: true, is_whole });
        }
        Ok(Locks { pins: Vec::new(), is_found: false, is_whole: false })
    }
}

#[derive(Lexicon)]
struct Manifest {
    #[lexicon(const = 1)]
    version: i64,
    resolutions: Object,
}

#[derive(Lexicon)]
struct Resolution {
    cid: Cid,
}

fn read_manifest(path: &Path) -> Result<Vec<Pin>> {
    let bytes = fs::read(path).map_err(|error| Failure::unreadable(path, &error))?;
    let pins = Manifest::from_json(bytes).and_then(|manifest| {
        let pin = |(id, resolution): (&str, &Data)| {
            let cid = Resolution::from_data(resolution)
                .map_err(|error| error.__under(&["resolutions", id]))?
                .cid;
            Ok(Pin { id: id.parse()?, cid, lock: path.to_owned() })
        };
        manifest.resolutions.iter().map(pin).collect()
    });
    pins.map_err(|error| Failure::new("lock", format!("cannot use `{}`: {error}", path.display())))
}

/// The CID that a schema file has as a record, which does not depend on its spacing or its keys' order.
pub fn cid_of_file(file: &str) -> Option<Cid> {
    let mut record = Object::from_json(fs::read(file).ok()?).ok()?;
    if !record.contains_key("$type") {
        record.insert("$type", COLLECTION);
    }
    Some(CidLink::of_cbor(record.to_cbor().ok()?).into())
}
