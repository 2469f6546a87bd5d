//! A schema and all that it refers to, as a table of rules in which a ref is an index.

use std::collections::{HashMap, HashSet};

use lexicon_schema::model::{Bounds, Def, DefKind, ObjectSchema, Schema, SchemaKind};
use lexicon_schema::{DefId, SchemaSet};
use lexicon_types::Segment;
use serde_json::Value;

use crate::path::ValuePath;

/// The index of a rule in its plan.
pub type RuleId = usize;

/// The rules for one schema and for every def that it reaches.
pub struct Plan {
    pub rules: Vec<Rule>,
    pub root: RuleId,
}

/// What one schema requires of a value.
pub struct Rule {
    pub shape: RuleShape,
    /// Where the schema is written, for messages.
    pub location: String,
    /// The def that the schema is part of.
    pub def: DefId,
}

pub enum RuleShape {
    /// A value with no parts that have schemas of their own.
    Scalar(SchemaKind),
    /// The name of a token.
    Token(String),
    Array(Array),
    Object(Object),
    Union(Union),
    /// A body that has no schema.
    Any,
    /// A ref to a def that was not loaded.
    NotLoaded(DefId),
    /// A ref to a def that was not loaded, for which any value that the Rust type accepts will do. The
    /// string is the def's name, which is tried first in case the def is a token.
    Guess(String),
}

pub struct Array {
    pub items: RuleId,
    pub length: Bounds<u64>,
    /// The fewest items that a sample has. It is at least 1 in parameters, since a query string cannot
    /// express an empty array.
    pub fewest: u64,
}

#[derive(Default)]
pub struct Object {
    /// A record's `$type`.
    pub tag: Option<String>,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub name: String,
    pub rule: RuleId,
    pub is_required: bool,
    pub is_nullable: bool,
}

pub struct Union {
    /// Each variant's `$type` and rule.
    pub variants: Vec<(String, RuleId)>,
    pub is_open: bool,
}

