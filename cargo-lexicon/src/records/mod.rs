//! Reading the records in JSON, CBOR and CAR files, one record at a time.

mod cbor;
mod envelope;
mod json;
mod progress;
mod record;
mod tally;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use lexicon_events::__private::Indexed;
use lexicon_events::Decoder;
use lexicon_schema::__private::decode;
use lexicon_types::{Mode, Object};

use self::progress::ProgressLine;
pub use self::record::{Body, Record, RecordLocation, general_path};
pub use self::tally::Tally;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};

/// The default limit of `lexicon-types` on the size of an input. A larger record is cut off just past
/// this size, and reported as too large.
const MAX_BYTES: usize = 16 << 20;

/// What the JSON values in a file are taken to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    /// A record, or a message or a reply that has records inside.
    Records,
    /// A value for the schema that `--as` names. A file that is one array is a list of such values.
    Plain,
    /// As `Plain`, when the schema is an array. A file that is one array is then one value, and not a
    /// list of values.
    Arrays,
    /// A method's parameters, which may also be a query string.
    Parameters,
}

/// Reads files, and passes each record to `visit`, which returns a finding on it or `None`.
pub struct RecordReader<'a, F> {
    values: Values,
    decoder: Decoder<Object>,
    report: &'a mut Report,
    visit: F,
    progress: ProgressLine,
    records: usize,
}

