//! `sample`: generated values for a schema.

use std::path::PathBuf;

use lexicon_testing::Sampler;
use lexicon_types::Mode;

use crate::report::Report;
use crate::report::failure::{Failure, Result};
use crate::schemas::{Search, catalog};
use crate::target::{MethodPart, Target};

/// Print valid values for a schema, or near misses, as JSON Lines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A record or another def, or a method's NSID#parameters, #input, #output or #message
    #[arg(value_name = "REF")]
    def: String,
    /// A folder or file of schemas; may be repeated
    #[arg(long, default_value = "lexicons", value_name = "DIR")]
    lexicons: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// How many values to print
    #[arg(long, default_value_t = 1, value_name = "N")]
    count: u64,
    /// The seed of the first value; each further value has the next seed
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Print values that each break exactly one rule of `validate --strict`
    #[arg(long)]
    near_misses: bool,
}

const EXAMPLES: &str = "\
Examples:
  cargo lexicon sample com.example.review --lexicons lexicons --count 50 --seed 1
  cargo lexicon sample 'com.example.listReviews#output'
  cargo lexicon sample com.example.review --near-misses --count 20 | cargo lexicon validate --strict";

pub fn run(args: &Args, report: &mut Report) -> Result {
    report.divert();
    let catalog = catalog(args.search.load(&args.lexicons)?)?;
    let sampler = match Target::find(&catalog, &args.def, Mode::Strict)?.part {
        None => Sampler::def(&catalog, &args.def),
        Some((method, MethodPart::Parameters)) => Sampler::params(&catalog, &method),
        Some((method, MethodPart::Input)) => Sampler::input(&catalog, &method),
        Some((method, MethodPart::Output)) => Sampler::output(&catalog, &method),
        Some((method, MethodPart::Message)) => Sampler::message(&catalog, &method),
    };
    let sampler = sampler.map_err(|error| Failure::new("unsatisfiable", error))?;
    for index in 0..args.count {
        let seed = args.seed.wrapping_add(index);
        let json = if args.near_misses {
            sampler.near_miss(seed).sample().to_json()
        } else {
            sampler.sample(seed).to_json()
        };
        report.document(&format!("{json}\n"));
        if report.is_output_closed() {
            break;
        }
    }
    Ok(())
}
