//! The network's random choices. They are a stream of their own, so the pairs of a seed do not move.

use crate::storage::Stream;

#[derive(Clone)]
pub(super) struct Dice {
    stream: Stream,
    throws: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { stream: Stream::new(seed, "network"), throws: 0 }
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.throws += 1;
        self.stream.fraction(self.throws) < probability
    }

    /// A number from 1 to `most`, which is so small that the remainder has no bias to speak of.
    pub fn up_to(&mut self, most: u64) -> u64 {
        self.throws += 1;
        1 + self.stream.word(self.throws) % most
    }
}
