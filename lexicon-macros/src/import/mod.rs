//! `lexicon!`: from schemas to items. Parse the call, load, report, lower, and lay out modules.

mod args;
mod attributes;
mod boxing;
mod declare;
mod docs;
mod inline;
mod load;
mod lower;
mod naming;
mod report;
mod tree;

use proc_macro2::TokenStream;

use self::args::Args;
use crate::compiler;

pub fn expand(input: TokenStream) -> TokenStream {
    let args: Args = match syn::parse2(input) {
        Ok(args) => args,
        Err(error) => return error.into_compile_error(),
    };
    let loaded = load::load(&args);
    let report::Reported { mut tokens, has_errors } = report::diagnostics(&args, &loaded.faults);
    tokens.extend(loaded.files.iter().filter_map(|file| compiler::track(file)));
    tokens.extend(compiler::track_variables(&args.options.variables));
    if !has_errors {
        tokens.extend(tree::modules(&args, &loaded).unwrap_or_else(syn::Error::into_compile_error));
    }
    tokens
}
