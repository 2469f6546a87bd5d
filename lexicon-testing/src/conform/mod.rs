//! Testing a type against a catalog.
//!
//! `search` chooses the inputs, `judge` says whether the type and the catalog differ on one, and
//! `shrink` makes such an input smaller.

mod changes;
mod checkable;
mod judge;
mod reader;
mod search;
mod shrink;

use lexicon_types::Catalog;

pub use self::checkable::Checkable;
use crate::error::Error;

/// Panics, with a small input, unless `T` reads and writes as its schema in `catalog` says.
///
/// `T` is a data type or a method from either macro. It is given the edge cases and near misses of
/// every rule that it reaches, and then random values. On each:
///
/// - it must accept or refuse as the catalog does, from JSON and CBOR, in strict and lenient mode;
/// - what it reads must be written back whole;
/// - its own serde impls, under `serde = manual`, must read and write each valid value alike.
///
/// [`Conformance`] lists what a conversion may do, and has the options.
///
/// ```should_panic
/// use lexicon_types::{Catalog, prelude::*};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.tag")]
/// struct Tag(#[lexicon(max_length = 9)] String);
///
/// let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.tag", "defs": {
///     "main": {"type": "string", "maxLength": 8}
/// }}"#]).unwrap();
/// lexicon_testing::assert_conforms::<Tag>(&catalog); // `Tag` accepts "aaaaaaaaa"
/// ```
///
/// # Panics
/// If [`Conformance::check`] would return an error.
#[track_caller]
pub fn assert_conforms<T: Checkable>(catalog: &Catalog) {
    if let Err(error) = Conformance::new(catalog).check::<T>() {
        panic!("{error}");
    }
}

/// The test that [`assert_conforms`] runs, with options.
///
/// Unless it is [`exact`](Self::exact), it allows the differences that a derived type asks for:
///
/// - A conversion may refuse a valid value, provided that it accepts some other value.
/// - A value may be written in another spelling of the same number, instant, address, UUID, URI,
///   handle or language, and an array in another order or without its repeats.
/// - A field may be filled with, or left out when it has, the schema's `default`.
/// - A struct with no `extra` may drop a field that the schema does not declare.
/// - Lenient reading may refuse an invalid value that the Rust type cannot store, such as -1 in a `u8`.
///
/// ```
/// use lexicon_testing::Conformance;
/// use lexicon_types::{Catalog, prelude::*};
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.count")]
/// struct Count(#[lexicon(via = String)] u32);
///
/// let catalog = Catalog::from_texts([r#"{"lexicon": 1, "id": "com.example.count", "defs": {
///     "main": {"type": "string"}
/// }}"#])?;
/// Conformance::new(&catalog).check::<Count>()?;
/// assert!(Conformance::new(&catalog).exact().check::<Count>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Conformance<'c> {
    catalog: &'c Catalog,
    rounds: u64,
    is_exact: bool,
    follows_refs: bool,
    examples: Vec<String>,
    allowed_changes: Vec<String>,
}

impl<'c> Conformance<'c> {
    /// A test against the schemas of `catalog`.
    pub fn new(catalog: &'c Catalog) -> Self {
        Conformance {
            catalog,
            rounds: 64,
            is_exact: false,
            follows_refs: true,
            examples: Vec::new(),
            allowed_changes: Vec::new(),
        }
    }

    /// Sets how many random values are tried after the edge cases. The default is 64.
    pub fn rounds(mut self, rounds: u64) -> Self {
        self.rounds = rounds;
        self
    }

    /// Allows no difference at all: each error has the catalog's kind and path, and each value keeps
    /// its CID. Types from `lexicon!` pass this.
    pub fn exact(mut self) -> Self {
        self.is_exact = true;
        self
    }

    /// Adds the JSON of a whole valid value, whose parts are used where a conversion refuses every
    /// generated one. For a method it is used for each part that it is valid for.
    pub fn example(mut self, json: impl Into<String>) -> Self {
        self.examples.push(json.into());
        self
    }

    /// Allows any change at or below a JSON Pointer, in which `*` stands for any one step, as in
    /// `/tags/*`. [`check`](Self::check) fails if `pointer` is neither empty nor starts with `/`.
    pub fn allow_change(mut self, pointer: impl Into<String>) -> Self {
        self.allowed_changes.push(pointer.into());
        self
    }

    /// Tries the edge cases of the type's own def only. This is for a suite that checks every def in turn.
    #[doc(hidden)]
    pub fn __own_def_only(mut self) -> Self {
        self.follows_refs = false;
        self
    }

    /// Runs the test on a data type, or on every part of a method.
    ///
    /// # Errors
    /// The first difference, or why the type cannot be checked.
    pub fn check<T: Checkable>(&self) -> Result<(), Error> {
        for pointer in &self.allowed_changes {
            if !pointer.is_empty() && !pointer.starts_with('/') {
                return Err(Error::new(format!(
                    "`allow_change` takes a JSON Pointer, which starts with `/`\n  \
                     help: write `/{pointer}`"
                )));
            }
        }
        let mut is_used = vec![false; self.examples.len()];
        for job in T::__jobs(self.catalog)? {
            search::run(self, &job, &mut is_used)?;
        }
        match self.examples.iter().zip(is_used).find(|(_, is_used)| !is_used) {
            Some((json, _)) => Err(Error::new(format!(
                "this example is not valid for the schema of `{}`: {json}",
                std::any::type_name::<T>()
            ))),
            None => Ok(()),
        }
    }
}
