//! Stepping over JSON.

use super::{Raw, Skimmer};
use crate::error::Result;
use crate::tape::json::plain_run;

impl Skimmer<'_> {
    #[inline]
    pub(super) fn pass_json(&mut self) -> Result<()> {
        let rest = &self.input[self.at..];
        match rest.first() {
            Some(b'"') => self.pass_string().map(drop),
            Some(b'{' | b'[') => self.pass_nested(),
            Some(b'-' | b'0'..=b'9' | b't' | b'f' | b'n') => {
                let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                self.at += rest.iter().take_while(is_part).count();
                Ok(())
            }
            Some(_) => Err(self.broken("a value is expected")),
            None => Err(self.cut_short()),
        }
    }

    /// Steps over a string, and says whether it has an escape.
    #[inline(always)]
    fn pass_string(&mut self) -> Result<bool> {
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

    fn pass_nested(&mut self) -> Result<()> {
        let mut depth = 0_usize;
        while let Some(byte) = self.input.get(self.at) {
            if *byte == b'"' {
                self.pass_string()?;
                continue;
            }
            self.at += 1;
            match byte {
                b'{' | b'[' => depth += 1,
                b'}' | b']' if depth == 1 => return Ok(()),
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
                return if self.eat(close) { Ok(()) } else { Err(self.lacking("a comma")) };
            }
        }
    }

    #[inline]
    pub(super) fn json_object(
        &mut self,
        mut each: impl FnMut(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.json_items(b'}', |skimmer| {
            let rest @ [b'"', ..] = skimmer.rest().bytes else {
                return Err(skimmer.lacking("a key"));
            };
            let start = skimmer.at;
            let has_escape = skimmer.pass_string()?;
            let quoted = &rest[..skimmer.at - start];
            if !skimmer.eat(b':') {
                return Err(skimmer.lacking("a colon"));
            }
            let unescaped =
                has_escape.then(|| Raw { bytes: quoted, is_json: true }.text()).flatten();
            each(
                skimmer,
                unescaped.as_ref().map_or(&quoted[1..quoted.len() - 1], |key| key.as_bytes()),
            )
        })
    }

    #[cold]
    fn lacking(&self, what: &str) -> crate::error::Error {
        match self.at == self.input.len() {
            true => self.cut_short(),
            false => self.broken(&format!("{what} is expected")),
        }
    }
}
