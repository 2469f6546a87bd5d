//! Jetstream, Tap and the firehose.

use std::time::{Duration, UNIX_EPOCH};

use lexicon_events::{Batch, Decoder, Error, Event, Filter};
use lexicon_types::prelude::*;
use lexicon_types::{ErrorKind, Mode, ReadOptions};

use crate::network::{self, DID, Op, REV, commit_payload, frame, object};
use crate::{AnyRecord, POST, Post, damage, post, said};

fn all<R>(batch: Result<Batch<R>, Error>) -> Vec<String> {
    batch.unwrap().map(|event| said(&event)).collect()
}

fn from_each_source<R: Codec>(decoder: &Decoder<R>, op: Op<'_>) -> [Batch<R>; 5] {
    let mut payload = commit_payload(7, &[op], &[]);
    let v0 = frame("#commit", &payload);
    payload.insert("$type", "com.atproto.sync.subscribeRepos#commit");
    let v1 = object([("$type", "message".into()), ("payload", payload.into())]);
    assert_eq!(all(decoder.firehose(v1.to_cbor().unwrap())), all(decoder.firehose(&v0)));
    [
        decoder.firehose(v0),
        decoder.firehose(v1.to_json().unwrap()),
        decoder.jetstream(network::jetstream(7, op)),
        decoder.jetstream(network::jetstream_v1(7, op)),
        decoder.tap(network::tap(7, op)),
    ]
    .map(Result::unwrap)
}

#[test]
fn every_source_gives_the_same_event() {
    let bytes = post("a \"quoted\" é");
    for batch in from_each_source(&Decoder::<Post>::new(), ("update", POST, &bytes)) {
        assert_eq!(batch.cursor(), Some(7));
        let [event] = &batch.collect::<Vec<_>>()[..] else { panic!() };
        let Event::Put { uri, cid, record, is_update: true, rev, .. } = event else {
            panic!("{event:?}")
        };
        assert_eq!(
            (uri.as_str(), rev.as_ref().unwrap().as_str()),
            (&*format!("at://{DID}/{POST}"), REV)
        );
        assert_eq!((cid, record), (&record.cid().unwrap(), &Post::from_cbor(&bytes).unwrap()));
        assert_eq!(event.did().unwrap(), DID);
    }
}

#[test]
fn a_bad_record_is_invalid_and_another_collection_is_nothing() {
    let (good, long) = (post(""), post(&"a".repeat(301)));
    let review = "com.example.review/3jzfcijpj2z2a";
    let untagged =
        object([("text", "".into()), ("createdAt", network::TIME.into())]).to_cbor().unwrap();
    let cases: [(Op<'_>, &str); 9] = [
        (("create", POST, &good), "create app.bsky.feed.post/3jzfcijpj2z2a"),
        (("delete", POST, &[]), "delete app.bsky.feed.post/3jzfcijpj2z2a"),
        (("create", POST, &long), "/text: expected at most 300 graphemes"),
        (
            ("create", review, &good),
            "/$type: expected \"com.example.review\", the record's collection",
        ),
        (("create", POST, &untagged), "/$type: "),
        (
            ("create", "app.bsky.feed.post/self", &good),
            "invalid app.bsky.feed.post/self: bad record key",
        ),
        (("delete", "app.bsky.feed.post/a b", &[]), "invalid app.bsky.feed.post: bad record key"),
        (("merge", POST, &good), "unknown action"),
        (("create", "app.bsky.feed.like/3jzfcijpj2z2a", &long), ""),
    ];
    for (op, expected) in cases {
        for batch in from_each_source(&Decoder::<AnyRecord>::new(), op) {
            assert_eq!(batch.cursor(), Some(7));
            let found = all(Ok(batch)).join("");
            assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "{found}");
        }
    }
}

