//! Samples of a Rust type, from the schemas that the type itself carries.

use std::any::{TypeId, type_name};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use arbitrary::Unstructured;
use lexicon_types::__private::own_catalog;
use lexicon_types::{Codec, Mode, Segment};
use serde_json::Value;

use crate::error::Error;
use crate::generate::Generator;
use crate::generate::choices::seeded;
use crate::path::ValuePath;
use crate::plan::RuleShape;
use crate::repair::Repairer;
use crate::target::SchemaName;

/// A valid value of a type from either macro, which is the same for the same seed.
///
/// ```
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.status", record, key = "tid")]
/// struct Status {
///     #[lexicon(max_graphemes = 1)]
///     emoji: String,
///     created_at: Datetime,
/// }
///
/// let status = Status { emoji: "🦋".into(), ..lexicon_testing::sample(1) };
/// assert!(status.validate_strict().is_ok());
/// ```
///
/// # Panics
/// If [`sample_from`] would return an error.
#[track_caller]
pub fn sample<T: Codec>(seed: u64) -> T {
    match seeded(seed, sample_from) {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

/// A valid value from a fuzzer's input. Empty input gives one with only what is required.
///
/// ```
/// use lexicon_testing::arbitrary::Unstructured;
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.note")]
/// struct Note {
///     text: String,
///     title: Option<String>,
/// }
///
/// let note: Note = lexicon_testing::sample_from(&mut Unstructured::new(&[]))?;
/// assert_eq!(note.title, None);
/// # Ok::<(), lexicon_testing::Error>(())
/// ```
///
/// # Errors
/// If no value satisfies the type's schema, or the conversion of a required field refuses every
/// value that is tried.
pub fn sample_from<T: Codec>(choices: &mut Unstructured<'_>) -> Result<T, Error> {
    let generator = generator::<T>()?;
    let read = |value: &Value| {
        let typed = T::from_json_with(value.to_string(), Mode::Strict)?;
        // A conversion may write what it has read in a way that breaks a limit.
        typed.validate_strict().map(|()| typed)
    };
    let mut value = generator.draw(generator.plan.root, choices).unwrap_or_default();
    let mut repairer = Repairer::new(&generator);
    loop {
        if let Ok(typed) = read(&value) {
            return Ok(typed);
        }
        let Err(refusal) = repairer.repair(&mut value, choices, &|value| read(value).err()) else {
            continue;
        };
        // No replacement is accepted, so the refused part is left out if the schema allows that.
        match removable(&generator, &value, ValuePath::of(&refusal)) {
            Some(path) => value = path.remove(&value),
            None => {
                return Err(Error::new(format!(
                    "`{}` has no sample: it refuses every value that was tried, as in {refusal}",
                    type_name::<T>()
                )));
            }
        }
    }
}

/// The nearest optional field, or item that its array can do without, at or above `path`.
fn removable(generator: &Generator, whole: &Value, mut path: ValuePath) -> Option<ValuePath> {
    let plan = &generator.plan;
    loop {
        let (parent, last) = path.split_last()?;
        let container = parent.get(whole);
        let is_spare = match (last, plan.shape(plan.rule_at(whole, &parent)?)) {
            (Segment::Index(index), RuleShape::Array(array)) => {
                let length = container.as_array().map_or(0, Vec::len);
                *index < length && length as u64 > array.fewest
            }
            (Segment::Field(name), _) => {
                let field = plan.object_at(whole, &parent).and_then(|object| object.field(name));
                container.get(name).is_some() && field.is_some_and(|field| !field.is_required)
            }
            _ => false,
        };
        if is_spare {
            return Some(path);
        }
        path = parent;
    }
}

/// The generator for `T`. It is cached, since parsing a type's schemas costs far more than drawing a value.
fn generator<T: Codec>() -> Result<Arc<Generator>, Error> {
    static GENERATORS: Mutex<BTreeMap<TypeId, Arc<Generator>>> = Mutex::new(BTreeMap::new());
    let generators = || GENERATORS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(generator) = generators().get(&TypeId::of::<T>()) {
        return Ok(Arc::clone(generator));
    }
    let mut plan = SchemaName::own::<T>().plan(&own_catalog::<T>())?;
    if let RuleShape::Union(union) = plan.shape(plan.root) {
        let is_missing = |&(_, rule): &_| matches!(plan.shape(rule), RuleShape::NotLoaded(_));
        if !union.variants.is_empty() && union.variants.iter().all(is_missing) {
            let help = "take a sample of one variant's type, or use a `Sampler`";
            let name = type_name::<T>();
            return Err(Error::new(format!(
                "`{name}` does not carry its variants' schemas\n  help: {help}"
            )));
        }
    }
    plan.guess_missing_defs();
    let generator = Arc::new(Generator::new(plan, type_name::<T>())?);
    generators().insert(TypeId::of::<T>(), Arc::clone(&generator));
    Ok(generator)
}
