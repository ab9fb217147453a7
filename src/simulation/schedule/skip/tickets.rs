//! The random words of the `skip` schedule, drawn ahead of their use.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::simulation::schedule::words;

/// How many draws are known in advance.
pub(super) const AHEAD: usize = 16;

/// The words for one draw. Each draw takes exactly one ticket, so later ones can be foreseen.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    pub gap: u64,
    pub choice: u64,
    pub first: u64,
    pub second: u64,
}

#[derive(Clone)]
pub(super) struct Tickets {
    main: Xoshiro256PlusPlus,
    /// Replaces the rare word that is refused.
    spare: Xoshiro256PlusPlus,
    ring: [Ticket; AHEAD],
    taken: usize,
}

fn issue(rng: &mut Xoshiro256PlusPlus) -> Ticket {
    Ticket { gap: rng.next_u64(), choice: rng.next_u64(), first: rng.next_u64(), second: rng.next_u64() }
}

/// `length`, rounded up to its eight highest bits.
///
/// A position is drawn below this, and again if it is past the end. A word then gives the same
/// position while the list grows or shrinks a little, so the node can be prefetched.
#[inline(always)]
pub(super) fn steady(length: usize) -> u64 {
    let slack = u64::MAX >> (length as u64 | 1).leading_zeros() >> 8;
    (length as u64 + slack) & !slack
}

impl Tickets {
    pub fn new(seed: u64) -> Self {
        let mut main = Xoshiro256PlusPlus::seed_from_u64(seed);
        let spare = Xoshiro256PlusPlus::seed_from_u64(main.next_u64());
        Self { ring: std::array::from_fn(|_| issue(&mut main)), main, spare, taken: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Ticket {
        let ticket = std::mem::replace(&mut self.ring[self.taken % AHEAD], issue(&mut self.main));
        self.taken = self.taken.wrapping_add(1);
        ticket
    }

    /// The ticket that will be taken after so many others.
    #[inline(always)]
    pub fn coming(&self, draws: usize) -> &Ticket {
        &self.ring[self.taken.wrapping_add(draws) % AHEAD]
    }

    /// A uniform number below `bound`.
    #[inline(always)]
    pub fn below(&mut self, word: u64, bound: u64) -> u64 {
        words::below(word, bound, || self.spare.next_u64())
    }

    /// A uniform position in a list of `length`, other than `taken`.
    #[inline(always)]
    pub fn position(&mut self, mut word: u64, length: usize, taken: Option<usize>) -> usize {
        loop {
            let position = self.below(word, steady(length)) as usize;
            if position < length && Some(position) != taken {
                return position;
            }
            word = self.spare.next_u64();
        }
    }
}
