//! The string formats.

use fastrand::Rng;
use lexicon_types::chrono::{DateTime, Utc};
use lexicon_types::prelude::*;

#[test]
fn every_zone_offset_is_read_and_kept() {
    for minutes in -1439_i32..=1439 {
        let sign = if minutes < 0 { '-' } else { '+' };
        let text = format!(
            "2024-02-29T12:00:00.500{sign}{:02}:{:02}",
            minutes.abs() / 60,
            minutes.abs() % 60
        );
        let datetime: Datetime = text.parse().unwrap();
        assert_eq!(datetime, *text);
        assert_eq!(datetime.to_chrono(), DateTime::parse_from_rfc3339(&text).unwrap());
        assert_eq!(Datetime::try_from(datetime.to_chrono()).unwrap(), *text.replace("+00:00", "Z"));
    }
}

#[test]
fn datetimes_sort_by_instant_and_stay_within_the_format() {
    assert!(datetime!("2025-01-01T09:00:00+09:00") < datetime!("2025-01-01T01:00:00Z"));
    assert!(Datetime::try_from(DateTime::<Utc>::MAX_UTC).is_err());
    assert_eq!(Datetime::now().as_str().parse::<Datetime>().unwrap().as_str().len(), 24);
    for text in [
        "2025-02-29T00:00:00Z",
        "2025-01-01T00:00:60Z",
        "2025-01-01T00:00:00+24:00",
        "2025-01-01T00:00:00-00:00",
    ] {
        assert!(text.parse::<Datetime>().is_err(), "{text}");
    }
}

#[test]
fn tids_rise_and_come_apart() {
    let tids: Vec<_> = (0..1000).map(|_| Tid::now()).collect();
    assert!(tids.is_sorted_by(|a, b| a < b));
    assert_eq!(
        Tid::from_parts(tids[0].timestamp_micros(), tids[0].clock_id()).as_ref(),
        Some(&tids[0])
    );
    assert_eq!(Tid::from_parts(0, 33), Some(tid!("2222222222233")));
    assert_eq!(Tid::from_parts(1 << 53, 0), None);
}

#[test]
fn identifiers_give_their_parts() {
    let uri = AtUri::new(did!("did:web:a.test"), &nsid!("com.example.fooBar"), record_key!("self"));
    assert_eq!(uri, "at://did:web:a.test/com.example.fooBar/self");
    let did = uri.authority().did().unwrap();
    assert_eq!((did.method(), did.identifier()), ("web", "a.test"));
    assert_eq!(uri.collection().unwrap().domain(), "example.com");
    assert_eq!(at_uri!("at://a.test").rkey(), None);
    assert_eq!(handle!("A.Test").normalized(), "a.test");
    assert_eq!((language!("pt-BR").primary(), uri!("dns:a.test").scheme()), ("pt", "dns"));
}

/// Edits a valid text at random. What parses must keep its text, and pass `invariant`.
fn on_arbitrary_text<T: std::str::FromStr + AsRef<str>>(valid: &str, invariant: fn(&T) -> bool) {
    let (mut rng, mut accepted) = (Rng::with_seed(7), 0);
    for _ in 0..4000 {
        let mut chars: Vec<_> = valid.chars().collect();
        for _ in 0..rng.usize(..4) {
            let c = if rng.u8(..4) == 0 {
                rng.char(..)
            } else {
                rng.choice("az09AZ.:/-_%#+ T".chars().collect::<Vec<_>>()).unwrap()
            };
            let at = rng.usize(..=chars.len());
            let end = (at + rng.usize(..3)).min(chars.len());
            chars.splice(at..end, rng.bool().then_some(c));
        }
        let text = String::from_iter(chars);
        if let Ok(value) = text.parse::<T>() {
            assert!(value.as_ref() == text && !text.contains(' ') && invariant(&value), "{text:?}");
            accepted += 1;
        }
    }
    assert!((1000..4000).contains(&accepted), "{valid}: {accepted}");
}

#[test]
fn each_parser_holds_on_arbitrary_text() {
    on_arbitrary_text::<Did>("did:web:a.test", |did| {
        *did == *format!("did:{}:{}", did.method(), did.identifier())
    });
    on_arbitrary_text::<Handle>("a-b.c.test", |handle| {
        handle.normalized().as_str().parse::<Handle>().is_ok()
    });
    on_arbitrary_text::<AtIdentifier>("did:a:b.test", |id| {
        id.did().map_or(id.as_str().parse::<Handle>().is_ok(), |did| {
            did.as_str().parse::<Did>().is_ok()
        })
    });
    on_arbitrary_text::<AtUri>("at://a.test/a.b.c/key", |uri| {
        uri.collection().is_none_or(|nsid| nsid.as_str().parse::<Nsid>().is_ok())
            && uri.rkey().is_none_or(|key| key.as_str().parse::<RecordKey>().is_ok())
    });
    on_arbitrary_text::<Nsid>("com.a-b.fooBar", |nsid| {
        *nsid == *format!("{}.{}", nsid.authority(), nsid.name())
    });
    on_arbitrary_text::<Cid>(crate::LINK, |cid| cid.as_str().is_ascii());
    on_arbitrary_text::<Datetime>("2024-02-29T23:59:59.5-10:00", |datetime| {
        DateTime::parse_from_rfc3339(datetime.as_str()) == Ok(datetime.to_chrono())
    });
    on_arbitrary_text::<Language>("hy-Latn-IT-a-bc-x-y", |tag| {
        tag.subtags().all(|subtag| (1..=8).contains(&subtag.len()))
    });
    on_arbitrary_text::<Tid>("3jzfcijpj2z2a", |tid| {
        Tid::from_parts(tid.timestamp_micros(), tid.clock_id()).is_none_or(|again| again == *tid)
    });
    on_arbitrary_text::<RecordKey>("a:b.", |key| !key.as_str().contains('/'));
    on_arbitrary_text::<Uri>("https://a.test/é", |uri| !uri.scheme().is_empty());
}
