//! Checking decoded input against a catalog's table.
//!
//! A generated type reads its whole shape before it checks any limit. To give the same first error
//! in one pass, the first broken limit is stored, and is returned only if the shape has no error.

use lexicon_schema::{Nsid, SchemaSet};

use super::compile::{Check, Program, Properties, Rule, Variants};
use super::{Catalog, Root, UnknownCollection, no_schema};
use crate::data::{Blob, Data, Object};
use crate::error::model::bad_tag;
use crate::error::{Error, Result, Segment};
use crate::flexicon::Float;
use crate::limit::Limit;
use crate::options::Mode;
use crate::tape::{DataType, Node, Openness};
use crate::wire::Wire;
use crate::wire::validate::limit::{check_accept, check_const, check_floats};
use crate::wire::validate::{first_violation, refuse_unknown};
use crate::wire::view::View;

pub(super) fn run(Catalog { set, program }: &Catalog, root: &Root, node: Node<'_>) -> Result<()> {
    let mut checker = Checker { set, program, mode: node.mode(), broken_limit: None };
    match root {
        Root::Rule(rule) => checker.value(*rule, node)?,
        Root::Unknown(collection) => checker.unknown_record(collection.as_str(), node)?,
        Root::ByTag(unknown) => {
            let tag = node.get("$type");
            if tag.is_none() && node.data_type() == DataType::Object {
                return Err(bad_tag("a `$type` that names the record's collection", "none"));
            }
            // This refuses a value that is not an object, or whose `$type` is malformed.
            node.variant(&[""; 0], Openness::Open)?;
            let tag = tag.map_or(Ok(""), |tag| tag.type_tag())?;
            match (program.records.get(tag), unknown) {
                (Some((rule, _)), _) => checker.value(*rule, node)?,
                (None, UnknownCollection::Refuse) => {
                    return Err(no_schema("the collection", tag).in_field("$type"));
                }
                (None, UnknownCollection::CheckDataModel) => {
                    tag.parse::<Nsid>().map_err(|error| Error::from(error).in_field("$type"))?;
                    checker.unknown_record(tag, node)?;
                }
            }
        }
    }
    checker.broken_limit.map_or(Ok(()), Err)
}

struct Checker<'p> {
    set: &'p SchemaSet,
    program: &'p Program,
    mode: Mode,
    /// The first broken limit.
    broken_limit: Option<Error>,
}

impl Checker<'_> {
    /// Runs `check` and stores its error, unless the mode skips limits or one is broken already.
    #[inline]
    fn limit(&mut self, check: impl FnOnce() -> Result<()>) {
        if self.broken_limit.is_none() && self.mode.__checks_limits() {
            self.broken_limit = check().err();
        }
    }

    #[inline]
    fn limits(&mut self, limits: &[Limit], view: View<'_>) {
        self.limit(|| limits.iter().try_for_each(|limit| limit.check(view)));
    }

    /// Checks a value that has no schema against the rules of the data model.
    fn check_data_model(&mut self, view: View<'_>) {
        let mode = self.mode;
        self.limit(|| first_violation(view, mode));
    }

    fn unknown_record(&mut self, collection: &str, node: Node<'_>) -> Result<()> {
        node.variant(&[collection], Openness::Closed)?;
        self.check_data_model(Object::read(node)?.view());
        Ok(())
    }

    /// Checks a part, and puts an error from it under `segment`.
    #[inline]
    fn part(&mut self, rule: Rule, node: Node<'_>, segment: impl Fn() -> Segment) -> Result<()> {
        let had_broken_limit = self.broken_limit.is_some();
        if let Err(mut error) = self.value(rule, node) {
            error.push(segment());
            return Err(error);
        }
        match &mut self.broken_limit {
            Some(error) if !had_broken_limit => error.push(segment()),
            _ => {}
        }
        Ok(())
    }

    fn value(&mut self, rule: Rule, node: Node<'_>) -> Result<()> {
        match &self.program.checks[rule] {
            Check::Any => self.check_data_model(Data::read(node)?.view()),
            Check::Unknown => self.check_data_model(Object::read(node)?.view()),
            Check::Null => <()>::read(node)?,
            Check::CidLink => self.check_data_model(node.link()?.view()),
            Check::Boolean(limits) => self.limits(limits, View::Bool(node.boolean()?)),
            Check::Integer { values, limits } => {
                if let Some(values) = values {
                    node.number(values)?;
                }
                self.limits(limits, View::Int(node.integer()?));
            }
            Check::Float { values, limits } => {
                let value = Float::read(node)?.get();
                self.limits(limits, View::Float(value));
                self.limit(|| values.as_ref().map_or(Ok(()), |values| check_floats(values, value)));
            }
            Check::FloatBytes(width) => drop(node.float_bytes(*width)?),
            Check::String { format, values, constant, limits } => {
                let text = node.string()?;
                if let Some(format) = format {
                    format.check(text)?;
                }
                if let Some(values) = values {
                    node.name(values, Openness::Closed)?;
                }
                self.limits(limits, View::Str(text));
                self.limit(|| {
                    constant.as_ref().map_or(Ok(()), |c| check_const(View::Str(c), View::Str(text)))
                });
            }
            Check::Bytes(limits) => self.limits(limits, View::Bytes(&node.bytes()?)),
            Check::Blob { accept, limits } => {
                let blob = Blob::read(node)?;
                self.limit(|| {
                    accept.as_ref().map_or(Ok(()), |patterns| check_accept(patterns, &blob))
                });
                self.limits(limits, blob.view());
                self.check_data_model(blob.view());
            }
            Check::Array { items, limits } => {
                let all = node.items()?;
                self.limit(|| {
                    limits.iter().try_for_each(|limit| limit.check_length(all.len(), "item"))
                });
                node.cut_to_lengths(limits)?;
                for (index, item) in node.items()?.enumerate() {
                    self.part(*items, item, || Segment::Index(index))?;
                }
            }
            Check::Object(fields) => self.object(fields, node)?,
            Check::Union(union) => {
                let Variants { tags, rules } = union.variants(self.set, self.program);
                let openness = if union.schema.closed { Openness::Closed } else { Openness::Open };
                let (index, node) = node.variant(tags, openness)?;
                match rules.get(index) {
                    Some(&Some(rule)) => self.value(rule, node)?,
                    Some(None) => return Err(no_schema("the def", &tags[index])),
                    None => self.check_data_model(Object::read(node)?.view()),
                }
            }
            Check::Unavailable(name) => return Err(no_schema("the def", name)),
        }
        Ok(())
    }

    fn object(&mut self, object: &Properties, node: Node<'_>) -> Result<()> {
        // The slots of most objects fit on the stack.
        let mut few = [0; 16];
        let mut many = Vec::new();
        let slots = few.get_mut(..object.fields.len()).unwrap_or_else(|| {
            many.resize(object.fields.len(), 0);
            &mut many
        });
        let unknown = node.match_keys(object, slots)?;
        for (field, &slot) in object.fields.iter().zip(&*slots) {
            if let Some(value) =
                node.field_value(slot, &field.name, field.required, field.nullable)?
            {
                self.part(field.rule, value, || Segment::Field(field.name.clone()))?;
            }
        }
        if unknown > 0 {
            let extra = node.other_entries(object, slots, unknown, Data::read)?;
            self.check_data_model(extra.view());
            if self.mode == Mode::Strict {
                self.limit(|| refuse_unknown(&extra));
            }
        }
        Ok(())
    }
}
