//! Changes to the schemas of data.

use std::fmt;

use super::Verdict::{self, Breaking, Compatible, Risky};
use super::{ChangeSite, Comparison, ListVerdicts, SiteAndPointer};
use crate::json::{Json, Value};
use crate::model::constraint::Constraint;
use crate::model::{DefKind, ObjectSchema, Property, Schema, SchemaKind, UnionSchema};
use crate::set::SchemaSet;
use crate::sort::sort_by;

/// The verdict on a change to a constraint. For `knownValues` it is the verdict on removing a value.
fn verdict(constraint: Constraint) -> Verdict {
    use Constraint::*;
    match constraint {
        Format | Const | Enum => Breaking,
        MinLength | MaxLength | MinGraphemes | MaxGraphemes | Minimum | Maximum | Accept
        | MaxSize | KnownValues => Risky,
        Default => Compatible,
    }
}

/// A constraint's value as a finding shows it. Values are compared as this text, so NaN equals NaN.
#[derive(PartialEq)]
struct ShownValue(String);

impl ShownValue {
    fn new(json: &Json) -> ShownValue {
        ShownValue(match &json.value {
            Value::String(text) => format!("{text:?}"),
            Value::Array(items) => {
                // The order of a list has no meaning, so it is sorted: whole numbers by value, and
                // other items by their text.
                let mut keyed = Vec::new();
                for item in items {
                    let number = match item.value {
                        Value::String(_) => None,
                        _ => crate::mistyped::integer(item),
                    };
                    keyed.push((number, ShownValue::new(item).0));
                }
                sort_by(&mut keyed, Ord::cmp);
                let texts: Vec<_> = keyed.into_iter().map(|(_, text)| text).collect();
                format!("[{}]", texts.join(", "))
            }
            _ => json.to_string(),
        })
    }
}

impl fmt::Debug for ShownValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn schema(&mut self, old: &'a Schema, new: &'a Schema, at: &ChangeSite<'a>) {
        use SchemaKind as Kind;
        let place = (at, new.pointer.as_str());
        match (&old.kind, &new.kind) {
            // Both refs name the same def, which `compare` visits separately.
            (Kind::Ref(old), Kind::Ref(new)) if old.target == new.target => {}
            (Kind::Ref(_), _) | (_, Kind::Ref(_)) => self.moved(old, new, at),
            (Kind::Float(before), Kind::Float(after)) => {
                self.changed(
                    Breaking,
                    place,
                    "format",
                    Some(before.format.name()),
                    Some(after.format.name()),
                );
                self.constraints(old, new, place);
            }
            (Kind::Array(before), Kind::Array(after)) => {
                self.constraints(old, new, place);
                self.schema(&before.items, &after.items, &at.child("[]"));
            }
            (Kind::Object(before), Kind::Object(after)) => {
                self.object(before, after, at);
                self.arguments(before, after, place);
            }
            (Kind::Union(old), Kind::Union(new)) => self.union(old, new, place),
            (before, after) if before.name() == after.name() => self.constraints(old, new, place),
            (old, new) => self.changed(Breaking, place, "type", Some(old.name()), Some(new.name())),
        }
    }

    fn constraints(&mut self, old: &Schema, new: &Schema, place: SiteAndPointer<'_, 'a>) {
        let mut worst_first = Constraint::ALL.to_vec();
        sort_by(&mut worst_first, |&a, &b| verdict(b).cmp(&verdict(a)));
        for constraint in worst_first {
            let key = constraint.name();
            if constraint == Constraint::KnownValues {
                let verdicts = ListVerdicts { removed: verdict(constraint), added: Compatible };
                self.entries(verdicts, place, key, known_values(old), known_values(new));
            } else {
                let before = shown(constraint, old);
                let after = shown(constraint, new);
                self.changed(verdict(constraint), place, key, before, after);
            }
        }
    }

    /// Reports a reordering of `required` that Rust callers would not notice. The generated `new` takes
    /// the required fields in that order, so if two of one type are swapped, its callers still compile.
    fn arguments(
        &mut self,
        old: &ObjectSchema,
        new: &ObjectSchema,
        (at, pointer): SiteAndPointer<'_, 'a>,
    ) {
        fn required(object: &ObjectSchema) -> Vec<&Property> {
            let all = object.required.iter().map(|&i| &object.properties[i]);
            all.filter(|property| property.name != "$type").collect()
        }
        let before = required(old);
        let after = required(new);
        let is_reordering = before.len() == after.len()
            && before.iter().all(|was| after.iter().any(|now| now.name == was.name));
        if !is_reordering {
            return;
        }
        let is_swap = |(was, now): &(&&Property, &&Property)| {
            let kind = argument(self.old, &was.schema);
            was.name != now.name
                && was.nullable == now.nullable
                && kind.is_some()
                && kind == argument(self.new, &now.schema)
        };
        if let Some((was, now)) = before.iter().zip(&after).find(is_swap) {
            let reason = format!(
                "`{}` has taken the place of `{}` in `required`, so a call of `new` in Rust still compiles but means something else",
                now.name, was.name
            );
            self.report(Risky, at, &format!("{pointer}/required"), reason);
        }
    }

    pub(super) fn object(
        &mut self,
        old: &'a ObjectSchema,
        new: &'a ObjectSchema,
        at: &ChangeSite<'a>,
    ) {
        for before in &old.properties {
            let at = at.child(&before.name);
            let Some(after) = new.property(&before.name) else {
                let (verdict, kind) =
                    if before.required { (Breaking, "required") } else { (Risky, "optional") };
                self.report(
                    verdict,
                    &at.gone(),
                    &before.schema.pointer,
                    format!("this {kind} field was removed"),
                );
                continue;
            };
            let traits = [
                ("required", before.required, after.required),
                ("nullable", before.nullable, after.nullable),
            ];
            for (name, _, now) in traits.into_iter().filter(|(_, was, now)| was != now) {
                let change = if now { "is now" } else { "is no longer" };
                self.report(
                    Breaking,
                    &at,
                    &after.schema.pointer,
                    format!("this field {change} {name}"),
                );
            }
            self.schema(&before.schema, &after.schema, &at);
        }
        for added in new.properties.iter().filter(|property| old.property(&property.name).is_none())
        {
            let (verdict, kind) =
                if added.required { (Breaking, "required") } else { (Compatible, "optional") };
            self.report(
                verdict,
                &at.child(&added.name),
                &added.schema.pointer,
                format!("this {kind} field is new"),
            );
        }
    }

    fn union(&mut self, old: &UnionSchema, new: &UnionSchema, place: SiteAndPointer<'_, 'a>) {
        self.changed(Breaking, place, "closed", Some(old.closed), Some(new.closed));
        let tags = |set: &SchemaSet, union: &UnionSchema| {
            union.refs.iter().map(|member| set.tag(&member.target).clone()).collect::<Vec<_>>()
        };
        let added = if old.closed && new.closed { Breaking } else { Compatible };
        let verdicts = ListVerdicts { removed: Breaking, added };
        self.entries(verdicts, place, "refs", &tags(self.old, old), &tags(self.new, new));
    }
}

