//! The top level of a Flexicon document in Flex form: its version, its ancestors and its main types.

use std::collections::BTreeMap;

use super::entries::Entries;
use super::{method, record, schema};
use crate::Format;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::tree::{self, DATA, METHODS, Target};
use crate::json::Json;
use crate::model::{Def, DefId, DefKind, Direction, Method, MethodKind, Nsid};
use crate::suggest::did_you_mean;

pub(super) fn version(top: &Entries<'_>) -> Option<String> {
    let version = top.string("version")?;
    conforms(top, Format::Semver, version, &top.pointer_to("version")).then(|| version.to_owned())
}

/// Whether `text` is in `format`. If not, that is reported.
pub(super) fn conforms(entries: &Entries<'_>, format: Format, text: &str, pointer: &str) -> bool {
    let error = format.check(text).err();
    let fault = error.as_ref().map(|error| Diagnostic::error(Code::BadValue, error.to_string()));
    fault.into_iter().for_each(|fault| entries.parser.report(pointer, fault));
    error.is_none()
}

pub(super) fn main_types(top: &Entries<'_>, id: &Nsid) -> Vec<Def> {
    for (ancestor, pointer) in top.placed_strings("extends").unwrap_or_default() {
        conforms(top, Format::VersionedNsid, ancestor, &pointer);
    }
    let principal = tree::principal(top.json);
    let present = DATA.into_iter().chain(METHODS).filter(|key| top.get(key).is_some());
    let defs = present.map(|key| {
        let mut name = if principal == Some(key) { "main" } else { key }.to_owned();
        while top.json.get("defs").is_some_and(|defs| defs.get(&name).is_some()) {
            name += "Main";
        }
        let entries = top.object(key, "a main type");
        let aliases = entries.as_ref().map(aliases).unwrap_or_default();
        let kind = entries.and_then(|entries| main_type(&entries, key, id));
        let written = top.json.get(key).unwrap_or(top.json);
        Def {
            aliases,
            ..super::def_at(DefId::new(id.clone(), name), kind, written, top.pointer_to(key))
        }
    });
    let defs: Vec<_> = defs.collect();
    check_routes(top, &defs);
    defs
}

/// A stream opens with a GET, so it can share a path with neither a `get` nor another stream.
fn check_routes(top: &Entries<'_>, defs: &[Def]) {
    let mut routes = BTreeMap::new();
    for def in defs {
        let DefKind::Method(method) = &def.kind else { continue };
        let key = def.pointer.trim_start_matches('/');
        if let Some(other) = routes.insert((method.verb, &method.path), key) {
            let message =
                format!("`{other}` and `{key}` both answer {} {}", method.verb, method.path);
            let help = "one server cannot have both; give one a `mount`".to_owned();
            top.warn(key, Code::Duplicate, message, help);
        }
    }
}

fn aliases(entries: &Entries<'_>) -> Vec<Nsid> {
    let written = entries.placed_strings("aliases").unwrap_or_default().into_iter();
    let sound = written.filter(|(alias, pointer)| conforms(entries, Format::Nsid, alias, pointer));
    sound.filter_map(|(alias, _)| alias.parse().ok()).collect()
}

fn main_type(entries: &Entries<'_>, key: &str, id: &Nsid) -> Option<DefKind> {
    if let Some(name) = DATA.contains(&key).then(|| entries.string("type")).flatten()
        && name != key
    {
        let message = format!("the main type `{key}` cannot have the type `{name}`");
        entries.error("type", Code::MisplacedType, message, "remove `type`".to_owned());
        return None;
    }
    let stream = |direction| (MethodKind::Subscription, "GET", Some(direction));
    let (kind, verb, direction) = match key {
        "object" | "union" | "ref" => return schema::schema(entries, id).map(DefKind::Data),
        "record" => {
            let record = record(entries, id);
            entries.description();
            entries.finish();
            return record.map(DefKind::Record);
        }
        "get" => (MethodKind::Query, "GET", None),
        "post" => (MethodKind::Procedure, "POST", None),
        "put" => (MethodKind::Procedure, "PUT", None),
        "patch" => (MethodKind::Procedure, "PATCH", None),
        "delete" => (MethodKind::Procedure, "DELETE", None),
        "ws-pub" => stream(Direction::ToServer),
        "ws-sub" => stream(Direction::ToClient),
        _ => stream(Direction::Both),
    };
    let (method, path) = (method::method(entries, kind, id), path(entries, id));
    entries.description();
    entries.finish();
    Some(DefKind::Method(Box::new(Method { verb, path: path?, direction, ..method })))
}

/// Where `type` and `mount` put a method.
fn path(entries: &Entries<'_>, id: &Nsid) -> Option<String> {
    const TYPES: [&str; 3] = ["xrpc", "well-known", "http"];
    let (kind, mount) = (entries.string("type"), entries.string("mount"));
    let mount = match (kind.unwrap_or("xrpc"), mount) {
        (other, _) if !TYPES.contains(&other) => {
            let help = did_you_mean(other, TYPES).unwrap_or_else(|| {
                "a method's `type` is `xrpc`, `well-known` or `http`".to_owned()
            });
            entries.error("type", Code::UnknownType, format!("unknown type `{other}`"), help);
            return None;
        }
        (_, Some(mount)) => mount,
        ("xrpc", None) => "/xrpc/$id",
        ("well-known", None) => "/.well-known/$id[-1]",
        (_, None) => entries.required("mount", "\"/inbox\"").and_then(Json::as_str)?,
    };
    let path = mount.replace("$id[-1]", id.name()).replace("$id", id.as_str());
    let is_literal = |segment: &str| {
        segment.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~@+,=%".contains(&byte))
            && !matches!(segment, "." | "..")
    };
    if !path.starts_with('/') || !path.split('/').all(is_literal) {
        let help = "write one such as `/inbox` or `/api/$id[-1]`; what varies goes in `parameters`";
        let message = format!("`{mount}` is not a fixed path");
        entries.error("mount", Code::BadValue, message, help.to_owned());
        return None;
    }
    Some(path)
}

/// Reads the keys that Flexicon adds to a def, and gives the def that it is a copy of.
pub(super) fn original(entries: &Entries<'_>, base: &Nsid) -> Option<DefId> {
    for (text, pointer) in entries.placed_strings("extends").unwrap_or_default() {
        schema::target(entries, text, pointer, base);
    }
    let pointer = entries.pointer_to("$type");
    Some(schema::target(entries, entries.string("$type")?, pointer, base)?.target)
}

/// A ref without its version, which has been checked.
pub(super) fn unversioned(entries: &Entries<'_>, text: &str, pointer: &str) -> Option<String> {
    let Target { nsid, version: Some(version), name } = Target::new(text) else {
        return Some(text.to_owned());
    };
    let is_sound = conforms(entries, Format::VersionedNsid, &format!("{nsid}@{version}"), pointer);
    is_sound.then(|| format!("{nsid}#{name}"))
}
