//! What is wrong with one record, placed in its file.

use lexicon_schema::__private::decode;
use lexicon_types::{Error, ErrorKind, Validator};

use super::MAX_BYTES;
use super::json::Piece;
use crate::report::{Finding, Level};

/// Names the formats that records often come in, but that are not read here.
pub fn other_format(head: &[u8]) -> Option<&'static str> {
    match head {
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [b'P', b'K', 3, 4, ..] => {
            Some("this file is compressed; pipe its contents in")
        }
        [_, 0xA2, b'e', b'r', b'o', b'o', b't', b's', ..] => {
            Some("this is a CAR file; take its records out first")
        }
        [0, _, _, _, 0xA0..=0xBF, ..] => {
            Some("these CBOR records have lengths before them; write them with nothing between")
        }
        _ => None,
    }
}

pub fn of_json(validator: &Validator<'_>, piece: &Piece<'_>) -> Option<Finding> {
    let at = |line, finding| Some(Finding { line: Some(line), ..finding });
    let bytes = match piece.bytes {
        Ok(bytes) if bytes.len() > MAX_BYTES => return at(piece.line, too_large()),
        Ok(bytes) => bytes,
        Err(cause) => return at(piece.line, Finding::new(Level::Error, "syntax", cause)),
    };
    let text = match decode(bytes) {
        Ok(text) => text,
        Err(error) => {
            let line = piece.line + error.before.matches('\n').count();
            return at(line, Finding::new(Level::Error, "encoding", error));
        }
    };
    let error = validator.validate_json(&*text).err()?;
    let mut finding = finding(&error);
    // The parser counts from the start of the record, and the reader from that of the file.
    match split_position(error.message()).filter(|_| error.kind() == ErrorKind::Syntax) {
        Some((message, line, column)) => {
            finding.message = message.to_owned();
            finding.column =
                Some(if line == 1 { piece.column - 1 + column } else { column.max(1) });
            at(piece.line + line.saturating_sub(1), finding)
        }
        None => at(piece.line, finding),
    }
}

pub fn of_cbor(
    validator: &Validator<'_>,
    record: &[u8],
    offset: u64,
    is_whole: bool,
) -> Option<Finding> {
    let mut finding = match record.len() > MAX_BYTES {
        true => too_large(),
        false => finding(&validator.validate_cbor(record).err()?),
    };
    if offset > 0 {
        finding.message += &format!(" (in the record that starts at byte {offset})");
    }
    if !is_whole {
        finding.message += "; nothing after this record can be read";
    }
    Some(finding)
}

fn too_large() -> Finding {
    let message = format!("this record is past the limit of {} MiB", MAX_BYTES >> 20);
    Finding::new(Level::Error, "too-large", message)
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
        (ErrorKind::UnknownSchema, true) => Some("add its schema's folder with `--lexicons`"),
        (ErrorKind::TypeTag, true) => Some("if this is not a record, name its def with `--as`"),
        _ => None,
    };
    Finding {
        pointer,
        help: help.map(str::to_owned),
        ..Finding::new(Level::Error, &code, error.message())
    }
}

fn split_position(message: &str) -> Option<(&str, usize, usize)> {
    let (message, position) = message.rsplit_once(" at line ")?;
    let (line, column) = position.split_once(" column ")?;
    Some((message, line.parse().ok()?, column.parse().ok()?))
}
