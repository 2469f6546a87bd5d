use lexicon_types::prelude::*;

lexicon!(fixtures);
lexicon!("fixtures/review.json", serch = ["vendor"]);
lexicon!("fixtures/review.json", search = "vendor");
lexicon!("fixtures/review.json", lax = ["date-time"]);
lexicon!("fixtures/review.json", allow = ["unknown-keys"]);
lexicon!("fixtures/review.json", strict, strict);
lexicon!("fixtures/v1", include = ["org.example.*"]);
lexicon!("fixtures/review.json", rename = { "com.example.review#autor" = Writer });

fn main() {}
