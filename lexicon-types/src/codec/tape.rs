//! Decoded input as a flat list of tokens, in which any value can be stepped over at once.

use super::node::Node;
use crate::wire::view::{Plain, View};
use crate::{Mode, ReadOptions, Result};

/// One value, or the start of one. Text and bytes are borrowed from the input where they can be.
pub(crate) enum Token<'a> {
    Null,
    Bool(bool),
    Int(i64),
    /// An integer past 64 bits with a sign. Like a float, it is refused when something reads it,
    /// which is when its path is known.
    Overflow,
    Float(f64),
    Str(&'a str),
    OwnedStr(Box<str>),
    Bytes(&'a [u8]),
    OwnedBytes(Box<[u8]>),
    Link(&'a [u8]),
    OwnedLink(Box<[u8]>),
    /// `len` items follow. `span` counts the tokens of the whole array, this one too.
    Array {
        len: usize,
        span: usize,
    },
    /// `len` pairs of a string and a value follow.
    Map {
        len: usize,
        span: usize,
    },
}

impl Token<'_> {
    #[inline]
    pub fn span(&self) -> usize {
        match self {
            Token::Array { span, .. } | Token::Map { span, .. } => *span,
            _ => 1,
        }
    }

    #[inline]
    pub fn text(&self) -> Option<&str> {
        match self {
            Token::Str(text) => Some(text),
            Token::OwnedStr(text) => Some(text),
            _ => None,
        }
    }
}

/// The token of a value with no parts. An array or an object gives a placeholder.
impl<'a> From<View<'a>> for Token<'a> {
    fn from(view: View<'a>) -> Self {
        match view.plain() {
            Plain::Null | Plain::List(..) | Plain::Map(_) => Token::Null,
            Plain::Bool(value) => Token::Bool(value),
            Plain::Int(value) => Token::Int(value),
            Plain::Overflow(_) => Token::Overflow,
            Plain::Float(value) => Token::Float(value),
            Plain::Str(text) => Token::Str(text),
            Plain::Bytes(bytes) => Token::Bytes(bytes),
            Plain::Link(link) => Token::Link(link.as_bytes()),
        }
    }
}

/// What the input was, which decides how some types are spelt in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// Bytes and links are objects, and `1.0` is an integer.
    Json,
    /// Every type has a form of its own: DAG-CBOR, and values in memory.
    Native,
    /// Every value is text, and one value can stand for an array.
    Query,
}

/// One whole value.
pub(crate) struct Tape<'a> {
    pub tokens: Vec<Token<'a>>,
    pub syntax: Syntax,
    pub mode: Mode,
    /// Set by a reader that has made no token which owns memory.
    pub only_borrows: bool,
}

impl Drop for Tape<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.only_borrows {
            // Empties the list without visiting each token.
            std::mem::forget(self.tokens.drain(..));
        }
    }
}

impl<'a> Tape<'a> {
    /// An empty tape, with room for the tokens that an input of `bytes` is likely to have.
    #[inline]
    pub fn new(syntax: Syntax, mode: Mode, bytes: usize) -> Self {
        // Allocators are quickest up to a kilobyte, which is enough for a typical small record.
        let tokens = if bytes <= 600 { 1024 / size_of::<Token<'_>>() } else { bytes / 8 };
        Tape { tokens: Vec::with_capacity(tokens.min(1 << 16)), syntax, mode, only_borrows: false }
    }

    pub fn single(token: Token<'a>) -> Self {
        Tape {
            tokens: vec![token],
            syntax: Syntax::Native,
            mode: Mode::Lenient,
            only_borrows: false,
        }
    }

    pub fn from_view(view: View<'a>, options: &ReadOptions) -> Result<Self> {
        let mut tape = Tape::new(Syntax::Native, options.mode, 320);
        tape.push_view(view, 0, options)?;
        Ok(tape)
    }

    fn push_view(&mut self, view: View<'a>, depth: usize, options: &ReadOptions) -> Result<()> {
        let start = self.tokens.len();
        match view.plain() {
            Plain::List(..) | Plain::Map(_) if depth >= options.max_depth => {
                return Err(options.too_deep());
            }
            Plain::List(list, len) => {
                self.tokens.push(Token::Null);
                for index in 0..len {
                    let pushed = self.push_view(list.part(index), depth + 1, options);
                    pushed.map_err(|error| error.in_item(index))?;
                }
                self.close_array(start, len);
            }
            Plain::Map(map) => {
                self.tokens.push(Token::Null);
                let mut len = 0;
                map.in_schema_order(|key, value| {
                    len += 1;
                    self.tokens.push(Token::Str(key));
                    self.push_view(value, depth + 1, options).map_err(|error| error.in_field(key))
                })?;
                self.close_map(start, len);
            }
            _ => self.tokens.push(view.into()),
        }
        Ok(())
    }

    /// Adds a token. `Vec::push` would build it on the stack first, in case growing panics, and the
    /// copy from there stalls the processor.
    #[inline(always)]
    pub fn push_with(&mut self, token: impl FnOnce() -> Token<'a>) {
        self.tokens.extend(std::iter::once_with(token));
    }

    /// Starts an array or a map, and gives the index of its placeholder.
    #[inline]
    pub fn open(&mut self) -> usize {
        self.push_with(|| Token::Null);
        self.tokens.len() - 1
    }

    /// Makes the placeholder at `start` an array of all that follows it.
    #[inline]
    pub fn close_array(&mut self, start: usize, len: usize) {
        self.close(start, Token::Array { len, span: self.tokens.len() - start });
    }

    /// Makes the placeholder at `start` a map of all that follows it.
    #[inline]
    pub fn close_map(&mut self, start: usize, len: usize) {
        self.close(start, Token::Map { len, span: self.tokens.len() - start });
    }

    #[inline(always)]
    fn close(&mut self, start: usize, token: Token<'a>) {
        // A placeholder owns nothing.
        std::mem::forget(std::mem::replace(&mut self.tokens[start], token));
    }

    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { tokens: &self.tokens, syntax: self.syntax, mode: self.mode, tagged: false }
    }
}
