//! Flexicon, on the schemas in `examples/flexicon`.

mod data;
mod schemas;

use lexicon_types::prelude::*;

lexicon!("examples/flexicon", catalog = catalog, strict);