fn known_values(schema: &Schema) -> &[String] {
    match &schema.kind {
        SchemaKind::String(string) => &string.known_values,
        _ => &[],
    }
}

/// The value of a constraint in `schema`.
fn shown(constraint: Constraint, schema: &Schema) -> Option<ShownValue> {
    let value = match (&schema.kind, constraint) {
        // A format is compared as written, since another reader may know one that this crate does not.
        (SchemaKind::String(string), Constraint::Format) => {
            string.format_name.as_deref().map(Json::from)
        }
        _ => constraint.of(schema),
    };
    value.as_ref().map(ShownValue::new)
}

/// A name for the Rust type that `new` takes for this schema. Two schemas with the same name accept the
/// same arguments. `None` means that the schema gets a generated type that no other shares.
fn argument(set: &SchemaSet, schema: &Schema) -> Option<String> {
    let is_listed =
        |schema| [Constraint::Enum, Constraint::KnownValues].iter().any(|c| c.of(schema).is_some());
    let is_text = |schema| {
        !is_listed(schema) && matches!(&schema.kind, SchemaKind::String(s) if s.format.is_none())
    };
    match &schema.kind {
        _ if is_listed(schema) => None,
        SchemaKind::Object(_) | SchemaKind::Union(_) => None,
        SchemaKind::Array(array) => argument(set, &array.items).map(|item| format!("[{item}]")),
        SchemaKind::String(string) => {
            let typed = string.format.filter(|format| !format.__is_opt_in());
            Some(typed.map_or("string", crate::Format::name).to_owned())
        }
        SchemaKind::Ref(reference) => Some(match set.resolve(&reference.target) {
            // The argument for a token or for a named plain string can also be a `&str`.
            Some(def) if matches!(def.kind, DefKind::Token) || def.data().is_some_and(is_text) => {
                "string".to_owned()
            }
            def => def.map_or(&reference.target, |def| &def.id).to_string(),
        }),
        kind => Some(kind.name().to_owned()),
    }
}
