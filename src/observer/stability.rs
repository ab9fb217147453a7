//! A sound proof that the output graph will never change again.
//!
//! Suppose that it never does. Then its edges are frozen, and what can still happen is
//! over-approximated in two ways: the states that each node can take, worked out here, and the
//! states that can be held at once, in the whole population and in each component (`company`).
//! If no step that changes the output is possible within that, there is no first such step.
//!
//! The proof can fail where the output is in fact stable. The run then goes on.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::company::{self, Bag, Company};
use crate::model::{Configuration, Edge, NodeId, StateId, Table, Triple};

/// Whether the proof succeeded within `budget`, and the work that it took.
pub(super) fn prove(table: &Table, configuration: &Configuration, budget: u64) -> (bool, u64) {
    let mut proof = Proof::new(table, configuration, budget as i64);
    (proof.saturate().is_some(), (budget as i64 - proof.budget) as u64)
}

/// δ as the proof sees it.
pub(super) struct Moves<'a>(&'a Table);

impl Moves<'_> {
    /// The new states of `a` and `b` for each effective step between them, in either order.
    /// `None` stands for a step that changes the output.
    ///
    /// An edge with an end outside the output is not frozen if rules can switch such edges.
    /// It is then taken to be in both states at once.
    pub fn of(
        &self,
        a: StateId,
        b: StateId,
        frozen: Edge,
    ) -> impl Iterator<Item = Option<(StateId, StateId)>> {
        let table = self.0;
        let is_loose = table.has_hidden_edges && !(table.is_output(a) && table.is_output(b));
        let edges = Edge::BOTH
            .into_iter()
            .filter(move |&edge| (is_loose || edge == frozen) && table.reacts(a, b, edge));
        edges.flat_map(move |edge| {
            let before = Triple { a, b, edge };
            let results = [table.delta(before), table.delta(before.mirrored()).mirrored()].into_iter();
            let effective = results.filter(move |&after| after != before);
            effective.map(move |after| (!table.changes_output(before, after)).then_some((after.a, after.b)))
        })
    }
}

/// "This node may come to be in this state."
#[derive(Clone, Copy)]
struct Fact {
    node: NodeId,
    state: StateId,
    /// The node's previous fact.
    earlier: Option<u32>,
}

/// The nodes that may come to be in one state.
#[derive(Default)]
struct Holders {
    nodes: Vec<NodeId>,
    /// They lie in more than one component.
    are_spread: bool,
}

struct Proof<'a> {
    moves: Moves<'a>,
    configuration: &'a Configuration,
    budget: i64,
    population: Company,
    /// A label for each node's component.
    components: Vec<u32>,
    /// For each label, its index in `companies`. Components with the same bag share one.
    kinds: FxHashMap<u32, usize>,
    companies: Vec<Company>,
    facts: Vec<Fact>,
    /// Each node's latest fact.
    latest: Vec<Option<u32>>,
    holders: IndexMap<StateId, Holders, rustc_hash::FxBuildHasher>,
}

impl<'a> Proof<'a> {
    fn new(table: &'a Table, configuration: &'a Configuration, budget: i64) -> Self {
        let (moves, n) = (Moves(table), configuration.states().len());
        let mut parts = UnionFind::<u32>::new(n);
        for u in configuration.nodes() {
            for v in configuration.neighbours(u).iter().filter(|&&v| u < v) {
                parts.union(u.0, v.0);
            }
        }
        let components = parts.into_labeling();

        // Counting may use half of the budget. Where that is too little, the rest may still succeed.
        let mut counting = budget / 2;
        let mut everyone = Bag::new();
        configuration
            .live_states()
            .for_each(|state| company::add(&mut everyone, state, configuration.count(state)));
        let population = Company::explore(&moves, everyone, &[], &mut counting);
        let (mut kinds, mut companies) = (FxHashMap::default(), Vec::new());
        if components.iter().any(|&label| label != components[0]) {
            let outsiders = population.states().unwrap_or_else(|| table.states().collect());
            let mut members: Vec<(u32, StateId)> =
                components.iter().copied().zip(configuration.states()).collect();
            members.sort_unstable();
            let mut known = FxHashMap::default();
            for component in members.chunk_by(|a, b| a.0 == b.0).filter(|component| component.len() > 1) {
                let mut bag = Bag::new();
                component.iter().for_each(|&(_, state)| company::add(&mut bag, state, 1));
                let kind = *known.entry(bag).or_insert_with_key(|bag| {
                    companies.push(Company::explore(&moves, bag.clone(), &outsiders, &mut counting));
                    companies.len() - 1
                });
                kinds.insert(component[0].0, kind);
            }
        }
        Self {
            moves,
            configuration,
            budget: budget / 2 + counting.max(0) - n as i64 - configuration.edge_count() as i64,
            population,
            components,
            kinds,
            companies,
            facts: Vec::new(),
            latest: vec![None; n],
            holders: IndexMap::default(),
        }
    }

