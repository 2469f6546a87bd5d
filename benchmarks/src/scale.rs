//! Awkward input at two sizes: ten times the input should take about ten times as long.

use lexicon_types::prelude::*;

use crate::app::bsky::feed::post::Post;
use crate::timing::{Race, header, row};

lexicon!({ "lexicon": 1, "id": "com.example.nest", "defs": { "main": { "type": "object", "properties": {
    "inner": { "type": "union", "refs": ["com.example.nest"] },
    "numbers": { "type": "array", "items": { "type": "integer" } }
} } } });

fn unknown_keys(count: u64) -> String {
    // Multiplying by a large odd number scatters the keys, so they are far from sorted.
    let keys: String = (0..count)
        .map(|i| format!(",\"k{:x}\":1", i.wrapping_mul(0x9E37_79B9_7F4A_7C15)))
        .collect();
    format!(
        r#"{{"$type":"app.bsky.feed.post","text":"","createdAt":"2025-01-01T00:00:00Z"{keys}}}"#
    )
}

fn nested_unions(depth: usize) -> String {
    let numbers = format!("\"numbers\":[{}0]", "0,".repeat(100));
    let open = format!("{{{numbers},\"inner\":").repeat(depth);
    format!(
        "{open}{{\"$type\":\"com.example.nest\"}}{}",
        ",\"$type\":\"com.example.nest\"}".repeat(depth)
    )
}

pub fn report() {
    let keys = [100_000, 10_000].map(|count| [unknown_keys(count)]);
    let unions = [100, 10].map(|depth| vec![nested_unions(depth); 100]);
    let mut race = Race::default();
    for (size, (keys, unions)) in ["large", "small"].into_iter().zip(keys.iter().zip(&unions)) {
        race.add(&format!("keys {size}"), keys, |post| Post::from_json(post)?.to_cbor());
        race.add(&format!("unions {size}"), unions, |nest| Nest::from_json(nest)?.to_cbor());
        race.add(&format!("serde {size}"), unions, |nest| serde_json::from_str::<Nest>(nest));
    }
    let ns = race.run();
    header("Microseconds", "10x", "1x");
    for (name, key) in [
        ("100,000 unknown keys, JSON to CBOR", "keys"),
        ("Unions 100 deep with `$type` last, JSON to CBOR", "unions"),
        ("The same through `serde_json`", "serde"),
    ] {
        row(name, ns[&format!("{key} large")] / 1e3, ns[&format!("{key} small")] / 1e3, None);
    }
}
