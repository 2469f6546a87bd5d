//! The macros of `lexicon-types`. Depend on that crate, which re-exports them.
//!
//! There are two front ends and one back end. `import` lowers schemas to items, `derive` lowers a
//! Rust type to an item, and `emit` writes the impls of either.

#![forbid(unsafe_code)]

mod compiler;
mod derive;
mod emit;
mod facts;
mod import;
mod item;
mod literal;
mod manual;
mod names;
mod syntax;

use proc_macro::TokenStream;

/// Reads Lexicon schemas at compile time, and emits their types and validators.
///
/// | Input | Emits |
/// |---|---|
/// | `"lexicons"`, or `["a.json", "vendor"]` | The NSID tree: `app::bsky::feed::post::Post` |
/// | `"lexicons/app.bsky.feed.post.json"`, or `… as name` | `mod post` with that file's items and the tree of the defs that they reach, and `Post` beside it |
/// | `{ "lexicon": 1, … }` | As for one file |
///
/// Paths are relative to your `Cargo.toml`, and may use `concat!` and `env!`. Options follow the input, after commas:
///
/// | Option | Meaning |
/// |---|---|
/// | `search = ["vendor"]` | More folders for refs; only what is reached is emitted |
/// | `include = ["app.bsky.*"]`, `exclude = […]` | Choose documents by pattern |
/// | `external = { "com.atproto.*" = shared }` | These defs exist in the NSID tree under that path |
/// | `rename = { "a.b.c#view" = CView }` | Name a def's type |
/// | `derives = [PartialOrd]` | Further derives |
/// | `attributes = { struct "app.bsky.*" = #[derive(bon::Builder)] }` | Attributes for each chosen `struct`, `enum`, `type` or `field` |
/// | `lax = ["datetime"]` | Fields of these formats also hold malformed text |
/// | `records = AnyRecord` | An enum of every emitted record |
/// | `catalog = catalog` | A function that returns the documents as a `&'static Catalog` |
/// | `published = "published"` | Fail the build on a breaking change against those copies |
/// | `allow = ["unknown-key"]`, `strict` | Silence a warning; make warnings errors |
/// | `crate = path` | Where `lexicon_types` is, if it is renamed |
#[proc_macro]
pub fn lexicon(input: TokenStream) -> TokenStream {
    import::expand(input.into()).into()
}

/// Gives a Rust type a Lexicon schema, a validator, and serde impls that agree with both.
///
/// | On | `#[lexicon(…)]` takes |
/// |---|---|
/// | Any type | `id`, `description`, `schema`, `export`, `defs(…)`, `serde = manual`, `via`, `with`, `allow`, `crate` |
/// | A struct | `record`, `key` |
/// | A unit struct | `token`; `query`, `procedure` or `subscription`, with `params`, `input`, `output`, `input_encoding`, `output_encoding`, `message`, `subprotocol`, `errors`; `permission_set`, with `title`, `title_lang(…)`, `detail`, `detail_lang(…)`, `permission(…)`; `space`, with `key`, `collections(…)`, `title`, `title_lang(…)` |
/// | A field | `rename`, `description`, `nullable`, `extra`, `skip`, `via`, `with`, and limits |
/// | A variant | `rename`, `description`, `other` |
/// | A newtype or a string enum | limits |
///
/// The limits are Lexicon's keys in snake_case: `min_length`, `max_length`, `min_graphemes`,
/// `max_graphemes`, `minimum`, `maximum`, `accept`, `max_size`, `format`, `enum`, `known_values`,
/// `const`, `default`, and `items(…)` for an array's items. Each but `format` also takes a constant.
///
/// An `id`, like a path, may use `concat!` and `env!`.
///
/// The derive writes `Serialize` and `Deserialize`. If the type has its own, say `serde = manual`.
#[proc_macro_derive(Lexicon, attributes(lexicon, serde))]
pub fn derive_lexicon(input: TokenStream) -> TokenStream {
    derive::expand(syn::parse_macro_input!(input)).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn __literal(input: TokenStream) -> TokenStream {
    let expanded = syn::parse::Parser::parse(literal::expand, input);
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn __manual(_: TokenStream) -> TokenStream {
    let expanded = manual::expand().unwrap_or_else(|error| {
        let message = format!("cannot read the manual in this crate's `docs` folder: {error}");
        quote::quote!(::core::compile_error!(#message);)
    });
    expanded.into()
}
