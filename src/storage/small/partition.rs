//! An ordered partition of a component's nodes, and its refinement. Each cell is a word of bits.
//!
//! The verifier spends most of its time here, so nothing is allocated, and nodes are counted a word at a time.

use arrayvec::ArrayVec;

use super::{MOST_NODES, Small, bits};

const MOST_CELLS: usize = MOST_NODES as usize;
/// A count of neighbours has at most this many binary digits.
const DIGITS: usize = 6;

/// Every cell that is still to be split by. A cell joins it when it is made.
type Splitters = ArrayVec<u64, { 2 * MOST_CELLS }>;

#[derive(Clone, Default)]
pub(super) struct Partition(ArrayVec<u64, MOST_CELLS>);

/// How many neighbours each node has in one cell: a word for each binary digit, from the lowest.
fn count_neighbours(small: &Small, cell: u64, digits: &mut ArrayVec<u64, DIGITS>) {
    for u in bits(cell) {
        let mut carry = small.rows[u];
        for digit in digits.iter_mut() {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        if carry != 0 {
            digits.push(carry);
        }
    }
}

/// The nodes of a cell that have the least count.
fn least(cell: u64, digits: &[u64]) -> u64 {
    digits.iter().rfold(cell, |least, digit| if least & !digit == 0 { least } else { least & !digit })
}

impl Partition {
    /// Adds the nodes of each colour, from the lowest.
    pub fn add_by_colour(&mut self, small: &Small, mut left: u64) {
        while left != 0 {
            let (mut least, mut cell) = (u16::MAX, 0);
            for u in bits(left) {
                let colour = small.colours[u];
                cell = (cell * u64::from(colour >= least)) | u64::from(colour <= least) << u;
                least = least.min(colour);
            }
            self.0.push(cell);
            left &= !cell;
        }
    }

    /// Puts a part of a cell before the rest of it. So few cells move that a loop beats a call.
    fn set_apart(&mut self, index: usize, mut part: u64) {
        self.0[index] &= !part;
        for cell in &mut self.0[index..] {
            std::mem::swap(cell, &mut part);
        }
        self.0.push(part);
    }

    pub fn as_slice(&self) -> &[u64] {
        &self.0
    }

    pub fn append_nodes_to(&self, order: &mut Vec<usize>) {
        for &cell in &self.0 {
            bits(cell).for_each(|u| order.push(u));
        }
    }

    /// Gives a node a cell of its own, just before the rest of the one that it is in.
    pub fn put_first(&mut self, index: usize, u: usize) {
        self.set_apart(index, 1 << u);
    }

    /// Splits cells until all nodes of a cell have equally many neighbours in each cell.
    pub fn refine(&mut self, small: &Small) {
        let crowd = |cell: u64| if cell & (cell - 1) == 0 { 0 } else { cell };
        // The nodes that share their cell.
        let (mut splitters, mut crowded) = (Splitters::new(), 0);
        for &cell in &self.0 {
            splitters.push(cell);
            crowded |= crowd(cell);
        }
        while crowded != 0
            && let Some(splitter) = splitters.pop()
        {
            let mut digits = ArrayVec::new();
            count_neighbours(small, splitter, &mut digits);
            let mut touched = digits.iter().fold(0, |all, digit| all | digit) & crowded;
            let mut index = self.0.len();
            while touched != 0 {
                index -= 1;
                let cell = self.0[index];
                if cell & touched != 0 && least(cell, &digits) != cell {
                    let known = splitters.len();
                    self.split(index, &digits, &mut splitters);
                    crowded = splitters[known..].iter().fold(crowded & !cell, |all, &part| all | crowd(part));
                }
                touched &= !cell;
            }
        }
    }

    /// Replaces a cell by its parts of equal count, from the least.
    fn split(&mut self, mut index: usize, digits: &[u64], splitters: &mut Splitters) {
        loop {
            let part = least(self.0[index], digits);
            splitters.push(part);
            if part == self.0[index] {
                return;
            }
            self.set_apart(index, part);
            index += 1;
        }
    }
}
