//! A graph that never changes, such as the interaction graph, which says who may meet.

use std::ops::Range;

use crate::model::NodeId;
use crate::storage::UnionFind;

#[derive(Debug)]
pub(crate) struct Adjacency {
    /// Each edge in both directions, sorted.
    arcs: Vec<(NodeId, NodeId)>,
    /// Where each node's arcs begin, and at the end, how many there are.
    starts: Vec<u32>,
}

impl Adjacency {
    /// From distinct edges between distinct nodes below `n`.
    pub fn new(n: u32, edges: &[(NodeId, NodeId)]) -> Self {
        let mut arcs: Vec<_> = edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]).collect();
        arcs.sort_unstable();

        let mut starts = vec![0; n as usize + 1];
        for (u, _) in &arcs {
            starts[u.index() + 1] += 1;
        }
        for u in 0..n as usize {
            starts[u + 1] += starts[u];
        }
        Self { arcs, starts }
    }

    pub fn arcs(&self) -> &[(NodeId, NodeId)] {
        &self.arcs
    }

    /// Each edge once, with its lower end first.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.arcs.iter().copied().filter(|(u, v)| u < v)
    }

    fn places(&self, u: NodeId) -> Range<usize> {
        self.starts[u.index()] as usize..self.starts[u.index() + 1] as usize
    }

    pub fn neighbours(&self, u: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        self.arcs[self.places(u)].iter().map(|&(_, v)| v)
    }

    /// Where the arc from `u` to `v` stands among all, if there is one.
    pub fn place(&self, u: NodeId, v: NodeId) -> Option<usize> {
        let places = self.places(u);
        Some(places.start + self.arcs[places].binary_search(&(u, v)).ok()?)
    }

    pub fn joins(&self, u: NodeId, v: NodeId) -> bool {
        self.place(u, v).is_some()
    }

    pub fn components(&self) -> usize {
        let n = self.starts.len() - 1;
        let mut parts = UnionFind::new(n as u32);
        n - self.edges().filter(|&(u, v)| parts.union(u, v)).count()
    }
}
