//! Finding valid values that a type's conversions accept.
//!
//! A field such as `#[lexicon(via = String)] id: Uuid` refuses most strings that its schema allows.
//! The type's error has the path of the refused part, so only that part is replaced.

use std::collections::HashMap;

use arbitrary::Unstructured;
use serde_json::Value;

use crate::generate::{Generator, text};
use crate::path::ValuePath;
use crate::plan::{RuleId, ValueSite};

/// How many parts of one value are replaced before the search gives up.
const MOST_REPAIRS: usize = 1000;

/// After this many parts with one rule have been replaced one by one, the rest are replaced together.
/// Each single replacement costs a reading of the whole value.
const ONE_BY_ONE: usize = 8;

/// How many random values are tried for one part.
const DRAWS: usize = 24;

pub struct Repairer<'g> {
    generator: &'g Generator,
    /// For each rule, a value that the type has accepted.
    accepted: HashMap<RuleId, Value>,
}

impl<'g> Repairer<'g> {
    pub fn new(generator: &'g Generator) -> Self {
        Repairer { generator, accepted: HashMap::new() }
    }

    /// Remembers the parts of a valid value that the type accepts.
    pub fn learn(&mut self, example: &Value) {
        for site in self.generator.plan.sites(example) {
            if !site.is_variant {
                self.accepted.insert(site.rule, site.path.get(example).clone());
            }
        }
    }

    /// Replaces parts of `whole` with other valid ones until the type accepts it. `refusal` returns the
    /// type's error for a value, if it has one.
    ///
    /// # Errors
    /// The refusal for which no replacement was found.
    pub fn repair(
        &mut self,
        whole: &mut Value,
        choices: &mut Unstructured<'_>,
        refusal: &dyn Fn(&Value) -> Option<lexicon_types::Error>,
    ) -> Result<(), lexicon_types::Error> {
        let mut counts: HashMap<RuleId, usize> = HashMap::new();
        for _ in 0..MOST_REPAIRS {
            let Some(error) = refusal(whole) else { return Ok(()) };
            let path = ValuePath::of(&error);
            let Some(rule) = self.generator.plan.rule_at(whole, &path) else { return Err(error) };
            // A part is accepted if the next error, if any, is elsewhere in the value.
            let is_taken = |part: &Value| {
                let refusal = refusal(&path.replace(whole, part.clone()));
                refusal.is_none_or(|next| !ValuePath::of(&next).0.starts_with(&path.0))
            };
            let known = self.accepted.get(&rule).filter(|part| is_taken(part)).cloned();
            let site = ValueSite::new(path.clone(), rule);
            let search =
                || self.candidates(&site, path.get(whole), choices).into_iter().find(is_taken);
            let Some(part) = known.or_else(search) else { return Err(error) };
            let count = counts.entry(rule).or_default();
            *count += 1;
            path.set(whole, part.clone());
            if *count > ONE_BY_ONE {
                self.replace_all(whole, rule, &part);
            }
            self.accepted.insert(rule, part);
        }
        refusal(whole).map_or(Ok(()), Err)
    }

    fn replace_all(&self, whole: &mut Value, rule: RuleId, part: &Value) {
        // Last to first, so that a site inside another of the same rule still exists when it is set.
        for site in self.generator.plan.sites(whole).iter().rev() {
            if site.rule == rule && !site.is_variant {
                site.path.set(whole, part.clone());
            }
        }
    }

    /// Valid replacements for `current`, in the order that they are tried.
    fn candidates(
        &self,
        site: &ValueSite,
        current: &Value,
        choices: &mut Unstructured<'_>,
    ) -> Vec<Value> {
        let generator = self.generator;
        let notations = text::notations(choices).into_iter().map(Value::from);
        let mut all: Vec<_> =
            notations.filter(|value| generator.allows_scalar(site.rule, value)).collect();
        all.extend((0..DRAWS).filter_map(|_| generator.draw(site.rule, choices)));
        let variations = generator.variations(site, current).into_iter();
        all.extend(variations.filter(|v| v.fault.is_none()).map(|variation| variation.part));
        all.extend(generator.common_sizes(site.rule, current));
        all
    }
}
