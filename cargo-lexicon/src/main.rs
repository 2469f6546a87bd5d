//! `cargo lexicon`: parses the arguments, runs a command, and turns its result into an exit code.

#![forbid(unsafe_code)]

mod breaking;
mod check;
mod convert;
mod lock;
mod network;
mod publish;
mod rebuild;
mod records;
mod report;
mod sample;
mod schemas;
mod target;
mod validate;
mod vendor;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::report::{Format, Report};

/// Check, compare, convert and publish AT Protocol Lexicon schemas, and validate records
#[derive(Parser)]
#[command(version, bin_name = "cargo lexicon", after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How to print findings
    #[arg(long, global = true, value_enum, default_value_t, display_order = 100)]
    format: Format,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon check lexicons
  cargo lexicon validate --lexicons lexicons posts.jsonl
  cargo lexicon sample com.example.review --count 50
  cargo lexicon breaking --git main lexicons
  cargo lexicon convert --to openapi lexicons
  cargo lexicon add app.bsky.feed.post
  cargo lexicon publish --account example.com --dry-run

Exit codes: 0 for clean, 1 for findings, 2 for a wrong call or an unreadable path.";

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Validate(validate::Args),
    Sample(sample::Args),
    Breaking(breaking::Args),
    Convert(convert::Args),
    Add(vendor::Add),
    Update(vendor::Update),
    Publish(publish::Publish),
    Status(publish::Status),
}

fn main() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    // When run as `cargo lexicon`, the program gets `lexicon` as its first argument.
    if arguments.get(1).is_some_and(|first| first == "lexicon") {
        arguments.remove(1);
    }
    let Cli { command, format } = Cli::parse_from(arguments);
    let mut report = Report::new(format);
    let result = match command {
        Command::Check(args) => check::run(&args, &mut report),
        Command::Validate(args) => validate::run(&args, &mut report),
        Command::Sample(args) => sample::run(&args, &mut report),
        Command::Breaking(args) => breaking::run(&args, &mut report),
        Command::Convert(args) => convert::run(&args, &mut report),
        Command::Add(args) => vendor::add(&args, &mut report),
        Command::Update(args) => vendor::update(&args, &mut report),
        Command::Publish(args) => publish::publish(&args, &mut report),
        Command::Status(args) => publish::status(&args, &mut report),
    };
    report.finish(result)
}
