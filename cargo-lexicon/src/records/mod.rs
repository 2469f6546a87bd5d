//! Finding the records in the files that people have, one in memory at a time.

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

use self::progress::Progress;
pub use self::record::{Body, Place, Record, general_path};
pub use self::tally::Tally;
use crate::report::failure::{Failure, Result};
use crate::report::{Finding, Level, Report};

/// The library's own limit. No more than this is held of one record.
const MAX_BYTES: usize = 16 << 20;

/// What a JSON value in a file is.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    /// A record, or a message or a reply that has records inside.
    Records,
    /// Whatever it is said to be. A file that is one array is a list of them.
    Plain,
    /// An array, so that a file that is one is not a list.
    Arrays,
    /// A method's parameters, which may also be a query string.
    Parameters,
}

/// Gives each record of some files to `visit`, which gives what is to be said of it.
pub struct Reader<'a, F> {
    values: Values,
    decoder: Decoder<Object>,
    report: &'a mut Report,
    visit: F,
    progress: Progress,
    records: usize,
}

impl<'a, F: FnMut(&Record<'_>) -> Option<Finding>> Reader<'a, F> {
    pub fn new(values: Values, mode: Mode, report: &'a mut Report, visit: F) -> Self {
        let (decoder, progress) = (Decoder::new().mode(mode), Progress::new());
        Reader { values, decoder, report, visit, progress, records: 0 }
    }

    /// Reads each file, or `-` for standard input. One that cannot be read does not stop the others.
    pub fn read(mut self, paths: &[PathBuf]) -> Result {
        let failures = paths
            .iter()
            .filter_map(|path| Some(Failure::unreadable(path, &self.file(path).err()?)));
        let unreadable: Vec<_> = failures.flat_map(|failure| failure.0).collect();
        self.progress.clear();
        if unreadable.is_empty() { Ok(()) } else { Err(Failure(unreadable)) }
    }

    fn file(&mut self, path: &Path) -> io::Result<()> {
        let file = (path != Path::new("-")).then(|| File::open(path)).transpose()?;
        let (name, size, mut input): (_, _, Box<dyn Read>) = match &file {
            Some(file) => {
                (path.to_string_lossy().replace('\\', "/"), file.metadata()?.len(), Box::new(file))
            }
            None => ("<stdin>".to_owned(), 0, Box::new(io::stdin())),
        };
        // A pipe may give fewer bytes at a time than it takes to tell the format.
        let mut head = Vec::new();
        input.by_ref().take(12).read_to_end(&mut head)?;
        let mut input = BufReader::new(head.as_slice().chain(input));
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let (place, before) = (Place::of(&name), self.records);

        if let Some(cause) = other_format(&head) {
            self.say(&place, Finding::new(Level::Error, "syntax", cause));
            return Ok(());
        } else if is_car(&head) {
            match file.as_ref().filter(|_| size > 0) {
                Some(file) => self.car(place, file)?,
                // A pipe cannot seek, and memory must not hold what it gives.
                None => {
                    let mut copy = tempfile::tempfile()?;
                    io::copy(&mut input, &mut copy)?;
                    self.car(place, &copy)?;
                }
            }
        // These start CBOR's arrays and maps, and no text.
        } else if matches!(head.first(), Some(0x80..=0xBF)) || extension == "cbor" {
            self.cbor(place, input, size)?;
        } else {
            let layout = match extension.to_str() {
                Some("jsonl" | "ndjson") => json::Layout::Lines,
                _ => json::Layout::Values,
            };
            self.json(place, json::Splitter::new(input, &head, layout)?, size)?;
        }
        if self.records == before {
            self.say(&place, Finding::new(Level::Warning, "empty", "there is no record here"));
        }
        Ok(())
    }

    fn car(&mut self, place: Place<'_>, mut file: &File) -> io::Result<()> {
        file.rewind()?;
        let mut events = match Indexed::new(self.decoder.clone(), file) {
            Ok(events) => events,
            Err(error) => return self.broken(&place, error),
        };
        while let Some(event) = events.next().filter(|_| !self.report.is_closed()) {
            match event {
                Ok(event) => envelope::of_event(&event, place)
                    .into_iter()
                    .for_each(|record| self.take(&record)),
                Err(error) => self.broken(&place, error)?,
            }
            let (read, all) = events.progress();
            self.progress.show(self.records, read as u64, all as u64);
        }
        Ok(())
    }

    fn broken(&mut self, place: &Place<'_>, error: lexicon_events::Error) -> io::Result<()> {
        match error {
            lexicon_events::Error::Io(error) => return Err(error),
            error => self
                .say(place, Finding::new(Level::Error, "car", record::plain(&error.to_string()))),
        }
        Ok(())
    }

    fn cbor(&mut self, place: Place<'_>, mut input: impl BufRead, size: u64) -> io::Result<()> {
        let (mut bytes, mut offset, mut is_whole) = (Vec::new(), 0, true);
        while is_whole && !input.fill_buf()?.is_empty() && !self.report.is_closed() {
            is_whole = cbor::read_value(&mut input, &mut bytes)?;
            let body = if bytes.len() > MAX_BYTES { too_large() } else { Body::Cbor(&bytes) };
            self.take(&Record { body, place: Place { offset, is_last: !is_whole, ..place } });
            offset += bytes.len() as u64;
            self.progress.show(self.records, offset, size);
        }
        Ok(())
    }

    fn json(
        &mut self,
        place: Place<'_>,
        mut splitter: json::Splitter<impl BufRead>,
        size: u64,
    ) -> io::Result<()> {
        if self.values != Values::Arrays {
            splitter.open_array()?;
        }
        while !self.report.is_closed() {
            let Some(piece) = splitter.next()? else { break };
            let mut place = Place { start: Some((piece.line, piece.column)), ..place };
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

    fn value(&mut self, text: &str, place: Place<'_>) {
        match self.values {
            Values::Records => {
                let decoder = self.decoder.clone();
                envelope::open(text, place, &decoder, &mut |record| self.take(record));
            }
            Values::Parameters if !text.starts_with('{') => {
                let query = text.split_once('?').filter(|(url, _)| !url.contains('='));
                self.take(&Record {
                    body: Body::Query(query.map_or(text, |(_, query)| query)),
                    place,
                });
            }
            _ => self.take(&Record { body: Body::Json(text), place }),
        }
    }

    fn take(&mut self, record: &Record<'_>) {
        self.records += 1;
        if let Some(finding) = (self.visit)(record) {
            self.progress.clear();
            self.report.add(finding);
        }
    }

    fn say(&mut self, place: &Place<'_>, finding: Finding) {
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

/// Whether a file starts with a length, and then a map whose first key is one of a CAR's header.
fn is_car(head: &[u8]) -> bool {
    let ([..0x80, 0xA1..=0xB7, key @ ..] | [0x80..=0xFF, ..0x80, 0xA1..=0xB7, key @ ..]) = head
    else {
        return false;
    };
    key.starts_with(b"eroots") || key.starts_with(b"gversion")
}

/// Names the formats that records often come in, but that are not read here.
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
