//! The rules of the data model itself, which apply under any schema or none.

use std::ops::ControlFlow::Continue;

use lexicon_schema::__private::ReservedKey;

use super::extra::substitute;
use super::{Flow, Tagging, Walk, kept_faults};
use crate::data::{Blob, CidLink, DAG_CBOR, Object, RAW};
use crate::error::model::{bad_tag, blob_tag, check_unknown_tag, malformed_tag, reserved_key};
use crate::error::{Error, ErrorKind, Quoted, Result, Segment};
use crate::limit::ObjectLimits;
use crate::tape::Keys;
use crate::wire::Wire;
use crate::wire::shape::Shape;
use crate::wire::view::{Parent, Plain, View};

/// Refuses an object's undeclared entries, as strict checking does. `$type` is always allowed.
pub(crate) fn refuse_unknown(extra: &Object) -> Result<()> {
    let unknown = extra.keys().find(|&key| key != "$type");
    unknown.map_or(Ok(()), |key| Err(unknown_field().in_field(key)))
}

#[cold]
fn unknown_field() -> Error {
    Error::new(ErrorKind::UnknownField, "the schema does not declare this field")
}

/// Refuses an entry that would make its object read back as something else.
fn check_entry(key: &str, value: View<'_>) -> Result<()> {
    match ReservedKey::of(key) {
        Some(ReservedKey::Link | ReservedKey::Bytes) => Err(reserved_key(key)),
        Some(ReservedKey::Type) => value.with_plain(&mut |plain| match plain {
            Plain::Str("blob") => Err(blob_tag()),
            Plain::Str(tag) if !tag.is_empty() => Ok(()),
            _ => Err(malformed_tag()),
        })?,
        None => Ok(()),
    }
}

impl Walk {
    /// Checks a declared field whose name may be reserved.
    pub(super) fn reserved_field(&mut self, name: &str, value: View<'_>, tagging: Tagging) -> Flow {
        match value {
            View::Absent => Continue(()),
            _ if tagging.replaces(name) => Continue(()),
            _ => self.check(check_entry(name, value)),
        }
    }

    /// Checks a struct's undeclared entries. `in_file` is what a schema file says of the struct.
    #[inline]
    pub(super) fn extra(
        &mut self,
        extra: &Object,
        shape: &Shape,
        parent: &dyn Parent,
        tagging: Tagging,
        in_file: Option<&ObjectLimits>,
    ) -> Flow {
        if extra.is_empty() {
            return Continue(());
        }
        self.object(extra, shape, tagging)?;
        if let Some(object) = in_file {
            self.fieldless_properties(extra, shape, object)?;
        }
        if self.strict {
            let known = |key| match shape.position(key) {
                _ if key == "$type" => true,
                Some(index) => {
                    substitute(&shape.fields[index], parent.part(index), extra).is_some()
                }
                None => in_file.is_some_and(|object| object.of_property(key).is_some()),
            };
            for key in extra.keys().filter(|key| !known(key)) {
                self.report(unknown_field().in_field(key))?;
            }
        }
        Continue(())
    }

    /// Checks the entries that are written beside the fields of `shape`, and reports the kept faults.
    pub(super) fn object(&mut self, object: &Object, shape: &Shape, tagging: Tagging) -> Flow {
        for (key, data) in object.iter() {
            match data.as_malformed() {
                Some(fault) => match fault.original_path() {
                    // A fault that was set aside from a field has been reported with that field.
                    Some([Segment::Field(name), ..]) if shape.position(name).is_some() => {}
                    _ => self.report_in_any_mode(fault.error_under(key))?,
                },
                None if shape.position(key).is_some() || tagging.replaces(key) => {}
                None => match check_entry(key, data.view()) {
                    Ok(()) => self.part(data.view(), &[], || Segment::Field(key.to_owned()))?,
                    Err(error) => self.report(error)?,
                },
            }
        }
        Continue(())
    }

    pub(super) fn unknown_variant(&mut self, object: &Object, known: &[&str]) -> Flow {
        if let Some(fault) = object.whole_fault() {
            return self.report_in_any_mode(fault.error().clone());
        }
        match (object.get("$type"), object.own_tag()) {
            (None, _) => self.report(bad_tag("a `$type` that names the variant", "none"))?,
            // Tolerant reading has made this known variant unknown. Its kept fault is the error to report.
            (_, Some(tag)) if known.contains(&tag) && !kept_faults(object.view()).is_empty() => {}
            (_, Some(tag)) if known.contains(&tag) => {
                let found = format!("{}, which has a variant of its own", Quoted(tag));
                self.check(Err(bad_tag("an unknown `$type`", found)))?;
            }
            // A malformed `$type` is reported with the other entries.
            (_, tag) => self.check(tag.map_or(Ok(()), check_unknown_tag))?,
        }
        self.value(object.view(), &[])
    }

    #[inline]
    pub(super) fn link(&mut self, link: &CidLink) -> Flow {
        if self.strict && !link.is_sha256_of(DAG_CBOR) && !link.is_sha256_of(RAW) {
            let expected = "a link with a SHA-256 hash and the `dag-cbor` or `raw` codec";
            self.report(Error::expected(ErrorKind::DataModel, expected, link))?;
        }
        Continue(())
    }

    pub(super) fn blob(&mut self, blob: &Blob) -> Flow {
        if let Some(size @ ..=0) = blob.stated_size() {
            self.report(Error::expected(ErrorKind::BlobSize, "at least 1 byte", size))?;
        }
        if blob.mime_type().is_empty() {
            self.report(Error::expected(ErrorKind::MimeType, "a MIME type", "an empty string"))?;
        }
        match blob.link() {
            None if self.strict => {
                let found = "the legacy form, with no `$type` or `size`";
                self.report(Error::expected(ErrorKind::LegacyBlob, "a blob", found))?;
            }
            Some(link) if self.strict && !link.is_sha256_of(RAW) => {
                let expected = "a blob's link, with a SHA-256 hash and the `raw` codec";
                self.report(Error::expected(ErrorKind::DataModel, expected, link).in_field("ref"))?;
            }
            _ => {}
        }
        let tagging = if blob.is_legacy() { Tagging::ByEntry } else { Tagging::ByType };
        self.extra(&blob.extra, blob.shape(), blob, tagging, None)
    }
}
