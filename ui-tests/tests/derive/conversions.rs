use lexicon_types::prelude::*;

struct Opaque;

mod wrong {
    pub fn from_wire(_: i64) -> String {
        String::new()
    }

    pub fn to_wire(_: &super::Opaque) -> i64 {
        0
    }
}

#[derive(Lexicon)]
struct Needs {
    #[lexicon(via = String)]
    a: Opaque,
    #[lexicon(via = i64)]
    b: std::net::IpAddr,
    #[lexicon(via = i64, with = wrong)]
    c: Opaque,
}

#[derive(Lexicon)]
struct Misused {
    #[lexicon(with = wrong)]
    a: i64,
    #[lexicon(skip, max_length = 1)]
    b: String,
    c: std::collections::HashSet<String>,
}

#[derive(Lexicon)]
#[lexicon(via = String)]
struct Whole {
    #[lexicon(max_length = 1)]
    a: String,
}

fn main() {}
