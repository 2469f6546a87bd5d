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
    /// Wraps a value. Every NaN becomes the same one, and `-0.0`, which DAG-CBOR lacks, `0.0`.
    pub const fn new(value: f64) -> Self {
        Float(if value.is_nan() { f64::NAN } else { value + 0.0 })
    }

    /// The value.
    pub const fn get(self) -> f64 {
        self.0
    }
}

/// CBOR is refused if it would not be written back as it came: an integer, `-0.0`, an infinity.
fn read(node: Node<'_>) -> Result<Float> {
    let value = match (node.token(), node.tape.syntax) {
        (&Token::Float(value), Syntax::Native) if value.to_bits() == (-0.0_f64).to_bits() => None,
        (&Token::Float(value), _) => Some(value).filter(|value| value.is_finite()),
        (&Token::Rounded(value), _) => Some(value),
        (&Token::Int(whole), Syntax::Json) => Some(whole as f64),
        (token, syntax) => token.text().and_then(|text| {
            let number =
                text.parse().ok().filter(|n: &f64| n.is_finite() && syntax == Syntax::Query);
            number.or(special_float(text))
        }),
    };
    value
        .map(Float::new)
        .ok_or_else(|| node.mismatch(r#"a float, "infinity", "-infinity" or "nan""#))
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
