//! The derive on the types that Rust programs already have.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::num::{NonZeroI8, NonZeroU32};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use lexicon_types::chrono::{DateTime, FixedOffset, Utc};
use lexicon_types::prelude::*;
use lexicon_types::{ErrorKind as Kind, Mode};
use serde_json::{Value, json};
use url::Url;
use uuid::Uuid;

use crate::fault;

const MAX: usize = 64;
const TOKEN: &str = "67e55044-10b1-426f-9247-bb680e5fe0c8";

macro_rules! event {
    ($name:ident $(, $schema:meta)?) => {
        #[derive(Debug, PartialEq, Lexicon)]
        #[lexicon(id = "com.example.event", record, key = "tid" $(, $schema)?)]
        struct $name {
            #[lexicon(max_graphemes = MAX)]
            name: Arc<str>,
            starts_at: DateTime<Utc>,
            #[lexicon(via = String, max_length = 36)]
            token: Uuid,
            #[lexicon(via = Uri, max_length = Self::LINKS)]
            links: Option<Vec<Url>>,
            #[lexicon(skip)]
            cache: Cell<u8>,
            parts: Vec<Self>,
        }

        impl $name {
            const LINKS: u8 = 2;
        }
    };
}

event!(Event);
event!(Checked, schema = "tests/core/schemas/event.json");

fn event(change: impl FnOnce(&mut Value)) -> String {
    let mut json = json!({
        "$type": "com.example.event", "name": "a", "startsAt": "2025-01-02T03:04:05.000Z",
        "token": TOKEN, "links": ["https://example.com/a"], "parts": [],
    });
    change(&mut json);
    json.to_string()
}

/// Takes a value through every reader and writer, and gives its JSON.
fn round_trip<T>(json: &str) -> Value
where
    T: Codec + PartialEq + std::fmt::Debug + serde::Serialize + serde::de::DeserializeOwned,
{
    let value = T::from_json(json).unwrap();
    let (json, cbor) = (value.to_json().unwrap(), value.to_cbor().unwrap());
    assert_eq!(T::from_cbor(&cbor).as_ref(), Ok(&value));
    assert_eq!(T::from_data(&value).as_ref(), Ok(&value));
    assert_eq!(value.to_data().unwrap().to_cbor(), Ok(cbor));
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(serde_json::from_str::<T>(&json).unwrap(), value);
    serde_json::from_str(&json).unwrap()
}

fn properties<T: Lexicon>() -> Value {
    json!(T::document())["defs"]["main"]["properties"].clone()
}

#[test]
fn uuids_and_urls_round_trip_export_and_match_a_file() {
    let json = event(|json| {
        json["parts"] = json!([serde_json::from_str::<Value>(&event(|_| ())).unwrap()])
    });
    assert_eq!(
        [round_trip::<Event>(&json).to_string(), round_trip::<Checked>(&json).to_string()],
        [&*json; 2]
    );
    assert_eq!(Event::from_json(&json).unwrap().token.to_string(), TOKEN);
    assert_eq!(Event::document(), Checked::document());
}

