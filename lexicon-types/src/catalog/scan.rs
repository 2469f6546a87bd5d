//! Validating input with a cursor, against the checks that a catalog has compiled from its schemas.
//!
//! The scanner reports no errors. If it cannot confirm that the input is valid, it gives up, and
//! `walk.rs` validates the input from a tape.

use lexicon_schema::__private::utf8;

use super::compile::{Check, Properties, Rule, Union};
use super::{Catalog, Root};
use crate::data::{Blob, Bytes, CidLink, Data, Object};
use crate::error::model::check_unknown_tag;
use crate::limit::Limit;
use crate::options::Mode;
use crate::tape::Cursor;
use crate::wire::Wire;
use crate::wire::scan::scan_entries;
use crate::wire::validate::limit::check_accept;
use crate::wire::validate::{Tagging, first_violation};
use crate::wire::view::View;

/// Whether the whole input of `cursor` was found to be valid.
pub(super) fn is_valid<'a>(catalog: &Catalog, root: &Root, mut cursor: impl Cursor<'a>) -> bool {
    let scanner = Scanner { catalog, mode: cursor.state().mode };
    scanner.root(root, &mut cursor).is_some() && cursor.is_at_end()
}

/// Each method takes one value from the cursor, and returns `Some(())` if that value is valid.
struct Scanner<'c> {
    catalog: &'c Catalog,
    mode: Mode,
}

/// Gives up unless `condition` is true.
#[inline(always)]
fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Scanner<'_> {
    fn root<'a>(&self, root: &Root, cursor: &mut impl Cursor<'a>) -> Option<()> {
        let rule = match root {
            Root::Rule(rule) => *rule,
            Root::ByTag(_) => self.catalog.program.records.get(utf8(cursor.tag()?)?)?.0,
            Root::Unknown(_) => return None,
        };
        self.value(rule, cursor)
    }

    /// Checks one value against `rule`. Most values are strings or objects, so those two cases are
    /// inlined into the loops over fields and items, and `other` checks the rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value<'a>(&self, rule: Rule, cursor: &mut impl Cursor<'a>) -> Option<()> {
        match &self.catalog.program.checks[rule] {
            Check::String { format, values, constant, limits } => {
                let text = cursor.text()?;
                require(format.is_none_or(|format| format.check(&text).is_ok()))?;
                require(
                    values.as_ref().is_none_or(|values| values.iter().any(|value| *value == *text)),
                )?;
                require(constant.as_ref().is_none_or(|constant| *constant == *text))?;
                self.limits(limits, View::Str(&text))
            }
            Check::Object(properties) => self.object(properties, Tagging::ByEntry, cursor),
            check => self.other(check, cursor),
        }
    }

    fn other<'a>(&self, check: &Check, cursor: &mut impl Cursor<'a>) -> Option<()> {
        match check {
            Check::Array { items, limits } => {
                let (mut array, _) = cursor.array()?;
                let mut len = 0;
                while cursor.item(&mut array)? {
                    self.value(*items, cursor)?;
                    len += 1;
                }
                let is_within = |limit: &Limit| limit.check_length(len, "item").is_ok();
                require(!self.mode.__checks_limits() || limits.iter().all(is_within))
            }
            Check::Union(union) => self.union(union, cursor),
            Check::Integer { values, limits } => {
                let value = cursor.integer()?;
                require(values.as_ref().is_none_or(|values| values.contains(&value)))?;
                self.limits(limits, View::Int(value))
            }
            Check::Boolean(limits) => self.limits(limits, View::Bool(cursor.boolean()?)),
            Check::Bytes(limits) => self.limits(limits, Bytes::__scan(cursor)?.view()),
            Check::Blob { accept, limits } => {
                let blob = Blob::__scan(cursor)?;
                let is_accepted = |patterns: &Vec<String>| check_accept(patterns, &blob).is_ok();
                require(!self.mode.__checks_limits() || accept.as_ref().is_none_or(is_accepted))?;
                self.limits(limits, blob.view())?;
                self.data_model(blob.view())
            }
            Check::CidLink => self.data_model(CidLink::__scan(cursor)?.view()),
            Check::Unknown => self.data_model(Object::__scan(cursor)?.view()),
            Check::Any => self.data_model(Data::__scan(cursor)?.view()),
            Check::Null => require(cursor.null()),
            Check::Float { .. } | Check::FloatBytes(_) | Check::Unavailable(_) => None,
            Check::String { .. } | Check::Object(_) => unreachable!("`value` checks these"),
        }
    }

    fn object<'a>(
        &self,
        object: &Properties,
        tagging: Tagging,
        cursor: &mut impl Cursor<'a>,
    ) -> Option<()> {
        let required = object.required_bits?;
        let mut seen = 0_u64;
        let extra = scan_entries(cursor, object.tag.as_deref(), tagging, |key, cursor| {
            let Some(index) = object.fields.iter().position(|field| field.name.as_bytes() == key)
            else {
                return Some(false);
            };
            require(seen & 1 << index == 0)?;
            seen |= 1 << index;
            let field = &object.fields[index];
            if !(field.nullable && cursor.null()) {
                self.value(field.rule, cursor)?;
            }
            Some(true)
        })?;
        require(seen & required == required)?;
        if extra.is_empty() { Some(()) } else { self.data_model(extra.view()) }
    }

    fn union<'a>(&self, union: &Union, cursor: &mut impl Cursor<'a>) -> Option<()> {
        let Catalog { set, program } = self.catalog;
        let variants = union.variants(set, program);
        let tag = cursor.tag()?;
        let Some(index) = variants.tags.iter().position(|known| known.as_bytes() == tag) else {
            require(!union.schema.closed && check_unknown_tag(utf8(tag)?).is_ok())?;
            return self.data_model(Object::__scan(cursor)?.view());
        };
        let Check::Object(properties) = &program.checks[variants.rules[index]?] else {
            return None;
        };
        self.object(properties, Tagging::ByType, cursor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn limits(&self, limits: &[Limit], view: View<'_>) -> Option<()> {
        if self.mode.__checks_limits() {
            for limit in limits {
                limit.check(view).ok()?;
            }
        }
        Some(())
    }

    /// Checks a decoded value against the rules of the data model, if the mode checks limits.
    fn data_model(&self, view: View<'_>) -> Option<()> {
        require(!self.mode.__checks_limits() || first_violation(view, self.mode).is_ok())
    }
}
