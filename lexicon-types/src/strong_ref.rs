//! `com.atproto.repo.strongRef`, which every set of schemas shares.

use std::str::FromStr;

use lexicon_schema::__private::{STRONG_REF, STRONG_REF_SCHEMA, Text};
use lexicon_schema::{Format, FormatError};

use crate::codec::Codec;
use crate::data::Extra;
use crate::describe::Lexicon;
use crate::error::Result;
use crate::format::{AtUri, Cid, Lax};
use crate::tape::{Cursor, Flags, Node};
use crate::wire::Wire;
use crate::wire::fields::Fields;
use crate::wire::outline::{Depth, Opaque};
use crate::wire::scan::scan_object;
use crate::wire::shape::{Field, Shape};
use crate::wire::ty::{Embedded, Kind, Linked, Origin, Type};
use crate::wire::view::View;

/// Points at one exact version of a record.
///
/// Under the `lax` option of `lexicon!`, one with a malformed `uri` or `cid` can be read. That field
/// then has a placeholder which names nothing, and [`lax_uri`](Self::lax_uri) or
/// [`lax_cid`](Self::lax_cid) gives the text. Validation reports it until the field is set.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StrongRef {
    /// Where the record is.
    pub uri: AtUri,
    /// The hash of its contents.
    pub cid: Cid,
    /// Fields that the schema does not declare.
    pub extra: Extra,
}

/// The placeholder for a malformed `uri`. The `.invalid` domain is never anyone's handle.
const NO_URI: &str = "at://malformed.invalid";

/// The placeholder for a malformed `cid`: the CID of no bytes, with no hash.
const NO_CID: &str = "bafkqaaa";

impl StrongRef {
    /// A reference to the record at `uri`, whose CID is `cid`.
    pub fn new(uri: AtUri, cid: Cid) -> Self {
        StrongRef { uri, cid, extra: Extra::new() }
    }

    /// The `uri` as the data had it, even if it is malformed.
    pub fn lax_uri(&self) -> Lax<AtUri> {
        self.malformed_uri()
            .map_or_else(|| self.uri.clone().into(), |text| Lax::Invalid(text.into()))
    }

    /// The `cid` as the data had it, even if it is malformed.
    pub fn lax_cid(&self) -> Lax<Cid> {
        self.malformed_cid()
            .map_or_else(|| self.cid.clone().into(), |text| Lax::Invalid(text.into()))
    }

    /// The text of a malformed `uri`. It is stored in `extra` under `uri`, where the field hides it from
    /// the writers.
    #[inline]
    fn malformed_uri(&self) -> Option<&str> {
        if self.extra.is_empty() || self.uri != NO_URI {
            return None;
        }
        self.extra.get("uri")?.as_str()
    }

    #[inline]
    fn malformed_cid(&self) -> Option<&str> {
        if self.extra.is_empty() || self.cid != NO_CID {
            return None;
        }
        self.extra.get("cid")?.as_str()
    }

    #[cold]
    fn read_lax(fields: &Fields<'_, '_>, flags: Flags) -> Result<Self> {
        let uri = read_field(fields, 0, flags, Flags::LAX_URI)?;
        let cid = read_field(fields, 1, flags, Flags::LAX_CID)?;
        let mut extra = fields.extra()?;
        let uri = match uri {
            Lax::Valid(uri) => uri,
            Lax::Invalid(text) => {
                extra.insert("uri", text);
                AtUri::__unchecked(Text::Static(NO_URI))
            }
        };
        let cid = match cid {
            Lax::Valid(cid) => cid,
            Lax::Invalid(text) => {
                extra.insert("cid", text);
                Cid::__unchecked(Text::Static(NO_CID))
            }
        };
        Ok(StrongRef { uri, cid, extra })
    }
}

/// Reads the field at `index`. Malformed text is an error, unless `flags` include the field's `lax_flag`.
fn read_field<T: FromStr<Err = FormatError>>(
    fields: &Fields<'_, '_>,
    index: usize,
    flags: Flags,
    lax_flag: Flags,
) -> Result<Lax<T>> {
    fields.with(index, |node| {
        let text = node.string()?;
        match text.parse::<T>() {
            Ok(value) => Ok(Lax::Valid(value)),
            Err(_) if flags.has(lax_flag) => Ok(Lax::Invalid(text.into())),
            Err(error) => Err(error.into()),
        }
    })
}

impl Wire for StrongRef {
    const TYPE: Type = Type::of(Kind::Object, Some(STRONG_REF), Origin::Builtin);
    const SHAPE: &'static Shape =
        &Shape::new(None, &[Field::required("uri"), Field::required("cid")], &[1, 0]);
    type Outline<D: Depth> = Opaque;

    #[inline]
    fn read(node: Node<'_>) -> Result<Self> {
        let mut slots = [0; 2];
        let fields = node.fields(Self::SHAPE, &mut slots)?;
        if node.flags.has(Flags::LAX_URI) || node.flags.has(Flags::LAX_CID) {
            return StrongRef::read_lax(&fields, node.flags);
        }
        Ok(StrongRef { uri: fields.get(0)?, cid: fields.get(1)?, extra: fields.extra()? })
    }

    fn __scan<'a>(cursor: &mut impl Cursor<'a>) -> Option<Self> {
        scan_object(cursor, Self::SHAPE, |(uri, cid), extra| StrongRef { uri, cid, extra })
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Struct(Self::SHAPE, self)
    }

    #[inline]
    fn child(&self, index: usize) -> View<'_> {
        let unchecked = |format, text: Option<_>| text.map(|text| View::Unchecked(format, text));
        match index {
            0 => unchecked(Format::AtUri, self.malformed_uri()).unwrap_or_else(|| self.uri.view()),
            1 => unchecked(Format::Cid, self.malformed_cid()).unwrap_or_else(|| self.cid.view()),
            _ => self.extra.view(),
        }
    }
}

impl Lexicon for StrongRef {
    const __ORIGIN: Origin = Origin::Imported(
        &Embedded {
            id: STRONG_REF,
            text: STRONG_REF_SCHEMA,
            linked: &Linked {
                documents: &[],
                fingerprints: &[],
                checksum: 0,
                module: module_path!(),
            },
            reaches: Vec::new,
        },
        "",
    );
}

impl Codec for StrongRef {}
crate::__serde!(StrongRef);
