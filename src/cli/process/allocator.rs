//! The command's allocator: the last line of defence against a cap on memory.
//!
//! Large jobs are measured against the free memory before they start. If an allocation fails all
//! the same, Rust would abort; this ends the process as any other error does.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

const MESSAGE: &[u8] = b"error: out of memory. Use a smaller n or smaller parameters, \
                         or raise the cap on memory (ulimit -v, ulimit -d)\n";

struct Polite;

#[global_allocator]
static ALLOCATOR: Polite = Polite;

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
    std::process::exit(crate::cli::Status::BadInput.code().into())
}

// SAFETY: every call goes to the system's allocator unchanged, and what that gives is handed on.
unsafe impl GlobalAlloc for Polite {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this method's contract, which is that of the one called.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(memory, layout) }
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
