//! The limits that a type from `lexicon!` checks on the tape, before its value is built.

use crate::error::Result;
use crate::limit::Limit;
use crate::tape::{Node, Openness, Token};

impl Node<'_> {
    /// Checks the formats and enums among `limits`. A value of the wrong type fails later, when it is read.
    pub fn check_shape(&self, limits: &[Limit]) -> Result<()> {
        for limit in limits {
            match (limit, self.token()) {
                (Limit::Items(limits), _) => {
                    for (index, item) in self.items().into_iter().flatten().enumerate() {
                        item.check_shape(limits).map_err(|error| error.in_item(index))?;
                    }
                }
                (Limit::Format(format), token) => {
                    token.text().map_or(Ok(()), |t| format.check(t))?
                }
                (Limit::Strings(values), _) => self.name(values, Openness::Closed).map(drop)?,
                (Limit::Integers(values), _) => self.number(values).map(drop)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Cuts each array that is past its `maxLength`, if limits are being checked.
    #[inline]
    pub fn cut_to_lengths(&self, limits: &[Limit]) -> Result<()> {
        match self.token() {
            Token::Array { .. } if self.mode().__checks_limits() => self.cut_arrays(limits),
            _ => Ok(()),
        }
    }

    fn cut_arrays(&self, limits: &[Limit]) -> Result<()> {
        let &Token::Array { len, span } = self.token() else { return Ok(()) };
        let has_nested_values = span > len + 1;
        for limit in limits {
            match limit {
                Limit::Items(inner) if has_nested_values => {
                    for (index, item) in self.items()?.enumerate() {
                        item.cut_arrays(inner).map_err(|error| error.in_item(index))?;
                    }
                }
                limit => self.cut_if_past(limit)?,
            }
        }
        Ok(())
    }

    /// Cuts this array, if `limit` is a `maxLength` that it is past.
    #[inline]
    pub(super) fn cut_if_past(&self, limit: &Limit) -> Result<()> {
        let Limit::MaxLength(max) = *limit else { return Ok(()) };
        match limit.check_length(self.written_len(), "item") {
            Ok(()) => Ok(()),
            Err(error) => self.cut(max as usize + 1, error),
        }
    }
}
