//! Samples for the schemas of a catalog.

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;

use arbitrary::Unstructured;
use lexicon_types::{Catalog, ErrorKind, Mode};
use serde_json::Value;

use crate::error::Error;
use crate::generate::choices::{Choices, seeded};
use crate::generate::{Descend, Generator, Violation};
use crate::plan::ValueSite;
use crate::target::{FoundSchema, Part, SchemaName};
use crate::value::Sample;

/// Makes valid values and near misses for one schema of a [`Catalog`].
///
/// A valid value passes [`Mode::Strict`], and a near miss fails it for one reason.
///
/// ```
/// use lexicon_testing::Sampler;
/// use lexicon_types::Catalog;
///
/// let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.tag", "defs": {
///     "main": {"type": "string", "maxLength": 8}
/// }}"#])?;
/// let tags = Sampler::def(&catalog, "com.example.tag")?;
/// let validator = catalog.def("com.example.tag")?;
///
/// assert!(validator.validate_json(tags.sample(7).to_json()).is_ok());
/// for miss in tags.near_misses() {
///     assert_eq!(validator.validate_cbor(miss.sample().to_cbor()).unwrap_err().kind(), miss.kind());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Sampler {
    name: String,
    generator: Arc<Generator>,
}

impl Sampler {
    /// A sampler for a def, such as `app.bsky.feed.post` or `app.bsky.feed.post#replyRef`.
    ///
    /// # Errors
    /// If there is no such def, it describes no data, or no value satisfies it.
    pub fn def(catalog: &Catalog, id: &str) -> Result<Self, Error> {
        Sampler::new(catalog, &SchemaName::Def(id.to_owned()))
    }

    /// A sampler for a method's parameters.
    ///
    /// # Errors
    /// If there is no such method, or no value satisfies its parameters.
    pub fn params(catalog: &Catalog, method: &str) -> Result<Self, Error> {
        Sampler::new(catalog, &SchemaName::Part(method.to_owned(), Part::Params))
    }

    /// A sampler for a procedure's input. If that has no schema, it gives any data.
    ///
    /// # Errors
    /// If there is no such method, it takes no input, or no value satisfies that.
    pub fn input(catalog: &Catalog, method: &str) -> Result<Self, Error> {
        Sampler::new(catalog, &SchemaName::Part(method.to_owned(), Part::Input))
    }

    /// A sampler for a method's output. If that has no schema, it gives any data.
    ///
    /// # Errors
    /// If there is no such method, it gives no output, or no value satisfies that.
    pub fn output(catalog: &Catalog, method: &str) -> Result<Self, Error> {
        Sampler::new(catalog, &SchemaName::Part(method.to_owned(), Part::Output))
    }

    /// A sampler for a subscription's messages, each with its `$type`.
    ///
    /// # Errors
    /// If there is no such subscription, or no value satisfies its messages.
    pub fn message(catalog: &Catalog, method: &str) -> Result<Self, Error> {
        Sampler::new(catalog, &SchemaName::Part(method.to_owned(), Part::Message))
    }

    fn new(catalog: &Catalog, target: &SchemaName) -> Result<Self, Error> {
        let FoundSchema { generator, validator, .. } = target.find(catalog)?;
        let sampler = Sampler { name: target.to_string(), generator: Arc::new(generator) };
        // A value can meet its schema and still break a rule of the data model, such as that a `$type`
        // is a string. One trial shows whether this schema forces that.
        let smallest = sampler.sample_from(&mut Unstructured::new(&[]));
        match validator.with(Mode::Strict).validate_json(smallest.to_json()) {
            Ok(()) => Ok(sampler),
            Err(error) => Err(Error::new(format!("`{target}` has no sample: {error}"))),
        }
    }

    /// A valid value, which is the same for the same seed.
    #[must_use]
    pub fn sample(&self, seed: u64) -> Sample {
        seeded(seed, |choices| self.sample_from(choices))
    }

    /// A valid value from a fuzzer's input. Empty input gives one with only what is required.
    pub fn sample_from(&self, choices: &mut Unstructured<'_>) -> Sample {
        let value = self.generator.draw(self.generator.plan.root, choices);
        Sample(value.expect("a generator's root has a value"))
    }

