//! The types that Flexicon gives, and their data.

use lexicon_types::flexicon::*;
use lexicon_types::prelude::*;
use lexicon_types::schema::__private::{to_flex, to_lexicon};
use lexicon_types::schema::{Format, Loader, SchemaSet};
use lexicon_types::xrpc::Direction;
use lexicon_types::{Catalog, Document, ErrorKind as Kind, UnknownCollection};
use serde_json::json;

use super::catalog;
use super::com::example::weather::reading::{EntryV0_4, Reading, Sky};
use super::com::example::weather::{live, station};
use super::org::example::map::point::Point;
use crate::fault;

/// It has all but a `js` float.
fn reading() -> Reading {
    let at = datetime!("2025-01-02T03:04:05Z");
    Reading {
        note: Some("longer than ten".into()),
        sky: Some(Sky::Cloudy),
        pressure: Some(Fp64::new(1013.25)),
        humidity: Some(Fp32::new(0.5)),
        rain: Some(Fp16::new(1.5)),
        light: Some(Bf16::new(-2.0)),
        account: "@ada@example.com".parse().ok(),
        owner: Some(did!("did:web:example.com").into()),
        mirror: "ap://did:web:example.com/actor".parse().ok(),
        firmware: "2.1-rc".parse().ok(),
        follows: "com.example.weather.entry@^1".parse().ok(),
        place: Some(Point::new("u4pr")),
        previous: Some(EntryV0_4::new(at.clone())),
        source: Some(Point::new("u4ps").into()),
        ..Reading::new(at, handle!("ada.example.com").into())
    }
}

fn with(entry: &str) -> String {
    format!(
        r#"{{"$type":"{}","takenAt":"2025-01-02T03:04:05Z","by":"a@b.test",{entry}}}"#,
        Reading::NSID
    )
}

#[test]
fn floats_round_trip_to_the_bit() {
    let mut rng = fastrand::Rng::with_seed(8);
    let random = (0..2000).map(|_| f64::from_bits(rng.u64(..)));
    for value in random.chain([0.0, -0.0, 10.0, 1e21, f64::INFINITY, f64::NEG_INFINITY, f64::NAN]) {
        let (visibility, pressure) = (Some(value.into()), Some(Fp64::new(value)));
        let reading = Reading { visibility, pressure, ..reading() };
        assert_eq!(Reading::from_json(reading.to_json().unwrap()).as_ref(), Ok(&reading));
        let cbor = reading.to_cbor().unwrap();
        assert_eq!(serde_ipld_dagcbor::to_vec(&reading).unwrap(), cbor, "{value}");
        assert_eq!(Reading::from_cbor(cbor), Ok(reading));
    }
}

