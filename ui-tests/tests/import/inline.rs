use lexicon_types::prelude::*;

lexicon!({
    "lexicon": 1,
    "id": "com.example.note",
    "defs": { "main": { "type": "object", "properties": {
        "text": { "type": "strng" },
        "by": { "type": "ref", "ref": "#nobody" }
    } } }
});

fn main() {}
