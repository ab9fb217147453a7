//! One representative for all renamings of a configuration.
//!
//! Each component is ordered by individualisation and refinement: split the nodes into cells by what
//! they see, try each node of a cell that will not split as the first, and keep the least result.
//! The components are then sorted.

use super::{Small, bits};

/// The same configuration for every renaming of the nodes, and a different one for any other.
pub(crate) fn canonical(small: &Small) -> Small {
    small.restricted(&canonical_order(small))
}

/// The nodes, in the order in which the representative has them.
pub(crate) fn canonical_order(small: &Small) -> Vec<usize> {
    let mut parts: Vec<(Code, Vec<usize>)> = Vec::new();
    let mut left = if small.len() == 0 { 0 } else { u64::MAX >> (64 - small.len()) };
    let mut loners = Vec::new();
    while left != 0 {
        let first = left.trailing_zeros() as usize;
        let (mut members, mut grown) = (0, 1 << first);
        while grown != members {
            (members, grown) = (grown, bits(grown & !members).fold(grown, |all, u| all | small.rows[u]));
        }
        left &= !members;
        if small.rows[first] == 0 {
            loners.push(first);
            continue;
        }
        let mut search = Search { small, path: Vec::new(), leaves: Vec::new() };
        search.descend(by_colour(small, members));
        parts.extend(search.leaves.pop().map(|leaf| (leaf.code, leaf.order)));
    }
    parts.sort_unstable();
    loners.sort_unstable_by_key(|&u| small.colours[u]);
    loners.extend(parts.into_iter().flat_map(|(_, order)| order));
    loners
}

/// A component's colours and rows in some order of its nodes.
type Code = (Vec<u16>, Vec<u64>);
/// An ordered partition of a component's nodes, each cell a set of bits.
type Cells = Vec<u64>;

/// The cells of equal key, in the order of their keys.
fn split(cell: u64, key: impl Fn(usize) -> u32) -> impl Iterator<Item = u64> {
    let mut left = cell;
    std::iter::from_fn(move || {
        let least = bits(left).map(&key).min()?;
        let part = bits(left).filter(|&u| key(u) == least).fold(0, |part, u| part | 1 << u);
        left &= !part;
        Some(part)
    })
}

fn by_colour(small: &Small, members: u64) -> Cells {
    split(members, |u| small.colours[u].into()).collect()
}

/// Splits cells until all nodes of a cell have equally many neighbours in each cell.
fn refine(small: &Small, cells: &mut Cells) {
    let mut splitters = cells.clone();
    while let Some(splitter) = splitters.pop() {
        let touched = bits(splitter).fold(0, |all, u| all | small.rows[u]);
        for index in (0..cells.len()).rev() {
            let cell = cells[index];
            let count = |u: usize| (small.rows[u] & splitter).count_ones();
            if cell & touched != 0 && bits(cell).any(|u| count(u) != count(cell.trailing_zeros() as usize)) {
                let known = splitters.len();
                splitters.extend(split(cell, count));
                cells.splice(index..=index, splitters[known..].iter().copied());
            }
        }
    }
}

struct Leaf {
    code: Code,
    order: Vec<usize>,
    /// The nodes that were put first on the way here.
    path: Vec<usize>,
}

struct Search<'a> {
    small: &'a Small,
    path: Vec<usize>,
    /// The first leaf found, then the least if that is another.
    leaves: Vec<Leaf>,
}

impl Search<'_> {
    /// Returns a depth to jump back to, if the rest of the subtree mirrors one already searched.
    fn descend(&mut self, mut cells: Cells) -> Option<usize> {
        let small = self.small;
        refine(small, &mut cells);
        // The order within a cell of twins makes no difference.
        let is_open = |&cell: &u64| bits(cell).any(|u| !small.are_twins(u, cell.trailing_zeros() as usize));
        let Some(index) = cells.iter().position(is_open) else {
            return self.reach(cells.into_iter().flat_map(bits).collect());
        };
        let cell = cells[index];
        for u in bits(cell).filter(|&u| bits(cell).take_while(|&v| v < u).all(|v| !small.are_twins(u, v))) {
            let mut finer = cells.clone();
            finer.splice(index..=index, [1 << u, cell & !(1 << u)]);
            self.path.push(u);
            let jump = self.descend(finer);
            self.path.pop();
            if jump.is_some_and(|depth| depth < self.path.len()) {
                return jump;
            }
        }
        None
    }

    /// Two leaves with one code differ by a symmetry, which maps the branches where they part onto
    /// each other.
    fn reach(&mut self, order: Vec<usize>) -> Option<usize> {
        let Small { colours, rows } = self.small.restricted(&order);
        let code = (colours, rows);
        if let Some(same) = self.leaves.iter().find(|leaf| leaf.code == code) {
            return Some(same.path.iter().zip(&self.path).take_while(|(a, b)| a == b).count());
        }
        if self.leaves.last().is_none_or(|least| code < least.code) {
            self.leaves.truncate(1);
            self.leaves.push(Leaf { code, order, path: self.path.clone() });
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    use super::*;

    fn graph(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Small {
        let mut rows = vec![0; n];
        for (u, v) in edges.into_iter().filter(|(u, v)| u != v) {
            rows[u] |= 1 << v;
            rows[v] |= 1 << u;
        }
        Small { colours: vec![0; n], rows }
    }

    #[test]
    fn there_are_as_many_forms_as_unlabelled_graphs() {
        // OEIS A000088.
        for (n, expected) in [(2, 2), (3, 4), (4, 11), (5, 34), (6, 156)] {
            let pairs: Vec<_> = (0..n).flat_map(|u| (0..u).map(move |v| (u, v))).collect();
            let forms =
                (0..1u64 << pairs.len()).map(|set| canonical(&graph(n, bits(set).map(|i| pairs[i]))).pack());
            assert_eq!(forms.collect::<HashSet<_>>().len(), expected);
        }
    }

    #[test]
    fn renaming_changes_no_form_however_symmetric() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut cases = vec![
            graph(64, (0..64).map(|u| (u, (u + 1) % 64))),
            graph(63, (1..63).map(|u| (u, (u - 1) / 2))),
            graph(41, (1..21).flat_map(|u| [(0, u), (u, u + 20)])),
            graph(32, (0..32).flat_map(|u| (0..5).map(move |bit| (u, u ^ 1 << bit)))),
        ];
        for _ in 0..300 {
            // Unions of cycles, which are mostly regular, so that refinement alone tells nothing apart.
            let n = rng.random_range(5..14);
            let mut order: Vec<usize> = (0..n).collect();
            order.shuffle(&mut rng);
            cases.push(graph(n, (0..n).flat_map(|u| [(u, (u + 1) % n), (order[u], order[(u + 1) % n])])));
        }
        for small in cases {
            let mut order: Vec<usize> = (0..small.len()).collect();
            for _ in 0..4 {
                order.shuffle(&mut rng);
                assert_eq!(canonical(&small.restricted(&order)), canonical(&small));
            }
        }
    }
}
