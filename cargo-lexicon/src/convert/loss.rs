//! What JSON Schema and OpenAPI cannot express, gathered into one note for each kind.

use std::collections::{BTreeMap, BTreeSet};

use lexicon_schema::{Nsid, SchemaSet};

use crate::report::{Finding, Level, Report};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    Graphemes,
    ByteLength,
    Format,
    Accept,
    Type,
    NotData,
    NotHttp,
    Route,
    Space,
}

impl Loss {
    /// The finding's code, what is lost, and what the output has in its place.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Loss::Graphemes => [
                "lost-graphemes",
                "grapheme limits are not enforced",
                "they are kept as `x-minGraphemes` and `x-maxGraphemes`",
            ],
            Loss::ByteLength => [
                "lost-byte-length",
                "lengths in bytes are only approximated, since JSON Schema counts characters",
                "they are kept as `x-minLength` and `x-maxLength`",
            ],
            Loss::Format => [
                "lost-format",
                "string formats are not enforced, apart from `datetime` as `date-time`",
                "they are kept as `x-format`",
            ],
            Loss::Accept => {
                ["lost-accept", "a blob's MIME type is not enforced", "it is kept as `x-accept`"]
            }
            Loss::Type => ["lost-type", "a type has no counterpart", "any value passes there"],
            Loss::NotData => [
                "lost-def",
                "methods and permission sets are left out",
                "`--to openapi` converts queries and procedures",
            ],
            Loss::Route => [
                "lost-def",
                "a method with another's verb and path is left out",
                "give it a `mount` of its own",
            ],
            Loss::Space => [
                "lost-def",
                "space types are left out",
                "a space describes no data; its collections are converted as records",
            ],
            Loss::NotHttp => [
                "lost-def",
                "subscriptions and permission sets are left out",
                "OpenAPI describes only HTTP requests and their responses",
            ],
        }
    }
}

/// Where each kind of loss occurs: a document and a JSON Pointer.
#[derive(Default)]
pub struct Losses(BTreeMap<Loss, BTreeSet<(Nsid, String)>>);

impl Losses {
    pub fn add(&mut self, loss: Loss, document: &Nsid, pointer: &str) {
        self.0.entry(loss).or_default().insert((document.clone(), pointer.to_owned()));
    }

    pub fn report(self, set: &SchemaSet, report: &mut Report) {
        for (loss, places) in self.0 {
            let [code, lost, help] = loss.wording();
            let message = match places.len() {
                1 => lost.to_owned(),
                count => format!("{lost} ({count} places; this is one)"),
            };
            let Some((id, pointer)) = places.first() else { continue };
            let Some(document) = set.document(id) else { continue };
            report.add(Finding::placed(Level::Note, code, &message, help, document, pointer));
        }
    }
}