#[test]
fn the_mode_and_the_type_choose_what_is_valid() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.profile", record, key = "literal:self")]
    struct Profile {}
    #[derive(Lexicon)]
    enum Mine {
        Profile(Profile),
        Post(Box<Post>),
    }
    assert_eq!(Decoder::<Mine>::new().collections().unwrap(), [Profile::NSID, Post::NSID]);
    let profile = Profile {}.to_cbor().unwrap();
    let verdict = |path| {
        all(Decoder::<Mine>::new().tap(network::tap(1, ("create", path, &profile)))).join("")
    };
    assert_eq!(verdict("com.example.profile/self"), "create com.example.profile/self");
    assert!(
        verdict("com.example.profile/other").contains("the only key in this collection is `self`")
    );

    let message = network::tap(1, ("create", POST, &post(&"a".repeat(301))));
    assert_eq!(
        all(Decoder::<Post>::new().mode(Mode::Lenient).tap(&message)),
        [format!("create {POST}")]
    );
    assert_eq!(all(Decoder::<Object>::new().tap(&message)), [format!("create {POST}")]);
    let textless = message.replace(r#""text""#, r#""txt""#);
    assert!(
        all(Decoder::<AnyRecord>::new().mode(Mode::Tolerant).tap(textless))[0].contains("/text: ")
    );
    let small = Decoder::<Post>::new().read_options(ReadOptions::new().max_bytes(99));
    assert!(
        small.tap(message).unwrap_err().to_string().contains("`ReadOptions::max_bytes` raises it")
    );
}

