//! Reading an object with a cursor.

use lexicon_schema::__private::{ReservedKey, Text, utf8};

use super::Wire;
use super::shape::Shape;
use super::tuple::FieldTuple;
use super::validate::Tagging;
use crate::data::{Data, Extra, Object, key_order};
use crate::tape::Cursor;

/// Reads a struct whose fields have the types `R`, and gives them to `build`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scan_object<'a, R: FieldTuple, T>(
    cursor: &mut impl Cursor<'a>,
    shape: &'static Shape,
    build: impl FnOnce(R, Extra) -> T,
) -> Option<T> {
    let mut slots = R::slots();
    let tagging = take_variant(cursor);
    let extra = scan_entries(cursor, shape.tag, tagging, |key, cursor| {
        R::scan(&mut slots, shape.fields, key, cursor)
    })?;
    R::fill_absent(&mut slots, shape.fields)?;
    Some(build(R::take(&mut slots), extra))
}

/// Whether a union has matched the `$type` of the next value. This clears the match from the cursor,
/// so that the values nested in that one are not taken for variants too.
#[inline(always)]
pub(super) fn take_variant<'a>(cursor: &mut impl Cursor<'a>) -> Tagging {
    if cursor.state().variant.take().is_some() { Tagging::ByType } else { Tagging::ByEntry }
}

/// Reads the entries of an object, and returns those that match no field. The object must have a `$type`
/// if it is a variant, as `tagging` says, or a record, whose NSID is `own_tag`.
///
/// `scan_field` is called with each key. If a field has that name, `scan_field` reads the value and
/// returns `Some(true)`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn scan_entries<'a, C: Cursor<'a>>(
    cursor: &mut C,
    own_tag: Option<&str>,
    tagging: Tagging,
    mut scan_field: impl FnMut(&[u8], &mut C) -> Option<bool>,
) -> Option<Extra> {
    // The limits that this struct has inherited are not for the objects inside its fields.
    let inherited = std::mem::take(&mut cursor.state().inherited);
    let needs_tag = tagging == Tagging::ByType || own_tag.is_some();
    let mut has_tag = false;
    let mut others = Vec::new();
    let mut map = cursor.map()?;
    while let Some(key) = cursor.key(&mut map)? {
        if scan_field(key, cursor)? {
            continue;
        }
        if !(needs_tag && key == b"$type") {
            scan_unknown_field(cursor, key, &mut others)?;
            continue;
        }
        let tag = cursor.name()?;
        if has_tag || own_tag.is_some_and(|own| own.as_bytes() != tag) {
            return None;
        }
        has_tag = true;
    }
    if needs_tag && !has_tag {
        return None;
    }
    // The next item of an array inherits the same limits.
    cursor.state().inherited = inherited;
    if others.is_empty() { Some(Extra::new()) } else { sorted(others) }
}

/// Reads an entry that the struct has no field for.
#[inline(never)]
fn scan_unknown_field<'a>(
    cursor: &mut impl Cursor<'a>,
    key: &[u8],
    others: &mut Vec<(Text, Data)>,
) -> Option<()> {
    // Most structs that have such entries have only one, a `$type`.
    if others.is_empty() {
        others.reserve_exact(1);
    }
    scan_entry(cursor, key, others)?;
    if ends_with_blob_tag(key, others) { None } else { Some(()) }
}

/// An object with no schema, or a blob.
pub(super) enum ScannedMap {
    Object(Object),
    /// The entries of a map whose `$type` is `blob`.
    Blob(Object),
}

/// Reads a map that has no schema.
pub(super) fn scan_map<'a>(cursor: &mut impl Cursor<'a>) -> Option<ScannedMap> {
    let mut entries = Vec::new();
    let mut is_blob = false;
    let mut map = cursor.map()?;
    while let Some(key) = cursor.key(&mut map)? {
        scan_entry(cursor, key, &mut entries)?;
        is_blob |= ends_with_blob_tag(key, &entries);
    }
    let object = sorted(entries)?;
    Some(if is_blob { ScannedMap::Blob(object) } else { ScannedMap::Object(object) })
}

/// Reads the value under `key` with no schema, and adds the entry to `entries`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scan_entry<'a>(
    cursor: &mut impl Cursor<'a>,
    key: &[u8],
    entries: &mut Vec<(Text, Data)>,
) -> Option<()> {
    cursor.state().spend(size_of::<(Text, Data)>())?;
    let data = match ReservedKey::of(key) {
        Some(ReservedKey::Link | ReservedKey::Bytes) => return None,
        Some(ReservedKey::Type) => {
            Data::String(cursor.text().filter(|tag| !tag.is_empty())?.into())
        }
        None => Data::__scan(cursor)?,
    };
    entries.push((Text::new(utf8(key)?), data));
    Some(())
}

/// Whether the last of `entries`, which has this `key`, is `"$type": "blob"`.
#[inline]
fn ends_with_blob_tag(key: &[u8], entries: &[(Text, Data)]) -> bool {
    key == b"$type" && entries.last().is_some_and(|(_, tag)| tag.as_str() == Some("blob"))
}

/// Puts entries in an object's order, or gives up if a key comes twice.
fn sorted(mut entries: Vec<(Text, Data)>) -> Option<Object> {
    entries.sort_unstable_by(|a, b| key_order(a.0.as_bytes(), b.0.as_bytes()));
    let has_repeat = entries.windows(2).any(|pair| pair[0].0 == pair[1].0);
    if has_repeat { None } else { Some(Object::from_sorted(entries)) }
}
