//! The edges, which belong to no node and so live in one shared map.

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::model::{Edge, NodeId};

/// Holds active edges only, so its size follows the network and never n².
#[derive(Default)]
pub(super) struct EdgeMap(DashMap<(NodeId, NodeId), (), FxBuildHasher>);

/// An edge has no direction.
fn key(u: NodeId, v: NodeId) -> (NodeId, NodeId) {
    (u.min(v), u.max(v))
}

impl EdgeMap {
    pub fn get(&self, u: NodeId, v: NodeId) -> Edge {
        Edge::active_if(self.0.contains_key(&key(u, v)))
    }

    pub fn set(&self, u: NodeId, v: NodeId, edge: Edge) {
        match edge {
            Edge::Active => self.0.insert(key(u, v), ()),
            Edge::Inactive => self.0.remove(&key(u, v)).map(drop),
        };
    }

    pub fn into_active(self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.0.into_iter().map(|(edge, ())| edge)
    }
}
