//! A timeline with bad posts in it: the good ones are printed, and then each fault. Given a JSON
//! file, reads that instead.

use std::error::Error;
use std::process::ExitCode;

use lexicon_types::Mode;
use lexicon_types::prelude::*;

lexicon!("examples/timeline/app.bsky.feed.getTimeline.json");
lexicon!("lexicons/app.bsky.feed.post.json");

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<(), Box<dyn Error>> {
    let json = match std::env::args_os().nth(1) {
        Some(file) => std::fs::read(&file)
            .map_err(|error| format!("cannot read {}: {error}", file.to_string_lossy()))?,
        None => include_bytes!("timeline/page.json").to_vec(),
    };
    let page = get_timeline::Output::from_json_with(json, Mode::Tolerant)
        .map_err(|error| format!("this is not a timeline: {error}"))?;

    for view in page.feed.iter().map(|item| &item.post) {
        match Post::from_data(&view.record) {
            Ok(post) => println!("post     @{}: {}", view.author.handle, post.text.escape_debug()),
            Err(error) => println!("skipped  {}: {error}", view.uri),
        }
    }
    for fault in page.violations() {
        println!("fault    {fault}");
    }
    Ok(())
}
