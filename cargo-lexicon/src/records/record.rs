//! One record, where it is in its file, and what is wrong with it.

use std::borrow::Cow;

use lexicon_types::__private::Raw;
use lexicon_types::{
    AtUri, Catalog, Codec, Data, Error, ErrorKind, Mode, Object, Segment, UnknownCollection,
    Validator,
};

use crate::report::{Finding, Level};

pub struct Record<'a> {
    pub body: Body<'a>,
    pub place: RecordLocation<'a>,
}

pub enum Body<'a> {
    Json(&'a str),
    Cbor(&'a [u8]),
    Query(&'a str),
    Data(&'a Object),
    /// The record is outside the data model, so no schema can accept it.
    Invalid(&'a Error),
    /// The record could not be extracted from the file. The fields are a finding's code and its message.
    Unreadable(&'static str, String),
}

/// Where a record is.
#[derive(Clone, Copy)]
pub struct RecordLocation<'a> {
    pub file: &'a str,
    /// Where a JSON value starts: its line and column.
    pub start: Option<(usize, usize)>,
    /// Where a CBOR value starts, in bytes.
    pub offset: u64,
    /// Whether the end of a CBOR value could not be found, so that nothing after it can be read.
    pub is_last: bool,
    /// The record's URI, if it came from a CAR, an event or a reply.
    pub uri: Option<&'a AtUri>,
}

impl<'a> RecordLocation<'a> {
    pub fn of(file: &'a str) -> Self {
        RecordLocation { file, start: None, offset: 0, is_last: false, uri: None }
    }

    /// Attaches this location to a finding. The finding is rendered on one line, since a run may
    /// report millions of findings.
    pub fn put(&self, mut finding: Finding) -> Finding {
        finding.line = finding.line.or(self.start.map(|(line, _)| line));
        if self.offset > 0 {
            finding.message += &format!(" (in the record that starts at byte {})", self.offset);
        }
        if self.is_last {
            finding.message += "; nothing after this record can be read";
        }
        let mut text = self.file.to_owned();
        for number in [finding.line, finding.column].into_iter().flatten() {
            text += &format!(":{number}");
        }
        if let Some(uri) = self.uri {
            text += &format!(": {uri}");
            finding.more.push(("uri", uri.as_str().into()));
        }
        if let Some(pointer) = finding.pointer.as_deref().filter(|pointer| !pointer.is_empty()) {
            text += &format!(": {pointer}");
        }
        finding.rendered = Some(format!("{text}: {}", finding.message).replace('\n', "\\n"));
        finding.file = Some(self.file.to_owned());
        finding
    }
}

/// What is wrong with a record.
pub struct RecordFault {
    pub finding: Finding,
    /// The path of the fault in the record, with `*` for each array index.
    pub path: String,
}

impl Record<'_> {
    /// The collection that the record is stored in, or else the one that its `$type` names.
    pub fn collection(&self) -> Option<Cow<'_, str>> {
        let raw = match (self.place.uri, &self.body) {
            (Some(uri), _) => return Some(String::from(uri.collection()?).into()),
            (_, Body::Json(text)) => Raw { bytes: text.as_bytes(), is_json: true },
            (_, Body::Cbor(bytes)) => Raw { bytes, is_json: false },
            _ => return None,
        };
        raw.field("$type").ok()??.text()
    }

    /// The record's data, if it is within the data model.
    pub fn data(&self) -> Option<Data> {
        match self.body {
            Body::Json(text) => Data::from_json_lenient(text).ok(),
            Body::Cbor(bytes) => Data::from_cbor_lenient(bytes).ok(),
            Body::Query(query) => Data::from_query(query).ok(),
            Body::Data(object) => Some(object.clone().into()),
            Body::Invalid(_) | Body::Unreadable(..) => None,
        }
    }

    /// The first fault against the schema of the record's collection. If the record has a URI, its key
    /// is checked too.
    pub fn fault_in(&self, catalog: &Catalog, mode: Mode) -> Option<RecordFault> {
        let address = self.place.uri.and_then(|uri| uri.collection().zip(uri.rkey()));
        let validator = match address {
            Some((collection, key)) if !matches!(self.body, Body::Unreadable(..)) => {
                catalog.record(collection.as_str(), key.as_str(), UnknownCollection::Refuse)
            }
            _ => Ok(catalog.any_record(UnknownCollection::Refuse)),
        };
        match validator {
            Ok(validator) => self.fault(&validator.with(mode)),
            Err(error) if error.kind() == ErrorKind::UnknownSchema => Some(self.placed(&error, "")),
            Err(error) => Some(self.placed(&error, "bad record key: ")),
        }
    }

    /// The first fault that `validator` finds.
    pub fn fault(&self, validator: &Validator<'_>) -> Option<RecordFault> {
        let verdict = match &self.body {
            Body::Json(text) => validator.validate_json(text),
            Body::Cbor(bytes) => validator.validate_cbor(bytes),
            Body::Query(query) => validator.validate_query(query),
            Body::Data(object) => validator.validate(*object),
            Body::Invalid(error) => Err(Error::clone(error)),
            Body::Unreadable(code, why) => {
                let finding = self.place.put(Finding::new(Level::Error, code, why));
                return Some(RecordFault { finding, path: String::new() });
            }
        };
        Some(self.placed(&verdict.err()?, ""))
    }

    fn placed(&self, error: &Error, preface: &str) -> RecordFault {
        let mut finding = finding(error);
        finding.message.insert_str(0, preface);
        // A syntax error's position counts from the start of the record, and is converted to count from
        // the start of the file.
        let position = match error.kind() {
            ErrorKind::Syntax => split_position(error.message()),
            _ => None,
        };
        if let (Some((message, line, column)), Some(start), None) =
            (position, self.place.start, self.place.uri)
        {
            finding.message = message.to_owned();
            finding.line = Some(start.0 + line.saturating_sub(1));
            finding.column = Some(if line == 1 { start.1 - 1 + column } else { column.max(1) });
        }
        RecordFault {
            finding: self.place.put(finding),
            path: general_path(error.path().segments()),
        }
    }
}

/// A JSON Pointer with `*` for each array index.
pub fn general_path<'s>(segments: impl Iterator<Item = &'s Segment>) -> String {
    let step = |segment: &Segment| match segment {
        Segment::Field(name) => format!("/{}", lexicon_schema::__private::escape_pointer(name)),
        Segment::Index(_) => "/*".to_owned(),
    };
    segments.map(step).collect()
}

/// Removes the advice on `ReadOptions` from an error message, since a user of the command line cannot
/// set those options.
pub(super) fn plain(message: &str) -> &str {
    message.rsplit_once("; `ReadOptions::").map_or(message, |(plain, _)| plain)
}

/// The finding for an error in a record. Its code is the error's kind, in kebab-case.
fn finding(error: &Error) -> Finding {
    let mut code = String::new();
    for c in format!("{:?}", error.kind()).chars() {
        if c.is_ascii_uppercase() && !code.is_empty() {
            code.push('-');
        }
        code.push(c.to_ascii_lowercase());
    }
    let pointer = Some(error.path().to_string());
    let help = match error.kind() {
        ErrorKind::UnknownSchema => {
            Some("add its schema's folder with `--lexicons`, or give `--skip-unknown`")
        }
        ErrorKind::TypeTag if error.path() == "/$type" => {
            Some("if this is not a record, name its def with `--as`")
        }
        _ => None,
    };
    Finding {
        pointer,
        help: help.map(str::to_owned),
        ..Finding::new(Level::Error, &code, plain(error.message()))
    }
}

/// Splits the line and the column off a message that ends in "at line 1 column 2".
fn split_position(message: &str) -> Option<(&str, usize, usize)> {
    let (message, position) = message.rsplit_once(" at line ")?;
    let (line, column) = position.split_once(" column ")?;
    Some((message, line.parse().ok()?, column.parse().ok()?))
}
