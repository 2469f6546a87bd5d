//! A small set of documents, from which both the schema files and the Rust types are written.

use fastrand::Rng;
use serde_json::{Map, Value, json};

/// Documents whose refs lead only to later defs, or from a def to itself.
#[derive(Clone)]
pub struct Model {
    pub documents: Vec<Document>,
    pub root: Root,
}

/// What the main def of the first document is. Its first def is the main one, or the procedure's input.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    Object,
    Record,
    Procedure,
}

#[derive(Clone)]
pub struct Document {
    pub defs: Vec<Type>,
}

/// A def's place: the index of its document, and its index there.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct DefRef {
    pub document: usize,
    pub def: usize,
}

#[derive(Clone)]
pub struct Type {
    pub kind: Kind,
    /// Its constraints, as the schema has them.
    pub limits: Map<String, Value>,
    /// Seeds every choice of how Rust spells it.
    pub style: u64,
}

#[derive(Clone)]
pub enum Kind {
    Boolean,
    Integer,
    String,
    Bytes,
    Blob,
    Array(Box<Type>),
    Object(Vec<Property>),
    Ref(DefRef),
    Union { members: Vec<DefRef>, is_closed: bool },
}

#[derive(Clone)]
pub struct Property {
    /// No other property of the model has this name.
    pub name: String,
    pub ty: Type,
    pub is_required: bool,
    pub is_nullable: bool,
}

pub fn nsid(document: usize) -> String {
    format!("com.example.doc{document}")
}

impl DefRef {
    pub const FIRST: DefRef = DefRef { document: 0, def: 0 };

    pub fn name(self) -> String {
        if self == DefRef::FIRST { "main".into() } else { format!("def{}", self.def) }
    }

    pub fn id(self) -> String {
        let nsid = nsid(self.document);
        if self == DefRef::FIRST { nsid } else { format!("{nsid}#{}", self.name()) }
    }
}

impl Model {
    pub fn random(rng: &mut Rng) -> Model {
        let sizes: Vec<_> = (0..rng.usize(2..=3)).map(|_| rng.usize(1..=2)).collect();
        let places = sizes
            .iter()
            .enumerate()
            .flat_map(|(document, &size)| (0..size).map(move |def| DefRef { document, def }));
        let places: Vec<_> = places.collect();
        let root = [Root::Object, Root::Object, Root::Record, Root::Procedure][rng.usize(..4)];
        let mut maker = Maker { rng, later: Vec::new(), names: 0 };
        let mut documents = vec![Document { defs: Vec::new() }; sizes.len()];
        // The last def is made first, so that each can refer to those after it.
        for &place in places.iter().rev() {
            let def = maker.def(place);
            maker.later.push((place, matches!(def.kind, Kind::Object(_))));
            documents[place.document].defs.insert(0, def);
        }
        Model { documents, root }
    }

    pub fn def(&self, place: DefRef) -> &Type {
        &self.documents[place.document].defs[place.def]
    }

    /// The JSON of one document.
    pub fn json(&self, document: usize) -> Value {
        let mut defs = Map::new();
        for (def, ty) in self.documents[document].defs.iter().enumerate() {
            let place = DefRef { document, def };
            let schema = match self.root {
                Root::Record if place == DefRef::FIRST => {
                    json!({ "type": "record", "key": "tid", "record": ty.json() })
                }
                Root::Procedure if place == DefRef::FIRST => {
                    let input = json!({ "encoding": "application/json", "schema": ty.json() });
                    json!({ "type": "procedure", "input": input })
                }
                _ => ty.json(),
            };
            defs.insert(place.name(), schema);
        }
        json!({ "lexicon": 1, "id": nsid(document), "defs": defs })
    }
}

impl Type {
    fn json(&self) -> Value {
        let mut schema = match &self.kind {
            Kind::Boolean => json!({ "type": "boolean" }),
            Kind::Integer => json!({ "type": "integer" }),
            Kind::String => json!({ "type": "string" }),
            Kind::Bytes => json!({ "type": "bytes" }),
            Kind::Blob => json!({ "type": "blob" }),
            Kind::Array(items) => json!({ "type": "array", "items": items.json() }),
            Kind::Ref(target) => json!({ "type": "ref", "ref": target.id() }),
            Kind::Union { members, is_closed } => {
                let refs: Vec<_> = members.iter().map(|member| member.id()).collect();
                json!({ "type": "union", "refs": refs, "closed": is_closed })
            }
            Kind::Object(all) => {
                let names = |is_listed: fn(&&Property) -> bool| -> Vec<_> {
                    all.iter().filter(is_listed).map(|property| &property.name).collect()
                };
                let properties: Map<_, _> = all
                    .iter()
                    .map(|property| (property.name.clone(), property.ty.json()))
                    .collect();
                json!({
                    "type": "object",
                    "required": names(|property| property.is_required),
                    "nullable": names(|property| property.is_nullable),
                    "properties": properties,
                })
            }
        };
        schema.as_object_mut().unwrap().extend(self.limits.clone());
        schema
    }

