//! The edges, which belong to no node and so live in one shared map.

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::model::{Edge, NodeId};
use crate::simulation::handshake::Edges;

/// Holds active edges only, so its size follows the network and never n².
pub(super) struct EdgeMap(DashMap<(NodeId, NodeId), (), FxBuildHasher>);

/// An edge has no direction.
fn key(u: NodeId, v: NodeId) -> (NodeId, NodeId) {
    (u.min(v), u.max(v))
}

impl Edges for &EdgeMap {
    fn get(&self, u: NodeId, v: NodeId) -> Edge {
        Edge::active_if(self.0.contains_key(&key(u, v)))
    }

    fn set(&mut self, u: NodeId, v: NodeId, edge: Edge) {
        if edge.is_active() {
            self.0.insert(key(u, v), ());
        } else {
            self.0.remove(&key(u, v));
        }
    }
}

impl EdgeMap {
    pub fn new(active: &[(NodeId, NodeId)]) -> Self {
        Self(active.iter().map(|&(u, v)| (key(u, v), ())).collect())
    }

    pub fn for_each_active(&self, mut visit: impl FnMut(NodeId, NodeId)) {
        for entry in &self.0 {
            let &(u, v) = entry.key();
            visit(u, v);
        }
    }
}
