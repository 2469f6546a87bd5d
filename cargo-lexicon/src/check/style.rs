//! `--style`: the parts of the Lexicon style guide that a program can judge.

use std::collections::BTreeSet;

use lexicon_schema::model::{Def, DefKind, Schema, SchemaKind, StringSchema};
use lexicon_schema::{DefId, Document, SchemaSet};

use super::advice;
use crate::report::{Finding, Level, Report};

/// Reports on the inputs only, since the other documents that they reach belong to someone else.
pub fn advise(set: &SchemaSet, report: &mut Report) {
    let stored = reached_from_records(set);
    for document in set.inputs() {
        let mut advice = Advice { document, findings: Vec::new() };
        advice.lower_camel("the name", document.id().name(), "/id");
        for def in document.defs().iter().filter(|def| !matches!(def.kind, DefKind::Invalid)) {
            advice.def(def);
            advice.findings.extend(advice::on_def(document, def, stored.contains(&def.id)));
            def.walk(&mut |schema| advice.schema(schema, stored.contains(&def.id)));
        }
        advice.findings.sort_by_key(|finding| (finding.line, finding.column));
        advice.findings.into_iter().for_each(|finding| report.add(finding));
    }
}

/// The defs whose data ends up in a repository.
fn reached_from_records(set: &SchemaSet) -> BTreeSet<&DefId> {
    let defs = set.inputs().flat_map(Document::defs);
    let mut pending: Vec<_> = defs.filter(|def| matches!(def.kind, DefKind::Record(_))).collect();
    let mut reached = BTreeSet::new();
    while let Some(def) = pending.pop() {
        if reached.insert(&def.id) {
            pending.extend(def.refs().into_iter().filter_map(|to| set.def(&to.target)));
        }
    }
    reached
}

struct Advice<'a> {
    document: &'a Document,
    findings: Vec<Finding>,
}

impl Advice<'_> {
    fn add(&mut self, code: &str, pointer: &str, message: &str, help: &str) {
        let finding = Finding::placed(Level::Warning, code, message, help, self.document, pointer);
        self.findings.push(finding);
    }

    fn lower_camel(&mut self, what: &str, name: &str, pointer: &str) {
        if !is_camel(name, char::is_ascii_lowercase) {
            let message = format!("{what} `{name}` is not in lowerCamelCase");
            let help = "start with a small letter, and use only ASCII letters and digits";
            self.add("style-casing", pointer, &message, help);
        }
    }

    fn def(&mut self, def: &Def) {
        self.lower_camel("the def", def.id.name(), &def.pointer);
        // A permission set describes itself in `title` and `detail`.
        let described = match &def.kind {
            DefKind::PermissionSet(set) if set.detail.is_some() => true,
            _ => def.description.as_deref().is_some_and(|text| !text.trim().is_empty()),
        };
        if def.id.is_main() && !described {
            let message = format!("`{}` has no description", def.id);
            self.add("style-description", &def.pointer, &message, "say what it is for");
        }
        let DefKind::Method(method) = &def.kind else { return };
        for error in method.errors.iter().filter(|e| !is_camel(&e.name, char::is_ascii_uppercase)) {
            let message = format!("the error `{}` is not in UpperCamelCase", error.name);
            let help = "start with a capital, and use only ASCII letters and digits";
            self.add("style-casing", &format!("{}/errors", def.pointer), &message, help);
        }
    }

    fn schema(&mut self, schema: &Schema, stored: bool) {
        let at = schema.pointer.as_str();
        match &schema.kind {
            SchemaKind::Object(object) => {
                for field in object.properties.iter().filter(|field| field.name != "$type") {
                    self.lower_camel("the field", &field.name, &field.schema.pointer);
                }
            }
            SchemaKind::String(string) if string.enumeration.is_some() => {
                self.closed_enum(at, "write `knownValues`, which can grow");
            }
            SchemaKind::Integer(integer) if integer.enumeration.is_some() => {
                self.closed_enum(at, "write a range, or a string with `knownValues`");
            }
            SchemaKind::String(string) if stored && is_unbounded(string) => {
                let help = match string.graphemes.max {
                    Some(_) => {
                        "a grapheme can be any size: add `maxLength`, 10 to 20 bytes for each"
                    }
                    None => "add `maxLength`, or a `format`",
                };
                let message = "this string is in a record, and has no limit in bytes";
                self.add("style-unbounded-string", at, message, help);
            }
            _ => {}
        }
    }

    fn closed_enum(&mut self, at: &str, help: &str) {
        let message = "adding a value to this `enum` later would be a breaking change";
        self.add("style-closed-enum", &format!("{at}/enum"), message, help);
    }
}

fn is_unbounded(string: &StringSchema) -> bool {
    string.length.max.is_none() && string.format.is_none() && string.constant.is_none()
}

/// Whether `name` is ASCII letters and digits, and its first character passes `first`.
fn is_camel(name: &str, first: fn(&char) -> bool) -> bool {
    name.starts_with(|c| first(&c)) && name.chars().all(|c| c.is_ascii_alphanumeric())
}
