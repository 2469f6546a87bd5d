//! The name of each item in a document's module, and of each module.
//!
//! Names depend on the whole document and on nothing else, so they are the same in every call,
//! whichever defs it reaches.

use std::collections::{BTreeMap, HashMap, HashSet};

use lexicon_schema::model::{Def, DefKind, Method, MethodKind, Schema, SchemaKind};
use lexicon_schema::{DefId, Document, Nsid};

use super::args::Options;
use crate::names::{Case, Claim, Scope, pascal, snake};

/// `Object`, `Union` or `Enum`, if a schema needs a generated type of its own. Any other schema has a
/// built-in type, such as `String` or `Vec`.
pub fn own_type(schema: &Schema) -> Option<&'static str> {
    match &schema.kind {
        SchemaKind::Object(_) => Some("Object"),
        SchemaKind::Union(_) => Some("Union"),
        SchemaKind::String(s) if s.enumeration.is_some() || !s.known_values.is_empty() => {
            Some("Enum")
        }
        SchemaKind::Integer(integer) if integer.enumeration.is_some() => Some("Enum"),
        _ => None,
    }
}

/// The names of the types beside a method's marker. Where Flexicon has several methods in one
/// document, each starts with its method's key: `PutInput`.
pub struct Parts(String);

impl Parts {
    pub fn of(def: &Def) -> Parts {
        Parts(if def.id.is_main() { String::new() } else { pascal(def.id.name()) })
    }

    /// The name for `parameters`, `input`, `output`, `message` or `error`.
    pub fn name(&self, key: &str) -> String {
        format!("{}{}", self.0, if key == "parameters" { "Params".to_owned() } else { pascal(key) })
    }

    /// Reserves the name of every part that the method could have, so that adding one renames nothing.
    fn reserve(&self, method: &Method, scope: &mut Scope) {
        let bodies: &[_] = match method.kind {
            MethodKind::Subscription => &["message"],
            _ => &["input", "output"],
        };
        for key in bodies.iter().chain(&["parameters", "error"]) {
            scope.reserve(&self.name(key));
        }
    }
}

/// What a def is called if nothing else wants the name.
pub fn plain_name(id: &DefId) -> &str {
    if id.is_main() { id.nsid().name() } else { id.name() }
}

/// The name of each def and inline type, by its JSON Pointer.
pub fn items(document: &Document, options: &Options) -> syn::Result<HashMap<String, String>> {
    let methods = document.defs().iter().filter_map(|def| match &def.kind {
        DefKind::Method(method) => Some((Parts::of(def), &**method)),
        _ => None,
    });
    let mut scope = Scope::reserving([]);
    for (parts, method) in methods.clone() {
        parts.reserve(method, &mut scope);
    }

    // The `rename` option chooses first, then main defs, then other defs, and last the inline types.
    let mut names = HashMap::new();
    for (id, name, _) in options.rename.iter().filter(|(id, ..)| id.nsid() == document.id()) {
        let text = syn::ext::IdentExt::unraw(name).to_string();
        if !scope.reserve(&text) {
            return Err(syn::Error::new(
                name.span(),
                format!("`{name}` is taken in the module of `{}`", id.nsid()),
            ));
        }
        if let Some(def) = document.def(id.name()) {
            names.insert(def.pointer.clone(), text);
        }
    }
    let unnamed = document.defs().iter().filter(|def| !names.contains_key(&def.pointer));
    let is_main = |def: &&Def| def.id.is_main() || matches!(def.kind, DefKind::Method(_));
    let (main, others): (Vec<&Def>, _) = unnamed.partition(is_main);
    for (defs, noun) in [(main, "method"), (others, "def")] {
        let case = |def: &Def| {
            if matches!(def.kind, DefKind::Token) { Case::Screaming } else { Case::Pascal }
        };
        let claims: Vec<_> =
            defs.iter().map(|def| Claim::new(plain_name(&def.id), case(def), noun)).collect();
        names.extend(defs.iter().map(|def| def.pointer.clone()).zip(scope.assign(&claims)));
    }

    let defs =
        document.defs().iter().filter_map(|def| Some((names[&def.pointer].clone(), def.data()?)));
    let parts = methods.flat_map(|(parts, method)| {
        method.schemas().map(move |(key, schema)| (parts.name(key), schema))
    });
    // An inline type is named after the type around it, so they are named one level at a time.
    let mut level: Vec<_> = defs.chain(parts).collect();
    while !level.is_empty() {
        names.extend(level.iter().map(|(name, schema)| (schema.pointer.clone(), name.clone())));
        let inner: Vec<_> =
            level.iter().flat_map(|(name, schema)| inline_types(name, schema)).collect();
        let (claims, schemas): (Vec<_>, Vec<_>) = inner.into_iter().unzip();
        level = scope.assign(&claims).into_iter().zip(schemas).collect();
    }
    Ok(names)
}

