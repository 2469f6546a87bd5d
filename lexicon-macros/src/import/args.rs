//! The call's input and options.

use lexicon_schema::model::StringSchema;
use lexicon_schema::{Code, DefId, Format, Pattern};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, LitStr, Path, Result, Token, braced, token};

use super::attributes::Rule;
use super::inline::Inline;
use crate::syntax::{list, path, unknown};

#[rustfmt::skip]
const OPTIONS: &[&str] = &[
    "search", "include", "exclude", "external", "rename", "derives", "attributes", "formats", "lax",
    "records", "catalog", "published", "allow", "strict", "crate",
];

/// The first argument, which gives the schemas.
pub enum CallInput {
    /// A file or a folder.
    Path(LitStr),
    List(Vec<LitStr>, Span),
    Inline(Inline),
}

pub struct Args {
    pub input: CallInput,
    /// `as name`.
    pub module: Option<Ident>,
    pub options: Options,
}

#[derive(Default)]
pub struct Options {
    pub search: Vec<LitStr>,
    pub include: Vec<(Pattern, Span)>,
    pub exclude: Vec<(Pattern, Span)>,
    pub external: Vec<(Pattern, Path)>,
    pub rename: Vec<(DefId, Ident, Span)>,
    pub derives: Vec<Path>,
    pub attributes: Vec<Rule>,
    pub formats: Vec<Format>,
    pub lax: Vec<Format>,
    pub records: Option<Ident>,
    pub catalog: Option<Ident>,
    pub published: Option<LitStr>,
    pub allow: Vec<Code>,
    pub strict: bool,
    pub krate: Option<Path>,
    /// The environment variables that the paths were made from.
    pub variables: Vec<LitStr>,
}

impl CallInput {
    pub fn paths(&self) -> &[LitStr] {
        match self {
            CallInput::Path(path) => std::slice::from_ref(path),
            CallInput::List(paths, _) => paths,
            CallInput::Inline(_) => &[],
        }
    }

    pub fn span(&self) -> Span {
        match self {
            CallInput::Path(path) => path.span(),
            CallInput::List(_, span) => *span,
            CallInput::Inline(inline) => inline.span_at(0),
        }
    }
}

impl Parse for Args {
    fn parse(stream: ParseStream<'_>) -> Result<Self> {
        let span = stream.span();
        let mut options = Options::default();
        let mut seen = Vec::new();
        let input = if stream.peek(LitStr) || stream.fork().parse::<syn::Macro>().is_ok() {
            CallInput::Path(path(stream, &mut options.variables)?)
        } else if stream.peek(token::Bracket) {
            CallInput::List(list(stream, |s| path(s, &mut options.variables))?, span)
        } else if stream.peek(token::Brace) {
            CallInput::Inline(Inline::new(stream.parse()?)?)
        } else {
            let message = "expected a path in quotes, a list of them, or a schema in braces, \
                           as in `lexicon!(\"lexicons\")`";
            return Err(Error::new(span, message));
        };
        if matches!(&input, CallInput::List(paths, _) if paths.is_empty()) {
            return Err(Error::new(span, "this list has no paths"));
        }
        let module = match stream.parse::<Option<Token![as]>>()? {
            Some(_) => Some(stream.parse()?),
            None => None,
        };

        while !stream.is_empty() {
            stream.parse::<Token![,]>()?;
            if stream.is_empty() {
                break;
            }
            let name = Ident::parse_any(stream)?;
            if seen.contains(&name) {
                return Err(Error::new(name.span(), format!("`{name}` is given twice")));
            }
            options.parse_one(&name, stream)?;
            seen.push(name);
        }
        Ok(Args { input, module, options })
    }
}

impl Options {
    /// The format whose type a string gets. Without one it is a `String`, and any format is a limit.
    pub fn typed_format(&self, string: &StringSchema) -> Option<Format> {
        string.format.filter(|format| {
            !format.__is_opt_in() || self.formats.contains(format) || self.lax.contains(format)
        })
    }

    fn parse_one(&mut self, name: &Ident, stream: ParseStream<'_>) -> Result<()> {
        let key = name.to_string();
        if key == "strict" {
            self.strict = true;
            return Ok(());
        }
        if !OPTIONS.contains(&key.as_str()) {
            return Err(unknown("option", &key, name.span(), OPTIONS.iter().copied()));
        }
        stream.parse::<Token![=]>()?;
        match key.as_str() {
            "search" => self.search = list(stream, |s| path(s, &mut self.variables))?,
            "include" => self.include = list(stream, parsed)?,
            "exclude" => self.exclude = list(stream, parsed)?,
            "derives" => self.derives = list(stream, Path::parse_mod_style)?,
            "attributes" => self.attributes = map(stream, Rule::parse)?,
            "formats" => {
                self.formats = list(stream, |s| named(s, "format", Format::ALL, Format::name))?;
            }
            "lax" => self.lax = list(stream, |s| named(s, "format", Format::ALL, Format::name))?,
            "allow" => self.allow = list(stream, |s| named(s, "code", Code::ALL, Code::name))?,
            "external" => {
                self.external = map(stream, |s| Ok((entry_key(s)?.0, Path::parse_mod_style(s)?)))?;
            }
            "rename" => {
                self.rename = map(stream, |s| {
                    entry_key(s).and_then(|(id, span)| Ok((id, s.parse()?, span)))
                })?;
            }
            "records" => self.records = Some(stream.parse()?),
            "catalog" => self.catalog = Some(stream.parse()?),
            "published" => self.published = Some(path(stream, &mut self.variables)?),
            _ => self.krate = Some(Path::parse_mod_style(stream)?),
        }
        Ok(())
    }
}

/// `{ "key" = value, … }`.
fn map<T>(stream: ParseStream<'_>, entry: fn(ParseStream<'_>) -> Result<T>) -> Result<Vec<T>> {
    let entries;
    braced!(entries in stream);
    Ok(Punctuated::<T, Token![,]>::parse_terminated_with(&entries, entry)?.into_iter().collect())
}

/// Parses the `"key" =` of an entry.
fn entry_key<T: std::str::FromStr<Err: std::fmt::Display>>(
    stream: ParseStream<'_>,
) -> Result<(T, Span)> {
    let key = parsed(stream)?;
    stream.parse::<Token![=]>()?;
    Ok(key)
}

/// Parses a string literal, and then its text as a `T`.
fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(
    stream: ParseStream<'_>,
) -> Result<(T, Span)> {
    let text: LitStr = stream.parse()?;
    Ok((text.value().parse().map_err(|error| Error::new(text.span(), error))?, text.span()))
}

/// Parses a string literal that is the `name` of one of `all`. An error calls it a `what`.
fn named<T: Copy>(
    stream: ParseStream<'_>,
    what: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    let text: LitStr = stream.parse()?;
    let found = all.iter().copied().find(|&value| name(value) == text.value());
    found.ok_or_else(|| {
        unknown(what, &text.value(), text.span(), all.iter().map(|&value| name(value)))
    })
}
