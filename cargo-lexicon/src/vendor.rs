//! `add` and `update`: keeping copies of published schemas. Nothing is written until every fetch
//! and every check has passed.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Instant;

use lexicon_schema::model::DefKind;
use lexicon_schema::{Code, Loader, SchemaSet, evolution};
use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::{Published, Resolver};

use crate::lock::{Lock, cid_of_file, is_manifest};
use crate::network::{Network, failed};
use crate::rebuild;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};

/// Fetch published schemas, and all that they refer to
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cargo lexicon add app.bsky.feed.post app.bsky.feed.like")]
pub struct Add {
    /// The schemas to fetch
    #[arg(required = true, value_name = "NSID")]
    ids: Vec<Nsid>,
    #[command(flatten)]
    settings: Settings,
}

/// Fetch the current versions of added schemas, and show what changes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cargo lexicon update\n  cargo lexicon update app.bsky.feed.post --force"
)]
pub struct Update {
    /// The schemas to update [default: all in the lock file]
    #[arg(value_name = "NSID")]
    ids: Vec<Nsid>,
    /// Take breaking changes too, and schemas that another account now publishes
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Args)]
struct Settings {
    /// The folder of schemas
    #[arg(long, value_name = "DIR", default_value = "lexicons")]
    lexicons: PathBuf,
    #[command(flatten)]
    network: Network,
}

pub fn add(Add { ids, settings }: &Add, report: &mut Report) -> Result {
    let folder = Folder::open(settings)?;
    let (present, wanted): (Vec<_>, Vec<_>) = ids.iter().cloned().partition(|id| folder.has(id));
    for id in present {
        let message = format!("`{id}` is already in the folder, and is left as it is");
        report.add(Finding::new(Level::Warning, "present", message));
    }
    let mut fetched = folder.fetch(&wanted)?;
    folder.fetch_collections(&mut fetched, report);
    Failure::if_any(folder.with(&fetched).diagnostics())?;
    folder.report_new_authorities(&fetched, Level::Error, report);
    folder.write(if report.has_errors() { &[] } else { &fetched }, report)
}

pub fn update(Update { ids, force, settings }: &Update, report: &mut Report) -> Result {
    let folder = Folder::open(settings)?;
    if let Some(id) = ids.iter().find(|id| folder.lock.cid(id).is_none()) {
        return Err(Failure::new("lock", format!("`{id}` is not in the lock file; use `add`")));
    }
    let ids = if ids.is_empty() { folder.lock.ids().cloned().collect() } else { ids.clone() };
    let mut fetched = folder.fetch(&ids)?;
    // A schema needs no update if its file is here, and the lock has the same CID and publisher.
    fetched.retain(|new| {
        !folder.has(new.id())
            || folder.lock.cid(new.id()) != Some(&new.cid().into())
            || folder.lock.did(new.id()) != Some(new.did())
    });
    let level = if *force { Level::Warning } else { Level::Error };
    folder.report_new_authorities(&fetched, level, report);

    let next = folder.with(&fetched);
    Failure::if_any(next.diagnostics())?;
    let before = folder.subset(&fetched);
    for finding in evolution::compare(&before, &next) {
        let mut shown = Finding::from(finding.diagnostic());
        if *force {
            shown.level = Level::Warning;
        }
        report.add(shown);
    }
    for file in fetched.iter().filter_map(|new| folder.edited_file(new)) {
        let message = format!("{file} has been edited here; move it away to take the new version");
        report.add(Finding::new(Level::Error, "edited", message));
    }
    folder.write(if report.has_errors() { &[] } else { &fetched }, report)
}

/// The folder of schemas, as it is before the command changes it.
struct Folder<'a> {
    settings: &'a Settings,
    set: SchemaSet,
    lock: Lock,
    opened_at: Instant,
}

impl<'a> Folder<'a> {
    fn open(settings: &'a Settings) -> Result<Self> {
        let exists = settings.lexicons.exists();
        let set = if exists {
            Loader::new().path(&settings.lexicons).load()
        } else {
            SchemaSet::default()
        };
        // A dangling ref is allowed, since `add` is how to fix one. A broken file is not, since it
        // could be the very schema that is about to be written.
        Failure::if_any(set.diagnostics().iter().filter(|fault| {
            !matches!(fault.code(), Code::DanglingRef | Code::NoMatch) && !is_manifest(fault)
        }))?;
        Ok(Folder {
            settings,
            set,
            lock: Lock::read(&settings.lexicons)?,
            opened_at: Instant::now(),
        })
    }

    fn file(&self, id: &Nsid) -> Option<&str> {
        self.set.inputs().find(|document| document.id() == id).map(|document| document.file())
    }

    fn has(&self, id: &Nsid) -> bool {
        self.file(id).is_some()
    }

    fn fetch(&self, ids: &[Nsid]) -> Result<Vec<Published>> {
        let fetch = async |resolver: Resolver| {
            resolver.fetch_all(ids, |id| self.has(id)).await.map_err(failed)
        };
        self.settings.network.run(fetch)
    }

