//! Measures the library beside its peers, and prints each ratio with its target.
//!
//! `cargo run --release` runs everything; `-- shrike`, `-- derive`, `-- run`, `-- events`,
//! `-- scale` or `-- build` runs one part.

mod allocations;
mod build;
mod derive;
mod derived;
mod events;
mod inputs;
#[path = "../../lexicon-events/tests/events/network.rs"]
mod network;
mod run;
mod scale;
mod shrike;
mod timing;

use std::process::ExitCode;

lexicon_types::lexicon!(
    concat!(env!("LEXICON_CORPUS"), "/official"),
    include = [
        "app.bsky.feed.post",
        "app.bsky.feed.like",
        "app.bsky.feed.repost",
        "app.bsky.graph.follow",
        "app.bsky.feed.getTimeline",
        "com.atproto.sync.subscribeRepos"
    ],
    catalog = catalog,
    records = AnyRecord,
);

fn main() -> ExitCode {
    let parts: [(&str, fn()); 6] = [
        ("shrike", shrike::report),
        ("derive", derive::report),
        ("run", run::report),
        ("events", events::report),
        ("scale", scale::report),
        ("build", build::report),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) = wanted.iter().find(|name| parts.iter().all(|part| part.0 != *name)) {
        eprintln!(
            "unknown part `{unknown}`; expected `shrike`, `derive`, `run`, `events`, `scale` or `build`"
        );
        return ExitCode::FAILURE;
    }
    for (name, report) in parts {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            report();
        }
    }
    ExitCode::SUCCESS
}
