//! The floats that are written as bytes, the most significant first. Each keeps its exact bits.

use std::cmp::Ordering;
use std::fmt;

use crate::wire::impls::leaf;
use crate::wire::ty::{Kind, Type};
use crate::wire::view::View;

macro_rules! binary_floats {
    ($($(#[$doc:meta])* $name:ident([u8; $width:literal]), $float:ident, $encode:expr, $decode:expr;)*) => {$(
        $(#[$doc])*
        ///
        /// Two are equal when their bits are.
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $name([u8; $width]);

        impl $name {
            /// The nearest value of this format. A tie goes to the even one.
            pub fn new(value: $float) -> Self {
                $name($encode(value))
            }

            /// The value.
            pub fn get(self) -> $float {
                $decode(self.0)
            }

            /// The float that is written as these bytes.
            pub const fn from_be_bytes(bytes: [u8; $width]) -> Self {
                $name(bytes)
            }

            /// The bytes that it is written as.
            pub const fn to_be_bytes(self) -> [u8; $width] {
                self.0
            }
        }

        leaf!($name, Type::new(Kind::Float), |node| node.float_bytes($width).map(|bytes| {
            $name(std::array::from_fn(|i| bytes[i]))
        }), |value| View::Bytes(&value.0));
        crate::__serde!($name);

        impl From<$name> for $float {
            fn from(value: $name) -> Self {
                value.get()
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                self.get().total_cmp(&other.get())
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.get()).finish()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.get(), f)
            }
        }
    )*};
}

binary_floats! {
    /// A float of the format `fp64`: an IEEE 754 double.
    Fp64([u8; 8]), f64, f64::to_be_bytes, f64::from_be_bytes;
    /// A float of the format `fp32`: an IEEE 754 single.
    Fp32([u8; 4]), f32, f32::to_be_bytes, f32::from_be_bytes;
    /// A float of the format `fp16`: an IEEE 754 half.
    Fp16([u8; 2]), f32, to_half, from_half;
    /// A float of the format `bf16`: the upper half of an IEEE 754 single.
    Bf16([u8; 2]), f32, to_bf16, |[a, b]: [u8; 2]| f32::from_be_bytes([a, b, 0, 0]);
}

/// The step between a half's subnormal values: 2 to the power of -24.
const HALF_STEP: f32 = 1.0 / (1 << 24) as f32;

/// The difference between the exponent biases of a single (127) and a half (15), shifted to where a half
/// has its exponent.
const REBIAS: u32 = (127 - 15) << 10;

/// Drops the lowest bits, rounding to the nearest and a tie to the even.
fn round_off(bits: u32, dropped: u32) -> u32 {
    (bits + (1 << (dropped - 1)) - 1 + (bits >> dropped & 1)) >> dropped
}

/// A half has a sign bit, 5 bits of exponent and 10 of fraction. `0x7C00` is infinity and `0x7E00` a NaN.
fn to_half(value: f32) -> [u8; 2] {
    let magnitude = match value.abs() {
        size if size.is_nan() => 0x7E00,
        size if size < 1024.0 * HALF_STEP => (size / HALF_STEP).round_ties_even() as u32,
        size => (round_off(size.to_bits(), 13) - REBIAS).min(0x7C00),
    };
    ((value.to_bits() >> 16 & 0x8000 | magnitude) as u16).to_be_bytes()
}

fn from_half(bytes: [u8; 2]) -> f32 {
    let bits = u32::from(u16::from_be_bytes(bytes));
    let magnitude = match bits & 0x7FFF {
        subnormal @ ..0x400 => (subnormal as f32 * HALF_STEP).to_bits(),
        normal @ 0x400..0x7C00 => (normal + REBIAS) << 13,
        special => special << 13 | f32::INFINITY.to_bits(),
    };
    f32::from_bits((bits & 0x8000) << 16 | magnitude)
}

/// A `bf16` is the upper 16 bits of a single, rounded.
fn to_bf16(value: f32) -> [u8; 2] {
    let bits = if value.is_nan() {
        // A NaN whose fraction is all in the lower half would become infinity, so one bit is set.
        value.to_bits() >> 16 | 0x40
    } else {
        round_off(value.to_bits(), 16)
    };
    (bits as u16).to_be_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks every finite value, and what lies on each side of the point halfway to the next.
    fn rounds_to_nearest(infinity: u16, get: fn([u8; 2]) -> f32, new: fn(f32) -> [u8; 2]) {
        for bits in 0..infinity {
            let [low, high] = [bits, bits + 1].map(u16::to_be_bytes);
            assert_eq!((new(get(low)), new(-get(low))), (low, (bits | 0x8000).to_be_bytes()));
            let below = get(bits.saturating_sub(1).to_be_bytes());
            let step = if bits + 1 == infinity { get(low) - below } else { get(high) - get(low) };
            let half = get(low) + step / 2.0;
            let even = if bits % 2 == 0 { low } else { high };
            let just_below = f32::from_bits(half.to_bits() - 1);
            let just_above = f32::from_bits(half.to_bits() + 1);
            assert_eq!([just_below, half, just_above].map(new), [low, even, high], "{bits}");
        }
        assert_eq!(get(new(f32::INFINITY)), f32::INFINITY);
        assert!(get(new(f32::from_bits(0x7F80_0001))).is_nan() && get(new(-f32::NAN)).is_nan());
    }

    #[test]
    fn the_short_floats_round_to_the_nearest() {
        rounds_to_nearest(0x7C00, from_half, to_half);
        rounds_to_nearest(0x7F80, |bytes| Bf16(bytes).get(), to_bf16);
        assert_eq!(
            [[0x3C, 0], [0x7B, 0xFF], [0, 1]].map(from_half),
            [1.0, 65504.0, 5.960_464_5e-8]
        );
    }
}
