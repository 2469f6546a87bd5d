use lexicon_types::prelude::*;

lexicon!({ "lexicon": 1, "id": "com.example.a", "defs": {
    "main": { "type": "string", "maxItems": 3, "format": "link" }
} }, strict, allow = ["unknown-format"]);

fn main() {}
