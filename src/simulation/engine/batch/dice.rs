//! The random numbers of a batch, which are the same on every platform.

use libm::{expm1, log};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::unimodal::{binomial, hypergeometric};
use crate::simulation::schedule::words;
use crate::storage::Stream;

pub(super) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(Stream::new(seed, "batch").word(0)))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Above 0, and at most 1.
    pub fn fraction(&mut self) -> f64 {
        words::fraction(self.word())
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        words::below(self.word(), bound, || self.word())
    }

    /// The place of one of `total` things, where `counts` says how many each place has.
    pub fn place_among(&mut self, counts: &[u64], total: u64) -> usize {
        let (mut ticket, mut place) = (self.below(total), 0);
        while ticket >= counts[place] {
            ticket -= counts[place];
            place += 1;
        }
        place
    }

    /// How many of the `marked` are among so many that are `drawn` from `total` things, none twice.
    pub fn hypergeometric(&mut self, total: u64, marked: u64, drawn: u64) -> u64 {
        if marked == total || drawn == total || marked == 0 || drawn == 0 {
            return marked.min(drawn);
        }
        hypergeometric(total, marked, drawn).draw(|| self.fraction())
    }

    /// How many of the `trials` succeed.
    pub fn binomial(&mut self, trials: u64, chance: f64) -> u64 {
        if trials == 0 || chance >= 1.0 {
            return trials;
        }
        if chance <= 0.0 { 0 } else { binomial(trials, chance).draw(|| self.fraction()) }
    }

    /// The highest of `chosen` different numbers below `bound`.
    ///
    /// Give every number a random time from 0 to 1, and count those that come after the latest chosen one.
    pub fn highest_of(&mut self, chosen: u64, bound: u64) -> u64 {
        let time_left = -expm1(log(self.fraction()) / chosen as f64);
        bound - 1 - self.binomial(bound - chosen, time_left)
    }
}
