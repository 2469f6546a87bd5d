//! One record, and what is wrong with it, placed in its file.

use std::borrow::Cow;

use lexicon_types::__private::Raw;
use lexicon_types::{
    AtUri, Catalog, Codec, Data, Error, ErrorKind, Mode, Object, Segment, UnknownCollection,
    Validator,
};

use crate::report::{Finding, Level};

pub struct Record<'a> {
    pub body: Body<'a>,
    pub place: Place<'a>,
}

pub enum Body<'a> {
    Json(&'a str),
    Cbor(&'a [u8]),
    Query(&'a str),
    Data(&'a Object),
    /// It is outside the data model, whatever its schema.
    Invalid(&'a Error),
    /// It could not be got out of the file: a finding's code, and why.
    Unreadable(&'static str, String),
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file: &'a str,
    /// Where a JSON value starts: its line and column.
    pub start: Option<(usize, usize)>,
    /// Where a CBOR value starts, and whether its end could not be found.
    pub offset: u64,
    pub is_last: bool,
    pub uri: Option<&'a AtUri>,
}

impl<'a> Place<'a> {
    pub fn of(file: &'a str) -> Self {
        Place { file, start: None, offset: 0, is_last: false, uri: None }
    }

    /// Puts a finding here. It takes one line, since there may be millions.
    pub fn put(&self, mut finding: Finding) -> Finding {
        finding.line = finding.line.or(self.start.map(|(line, _)| line));
        if self.offset > 0 {
            finding.message += &format!(" (in the record that starts at byte {})", self.offset);
        }
        if self.is_last {
            finding.message += "; nothing after this record can be read";
        }
        let mut text = self.file.to_owned();
        text.extend([finding.line, finding.column].iter().flatten().map(|n| format!(":{n}")));
        text.extend(self.uri.map(|uri| format!(": {uri}")));
        text.extend(finding.pointer.iter().filter(|p| !p.is_empty()).map(|p| format!(": {p}")));
        finding.rendered = Some(format!("{text}: {}", finding.message).replace('\n', "\\n"));
        finding.file = Some(self.file.to_owned());
        finding.more.extend(self.uri.map(|uri| ("uri", uri.as_str().into())));
        finding
    }
}

/// What is wrong with a record.
pub struct Fault {
    pub finding: Finding,
    /// Its path, with `*` for each array index.
    pub path: String,
}

impl Record<'_> {
    /// The collection that it is stored in, or else that its `$type` names.
    pub fn collection(&self) -> Option<Cow<'_, str>> {
        let raw = match (self.place.uri, &self.body) {
            (Some(uri), _) => return Some(String::from(uri.collection()?).into()),
            (_, Body::Json(text)) => Raw { bytes: text.as_bytes(), is_json: true },
            (_, Body::Cbor(bytes)) => Raw { bytes, is_json: false },
            _ => return None,
        };
        raw.field("$type").ok()??.text()
    }

    /// Its data, if it is within the data model.
    pub fn data(&self) -> Option<Data> {
        match self.body {
            Body::Json(text) => Data::from_json_lenient(text).ok(),
            Body::Cbor(bytes) => Data::from_cbor_lenient(bytes).ok(),
            Body::Query(query) => Data::from_query(query).ok(),
            Body::Data(object) => Some(object.clone().into()),
            Body::Invalid(_) | Body::Unreadable(..) => None,
        }
    }

    /// Its first fault as a record of its collection, which includes its key if it has one.
    pub fn fault_in(&self, catalog: &Catalog, mode: Mode) -> Option<Fault> {
        let place = self.place.uri.and_then(|uri| uri.collection().zip(uri.rkey()));
        let validator = match place.filter(|_| !matches!(self.body, Body::Unreadable(..))) {
            Some((collection, key)) => {
                catalog.record(collection.as_str(), key.as_str(), UnknownCollection::Refuse)
            }
            None => Ok(catalog.any_record(UnknownCollection::Refuse)),
        };
        match validator {
            Ok(validator) => self.fault(&validator.with(mode)),
            Err(error) if error.kind() == ErrorKind::UnknownSchema => Some(self.placed(&error, "")),
            Err(error) => Some(self.placed(&error, "bad record key: ")),
        }
    }

    pub fn fault(&self, validator: &Validator<'_>) -> Option<Fault> {
        let verdict = match &self.body {
            Body::Json(text) => validator.validate_json(text),
            Body::Cbor(bytes) => validator.validate_cbor(bytes),
            Body::Query(query) => validator.validate_query(query),
            Body::Data(object) => validator.validate(*object),
            Body::Invalid(error) => Err(Error::clone(error)),
            Body::Unreadable(code, why) => {
                let finding = self.place.put(Finding::new(Level::Error, code, why));
                return Some(Fault { finding, path: String::new() });
            }
        };
        Some(self.placed(&verdict.err()?, ""))
    }

    fn placed(&self, error: &Error, preface: &str) -> Fault {
        let mut finding = finding(error);
        finding.message.insert_str(0, preface);
        // The parser counts from the start of the record, and the reader from that of the file.
        let position =
            split_position(error.message()).filter(|_| error.kind() == ErrorKind::Syntax);
        if let (Some((message, line, column)), Some(start), None) =
            (position, self.place.start, self.place.uri)
        {
            finding.message = message.to_owned();
            finding.line = Some(start.0 + line.saturating_sub(1));
            finding.column = Some(if line == 1 { start.1 - 1 + column } else { column.max(1) });
        }
        Fault { finding: self.place.put(finding), path: general_path(error.path().segments()) }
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

/// A message of the library's, without advice that only a program could take.
pub(super) fn plain(message: &str) -> &str {
    message.rsplit_once("; `ReadOptions::").map_or(message, |(plain, _)| plain)
}

/// Its code is the error's kind, in kebab-case.
fn finding(error: &Error) -> Finding {
    let mut code = String::new();
    for c in format!("{:?}", error.kind()).chars() {
        code.extend((c.is_ascii_uppercase() && !code.is_empty()).then_some('-'));
        code.push(c.to_ascii_lowercase());
    }
    let pointer = Some(error.path().to_string());
    let help = match (error.kind(), error.path() == "/$type") {
        (ErrorKind::UnknownSchema, _) => {
            Some("add its schema's folder with `--lexicons`, or give `--skip-unknown`")
        }
        (ErrorKind::TypeTag, true) => Some("if this is not a record, name its def with `--as`"),
        _ => None,
    };
    Finding {
        pointer,
        help: help.map(str::to_owned),
        ..Finding::new(Level::Error, &code, plain(error.message()))
    }
}

fn split_position(message: &str) -> Option<(&str, usize, usize)> {
    let (message, position) = message.rsplit_once(" at line ")?;
    let (line, column) = position.split_once(" column ")?;
    Some((message, line.parse().ok()?, column.parse().ok()?))
}
