//! Turns the manual's Markdown pages into modules for rustdoc. An ordinary build never calls this.
//!
//! `include_str!` is not enough, because a link such as `types.md#names` leads nowhere in rustdoc.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// An empty module for each page, with the page as its documentation.
pub fn expand() -> io::Result<TokenStream> {
    let mut modules = TokenStream::new();
    for entry in fs::read_dir(folder())? {
        let entry = entry?;
        let file_name = entry.file_name();
        let Some(name) = file_name.to_str().and_then(module_name) else {
            continue;
        };
        let name = Ident::new_raw(&name, Span::call_site());
        let page = rewrite_links(&fs::read_to_string(entry.path())?);
        modules.extend(quote!(#[doc = #page] pub mod #name {}));
    }
    Ok(modules)
}

/// The crate's `docs` is a symbolic link to the repository's, and a copy of it in a package.
/// Git on Windows may check the link out as a plain file, so the target is the fallback.
fn folder() -> PathBuf {
    let root = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let own = Path::new(&root).join("docs");
    if own.is_dir() { own } else { Path::new(&root).join("../docs") }
}

/// The module for a file such as `command-line.md`, or `None` if the file is not a page.
fn module_name(file: &str) -> Option<String> {
    let stem = file.strip_suffix(".md")?;
    let is_plain = !stem.is_empty() && stem.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    is_plain.then(|| stem.replace('-', "_"))
}

/// Points each link to a page at that page's module. A link to another file of the repository
/// becomes plain text, since rustdoc has no such file.
fn rewrite_links(page: &str) -> String {
    let mut rewritten = String::new();
    let mut rest = page;
    while let Some((before, after)) = rest.split_once("](") {
        let Some((target, after)) = after.split_once(')') else {
            break;
        };
        let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
        if let Some(module) = module_name(file) {
            rewritten += &format!("{before}](../{module}/index.html{anchor})");
        } else if file.starts_with("../") {
            let (text, label) = before.rsplit_once('[').unwrap_or((before, ""));
            rewritten += text;
            rewritten += label;
        } else {
            rewritten += &format!("{before}]({target})");
        }
        rest = after;
    }
    rewritten + rest
}

#[cfg(test)]
mod tests {
    use super::rewrite_links;

    #[test]
    fn links_are_rewritten_for_rustdoc() {
        let cases = [
            ("[a](types.md), [b](macro.md)", "[a](../types/index.html), [b](../macro/index.html)"),
            ("[a](command-line.md#check)", "[a](../command_line/index.html#check)"),
            ("see [`a`](../examples/app).", "see `a`."),
            ("[a](../CONTRIBUTING.md#the-corpus)", "a"),
            ("[a](#gaps)", "[a](#gaps)"),
            ("[a](https://example.com/b.md)", "[a](https://example.com/b.md)"),
            ("calls[0](1); calls[1](", "calls[0](1); calls[1]("),
        ];
        for (page, expected) in cases {
            assert_eq!(rewrite_links(page), expected);
        }
    }
}
