//! An object's entries, matched to its schema's fields.

use lexicon_schema::__private::Text;

use super::{DataType, Flags, Node, Syntax, Token};
use crate::data::{Data, Object, key_order};
use crate::error::model::{bad_tag, duplicate, missing, reserved_key};
use crate::error::{Error, Quoted, Result};

/// What matching needs to know of an object's schema. A generated struct has it in its shape, and a
/// catalog in its own tables.
pub(crate) trait Keys {
    /// The `$type` that the object always carries.
    fn tag(&self) -> Option<&str>;
    fn position(&self, key: &str) -> Option<usize>;
    fn is_required(&self, position: usize) -> bool;
}

impl<'t> Node<'t> {
    /// Puts the index of each declared field's value in its slot, checks `$type`, and counts the
    /// entries that are left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn match_keys(self, keys: &impl Keys, slots: &mut [usize]) -> Result<usize> {
        if !matches!(self.token(), Token::Map { .. }) {
            return Err(self.mismatch("an object"));
        }
        self.tape.descend()?;
        let (mut unknown, mut tag) = (0, None);
        for (key, value) in self.entries() {
            if key.as_bytes().first() == Some(&b'$') {
                self.check_reserved(keys.tag(), key, value)?;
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
        self.check_tag(keys.tag(), tag).map(|()| unknown)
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

    /// As [`match_keys`](Self::match_keys), which has failed with `error`. An entry that is repeated
    /// or reserved is left for `extra` to hold, unless the object cannot do without it.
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
        let (mut tag, mut count) = (None, 0);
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
        slots.iter_mut().filter(|slot| **slot == FAULTY).for_each(|slot| *slot = 0);
        self.check_tag(keys.tag(), tag).map(|()| count)
    }

    /// What is wrong with an entry of an object whose key the data model has a use for.
    fn reserved_fault(&self, key: &str, value: usize) -> Option<Error> {
        match key {
            "$link" | "$bytes" => Some(reserved_key(key).in_field(key)),
            "$type" => match self.at(value).type_tag() {
                Ok("blob") => Some(crate::error::model::blob_tag().in_field(key)),
                other => other.err(),
            },
            _ => None,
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
        let is_null = nullable && matches!(self.tape.tokens[slot], Token::Null);
        // A union's `$type` is not the object's own, so it is not kept twice.
        let is_borrowed_tag = !required && name == "$type" && self.flags.has(Flags::TAGGED);
        Ok((!is_null && !is_borrowed_tag).then(|| self.at(slot)))
    }

    /// Whether `key` is a `$type` that will be written again without being kept.
    #[inline]
    fn is_own_tag(&self, keys: &(impl Keys + ?Sized), key: &str) -> bool {
        key == "$type" && (self.flags.has(Flags::TAGGED) || keys.tag().is_some())
    }

    /// The entries that matching left out of the `slots`, of which there are at most `count`, and
    /// the faults that were set aside for this object. `read` makes an entry's data.
    pub(crate) fn other_entries(
        self,
        keys: &dyn Keys,
        slots: &[usize],
        count: usize,
        read: fn(Node<'_>) -> Result<Data>,
    ) -> Result<Object> {
        // Each value is at first its index. Keys that come twice are then known before any value
        // is read, so that none is read in vain.
        let mut entries: Vec<(Text, Data)> = self.list(count)?;
        let is_left = |key: &str| {
            keys.position(key).is_none_or(|index| slots[index] == 0) && !self.is_own_tag(keys, key)
        };
        let left = self.entries().filter(|(key, _)| is_left(key));
        entries.extend(left.map(|(key, value)| (Text::new(key), Data::Integer(value as i64))));
        entries.sort_unstable_by(|a, b| key_order(a.0.as_bytes(), b.0.as_bytes()));

        let index = |data: &Data| data.as_i64().unwrap_or_default() as usize;
        // A value's error comes before a repeated key's, and otherwise the input's order decides.
        let (mut has_repeats, mut first) = (false, None::<(usize, Error)>);
        for run in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            let (key, value) = (run[0].0.as_str(), index(&run[0].1));
            let is_reserved = key.starts_with('$') && self.flags.has(Flags::TOLERANT);
            let fault = match run.len() {
                1 if is_reserved => self.reserved_fault(key, value),
                1 => None,
                _ => Some(duplicate(key)),
            };
            let rank = if fault.is_some() { usize::MAX } else { value };
            if first.as_ref().is_some_and(|(earlier, _)| *earlier <= rank) {
                continue;
            }
            let data = match fault {
                None => read(self.at(value)).map_err(|error| error.in_field(key)),
                Some(error) => {
                    has_repeats |= run.len() > 1;
                    let values = run.iter().map(|(_, data)| index(data)).collect();
                    self.keep_entry(values, keys.position(key).is_some(), error)
                }
            };
            match data {
                Ok(data) => run[0].1 = data,
                Err(error) if self.tape.is_exhausted.get() => return Err(error),
                Err(error) => first = Some((rank, error)),
            }
        }
        if let Some((_, error)) = first {
            return Err(error);
        }
        if has_repeats {
            entries.dedup_by(|later, first| later.0 == first.0);
        }
        let mut object = Object::from_sorted(entries);
        self.collect_aside(&mut object);
        Ok(object)
    }
}
