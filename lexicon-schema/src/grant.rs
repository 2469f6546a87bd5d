//! What a permission set really grants. A server ignores, in silence and as a whole, any permission
//! that it does not understand in full.

use crate::json::{Json, Value};
use crate::model::{Document, Nsid};
use crate::suggest::list;
use crate::syntax::Format;

/// A permission that servers honour.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Grant {
    /// Writing records.
    Repo {
        /// Their collections.
        collections: Vec<String>,
        /// `None` stands for all.
        actions: Option<Vec<String>>,
    },
    /// Calling methods.
    Rpc {
        /// Their NSIDs.
        methods: Vec<String>,
        /// Whether that is at the audience of the `include`, and not at any.
        inherits: bool,
    },
    /// Using spaces of one type.
    Space,
}

/// Each permission of a document's set by its JSON Pointer, with what it grants or why it is ignored.
pub fn grants(document: &Document) -> Vec<(String, Result<Grant, String>)> {
    let Some(main) = document.def("main") else { return Vec::new() };
    let pointer = format!("{}/permissions", main.pointer);
    let permissions = document.json().pointer(&pointer).map(Json::items).unwrap_or_default();
    let judge = |(i, permission)| (format!("{pointer}/{i}"), grant(document.id(), permission));
    permissions.iter().enumerate().map(judge).collect()
}

fn grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    let text = |key| permission.get(key).and_then(Json::as_str);
    let (list, others): (_, &[_]) = match text("resource").unwrap_or_default() {
        "repo" => ("collection", &["action"]),
        "rpc" => ("lxm", &["aud", "inheritAud"]),
        "space" => return space_grant(set, permission),
        own @ ("blob" | "account" | "identity") => {
            return Err(format!(
                "a set cannot grant `{own}`; an app asks for that in its own scope"
            ));
        }
        other => return Err(format!("`{other}` is not a resource that they know")),
    };
    let is_known = |key: &str| ["type", "resource", list].contains(&key) || others.contains(&key);
    if let Some(member) = permission.members().iter().find(|member| !is_known(&member.key)) {
        return Err(format!("they do not know its key `{}`, which might narrow it", member.key));
    }
    let ids = strings(permission, list)?.ok_or_else(|| format!("it has no `{list}`"))?;
    let namespace = format!("{}.", set.authority());
    for id in &ids {
        if id.parse::<Nsid>().is_err() {
            return Err(format!("`{id}` is not an NSID, and a set can have no wildcard"));
        } else if !id.starts_with(&namespace) {
            return Err(format!("`{id}` is outside the set's namespace, `{namespace}*`"));
        }
    }
    if list == "collection" {
        let actions = strings(permission, "action")?;
        return match actions
            .iter()
            .flatten()
            .find(|name| !["create", "update", "delete"].contains(&name.as_str()))
        {
            Some(other) => Err(format!("`{other}` is not an action")),
            None => Ok(Grant::Repo { collections: ids, actions }),
        };
    }
    match (
        permission.get("aud").map(Json::as_str),
        permission.get("inheritAud").map(|json| &json.value),
    ) {
        (Some(Some("*")), None) => Ok(Grant::Rpc { methods: ids, inherits: false }),
        (None, Some(Value::Bool(true))) => Ok(Grant::Rpc { methods: ids, inherits: true }),
        (Some(_), Some(_)) => Err("it has both `aud` and `inheritAud`".to_owned()),
        _ => Err(r#"in a set it needs `"inheritAud": true` or `"aud": "*"`"#.to_owned()),
    }
}

fn space_grant(set: &Nsid, permission: &Json) -> Result<Grant, String> {
    let space_type = check_space(permission).map_err(|(_, why)| why)?;
    let namespace = format!("{}.", set.authority());
    if !space_type.starts_with(&namespace) {
        return Err(format!("`{space_type}` is outside the set's namespace, `{namespace}*`"));
    }
    Ok(Grant::Space)
}

/// Checks a `space` permission in all but its namespace, and gives its `spaceType`.
///
/// # Errors
/// The key that is at fault, which is empty for the whole, and why.
pub(crate) fn check_space(permission: &Json) -> Result<&str, (&str, String)> {
    const WRITES: [&str; 3] = ["create", "update", "delete"];
    const ACTIONS: [&str; 5] = ["read_self", "read", "create", "update", "delete"];
    for member in permission.members() {
        let key = member.key.as_str();
        let one = || match member.value.as_str() {
            Some(text) => Ok(vec![text.to_owned()]),
            None => Err(format!("its `{key}` is not a string")),
        };
        let several = || strings(permission, key).map(Option::unwrap_or_default);
        // The values, the format that they may have, and the words that they may be instead.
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

pub(crate) fn strings(permission: &Json, key: &str) -> Result<Option<Vec<String>>, String> {
    let Some(list) = permission.get(key) else { return Ok(None) };
    let all: Option<Vec<_>> =
        list.items().iter().map(|item| item.as_str().map(str::to_owned)).collect();
    let all = all.filter(|all| !all.is_empty());
    all.map(Some).ok_or_else(|| format!("its `{key}` is not a list of one or more strings"))
}
