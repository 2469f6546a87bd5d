//! Input that is made to exhaust memory or the stack, or that is not quite DAG-CBOR.

use lexicon_types::prelude::*;
use lexicon_types::schema::{Code, Loader};
use lexicon_types::{ErrorKind as Kind, ReadOptions};

use crate::{LINK, Post, fault, post_with};

#[test]
fn oversized_input_is_refused() {
    assert_eq!(fault(Data::from_json("[".repeat(100_000))).0, Kind::TooDeep);
    assert_eq!(fault(Data::from_json(r#"{"$link":"#.repeat(100_000))).0, Kind::TooDeep);
    assert_eq!(fault(Data::from_cbor(vec![0x81; 100_000])).0, Kind::TooDeep);
    for head in [0x5B, 0x7B, 0x9B, 0xBB] {
        assert_eq!(
            fault(Data::from_cbor([&[head][..], &(1_u64 << 60).to_be_bytes()].concat())).0,
            Kind::Syntax
        );
    }
    let large = vec![b' '; 17 << 20];
    let error = Post::from_json(&large).unwrap_err();
    assert_eq!(error.to_string(), "the input has 17825792 bytes, past the limit of 16 MiB");
    assert_eq!(fault(Post::from_cbor(&large)).0, Kind::TooLarge);
    for schema in [large, vec![b'['; 100_000]] {
        assert_eq!(
            Loader::new().text("a.json", schema).load().diagnostics()[0].code(),
            Code::TooLarge
        );
    }
}

/// Runs the test above in a process that has 512 MiB of address space.
#[cfg(target_os = "linux")]
#[test]
fn oversized_input_is_refused_under_a_memory_cap() {
    let script = "ulimit -v 524288 && exec \"$0\" --exact hostile::oversized_input_is_refused";
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(std::env::current_exe().unwrap())
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed; 0 failed"), "{output:?}");
}

#[test]
fn the_limits_are_exact_the_same_in_both_encodings_and_can_be_changed() {
    let nested =
        |depth| format!(r#"{}{{"$link":"{LINK}"}}{}"#, "[".repeat(depth), "]".repeat(depth));
    let deepest = Data::from_json(nested(128)).unwrap();
    assert_eq!(Data::from_cbor(deepest.to_cbor().unwrap()), Ok(deepest));
    assert_eq!(fault(Data::from_json(nested(129))).0, Kind::TooDeep);
    let deeper = Data::from_json_with(nested(129), ReadOptions::new().max_depth(129)).unwrap();
    assert_eq!(fault(Data::from_cbor(deeper.to_cbor().unwrap())).0, Kind::TooDeep);
    assert_eq!(
        fault(Data::from_json_with("[1]", ReadOptions::new().max_bytes(2))).0,
        Kind::TooLarge
    );
}

#[test]
fn many_unknown_keys_are_all_kept() {
    let keys: Vec<_> = (0..100_000).map(|i| format!(r#""k{i}":{i}"#)).collect();
    let post = Post::from_json(post_with(&keys.join(","))).unwrap();
    assert_eq!(Post::from_cbor(post.to_cbor().unwrap()).unwrap().extra.len(), 100_000);
}

#[test]
fn cbor_that_dag_cbor_forbids_is_refused() {
    for (cbor, kind) in [
        (&b""[..], Kind::Syntax),
        (b"\x9f\xff", Kind::Syntax),
        (b"\x7f\xff", Kind::Syntax),
        (b"\x18\x01", Kind::Syntax),
        (b"\x79\x00\x01a", Kind::Syntax),
        (b"\x61\xff", Kind::Syntax),
        (b"\xa1\x01\x01", Kind::Syntax),
        (b"\xc1\x01", Kind::Syntax),
        (b"\xf7", Kind::Syntax),
        (b"\x01\x01", Kind::Syntax),
        (b"\xfb\x3f\xf0\0\0\0\0\0\0", Kind::DataModel),
        (b"\xd8\x2a\x42\x00\x01", Kind::DataModel),
        (b"\xa1\x66$bytes\x60", Kind::DataModel),
        (b"\x3b\xff\xff\xff\xff\xff\xff\xff\xff", Kind::Range),
        (b"\xa2\x61a\x01\x61a\x02", Kind::DuplicateKey),
    ] {
        assert_eq!(fault(Data::from_cbor(cbor)).0, kind, "{cbor:x?}");
    }
}