#[test]
fn a_failed_conversion_or_a_broken_constant_has_the_fields_path() {
    let error = Event::from_json(event(|json| json["token"] = json!("x"))).unwrap_err();
    assert!(
        error.to_string().starts_with(r#"/token: expected a valid `Uuid`, found "x": "#),
        "{error}"
    );
    for (key, value, kind, path) in [
        ("links", json!(["a:b", "https://["]), Kind::Conversion, "/links/1"),
        ("links", json!(["no scheme"]), Kind::Format, "/links/0"),
        ("links", json!(["a:b", "a:b", "a:b"]), Kind::Length, "/links"),
        ("name", json!("a".repeat(65)), Kind::Graphemes, "/name"),
    ] {
        let json = event(|json| json[key] = value);
        assert_eq!(
            [fault(Event::from_json(&json)), fault(Checked::from_json(&json))],
            [(); 2].map(|()| (kind, path.into()))
        );
    }
    let mut value = Event::from_json(event(|_| ())).unwrap();
    value.starts_at = DateTime::<Utc>::MAX_UTC;
    assert_eq!(fault(value.to_cbor()), (Kind::Format, "/startsAt".into()));
    assert!(serde_json::to_string(&value).is_err());
}

mod seconds {
    use std::num::TryFromIntError;
    use std::time::Duration;

    pub fn from_wire(seconds: u32) -> Duration {
        Duration::from_secs(seconds.into())
    }

    pub fn to_wire(duration: &Duration) -> Result<u32, TryFromIntError> {
        duration.as_secs().try_into()
    }
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.timer#score")]
struct Score {
    name: String,
    points: i64,
}

mod scores {
    use super::{BTreeMap, Score};

    pub fn from_wire(all: Vec<Score>) -> BTreeMap<String, i64> {
        all.into_iter().map(|score| (score.name, score.points)).collect()
    }

    pub fn to_wire(all: &BTreeMap<String, i64>) -> Vec<Score> {
        all.iter().map(|(name, &points)| Score { name: name.clone(), points }).collect()
    }
}

#[derive(Debug, PartialEq, Lexicon)]
struct Id(#[lexicon(via = String)] Uuid);

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.timer#size", via = String, max_length = 9)]
struct Size {
    width: u16,
    height: u16,
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl std::str::FromStr for Size {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Size, Self::Err> {
        let (width, height) = text.split_once('x').unwrap_or((text, ""));
        Ok(Size { width: width.parse()?, height: height.parse()? })
    }
}

#[derive(Debug, Default, PartialEq, Lexicon)]
#[lexicon(id = "com.example.timer")]
struct Timer {
    #[lexicon(via = u32, with = seconds, items(maximum = 60 * 60))]
    laps: Vec<Duration>,
    #[lexicon(via = u32, with = seconds)]
    pause: Nullable<Duration>,
    #[lexicon(via = Vec<Score>, with = scores)]
    scores: Option<BTreeMap<String, i64>>,
    id: Option<Id>,
    size: Option<Size>,
    #[lexicon(extra)]
    extra: Extra,
}

#[test]
fn with_converts_a_field_and_via_a_whole_type() {
    let json = json!({ "laps": [1, 2], "pause": null, "scores": [{ "name": "a", "points": 1 }], "id": TOKEN, "size": "3x4" });
    assert_eq!(round_trip::<Timer>(&json.to_string()), json);
    assert_eq!(
        json!(Timer::document())["defs"]["size"],
        json!({ "type": "string", "maxLength": 9 })
    );
    assert_eq!(
        properties::<Timer>()["laps"]["items"],
        json!({ "type": "integer", "minimum": 0, "maximum": 3600 })
    );

    let size = Some(Size { width: 10_000, height: 10_000 });
    let timer = Timer { laps: vec![Duration::ZERO, Duration::MAX], size, ..Timer::default() };
    let faults: Vec<_> =
        timer.violations().iter().map(|error| (error.kind(), error.path().to_string())).collect();
    assert_eq!(faults, [(Kind::Conversion, "/laps/1".into()), (Kind::Length, "/size".into())]);

    let tolerant = Timer::from_json_with(r#"{"laps":[-1,5000],"id":"x"}"#, Mode::Tolerant).unwrap();
    let paths: Vec<_> =
        tolerant.violations().iter().map(|error| error.path().to_string()).collect();
    assert_eq!(paths, ["/laps/0", "/laps/1", "/id"]);
}

#[test]
fn a_query_takes_converted_parameters() {
    #[derive(Debug, PartialEq, Lexicon)]
    struct Params {
        #[lexicon(via = String)]
        ids: Vec<Uuid>,
        tags: BTreeSet<u8>,
    }
    let query = format!("ids={TOKEN}&tags=1&tags=2");
    assert_eq!(Params::from_query(&query).unwrap().to_query(), Ok(query));
}

#[derive(Debug, PartialEq, Lexicon)]
#[lexicon(id = "com.example.std")]
struct Std {
    shared: Option<Arc<StrongRef>>,
    counted: Rc<str>,
    cow: Cow<'static, str>,
    slice: Box<[bool]>,
    pair: [u8; 2],
    #[lexicon(min_length = 2, items(max_length = 1))]
    set: BTreeSet<String>,
    count: NonZeroU32,
    #[lexicon(maximum = -1)]
    debt: NonZeroI8,
    local: DateTime<FixedOffset>,
}

#[test]
fn the_standard_types_have_schemas_and_keep_to_them() {
    let json = json!({
        "counted": "a", "cow": "b", "slice": [true], "pair": [1, 2], "set": ["a", "b"], "count": 1,
        "debt": -1, "local": "2025-01-02T03:04:05.000-10:00", "shared": crate::strong_ref(),
    });
    assert_eq!(round_trip::<Std>(&json.to_string()), json);
    let schema = properties::<Std>();
    let limits =
        [&schema["pair"]["minLength"], &schema["pair"]["maxLength"], &schema["count"]["minimum"]];
    assert_eq!(
        (limits, &schema["local"]["format"]),
        ([&json!(2), &json!(2), &json!(1)], &json!("datetime"))
    );

    let with = |key: &str, value: Value| {
        let mut json = json.clone();
        json[key] = value;
        json.to_string()
    };
    for (key, value, kind, path) in [
        ("pair", json!([1, 2, 3]), Kind::Length, "/pair"),
        ("pair", json!([1, 256]), Kind::Range, "/pair/1"),
        ("count", json!(0), Kind::Range, "/count"),
        ("set", json!(["a"]), Kind::Length, "/set"),
        ("set", json!(["a", "bb"]), Kind::Length, "/set/1"),
    ] {
        assert_eq!(fault(Std::from_json(with(key, value))), (kind, path.into()));
    }
    assert_eq!(round_trip::<Std>(&with("set", json!(["b", "a", "b"]))), json);
    assert_eq!(round_trip::<Std>(&with("local", json!("2025-01-02T03:04:05-10:00"))), json);
}

#[test]
fn constants_stand_for_any_limit() {
    const IMAGES: &[&str] = &["image/*"];
    const SORTS: [&str; 2] = ["new", "top"];
    const TOP: &str = "top";
    const STEP: i32 = -5;
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.constants")]
    struct Constants {
        #[lexicon(accept = IMAGES, max_size = 1 << 20)]
        image: Option<Blob>,
        #[lexicon(enum = SORTS, default = TOP)]
        sort: Option<String>,
        #[lexicon(known_values = [TOP, "old"])]
        mood: Option<String>,
        #[lexicon(minimum = STEP * 2, default = STEP)]
        step: Option<i64>,
    }
    let expected = json!({
        "image": { "type": "blob", "accept": ["image/*"], "maxSize": 1_048_576 },
        "sort": { "type": "string", "enum": ["new", "top"], "default": "top" },
        "mood": { "type": "string", "knownValues": ["top", "old"] },
        "step": { "type": "integer", "minimum": -10, "default": -5 },
    });
    assert_eq!(properties::<Constants>(), expected);
    let empty = Constants::from_json("{}").unwrap();
    assert_eq!((empty.sort_or_default(), empty.step_or_default()), ("top".to_owned(), -5));
    assert_eq!(fault(Constants::from_json_lenient(r#"{"sort":"old"}"#)).0, Kind::Enum);
}

#[test]
fn docs_that_are_made_by_macros_reach_the_description() {
    #[doc = include_str!("schemas/about.md")]
    #[doc = concat!("At most ", 3, ".")]
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.plan")]
    struct Plan {
        /// The first line,
        #[doc = concat!("and the ", "second.")]
        a: bool,
        #[lexicon(description = concat!("As ", "written."))]
        b: bool,
    }
    let main = &json!(Plan::document())["defs"]["main"];
    assert_eq!(main["description"], "Says what is planned.\n\nAt most 3.");
    assert_eq!(main["properties"]["a"]["description"], "The first line, and the second.");
    assert_eq!(main["properties"]["b"]["description"], "As written.");
}
