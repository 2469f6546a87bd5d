//! Arrays that are past their `maxLength`.
//!
//! Their items could take a thousand times the memory of their input, so they are not built. But
//! which error comes first must not depend on that. So such an array is read as if it ended one item
//! past its limit, validation refuses it in its turn, and the error is then given the true length.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use super::{Node, Tape};
use crate::error::{Error, ErrorKind, Result, Segment};

type Arrays = BTreeMap<usize, (usize, Error)>;

#[derive(Default)]
pub(crate) struct Cuts {
    /// The items to read of each array, and its error, by its index.
    arrays: OnceCell<Box<RefCell<Arrays>>>,
}

impl Node<'_> {
    /// Has only `len` items of this array read, since it is too long, as `error` says.
    #[cold]
    pub(crate) fn cut(&self, len: usize, error: Error) -> Result<()> {
        self.tape.spend(super::tolerant::cost(&error))?;
        let arrays = self.tape.cuts.arrays.get_or_init(Box::default);
        arrays.borrow_mut().entry(self.index()).or_insert((len, error));
        Ok(())
    }

    /// Corrects an `error` about this value, if it gives the length of an array that was cut.
    #[cold]
    pub(crate) fn with_true_length(&self, error: Error) -> Error {
        let Some(arrays) = self.tape.cuts.arrays.get() else { return error };
        let (node, levels) = self.follow(error.path());
        let is_whole = levels == error.path().segments().len();
        match arrays.borrow().get(&node.index()) {
            Some((_, cut)) if is_whole && error.kind() == ErrorKind::Length => {
                cut.clone().within(error.path().segments().cloned())
            }
            _ => error,
        }
    }

    /// How many of this array's `len` items are read.
    #[inline]
    pub(super) fn uncut(&self, len: usize) -> usize {
        let Some(arrays) = self.tape.cuts.arrays.get() else { return len };
        arrays.borrow().get(&self.index()).map_or(len, |cut| cut.0)
    }
}

impl Tape<'_> {
    /// The verdict on the input, given that on the value which was read from it.
    #[inline]
    pub fn verdict(&self, validated: Result<()>) -> Result<()> {
        match self.cuts.arrays.get() {
            None => validated,
            Some(arrays) => Err(self.uncut_error(&arrays.borrow(), validated.err())),
        }
    }

    #[cold]
    fn uncut_error(&self, arrays: &BTreeMap<usize, (usize, Error)>, found: Option<Error>) -> Error {
        if let Some(error) = found {
            return self.root().with_true_length(error);
        }
        // A type may make fewer values of an array than it has items.
        let (&index, (_, error)) = arrays.first_key_value().expect("an array has been cut");
        let (mut node, mut path) = (self.root(), Vec::new());
        let holds = |part: &Node<'_>| index < part.index() + part.token().span();
        while node.index() < index {
            let field =
                node.entries().map(|(key, value)| (Segment::Field(key.into()), node.at(value)));
            let items = node
                .items()
                .into_iter()
                .flatten()
                .enumerate()
                .map(|(i, item)| (Segment::Index(i), item));
            let Some((segment, part)) = field.chain(items).find(|(_, part)| holds(part)) else {
                break;
            };
            path.push(segment);
            node = part;
        }
        error.clone().within(path.into_iter())
    }
}
