//! The network's random choices. They are a stream of their own, so the pairs of a seed do not move.

use crate::model::{hash_text, mix};

#[derive(Clone)]
pub(super) struct Dice {
    base: u64,
    throws: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { base: mix(seed ^ hash_text("network")), throws: 0 }
    }

    fn throw(&mut self) -> u64 {
        self.throws += 1;
        mix(self.base ^ mix(self.throws))
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        let uniform = (self.throw() >> 11) as f64 / (1u64 << 53) as f64;
        uniform < probability
    }

    /// A number from 1 to `most`, which is so small that the remainder has no bias to speak of.
    pub fn up_to(&mut self, most: u64) -> u64 {
        1 + self.throw() % most
    }
}
