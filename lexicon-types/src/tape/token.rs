//! The tokens that every input is decoded to.

use super::number::is_whole_number;
use crate::data::Malformed;
use crate::error::Error;

/// One value, or the start of one. Text and bytes are borrowed from the input where they can be.
pub(crate) enum Token<'a> {
    Null,
    Bool(bool),
    Int(i64),
    /// An integer that does not fit an `i64`. The error comes when the token is read, as for a float,
    /// because only then is its path known.
    Overflow,
    Float(f64),
    /// The nearest float to a JSON number such as `1e-999`, which has a fraction while the float has none.
    Rounded(f64),
    Str(&'a str),
    OwnedStr(Box<str>),
    Bytes(&'a [u8]),
    OwnedBytes(Box<[u8]>),
    Link(&'a [u8]),
    OwnedLink(Box<[u8]>),
    /// `len` items follow. `span` counts the tokens of the whole array, this one too.
    Array {
        span: usize,
        len: usize,
    },
    /// `len` pairs of a string and a value follow.
    Map {
        span: usize,
        len: usize,
    },
    /// A value that no type can read. Only tolerant reading makes this token.
    Fault {
        span: usize,
        fault: Box<Fault<'a>>,
    },
}

/// Why a value cannot be read.
pub(crate) enum Fault<'a> {
    /// The fault is in this input. The token is the closest match for what the input has.
    Found(Error, Token<'a>),
    /// The tape was written from a value in memory, which already had this fault.
    Carried(Malformed),
}

impl Fault<'_> {
    pub fn error(&self) -> Error {
        match self {
            Fault::Found(error, _) => error.clone(),
            Fault::Carried(malformed) => malformed.error().clone(),
        }
    }
}

impl<'a> Token<'a> {
    pub fn fault(error: Error, nearest: Token<'a>) -> Self {
        Token::Fault { span: nearest.span(), fault: Box::new(Fault::Found(error, nearest)) }
    }

    /// The token for a JSON number that is not a plain integer of 64 bits.
    pub fn of_decimal(number: &str) -> Option<Self> {
        let nearest: f64 = number.parse().ok()?;
        if nearest.fract() == 0.0 && !is_whole_number(number) {
            return Some(Token::Rounded(nearest));
        }
        Some(Token::Float(nearest))
    }

    pub fn into_owned(self) -> Token<'static> {
        match self {
            Token::Null => Token::Null,
            Token::Bool(value) => Token::Bool(value),
            Token::Int(value) => Token::Int(value),
            Token::Overflow => Token::Overflow,
            Token::Float(value) => Token::Float(value),
            Token::Rounded(value) => Token::Rounded(value),
            Token::Str(text) => Token::OwnedStr(text.into()),
            Token::OwnedStr(text) => Token::OwnedStr(text),
            Token::Bytes(bytes) => Token::OwnedBytes(bytes.into()),
            Token::OwnedBytes(bytes) => Token::OwnedBytes(bytes),
            Token::Link(cid) => Token::OwnedLink(cid.into()),
            Token::OwnedLink(cid) => Token::OwnedLink(cid),
            Token::Array { span, len } => Token::Array { span, len },
            Token::Map { span, len } => Token::Map { span, len },
            Token::Fault { span, fault } => {
                let fault = Box::new(match *fault {
                    Fault::Found(error, nearest) => Fault::Found(error, nearest.into_owned()),
                    Fault::Carried(malformed) => Fault::Carried(malformed),
                });
                Token::Fault { span, fault }
            }
        }
    }

    /// Turns this token into a fault. A token that is already a fault keeps its first error.
    pub fn mark_faulty(&mut self, error: Error) {
        if !matches!(self, Token::Fault { .. }) {
            *self = Token::fault(error, std::mem::replace(self, Token::Null));
        }
    }

    /// The number of tokens in the value that starts with this token.
    #[inline]
    pub fn span(&self) -> usize {
        match self {
            Token::Array { span, .. } | Token::Map { span, .. } | Token::Fault { span, .. } => {
                *span
            }
            _ => 1,
        }
    }

    #[inline]
    pub fn text(&self) -> Option<&str> {
        match self {
            Token::Str(text) => Some(text),
            Token::OwnedStr(text) => Some(text),
            _ => None,
        }
    }

    /// The `Malformed` that this token was written from, if any.
    pub fn carried(&self) -> Option<&Malformed> {
        let Token::Fault { fault, .. } = self else { return None };
        if let Fault::Carried(malformed) = &**fault { Some(malformed) } else { None }
    }

    /// The token that the input had, even if it has since been marked as a fault.
    pub fn as_written(&self) -> &Self {
        match self {
            Token::Fault { fault, .. } => match &**fault {
                Fault::Found(_, nearest) => nearest,
                Fault::Carried(_) => self,
            },
            _ => self,
        }
    }
}
