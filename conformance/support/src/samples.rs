//! The samples of a whole set of schemas, against the catalog, the generated types and npm.

use lexicon_testing::{Checkable, Conformance, Sampler};
use lexicon_types::schema::model::{Def, DefKind};
use lexicon_types::{Catalog, Document, Mode, Validator};
use serde_json::json;

/// How many random values and near misses each schema gets, beside its edge cases.
const ROUNDS: u64 = 6;

pub type Check = fn(&Conformance<'_>) -> Result<(), lexicon_testing::Error>;

pub fn check<T: Checkable>(conformance: &Conformance<'_>) -> Result<(), lexicon_testing::Error> {
    conformance.check::<T>()
}

/// Asserts for each def that samples pass the catalog, that near misses fail it as they say, and that
/// its type gives exactly the catalog's verdicts. Gives the number of defs.
pub fn every_def_conforms(catalog: &Catalog, checks: &[(&str, Check)]) -> usize {
    // Each def has its own turn, so the edge cases of those that it refers to are not repeated.
    let conformance = Conformance::new(catalog).exact().rounds(ROUNDS).__own_def_only();
    let mut failures = Vec::new();
    for (id, check) in checks {
        failures.extend(check(&conformance).err().map(|error| error.to_string()));
        for (sampler, validator) in schemas_of(catalog, id) {
            check_verdicts(&sampler, &validator.with(Mode::Strict));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    checks.len()
}

/// The def's data, or each part of the method.
fn schemas_of<'c>(catalog: &'c Catalog, id: &str) -> Vec<(Sampler, Validator<'c>)> {
    let all = [
        (Sampler::def as fn(&_, &_) -> _, catalog.def(id)),
        (Sampler::params, catalog.params(id)),
        (Sampler::input, catalog.input(id)),
        (Sampler::output, catalog.output(id)),
        (Sampler::message, catalog.message(id)),
    ];
    let present = all.into_iter().filter_map(|(new, validator)| Some((new, validator.ok()?)));
    present.map(|(new, validator)| (new(catalog, id).unwrap(), validator)).collect()
}

fn check_verdicts(sampler: &Sampler, validator: &Validator<'_>) {
    for seed in 0..ROUNDS {
        let sample = sampler.sample(seed);
        assert_eq!(validator.validate_json(sample.to_json()), Ok(()), "{sampler:?} {sample}");
        assert_eq!(validator.validate_cbor(sample.to_cbor()), Ok(()), "{sampler:?} {sample}");
    }
    for miss in (0..ROUNDS).map(|seed| sampler.near_miss(seed)) {
        let Err(error) = validator.validate_json(miss.sample().to_json()) else {
            panic!("{sampler:?} accepts {miss:?}");
        };
        assert_eq!(error.kind(), miss.kind(), "{sampler:?} {error} {miss:?}");
        assert_eq!(error.path(), miss.path(), "{sampler:?} {error} {miss:?}");
    }
}

/// Asserts that `@atproto/lexicon` accepts samples of each record type of the catalog. Gives the number
/// of those.
pub fn npm_accepts_records(catalog: &Catalog) -> usize {
    let set = catalog.schemas();
    let is_record = |def: &&Def| matches!(def.kind, DefKind::Record(_));
    let mut collections = serde_json::Map::new();
    for def in set.documents().flat_map(Document::defs).filter(is_record) {
        // A ref can reach one def of a document without reaching its record.
        if def.refs().iter().any(|reference| set.resolve(&reference.target).is_none()) {
            continue;
        }
        let sampler = Sampler::def(catalog, &def.id.to_string()).unwrap();
        let records = (0..40).map(|seed| crate::values::valid(&sampler, seed));
        collections.insert(def.id.to_string(), records.collect());
    }
    let documents: Vec<_> = set.documents().collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    let input = json!({ "documents": documents, "collections": collections });
    std::fs::write(&file, input.to_string()).unwrap();
    let report = crate::succeed(crate::node("accept-samples.js").arg(file.path()));
    assert_eq!(report, format!("{} collections tried\n", collections.len()));
    collections.len()
}
