//! Comparing one level of a type with one level of a schema: its `type` and its other keys, but not its
//! properties, items or variants.

use lexicon_schema::__private::Constraint;
use lexicon_schema::Format;

use super::key_difference::{KeyDifference, ValueSource};
use super::lists::are_equal_as_sets;
use super::walk::Enforcement;
use super::{Comparison, ErrorSubject, Expected, ExpectedMember};
use crate::constant::{each, is_among, same};
use crate::describe::check::{is_def_of, zero_breaks};
use crate::describe::error_text::ErrorText;
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Kind, Member, Type};

/// Keys that say nothing about data.
const PROSE: &[&str] = &["description", "errorDescriptions"];

/// Keys that make no data invalid, so that a type which omits one needs no warning.
const NO_LIMITS: &[&str] = &["knownValues", "default", "key"];

/// Whether a Rust type can omit a key, and take its value from the file.
const fn is_inherited(key: &str) -> bool {
    each!(constraint in Constraint::ALL => if same(constraint.name(), key) {
        return !matches!(constraint, Constraint::Format);
    });
    is_among(
        key,
        &[
            "key",
            "subprotocol",
            "title",
            "title:lang",
            "detail",
            "detail:lang",
            "permissions",
            "collections",
        ],
    )
}

/// Whether a plain `String` may stand for this format. It may for those that were added after a release,
/// since existing programs have a `String` there.
const fn is_opt_in_format(name: Literal) -> bool {
    each!(format in Format::ALL => if name.equals(Literal::Str(format.name())) {
        return format.__is_opt_in();
    });
    false
}

/// Whether `layer`, which is `ty` or one of its bases, has `key` from an attribute or from the type itself.
const fn source_of(key: &str, layer: &Type, ty: &Type) -> ValueSource {
    // These kinds have no keys but those that their `#[lexicon(…)]` gives.
    let is_primary = matches!(ty.kind, Kind::Record | Kind::PermissionSet | Kind::Space);
    if layer.base.is_some() || is_primary || same(key, "subprotocol") {
        ValueSource::Attribute
    } else {
        ValueSource::Type
    }
}

