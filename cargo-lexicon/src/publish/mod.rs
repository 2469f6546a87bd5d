//! `publish`: writing schemas to their authority's repository. Nothing is written until every check
//! has passed.

mod account;
mod baseline;
mod changes;
mod plan;
mod portable;
mod status;

use std::collections::BTreeSet;

use lexicon_schema::{Code, Document};
use lexicon_types::prelude::*;
use lexicon_xrpc::client::{Error, Repo, RepoError};
use lexicon_xrpc::resolve::Resolver;

use self::account::{Account, confirm};
pub use self::baseline::baseline;
use self::plan::{
    PublishState, SchemaPair, SchemaRecord, Selected, Selection, about, missing_record,
};
pub use self::status::{Status, status};
use crate::network::{Network, in_flags};
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report, counted};

/// Publish schemas as records of your account
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Publish {
    #[command(flatten)]
    selection: Selection,
    /// The handle or DID to publish as [default: $ATP_USERNAME]
    #[arg(long, value_name = "ACCOUNT")]
    account: Option<AtIdentifier>,
    /// The service to log in at [default: the PDS in the account's DID document]
    #[arg(long, value_name = "URL")]
    pds: Option<String>,
    /// Show the plan, and stop
    #[arg(long)]
    dry_run: bool,
    /// Do not ask before writing
    #[arg(long, short)]
    yes: bool,
    /// Publish breaking changes too
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    network: Network,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon publish --account example.com --dry-run
  cargo lexicon publish --account example.com com.example.note

The app password is read from ATP_PASSWORD, or asked for.";

pub fn publish(args: &Publish, report: &mut Report) -> Result {
    let from_environment =
        || std::env::var("ATP_USERNAME").ok()?.trim_start_matches('@').parse().ok();
    let name = args.account.clone().or_else(from_environment);
    let name = name.ok_or_else(|| {
        Failure::new("usage", "name your handle or DID with `--account`, or in `ATP_USERNAME`")
    })?;
    let selected = args.selection.load()?;
    let documents = publishable(&selected, report);
    let mut written = 0;
    let outcome = if report.has_errors() {
        Ok(())
    } else {
        args.network.run(async |resolver| {
            let account =
                Account::find(&name, args.pds.as_deref(), &resolver, &args.network).await?;
            let pairs = plan(args, &selected, &documents, &account, &resolver, report).await?;
            if report.has_errors() || args.dry_run || pairs.is_empty() {
                return Ok(());
            }
            let question = format!("Publish {} as {name}?", counted(pairs.len(), "schema"));
            if !args.yes && !confirm(&question)? {
                report.add(Finding::new(Level::Error, "declined", "nothing was written"));
                return Ok(());
            }
            let client = account.log_in().await?;
            write(&client.repo(&account.did), &pairs, &mut written, report).await
        })
    };
    if outcome.is_ok() || written > 0 {
        report.summary("published", written, "schema");
    }
    outcome
}

/// Returns the selected schemas that are not vendored, and reports why any of them cannot be published.
fn publishable<'s>(selected: &'s Selected, report: &mut Report) -> Vec<&'s Document> {
    let (vendored, own): (Vec<_>, Vec<_>) =
        selected.set.inputs().partition(|input| selected.vendored.contains(input.id()));
    for document in &vendored {
        // A vendored schema is an error if the user asked for it, or if there is nothing else.
        let id = document.id();
        if own.is_empty() || selected.named.contains(id) {
            let message =
                format!("`{id}` is vendored: a lock file names it as a copy of someone else's");
            report.add(about(id, Finding::new(Level::Error, "vendored", message)));
        }
    }
    if !vendored.is_empty() && !report.has_errors() {
        let message = format!("passing over {}", counted(vendored.len(), "vendored schema"));
        report.add(Finding::new(Level::Note, "vendored", message));
    }
    let files: BTreeSet<_> = own.iter().map(|document| document.file()).collect();
    let mut drafts = BTreeSet::new();
    for fault in selected.set.diagnostics() {
        let own_file = fault.file().filter(|file| files.contains(file));
        if let (Some(file), Code::Draft) = (own_file, fault.code()) {
            drafts.insert(file);
        }
        if fault.is_error() || own_file.is_some() {
            report.add(fault);
        }
    }
    for document in &own {
        let id = document.id();
        if document.is_flexicon() || drafts.contains(document.file()) {
            let message = format!("`{id}` is not written in Lexicon version 1");
            let finding = Finding::new(Level::Error, "unpublishable", message);
            report.add(about(id, finding.with_help("publish what `convert --to lexicon` writes")));
            continue;
        }
        let mut faults = portable::faults(document.json());
        if faults.is_empty() {
            if let Err(error) = SchemaRecord::of(document) {
                let why = format!("as a record: {}", error.message());
                faults.push((error.path().to_string(), why));
            }
        }
        for (at, why) in faults {
            let message = "Bluesky's parsers would refuse this schema";
            let code = "unpublishable";
            report
                .add(about(id, Finding::placed(Level::Error, code, message, &why, document, &at)));
        }
    }
    own
}

