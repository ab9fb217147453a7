//! The `uniform` schedule: the pair as a pure function of seed, n and step.

use crate::error::Result;
use crate::model::{Encounter, NodeId, Step};
use crate::simulation::scenario::check_has_a_pair;
use crate::storage::mix;

pub(super) const GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// The uniform random schedule of one seed. Any step can be drawn at any time, on any thread.
///
/// ```
/// use netknit::{NodeId, Step, Uniform};
///
/// let first = Uniform::new(42, 1000)?.encounter(Step(1));
/// assert_eq!((first.u, first.v), (NodeId(343), NodeId(395)));
/// # Ok::<(), netknit::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Uniform {
    base: u64,
    pub(super) n: u32,
    /// A word is refused when the low half of a product falls below these, which removes all bias.
    pub(super) refuse_u: u32,
    pub(super) refuse_v: u32,
}

impl Uniform {
    /// The schedule for `n` nodes.
    ///
    /// # Errors
    /// If `n` is below 2.
    pub fn new(seed: u64, n: u32) -> Result<Self> {
        check_has_a_pair(n)?;
        Ok(Self::for_checked(seed, n))
    }

    pub(super) fn for_checked(seed: u64, n: u32) -> Self {
        let remainder = |m: u32| ((1 << 32) % u64::from(m)) as u32;
        Self { base: mix(seed.wrapping_add(GAMMA)), n, refuse_u: remainder(n), refuse_v: remainder(n - 1) }
    }

    /// The ordered pair that meets at this step.
    #[inline]
    pub fn encounter(&self, step: Step) -> Encounter {
        let mut word = mix(self.counter(step.0));
        loop {
            if let (u, v, false) = self.split(word) {
                return Encounter { step, u: NodeId(u), v: NodeId(v) };
            }
            word = mix(word.wrapping_add(GAMMA));
        }
    }

    #[inline(always)]
    pub(super) fn counter(&self, step: u64) -> u64 {
        self.base.wrapping_add(step.wrapping_mul(GAMMA))
    }

    /// The pair that a word gives, and whether the word is refused.
    #[inline(always)]
    pub(super) fn split(&self, word: u64) -> (u32, u32, bool) {
        let a = (word >> 32) * u64::from(self.n);
        let b = (word & 0xFFFF_FFFF) * u64::from(self.n - 1);
        let (u, v) = ((a >> 32) as u32, (b >> 32) as u32);
        (u, v + u32::from(v >= u), ((a as u32) < self.refuse_u) | ((b as u32) < self.refuse_v))
    }
}
