//! The schemas here, beside those that are published.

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
pub struct Schema {
    #[lexicon(extra)]
    fields: Extra,
}

impl Schema {
    pub fn of(document: &Document) -> lexicon_types::Result<Schema> {
        let mut record = Object::from_json(document.json().to_string())?;
        record.insert("$type", COLLECTION);
        Schema::from_data(&record)
    }
}

/// Which schemas a command is about.
#[derive(clap::Args)]
pub struct Selection {
    /// Schemas of the folder by NSID, or files and folders [default: the whole folder]
    #[arg(value_name = "NSID|PATH")]
    names: Vec<PathBuf>,
    /// The folder of schemas
    #[arg(long, value_name = "DIR", default_value = "lexicons")]
    lexicons: PathBuf,
    #[command(flatten)]
    search: Search,
}

pub struct Selected {
    pub set: SchemaSet,
    /// The schemas that were asked for by themselves, and not as part of a folder.
    pub named: BTreeSet<Nsid>,
    pub vendored: BTreeSet<Nsid>,
    /// Finds what a schema refers to.
    pub loader: Loader,
}

impl Selection {
    /// One file or folder.
    pub fn of_path(path: &Path, search: &Search) -> Self {
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        Selection { names: vec![path.into()], lexicons: folder.into(), search: search.clone() }
    }

    pub fn load(&self) -> Result<Selected> {
        let id = |name: &PathBuf| name.to_str().filter(|_| !name.exists())?.parse::<Nsid>().ok();
        let mut named: BTreeSet<_> = self.names.iter().filter_map(id).collect();
        let mut paths: Vec<_> =
            self.names.iter().filter(|name| id(name).is_none()).cloned().collect();
        let mut loader = self.search.loader();
        if self.names.is_empty() {
            paths.push(self.lexicons.clone());
        } else if !named.is_empty() {
            let folder = self.search.load(std::slice::from_ref(&self.lexicons))?;
            for id in &named {
                let absent = || {
                    Failure::new("usage", format!("`{id}` is not in `{}`", self.lexicons.display()))
                };
                paths.push(
                    folder
                        .inputs()
                        .find(|input| input.id() == id)
                        .ok_or_else(absent)?
                        .file()
                        .into(),
                );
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
        let locks = Locks::all(
            paths.iter().chain(Some(&self.lexicons).filter(|folder| folder.is_dir())),
            &set,
        )?;
        let vendored = locks.into_iter().flat_map(|locks| locks.pins).map(|pin| pin.id).collect();
        Ok(Selected { set, named, vendored, loader })
    }
}

/// One schema here, and the record at its NSID.
pub struct Step<'d> {
    pub document: &'d Document,
    pub record: Schema,
    pub published: Option<Stored<Schema>>,
}

impl Step<'_> {
    /// `new`, `changed` or `same`.
    pub fn state(&self) -> &'static str {
        match &self.published {
            None => "new",
            Some(published) if self.record.cid().is_ok_and(|cid| cid == published.cid) => "same",
            Some(_) => "changed",
        }
    }

    pub fn finding(&self, level: Level) -> Finding {
        let id = self.document.id();
        let message = match self.state() {
            "new" => format!("`{id}` is not published"),
            "same" => format!("`{id}` is the same as what is published"),
            _ => format!("`{id}` differs from what is published"),
        };
        about(id, Finding::new(level, self.state(), message))
    }
}

/// Gives a finding its schema's `id` in JSON.
pub fn about(id: &Nsid, mut finding: Finding) -> Finding {
    finding.more.push(("id", id.as_str().into()));
    finding
}

/// The record at an NSID, if there is one.
pub async fn fetch(repo: &Repo, id: &Nsid) -> Result<Option<Stored<Schema>>> {
    match repo.get::<Schema>(id).await {
        Ok(stored) => Ok(Some(stored)),
        Err(Error::Declared(RepoError::RecordNotFound, _)) => Ok(None),
        Err(error) => {
            Err(failed(format_args!("cannot fetch what is published as `{id}`: {error}")))
        }
    }
}

/// Fetches the record of each schema from the repository that goes with it.
pub async fn steps<'d>(wanted: Vec<(&'d Document, &Repo)>) -> Result<Vec<Step<'d>>> {
    let step = async |(document, repo): (&'d Document, &Repo)| {
        let id = document.id();
        let unfit =
            |error| Failure::new("unpublishable", format!("`{id}` cannot be a record: {error}"));
        let published = fetch(repo, id).await?;
        Ok(Step { document, record: Schema::of(document).map_err(unfit)?, published })
    };
    stream::iter(wanted).map(step).buffered(8).try_collect().await
}

/// The account that each of these schemas' TXT records names, by its domain.
pub async fn authorities(
    resolver: &Resolver,
    documents: &[&Document],
) -> Result<BTreeMap<String, Option<Did>>> {
    let domains: BTreeMap<_, _> =
        documents.iter().map(|document| (document.id().domain(), document.id())).collect();
    let look_up = async |(domain, id): (String, &Nsid)| {
        let did = resolver.__authority(id).await;
        Ok((
            domain,
            did.map_err(|why| failed(format_args!("cannot look up who publishes `{id}`: {why}")))?,
        ))
    };
    stream::iter(domains).map(look_up).buffered(8).try_collect().await
}

/// Says which TXT record a domain lacks.
pub fn missing_record(domain: &str, did: Option<&Did>) -> Finding {
    let message = format!("nobody can find the schemas of {domain} until its DNS has this record");
    let record = format!("_lexicon.{domain}  TXT  \"did={}\"", did.map_or("YOUR_DID", Did::as_str));
    Finding::new(Level::Warning, "dns", format!("{message}:\n  {record}"))
}
