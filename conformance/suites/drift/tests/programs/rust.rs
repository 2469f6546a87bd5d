//! Writing the Rust types for a model, in a random one of the ways that a user might.

use fastrand::Rng;
use serde_json::{Map, Value};

use crate::model::{DefRef, Kind, Model, Property, Root, Type, nsid};

/// The conversions that generated programs use. None refuses a value, and each changes its size.
pub const CONVERSIONS: &str = r#"
pub mod longer {
    pub fn from_wire(text: String) -> Vec<char> { text.chars().collect() }
    pub fn to_wire(text: &Vec<char>) -> String { text.iter().chain(text).collect() }
}
pub mod shorter {
    pub fn from_wire(text: String) -> Vec<char> { text.chars().take(2).collect() }
    pub fn to_wire(text: &Vec<char>) -> String { text.iter().collect() }
}
pub mod halved {
    pub fn from_wire(number: i64) -> f64 { (number / 2) as f64 }
    pub fn to_wire(number: &f64) -> i64 { *number as i64 }
}
pub type Chars = Vec<char>;
pub fn nine() -> i64 { 9 }
"#;

/// A program's types, and what a test may expect of them.
#[derive(Default)]
pub struct Rust {
    pub source: String,
    /// The types that must give the catalog's verdicts, each with its path and its def.
    pub subjects: Vec<(String, DefRef)>,
    /// The properties whose values may be written otherwise than they were read.
    pub respelt: Vec<String>,
    /// Whether it has something that no macro can check.
    pub may_warn: bool,
    /// Whether it has an integer type that cannot hold every invalid value.
    pub has_narrow_integer: bool,
}

/// Where the types of a document come from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Derived,
    /// The derive, with a `schema` on each type.
    DerivedWithFile,
    Imported,
    /// `lexicon!`, with the later documents' types named by `external`.
    ImportedWithExternals,
}

/// A Rust type, and the contents of the `#[lexicon(…)]` on its field.
struct Spelling {
    ty: String,
    attributes: Vec<String>,
}

/// Whether a value may be converted, which a `serde = manual` struct or a named def's type may not.
#[derive(Clone, Copy, PartialEq)]
enum Conversions {
    Allowed,
    None,
}

struct Writer<'a> {
    model: &'a Model,
    rust: Rust,
    /// The types of the document that is being written.
    items: String,
    /// Whether the types being written must say every limit, as a method's own must.
    says_everything: bool,
    inline_types: usize,
}

/// Writes the types of `model`. The root names the files in `folder`/now, and the other documents' types
/// are made from those in `folder`/copy.
pub fn write(model: &Model, folder: &str, seed: u64) -> Rust {
    let mut rng = Rng::with_seed(seed);
    let mut writer = Writer {
        model,
        rust: Rust::default(),
        items: String::new(),
        says_everything: false,
        inline_types: 0,
    };
    let mut modules = String::new();
    for document in 0..model.documents.len() {
        let source = match rng.u8(..8) {
            _ if document == 0 => Source::Derived,
            0 => Source::DerivedWithFile,
            1 => Source::Imported,
            2 => Source::ImportedWithExternals,
            _ => Source::Derived,
        };
        writer.document(document, source, folder);
        let items = std::mem::take(&mut writer.items);
        modules += &format!("pub mod doc{document} {{\nuse super::*;\n{items}}}\n");
    }
    let imports = "use lexicon_types::prelude::*;\nuse crate::conversions::*;";
    writer.rust.source = format!("pub mod com {{ pub mod example {{\n{imports}\n{modules}}} }}\n");
    writer.rust
}

/// The name of a def's type, as `lexicon!` would give it.
fn type_name(place: DefRef) -> String {
    if place == DefRef::FIRST { "Main".into() } else { format!("Def{}", place.def) }
}

fn type_path(place: DefRef) -> String {
    format!("doc{}::{}", place.document, type_name(place))
}

