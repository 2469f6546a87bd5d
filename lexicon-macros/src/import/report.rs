//! Turning the schemas' diagnostics into compile errors and warnings.

use std::path::Path;

use lexicon_schema::{Code, Diagnostic};
use proc_macro2::{Span, TokenStream};

use super::args::{Args, CallInput};
use super::inline;
use crate::compiler::{never_denied, warning};

/// The code that makes the compiler show some diagnostics.
pub struct Reported {
    pub tokens: TokenStream,
    pub has_errors: bool,
}

/// Reports each of `faults`, as the options `allow` and `strict` ask.
pub fn diagnostics(args: &Args, faults: &[Diagnostic]) -> Reported {
    let mut tokens = TokenStream::new();
    let mut has_errors = false;
    for fault in faults {
        if !fault.is_error() && args.options.allow.contains(&fault.code()) {
            continue;
        }
        let (span, text) = span_and_text(args, fault);
        let allow = format!("allow = [\"{}\"]", fault.code());
        let error = if fault.is_error() {
            text
        } else if args.options.strict && !fault.is_advisory() {
            format!("{text}\n  note: `strict` makes this an error; `{allow}` lets it pass")
        } else {
            let text = format!("{text}\n  note: `{allow}` silences this");
            let warning = warning(span, fault.code().name(), &text);
            tokens.extend(if fault.is_advisory() { never_denied(warning) } else { warning });
            continue;
        };
        tokens.extend(syn::Error::new(span, error).into_compile_error());
        has_errors = true;
    }
    Reported { tokens, has_errors }
}

/// The place in the call that a fault is about, and its text.
fn span_and_text(args: &Args, fault: &Diagnostic) -> (Span, String) {
    if let (CallInput::Inline(schema), Some(inline::NAME)) = (&args.input, fault.file()) {
        let help = fault.help().map(|help| format!("\n  help: {help}")).unwrap_or_default();
        return (schema.span_at(fault.offset().unwrap_or(0)), format!("{}{help}", fault.message()));
    }
    let mut text = fault.to_string();
    if fault.code() == Code::Unreadable && fault.help().is_none() {
        text += "\n  help: a path is relative to this crate's Cargo.toml";
    }
    (argument_span(args, fault), text)
}

/// The argument that led to a fault in a file: a pattern that matched nothing, or else the path that
/// contains the file, or else the whole input.
fn argument_span(args: &Args, fault: &Diagnostic) -> Span {
    let options = &args.options;
    if fault.code() == Code::NoMatch {
        for (pattern, span) in &options.include {
            if fault.message().ends_with(&format!("`{pattern}`")) {
                return *span;
            }
        }
    }
    if let Some(file) = fault.file() {
        for path in args.input.paths().iter().chain(&options.search).chain(&options.published) {
            if Path::new(file).starts_with(path.value().replace('\\', "/")) {
                return path.span();
            }
        }
    }
    args.input.span()
}
