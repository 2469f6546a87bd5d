//! Stepping over JSON.

use super::{Raw, Skimmer};
use crate::error::Result;
use crate::tape::json::plain_run;

impl<'a> Skimmer<'a> {
    /// Steps over a JSON string with no escape, if one comes at once. Most values and keys are such.
    #[inline(always)]
    pub(super) fn plain_string(&mut self) -> Option<&'a [u8]> {
        let rest @ [b'"', inside @ ..] = self.input.get(self.at..).filter(|_| self.is_json)? else {
            return None;
        };
        let quoted = rest.get(..plain_run(inside) + 2).filter(|quoted| quoted.ends_with(b"\""))?;
        self.at += quoted.len();
        Some(quoted)
    }

    #[inline]
    pub(super) fn skip_json(&mut self) -> Result<()> {
        let rest = &self.input[self.at..];
        match rest.first() {
            Some(b'"') => self.skip_string().map(drop),
            Some(b'{' | b'[') => self.skip_nested(),
            Some(b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => {
                let is_part = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'a'..=b'z' | b'E' | b'+' | b'-' | b'.');
                self.at += rest.iter().take_while(is_part).count();
                Ok(())
            }
            Some(_) => Err(self.syntax_error("a value is expected")),
            None => Err(self.cut_short()),
        }
    }

    /// Steps over a string, and says whether it has an escape.
    #[inline(always)]
    fn skip_string(&mut self) -> Result<bool> {
        let (mut at, mut has_escape) = (self.at + 1, false);
        while let Some(rest) = self.input.get(at..) {
            at += plain_run(rest);
            match self.input.get(at) {
                Some(b'"') => {
                    self.at = at + 1;
                    return Ok(has_escape);
                }
                Some(b'\\') => (at, has_escape) = (at + 2, true),
                _ => at += 1,
            }
        }
        Err(self.cut_short())
    }

    fn skip_nested(&mut self) -> Result<()> {
        let (mut rest, mut depth) = (&self.input[self.at..], 0_usize);
        while let [byte, after @ ..] = rest {
            rest = after;
            match byte {
                b'"' => match &rest[plain_run(rest)..] {
                    [b'"', after @ ..] => rest = after,
                    _ => {
                        self.at = self.input.len() - rest.len() - 1;
                        self.skip_string()?;
                        rest = &self.input[self.at..];
                    }
                },
                b'{' | b'[' => depth += 1,
                b'}' | b']' if depth == 1 => {
                    self.at = self.input.len() - rest.len();
                    return Ok(());
                }
                b'}' | b']' => depth -= 1,
                _ => {}
            }
        }
        Err(self.cut_short())
    }

    #[inline(always)]
    fn eat(&mut self, sign: u8) -> bool {
        let is_next =
            self.input.get(self.at) == Some(&sign) || self.rest().bytes.first() == Some(&sign);
        self.at += usize::from(is_next);
        is_next
    }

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
            let (quoted, has_escape) = match skimmer.plain_string() {
                Some(quoted) => (quoted, false),
                None => skimmer.key_after_space_or_with_escape()?,
            };
            if !skimmer.eat(b':') {
                return Err(skimmer.expected("a colon"));
            }
            let unescaped =
                has_escape.then(|| Raw { bytes: quoted, is_json: true }.text()).flatten();
            each(
                skimmer,
                unescaped.as_ref().map_or(&quoted[1..quoted.len() - 1], |key| key.as_bytes()),
            )
        })
    }

    /// A key with its quotes, and whether it has an escape.
    #[cold]
    fn key_after_space_or_with_escape(&mut self) -> Result<(&'a [u8], bool)> {
        let rest @ [b'"', ..] = self.rest().bytes else { return Err(self.expected("a key")) };
        let start = self.at;
        let has_escape = self.skip_string()?;
        Ok((&rest[..self.at - start], has_escape))
    }

    #[cold]
    fn expected(&self, what: &str) -> crate::error::Error {
        match self.at == self.input.len() {
            true => self.cut_short(),
            false => self.syntax_error(&format!("{what} is expected")),
        }
    }
}
