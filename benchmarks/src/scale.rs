//! Awkward input at two sizes: ten times the input should take about ten times as long.

use lexicon_types::prelude::*;
use lexicon_types::{Catalog, Mode};

use crate::app::bsky::feed::post::Post;
use crate::timing::{Race, header, row};

lexicon!({ "lexicon": 1, "id": "com.example.nest", "defs": { "main": { "type": "object", "properties": {
    "inner": { "type": "union", "refs": ["com.example.nest"] },
    "numbers": { "type": "array", "items": { "type": "integer" } }
} }, "strict": { "type": "object", "required": ["last"], "properties": {
    "inner": { "type": "union", "refs": ["#strict"] },
    "held": { "type": "ref", "ref": "#strict" },
    "last": { "type": "integer" }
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

/// Objects that each fail after the one inside them has been read, under this key.
fn nested_faults(key: &str, depth: usize) -> String {
    let open =
        format!(r#"{{"$type":"com.example.nest#strict","pad":[{}0],"{key}":"#, "0,".repeat(100));
    format!(r#"{{"last":0,"{key}":{}null{}}}"#, open.repeat(depth), "}".repeat(depth))
}

/// A schema of many defs in this form, in which `@` is the next one's name.
fn chain(form: &str, defs: usize) -> String {
    let all: String = (0..defs)
        .map(|i| format!(r#""d{i}":{},"#, form.replace('@', &format!("d{}", i + 1))))
        .collect();
    format!(
        r#"{{"lexicon":1,"id":"com.example.chain","defs":{{{all}"d{defs}":{{"type":"object","properties":{{}}}}}}}}"#
    )
}

fn tolerate<T: Codec>(json: &String) -> lexicon_types::Result<usize> {
    Ok(T::from_json_with(json, Mode::Tolerant)?.violations().len())
}

const CHAINS: [(&str, &str); 3] = [
    ("Loading 2,000 aliases in a chain", r##"{"type":"ref","ref":"#@"}"##),
    ("Loading 2,000 unions in a chain", r##"{"type":"union","refs":["#@"]}"##),
    ("Loading 2,000 dangling refs", r##"{"type":"array","items":{"type":"ref","ref":"#no@"}}"##),
];

fn faults_and_defs() {
    let sizes = [("large", 10), ("small", 1)];
    let inputs = sizes.map(|(_, size)| {
        [
            vec![format!(r#"{{"numbers":[{}0]}}"#, "0.5,".repeat(1000 * size)); 10],
            vec![format!(r#"{{"more":[{}0]}}"#, r#""\ud83d","#.repeat(1000 * size)); 10],
            vec![nested_faults("inner", 10 * size); 100],
            vec![nested_faults("held", 10 * size); 100],
        ]
    });
    let schemas = sizes.map(|(_, size)| CHAINS.map(|(_, form)| vec![chain(form, 200 * size); 3]));
    let names = [
        "10,000 bad items, read tolerantly and listed",
        "10,000 lone surrogates in `extra`",
        "Bad variants 100 deep",
        "Bad optional fields 100 deep",
    ];
    let mut race = Race::default();
    for (((size, _), inputs), schemas) in sizes.iter().zip(&inputs).zip(&schemas) {
        for (i, (name, input)) in names.iter().zip(inputs).enumerate() {
            let read = if i < 2 { tolerate::<Nest> } else { tolerate::<nest::Strict> };
            race.add(&format!("{name} {size}"), input, read);
        }
        for ((name, _), texts) in CHAINS.iter().zip(schemas) {
            race.add(&format!("{name} {size}"), texts, |text| {
                Ok::<_, ()>(Catalog::from_texts([text]))
            });
        }
    }
    let ns = race.run();
    for name in names.into_iter().chain(CHAINS.map(|(name, _)| name)) {
        row(
            name,
            ns[&format!("{name} large")] / 1e3,
            ns[&format!("{name} small")] / 1e3,
            Some(12.0),
        );
    }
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
    faults_and_defs();
}
