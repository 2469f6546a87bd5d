//! References to files, in the current form and the legacy one.

use std::fmt;

use lexicon_schema::__private::Text;

use super::{CidLink, Extra};
use crate::format::Cid;

/// A value of type `blob`: a file's CID, MIME type and size.
///
/// Old records hold a legacy form, with no `$type` or size. It is read, and written back as it
/// was, but cannot be made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Blob {
    pub(crate) form: Form,
    pub(crate) mime_type: Text,
    pub(crate) extra: Extra,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Form {
    /// The size is stored as it was read. Validation checks that it is positive.
    Current {
        link: CidLink,
        size: i64,
    },
    Legacy {
        cid: Cid,
    },
}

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
