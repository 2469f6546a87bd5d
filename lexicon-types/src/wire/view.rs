//! A borrowed look at one level of a value, for validators and writers.

use lexicon_schema::__private::float_name;
use lexicon_schema::Format;

use super::Wire;
use super::computed::{Computed, Viewable};
use super::shape::Shape;
use super::validate::{Flow, Tagging, Walk};
use super::write::output::Output;
use super::write::{cbor, json};
use crate::data::{Blob, CidLink, Data, Malformed, Object, key_order};
use crate::error::Result;
use crate::limit::{Limit, Literal, ObjectLimits};
use crate::tape::{Fault, Keys, Node, Token};

/// A value whose parts can be viewed in turn.
pub trait Parent {
    /// The field, item or variant at `index`.
    fn part(&self, index: usize) -> View<'_>;

    /// The value that a [`View::Computed`] stands for.
    fn computed(&self, index: usize) -> Result<Box<dyn Viewable + '_>>;

    /// Validates a struct's fields, with the limits that it may have `inherited` from a schema file.
    fn check_fields(
        &self,
        walk: &mut Walk,
        inherited: Option<&'static ObjectLimits>,
        tagging: Tagging,
    ) -> Flow;

    /// Reads a value of the same struct type, or gives `None` if this is no struct.
    fn read_another(&self, _node: Node<'_>) -> Option<Result<Box<dyn Parent>>> {
        None
    }

    /// Writes a struct as CBOR, under a union's `tag` if it has one. Returns `false` if nothing was
    /// written, because the struct needs the writer's general loop.
    fn put_cbor(&self, _tag: Option<&'static str>, _out: &mut Output<Vec<u8>>) -> bool {
        false
    }

    /// As [`put_cbor`](Self::put_cbor), for JSON.
    fn put_json(&self, _tag: Option<&'static str>, _out: &mut Output<String>) -> bool {
        false
    }
}

impl<T: Wire> Parent for T {
    #[inline]
    fn part(&self, index: usize) -> View<'_> {
        self.child(index)
    }

    fn computed(&self, index: usize) -> Result<Box<dyn Viewable + '_>> {
        self.__compute(index)
    }

    fn check_fields(
        &self,
        walk: &mut Walk,
        inherited: Option<&'static ObjectLimits>,
        tagging: Tagging,
    ) -> Flow {
        walk.own_fields(self, inherited, tagging)
    }

    fn read_another(&self, node: Node<'_>) -> Option<Result<Box<dyn Parent>>> {
        if const { T::SHAPE.fields.is_empty() } {
            return None;
        }
        Some(T::read(node).map(|value| Box::new(value) as _))
    }

    fn put_cbor(&self, tag: Option<&'static str>, out: &mut Output<Vec<u8>>) -> bool {
        if const { T::SHAPE.can_be_unrolled() } {
            cbor::unrolled_struct(self, tag, out)
        } else {
            false
        }
    }

    fn put_json(&self, tag: Option<&'static str>, out: &mut Output<String>) -> bool {
        if const { T::SHAPE.can_be_unrolled() } {
            json::unrolled_struct(self, tag, out)
        } else {
            false
        }
    }
}