fn attribute(key: &str, value: &Value) -> String {
    let snake = key
        .replace("Length", "_length")
        .replace("Graphemes", "_graphemes")
        .replace("Size", "_size");
    format!("{snake} = {value}")
}

fn lexicon_attribute(attributes: &[String]) -> String {
    if attributes.is_empty() {
        String::new()
    } else {
        format!("#[lexicon({})] ", attributes.join(", "))
    }
}

impl Writer<'_> {
    fn document(&mut self, document: usize, source: Source, folder: &str) {
        let copy = format!("{folder}/copy/doc{document}.json");
        if matches!(source, Source::Imported | Source::ImportedWithExternals) {
            let mut options = String::new();
            let later = document + 1..self.model.documents.len();
            if source == Source::ImportedWithExternals && !later.is_empty() {
                let externals =
                    later.map(|other| format!("{:?} = super::super::super", nsid(other)));
                options =
                    format!(", external = {{ {} }}", externals.collect::<Vec<_>>().join(", "));
                self.rust.may_warn = true;
            }
            self.items +=
                &format!("lexicon!({copy:?} as generated{options});\npub use generated::*;\n");
            return;
        }
        let is_method = self.model.root == Root::Procedure;
        self.says_everything = is_method && document == 0;
        self.rust.may_warn |= is_method;
        for def in 0..self.model.documents[document].defs.len() {
            let place = DefRef { document, def };
            let mut attributes = vec![format!("id = {:?}", place.id())];
            if place == DefRef::FIRST {
                self.root(attributes, folder);
                continue;
            }
            if source == Source::DerivedWithFile {
                attributes.push(format!("schema = {copy:?}"));
            }
            self.named_type(&type_name(place), attributes, self.model.def(place));
        }
    }

    fn root(&mut self, mut attributes: Vec<String>, folder: &str) {
        let model = self.model;
        let main = model.def(DefRef::FIRST);
        attributes.push(format!("schema = \"{folder}/now/doc0.json\""));
        self.rust.subjects.push((type_path(DefRef::FIRST), DefRef::FIRST));
        // A type that is listed, and that the root does not hold, is used by itself.
        let second = DefRef { document: 0, def: 1 };
        if model.documents[0].defs.len() > 1 && !self.holds(main, second) {
            attributes.push(format!("defs({})", type_name(second)));
            self.rust.subjects.push((type_path(second), second));
            self.rust.may_warn = true;
        }
        match model.root {
            Root::Object => self.named_type("Main", attributes, main),
            Root::Record => {
                attributes.push("record".into());
                self.named_type("Main", attributes, main);
            }
            Root::Procedure => {
                let attributes = lexicon_attribute(&attributes);
                self.items += &format!(
                    "#[derive(Lexicon)] {attributes}#[lexicon(procedure, input = Main)] pub struct Call;\n"
                );
                self.named_type("Main", Vec::new(), main);
            }
        }
    }

    /// Whether the schema `ty` has a ref to `target`.
    fn holds(&self, ty: &Type, target: DefRef) -> bool {
        match &ty.kind {
            Kind::Ref(place) => *place == target,
            Kind::Union { members, .. } => members.contains(&target),
            Kind::Array(items) => self.holds(items, target),
            Kind::Object(all) => all.iter().any(|property| self.holds(&property.ty, target)),
            _ => false,
        }
    }

    /// Writes a struct for an object, and a newtype for anything else.
    fn named_type(&mut self, name: &str, mut attributes: Vec<String>, ty: &Type) {
        let Kind::Object(properties) = &ty.kind else {
            let inner = self.spell(ty, "", Conversions::None);
            attributes.extend(inner.attributes);
            let attributes = lexicon_attribute(&attributes);
            // The types of `lexicon!` need these of one that `external` names.
            let derives = "Debug, Clone, PartialEq, Eq, Hash, Lexicon";
            self.items +=
                &format!("#[derive({derives})] {attributes}pub struct {name}({});\n", inner.ty);
            return;
        };
        let mut rng = Rng::with_seed(ty.style);
        let is_record = attributes.iter().any(|attribute| attribute == "record");
        let is_manual = !is_record && rng.u8(..5) == 0;
        let has_extra = !is_manual && rng.bool();
        let mut fields = String::new();
        for property in properties {
            let mut rng = Rng::with_seed(!property.ty.style);
            let may_be_left = has_extra && !property.is_required && !self.says_everything;
            if may_be_left && rng.u8(..4) == 0 {
                continue;
            }
            fields += &if is_manual {
                self.manual_field(property, &mut rng)
            } else {
                self.field(property)
            };
        }
        if has_extra {
            fields += "    #[lexicon(extra)] extra: Extra,\n";
        }
        let mut derives = "Lexicon";
        if is_manual {
            derives = "serde::Serialize, serde::Deserialize, Lexicon";
            attributes.push("serde = manual".into());
        }
        let attributes = lexicon_attribute(&attributes);
        self.items +=
            &format!("#[derive({derives})] {attributes}pub struct {name} {{\n{fields}}}\n");
        self.items += &format!("crate::opaque!({name});\n");
    }

    fn field(&mut self, property: &Property) -> String {
        let spelling = self.spell(&property.ty, &property.name, Conversions::Allowed);
        optional_field(property, spelling, "")
    }

    fn manual_field(&mut self, property: &Property, rng: &mut Rng) -> String {
        let Property { name, ty, .. } = property;
        let spelling = self.spell(ty, name, Conversions::None);
        let is_filled = !property.is_required && !property.is_nullable && rng.bool();
        let serde = match spelling.ty.split('<').next().unwrap() {
            owner @ ("String" | "Vec") if is_filled && rng.bool() => {
                format!("default, skip_serializing_if = \"{owner}::is_empty\"")
            }
            "String" | "Vec" | "bool" if is_filled && self.has_no_limits(ty) => "default".into(),
            "i64" if is_filled => "default = \"nine\"".into(),
            _ => {
                let serde = match (property.is_required, property.is_nullable) {
                    (true, _) => "",
                    (false, false) => "#[serde(skip_serializing_if = \"Option::is_none\")] ",
                    (false, true) => {
                        "#[serde(default, skip_serializing_if = \"Nullable::is_absent\")] "
                    }
                };
                return optional_field(property, spelling, serde);
            }
        };
        let is_lossless = serde.contains("is_empty") && ty.limits.contains_key("minLength");
        self.rust.may_warn |= !is_lossless;
        format!(
            "    #[serde({serde})] {}{name}: {},\n",
            lexicon_attribute(&spelling.attributes),
            spelling.ty
        )
    }

    fn has_no_limits(&self, ty: &Type) -> bool {
        match ty.kind {
            Kind::Ref(target) => self.model.def(target).limits.is_empty(),
            _ => ty.limits.is_empty(),
        }
    }

    /// The Rust for a value of the property `name`.
    fn spell(&mut self, ty: &Type, name: &str, conversions: Conversions) -> Spelling {
        let mut rng = Rng::with_seed(ty.style);
        let is_converted = conversions == Conversions::Allowed && rng.u8(..3) == 0;
        let mut limits = ty.limits.clone();
        let mut attributes = Vec::new();
        let rust_type = match &ty.kind {
            Kind::Boolean => "bool".into(),
            Kind::Bytes => "Bytes".into(),
            Kind::Blob => "Blob".into(),
            Kind::Integer if is_converted => {
                self.rust.respelt.push(name.into());
                attributes.push("via = i64, with = halved".into());
                "f64".into()
            }
            Kind::Integer if limits.len() == 2 && rng.bool() => {
                self.rust.has_narrow_integer = true;
                "u8".into()
            }
            Kind::Integer => "i64".into(),
            Kind::String if is_converted && !limits.contains_key("enum") => {
                self.rust.respelt.push(name.into());
                converted_string(&mut limits, &mut attributes, &mut rng)
            }
            Kind::String => self.string(&mut limits, &mut rng),
            Kind::Array(items) => {
                let is_set = is_converted && matches!(items.kind, Kind::String | Kind::Integer);
                let inner =
                    self.spell(items, name, if is_set { Conversions::None } else { conversions });
                // `via` stands on the field, and the items' limits in `items(…)`.
                let (via, own): (Vec<_>, Vec<_>) = inner
                    .attributes
                    .into_iter()
                    .partition(|attribute| attribute.starts_with("via"));
                attributes.extend(via);
                if !own.is_empty() {
                    attributes.push(format!("items({})", own.join(", ")));
                }
                if is_set {
                    self.rust.respelt.push(name.into());
                }
                let container = if is_set { "std::collections::BTreeSet" } else { "Vec" };
                format!("{container}<{}>", inner.ty)
            }
            Kind::Object(_) => {
                let name = self.inline_name();
                self.named_type(&name, Vec::new(), ty);
                name
            }
            Kind::Union { members, is_closed } => self.union(members, *is_closed),
            Kind::Ref(target) => match self.model.def(*target) {
                Type { kind: Kind::Object(_), .. } => format!("Box<{}>", type_path(*target)),
                plain if rng.bool() => return self.spell(plain, name, conversions),
                _ => type_path(*target),
            },
        };
        // A format is never taken from the file.
        limits.retain(|key, _| self.says_everything || key == "format" || rng.bool());
        attributes.extend(limits.iter().map(|(key, value)| attribute(key, value)));
        Spelling { ty: rust_type, attributes }
    }

    /// The type for a string. A limit that the type itself enforces is taken out of `limits`.
    fn string(&mut self, limits: &mut Map<String, Value>, rng: &mut Rng) -> String {
        if rng.bool() {
            return "String".into();
        }
        if let Some(format) = limits.remove("format") {
            return if format == "did" { "Did" } else { "Datetime" }.into();
        }
        let Some(Value::Array(values)) = limits.remove("enum") else { return "String".into() };
        let name = self.inline_name();
        let variants = values
            .iter()
            .enumerate()
            .map(|(i, value)| format!("#[lexicon(rename = {value})] V{i}"));
        let variants = variants.collect::<Vec<_>>().join(", ");
        let derives = "Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Lexicon";
        self.items += &format!("#[derive({derives})] pub enum {name} {{ {variants} }}\n");
        name
    }

    fn union(&mut self, members: &[DefRef], is_closed: bool) -> String {
        let name = self.inline_name();
        let mut variants = String::new();
        for (index, &member) in members.iter().enumerate() {
            variants += &format!("V{index}(Box<{}>), ", type_path(member));
        }
        if !is_closed {
            variants += "#[lexicon(other)] Unknown(Object)";
        }
        self.items += &format!("#[derive(Lexicon)] pub enum {name} {{ {variants} }}\n");
        name
    }

    fn inline_name(&mut self) -> String {
        self.inline_types += 1;
        format!("Inline{}", self.inline_types)
    }
}

/// The type for a string that is converted.
fn converted_string(
    limits: &mut Map<String, Value>,
    attributes: &mut Vec<String>,
    rng: &mut Rng,
) -> String {
    if limits.get("format").is_some_and(|format| format == "datetime") {
        limits.remove("format");
        return "lexicon_types::chrono::DateTime<lexicon_types::chrono::Utc>".into();
    }
    attributes
        .push(format!("via = String, with = {}", if rng.bool() { "longer" } else { "shorter" }));
    "Chars".into()
}

/// A field whose type says whether its property is required and nullable.
fn optional_field(
    property: &Property,
    Spelling { ty, mut attributes }: Spelling,
    serde: &str,
) -> String {
    let ty = match (property.is_required, property.is_nullable) {
        (true, false) => ty,
        (false, false) => format!("Option<{ty}>"),
        (false, true) => format!("Nullable<{ty}>"),
        (true, true) => {
            attributes.push("nullable".into());
            format!("Option<{ty}>")
        }
    };
    format!("    {serde}{}{}: {ty},\n", lexicon_attribute(&attributes), property.name)
}
