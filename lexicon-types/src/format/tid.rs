//! Timestamp identifiers.

use lexicon_schema::__private::{TID_ALPHABET, Text};

lexicon_schema::__format_type! {
    /// A timestamp identifier, such as `3jzfcijpj2z2a`. Later ones sort after earlier ones.
    Tid
}

// A TID is a 64-bit number, written as 13 digits of base 32. From the top, it has a zero bit, the time in
// microseconds, and a clock id.
pub(super) const CLOCK_BITS: u32 = 10;
const TIME_BITS: u32 = 53;

impl Tid {
    /// The TID with these parts, unless the time needs more than 53 bits or the clock id more
    /// than 10.
    pub fn from_parts(timestamp_micros: u64, clock_id: u16) -> Option<Self> {
        let fits = timestamp_micros >> TIME_BITS == 0 && clock_id >> CLOCK_BITS == 0;
        fits.then(|| Tid::from_bits(timestamp_micros << CLOCK_BITS | u64::from(clock_id)))
    }

    /// Microseconds since the Unix epoch.
    pub fn timestamp_micros(&self) -> u64 {
        self.bits() >> CLOCK_BITS
    }

    /// The number that keeps TIDs distinct when two processes make one in the same microsecond.
    pub fn clock_id(&self) -> u16 {
        (self.bits() % (1 << CLOCK_BITS)) as u16
    }

    pub(super) fn from_bits(bits: u64) -> Self {
        let digit = |place: u32| char::from(TID_ALPHABET[(bits >> (5 * place)) as usize % 32]);
        Tid(Text::new(&(0..13).rev().map(digit).collect::<String>()))
    }

    fn bits(&self) -> u64 {
        let value = |digit| TID_ALPHABET.binary_search(digit).unwrap_or_default() as u64;
        self.0.as_bytes().iter().fold(0, |bits, digit| bits << 5 | value(digit))
    }
}
