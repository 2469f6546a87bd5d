//! Stepping over CBOR, also where it is not DAG-CBOR.

use super::Skimmer;
use crate::error::Result;
use crate::tape::cbor::head::{self, Form};

/// How deep items of indefinite length may nest. They alone need the stack.
const DEEPEST: usize = 128;

/// The contents of a string of this major type.
#[inline]
pub(super) fn string(major: u8, item: &[u8]) -> Option<&[u8]> {
    let (first, rest) = item.split_first().filter(|(first, _)| *first & head::MAJOR == major)?;
    let (len, _, contents) = head::argument(*first, rest)?;
    (contents.len() as u64 == len).then_some(contents)
}

#[inline]
pub(super) fn unsigned(item: &[u8]) -> Option<i64> {
    let (first, rest) = item.split_first().filter(|(first, _)| **first < 28)?;
    head::argument(*first, rest)?.0.try_into().ok()
}

impl Skimmer<'_> {
    /// The next major type, with its number unless its length is indefinite.
    #[inline(always)]
    fn head(&mut self) -> Result<(u8, Option<u64>)> {
        let (&first, rest) = self.input[self.at..].split_first().ok_or_else(|| self.cut_short())?;
        let (number, form, rest) = head::argument(first, rest).ok_or_else(|| self.cut_short())?;
        let major = first & head::MAJOR;
        let number = match form {
            Form::Shortest | Form::Overlong => Some(number),
            Form::Indefinite if (head::BYTES..=head::MAP).contains(&major) => None,
            _ => return Err(self.syntax_error("no item starts with this byte")),
        };
        self.at = self.input.len() - rest.len();
        Ok((major, number))
    }

    fn eat_break(&mut self) -> bool {
        let is_next = self.input.get(self.at) == Some(&head::BREAK);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline]
    pub(super) fn skip_cbor(&mut self, depth: usize) -> Result<()> {
        let mut pending = 1_u64;
        while pending > 0 {
            pending -= 1;
            match self.head()? {
                (head::BYTES | head::TEXT, Some(len)) => {
                    if len > (self.input.len() - self.at) as u64 {
                        return Err(self.cut_short());
                    }
                    self.at += len as usize;
                }
                (head::ARRAY, Some(len)) => pending = pending.saturating_add(len),
                (head::MAP, Some(len)) => pending = pending.saturating_add(len.saturating_mul(2)),
                (head::TAG, _) => pending = pending.saturating_add(1),
                (_, None) => self.skip_indefinite(depth)?,
                _ => {}
            }
        }
        Ok(())
    }

    #[cold]
    fn skip_indefinite(&mut self, depth: usize) -> Result<()> {
        if depth == DEEPEST {
            return Err(self.syntax_error("items of indefinite length nest too deep"));
        }
        while !self.eat_break() {
            self.skip_cbor(depth + 1)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn cbor_items(
        &mut self,
        mut each: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (_, mut left) = self.head()?;
        while left.map_or_else(|| !self.eat_break(), |left| left > 0) {
            left = left.map(|left| left - 1);
            each(self)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn cbor_object(
        &mut self,
        mut each: impl FnMut(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.cbor_items(|skimmer| {
            let key = skimmer.value()?;
            each(skimmer, string(head::TEXT, key.bytes).unwrap_or_default())
        })
    }
}
