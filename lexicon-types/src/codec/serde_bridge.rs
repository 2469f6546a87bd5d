//! serde's data model, onto a tape and out of a view.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::tape::{Syntax, Tape, Token};
use crate::data::encode_base64;
use crate::error::{Error, ErrorKind, Segment};
use crate::wire::Wire;
use crate::wire::view::{Map, Plain, View};
use crate::{Mode, ReadOptions};

/// The newtype by which `serde_ipld_dagcbor` knows to write tag 42.
const CID_NEWTYPE: &str = "$__private__serde__identifier__for__cid";

/// How serde_json presents a number if any crate in the build wants `arbitrary_precision`.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// `Deserialize` for any generated type.
pub fn deserialize<'de, T: Wire, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let options = ReadOptions::from(Mode::Lenient);
    let mut recorder = Recorder::new(&options, 640);
    if !deserializer.is_human_readable() {
        recorder.tape.syntax = Syntax::Native;
    }
    recorder.record(deserializer)?;
    T::read(recorder.tape.root()).map_err(de::Error::custom)
}

/// `Serialize` for any generated type.
pub fn serialize<T: Wire, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    Shown(value.view()).serialize(serializer)
}

/// Records whatever a deserializer holds.
pub(crate) struct Recorder<'de> {
    pub tape: Tape<'de>,
    options: ReadOptions,
    depth: usize,
    /// What serde's error type cannot carry: the path of a failure, and whether it was the depth.
    failed_at: Vec<Segment>,
    too_deep: bool,
}

impl<'de> Recorder<'de> {
    #[inline]
    pub fn new(options: &ReadOptions, bytes: usize) -> Self {
        let tape = Tape::new(Syntax::Json, options.mode, bytes);
        Recorder { tape, options: *options, depth: 0, failed_at: Vec::new(), too_deep: false }
    }

    #[inline]
    pub fn record<D: Deserializer<'de>>(&mut self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }

    /// The error for a failed [`record`](Self::record), of which the deserializer said `message`.
    #[cold]
    pub fn explain(self, message: String) -> Error {
        let mut error = match self.too_deep {
            true => self.options.too_deep(),
            false => Error::new(ErrorKind::Syntax, message),
        };
        self.failed_at.into_iter().for_each(|segment| error.push(segment));
        error
    }

    /// Starts an array or a map, and gives the index of its token.
    #[inline]
    fn open(&mut self) -> usize {
        self.depth += 1;
        self.tape.open()
    }

    #[cold]
    fn refuse_depth<E: de::Error>(&mut self) -> E {
        self.too_deep = true;
        E::custom(self.options.too_deep())
    }

    /// Whether the map being read may stand one level past the limit: `{"$link": …}` is no level
    /// of the data, and what is within the limit as CBOR must be so as JSON.
    #[cold]
    fn is_wrapper(&self, key: usize) -> bool {
        let key = self.tape.tokens.get(key).and_then(Token::text);
        self.depth - 1 == self.options.max_depth
            && matches!(key, Some("$link" | "$bytes" | NUMBER_KEY))
    }

