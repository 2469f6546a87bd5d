//! `Mode::Tolerant`: where each fault is held, and that none is lost or hidden.

use fastrand::Rng;
use lexicon_types::prelude::*;
use lexicon_types::{ErrorKind as Kind, Mode, ReadOptions};
use serde_json::{Value, json};

use crate::{LINK, Post, fault, post_with};

lexicon!({ "lexicon": 1, "id": "com.example.page", "defs": {
    "main": { "type": "object", "required": ["items"], "properties": {
        "cursor": { "type": "string" },
        "items": { "type": "array", "items": { "type": "ref", "ref": "#item" } },
        "grid": { "type": "array", "items": { "type": "ref", "ref": "#row" } }
    } },
    "row": { "type": "array", "items": { "type": "integer", "maximum": 9 } },
    "item": { "type": "object", "required": ["id", "value"], "properties": {
        "id": { "type": "integer" },
        "value": { "type": "unknown" },
        "avatar": { "type": "string", "format": "uri" },
        "tags": { "type": "array", "items": { "type": "string" } },
        "embed": { "type": "union", "refs": ["#card"] }
    } },
    "card": { "type": "object", "required": ["link"], "properties": {
        "inner": { "type": "union", "refs": ["#card"] },
        "title": { "type": "string" },
        "link": { "type": "ref", "ref": "#link" }
    } },
    "link": { "type": "object", "required": ["uri"], "properties": {
        "uri": { "type": "string", "format": "uri" }
    } }
} });

fn read<T: Codec>(json: impl AsRef<[u8]>) -> T {
    T::from_json_with(json, Mode::Tolerant).unwrap()
}

/// The paths of the faults that a value holds. It must then refuse to be written.
fn held(value: &impl Codec) -> Vec<String> {
    let all = value.violations();
    let first = all.first();
    assert_eq!(value.validate().err().as_ref(), first);
    assert_eq!(value.to_json().err().as_ref(), first);
    assert_eq!(value.to_cbor().err().as_ref(), first);
    assert_eq!(value.to_data().err().as_ref(), first);
    all.iter().map(|error| error.path().to_string()).collect()
}

/// A page whose middle item has these entries.
fn page_with(entries: &str) -> String {
    format!(
        r#"{{"items":[{{"id":0,"value":{{}}}},{{{entries}}},{{"id":2,"value":{{}}}}],"cursor":"c"}}"#
    )
}

fn source<'a>(extra: &'a Object, key: &str) -> &'a str {
    std::str::from_utf8(extra.get(key).unwrap().as_malformed().unwrap().source()).unwrap()
}

