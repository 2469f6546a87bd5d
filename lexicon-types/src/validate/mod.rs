//! Walking a value, and checking each part against its limits and the data model.

pub(crate) mod limit;

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

pub use self::limit::Limit;
use crate::codec::node::{bad_tag, check_unknown_tag, malformed_tag, overflow, reserved_key};
use crate::error::{Error, ErrorKind, Quoted, Result, Segment};
use crate::wire::Wire;
use crate::wire::shape::{Field, Shape};
use crate::wire::view::{Parent, View};
use crate::{Blob, Mode, Object};

pub(crate) fn first_violation(view: View<'_>, mode: Mode) -> Result<()> {
    let mut validator = Validator { errors: Vec::new(), strict: mode == Mode::Strict, all: false };
    let _ = validator.value(view, &[]);
    validator.errors.pop().map_or(Ok(()), Err)
}

pub(crate) fn all_violations(view: View<'_>) -> Vec<Error> {
    let mut validator = Validator { errors: Vec::new(), strict: false, all: true };
    let _ = validator.value(view, &[]);
    validator.errors
}

/// Strict checking of an object's undeclared entries.
pub(crate) fn refuse_unknown(extra: &Object) -> Result<()> {
    extra
        .keys()
        .find(|&key| key != "$type")
        .map_or(Ok(()), |key| Err(unknown_field().in_field(key)))
}

#[cold]
fn unknown_field() -> Error {
    Error::new(ErrorKind::UnknownField, "the schema does not declare this field")
}

/// Collects the errors of one value.
pub struct Validator {
    errors: Vec<Error>,
    strict: bool,
    /// Whether to go on after an error.
    all: bool,
}

pub(crate) type Flow = ControlFlow<()>;

impl Validator {
    #[inline]
    fn check(&mut self, result: Result<()>) -> Flow {
        result.map_or_else(|error| self.report(error), Continue)
    }

    #[cold]
    fn report(&mut self, error: Error) -> Flow {
        self.errors.push(error);
        if self.all { Continue(()) } else { Break(()) }
    }

