//! An object's entries, matched to its schema's fields.

use lexicon_schema::__private::Text;

use super::node::{Node, Sort, bad_tag, reserved_key};
use super::tape::{Syntax, Token};
use crate::error::{Error, ErrorKind, Quoted, Result};
use crate::validate::{Limit, refuse_unknown};
use crate::wire::Wire;
use crate::wire::shape::Shape;
use crate::{Data, Mode, Object};

/// What [`Node::match_keys`] needs to know of an object's schema. A generated struct has it in a
/// [`Shape`], and a catalog in its own tables.
pub(crate) trait Keys {
    /// The `$type` that the object always carries.
    fn tag(&self) -> Option<&str>;
    fn position(&self, key: &str) -> Option<usize>;
}

impl Keys for Shape {
    #[inline]
    fn tag(&self) -> Option<&str> {
        self.tag
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn position(&self, key: &str) -> Option<usize> {
        Shape::position(self, key)
    }
}

impl<'t> Node<'t> {
    /// Reads an object. `slots` has a zero for each field of `shape`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fields<'s>(
        self,
        shape: &'static Shape,
        slots: &'s mut [usize],
    ) -> Result<Fields<'t, 's>> {
        let unknown = self.match_keys(shape, slots)?;
        Ok(Fields { node: self, shape, slots, unknown })
    }

    /// Puts the offset of each declared field's value in its slot, checks `$type`, and counts the
    /// entries that are left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn match_keys(self, keys: &impl Keys, slots: &mut [usize]) -> Result<usize> {
        if !matches!(self.token(), Token::Map { .. }) {
            return Err(self.mismatch("an object"));
        }
        let (mut unknown, mut tag) = (0, None);
        for (key, value) in self.entries() {
            if key.as_bytes().first() == Some(&b'$') {
                match Sort::marked_by(key, &self.tokens[value]) {
                    Some(Sort::Blob) if keys.tag() == Some("blob") => {}
                    Some(Sort::Bytes | Sort::Link) if self.syntax != Syntax::Json => {
                        return Err(reserved_key(key));
                    }
                    Some(_) => return Err(self.mismatch("an object")),
                    None => {}
                }
                if key == "$type" {
                    if tag.replace(self.at(value).type_tag()?).is_some() {
                        return Err(duplicate(key));
                    }
                    // A record has no field of that name.
                    if keys.tag().is_some() {
                        continue;
                    }
                }
            }
            match keys.position(key) {
                Some(index) if slots[index] != 0 => return Err(duplicate(key)),
                Some(index) => slots[index] = value,
                None => unknown += usize::from(!self.is_own_tag(keys, key)),
            }
        }
        match keys.tag() {
            Some(own) if !self.tagged && tag != Some(own) => Err(match tag {
                Some(tag) => bad_tag(Quoted(own), Quoted(tag)),
                None => bad_tag(Quoted(own), "none"),
            }),
            _ => Ok(unknown),
        }
    }

    /// The value in a field's `slot`, or `None` if it is rightly absent, or nullable and `null`.
    #[inline(always)]
    pub(crate) fn field_value(
        &self,
        slot: usize,
        name: &str,
        required: bool,
        nullable: bool,
    ) -> Result<Option<Node<'t>>> {
        if slot == 0 {
            return if required { Err(missing(name)) } else { Ok(None) };
        }
        let is_null = nullable && matches!(self.tokens[slot], Token::Null);
        // A union's `$type` is not the object's own, so it is not kept twice.
        let is_borrowed_tag = self.tagged && !required && name == "$type";
        Ok((!is_null && !is_borrowed_tag).then(|| self.at(slot)))
    }

    /// Whether `key` is a `$type` that will be written again without being kept.
    #[inline]
    fn is_own_tag(&self, keys: &impl Keys, key: &str) -> bool {
        key == "$type" && (self.tagged || keys.tag().is_some())
    }

    /// The `count` entries that [`match_keys`](Self::match_keys) left.
    pub(crate) fn unknown_entries(self, keys: &impl Keys, count: usize) -> Result<Object> {
        let mut entries = Vec::with_capacity(count);
        for (key, value) in self.entries() {
            if keys.position(key).is_none() && !self.is_own_tag(keys, key) {
                let data = Data::read(self.at(value)).map_err(|error| error.in_field(key))?;
                entries.push((Text::new(key), data));
            }
        }
        Object::from_entries(entries).map_err(|key| duplicate(key.as_str()))
    }
}