    /// A boolean, an integer, a string, bytes or a blob.
    pub fn random_scalar(rng: &mut Rng) -> Type {
        let kind = match rng.u8(..10) {
            0 => Kind::Boolean,
            1 => Kind::Bytes,
            2 => Kind::Blob,
            3..=4 => Kind::Integer,
            _ => Kind::String,
        };
        Type::with_random_limits(kind, rng)
    }

    /// A type with limits that some value meets.
    pub fn with_random_limits(kind: Kind, rng: &mut Rng) -> Type {
        let lengths = json!({ "minLength": rng.u8(1..=2), "maxLength": rng.u8(3..=5) });
        let all = match (&kind, rng.u8(..8)) {
            (Kind::Boolean, _) => json!({ "const": rng.bool() }),
            (Kind::Integer, 0..=1) => json!({ "enum": [1, rng.u8(2..5), 7] }),
            (Kind::Integer, _) => json!({ "minimum": rng.u8(0..=2), "maximum": rng.u8(5..=9) }),
            (Kind::String, 0) => json!({ "format": "did", "maxLength": rng.u8(30..=40) }),
            (Kind::String, 1) => json!({ "format": "datetime", "maxLength": rng.u8(20..=26) }),
            (Kind::String, 2) => {
                json!({ "enum": ["red", if rng.bool() { "green" } else { "blue" }] })
            }
            (Kind::String, 3) => json!({ "maxGraphemes": rng.u8(2..=4) }),
            (Kind::String | Kind::Bytes | Kind::Array(_), _) => lengths,
            (Kind::Blob, _) => json!({ "accept": ["image/*"], "maxSize": rng.u8(10..=20) }),
            _ => json!({}),
        };
        let mut limits = all.as_object().unwrap().clone();
        limits.retain(|_, _| rng.u8(..5) > 0);
        Type { kind, limits, style: rng.u64(..) }
    }
}

struct Maker<'a> {
    rng: &'a mut Rng,
    /// The defs that have been made, the latest last, each with whether it is an object.
    later: Vec<(DefRef, bool)>,
    /// How many properties have been named.
    names: usize,
}

impl Maker<'_> {
    fn def(&mut self, place: DefRef) -> Type {
        if place != DefRef::FIRST && self.rng.u8(..4) == 0 {
            let scalar = Type::random_scalar(self.rng);
            return if self.rng.u8(..3) == 0 { self.array_of(scalar) } else { scalar };
        }
        let mut properties = Vec::new();
        // Most defs refer to the next one, so that most of the model is reached.
        if let Some(&(next, _)) = self.later.last()
            && self.rng.u8(..8) > 0
        {
            let reference = self.reference(next);
            properties.push(self.property(reference));
        }
        for _ in 0..self.rng.usize(1..=2) {
            let ty = self.any_type();
            properties.push(self.property(ty));
        }
        if place != DefRef::FIRST && self.rng.u8(..10) == 0 {
            let itself = Type::with_random_limits(Kind::Ref(place), self.rng);
            properties.push(Property { is_required: false, ..self.property(itself) });
        }
        Type::with_random_limits(Kind::Object(properties), self.rng)
    }

    fn property(&mut self, ty: Type) -> Property {
        self.names += 1;
        let name = format!("p{}", self.names);
        Property { name, ty, is_required: self.rng.bool(), is_nullable: self.rng.u8(..10) == 0 }
    }

    fn any_type(&mut self) -> Type {
        let scalar = Type::random_scalar(self.rng);
        match (self.rng.u8(..10), self.rng.choice(&self.later)) {
            (0, Some(&(target, _))) => self.reference(target),
            (1, _) => {
                let inline = Kind::Object(vec![self.property(scalar)]);
                Type::with_random_limits(inline, self.rng)
            }
            (2..=3, _) => self.array_of(scalar),
            _ => scalar,
        }
    }

    /// A ref to `target` or a union that has it, perhaps in an array.
    fn reference(&mut self, target: DefRef) -> Type {
        let objects =
            self.later.iter().filter(|(_, is_object)| *is_object).map(|&(place, _)| place);
        let mut members: Vec<_> = objects.collect();
        let kind = if members.contains(&target) && self.rng.u8(..3) == 0 {
            members.retain(|&member| member == target || self.rng.bool());
            Kind::Union { members, is_closed: self.rng.bool() }
        } else {
            Kind::Ref(target)
        };
        let ty = Type::with_random_limits(kind, self.rng);
        if self.rng.u8(..3) == 0 { self.array_of(ty) } else { ty }
    }

    fn array_of(&mut self, items: Type) -> Type {
        Type::with_random_limits(Kind::Array(Box::new(items)), self.rng)
    }
}
