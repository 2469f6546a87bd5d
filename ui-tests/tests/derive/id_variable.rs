use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = concat!(env!("NO_SUCH_NAMESPACE"), ".note"), record, key = "tid")]
struct Unset {}

#[derive(Lexicon)]
#[lexicon(id = concat!("example", ".note"), record, key = "tid")]
struct Short {}

fn main() {}
