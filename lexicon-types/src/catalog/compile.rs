//! From linked schemas to a table of checks, in which a ref is an index.

use std::collections::HashMap;
use std::sync::OnceLock;

use lexicon_schema::__private::{Constraint, ReservedKey, Value};
use lexicon_schema::model::{DefKind, KeyType, ObjectSchema, Schema, SchemaKind, UnionSchema};
use lexicon_schema::{DefId, Document, Format, SchemaSet};

use crate::limit::{Limit, Literal};
use crate::tape::Keys;

/// The index of a check in [`Program::checks`].
pub(super) type Rule = usize;

#[derive(Clone)]
pub(super) struct Program {
    pub checks: Vec<Check>,
    pub defs: HashMap<DefId, Rule>,
    pub records: HashMap<String, (Rule, KeyType)>,
    pub parts: HashMap<(DefId, &'static str), Rule>,
}

#[derive(Clone)]
pub(super) enum Check {
    Any,
    Null,
    Boolean(Vec<Limit>),
    Integer {
        values: Option<Vec<i64>>,
        limits: Vec<Limit>,
    },
    Float {
        values: Option<Vec<f64>>,
        limits: Vec<Limit>,
    },
    /// A binary float of this many bytes.
    FloatBytes(usize),
    String {
        format: Option<Format>,
        values: Option<Vec<String>>,
        constant: Option<String>,
        limits: Vec<Limit>,
    },
    Bytes(Vec<Limit>),
    CidLink,
    Blob {
        accept: Option<Vec<String>>,
        limits: Vec<Limit>,
    },
    Array {
        items: Rule,
        limits: Vec<Limit>,
    },
    Object(Properties),
    Union(Union),
    Unknown,
    /// A def that was not loaded: it is external, or nothing that was asked for reaches it.
    Unavailable(String),
}

/// A union, whose variants are listed only when data first reaches it. With unions inside unions, listing
/// the variants of all would take quadratic time.
#[derive(Clone)]
pub(super) struct Union {
    pub schema: UnionSchema,
    variants: OnceLock<Variants>,
}

#[derive(Clone)]
pub(super) struct Variants {
    /// Each variant's `$type`.
    pub tags: Vec<String>,
    /// Each variant's rule, or `None` if its def was not loaded.
    pub rules: Vec<Option<Rule>>,
}

impl Union {
    pub fn variants(&self, set: &SchemaSet, program: &Program) -> &Variants {
        self.variants.get_or_init(|| {
            let rule = |id| set.resolve(id).and_then(|def| program.defs.get(&def.id)).copied();
            let variants = set.variants(&self.schema).into_iter();
            let (tags, rules) = variants.map(|id| (set.tag(id).to_string(), rule(id))).unzip();
            Variants { tags, rules }
        })
    }
}

#[derive(Clone, Default)]
pub(super) struct Properties {
    pub tag: Option<String>,
    pub fields: Vec<Property>,
    /// A bit for each field that is required. It is `None` for an object that a cursor does not check: one
    /// with more than 64 fields, or with a field whose name is reserved.
    pub required_bits: Option<u64>,
}

fn required_bits(fields: &[Property]) -> Option<u64> {
    if fields.len() > 64 || fields.iter().any(|field| ReservedKey::of(&field.name).is_some()) {
        return None;
    }
    Some(fields.iter().enumerate().map(|(index, field)| u64::from(field.required) << index).sum())
}

#[derive(Clone)]
pub(super) struct Property {
    pub name: String,
    pub required: bool,
    pub nullable: bool,
    pub rule: Rule,
}

impl Keys for Properties {
    fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    #[inline]
    fn position(&self, key: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == key)
    }

    fn is_required(&self, position: usize) -> bool {
        self.fields[position].required
    }
}

impl Program {
    pub const ANY: Rule = 0;
    pub const NO_FIELDS: Rule = 1;