    /// Adds facts until nothing new follows. `None` if the output may change, or the budget runs out.
    fn saturate(&mut self) -> Option<()> {
        for u in self.configuration.nodes() {
            self.learn(u, self.configuration.state(u))?;
        }
        let mut done = 0;
        loop {
            self.across_gaps()?;
            if done == self.facts.len() {
                return Some(());
            }
            while let Some(&fact) = self.facts.get(done) {
                self.along_edges(fact)?;
                done += 1;
            }
        }
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.budget -= work as i64;
        (self.budget >= 0).then_some(())
    }

    fn states_of(&self, u: NodeId) -> impl Iterator<Item = StateId> {
        let fact = |index: Option<u32>| index.map(|index| self.facts[index as usize]);
        std::iter::successors(fact(self.latest[u.index()]), move |last| fact(last.earlier))
            .map(|fact| fact.state)
    }

    fn learn(&mut self, node: NodeId, state: StateId) -> Option<()> {
        let mut work = 1;
        if !self.states_of(node).inspect(|_| work += 1).any(|known| known == state) {
            let earlier = self.latest[node.index()].replace(self.facts.len().try_into().ok()?);
            self.facts.push(Fact { node, state, earlier });
            let holders = self.holders.entry(state).or_default();
            holders.nodes.push(node);
            holders.are_spread |= self.components[holders.nodes[0].index()] != self.components[node.index()];
        }
        self.spend(work)
    }

    /// Whether two nodes of `u`'s component may be in these states at once.
    fn together_near(&self, u: NodeId, a: StateId, b: StateId) -> bool {
        self.kinds.get(&self.components[u.index()]).is_none_or(|&kind| self.companies[kind].together(a, b))
    }

    /// What follows from one fact over the node's active edges.
    fn along_edges(&mut self, Fact { node: u, state: a, .. }: Fact) -> Option<()> {
        let moves = Moves(self.moves.0);
        for &v in self.configuration.neighbours(u) {
            let mut next = self.latest[v.index()];
            while let Some(Fact { state: b, earlier, .. }) = next.map(|index| self.facts[index as usize]) {
                self.spend(1)?;
                next = earlier;
                let mut results = moves.of(a, b, Edge::Active).peekable();
                if results.peek().is_some() && self.population.together(a, b) && self.together_near(u, a, b) {
                    for result in results {
                        let (new_a, new_b) = result?;
                        self.learn(u, new_a)?;
                        self.learn(v, new_b)?;
                    }
                }
            }
        }
        Some(())
    }

    /// What follows from all facts so far between nodes that are not joined.
    fn across_gaps(&mut self) -> Option<()> {
        let (moves, states) = (Moves(self.moves.0), self.holders.keys().copied().collect::<Vec<_>>());
        self.spend(states.len() * states.len())?;
        for (a, b) in states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b))) {
            if moves.of(a, b, Edge::Inactive).next().is_none() || !self.population.together(a, b) {
                continue;
            }
            for index in 0..self.holders[&a].nodes.len() {
                let u = self.holders[&a].nodes[index];
                if self.has_stranger(u, a, b)? {
                    moves.of(a, b, Edge::Inactive).try_for_each(|result| self.learn(u, result?.0))?;
                }
            }
        }
        Some(())
    }

    /// Whether a node that is not joined to `u` may be in state `b` while `u` is in state `a`.
    fn has_stranger(&mut self, u: NodeId, a: StateId, b: StateId) -> Option<bool> {
        let Holders { nodes, are_spread } = &self.holders[&b];
        let mut work = 1;
        let is_stranger = |&v: &NodeId| {
            work += 1;
            v != u && self.configuration.edge(u, v) == Edge::Inactive
        };
        let elsewhere = *are_spread || self.components[nodes[0].index()] != self.components[u.index()];
        let found = elsewhere || (self.together_near(u, a, b) && nodes.iter().any(is_stranger));
        self.spend(work).map(|()| found)
    }
}
