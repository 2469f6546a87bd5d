//! Writing a value onto a tape, from which it can be read as another type.

use crate::error::Result;
use crate::options::{Mode, ReadOptions};
use crate::tape::{Syntax, Tape, Token};
use crate::wire::view::{Map, Plain, View};

pub(crate) fn write<'a>(view: View<'a>, options: &ReadOptions) -> Result<Tape<'a>> {
    let mut tape = Tape::new(Syntax::Native, options, 320);
    push(&mut tape, view, options.max_depth)?;
    let text = |token: &Token<'_>| match token {
        Token::Str(text) => text.len(),
        Token::Bytes(bytes) => bytes.len(),
        _ => 0,
    };
    tape.pay_for_input(tape.tokens.iter().map(text).sum())?;
    Ok(tape)
}

fn push<'a>(tape: &mut Tape<'a>, view: View<'a>, levels: usize) -> Result<()> {
    let plain = view.plain();
    let start = tape.tokens.len();
    if let Plain::Computed(computed) = plain {
        return computed.with(|view| {
            let mut part = Tape::new(Syntax::Native, &tape.options, 0);
            push(&mut part, view, levels)?;
            part.tokens.drain(..).try_for_each(|token| tape.try_push(token.into_owned()))
        })?;
    }
    tape.try_push(plain.token())?;
    match plain {
        Plain::List(..) | Plain::Map(_) if levels == 0 => return Err(tape.options.too_deep()),
        Plain::List(list, len) => {
            tape.descend()?;
            for index in 0..len {
                push(tape, list.part(index), levels - 1).map_err(|error| error.in_item(index))?;
            }
            tape.close_array(start, len);
        }
        Plain::Map(map) => {
            tape.descend()?;
            let mut len = 0;
            map.in_schema_order(|key, value| {
                len += 1;
                tape.try_push(Token::Str(key))?;
                push(tape, value, levels - 1).map_err(|error| error.in_field(key))
            })?;
            len += push_set_aside(tape, map)?;
            tape.close_map(start, len);
        }
        _ => {}
    }
    Ok(())
}

/// Adds the faults that were set aside in `map`, and returns their number. The other writers leave those
/// out, but a conversion must keep them or fail.
fn push_set_aside<'a>(tape: &mut Tape<'a>, map: Map<'a>) -> Result<usize> {
    let mut count = 0;
    for (key, fault) in map.extra.faults().filter(|(_, fault)| fault.original_path().is_some()) {
        if tape.options.mode != Mode::Tolerant {
            return Err(fault.error_under(key));
        }
        tape.try_push(if map.has_field(key) {
            Token::OwnedStr(format!("/{key}").into())
        } else {
            Token::Str(key)
        })?;
        tape.try_push(Plain::Malformed(fault).token())?;
        count += 1;
    }
    Ok(count)
}
