//! The edges, which belong to no node and so live in one shared map.
//!
//! If a node kept its own edges, its memory would grow with n, and it would have to tell its neighbours apart. The
//! model allows neither. An edge is more like a physical bond, which two nodes can only feel when they meet.
//!
//! This map is the only part of the configuration that several tasks write to. A `HashMap` behind a `Mutex` would be correct, but every
//! handshake would then queue for the same lock. A [`DashMap`] is split into many shards, each with a lock of its own.

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::Edges;
use crate::model::{Edge, NodeId};

/// It holds the active edges only, so its size follows the network and not n².
pub(crate) struct EdgeMap(DashMap<(NodeId, NodeId), (), FxBuildHasher>);

/// An edge has no direction, so (u, v) and (v, u) must be the same key.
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

    /// Every active edge, with its lower end first.
    pub fn active(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.0.iter().map(|entry| *entry.key())
    }
}
