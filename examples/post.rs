//! A post, from its schema to JSON, DAG-CBOR and back. Given a JSON file, validates that instead.

use std::error::Error;
use std::process::ExitCode;

use lexicon_types::prelude::*;

lexicon!("lexicons/app.bsky.feed.post.json");

fn main() -> ExitCode {
    let outcome = match std::env::args_os().nth(1) {
        Some(file) => validate(file.as_ref()),
        None => tour(),
    };
    outcome
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn tour() -> Result<(), Box<dyn Error>> {
    let post = Post { langs: Some(vec!["en".parse()?]), ..Post::new("hello", Datetime::now()) };

    let json = post.to_json()?;
    assert_eq!(Post::from_json(&json)?, post);
    println!("JSON     {json}");

    let cbor = post.to_cbor()?;
    assert_eq!(Post::from_cbor(&cbor)?, post);
    println!("CBOR     {} bytes", cbor.len());
    println!("CID      {}", post.cid()?);

    let invalid = Post { tags: Some(vec!["short".into(), "long".repeat(20)]), ..post };
    println!("refused  {}", invalid.to_json().expect_err("a tag has at most 64 graphemes"));
    Ok(())
}

fn validate(file: &std::path::Path) -> Result<(), Box<dyn Error>> {
    let name = file.display();
    let json = std::fs::read(file).map_err(|error| format!("cannot read {name}: {error}"))?;
    let post =
        Post::from_json(json).map_err(|error| format!("{name} is not a valid post: {error}"))?;
    println!("valid post, CID {}", post.cid()?);
    Ok(())
}
