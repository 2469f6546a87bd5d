//! What a Flexicon document in Flex form adds: its version, its ancestors, its main types and floats.

mod float;

use std::collections::HashMap;
use std::sync::Arc;

use super::entries::Entries;
use super::language::Language;
use super::{Parsed, method, parse_tree, record, schema};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::flexicon::FlexiconFile;
use crate::dialect::flexicon::tree::{self, DATA, METHODS, RefParts};
use crate::json::Json;
use crate::model::{Def, DefId, DefKind, Direction, Method, MethodKind, Nsid, SchemaKind};
use crate::suggest::did_you_mean;
use crate::syntax::Format;

/// Parses a file's tree with its defaults filled in. Nothing is fetched from other files here.
pub(crate) fn parse_file(file: FlexiconFile) -> Parsed {
    let parsed = parse_tree(file.with_defaults(), file.source.clone(), file.faults.clone());
    Parsed { flexicon: Some(Arc::new(file)), ..parsed }
}

pub(super) struct Flexicon;

impl Language for Flexicon {
    fn name(&self) -> &'static str {
        "Flexicon"
    }

    fn key(&self) -> &'static str {
        "flexicon"
    }

    fn version(&self, top: &Entries<'_>) -> Option<String> {
        let version = top.string("version")?;
        let pointer = top.pointer_to("version");
        conforms(top, Format::Semver, version, &pointer).then(|| version.to_owned())
    }

    fn top_level_defs(&self, top: &Entries<'_>, id: Option<&Nsid>) -> Option<Vec<Def>> {
        Some(main_types(top, id?))
    }

    fn needs_defs(&self) -> bool {
        false
    }

    fn names_any_type(&self) -> bool {
        true
    }

    /// Reads a def's `$type`. This also checks `extends`, the other key that Flexicon adds to a def.
    fn original(&self, def: &Entries<'_>, base: &Nsid) -> Option<DefId> {
        for (text, pointer) in def.strings_with_pointers("extends").unwrap_or_default() {
            schema::target(def, text, pointer, base);
        }
        let pointer = def.pointer_to("$type");
        Some(schema::target(def, def.string("$type")?, pointer, base)?.target)
    }

    fn plain_ref(&self, entries: &Entries<'_>, text: &str, pointer: &str) -> Option<String> {
        let RefParts { nsid, version: Some(version), name } = RefParts::new(text) else {
            return Some(text.to_owned());
        };
        conforms(entries, Format::VersionedNsid, &format!("{nsid}@{version}"), pointer)
            .then(|| format!("{nsid}#{name}"))
    }

    fn has_format(&self, _: Format) -> bool {
        true
    }

    fn own_type(&self, name: &str) -> Option<fn(&Entries<'_>) -> Option<SchemaKind>> {
        let read =
            |entries: &Entries<'_>| Some(SchemaKind::Float(Box::new(float::float(entries)?)));
        (name == "float").then_some(read)
    }

    fn hint_for_type(&self, name: &str) -> Option<&'static str> {
        let hint = r#"write `integer`, or `"type": "float", "format": "js"`"#;
        matches!(name, "number" | "double").then_some(hint)
    }
}

/// Checks that `text` is in `format`. If it is not, this reports an error and returns `false`.
fn conforms(entries: &Entries<'_>, format: Format, text: &str, pointer: &str) -> bool {
    let Err(error) = format.check(text) else { return true };
    entries.parser.report(pointer, Diagnostic::error(Code::BadValue, error.to_string()));
    false
}

/// Parses each main type, such as a top-level `record` or `get`, into a def.
fn main_types(top: &Entries<'_>, id: &Nsid) -> Vec<Def> {
    for (ancestor, pointer) in top.strings_with_pointers("extends").unwrap_or_default() {
        conforms(top, Format::VersionedNsid, ancestor, &pointer);
    }
    let principal = tree::principal(top.json);
    let present = DATA.into_iter().chain(METHODS).filter(|key| top.get(key).is_some());
    let defs = present.map(|key| {
        // The def is named `main` or after its key, with a suffix if `defs` has taken that name.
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
    let mut routes = HashMap::new();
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
    let mut aliases = Vec::new();
    for (alias, pointer) in entries.strings_with_pointers("aliases").unwrap_or_default() {
        match alias.parse::<Nsid>() {
            Ok(alias) => aliases.push(alias),
            Err(error) => {
                let fault = Diagnostic::error(Code::BadValue, error.to_string());
                entries.parser.report(&pointer, fault);
            }
        }
    }
    aliases
}

fn main_type(entries: &Entries<'_>, key: &str, id: &Nsid) -> Option<DefKind> {
    // A method's `type` means something else, and `path` reads it.
    let written = if DATA.contains(&key) { entries.string("type") } else { None };
    if let Some(name) = written.filter(|&name| name != key) {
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
    let method = method::method(entries, kind, id);
    let path = path(entries, id);
    entries.description();
    entries.finish();
    Some(DefKind::Method(Box::new(Method { verb, path: path?, direction, ..method })))
}

/// The HTTP path of a method, from its `type` and `mount`.
fn path(entries: &Entries<'_>, id: &Nsid) -> Option<String> {
    const TYPES: [&str; 3] = ["xrpc", "well-known", "http"];
    let kind = entries.string("type");
    let mount = entries.string("mount");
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
