//! Filling a tape from any serde deserializer.

use std::fmt;

use lexicon_schema::__private::ReservedKey;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Syntax, Tape, Token};
use crate::options::{DEFAULT_DEPTH, Mode, ReadOptions};

/// How serde_json presents a number if any crate in the build wants `arbitrary_precision`.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// serde's caller has no way to raise the memory budget, so the budget grows by this much with each
/// token. No ordinary data needs more.
const MEMORY_FOR_A_TOKEN: usize = 256;

#[inline]
pub(crate) fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tape<'de>, D::Error> {
    let syntax = if deserializer.is_human_readable() { Syntax::Json } else { Syntax::Native };
    let tape = Tape::new(syntax, &Mode::Lenient.into(), 640);
    let mut recorder = Recorder { tape, depth: 0, last_owned_string: 0 };
    deserializer.deserialize_any(&mut recorder)?;
    let mut tape = recorder.tape;
    if tape.tokens.len() > super::MOST_TOKENS {
        return Err(de::Error::custom(tape.over_budget()));
    }
    let more = tape.tokens.len().saturating_mul(MEMORY_FOR_A_TOKEN);
    tape.options.max_memory = tape.options.max_memory.saturating_add(more);
    tape.budget.set(tape.options.max_memory);
    Ok(tape)
}

struct Recorder<'de> {
    tape: Tape<'de>,
    depth: usize,
    /// The index of the latest string that came from `visit_string`.
    last_owned_string: usize,
}

impl Recorder<'_> {
    /// Starts an array or a map, and gives the index of its token.
    #[inline]
    fn open(&mut self) -> usize {
        self.depth += 1;
        self.tape.open()
    }

    /// Whether the map being read, whose first key is at the index `key`, may stand one level past the
    /// limit. `{"$link": …}` is not a level in CBOR, and the same data must be readable in both.
    #[cold]
    fn is_wrapper(&self, key: usize) -> bool {
        let key = self.tape.tokens.get(key).and_then(Token::text);
        let is_reserved = key.and_then(ReservedKey::of).is_some_and(ReservedKey::is_wrapper);
        self.depth - 1 == DEFAULT_DEPTH && (is_reserved || key == Some(NUMBER_KEY))
    }

    /// Replaces the map at `start` with a number, if the map is serde_json's stand-in for one.
    ///
    /// The stand-in has a borrowed key and an owned `String` of digits. serde_json never presents an
    /// object from its input in that way, so data cannot imitate the stand-in.
    #[cold]
    fn unwrap_number(&mut self, start: usize) {
        let [Token::Str(NUMBER_KEY), Token::OwnedStr(digits)] = &self.tape.tokens[start + 1..]
        else {
            return;
        };
        let number = digits.parse().map(Token::Int).ok().or_else(|| Token::of_decimal(digits));
        if let (Some(number), Syntax::Json) = (number, self.tape.syntax) {
            self.tape.tokens.truncate(start);
            self.tape.tokens.push(number);
            self.last_owned_string = 0;
        }
    }
}

#[cold]
fn too_deep<E: de::Error>() -> E {
    E::custom(ReadOptions::new().too_deep())
}

impl<'de> DeserializeSeed<'de> for &mut Recorder<'de> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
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
        visit_borrowed_bytes(value: &'de [u8]) => Token::Bytes(value);
        visit_bytes(value: &[u8]) => Token::OwnedBytes(value.into());
        visit_byte_buf(value: Vec<u8>) => Token::OwnedBytes(value.into());
    }

    fn visit_string<E: de::Error>(self, value: String) -> Result<(), E> {
        self.last_owned_string = self.tape.tokens.len();
        self.tape.push_with(|| Token::OwnedStr(value.into()));
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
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
        let start = self.open();
        let mut len = 0;
        if self.depth > DEFAULT_DEPTH {
            return Err(too_deep());
        }
        while items.next_element_seed(&mut *self)?.is_some() {
            len += 1;
        }
        self.depth -= 1;
        self.tape.close_array(start, len);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let start = self.open();
        let mut len = 0;
        loop {
            let key = self.tape.tokens.len();
            let more = entries.next_key_seed(&mut *self)?.is_some();
            if self.depth > DEFAULT_DEPTH && !self.is_wrapper(start + 1) {
                return Err(too_deep());
            }
            if !more {
                break;
            }
            if self.tape.tokens[key].text().is_none() {
                return Err(de::Error::custom("an object's keys must be strings"));
            }
            entries.next_value_seed(&mut *self)?;
            len += 1;
        }
        self.depth -= 1;
        self.tape.close_map(start, len);
        if len == 1 && self.last_owned_string == start + 2 {
            self.unwrap_number(start);
        }
        Ok(())
    }
}
