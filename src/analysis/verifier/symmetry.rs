//! Which renamings of the nodes make no difference, so that configurations which differ by one count as one.

use crate::storage::Adjacency;
use crate::storage::small::{Small, USUAL_TRIES, bits, canonical_order};

/// Trying more symmetries than this on each configuration would cost more than it saves.
const MOST_LISTED: usize = 144;
/// The search for them gives up once it has tried so many images for a node.
const MOST_TRIES: u32 = 200_000;

pub(super) enum Symmetry {
    /// Any two nodes may meet, so every renaming.
    All,
    /// Those that map the interaction graph onto itself, each as an order of the nodes. Or none.
    Listed(Vec<Vec<usize>>),
}

impl Symmetry {
    pub fn none(n: usize) -> Self {
        Self::Listed(vec![(0..n).collect()])
    }

    /// Only all of a graph's symmetries together are sure to give each configuration one representative.
    /// So if they are too many, or too hard to find, none is used.
    pub fn of(n: usize, meetings: Option<&Adjacency>) -> Self {
        let Some(meetings) = meetings else { return Self::All };
        let mut rows = vec![0; n];
        for (u, v) in meetings.arcs() {
            rows[u.index()] |= 1 << v.0;
        }
        automorphisms(&rows).map_or_else(|| Self::none(n), Self::Listed)
    }

    /// An order of the nodes that gives the same configuration for every renaming that makes no difference.
    /// `None` if that is too hard to find.
    pub fn try_order(&self, small: &Small) -> Option<Vec<usize>> {
        self.order_within(small, USUAL_TRIES)
    }

    /// For a renaming of a configuration whose order has been found, and which so needs no budget.
    pub fn order(&self, small: &Small) -> Vec<usize> {
        self.order_within(small, u64::MAX).unwrap_or_default()
    }

    fn order_within(&self, small: &Small, tries: u64) -> Option<Vec<usize>> {
        match self {
            Self::All => canonical_order(small, tries),
            Self::Listed(orders) => orders.iter().min_by_key(|order| small.restricted(order)).cloned(),
        }
    }
}

/// The renamings that map a graph onto itself. It is given as a word of bits for each node's neighbours.
fn automorphisms(rows: &[u64]) -> Option<Vec<Vec<usize>>> {
    let layers: Vec<Vec<u64>> = (0..rows.len()).map(|u| layers(rows, u)).collect();
    // A node and its image have equally many nodes at each distance.
    let sizes = |u: usize| layers[u].iter().map(|layer| layer.count_ones());
    let alike = |u| (0..rows.len()).filter(|&v| sizes(u).eq(sizes(v))).map(|v| 1 << v).sum();
    let images: Vec<u64> = (0..rows.len()).map(alike).collect();

    let mut search = SymmetrySearch { layers, found: Vec::new(), tries: MOST_TRIES };
    search.extend(&images, 0)?;
    Some(search.found)
}

/// The nodes at distance 0 from u, at distance 1 and so on, and last those that it cannot reach.
fn layers(rows: &[u64], u: usize) -> Vec<u64> {
    let mut left: u64 = (0..rows.len()).map(|v| 1 << v).sum();
    let (mut layers, mut layer) = (Vec::new(), 1 << u);
    while layer != 0 {
        layers.push(layer);
        left &= !layer;
        layer = bits(layer).fold(0, |next, v| next | rows[v]) & left;
    }
    layers.push(left);
    layers
}

struct SymmetrySearch {
    layers: Vec<Vec<u64>>,
    found: Vec<Vec<usize>>,
    tries: u32,
}

impl SymmetrySearch {
    /// Finds every way to go on. `images` has what each node may still be mapped to, and `mapped` a bit
    /// for each node whose image is settled.
    fn extend(&mut self, images: &[u64], mapped: u64) -> Option<()> {
        let open = (0..images.len()).filter(|u| mapped >> u & 1 == 0);
        let Some(u) = open.min_by_key(|&u| images[u].count_ones()) else {
            self.found.push(images.iter().map(|image| image.trailing_zeros() as usize).collect());
            return (self.found.len() <= MOST_LISTED).then_some(());
        };
        for v in bits(images[u]) {
            self.tries = self.tries.checked_sub(1)?;
            // What lies at some distance from u must go to that distance from v.
            let mut narrowed = images.to_vec();
            for (&near_u, &near_v) in self.layers[u].iter().zip(&self.layers[v]) {
                bits(near_u).for_each(|w| narrowed[w] &= near_v);
            }
            self.extend(&narrowed, mapped | 1 << u)?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_graphs_have_their_known_numbers_of_symmetries() {
        let count = |n: usize, joins: fn(usize, usize) -> bool| {
            let row = |u| (0..n).filter(|&v| u != v && (joins(u, v) || joins(v, u))).map(|v| 1 << v).sum();
            automorphisms(&(0..n).map(row).collect::<Vec<u64>>()).map(|all| all.len())
        };
        assert_eq!(count(64, |u, v| v == (u + 1) % 64), Some(128), "a ring");
        assert_eq!(count(64, |u, v| v != (u + 1) % 64 && u != (v + 1) % 64), Some(128), "its complement");
        assert_eq!(count(8, |u, v| (u ^ v).count_ones() == 1), Some(48), "a cube");
        assert_eq!(count(7, |u, v| u < 6 && u / 3 == v / 3), Some(72), "two triangles and a lone node");
        assert_eq!(count(7, |u, _| u == 0), None, "a star has 720");
    }
}
