//! The command's allocator: the last line of defence against a cap on memory.
//!
//! Large jobs are measured against the free memory before they start. If an allocation fails all
//! the same, Rust would abort; this ends the process as any other error does.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use super::task_pool::TaskPool;

const MESSAGE: &[u8] = b"error: out of memory. Use a smaller n or smaller parameters, \
                         or raise the cap on memory (ulimit -v, ulimit -d)\n";

struct Polite;

#[global_allocator]
static ALLOCATOR: Polite = Polite;
static TASKS: TaskPool = TaskPool::new();

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        give_up();
    }
    memory
}

/// Nothing here allocates. Files are replaced only once whole, so none is left damaged.
#[cold]
fn give_up() -> ! {
    let _ = std::io::stderr().write_all(MESSAGE);
    std::process::exit(super::Status::BadInput.code().into())
}

// SAFETY: memory in the shape of a task comes from the pool and goes back to it. Every other call goes
// to the system's allocator unchanged, and what it gives is handed on.
unsafe impl GlobalAlloc for Polite {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is that of the one called.
        granted(if TaskPool::serves(layout) { TASKS.take() } else { unsafe { System.alloc(layout) } })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if TaskPool::serves(layout) {
            let memory = granted(TASKS.take());
            // SAFETY: the slot has this many bytes.
            unsafe { memory.write_bytes(0, layout.size()) };
            return memory;
        }
        // SAFETY: as for `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size suits the old alignment, and that `memory` has
        // the old layout. The copy is no longer than either block.
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            if !TaskPool::serves(layout) && !TaskPool::serves(resized) {
                return granted(System.realloc(memory, layout, size));
            }
            let moved = self.alloc(resized);
            moved.copy_from_nonoverlapping(memory, layout.size().min(size));
            self.dealloc(memory, layout);
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the layout is the one that it was allocated with, and so tells where it came from.
        unsafe {
            if TaskPool::serves(layout) { TASKS.give_back(memory) } else { System.dealloc(memory, layout) }
        }
    }
}

/// glibc sets aside 64 MB of addresses for each thread that allocates, and `ulimit -v` counts them
/// as used. Under such a cap, all threads share one arena instead.
pub fn adapt_to_cap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: this only sets a parameter of the allocator, before any other thread has started.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

#[cfg(test)]
mod tests {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(128))]
    struct HalfATask(u8);

    #[test]
    fn a_vector_keeps_its_items_as_it_passes_through_the_shape_of_a_task() {
        let mut items = Vec::new();
        for number in 0..4 {
            items.reserve_exact(1);
            items.push(HalfATask(number));
        }
        while items.pop().is_some() {
            items.shrink_to_fit();
            assert_eq!(items, (0..items.len() as u8).map(HalfATask).collect::<Vec<_>>());
        }
    }
}
