//! Changes to defs, records, methods, spaces and permission sets.

use super::Verdict::{Breaking, Compatible, Risky};
use super::{ChangeSite, Comparison, ListVerdicts, SiteAndPointer};
use crate::model::{Body, Def, DefKind, Method, ObjectSchema, Schema};

impl<'a> Comparison<'a> {
    pub(super) fn def(&mut self, old: &'a Def, new: &'a Def, at: &ChangeSite<'a>) {
        let place = (at, new.pointer.as_str());
        let verdicts = ListVerdicts { removed: Breaking, added: Compatible };
        self.entries(verdicts, place, "aliases", &old.aliases, &new.aliases);
        match (&old.kind, &new.kind) {
            (DefKind::Invalid, _) | (_, DefKind::Invalid) => {}
            (DefKind::Data(old), DefKind::Data(new)) => self.schema(old, new, at),
            _ if old.type_name() != new.type_name() => {
                self.changed(Breaking, place, "type", Some(old.type_name()), Some(new.type_name()));
            }
            (DefKind::Record(old), DefKind::Record(new)) => {
                self.changed(
                    Breaking,
                    place,
                    "key",
                    Some(old.key.to_string()),
                    Some(new.key.to_string()),
                );
                self.schema(&old.object, &new.object, at);
            }
            (DefKind::Method(old), DefKind::Method(new)) => self.method(old, new, place),
            (DefKind::Space(old), DefKind::Space(new)) => {
                let old_key = Some(old.key.to_string());
                let new_key = Some(new.key.to_string());
                self.changed(Breaking, place, "key", old_key, new_key);
                // A scope with no `collection` covers this list, so apps lose the right to write a
                // collection that is removed from it. The records of that collection stay valid.
                let verdicts = ListVerdicts { removed: Risky, added: Compatible };
                self.entries(verdicts, place, "collections", &old.collections, &new.collections);
            }
            (DefKind::PermissionSet(old), DefKind::PermissionSet(new))
                if old.permissions != new.permissions =>
            {
                let pointer = format!("{}/permissions", place.1);
                self.report(Risky, at, &pointer, "what it grants has changed");
            }
            _ => {}
        }
    }

    fn method(&mut self, old: &'a Method, new: &'a Method, (at, pointer): SiteAndPointer<'_, 'a>) {
        self.changed(Breaking, (at, pointer), "verb", Some(old.verb), Some(new.verb));
        self.changed(Breaking, (at, pointer), "mount", Some(&old.path), Some(&new.path));
        self.changed(Breaking, (at, pointer), "direction", old.direction, new.direction);
        // The declared subprotocol is the one that a client gets if it asks for none.
        let framing = |method: &Method| Some(method.subprotocol.unwrap_or_default().name());
        self.changed(Breaking, (at, pointer), "subprotocol", framing(old), framing(new));

        // A method without `parameters` is compared as one whose `parameters` has no properties.
        static NONE: ObjectSchema = ObjectSchema { properties: Vec::new(), required: Vec::new() };
        let params = |method: &'a Method| {
            method.parameters.as_ref().and_then(Schema::as_object).unwrap_or(&NONE)
        };
        self.object(params(old), params(new), &at.child("parameters"));

        for (key, old, new) in
            [("input", &old.input, &new.input), ("output", &old.output, &new.output)]
        {
            self.body(old.as_ref(), new.as_ref(), (&at.child(key), &format!("{pointer}/{key}")));
        }
        let message = (&at.child("message"), &*format!("{pointer}/message"));
        self.contents(old.message.as_ref(), new.message.as_ref(), message);

        let names =
            |method: &'a Method| method.errors.iter().map(|error| &error.name).collect::<Vec<_>>();
        let verdicts = ListVerdicts { removed: Risky, added: Compatible };
        self.entries(verdicts, (at, pointer), "errors", &names(old), &names(new));
    }

    fn body(
        &mut self,
        old: Option<&'a Body>,
        new: Option<&'a Body>,
        place: SiteAndPointer<'_, 'a>,
    ) {
        self.changed(
            Breaking,
            place,
            "encoding",
            old.map(|b| &b.encoding),
            new.map(|b| &b.encoding),
        );
        if let (Some(old), Some(new)) = (old, new) {
            self.contents(old.schema.as_ref(), new.schema.as_ref(), place);
        }
    }

    fn contents(
        &mut self,
        old: Option<&'a Schema>,
        new: Option<&'a Schema>,
        (at, pointer): SiteAndPointer<'_, 'a>,
    ) {
        match (old, new) {
            (Some(old), Some(new)) => self.schema(old, new, at),
            (Some(_), None) => self.report(Breaking, at, pointer, "its `schema` was removed"),
            (None, Some(_)) => self.report(Breaking, at, pointer, "a `schema` was added"),
            (None, None) => {}
        }
    }
}
