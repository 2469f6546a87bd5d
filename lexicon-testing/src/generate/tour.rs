//! A visit to every field, item and variant of a plan, each in the smallest value that has it.

use std::collections::VecDeque;

use serde_json::Value;

use super::Generator;
use super::smallest::{MOST_LEVELS, is_reserved};
use crate::path::ValuePath;
use crate::plan::{RuleShape, ValueSite};

/// A valid value, and the part of it that is being visited.
pub struct TourStop {
    pub whole: Value,
    pub site: ValueSite,
}

impl Generator {
    /// Calls `visit` at each stop, the shallowest first.
    ///
    /// `visit` may change the value to another valid one that still has the site. The stops below then
    /// start from the changed value. If a def is used at several sites, its parts are visited only at
    /// the first.
    ///
    /// For an object with one optional array of strings, `tags`, the stops are the top of `{}`, then
    /// `/tags` in `{"tags": []}`, and then `/tags/0` in `{"tags": [""]}`.
    pub fn tour<E>(
        &self,
        mut visit: impl FnMut(&mut TourStop) -> Result<Descend, E>,
    ) -> Result<(), E> {
        let root = ValueSite::new(ValuePath::default(), self.plan.root);
        let first = self.smallest(root.rule).map(|whole| TourStop { whole, site: root });
        let mut queue: VecDeque<_> = first.into_iter().collect();
        let mut is_expanded = vec![false; self.plan.rules.len()];
        while let Some(mut stop) = queue.pop_front() {
            if visit(&mut stop)? == Descend::Yes && !is_expanded[stop.site.rule] {
                is_expanded[stop.site.rule] = true;
                queue.extend(self.stops_below(&stop));
            }
        }
        Ok(())
    }

    fn stops_below(&self, TourStop { whole, site }: &TourStop) -> Vec<TourStop> {
        let fits = |rule| {
            let levels = self.measure(rule).map(|smallest| smallest.levels);
            // An edge case of `unknown` takes three more levels.
            levels.is_some_and(|levels| site.path.0.len() + levels + 4 <= MOST_LEVELS)
        };
        let mut stops = Vec::new();
        match self.plan.shape(site.rule) {
            RuleShape::Array(array) if array.length.max != Some(0) && fits(array.items) => {
                let whole = match site.path.get(whole).get(0) {
                    Some(_) => whole.clone(),
                    None => {
                        site.path.replace(whole, self.smallest(array.items).into_iter().collect())
                    }
                };
                stops
                    .push(TourStop { whole, site: ValueSite::new(site.path.item(0), array.items) });
            }
            RuleShape::Object(object) => {
                for field in &object.fields {
                    if field.name == "$type" || is_reserved(field) || !fits(field.rule) {
                        continue;
                    }
                    let path = site.path.field(&field.name);
                    let whole = match (path.get(whole), self.smallest(field.rule)) {
                        (Value::Null, Some(part)) => path.replace(whole, part),
                        _ => whole.clone(),
                    };
                    stops.push(TourStop { whole, site: ValueSite::new(path, field.rule) });
                }
            }
            RuleShape::Union(union) => {
                for (tag, rule) in union.variants.iter().filter(|(_, rule)| fits(*rule)) {
                    let Some(part) = self.smallest_of_variant(tag, *rule) else { continue };
                    let variant =
                        ValueSite { path: site.path.clone(), rule: *rule, is_variant: true };
                    stops.push(TourStop { whole: site.path.replace(whole, part), site: variant });
                }
            }
            _ => {}
        }
        stops
    }
}

/// Whether a tour goes on to the parts of a stop.
#[derive(PartialEq)]
pub enum Descend {
    Yes,
    No,
}
