//! Selecting local schemas, and pairing each with its published version.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use futures_util::stream::{self, StreamExt, TryStreamExt};
use lexicon_schema::{Code, Document, Loader, SchemaSet};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, Repo, RepoError, Stored};
use lexicon_xrpc::resolve::Resolver;

use crate::lock::{COLLECTION, Locks};
use crate::network::failed;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level};
use crate::schemas::Search;

/// A schema as a record. Its fields are the file's.
#[derive(Debug, Lexicon)]
#[lexicon(id = "com.atproto.lexicon.schema", record, key = "nsid")]
pub struct SchemaRecord {
    #[lexicon(extra)]
    fields: Extra,
}

impl SchemaRecord {
    pub fn of(document: &Document) -> lexicon_types::Result<SchemaRecord> {
        let mut record = Object::from_json(document.json().to_string())?;
        record.insert("$type", COLLECTION);
        SchemaRecord::from_data(&record)
    }
}

/// Which schemas a command is about.
#[derive(clap::Args)]
pub struct Selection {
    /// NSIDs of schemas in the --lexicons folder, or files and folders [default: all of --lexicons]
    #[arg(value_name = "NSID|PATH")]
    names: Vec<PathBuf>,
    /// The folder of schemas
    #[arg(long, value_name = "DIR", default_value = "lexicons")]
    lexicons: PathBuf,
    #[command(flatten)]
    search: Search,
}

/// The loaded schemas of a [`Selection`].
pub struct Selected {
    pub set: SchemaSet,
    /// The schemas that were asked for by themselves, and not as part of a folder.
    pub named: BTreeSet<Nsid>,
    /// The schemas that a lock file lists as copies of someone else's.
    pub vendored: BTreeSet<Nsid>,
    /// A loader with no inputs, which searches the same folders for refs.
    pub loader: Loader,
}

impl Selection {
    /// One file or folder.
    pub fn of_path(path: &Path, search: &Search) -> Self {
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        Selection { names: vec![path.into()], lexicons: folder.into(), search: search.clone() }
    }

    pub fn load(&self) -> Result<Selected> {
        // An argument is a path if that path exists, even if it also looks like an NSID.
        let id = |name: &PathBuf| {
            if name.exists() { None } else { name.to_str()?.parse::<Nsid>().ok() }
        };
        let mut named: BTreeSet<_> = self.names.iter().filter_map(id).collect();
        let mut paths: Vec<_> =
            self.names.iter().filter(|name| id(name).is_none()).cloned().collect();
        let mut loader = self.search.loader();
        if self.names.is_empty() {
            paths.push(self.lexicons.clone());
        } else if !named.is_empty() {
            let folder = self.search.load(std::slice::from_ref(&self.lexicons))?;
            for id in &named {
                let Some(document) = folder.inputs().find(|input| input.id() == id) else {
                    let message = format!("`{id}` is not in `{}`", self.lexicons.display());
                    return Err(Failure::new("usage", message));
                };
                paths.push(document.file().into());
            }
        }
        let folders = paths.iter().chain([&self.lexicons]).filter(|path| path.is_dir());
        loader = folders.collect::<BTreeSet<_>>().into_iter().fold(loader, Loader::search);
        let set = paths.iter().fold(loader.clone(), Loader::path).load();
        Failure::if_any(
            set.diagnostics()
                .iter()
                .filter(|fault| matches!(fault.code(), Code::Unreadable | Code::NoMatch)),
        )?;

        let is_named =
            |input: &&Document| paths.iter().any(|path| path.as_path() == Path::new(input.file()));
        named.extend(set.inputs().filter(is_named).map(|input| input.id().clone()));
        if self.lexicons.is_dir() {
            paths.push(self.lexicons.clone());
        }
        let locks = Locks::all(&paths, &set)?;
        let vendored = locks.into_iter().flat_map(|locks| locks.pins).map(|pin| pin.id).collect();
        Ok(Selected { set, named, vendored, loader })
    }
}

