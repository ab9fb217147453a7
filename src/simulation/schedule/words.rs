//! Numbers made from random words, for `skip` and `batch`. Seeds rest on this very arithmetic.

/// `word` as a fraction of `bound`, rounded down.
#[inline(always)]
pub(super) fn scale(word: u64, bound: u64) -> u64 {
    ((u128::from(word) * u128::from(bound)) >> 64) as u64
}

/// A uniform number below `bound`, with no bias (Lemire's method). A few words have to be replaced by `another`.
#[inline(always)]
pub(crate) fn below(mut word: u64, bound: u64, mut another: impl FnMut() -> u64) -> u64 {
    while word.wrapping_mul(bound) < bound && word.wrapping_mul(bound) < bound.wrapping_neg() % bound {
        word = another();
    }
    scale(word, bound)
}

/// Above 0 and at most 1, so that it has a logarithm.
#[inline(always)]
pub(crate) fn fraction(word: u64) -> f64 {
    ((word >> 11) + 1) as f64 / (1u64 << 53) as f64
}
