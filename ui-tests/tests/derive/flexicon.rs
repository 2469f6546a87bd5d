use lexicon_types::flexicon::{Float, Semver};
use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.release")]
struct Release {
    version: Semver,
    sizes: Vec<Float>,
}

lexicon!({ "flexicon": 1, "id": "com.example.probe", "extends": [".probe"], "record": {} });

lexicon!({ "flexicon": 1, "id": "com.example.gauge",
    "object": { "properties": { "level": { "type": "float" } } },
    "put": { "type": "http" }
});

fn main() {}