#[cold]
fn duplicate(key: &str) -> Error {
    Error::new(ErrorKind::DuplicateKey, "this key comes twice").in_field(key)
}

#[cold]
pub(crate) fn missing(name: &str) -> Error {
    Error::new(ErrorKind::Missing, "expected a value, but this required field is missing")
        .in_field(name)
}

/// An object in decoded input, whose fields can be read in any order.
pub struct Fields<'t, 's> {
    node: Node<'t>,
    shape: &'static Shape,
    slots: &'s [usize],
    unknown: usize,
}

impl<'t> Fields<'t, '_> {
    #[inline(always)]
    fn value(&self, index: usize) -> Result<Option<Node<'t>>> {
        let field = &self.shape.fields[index];
        self.node.field_value(self.slots[index], field.name, field.required, field.nullable)
    }

    /// Reads a field.
    #[inline(always)]
    pub fn get<T: Wire>(&self, index: usize) -> Result<T> {
        let field = &self.shape.fields[index];
        match self.value(index)? {
            Some(node) => T::read(node).map_err(|error| error.in_field(field.name)),
            None => T::empty(self.has(index) && field.nullable).ok_or_else(|| missing(field.name)),
        }
    }

    /// Whether the field's key is there.
    pub fn has(&self, index: usize) -> bool {
        self.slots[index] != 0
    }

    /// Reads a required field of a type that is not [`Wire`].
    pub(crate) fn with<T>(&self, index: usize, read: fn(Node<'t>) -> Result<T>) -> Result<T> {
        let name = self.shape.fields[index].name;
        read(self.value(index)?.ok_or_else(|| missing(name))?).map_err(|error| error.in_field(name))
    }

    /// Checks the formats and enums that a field's Rust type does not hold it to. They are part of
    /// its shape, so even lenient reading checks them.
    pub fn check_shape(&self, index: usize) -> Result<()> {
        let field = &self.shape.fields[index];
        let checked =
            self.value(index).ok().flatten().map_or(Ok(()), |node| node.check_shape(field.limits));
        checked.map_err(|error| error.in_field(field.name))
    }

    /// The entries that the schema does not declare.
    #[inline]
    pub fn extra(&self) -> Result<Object> {
        match self.unknown {
            0 => Ok(Object::new()),
            count => self.node.unknown_entries(self.shape, count),
        }
    }

    /// Checks those entries, for a struct that does not keep them.
    pub fn discard_extra(&self) -> Result<()> {
        let extra = self.extra()?;
        if self.node.mode == Mode::Strict { refuse_unknown(&extra) } else { Ok(()) }
    }
}

impl Node<'_> {
    /// As [`Fields::check_shape`], for any value. One of the wrong type is left to its reader.
    pub fn check_shape(&self, limits: &[Limit]) -> Result<()> {
        for limit in limits {
            match (limit, self.token()) {
                (Limit::Items(limits), _) => {
                    for (index, item) in self.items().into_iter().flatten().enumerate() {
                        item.check_shape(limits).map_err(|error| error.in_item(index))?;
                    }
                }
                (Limit::Format(format), token) => {
                    token.text().map_or(Ok(()), |t| format.check(t))?
                }
                (Limit::Strings(values), _) => self.name(values, false).map(drop)?,
                (Limit::Integers(values), _) => self.number(values).map(drop)?,
                _ => {}
            }
        }
        Ok(())
    }
}
