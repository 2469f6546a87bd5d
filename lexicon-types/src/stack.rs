//! Knowing when a thread's stack is nearly used up, so that deep input is an error and not an abort.
//!
//! The standard library cannot say where a stack ends. The system is asked, which takes the only
//! `unsafe` in this crate, and only by a walk that has already gone deep.

use std::cell::Cell;

use crate::error::{Error, ErrorKind, Result};

/// What a walk may use without asking.
const FREE: usize = 24 << 10;

/// The most that is left for the frames between two checks, and for building the error.
const RESERVE: usize = 256 << 10;

/// What a walk may use where the system does not say.
const ASSUMED: usize = 768 << 10;

/// Watches the stack during one recursive walk. Stacks grow downwards.
pub(crate) struct Stack {
    start: usize,
    floor: Cell<usize>,
}

#[inline(always)]
fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

impl Stack {
    #[inline]
    pub fn new() -> Self {
        let start = here();
        Stack { start, floor: Cell::new(start.saturating_sub(FREE)) }
    }

    /// Checks that there is room for another level.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if here() > self.floor.get() { Ok(()) } else { self.ask() }
    }

    #[cold]
    fn ask(&self) -> Result<()> {
        thread_local!(static BOUNDS: Option<(usize, usize)> = system::bounds());
        // A coroutine runs on a stack that is not its thread's.
        let bounds = BOUNDS.try_with(|bounds| *bounds).ok().flatten();
        self.floor.set(match bounds.filter(|&(low, high)| (low..high).contains(&self.start)) {
            Some((low, high)) => low + ((high - low) / 4).clamp(2 * FREE, RESERVE),
            None => self.start.saturating_sub(ASSUMED),
        });
        if here() > self.floor.get() {
            return Ok(());
        }
        let message =
            "this is nested too deeply for the thread's stack; use a thread with a larger one";
        Err(Error::new(ErrorKind::TooDeep, message))
    }
}

/// `bounds` gives the lowest and the highest address of this thread's stack.
#[allow(unsafe_code)]
mod system {
    #[cfg(all(any(target_os = "linux", target_os = "android"), not(miri)))]
    pub fn bounds() -> Option<(usize, usize)> {
        use std::ffi::c_int;

        /// Room for a `pthread_attr_t`, which no C library makes larger than 64 bytes.
        type Attributes = [u64; 16];
        unsafe extern "C" {
            safe fn pthread_self() -> usize;
            fn pthread_getattr_np(thread: usize, attributes: *mut Attributes) -> c_int;
            fn pthread_attr_getstack(
                of: *const Attributes,
                low: *mut usize,
                len: *mut usize,
            ) -> c_int;
            fn pthread_attr_destroy(attributes: *mut Attributes) -> c_int;
        }
        let (mut attributes, mut low, mut len) = ([0; 16], 0, 0);
        // SAFETY: each pointer is to a live local that is large enough, and the attributes are read
        // and destroyed only once they have been filled in.
        unsafe {
            if pthread_getattr_np(pthread_self(), &mut attributes) != 0 {
                return None;
            }
            let status = pthread_attr_getstack(&attributes, &mut low, &mut len);
            pthread_attr_destroy(&mut attributes);
            (status == 0).then_some((low, low + len))
        }
    }

    #[cfg(all(target_vendor = "apple", not(miri)))]
    pub fn bounds() -> Option<(usize, usize)> {
        unsafe extern "C" {
            safe fn pthread_self() -> usize;
            fn pthread_get_stackaddr_np(thread: usize) -> usize;
            fn pthread_get_stacksize_np(thread: usize) -> usize;
        }
        let thread = pthread_self();
        // SAFETY: the thread is the running one.
        let (high, len) =
            unsafe { (pthread_get_stackaddr_np(thread), pthread_get_stacksize_np(thread)) };
        Some((high.checked_sub(len)?, high))
    }

    #[cfg(all(windows, not(miri)))]
    pub fn bounds() -> Option<(usize, usize)> {
        #[link(name = "kernel32")]
        unsafe extern "system" {
            safe fn GetCurrentThreadStackLimits(low: &mut usize, high: &mut usize);
        }
        let (mut low, mut high) = (0, 0);
        GetCurrentThreadStackLimits(&mut low, &mut high);
        Some((low, high))
    }

    #[cfg(any(
        miri,
        not(any(target_os = "linux", target_os = "android", target_vendor = "apple", windows))
    ))]
    pub fn bounds() -> Option<(usize, usize)> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bytes of stack that are in use when the check fails.
    fn descend(stack: &Stack) -> usize {
        let frame = std::hint::black_box([0_u8; 1024]);
        let used = if stack.check().is_ok() { descend(stack) } else { stack.start - here() };
        used + usize::from(std::hint::black_box(frame)[0])
    }

    #[test]
    fn most_of_a_stack_of_any_size_can_be_used_and_never_all() {
        for size in [256 << 10, 2 << 20, 64 << 20] {
            let thread = std::thread::Builder::new().stack_size(size);
            let used = thread.spawn(|| descend(&Stack::new())).unwrap().join().unwrap();
            assert!(used > size / 2, "{used} of {size}");
        }
    }
}
