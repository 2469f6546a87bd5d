//! The procedural macros of [`lexicon-types`](https://docs.rs/lexicon-types): [`lexicon!`], which makes
//! Rust types from Lexicon schemas, and [`#[derive(Lexicon)]`](derive@Lexicon), which gives a Rust type a
//! schema.
//!
//! Do not depend on this crate directly. The code that it generates needs `lexicon-types`, which
//! re-exports both macros, and whose documentation has examples of them:
//!
//! ```text
//! use lexicon_types::prelude::*;
//!
//! lexicon!("lexicons");
//! ```
//!
//! # For contributors
//!
//! There are two front ends and one back end. `import` turns schemas into the items of `item.rs`, `derive`
//! turns a Rust type into one such item, and `emit` writes the impls of either. In the code that they
//! write, `__rt` stands for `lexicon_types::__private`.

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

/// `lexicon!` takes Lexicon schemas as its first argument, and emits their types and validators.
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
/// | `formats = ["space-ref"]` | Fields of these newer formats get their own type, in place of a checked `String` |
/// | `lax = ["datetime"]` | Fields of these formats also accept malformed text |
/// | `records = AnyRecord` | An enum of every emitted record |
/// | `catalog = catalog` | A function that returns the documents as a `&'static Catalog` |
/// | `published = "published"` | Fail the build on a breaking change against those copies |
/// | `allow = ["unknown-key"]`, `strict` | Silence a warning; make warnings errors |
/// | `crate = path` | Where `lexicon_types` is, if it is renamed |
///
/// Editing a file that was read rebuilds your crate. A macro cannot watch a folder for new files, so add a
/// `build.rs` that prints `cargo::rerun-if-changed=lexicons`.
#[proc_macro]
pub fn lexicon(input: TokenStream) -> TokenStream {
    import::expand(input.into()).into()
}

/// `#[derive(Lexicon)]` makes a schema from the form of a Rust type and from its `#[lexicon(…)]` attributes.
///
/// | Rust | Lexicon |
/// |---|---|
/// | A type with an `id` | A def. Each use is a ref |
/// | A type with no `id` | Written out where it is used |
/// | A struct | An `object`, or a `record` |
/// | A newtype | Its contents, with the newtype's limits |
/// | An enum of unit variants | A string `enum`, or with `= 1` an integer `enum` |
/// | An enum of one-field variants | A `union` |
/// | `T`, `Option<T>`, `Nullable<T>` | Required; optional; optional and nullable |
///
/// | On a type | Meaning |
/// |---|---|
/// | `id = "com.example.note#view"` | The def that the type stands for |
/// | `record`, `key = "tid"` | The struct is a record, with keys of this type |
/// | `schema = "lexicons/note.json"` | Fail the build if the type differs from this file, and enforce the file's limits |
/// | `export = "lexicons"` | Add a test that the type's file in this folder is current. `LEXICON_UPDATE=1 cargo test` writes it |
/// | `defs(View, Done)` | More defs for the document, which no field leads to |
/// | `description = "…"` | The description, in place of the doc comment. Fields and variants take it too |
/// | `allow = ["serde-form"]` | Silence a warning |
/// | `crate = path` | Where `lexicon_types` is, if it is renamed |
///
/// | On a field or a variant | Meaning |
/// |---|---|
/// | `rename = "wireName"` | The name in the data |
/// | `nullable` | This `Option` is required, and may be `null` |
/// | `extra` | This `Extra` keeps unknown fields. Without one they are dropped |
/// | `skip` | The field is not in the schema, and is read as its `Default` |
/// | `via = String` | Read and write the field, or a whole type, as this other type, by `FromStr` and `Display` |
/// | `with = module` | With `via`: convert by the module's `from_wire` and `to_wire` |
/// | `other` | This variant keeps unknown values, which makes the union or the string enum open |
///
/// | On a unit struct | Also takes |
/// |---|---|
/// | `query` | `params`, `output`, `output_encoding`, `errors` |
/// | `procedure` | Those, and `input`, `input_encoding` |
/// | `subscription` | `params`, `message`, `subprotocol`, `errors` |
/// | `permission_set` | `title`, `title_lang(…)`, `detail`, `detail_lang(…)`, `permission(…)` |
/// | `space` | `key`, `collections(…)`, `title`, `title_lang(…)` |
/// | `token` | |
///
/// Fields, newtypes and string enums take limits, which are Lexicon's keys in snake_case:
/// `min_length`, `max_length`, `min_graphemes`, `max_graphemes`, `minimum`, `maximum`, `accept`,
/// `max_size`, `format`, `enum`, `known_values`, `const`, `default`, and `items(…)` for an array's items.
/// Each but `format` also takes a constant.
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
