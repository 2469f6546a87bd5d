//! Splitting a stream of JSON into records without parsing them, so that a broken record does not
//! hide the ones after it.

use std::io::{self, BufRead};

use lexicon_schema::__private::Encoding;

use super::MAX_BYTES;

/// How the records of a file are laid out.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// One value, or several, each over any number of lines.
    Values,
    /// One value on each line.
    Lines,
    /// The items of one array.
    Items,
    /// The array has been closed, so only white space may follow.
    Closed,
    /// Nothing more is to be read.
    Done,
}

/// A record, or a fault between records.
pub struct Piece<'a> {
    /// The record in the file's encoding, cut off just past [`MAX_BYTES`]; or the fault's message.
    pub bytes: Result<&'a [u8], &'static str>,
    pub line: usize,
    pub column: usize,
}

/// A code unit: a byte of UTF-8, or two or four of UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Unit {
    bytes: [u8; 4],
    len: usize,
    /// The unit's character if that is ASCII, as all of JSON's punctuation is. For any other unit,
    /// this is a value above 0x7F.
    ascii: u8,
}

pub struct Splitter<R> {
    input: io::Bytes<R>,
    width: usize,
    big_endian: bool,
    layout: Layout,
    next: Option<Unit>,
    record: Vec<u8>,
    pieces: usize,
    offset: u64,
    line: usize,
    column: usize,
}

impl<R: BufRead> Splitter<R> {
    /// `head` is a copy of the first bytes of `input`, from which the encoding is detected.
    pub fn new(mut input: R, head: &[u8], layout: Layout) -> io::Result<Self> {
        let encoding = Encoding::detect(head);
        input.read_exact(&mut [0; 4][..encoding.mark_len])?;
        let mut splitter = Splitter {
            input: input.bytes(),
            width: encoding.width,
            big_endian: encoding.is_big_endian,
            layout,
            next: None,
            record: Vec::new(),
            pieces: 0,
            offset: 0,
            line: 1,
            column: 1,
        };
        splitter.advance()?;
        Ok(splitter)
    }

    /// If the input starts with `[`, consumes it, so that each of the array's items is read as a
    /// record.
    pub fn open_array(&mut self) -> io::Result<()> {
        self.skip_space()?;
        if self.eat(b'[')? {
            self.layout = Layout::Items;
        }
        Ok(())
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn next(&mut self) -> io::Result<Option<Piece<'_>>> {
        self.skip_space()?;
        if self.layout == Layout::Items && self.eat(b']')? {
            self.layout = Layout::Closed;
        } else if self.layout == Layout::Items && self.pieces > 0 {
            self.eat(b',')?;
        }

        let line = self.line;
        let column = self.column;
        let is_object = self.peek() == Some(b'{');
        let fault = match (self.layout, self.peek()) {
            (Layout::Items, None) => Some("this is not JSON: the array is not closed"),
            (Layout::Items, Some(b',' | b']')) => Some("this is not JSON: a comma has no item"),
            (Layout::Closed, Some(_)) => Some("this is not JSON: there is more after the array"),
            (Layout::Done, _) | (_, None) => return Ok(None),
            _ => None,
        };
        match (fault, self.peek()) {
            (None, _) => self.read_record()?,
            (_, Some(b',' | b']')) if self.layout == Layout::Items => {}
            _ => self.layout = Layout::Done,
        }
        // If the first record is an object on one line, the file is taken for JSON Lines. A broken line
        // then cannot affect the next.
        let fits = is_object && self.line == line && self.record.len() > 2 * self.width;
        if self.layout == Layout::Values && self.pieces == 0 && fits {
            self.layout = Layout::Lines;
        }
        self.pieces += 1;
        Ok(Some(Piece { bytes: fault.map_or(Ok(&self.record), Err), line, column }))
    }

    fn read_record(&mut self) -> io::Result<()> {
        self.record.clear();
        let mut depth = 0_usize;
        let mut in_string = false;
        let mut escaped = false;
        // The last character that was not white space. It starts as `:`, since a value may follow a
        // `:`, and so the record's own opening `{` is not taken for the start of the next record.
        let mut last = b':';
        // The record's length without trailing white space. That space is removed, so that the error
        // for a record that is cut short points to the record's last line and not to a later one.
        let mut filled = 0;
        while let Some(unit) = self.next {
            match (unit.ascii, self.layout) {
                (b'\n' | b'\r', Layout::Lines) => break,
                (b'\n' | b'\r', Layout::Values) if depth == 0 => break,
                // No string spans lines, so an unclosed one affects only its own record.
                (b'\n' | b'\r', _) => {
                    in_string = false;
                    escaped = false;
                }
                _ if escaped => escaped = false,
                (b'\\', _) if in_string => escaped = true,
                (b'"', _) => in_string = !in_string,
                _ if in_string => {}
                (b',' | b']', Layout::Items) if depth == 0 => break,
                // This `{` starts a line where no value is allowed. The record must have been cut
                // short, and the `{` starts the next one.
                (b'{', Layout::Values) if self.column == 1 && !b"[,:".contains(&last) => break,
                (b'{' | b'[', _) => depth += 1,
                (b'}' | b']', _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            if self.record.len() <= MAX_BYTES {
                self.record.extend_from_slice(&unit.bytes[..unit.len]);
            }
            if !is_space(unit.ascii) {
                last = unit.ascii;
                filled = self.record.len();
            }
            self.advance()?;
        }
        self.record.truncate(filled);
        Ok(())
    }

    fn peek(&self) -> Option<u8> {
        self.next.map(|unit| unit.ascii)
    }

    /// Consumes `punctuation` and the space after it, if it comes next.
    fn eat(&mut self, punctuation: u8) -> io::Result<bool> {
        let found = self.peek() == Some(punctuation);
        if found {
            self.advance()?;
            self.skip_space()?;
        }
        Ok(found)
    }

    fn skip_space(&mut self) -> io::Result<()> {
        while self.peek().is_some_and(is_space) {
            self.advance()?;
        }
        Ok(())
    }

    /// Moves on by one code unit, and updates the line and the column.
    fn advance(&mut self) -> io::Result<()> {
        let mut unit = Unit { bytes: [0; 4], len: 0, ascii: 0 };
        let mut value = 0_u32;
        while unit.len < self.width {
            let Some(byte) = self.input.next().transpose()? else { break };
            let place = if self.big_endian { self.width - 1 - unit.len } else { unit.len };
            value |= u32::from(byte) << (8 * place);
            unit.bytes[unit.len] = byte;
            unit.len += 1;
        }
        unit.ascii = value.min(0xFF) as u8;
        match self.peek() {
            Some(b'\r') if unit.ascii == b'\n' => {}
            Some(b'\n' | b'\r') => {
                self.line += 1;
                self.column = 1;
            }
            Some(_) => self.column += 1,
            None => {}
        }
        self.offset += unit.len as u64;
        self.next = (unit.len > 0).then_some(unit);
        Ok(())
    }
}

fn is_space(ascii: u8) -> bool {
    matches!(ascii, b' ' | b'\t' | b'\n' | b'\r')
}
