//! A sound proof that the output graph will never change again, nor whatever else the goal is about.
//!
//! Suppose that it never does. Then its edges are frozen, and what can still happen is
//! over-approximated in two ways: the states that each node can take, worked out here, and the
//! states that can be held at once, in the whole population and in each component (`multisets`).
//! If no step that breaks the goal is possible within that, there is no first such step.
//!
//! The proof can fail where the output is in fact stable. The run then goes on.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::multisets;
use super::multisets::{Multiset, PossibleMultisets};
use crate::model::{Edge, NodeId, StateId};
use crate::storage::{Configuration, UnionFind};

/// How an attempt at the proof went.
pub(crate) struct Attempt {
    pub is_proved: bool,
    pub work: u64,
}

/// Tries the proof, and gives up once it has done `budget` units of work. It counts nodes up to `many`.
pub(super) fn prove(moves: Moves<'_>, configuration: &Configuration, many: u8, budget: u64) -> Attempt {
    let mut proof = Proof::new(moves, configuration, many, budget as i64);
    let is_proved = proof.saturate().is_some();
    Attempt { is_proved, work: (budget as i64 - proof.budget) as u64 }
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

/// The states that can be held at once in each component of two or more nodes.
#[derive(Default)]
struct ComponentMultisets {
    /// For each component's label, its place in `possible`. Components with the same multiset share one.
    places: FxHashMap<u32, usize>,
    possible: Vec<PossibleMultisets>,
}

impl ComponentMultisets {
    fn explore(
        moves: Moves<'_>,
        mut members: Vec<(u32, StateId)>,
        many: u8,
        outsiders: &[StateId],
        budget: &mut i64,
    ) -> Self {
        let mut this = Self::default();
        let mut place_of_multiset = FxHashMap::default();
        members.sort_unstable();
        for component in members.chunk_by(|(a, _), (b, _)| a == b).filter(|component| component.len() > 1) {
            let mut multiset = Multiset::new();
            for &(_, state) in component {
                multisets::add(&mut multiset, state, 1, many);
            }
            let place = *place_of_multiset.entry(multiset).or_insert_with_key(|multiset| {
                this.possible.push(PossibleMultisets::explore(
                    moves,
                    multiset.clone(),
                    many,
                    outsiders,
                    budget,
                ));
                this.possible.len() - 1
            });
            let (label, _) = component[0];
            this.places.insert(label, place);
        }
        this
    }

    fn together(&self, label: u32, a: StateId, b: StateId) -> bool {
        self.places.get(&label).is_none_or(|&place| self.possible[place].together(a, b))
    }
}

struct Proof<'a> {
    moves: Moves<'a>,
    configuration: &'a Configuration,
    budget: i64,
    /// The states that can be held at once in the whole population.
    population: PossibleMultisets,
    /// A label for each node's component.
    components: Vec<u32>,
    in_components: ComponentMultisets,
    facts: Vec<Fact>,
    /// Each node's latest fact.
    latest: Vec<Option<u32>>,
    holders: IndexMap<StateId, Holders, rustc_hash::FxBuildHasher>,
}

impl<'a> Proof<'a> {
    fn new(moves: Moves<'a>, configuration: &'a Configuration, many: u8, budget: i64) -> Self {
        let (table, n) = (moves.table, configuration.states().len());
        let mut parts = UnionFind::new(n as u32);
        for u in configuration.nodes() {
            for v in configuration.neighbours(u).iter().filter(|&&v| u < v) {
                parts.union(u, *v);
            }
        }
        let components: Vec<u32> = configuration.nodes().map(|u| parts.root(u).0).collect();

        // Counting may use half of the budget. Where that is too little, the rest may still succeed.
        let mut counting = budget / 2;
        let mut everyone = Multiset::new();
        for state in configuration.live_states() {
            multisets::add(&mut everyone, state, configuration.count(state), many);
        }
        let population = PossibleMultisets::explore(moves, everyone, many, &[], &mut counting);
        let mut in_components = ComponentMultisets::default();
        if components.iter().any(|&label| label != components[0]) {
            let outsiders = population.states().unwrap_or_else(|| table.states().collect());
            let members = components.iter().copied().zip(configuration.states()).collect();
            in_components = ComponentMultisets::explore(moves, members, many, &outsiders, &mut counting);
        }
        Self {
            moves,
            configuration,
            budget: budget / 2 + counting.max(0) - n as i64 - configuration.edge_count() as i64,
            population,
            components,
            in_components,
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
        self.in_components.together(self.components[u.index()], a, b)
    }

    /// What follows from one fact over the node's active edges.
    fn along_edges(&mut self, Fact { node: u, state: a, .. }: Fact) -> Option<()> {
        let moves = self.moves;
        for &v in self.configuration.neighbours(u).iter().filter(|&&v| moves.may_meet(u, v)) {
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
        let (moves, states) = (self.moves, self.holders.keys().copied().collect::<Vec<_>>());
        self.spend(states.len() * states.len())?;
        for (a, b) in states.iter().flat_map(|&a| states.iter().map(move |&b| (a, b))) {
            if moves.of(a, b, Edge::Inactive).next().is_none() || !self.population.together(a, b) {
                continue;
            }
            for index in 0..self.holders[&a].nodes.len() {
                let u = self.holders[&a].nodes[index];
                if self.has_stranger(u, a, b)? {
                    for result in moves.of(a, b, Edge::Inactive) {
                        let (new_a, _) = result?;
                        self.learn(u, new_a)?;
                    }
                }
            }
        }
        Some(())
    }

    /// Whether a node that is not joined to `u` may be in state `b` while `u` is in state `a`.
    fn has_stranger(&mut self, u: NodeId, a: StateId, b: StateId) -> Option<bool> {
        if let Some(graph) = self.moves.meetings {
            let may_be_it =
                |v| self.configuration.edge(u, v) == Edge::Inactive && self.states_of(v).any(|it| it == b);
            let found = graph.neighbours(u).any(may_be_it);
            return self.spend(1 + graph.neighbours(u).len()).map(|()| found);
        }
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
