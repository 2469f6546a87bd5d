//! Comparing one level of a type with one level of a schema, and saying the one thing that differs.

use lexicon_schema::__private::Constraint;
use lexicon_schema::Format;

use super::walk::Enforcement;
use super::{Comparison, ErrorSubject, Expected, ExpectedMember};
use crate::constant::{each, is_among, same};
use crate::describe::check::{is_def_of, zero_breaks};
use crate::limit::Literal;
use crate::wire::outline::Outline;
use crate::wire::ty::{Kind, Member, Type};

/// Keys that say nothing about data.
const PROSE: &[&str] = &["description", "errorDescriptions"];

/// Keys that a type may leave unsaid, and that refuse no data.
const NO_LIMITS: &[&str] = &["knownValues", "default", "key"];

/// Whether a Rust type may leave a key unsaid, since the file's value is then enforced.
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

/// Whether a format is one that a plain `String` may have, since programs were written before it was known.
const fn is_opt_in_format(name: Literal) -> bool {
    each!(format in Format::ALL => if name.equals(Literal::Str(format.name())) {
        return format.__is_opt_in();
    });
    false
}

/// One key, as the schema and the type have it.
struct KeyDifference {
    key: &'static str,
    at: &'static str,
    theirs: Option<Literal>,
    ours: Option<Literal>,
    /// Whether ours is an attribute. Otherwise the type implies it.
    is_written: bool,
}

/// An item that one list has and the other lacks, and whether it is the schema's that has it.
const fn unshared_item(theirs: Literal, ours: Literal) -> Option<(Literal, bool)> {
    let (Some(their_len), Some(our_len)) = (theirs.len(), ours.len()) else { return None };
    let mut index = 0;
    while index < our_len {
        if theirs.sorted_position(ours.item(index)).is_none() {
            return Some((ours.item(index), false));
        }
        index += 1;
    }
    // Ours may repeat an item, so equal lengths prove nothing. Each pass ticks off 128 of theirs.
    let mut start = 0;
    while start < their_len {
        let mut ticked = 0_u128;
        let mut index = 0;
        while index < our_len {
            match theirs.sorted_position(ours.item(index)) {
                Some(position) if position >= start && position - start < 128 => {
                    ticked |= 1 << (position - start);
                }
                _ => {}
            }
            index += 1;
        }
        let unticked = start + ticked.trailing_ones() as usize;
        if ticked != u128::MAX && unticked < their_len && !ours.contains(theirs.item(unticked)) {
            return Some((theirs.item(unticked), true));
        }
        start = if ticked == u128::MAX { unticked } else { unticked + 1 };
    }
    None
}

