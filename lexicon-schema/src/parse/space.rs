//! The `space` def.

use std::collections::HashSet;

use super::entries::Entries;
use super::permission::translations;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Nsid, Space};

/// The longest `title` that Bluesky's parser takes, in bytes.
const LONGEST_TITLE: usize = 64;

pub(super) fn space(entries: &Entries<'_>) -> Option<Space> {
    let key = super::key(entries, "space");
    let title_key = current_or_alpha(entries, "title", "name");
    let title = entries.string(title_key);
    if let Some(length) = title.map(str::len).filter(|n| !(1..=LONGEST_TITLE).contains(n)) {
        let message = format!("a space's title has 1 to {LONGEST_TITLE} bytes, not {length}");
        entries.warn(title_key, Code::BadValue, message, None);
    }
    let title_lang = translations(entries, current_or_alpha(entries, "title:lang", "name:lang"));
    let collections = collections(entries)?;
    Some(Space { key, title: title.map(str::to_owned), title_lang, collections })
}

/// Chooses the key to read: `current`, unless the def has only `alpha`, which is that key's name in
/// the alpha release of Spaces. Any use of `alpha` gets a warning.
fn current_or_alpha(
    entries: &Entries<'_>,
    current: &'static str,
    alpha: &'static str,
) -> &'static str {
    let has_current = entries.get(current).is_some();
    if entries.json.get(alpha).is_none() {
        return current;
    }
    entries.ignore(&[alpha]);
    let message =
        format!("`{alpha}` is from the alpha of Spaces, and servers now read `{current}`");
    let help =
        if has_current { "remove it".to_owned() } else { format!("rename it to `{current}`") };
    entries.warn(alpha, Code::UnknownKey, message, help);
    if has_current { current } else { alpha }
}

/// The list may have repeats, which mean nothing. It is only advice, so what is missing from it or wrong
/// in it is a warning.
fn collections(entries: &Entries<'_>) -> Option<Vec<Nsid>> {
    if entries.get("collections").is_none() {
        let help = "add `\"collections\": […]`, with the record types that it holds".to_owned();
        entries.warn("", Code::MissingKey, "this space has no `collections`", help);
        return Some(Vec::new());
    }
    let mut seen = HashSet::new();
    let mut collections = Vec::new();
    for (index, item) in entries.array("collections")?.iter().enumerate() {
        let (message, help) = match item.as_str().map(str::parse::<Nsid>) {
            Some(Ok(id)) => {
                if seen.insert(id.clone()) {
                    collections.push(id);
                }
                continue;
            }
            Some(Err(_)) if item.as_str().is_some_and(|text| text.contains('*')) => (
                "a space's `collections` can have no wildcard".to_owned(),
                Some("list each record type; a scope can still ask for `collection=*`".to_owned()),
            ),
            Some(Err(error)) => (error.to_string(), None),
            None => (format!("expected an NSID, found {}", item.describe()), None),
        };
        let pointer = format!("{}/{index}", entries.pointer_to("collections"));
        entries
            .parser
            .report(&pointer, Diagnostic::warning(Code::BadValue, message).with_help(help));
    }
    Some(collections)
}