#[test]
fn a_record_outside_the_data_model_is_invalid_with_its_bytes() {
    let message = network::jetstream(1, ("create", POST, &post("x")));
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    for value in
        ["1.5", r#""\ud83d""#, r#"{"$link":"no"}"#, r#"1,"x":2"#, "99999999999999999999", &deep]
    {
        let message = message.replace(r#""text":"x""#, &format!(r#""text":"x","x":{value}"#));
        let events: Vec<_> = Decoder::<Post>::new().jetstream(&message).unwrap().collect();
        let [Event::Invalid { bytes, cid: Some(_), .. }] = &events[..] else {
            panic!("{events:?}")
        };
        let bytes = std::str::from_utf8(bytes).unwrap();
        assert!(bytes.contains(value) && message.contains(&format!(r#""record":{bytes},"#)));
    }
}

#[test]
fn one_ops_fault_costs_no_other_op() {
    let records: Vec<_> = (0..6).map(|i| post(&format!("number {i}"))).collect();
    let paths: Vec<_> =
        "abcdef".chars().map(|last| format!("{}{last}", &POST[..POST.len() - 1])).collect();
    let ops: Vec<Op<'_>> =
        paths.iter().zip(&records).map(|(path, bytes)| ("create", &**path, &**bytes)).collect();
    let mut payload = commit_payload(1, &ops, &[]);
    let mut blocks: Vec<_> = records.iter().cloned().map(network::block).collect();
    blocks[1].1 = post("forged");
    blocks.remove(4);
    payload.insert("blocks", Bytes::from(network::car(&blocks[0].0, &blocks)));

    let events = all(Decoder::<Post>::new().firehose(frame("#commit", &payload)));
    let valid: Vec<_> = events.iter().map(|event| event.starts_with("create")).collect();
    assert_eq!(valid, [true, false, true, true, false, true]);
    assert!(
        events[1].ends_with("does not match its CID")
            && events[4].contains("the CAR has no block bafyrei")
    );
}

#[test]
fn an_envelope_fails_only_for_what_its_events_need() {
    let good = commit_payload(9, &[("create", POST, &post(""))], &[]);
    let with = |key: &str, value: Data| {
        let mut payload = good.clone();
        payload.insert(key, value);
        Decoder::<Post>::new().firehose(frame("#commit", &payload))
    };
    for key in ["since", "blobs", "time", "commit", "prevData", "tooBig", "rev", "seq"] {
        for value in [Data::Null, "".into()] {
            assert_eq!(all(with(key, value)), [format!("create {POST}")], "{key}");
        }
    }
    assert_eq!(with("ops", Data::Null).unwrap().len(), 0);

    let car = good.get("blocks").unwrap().as_bytes().unwrap();
    for (key, value, expected) in [
        ("repo", "alice".into(), "in message 9: /repo: "),
        (
            "ops",
            vec![object([("path", POST.into())]).into(); 100_000].into(),
            "events are larger than a message may be",
        ),
        ("ops", 1.into(), "needs an array as its `ops`"),
        ("blocks", Bytes::from(car[..car.len() - 1].to_vec()).into(), "bad CAR: it is cut short"),
        ("blocks", Bytes::from(vec![0xFF; 20]).into(), "bad CAR: a length has more than 63 bits"),
    ] {
        let error = with(key, value).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert!(matches!(error, Error::Malformed { cursor: Some(9), .. }));
    }
}

#[test]
fn notices_come_from_every_source() {
    let decoder = Decoder::<Post>::new();
    for (kind, fields, expected) in [
        ("identity", r#""handle":"a.test""#, r#"identity Some("a.test")"#),
        ("identity", r#""handle":"""#, "identity None"),
        ("account", r#""active":false,"status":"deleted""#, r#"account false Some("deleted")"#),
        ("sync", r#""rev":"3l3qo2vutsw2b","blocks":{"$bytes":""}"#, "sync 3l3qo2vutsw2b"),
    ] {
        let inner = format!(r#"{{"seq":999,"did":"{DID}","time":"",{fields}}}"#);
        let batches = [
            decoder.firehose(frame(
                &format!("#{kind}"),
                &Object::from_json(inner.replace("999", "5")).unwrap(),
            )),
            decoder.jetstream(network::jetstream_message(
                kind,
                &format!(r#""seq":5,"{kind}":{inner}"#),
            )),
            decoder.jetstream(format!(
                r#"{{"time_us":1,"cursor":5,"kind":"{kind}","{kind}":{inner}}}"#
            )),
        ];
        for batch in batches {
            assert_eq!(batch.as_ref().unwrap().cursor(), Some(5));
            assert_eq!(all(batch), [expected]);
        }
    }
    let info = network::jetstream_message("info", r#""name":"OutdatedCursor""#);
    assert_eq!(all(decoder.jetstream(info)), ["info OutdatedCursor"]);
    let tap = format!(
        r#"{{"id":2,"type":"identity","identity":{{"did":"{DID}","handle":"a.test","is_active":true,"status":"active"}}}}"#
    );
    assert_eq!(all(decoder.tap(tap)), [r#"identity Some("a.test")"#, "account true None"]);
}

#[test]
fn an_unknown_message_has_only_a_cursor_and_an_error_frame_its_name() {
    let decoder = Decoder::<Post>::new();
    for batch in [
        decoder.firehose(frame("#new", &object([("seq", 3.into())]))),
        decoder.jetstream(network::jetstream_message("new", r#""seq":3"#)),
        decoder.tap(r#"{"id":3,"type":"new"}"#),
    ] {
        assert_eq!(batch.map(|batch| (batch.cursor(), batch.len())).unwrap(), (Some(3), 0));
    }
    let v0 = [object([("op", (-1).into())]), object([("error", "FutureCursor".into())])];
    for refused in [
        decoder.firehose(v0.map(|part| part.to_cbor().unwrap()).concat()),
        decoder.jetstream(r#"{"$type":"error","error":"FutureCursor"}"#),
    ] {
        assert!(matches!(refused, Err(Error::Refused { name, .. }) if name == "FutureCursor"));
    }
    for text in ["", "[]", "{", "{} x"] {
        let refused = decoder.jetstream(text);
        assert!(
            matches!(refused, Err(Error::Malformed { error, .. }) if error.kind() == ErrorKind::Syntax)
        );
    }
    assert!(
        decoder.jetstream("{}").is_err()
            && decoder.tap("{}").is_err()
            && decoder.firehose("").is_err()
    );
}

#[test]
fn damage_never_gives_a_record_that_is_invalid_or_from_the_firehose_forged() {
    let (decoder, bytes) = (Decoder::<AnyRecord>::new(), post("hello"));
    let op = ("create", POST, &*bytes);
    let messages = [
        frame("#commit", &commit_payload(1, &[op], &[])),
        network::jetstream(1, op).into(),
        network::jetstream_v1(1, op).into(),
        network::tap(1, op).into(),
    ];
    let mut puts = 0;
    for seed in 0..8000 {
        let (source, random) = (seed % 4, &mut fastrand::Rng::with_seed(seed as u64));
        let mut message = messages[source].clone();
        damage(&mut message, random);
        let batch = match source {
            0 => decoder.firehose(message),
            3 => decoder.tap(message),
            _ => decoder.jetstream(message),
        };
        for event in batch.into_iter().flatten() {
            let Event::Put { uri, record, .. } = event else { continue };
            assert_eq!(uri.as_str().parse(), Ok(uri.clone()), "{seed}");
            assert!(record.to_cbor().unwrap() == bytes || source > 0, "{seed}");
            puts += 1;
        }
    }
    assert!(puts > 500, "{puts}");
}

#[test]
fn a_decoder_can_be_shared_whatever_its_records_are() {
    fn shared<T: Send + Sync + Clone>() -> usize {
        size_of::<T>()
    }
    assert_eq!(shared::<Decoder<std::rc::Rc<Post>>>(), shared::<Decoder<Post>>());
}

#[test]
fn a_filter_narrows_every_source_alike() {
    let bytes = post("");
    let blocks = network::repo(&[(POST.to_owned(), bytes.clone())]);
    let car = network::car(&blocks[0].0, &blocks);
    let account = |did: &str| Filter::new().dids([did.parse().unwrap()]);
    let collection = |pattern| Filter::new().collections([pattern]).unwrap();
    // A filter, and how many records and account events it keeps.
    for (filter, records, accounts) in [
        (account(DID), 1, 1),
        (account("did:web:other.test"), 0, 0),
        (Filter::new().dids([]), 0, 0),
        (collection("app.bsky.feed.post"), 1, 1),
        (collection("app.bsky.*"), 1, 1),
        (collection("app.bsky.feed.pos"), 0, 1),
        (collection("app.bsky.fee.*"), 0, 1),
        (collection("app.bsky.*").dids([did!("did:web:other.test")]), 0, 0),
    ] {
        let typed = Decoder::<AnyRecord>::new().filter(filter.clone());
        let untyped = Decoder::<Object>::new().filter(filter.clone());
        let op = ("create", POST, &*bytes);
        assert_eq!(
            from_each_source(&typed, op).map(|batch| batch.len()),
            [records; 5],
            "{filter:?}"
        );
        for batch in from_each_source(&untyped, op) {
            assert_eq!((batch.len(), batch.cursor()), (records, Some(7)), "{filter:?}");
        }
        assert_eq!(typed.repo(&car[..]).unwrap().count(), records, "{filter:?}");

        let identity = format!(r#"{{"did":"{DID}","is_active":true}}"#);
        let lens = [
            typed.firehose(frame("#identity", &Object::from_json(&identity).unwrap())),
            typed.jetstream(format!(r#"{{"kind":"identity","identity":{identity}}}"#)),
            typed.tap(format!(r#"{{"id":1,"type":"identity","identity":{identity}}}"#)),
            typed.firehose(frame("#info", &object([("name", "OutdatedCursor".into())]))),
        ]
        .map(|batch| batch.unwrap().len());
        assert_eq!(lens, [accounts, accounts, 2 * accounts, 1], "{filter:?}");
    }
}

#[test]
fn a_filter_takes_only_what_jetstream_would() {
    for pattern in ["", "*", "app.*", "app.bsky", "app.bsky.fe*", "app.bsky.*.post", "a b.c.d"] {
        let error = Filter::new().collections([pattern]).unwrap_err().to_string();
        assert!(error.contains(&format!("found {pattern:?}")), "{error}");
    }
}

#[test]
fn a_message_has_its_time_and_tap_says_what_is_live() {
    let decoder = Decoder::<Post>::new();
    let op = ("delete", POST, &[][..]);
    let batches = from_each_source(&decoder, op);
    let new_year = Some(UNIX_EPOCH + Duration::from_secs(1_767_225_600));
    let micros = Some(UNIX_EPOCH + Duration::from_micros(7));
    assert_eq!(batches.each_ref().map(Batch::time), [new_year, new_year, new_year, micros, None]);
    assert_eq!(batches.each_ref().map(Batch::is_live), [None, None, None, None, Some(true)]);

    let backfill = network::tap(1, op).replace("true", "false");
    assert_eq!(decoder.tap(backfill).unwrap().is_live(), Some(false));
    for bad in ["soon", "1969-01-01T00:00:00Z", &"9".repeat(99)] {
        let batch =
            decoder.jetstream(network::jetstream(1, op).replace(network::TIME, bad)).unwrap();
        assert_eq!((batch.time(), batch.len()), (None, 1));
    }
}

#[test]
fn a_stray_byte_is_forgiven_only_after_a_notice() {
    let decoder = Decoder::<Post>::new();
    assert_eq!(all(decoder.firehose(network::outdated_with_stray_byte())), ["info OutdatedCursor"]);
    let commit = [frame("#commit", &commit_payload(1, &[], &[])), b".".to_vec()].concat();
    assert!(decoder.firehose(commit).unwrap_err().to_string().contains("more bytes follow"));
}
