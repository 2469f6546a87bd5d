use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.note#part")]
struct Head {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.note#part")]
struct Tail {}

#[derive(Lexicon)]
#[lexicon(id = "com.example.note")]
struct Note {
    head: Head,
    tails: Vec<Tail>,
}

#[derive(Lexicon)]
struct Branch {
    branches: Vec<Branch>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.tree")]
struct Tree {
    root: Branch,
}

fn main() {}
