//! A configuration: the state of every node and of every edge.

use super::records::Records;
use super::{Edge, Encounter, Interaction, NodeId, StateId, Table, Triple};

#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    records: Records,
    /// How many nodes are in each state.
    counts: Vec<u32>,
}

impl Configuration {
    /// So many nodes in each state, in node order, with every edge inactive.
    pub fn new(table: &Table, runs: &[(StateId, u32)]) -> Self {
        let mut counts = vec![0; table.states().len()];
        for &(state, nodes) in runs {
            counts[state.index()] += nodes;
        }
        Self { records: Records::new(runs), counts }
    }

    /// Nodes in these states, with every edge inactive.
    pub fn of_states(table: &Table, states: impl Iterator<Item = StateId>) -> Self {
        Self::new(table, &states.map(|state| (state, 1)).collect::<Vec<_>>())
    }

    pub fn n(&self) -> u32 {
        self.states().len() as u32
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.n()).map(NodeId)
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> {
        self.records.states()
    }

    #[inline(always)]
    pub fn state(&self, u: NodeId) -> StateId {
        self.records.state(u)
    }

    pub fn count(&self, state: StateId) -> u32 {
        self.counts[state.index()]
    }

    /// The states that at least one node is in.
    pub fn live_states(&self) -> impl Iterator<Item = StateId> {
        (0..).zip(&self.counts).filter(|&(_, &count)| count > 0).map(|(state, _)| StateId(state))
    }

    pub fn edge_count(&self) -> u64 {
        self.records.edge_count()
    }

    /// The memory that the edges hold beyond the nodes' own records.
    pub fn spilled_bytes(&self) -> u64 {
        self.records.spilled_bytes()
    }

    pub(super) fn into_records(self) -> Records {
        self.records
    }

    #[inline(always)]
    pub fn neighbours(&self, u: NodeId) -> &[NodeId] {
        self.records.neighbours(u)
    }

    #[inline(always)]
    pub fn edge(&self, u: NodeId, v: NodeId) -> Edge {
        Edge::active_if(self.records.contains(u, v))
    }

    /// Activates an edge that is inactive.
    pub fn connect(&mut self, u: NodeId, v: NodeId) {
        self.records.insert(u, v);
    }

    #[inline(always)]
    pub fn prefetch(&self, u: NodeId) {
        self.records.prefetch(u);
    }

    /// Two nodes' states and the edge between them.
    #[inline(always)]
    pub fn triple(&self, u: NodeId, v: NodeId) -> Triple {
        Triple { a: self.state(u), b: self.state(v), edge: self.edge(u, v) }
    }

    /// What this encounter would do, without doing it.
    #[inline(always)]
    pub fn interaction(&self, table: &Table, encounter: Encounter) -> Interaction {
        let before = self.triple(encounter.u, encounter.v);
        Interaction { encounter, before, after: table.delta(before) }
    }

    /// Whether the two nodes have an effective rule, in either order.
    #[inline]
    pub fn can_react(&self, table: &Table, u: NodeId, v: NodeId) -> bool {
        table.reacts(self.state(u), self.state(v), self.edge(u, v))
    }

    /// Gives the two nodes and their edge these values, whatever they had.
    pub fn overwrite(&mut self, encounter: Encounter, after: Triple) {
        self.apply(&Interaction { encounter, before: self.triple(encounter.u, encounter.v), after });
    }

    /// Takes a step that begins from this very configuration.
    #[inline(always)]
    pub fn apply(&mut self, interaction: &Interaction) {
        let Interaction { encounter: Encounter { u, v, .. }, before, after } = *interaction;
        for (node, from, to) in [(u, before.a, after.a), (v, before.b, after.b)] {
            self.records.set_state(node, to);
            self.counts[from.index()] -= 1;
            self.counts[to.index()] += 1;
        }
        match (before.edge, after.edge) {
            (Edge::Inactive, Edge::Active) => self.records.insert(u, v),
            (Edge::Active, Edge::Inactive) => self.records.remove(u, v),
            _ => {}
        }
    }
}
