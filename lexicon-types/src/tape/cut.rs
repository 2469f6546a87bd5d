//! Reading only the start of an array that is past its `maxLength`.
//!
//! Building all of its items could take a thousand times the memory of their input. Failing at once
//! would change which error comes first, since limits are checked after the whole value has been read.
//! So the array is *cut*: it is read as if it ended one item past its limit.
//!
//! Take `{"tags": [1, 2, 3, 4, 5]}`, where `tags` has a `maxLength` of 2:
//!
//! 1. Before reading `tags`, the struct calls [`Node::cut`] with the length 3 and the true error,
//!    "expected at most 2 items, found 5".
//! 2. [`Node::items`] now gives only `1, 2, 3`, so the `Vec` has three items.
//! 3. Validation reaches `tags` in its turn, and reports "found 3".
//! 4. [`Tape::verdict`] sees that this error is about an array that was cut, and returns the true one.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use super::{Node, Tape};
use crate::error::{Error, ErrorKind, Result, Segment};

/// The arrays of a tape that have been cut.
#[derive(Default)]
pub(crate) struct Cuts {
    arrays: OnceCell<Box<RefCell<CutsByIndex>>>,
}

type CutsByIndex = BTreeMap<usize, Cut>;

struct Cut {
    /// The number of items to read.
    len: usize,
    /// The error that has the array's true length.
    error: Error,
}

impl Node<'_> {
    /// Limits reading of this array to `len` items. `error` says that the whole array is too long.
    #[cold]
    pub(crate) fn cut(&self, len: usize, error: Error) -> Result<()> {
        self.tape.spend(super::tolerant::cost(&error))?;
        let arrays = self.tape.cuts.arrays.get_or_init(Box::default);
        arrays.borrow_mut().entry(self.index()).or_insert(Cut { len, error });
        Ok(())
    }

    /// Corrects an `error` about this value, if it gives the length of an array that was cut.
    #[cold]
    pub(crate) fn with_true_length(&self, error: Error) -> Error {
        let Some(arrays) = self.tape.cuts.arrays.get() else { return error };
        let (node, levels) = self.follow(error.path());
        let is_about_node = levels == error.path().segments().len();
        match arrays.borrow().get(&node.index()) {
            Some(cut) if is_about_node && error.kind() == ErrorKind::Length => {
                cut.error.clone().within(error.path().segments().cloned())
            }
            _ => error,
        }
    }

    /// How many of this array's `len` items are read.
    #[inline]
    pub(super) fn uncut(&self, len: usize) -> usize {
        let Some(arrays) = self.tape.cuts.arrays.get() else { return len };
        arrays.borrow().get(&self.index()).map_or(len, |cut| cut.len)
    }

    /// The item or the entry's value that contains the token at `index`.
    fn part_containing(self, index: usize) -> Option<(Segment, Self)> {
        let contains = |part: &Self| index < part.index() + part.token().span();
        if let Ok(items) = self.items() {
            let (position, item) = items.enumerate().find(|(_, item)| contains(item))?;
            return Some((Segment::Index(position), item));
        }
        let (key, value) = self.entries().find(|&(_, value)| contains(&self.at(value)))?;
        Some((Segment::Field(key.into()), self.at(value)))
    }
}

impl Tape<'_> {
    /// Whether the input is valid, given the result of validating the value that was read from it.
    /// Input with an array that was cut is never valid.
    #[inline]
    pub fn verdict(&self, validated: Result<()>) -> Result<()> {
        let Some(arrays) = self.cuts.arrays.get() else { return validated };
        match validated {
            Err(error) => Err(self.root().with_true_length(error)),
            // Validation can miss a cut array: a set drops repeated items, for example.
            Ok(()) => Err(self.error_of_first_cut(&arrays.borrow())),
        }
    }

    #[cold]
    fn error_of_first_cut(&self, arrays: &CutsByIndex) -> Error {
        let (&index, cut) = arrays.first_key_value().expect("an array has been cut");
        let mut node = self.root();
        let mut path = Vec::new();
        while node.index() < index {
            let Some((segment, part)) = node.part_containing(index) else { break };
            path.push(segment);
            node = part;
        }
        cut.error.clone().within(path.into_iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::ReadOptions;
    use crate::tape::json;

    fn too_long(found: usize) -> Error {
        Error::expected(ErrorKind::Length, "at most 2 items", found)
    }

    /// A tape on which the array at `/rows/1` has been cut from five items to three.
    fn with_cut_row() -> Tape<'static> {
        let input = br#"{"name": "a", "rows": [[0], [1, 2, 3, 4, 5]]}"#;
        let (tape, _) = json::with_spans(input, &ReadOptions::new()).unwrap();
        row(&tape, 1).cut(3, too_long(5)).unwrap();
        tape
    }

    fn row<'t>(tape: &'t Tape<'_>, index: usize) -> Node<'t> {
        tape.root().get("rows").unwrap().items().unwrap().nth(index).unwrap()
    }

    #[test]
    fn only_the_start_of_a_cut_array_is_read() {
        let tape = with_cut_row();
        assert_eq!(row(&tape, 1).items().unwrap().len(), 3);
        assert_eq!(row(&tape, 1).written_len(), 5);
        assert_eq!(row(&tape, 0).items().unwrap().len(), 1);
    }

    #[test]
    fn the_verdict_has_the_true_length_whether_or_not_validation_saw_the_array() {
        let seen = Err(too_long(3).in_item(1).in_field("rows"));
        for validated in [seen, Ok(())] {
            let error = with_cut_row().verdict(validated).unwrap_err();
            assert_eq!(error.to_string(), "/rows/1: expected at most 2 items, found 5");
        }
    }

    #[test]
    fn an_error_about_another_value_is_unchanged() {
        let in_item = too_long(9).in_item(0).in_item(1).in_field("rows");
        for error in [too_long(9).in_field("name"), in_item] {
            assert_eq!(with_cut_row().verdict(Err(error.clone())), Err(error));
        }
    }
}
