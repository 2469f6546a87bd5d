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
        set.permissions.extend(entry.as_ref().and_then(permission));
    }
    Some(set)
}

pub(super) fn translations(entries: &Entries<'_>, key: &'static str) -> Vec<(String, String)> {
    let Some(map) = entries.object(key, &format!("`{key}`")) else { return Vec::new() };
    let pairs = map.json.members().iter().filter_map(|member| {
        if let Err(error) = Format::Language.check(&member.key) {
            map.warn(&member.key, Code::BadValue, error.to_string(), None);
        }
        let text = member.value.as_str();
        if text.is_none() {
            let message = format!("expected a string, found {}", member.value.describe());
            map.error(&member.key, Code::BadValue, message, None);
        }
        Some((member.key.clone(), text?.to_owned()))
    });
    pairs.collect()
}

fn permission(entries: &Entries<'_>) -> Option<Permission> {
    if entries.string("type") != Some("permission") {
        let help = "write `\"type\": \"permission\"`".to_owned();
        entries.warn("type", Code::BadValue, "a permission has the type `permission`", help);
    }
    entries.description();
    entries.required("resource", "\"repo\"")?;
    let resource = entries.string("resource")?;
    let nsids = |key, needed| {
        let list = checked(entries, key, |text| {
            (text != "*").then(|| Format::Nsid.check(text).err())?.map(|error| error.to_string())
        });
        if needed && list.as_ref().is_none_or(Vec::is_empty) {
            let message = format!("this `{resource}` permission has no `{key}`, so grants nothing");
            entries.warn("", Code::MissingKey, message, format!("add `\"{key}\": [\"…\"]`"));
        }
        list.unwrap_or_default()
    };
    let mut permission = Permission {
        resource: resource.to_owned(),
        collection: nsids("collection", resource == "repo"),
        action: checked(entries, "action", |text| {
            let known = resource != "repo" || matches!(text, "create" | "update" | "delete");
            (!known).then(|| format!("expected `create`, `update` or `delete`, found `{text}`"))
        }),
        lxm: nsids("lxm", resource == "rpc"),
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

/// Reads the keys that only a `space` permission has. One of the wrong type stays an unknown key.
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
        // Such permissions were once passed over, and `strict` must go on accepting them.
        let fault = Diagnostic::warning(Code::BadValue, message).advisory();
        entries.parser.report(&entries.pointer_to(key), fault);
    }
}

/// A list of strings, with a warning for each that `objection` finds fault with.
fn checked(
    entries: &Entries<'_>,
    key: &'static str,
    objection: impl Fn(&str) -> Option<String>,
) -> Option<Vec<String>> {
    let texts = entries.placed_strings(key)?.into_iter().map(|(text, pointer)| {
        if let Some(message) = objection(text) {
            entries.parser.report(&pointer, Diagnostic::warning(Code::BadValue, message));
        }
        text.to_owned()
    });
    Some(texts.collect())
}