const fn agree(theirs: Literal, ours: Literal) -> bool {
    match (theirs.len(), ours.len()) {
        (Some(_), Some(_)) => unshared_item(theirs, ours).is_none(),
        _ => theirs.equals(ours),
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
            return self.facts(expected, ty, outline, subject)
                && (ty.id.is_some() || self.range(expected, ty, subject));
        }
        let message = self
            .findings
            .mismatch(subject, if let Some((_, at)) = target { at } else { expected.at });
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

    const fn facts(
        &mut self,
        expected: &Expected,
        ty: &Type,
        outline: &Outline,
        subject: ErrorSubject,
    ) -> bool {
        let mut layer = Some(ty);
        while let Some(said) = layer {
            each!(&(key, ours) in said.facts => {
                // The rest of what a named type says is its def's concern.
                let applies = !is_among(key, PROSE) && (ty.id.is_none() || same(key, "encoding"));
                let (theirs, at, agrees) = match expected.get(key) {
                    Some((theirs, at)) => (Some(theirs), at, !applies || agree(theirs, ours)),
                    None => (None, expected.at, !applies || matches!(ours.len(), Some(0))),
                };
                if !agrees {
                    let is_written = said.base.is_some() || matches!(ty.kind, Kind::Record | Kind::PermissionSet | Kind::Space) || same(key, "subprotocol");
                    let difference = KeyDifference { key, at, theirs, ours: Some(ours), is_written };
                    return self.differ(expected, difference, outline, subject);
                }
            });
            layer = said.base;
        }
        each!(&(key, theirs, at) in expected.facts => {
            let implied = match theirs {
                Literal::Int(bound) if same(key, "minimum") => bound == ty.range.0,
                Literal::Int(bound) if same(key, "maximum") => bound == ty.range.1,
                _ => same(key, "ref"),
            };
            if ty.fact(key).is_none() && !implied && !self.may_omit_key(key, theirs) {
                let difference = KeyDifference { key, at, theirs: Some(theirs), ours: None, is_written: true };
                self.differ(expected, difference, outline, subject);
                if is_inherited(key) {
                    self.findings.error.push(&["\nsay it there: a method's parts cannot take limits from its file"]);
                }
                return false;
            }
        });
        true
    }

    /// Whether it is no error for the type to leave out `key`. If nothing then enforces the key, that is
    /// noted for a warning.
    const fn may_omit_key(&mut self, key: &str, value: Literal) -> bool {
        let is_opt_in = same(key, "format") && is_opt_in_format(value);
        let is_own_document = is_def_of(self.file.defs[self.def].id, self.file.id);
        match self.enforcement {
            _ if !is_inherited(key) && !is_opt_in => false,
            Enforcement::Inherited => true,
            Enforcement::OwnInMethod if is_own_document && !is_opt_in => false,
            _ => {
                self.findings.unsaid[self.def] |= !is_among(key, NO_LIMITS);
                true
            }
        }
    }

    const fn differ(
        &mut self,
        expected: &Expected,
        difference: KeyDifference,
        outline: &Outline,
        subject: ErrorSubject,
    ) -> bool {
        let KeyDifference { key, at, theirs, ours, is_written } = difference;
        let name: &[&str] = match outline.definition {
            Some(definition) => &["`", definition.site.1, "`"],
            None => &["this ", subject.noun.text()],
        };
        let is_values = !is_written && is_among(key, &["enum", "knownValues"]);
        let odd = match (theirs, ours) {
            (Some(theirs), Some(ours)) => unshared_item(theirs, ours),
            (None, Some(ours)) if same(key, "errors") => Some((ours.item(0), false)),
            _ => None,
        };
        let message = self.findings.mismatch(subject, at);
        match (odd, theirs, ours) {
            (_, Some(_), _) if same(key, "closed") => message.push(&[
                "has a closed union, this one is open\nremove its `#[lexicon(other)]` variant",
            ]),
            _ if same(key, "closed") => message.push(&[
                "has an open union, this one is closed\nadd the variant `#[lexicon(other)] Unknown(Object)`",
            ]),
            (Some((item, is_theirs)), ..) if !is_written => {
                let (noun, holder) = match () {
                    () if is_values => ("value ", name),
                    () if same(key, "errors") => ("error ", &["the `errors` enum"] as &[_]),
                    () => ("member ", name),
                };
                message.push(&[if is_theirs { "has the " } else { "has no " }, noun]).push_literal(item);
                message.push(&[if is_theirs { ", and " } else { ", but " }]).push(holder);
                message.push(&[if is_theirs { " has no variant for it" } else { " has a variant for it" }])
            }
            (Some((item, is_theirs)), ..) => {
                message.push(&[if is_theirs { "has " } else { "does not have " }]).push_literal(item);
                message.push(&[" in `\"", key, "\"`, this ", subject.noun.text(), if is_theirs { " does not" } else { " does" }])
            }
            (_, None, _) if is_values => match (expected.get("enum"), expected.get("knownValues")) {
                (Some(_), _) => message.push(&["has a closed `\"enum\"`, and "]).push(name).push(&[" is open\nremove its `#[lexicon(other)]` variant"]),
                (_, Some(_)) => message.push(&["has open `\"knownValues\"`, and "]).push(name).push(&[" is closed\nadd the variant `#[lexicon(other)] Other(String)`"]),
                _ => message.push(&["lists no values, and "]).push(name).push(&[" has variants\nuse a plain ", expected.kind]),
            },
            _ => {
                match theirs {
                    Some(list) if list.len().is_some() => message.push(&["has `\"", key, "\"`"]),
                    Some(value) => message.push(&["has `\"", key, "\": "]).push_literal(value).push(&["`"]),
                    None => message.push(&["has no `\"", key, "\"`"]),
                };
                message.push(&[", this ", subject.noun.text()]);
                match ours {
                    None => message.push(&[" has none"]),
                    Some(value) if same(key, "encoding") => message.push(&[" is sent as "]).push_literal(value),
                    Some(value) if !is_written => message.push(&["'s type makes it "]).push_literal(value),
                    Some(list) if list.len().is_some() => message.push(&[" has `"]).push_attribute(key).push(&["`"]),
                    Some(value) => message.push(&[" has `"]).push_attribute(key).push(&[" = "]).push_literal(value).push(&["`"]),
                }
            }
        };
        false
    }

    /// A narrow integer type must hold every value that the schema allows.
    const fn range(&mut self, expected: &Expected, ty: &Type, subject: ErrorSubject) -> bool {
        let (min, max) = expected.range();
        if ty.range.0 <= min && max <= ty.range.1 {
            if ty.lacks_zero && expected.allows_zero() {
                self.findings.mismatch(subject, expected.at).push(&[
                    "allows 0, this ",
                    subject.noun.text(),
                    " does not\nuse `i64`",
                ]);
            }
            return !self.findings.error.is_some();
        }
        let message = self.findings.mismatch(subject, expected.at);
        match (min < ty.range.0, min, max) {
            (true, i64::MIN, _) => message.push(&["has no `\"minimum\"`"]),
            (true, ..) => message.push(&["allows "]).push_int(min),
            (false, _, i64::MAX) => message.push(&["has no `\"maximum\"`"]),
            (false, ..) => message.push(&["allows "]).push_int(max),
        };
        self.push_integer_range(ty, subject)
    }

    const fn push_integer_range(&mut self, ty: &Type, subject: ErrorSubject) -> bool {
        self.findings
            .error
            .push(&[", this ", subject.noun.text(), " holds only "])
            .push_int(ty.range.0);
        self.findings
            .error
            .push(&[" to "])
            .push_int(ty.range.1)
            .push(&[if ty.lacks_zero { " without 0" } else { "" }, "\nuse `i64`"]);
        false
    }

    /// What a field is given when it is absent must be what the schema means.
    pub(super) const fn absence(
        &mut self,
        wanted: &ExpectedMember,
        member: &Member,
        subject: ErrorSubject,
    ) -> bool {
        let ty = &member.ty;
        let expected = self.file.resolve(&wanted.schema);
        // Only the type that names the file has accessors, and only for a default on the property itself.
        let has_accessor =
            subject.owner.is_none() && !ty.is_plain() && wanted.schema.plain_target.is_none();
        each!(&key in Constraint::ALL => if let Some((limit, at)) = expected.get(key.name()) {
            let advice = zero_breaks(ty, member.fill, key, limit, expected.get("default").is_some());
            let is_outside = matches!((key, limit), (Constraint::Default, Literal::Int(n))
                if n < ty.range.0 || n > ty.range.1 || n == 0 && ty.lacks_zero);
            if advice.is_some() || is_outside && has_accessor {
                self.findings.mismatch(subject, at).push(&["has `\"", key.name(), "\": "]).push_literal(limit).push(&["`"]);
                let Some(advice) = advice else { return self.push_integer_range(ty, subject) };
                self.findings.error.push(&[advice]);
                return false;
            }
        });
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odd_one_of_two_lists_is_found_on_either_side() {
        let odd = |theirs, ours| match unshared_item(Literal::Strs(theirs), Literal::Strs(ours)) {
            Some((Literal::Str(text), is_theirs)) => Some((text, is_theirs)),
            _ => None,
        };
        assert_eq!(odd(&["a", "b"], &["b", "a"]), None);
        assert_eq!(odd(&["a", "b", "c"], &["c", "a"]), Some(("b", true)));
        assert_eq!(odd(&["a", "b"], &["z", "a"]), Some(("z", false)));
        assert_eq!(odd(&[], &["a"]), Some(("a", false)));
        assert_eq!(odd(&["a", "b"], &["a", "a"]), Some(("b", true)));
    }

    #[test]
    fn a_missing_item_is_found_anywhere_in_a_long_list() {
        let all: &[i64] = (0..300).collect::<Vec<_>>().leak();
        assert!(unshared_item(Literal::Ints(all), Literal::Ints(all)).is_none());
        for gap in 0..300 {
            let ours: Vec<_> =
                all.iter().map(|&n| if n == gap { (n + 1) % 300 } else { n }).collect();
            let odd = unshared_item(Literal::Ints(all), Literal::Ints(ours.leak()));
            assert!(matches!(odd, Some((Literal::Int(n), true)) if n == gap));
        }
    }
}