/// Reports what would be done, and returns the schemas to write, in order.
async fn plan<'d>(
    args: &Publish,
    selected: &Selected,
    documents: &[&'d Document],
    account: &Account,
    resolver: &Resolver,
    report: &mut Report,
) -> Result<Vec<SchemaPair<'d>>> {
    let message = format!("the account is {}, at {}", account.did, account.pds);
    report.add(Finding::new(Level::Note, "account", message));
    for (domain, did) in plan::authorities(resolver, documents).await? {
        match did {
            None => report.add(missing_record(&domain, Some(&account.did))),
            Some(other) if other != account.did => {
                let message = format!(
                    "_lexicon.{domain} names {other}, and not {}, so nobody would find these",
                    account.did
                );
                let help = "log in as that account or change the record; to publish only some schemas, name them";
                report.add(Finding::new(Level::Error, "authority", message).with_help(help));
            }
            Some(_) => {}
        }
    }
    let repo = account.client.repo(&account.did);
    let mut pairs =
        plan::pairs(documents.iter().map(|&document| (document, &repo)).collect()).await?;
    pairs.iter().for_each(|pair| report.add(pair.finding(Level::Note)));
    let domains: BTreeSet<_> = documents.iter().map(|document| document.id().domain()).collect();
    let changes =
        changes::changes(selected, &pairs, |id| domains.contains(&id.domain()).then_some(&repo))
            .await?;
    pairs.retain(|pair| pair.state != PublishState::Same);
    for mut change in changes {
        if change.level == Level::Error && args.force {
            change.level = Level::Warning;
        } else if change.level == Level::Error {
            if let Some(text) = &mut change.rendered {
                *text += "\n  `--force` publishes it all the same";
            }
        }
        report.add(change);
    }
    Ok(referred_to_first(pairs))
}

/// Puts each schema after those that it refers to, as far as cycles allow, so that a run that stops
/// half-way leaves as few refs dangling as it can.
fn referred_to_first(mut waiting: Vec<SchemaPair<'_>>) -> Vec<SchemaPair<'_>> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let ids: BTreeSet<_> = waiting.iter().map(|pair| pair.document.id()).collect();
        let is_ready = |pair: &SchemaPair<'_>| {
            let mut targets =
                pair.document.defs().iter().flat_map(|def| def.refs()).map(|to| to.target.nsid());
            targets.all(|id| id == pair.document.id() || !ids.contains(id))
        };
        let (mut ready, mut rest): (Vec<_>, Vec<_>) = waiting.into_iter().partition(is_ready);
        // Every remaining schema waits for another, so they form a cycle, and any one goes first.
        if ready.is_empty() {
            ready.push(rest.remove(0));
        }
        ordered.extend(ready);
        waiting = rest;
    }
    ordered
}

/// Writes the schemas in order, and stops at the first failure. Each write is a compare-and-swap with
/// the record that the plan saw, so that a change by someone else is not overwritten.
async fn write(
    repo: &Repo,
    pairs: &[SchemaPair<'_>],
    written: &mut usize,
    report: &mut Report,
) -> Result {
    for (i, SchemaPair { document, record, published, .. }) in pairs.iter().enumerate() {
        let id = document.id();
        let expected = published.as_ref().map(|stored| &stored.cid);
        let error = match repo.swap(id, expected, record).await {
            Ok(stored) => {
                let message = format!("wrote {} with the CID {}", stored.uri, stored.cid);
                report.add(about(id, Finding::new(Level::Note, "written", message)));
                *written += 1;
                continue;
            }
            Err(error) => error,
        };
        let (code, message) = match &error {
            Error::Declared(RepoError::InvalidSwap, _) => (
                "not-written",
                format!("`{id}` was not written: someone has changed it since the plan was made"),
            ),
            _ if error.failure().is_some_and(|failure| failure.status.is_client_error()) => {
                ("not-written", format!("`{id}` was not written: {}", in_flags(&error)))
            }
            _ => {
                ("unsure", format!("`{id}` may or may not have been written: {}", in_flags(&error)))
            }
        };
        let first = Finding::new(Level::Error, code, message)
            .with_help("`publish` again takes up what is left");
        let rest = pairs[i + 1..].iter().map(|pair| pair.document.id());
        let rest = rest.map(|id| {
            about(id, Finding::new(Level::Error, "not-written", format!("`{id}` was not written")))
        });
        return Err(Failure([about(id, first)].into_iter().chain(rest).collect()));
    }
    Ok(())
}
