//! One bit for each node, in the layout that the vector scans read.

use crate::model::NodeId;

/// Bits in the summary: two 512-bit registers.
pub(super) const SUMMARY_BITS: usize = 1024;
/// The portable scan has no such registers, and reads a longer summary from the first cache.
pub(super) const FLAGS: usize = 4096;

/// Which nodes of a pair must be marked for a scan to stop there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Either,
    Both,
}

pub(crate) struct Marks {
    words: Vec<u32>,
    /// The marks folded to a power of two that the caches hold better, or nothing if that would gain
    /// little. A bit here is cleared only by [`refold`](Self::refold).
    coarse: Vec<u32>,
    /// The marks folded modulo [`SUMMARY_BITS`]. While few are set, most pairs can be ruled out
    /// from registers alone, with no load from memory.
    pub(super) summary: [u32; SUMMARY_BITS / 32],
    /// How many marked nodes fold onto each bit of the summary.
    folded: [u32; SUMMARY_BITS],
    /// The same, modulo [`FLAGS`].
    flags: [u32; FLAGS],
    marked: u32,
}

impl Marks {
    pub fn new(n: usize) -> Self {
        let (words, folded) = (vec![0; n.div_ceil(32)], [0; SUMMARY_BITS]);
        Self {
            words,
            coarse: Vec::new(),
            summary: [0; SUMMARY_BITS / 32],
            folded,
            flags: [0; FLAGS],
            marked: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.words.len() * 32
    }

    #[inline(always)]
    fn get(&self, u: NodeId) -> bool {
        self.words[u.index() / 32] >> (u.0 % 32) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, u: NodeId, marked: bool) {
        if self.get(u) == marked {
            return;
        }
        let (bit, change) = (1 << (u.0 % 32), if marked { 1 } else { -1 });
        self.words[u.index() / 32] ^= bit;
        if marked && !self.coarse.is_empty() {
            let word = (u.index() / 32) & (self.coarse.len() - 1);
            self.coarse[word] |= bit;
        }
        self.marked = self.marked.wrapping_add_signed(change);
        self.flags[u.index() % FLAGS] = self.flags[u.index() % FLAGS].wrapping_add_signed(change);
        let slot = u.index() % SUMMARY_BITS;
        self.folded[slot] = self.folded[slot].wrapping_add_signed(change);
        if self.folded[slot] == u32::from(marked) {
            self.summary[slot / 32] ^= bit;
        }
    }

    /// Makes the coarse marks anew, as few as the number of marks allows.
    pub fn refold(&mut self) {
        const WORDS_PER_MARK: usize = 16;
        /// This many fit in the first cache.
        const FEWEST_WORDS: usize = 4096;
        let length = (self.marked as usize * WORDS_PER_MARK).next_power_of_two().max(FEWEST_WORDS);
        self.coarse.clear();
        if 2 * length <= self.words.len() {
            self.coarse.resize(length, 0);
            for part in self.words.chunks(length) {
                self.coarse.iter_mut().zip(part).for_each(|(coarse, word)| *coarse |= word);
            }
        }
    }

    /// The words for a scan to read, and a mask. Node u's bit, if set, is in word `(u / 32) & mask`.
    pub(super) fn for_scanning(&self) -> (&[u32], u32) {
        if self.coarse.is_empty() {
            (&self.words, u32::MAX)
        } else {
            (&self.coarse, self.coarse.len() as u32 - 1)
        }
    }

    /// Whether the summary, folded to so many bits, rules out nearly every pair, and so saves more
    /// than it costs.
    pub(super) fn is_sparse(&self, need: Need, bits: usize) -> bool {
        // With this many bits for each mark, about one pair in a hundred gets past.
        let bits_per_mark = match need {
            Need::Both => 10,
            Need::Either => 128,
        };
        self.marked as usize * bits_per_mark <= bits
    }

    /// By the summary alone.
    #[inline(always)]
    pub(super) fn may_have(&self, u: NodeId) -> bool {
        self.flags[u.index() % FLAGS] != 0
    }

    #[inline(always)]
    pub fn pass(&self, u: NodeId, v: NodeId, need: Need) -> bool {
        match need {
            Need::Either => self.get(u) | self.get(v),
            Need::Both => self.get(u) && self.get(v),
        }
    }
}
