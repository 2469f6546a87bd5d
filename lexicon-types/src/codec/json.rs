//! JSON, through serde_json.

use std::borrow::Cow;

use super::serde_bridge::{Recorder, Shown};
use super::tape::Tape;
use crate::ReadOptions;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::view::View;

/// The input as text, however it was saved.
#[inline]
pub(crate) fn text<'a>(input: &'a [u8], options: &ReadOptions) -> Result<Cow<'a, str>> {
    options.admit(input)?;
    lexicon_schema::__private::decode(input).map_err(|error| {
        let line = error.before.matches('\n').count() + 1;
        Error::new(ErrorKind::Encoding, format!("on line {line}, {error}"))
    })
}

pub(crate) fn read<'a>(text: &'a str, options: &ReadOptions) -> Result<Tape<'a>> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let mut recorder = Recorder::new(options, text.len());
    match recorder.record(&mut deserializer).and_then(|()| deserializer.end()) {
        Ok(()) => Ok(recorder.tape),
        Err(error) => Err(recorder.explain(format!("this is not JSON: {error}"))),
    }
}

pub(crate) fn write(view: View<'_>) -> Result<String> {
    let mut bytes = Vec::with_capacity(1000);
    let written =
        serde_json::to_writer(&mut bytes, &Shown(view)).map_err(|error| error.to_string());
    let text = written.and_then(|()| String::from_utf8(bytes).map_err(|error| error.to_string()));
    text.map_err(|message| Error::new(ErrorKind::Syntax, message))
}
