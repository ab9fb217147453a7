//! Disjoint sets of nodes, to find the connected components of a graph one edge at a time.

use std::cmp::Ordering;

use crate::model::NodeId;

/// Each set is a tree, and its root stands for it. This is *union–find*, with union by rank and path halving.
pub(crate) struct UnionFind {
    parents: Vec<NodeId>,
    /// For a root, a bound on the height of its tree.
    ranks: Vec<u8>,
}

impl UnionFind {
    /// Each of the `n` nodes is in a set of its own.
    pub fn new(n: u32) -> Self {
        Self { parents: (0..n).map(NodeId).collect(), ranks: vec![0; n as usize] }
    }

    /// The node that stands for this one's set.
    pub fn root(&mut self, mut node: NodeId) -> NodeId {
        while self.parents[node.index()] != node {
            let grandparent = self.parents[self.parents[node.index()].index()];
            self.parents[node.index()] = grandparent;
            node = grandparent;
        }
        node
    }

    /// Joins the sets of two nodes. Returns false if they were in one set already.
    pub fn union(&mut self, u: NodeId, v: NodeId) -> bool {
        let (u, v) = (self.root(u), self.root(v));
        if u == v {
            return false;
        }
        // The lower tree goes under the root of the higher, so that no path grows long.
        match self.ranks[u.index()].cmp(&self.ranks[v.index()]) {
            Ordering::Less => self.parents[u.index()] = v,
            Ordering::Greater => self.parents[v.index()] = u,
            Ordering::Equal => {
                self.parents[v.index()] = u;
                self.ranks[u.index()] += 1;
            }
        }
        true
    }
}