    #[cold]
    fn unwrap_number(&mut self, start: usize) {
        let digits = self.tape.tokens[start + 2].text().unwrap_or_default();
        let number = digits.parse().map(Token::Int).or_else(|_| digits.parse().map(Token::Float));
        if let Ok(number) = number {
            self.tape.tokens.truncate(start);
            self.tape.tokens.push(number);
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Recorder<'de> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.record(deserializer)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $ty:ty)?) => $token:expr;)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self $(, $value: $ty)?) -> Result<(), E> {
            self.tape.push_with(|| $token);
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Recorder<'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value of the atproto data model")
    }

    scalars! {
        visit_unit() => Token::Null;
        visit_none() => Token::Null;
        visit_bool(value: bool) => Token::Bool(value);
        visit_i64(value: i64) => Token::Int(value);
        visit_u64(value: u64) => value.try_into().map_or(Token::Overflow, Token::Int);
        visit_i128(value: i128) => value.try_into().map_or(Token::Overflow, Token::Int);
        visit_u128(value: u128) => value.try_into().map_or(Token::Overflow, Token::Int);
        visit_f64(value: f64) => Token::Float(value);
        visit_borrowed_str(value: &'de str) => Token::Str(value);
        visit_str(value: &str) => Token::OwnedStr(value.into());
        visit_string(value: String) => Token::OwnedStr(value.into());
        visit_borrowed_bytes(value: &'de [u8]) => Token::Bytes(value);
        visit_bytes(value: &[u8]) => Token::OwnedBytes(value.into());
        visit_byte_buf(value: Vec<u8>) => Token::OwnedBytes(value.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.record(deserializer)
    }

    /// A newtype around bytes is how DAG-CBOR deserializers present a link.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let start = self.tape.tokens.len();
        deserializer.deserialize_bytes(&mut *self)?;
        let token = &mut self.tape.tokens[start];
        *token = match std::mem::replace(token, Token::Null) {
            Token::Bytes(bytes) => Token::Link(bytes),
            Token::OwnedBytes(bytes) => Token::OwnedLink(bytes),
            other => other,
        };
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let (start, mut len) = (self.open(), 0);
        if self.depth > self.options.max_depth {
            return Err(self.refuse_depth());
        }
        let next = |recorder: &mut Recorder<'de>, items: &mut A, index| {
            let item = items.next_element_seed(&mut *recorder);
            item.inspect_err(|_| recorder.failed_at.push(Segment::Index(index)))
        };
        while next(self, &mut items, len)?.is_some() {
            len += 1;
        }
        self.depth -= 1;
        self.tape.close_array(start, len);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (start, mut len) = (self.open(), 0);
        loop {
            let key = self.tape.tokens.len();
            let more = entries.next_key_seed(&mut *self)?.is_some();
            if self.depth > self.options.max_depth && !self.is_wrapper(start + 1) {
                return Err(self.refuse_depth());
            }
            if !more {
                break;
            }
            if self.tape.tokens[key].text().is_none() {
                return Err(de::Error::custom("an object's keys must be strings"));
            }
            if let Err(error) = entries.next_value_seed(&mut *self) {
                let key = self.tape.tokens[key].text().unwrap_or_default();
                self.failed_at.push(Segment::Field(key.to_owned()));
                return Err(error);
            }
            len += 1;
        }
        self.depth -= 1;
        self.tape.close_map(start, len);
        if len == 1 && self.tape.tokens[start + 1].text() == Some(NUMBER_KEY) {
            self.unwrap_number(start);
        }
        Ok(())
    }
}

/// A view that serializes.
struct Shown<'a>(View<'a>);

impl Serialize for Shown<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = serializer.is_human_readable();
        match self.0.plain() {
            Plain::Null => serializer.serialize_none(),
            Plain::Bool(value) => serializer.serialize_bool(value),
            Plain::Int(value) => serializer.serialize_i64(value),
            Plain::Overflow(value) => serializer.serialize_u64(value),
            Plain::Float(value) => serializer.serialize_f64(value),
            Plain::Str(value) => serializer.serialize_str(value),
            Plain::Bytes(bytes) if text => {
                serializer.collect_map([("$bytes", encode_base64(bytes))])
            }
            Plain::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Plain::Link(link) if text => {
                link.with_text(|cid| serializer.collect_map([("$link", cid)]))
            }
            Plain::Link(link) => {
                serializer.serialize_newtype_struct(CID_NEWTYPE, &Raw(link.as_bytes()))
            }
            Plain::List(list, len) => serializer.collect_seq((0..len).map(|i| Shown(list.part(i)))),
            Plain::Map(map) => {
                let mut entries = serializer.serialize_map((!text).then(|| count(map)))?;
                map.in_schema_order(|key, value| entries.serialize_entry(key, &Shown(value)))?;
                entries.end()
            }
        }
    }
}

fn count(map: Map<'_>) -> usize {
    let mut len = 0;
    map.in_canonical_order(|_, _| len += 1);
    len
}

/// Bytes, whatever the serializer says of its readability: the one that takes a link says it wrong.
struct Raw<'a>(&'a [u8]);

impl Serialize for Raw<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}
