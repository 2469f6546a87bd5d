//! Flexicon, which has two forms. Flexi is what an author writes, with short forms and `extends`. Flex
//! is what is published, with everything written out.
//!
//! This module expands one file's tree towards Flex. What the file inherits comes from other files, so
//! `link` adds that. A *main type* is a def at the top level of a document, such as `record` or `get`.
//! An *heir* is a document or a def that has an `extends`.

pub(crate) mod merge;
mod sugar;
pub(crate) mod tree;

use std::sync::Arc;

use self::tree::RefParts;
use crate::diagnostic::{Code, Diagnostic};
use crate::json::Json;
use crate::source::SourceText;

pub(crate) fn is_used_by(document: &Json) -> bool {
    document.get("flexicon").is_some()
}

/// A Flexicon file before it is parsed. Its defaults are not filled in yet, since a default could then
/// override a value that an ancestor has set.
#[derive(Clone)]
pub(crate) struct FlexiconFile {
    pub json: Json,
    pub source: Arc<SourceText>,
    /// The faults that parsing the tree will not find again.
    pub faults: Vec<Diagnostic>,
    /// What each of its ancestors adds, in order, and then what it adds itself.
    pub layers: Vec<Arc<Layer>>,
}

/// The main types and defs that one document passes on, without those that it inherits.
pub(crate) struct Layer {
    pub label: String,
    pub members: Json,
}

impl FlexiconFile {
    pub fn new(json: Json, source: SourceText, faults: Vec<Diagnostic>) -> Self {
        let mut file = FlexiconFile { json, source: Arc::new(source), faults, layers: Vec::new() };
        if let Some(main) = file.json.pointer("/defs/main") {
            let fault =
                Diagnostic::warning(Code::MainDef, "Flexicon discourages a def named `main`");
            let help = "put a main type at the top level, as in `\"record\": { … }`".to_owned();
            file.report(main.offset, fault.with_help(help));
        }
        for (offset, fault) in sugar::wrap_lone_items(&mut file.json) {
            file.report(offset, fault);
        }
        sugar::expand(&mut file.json);
        if file.is_flex() {
            file.check_published();
        } else {
            file.faults.retain(|fault| fault.code() != Code::JsonExtension);
        }
        file
    }

    /// Whether the file is Flex. Only its name tells it from Flexi.
    pub fn is_flex(&self) -> bool {
        let name = self.source.name.to_ascii_lowercase();
        name.ends_with(".flex") || name.ends_with(".flex.json")
    }

    pub fn report(&mut self, offset: usize, fault: Diagnostic) {
        self.faults.push(fault.at(&self.source, offset));
    }

    /// Checks the rules that Flex has and Flexi does not.
    fn check_published(&mut self) {
        if self.json.get("version").is_none() {
            let fault = Diagnostic::warning(Code::MissingKey, "a Flex schema has a `version`");
            self.report(self.json.offset, fault.with_help("add `\"version\": \"1\"`".to_owned()));
        }
        let id = tree::id(&self.json);
        let mut foreign = Vec::new();
        tree::each_ref_in_document(&mut self.json, &mut |reference| {
            if RefParts::of(reference).is_some_and(|target| target.is_foreign_to(&id)) {
                foreign.push(reference.offset);
            }
        });
        for offset in foreign {
            let message = "a Flex schema refers only to its own author's schemas";
            let help = "`cargo lexicon convert --to flex` copies another author's defs in";
            let fault = Diagnostic::warning(Code::RefTarget, message).with_help(help.to_owned());
            self.report(offset, fault);
        }
    }

    /// A copy of the tree with its defaults filled in, ready for the parser.
    pub fn with_defaults(&self) -> Json {
        let mut json = self.json.clone();
        sugar::fill_defaults(&mut json);
        json
    }
}
