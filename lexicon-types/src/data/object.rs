//! A map of data, in DAG-CBOR's order.

use std::cmp::Ordering;
use std::fmt;

use lexicon_schema::__private::Text;

use super::{Data, Malformed};

/// An object with no schema: a map from strings to [`Data`].
///
/// Keys are kept in DAG-CBOR's order, shortest first. Look-up is a binary search; `insert` and
/// `remove` move the later entries, so build a large object with `collect` or `extend`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object(Vec<(Text, Data)>);

/// The fields of a struct that its schema does not declare.
///
/// An entry with the name of a declared field is written only if that field is absent, and must then
/// be valid as the field.
pub type Extra = Object;

/// The order of keys in canonical DAG-CBOR.
#[inline]
pub(crate) fn key_order(a: &[u8], b: &[u8]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}

impl Object {
    pub(crate) const EMPTY: &Object = &Object::new();

    /// The key of a [`whole_fault`](Self::whole_fault): the JSON Pointer to the value itself.
    pub(crate) const WHOLE_VALUE: &str = "";

    /// An empty object. It does not allocate.
    pub const fn new() -> Self {
        Object(Vec::new())
    }

    /// Takes entries that are in order, with no key twice.
    pub(crate) fn from_sorted(entries: Vec<(Text, Data)>) -> Self {
        Object(entries)
    }

    /// The entries whose values are faults.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (&str, &Malformed)> {
        self.0
            .iter()
            .filter_map(|(key, data)| data.as_malformed().map(|fault| (key.as_str(), fault)))
    }

    /// The fault that this object stands in for, if the input had something else in its place.
    pub(crate) fn whole_fault(&self) -> Option<&Malformed> {
        // The empty key sorts first.
        let fault = self.0.first()?.1.as_malformed()?;
        fault.original_path()?.is_empty().then_some(fault)
    }

    /// The index of `key`, or the index at which to insert it, as `binary_search` gives them.
    fn find(&self, key: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|(other, _)| key_order(other.as_bytes(), key.as_bytes()))
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value under `key`.
    pub fn get(&self, key: &str) -> Option<&Data> {
        self.find(key).ok().map(|i| &self.0[i].1)
    }

    /// The value under `key`, to change it.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Data> {
        self.find(key).ok().map(|i| &mut self.0[i].1)
    }

    /// Whether `key` is present.
    pub fn contains_key(&self, key: &str) -> bool {
        self.find(key).is_ok()
    }

    /// The object's `$type`.
    pub(crate) fn own_tag(&self) -> Option<&str> {
        self.get("$type")?.as_str()
    }

    /// Sets `key`, and gives its previous value.
    pub fn insert(&mut self, key: impl AsRef<str>, value: impl Into<Data>) -> Option<Data> {
        match self.find(key.as_ref()) {
            Ok(i) => Some(std::mem::replace(&mut self.0[i].1, value.into())),
            Err(i) => {
                self.0.insert(i, (Text::new(key.as_ref()), value.into()));
                None
            }
        }
    }

    /// Takes `key` out, and gives its value.
    pub fn remove(&mut self, key: &str) -> Option<Data> {
        self.find(key).ok().map(|i| self.0.remove(i).1)
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Data)> + ExactSizeIterator {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// Of two values for one key, the later is kept.
impl<K: AsRef<str>, V: Into<Data>> Extend<(K, V)> for Object {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        self.0.extend(entries.into_iter().map(|(k, v)| (Text::new(k.as_ref()), v.into())));
        // After a reversal and a stable sort, the latest value for each key is first, and `dedup_by` keeps it.
        self.0.reverse();
        self.0.sort_by(|a, b| key_order(a.0.as_bytes(), b.0.as_bytes()));
        self.0.dedup_by(|earlier, later| earlier.0 == later.0);
    }
}

impl<K: AsRef<str>, V: Into<Data>> FromIterator<(K, V)> for Object {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut object = Object::new();
        object.extend(entries);
        object
    }
}

impl IntoIterator for Object {
    type Item = (String, Data);
    type IntoIter = std::vec::IntoIter<(String, Data)>;

    fn into_iter(self) -> Self::IntoIter {
        let entries = self.0.into_iter().map(|(key, value)| (key.as_str().to_owned(), value));
        entries.collect::<Vec<_>>().into_iter()
    }
}

impl<'a> IntoIterator for &'a Object {
    type Item = (&'a str, &'a Data);
    type IntoIter = std::vec::IntoIter<(&'a str, &'a Data)>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter().collect::<Vec<_>>().into_iter()
    }
}
