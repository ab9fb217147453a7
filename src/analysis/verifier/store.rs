//! Millions of small configurations, each once, in little memory. This is tuning, and cannot change a result.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::storage::small::{Small, bits};

/// How the configurations of one search are written as bytes, all equally long.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    n: usize,
    state_bits: usize,
}

impl Packing {
    pub fn new(n: usize, states: usize) -> Self {
        Self { n, state_bits: states.ilog2() as usize + 1 }
    }

    /// Each node takes its state, a bit for the root, and a bit for each earlier node.
    pub fn width(self) -> usize {
        (self.n * (self.state_bits + 1) + self.n * (self.n - 1) / 2).div_ceil(8)
    }

    /// Writes the configuration with its nodes in this order.
    pub fn pack(self, small: &Small, order: &[usize], bytes: &mut Vec<u8>) {
        let (mut waiting, mut filled) = (0u128, 0);
        let row = small.renamer(order);
        for (u, &node) in order.iter().enumerate() {
            // The root's mark is the highest bit of a colour, and so becomes the lowest.
            let colour = small.colours[node].rotate_left(1);
            let earlier = row(node) & ((1 << u) - 1);
            waiting |= (u128::from(colour) | u128::from(earlier) << (self.state_bits + 1)) << filled;
            filled += self.state_bits + 1 + u;
            while filled >= 32 {
                bytes.extend((waiting as u32).to_le_bytes());
                (waiting, filled) = (waiting >> 32, filled - 32);
            }
        }
        bytes.extend(&waiting.to_le_bytes()[..filled.div_ceil(8)]);
    }

    pub fn unpack(self, bytes: &[u8]) -> Small {
        let mut small = Small::blank(self.n);
        let (mut bytes, mut waiting, mut filled) = (bytes.iter(), 0u128, 0);
        for u in 0..self.n {
            let size = self.state_bits + 1 + u;
            while filled < size {
                waiting |= u128::from(*bytes.next().unwrap_or(&0)) << filled;
                filled += 8;
            }
            let word = waiting & ((1 << size) - 1);
            (waiting, filled) = (waiting >> size, filled - size);

            small.colours[u] = ((word & ((2 << self.state_bits) - 1)) as u16).rotate_right(1);
            small.rows[u] = (word >> (self.state_bits + 1)) as u64;
            for v in bits(small.rows[u]) {
                small.rows[v] |= 1 << u;
            }
        }
        small
    }
}

pub(super) struct Store {
    pub packing: Packing,
    /// One configuration after the other, in the order of their numbers.
    bytes: Vec<u8>,
    numbers: HashTable<u32>,
}

impl Store {
    pub fn new(packing: Packing) -> Self {
        Self { packing, bytes: Vec::new(), numbers: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn get(&self, number: usize) -> Small {
        self.packing.unpack(at(&self.bytes, self.packing.width(), number as u32))
    }

    pub fn packed(&self, numbers: Range<usize>) -> &[u8] {
        &self.bytes[numbers.start * self.packing.width()..numbers.end * self.packing.width()]
    }

    pub fn find(&self, packed: &[u8]) -> Option<u32> {
        let is_it = |&number: &u32| at(&self.bytes, packed.len(), number) == packed;
        self.numbers.find(FxBuildHasher.hash_one(packed), is_it).copied()
    }

    /// The number of a configuration, and whether it is new.
    pub fn insert(&mut self, packed: &[u8]) -> (u32, bool) {
        if let Some(number) = self.find(packed) {
            return (number, false);
        }
        let number = self.len() as u32;
        self.bytes.extend(packed);
        let hash = |&number: &u32| FxBuildHasher.hash_one(at(&self.bytes, packed.len(), number));
        self.numbers.insert_unique(hash(&number), number, hash);
        (number, true)
    }
}

fn at(bytes: &[u8], width: usize, number: u32) -> &[u8] {
    &bytes[number as usize * width..][..width]
}
