//! Which schemas are copies of someone else's, by our lock file or by that of `@atproto/lex`.

mod own;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use lexicon_schema::{Code, Diagnostic, SchemaSet};
use lexicon_types::prelude::*;

pub use self::own::Lock;
use crate::report::failure::{Failure, Result};

pub const COLLECTION: &str = "com.atproto.lexicon.schema";

/// What `@atproto/lex` calls its lock. It keeps that beside the folder.
const MANIFEST: &str = "lexicons.json";

/// Whether a fault is only that this lock, which may lie in the folder, is no schema.
pub fn is_manifest(fault: &Diagnostic) -> bool {
    fault.code() == Code::NotALexicon
        && fault.file().is_some_and(|file| Path::new(file).ends_with(MANIFEST))
}

/// A schema that a lock names.
pub struct Pin {
    pub id: Nsid,
    pub cid: Cid,
    pub lock: PathBuf,
}

/// The locks that govern a file or a folder of schemas.
pub struct Locks {
    pub pins: Vec<Pin>,
    pub is_found: bool,
    /// Whether the path is all that they are about, and not a part of that.
    pub is_whole: bool,
}

impl Locks {
    /// Those of each path, and those that lie in a folder below one.
    pub fn all<'p>(
        paths: impl IntoIterator<Item = &'p PathBuf>,
        set: &SchemaSet,
    ) -> Result<Vec<Locks>> {
        let folders: BTreeSet<_> =
            set.inputs().filter_map(|input| Path::new(input.file()).parent()).collect();
        let paths: Vec<_> = paths.into_iter().collect();
        let mut all = paths.iter().map(|path| Locks::of(path)).collect::<Result<Vec<_>>>()?;
        for folder in
            folders.into_iter().filter(|folder| paths.iter().any(|path| folder.starts_with(path)))
        {
            let locks = Locks::of(&folder.join("."))?;
            // The schemas of a lock that is further up are not all in this folder.
            all.push(Locks { is_whole: locks.is_whole && Lock::path(folder).exists(), ..locks });
        }
        Ok(all)
    }

    fn of(path: &Path) -> Result<Locks> {
        let absolute = fs::canonicalize(path).map_err(|error| Failure::unreadable(path, &error))?;
        let folders = absolute.ancestors().filter(|folder| folder.is_dir());
        for (folder, is_whole) in folders.map(|folder| (folder, folder == absolute)) {
            // A manifest is about the folder of this name, unless that has been asked about itself.
            let is_named = is_whole || folder.ends_with("lexicons");
            let beside = folder.parent().filter(|_| is_named).map(|parent| parent.join(MANIFEST));
            let manifests = [Some(folder.join(MANIFEST)).filter(|_| is_named), beside];
            let manifests: Vec<_> =
                manifests.into_iter().flatten().filter(|file| file.is_file()).collect();
            if manifests.is_empty() && !Lock::path(folder).exists() {
                continue;
            }
            let (own, lock) = (Lock::read(folder)?, Lock::path(folder));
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
