//! Advice on choices that are often mistakes, but that an author may have a reason for. None of it
//! fails a check.

use lexicon_schema::__private::{grants, inline_objects};
use lexicon_schema::Document;
use lexicon_schema::model::{Def, DefKind, MethodKind, Schema, SchemaKind};

use crate::report::{Finding, Level};

/// A value of more bytes than this makes every copy of its record large, and belongs in a blob.
const LARGE: u64 = 20 << 10;

/// A warning for each permission in a set that servers will ignore.
pub fn ignored_permissions(document: &Document) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (at, grant) in grants(document) {
        let Err(why) = grant else { continue };
        let message = format!("servers will ignore this permission: {why}");
        let help = "one fault voids the whole entry, so mend it or take that part out";
        let code = "ignored-permission";
        findings.push(Finding::placed(Level::Warning, code, &message, help, document, &at));
    }
    findings
}

/// The notes on one def. `is_stored` says whether the def's data ends up in a repository.
pub fn on_def(document: &Document, def: &Def, is_stored: bool) -> Vec<Finding> {
    let mut notes = Notes { document, findings: Vec::new() };
    notes.def(def);
    def.walk(&mut |schema| notes.schema(schema, is_stored));
    notes.findings
}

struct Notes<'a> {
    document: &'a Document,
    findings: Vec<Finding>,
}

fn is_blank(text: Option<&String>) -> bool {
    text.is_none_or(|text| text.trim().is_empty())
}

impl Notes<'_> {
    fn add(&mut self, rule: &str, at: &str, message: &str, help: &str) {
        let code = format!("advice-{rule}");
        self.findings.push(Finding::placed(Level::Note, &code, message, help, self.document, at));
    }

    fn def(&mut self, def: &Def) {
        let at = def.pointer.as_str();
        if def.id.is_main() && def.id.nsid().name() == "defs" {
            let help = "give this def a name, or a document of its own";
            self.add(
                "defs-main",
                at,
                "a `defs` document is for shared parts, but this has a `main`",
                help,
            );
        }
        for object in inline_objects(def) {
            let message =
                "this object is written in place, which Bluesky's npm packages cannot load";
            let help = "make it a def, and refer to that; in Rust, give its struct an `id`";
            self.add("inline-object", &object.pointer, message, help);
        }
        match &def.kind {
            DefKind::Token if is_blank(def.description.as_ref()) => {
                self.add(
                    "token-description",
                    at,
                    "a token means only what its description says",
                    "add one",
                );
            }
            DefKind::Method(method)
                if method.kind != MethodKind::Subscription && method.output.is_none() =>
            {
                let help = "give it an object with no properties, which can grow";
                self.add(
                    "no-output",
                    at,
                    "adding an `output` later would be a breaking change",
                    help,
                );
            }
            DefKind::Method(method)
                if method.message.as_ref().is_some_and(|union| union.refs().is_empty()) =>
            {
                self.add(
                    "no-messages",
                    at,
                    "clients pass over all that this stream sends",
                    "list its messages in `refs`",
                );
            }
            DefKind::Space(space) if is_blank(space.title.as_ref()) => {
                let message = "people are asked to grant a space by its `title`, and this has none";
                self.add("space-title", at, message, "add one");
            }
            DefKind::PermissionSet(set) => {
                if is_blank(set.title.as_ref()) {
                    self.add(
                        "set-title",
                        at,
                        "people are asked to grant a set by its `title`, and this has none",
                        "add one",
                    );
                }
                if set.permissions.is_empty() {
                    self.add(
                        "empty-set",
                        at,
                        "this set grants nothing",
                        "add to its `permissions`",
                    );
                }
            }
            _ => {}
        }
    }

    fn schema(&mut self, schema: &Schema, is_stored: bool) {
        let at = schema.pointer.as_str();
        let longest = match &schema.kind {
            SchemaKind::String(string) => {
                for value in string.known_values.iter().filter(|value| value.starts_with('#')) {
                    let help = format!("write `{}{value}`", self.document.id());
                    let message =
                        format!("`{value}` is a plain string here, and not a ref to a token");
                    self.add("local-known-value", &format!("{at}/knownValues"), &message, &help);
                }
                string.length.max
            }
            SchemaKind::Bytes(bytes) => {
                if bytes.length.max.is_none() && is_stored {
                    self.add(
                        "unbounded-bytes",
                        at,
                        "these bytes are in a record, and have no limit",
                        "add `maxLength`",
                    );
                }
                bytes.length.max
            }
            SchemaKind::Object(object) => {
                for field in
                    object.properties.iter().filter(|field| field.nullable && !field.required)
                {
                    let message = format!(
                        "`{}` has two ways to have no value: absent, and `null`",
                        field.name
                    );
                    let help = "take it out of `nullable`, unless they mean different things";
                    self.add("optional-and-nullable", &field.schema.pointer, &message, help);
                }
                None
            }
            _ => None,
        };
        if longest.is_some_and(|bytes| bytes > LARGE) {
            let message =
                "this may be more than 20 KiB, which every reader of the whole must then fetch";
            self.add(
                "large-value",
                &format!("{at}/maxLength"),
                message,
                "lower the limit, or use a `blob`",
            );
        }
    }
}
