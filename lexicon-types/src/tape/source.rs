//! Finding the bytes that a faulty value was read from, and decoding such bytes again.

use super::builder::Spans;
use super::cbor::head::{
    ARRAY, BYTES, FALSE, MAP, NULL, TEXT, TRUE, UNSIGNED, put, put_float, put_integer, put_link,
    put_string,
};
use super::{Syntax, Tape, Token, cbor, json};
use crate::data::{Malformed, SourceBytes};
use crate::error::Result;
use crate::options::{Mode, ReadOptions};

impl<'a> Tape<'a> {
    /// The source of the value at `indices`. For several values, it is an array of their sources.
    pub(super) fn source(&self, indices: &[usize]) -> Result<SourceBytes> {
        let mut out = Vec::new();
        if let [index] = *indices {
            if let Some(malformed) = self.tokens[index].carried() {
                return Ok(malformed.source_bytes().clone());
            }
            self.append_source(index, &mut out)?;
        } else if self.syntax == Syntax::Json {
            for (position, &index) in indices.iter().enumerate() {
                out.push(if position == 0 { b'[' } else { b',' });
                self.append_source(index, &mut out)?;
            }
            out.push(b']');
        } else {
            put(ARRAY, indices.len() as u64, &mut out);
            for &index in indices {
                self.append_source(index, &mut out)?;
            }
        }
        Ok(match self.syntax {
            Syntax::Json => SourceBytes::Json(out.into()),
            Syntax::Native | Syntax::Query => SourceBytes::Cbor(out.into()),
        })
    }

    fn append_source(&self, index: usize, out: &mut Vec<u8>) -> Result<()> {
        match self.input.zip(self.spans()?.get(index)) {
            Some((input, span)) => out.extend_from_slice(&input[span.clone()]),
            None => self.encode(index, out),
        }
        Ok(())
    }

    /// The span of each token. Recording spans would slow every read, so the input is read again for
    /// them at the first fault.
    fn spans(&self) -> Result<&Spans> {
        let known = &self.fault_log().spans;
        if let Some(spans) = known.get() {
            return Ok(spans);
        }
        let spans = match self.input {
            Some(input) => {
                self.spend(self.tokens.len() * size_of::<std::ops::Range<usize>>())?;
                let options = self.options.max_memory(self.budget());
                Tape::with_spans(self.syntax, input, &options).map_err(|_| self.over_budget())?.1
            }
            None => Spans::new(),
        };
        Ok(known.get_or_init(|| spans))
    }

    fn with_spans(syntax: Syntax, input: &'a [u8], options: &ReadOptions) -> Result<(Self, Spans)> {
        match syntax {
            Syntax::Json => json::with_spans(input, options),
            _ => cbor::with_spans(input, options),
        }
    }

    /// Decodes a fault's source tolerantly. The result is `None` if it is not JSON or CBOR at all.
    pub fn of_source(source: &'a SourceBytes) -> Option<(Self, Spans)> {
        let options = ReadOptions::from(Mode::Tolerant);
        match source {
            SourceBytes::Json(text) => Tape::with_spans(Syntax::Json, text, &options).ok(),
            SourceBytes::Cbor(bytes) => Tape::with_spans(Syntax::Native, bytes, &options).ok(),
        }
    }

    /// Writes the value at `index` as CBOR, for a tape that was not read from JSON or CBOR.
    fn encode(&self, index: usize, out: &mut Vec<u8>) {
        for token in &self.tokens[index..index + self.tokens[index].span()] {
            match token.as_written() {
                Token::Null => out.push(NULL),
                Token::Bool(value) => out.push(if *value { TRUE } else { FALSE }),
                Token::Int(value) => put_integer(*value, out),
                Token::Overflow => put(UNSIGNED, u64::MAX, out),
                Token::Float(value) | Token::Rounded(value) => put_float(*value, out),
                Token::Str(text) => put_string(TEXT, text.as_bytes(), out),
                Token::OwnedStr(text) => put_string(TEXT, text.as_bytes(), out),
                Token::Bytes(bytes) => put_string(BYTES, bytes, out),
                Token::OwnedBytes(bytes) => put_string(BYTES, bytes, out),
                Token::Link(cid) => put_link(cid, out),
                Token::OwnedLink(cid) => put_link(cid, out),
                Token::Array { len, .. } => put(ARRAY, *len as u64, out),
                Token::Map { len, .. } => put(MAP, *len as u64, out),
                Token::Fault { .. } => match token.carried().map(Malformed::source_bytes) {
                    Some(SourceBytes::Cbor(bytes)) if !bytes.is_empty() => {
                        out.extend_from_slice(bytes)
                    }
                    Some(SourceBytes::Json(text)) => put_string(BYTES, text, out),
                    _ => out.push(NULL),
                },
            }
        }
    }
}
