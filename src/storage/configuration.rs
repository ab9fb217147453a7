//! A configuration: the state of every node and of every edge.

use super::records::Records;
use crate::model::{
    ConfigurationStore, Edge, Encounter, Interaction, NodeId, StateId, Step, TransitionFunction, Triple,
};
use crate::storage::{Change, Coins, Notice, NoticeResult, Table};

#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    records: Records,
    /// How many nodes are in each state. The last is that of a crashed node.
    counts: Vec<u32>,
    n: u32,
    is_stand_in: bool,
}

impl ConfigurationStore for Configuration {
    #[inline(always)]
    fn triple(&self, u: NodeId, v: NodeId) -> Triple {
        Triple { a: self.state(u), b: self.state(v), edge: self.edge(u, v) }
    }

    #[inline]
    fn overwrite(&mut self, encounter: Encounter, after: Triple) {
        self.apply(&Interaction { encounter, before: self.triple(encounter.u, encounter.v), after });
    }
}

impl Configuration {
    /// The most nodes in one state that a [stand-in](Self::stand_in) has.
    pub const STAND_INS: u8 = 8;

    /// So many nodes in each state, in node order, with every edge inactive.
    pub fn new(table: &Table, runs: &[(StateId, u32)]) -> Self {
        let mut counts = vec![0; table.all_states().len()];
        for &(state, nodes) in runs {
            counts[state.index()] += nodes;
        }
        Self { records: Records::new(runs), n: counts.iter().sum(), counts, is_stand_in: false }
    }

    /// What the proofs read in place of a population that is only counted, and whose edges make no difference.
    ///
    /// Its n and its counts are the true ones. But it has no edges, and of the nodes in a state only as many as a
    /// proof tells apart.
    pub fn stand_in(table: &Table, census: &[(StateId, u32)]) -> Self {
        let few: Vec<_> =
            census.iter().map(|&(state, nodes)| (state, nodes.min(Self::STAND_INS.into()))).collect();
        let mut stand_in = Self::new(table, &few);
        for &(state, nodes) in census {
            stand_in.counts[state.index()] = nodes;
        }
        Self { n: stand_in.counts.iter().sum(), is_stand_in: true, ..stand_in }
    }

    pub fn is_stand_in(&self) -> bool {
        self.is_stand_in
    }

    /// Nodes in these states, with every edge inactive.
    pub fn of_states(table: &Table, states: impl Iterator<Item = StateId>) -> Self {
        Self::new(table, &states.map(|state| (state, 1)).collect::<Vec<_>>())
    }

    pub fn n(&self) -> u32 {
        self.n
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.states().len() as u32).map(NodeId)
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

    /// How many nodes have not crashed.
    pub fn survivors(&self) -> u32 {
        self.n() - self.counts[self.counts.len() - 1]
    }

    pub fn has_crashed(&self, u: NodeId) -> bool {
        self.state(u).index() == self.counts.len() - 1
    }

    /// The protocol's states that at least one node is in.
    pub fn live_states(&self) -> impl Iterator<Item = StateId> {
        (0..)
            .zip(&self.counts[..self.counts.len() - 1])
            .filter(|&(_, &count)| count > 0)
            .map(|(state, _)| StateId(state))
    }

    pub fn edge_count(&self) -> u64 {
        self.records.edge_count()
    }

    /// Whether an edge is active now, or a rule could activate one.
    pub fn can_have_edges(&self, table: &Table) -> bool {
        (table.makes_edges && !self.is_stand_in) || self.edge_count() > 0
    }

    /// Whether an effective rule could ever be applied over an active edge.
    pub fn can_use_active_edges(&self, table: &Table) -> bool {
        table.acts_on_active_edges && self.can_have_edges(table)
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

    /// What this encounter would do, without doing it.
    #[inline(always)]
    pub fn interaction(&self, table: &Table, coins: &Coins, encounter: Encounter) -> Interaction {
        let before = self.triple(encounter.u, encounter.v);
        Interaction { encounter, before, after: table.delta(before, || coins.toss(encounter.step)) }
    }

    /// Whether the two nodes have an effective rule, in either order.
    #[inline]
    pub fn can_react(&self, table: &Table, u: NodeId, v: NodeId) -> bool {
        table.reacts(self.state(u), self.state(v), self.edge(u, v))
    }

    /// What the crash of a node comes to: its own end, and then a notice for each neighbour, in order.
    pub fn notices(&self, step: Step, crashed: NodeId) -> Vec<Notice> {
        let mut neighbours = self.neighbours(crashed).to_vec();
        neighbours.sort_unstable();
        [crashed].into_iter().chain(neighbours).map(|node| Notice { step, node, crashed }).collect()
    }

    /// Gives a node its state after a notice, and takes away its edge to the crashed node.
    pub fn suffer(
        &mut self,
        &NoticeResult { notice: Notice { node, crashed, .. }, after, .. }: &NoticeResult,
    ) {
        let before = self.state(node);
        self.counts[before.index()] -= 1;
        self.counts[after.index()] += 1;
        self.records.set_state(node, after);
        if node != crashed && self.edge(node, crashed).is_active() {
            self.records.remove(node, crashed);
        }
    }

    /// Takes a notice from this very configuration.
    pub fn take_notice(&mut self, table: &Table, notice: Notice) -> NoticeResult {
        let result = table.notice_result(notice, self.state(notice.node));
        self.suffer(&result);
        result
    }

    /// Takes the result of a change, whatever the configuration was.
    pub fn follow(&mut self, change: &Change) {
        match change {
            Change::Meeting(interaction) => self.overwrite(interaction.encounter, interaction.after),
            Change::Crash(result) => self.suffer(result),
        }
    }

    /// Takes a step that begins from this very configuration.
    #[inline(always)]
    pub fn apply(&mut self, interaction: &Interaction) {
        let Interaction { encounter: Encounter { u, v, .. }, before, after } = *interaction;
        self.records.set_state(u, after.a);
        self.records.set_state(v, after.b);
        for (from, to) in [(before.a, after.a), (before.b, after.b)] {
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