/// One level of a value, with all that its schema says about it.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// An optional field with no value.
    Absent,
    /// `null`.
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// An integer past the data model's range.
    Overflow(u64),
    /// One of Flexicon's `js` floats.
    Float(f64),
    /// A string.
    Str(&'a str),
    /// A string that has yet to be checked against its format.
    Unchecked(Format, &'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// A link.
    Link(&'a CidLink),
    /// A blob.
    Blob(&'a Blob),
    /// An array with this many children.
    List(&'a dyn Parent, usize),
    /// An object with no schema.
    Object(&'a Object),
    /// An object with a child for each field, and then one for `extra`.
    Struct(&'static Shape, &'a dyn Parent),
    /// A union's known variant: its `$type`, and the object as the only child.
    Variant(&'static str, &'a dyn Parent),
    /// An open union's unknown variant, with the `$type`s that it must not have.
    Unknown(&'a Object, &'static [&'static str]),
    /// A type with limits of its own, and the value as the only child.
    Limited(&'static [Limit], &'a dyn Parent),
    /// A part that has another form on the wire than in memory, and is computed when it is needed.
    Computed(&'a dyn Parent, usize),
    /// A fault that tolerant reading has kept.
    Malformed(&'a Malformed),
}

impl Literal {
    #[inline]
    pub(crate) fn view(self) -> View<'static> {
        match self {
            Literal::Bool(value) => View::Bool(value),
            Literal::Int(value) => View::Int(value),
            Literal::Float(value) => View::Float(value),
            Literal::Str(text) => View::Str(text),
            _ => View::Absent,
        }
    }
}

/// One level of a value as it is written, without what its schema says about it.
pub(crate) enum Plain<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Overflow(u64),
    /// A finite float.
    Float(f64),
    Str(&'a str),
    Bytes(&'a [u8]),
    Link(&'a CidLink),
    List(&'a dyn Parent, usize),
    Map(Map<'a>),
    Computed(Computed<'a>),
    Malformed(&'a Malformed),
}

impl<'a> Plain<'a> {
    /// The token of a value with no parts. An array or an object gives a placeholder.
    pub fn token(&self) -> Token<'a> {
        match *self {
            Plain::Null | Plain::List(..) | Plain::Map(_) | Plain::Computed(_) => Token::Null,
            Plain::Bool(value) => Token::Bool(value),
            Plain::Int(value) => Token::Int(value),
            Plain::Overflow(_) => Token::Overflow,
            Plain::Float(value) => Token::Float(value),
            Plain::Str(text) => Token::Str(text),
            Plain::Bytes(bytes) => Token::Bytes(bytes),
            Plain::Link(link) => Token::Link(link.as_bytes()),
            Plain::Malformed(fault) => {
                Token::Fault { span: 1, fault: Box::new(Fault::Carried(fault.clone())) }
            }
        }
    }
}

impl<'a> View<'a> {
    /// The value as a writer sees it. A variant's `$type` becomes an entry of its object.
    #[inline(always)]
    pub(crate) fn plain(mut self) -> Plain<'a> {
        let mut tag = None;
        let map = |tag: Option<_>, shape: &'static Shape, parent: &'a dyn Parent| {
            let extra = parent.part(shape.fields.len()).extra();
            let tag = tag.or(shape.tag);
            Plain::Map(Map { tag, hides_tag: tag.is_some(), shape, parent, extra })
        };
        loop {
            return match self {
                View::Absent | View::Null => Plain::Null,
                View::Bool(value) => Plain::Bool(value),
                View::Int(value) => Plain::Int(value),
                View::Overflow(value) => Plain::Overflow(value),
                View::Float(value) => float_name(value).map_or(Plain::Float(value), Plain::Str),
                View::Str(text) | View::Unchecked(_, text) => Plain::Str(text),
                View::Bytes(bytes) => Plain::Bytes(bytes),
                View::Link(link) => Plain::Link(link),
                View::List(parent, len) => Plain::List(parent, len),
                View::Computed(parent, index) => Plain::Computed(Computed { tag, parent, index }),
                View::Malformed(malformed) => Plain::Malformed(malformed),
                View::Blob(blob) => map(None, blob.shape(), blob),
                View::Struct(shape, parent) => map(tag, shape, parent),
                View::Object(extra) | View::Unknown(extra, _) => {
                    if let Some(fault) = extra.whole_fault() {
                        return Plain::Malformed(fault);
                    }
                    let shape = Shape::EMPTY;
                    Plain::Map(Map { tag, hides_tag: tag.is_some(), shape, parent: extra, extra })
                }
                View::Variant(name, parent) => {
                    tag = Some(name);
                    self = parent.part(0);
                    continue;
                }
                View::Limited(_, parent) => {
                    self = parent.part(0);
                    continue;
                }
            };
        }
    }

    /// The text of a string enum.
    pub fn text(self) -> &'a str {
        if let Plain::Str(text) = self.plain() { text } else { "" }
    }

    /// The `extra` of a struct, given the view of its last child. A struct with no `extra` gives an empty one.
    #[inline]
    pub(crate) fn extra(self) -> &'a Object {
        match self {
            View::Object(extra) => extra,
            _ => Object::EMPTY,
        }
    }
}

/// The entries of an object, with each key once. The `$type` of a record or a variant replaces a field of
/// that name, and a field that is present replaces an entry of `extra`.
#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    tag: Option<&'static str>,
    /// Whether a `$type` among the fields or in `extra` is left out.
    hides_tag: bool,
    pub shape: &'static Shape,
    parent: &'a dyn Parent,
    pub extra: &'a Object,
}

impl<'a> Map<'a> {
    /// The `$type`, and the map without it.
    pub fn split_tag(self) -> (Option<&'a str>, Self) {
        (self.tag.or(self.extra.own_tag()), Map { tag: None, hides_tag: true, ..self })
    }

    /// Whether no key can need an escape in JSON.
    #[inline]
    pub fn has_plain_keys(&self) -> bool {
        !self.shape.has_escaped_names && self.extra.is_empty()
    }

    /// The name and the value of the field at `index`, unless the field is not written.
    #[inline(always)]
    pub fn field(&self, index: usize) -> Option<(&'a str, View<'a>)> {
        let field = &self.shape.fields[index];
        match self.parent.part(index) {
            View::Absent if !field.required => None,
            _ if self.hides_tag && field.name == "$type" => None,
            view => Some((field.name, view)),
        }
    }

    /// Whether a field is written under `key`.
    pub fn has_field(&self, key: &str) -> bool {
        self.shape.position(key).is_some_and(|index| self.field(index).is_some())
    }

    /// The entries of `extra` that are written. A fault that was set aside is not written.
    pub fn extras(self) -> impl Iterator<Item = (&'a str, View<'a>)> {
        let written = move |&(key, data): &(&str, &Data)| {
            let is_replaced = self.has_field(key) || self.hides_tag && key == "$type";
            let is_set_aside = data.as_malformed().and_then(Malformed::original_path).is_some();
            !is_replaced && !is_set_aside
        };
        self.extra.iter().filter(written).map(|(key, data)| (key, data.view()))
    }

    /// Visits `$type`, then the fields as the schema orders them, then the rest.
    #[inline]
    pub fn in_schema_order<E>(
        self,
        mut visit: impl FnMut(&'a str, View<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(tag) = self.tag {
            visit("$type", View::Str(tag))?;
        }
        for index in 0..self.shape.fields.len() {
            if let Some((key, view)) = self.field(index) {
                visit(key, view)?;
            }
        }
        if self.extra.is_empty() {
            return Ok(());
        }
        self.extras().try_for_each(|(key, view)| visit(key, view))
    }

    /// Visits the entries in DAG-CBOR's order.
    #[inline]
    pub fn in_canonical_order(self, mut visit: impl FnMut(&'a str, View<'a>)) {
        let mut tag = self.tag;
        let mut emit = |key: &'a str, view: View<'a>| {
            if key_order(b"$type", key.as_bytes()).is_lt() {
                if let Some(tag) = tag.take() {
                    visit("$type", View::Str(tag));
                }
            }
            visit(key, view);
        };
        let mut extras = (!self.extra.is_empty()).then(|| self.extras().peekable());
        for &index in self.shape.sorted {
            let Some((name, view)) = self.field(index as usize) else { continue };
            let precedes =
                |(key, _): &(&str, _)| key_order(key.as_bytes(), name.as_bytes()).is_lt();
            while let Some((key, view)) = extras.as_mut().and_then(|all| all.next_if(precedes)) {
                emit(key, view);
            }
            emit(name, view);
        }
        for (key, view) in extras.into_iter().flatten() {
            emit(key, view);
        }
        if let Some(tag) = tag {
            visit("$type", View::Str(tag));
        }
    }
}
