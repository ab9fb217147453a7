//! How many steps it takes until one of certain pairs meets.

use super::words;

/// A geometric distribution. Its logarithms are those of the `libm` crate, which are the same on every platform.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// The logarithm of the chance that a step meets none of them. `None` if every step meets one.
    ln_miss: Option<f64>,
}

impl Gap {
    /// For so many `wanted` pairs, out of `all`.
    #[inline]
    pub fn new(wanted: u64, all: u64) -> Self {
        Self { ln_miss: (wanted < all).then(|| libm::log1p(-(wanted as f64 / all as f64))) }
    }

    /// The steps up to and including the one that meets such a pair, for a random word.
    #[inline]
    pub fn steps(self, word: u64) -> u64 {
        let Some(ln_miss) = self.ln_miss else { return 1 };
        let idle = libm::log(words::fraction(word)) / ln_miss;
        (idle as u64).saturating_add(1)
    }
}
