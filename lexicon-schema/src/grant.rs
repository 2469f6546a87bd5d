//! What a permission set really grants. If a server does not understand every part of a permission,
//! it silently ignores the whole permission.

use crate::json::{Json, Value};
use crate::model::{Document, Nsid};
use crate::suggest::list;
use crate::syntax::Format;

/// The actions that change data.
const WRITES: [&str; 3] = ["create", "update", "delete"];

/// A permission that servers honour.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Grant {
    /// Writing records.
    Repo {
        /// The collections that may be written.
        collections: Vec<String>,
        /// The allowed actions. `None` allows all of them.
        actions: Option<Vec<String>>,
    },
    /// Calling methods.
    Rpc {
        /// The NSIDs of the methods that may be called.
        methods: Vec<String>,
        /// Whether calls are limited to the audience that the `include` scope names.
        inherits: bool,
    },
    /// Using spaces of one type.
    Space,
}

/// For each permission in a document's set: its JSON Pointer, and either what it grants or why servers
/// ignore it.
pub fn grants(document: &Document) -> Vec<(String, Result<Grant, String>)> {
    let Some(main) = document.def("main") else { return Vec::new() };
    let pointer = format!("{}/permissions", main.pointer);
    let permissions = document.json().pointer(&pointer).map(Json::items).unwrap_or_default();
    let mut grants = Vec::new();
    for (index, permission) in permissions.iter().enumerate() {
        grants.push((format!("{pointer}/{index}"), grant(document.id(), permission)));
    }
    grants
}

/// What one permission of the set named `set` grants. In an error, "they" are the servers.
fn grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    match permission.get("resource").and_then(Json::as_str).unwrap_or_default() {
        "repo" => repo_grant(set, permission),
        "rpc" => rpc_grant(set, permission),
        "space" => space_grant(set, permission),
        own @ ("blob" | "account" | "identity") => {
            Err(format!("a set cannot grant `{own}`; an app asks for that in its own scope"))
        }
        other => Err(format!("`{other}` is not a resource that they know")),
    }
}

fn repo_grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    check_keys(permission, &["type", "resource", "collection", "action"])?;
    let collections = nsids(set, permission, "collection")?;
    let actions = strings(permission, "action")?;
    for action in actions.iter().flatten() {
        if !WRITES.contains(&action.as_str()) {
            return Err(format!("`{action}` is not an action"));
        }
    }
    Ok(Grant::Repo { collections, actions })
}

fn rpc_grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    check_keys(permission, &["type", "resource", "lxm", "aud", "inheritAud"])?;
    let methods = nsids(set, permission, "lxm")?;
    match (permission.get("aud"), permission.get("inheritAud")) {
        (Some(aud), None) if aud.as_str() == Some("*") => {
            Ok(Grant::Rpc { methods, inherits: false })
        }
        (None, Some(Json { value: Value::Bool(true), .. })) => {
            Ok(Grant::Rpc { methods, inherits: true })
        }
        (Some(_), Some(_)) => Err("it has both `aud` and `inheritAud`".to_owned()),
        _ => Err(r#"in a set it needs `"inheritAud": true` or `"aud": "*"`"#.to_owned()),
    }
}

fn space_grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    let space_type = check_space(permission).map_err(|(_, why)| why)?;
    check_namespace(set, space_type)?;
    Ok(Grant::Space)
}

fn check_keys(permission: &Json, known: &[&str]) -> Result<(), String> {
    for member in permission.members() {
        if !known.contains(&member.key.as_str()) {
            return Err(format!(
                "they do not know its key `{}`, which might narrow it",
                member.key
            ));
        }
    }
    Ok(())
}

/// The NSIDs listed under `key`, which must all be in the set's namespace.
fn nsids(set: &Nsid, permission: &Json, key: &str) -> Result<Vec<String>, String> {
    let ids = strings(permission, key)?.ok_or_else(|| format!("it has no `{key}`"))?;
    for id in &ids {
        if id.parse::<Nsid>().is_err() {
            return Err(format!("`{id}` is not an NSID, and a set can have no wildcard"));
        }
        check_namespace(set, id)?;
    }
    Ok(ids)
}

fn check_namespace(set: &Nsid, id: &str) -> Result<(), String> {
    let namespace = format!("{}.", set.authority());
    if !id.starts_with(&namespace) {
        return Err(format!("`{id}` is outside the set's namespace, `{namespace}*`"));
    }
    Ok(())
}

/// Checks everything about a `space` permission except its namespace, and returns its `spaceType`.
///
/// # Errors
/// The key at fault and the reason. The key is empty if the permission as a whole is at fault.
pub(crate) fn check_space(permission: &Json) -> Result<&str, (&str, String)> {
    const ACTIONS: [&str; 5] = ["read_self", "read", "create", "update", "delete"];
    for member in permission.members() {
        let key = member.key.as_str();
        let one = || match member.value.as_str() {
            Some(text) => Ok(vec![text.to_owned()]),
            None => Err(format!("its `{key}` is not a string")),
        };
        let several = || strings(permission, key).map(Option::unwrap_or_default);
        // Each value must either be in the format or be one of the words.
        let (values, format, words): (_, _, &[&str]) = match key {
            "type" | "resource" => continue,
            "spaceType" => (one(), Some(Format::Nsid), &[]),
            "authority" | "spaceDid" => (one(), Some(Format::Did), &["self", "*"]),
            "skey" => (one(), Some(Format::RecordKey), &["*"]),
            "collection" => (several(), Some(Format::Nsid), &["*"]),
            "action" => (several(), None, &ACTIONS),
            "manage" => (several(), None, &WRITES),
            _ => return Err((key, format!("its key `{key}` is unknown, and might narrow it"))),
        };
        for value in values.map_err(|why| (key, why))? {
            if words.contains(&value.as_str()) || format.is_some_and(|f| f.check(&value).is_ok()) {
                continue;
            }
            let expected = match format {
                Some(_) if words.is_empty() => {
                    "an NSID, since a set can have no wildcard".to_owned()
                }
                Some(format) => format!("a valid {format}, or {}", words_of(words)),
                None => words_of(words),
            };
            return Err((key, format!("its `{key}` is `{value}`, but must be {expected}")));
        }
    }
    if permission.get("authority").is_some() && permission.get("spaceDid").is_some() {
        let why = "it has both `authority` and `spaceDid`, and a server knows only one of them";
        return Err(("spaceDid", why.to_owned()));
    }
    let space_type = permission.get("spaceType").and_then(Json::as_str);
    space_type.ok_or_else(|| ("", "it has no `spaceType`".to_owned()))
}

fn words_of(words: &[&str]) -> String {
    match words {
        [only] => format!("`{only}`"),
        _ => format!("one of {}", list(words.iter().copied())),
    }
}

/// The strings listed under `key`, or `None` if the key is absent.
///
/// # Errors
/// The value is not a list of one or more strings.
pub(crate) fn strings(permission: &Json, key: &str) -> Result<Option<Vec<String>>, String> {
    let Some(list) = permission.get(key) else { return Ok(None) };
    let strings: Option<Vec<_>> =
        list.items().iter().map(|item| item.as_str().map(str::to_owned)).collect();
    match strings {
        Some(strings) if !strings.is_empty() => Ok(Some(strings)),
        _ => Err(format!("its `{key}` is not a list of one or more strings")),
    }
}
