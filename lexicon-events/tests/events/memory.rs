//! What decoding allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use lexicon_events::Decoder;

use crate::network::{self, car, commit_payload, frame};
use crate::{Post, post, repos};

thread_local! {
    /// The number of allocations, the bytes in use, and the most that were.
    static USED: Cell<(usize, isize, isize)> = const { Cell::new((0, 0, 0)) };
}

struct Counting;

#[allow(unsafe_code)]
// SAFETY: each call is passed on as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (count, now, most) = USED.get();
        let now = now + layout.size() as isize;
        USED.set((count + 1, now, most.max(now)));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (count, now, most) = USED.get();
        USED.set((count, now - layout.size() as isize, most));
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn measure(work: impl FnOnce()) -> (usize, isize) {
    USED.take();
    work();
    let (count, _, most) = USED.get();
    (count, most)
}

#[test]
fn an_unwanted_collection_allocates_nothing() {
    let (decoder, bytes) = (Decoder::<Post>::new(), post("an \"escape\""));
    let op = ("create", "app.bsky.feed.like/3jzfcijpj2z2a", &*bytes);
    let firehose = frame("#commit", &commit_payload(1, &[op], &[]));
    let (v1, v2, tap) =
        (network::jetstream_v1(1, op), network::jetstream(1, op), network::tap(1, op));
    let (count, _) = measure(|| {
        for batch in [
            decoder.firehose(&firehose),
            decoder.jetstream(&v1),
            decoder.jetstream(&v2),
            decoder.tap(&tap),
        ] {
            assert_eq!(batch.unwrap().len(), 0);
        }
    });
    assert_eq!(count, 0);
}

#[test]
fn in_streamable_order_memory_does_not_grow() {
    let peak = |len| {
        let blocks = network::repo(&repos::records(len));
        let (bytes, decoder) =
            (car(&blocks[0].0, &blocks), Decoder::<Post>::new().look_back(50_000));
        measure(|| assert_eq!(decoder.repo(&bytes[..]).unwrap().flatten().count() as u64, len)).1
    };
    let (small, large) = (peak(800), peak(8000));
    assert!(large < small + small / 4 && large < 400_000, "{small} and then {large}");
}
