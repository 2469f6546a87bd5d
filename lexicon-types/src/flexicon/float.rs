//! The `js` float, which is written as a number.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use lexicon_schema::__private::special_float;

use crate::error::Result;
use crate::tape::{Node, Syntax, Token};
use crate::wire::impls::leaf;
use crate::wire::ty::{Kind, Type};
use crate::wire::view::View;

/// A float of the format `js`: a number, or the string `"infinity"`, `"-infinity"` or `"nan"`.
///
/// Two are equal when they are written alike, so NaN equals itself.
#[derive(Clone, Copy, Default)]
pub struct Float(f64);

impl Float {
    /// Wraps a value. Every NaN becomes the same NaN, and `-0.0` becomes `0.0`, since DAG-CBOR forbids it.
    pub const fn new(value: f64) -> Self {
        // Adding zero turns `-0.0` into `0.0`, and changes nothing else.
        Float(if value.is_nan() { f64::NAN } else { value + 0.0 })
    }

    /// The value.
    pub const fn get(self) -> f64 {
        self.0
    }
}

/// Reads a float. From CBOR it refuses a value that would be written back as other bytes: an integer,
/// `-0.0`, or an infinity that is not a string.
fn read(node: Node<'_>) -> Result<Float> {
    let value = match (node.token(), node.tape.syntax) {
        (&Token::Float(value), Syntax::Native) if value.to_bits() == (-0.0_f64).to_bits() => None,
        (&Token::Float(value), _) => value.is_finite().then_some(value),
        (&Token::Rounded(value), _) => Some(value),
        (&Token::Int(whole), Syntax::Json) => Some(whole as f64),
        (token, Syntax::Query) => token.text().and_then(parse_parameter),
        (token, _) => token.text().and_then(special_float),
    };
    value
        .map(Float::new)
        .ok_or_else(|| node.mismatch(r#"a float, "infinity", "-infinity" or "nan""#))
}

/// A float in a query string, where every value is text.
fn parse_parameter(text: &str) -> Option<f64> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Some(number),
        _ => special_float(text),
    }
}

leaf!(Float, Type::new(Kind::Float), |node| read(node), |value| View::Float(value.0));
crate::__serde!(Float);

impl From<f64> for Float {
    fn from(value: f64) -> Self {
        Float::new(value)
    }
}

impl From<Float> for f64 {
    fn from(value: Float) -> Self {
        value.0
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}
