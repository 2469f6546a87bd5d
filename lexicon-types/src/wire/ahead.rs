//! The limits that are checked on the tape, before a value is built.

use crate::error::Result;
use crate::limit::{Limit, member, resolved};
use crate::tape::{Node, Token};

impl Node<'_> {
    /// Checks the formats and enums among `limits`. A value of the wrong type is left to its reader.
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
                (Limit::Strings(values), _) => self.name(values, false).map(drop)?,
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
            Token::Array { .. } | Token::Map { .. } if self.mode().__checks_limits() => {
                self.measure_once(limits)
            }
            _ => Ok(()),
        }
    }

    /// A `schema = "…"` file's limits reach all the way down, and each type on the way can have them
    /// again. Only the outermost follows them.
    fn measure_once(&self, limits: &[Limit]) -> Result<()> {
        let (start, end) = self.tape.cuts.measured.get();
        let is_outermost = !(start..end).contains(&self.index());
        if is_outermost && reaches_down(limits) {
            self.tape.cuts.measured.set((self.index(), self.index() + self.token().span()));
        }
        self.measure(limits, is_outermost)
    }

    fn measure(&self, limits: &[Limit], follows: bool) -> Result<()> {
        let limits = resolved(limits);
        for limit in limits {
            match (limit, self.token()) {
                (Limit::MaxLength(max), Token::Array { len, .. }) => {
                    if let Err(error) = limit.check_length(*len, "item") {
                        self.cut(*max as usize + 1, error)?;
                    }
                }
                (Limit::Items(inner), Token::Array { len, span }) if *span > len + 1 => {
                    for (index, item) in self.items()?.enumerate() {
                        item.measure(inner, follows).map_err(|error| error.in_item(index))?;
                    }
                }
                (Limit::Members(_), Token::Map { .. }) if follows => {
                    self.measure_members(limits)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn measure_members(&self, limits: &[Limit]) -> Result<()> {
        self.tape.descend()?;
        let tag = self.get("$type").and_then(|tag| tag.token().text());
        let limits = tag.and_then(|tag| member(limits, tag)).map_or(limits, resolved);
        self.entries().try_for_each(|(key, value)| {
            let measured = self.at(value).measure(member(limits, key).unwrap_or_default(), true);
            measured.map_err(|error| error.in_field(key))
        })
    }
}

fn reaches_down(limits: &[Limit]) -> bool {
    limits.iter().any(|limit| match limit {
        Limit::Items(inner) => reaches_down(inner),
        limit => matches!(limit, Limit::Def(_) | Limit::Members(_)),
    })
}
