//! Finding where a CBOR item ends, by its heads alone.
//!
//! Any well-formed CBOR is taken, whether or not it is DAG-CBOR. The cursor, the careful reader, the
//! skimmer and the command line all use this.

use super::head::{ARRAY, BREAK, BYTES, Form, MAJOR, MAP, TAG, TEXT, argument};

/// Why the end of an item was not found.
#[derive(Debug, PartialEq)]
pub enum NoEnd {
    /// The input ends, and at least this many more bytes are needed.
    CutShort(u64),
    /// No item starts with the next byte.
    BadHead,
    /// Items of indefinite length nest past the limit.
    TooDeep,
}

/// A search for the end of one item.
pub struct ItemEnd {
    /// The offset of the next head.
    at: usize,
    /// The items that must still be stepped over before the end, or before a `BREAK` may come.
    pending: u64,
    /// For each open item of indefinite length, the `pending` of the items around it.
    outer: Vec<u64>,
    max_indefinite: usize,
}

impl ItemEnd {
    /// Starts at the item whose head is at `start`. Items of indefinite length may nest `max_indefinite` deep.
    #[inline]
    pub fn new(start: usize, max_indefinite: usize) -> Self {
        ItemEnd { at: start, pending: 1, outer: Vec::new(), max_indefinite }
    }

    /// The offset that the search has reached.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// The offset just after the item. After [`NoEnd::CutShort`], the search can go on in a longer input.
    #[inline]
    pub fn find(&mut self, cbor: &[u8]) -> Result<usize, NoEnd> {
        while self.pending > 0 || !self.outer.is_empty() {
            let (&first, rest) = cbor[self.at..].split_first().ok_or(NoEnd::CutShort(1))?;
            let (number, form, rest) = argument(first, rest).ok_or(NoEnd::CutShort(1))?;
            if matches!(form, Form::Indefinite | Form::Reserved) {
                self.head_without_number(first, form)?;
                continue;
            }
            let mut end = cbor.len() - rest.len();
            let parts = match first & MAJOR {
                BYTES | TEXT if number > rest.len() as u64 => {
                    return Err(NoEnd::CutShort(number - rest.len() as u64));
                }
                BYTES | TEXT => {
                    end += number as usize;
                    0
                }
                ARRAY => number,
                MAP => number.saturating_mul(2),
                TAG => 1,
                _ => 0,
            };
            self.at = end;
            self.pending = self.pending.saturating_sub(1).saturating_add(parts);
        }
        Ok(self.at)
    }

    /// Steps over the start of an item of indefinite length, or the `BREAK` that ends one.
    #[cold]
    fn head_without_number(&mut self, first: u8, form: Form) -> Result<(), NoEnd> {
        if first == BREAK && self.pending == 0 {
            self.pending = self.outer.pop().ok_or(NoEnd::BadHead)?;
        } else if form == Form::Reserved || !(BYTES..=MAP).contains(&(first & MAJOR)) {
            return Err(NoEnd::BadHead);
        } else if self.outer.len() == self.max_indefinite {
            return Err(NoEnd::TooDeep);
        } else {
            self.outer.push(self.pending.saturating_sub(1));
            self.pending = 0;
        }
        self.at += 1;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_goes_on_as_input_arrives_and_never_asks_for_too_much() {
        let item = b"\xa2\x61a\x9f\x19\x01\x00\x81\xf6\xff\x61b\xd8\x2a\x43abc";
        let mut search = ItemEnd::new(0, 1);
        let mut len = 0;
        while let Err(NoEnd::CutShort(missing)) = search.find(&item[..len]) {
            len += missing as usize;
        }
        assert_eq!(len, item.len());
        assert_eq!(search.find(item), Ok(len));
    }

    #[test]
    fn what_has_no_end_says_why() {
        for (cbor, cause) in [
            (&b"\x9f\x9f\xff\xff"[..], NoEnd::TooDeep),
            (b"\x9f\x81\xff", NoEnd::BadHead),
            (b"\x1c", NoEnd::BadHead),
            (b"\x1f", NoEnd::BadHead),
            (b"\x65ab", NoEnd::CutShort(3)),
        ] {
            assert_eq!(ItemEnd::new(0, 1).find(cbor), Err(cause), "{cbor:x?}");
        }
    }
}
