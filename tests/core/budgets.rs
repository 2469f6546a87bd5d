//! The memory and the stack that reading may take.

use lexicon_types::prelude::*;
use lexicon_types::{Catalog, ErrorKind as Kind, Mode, ReadOptions};

use crate::fault;

macro_rules! wide {
    ($($field:ident)*) => {
        #[derive(Debug, Lexicon)]
        #[lexicon(id = "com.example.wide#item")]
        struct Item { $($field: Option<String>),* }
    };
}

wide!(a b c d e f g h i j k l m n o p q r s t u v w x y z aa ab ac ad ae af);

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.wide#few")]
struct Few(#[lexicon(max_length = 10)] Vec<Item>);

#[derive(Debug, Lexicon)]
#[lexicon(id = "com.example.wide")]
struct Wide {
    a: Option<Vec<Item>>,
    #[lexicon(max_length = 10)]
    b: Option<Vec<Item>>,
    c: Option<Few>,
    #[lexicon(items(max_length = 10))]
    d: Option<Vec<Vec<Item>>>,
    #[lexicon(extra)]
    extra: Extra,
}

/// An object whose one key, with what follows it, leads to an array of empty objects.
fn empty_objects(start: &[u8], count: u32) -> Vec<u8> {
    [b"\xa1\x61", start, b"\x9a", &count.to_be_bytes(), &vec![0xa0; count as usize]].concat()
}

#[test]
fn an_array_past_its_length_is_refused_before_it_is_built() {
    for (start, path) in [(&b"b"[..], "/b"), (b"c", "/c"), (b"d\x81", "/d/0")] {
        let error = Wide::from_cbor(empty_objects(start, 1_000_000)).unwrap_err();
        assert_eq!(error.to_string(), format!("{path}: expected at most 10 items, found 1000000"));
    }
}

#[test]
fn input_that_would_outgrow_the_budget_is_refused() {
    let cbor = empty_objects(b"a", 1_000_000);
    for mode in [Mode::Checked, Mode::Lenient, Mode::Tolerant] {
        assert_eq!(
            Wide::from_cbor_with(&cbor, mode).unwrap_err().to_string(),
            "/a: the input needs more than the budget of 512 MiB of memory; `ReadOptions::max_memory` raises it"
        );
    }
    let json = format!(r#"{{"a":[{}{{}}]}}"#, "{},".repeat(1_200_000));
    assert!(serde_json::from_str::<Wide>(&json).unwrap_err().to_string().contains("budget"));
}

#[test]
fn the_budget_covers_every_part_of_reading() {
    let small = ReadOptions::new().max_memory(100_000);
    let faults = format!("[{}0]", "0.5,".repeat(500));
    let keys: String = (0..1000).map(|i| format!(r#""k{i}":0,"#)).collect();
    for (json, mode) in [
        (format!("[{}0]", "0,".repeat(10_000)), Mode::Checked),
        (format!("\"{}\"", "a".repeat(200_000)), Mode::Checked),
        (format!(r#"{{{keys}"z":0}}"#), Mode::Checked),
        (faults, Mode::Tolerant),
    ] {
        assert_eq!(fault(Data::from_json_with(&json, small.mode(mode))).0, Kind::TooLarge);
        assert!(Data::from_json_with(&json, small.mode(mode).max_memory(1 << 20)).is_ok());
    }
}

/// Runs the tests above in a process that has 512 MiB of address space.
#[cfg(target_os = "linux")]
#[test]
fn the_refusals_come_under_a_memory_cap() {
    let script =
        "ulimit -v 524288 && exec \"$0\" --test-threads 1 budgets::an_array budgets::input_that";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script]).arg(std::env::current_exe().unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("2 passed; 0 failed"), "{output:?}");
}

const NEST: &str = r##"{"lexicon":1,"id":"com.example.nest","defs":{"main":{"type":"object",
    "properties":{"a":{"type":"ref","ref":"#main"}}}}}"##;

#[derive(Lexicon)]
#[lexicon(id = "com.example.nest")]
struct Nest {
    a: Option<Box<Nest>>,
    #[lexicon(extra)]
    extra: Extra,
}

/// What each reader says of objects nested this deep, on a thread with this much stack.
fn verdicts(depth: usize, stack: usize) -> Vec<Result<(), Kind>> {
    let read = move || {
        let json = format!("{}{{}}{}", r#"{"a":"#.repeat(depth), "}".repeat(depth));
        let cbor = [b"\xa1\x61a".repeat(depth), vec![0xa0]].concat();
        let (options, catalog) =
            (ReadOptions::new().max_depth(usize::MAX), Catalog::from_texts([NEST]).unwrap());
        let all = [
            Data::from_json_with(&json, options).map(drop),
            Data::from_cbor_with(&cbor, options.mode(Mode::Tolerant)).map(drop),
            Nest::from_json_with(&json, options.mode(Mode::Tolerant)).map(drop),
            Nest::from_cbor_with(&cbor, options).map(drop),
            catalog.def("com.example.nest").unwrap().with(options).validate_json(&json),
        ];
        all.map(|verdict| verdict.map_err(|error| error.kind())).to_vec()
    };
    std::thread::Builder::new().stack_size(stack).spawn(read).unwrap().join().unwrap()
}

#[test]
fn under_a_raised_depth_the_stack_decides_and_never_overflows() {
    assert_eq!(verdicts(100_000, 2 << 20), [Err(Kind::TooDeep); 5]);
    assert_eq!(verdicts(100_000, 128 << 10), [Err(Kind::TooDeep); 5]);
    assert_eq!(verdicts(5_000, 128 << 20), [Ok(()); 5]);
}

#[test]
fn writing_on_a_small_stack_is_an_error_and_never_an_overflow() {
    let json = format!("{}0{}", r#"{"a":"#.repeat(128), "}".repeat(128));
    let data = Data::from_json(&json).unwrap();
    let cbor = data.to_cbor().unwrap();
    let mut written = 0;
    for kib in (64..=1024).step_by(32) {
        let thread = std::thread::Builder::new().stack_size(kib << 10);
        let results = std::thread::scope(|scope| {
            let write = || [data.to_cbor(), data.to_json().map(String::into_bytes)];
            thread.spawn_scoped(scope, write).unwrap().join().unwrap()
        });
        for (result, expected) in results.into_iter().zip([&cbor[..], json.as_bytes()]) {
            match result {
                Ok(bytes) => {
                    assert_eq!(bytes, expected, "{kib} KiB");
                    written += 1;
                }
                Err(error) => assert_eq!(error.kind(), Kind::TooDeep, "{kib} KiB"),
            }
        }
    }
    assert!(written > 0);
}
