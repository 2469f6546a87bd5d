//! References to files, in the current form and the legacy one.

use std::fmt;

use lexicon_schema::__private::Text;

use crate::codec::node::{Node, Sort};
use crate::describe::outline::{Depth, Opaque};
use crate::describe::ty::{Kind, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Wire;
use crate::wire::shape::{Field, Shape};
use crate::wire::view::View;
use crate::{Cid, CidLink, Extra};

/// A value of type `blob`: a file's CID, MIME type and size.
///
/// Old records hold a legacy form, with no `$type` or size. It is read, and written back as it
/// was, but cannot be made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Blob {
    form: Form,
    mime_type: Text,
    extra: Extra,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Form {
    /// The size is kept as it was read. Validation wants it positive.
    Current {
        link: CidLink,
        size: i64,
    },
    Legacy {
        cid: Cid,
    },
}

const fn required(name: &'static str) -> Field {
    Field::new(name, true, false, &[])
}

const CURRENT: &Shape = &Shape::new(
    Some("blob"),
    &[required("ref"), required("mimeType"), required("size")],
    &[0, 2, 1],
);

const LEGACY: &Shape = &Shape::new(None, &[required("cid"), required("mimeType")], &[0, 1]);

impl Blob {
    /// A reference to the file with this CID, MIME type and size in bytes.
    pub fn new(link: CidLink, mime_type: impl AsRef<str>, size: u64) -> Self {
        let form = Form::Current { link, size: size.try_into().unwrap_or(i64::MAX) };
        Blob { form, mime_type: Text::new(mime_type.as_ref()), extra: Extra::new() }
    }

    /// The file's CID.
    pub fn cid(&self) -> Cid {
        match &self.form {
            Form::Current { link, .. } => link.clone().into(),
            Form::Legacy { cid } => cid.clone(),
        }
    }

    /// The link to the file, as [`new`](Self::new) takes it. A legacy blob has none.
    pub fn link(&self) -> Option<&CidLink> {
        if let Form::Current { link, .. } = &self.form { Some(link) } else { None }
    }

    /// The file's MIME type.
    pub fn mime_type(&self) -> &str {
        self.mime_type.as_str()
    }

    /// The file's size in bytes. A legacy blob has none.
    pub fn size(&self) -> Option<u64> {
        self.stated_size()?.try_into().ok()
    }

    /// Whether this is in the legacy form.
    pub fn is_legacy(&self) -> bool {
        matches!(self.form, Form::Legacy { .. })
    }

    pub(crate) fn stated_size(&self) -> Option<i64> {
        match self.form {
            Form::Current { size, .. } => Some(size),
            Form::Legacy { .. } => None,
        }
    }

    pub(crate) fn extra(&self) -> &Extra {
        &self.extra
    }

    pub(crate) fn shape(&self) -> &'static Shape {
        if self.is_legacy() { LEGACY } else { CURRENT }
    }
}

impl fmt::Debug for Blob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut blob = f.debug_struct("Blob");
        blob.field("cid", &self.cid()).field("mime_type", &self.mime_type());
        blob.field("size", &self.stated_size());
        if !self.extra.is_empty() {
            blob.field("extra", &self.extra);
        }
        blob.finish()
    }
}

impl Wire for Blob {
    const TYPE: Type = Type::new(Kind::Blob);
    type Outline<D: Depth> = Opaque;

    fn read(node: Node<'_>) -> Result<Self> {
        let mut slots = [0; 3];
        let (form, fields) = match node.sort() {
            Sort::Blob => {
                let fields = node.fields(CURRENT, &mut slots)?;
                (Form::Current { link: fields.get(0)?, size: fields.get(2)? }, fields)
            }
            Sort::Object if node.get("cid").is_some() => {
                let fields = node.fields(LEGACY, &mut slots[..2])?;
                (Form::Legacy { cid: fields.get(0)? }, fields)
            }
            Sort::Object => {
                let found = "an object without `\"$type\": \"blob\"`";
                return Err(Error::expected(ErrorKind::Type, "a blob", found));
            }
            _ => return Err(node.mismatch("a blob")),
        };
        let mime_type = fields.with(1, |node| node.string().map(Text::new))?;
        Ok(Blob { form, mime_type, extra: fields.extra()? })
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View::Blob(self)
    }

    fn child(&self, index: usize) -> View<'_> {
        match (&self.form, index) {
            (Form::Current { link, .. }, 0) => link.view(),
            (Form::Legacy { cid }, 0) => cid.view(),
            (_, 1) => View::Str(self.mime_type()),
            (Form::Current { size, .. }, 2) => size.view(),
            _ => self.extra.view(),
        }
    }
}

crate::__serde!(Blob);
