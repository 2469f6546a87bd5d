//! The buffer that the JSON and CBOR writers fill, with a guard on the stack.

use crate::error::{Error, Result};
use crate::stack::Stack;

/// The output so far. Validation has guarded the same walk, but its frames are smaller than a writer's.
pub struct Output<B> {
    pub(super) buffer: B,
    stack: Stack,
    /// Set if the stack has run short. The writer has then left a part out.
    error: Option<Error>,
}

impl<B> Output<B> {
    #[inline]
    pub(super) fn new(buffer: B, stack: Stack) -> Self {
        Output { buffer, stack, error: None }
    }

    /// Whether the stack has room to write another array or object. If not, [`finish`](Self::finish) fails.
    #[inline]
    pub(super) fn can_descend(&mut self) -> bool {
        let Err(error) = self.stack.check() else { return true };
        self.error = Some(error);
        false
    }

    #[inline]
    pub(super) fn finish(self) -> Result<B> {
        match self.error {
            None => Ok(self.buffer),
            Some(error) => Err(error),
        }
    }
}
