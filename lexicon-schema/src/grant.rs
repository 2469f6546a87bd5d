//! What a permission set really grants. A server ignores, in silence and as a whole, any permission
//! that it does not understand in full.

use crate::json::{Json, Value};
use crate::model::{Document, Nsid};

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

fn strings(permission: &Json, key: &str) -> Result<Option<Vec<String>>, String> {
    let Some(list) = permission.get(key) else { return Ok(None) };
    let all: Option<Vec<_>> =
        list.items().iter().map(|item| item.as_str().map(str::to_owned)).collect();
    let all = all.filter(|all| !all.is_empty());
    all.map(Some).ok_or_else(|| format!("its `{key}` is not a list of one or more strings"))
}
