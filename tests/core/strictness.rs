//! What is written can be read back, and strict reading takes only what the specification allows.

use lexicon_types::prelude::*;
use lexicon_types::{Catalog, ErrorKind as Kind, Mode, ReadOptions};

use crate::fault;

lexicon!({ "lexicon": 1, "id": "com.example.odd", "defs": { "main": { "type": "object", "properties": {
    "$link": { "type": "string" },
    "$bytes": { "type": "integer" },
    "$type": { "type": "string" },
    "kids": { "type": "array", "items": { "type": "ref", "ref": "#main" } },
    "tags": { "type": "array", "items": { "type": "string" } },
    "to": { "type": "cid-link" },
    "file": { "type": "blob" }
} } } });

fn nested(levels: usize, last: Odd) -> Odd {
    (0..levels).fold(last, |odd, _| Odd { kids: Some(vec![odd]), ..Odd::new() })
}

#[test]
fn what_could_not_be_read_back_is_not_written() {
    let tagged = |tag: &str| Odd { r#type: Some(tag.into()), ..Odd::new() };
    let tags = Odd { tags: Some(vec![]), ..Odd::new() };
    let wrapped = |odd: Odd| Object::from_iter([("a", odd.to_data().unwrap())]);
    for (odd, kind) in [
        (Odd { link: Some("z".into()), ..Odd::new() }, Kind::DataModel),
        (Odd { bytes: Some(1), ..Odd::new() }, Kind::DataModel),
        (tagged(""), Kind::TypeTag),
        (tagged("blob"), Kind::DataModel),
        (nested(64, Odd::new()), Kind::TooDeep),
        (
            Odd {
                extra: Object::from_iter([("b", wrapped(nested(63, Odd::new())))]),
                ..Odd::new()
            },
            Kind::TooDeep,
        ),
    ] {
        assert_eq!(
            [fault(odd.to_json()).0, fault(odd.to_cbor()).0, fault(odd.to_data()).0],
            [kind; 3]
        );
    }
    assert_eq!(fault(wrapped(nested(63, tags.clone())).to_json()).0, Kind::TooDeep);
    for odd in [tagged("com.example.odd"), nested(63, tags)] {
        assert_eq!(Odd::from_json(odd.to_json().unwrap()).as_ref(), Ok(&odd));
        assert_eq!(Odd::from_cbor(odd.to_cbor().unwrap()), Ok(odd));
    }
}

#[test]
fn a_value_past_the_depth_is_still_valid_and_serde_writes_it() {
    let deep = nested(70, Odd::new());
    assert_eq!(deep.validate(), Ok(()));
    let json = serde_json::to_string(&deep).unwrap();
    assert_eq!(Odd::from_json_with(json, ReadOptions::new().max_depth(141)), Ok(deep));
}

#[test]
fn an_object_with_serde_jsons_private_key_stays_an_object() {
    for digits in ["12", "1.0", r"\u0031"] {
        let json = format!(r#"{{"a":{{"$serde_json::private::Number":"{digits}"}}}}"#);
        let data = Data::from_json(&json).unwrap();
        assert!(data.get("a").unwrap().as_object().is_some());
        let (cbor, value) = (data.to_cbor().unwrap(), serde_json::to_value(&data).unwrap());
        assert_eq!(serde_ipld_dagcbor::from_slice::<Data>(&cbor).unwrap(), data);
        assert_eq!(serde_ipld_dagcbor::from_reader::<Data, _>(&cbor[..]).unwrap(), data);
        assert_eq!(serde_json::from_str::<Data>(&json).unwrap(), data);
        assert_eq!(serde_json::from_reader::<_, Data>(json.as_bytes()).unwrap(), data);
        assert_eq!(serde_json::from_value::<Data>(value).unwrap(), data);
    }
}

#[test]
fn strict_reading_refuses_unsorted_keys() {
    let unsorted = b"\xa1\x61x\xa2\x62aa\x01\x61b\x02";
    assert!(Data::from_cbor(unsorted).is_ok());
    assert_eq!(
        Data::from_cbor_with(unsorted, Mode::Strict).unwrap_err().to_string(),
        r#"/x: this is not DAG-CBOR: near byte 8, the key "b" comes after "aa"; keys go shortest first, then by bytes"#
    );
    assert!(Data::from_cbor_with(b"\xa1\x61x\xa2\x61b\x02\x62aa\x01", Mode::Strict).is_ok());
}

#[test]
fn strict_reading_takes_only_the_links_of_the_specification() {
    let link = |head: [u8; 4]| {
        CidLink::from_bytes(&[&head[..], &vec![7; head[3].into()]].concat()).unwrap()
    };
    let text = serde_json::to_string(&Odd::document()).unwrap();
    let catalog = Catalog::from_texts([text]).unwrap();
    let validator = catalog.def("com.example.odd").unwrap().with(Mode::Strict);
    for (head, as_link, as_blob) in [
        ([1, 0x55, 0x12, 32], true, true),
        ([1, 0x71, 0x12, 32], true, false),
        ([1, 0x70, 0x12, 32], false, false),
        ([1, 0x55, 0x1E, 32], false, false),
        ([1, 0x55, 0x12, 20], false, false),
    ] {
        let linked = Odd { to: Some(link(head)), ..Odd::new() };
        let filed = Odd { file: Some(Blob::new(link(head), "a/b", 1)), ..Odd::new() };
        for (odd, passes, path) in [(linked, as_link, "/to"), (filed, as_blob, "/file/ref")] {
            let cbor = odd.to_cbor().unwrap();
            let verdict = Odd::from_cbor_with(&cbor, Mode::Strict).map(drop);
            assert_eq!(
                verdict.clone().map_err(|e| e.path().to_string()).err().as_deref(),
                (!passes).then_some(path)
            );
            assert_eq!(
                (&verdict, &verdict),
                (&odd.validate_strict(), &validator.validate_cbor(&cbor))
            );
            assert_eq!(Data::from_cbor_with(&cbor, Mode::Strict).map(drop), verdict);
            assert_eq!(Odd::from_cbor(&cbor), Ok(odd));
        }
    }
}
