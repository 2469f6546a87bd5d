//! The skimmer's methods for JSON.

use std::borrow::Cow;

use super::{Raw, Skimmer};
use crate::error::{Error, Result};
use crate::tape::json::plain_run;
use crate::tape::json::skip::{Controls, NoEnd, value_end};

impl<'a> Skimmer<'a> {
    /// If the very next byte starts a JSON string with no escape, steps over that string and returns it
    /// with its quotes. Most values and keys are such strings.
    #[inline(always)]
    pub(super) fn plain_string(&mut self) -> Option<&'a [u8]> {
        if !self.is_json {
            return None;
        }
        let rest @ [b'"', inside @ ..] = self.input.get(self.at..)? else { return None };
        let quoted = rest.get(..plain_run(inside) + 2).filter(|quoted| quoted.ends_with(b"\""))?;
        self.at += quoted.len();
        Some(quoted)
    }

    #[inline]
    pub(super) fn skip_json(&mut self) -> Result<()> {
        match value_end(self.input, self.at, Controls::Allowed) {
            Ok(end) => {
                self.at = end;
                Ok(())
            }
            Err(NoEnd::InString(quote)) => {
                self.at = quote;
                Err(self.cut_short())
            }
            Err(NoEnd::InBrackets) => Err(self.cut_short()),
            Err(NoEnd::NotAValue | NoEnd::Control(_)) => Err(self.expected("a value")),
        }
    }

    /// Steps over `sign`, if only white space comes before it.
    #[inline(always)]
    fn eat(&mut self, sign: u8) -> bool {
        let is_next =
            self.input.get(self.at) == Some(&sign) || self.rest().bytes.first() == Some(&sign);
        self.at += usize::from(is_next);
        is_next
    }

    /// Calls `each` before every item between the bracket that is next and `close`.
    #[inline]
    pub(super) fn json_items(
        &mut self,
        close: u8,
        mut each: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.at += 1;
        if self.eat(close) {
            return Ok(());
        }
        loop {
            each(self)?;
            if !self.eat(b',') {
                return if self.eat(close) { Ok(()) } else { Err(self.expected("a comma")) };
            }
        }
    }

    #[inline]
    pub(super) fn json_object(
        &mut self,
        mut each: impl FnMut(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.json_items(b'}', |skimmer| {
            let key = match skimmer.plain_string() {
                Some(quoted) => Cow::Borrowed(&quoted[1..quoted.len() - 1]),
                None => skimmer.any_key()?,
            };
            if !skimmer.eat(b':') {
                return Err(skimmer.expected("a colon"));
            }
            each(skimmer, &key)
        })
    }

    /// Reads a key that may follow white space or have escapes. A key with a bad escape stays as it is.
    #[cold]
    fn any_key(&mut self) -> Result<Cow<'a, [u8]>> {
        if !self.rest().bytes.starts_with(b"\"") {
            return Err(self.expected("a key"));
        }
        let quoted @ Raw { bytes, .. } = self.value()?;
        let inside = &bytes[1..bytes.len() - 1];
        if !inside.contains(&b'\\') {
            return Ok(Cow::Borrowed(inside));
        }
        Ok(quoted
            .text()
            .map_or(Cow::Borrowed(inside), |text| text.into_owned().into_bytes().into()))
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        if self.at == self.input.len() {
            self.cut_short()
        } else {
            self.syntax_error(&format!("{what} is expected"))
        }
    }
}