#[test]
fn a_fault_of_the_data_model_stays_in_place() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let blob = format!(r#"{{"$type":"blob","ref":{{"$link":"{LINK}"}},"mimeType":"a/b"}}"#);
    for (bad, kind, rest) in [
        ("1.50", Kind::DataModel, String::new()),
        ("10000000000000000000", Kind::Range, String::new()),
        ("1e999", Kind::Syntax, String::new()),
        (r#""a\ud83d""#, Kind::Syntax, String::new()),
        (r#"{ "$link": "nope" }"#, Kind::DataModel, String::new()),
        (
            r#"{"$link":"QmbWqxBEKC3P8tqsKc98xmWNzrzDtRLMiMPL8wBuTGsMnR"}"#,
            Kind::DataModel,
            String::new(),
        ),
        (r#"{"$bytes":"aa","b":"c"}"#, Kind::DataModel, String::new()),
        (&blob, Kind::Missing, "/size".to_owned()),
        (r#"{"$type":5}"#, Kind::TypeTag, "/$type".to_owned()),
        (r#"{"a":1,"a":2}"#, Kind::DuplicateKey, "/a".to_owned()),
        (r#"{"\udc00":1}"#, Kind::Syntax, "/\u{FFFD}".to_owned()),
        (&deep, Kind::TooDeep, "/0".repeat(124)),
    ] {
        let json = page_with(&format!(r#""id":1,"value":{{"ok":true,"x":{bad}}}"#));
        assert_eq!(fault(Page::from_json_lenient(&json)).0, kind);
        let page: Page = read(&json);
        assert_eq!(held(&page), [format!("/items/1/value/x{rest}")]);
        let value = &page.items[1].value;
        assert_eq!(value.get("ok"), Some(&true.into()));
        assert_eq!(fault(Object::from_data(value)), (kind, format!("/x{rest}")));
        assert_eq!(Object::from_data(&page.items[2].value), Ok(Object::new()));
        if rest.is_empty() {
            assert_eq!(source(value, "x"), bad);
        }
        assert!(serde_json::to_string(&page).is_ok() && serde_ipld_dagcbor::to_vec(&page).is_ok());
    }
}

#[test]
fn a_record_whose_own_keys_are_faulty_stays_in_its_page() {
    for (entries, key, kept) in [
        (r#""a":1,"b":0,"a": 2"#, "a", "[1,2]"),
        (r#""$type":"","b":0"#, "$type", r#""""#),
        (r#""$link":"nope","b":0"#, "$link", r#""nope""#),
    ] {
        let page: Page = read(page_with(&format!(r#""id":1,"value":{{{entries}}}"#)));
        assert_eq!(held(&page), [format!("/items/1/value/{key}")]);
        assert_eq!((source(&page.items[1].value, key), page.items[1].value.len()), (kept, 2));
    }
}

#[test]
fn a_bad_optional_field_is_absent_and_kept_in_extra() {
    for (entries, kept) in [
        (r#""avatar":"""#, r#""""#),
        (r#""avatar":null"#, "null"),
        (r#""avatar":"a:b","avatar":"c:d""#, r#"["a:b","c:d"]"#),
    ] {
        let page: Page = read(page_with(&format!(r#""id":1,"value":{{}},{entries}"#)));
        let item = &page.items[1];
        assert_eq!((&item.avatar, source(&item.extra, "avatar")), (&None, kept));
        assert_eq!(held(&page), ["/items/1/avatar"]);
        assert_eq!(held(item), ["/avatar"]);
        assert_eq!(serde_json::to_string(item).unwrap(), r#"{"id":1,"value":{}}"#);
        assert_eq!(fault(Data::from_data_with(&page, Mode::Lenient)).1, "/items/1/avatar");
        let mut mended = page.clone();
        mended.items[1].extra.remove("avatar");
        assert_eq!(held(&mended), [""; 0]);
    }
}

#[test]
fn a_bad_item_is_left_out_and_later_faults_keep_their_paths() {
    let page: Page = read(
        r#"{"items":[{"id":"x","value":{}},{"id":1,"value":{},"tags":[0,"a",1]},7,{"id":3,"value":{"f":0.5}}],
            "grid":[null,[true,1,10]],"/items/0":1}"#,
    );
    assert_eq!(page.items.iter().map(|item| item.id).collect::<Vec<_>>(), [1, 3]);
    assert_eq!(page.items[0].tags, Some(vec!["a".to_owned()]));
    assert_eq!(source(&page.extra, "/items/0~"), r#"{"id":"x","value":{}}"#);
    let paths = [
        "/items/0/id",
        "/items/1/tags/0",
        "/items/1/tags/2",
        "/items/2",
        "/items/3/value/f",
        "/grid/0",
        "/grid/1/0",
        "/grid/1/2",
    ];
    assert_eq!(held(&page), paths);
    let again = Page::from_data_with(&page, Mode::Tolerant).unwrap();
    assert_eq!((held(&again), &again), (paths.map(String::from).to_vec(), &page));
}

#[test]
fn a_required_array_that_is_null_is_empty() {
    let page: Page = read(r#"{"items":null}"#);
    assert_eq!((page.items.len(), held(&page)), (0, vec!["/items".to_owned()]));
    assert_eq!(serde_json::to_string(&page).unwrap(), r#"{"items":[]}"#);
    assert_eq!(held(&Page::from_data_with(&page, Mode::Tolerant).unwrap()), ["/items"]);
}

#[test]
fn a_bad_known_variant_is_unknown_and_says_what_was_wrong() {
    for (entries, faults) in [
        (r#""link":{"uri":""}"#, &["/link/uri"][..]),
        (r#""link":{}"#, &["/link/uri"]),
        (r#""title":"t""#, &["/link"]),
        (r#""title":1,"link":null"#, &["/link", "/title"]),
        (r#""inner":{"$type":"com.example.page#card"}"#, &["/link", "/inner/link"]),
    ] {
        let embed = format!(r#"{{"$type":"com.example.page#card",{entries}}}"#);
        let page: Page = read(page_with(&format!(r#""id":1,"value":{{}},"embed":{embed}"#)));
        let unknown = page.items[1].embed.as_ref().unwrap();
        assert!(matches!(unknown, page::ItemEmbed::Unknown(_)));
        assert_eq!(held(unknown), faults);
        assert_eq!(json!(unknown), serde_json::from_str::<Value>(&embed).unwrap());
    }
}

lexicon!({ "lexicon": 1, "id": "com.example.settings", "defs": {
    "main": { "type": "object", "required": ["all"], "properties": {
        "all": { "type": "ref", "ref": "#list" }
    } },
    "list": { "type": "array", "items": { "type": "union", "refs": ["#theme"] } },
    "theme": { "type": "object", "properties": { "dark": { "type": "boolean" } } }
} });

#[test]
fn a_bad_item_of_an_open_union_travels_with_its_list() {
    let good = r#"{"$type":"com.example.settings#theme","dark":true}"#;
    for (bad, rest) in [
        (r#"{"dark":true}"#, "/$type"),
        (r#"{"$type":5}"#, "/$type"),
        (r#"{"$type":""}"#, "/$type"),
        (r#"{"$type":"com.example.other#main"}"#, "/$type"),
        ("null", ""),
        ("0.5", ""),
        (r#"["a"]"#, ""),
        (r#"{"$bytes":"YQ"}"#, ""),
    ] {
        let json = format!(r#"{{"all":[{good},{bad},{good}]}}"#);
        let fetched: Settings = read(&json);
        assert_eq!((fetched.all.len(), fetched.extra.len()), (3, 0), "{bad}");

        let edited = Settings::new(fetched.all);
        assert_eq!(held(&edited), [format!("/all/1{rest}")]);
        assert_eq!(edited.validate().err(), Settings::from_json(&json).err());
        assert_eq!(serde_json::to_string(&edited).unwrap(), json);
        assert!(lexicon_types::xrpc::Body::encode(edited.clone(), None, Mode::Lenient).is_err());
        let copied = Settings::from_data_with(&edited, Mode::Tolerant).unwrap();
        assert_eq!(copied.violations(), edited.violations());
    }
}

#[test]
fn a_repeated_type_is_held_whichever_variant_it_names() {
    for first in ["com.example.page#card", "com.example.other"] {
        let embed = format!(r#"{{"$type":"{first}","link":{{"uri":"a:b"}},"$type":"a.b.c"}}"#);
        let page: Page = read(page_with(&format!(r#""id":1,"value":{{}},"embed":{embed}"#)));
        let Some(page::ItemEmbed::Unknown(object)) = &page.items[1].embed else {
            panic!("the variant should be kept as an unknown one");
        };
        assert_eq!(source(object, "$type"), format!(r#"["{first}","a.b.c"]"#));
        assert_eq!(held(&page), ["/items/1/embed/$type"]);
    }
}

#[test]
fn what_no_place_can_hold_is_the_error_that_it_always_was() {
    for json in [
        r#"{"cursor":"c"}"#,
        r#"{"items":3}"#,
        "[]",
        r#"{"items":[],"items":[]}"#,
        r#"{"items":[{"id":1"#,
    ] {
        let error = Page::from_json_with(json, Mode::Tolerant).unwrap_err();
        assert_eq!(Err(error), Page::from_json_lenient(json));
    }
}

#[test]
fn a_derived_type_with_no_extra_passes_a_fault_up() {
    #[derive(Debug, Lexicon)]
    struct Bare {
        count: Option<u8>,
        tags: Option<Vec<String>>,
        any: Option<Object>,
    }
    #[derive(Debug, Lexicon)]
    struct Outer {
        all: Vec<Bare>,
        #[lexicon(format = "did")]
        owner: Option<String>,
        #[lexicon(extra)]
        extra: Extra,
    }
    let outer: Outer = read(
        r#"{"all":[{"count":300},{"tags":[1]},{"other":0.5},{"any":{"f":0.5}},{}],"owner":"x"}"#,
    );
    assert_eq!((outer.all.len(), &outer.owner), (2, &None));
    assert_eq!(
        held(&outer),
        ["/all/0/count", "/all/1/tags/0", "/all/2/other", "/all/3/any/f", "/owner"]
    );
}

#[test]
fn cbor_that_is_not_dag_cbor_is_held_too() {
    let v0 = [&b"\xd8\x2a\x58\x23\x00\x12\x20"[..], &[7; 32]].concat();
    for (bad, passed_on) in [
        (&b"\x62a\xff"[..], json!("a\u{FFFD}")),
        (b"\xfb\x3f\xf8\0\0\0\0\0\0", json!(1.5)),
        (b"\xfa\x3f\xc0\0\0", json!(1.5)),
        (b"\x1b\xff\xff\xff\xff\xff\xff\xff\xff", json!(u64::MAX)),
        (b"\x18\x01", json!(1)),
        (b"\xf7", Value::Null),
        (b"\x9f\x01\xff", Value::Null),
        (b"\xa1\x65$link\x61x", json!({ "$link": "x" })),
        (&v0, json!({ "$link": "bciqaobyha4dqobyha4dqobyha4dqobyha4dqobyha4dqobyha4dqoby" })),
    ] {
        let cbor = [b"\xa1\x65items\x81\xa2\x62id\x01\x65value\xa1\x61x", bad].concat();
        let page = Page::from_cbor_with(&cbor, Mode::Tolerant).unwrap();
        assert_eq!(page.violations(), [Page::from_cbor_lenient(&cbor).unwrap_err()]);
        let kept = page.items[0].value.get("x").unwrap();
        assert_eq!((kept.as_malformed().unwrap().source(), json!(kept)), (bad, passed_on));
        assert!(serde_ipld_dagcbor::to_vec(&page).is_ok());
        assert!(Page::from_cbor_with(&cbor[..cbor.len() - 1], Mode::Tolerant).is_err());
    }
}

#[test]
fn serde_passes_a_fault_on_as_it_came() {
    let json =
        r#"{"a":1.5,"b":-123456789012345678901234567890,"c":{"$link":"nope"},"d":{"$type":5}}"#;
    let data: Data = read(json);
    assert_eq!(serde_json::to_string(&data).unwrap(), json);
    assert_eq!(serde_json::to_value(&data).unwrap()["a"], 1.5);
    assert_eq!(
        json!(read::<Data>(b"{\"a\":1,\"a\":2,\"b\":\"\xff\"}")),
        json!({ "a": 2, "b": "\u{FFFD}" })
    );
}

#[test]
fn many_faults_under_a_long_key_take_little_memory() {
    let json = format!(r#"{{"{}":[{}0]}}"#, "k".repeat(1 << 20), "0.5,".repeat(50_000));
    assert_eq!(read::<Data>(json).violations().len(), 50_000);
}

#[test]
fn faults_that_nest_are_each_kept_once() {
    // Each card fails after the one inside it has been read. A copy at each level would be 12 MB.
    let card = r#"{"$type":"com.example.page#card","inner":"#;
    let last = format!(r#"{{"$type":"com.example.other","text":"{}"}}"#, "a".repeat(100_000));
    let embed = format!("{}{last}{}", card.repeat(120), "}".repeat(120));
    let options = ReadOptions::from(Mode::Tolerant).max_memory(400_000);
    let page = Page::from_json_with(
        page_with(&format!(r#""id":1,"value":{{}},"embed":{embed}"#)),
        options,
    );
    assert_eq!(page.unwrap().violations().len(), 120);
}

fn any_item(rng: &mut Rng, id: usize) -> Value {
    let post: Value = serde_json::from_str(&post_with(r#""langs":["en"]"#)).unwrap();
    let card = json!({ "$type": "com.example.page#card", "title": "t", "link": { "uri": "a:b" } });
    let mut outer = card.clone();
    outer["inner"] = card;
    let mut item = json!({ "id": id, "value": post, "avatar": "a:b", "tags": ["a", "b"], "embed": outer, "more": [{ "a": 1 }] });
    item.as_object_mut().unwrap().retain(|key, _| key == "id" || key == "value" || rng.u8(..4) > 0);
    item
}

/// The pointer to any part of `value`, or to the whole.
fn any_place(rng: &mut Rng, value: &Value) -> String {
    let mut parts: Vec<_> =
        value.as_object().into_iter().flatten().map(|(key, part)| (key.clone(), part)).collect();
    parts.extend(
        value.as_array().into_iter().flatten().enumerate().map(|(i, part)| (i.to_string(), part)),
    );
    match rng.choice(parts).filter(|_| rng.u8(..5) > 0) {
        Some((step, part)) => format!("/{step}{}", any_place(rng, part)),
        None => String::new(),
    }
}

#[test]
fn one_corrupt_value_costs_no_other_item_and_is_named() {
    let bad = [json!(0.5), json!(u64::MAX), json!({ "$link": "nope" }), json!({ "$bytes": 1 })];
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let mut json = json!({ "cursor": "c", "items": (0..4).map(|id| any_item(&mut rng, id)).collect::<Vec<_>>() });
        let clean = Page::from_json(json.to_string()).unwrap();
        let victim = rng.usize(..4);
        let place = format!("/items/{victim}{}", any_place(&mut rng, &json["items"][victim]));
        *json.pointer_mut(&place).unwrap() = rng.choice(&bad).unwrap().clone();

        let cbor = serde_ipld_dagcbor::to_vec(&json).unwrap();
        for page in
            [read::<Page>(json.to_string()), Page::from_cbor_with(cbor, Mode::Tolerant).unwrap()]
        {
            assert_eq!(held(&page), [place.as_str()], "seed {seed}");
            let others = |page: &Page| {
                page.items
                    .iter()
                    .filter(|item| item.id != victim as i64)
                    .cloned()
                    .collect::<Vec<_>>()
            };
            assert_eq!((others(&page), &page.cursor), (others(&clean), &clean.cursor));
            for item in &page.items {
                let is_hit = place.starts_with(&format!("/items/{}/value", item.id));
                assert_eq!(Post::from_data(&item.value).is_err(), is_hit, "seed {seed}");
            }
        }
    }
}

lexicon!("lexicons/app.bsky.feed.post.json" as lax, lax = ["cid"]);

#[test]
fn lax_reaches_into_a_strong_ref() {
    let reply = |uri: &str| {
        let root = json!({ "uri": "at://a.test/com.example.note/1", "cid": LINK });
        post_with(&format!(
            r#""reply":{}"#,
            json!({ "root": root, "parent": { "uri": uri, "cid": "" } })
        ))
    };
    let json = reply("at://a.test/com.example.note/2");
    let mut post = lax::Post::from_json_lenient(&json).unwrap();
    assert_eq!(fault(post.validate()), (Kind::Format, "/reply/parent/cid".into()));
    assert_eq!(fault(lax::Post::from_json(&json)), fault(Post::from_json_lenient(&json)));
    assert_eq!(json!(post), serde_json::from_str::<Value>(&json).unwrap());

    let parent: &mut StrongRef = &mut post.reply.as_mut().unwrap().parent;
    assert_eq!(
        (parent.lax_cid(), parent.lax_uri()),
        (Lax::Invalid(String::new()), parent.uri.clone().into())
    );
    parent.cid = LINK.parse().unwrap();
    assert!(Post::from_json(post.to_json().unwrap()).is_ok());
    assert_eq!(fault(lax::Post::from_json_lenient(reply("nope"))).1, "/reply/parent/uri");
}