    /// A value that breaks exactly one rule, and is the same for the same seed.
    #[must_use]
    pub fn near_miss(&self, seed: u64) -> NearMiss {
        seeded(seed, |choices| self.near_miss_from(choices))
    }

    /// A near miss from a fuzzer's input.
    pub fn near_miss_from(&self, choices: &mut Unstructured<'_>) -> NearMiss {
        // These three choices are read first, so that they do not depend on how much input the value uses.
        let site = choices.between(0, 65_535) as usize;
        let rule = choices.between(0, 65_535) as usize;
        let way = choices.between(0, 65_535) as usize;
        let Sample(whole) = self.sample_from(choices);
        let sites = self.generator.plan.sites(&whole);
        let site = &sites[site % sites.len()];

        let variations = self.generator.variations(site, site.path.get(&whole));
        let mut faulty: Vec<_> = variations
            .into_iter()
            .filter_map(|variation| Some((variation.part, variation.fault?)))
            .collect();
        // Each rule is as likely as another, however many ways there are to break it.
        let mut rules: Vec<_> = faulty.iter().map(|(_, fault)| fault.rule).collect();
        rules.sort_unstable();
        rules.dedup();
        faulty.retain(|(_, fault)| fault.rule == rules[rule % rules.len()]);
        let (part, fault) = faulty.swap_remove(way % faulty.len());
        NearMiss::new(site.path.replace(&whole, part), &fault)
    }

    /// Small valid values that between them have every field and variant, and meet each limit
    /// exactly.
    #[must_use]
    pub fn edge_cases(&self) -> Vec<Sample> {
        let mut all = Vec::new();
        self.tour(|whole, site| {
            all.push(Sample(whole.clone()));
            for variation in self.generator.variations(site, site.path.get(whole)) {
                if variation.fault.is_none() {
                    all.push(Sample(site.path.replace(whole, variation.part)));
                }
            }
        });
        all
    }

    /// Small near misses that between them break every rule that can be broken alone.
    #[must_use]
    pub fn near_misses(&self) -> Vec<NearMiss> {
        let mut all = Vec::new();
        self.tour(|whole, site| {
            for variation in self.generator.variations(site, site.path.get(whole)) {
                if let Some(fault) = &variation.fault {
                    all.push(NearMiss::new(site.path.replace(whole, variation.part), fault));
                }
            }
        });
        all
    }

    fn tour(&self, mut visit: impl FnMut(&Value, &ValueSite)) {
        let Ok(()) = self.generator.tour(|stop| {
            visit(&stop.whole, &stop.site);
            Ok::<_, Infallible>(Descend::Yes)
        });
    }
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sampler").field(&self.name).finish()
    }
}

/// A value that breaks exactly one rule of its schema.
///
/// ```
/// use lexicon_testing::Sampler;
/// use lexicon_types::Catalog;
///
/// let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.note", "defs": {
///     "main": {"type": "object", "required": ["text"], "properties": {"text": {"type": "string"}}}
/// }}"#])?;
/// let misses = Sampler::def(&catalog, "com.example.note")?.near_misses();
///
/// let miss = misses.iter().find(|miss| miss.rule() == "required").unwrap();
/// assert_eq!(miss.path(), "/text");
/// assert_eq!(miss.sample().to_json(), "{}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct NearMiss {
    sample: Sample,
    kind: ErrorKind,
    rule: &'static str,
    path: String,
}

impl NearMiss {
    fn new(value: Value, fault: &Violation) -> Self {
        let Violation { kind, rule, path } = fault;
        NearMiss { sample: Sample(value), kind: *kind, rule, path: path.pointer() }
    }

    /// The value.
    pub fn sample(&self) -> &Sample {
        &self.sample
    }

    /// The kind of error that strict reading gives.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The schema key whose rule the value breaks, such as `maxLength` or `required`.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// Where the fault is, as a JSON Pointer.
    pub fn path(&self) -> &str {
        &self.path
    }
}