#[test]
fn floats_are_written_as_their_format_says() {
    let read = Reading::from_json(with(r#""celsius":10,"gusts":[2.5,"nan"]"#)).unwrap();
    assert!(read.to_json().unwrap().ends_with(r#""celsius":10.0,"gusts":[2.5,"nan"]}"#));
    assert_eq!(read.visibility_or_default().get(), f64::INFINITY);
    assert_eq!(fault(read.to_data()), (Kind::DataModel, "/celsius".into()));
    let written = json!(reading());
    let bytes = ["pressure", "humidity", "rain", "light"].map(|key| &written[key]["$bytes"]);
    assert_eq!(bytes, ["QI+qAAAAAAA", "PwAAAA", "PgA", "wAA"]);

    let cbor = read.to_cbor().unwrap();
    let ten = cbor.windows(3).position(|bytes| bytes == [0xFB, 0x40, 0x24]).unwrap();
    let float = |value: f64| [&[0xFB][..], &value.to_be_bytes()].concat();
    for other in [vec![10], float(-0.0), float(f64::INFINITY)] {
        let changed = [&cbor[..ten], &other, &cbor[ten + 9..]].concat();
        assert_eq!(fault(Reading::from_cbor(changed)), (Kind::Type, "/celsius".into()));
    }

    let params = station::PatchParams::from_query("offset=-1.5").unwrap();
    assert_eq!((params.offset, params.to_query()), (Some((-1.5).into()), Ok("offset=-1.5".into())));
}

#[test]
fn the_types_and_the_catalog_refuse_the_same_data() {
    for (entry, kind, path) in [
        (r#""celsius":60.5"#, Kind::Range, "/celsius"),
        (r#""celsius":"-infinity""#, Kind::Range, "/celsius"),
        (r#""celsius":"nan""#, Kind::Range, "/celsius"),
        (r#""celsius":"1.5""#, Kind::Type, "/celsius"),
        (r#""gusts":[0,2.4]"#, Kind::Enum, "/gusts/1"),
        (r#""rain":{"$bytes":"AAAA"}"#, Kind::Length, "/rain"),
        (r#""rain":1.5"#, Kind::Type, "/rain"),
        (r#""undeclared":1.5"#, Kind::DataModel, "/undeclared"),
        (r#""firmware":"v1""#, Kind::Format, "/firmware"),
        (
            r#""previous":{"takenAt":"2025-01-02T03:04:05Z","note":"longer than ten"}"#,
            Kind::Graphemes,
            "/previous/note",
        ),
        (r#""source":{"$type":"org.example.map.point"}"#, Kind::Missing, "/source/cell"),
    ] {
        let dynamic = catalog().any_record(UnknownCollection::Refuse).validate_json(with(entry));
        assert_eq!(fault(Reading::from_json(with(entry))), (kind, path.into()), "{entry}");
        assert_eq!(fault(dynamic), (kind, path.into()), "{entry}");
    }
}

#[test]
fn the_formats_have_their_syntax() {
    let table: [(_, &[_], &[_]); 6] = [
        (
            Format::ApHandle,
            &["a@b.test", "@a.b_c@b.test"],
            &["b.test", "@b.test", "a@b", "a b@c.test", "@@a@b.test"],
        ),
        (
            Format::ApUri,
            &["ap://did:key:z6Mk/a?b#c", "ap://did%3Akey%3Az6Mk/"],
            &["ap://did:key:z6Mk", "ap://b.test/a", "at://did:key:z/a", "ap://did:key:z/a b"],
        ),
        (Format::ApIdentifier, &["a@b.test", "did:web:b.test"], &["b.test", "did:web"]),
        (Format::AnyIdentifier, &["a@b.test", "b.test", "did:web:b.test"], &["b", "@b.test"]),
        (Format::Semver, &["1", "0.11.6", "1.0.0-rc.1_a", "2b"], &["", "v1", ".1", "1 ", "1+a"]),
        (
            Format::VersionedNsid,
            &["a.b.c", "a.b.c@1", "a.b.c@^0.1", "a.b.c@~1.2"],
            &["a.b@1", "a.b.c@", "a.b.c@^", "a.b.c@1@2"],
        ),
    ];
    for (format, good, bad) in table {
        good.iter().for_each(|text| assert_eq!(format.check(text), Ok(())));
        bad.iter().for_each(|text| assert!(format.check(text).is_err(), "{text}"));
    }
    let handle: ApHandle = "@ada@b.test".parse().unwrap();
    assert_eq!((handle.user(), handle.host()), ("ada", "b.test"));
    let uri: ApUri = "ap://did%3Akey%3Az6Mk/a/b?c".parse().unwrap();
    assert_eq!((uri.authority(), uri.path()), (did!("did:key:z6Mk"), "/a/b"));
    let versions = ["0.9", "0.10-rc", "0.10"].map(|text| text.parse::<Semver>().unwrap());
    assert!(versions.is_sorted());
    assert_eq!((versions[1].numbers(), versions[1].extra()), ([0, 10, 0], "-rc"));
}

#[test]
fn methods_carry_their_verb_path_and_direction() {
    fn route<M: Call>() -> String {
        format!("{} {}", M::VERB, M::PATH)
    }
    assert_eq!(route::<station::Get>(), "GET /.well-known/station");
    assert_eq!(route::<station::Post>(), "POST /xrpc/com.example.weather.station");
    assert_eq!(route::<station::Put>(), "PUT /api/station");
    assert_eq!(route::<station::Patch>(), "PATCH /api/station");
    assert_eq!(route::<station::Delete>(), "DELETE /api/station");
    assert_eq!(
        [live::WsSub::DIRECTION, live::WsPub::DIRECTION, live::WsPubsub::DIRECTION],
        [Direction::ToClient, Direction::ToServer, Direction::Both]
    );
    let put = catalog().input("com.example.weather.station#put").unwrap();
    assert_eq!(fault(put.validate_json("{}")), (Kind::Missing, "/name".into()));
}

type Convert = fn(&SchemaSet, &Document) -> lexicon_types::schema::__private::Converted;

/// The documents that match `ids`, in another dialect. They must load without a warning.
fn converted(convert: Convert, extension: &str, ids: &str) -> Catalog {
    let set = Loader::new().path("examples/flexicon").include(ids.parse().unwrap()).load();
    let mut loader = Loader::new();
    for (id, json) in set.inputs().flat_map(|input| convert(&set, input).documents) {
        loader = loader.text(format!("{id}.{extension}"), json.to_string());
    }
    let set = loader.load();
    assert_eq!(set.diagnostics(), []);
    set.try_into().unwrap()
}

#[test]
fn flex_stands_alone_and_checks_the_same_data() {
    let flex = converted(to_flex, "flex", "com.*");
    assert!(flex.schemas().documents().all(|document| document.id().as_str().starts_with("com.")));
    let validator = flex.any_record(UnknownCollection::Refuse);
    assert_eq!(validator.validate_cbor(reading().to_cbor().unwrap()), Ok(()));
    let foreign = with(r#""source":{"$type":"org.example.map.point","cell":"much too long"}"#);
    assert_eq!(fault(validator.validate_json(foreign)), (Kind::Length, "/source/cell".into()));
}

#[test]
fn a_record_passes_its_exported_lexicon() {
    let lexicon = converted(to_lexicon, "json", "*");
    let validator = lexicon.any_record(UnknownCollection::Refuse);
    assert_eq!(validator.validate_json(reading().to_json().unwrap()), Ok(()));
    assert_eq!(fault(validator.validate_json(with(r#""rain":{"$bytes":"AAAA"}"#))).0, Kind::Length);
}

#[test]
fn a_default_of_minus_zero_is_zero() {
    lexicon!({ "flexicon": 1, "id": "com.example.tilt", "object": { "properties": {
        "angle": { "type": "float", "format": "js", "default": -0.0 }
    } } });
    assert_eq!(Tilt::new().angle_or_default().get().to_bits(), 0);
}
