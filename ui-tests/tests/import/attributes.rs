use lexicon_types::prelude::*;

lexicon!("fixtures/review.json", attributes = { "*" = #[non_exhaustive] });
lexicon!("fixtures/review.json", attributes = { structs "*" = #[non_exhaustive] });
lexicon!("fixtures/review.json", attributes = { struct "*" = non_exhaustive });
lexicon!("fixtures/review.json", attributes = { struct "*::Review::text" = #[doc(hidden)] });
lexicon!("fixtures/review.json", attributes = { struct "com.example.review#author" = #[must_use] });
lexicon!("fixtures/review.json", attributes = { struct "com.example.review::Autor" = #[must_use] });
lexicon!("fixtures/review.json", attributes = { field "*::*::createdAt" = #[doc(hidden)] });

fn main() {}
