//! Knowing when a thread's stack is nearly used up, so that deep input is an error and not an abort.
//!
//! The standard library cannot say where a stack ends. So a recursive walk that has already gone deep
//! asks the operating system. Those calls are the only `unsafe` in this crate.

use std::cell::Cell;

use crate::error::{Error, ErrorKind, Result};

/// The bytes of stack that a walk may use before it asks the system.
const FREE: usize = 24 << 10;

/// The most bytes of stack that are reserved for the frames between two checks, and for building the error.
const RESERVE: usize = 256 << 10;

/// The bytes of stack that a walk may use if the system does not know the bounds.
const ASSUMED: usize = 768 << 10;

/// Watches the stack during one recursive walk. Stacks grow downwards.
pub(crate) struct Stack {
    /// The address at which the walk started.
    start: usize,
    /// The lowest address that the walk is known to have room for.
    floor: Cell<usize>,
}

/// An address in the caller's frame.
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

    /// A guard that never fails, for a walk that has no way to report an error.
    pub fn unguarded() -> Self {
        Stack { start: 0, floor: Cell::new(0) }
    }

    /// Checks that there is room for another level.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if here() > self.floor.get() { Ok(()) } else { self.check_with_system() }
    }

    #[cold]
    fn check_with_system(&self) -> Result<()> {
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

/// The bounds of a stack that was `reported`, widened if it is the `main` thread's.
///
/// The main thread's stack grows on demand, and musl reports only the part that is mapped so far.
#[cfg(any(test, all(any(target_os = "linux", target_os = "android"), not(miri))))]
fn with_room_to_grow(reported: (usize, usize), main: Option<(usize, usize)>) -> (usize, usize) {
    let (low, high) = reported;
    match main {
        Some((main_low, main_high)) if (main_low..=main_high).contains(&high) => {
            (low.min(main_low), high)
        }
        _ => reported,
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
        let mut attributes = [0; 16];
        let mut low = 0;
        let mut len = 0;
        // SAFETY: each pointer is to a live local that is large enough, and the attributes are read
        // and destroyed only once they have been filled in.
        unsafe {
            if pthread_getattr_np(pthread_self(), &mut attributes) != 0 {
                return None;
            }
            let status = pthread_attr_getstack(&attributes, &mut low, &mut len);
            pthread_attr_destroy(&mut attributes);
            if status != 0 {
                return None;
            }
        }
        Some(super::with_room_to_grow((low, low + len), main_stack()))
    }

    /// The lowest address that the main thread's stack can grow to, and its highest.
    #[cfg(all(any(target_os = "linux", target_os = "android"), not(miri)))]
    fn main_stack() -> Option<(usize, usize)> {
        use std::ffi::{c_int, c_ulong};

        #[cfg(any(target_env = "musl", target_env = "ohos"))]
        type Size = u64;
        #[cfg(not(any(target_env = "musl", target_env = "ohos")))]
        type Size = c_ulong;
        const RLIMIT_STACK: c_int = 3;
        /// The address of the program's name, which Linux puts in the top page of the stack.
        const AT_EXECFN: c_ulong = 31;
        /// Linux maps nothing else within twice this of the top, whatever the limit.
        const MOST: usize = 64 << 20;
        /// Room for the name itself, which counts towards the limit.
        const NAME: usize = 8 << 10;
        unsafe extern "C" {
            safe fn getauxval(kind: c_ulong) -> c_ulong;
            fn getrlimit(resource: c_int, limits: *mut [Size; 4]) -> c_int;
        }
        let mut limits = [0; 4];
        // SAFETY: the pointer is to a live local that is larger than any `struct rlimit`.
        if unsafe { getrlimit(RLIMIT_STACK, &mut limits) } != 0 {
            return None;
        }
        let size = usize::try_from(limits[0]).map_or(MOST, |size| size.min(MOST));
        let high = usize::try_from(getauxval(AT_EXECFN)).ok()?;
        Some((high.checked_sub(size.checked_sub(NAME)?)?, high))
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
        let high = unsafe { pthread_get_stackaddr_np(thread) };
        // SAFETY: as above.
        let len = unsafe { pthread_get_stacksize_np(thread) };
        Some((high.checked_sub(len)?, high))
    }

    #[cfg(all(windows, not(miri)))]
    pub fn bounds() -> Option<(usize, usize)> {
        #[link(name = "kernel32")]
        unsafe extern "system" {
            safe fn GetCurrentThreadStackLimits(low: &mut usize, high: &mut usize);
        }
        let mut low = 0;
        let mut high = 0;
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
    fn only_the_main_threads_stack_is_given_room_to_grow() {
        let main = Some((1000, 9000));
        assert_eq!(with_room_to_grow((8800, 8950), main), (1000, 8950));
        assert_eq!(with_room_to_grow((500, 8950), main), (500, 8950));
        assert_eq!(with_room_to_grow((100, 300), main), (100, 300));
        assert_eq!(with_room_to_grow((8800, 8950), None), (8800, 8950));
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
