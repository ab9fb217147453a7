//! Prefetching, for the tuned loops. It cannot change a result.
#![allow(unsafe_code)]

/// Starts loading the cache line that holds `items[index]`, if there is such an item.
#[inline(always)]
pub(crate) fn item<T>(items: &[T], index: usize) {
    address(items.as_ptr().wrapping_add(index).cast());
}

/// Starts loading a cache line into the second cache, which can wait for twice as many at once as the first.
#[inline(always)]
pub(crate) fn address(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults, whatever the address; SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
