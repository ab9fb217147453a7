//! The uniform random scheduler: at each step, every ordered pair of two different nodes is equally likely.
//!
//! An ordinary random number generator has a state, and gives its numbers one after another. Then the pair of
//! step 1,000 would depend on how many numbers had been drawn before, by whom and in which order. Two programs
//! that do the same work in different ways would get different runs from the same seed.
//!
//! So the pair is a pure function of the seed, n and the number of the step. This is called a *counter-based*
//! generator: it hashes a counter. Anyone can work out any step at any time, and all get the same pair.
//!
//! The arithmetic here is part of what a seed means, and must never change.

use super::{Encounter, NodeId, Step};

/// The counter grows by this odd number at each step. The three constants are those of the generator SplitMix64.
pub(crate) const GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;
pub(crate) const MIX_1: u64 = 0xBF58_476D_1CE4_E5B9;
pub(crate) const MIX_2: u64 = 0x94D0_49BB_1331_11EB;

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
    /// The counter at step 0.
    base: u64,
    pub(crate) n: u32,
    /// 2³² mod n: how many of the 2³² possible random numbers are rejected when u is drawn.
    pub(crate) refuse_u: u32,
    /// 2³² mod (n − 1): the same for v.
    pub(crate) refuse_v: u32,
}

impl Uniform {
    /// The schedule for `n` nodes, where the caller has checked that `n` is at least 2.
    ///
    /// The public `Uniform::new` makes that check, and then calls this.
    pub(crate) fn for_checked(seed: u64, n: u32) -> Self {
        let remainder = |m: u32| ((1 << 32) % u64::from(m)) as u32;
        Self { base: mix(seed.wrapping_add(GAMMA)), n, refuse_u: remainder(n), refuse_v: remainder(n - 1) }
    }

    /// The ordered pair that meets at this step.
    #[inline]
    pub fn encounter(&self, step: Step) -> Encounter {
        let mut bits = mix(self.counter(step.0));
        loop {
            let (u, v, is_rejected) = self.split(bits);
            if !is_rejected {
                return Encounter { step, u: NodeId(u), v: NodeId(v) };
            }
            bits = mix(bits.wrapping_add(GAMMA));
        }
    }

    #[inline(always)]
    pub(crate) fn counter(&self, step: u64) -> u64 {
        self.base.wrapping_add(step.wrapping_mul(GAMMA))
    }

    /// Turns 64 random bits into a pair of nodes, and tells whether these bits have to be rejected.
    ///
    /// The upper 32 bits choose u among the n nodes, and the lower 32 choose v among the n − 1 others. To choose
    /// among m things, we multiply by m and keep the upper half of the product. Unless m divides 2³², that would
    /// make some results slightly more likely than others. Rejecting the products whose lower half is below
    /// 2³² mod m makes them all exactly equal. This is Lemire's form of *rejection sampling*.
    #[inline(always)]
    pub(crate) fn split(&self, bits: u64) -> (u32, u32, bool) {
        let product_for_u = (bits >> 32) * u64::from(self.n);
        let product_for_v = (bits & 0xFFFF_FFFF) * u64::from(self.n - 1);
        let u = (product_for_u >> 32) as u32;
        let place_among_others = (product_for_v >> 32) as u32;
        let v = place_among_others + u32::from(place_among_others >= u);
        let is_rejected = ((product_for_u as u32) < self.refuse_u) | ((product_for_v as u32) < self.refuse_v);
        (u, v, is_rejected)
    }
}

/// The hash function of SplitMix64: each bit of the result depends on every bit of `z`.
#[inline(always)]
pub(crate) fn mix(z: u64) -> u64 {
    let z = (z ^ (z >> 30)).wrapping_mul(MIX_1);
    let z = (z ^ (z >> 27)).wrapping_mul(MIX_2);
    z ^ (z >> 31)
}
