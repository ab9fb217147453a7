//! The output graph: the active subgraph induced by the nodes in output states.

use fixedbitset::FixedBitSet;

use super::records::Records;
use crate::model::{NodeId, StateId};
use crate::storage::{Configuration, Table};

/// An output graph. It shows nodes and edges but no states, so a target can only judge the network.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Every active edge, also those with an end outside the output.
    edges: Records,
    members: FixedBitSet,
    /// The nodes that have crashed. It is empty if none has.
    crashed: FixedBitSet,
    /// Every node is a member, so neighbours need no filtering.
    spanning: bool,
    /// How many members have each degree.
    degrees: Vec<u32>,
    components: u32,
    /// The first member that the first member of all cannot reach.
    stray: Option<NodeId>,
}

impl Graph {
    /// The output graph of a configuration.
    pub(crate) fn of(table: &Table, configuration: Configuration) -> Self {
        let mut members = FixedBitSet::with_capacity(configuration.states().len());
        let mut crashed = FixedBitSet::new();
        if configuration.survivors() < configuration.n() {
            crashed
                .extend(configuration.nodes().filter(|&u| configuration.has_crashed(u)).map(NodeId::index));
        }
        if crashed.is_empty() && configuration.live_states().all(|state| table.is_output(state)) {
            members.insert_range(..);
        } else {
            let shown = configuration.nodes().filter(|&u| table.is_output(configuration.state(u)));
            members.extend(shown.map(NodeId::index));
        }
        Self { crashed, ..Self::survey(configuration.into_records(), members) }
    }

    /// A graph on all of `n` nodes, from distinct pairs of distinct nodes.
    pub(crate) fn from_edges(n: usize, pairs: &[(u32, u32)]) -> Self {
        let mut edges = Records::new(&[(StateId(0), n as u32)]);
        for &(u, v) in pairs {
            edges.insert(NodeId(u), NodeId(v));
        }
        Self::survey(edges, (0..n).collect())
    }

    /// Counts degrees and components in one breadth-first pass.
    fn survey(edges: Records, members: FixedBitSet) -> Self {
        const LOOK_AHEAD: usize = 24;
        let (mut degrees, mut components, mut stray) = (Vec::new(), 0, None);
        let spanning = members.is_full();
        if edges.edge_count() == 0 {
            components = members.count_ones(..) as u32;
            degrees.push(components);
            stray = members.ones().nth(1).map(|u| NodeId(u as u32));
            return Self {
                edges,
                members,
                crashed: FixedBitSet::new(),
                spanning,
                degrees,
                components,
                stray,
            };
        }
        let mut unseen = members.clone();
        // One spare place, as a neighbour is written before it is known to be new.
        let mut queue = vec![NodeId(0); members.len() + 1];
        for root in members.ones() {
            if !unseen.contains(root) {
                continue;
            }
            components += 1;
            if components == 2 {
                stray = Some(NodeId(root as u32));
            }
            unseen.remove(root);
            queue[0] = NodeId(root as u32);
            let (mut next, mut end) = (0, 1);
            while next < end {
                edges.prefetch(queue[(next + LOOK_AHEAD).min(end - 1)]);
                let mut degree = 0;
                for &v in edges.neighbours(queue[next]) {
                    degree += usize::from(spanning || members.contains(v.index()));
                    queue[end] = v;
                    end += usize::from(unseen.contains(v.index()));
                    unseen.remove(v.index());
                }
                if degrees.len() <= degree {
                    degrees.resize(degree + 1, 0);
                }
                degrees[degree] += 1;
                next += 1;
            }
        }
        Self { edges, members, crashed: FixedBitSet::new(), spanning, degrees, components, stray }
    }

    /// The size of the whole population, in the output or not.
    pub fn population(&self) -> u32 {
        self.members.len() as u32
    }

    /// How many nodes have not crashed, in the output or not.
    pub fn survivor_count(&self) -> u32 {
        self.population() - self.crashed.count_ones(..) as u32
    }

    /// The nodes that have not crashed, in order.
    pub fn survivors(&self) -> impl Iterator<Item = NodeId> {
        (0..self.population()).map(NodeId).filter(|&u| !self.has_crashed(u))
    }

    /// Whether the node has crashed.
    pub fn has_crashed(&self, u: NodeId) -> bool {
        self.crashed.contains(u.index())
    }

    /// Whether the node is in an output state.
    pub fn contains(&self, u: NodeId) -> bool {
        self.members.contains(u.index())
    }

    /// The nodes in output states, in order.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.members.ones().map(|u| NodeId(u as u32))
    }

    /// How many nodes are in output states.
    pub fn node_count(&self) -> u32 {
        self.degrees.iter().sum()
    }

    /// The neighbours of a node, in no fixed order. A node outside the graph has none.
    pub fn neighbours(&self, u: NodeId) -> impl Iterator<Item = NodeId> {
        let active = if self.contains(u) { self.edges.neighbours(u) } else { &[] };
        active.iter().copied().filter(|&v| self.spanning || self.contains(v))
    }

    /// How many neighbours a node has.
    pub fn degree(&self, u: NodeId) -> u32 {
        if self.spanning && self.contains(u) {
            return self.edges.neighbours(u).len() as u32;
        }
        self.neighbours(u).count() as u32
    }

    /// Whether both nodes are in the graph, with an edge between them.
    pub fn has_edge(&self, u: NodeId, v: NodeId) -> bool {
        self.contains(u) && self.contains(v) && self.edges.contains(u, v)
    }

    /// Every edge as (u, v) with u < v, sorted.
    pub fn edges(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.nodes().flat_map(|u| {
            let mut later: Vec<NodeId> = self.neighbours(u).filter(|&v| v > u).collect();
            later.sort_unstable();
            later.into_iter().map(move |v| (u, v))
        })
    }

    /// How many edges there are.
    pub fn edge_count(&self) -> u64 {
        self.degrees().map(|(degree, nodes)| u64::from(degree) * u64::from(nodes)).sum::<u64>() / 2
    }

    /// Each degree that occurs, with the number of nodes that have it, from the lowest.
    pub fn degrees(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.degrees.iter().copied()).filter(|&(_, nodes)| nodes > 0)
    }

    /// How many connected components there are.
    pub fn components(&self) -> u32 {
        self.components
    }

    /// Whether the graph is in one piece.
    pub fn is_connected(&self) -> bool {
        self.components == 1
    }

    /// For the outcome that owns this graph, and so need not keep the nodes a second time.
    pub(crate) fn final_state(&self, u: NodeId) -> StateId {
        self.edges.state(u)
    }

    pub(crate) fn stray(&self) -> Option<NodeId> {
        self.stray
    }

    /// The nodes whose degree passes the test. Most often there is none, and then no node is read.
    pub(crate) fn with_degree(&self, test: impl Fn(u32) -> bool) -> impl Iterator<Item = NodeId> {
        let matching: u32 = self.degrees().filter(|&(degree, _)| test(degree)).map(|(_, nodes)| nodes).sum();
        self.nodes().filter(move |&u| test(self.degree(u))).take(matching as usize)
    }

    /// A node's neighbours over every active edge, inside the output or not, sorted.
    pub(crate) fn active_neighbours(&self, u: NodeId) -> Vec<NodeId> {
        let mut all = self.edges.neighbours(u).to_vec();
        all.sort_unstable();
        all
    }
}
