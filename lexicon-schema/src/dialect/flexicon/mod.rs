//! Flexicon. A file's tree is brought to Flex form here, with nothing implied or inherited left in
//! it, and `parse/flexicon.rs` reads that form into the model.

mod embed;
mod inherit;
mod merge;
mod resolve;
mod sugar;
mod to_flex;
mod to_lexicon;
pub(crate) mod tree;

use std::sync::Arc;

use self::inherit::Layer;
pub(crate) use self::resolve::Resolver;
pub use self::to_flex::to_flex;
pub use self::to_lexicon::to_lexicon;
use self::tree::Target;
use crate::diagnostic::{Code, Diagnostic};
use crate::json::Json;
use crate::parse::{Parsed, parse_tree};
use crate::source::Source;

pub(crate) fn is_used_by(document: &Json) -> bool {
    document.get("flexicon").is_some()
}

/// A Flexicon file on its way to the model. Its defaults are not filled in, since an heir would
/// take them for choices.
#[derive(Clone)]
pub(crate) struct File {
    json: Json,
    source: Arc<Source>,
    /// The faults that parsing the tree will not find again.
    pub faults: Vec<Diagnostic>,
    /// What each of its ancestors adds, in order, and then what it adds itself.
    layers: Vec<Arc<Layer>>,
}

impl File {
    pub fn new(json: Json, source: Source, faults: Vec<Diagnostic>) -> Self {
        let mut file = File { json, source: Arc::new(source), faults, layers: Vec::new() };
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

    /// Flex and Flexi differ only in their files' names.
    fn is_flex(&self) -> bool {
        let name = self.source.name.to_ascii_lowercase();
        name.ends_with(".flex") || name.ends_with(".flex.json")
    }

    fn report(&mut self, offset: usize, fault: Diagnostic) {
        self.faults.push(fault.at(&self.source, offset));
    }

    /// What Flex asks for beyond Flexi.
    fn check_published(&mut self) {
        if self.json.get("version").is_none() {
            let fault = Diagnostic::warning(Code::MissingKey, "a Flex schema has a `version`");
            self.report(self.json.offset, fault.with_help("add `\"version\": \"1\"`".to_owned()));
        }
        let id = tree::id(&self.json);
        let mut foreign = Vec::new();
        tree::each_ref_in_document(&mut self.json, &mut |reference| {
            if Target::of(reference).is_some_and(|target| target.is_foreign_to(&id)) {
                foreign.push(reference.offset);
            }
        });
        for offset in foreign {
            let message = "a Flex schema refers only to its own author's schemas";
            let help = "`cargo lexicon convert --to flex` copies another author's defs in";
            self.report(
                offset,
                Diagnostic::warning(Code::RefTarget, message).with_help(help.to_owned()),
            );
        }
    }

    /// Reads the tree as it stands.
    pub fn parse(self) -> Parsed {
        let mut json = self.json.clone();
        sugar::fill_defaults(&mut json);
        let parsed = parse_tree(json, self.source.clone(), self.faults.clone());
        Parsed { flexicon: Some(Arc::new(self)), ..parsed }
    }
}
