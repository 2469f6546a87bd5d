//! Reading on the main thread, under a C library that reports its stack as musl does.
//!
//! The test harness runs tests on threads of their own, so this program does without it.

use lexicon_types::{Codec, Data, ErrorKind, ReadOptions};

/// Takes the place of glibc's function, and reports only the top 128 KiB of the stack.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod like_musl {
    use std::ffi::{c_int, c_void};

    unsafe extern "C" {
        static __libc_stack_end: usize;
    }

    #[unsafe(no_mangle)]
    extern "C" fn pthread_attr_getstack(_: &c_void, low: &mut usize, len: &mut usize) -> c_int {
        // SAFETY: glibc sets this before the program starts, and never changes it.
        let top = unsafe { __libc_stack_end };
        *len = 128 << 10;
        *low = top.next_multiple_of(4096) - *len;
        0
    }
}

fn nested(depth: usize) -> String {
    format!("{}0{}", r#"{"a":"#.repeat(depth), "}".repeat(depth))
}

/// Reads the deepest valid input while a part of the stack is in use.
#[inline(never)]
fn read_under_a_large_frame() {
    let frame = std::hint::black_box([0_u8; 64 << 10]);
    let data = Data::from_json(nested(128)).unwrap();
    assert_eq!(data.to_json().unwrap(), nested(128));
    std::hint::black_box(&frame);
}

fn main() {
    read_under_a_large_frame();
    let unlimited = ReadOptions::new().max_depth(usize::MAX);
    let error = Data::from_json_with(nested(1_000_000), unlimited).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
}
