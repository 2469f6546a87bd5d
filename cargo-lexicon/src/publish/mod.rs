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
use self::plan::{Schema, Selected, Selection, Step, about, missing_record};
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
    let outcome = match report.has_errors() {
        true => Ok(()),
        false => args.network.run(async |resolver| {
            let account =
                Account::find(&name, args.pds.as_deref(), &resolver, &args.network).await?;
            let steps = plan(args, &selected, &documents, &account, &resolver, report).await?;
            if report.has_errors() || args.dry_run || steps.is_empty() {
                return Ok(());
            }
            if !args.yes
                && !confirm(&format!("Publish {} as {name}?", counted(steps.len(), "schema")))?
            {
                report.add(Finding::new(Level::Error, "declined", "nothing was written"));
                return Ok(());
            }
            write(&account.log_in().await?.repo(&account.did), &steps, &mut written, report).await
        }),
    };
    if outcome.is_ok() || written > 0 {
        report.summary("published", written, "schema");
    }
    outcome
}

/// The schemas that are the user's own, after saying what stands in the way of any.
fn publishable<'s>(selected: &'s Selected, report: &mut Report) -> Vec<&'s Document> {
    let (vendored, own): (Vec<_>, Vec<_>) =
        selected.set.inputs().partition(|input| selected.vendored.contains(input.id()));
    for id in vendored
        .iter()
        .map(|input| input.id())
        .filter(|id| own.is_empty() || selected.named.contains(*id))
    {
        let message =
            format!("`{id}` is vendored: a lock file names it as a copy of someone else's");
        report.add(about(id, Finding::new(Level::Error, "vendored", message)));
    }
    if !vendored.is_empty() && !report.has_errors() {
        report.add(Finding::new(
            Level::Note,
            "vendored",
            format!("passing over {}", counted(vendored.len(), "vendored schema")),
        ));
    }
    let files: BTreeSet<_> = own.iter().map(|document| document.file()).collect();
    let mut drafts = BTreeSet::new();
    for fault in selected.set.diagnostics() {
        let file = fault.file().filter(|file| files.contains(file));
        drafts.extend(file.filter(|_| fault.code() == Code::Draft));
        if fault.is_error() || file.is_some() {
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
        let unfit = Schema::of(document)
            .err()
            .map(|error| (error.path().to_string(), format!("as a record: {}", error.message())));
        let faults = portable::faults(document.json());
        for (at, why) in if faults.is_empty() { Vec::from_iter(unfit) } else { faults } {
            let message = "Bluesky's parsers would refuse this schema";
            report.add(about(
                id,
                Finding::placed(Level::Error, "unpublishable", message, &why, document, &at),
            ));
        }
    }
    own
}

/// Shows what would be done, and gives the steps that write.
async fn plan<'d>(
    args: &Publish,
    selected: &Selected,
    documents: &[&'d Document],
    account: &Account,
    resolver: &Resolver,
    report: &mut Report,
) -> Result<Vec<Step<'d>>> {
    report.add(Finding::new(
        Level::Note,
        "account",
        format!("the account is {}, at {}", account.did, account.pds),
    ));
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
    let mut steps =
        plan::steps(documents.iter().map(|&document| (document, &repo)).collect()).await?;
    steps.iter().for_each(|step| report.add(step.finding(Level::Note)));
    let domains: BTreeSet<_> = documents.iter().map(|document| document.id().domain()).collect();
    let changes =
        changes::changes(selected, &steps, |id| domains.contains(&id.domain()).then_some(&repo))
            .await?;
    steps.retain(|step| step.state() != "same");
    for mut change in changes {
        if change.level == Level::Error && args.force {
            change.level = Level::Warning;
        } else if change.level == Level::Error {
            change
                .rendered
                .iter_mut()
                .for_each(|text| *text += "\n  `--force` publishes it all the same");
        }
        report.add(change);
    }
    Ok(referred_to_first(steps))
}

/// Puts each schema after those that it refers to, as far as cycles allow, so that a run that stops
/// half-way leaves as few refs dangling as it can.
fn referred_to_first(mut waiting: Vec<Step<'_>>) -> Vec<Step<'_>> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let ids: BTreeSet<_> = waiting.iter().map(|step| step.document.id()).collect();
        let is_ready = |step: &Step<'_>| {
            let mut targets =
                step.document.defs().iter().flat_map(|def| def.refs()).map(|to| to.target.nsid());
            targets.all(|id| id == step.document.id() || !ids.contains(id))
        };
        let (mut ready, mut rest): (Vec<_>, Vec<_>) = waiting.into_iter().partition(is_ready);
        if ready.is_empty() {
            ready.push(rest.remove(0));
        }
        ordered.extend(ready);
        waiting = rest;
    }
    ordered
}

/// Each write expects the record that the plan saw.
async fn write(
    repo: &Repo,
    steps: &[Step<'_>],
    written: &mut usize,
    report: &mut Report,
) -> Result {
    for (i, Step { document, record, published }) in steps.iter().enumerate() {
        let (id, expected) = (document.id(), published.as_ref().map(|stored| &stored.cid));
        let error = match repo.swap(id, expected, record).await {
            Ok(made) => {
                report.add(about(
                    id,
                    Finding::new(
                        Level::Note,
                        "written",
                        format!("wrote {} with the CID {}", made.uri, made.cid),
                    ),
                ));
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
        let rest = steps[i + 1..].iter().map(|step| step.document.id());
        let rest = rest.map(|id| {
            about(id, Finding::new(Level::Error, "not-written", format!("`{id}` was not written")))
        });
        return Err(Failure([about(id, first)].into_iter().chain(rest).collect()));
    }
    Ok(())
}