    pub fn new(set: &SchemaSet) -> Self {
        let checks = vec![Check::Any, Check::Object(Properties::default())];
        let mut program = Program {
            checks,
            defs: HashMap::new(),
            records: HashMap::new(),
            parts: HashMap::new(),
        };
        let defs = || set.documents().flat_map(Document::defs);
        let is_alias = |schema: &Schema| matches!(schema.kind, SchemaKind::Ref(_));

        // Every def gets its index first, so that a ref can name one that is compiled later.
        let own: Vec<_> = defs()
            .filter_map(|def| Some((def, def.data().filter(|data| !is_alias(data))?)))
            .collect();
        for (def, _) in &own {
            let rule = program.push(Check::Any);
            program.defs.insert(def.id.clone(), rule);
        }
        for (def, schema) in own {
            let rule = program.defs[&def.id];
            program.checks[rule] = match (&def.kind, schema.as_object()) {
                (DefKind::Record(record), Some(object)) => {
                    if def.id.is_main() {
                        program.records.insert(def.id.to_string(), (rule, record.key.clone()));
                    }
                    program.object(set, object, Some(def.tag().to_string()))
                }
                _ => program.check(set, schema),
            };
        }
        for def in defs() {
            if let Some(alias) = def.data().filter(|data| is_alias(data)) {
                let rule = program.rule(set, alias);
                program.defs.insert(def.id.clone(), rule);
            }
            let DefKind::Method(method) = &def.kind else { continue };
            for (name, schema) in method.schemas() {
                let rule = program.rule(set, schema);
                program.parts.insert((def.id.clone(), name), rule);
            }
        }
        program
    }

    fn push(&mut self, check: Check) -> Rule {
        self.checks.push(check);
        self.checks.len() - 1
    }

    fn rule(&mut self, set: &SchemaSet, schema: &Schema) -> Rule {
        if let SchemaKind::Ref(reference) = &schema.kind {
            return self.target(set, &reference.target);
        }
        let check = self.check(set, schema);
        self.push(check)
    }

    fn target(&mut self, set: &SchemaSet, id: &DefId) -> Rule {
        match set.resolve(id) {
            Some(def) if self.defs.contains_key(&def.id) => self.defs[&def.id],
            Some(token) if matches!(token.kind, DefKind::Token) => {
                let constant = Some(token.tag().to_string());
                self.push(Check::String {
                    format: None,
                    values: None,
                    constant,
                    limits: Vec::new(),
                })
            }
            _ => self.push(Check::Unavailable(id.to_string())),
        }
    }

    fn check(&mut self, set: &SchemaSet, schema: &Schema) -> Check {
        let limits = limits(schema);
        match &schema.kind {
            SchemaKind::Null => Check::Null,
            SchemaKind::Boolean(_) => Check::Boolean(limits),
            SchemaKind::Integer(integer) => {
                Check::Integer { values: integer.enumeration.clone(), limits }
            }
            SchemaKind::Float(float) => match float.format.width() {
                Some(width) => Check::FloatBytes(width.into()),
                None => Check::Float { values: float.enumeration.clone(), limits },
            },
            SchemaKind::String(string) => Check::String {
                format: string.format,
                values: string.enumeration.clone(),
                constant: string.constant.clone(),
                limits,
            },
            SchemaKind::Bytes(_) => Check::Bytes(limits),
            SchemaKind::CidLink => Check::CidLink,
            SchemaKind::Blob(blob) => Check::Blob { accept: blob.accept.clone(), limits },
            SchemaKind::Array(array) => {
                Check::Array { items: self.rule(set, &array.items), limits }
            }
            SchemaKind::Object(object) => self.object(set, object, None),
            SchemaKind::Union(union) => {
                Check::Union(Union { schema: union.clone(), variants: OnceLock::new() })
            }
            SchemaKind::Unknown => Check::Unknown,
            other => Check::Unavailable(other.name().to_owned()),
        }
    }

    fn object(&mut self, set: &SchemaSet, object: &ObjectSchema, tag: Option<String>) -> Check {
        let properties =
            object.properties.iter().filter(|property| tag.is_none() || property.name != "$type");
        let fields = properties.map(|property| Property {
            name: property.name.clone(),
            required: property.required,
            nullable: property.nullable,
            rule: self.rule(set, &property.schema),
        });
        let fields: Vec<_> = fields.collect();
        Check::Object(Properties { tag, required_bits: required_bits(&fields), fields })
    }
}

/// A schema's limits that are numbers or booleans. A `Limit` can only borrow `'static` strings and lists,
/// so a [`Check`] stores those in fields of its own.
fn limits(schema: &Schema) -> Vec<Limit> {
    let checked = Constraint::all_of(schema).filter(|&(key, _)| key != Constraint::Default);
    let limits = checked.filter_map(|(key, json)| match json.value {
        Value::Bool(value) => Some(Limit::of(key, Literal::Bool(value))),
        Value::Integer(value) => Some(Limit::of(key, Literal::Int(value))),
        Value::Float(value) => Some(Limit::of(key, Literal::Float(value))),
        _ => None,
    });
    limits.collect()
}