/// The schemas directly inside a type that need types of their own: `Post` and `embed` make
/// `PostEmbed`, and an array adds `Item`.
fn inline_types<'a>(parent: &str, schema: &'a Schema) -> Vec<(Claim, &'a Schema)> {
    let parent = parent.trim_end_matches('_');
    let inner = match &schema.kind {
        SchemaKind::Object(object) => {
            let name = |property: &str| format!("{parent}{}", pascal(property).trim_matches('_'));
            object
                .properties
                .iter()
                .map(|property| (name(&property.name), &property.schema))
                .collect()
        }
        SchemaKind::Array(_) => vec![(parent.to_owned(), schema)],
        _ => Vec::new(),
    };
    let typed = inner.into_iter().filter_map(|(mut name, mut schema)| {
        while let SchemaKind::Array(array) = &schema.kind {
            name += "Item";
            schema = &array.items;
        }
        Some((Claim::exact(name, own_type(schema)?, &schema.pointer), schema))
    });
    typed.collect()
}

/// The modules that an NSID mirrors.
pub fn module_path(id: &Nsid) -> Vec<String> {
    id.segments().map(snake).collect()
}

/// The module of each document. Of NSIDs that differ only in case or hyphens, the later get a
/// number.
pub fn modules<'a>(ids: impl Iterator<Item = &'a Nsid>) -> BTreeMap<&'a Nsid, Vec<String>> {
    let mut taken = HashSet::new();
    let mut modules = BTreeMap::new();
    for id in ids {
        let mut path = module_path(id);
        let last = path.len() - 1;
        let plain = snake(id.name());
        let mut number = 2;
        while !taken.insert(path.clone()) {
            path[last] = format!("{}_{number}", plain.trim_end_matches('_'));
            number += 1;
        }
        modules.insert(id, path);
    }
    modules
}

/// The name of the variant for the def `id`, in a union of the document `owner`.
///
/// A def of `owner` or of a `defs` document goes by its name, a main def by its NSID's last segment, and
/// any other by both. The `records` enum has no `owner`, and uses whole NSIDs so that a new file renames
/// nothing in it.
pub fn variant(id: &DefId, owner: Option<&Nsid>) -> Claim {
    let Some(owner) = owner else {
        return Claim::new(id.nsid().as_str(), Case::Pascal, "def");
    };
    let is_local = owner == id.nsid();
    let start = if id.is_main() || is_local || id.nsid().name() == "defs" { 1 } else { 2 };
    Claim::qualified(&segments(id), start, is_local, "def")
}

/// The name of a string enum's variant. A value that is a token's id goes by the token's name.
pub fn value(text: &str) -> Claim {
    match text.parse::<DefId>() {
        Ok(id) => Claim::qualified(&segments(&id), 1, false, "value"),
        Err(_) => Claim::new(text, Case::Pascal, "value"),
    }
}

/// The segments of a def's NSID, and then its name unless that is `main`.
fn segments(id: &DefId) -> Vec<&str> {
    let mut segments: Vec<_> = id.nsid().segments().collect();
    if !id.is_main() {
        segments.push(id.name());
    }
    segments
}
