//! [`Wire`] for the types of the data model.

use lexicon_schema::__private::Text;

use super::Wire;
use super::impls::leaf;
use super::outline::{Depth, Opaque};
use super::scan::{ScannedMap, scan_map, scan_object};
use super::shape::{Field, Shape};
use super::ty::{Kind, Type};
use super::view::View;
use crate::data::{Blob, BlobForm, Bytes, CidLink, Data, Object};
use crate::error::{Error, ErrorKind, Result};
use crate::tape::{Cursor, DataType, Flags, Node};

impl Wire for Bytes {
    const TYPE: Type = Type::new(Kind::Bytes);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        Ok(Bytes(node.bytes()?.into_owned()))
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        cursor.bytes().map(Bytes)
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Bytes(self)
    }
}

impl Wire for CidLink {
    const TYPE: Type = Type::new(Kind::CidLink);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        node.link()
    }

    #[inline]
    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        cursor.link()
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Link(self)
    }
}

impl Data {
    /// Reads a part of a value that has no schema, and keeps a fault where it stands if the mode is tolerant.
    pub(crate) fn read_in_place(node: Node<'_>) -> Result<Data> {
        Data::read(node).or_else(|error| node.keep_in_place(error))
    }

    fn read_items(node: Node<'_>) -> Result<Vec<Data>> {
        let items = node.items()?;
        let mut values = node.list(items.len())?;
        for (index, item) in items.enumerate() {
            values.push(Data::read_in_place(item).map_err(|error| error.in_item(index))?);
        }
        Ok(values)
    }
}

impl Wire for Data {
    const TYPE: Type = Type::new(Kind::Any);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        match node.data_type() {
            DataType::Null => Ok(Data::Null),
            DataType::Boolean => node.boolean().map(Data::Boolean),
            DataType::Number => node.integer().map(Data::Integer),
            DataType::String | DataType::Fault => node.string().map(Data::from),
            DataType::Bytes => Bytes::read(node).map(Data::Bytes),
            DataType::Link => CidLink::read(node).map(Data::CidLink),
            DataType::Blob => Box::read(node).map(Data::Blob),
            DataType::Array => Data::read_items(node).map(Data::Array),
            DataType::Object => Object::read(node).map(Data::Object),
        }
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        match cursor.peek()? {
            DataType::Null => cursor.null().then_some(Data::Null),
            DataType::Boolean => cursor.boolean().map(Data::Boolean),
            DataType::Number => cursor.integer().map(Data::Integer),
            DataType::String => String::__scan(cursor).map(Data::String),
            DataType::Bytes => Bytes::__scan(cursor).map(Data::Bytes),
            DataType::Link => cursor.link().map(Data::CidLink),
            DataType::Array => Vec::__scan(cursor).map(Data::Array),
            DataType::Object | DataType::Blob | DataType::Fault => match scan_map(cursor)? {
                ScannedMap::Object(object) => Some(Data::Object(object)),
                ScannedMap::Blob(entries) => Blob::from_entries(entries).map(Data::Blob),
            },
        }
    }

    fn view(&self) -> View<'_> {
        match self {
            Data::Null => View::Null,
            Data::Boolean(value) => value.view(),
            Data::Integer(value) => value.view(),
            Data::String(value) => value.view(),
            Data::Bytes(value) => value.view(),
            Data::CidLink(value) => value.view(),
            Data::Blob(value) => value.view(),
            Data::Array(value) => value.view(),
            Data::Object(value) => value.view(),
            Data::Malformed(value) => View::Malformed(value),
        }
    }
}

impl Wire for Object {
    const TYPE: Type = Type::new(Kind::Unknown);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        node.without(Flags::TAGGED).fields(Shape::EMPTY, &mut [])?.extra()
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        match scan_map(cursor)? {
            ScannedMap::Object(object) => Some(object),
            ScannedMap::Blob(_) => None,
        }
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Object(self)
    }
}

