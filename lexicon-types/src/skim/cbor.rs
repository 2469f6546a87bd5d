//! The skimmer's methods for CBOR. They also take CBOR that is not DAG-CBOR.

use super::Skimmer;
use crate::error::Result;
use crate::tape::cbor::head::{self, Form};
use crate::tape::cbor::skip::{ItemEnd, NoEnd};

/// How deep items of indefinite length may nest. Only those take memory to step over.
const MAX_INDEFINITE: usize = 128;

const BAD_HEAD: &str = "no item starts with this byte";

/// The contents of `item`, if it is a string of this major type.
#[inline]
pub(super) fn string(major: u8, item: &[u8]) -> Option<&[u8]> {
    let (first, rest) = item.split_first().filter(|(first, _)| *first & head::MAJOR == major)?;
    let (len, _, contents) = head::argument(*first, rest)?;
    (contents.len() as u64 == len).then_some(contents)
}

/// The value of `item`, if it is an integer that is not negative.
#[inline]
pub(super) fn unsigned(item: &[u8]) -> Option<i64> {
    let (first, rest) = item.split_first().filter(|(first, _)| **first < 28)?;
    head::argument(*first, rest)?.0.try_into().ok()
}

impl Skimmer<'_> {
    /// Steps over the head of an array or a map, and returns its length unless that is indefinite.
    #[inline(always)]
    fn container_head(&mut self) -> Result<Option<u64>> {
        let (&first, rest) = self.input[self.at..].split_first().ok_or_else(|| self.cut_short())?;
        let (number, form, rest) = head::argument(first, rest).ok_or_else(|| self.cut_short())?;
        let len = match form {
            Form::Shortest | Form::Overlong => Some(number),
            Form::Indefinite => None,
            Form::Reserved => return Err(self.syntax_error(BAD_HEAD)),
        };
        self.at = self.input.len() - rest.len();
        Ok(len)
    }

    fn eat_break(&mut self) -> bool {
        let is_next = self.input.get(self.at) == Some(&head::BREAK);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline]
    pub(super) fn skip_cbor(&mut self) -> Result<()> {
        let mut search = ItemEnd::new(self.at, MAX_INDEFINITE);
        let end = search.find(self.input);
        self.at = search.offset();
        match end {
            Ok(_) => Ok(()),
            Err(NoEnd::CutShort(_)) => Err(self.cut_short()),
            Err(NoEnd::BadHead) => Err(self.syntax_error(BAD_HEAD)),
            Err(NoEnd::TooDeep) => {
                Err(self.syntax_error("items of indefinite length nest too deep"))
            }
        }
    }

    /// Calls `each` before every item of an array, or every key of a map.
    #[inline]
    pub(super) fn cbor_items(
        &mut self,
        mut each: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut left = self.container_head()?;
        loop {
            match &mut left {
                Some(0) => return Ok(()),
                Some(left) => *left -= 1,
                None if self.eat_break() => return Ok(()),
                None => {}
            }
            each(self)?;
        }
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
