//! The candidates on an interaction graph: both orders of each of its edges that has an effective rule.
//!
//! A step that changes a node's state costs time in proportion to that node's degree in the graph.

use std::sync::Arc;

use crate::model::{Interaction, NodeId};
use crate::storage::{Adjacency, Configuration, Table};

/// The position of an edge that is no candidate.
const UNLISTED: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Listed {
    graph: Arc<Adjacency>,
    /// Each edge by the place of its arc from the lower end.
    edges: Vec<u32>,
    /// For each such arc, its position in `edges`.
    positions: Vec<u32>,
}

impl Listed {
    pub fn new(graph: Arc<Adjacency>, table: &Table, configuration: &Configuration) -> Self {
        let mut listed = Self {
            edges: Vec::new(),
            positions: vec![UNLISTED; graph.arcs().len()],
            graph: Arc::clone(&graph),
        };
        for (u, v) in graph.edges() {
            listed.review(table, configuration, u, v);
        }
        listed
    }

    /// Catches up with the last effective step, and tells how many candidates there are.
    pub fn weigh(&mut self, table: &Table, configuration: &Configuration, done: Option<&Interaction>) -> u64 {
        if let Some(&Interaction { encounter, before, after }) = done {
            let graph = Arc::clone(&self.graph);
            self.review(table, configuration, encounter.u, encounter.v);
            for (u, has_changed) in [(encounter.u, before.a != after.a), (encounter.v, before.b != after.b)] {
                for v in graph.neighbours(u).take_while(|_| has_changed) {
                    self.review(table, configuration, u, v);
                }
            }
        }
        2 * self.edges.len() as u64
    }

    pub fn pick(&self, rank: u64) -> (NodeId, NodeId) {
        let (u, v) = self.graph.arcs()[self.edges[rank as usize / 2] as usize];
        if rank.is_multiple_of(2) { (u, v) } else { (v, u) }
    }

    /// Puts an edge of the graph on the list, or takes it off.
    fn review(&mut self, table: &Table, configuration: &Configuration, u: NodeId, v: NodeId) {
        let arc = self.graph.place(u.min(v), u.max(v)).expect("only nodes that may meet are reviewed");
        match (self.positions[arc], configuration.can_react(table, u, v)) {
            (UNLISTED, true) => {
                self.positions[arc] = self.edges.len() as u32;
                self.edges.push(arc as u32);
            }
            (UNLISTED, false) | (_, true) => {}
            (position, false) => {
                self.edges.swap_remove(position as usize);
                if let Some(&moved) = self.edges.get(position as usize) {
                    self.positions[moved as usize] = position;
                }
                self.positions[arc] = UNLISTED;
            }
        }
    }
}
