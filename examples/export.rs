//! Prints the schema of a derived record.

use lexicon_types::prelude::*;

/// A review of a book.
#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.review", record, key = "tid")]
struct Review {
    /// What the reader thought.
    #[lexicon(max_length = 3000, max_graphemes = 300)]
    text: String,
    #[lexicon(minimum = 1, maximum = 5)]
    stars: u8,
    #[lexicon(max_length = 8, items(max_graphemes = 64))]
    tags: Option<Vec<String>>,
    subject: StrongRef,
    author: Option<Author>,
    created_at: Datetime,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Debug, Clone, PartialEq, Lexicon)]
#[lexicon(id = "com.example.review#author")]
struct Author {
    did: Did,
}

fn main() -> serde_json::Result<()> {
    println!("{}", serde_json::to_string_pretty(&Review::document())?);
    Ok(())
}
