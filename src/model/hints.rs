//! Hints to the processor and the kernel for the tuned loops. None of them can change a result.
#![allow(unsafe_code)]

/// Starts loading the cache line that holds `items[index]`, if there is such an item.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_at(items.as_ptr().wrapping_add(index).cast());
}

/// Starts loading a cache line into the second cache, which can wait for twice as many at once as the first.
#[inline(always)]
pub(crate) fn prefetch_at(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults, whatever the address; SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// An empty vector with room for `capacity` items, on huge pages where the kernel offers them.
///
/// Nodes are met at random, so with ordinary pages a large run misses the TLB at every step.
pub(crate) fn roomy_vec<T>(capacity: usize) -> Vec<T> {
    let items: Vec<T> = Vec::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = items.as_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let length = (capacity * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            let first = start.wrapping_add(skipped).cast_mut();
            // SAFETY: the range lies inside the vector's allocation, and this advice leaves its
            // contents as they are. A refusal only costs speed.
            unsafe { libc::madvise(first.cast(), length, libc::MADV_HUGEPAGE) };
        }
    }
    items
}

/// `vec![item; length]`, allocated as [`roomy_vec`] does.
pub(crate) fn filled_vec<T: Clone>(item: T, length: usize) -> Vec<T> {
    let mut items = roomy_vec(length);
    items.resize(length, item);
    items
}

/// Adds so many copies of an item. If the vector has to move, it is allocated as [`roomy_vec`] does.
pub(crate) fn extend<T: Copy>(items: &mut Vec<T>, item: T, copies: usize) {
    let length = items.len() + copies;
    if length > items.capacity() {
        let mut larger = roomy_vec(length.max(2 * items.capacity()));
        larger.extend_from_slice(items);
        *items = larger;
    }
    items.resize(length, item);
}
