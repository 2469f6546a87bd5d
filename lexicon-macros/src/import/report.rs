//! Telling the compiler about faults.

use std::path::Path;

use lexicon_schema::{Code, Diagnostic};
use proc_macro2::{Span, TokenStream};

use super::args::{Args, Input};
use super::inline;
use crate::compiler::{gently, warning};

/// The errors and warnings, and whether there is an error.
pub fn diagnostics(args: &Args, faults: &[Diagnostic]) -> (TokenStream, bool) {
    let (mut tokens, mut failed) = (TokenStream::new(), false);
    for fault in faults {
        let (span, text) = place(args, fault);
        let allow = format!("allow = [\"{}\"]", fault.code());
        let error = match (fault.is_error(), args.options.strict && !fault.is_advisory()) {
            (true, _) => text,
            _ if args.options.allow.contains(&fault.code()) => continue,
            (false, true) => {
                format!("{text}\n  note: `strict` makes this an error; `{allow}` lets it pass")
            }
            (false, false) => {
                let warning = warning(
                    span,
                    fault.code().name(),
                    &format!("{text}\n  note: `{allow}` silences this"),
                );
                tokens.extend(if fault.is_advisory() { gently(warning) } else { warning });
                continue;
            }
        };
        tokens.extend(syn::Error::new(span, error).into_compile_error());
        failed = true;
    }
    (tokens, failed)
}

/// The tokens that a fault is about, and its text.
fn place(args: &Args, fault: &Diagnostic) -> (Span, String) {
    if let (Input::Inline(schema), Some(inline::NAME)) = (&args.input, fault.file()) {
        let help = fault.help().map(|help| format!("\n  help: {help}")).unwrap_or_default();
        return (schema.span_at(fault.offset().unwrap_or(0)), format!("{}{help}", fault.message()));
    }
    let mut text = fault.to_string();
    if fault.code() == Code::Unreadable && fault.help().is_none() {
        text += "\n  help: a path is relative to this crate's Cargo.toml";
    }
    let options = &args.options;
    let paths = args.input.paths().iter().chain(&options.search).chain(&options.published);
    let holds = |path: &str| fault.file().is_some_and(|file| Path::new(file).starts_with(path));
    let mut spans =
        paths.filter(|path| holds(&path.value().replace('\\', "/"))).map(|path| path.span());
    let unmatched = options
        .include
        .iter()
        .find(|(pattern, _)| fault.message().ends_with(&format!("`{pattern}`")));
    let unmatched = unmatched.filter(|_| fault.code() == Code::NoMatch).map(|&(_, span)| span);
    (unmatched.or(spans.next()).unwrap_or(args.input.span()), text)
}
