//! `permission-set` and `permission`.

use super::entries::Entries;
use crate::diagnostic::{Code, Diagnostic};
use crate::grant;
use crate::model::{Permission, PermissionSet};
use crate::syntax::Format;

pub(super) fn set(entries: &Entries<'_>) -> Option<PermissionSet> {
    let mut set = PermissionSet {
        title: entries.string("title").map(str::to_owned),
        title_lang: translations(entries, "title:lang"),
        detail: entries.string("detail").map(str::to_owned),
        detail_lang: translations(entries, "detail:lang"),
        permissions: Vec::new(),
    };
    entries.required("permissions", "[…]")?;
    for (i, json) in entries.array("permissions")?.iter().enumerate() {
        let pointer = format!("{}/permissions/{i}", entries.pointer);
        let entry = entries.parser.entries(json, &pointer, "a permission");
        if let Some(permission) = entry.as_ref().and_then(permission) {
            set.permissions.push(permission);
        }
    }
    Some(set)
}

/// Parses an object such as `title:lang` into pairs of a language tag and a text.
pub(super) fn translations(entries: &Entries<'_>, key: &'static str) -> Vec<(String, String)> {
    let Some(map) = entries.object(key, &format!("`{key}`")) else { return Vec::new() };
    let mut pairs = Vec::new();
    for member in map.json.members() {
        if let Err(error) = Format::Language.check(&member.key) {
            map.warn(&member.key, Code::BadValue, error.to_string(), None);
        }
        if let Some(text) = member.value.as_str() {
            pairs.push((member.key.clone(), text.to_owned()));
        } else {
            let message = format!("expected a string, found {}", member.value.describe());
            map.error(&member.key, Code::BadValue, message, None);
        }
    }
    pairs
}

fn permission(entries: &Entries<'_>) -> Option<Permission> {
    if entries.string("type") != Some("permission") {
        let help = "write `\"type\": \"permission\"`".to_owned();
        entries.warn("type", Code::BadValue, "a permission has the type `permission`", help);
    }
    entries.description();
    entries.required("resource", "\"repo\"")?;
    let resource = entries.string("resource")?;
    // Reads a list of NSIDs, which must not be empty if the resource is `needed_by`.
    let nsids = |key, needed_by: &str| {
        let list = checked(entries, key, |text| match text {
            "*" => None,
            _ => Format::Nsid.check(text).err().map(|error| error.to_string()),
        });
        if resource == needed_by && list.as_ref().is_none_or(Vec::is_empty) {
            let message = format!("this `{resource}` permission has no `{key}`, so grants nothing");
            entries.warn("", Code::MissingKey, message, format!("add `\"{key}\": [\"…\"]`"));
        }
        list.unwrap_or_default()
    };
    let mut permission = Permission {
        resource: resource.to_owned(),
        collection: nsids("collection", "repo"),
        action: checked(entries, "action", |text| {
            let known = resource != "repo" || matches!(text, "create" | "update" | "delete");
            (!known).then(|| format!("expected `create`, `update` or `delete`, found `{text}`"))
        }),
        lxm: nsids("lxm", "rpc"),
        aud: entries.string("aud").map(str::to_owned),
        inherit_aud: entries.boolean("inheritAud").unwrap_or(false),
        space_type: None,
        authority: None,
        skey: None,
        manage: Vec::new(),
        unknown_keys: Vec::new(),
    };
    if resource == "space" {
        space_keys(entries, &mut permission);
    }
    permission.unknown_keys = entries.unasked().map(str::to_owned).collect();
    // Other resources have keys of their own, and the specification expects more to come.
    if matches!(resource, "repo" | "rpc") {
        entries.finish();
    }
    Some(permission)
}

/// Reads the keys that only a `space` permission has. A key whose value has the wrong type is left
/// to be listed in `unknown_keys`.
fn space_keys(entries: &Entries<'_>, permission: &mut Permission) {
    let text = |key| {
        let text = entries.json.get(key)?.as_str()?;
        entries.ignore(&[key]);
        Some(text.to_owned())
    };
    permission.space_type = text("spaceType");
    permission.authority =
        text("authority").or_else(|| text("spaceDid")).filter(|did| did != "self");
    permission.skey = text("skey").filter(|skey| skey != "*");
    if let Ok(Some(manage)) = grant::strings(entries.json, "manage") {
        entries.ignore(&["manage"]);
        permission.manage = manage;
    }
    if let Err((key, why)) = grant::check_space(entries.json) {
        let message = format!("this `space` permission grants nothing: {why}");
        // Earlier releases did not check `space` permissions, so `strict` must still accept this one.
        let fault = Diagnostic::warning(Code::BadValue, message).advisory();
        entries.parser.report(&entries.pointer_to(key), fault);
    }
}

/// Reads a list of strings, and warns of each string for which `objection` returns a message.
fn checked(
    entries: &Entries<'_>,
    key: &'static str,
    objection: impl Fn(&str) -> Option<String>,
) -> Option<Vec<String>> {
    let texts = entries.strings_with_pointers(key)?.into_iter().map(|(text, pointer)| {
        if let Some(message) = objection(text) {
            entries.parser.report(&pointer, Diagnostic::warning(Code::BadValue, message));
        }
        text.to_owned()
    });
    Some(texts.collect())
}
