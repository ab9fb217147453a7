//! Memory for the nodes' tokio tasks, side by side. This is tuning, and cannot change a result.
//!
//! A task takes 256 bytes and must begin at a multiple of 128. The system's allocator puts a header
//! before each, and then loses 128 bytes in aligning the next. Here they are cut from large chunks.
//! A slot that is given back is used again; the chunks are kept until the process ends.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

const SLOT_BYTES: usize = 256;
const SLOT_ALIGN: usize = 128;
const PAGE_BYTES: usize = 4096;
const SMALLEST_CHUNK: usize = 16 * PAGE_BYTES;
/// Each new chunk is this fraction of all the earlier ones, which bounds what is never used.
const GROWTH_DIVISOR: usize = 8;

pub struct TaskPool(Mutex<Slots>);

struct Slots {
    /// The last slot that was given back. Each such slot begins with the address of the one before.
    returned: *mut u8,
    /// The part of the newest chunk that has never been handed out.
    fresh: *mut u8,
    fresh_bytes: usize,
    total_bytes: usize,
}

// SAFETY: the pointers lead to memory that only the holder of the mutex touches.
unsafe impl Send for Slots {}

impl TaskPool {
    pub const fn new() -> Self {
        Self(Mutex::new(Slots { returned: null_mut(), fresh: null_mut(), fresh_bytes: 0, total_bytes: 0 }))
    }

    /// Whether this is the shape of a task.
    #[inline]
    pub fn serves(layout: Layout) -> bool {
        layout.align() == SLOT_ALIGN && layout.size() == SLOT_BYTES
    }

    fn slots(&self) -> MutexGuard<'_, Slots> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A slot, or null if there is no more memory.
    pub fn take(&self) -> *mut u8 {
        let mut slots = self.slots();
        let returned = slots.returned;
        if !returned.is_null() {
            // SAFETY: `give_back` wrote an address there, and nobody has had the slot since.
            slots.returned = unsafe { returned.cast::<*mut u8>().read() };
            return returned;
        }
        if slots.fresh_bytes == 0 {
            let bytes = (slots.total_bytes / GROWTH_DIVISOR).next_multiple_of(PAGE_BYTES).max(SMALLEST_CHUNK);
            let chunk = new_chunk(bytes);
            if chunk.is_null() {
                return chunk;
            }
            (slots.fresh, slots.fresh_bytes) = (chunk, bytes);
            slots.total_bytes += bytes;
        }
        let slot = slots.fresh;
        slots.fresh = slot.wrapping_add(SLOT_BYTES);
        slots.fresh_bytes -= SLOT_BYTES;
        slot
    }

    /// # Safety
    /// `slot` must come from [`take`](Self::take), and must not be used again.
    pub unsafe fn give_back(&self, slot: *mut u8) {
        let mut slots = self.slots();
        // SAFETY: the slot is ours again, and is large and aligned enough for an address.
        unsafe { slot.cast::<*mut u8>().write(slots.returned) };
        slots.returned = slot;
    }
}

/// On huge pages where the kernel offers them, as the tasks are woken in random order.
fn new_chunk(bytes: usize) -> *mut u8 {
    let Ok(layout) = Layout::from_size_align(bytes, PAGE_BYTES) else { return null_mut() };
    // SAFETY: the size is not zero.
    let chunk = unsafe { System.alloc(layout) };
    #[cfg(target_os = "linux")]
    if !chunk.is_null() {
        // SAFETY: the range is the chunk, and this advice leaves its contents as they are.
        unsafe { libc::madvise(chunk.cast(), bytes, libc::MADV_HUGEPAGE) };
    }
    chunk
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_are_aligned_apart_and_used_again() {
        const COUNT: usize = 20_000;
        let pool = TaskPool::new();
        let take_all = || {
            let mut slots: Vec<*mut u8> = (0..COUNT).map(|_| pool.take()).collect();
            slots.sort();
            slots
        };
        let slots = take_all();
        assert!(slots.iter().all(|slot| !slot.is_null() && slot.addr() % SLOT_ALIGN == 0));
        assert!(slots.windows(2).all(|pair| pair[1].addr() - pair[0].addr() >= SLOT_BYTES));
        assert!(pool.slots().total_bytes <= COUNT * SLOT_BYTES * 9 / 8 + PAGE_BYTES);
        for &slot in &slots {
            // SAFETY: each was taken above, and is given back once.
            unsafe { pool.give_back(slot) };
        }
        assert_eq!(take_all(), slots);
    }
}