/// What the top of a plan describes.
#[derive(Clone, Copy)]
pub enum PlanRoot<'s> {
    /// The data of a def.
    Def,
    /// A schema inside a def.
    Schema(&'s Schema),
    /// A method's parameters, if it declares any.
    Params(Option<&'s Schema>),
    /// A body with no schema.
    Any,
}

/// A part of a value, with the rule that describes it.
#[derive(Clone)]
pub struct ValueSite {
    pub path: ValuePath,
    pub rule: RuleId,
    /// Whether it is a union's variant, whose `$type` belongs to the union.
    pub is_variant: bool,
}

impl ValueSite {
    pub fn new(path: ValuePath, rule: RuleId) -> Self {
        ValueSite { path, rule, is_variant: false }
    }
}

impl Object {
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}

impl Union {
    /// The rule of the variant that `value` names.
    pub fn variant_of(&self, value: &Value) -> Option<RuleId> {
        let tag = value["$type"].as_str()?;
        self.variants.iter().find(|(other, _)| other == tag).map(|&(_, rule)| rule)
    }
}

impl Plan {
    pub fn new(set: &SchemaSet, def: &DefId, root: PlanRoot<'_>) -> Self {
        let mut builder =
            PlanBuilder { set, rules: Vec::new(), defs: HashMap::new(), pending: Vec::new() };
        let top = match root {
            PlanRoot::Def => builder.def(def, def),
            PlanRoot::Schema(schema) | PlanRoot::Params(Some(schema)) => {
                builder.schema(schema, def)
            }
            PlanRoot::Params(None) => builder.push(RuleShape::Object(Object::default()), def, ""),
            PlanRoot::Any => builder.push(RuleShape::Any, def, ""),
        };
        builder.finish_defs();
        let mut plan = Plan { rules: builder.rules, root: top };
        if matches!(root, PlanRoot::Params(_)) {
            plan.fill_arrays_of_params();
        }
        plan
    }

    /// Gives each array parameter at least one item.
    fn fill_arrays_of_params(&mut self) {
        let RuleShape::Object(params) = self.shape(self.root) else { return };
        let rules: Vec<_> = params.fields.iter().map(|field| field.rule).collect();
        for rule in rules {
            if let RuleShape::Array(array) = &mut self.rules[rule].shape {
                array.fewest = array.fewest.max(1);
            }
        }
    }

    /// Turns each def that is not loaded into a `RuleShape::Guess`, unless it is a union's variant.
    ///
    /// A field may be a plain `String`, integer or `Vec` where its schema has a ref to another document.
    /// The type then does not carry that def's schema. If the type refuses the first guess, a `Repairer`
    /// tries other values.
    pub fn guess_missing_defs(&mut self) {
        let mut variants = HashSet::new();
        for rule in &self.rules {
            if let RuleShape::Union(union) = &rule.shape {
                variants.extend(union.variants.iter().map(|&(_, variant)| variant));
            }
        }
        for (index, rule) in self.rules.iter_mut().enumerate() {
            match &rule.shape {
                RuleShape::NotLoaded(id) if !variants.contains(&index) => {
                    rule.shape = RuleShape::Guess(id.to_string());
                }
                _ => {}
            }
        }
    }

    pub fn shape(&self, rule: RuleId) -> &RuleShape {
        &self.rules[rule].shape
    }

    /// Every part of `value` that a rule describes, parents first.
    pub fn sites(&self, value: &Value) -> Vec<ValueSite> {
        let mut sites = Vec::new();
        self.add_sites(ValueSite::new(ValuePath::default(), self.root), value, &mut sites);
        sites
    }

    fn add_sites(&self, site: ValueSite, value: &Value, sites: &mut Vec<ValueSite>) {
        sites.push(site.clone());
        match self.shape(site.rule) {
            RuleShape::Array(array) => {
                for (index, item) in value.as_array().into_iter().flatten().enumerate() {
                    self.add_sites(ValueSite::new(site.path.item(index), array.items), item, sites);
                }
            }
            RuleShape::Object(object) => {
                for field in object.fields.iter().filter(|field| field.name != "$type") {
                    let part = &value[&field.name];
                    if !part.is_null() {
                        let path = site.path.field(&field.name);
                        self.add_sites(ValueSite::new(path, field.rule), part, sites);
                    }
                }
            }
            RuleShape::Union(union) => {
                if let Some(rule) = union.variant_of(value) {
                    self.add_sites(ValueSite { rule, is_variant: true, ..site }, value, sites);
                }
            }
            _ => {}
        }
    }

    /// The rule for the part of `whole` at `path`.
    pub fn rule_at(&self, whole: &Value, path: &ValuePath) -> Option<RuleId> {
        let Some((parent, last)) = path.split_last() else { return Some(self.root) };
        match last {
            Segment::Field(name) => Some(self.object_at(whole, &parent)?.field(name)?.rule),
            Segment::Index(_) => match self.shape(self.rule_at(whole, &parent)?) {
                RuleShape::Array(array) => Some(array.items),
                _ => None,
            },
        }
    }

    /// The object, or the union's variant, that describes the part of `whole` at `path`.
    pub fn object_at(&self, whole: &Value, path: &ValuePath) -> Option<&Object> {
        let mut rule = self.rule_at(whole, path)?;
        if let RuleShape::Union(union) = self.shape(rule) {
            rule = union.variant_of(path.get(whole))?;
        }
        match self.shape(rule) {
            RuleShape::Object(object) => Some(object),
            _ => None,
        }
    }
}

struct PlanBuilder<'s> {
    set: &'s SchemaSet,
    rules: Vec<Rule>,
    defs: HashMap<DefId, RuleId>,
    /// The defs that have an index but no shape yet. A queue keeps a long chain of refs off the stack.
    pending: Vec<(RuleId, &'s Def)>,
}

impl PlanBuilder<'_> {
    fn push(&mut self, shape: RuleShape, def: &DefId, pointer: &str) -> RuleId {
        let location = format!("`{}` at {pointer}", def.nsid());
        self.rules.push(Rule { shape, location, def: def.clone() });
        self.rules.len() - 1
    }

    /// The rule for a ref to `id`, which is written in the def `from`.
    fn def(&mut self, id: &DefId, from: &DefId) -> RuleId {
        let Some(def) = self.set.resolve(id) else {
            return self.push(RuleShape::NotLoaded(id.clone()), from, "");
        };
        if let Some(&rule) = self.defs.get(&def.id) {
            return rule;
        }
        // `finish_defs` replaces this shape, unless the def describes no data.
        let rule = self.push(RuleShape::NotLoaded(id.clone()), &def.id, &def.pointer);
        self.defs.insert(def.id.clone(), rule);
        self.pending.push((rule, def));
        rule
    }

    fn finish_defs(&mut self) {
        while let Some((rule, def)) = self.pending.pop() {
            let tag = def.tag().to_string();
            self.rules[rule].shape = match (&def.kind, def.data()) {
                (DefKind::Token, _) => RuleShape::Token(tag),
                (DefKind::Record(_), Some(Schema { kind: SchemaKind::Object(object), .. })) => {
                    self.object(object, Some(tag), &def.id)
                }
                (_, Some(schema)) => self.shape(schema, &def.id),
                (_, None) => continue,
            };
        }
    }

    fn schema(&mut self, schema: &Schema, def: &DefId) -> RuleId {
        if let SchemaKind::Ref(reference) = &schema.kind {
            return self.def(&reference.target, def);
        }
        let shape = self.shape(schema, def);
        self.push(shape, def, &schema.pointer)
    }

    fn shape(&mut self, schema: &Schema, def: &DefId) -> RuleShape {
        match &schema.kind {
            SchemaKind::Array(array) => RuleShape::Array(Array {
                items: self.schema(&array.items, def),
                length: array.length,
                fewest: array.length.min.unwrap_or(0),
            }),
            SchemaKind::Object(object) => self.object(object, None, def),
            SchemaKind::Union(union) => {
                let set = self.set;
                let variants = set.variants(union).into_iter();
                let variants = variants.map(|id| (set.tag(id).to_string(), self.def(id, def)));
                RuleShape::Union(Union { variants: variants.collect(), is_open: !union.closed })
            }
            scalar => RuleShape::Scalar(scalar.clone()),
        }
    }

    fn object(&mut self, object: &ObjectSchema, tag: Option<String>, def: &DefId) -> RuleShape {
        let mut fields = Vec::new();
        for property in &object.properties {
            let is_tag = property.name == "$type";
            if is_tag && tag.is_some() {
                continue;
            }
            let mut schema = property.schema.clone();
            match &mut schema.kind {
                // The data model does not allow an empty `$type`.
                SchemaKind::String(string) if is_tag => {
                    string.length.min = string.length.min.max(Some(1));
                }
                _ => {}
            }
            fields.push(Field {
                name: property.name.clone(),
                rule: self.schema(&schema, def),
                is_required: property.required,
                is_nullable: property.nullable && !is_tag,
            });
        }
        RuleShape::Object(Object { tag, fields })
    }
}
