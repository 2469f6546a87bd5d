//! Matching an object's entries to its schema's fields.
//!
//! Each field has a *slot*, which receives the index of the field's value on the tape. Index 0 is the
//! root, which is never a field's value, so a slot that is still 0 means that the field is absent.

use lexicon_schema::__private::{ReservedKey, Text};

use super::{DataType, Flags, Node, Syntax, Token};
use crate::data::{Data, Object, key_order};
use crate::error::model::{bad_tag, duplicate, missing, reserved_key};
use crate::error::{Error, Quoted, Result};

/// What matching needs to know of an object's schema. A struct's `Shape` and a catalog's table provide it.
pub(crate) trait Keys {
    /// The `$type` that the object always carries.
    fn tag(&self) -> Option<&str>;

    /// The index of the field called `key`.
    fn position(&self, key: &str) -> Option<usize>;

    fn is_required(&self, position: usize) -> bool;
}

impl<'t> Node<'t> {
    /// Fills the `slots` and checks `$type`. Returns the number of entries that match no field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn match_keys(self, keys: &impl Keys, slots: &mut [usize]) -> Result<usize> {
        if !matches!(self.token(), Token::Map { .. }) {
            return Err(self.mismatch("an object"));
        }
        self.tape.descend()?;
        let mut unknown = 0;
        let mut tag = None;
        for (key, value) in self.entries() {
            if key.as_bytes().first() == Some(&b'$') {
                self.check_reserved(keys.tag(), key, value)?;
                if key == "$type" {
                    if tag.replace(self.at(value).type_tag()?).is_some() {
                        return Err(duplicate(key));
                    }
                    // A record has no field called `$type`.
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
        self.check_tag(keys.tag(), tag)?;
        Ok(unknown)
    }

    /// Refuses an entry that makes its map something other than an object.
    #[inline(always)]
    fn check_reserved(&self, own: Option<&str>, key: &str, value: usize) -> Result<()> {
        match DataType::marked_by(key, &self.tape.tokens[value]) {
            None => Ok(()),
            Some(DataType::Blob) if own == Some("blob") => Ok(()),
            Some(DataType::Bytes | DataType::Link) if self.tape.syntax != Syntax::Json => {
                Err(reserved_key(key))
            }
            Some(_) => Err(self.mismatch("an object")),
        }
    }

    /// Checks that a record's `$type` is its `own`, unless a union has already matched the `$type`.
    #[inline(always)]
    fn check_tag(&self, own: Option<&str>, found: Option<&str>) -> Result<()> {
        match own {
            Some(own) if !self.flags.has(Flags::TAGGED) && found != Some(own) => Err(match found {
                Some(found) => bad_tag(Quoted(own), Quoted(found)),
                None => bad_tag(Quoted(own), "none"),
            }),
            _ => Ok(()),
        }
    }

    /// Tries again tolerantly, after [`match_keys`](Self::match_keys) has failed with `error`.
    ///
    /// An entry whose key is repeated or reserved gets no slot, so it ends up in `extra` as a fault. That
    /// is an error if its field is required. Returns an upper bound on the entries that have no slot.
    #[cold]
    pub(crate) fn match_faulty_keys(
        self,
        keys: &dyn Keys,
        slots: &mut [usize],
        error: Error,
    ) -> Result<usize> {
        const FAULTY: usize = usize::MAX;
        let is_object = match (self.token(), self.data_type()) {
            (Token::Map { len, .. }, DataType::Link | DataType::Bytes) => *len > 1,
            (_, sort) => sort == DataType::Object,
        };
        if !(is_object && self.can_set_aside()) {
            return Err(error);
        }
        slots.fill(0);
        let mut tag = None;
        let mut count = 0;
        for (key, value) in self.entries() {
            count += 1;
            let is_own_tag = self.is_own_tag(keys, key);
            if is_own_tag && tag.replace(self.at(value).type_tag()?).is_some() {
                return Err(duplicate(key));
            }
            let Some(index) = keys.position(key) else { continue };
            let fault = self.reserved_fault(key, value);
            match fault.or_else(|| (slots[index] != 0).then(|| duplicate(key))) {
                Some(error) if keys.is_required(index) => return Err(error),
                Some(_) => slots[index] = FAULTY,
                None => slots[index] = value,
            }
        }
        for slot in slots {
            if *slot == FAULTY {
                *slot = 0;
            }
        }
        self.check_tag(keys.tag(), tag)?;
        Ok(count)
    }

    /// The error for an entry that misuses one of the data model's reserved keys.
    fn reserved_fault(&self, key: &str, value: usize) -> Option<Error> {
        match ReservedKey::of(key)? {
            ReservedKey::Link | ReservedKey::Bytes => Some(reserved_key(key).in_field(key)),
            ReservedKey::Type => match self.at(value).type_tag() {
                Ok("blob") => Some(crate::error::model::blob_tag().in_field(key)),
                other => other.err(),
            },
        }
    }

    /// The value in a field's `slot`, or `None` if the field is optional and absent, or nullable and `null`.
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
        let is_null = nullable && matches!(self.tape.tokens[slot], Token::Null);
        // A variant's `$type` belongs to the union, so an optional field of that name stays empty.
        let is_unions_tag = !required && name == "$type" && self.flags.has(Flags::TAGGED);
        Ok((!is_null && !is_unions_tag).then(|| self.at(slot)))
    }

    /// Whether `key` is the `$type` of a record or a variant. The Rust type implies that, so it is not stored.
    #[inline]
    fn is_own_tag(&self, keys: &(impl Keys + ?Sized), key: &str) -> bool {
        key == "$type" && (self.flags.has(Flags::TAGGED) || keys.tag().is_some())
    }

    /// Builds the object's `extra`: the entries that have no slot, and the faults that were set aside.
    ///
    /// There are at most `count` such entries, and `read` reads the value of each.
    pub(crate) fn other_entries(
        self,
        keys: &dyn Keys,
        slots: &[usize],
        count: usize,
        read: fn(Node<'_>) -> Result<Data>,
    ) -> Result<Object> {
        let mut entries: Vec<(Text, Data)> = self.list(count)?;
        let has_slot = |key: &str| keys.position(key).is_some_and(|index| slots[index] != 0);
        let mut unread = Vec::with_capacity(count);
        unread.extend(
            self.entries().filter(|(key, _)| !has_slot(key) && !self.is_own_tag(keys, key)),
        );
        // Sorting first finds the repeated keys before their values are read.
        unread.sort_unstable_by(|a, b| key_order(a.0.as_bytes(), b.0.as_bytes()));

        let mut first_error: Option<(Precedence, Error)> = None;
        for same_key in unread.chunk_by(|a, b| a.0 == b.0) {
            let (key, value) = same_key[0];
            let key_error = if same_key.len() > 1 {
                Some(duplicate(key))
            } else if key.starts_with('$') && self.flags.has(Flags::TOLERANT) {
                self.reserved_fault(key, value)
            } else {
                None
            };
            let precedence =
                if key_error.is_some() { Precedence::BadKey } else { Precedence::BadValue(value) };
            if first_error.as_ref().is_some_and(|(earlier, _)| *earlier <= precedence) {
                continue;
            }
            let data = match key_error {
                None => read(self.at(value)).map_err(|error| error.in_field(key)),
                Some(error) => {
                    let values = same_key.iter().map(|&(_, value)| value).collect();
                    let is_declared = keys.position(key).is_some();
                    self.keep_entry(values, is_declared, error)
                }
            };
            match data {
                Ok(data) => entries.push((Text::new(key), data)),
                Err(error) if self.tape.is_exhausted.get() => return Err(error),
                Err(error) => first_error = Some((precedence, error)),
            }
        }
        if let Some((_, error)) = first_error {
            return Err(error);
        }
        let mut object = Object::from_sorted(entries);
        self.collect_aside(&mut object);
        Ok(object)
    }
}

/// Decides which of an object's errors is reported: the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    /// An error in the value at this index, so that the input's order decides among values.
    BadValue(usize),
    BadKey,
}
