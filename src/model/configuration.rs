//! A configuration: the state of every node and of every edge.

use super::edges::Edges;
use super::{Edge, Encounter, Interaction, NodeId, StateId, Table, Triple, hints};

#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    states: Vec<StateId>,
    /// How many nodes are in each state.
    counts: Vec<u32>,
    edges: Edges,
}

impl Configuration {
    /// Nodes in the given states, with every edge inactive.
    pub fn new(table: &Table, states: Vec<StateId>) -> Self {
        let mut counts = vec![0; table.states().len()];
        for run in states.chunk_by(|a, b| a == b) {
            counts[run[0].index()] += run.len() as u32;
        }
        Self { edges: Edges::new(states.len()), states, counts }
    }

    pub fn n(&self) -> u32 {
        self.states.len() as u32
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.n()).map(NodeId)
    }

    pub fn states(&self) -> &[StateId] {
        &self.states
    }

    #[inline(always)]
    pub fn state(&self, u: NodeId) -> StateId {
        self.states[u.index()]
    }

    pub fn count(&self, state: StateId) -> u32 {
        self.counts[state.index()]
    }

    /// The states that at least one node is in.
    pub fn live_states(&self) -> impl Iterator<Item = StateId> {
        (0..).zip(&self.counts).filter(|&(_, &count)| count > 0).map(|(state, _)| StateId(state))
    }

    pub fn edges(&self) -> &Edges {
        &self.edges
    }

    pub fn into_parts(self) -> (Vec<StateId>, Edges) {
        (self.states, self.edges)
    }

    #[inline(always)]
    pub fn neighbours(&self, u: NodeId) -> &[NodeId] {
        self.edges.neighbours(u)
    }

    #[inline(always)]
    pub fn edge(&self, u: NodeId, v: NodeId) -> Edge {
        Edge::active_if(self.edges.contains(u, v))
    }

    /// Activates an edge that is inactive.
    pub fn connect(&mut self, u: NodeId, v: NodeId) {
        self.edges.insert(u, v);
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        hints::prefetch(&self.states, u.index());
        self.edges.prefetch(u);
    }

    /// What this encounter would do, without doing it.
    #[inline(always)]
    pub fn interaction(&self, table: &Table, encounter: Encounter) -> Interaction {
        let Encounter { u, v, .. } = encounter;
        let before = Triple { a: self.state(u), b: self.state(v), edge: self.edge(u, v) };
        Interaction { encounter, before, after: table.delta(before) }
    }

    /// Whether the two nodes have an effective rule, in either order.
    #[inline]
    pub fn can_react(&self, table: &Table, u: NodeId, v: NodeId) -> bool {
        table.reacts(self.state(u), self.state(v), self.edge(u, v))
    }

    #[inline(always)]
    pub fn apply(&mut self, interaction: &Interaction) {
        let Interaction { encounter: Encounter { u, v, .. }, before, after } = *interaction;
        for (node, from, to) in [(u, before.a, after.a), (v, before.b, after.b)] {
            self.states[node.index()] = to;
            self.counts[from.index()] -= 1;
            self.counts[to.index()] += 1;
        }
        match (before.edge, after.edge) {
            (Edge::Inactive, Edge::Active) => self.edges.insert(u, v),
            (Edge::Active, Edge::Inactive) => self.edges.remove(u, v),
            _ => {}
        }
    }
}
