//! The states of nodes that have no edges, in as few bits as the protocol allows. This is tuning, and
//! cannot change a result.

use super::prefetch;
use crate::model::{NodeId, StateId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Bare {
    words: Vec<u64>,
    len: usize,
    /// A power of two, so that no state lies across two words.
    bits: usize,
    mask: u64,
}

impl Bare {
    /// So many nodes in each state, in node order, for a protocol with so many `states`.
    pub fn new(states: usize, runs: &[(StateId, u32)]) -> Self {
        let bits = (states.next_power_of_two().ilog2() as usize).next_power_of_two();
        let len = runs.iter().map(|&(_, nodes)| nodes as usize).sum::<usize>();
        let mut bare = Self { words: vec![0; (len * bits).div_ceil(64)], len, bits, mask: (1 << bits) - 1 };
        let mut next = 0;
        for &(state, nodes) in runs {
            let end = next + nodes;
            while next < end {
                let (word, shift) = bare.place(NodeId(next));
                let count = ((64 - shift) / bits).min((end - next) as usize);
                let repeated = u64::MAX / bare.mask * u64::from(state.0);
                bare.words[word] |= repeated >> (64 - count * bits) << shift;
                next += count as u32;
            }
        }
        bare
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bits(&self) -> usize {
        self.bits
    }

    pub fn packed<const BITS: usize>(&mut self) -> Packed<'_, BITS> {
        assert_eq!(self.bits, BITS, "the loop was compiled for this width");
        Packed(&mut self.words)
    }

    #[inline(always)]
    fn place(&self, u: NodeId) -> (usize, usize) {
        (u.index() * self.bits / 64, u.index() * self.bits % 64)
    }

    #[inline(always)]
    pub fn get(&self, u: NodeId) -> StateId {
        let (word, shift) = self.place(u);
        StateId((self.words[word] >> shift & self.mask) as u16)
    }

    #[inline(always)]
    pub fn set(&mut self, u: NodeId, state: StateId) {
        let (word, shift) = self.place(u);
        self.words[word] = self.words[word] & !(self.mask << shift) | u64::from(state.0) << shift;
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        prefetch::item(&self.words, self.place(u).0);
    }
}

/// The same states for a tuned loop, which knows their width when it is compiled.
pub(crate) struct Packed<'a, const BITS: usize>(&'a mut [u64]);

impl<const BITS: usize> Packed<'_, BITS> {
    #[inline(always)]
    pub fn get(&self, u: NodeId) -> usize {
        (self.0[u.index() * BITS / 64] >> (u.index() * BITS % 64)) as usize % (1 << BITS)
    }

    #[inline(always)]
    pub fn flip(&mut self, u: NodeId, bits: u8) {
        self.0[u.index() * BITS / 64] ^= u64::from(bits) << (u.index() * BITS % 64);
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        prefetch::item(self.0, u.index() * BITS / 64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_keeps_each_state_apart_from_its_neighbours() {
        for states in [1, 2, 3, 4, 5, 16, 17, 256, 257, 10_001] {
            let last = StateId(states - 1);
            let runs = [(last, 3), (StateId(0), 70), (last, 0), (StateId(states / 2), 129), (last, 1)];
            let mut plain: Vec<_> =
                runs.iter().flat_map(|&(state, nodes)| vec![state; nodes as usize]).collect();
            let mut bare = Bare::new(states.into(), &runs);
            for u in (0..plain.len() as u16).step_by(7) {
                plain[usize::from(u)] = StateId(u * 53 % states);
                bare.set(NodeId(u.into()), plain[usize::from(u)]);
            }
            assert_eq!((0..bare.len() as u32).map(|u| bare.get(NodeId(u))).collect::<Vec<_>>(), plain);
        }
    }
}
