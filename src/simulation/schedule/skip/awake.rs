//! Candidates over active edges: both directions of every edge of an *awake* node.
//!
//! Every edge with an effective rule has an awake end. A node wakes when its state changes, and
//! sleeps again once its edges are seen not to need it. For a hub that check is made only after
//! about as many misses as it has edges, so a hub that keeps changing state costs O(1) a step.

use fixedbitset::FixedBitSet;

use super::sum_tree::SumTree;
use crate::model::{Edge, Interaction, NodeId};
use crate::storage::{Configuration, Table};

/// Up to this degree a node's edges are checked at every chance.
const SMALL: usize = 16;

/// A `chance` that no hub's degree divides, so that only small nodes are checked.
const NEVER_FOR_A_HUB: u64 = 1;

/// One of the two nodes of an effective step.
#[derive(Clone, Copy)]
struct End {
    node: NodeId,
    wakes: bool,
}

#[derive(Clone)]
pub(super) struct Awake {
    /// The degree of each node that is awake, and 0 for the others.
    degrees: SumTree<1>,
    /// The nodes for which that is not 0.
    awake: FixedBitSet,
}

impl Awake {
    pub fn new(table: &Table, configuration: &Configuration) -> Self {
        let n = configuration.n() as usize;
        let mut awake = Self { degrees: SumTree::new(n), awake: FixedBitSet::with_capacity(n) };
        for u in configuration.nodes() {
            if awake.is_needed(table, configuration, u) {
                awake.set(u, configuration.neighbours(u).len());
            }
        }
        awake
    }

    /// How many candidates there are.
    pub fn weight(&self) -> u64 {
        2 * self.degrees.total()[0]
    }

    /// The candidate of this rank, unless it is known to be a miss.
    pub fn pick(
        &mut self,
        table: &Table,
        configuration: &Configuration,
        rank: u64,
    ) -> Option<(NodeId, NodeId)> {
        let (u, position) = self.locate(rank);
        let v = configuration.neighbours(u)[position as usize];
        // An edge with two awake ends is listed twice, and counts only at the lower one.
        let counts = u < v || !self.is_awake(v);
        if counts && table.reacts(configuration.state(u), configuration.state(v), Edge::Active) {
            return Some(if rank.is_multiple_of(2) { (u, v) } else { (v, u) });
        }
        self.try_to_sleep(table, configuration, u, position);
        None
    }

    /// Catches up with an effective step.
    pub fn update(&mut self, table: &Table, configuration: &Configuration, done: &Interaction) {
        let Interaction { encounter, before, after } = *done;
        let edge_can_react = after.edge.is_active() && table.reacts(after.a, after.b, Edge::Active);
        let degree = |u| configuration.neighbours(u).len();
        let mut ends = [
            End { node: encounter.u, wakes: before.a != after.a },
            End { node: encounter.v, wakes: before.b != after.b },
        ];
        if degree(encounter.u) < degree(encounter.v) {
            ends.swap(0, 1);
        }
        // The end of lower degree looks after the edge itself, and so the other tries to sleep first.
        ends[1].wakes |= edge_can_react;
        for End { node, wakes } in ends {
            if wakes || self.is_awake(node) {
                self.set(node, degree(node));
            }
        }
        for End { node, .. } in ends {
            self.try_to_sleep(table, configuration, node, NEVER_FOR_A_HUB);
        }
    }

    /// Lets a node sleep if no edge needs it. A hub is checked for one `chance` in its degree.
    pub fn try_to_sleep(&mut self, table: &Table, configuration: &Configuration, u: NodeId, chance: u64) {
        let neighbours = configuration.neighbours(u);
        if !self.is_awake(u) || (neighbours.len() > SMALL && !chance.is_multiple_of(neighbours.len() as u64))
        {
            return;
        }
        if !self.is_needed(table, configuration, u) {
            self.set(u, 0);
        }
    }

    /// Whether one of its edges has an effective rule, and no awake node at the other end.
    fn is_needed(&self, table: &Table, configuration: &Configuration, u: NodeId) -> bool {
        let state = configuration.state(u);
        let needs =
            |&v: &NodeId| !self.is_awake(v) && table.reacts(state, configuration.state(v), Edge::Active);
        configuration.neighbours(u).iter().any(needs)
    }

    /// The node whose edges include the candidate of this rank, and that edge's position in its list.
    #[inline]
    fn locate(&self, rank: u64) -> (NodeId, u64) {
        let (u, position) = self.degrees.find(rank / 2, |[degree]| degree);
        (NodeId(u as u32), position)
    }

    fn is_awake(&self, u: NodeId) -> bool {
        self.awake.contains(u.index())
    }

    fn set(&mut self, u: NodeId, degree: usize) {
        self.degrees.set(u.index(), [degree as u64]);
        self.awake.set(u.index(), degree > 0);
    }
}