impl<'a, F: FnMut(&Record<'_>) -> Option<Finding>> RecordReader<'a, F> {
    pub fn new(values: Values, mode: Mode, report: &'a mut Report, visit: F) -> Self {
        let decoder = Decoder::new().mode(mode);
        RecordReader { values, decoder, report, visit, progress: ProgressLine::new(), records: 0 }
    }

    /// Reads each file, or standard input for `-`. If a file cannot be read, the others are still
    /// read.
    pub fn read(mut self, paths: &[PathBuf]) -> Result {
        let mut unreadable = Vec::new();
        for path in paths {
            if let Err(error) = self.file(path) {
                unreadable.extend(Failure::unreadable(path, &error).0);
            }
        }
        self.progress.clear();
        if unreadable.is_empty() { Ok(()) } else { Err(Failure(unreadable)) }
    }

    fn file(&mut self, path: &Path) -> io::Result<()> {
        let file = if path == Path::new("-") { None } else { Some(File::open(path)?) };
        let (name, size, mut input): (_, _, Box<dyn Read>) = match &file {
            Some(file) => {
                (path.to_string_lossy().replace('\\', "/"), file.metadata()?.len(), Box::new(file))
            }
            None => ("<stdin>".to_owned(), 0, Box::new(io::stdin())),
        };
        // The format is detected from the first 12 bytes, which a pipe may deliver in several reads.
        let mut head = Vec::new();
        input.by_ref().take(12).read_to_end(&mut head)?;
        let mut input = BufReader::new(head.as_slice().chain(input));
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let place = RecordLocation::of(&name);
        let before = self.records;
        // These bytes start CBOR's arrays and maps, and cannot start text.
        let looks_like_cbor = matches!(head.first(), Some(0x80..=0xBF));

        if let Some(cause) = other_format(&head) {
            self.report_at(&place, Finding::new(Level::Error, "syntax", cause));
            return Ok(());
        } else if is_car(&head) {
            match &file {
                Some(file) if size > 0 => self.car(place, file)?,
                // Reading a CAR needs seeking, which a pipe lacks. The CAR may not fit in memory, so
                // it is copied to a temporary file.
                _ => {
                    let mut copy = tempfile::tempfile()?;
                    io::copy(&mut input, &mut copy)?;
                    self.car(place, &copy)?;
                }
            }
        } else if looks_like_cbor || extension == "cbor" {
            self.cbor(place, input, size)?;
        } else {
            let layout = match extension.to_str() {
                Some("jsonl" | "ndjson") => json::Layout::Lines,
                _ => json::Layout::Values,
            };
            self.json(place, json::Splitter::new(input, &head, layout)?, size)?;
        }
        if self.records == before {
            self.report_at(
                &place,
                Finding::new(Level::Warning, "empty", "there is no record here"),
            );
        }
        Ok(())
    }

    fn car(&mut self, place: RecordLocation<'_>, mut file: &File) -> io::Result<()> {
        file.rewind()?;
        let mut events = match Indexed::new(self.decoder.clone(), file) {
            Ok(events) => events,
            Err(error) => return self.broken(&place, error),
        };
        while !self.report.is_closed() {
            let Some(event) = events.next() else { break };
            match event {
                Ok(event) => {
                    if let Some(record) = envelope::of_event(&event, place) {
                        self.take(&record);
                    }
                }
                Err(error) => self.broken(&place, error)?,
            }
            let (read, all) = events.progress();
            self.progress.show(self.records, read as u64, all as u64);
        }
        Ok(())
    }

    /// Reports a fault in a CAR. An I/O error is returned instead, so that the caller stops reading
    /// the file.
    fn broken(
        &mut self,
        place: &RecordLocation<'_>,
        error: lexicon_events::Error,
    ) -> io::Result<()> {
        if let lexicon_events::Error::Io(error) = error {
            return Err(error);
        }
        let message = error.to_string();
        self.report_at(place, Finding::new(Level::Error, "car", record::plain(&message)));
        Ok(())
    }

    fn cbor(
        &mut self,
        place: RecordLocation<'_>,
        mut input: impl BufRead,
        size: u64,
    ) -> io::Result<()> {
        let mut bytes = Vec::new();
        let mut offset = 0;
        let mut is_whole = true;
        while is_whole && !input.fill_buf()?.is_empty() && !self.report.is_closed() {
            is_whole = cbor::read_value(&mut input, &mut bytes)?;
            let body = if bytes.len() > MAX_BYTES { too_large() } else { Body::Cbor(&bytes) };
            self.take(&Record {
                body,
                place: RecordLocation { offset, is_last: !is_whole, ..place },
            });
            offset += bytes.len() as u64;
            self.progress.show(self.records, offset, size);
        }
        Ok(())
    }

    fn json(
        &mut self,
        place: RecordLocation<'_>,
        mut splitter: json::Splitter<impl BufRead>,
        size: u64,
    ) -> io::Result<()> {
        if self.values != Values::Arrays {
            splitter.open_array()?;
        }
        while !self.report.is_closed() {
            let Some(piece) = splitter.next()? else { break };
            let mut place = RecordLocation { start: Some((piece.line, piece.column)), ..place };
            let text = match piece.bytes {
                Ok(bytes) if bytes.len() > MAX_BYTES => Err(too_large()),
                Ok(bytes) => decode(bytes).map_err(|error| {
                    place.start = Some((piece.line + error.before.matches('\n').count(), 1));
                    Body::Unreadable("encoding", error.to_string())
                }),
                Err(cause) => Err(Body::Unreadable("syntax", cause.to_owned())),
            };
            match text {
                Ok(text) => self.value(&text, place),
                Err(body) => self.take(&Record { body, place }),
            }
            self.progress.show(self.records, splitter.offset(), size);
        }
        Ok(())
    }

    fn value(&mut self, text: &str, place: RecordLocation<'_>) {
        match self.values {
            Values::Records => {
                let decoder = self.decoder.clone();
                envelope::open(text, place, &decoder, &mut |record| self.take(record));
            }
            Values::Parameters if !text.starts_with('{') => {
                // The line may be a whole URL. A `?` after a `=` is part of a value instead.
                let query = match text.split_once('?') {
                    Some((url, query)) if !url.contains('=') => query,
                    _ => text,
                };
                self.take(&Record { body: Body::Query(query), place });
            }
            _ => self.take(&Record { body: Body::Json(text), place }),
        }
    }

    /// Passes a record to `visit`, and reports its finding.
    fn take(&mut self, record: &Record<'_>) {
        self.records += 1;
        if let Some(finding) = (self.visit)(record) {
            self.progress.clear();
            self.report.add(finding);
        }
    }

    fn report_at(&mut self, place: &RecordLocation<'_>, finding: Finding) {
        self.progress.clear();
        self.report.add(place.put(finding));
    }
}

fn too_large() -> Body<'static> {
    Body::Unreadable(
        "too-large",
        format!("this record is past the limit of {} MiB", MAX_BYTES >> 20),
    )
}

/// Whether a file starts as a CAR does: with a length, and then a map whose first key is `roots` or
/// `version`.
fn is_car(head: &[u8]) -> bool {
    // The length is a varint of one or two bytes. In the keys, `e` and `g` are CBOR's heads for text of
    // five and seven bytes.
    let ([..0x80, 0xA1..=0xB7, key @ ..] | [0x80..=0xFF, ..0x80, 0xA1..=0xB7, key @ ..]) = head
    else {
        return false;
    };
    key.starts_with(b"eroots") || key.starts_with(b"gversion")
}

/// Advice for a file in a format that records often come in, but that is not read here.
fn other_format(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [b'P', b'K', 3, 4, ..] => {
            Some("this file is compressed; pipe its contents in")
        }
        [0, _, _, _, 0xA0..=0xBF, ..] => {
            Some("these CBOR records have lengths before them; write them with nothing between")
        }
        _ => None,
    }
}
