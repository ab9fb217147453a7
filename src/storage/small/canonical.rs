//! One representative for all renamings of a configuration.
//!
//! Each component is ordered by individualisation and refinement: split the nodes into cells by what
//! they see, try each node of a cell that will not split as the first, and keep the least result.
//! The components are then sorted. For a few graphs, such as cycles of many lengths that share a hub,
//! the orders to try are beyond counting, so the search has a budget.

use super::partition::Partition;
use super::{Small, bits};

/// How many nodes a search may put first. That takes about a tenth of a second.
pub(crate) const USUAL_TRIES: u64 = 20_000;

/// The same configuration for every renaming of the nodes, and a different one for any other. `None` if
/// the search is given up.
pub(crate) fn canonical(small: &Small) -> Option<Small> {
    Some(small.restricted(&canonical_order(small, USUAL_TRIES)?))
}

/// The nodes, in the order in which the representative has them. `None` if that takes more tries.
pub(crate) fn canonical_order(small: &Small, mut tries: u64) -> Option<Vec<usize>> {
    let loners = (0..small.len()).filter(|&u| small.rows[u] == 0);
    let mut order = Vec::with_capacity(small.len());
    order.extend(loners);
    order.sort_unstable_by_key(|&u| small.colours[u]);

    let linked = small.rows.iter().fold(0, |all, row| all | row);
    let (mut left, mut parts) = (linked, Vec::new());
    while left != 0 {
        let members = small.reachable(left.trailing_zeros() as usize, left);
        left &= !members;
        let mut search = CanonicalFormSearch { small, path: Vec::new(), leaves: Vec::new(), tries };
        let mut cells = Partition::default();
        cells.add_by_colour(small, members);
        cells.refine(small);
        if members == linked && search.first_open(&cells).is_none() {
            // The usual case: there is nothing to try, and nothing to compare it with.
            cells.append_nodes_to(&mut order);
            return Some(order);
        }
        search.descend(&cells);
        tries = Some(search.tries).filter(|&left| left > 0)?;
        parts.extend(search.leaves.pop().map(|leaf| (leaf.code, leaf.order)));
    }
    parts.sort_unstable();
    order.extend(parts.into_iter().flat_map(|(_, order)| order));
    Some(order)
}

struct Leaf {
    /// The component, with its nodes in this order.
    code: Small,
    order: Vec<usize>,
    /// The nodes that were put first on the way here.
    path: Vec<usize>,
}

struct CanonicalFormSearch<'a> {
    small: &'a Small,
    path: Vec<usize>,
    /// The first leaf found, then the least if that is another.
    leaves: Vec<Leaf>,
    /// How many more nodes may be put first.
    tries: u64,
}

impl CanonicalFormSearch<'_> {
    /// The first cell whose order matters. That within a cell of twins makes no difference.
    fn first_open(&self, cells: &Partition) -> Option<usize> {
        let is_open = |&cell: &u64| {
            let (first, others) = (cell.trailing_zeros() as usize, cell & (cell - 1));
            bits(others).any(|u| !self.small.are_twins(u, first))
        };
        cells.as_slice().iter().position(is_open)
    }

    /// Goes on from cells that are refined. Returns a depth to jump back to, if the rest of the
    /// subtree mirrors one already searched.
    fn descend(&mut self, cells: &Partition) -> Option<usize> {
        let Some(index) = self.first_open(cells) else { return self.reach(cells) };
        let (small, cell) = (self.small, cells.as_slice()[index]);
        for u in bits(cell).filter(|&u| bits(cell).take_while(|&v| v < u).all(|v| !small.are_twins(u, v))) {
            self.tries = self.tries.checked_sub(1)?;
            let mut finer = cells.clone();
            finer.put_first(index, u);
            finer.refine(small);
            self.path.push(u);
            let jump = self.descend(&finer);
            self.path.pop();
            if jump.is_some_and(|depth| depth < self.path.len()) {
                return jump;
            }
        }
        None
    }

    /// Two leaves with one code differ by a symmetry, which maps the branches where they part onto
    /// each other.
    fn reach(&mut self, cells: &Partition) -> Option<usize> {
        let mut order = Vec::with_capacity(self.small.len());
        cells.append_nodes_to(&mut order);
        let code = self.small.restricted(&order);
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
            let forms = (0..1u64 << pairs.len())
                .map(|set| canonical(&graph(n, bits(set).map(|i| pairs[i]))).unwrap().pack());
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
                assert_eq!(canonical(&small.restricted(&order)).unwrap(), canonical(&small).unwrap());
            }
        }
    }
}