/// One local schema, and the record that is published under its NSID.
pub struct SchemaPair<'d> {
    pub document: &'d Document,
    pub record: SchemaRecord,
    pub published: Option<Stored<SchemaRecord>>,
    pub state: PublishState,
}

/// How a local schema compares with what is published.
#[derive(Clone, Copy, PartialEq)]
pub enum PublishState {
    New,
    Changed,
    Same,
}

impl<'d> SchemaPair<'d> {
    fn new(
        document: &'d Document,
        record: SchemaRecord,
        published: Option<Stored<SchemaRecord>>,
    ) -> Self {
        let state = match &published {
            None => PublishState::New,
            Some(stored) if record.cid().is_ok_and(|cid| cid == stored.cid) => PublishState::Same,
            Some(_) => PublishState::Changed,
        };
        SchemaPair { document, record, published, state }
    }

    /// The finding that reports the schema's state.
    pub fn finding(&self, level: Level) -> Finding {
        let id = self.document.id();
        let (code, message) = match self.state {
            PublishState::New => ("new", format!("`{id}` is not published")),
            PublishState::Changed => ("changed", format!("`{id}` differs from what is published")),
            PublishState::Same => ("same", format!("`{id}` is the same as what is published")),
        };
        about(id, Finding::new(level, code, message))
    }
}

/// Adds the schema's `id` to the JSON form of a finding.
pub fn about(id: &Nsid, mut finding: Finding) -> Finding {
    finding.more.push(("id", id.as_str().into()));
    finding
}

/// The record at an NSID, if there is one.
pub async fn fetch(repo: &Repo, id: &Nsid) -> Result<Option<Stored<SchemaRecord>>> {
    match repo.get::<SchemaRecord>(id).await {
        Ok(stored) => Ok(Some(stored)),
        Err(Error::Declared(RepoError::RecordNotFound, _)) => Ok(None),
        Err(error) => {
            Err(failed(format_args!("cannot fetch what is published as `{id}`: {error}")))
        }
    }
}

/// Fetches the record of each schema from the repository that goes with it.
pub async fn pairs<'d>(wanted: Vec<(&'d Document, &Repo)>) -> Result<Vec<SchemaPair<'d>>> {
    let pair = async |(document, repo): (&'d Document, &Repo)| {
        let id = document.id();
        let unfit =
            |error| Failure::new("unpublishable", format!("`{id}` cannot be a record: {error}"));
        let published = fetch(repo, id).await?;
        Ok(SchemaPair::new(document, SchemaRecord::of(document).map_err(unfit)?, published))
    };
    stream::iter(wanted).map(pair).buffered(8).try_collect().await
}

/// For the domain of each schema, the account that its `_lexicon` TXT record names, if it has one.
pub async fn authorities(
    resolver: &Resolver,
    documents: &[&Document],
) -> Result<BTreeMap<String, Option<Did>>> {
    let domains: BTreeMap<_, _> =
        documents.iter().map(|document| (document.id().domain(), document.id())).collect();
    let look_up = async |(domain, id): (String, &Nsid)| match resolver.__authority(id).await {
        Ok(did) => Ok((domain, did)),
        Err(why) => Err(failed(format_args!("cannot look up who publishes `{id}`: {why}"))),
    };
    stream::iter(domains).map(look_up).buffered(8).try_collect().await
}

/// The warning for a domain with no `_lexicon` TXT record. It shows the record to add.
pub fn missing_record(domain: &str, did: Option<&Did>) -> Finding {
    let message = format!("nobody can find the schemas of {domain} until its DNS has this record");
    let record = format!("_lexicon.{domain}  TXT  \"did={}\"", did.map_or("YOUR_DID", Did::as_str));
    Finding::new(Level::Warning, "dns", format!("{message}:\n  {record}"))
}