    /// Also fetches the record types that the fetched spaces list. A space is usable without them, so
    /// one that cannot be fetched gets only a note.
    fn fetch_collections(&self, fetched: &mut Vec<Published>, report: &mut Report) {
        let mut listed = BTreeSet::new();
        for def in fetched.iter().filter_map(|new| new.document().def("main")) {
            if let DefKind::Space(space) = &def.kind {
                listed.extend(space.collections.iter().cloned());
            }
        }
        for id in listed {
            match self.fetch_collection(&id, fetched) {
                Ok(more) => fetched.extend(more),
                Err(Failure(findings)) => {
                    let why = findings.first().map_or("", |finding| &finding.message);
                    let message = format!("the listed collection `{id}` is left out: {why}");
                    report.add(Finding::new(Level::Note, "collection", message));
                }
            }
        }
    }

    /// Fetches one collection and what it refers to, except for schemas that are in the folder or in
    /// `fetched`. Each call has a resolver of its own, so the limits on the whole command are checked here.
    fn fetch_collection(&self, id: &Nsid, fetched: &[Published]) -> Result<Vec<Published>> {
        let has = |id: &Nsid| self.has(id) || fetched.iter().any(|new| new.id() == id);
        if has(id) {
            return Ok(Vec::new());
        }
        let network = &self.settings.network;
        let too_many = || failed("it would take more schemas than `--max-documents` allows");
        if fetched.len() >= network.max_documents {
            return Err(too_many());
        }
        if self.opened_at.elapsed() >= network.total_timeout() {
            return Err(failed("the time that `--total-timeout` allows has run out"));
        }
        let more = network.run(async |resolver: Resolver| {
            resolver.fetch_all(std::slice::from_ref(id), has).await.map_err(failed)
        })?;
        if fetched.len() + more.len() > network.max_documents {
            return Err(too_many());
        }
        Ok(more)
    }

    /// Reports each schema whose publisher is not the account in the lock file. Anyone who registers a
    /// lapsed domain becomes the authority for its NSIDs, so the user must agree to the change.
    fn report_new_authorities(&self, fetched: &[Published], level: Level, report: &mut Report) {
        for new in fetched {
            let Some(old) = self.lock.did(new.id()).filter(|&did| did != new.did()) else {
                continue;
            };
            let message =
                format!("`{}` was published by {old}, and is now by {}", new.id(), new.did());
            let mut finding = Finding::new(level, "authority", message);
            if level == Level::Error {
                finding = finding.with_help("if you trust that account, run `update --force`");
            }
            report.add(finding);
        }
    }

    /// The fetched schemas, linked with the rest of the folder.
    fn with(&self, fetched: &[Published]) -> SchemaSet {
        let add = |loader: Loader, new: &Published| {
            loader.text(format!("{} (published)", new.id()), new.json())
        };
        fetched.iter().fold(self.searching(), add).load()
    }

    /// The folder's own versions of the fetched schemas.
    fn subset(&self, fetched: &[Published]) -> SchemaSet {
        let files = fetched.iter().filter_map(|new| self.file(new.id()));
        files.fold(self.searching(), Loader::path).load()
    }

    /// A loader that looks for refs in the folder.
    fn searching(&self) -> Loader {
        let folder = &self.settings.lexicons;
        if folder.exists() { Loader::new().search(folder) } else { Loader::new() }
    }

    /// The file that `new` would replace, if the user has edited it: it matches neither the lock nor `new`.
    fn edited_file(&self, new: &Published) -> Option<&str> {
        let file = self.file(new.id())?;
        match cid_of_file(file) {
            Some(cid) if cid == *new.cid() || self.lock.cid(new.id()) == Some(&cid) => None,
            _ => Some(file),
        }
    }

    /// Writes the fetched schemas and the lock file.
    fn write(mut self, fetched: &[Published], report: &mut Report) -> Result {
        let mut files = Vec::new();
        for new in fetched {
            let fresh = self.settings.lexicons.join(format!("{}.json", new.id()));
            if !self.has(new.id()) && fresh.exists() {
                let message = format!(
                    "`{}` holds something other than `{}`; move it away",
                    fresh.display(),
                    new.id()
                );
                return Err(Failure::new("edited", message));
            }
            files.push((self.file(new.id()).map_or(fresh, PathBuf::from), new.json()));
            self.lock.record(new);
        }
        let lock = self.lock.text();
        if !fetched.is_empty() {
            files.push((Lock::path(&self.settings.lexicons), lock.as_str()));
        }
        lexicon_types::__private::replace_files(files).map_err(Failure::unwritable)?;
        if fetched.iter().any(|new| !self.has(new.id())) {
            rebuild::advise(&self.settings.lexicons, report);
        }
        report.summary("wrote", fetched.len(), "schema");
        Ok(())
    }
}
