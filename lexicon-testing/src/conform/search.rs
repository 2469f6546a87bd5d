//! Choosing the inputs for one type and one schema, and reporting the first that shows a difference.

use std::fmt::Write;

use lexicon_types::{Catalog, Mode};
use serde_json::Value;

use super::Conformance;
use super::checkable::Job;
use super::judge::{Judge, Mismatch, Stage};
use super::reader::Encoded;
use super::shrink::shrink;
use crate::error::Error;
use crate::generate::choices::seeded;
use crate::generate::{Descend, Generator, TourStop};
use crate::plan::RuleShape;
use crate::repair::Repairer;
use crate::value::Sample;

/// Runs one job. `is_used` has a flag for each of the options' examples, which is set if the example is
/// valid for this job's schema.
pub fn run(options: &Conformance<'_>, job: &Job, is_used: &mut [bool]) -> Result<(), Error> {
    let schema = job.target.find(options.catalog)?;
    let generator = &schema.generator;
    let judge = Judge { options, reader: &job.reader, schema: &schema };
    let mut search = InputSearch { job, judge, examples: Vec::new() };
    for rule in &generator.plan.rules {
        if let RuleShape::NotLoaded(id) = &rule.shape {
            return Err(search.cannot_check(&format!("the catalog has no schema for `{id}`")));
        }
    }
    for (json, is_used) in options.examples.iter().zip(is_used) {
        if search.judge.expected(Encoded::Json(json), Mode::Checked).is_ok() {
            let example = serde_json::from_str(json).map_err(Error::new)?;
            search.try_input(&example)?;
            search.examples.push(example);
            *is_used = true;
        }
    }

    search.try_edges(generator)?;
    // Only the type's own schemas can suggest a field, a variant or a value that the catalog lacks.
    if !has_all(options.catalog, &job.own) {
        if let Ok(own) = job.own_target.find(&job.own) {
            search.try_edges(&own.generator)?;
        }
    }
    search.try_random(generator)
}

/// Whether each document of `own` is also in `catalog`. The library's `strongRef` is skipped, since it
/// differs from the published one in its descriptions.
fn has_all(catalog: &Catalog, own: &Catalog) -> bool {
    own.schemas().documents().all(|document| {
        document.id() == lexicon_schema::__private::STRONG_REF
            || catalog.schemas().document(document.id()) == Some(document)
    })
}

struct InputSearch<'a> {
    job: &'a Job,
    judge: Judge<'a>,
    examples: Vec<Value>,
}

impl InputSearch<'_> {
    fn repairer<'g>(&self, generator: &'g Generator) -> Repairer<'g> {
        let mut repairer = Repairer::new(generator);
        for example in &self.examples {
            repairer.learn(example);
        }
        repairer
    }

    /// Tries the edge cases and near misses of every rule.
    fn try_edges(&self, generator: &Generator) -> Result<(), Error> {
        let plan = &generator.plan;
        let mut repairer = self.repairer(generator);
        seeded(0, |choices| {
            generator.tour(|TourStop { whole, site }| {
                // If a conversion refused some other part, it would hide what happens at this site.
                let refusal = |value: &Value| self.judge.conversion_error(value);
                if let Err(error) = repairer.repair(whole, choices, &refusal) {
                    return Err(self.cannot_check(&format!(
                        "a conversion refuses every value that was tried, as in {error}\n  \
                         help: give a whole valid value to `Conformance::example`"
                    )));
                }
                self.try_input(whole)?;
                // The repair may have replaced a container, and so removed the site.
                let is_there =
                    plan.sites(whole).iter().any(|s| s.path == site.path && s.rule == site.rule);
                if !is_there {
                    return Ok(Descend::No);
                }
                for variation in generator.variations(site, site.path.get(whole)) {
                    self.try_input(&site.path.replace(whole, variation.part))?;
                }
                let is_own = plan.rules[site.rule].def == plan.rules[plan.root].def;
                Ok(if is_own || self.judge.options.follows_refs {
                    Descend::Yes
                } else {
                    Descend::No
                })
            })
        })
    }

    fn try_random(&self, generator: &Generator) -> Result<(), Error> {
        let mut repairer = self.repairer(generator);
        for seed in 0..self.judge.options.rounds {
            let input = seeded(seed, |choices| {
                let mut input = generator.draw(generator.plan.root, choices)?;
                // `try_edges` has shown that each conversion accepts some value, so a failed repair
                // only makes this round a weaker test.
                _ = repairer
                    .repair(&mut input, choices, &|value| self.judge.conversion_error(value));
                Some(input)
            });
            if let Some(input) = input {
                self.try_input(&input)?;
            }
        }
        Ok(())
    }

    /// Tests one input. If it shows a difference, the error has the smallest input found that does too.
    fn try_input(&self, input: &Value) -> Result<(), Error> {
        let Err(first) = self.judge.compare(input) else { return Ok(()) };
        // An input that panics is not shrunk, since the panic hook would print every further try.
        if first.stage == Stage::Panics {
            return Err(self.report(input.clone(), &first));
        }
        let fault = |value: &Value| {
            let verdict = self.judge.expected(Encoded::Json(&value.to_string()), Mode::Strict);
            verdict.err().map(|error| error.kind())
        };
        let first_fault = fault(input);
        let small = shrink(&self.judge.schema.generator, input.clone(), |value| {
            fault(value) == first_fault
                && self.judge.compare(value).is_err_and(|other| other.is_like(&first))
        });
        let difference = self.judge.compare(&small).err().unwrap_or(first);
        Err(self.report(small, &difference))
    }

    fn report(&self, input: Value, difference: &Mismatch) -> Error {
        let Job { reader, target, .. } = self.job;
        let mut message = format!(
            "`{}` does not conform to `{target}`: {}",
            reader.type_name, difference.summary
        );
        let json = input.to_string();
        for (label, text) in [("input", json)].iter().chain(&difference.notes) {
            _ = write!(message, "\n  {label:>7}: {}", abridged(text));
        }
        Error::new(message).with_input(Sample(input))
    }

    fn cannot_check(&self, reason: &str) -> Error {
        let Job { reader, target, .. } = self.job;
        Error::new(format!("`{}` cannot be checked against `{target}`: {reason}", reader.type_name))
    }
}

/// Leaves out the middle of a long text, such as a string one byte past a limit of thousands.
fn abridged(text: &str) -> String {
    const KEPT: usize = 200;
    let characters: Vec<_> = text.chars().collect();
    if characters.len() <= 3 * KEPT {
        return text.to_owned();
    }
    let start = String::from_iter(&characters[..KEPT]);
    let end = String::from_iter(&characters[characters.len() - KEPT..]);
    format!("{start} … {} more characters … {end}", characters.len() - 2 * KEPT)
}