    /// Checks a part, and puts the errors that it gave under `segment`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(&mut self, view: View<'_>, limits: &[Limit], segment: impl Fn() -> Segment) -> Flow {
        let before = self.errors.len();
        let flow = match view {
            View::Absent | View::Null => return Continue(()),
            View::Bool(_) | View::Int(_) | View::Str(_) if passes(view, limits) => {
                return Continue(());
            }
            View::Struct(shape, parent) => self.fields(shape, parent, limits, false),
            _ => self.value(view, limits),
        };
        if self.errors.len() > before {
            self.enclose(before, &segment());
        }
        flow
    }

    #[cold]
    fn enclose(&mut self, from: usize, segment: &Segment) {
        self.errors[from..].iter_mut().for_each(|error| error.push(segment.clone()));
    }

    fn value(&mut self, view: View<'_>, limits: &[Limit]) -> Flow {
        let (limits, start) = (resolved(limits), self.errors.len());
        for limit in limits {
            // A field and its type can say the same thing.
            match limit.check(view) {
                Err(error) if !self.errors[start..].contains(&error) => self.report(error)?,
                _ => {}
            }
        }
        match view {
            View::Absent | View::Null | View::Bool(_) | View::Int(_) => Continue(()),
            View::Float(_) | View::Str(_) | View::Bytes(_) | View::Link(_) => Continue(()),
            View::Overflow(_) => self.report(overflow()),
            View::Unchecked(format, text) => {
                self.check(Limit::Format(format).check(View::Str(text)))?;
                self.value(View::Str(text), limits)
            }
            View::Blob(blob) => self.blob(blob),
            View::List(list, len) => {
                let items = item_limits(limits);
                (0..len).try_for_each(|i| self.part(list.part(i), &items, || Segment::Index(i)))
            }
            View::Object(object) => self.object(object, |_| true),
            View::Struct(shape, parent) => self.fields(shape, parent, limits, false),
            View::Variant(tag, parent) => {
                let limits = member(limits, tag).unwrap_or_default();
                match parent.part(0) {
                    View::Struct(shape, parent) => self.fields(shape, parent, limits, true),
                    other => self.value(other, limits),
                }
            }
            View::Unknown(object, known) => {
                self.check(check_unknown_variant(object, known))?;
                self.object(object, |_| true)
            }
            View::Limited(own, parent) if limits.is_empty() => self.value(parent.part(0), own),
            View::Limited(own, parent) => self.value(parent.part(0), &[limits, own].concat()),
        }
    }

    #[inline]
    fn fields(
        &mut self,
        shape: &Shape,
        parent: &dyn Parent,
        outer: &[Limit],
        tagged: bool,
    ) -> Flow {
        if outer.is_empty() {
            return parent.check_fields(self, tagged);
        }
        let outer = resolved(outer);
        for (index, field) in shape.fields.iter().enumerate() {
            let limits = member(outer, field.name).unwrap_or(field.limits);
            self.field(field, limits, || parent.part(index))?;
        }
        self.unknown_fields(parent.part(shape.fields.len()), shape, tagged)
    }

    /// As [`fields`](Self::fields), for a struct that has only its own limits. With the first fields
    /// written out, the optimiser knows each one's type and limits.
    #[inline]
    pub(crate) fn own_fields<T: Wire>(&mut self, value: &T, tagged: bool) -> Flow {
        macro_rules! unrolled {
            ($($index:literal)*) => {$(
                if const { $index < T::SHAPE.fields.len() } {
                    let field = &T::SHAPE.fields[$index];
                    self.field(field, field.limits, || value.child($index))?;
                }
            )*};
        }
        unrolled!(0 1 2 3 4 5 6 7 8 9 10 11);
        for (index, field) in T::SHAPE.fields.iter().enumerate().skip(12) {
            self.field(field, field.limits, || value.child(index))?;
        }
        self.unknown_fields(value.child(T::SHAPE.fields.len()), T::SHAPE, tagged)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<'v>(
        &mut self,
        field: &Field,
        limits: &[Limit],
        view: impl FnOnce() -> View<'v>,
    ) -> Flow {
        if field.is_inert && limits.is_empty() {
            return Continue(());
        }
        self.part(view(), limits, || Segment::Field(field.name.to_owned()))
    }

    #[inline]
    fn unknown_fields(&mut self, view: View<'_>, shape: &Shape, tagged: bool) -> Flow {
        match view.extra() {
            extra if extra.is_empty() => Continue(()),
            extra => self.extra(extra, shape, tagged || shape.tag.is_some()),
        }
    }

    fn extra(&mut self, extra: &Object, shape: &Shape, tagged: bool) -> Flow {
        self.object(extra, |key| shape.position(key).is_none() && !(tagged && key == "$type"))?;
        if self.strict {
            let known = |key: &&str| *key == "$type" || shape.omitted.contains(key);
            for key in extra.keys().filter(|key| !known(key)) {
                self.report(unknown_field().in_field(key))?;
            }
        }
        Continue(())
    }

    /// Checks the entries that will be `written` against the data model.
    fn object(&mut self, object: &Object, written: impl Fn(&str) -> bool) -> Flow {
        for (key, data) in object.iter().filter(|(key, _)| written(key)) {
            match (key, data.as_str()) {
                ("$link" | "$bytes", _) => self.report(reserved_key(key))?,
                ("$type", None | Some("")) => self.report(malformed_tag())?,
                ("$type", Some("blob")) => {
                    let message = "an object cannot have the `$type` of a blob; use `Data::Blob`";
                    self.report(Error::new(ErrorKind::DataModel, message))?;
                }
                _ => self.part(data.view(), &[], || Segment::Field(key.to_owned()))?,
            }
        }
        Continue(())
    }

    fn blob(&mut self, blob: &Blob) -> Flow {
        if let Some(size @ ..=0) = blob.stated_size() {
            self.report(Error::expected(ErrorKind::BlobSize, "at least 1 byte", size))?;
        }
        if blob.mime_type().is_empty() {
            self.report(Error::expected(ErrorKind::MimeType, "a MIME type", "an empty string"))?;
        }
        if self.strict && blob.is_legacy() {
            let found = "the legacy form, with no `$type` or `size`";
            self.report(Error::expected(ErrorKind::LegacyBlob, "a blob", found))?;
        }
        match blob.extra() {
            extra if extra.is_empty() => Continue(()),
            extra => self.extra(extra, blob.shape(), !blob.is_legacy()),
        }
    }
}

/// Whether a value with no parts plainly keeps its limits.
#[cfg_attr(not(debug_assertions), inline(always))]
fn passes(view: View<'_>, limits: &[Limit]) -> bool {
    // A loop, since `all` is not inlined, and the limits would not be folded in.
    for limit in limits {
        if matches!(limit, Limit::Def(_)) || limit.check(view).is_err() {
            return false;
        }
    }
    true
}

#[inline]
fn resolved(mut limits: &[Limit]) -> &[Limit] {
    while let [Limit::Def(def)] = limits {
        limits = def();
    }
    limits
}

/// The limits of an array's items, which both a field and its type may give.
#[inline]
fn item_limits(limits: &[Limit]) -> Cow<'static, [Limit]> {
    limits.iter().fold(Cow::Borrowed(&[]), |all, limit| match limit {
        Limit::Items(items) if all.is_empty() => Cow::Borrowed(resolved(items)),
        Limit::Items(items) => [&all, resolved(items)].concat().into(),
        _ => all,
    })
}

#[inline]
fn member<'a>(limits: &'a [Limit], name: &str) -> Option<&'a [Limit]> {
    let [Limit::Members(members), ..] = limits else { return None };
    members.iter().find(|(other, _)| *other == name).map(|(_, limits)| *limits)
}

fn check_unknown_variant(object: &Object, known: &[&str]) -> Result<()> {
    match (object.get("$type"), object.own_tag()) {
        (None, _) => Err(bad_tag("a `$type` that names the variant", "none")),
        (_, Some(tag)) if known.contains(&tag) => {
            let found = format_args!("{}, which has a variant of its own", Quoted(tag));
            Err(bad_tag("an unknown `$type`", found))
        }
        // A malformed one is the data model's to report.
        (_, tag) => tag.map_or(Ok(()), check_unknown_tag),
    }
}
