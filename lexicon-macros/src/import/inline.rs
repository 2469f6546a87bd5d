//! A schema written in the call: its tokens as JSON text, and the way back from an offset to a token.

use lexicon_schema::__private::Json;
use proc_macro2::{Delimiter, Span, TokenTree};
use syn::{Error, Lit, Result};

/// The file name that diagnostics give such a schema.
pub const NAME: &str = "<inline>";

/// A bound on the recursion here. It is above the parser's limit of 128, whose message is better.
const MAX_DEPTH: usize = 256;

pub struct Inline {
    pub text: String,
    /// The offset in `text` at which each token starts, in rising order.
    spans: Vec<(usize, Span)>,
}

impl Inline {
    pub fn new(group: TokenTree) -> Result<Self> {
        let mut inline = Inline { text: String::new(), spans: Vec::new() };
        inline.push(group, 0)?;
        Ok(inline)
    }

    fn push(&mut self, token: TokenTree, depth: usize) -> Result<()> {
        self.spans.push((self.text.len(), token.span()));
        match token {
            TokenTree::Group(group) if depth > MAX_DEPTH => {
                return Err(Error::new(
                    group.span_open(),
                    "this schema is nested past the limit of 128 levels",
                ));
            }
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::None => ("", ""),
                };
                self.spans.push((self.text.len(), group.span_open()));
                self.text.push_str(open);
                group.stream().into_iter().try_for_each(|token| self.push(token, depth + 1))?;
                self.spans.push((self.text.len(), group.span_close()));
                self.text.push_str(close);
            }
            TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                Lit::Str(text) => self.text += &Json::from(text.value().as_str()).to_string(),
                Lit::Int(number) => self.text += &format!("{} ", number.base10_digits()),
                _ => self.text += &format!("{literal} "),
            },
            TokenTree::Ident(ident) => self.text += &format!("{ident} "),
            TokenTree::Punct(punct) => self.text.push(punct.as_char()),
        }
        Ok(())
    }

    /// The span of the token that covers this offset in the text.
    pub fn span_at(&self, offset: usize) -> Span {
        self.spans[self.spans.partition_point(|&(start, _)| start <= offset) - 1].1
    }
}
