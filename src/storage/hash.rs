//! Hashes that are the same on every platform and in every release, as seeds and digests rest on them.

use crate::model::uniform::mix;

/// Random words for one kind of choice. Each kind has its own, so that a new one moves no other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, kind: &str) -> Self {
        Self(mix(seed ^ hash_text(kind)))
    }

    /// Any word can be had at any time.
    #[inline(always)]
    pub fn word(self, number: u64) -> u64 {
        mix(self.0 ^ mix(number))
    }

    /// The word as a number from 0 up to 1, and never 1 itself.
    #[inline(always)]
    pub fn fraction(self, number: u64) -> f64 {
        (self.word(number) >> 11) as f64 / (1u64 << 53) as f64
    }
}

pub(crate) fn hash_text(text: &str) -> u64 {
    text.bytes().fold(1, |hash, byte| mix(hash ^ u64::from(byte)))
}