/// Reads a known variant that has failed with `error` as an unknown one, if the mode is tolerant.
#[cold]
pub(super) fn as_unknown_variant(node: Node<'_>, error: Error) -> Result<Object> {
    node.mark_as_unknown_variant(error)?;
    // The value of the first pass is thrown away, so a placeholder will do there.
    if node.is_second_pass() { Object::read(node) } else { Ok(Object::new()) }
}

/// The unknown variant for an item of an open union that names no variant, as `error` says.
///
/// The item stays in its list, so that its fault goes wherever a program moves the list.
#[cold]
pub(super) fn faulty_item(node: Node<'_>, error: Error) -> Result<Object> {
    if !node.is_tolerant_item() {
        return Err(error);
    }
    if node.data_type() != DataType::Object {
        return node.keep_as_object(error);
    }
    let mut object = Object::read(node)?;
    if object.get("$type").and_then(Data::as_malformed).is_none() {
        object.insert("$type", node.keep_tag_error(error)?);
    }
    Ok(object)
}

const CURRENT: &Shape = &Shape::new(
    Some("blob"),
    &[Field::required("ref"), Field::required("mimeType"), Field::required("size")],
    &[0, 2, 1],
);

const LEGACY: &Shape =
    &Shape::new(None, &[Field::required("cid"), Field::required("mimeType")], &[0, 1]);

struct MimeType(Text);

leaf!(
    MimeType,
    String::TYPE,
    |node| node.string().map(Text::new).map(MimeType),
    |value| View::Str(value.0.as_str()),
    |cursor| Some(MimeType(Text::new(&cursor.text()?)))
);

impl Blob {
    /// The blob that has these entries, among which is `"$type": "blob"`.
    #[inline(never)]
    fn from_entries(mut entries: Object) -> Option<Box<Blob>> {
        let Data::String(mime_type) = entries.remove("mimeType")? else { return None };
        entries.remove("$type");
        let size = entries.remove("size")?.as_i64()?;
        let Data::CidLink(link) = entries.remove("ref")? else { return None };
        // An `Object` that has been emptied still has its allocation.
        let extra = if entries.is_empty() { Object::new() } else { entries };
        let form = BlobForm::Current { link, size };
        Some(Box::new(Blob { form, mime_type: Text::new(&mime_type), extra }))
    }

    pub(super) fn shape(&self) -> &'static Shape {
        if self.is_legacy() { LEGACY } else { CURRENT }
    }
}

impl Wire for Blob {
    const TYPE: Type = Type::new(Kind::Blob);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        let mut slots = [0; 3];
        let (form, fields) = match node.data_type() {
            DataType::Blob => {
                let fields = node.fields(CURRENT, &mut slots)?;
                (BlobForm::Current { link: fields.get(0)?, size: fields.get(2)? }, fields)
            }
            DataType::Object if node.get("cid").is_some() => {
                let fields = node.fields(LEGACY, &mut slots[..2])?;
                (BlobForm::Legacy { cid: fields.get(0)? }, fields)
            }
            DataType::Object => {
                let found = "an object without `\"$type\": \"blob\"`";
                return Err(Error::expected(ErrorKind::Type, "a blob", found));
            }
            _ => return Err(node.mismatch("a blob")),
        };
        Ok(Blob { form, mime_type: fields.get::<MimeType>(1)?.0, extra: fields.extra()? })
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        scan_object(cursor, CURRENT, |(link, MimeType(mime_type), size), extra| Blob {
            form: BlobForm::Current { link, size },
            mime_type,
            extra,
        })
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Blob(self)
    }

    fn child(&self, index: usize) -> View<'_> {
        match (&self.form, index) {
            (BlobForm::Current { link, .. }, 0) => link.view(),
            (BlobForm::Legacy { cid }, 0) => cid.view(),
            (_, 1) => View::Str(self.mime_type()),
            (BlobForm::Current { size, .. }, 2) => size.view(),
            _ => self.extra.view(),
        }
    }
}
