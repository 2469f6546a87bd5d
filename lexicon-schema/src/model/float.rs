//! Flexicon's `float`. Lexicon has none.

use super::Bounds;
use crate::json::{Json, Value};

/// The constraints of a `float`. In a binary format, every field but `format` is empty.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FloatSchema {
    /// `format`.
    pub format: FloatFormat,
    /// `minimum` and `maximum`.
    pub range: Bounds<f64>,
    /// `enum`.
    pub enumeration: Option<Vec<f64>>,
    /// `default`.
    pub default: Option<f64>,
    /// `const`.
    pub constant: Option<f64>,
}

/// How a `float` is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FloatFormat {
    /// As a number, or as `"infinity"`, `"-infinity"` or `"nan"`.
    Js,
    /// As the bytes of an IEEE 754 double.
    Fp64,
    /// As the bytes of an IEEE 754 single.
    Fp32,
    /// As the bytes of an IEEE 754 half.
    Fp16,
    /// As the upper two bytes of an IEEE 754 single.
    Bf16,
}

impl FloatFormat {
    pub(crate) const ALL: [Self; 5] = [Self::Js, Self::Fp64, Self::Fp32, Self::Fp16, Self::Bf16];

    /// The name that a schema uses.
    pub const fn name(self) -> &'static str {
        match self {
            FloatFormat::Js => "js",
            FloatFormat::Fp64 => "fp64",
            FloatFormat::Fp32 => "fp32",
            FloatFormat::Fp16 => "fp16",
            FloatFormat::Bf16 => "bf16",
        }
    }

    /// How many bytes a binary format has.
    pub const fn width(self) -> Option<u8> {
        match self {
            FloatFormat::Js => None,
            FloatFormat::Fp64 => Some(8),
            FloatFormat::Fp32 => Some(4),
            FloatFormat::Fp16 | FloatFormat::Bf16 => Some(2),
        }
    }
}

/// The values of a `js` float that are written as strings.
const SPECIAL_FLOATS: [(&str, f64); 3] =
    [("infinity", f64::INFINITY), ("-infinity", f64::NEG_INFINITY), ("nan", f64::NAN)];

/// The value of `"infinity"`, `"-infinity"` or `"nan"`.
pub fn special_float(text: &str) -> Option<f64> {
    SPECIAL_FLOATS.iter().find(|&&(name, _)| name == text).map(|&(_, value)| value)
}

/// The string that a value is written as, if it is not finite.
pub fn float_name(value: f64) -> Option<&'static str> {
    SPECIAL_FLOATS.iter().find(|&&(_, other)| same_float(other, value)).map(|&(name, _)| name)
}

/// Equality for `const` and `enum`, in which NaN equals NaN.
pub fn same_float(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan()
}

/// The float that a schema writes as `json`, unless it is written as an integer.
pub(crate) fn float_of(json: &Json) -> Option<f64> {
    match &json.value {
        // Data has no `-0.0`, and adding zero turns it into `0.0`.
        Value::Float(value) => Some(value + 0.0),
        Value::String(text) => special_float(text),
        _ => None,
    }
}