impl<const N: usize> Comparison<'_, N> {
    /// Compares the `type` and the constraints, but nothing inside.
    pub(super) const fn surface(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &Outline,
        subject: ErrorSubject,
    ) -> bool {
        let target = expected.get("ref");
        let agrees = match (ty.id, target) {
            (Some(id), Some((target, _))) => target.equals(Literal::Str(id)),
            (None, None) => same(expected.kind, ty.kind.name()),
            _ => false,
        };
        if agrees {
            return self.keys_of_type(expected, ty, outline, subject)
                && self.keys_of_schema(expected, ty, outline, subject)
                && (ty.id.is_some() || self.range(expected, ty, subject));
        }
        let at = match target {
            Some((_, at)) => at,
            None => expected.at,
        };
        let message = self.findings.mismatch(subject, at);
        match target {
            Some((target, _)) => {
                message.push(&["has `\"ref\": "]).push_literal(target).push(&["`"])
            }
            None if same(expected.kind, Kind::Any.name()) => {
                message.push(&["gives this body no `\"schema\"`"])
            }
            None => message.push(&["has `\"type\": \"", expected.kind, "\"`"]),
        };
        message.push(&[", this ", subject.noun.text()]);
        match (ty.id, ty.kind) {
            (Some(id), _) => message.push(&[" is a ref to `", id, "`"]),
            (_, Kind::Any) => message.push(&[" has no type that describes it"]),
            (_, kind) => message.push(&[" has the type `", kind.name(), "`"]),
        };
        false
    }

    /// Checks that the schema has each key that the type has, with the same value.
    ///
    /// A field's attributes are a layer over its type, which may be a newtype with layers of its own.
    const fn keys_of_type(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &Outline,
        subject: ErrorSubject,
    ) -> bool {
        let mut next_layer = Some(ty);
        while let Some(layer) = next_layer {
            each!(&(key, value) in layer.facts => {
                // The keys of a type with an id are compared with its def, when that leaves the queue.
                let belongs_to_def = ty.id.is_some() && !same(key, "encoding");
                if belongs_to_def || is_among(key, PROSE) {
                    continue;
                }
                let (in_schema, at) = match expected.get(key) {
                    Some((in_schema, _)) if are_equal_as_sets(in_schema, value) => continue,
                    Some((in_schema, at)) => (Some(in_schema), at),
                    // An empty list, such as that of a method with no errors, is the same as no key.
                    None if matches!(value.len(), Some(0)) => continue,
                    None => (None, expected.at),
                };
                let source = source_of(key, layer, ty);
                let difference = KeyDifference { key, in_schema, in_type: Some(value), source };
                difference.explain(self.findings.mismatch(subject, at), expected, outline, subject);
                return false;
            });
            next_layer = layer.base;
        }
        true
    }

    /// Checks that the type has each key that the schema has, or may omit it.
    const fn keys_of_schema(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &Outline,
        subject: ErrorSubject,
    ) -> bool {
        each!(&(key, value, at) in expected.facts => {
            let is_implied = match value {
                Literal::Int(bound) if same(key, "minimum") => bound == ty.range.0,
                Literal::Int(bound) if same(key, "maximum") => bound == ty.range.1,
                _ => same(key, "ref"),
            };
            if ty.fact(key).is_some() || is_implied || self.may_omit_key(key, value) {
                continue;
            }
            let source = ValueSource::Attribute;
            let difference = KeyDifference { key, in_schema: Some(value), in_type: None, source };
            let message = self.findings.mismatch(subject, at);
            difference.explain(message, expected, outline, subject);
            if is_inherited(key) {
                message.push(&["\nsay it there: a method's parts cannot take limits from its file"]);
            }
            return false;
        });
        true
    }

    /// Whether it is no error for the type to omit `key`. If nothing then enforces the key, that is
    /// noted for a warning.
    const fn may_omit_key(&mut self, key: &str, value: Literal) -> bool {
        let is_opt_in = same(key, "format") && is_opt_in_format(value);
        if !is_inherited(key) && !is_opt_in {
            return false;
        }
        let is_own_document = is_def_of(self.file.defs[self.def].id, self.file.id);
        match self.enforcement {
            Enforcement::Inherited => true,
            Enforcement::OwnInMethod if is_own_document && !is_opt_in => false,
            _ => {
                self.findings.unsaid[self.def] |= !is_among(key, NO_LIMITS);
                true
            }
        }
    }

    /// Checks that a narrow integer type can store every value that the schema allows.
    const fn range(&mut self, expected: &Expected, ty: &Type, subject: ErrorSubject) -> bool {
        let (min, max) = expected.range();
        let (type_min, type_max) = ty.range;
        if type_min <= min && max <= type_max {
            if ty.lacks_zero && expected.allows_zero() {
                let message = self.findings.mismatch(subject, expected.at);
                message.push(&["allows 0, this ", subject.noun.text(), " does not\nuse `i64`"]);
                return false;
            }
            return true;
        }
        let message = self.findings.mismatch(subject, expected.at);
        let outside = if min < type_min { min } else { max };
        match outside {
            i64::MIN => message.push(&["has no `\"minimum\"`"]),
            i64::MAX if min >= type_min => message.push(&["has no `\"maximum\"`"]),
            _ => message.push(&["allows "]).push_int(outside),
        };
        push_integer_range(message, ty, subject);
        false
    }

    /// Checks the value that stands for an absent field. What serde's `default` gives must be valid, and
    /// the type must be able to store the `default` that `…_or_default()` returns.
    pub(super) const fn absence(
        &mut self,
        wanted: &ExpectedMember,
        member: &Member,
        subject: ErrorSubject,
    ) -> bool {
        let ty = &member.ty;
        let expected = self.file.resolve(&wanted.schema);
        let default = match expected.get("default") {
            Some((default, _)) => Some(default),
            None => None,
        };
        // Only the type that names the file gets `…_or_default()` from it, and only for a default that
        // is on the property itself.
        let has_accessor =
            subject.owner.is_none() && !ty.is_plain() && wanted.schema.plain_target.is_none();
        each!(&key in Constraint::ALL => {
            let Some((limit, at)) = expected.get(key.name()) else { continue };
            let advice = zero_breaks(ty, member.fill, key, limit, default);
            let is_unstorable_default = match (key, limit) {
                (Constraint::Default, Literal::Int(number)) => has_accessor && !can_store(ty, number),
                _ => false,
            };
            if advice.is_none() && !is_unstorable_default {
                continue;
            }
            let message = self.findings.mismatch(subject, at);
            message.push(&["has `\"", key.name(), "\": "]).push_literal(limit).push(&["`"]);
            match advice {
                Some(advice) => {
                    message.push(&[advice]);
                }
                None => push_integer_range(message, ty, subject),
            }
            return false;
        });
        true
    }
}

const fn can_store(ty: &Type, number: i64) -> bool {
    let (min, max) = ty.range;
    min <= number && number <= max && !(number == 0 && ty.lacks_zero)
}

/// Ends an error with the integers that `ty` can store.
const fn push_integer_range(message: &mut ErrorText, ty: &Type, subject: ErrorSubject) {
    let (min, max) = ty.range;
    message.push(&[", this ", subject.noun.text(), " holds only "]);
    message.push_int(min).push(&[" to "]).push_int(max);
    if ty.lacks_zero {
        message.push(&[" without 0"]);
    }
    message.push(&["\nuse `i64`"]);
}
